"""Describes the columns of a file, range or frame, and matches headers to the descriptions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.statements import STEPS, stated
from lifemath.inputs.text import fold, words
from lifemath.inputs.units import all_scaled

Unit = Literal["", "share", "years", "amount"]

_MOST_WORDS = 8
_PLAIN_ENDING = "in|eur|euro|jahre|jahren|years|prozent|percent|promille"
_THOUSANDS, _MILLIONS = "teur|keur|tsd|tausend|thousands?|000", "mio|millionen|millions?|meur"
_ENDINGS: dict[Unit, str] = {
    "share": r"per ?cent|pro ?zent|pct|v h|v t|o|0 00|(per|pro) ?mille?|bps?"
    r"|basis ?p(oints|unkten?)|(per|je|pro) 1 ?000|de[cz]imal|p a|rate|satz",
    "years": "months?|monaten?|quarters|quartalen?",
    "amount": rf"{_THOUSANDS}|{_MILLIONS}|p a|chf|usd|gbp",
}
"""What may follow a name in a header, beside `_PLAIN_ENDING`."""

_Rank = tuple[bool, int]
"""Whether the header has more than a plain ending, and the place among the fallbacks."""


@dataclass(frozen=True, eq=False)
class Field:
    """One column. Files, ranges, frames, the help and the docs all go by this."""

    name: str
    synonyms: Sequence[str] = ()
    """In English and German. They rank with the name, so two such headers are refused."""
    numeric: bool = True
    required: bool = True
    """Whether the column must exist. Its cells may still be blank."""
    _: KW_ONLY
    fallbacks: Sequence[str] = ()
    """Loose or newer synonyms. Each yields to the name, the synonyms and the fallbacks before it,
    so one that is added at the end changes no table that could be read before."""
    unit: Unit = ""
    """What else a header may state: % or ‰ for a share, months for years, TEUR for an amount."""
    default: float | str | None = None
    """What a blank stands for: a number, or words such as "the term"."""
    help: str = ""

    @cached_property
    def places(self) -> dict[str, int]:
        """Each of its names, folded, with 0 or its place among the fallbacks."""
        later = {fold(word): place for place, word in enumerate(self.fallbacks, 1)}
        return later | {fold(word): 0 for word in (self.name, *self.synonyms)}


class Match(Mapping[str, int]):
    """The position of each field that has a column."""

    def __init__(self, headers: Sequence[str], fields: Sequence[Field], found: dict[str, int]):
        self._positions = found
        self._units = {field.name: field.unit for field in fields}
        self.headers = {name: headers[position] for name, position in found.items()}
        """As they are written."""
        self.unused = [h for i, h in enumerate(headers) if h and i not in found.values()]

    def __getitem__(self, name: str) -> int:
        return self._positions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def exponent(self, name: str) -> int:
        """The power of ten that the field's header states."""
        if self._units[name] == "amount":
            last = " ".join(words(self.headers[name])[1:])
            for pattern, exponent in ((_THOUSANDS, 3), (_MILLIONS, 6)):
                if re.search(rf"\b({pattern})\b", last):
                    return exponent
        return stated(self.headers[name]).exponent

    def converted(self, name: str, numbers: Floats) -> Floats:
        """From the header's unit to decimals, years or single units of money."""
        if self.headers[name] == name:
            return numbers
        step = stated(self.headers[name]).step if self._units[name] == "years" else None
        return numbers / STEPS[step] if step else all_scaled(numbers, self.exponent(name))


def match_headers(
    headers: Sequence[str], fields: Sequence[Field], source: str, *, strict: bool = False
) -> Match:
    """Missing and doubled columns are refused.

    So are unused ones if `strict`: a formula has no other way to say that it passes one over.
    """
    found, rivals = _assigned(headers, fields)
    if strict and (left := [j for j in range(len(headers)) if j not in found.values()]):
        raise InputError(source, _passed_over(headers[left[0]], left[0], fields))
    if rivals:
        name, position = rivals[0]
        raise InputError(
            source,
            f"the columns {headers[found[name]]!r} and {headers[position]!r} both mean {name}. "
            "Rename or delete one.",
        )
    if missing := [field for field in fields if field.required and field.name not in found]:
        wanted = ", ".join(
            f"{field.name} (or {', '.join(field.synonyms[:3])})" if field.synonyms else field.name
            for field in missing
        )
        present = ", ".join(repr(header[:40]) for header in headers[:40] if header) or "none"
        raise InputError(
            source,
            f"has no column for {wanted}. Its headers are: {present}. Add or rename columns.",
        )
    return Match(headers, fields, dict(sorted(found.items(), key=lambda item: item[1])))


def field_names(headers: Sequence[str], fields: Sequence[Field]) -> list[str]:
    """The field that each header means, or "". Nothing is refused."""
    found, rivals = _assigned(headers, fields)
    names = {position: name for name, position in (*found.items(), *rivals)}
    return [names.get(position, "") for position in range(len(headers))]


def in_words(fields: Sequence[Field]) -> str:
    """For a help text: "age, year; optional: weight"."""
    required, optional = (
        ", ".join(field.name for field in fields if field.required is wanted)
        for wanted in (True, False)
    )
    return f"{required}; optional: {optional}" if required and optional else required or optional


def _passed_over(header: str, position: int, fields: Sequence[Field]) -> str:
    place = f"{header!r} at the top of column {position + 1}"
    meant = [name for _, name in _meanings(header, fields)]
    if second := next((field for field in fields if field.name in meant), None):
        remedy = "Add the two up." if second.unit == "amount" else "Keep one."
        return f"{place} is a second {second.name} column. {remedy}"
    names = ", ".join(field.name for field in fields)
    return f"{place} is no known header. Include a header row with these: {names}."


def _assigned(
    headers: Sequence[str], fields: Sequence[Field]
) -> tuple[dict[str, int], list[tuple[str, int]]]:
    """Each field's best column, and the columns that are as good as that."""
    claims = sorted(
        (rank, position, name)
        for position, header in enumerate(headers)
        for rank, name in _meanings(header, fields)
    )
    found: dict[str, int] = {}
    ranks, rivals = {}, []
    for rank, position, name in claims:
        if position in found.values():
            continue
        if name not in found:
            found[name], ranks[name] = position, rank
        elif rank == ranks[name]:
            rivals.append((name, position))
    return found, rivals


def _meanings(header: str, fields: Sequence[Field]) -> list[tuple[_Rank, str]]:
    """The fields that the longest known beginning of the header names."""
    said = words(header)
    for length in range(min(len(said), _MOST_WORDS), 0, -1):
        start, meanings = "".join(said[:length]), []
        for field in (field for field in fields if start in field.places):
            ending = "".join(f"{word} " for word in said[length:])
            is_plain = re.fullmatch(f"(({_PLAIN_ENDING}) )*", ending)
            allowed = _ENDINGS.get(field.unit, _PLAIN_ENDING)
            if is_plain or re.fullmatch(f"(({_PLAIN_ENDING}|{allowed}) )*", ending):
                meanings.append(((not is_plain, field.places[start]), field.name))
        if meanings:
            return meanings
    return []
