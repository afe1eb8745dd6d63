from pathlib import Path, PurePosixPath, PureWindowsPath

import click

from xladdin.commands import OUTPUT_FILE, REFUSED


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
