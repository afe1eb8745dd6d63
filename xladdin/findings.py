"""What `xladdin doctor` reports."""

from typing import NamedTuple

INSTALL = "Close the program and run: xladdin addin install"


class Finding(NamedTuple):
    fact: str
    remedy: str = ""
    """Empty if all is well."""
