"""Deaths and exposures by age and calendar year."""

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, whole
from lifemath.inputs.columns import Columns
from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.mortality.tables import MAX_AGE

Positions: TypeAlias = NDArray[np.intp]

FIRST_YEAR, LAST_YEAR = 1500, 2500


@dataclass(frozen=True)
class Span:
    """The ages and calendar years of a grid. A cohort is a year less an age."""

    ages: range
    years: range

    @property
    def cohorts(self) -> range:
        return range(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)

    def along(self, axis: str) -> range:
        return getattr(self, f"{axis}s")

    def covers(self, other: Self) -> bool:
        return set(other.ages) <= set(self.ages) and set(other.years) <= set(self.years)

    def positions(self, chosen: NDArray[np.bool_]) -> dict[str, Positions]:
        """Where the chosen cells of the grid lie on each axis."""
        age, year = np.nonzero(chosen)
        return {"age": age, "year": year, "cohort": year - age + len(self.ages) - 1}


@dataclass(frozen=True, eq=False)
class Experience:
    """Grids of ages by years. A cell that is missing has no deaths, exposure or weight."""

    span: Span
    deaths: Floats
    exposure: Floats
    """Central: the years lived."""
    weight: Floats

    @classmethod
    def from_columns(cls, columns: Columns) -> Self:
        """From a row per age and year, in any order."""
        named = columns.named(EXPERIENCE_FIELDS, "data")
        rows = np.flatnonzero(~np.isnan(columns.values).all(axis=1))
        if not rows.size:
            raise InputError("data", "has headers but no rows. Give a row per age and year.")
        age = _keys(named["age"], rows, "age", 0, MAX_AGE)
        year = _keys(named["year"], rows, "year", FIRST_YEAR, LAST_YEAR)
        span = Span(range(age.min(), age.max() + 1), range(year.min(), year.max() + 1))
        cell = (age - age.min()) * len(span.years) + year - year.min()
        if (repeated := np.bincount(cell)[cell] > 1).any():
            row = repeated.argmax()
            raise InputError(
                "data",
                f"age {age[row]} in {year[row]} has several rows. Give one population and sex, "
                "with one row per age and year.",
            )
        weight = named.get("weight", np.ones(len(columns.values)))
        amounts = np.array([named["deaths"], named["exposure"], np.nan_to_num(weight, nan=1.0)])
        amounts = amounts[:, rows]
        if (wrong := np.argwhere((amounts < 0) | np.isinf(amounts))).size:
            column, row = wrong[0]
            raise InputError(
                "data",
                f"age {age[row]} in {year[row]} has {('deaths', 'exposure', 'weight')[column]} "
                f"{amounts[column, row]:g}. Enter 0 or more, or leave a missing value blank.",
            )
        known = (amounts[0] >= 0) & (amounts[1] > 0)
        grids = np.zeros((3, len(span.ages) * len(span.years)))
        grids[:, cell[known]] = amounts[:, known]
        return cls(span, *grids.reshape(3, len(span.ages), -1))

    def between(
        self,
        first_age: int | None = None,
        last_age: int | None = None,
        first_year: int | None = None,
        last_year: int | None = None,
    ) -> Self:
        """The ages and years chosen, less those at the edges that have no weight."""
        ages = _chosen(self.span.ages, first_age, last_age, "age")
        years = _chosen(self.span.years, first_year, last_year, "year")
        age, year = np.nonzero(self.within(Span(ages, years)).weight)
        if not age.size:
            raise InputError(
                "data", "has no cell with deaths, exposure and weight. Choose other ages or years."
            )
        return self.within(
            Span(ages[age.min() : age.max() + 1], years[year.min() : year.max() + 1])
        )

    def within(self, span: Span) -> Self:
        """The part of the grids that `span` covers."""
        top, left = span.ages[0] - self.span.ages[0], span.years[0] - self.span.years[0]
        part = np.s_[top : top + len(span.ages), left : left + len(span.years)]
        return type(self)(span, self.deaths[part], self.exposure[part], self.weight[part])

    def without_cohorts(self, min_cells: int, deathless: bool = False) -> Self:
        """No weight for cohorts with fewer cells, and optionally for those without a death."""
        used = self.weight > 0
        cohort = self.span.positions(used)["cohort"]
        kept = np.bincount(cohort) >= min_cells
        if deathless:
            kept &= np.bincount(cohort, self.deaths[used]) > 0
        weight = self.weight.copy()
        weight[used] *= kept[cohort]
        return replace(self, weight=weight)

    @property
    def q(self) -> Floats:
        """As observed: 1 - exp(-deaths / exposure), NaN where missing."""
        return -np.expm1(-self.deaths / np.where(self.exposure > 0, self.exposure, np.nan))


DataLike: TypeAlias = Experience | ArrayLike | dict[str, ArrayLike]


def as_experience(data: DataLike) -> Experience:
    """A frame or dict with the columns age, year, deaths, exposure and perhaps weight."""
    if isinstance(data, Experience):
        return data
    return Experience.from_columns(Columns.of(data, "data"))


def _keys(column: Floats, rows: Positions, name: str, least: int, most: int) -> Positions:
    keys = column[rows]
    valid = (keys >= least) & (keys <= most) & (keys == np.floor(keys))
    if not valid.all():
        row = valid.argmin()
        raise InputError(
            "data",
            f"the {name} in row {rows[row] + 1} below the headers is "
            f"{'blank' if np.isnan(keys[row]) else format(keys[row], 'g')}. "
            f"Enter a whole number from {least} to {most}.",
        )
    return keys.astype(np.intp)


def _chosen(held: range, first: int | None, last: int | None, name: str) -> range:
    first = held[0] if first is None else whole(first, f"first_{name}", held[0], held[-1])
    last = held[-1] if last is None else whole(last, f"last_{name}", first, held[-1])
    return range(first, last + 1)
