"""The figures that statutes fix or authorities publish."""

import csv
from functools import cache
from importlib.resources import files


@cache
def published_rows(name: str) -> tuple[dict[str, str], ...]:
    """A CSV file under lifemath/data."""
    text = (files("lifemath") / "data" / name).read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))
