from pathlib import Path

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE
from xladdin.commands.recalc import check_same_format


@click.command()
@click.argument("file", type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The workbook to write.")
@click.option(
    "--for",
    "program",
    type=click.Choice(["excel", "libreoffice"], case_sensitive=False),
    default="excel",
    show_default=True,
    help="The program that is to open it.",
)
def command(file: Path, output: Path, program: str) -> None:
    """Bind a workbook's formulas to the add-in.

    For a workbook from another machine or from the other program, whose formulas show #NAME? or
    the path of an add-in. FILE is an .xlsx or .xlsm.
    """
    from lifemath.files.output import whole_file
    from workbooks.xlsx.package import Package
    from workbooks.xlsx.relink import relink_for_calc, relink_for_excel
    from workbooks.xlsx.syntax import calls_ours

    check_same_format(file, output)
    package = Package.read(file)
    (relink_for_excel if program == "excel" else relink_for_calc)(package)
    with whole_file(output) as draft:
        draft.write_bytes(package.to_bytes())
    count = sum(calls_ours(formula.text) for formula in package.formulas())
    click.echo(f"Wrote {output}; formulas that call the add-in: {count:,}.")
