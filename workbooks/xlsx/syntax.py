"""Splits formula text as files store it: enough to find calls, names and references.

The tokenizers of openpyxl and formualizer fail on the prefixes that Excel gives add-in calls.
"""

import re
from functools import lru_cache
from typing import NamedTuple

_SHEET = r"(?:'(?:[^']|'')+'|\[[^\]]+\][\w.]*|[\w.]+(?::[\w.]+)?)!"
_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_RANGE = rf"{_CELL}:{_CELL}|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d+:\$?\d+"
_NAME = r"(?:[^\W\d]|\\)[\w.\\?]*"
_INSIDE = r"(?:'.|[^\[\]'])"
_BRACKETS = rf"\[(?:{_INSIDE}|\[{_INSIDE}*\])*\]"
_TOKEN = re.compile(
    r"(?P<mark>[(),*&=+^-])"
    r'|(?P<text>"(?:[^"]|"")*")'
    r'|(?P<array>\{(?:"[^"]*"|[^"}])*\})'
    r"|(?P<error>#(?:N/A|[A-Z/0_]+[!?]))"
    rf"|(?P<cell>{_CELL})(?=:(?:{_SHEET}|{_NAME}\())"
    rf"|(?P<sheet>{_SHEET})?(?:"
    rf"(?P<call>{_NAME})\("
    rf"|(?P<table>(?:{_NAME})?{_BRACKETS})"
    rf"|(?P<range>{_RANGE})(?![\w.(])"
    rf"|(?P<single>{_CELL})(?![\w.])"
    rf"|(?P<name>{_NAME})"
    r"|(?P<lost>#REF!))"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<space>\s+)"
    r"|(?P<sign><[=>]|>=|.)",
    re.DOTALL,
)
_KINDS = {"mark": "sign", "single": "cell", "lost": "error"}
_OURS = re.compile(r"(?:_xll\.|_xludf\.|_xldudf_|[\w.]+\.)*?(LV_\w+)", re.IGNORECASE)


class Token(NamedTuple):
    kind: str
    """text, array, error, call, table, range, cell, name, number, space or sign."""
    text: str
    """As written. A call includes its opening bracket."""
    body: str
    """Without the prefix and a call's bracket."""
    prefix: str
    """The sheet or workbook before the exclamation mark, unquoted."""

    @property
    def our_name(self) -> str | None:
        """LV_PV for any call of it, such as [1]!LV_PV( or _xll.lv_pv(."""
        match = _OURS.fullmatch(self.body) if self.kind == "call" else None
        return match[1].upper() if match else None


@lru_cache(maxsize=16)  # a formula is looked at several times in a row
def tokens(formula: str) -> tuple[Token, ...]:
    """Their texts, joined, are the formula."""
    found = ((match.lastgroup or "", match) for match in _TOKEN.finditer(formula))
    return tuple([_token(group, *match.group(0, group, "sheet")) for group, match in found])


@lru_cache(maxsize=4096)
def _token(group: str, text: str, body: str, sheet: str | None) -> Token:
    prefix = (sheet or "")[:-1]
    if prefix.startswith("'"):
        prefix = prefix[1:-1].replace("''", "'")
    return Token(_KINDS.get(group, group), text, body, prefix)


def calls_ours(formula: str) -> bool:
    return "LV_" in formula.upper() and any(token.our_name for token in tokens(formula))
