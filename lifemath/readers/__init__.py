"""Curves, tables and data sets from files as their publishers and Excel write them.

The format is recognised by content. The keyword options are the fields of `Options`.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifemath.curves import Curve
from lifemath.mortality.headed_tables import AnyTable

if TYPE_CHECKING:
    import pandas as pd

    from lifemath.readers.datasets import DataSet
    from lifemath.readers.options import Kind

__all__ = ["read_curve", "read_data", "read_table"]


def read_curve(path: str | PathLike[str], **options: Any) -> Curve:
    """From EIOPA, the ECB, the Bundesbank's Svensson parameters, or columns of years and rates."""
    content = _read([path], options, "curve").content
    assert isinstance(content, Curve)
    return content


def read_table(path: str | PathLike[str], **options: Any) -> AnyTable:
    """A `LifeTable`; a `SelectTable` or `GenerationTable` if the file holds one."""
    content = _read([path], options, "life table").content
    assert isinstance(content, AnyTable)
    return content


def read_data(*paths: str | PathLike[str], **options: Any) -> "pd.DataFrame":
    """The columns that `xladdin import` would write, such as age, year, deaths and exposure."""
    import pandas as pd

    return pd.DataFrame(_read(paths, options).columns)


def _read(
    paths: Sequence[str | PathLike[str]], options: dict[str, Any], kind: "Kind | None" = None
) -> "DataSet":
    """The publishers' formats load here, so that a policy file does not wait for them."""
    from lifemath.readers.formats import read_one
    from lifemath.readers.options import Options

    return read_one([Path(path) for path in paths], Options(**options), kind)
