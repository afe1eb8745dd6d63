"""The best-estimate cases A and B, as data/README.md describes them."""

from pathlib import Path

import pandas as pd

_ROWS = pd.read_csv(Path(__file__).with_name("data") / "best_estimate_cases.csv")
CASES = {name: rows.reset_index().fillna(0) for name, rows in _ROWS.groupby("case")}
