"""The published figures that a package carries in its folder `data`."""

import csv
from functools import cache
from importlib.resources import files


def data_rows(name: str, package: str = "lifemath") -> list[dict[str, str]]:
    """The rows of a CSV file, by header."""
    return [dict(row) for row in _parsed(name, package)]


@cache
def _parsed(name: str, package: str) -> list[dict[str, str]]:
    text = (files(package) / "data" / name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
