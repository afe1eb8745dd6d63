"""What the user says about a file, and the choice among the things that it holds."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Literal

from lifemath.errors import InputError
from lifemath.inputs.checks import one_of
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, words
from lifemath.mortality.select_columns import SELECT_AGES

if TYPE_CHECKING:
    from lifemath.readers.datasets import DataSet

Kind = Literal["curve", "life table", "data set"]

CHOICES = ("sheet", "country", "sex", "period", "date", "column")
"""The options that choose. Each takes one value, several with commas between, or "all"."""

NO_TREND = "none"

_SCALES = ("decimal", "percent", "permille")
_QUANTITIES = {"survivors": "survivors", "central": "central rate"}
_LEAST_STEM = 3
_DATES = (
    *("%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y"),
    *("%d %b %Y", "%d-%b-%Y", "%Y-%m", "%m.%Y"),
)
_MOST_LISTED = 60


@dataclass(frozen=True, kw_only=True)
class Options:
    """An option that a file has no use for is passed over."""

    country: str | None = None
    sex: str | None = None
    period: str | int | None = None
    date: str | datetime.date | None = None
    sheet: str | None = None
    """A sheet of a workbook, a file in an archive or the number of a table in XTbML."""
    column: str | int | None = None
    """Its header, some words of that, or its number."""
    va: bool = False
    """EIOPA's curve with the volatility adjustment."""
    rates: str | None = None
    """spot or forward, where the header does not say."""
    unit: str | None = None
    """decimal, percent, permille, survivors or central, where the header does not say."""
    decimal: str | None = None
    """comma or point."""
    skip_totals: bool = False
    close: bool = False
    """Give a table that ends below 1 a q of 1 in the year after."""
    base_year: int | None = None
    trend: str | PathLike[str] | None = None
    """The sheet or file that holds the trend, or `NO_TREND`."""
    trend_column: str | None = None
    damping: str | tuple[int, int] | None = None
    """T1 and T2 of a target trend."""
    select_age: str | None = None
    """issue or attained: what the rows of a select table are, where the file does not say."""

    @property
    def scale(self) -> str | None:
        """`unit`, if that is one."""
        return self._unit if self._unit in _SCALES else None

    @property
    def quantity(self) -> str | None:
        """`unit`, if that says what a table holds in place of q."""
        return _QUANTITIES.get(self._unit or "")

    @property
    def rows_by(self) -> str | None:
        return self.select_age and one_of(self.select_age, SELECT_AGES, "select_age")

    @property
    def _unit(self) -> str | None:
        return self.unit and one_of(self.unit, (*_SCALES, *_QUANTITIES), "unit")


@dataclass(frozen=True)
class Offer:
    """One thing that a file holds. It is read only once it has been chosen."""

    kind: Kind
    read: Callable[[], "DataSet"]
    labels: dict[str, str] = field(default_factory=dict)
    """By the option that chooses."""
    aliases: Sequence[str] = ()
    """Other names for one of the labels."""
    column: tuple[str, int] | None = None
    """The full header and the number of a column of the user's own."""
    is_last_resort: bool = False
    """Whether it is passed over if another sheet has anything to offer."""

    def is_named(self, option: str, wanted: str) -> bool:
        names = (self.labels.get(option, ""), *self.aliases)
        return _key(option, wanted) in (_key(option, name) for name in names if name)


def choose(offers: list[Offer], options: Options, source: str, several: bool) -> list[Offer]:
    """Those that the options name. If they leave a choice open, the refusal lists it."""
    still_open = []
    for option in CHOICES:
        if (wanted := getattr(options, option)) is not None and _held(offers, option):
            offers = _named(offers, option, str(wanted), source)
    for option in CHOICES:
        if several and getattr(options, option) is not None:
            is_open = option == "column" and _has_vague_words(offers, str(options.column))
        else:
            is_open = _splits(offers, option, options if several else Options())
        if is_open:
            still_open.append(f"  --{option}{_choices(offers, option)}")
    if still_open:
        raise InputError(source, "\n".join(["holds more than one. Choose with:", *still_open]))
    if len(offers) > 1 and not several:
        raise InputError(source, f"holds {len(offers)} that have the same labels. Keep one.")
    return offers


