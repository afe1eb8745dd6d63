"""The best-estimate cases A and B, as workbooks/data/README.md describes them."""

import pandas as pd

from tests.reference_data import REGULATION

_ROWS = pd.read_csv(REGULATION / "best_estimate_cases.csv")
CASES = {name: rows.reset_index().fillna(0) for name, rows in _ROWS.groupby("case")}
