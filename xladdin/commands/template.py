from pathlib import Path

import click

from xladdin.commands import OUTPUT_FILE, finish


@click.command()
@click.argument("name", required=False)
@click.option(
    "-o", "--output", type=OUTPUT_FILE, help="The workbook to write.  [default: NAME.xlsx]"
)
def command(name: str | None, output: Path | None) -> None:
    """Write one template; without NAME, list them."""
    from lifemath import InputError
    from workbooks import templates

    if name is None:
        for known in templates.template_names():
            click.echo(f"{known:18}{templates.summary(known)}")
        return
    book = templates.build(name)
    if output is None:
        output = Path(f"{name}.xlsx")
        if output.exists():
            raise InputError(str(output), f"exists already. To replace it, add: -o {output}")
    if output.suffix.lower() != ".xlsx":
        raise InputError(str(output), "a template is an .xlsx file. End its name in .xlsx.")
    problems = book.save(output)
    click.echo(f"Wrote {output}.")
    finish(problems)
