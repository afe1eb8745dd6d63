"""Writing files whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lifemath.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_ROOM_IN_WORDS = (
    *map(os.strerror, _NO_ROOM),
    *(f"IO_{errno.errorcode[code]}" for code in _NO_ROOM),
    "(os error 112)",  # on Windows
)
_ACCESS_LIST = "system.posix_acl_access"


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A draft to write to, which replaces `path` only if the block ends without an error.

    A file that is replaced keeps its permissions, and a link to it stays a link.
    """
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{path.stem[:50]}-{secrets.token_hex(4)}{path.suffix}")
    try:
        if target.exists():
            draft.touch(mode=0o600)
        yield draft
        if target.exists():
            _copy_permissions(target, draft)
        try:
            draft.replace(target)
        except PermissionError:
            raise _in_use(path) from None
    except Exception as error:
        if is_full_disk(error):
            raise InputError(
                str(path), "the disk is full, so nothing was written. Free some space."
            ) from None
        raise
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """The folder to write whole files into. A new one appears only if the block ends well.

    One that exists is used as it is, so that whatever else it holds stays.
    """
    if path.is_dir():
        yield path
        return
    if path.exists():
        raise InputError(str(path), "is a file. Name a folder.")
    check_writable(path)
    draft = path.with_name(f".{path.name[:50]}-{secrets.token_hex(4)}")
    try:
        draft.mkdir()
        yield draft
        draft.rename(path)
    except InputError as error:
        error.argument = error.argument.replace(str(draft), str(path))
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def check_writable(path: Path) -> None:
    """Refuse an output that cannot be written, before any long work is spent on it."""
    if path.is_dir():
        raise InputError(str(path), "is a folder. Name a file in it.")
    if path.exists() and not path.is_file():
        raise InputError(str(path), "is a device or a pipe. Name a file.")
    if not path.parent.is_dir():
        raise InputError(str(path), f"the folder {path.parent} does not exist. Create it first.")
    if not os.access(path.resolve().parent, os.W_OK):
        raise InputError(str(path), "you may not write to this folder. Choose another.")
    if path.exists():
        try:
            path.open("r+b").close()
        except PermissionError:
            raise _in_use(path) from None


def is_full_disk(error: BaseException | None) -> bool:
    """polars and lxml say so only in the words of errors of their own."""
    if error is None or isinstance(error, InputError):
        return False
    return (
        getattr(error, "errno", None) in _NO_ROOM
        or any(words in str(error) for words in _NO_ROOM_IN_WORDS)
        or is_full_disk(error.__context__)
    )


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the system has them, and lets this user set them."""
    status = old.stat()
    for owner in (-1, status.st_uid):
        with suppress(OSError, AttributeError):
            os.chown(new, owner, status.st_gid)
    with suppress(OSError):
        shutil.copymode(old, new)
    with suppress(OSError, AttributeError):
        os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))


def _in_use(path: Path) -> InputError:
    return InputError(
        str(path), "is open in Excel or another program, or read-only. Close it, or choose another."
    )
