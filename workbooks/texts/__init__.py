"""The catalogue of texts for workbooks that come in English and German.

Each workbook has a TOML file here, and `shared.toml` holds the words that all of them use. An
entry has the keys `en` and `de`, with the placeholders of `str.format`.
"""

import tomllib
from collections.abc import Mapping
from datetime import date
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, NamedTuple

from lifemath.policies.row_warnings import SENTENCES, PolicyWarning

SHARED = "shared"


class _Notation(NamedTuple):
    marks: Mapping[int, str]
    """What replaces the signs in a number as Python writes it."""
    date: str
    date_format: str


_NOTATIONS = {
    "en": _Notation({}, "{0.day} {1} {0.year}", "yyyy-mm-dd"),
    "de": _Notation(
        str.maketrans({".": ",", ",": ".", "%": "\N{NO-BREAK SPACE}%"}),
        "{0:%d.%m.%Y}",
        r"dd\.mm\.yyyy",
    ),
}
LANGUAGES = tuple(_NOTATIONS)
_MONTHS = "January February March April May June July August September October November December"


class Texts(Formatter):
    """`Texts("de", "report")("key", rate=0.0157)` is that entry of report.toml, filled in.

    Numbers and dates are put in the language's notation. Those in cells are left to the reader's
    spreadsheet program.
    """

    def __init__(self, language: str, catalogue: str) -> None:
        self._entries = entries(SHARED) | entries(catalogue)
        self._language, self._notation = language, _NOTATIONS[language]
        self.date_format = self._notation.date_format
        """For a cell."""

    def __call__(self, key: str, /, **details: object) -> str:
        return self.format(self._entries[key][self._language], **details)

    def warning(self, warning: PolicyWarning) -> str:
        sentence = self(f"warning.{warning.kind}", **warning.details)
        if not warning.count:
            return sentence
        rows = ", ".join(map(str, warning.rows)) + ", ..." * (warning.count > len(warning.rows))
        key = "in_one_row" if warning.count == 1 else "in_rows"
        return self(key, count=warning.count, rows=rows, sentence=sentence)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, date):
            return self._notation.date.format(value, _MONTHS.split()[value.month - 1])
        text = format(value, format_spec)
        return text if isinstance(value, str) else text.translate(self._notation.marks)


@cache
def entries(catalogue: str) -> dict[str, dict[str, str]]:
    """Each key's text by language. One in a table such as [product] has the key product.term."""
    text = (files(__name__) / f"{catalogue}.toml").read_text(encoding="utf-8")
    found = _flat(tomllib.loads(text))
    if catalogue == SHARED:
        for kind, sentence in SENTENCES.items():
            found.setdefault(f"warning.{kind}", {})["en"] = sentence
    return found


def _flat(table: Mapping[str, Any], prefix: str = "") -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for name, entry in table.items():
        is_text = any(isinstance(value, str) for value in entry.values())
        found |= {prefix + name: entry} if is_text else _flat(entry, f"{prefix}{name}.")
    return found
