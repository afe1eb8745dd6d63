from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xladdin.commands import INPUT_FILE
from xladdin.file_options import Bases, basis_options, record_options
from xladdin.progress import progress_of

if TYPE_CHECKING:
    from lifemath.closing.year_end import YearEnd

_SHOWN = {
    "tariff_reserve": "Tariff reserve",
    "top_up": "Top-up to the minimum value",
    "strengthening": "Strengthening",
    "zzr": "Zinszusatzreserve",
    "statutory_reserve": "Statutory reserve",
    "unearned_premium": "Unearned premiums",
    "sicherungsbedarf": "Sicherungsbedarf",
    "best_estimate": "Best estimate of the guaranteed benefits",
    "life_scr": "Life SCR",
    "risk_margin": "Risk margin",
}


@click.command()
@click.argument("extract", type=INPUT_FILE)
@click.option(
    "--basis",
    type=INPUT_FILE,
    required=True,
    help="The workbook of assumptions. For an example, run: xladdin template basis",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="The folder for results.csv, cashflows.csv, summary.json and report.xlsx.",
)
@click.option(
    "--previous",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder of last year's close, for the movement of reserve and ZZR.",
)
@click.option(
    "--language",
    type=click.Choice(["de", "en"], case_sensitive=False),
    help="The report's. By default German if the extract's headers are.",
)
@click.option(
    "--keep",
    metavar="COLUMN",
    multiple=True,
    help="A further column of the extract to copy to the results; repeat for more.",
)
@basis_options
@record_options
def command(
    extract: Path,
    basis: Path,
    output: Path,
    previous: Path | None,
    language: str | None,
    bases: Bases,
    csv_dialect: Any,
    **reading: Any,
) -> None:
    """Close the year: the statutory reserve, ZZR, cash flows and life SCR.

    EXTRACT is a CSV, xlsx or Parquet file with a row for each contract or part of one. Faulty rows
    are listed together, and then nothing is written. An option wins over the basis.
    """
    from lifemath.closing.basis import read_basis
    from lifemath.closing.extract import Extract
    from xladdin.closing import FILES, run

    read = read_basis(basis, tables=bases.tables, curve=bases.curve, sources=bases.paths)
    rows = Extract(extract, read, **reading)
    with progress_of(extract) as progress:
        year_end, _ = run(
            rows,
            extract,
            output,
            previous,
            language,
            csv_dialect,
            lambda _: progress(rows.share_read),
        )
    show(year_end, bases.sources)
    click.echo(f"Wrote {', '.join(FILES)} to {output}.")


def show(year_end: "YearEnd", sources: list[tuple[str, str]]) -> None:
    from lifemath.closing.capital import SCOPE

    extract, settings, totals = year_end.extract, year_end.extract.basis.settings, year_end.totals
    rules = f"those of {settings.solvency_rules}; {SCOPE}" if year_end.capital else ""
    for label, text in (
        ("Valuation date", settings.valuation_date.isoformat()),
        ("Extract", f"{extract.contracts:,.0f} contracts in {extract.rows:,} rows"),
        ("Columns not used", ", ".join(extract.unused_columns)),
        ("Totals rows left out", ", ".join(map(str, extract.skipped_rows))),
        ("Premiums derived", extract.derived_in_words),
        *sources,
        ("Reference rate", f"{settings.reference_rate * 100:g}%, {settings.reference_rate_origin}"),
        ("Solvency II rules", rules or "not applied, as there is no curve"),
    ):
        if text:
            click.echo(f"{label + ':':22}{text}")
    click.echo()
    for name in (name for name in _SHOWN if name in totals):
        click.echo(f"{_SHOWN[name]:42}{totals[name]:>22,.2f}")
    if movement := year_end.movement:
        change = totals["statutory_reserve"] - movement.steps["opening"].statutory_reserve
        click.echo(f"{f'Change of the reserve since {movement.valuation_date}':42}{change:>22,.2f}")
    click.echo()
    if (found := year_end.deviations).compared:
        click.echo(
            f"The booked reserve differs in {found.differing:,} of {found.compared:,} rows, by "
            f"{found.absolute:,.2f} in all, signs ignored."
        )
    for warning in year_end.warnings:
        click.echo(f"Warning: {warning}")
