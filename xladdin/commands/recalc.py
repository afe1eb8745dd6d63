from pathlib import Path

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE, finish


@click.command()
@click.argument("file", type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The workbook to write.")
@click.option("--values-only", is_flag=True, help="Replace all formulas by their values.")
def command(file: Path, output: Path, values_only: bool) -> None:
    """Recalculate a workbook without Excel.

    FILE is an .xlsx or .xlsm. It is saved with its values cached, and every cell that holds an
    error is listed with the reason.
    """
    from lifemath import InputError
    from workbooks.recalc import recalculate

    if output.suffix.lower() != file.suffix.lower():
        raise InputError(str(output), f"Excel would not open it. End its name in {file.suffix}.")
    problems = recalculate(file, output, values_only)
    click.echo(f"Wrote {output}; cells with problems: {len(problems) or 'none'}.")
    finish(problems)
