"""The command line: finds the commands and turns refusals into messages."""

import io
import signal
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from xladdin import commands

INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name.rstrip("_") for module in iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in iter_modules(commands.__path__):
            if module.name.rstrip("_") == cmd_name:
                command: click.Command = import_module(f"xladdin.commands.{module.name}").command
                return command
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            raise
        except (ValueError, OSError) as error:
            from lifemath import InputError

            if not isinstance(error, InputError | OSError):
                raise
            click.echo(f"Error: {error}", err=True)
            ctx.exit(commands.REFUSED)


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
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are removed
    cli(prog_name="xladdin")
