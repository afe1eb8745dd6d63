from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE
from xladdin.file_options import Bases, basis_options, record_options
from xladdin.number_options import number, numbers, reference_rate
from xladdin.progress import progress_of

if TYPE_CHECKING:
    from lifemath.portfolio.analyses import BookAnalyses
    from lifemath.portfolio.books import BookReader


def _number_option(name: str, help: str, default: str | None = None) -> Callable[..., Any]:
    return click.option(
        name, type=number, metavar="X", default=default, show_default=True, help=help
    )


@click.command()
@click.argument("policies", type=INPUT_FILE)
@click.option(
    "-o", "--output", type=OUTPUT_FILE, help="Each policy's results: .csv, .xlsx or .parquet."
)
@click.option(
    "--basis",
    type=INPUT_FILE,
    help="The workbook of xladdin close, for a file with dates and tariff codes. Its lapse rates, "
    "curve and reference rate are not used.",
)
@click.option("--report", type=OUTPUT_FILE, help="A workbook (.xlsx) of totals, ZZR and stresses.")
@_number_option("--rate-shift", "Added to every forward rate; 0.01 is 100 basis points.", "0.01")
@_number_option("--mortality-change", "0.1 multiplies every q by 1.1.", "0.1")
@click.option(
    "--reference-rate",
    type=reference_rate,
    metavar="X",
    help="The Referenzzins, or a year for its built-in one. Without it there is no ZZR.",
)
@_number_option("--base-rate", "The Bezugszins, for the Sicherungsbedarf.")
@click.option(
    "--later-reference-rates",
    type=numbers,
    metavar="X,X,...",
    help="For the report's run-off of the ZZR: next year's rate and so on. The last one stays.",
)
@click.option("--floor", is_flag=True, help="A policy's negative ZZR or Sicherungsbedarf is zero.")
@basis_options
@record_options
def command(
    policies: Path,
    output: Path | None,
    report: Path | None,
    basis: Path | None,
    bases: Bases,
    csv_dialect: Any,
    **given: Any,
) -> None:
    """Value a portfolio: reserves, durations, ZZR and stresses.

    POLICIES is a CSV, xlsx or Parquet file with the columns id, product, table, entry_age, term,
    elapsed, benefit and rate, or their German names; with --basis, an extract as for the close.
    The totals and any warnings are shown. Faulty rows are listed together, and then nothing is
    written.
    """
    from lifemath.files.output import whole_file
    from lifemath.files.writers import record_writer
    from lifemath.portfolio.files import value_book

    files = [policies, *filter(None, [basis]), *bases.paths]
    _check_outputs(files, output, report)
    analyses = _analyses(bases, report is not None, given)
    book, own_dialect, of_basis = _book(policies, basis, bases, given)
    with ExitStack() as outputs:  # both files appear, or neither
        draft = outputs.enter_context(whole_file(report)) if report else None
        write, dialect = None, csv_dialect or own_dialect
        if output:
            write = outputs.enter_context(record_writer(output, dialect, _formats(analyses)))
        with progress_of(policies) as progress:
            value_book(book, analyses, write, progress)
        inputs = [
            ("Policies", f"{policies.name}: {analyses.rows:,} rows"),
            *of_basis,
            ("Columns not used", ", ".join(book.unused_columns)),
            ("Totals rows left out", ", ".join(map(str, book.skipped_rows))),
            ("Premiums derived", book.derived_in_words),
            *bases.sources,
            *analyses.settings(),
        ]
        inputs = [(label, text) for label, text in inputs if text]
        if draft:
            from workbooks.report import portfolio_report

            draft.write_bytes(portfolio_report(book, analyses, inputs, files).calculated[0])
    for label, text in inputs:
        click.echo(f"{label + ':':22}{text}")
    _show(analyses)
    for warning in (*book.warnings, *analyses.warnings):
        click.echo(f"Warning: {warning}")
    written = " and ".join(str(path) for path in (output, report) if path)
    click.echo(f"Wrote {written}." if written else "For each policy's results, add: -o FILE.csv")


def _book(
    policies: Path, basis: Path | None, bases: Bases, given: dict[str, Any]
) -> tuple["BookReader", Any, list[tuple[str, str]]]:
    """With the dialect of its file, and a labelled description of any basis."""
    from lifemath.policies.files import PolicyFile
    from lifemath.policies.headers import HeaderRules
    from lifemath.policies.named_tables import NamedTables
    from lifemath.portfolio.books import BookReader

    options = {name: given[name] for name in ("decimal", "sheet", "skip_totals")}
    if basis is None:
        file = PolicyFile(policies, **options)
        return BookReader(file, HeaderRules(), NamedTables(bases.tables)), file.dialect, []
    from lifemath.closing.basis import read_basis
    from lifemath.closing.extract import Extract

    extract = Extract(policies, read_basis(basis, tables=bases.tables), **options)
    day = extract.basis.settings.valuation_date
    return extract, extract.dialect, [("Basis", f"{basis.name}: valuation date {day}")]


def _check_outputs(inputs: list[Path], output: Path | None, report: Path | None) -> None:
    from lifemath import InputError

    if report and report.suffix.lower() != ".xlsx":
        raise InputError(str(report), "the report is an .xlsx file. End its name in .xlsx.")
    taken = list(inputs)
    for path in filter(None, (output, report)):
        if any(path.resolve() == other.resolve() for other in taken):
            raise InputError(str(path), "is named twice, so a file would be lost. Choose another.")
        taken.append(path)


def _analyses(bases: Bases, in_depth: bool, given: dict[str, Any]) -> "BookAnalyses":
    from lifemath.portfolio.analyses import BookAnalyses
    from lifemath.portfolio.valuation import Assumptions

    for name in ("base_rate", "later_reference_rates", "floor"):
        if given["reference_rate"] is None and given[name] is not None and given[name] is not False:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --reference-rate. Add it.")
    if given["later_reference_rates"] and not in_depth:
        raise click.UsageError("--later-reference-rates is for the report. Add --report FILE.xlsx.")
    names = ("rate_shift", "mortality_change", "reference_rate", "floor")
    assumptions = Assumptions(bases.curve, *(given[name] for name in names))
    return BookAnalyses(
        assumptions, in_depth, given["base_rate"], given["later_reference_rates"] or ()
    )


def _formats(analyses: "BookAnalyses") -> dict[str, str]:
    from lifemath.portfolio.valuation import RATIOS

    return {
        name: "0.000000" if name in RATIOS else "#,##0.00" for name in analyses.assumptions.columns
    }


def _show(analyses: "BookAnalyses") -> None:
    import math

    columns = analyses.totals["product"].columns()
    shown = {"count": ",.0f", "reserve": ",.2f", "fwd_duration": ".6f", "bio_duration": ".6f"}
    shown |= {name: ",.2f" for name in ("reserve_shifted", "zzr") if name in columns}
    table = [
        [name, *("" if math.isnan(value) else format(value, spec) for value in columns[name])]
        for name, spec in shown.items()
    ]
    width = max(14, *map(len, columns["product"]))
    click.echo()
    for row, product in enumerate(["product", *columns["product"]]):
        cells = (column[row].rjust(max(map(len, column)) + 2) for column in table)
        click.echo(product.ljust(width) + "".join(cells))
    click.echo()
    if analyses.generations and analyses.base_rate is not None:
        need = analyses.generations.columns()["sicherungsbedarf"][-1]
        remark = " (none: reserve and ZZR cover it)" if need < 0 else ""
        click.echo(f"{'Sicherungsbedarf:':22}{need:,.2f}{remark}")
