"""The figures that the regression workbooks carry, as workbooks/data/README.md describes them."""

from pathlib import Path

import workbooks

CLOSE, REGULATION = (
    Path(workbooks.__file__).with_name("data") / name for name in ("close", "regulation")
)
