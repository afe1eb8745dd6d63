"""The columns that a file of records should have, and how its headers are matched to them."""

from collections.abc import Sequence
from dataclasses import dataclass

from lifemath.errors import InputError
from lifemath.inputs.text import fold, words

_UNIT_WORDS = {"in", "eur", "euro", "jahre", "jahren", "years", "prozent", "percent", "promille"}


@dataclass(frozen=True)
class Field:
    name: str
    synonyms: Sequence[str] = ()
    numeric: bool = True
    required: bool = True
    """Whether the column must exist. Its cells may still be blank."""


def match_headers(headers: Sequence[str], fields: Sequence[Field], source: str) -> dict[str, int]:
    """The position of each field that has a column. Missing and doubled ones are refused."""
    found: dict[str, int] = {}
    for position, name in enumerate(field_names(headers, fields)):
        if name in found:
            raise InputError(
                source,
                f"the columns {headers[found[name]]!r} and {headers[position]!r} both mean {name}. "
                "Rename or delete one.",
            )
        if name:
            found[name] = position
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
    return found


def field_names(headers: Sequence[str], fields: Sequence[Field]) -> list[str]:
    """The field that each header means, or "". A last "in EUR" or the like is passed over."""
    names = {fold(word): field.name for field in fields for word in (field.name, *field.synonyms)}

    def meaning(header: str) -> str:
        said = words(header)
        while "".join(said) not in names and said and said[-1] in _UNIT_WORDS:
            said = said[:-1]
        return names.get("".join(said), "")

    return [meaning(header) for header in headers]
