"""Shows how much of a large file has been valued."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

_QUIET_SECONDS = 2
_QUIET_BYTES = 200_000
_STEPS = 100


@contextmanager
def progress_of(path: Path) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal, and a line per tenth in a log. A small or short run shows neither."""
    start, tenths, is_small = time.monotonic(), 0, path.stat().st_size < _QUIET_BYTES
    bar = click.progressbar(length=_STEPS, label="Valuing", file=sys.stderr)

    def show(done: float) -> None:
        nonlocal tenths
        if is_small or time.monotonic() - start < _QUIET_SECONDS:
            return
        if sys.stderr.isatty():
            bar.update(int(done * _STEPS) - bar.pos)
        elif int(done * 10) > tenths:
            tenths = int(done * 10)
            click.echo(f"Valuing: {tenths * 10}%", err=True)

    compiler, notice = logging.getLogger("lifemath.engine.compiler"), logging.StreamHandler()
    compiler.setLevel(logging.INFO)
    if sys.stderr.isatty() or not is_small:
        compiler.addHandler(notice)
    try:
        yield show
    finally:
        compiler.removeHandler(notice)
        if bar.pos:
            bar.render_finish()
