"""Calls as a user's program makes them: Python expressions over the public names alone."""

import csv
import math
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

from tests.compatibility.surface import attributes, public_names
from udfs import all_formulas
from xladdin.cli import cli

_POLICY = {"id": "A", "product": "annuity", "table": "DAV2004R_F", "entry_age": 40, "term": 50}
_POLICY |= {"elapsed": 7.25, "benefit": 6000, "rate": 0.0175}
_INNER = ("basis", "model", "span")
"""Attributes whose values are of classes that are not public."""


def run(call, folder):
    """`book` is the release's book.csv, as a DataFrame."""
    return eval(call, _names(folder))


def plain(result):
    """A result as JSON holds it. Of an object, these are its attributes."""
    if isinstance(result, pd.DataFrame | Mapping):
        return {name: plain(result[name]) for name in result}
    if names := _attributes(result):
        return {name: plain(getattr(result, name)) for name in names}
    if isinstance(result, list | tuple | np.ndarray | pd.Series):
        return [plain(item) for item in result]
    if isinstance(result, float):
        return float(f"{result:.12g}") if math.isfinite(result) else None
    return result.item() if isinstance(result, np.generic) else result


def differences(stored, result, place="", noise=0.0):
    """Where a result departs from the stored one. It may have gained columns and attributes."""
    if isinstance(stored, dict):
        is_keyed = isinstance(result, pd.DataFrame | Mapping)
        for name, part in stored.items():
            found = result[name] if is_keyed else getattr(result, name)
            yield from differences(part, found, f"{place}.{name}", _noise(stored.values(), 1e-14))
    elif isinstance(stored, list):
        if len(result) < len(stored):
            yield f"{place} has {len(result)} entries, not {len(stored)}"
        for index, (part, found) in enumerate(zip(stored, result, strict=False)):
            yield from differences(part, found, f"{place}[{index}]", _noise(stored, 1e-13))
    elif (found := plain(result)) != stored:
        are_numbers = all(isinstance(x, int | float) for x in (stored, found))
        if not (are_numbers and math.isclose(found, stored, rel_tol=1e-8, abs_tol=1e-9 + noise)):
            yield f"{place} is {found!r}, not {stored!r}"


def _noise(neighbours, share):
    """Rounding leaves this much of a difference that should be zero."""
    return share * max((abs(x) for x in neighbours if isinstance(x, float)), default=0.0)


def _attributes(result):
    if not type(result).__module__.startswith("lifemath"):
        return []
    return [name for name in attributes(type(result)) if name not in _INNER]


@cache
def _names(folder):
    names = {name.rpartition(".")[2]: item for name, item in public_names().items()}
    helpers = {f.__name__: f for f in (policy, cells, from_file, valued_from_file, refusal)}
    return names | dict(all_formulas()) | helpers | {"book": pd.read_csv(folder / "book.csv")}


def policy(*left_out, **columns):
    """A policy table of one row."""
    return {name: [x] for name, x in (_POLICY | columns).items() if name not in left_out}


def cells(columns):
    """Named columns as a range with a header row."""
    rows = zip(*columns.values(), strict=True)
    return [list(columns), *([float(x) if type(x) is int else x for x in row] for row in rows)]


def from_file(read, columns, **options):
    """What `read` makes of these columns as a CSV file."""
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "given.csv")).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
        return read(path, **options)


def valued_from_file(path):
    done = CliRunner().invoke(cli, ["value", str(path), "-o", str(out := path.with_stem("out"))])
    assert done.exit_code == 0, done.output
    return pd.read_csv(out)["reserve"]


def refusal(function, *arguments):
    try:
        function(*arguments)
    except ValueError as error:
        return error
    raise AssertionError("the call was not refused")
