import itertools
from contextlib import ExitStack
from pathlib import Path

import click

from xladdin.commands import finish


@click.command()
@click.argument(
    "folder",
    metavar="[DIR]",
    type=click.Path(file_okay=False, path_type=Path),
    default="xladdin-demo",
)
def command(folder: Path) -> None:
    """Write every template and show the headline results.

    DIR is xladdin-demo by default. A workbook there that you have changed is kept, and the new
    one gets a number.
    """
    from lifemath.files.output import whole_file
    from lifemath.policies.sample import write_sample
    from workbooks import templates
    from workbooks.recalc.results import values_only

    plain = folder / "values-only"
    files, problems = {}, []
    for name in templates.template_names():
        book = templates.build(name)
        numbered = (folder / f"{name}-{number}.xlsx" for number in itertools.count(2))
        paths = itertools.chain([folder / f"{name}.xlsx"], numbered)
        path = next(p for p in paths if not p.exists() or p.read_bytes() == book.calculated[0])
        files[path], found = book.calculated
        files[plain / f"{name}.xlsx"] = values_only(files[path])
        problems += [f"{path.name}, {problem}" for problem in found]
        click.echo(f"{path}: {templates.summary(name)}")
        for label, value in book.headlines():
            click.echo(f"    {label:48}{value:>20}")
    plain.mkdir(parents=True, exist_ok=True)
    with ExitStack() as outputs:  # all files appear, or none
        for path, data in files.items():
            outputs.enter_context(whole_file(path)).write_bytes(data)
        if not (policies := folder / "policies.csv").exists():
            write_sample(policies)
    click.echo(f"\nTo value a synthetic book, run: xladdin value {policies}")
    click.echo("To change inputs in a spreadsheet program, run: xladdin addin install")
    click.echo(f"To read without the add-in, open the copies in {plain}")
    finish(problems)
