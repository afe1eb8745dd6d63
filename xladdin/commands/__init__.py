"""One module per command, each with a click `command`.

A command imports its work inside its function, so that `--help` answers at once. It refuses by
raising `lifemath.InputError` (exit 2), and reports problems through `finish` (exit 1).
"""

from collections.abc import Sequence
from pathlib import Path

import click

PROBLEMS = 1
REFUSED = 2

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)


def finish(problems: Sequence[object]) -> None:
    """List the problems, if there are any, and exit with the status for them."""
    for problem in problems:
        click.echo(str(problem))
    if problems:
        raise click.exceptions.Exit(PROBLEMS)
