"""Tells titles from headers, and gives each column the lines of a header that has several."""

import re
from collections.abc import Sequence

from lifemath.inputs.statements import Statement, sex_in, stated
from lifemath.inputs.text import words

MAX_HEADER_LINES = 5

_MOST_HEADER_WORDS = 6
_OUR_TITLES = re.compile(r"(Source|Quelle):.*|[a-z0-9]+(_[a-z0-9]+)+", re.DOTALL)
"""An import names its source, whose unit no longer holds."""


def column_statements(
    lines: Sequence[Sequence[str]], main: int, keys: Sequence[int], name: str = ""
) -> list[Statement]:
    """From all lines above the data, which are equally long, and the `name` of their sheet.

    `keys` are the columns of ages or years, one for each of the tables that stand side by side,
    and the header certainly begins no later than `lines[main]`.
    """
    top = main
    while top and _heads_columns(lines[top - 1], keys):
        top -= 1
    headers: list[list[str]] = [[] for _ in lines[0]]
    for line in reversed(lines[top:]):
        headers = [
            [text, *below]
            for text, below in zip(_spread(line, headers, keys), headers, strict=True)
        ]
    titles = [name] * (len(name) > 3)
    for line in reversed(lines[:top]):
        if len(keys) > 1 and all(line[key] for key in keys):
            for column, header in enumerate(headers):
                if column not in keys and any(header):
                    header.insert(0, line[max((k for k in keys if k < column), default=keys[0])])
        else:
            titles.append(" ".join(filter(None, line)))
    titles = [title for title in titles if not _OUR_TITLES.fullmatch(title)]
    return [stated(*filter(None, header)).under(*titles) for header in headers]


def _heads_columns(line: Sequence[str], keys: Sequence[int]) -> bool:
    texts = [text for column, text in enumerate(line) if text and column not in keys]
    if not texts or any(line[: keys[0]]):
        return False
    if len(texts) > 1 or (_is_sex(line[keys[0]]) and _is_sex(texts[0])):
        return True
    is_beside_key = not line[keys[0]] or stated(line[keys[0]]).quantity in ("age", "year")
    return is_beside_key and len(words(texts[0])) <= _MOST_HEADER_WORDS


def _spread(line: Sequence[str], below: list[list[str]], keys: Sequence[int]) -> list[str]:
    """A text reaches over the headers on its right up to the next, as merged cells do."""
    spread, source = list(line), None
    for column, text in enumerate(line):
        if column in keys:
            source = column if _is_sex(text) else None
            spread[column] = "" if _is_sex(text) else text
        elif text:
            source = column
        elif source is not None and any(below[column]):
            said, own = stated(line[source]), stated(*below[column]).quantity
            is_unlike = own and own != stated(*below[source]).quantity
            if not (is_unlike and (said.unit or said.quantity)):
                spread[column] = line[source]
    return spread


def _is_sex(text: str) -> bool:
    return len(words(text)) == 1 and sex_in(text) is not None
