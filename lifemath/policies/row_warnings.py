"""Warnings of rows that can be valued, but can hardly be meant as they are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

FIRST_ROWS = 5

SENTENCES = {
    "low_premium": "The premium is far below the tariff's: in the first such row, {share:.0%} of "
    "it. Enter the yearly total, not an instalment, and check the benefit and the table.",
    "high_premium": "The premium is far above the tariff's: in the first such row, {share:.1f} "
    "times it. Check the premium, the premium term, the benefit and the costs.",
    "annuity_while_paying": "The annuity is paid while premiums are still due. If it starts "
    "later, enter the deferral or the annuity's start.",
    "repeated_row": "The row repeats an earlier one, or its id and part, and both are valued. "
    "Delete it, or give it an id or a part of its own.",
    "survival_on_death_table": "An annuity or pure endowment is on {table}, a table for death "
    "cover, which understates it. Choose an annuitants' table.",
    "death_on_annuity_table": "Death cover is on {table}, an annuitants' table, which understates "
    "it. Choose a table for death cover.",
    "table_of_other_sex": "The table {table} is for the other sex. Unless that is meant, leave "
    "_M or _F out of its name, so that each life's sex picks.",
    "table_without_trend": "The built-in {table} has no trend, so the year of birth does nothing "
    "and annuities are understated. Supply the table with its trend, with --table or in the basis.",
    "premium_on_replaced_table": "The premium is derived on your table that replaces {table}, so "
    "it hides part of the change in the reserve. Give the actual premiums, or name the new table "
    "as reserving_table in the close.",
    "unused_premium_column": "The premium is derived, and the column {column!r} is not used. If it "
    "holds the yearly premium, head it premium.",
    "rounded_date": "Rounding to whole years moves the date in {column} by more than a month. "
    "Check it, or value such a contract by itself.",
    "other_cover": "The column {column!r} holds a cover that the figures leave out: riders such as "
    "disability are not valued in books yet. Reserve for it apart.",
    "tariff_costs": "There is neither expense nor commission, so the best estimate takes the "
    "tariff's beta and gammas. Enter the real costs in the tariffs.",
    "entry_passed_over": "The entry in {column}, such as {entry!r}, is passed over. {remedy}",
    "columns_need_basis": "These columns are passed over: {columns}. To have them read, give "
    "--basis BASIS.xlsx.",
    "unused_basis_columns": "These columns of the basis's sheet {sheet} are not used: {columns}. "
    "Correct their headers if they should be.",
    "basic_curve_kept": "The curve of the basis is replaced, but its basic_curve is still used. "
    "Check that the two belong together.",
    "template_left": "These sheets of the basis still hold the template's synthetic figures: "
    "{sheets}. Enter your own, or delete the sheets.",
    "nothing_stayed": "No row has the id and part of one in the previous close, so all count as "
    "left or new. Check that both extracts write them alike, leading zeros too.",
}
"""By kind, to be filled with a warning's details."""


@dataclass(frozen=True)
class PolicyWarning:
    kind: str
    """One of `SENTENCES`."""
    count: int = 0
    """Of rows; 0 where it concerns the whole book."""
    rows: tuple[Any, ...] = ()
    """The first few, as faults name them."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Texts and numbers."""

    def __str__(self) -> str:
        sentence = SENTENCES[self.kind].format(**self.details)
        if not self.count:
            return sentence
        rows = ", ".join(map(str, self.rows)) + ", ..." * (self.count > len(self.rows))
        if self.count == 1:
            return f"1 row (row {rows}): {sentence}"
        return f"{self.count:,} rows ({rows}): {sentence}"


class WarningList:
    """Adds up the batches' warnings: one for each kind and table, column or sheet."""

    def __init__(self) -> None:
        self._found: dict[tuple[Any, ...], PolicyWarning] = {}

    def add(self, kind: str, count: int = 0, rows: Sequence[Any] = (), **details: Any) -> None:
        key = (kind, *map(details.get, ("table", "column", "sheet")))
        before = self._found.get(key, PolicyWarning(kind, details=details))
        first = (*before.rows, *rows)[:FIRST_ROWS]
        self._found[key] = replace(before, count=before.count + count, rows=first)

    def in_order(self) -> list[PolicyWarning]:
        return sorted(self._found.values(), key=lambda found: list(SENTENCES).index(found.kind))
