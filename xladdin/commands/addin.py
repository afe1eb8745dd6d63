from pathlib import Path, PurePosixPath, PureWindowsPath

import click

from xladdin.commands import INPUT_FILE, OUTPUT_FILE, REFUSED


@click.group()
def command() -> None:
    """Install the formulas in Excel and LibreOffice."""


@command.command()
@click.option(
    "-o",
    "--output",
    type=OUTPUT_FILE,
    required=True,
    help="An .xlam for Excel, or an .oxt for LibreOffice.",
)
@click.option(
    "--python",
    metavar="PATH",
    help="The Python with xladdin that the add-in is to run.  [default: this one]",
)
def build(output: Path, python: str | None) -> None:
    """Write the add-in to a file, without installing it."""
    from lifemath import InputError
    from lifemath.files.output import whole_file
    from xladdin.excel import xlam
    from xladdin.libreoffice import extension

    builders = {".xlam": xlam.build, ".oxt": extension.build}
    if output.suffix.lower() not in builders:
        raise InputError(str(output), "end its name in .xlam (Excel) or .oxt (LibreOffice).")
    if python and not (PureWindowsPath(python).is_absolute() or PurePosixPath(python).root):
        raise InputError("--python", f"{python} could be found in any folder. Give the full path.")
    with whole_file(output) as draft:
        draft.write_bytes(builders[output.suffix.lower()](python))
    click.echo(f"Wrote {output}.")


@command.command()
@click.option(
    "--python",
    "embeddable",
    type=INPUT_FILE,
    required=True,
    metavar="EMBEDDABLE.zip",
    help='The "Windows embeddable package (64-bit)" from python.org.',
)
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The ZIP file to write.")
def bundle(embeddable: Path, output: Path) -> None:
    """Pack it with Python for Windows desktops without pip.

    The libraries are downloaded with pip, on any system. A user extracts the ZIP file and
    double-clicks install.cmd, with no network and no administrator rights.
    """
    from lifemath import InputError
    from lifemath.files.output import whole_file
    from xladdin.bundle import contents

    if output.suffix.lower() != ".zip":
        raise InputError(str(output), "end its name in .zip.")
    with whole_file(output) as draft:
        click.echo("Downloading and packing the libraries. This takes a few minutes.")
        libraries = contents.write(embeddable, draft)
    click.echo(f"Wrote {output}: {output.stat().st_size / 1e6:.0f} MB, {len(libraries)} libraries.")


@command.command()
def install() -> None:
    """Install or update it in each program on this machine."""
    _in_each_host("install")


@command.command()
def remove() -> None:
    """Remove it from each program on this machine."""
    _in_each_host("remove")


def _in_each_host(action: str) -> None:
    """One program's refusal does not hold up the other."""
    from lifemath import InputError
    from xladdin import hosts

    status = 0
    for host in hosts.present():
        try:
            click.echo(f"{host.NAME}: {getattr(host, action)()}")
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            status = REFUSED
    raise click.exceptions.Exit(status)
