from pathlib import Path
from typing import Any

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE
from xladdin.file_options import as_options, import_options, refuse_unused


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The .xlsx or .csv to write.")
@import_options
def command(files: tuple[Path, ...], output: Path, csv_dialect: Any, **given: Any) -> None:
    """Turn downloads into named ranges or CSV.

    FILE is a download from EIOPA, the ECB, the Bundesbank, Destatis or the Human Mortality
    Database, an XTbML table, a workbook of the DAV, or your own table or curve as CSV or xlsx.
    Where it holds more than one, the message lists them. An option takes several with commas
    between, or all: --sex all
    """
    from lifemath import InputError
    from lifemath.files.output import check_writable
    from lifemath.readers.formats import read_all
    from workbooks.imported import save_csv, save_workbook

    check_writable(output)
    if output.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(str(output), "has no known format. End its name in .xlsx or .csv.")
    read = read_all(files, as_options(given))
    refuse_unused(given, read)
    if output.suffix.lower() == ".csv":
        names = save_csv(read, output, csv_dialect)
    else:
        names = save_workbook(read, output)
    for name, data in zip(names, read, strict=True):
        click.echo(f"{name}: {data.summary}")
    for unused in dict.fromkeys(data.unused_in_words for data in read if data.unused):
        click.echo(f"Columns not used: {unused}")
    click.echo(f"Wrote {output}.")
