"""What the user says about a file, and the choice among the things that it holds."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from lifemath.errors import InputError
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold

if TYPE_CHECKING:
    from lifemath.readers.datasets import DataSet

Kind = Literal["curve", "life table", "data set"]

CHOICES = ("sheet", "country", "sex", "period", "date", "column")
"""The options that choose. Each takes one value, several with commas between, or "all"."""

_DATES = ("%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%Y/%m/%d", "%Y-%m", "%m.%Y")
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
    column: str | None = None
    va: bool = False
    """EIOPA's curve with the volatility adjustment."""
    rates: str | None = None
    """spot or forward, where the header does not say."""
    unit: str | None = None
    """decimal, percent, permille or survivors, where the header does not say."""
    decimal: str | None = None
    """comma or point."""
    skip_totals: bool = False
    close: bool = False
    """Give a table that ends below 1 a q of 1 in the year after."""
    base_year: int | None = None


@dataclass(frozen=True)
class Offer:
    """One thing that a file holds. It is read only once it has been chosen."""

    kind: Kind
    read: Callable[[], "DataSet"]
    labels: dict[str, str] = field(default_factory=dict)
    """By the option that chooses."""
    aliases: Sequence[str] = ()
    """Other names for one of the labels."""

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
        is_settled = several and getattr(options, option) is not None
        if not is_settled and _splits(offers, option, options if several else Options()):
            still_open.append(f"  --{option}: {listed(_held(offers, option))}")
    if still_open:
        raise InputError(source, "\n".join(["holds more than one. Choose with:", *still_open]))
    if len(offers) > 1 and not several:
        raise InputError(source, f"holds {len(offers)} that have the same labels. Keep one.")
    return offers


def listed(labels: Sequence[str]) -> str:
    if len(labels) > _MOST_LISTED:
        return f"{', '.join(labels[:3])}, ..., {', '.join(labels[-3:])} ({len(labels):,} in all)"
    return ", ".join(labels)


def iso_date(text: str) -> str | None:
    """2025-03-31, or 2025-03 for a month, also from the German order."""
    if len(text) == 10 and text[7] == "-":  # strptime is slow on decades of daily values
        with suppress(ValueError):
            return datetime.date.fromisoformat(text).isoformat()
    for pattern in _DATES if text[:1].isdigit() else ():
        try:
            day = datetime.datetime.strptime(text.removesuffix(" 00:00:00"), pattern)
        except ValueError:
            continue
        return day.date().isoformat()[: 10 if "%d" in pattern else 7]
    return None


def _held(offers: list[Offer], option: str) -> list[str]:
    return list(dict.fromkeys(offer.labels[option] for offer in offers if option in offer.labels))


def _splits(offers: list[Offer], option: str, options: Options) -> bool:
    """Whether the option still has a choice to make among offers that the others treat alike."""
    given = [other for other in CHOICES if getattr(options, other) is not None]
    groups: dict[tuple[str | None, ...], list[Offer]] = {}
    for offer in offers:
        groups.setdefault(tuple(offer.labels.get(other) for other in given), []).append(offer)
    return any(len(_held(group, option)) > 1 for group in groups.values())


def _named(offers: list[Offer], option: str, wanted: str, source: str) -> list[Offer]:
    held, chosen = _held(offers, option), []
    if wanted == "all":
        return offers
    for name in [wanted] if wanted in held else wanted.split(","):
        exact = [offer for offer in offers if offer.labels.get(option) == name]
        if not (found := exact or [offer for offer in offers if offer.is_named(option, name)]):
            raise InputError(
                source, f"has no {option} {name!r}. Choose with --{option}: {listed(held)}"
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
