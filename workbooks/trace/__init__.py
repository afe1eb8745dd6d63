"""One contract of an extract as a workbook of ordinary formulas, beside the engine's figures.

The formulas are written from the definitions of the close. They share its inputs and none of its
arithmetic, so a pass mark is the agreement of two calculations.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from openpyxl import load_workbook

from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.closing.results import row_results
from lifemath.closing.rows import close_rows
from lifemath.engine.rows import FEW_ROWS
from lifemath.errors import InputError
from lifemath.files.checksums import sha256
from lifemath.inputs.checks import Floats
from lifemath.policies.policies import ClosingPolicies
from lifemath.policies.row_warnings import PolicyWarning
from workbooks.layout import Area, Book
from workbooks.texts import Texts
from workbooks.trace import result, roll_backs
from workbooks.trace.calculation import write_calculation
from workbooks.trace.decrements import add_decrements
from workbooks.trace.inputs import write_as_written, write_entries
from workbooks.trace.pages import STEP_WIDTHS, Pages
from workbooks.trace.part import Part
from workbooks.trace.payments import yearly_payments
from workbooks.trace.projection import add_projections
from workbooks.trace.years import write_years

__all__ = ["Trace", "contract_trace"]

_INPUT_WIDTHS = (44, 29, 24, 59, 11, 11)
_LAST_ROW_FOR_YEARS = 35
"""Below it, the table of ages and terms would not fit on the first printed page."""


@dataclass(frozen=True, eq=False)
class Trace:
    book: Book
    figures: dict[str, float]
    """The engine's, for all parts together."""
    warnings: list[PolicyWarning]
    unused_columns: list[str]
    """Those in which the contract has an entry."""
    texts: Texts

    @cached_property
    def agrees(self) -> bool:
        """Whether the workbook, once calculated, passes all its checks."""
        [(sheet, cell)] = self.book.workbook.defined_names["verdict"].destinations
        values = load_workbook(io.BytesIO(self.book.calculated[0]), read_only=True, data_only=True)
        return values[sheet][cell.replace("$", "")].value == self.texts("passed")


def contract_trace(extract: Extract, id: str, language: str, files: Sequence[Path] = ()) -> Trace:
    """`files` are the inputs, whose checksums it shows."""
    basis, settings, rows = extract.basis, extract.basis.settings, extract.contract(id)
    if len(rows.rows) > FEW_ROWS:
        raise InputError(
            extract.name,
            f"has {len(rows.rows):,} rows with the id {id!r}, and a trace takes {FEW_ROWS} at "
            "most. Copy some of them to a file of their own.",
        )
    figures, texts = _engine_figures(rows.policies, basis), Texts(language, "trace")
    subject = texts("contract", id=id.strip())
    book = Book(title := f"{texts('title.result')}: {subject}")
    unit = settings.currency and texts("amounts_in", currency=settings.currency)
    facts = (settings.company, texts("valued_at", day=settings.valuation_date), unit)
    sheet = book.sheet(texts("sheet.result"), title, " · ".join(filter(None, facts)), result.WIDTHS)
    parts = []
    for at, row in enumerate(rows.rows):
        part, number = Part.of(rows, at, basis), (at + 1) * (len(rows.rows) > 1)
        key = "named_part" if part.label else "unnamed_part"
        named = texts(key, contract=subject, part=part.label, row=str(row)) if number else subject
        pages = Pages(book, texts, part, named, number)
        engine = {name: float(amounts[at]) for name, amounts in figures.items()}
        parts.append(result.Traced(pages, _add_sheets(pages), engine))
    result.write_figures(sheet, parts, texts)
    warnings = [*basis.warnings, *rows.warnings]
    unused = [name for name in extract.unused_columns if any(e.get(name) for e in rows.entries)]
    sentences = [*map(texts.warning, warnings)]
    sentences += [texts("unused_columns", columns=", ".join(unused))] * bool(unused)
    result.write_sources(sheet, sentences, [(path.name, sha256(path)) for path in files], texts)
    totals = {name: float(amounts.sum()) for name, amounts in figures.items()}
    return Trace(book, totals, warnings, unused, texts)


def _engine_figures(policies: ClosingPolicies, basis: ClosingBasis) -> dict[str, Floats]:
    settings = basis.settings
    closed = close_rows(policies, basis.curve, settings.expense_inflation, settings.base_rate)
    if basis.curve is not None:  # as in the close, it must reach the last payment
        is_due = sum(flows.any(axis=1) for flows in closed.cash_flows.values())
        basis.curve.forward(0, int(np.flatnonzero(is_due).max(initial=0)), "curve")
    results = row_results(policies, closed, basis)
    return {name: results[name] for name in result.FIGURES if name in results}


def _add_sheets(pages: Pages) -> Area:
    """It gives the table of ages and terms."""
    part, inputs = pages.part, pages.sheet("input", _INPUT_WIDTHS)
    write_entries(pages, inputs)
    if inputs.row > _LAST_ROW_FOR_YEARS:
        inputs.page_break()
    years = write_years(pages, inputs)
    inputs.page_break()
    write_as_written(pages, inputs)
    calculation = pages.sheet("calculation", STEP_WIDTHS)
    bases = add_decrements(pages)
    if part.is_priced:
        roll_backs.add_pricing(pages, bases.tariff)
    paid = yearly_payments(part, pages.texts)
    pages.years("payments", part.first, paid.values())
    roll_backs.add_tariff_reserve(pages, paid, bases.tariff)
    roll_backs.add_statutory_values(pages, paid, bases.reserving)
    if part.has_best_estimate:
        add_projections(pages, paid, bases.best_estimate)
    write_calculation(pages, calculation, bases)
    return years
