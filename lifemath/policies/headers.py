"""Which columns a policy table is read by, and what becomes of its other columns."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

from lifemath.errors import InputError
from lifemath.inputs.fields import Field, Match, field_names, match_headers
from lifemath.inputs.records import Header
from lifemath.inputs.text import fold, words
from lifemath.policies.columns import DATES, EXTRACT_FIELDS, FIELDS, LENIENT_FIELDS, SAME_THING

_MISSPELT = 0.85
_NEEDED = (
    ("product",),
    ("table",),
    ("entry_age", "birth_date", "birth_year"),
    ("elapsed", "start_date"),
    ("benefit", "annuity"),
    ("rate",),
)
"""An extract, or else its tariffs, must have one column of each."""
_OTHER_COVER = re.compile(
    r"\b(bu|buz|buv|sbu|bur|eu|euz|uzv|uz|utz|adb|wop)(rente|summe|beitrag|leistung)?\b(?! ?tarif)"
    r"|(berufs|erwerbs|dienst)(unfaehig|minderung)|invalid(en|it)|unfall|pflege|grundfaehig"
    r"|zusatzversicherung|beitragsbefreiung|dread|schwere krank|fonds|waisen|witwe|hinterblieben"
    r"|disabilit|accident|\briders?\b|waiver|critical illness|long term care|unit linked|\bfunds?\b"
    r"|\bhrz\b"
)


@dataclass(frozen=True)
class HeaderRules:
    has_basis: bool = False
    tariff_columns: Collection[str] | None = None
    """Those that the basis's tariffs fill, if it has any."""
    keep: Sequence[str] = ()
    """Headers or names of the columns that the results shall repeat."""

    @cached_property
    def fields(self) -> Sequence[Field]:
        if not self.has_basis:
            return FIELDS
        return EXTRACT_FIELDS if self.tariff_columns is not None else _without_tariffs()

    @property
    def lenient(self) -> Collection[str]:
        return () if self.has_basis else [field.name for field in LENIENT_FIELDS]

    def match(self, header: Header, source: str) -> Match:
        cells, fields = header.cells, self.fields
        if self.has_basis:
            match = match_headers(cells, fields, source)
            kept = self.kept(cells, match, source)
            found = {*match, *(name for pair in SAME_THING if {*pair} & {*match} for name in pair)}
            refuse_misspelt(set(match.unused) - set(kept), found, fields, source)
            self._refuse_missing(match, cells, source)
        else:
            names = field_names(cells, fields)
            fields = [f for f in fields if f.name not in self.lenient or names.count(f.name) < 2]
            match = _match_without_basis(cells, fields, source)
        return header.with_units(match, fields)

    def kept(self, headers: Sequence[str], match: Match, source: str) -> dict[str, int]:
        """The position of each, by its header."""
        folded, found = [fold(header) for header in headers], {}
        for name in self.keep:
            if name in headers:
                position = headers.index(name)
            elif fold(name) and fold(name) in folded:
                position = folded.index(fold(name))
            elif (field := field_names([name], self.fields)[0]) in match:
                position = match[field]
            else:
                problem = f"has no column {name!r} to keep. Choose from: {_listed(headers)}."
                raise InputError(source, problem)
            found[headers[position]] = position
        return found

    def _refuse_missing(self, match: Match, headers: Sequence[str], source: str) -> None:
        given = {*match, *(self.tariff_columns or () if "tariff" in match else ())}
        if missing := [names for names in _NEEDED if not given & set(names)]:
            german = {field.name: field.synonyms[0] for field in self.fields}
            wanted = "; ".join(
                " or ".join(f"{name} ({german[name]})" for name in names[:2]) for names in missing
            )
            remedy = "Add or rename columns, here or in the basis's sheet tariffs."
            if self.tariff_columns is not None and "tariff" not in match:
                remedy = "Add a column tariff (Tarif), which the basis's tariffs then fill in."
            raise InputError(
                source,
                f"has no column for {wanted}. Its headers are: {_listed(headers)}. {remedy}",
            )


def refuse_misspelt(
    unused: Iterable[str], found: Collection[str], fields: Sequence[Field], source: str
) -> None:
    """A misspelt optional column would leave its default in force unnoticed."""
    meaning = {fold(word): f.name for f in fields for word in (f.name, *f.synonyms)}
    for header in sorted(header for header in unused if not names_other_cover(header)):
        for word in get_close_matches(fold(header), meaning, 1, _MISSPELT):
            if meaning[word] not in found and not header[-1].isdigit():
                raise InputError(
                    source,
                    f"the column {header!r} is unknown, but looks like {meaning[word]}. "
                    "Correct its header, or rename it if it means something else.",
                )


def needing_a_basis(unused: Sequence[str]) -> list[str]:
    """The headers among them that would be read with a basis."""
    released = {field.name for field in FIELDS} - {field.name for field in LENIENT_FIELDS}
    names = field_names(unused, EXTRACT_FIELDS)
    return [h for h, name in zip(unused, names, strict=True) if name and name not in released]


def names_other_cover(header: str) -> bool:
    """Whether it plainly holds a cover that no book values, such as a disability rider."""
    return bool(_OTHER_COVER.search(" ".join(words(header))))


def is_german(match: Match, fields: Sequence[Field]) -> bool:
    """Whether at least half of the headers are."""
    german = 0
    for field in (field for field in fields if field.name in match):
        header = fold(match.headers[field.name])
        words_of = (fold(word) for word in (*field.synonyms, *field.fallbacks) if word[0].isupper())
        german += header.startswith(tuple(words_of)) and not header.startswith(fold(field.name))
    return 2 * german >= len(match)


def _without_tariffs() -> list[Field]:
    """Tarif is then the product, unless another column is: of equal claims, product's is first."""
    return [
        replace(field, synonyms=[s for s in field.synonyms if s != "Tarif"], fallbacks=["Tarif"])
        if field.name in ("product", "tariff")
        else field
        for field in EXTRACT_FIELDS
    ]


def _match_without_basis(headers: Sequence[str], fields: Sequence[Field], source: str) -> Match:
    try:
        match = match_headers(headers, fields, source)
    except InputError as error:
        later = set(field_names(headers, EXTRACT_FIELDS)) & {"tariff", *DATES}
        if later and error.problem.startswith("has no column"):
            error.problem += (
                " Dates and tariff codes are read with a basis, which holds the valuation date "
                "and the tariffs: give --basis BASIS.xlsx, or in a sheet use LV_CLOSE."
            )
        raise
    unknown = set(match.unused) - set(needing_a_basis(match.unused))
    refuse_misspelt(unknown, match, [f for f in fields if f not in LENIENT_FIELDS], source)
    return match


def _listed(headers: Sequence[str]) -> str:
    return ", ".join(repr(header[:40]) for header in headers[:60] if header) or "none"
