"""The numbers of a user's own columns, by age or year and in decimals."""

from dataclasses import dataclass

from lifemath.errors import InputError
from lifemath.inputs.units import UNITS, scaled
from lifemath.mortality.select_columns import ByKey
from lifemath.readers.layout import Layout
from lifemath.readers.notation import has_unit, is_numeric


@dataclass(frozen=True)
class Rows:
    """All of a sheet's data, or those of one sex or period."""

    layout: Layout
    rows: list[int]
    labels: dict[str, str]
    """What they have in common, by the option that chooses it."""
    skip_totals: bool

    def values(self, column: int, unit: str | None, key: int | None = None) -> ByKey:
        """By the column `key`, which by default is the column's own ages or years."""
        grid, values = self.layout.grid, {}
        key = self.layout.key_of(column) if key is None else key
        for row, found in self.keys(column, key).items():
            if found in values:
                remedy = "It occurs twice. Give each once, and one table or curve to a column."
                raise grid.refusal(row, key, remedy)
            exponent = 0 if has_unit(grid.cell(row, column)) else UNITS.get(unit or "", 0)
            values[found] = scaled(grid.number(row, column), exponent)
        return values

    def keys(self, column: int, key: int) -> dict[int, int]:
        """The age or year of each row. A row without one may hold a note, but no value."""
        grid = self.layout.grid
        keys = {row: found for row in self.rows if (found := grid.key(row, key)) is not None}
        last = max(keys, default=-1)
        for row in self.rows:
            is_skipped = row > last and self.skip_totals
            if row not in keys and not is_skipped and is_numeric(grid.cell(row, column)):
                totals = ", or leave a totals row out with --skip-totals" * (row > last)
                raise grid.refusal(row, key, f"That is no whole age or year. Correct it{totals}.")
        return keys

    def have_units(self, column: int) -> bool:
        return any(has_unit(self.layout.grid.cell(row, column)) for row in self.rows)

    def check_yearly(self, column: int) -> None:
        for said in (self.layout.statements[j] for j in (self.layout.key_of(column), column)):
            if said.step:
                raise InputError(
                    "table",
                    f"the column {said.text!r} goes by {said.step}. Give yearly values, one row "
                    "for each year.",
                )


def grouped_rows(layout: Layout, by_period: bool, skip_totals: bool) -> list[Rows]:
    """By a column of sexes and, where ages recur, by one of years."""
    grid, groups = layout.grid, {}
    keyed = [row for row in layout.body if grid.key(row, layout.key) is not None]
    if sexes := layout.having("sex"):
        groups["sex"] = sexes[0]
    seen = {tuple(grid.text(row, j) for j in (layout.key, *groups.values())) for row in keyed}
    if by_period and len(seen) < len(keyed) and (years := layout.having("year")):
        groups["period"] = years[0]
    parts: dict[tuple[str, ...], list[int]] = {}
    for row in keyed if groups else layout.body:
        parts.setdefault(tuple(grid.text(row, j) for j in groups.values()), []).append(row)
    unkeyed = sorted(set(layout.body) - set(keyed)) if groups else []
    return [
        Rows(layout, sorted(rows + unkeyed), dict(zip(groups, labels, strict=True)), skip_totals)
        for labels, rows in parts.items()
    ]
