import json
from dataclasses import asdict

import click

from xladdin.commands import PROBLEMS, finish


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON.")
def command(as_json: bool) -> None:
    """Recalculate the sources' published figures."""
    from workbooks.templates import checked_books

    by_source = {book.title: book.outcomes() for book in checked_books()}
    outcomes = [outcome for found in by_source.values() for outcome in found]
    failed = [f"{o.id}: {o.value}, expected {o.expected}" for o in outcomes if not o.ok]
    if as_json:
        click.echo(json.dumps([asdict(outcome) for outcome in outcomes], indent=1))
        raise click.exceptions.Exit(PROBLEMS if failed else 0)
    for title, found in by_source.items():
        click.echo(f"{sum(outcome.ok for outcome in found):5} of {len(found):4} pass  {title}")
    finish(failed)