def best_named(wanted: str, columns: Sequence[tuple[str, int]]) -> list[int]:
    """The positions of the (header, number) that `wanted` names.

    That is the whole header, or else the number, some of its words, or their beginnings.
    """
    asked = words(wanted)

    def has_stems(header: str) -> bool:
        stems = {word[:length] for word in words(header) for length in range(_LEAST_STEM, 40)}
        return set(asked) <= stems | set(words(header))

    tests: list[Callable[[str, int], bool]] = [
        lambda header, _: fold(header) == fold(wanted),
        lambda _, number: wanted.strip() == str(number),
        lambda header, _: f" {' '.join(asked)} " in f" {' '.join(words(header))} ",
        lambda header, _: set(asked) <= set(words(header)),
        lambda header, _: has_stems(header),
    ]
    for test in tests[: 2 if wanted.strip().isdecimal() and len(wanted) < 4 else None]:
        if asked and (found := [i for i, column in enumerate(columns) if test(*column)]):
            return found
    return []


def listed(labels: Sequence[str]) -> str:
    if len(labels) > _MOST_LISTED:
        return f"{', '.join(labels[:3])}, ..., {', '.join(labels[-3:])} ({len(labels):,} in all)"
    return ", ".join(labels)


def iso_date(text: str) -> str | None:
    """2025-03-31, or 2025-03 for a month, also from other orders; but 01/02/2025 may be either."""
    if len(text) == 10 and text[7] == "-":  # strptime is slow on decades of daily values
        with suppress(ValueError):
            return datetime.date.fromisoformat(text).isoformat()
    readings = set()
    for pattern in _DATES if text[:1].isdigit() else ():
        with suppress(ValueError):
            day = datetime.datetime.strptime(text.removesuffix(" 00:00:00"), pattern)
            readings.add(day.date().isoformat()[: 10 if "%d" in pattern else 7])
            if "/" not in pattern:
                break
    return readings.pop() if len(readings) == 1 else None


def _held(offers: list[Offer], option: str) -> list[str]:
    return list(dict.fromkeys(offer.labels[option] for offer in offers if option in offer.labels))


def _splits(offers: list[Offer], option: str, options: Options) -> bool:
    """Whether the option still has a choice to make among offers that the others treat alike."""
    given = [other for other in CHOICES if getattr(options, other) is not None]
    groups: dict[tuple[str | None, ...], list[Offer]] = {}
    for offer in offers:
        groups.setdefault(tuple(offer.labels.get(other) for other in given), []).append(offer)
    return any(len(_held(group, option)) > 1 for group in groups.values())


def _has_vague_words(offers: list[Offer], wanted: str) -> bool:
    """Whether words that should choose a column fit several of one sheet, sex and period."""
    for name in _names(offers, "column", wanted) if wanted != "all" else ():
        found = _called(offers, "column", name)
        if len({tuple((o.labels | {"column": ""}).items()) for o in found}) < len(found):
            return True
    return False


def _choices(offers: list[Offer], option: str) -> str:
    """What follows the option's name in a refusal. Columns have a line each."""
    numbered = (f"{o.column[1]}: {o.labels['column']}" for o in offers if o.column)
    if option != "column" or not (lines := list(dict.fromkeys(numbered))):
        return f": {listed(_held(offers, option))}"
    if len(lines) > _MOST_LISTED:
        lines[3:-3] = ["..."]
    return ", by number or by words of the header:" + "".join(f"\n    {line}" for line in lines)


def _names(offers: list[Offer], option: str, wanted: str) -> list[str]:
    return [wanted] if wanted in _held(offers, option) else wanted.split(",")


def _called(offers: list[Offer], option: str, name: str) -> list[Offer]:
    exact = [offer for offer in offers if offer.labels.get(option) == name]
    if found := exact or [offer for offer in offers if offer.is_named(option, name)]:
        return found
    columns = [offer.column or (offer.labels.get("column", ""), 0) for offer in offers]
    return [offers[i] for i in best_named(name, columns)] if option == "column" else []


def _named(offers: list[Offer], option: str, wanted: str, source: str) -> list[Offer]:
    if wanted == "all":
        return offers
    chosen: list[Offer] = []
    for name in _names(offers, option, wanted):
        if not (found := _called(offers, option, name)):
            raise InputError(
                source,
                f"has no {option} {name!r}. Choose with --{option}{_choices(offers, option)}",
            )
        chosen += [offer for offer in found if offer not in chosen]
    return chosen


def _key(option: str, label: str) -> str:
    """The same for all spellings of a label: m and männlich, 2022/24 and 2022-2024."""
    if option == "sex":
        return sex_in(label) or fold(label)
    if option == "date":
        return iso_date(label.strip()) or label
    if option == "period" and (span := re.fullmatch(r"(\d{4})\D+(?:\d\d)?(\d\d)", label.strip())):
        return span[1] + span[2]
    return fold(label)
