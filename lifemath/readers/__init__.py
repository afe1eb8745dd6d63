"""Curves, tables and data sets from files as their publishers and Excel write them.

The format is recognised by content. The keyword options are the fields of `Options`.
"""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifemath.curves import Curve
from lifemath.mortality.headed_tables import AnyTable
from lifemath.readers.formats import read_one
from lifemath.readers.options import Options

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["read_curve", "read_data", "read_table"]


def read_curve(path: str | PathLike[str], **options: Any) -> Curve:
    """From EIOPA, the ECB, the Bundesbank's Svensson parameters, or columns of years and rates."""
    content = read_one([Path(path)], Options(**options), "curve").content
    assert isinstance(content, Curve)
    return content


def read_table(path: str | PathLike[str], **options: Any) -> AnyTable:
    """A `LifeTable`; a `SelectTable` or `GenerationTable` if the file holds one."""
    content = read_one([Path(path)], Options(**options), "life table").content
    assert isinstance(content, AnyTable)
    return content


def read_data(*paths: str | PathLike[str], **options: Any) -> "pd.DataFrame":
    """The columns that `xladdin import` would write, such as age, year, deaths and exposure."""
    import pandas as pd

    return pd.DataFrame(read_one([Path(path) for path in paths], Options(**options)).columns)
