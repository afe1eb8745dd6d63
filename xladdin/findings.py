"""What `xladdin doctor` reports."""

from typing import NamedTuple

INSTALL = "Close the program and run: xladdin addin install"


class Finding(NamedTuple):
    fact: str
    remedy: str = ""
    """Empty if all is well."""


class Step(NamedTuple):
    """What a program is asked to do next, and the remedy if it fails or never answers."""

    doing: str
    remedy: str = "Start the program once, answer its dialogs, and close it."
