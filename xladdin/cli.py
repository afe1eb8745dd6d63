"""The command line: finds the commands and turns refusals into messages."""

import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from xladdin import commands

INTERRUPTED = 130

_interrupted = threading.Event()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name.rstrip("_") for module in iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                command: click.Command = import_module(f"xladdin.commands.{module.name}").command
                return command
        return None

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _without_traceback():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with _without_traceback():
            return super().invoke(ctx)


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A library may turn Ctrl+C into an error of its own.
        if isinstance(error, KeyboardInterrupt) or _interrupted.is_set():
            click.echo("Interrupted.", err=True)
            raise click.exceptions.Exit(INTERRUPTED) from None
        if isinstance(error, click.exceptions.Exit | click.ClickException | BrokenPipeError):
            raise
        if not (message := _refusal(error)):
            raise
        click.echo(f"Error: {message}", err=True)
        raise click.exceptions.Exit(commands.REFUSED) from None


def _refusal(error: BaseException) -> str:
    """Empty for a fault of ours, whose traceback is needed."""
    from lifemath import InputError
    from lifemath.files.output import is_full_disk

    if is_full_disk(error):
        return "the disk is full. Free some space, also in the folder for temporary files."
    if isinstance(error, MemoryError):
        return "the memory is used up. Close other programs, or split the input."
    return str(error) if isinstance(error, InputError | OSError) else ""


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="xladdin")
def cli() -> None:
    """Life-insurance risk as worksheet formulas. Start with: xladdin demo

    Exit status 0: done. 1: done, but cells hold errors or checks failed. 2: refused.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks Δ and ‰
    gc.set_threshold(50_000)  # a large workbook is millions of small objects, and all are in use
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    # A writer that was stopped half-way fails again when it is collected, with a traceback.
    sys.unraisablehook = lambda _: None
    try:
        cli(prog_name="xladdin")
    finally:
        if _interrupted.is_set():
            os._exit(INTERRUPTED)  # all is tidied up, but a library's thread may still be at work
        gc.freeze()  # or the end would search all the libraries' objects for cycles


def _interrupt(*_: object) -> None:
    _interrupted.set()
    sys.addaudithook(_keep_no_draft)
    raise KeyboardInterrupt


def _keep_no_draft(event: str, _: object) -> None:
    """If a library has swallowed Ctrl+C, it takes effect before a draft becomes the output."""
    if event == "os.rename" and sys.exception() is None:
        raise KeyboardInterrupt
