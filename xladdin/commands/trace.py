from pathlib import Path
from typing import Any

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE, finish
from xladdin.file_options import Bases, basis_options, record_options


@click.command()
@click.argument("extract", type=INPUT_FILE)
@click.option("--basis", type=INPUT_FILE, required=True, help="The workbook of assumptions.")
@click.option("--id", required=True, help="The contract, as the extract writes it.")
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The workbook to write.")
@click.option(
    "--language",
    type=click.Choice(["de", "en"], case_sensitive=False),
    help="The workbook's. By default German if the extract's headers are.",
)
@basis_options
@record_options
def command(
    extract: Path,
    basis: Path,
    id: str,
    output: Path,
    language: str | None,
    bases: Bases,
    csv_dialect: Any,
    **reading: Any,
) -> None:
    """Show one contract's close as a workbook of ordinary formulas.

    Give EXTRACT, the basis and the file options as for xladdin close; --csv changes nothing here.
    Each figure stands beside the engine's, with a pass mark.
    """
    from lifemath import InputError
    from lifemath.closing.basis import read_basis
    from lifemath.closing.extract import Extract
    from lifemath.files.output import check_writable
    from workbooks.trace import contract_trace

    if output.suffix.lower() != ".xlsx":
        raise InputError(str(output), "a trace is an .xlsx file. End its name in .xlsx.")
    if output.exists() and any(map(output.samefile, (extract, basis, *bases.paths))):
        raise InputError(str(output), "is an input, and would be replaced. Choose another name.")
    check_writable(output)
    read = read_basis(basis, tables=bases.tables, curve=bases.curve, sources=bases.paths)
    rows = Extract(extract, read, **reading)
    language = language or ("de" if rows.is_german else "en")
    trace = contract_trace(rows, id, language, [extract, *read.sources])
    problems: list[object] = [*trace.book.save(output)]
    for name, amount in trace.figures.items():
        click.echo(f"{name:30}{amount:>20,.2f}")
    click.echo()
    if trace.unused_columns:
        click.echo(f"Columns not used: {', '.join(trace.unused_columns)}")
    for warning in trace.warnings:
        click.echo(f"Warning: {warning}")
    click.echo(f"Wrote {output}." + " Its formulas give the same figures." * trace.agrees)
    if not trace.agrees:
        problems.append("Its formulas disagree with the engine. Its first sheet shows where.")
    finish(problems)
