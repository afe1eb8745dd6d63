"""Writing files whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lifemath.errors import InputError


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A draft to write to, which replaces `path` only if the block ends without an error."""
    check_writable(path)
    draft = path.with_name(f".{path.stem}-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield draft
        try:
            draft.replace(path)
        except PermissionError:
            raise _in_use(path) from None
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Refuse an output that cannot be written, before any long work is spent on it."""
    if path.is_dir():
        raise InputError(str(path), "is a folder. Name a file in it.")
    if not path.parent.is_dir():
        raise InputError(str(path), f"the folder {path.parent} does not exist. Create it first.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(str(path), "you may not write to this folder. Choose another.")
    if path.exists():
        try:
            path.open("r+b").close()
        except PermissionError:
            raise _in_use(path) from None


def _in_use(path: Path) -> InputError:
    return InputError(
        str(path), "is open in Excel or another program, or read-only. Close it, or choose another."
    )
