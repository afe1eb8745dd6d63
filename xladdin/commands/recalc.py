from functools import partial
from pathlib import Path

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE, finish


@click.command()
@click.argument("file", type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The workbook to write.")
@click.option(
    "--engine",
    type=click.Choice(["headless", "libreoffice"], case_sensitive=False),
    default="headless",
    show_default=True,
    help="libreoffice calculates in a private, invisible LibreOffice.",
)
@click.option(
    "--timeout",
    type=click.IntRange(1, 86_400),
    default=600,
    show_default=True,
    metavar="SECONDS",
    help="The time that LibreOffice may take.",
)
@click.option("--values-only", is_flag=True, help="Replace all formulas by their values.")
def command(file: Path, output: Path, engine: str, timeout: int, values_only: bool) -> None:
    """Recalculate a workbook without Excel.

    FILE is an .xlsx or .xlsm. It is saved with its values cached, and every cell that holds an
    error is listed with the reason.
    """
    from workbooks.recalc import Problem, recalculate

    check_same_format(file, output)
    changed: list[Problem] = []
    run = partial(recalculate, file, output, values_only, warn=changed.append)
    if engine == "libreoffice":
        from xladdin.libreoffice.engine import evaluate

        problems = run(lambda package: evaluate([package], timeout)[0])
    else:
        problems = run()
    if changed:
        click.echo(
            f"Warning: {len(changed):,} of the values that the file held have changed, though they "
            "depend on no LV formula and nothing volatile. If you have changed no input since "
            "Excel calculated them, trust Excel, and please report it.",
            err=True,
        )
        click.echo("\n".join(f"Warning: {cell}" for cell in changed), err=True)
    click.echo(f"Wrote {output}; cells with problems: {len(problems) or 'none'}.")
    finish(problems)


def check_same_format(file: Path, output: Path) -> None:
    from lifemath import InputError
    from lifemath.files.archives import open_archive

    if file.suffix.lower() in (".xls", ".xlsb", ".ods"):
        with file.open("rb") as stream, open_archive(stream, str(file)):  # it names the format
            raise InputError(str(file), "is not what its name says. Save it as .xlsx or .xlsm.")
    if output.suffix.lower() != file.suffix.lower():
        raise InputError(str(output), f"Excel would not open it. End its name in {file.suffix}.")
