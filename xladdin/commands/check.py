import json
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from xladdin.commands import PROBLEMS, finish

if TYPE_CHECKING:
    from workbooks.regression.checked_book import Kind, Outcome


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON.")
def command(as_json: bool) -> None:
    """Recalculate the sources' published figures, and independent recomputations.

    Figures that pass through no formula, or repeat another, are counted apart.
    """
    from udfs import all_formulas
    from workbooks.templates import checked_books

    books = checked_books()
    by_source = {book.title: book.outcomes() for book in books}
    outcomes = [outcome for found in by_source.values() for outcome in found]
    failed = [f"{o.id}: {o.value}, expected {o.expected}" for o in outcomes if not o.ok]
    if as_json:
        click.echo(json.dumps([asdict(outcome) for outcome in outcomes], indent=1))
        raise click.exceptions.Exit(PROBLEMS if failed else 0)
    for title, found in by_source.items():
        _count(found, "formula", title)
    called = {name for book in books for name in book.formulas_called}
    _count(outcomes, "formula", f"In all, through {len(called)} of {len(all_formulas())} formulas")
    click.echo("\nCounted apart:")
    _count(outcomes, "arithmetic", "Arithmetic on a source's inputs, through no formula")
    _count(outcomes, "repeat", "Repeats of another figure's formula")
    finish(failed)


def _count(outcomes: "list[Outcome]", kind: "Kind", label: str) -> None:
    passed = [outcome.ok for outcome in outcomes if outcome.kind == kind]
    click.echo(f"{sum(passed):5} of {len(passed):4} pass  {label}")
