import itertools
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import click

from xladdin.commands import finish

if TYPE_CHECKING:
    from lifemath.closing.year_end import YearEnd

_BASIS, _EXTRACT = "basis.xlsx", "extract.csv"


@click.command()
@click.argument(
    "folder",
    metavar="[DIR]",
    type=click.Path(file_okay=False, path_type=Path),
    default="xladdin-demo",
)
def command(folder: Path) -> None:
    """Write every template, and close the year on a synthetic book.

    DIR is xladdin-demo by default. A file there that you have changed is kept, and the new one
    gets a number.
    """
    from lifemath.closing.sample_basis import YEAR
    from lifemath.policies.sample import write_sample
    from xladdin.commands.close import show

    output, plain = _Output(), folder / "values-only"
    problems = _templates(output, folder, plain)
    with TemporaryDirectory() as scratch:
        before, now, closed = (Path(scratch, name) for name in ("before", "now", "closed"))
        write_sample(sample := Path(scratch, "policies.csv"))
        policies = output.file(folder / sample.name, sample.read_bytes())
        _close(YEAR - 1, before, before)
        year_end, example = _close(YEAR, now, closed, before)
        extract, basis = (output.file(folder / n, _read(now)[n]) for n in (_EXTRACT, _BASIS))
        previous = output.folder(folder / f"close-{YEAR - 1}", _read(before))
        results = output.folder(folder / f"close-{YEAR}", _read(closed))
    output.write()
    inputs, mine = f"{_quoted(extract)} --basis {_quoted(basis)}", f"--previous {_quoted(previous)}"
    click.echo(f"\nTo value a synthetic book, run: xladdin value {_quoted(policies)}")
    click.echo("To change inputs in a spreadsheet program, run: xladdin addin install")
    click.echo(f"To read without the add-in, open the copies in {plain}")
    click.echo(f"\nThe year-end close of a synthetic life insurer, from {extract}:\n")
    show(year_end, [])
    click.echo(f"The report is {results / 'report.xlsx'}. To close it yourself, and to follow one")
    click.echo("contract through every figure, run:")
    click.echo(f"    xladdin close {inputs} {mine} -o my-close")
    click.echo(f"    xladdin trace {inputs} --id {example} -o my-trace.xlsx")
    finish(problems)


class _Output:
    """The files to write. Each takes the first name that holds nothing else."""

    def __init__(self) -> None:
        self._files: dict[Path, bytes] = {}

    def file(self, path: Path, data: bytes) -> Path:
        return self.folder(path, {"": data})

    def folder(self, path: Path, files: Mapping[str, bytes]) -> Path:
        numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
        free = next(
            place
            for place in itertools.chain([path], numbered)
            if all(_is_free(place / name, data) for name, data in files.items())
        )
        self._files |= {free / name: data for name, data in files.items()}
        return free

    def write(self) -> None:
        """All files appear, or none."""
        from lifemath.files.output import whole_file

        with ExitStack() as outputs:
            for path in (path for path in self._files if not path.exists()):
                path.parent.mkdir(parents=True, exist_ok=True)
                outputs.enter_context(whole_file(path)).write_bytes(self._files[path])


def _is_free(path: Path, data: bytes) -> bool:
    if path.exists():
        return path.is_file() and path.read_bytes() == data
    return not path.parent.is_file()


def _templates(output: _Output, folder: Path, plain: Path) -> list[str]:
    """Shows their headline results, and gives the cells that hold errors."""
    from workbooks import templates
    from workbooks.recalc.results import values_only

    problems = []
    for name in templates.template_names():
        book = templates.build(name)
        data, found = book.calculated
        path = output.file(folder / f"{name}.xlsx", data)
        output.file(plain / f"{name}.xlsx", values_only(data))
        problems += [f"{path.name}, {problem}" for problem in found]
        click.echo(f"{path}: {templates.summary(name)}")
        for label, value in book.headlines():
            click.echo(f"    {label:48}{value:>20}")
    return problems


def _close(
    year: int, inputs: Path, results: Path, previous: Path | None = None
) -> tuple["YearEnd", str]:
    """From files, as a user would. It also gives the id of the contract with the most figures."""
    from lifemath.closing.basis import read_basis
    from lifemath.closing.extract import Extract
    from lifemath.closing.sample_extract import sample_extract
    from workbooks.templates import basis
    from xladdin.closing import run

    inputs.mkdir()
    rows = sample_extract(year=year)
    rows.write_csv(inputs / _EXTRACT)
    basis.build(year).save(inputs / _BASIS)
    extract = Extract(inputs / _EXTRACT, read_basis(inputs / _BASIS))
    year_end, _ = run(extract, inputs / _EXTRACT, results, previous)
    return year_end, rows.filter(tariff="RV01", status="paying")["id"][0]


def _read(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
