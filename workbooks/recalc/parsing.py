"""Reads a formula's tokens into a tree."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from udfs.cells import NAME
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.xlsx.syntax import Token

COMPARISON, JOINING, ADDITION, PRODUCT, POWER, PERCENT, SIGN, SPAN = range(8)
_RANKS = {
    **dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), COMPARISON),
    **{"&": JOINING, "+": ADDITION, "-": ADDITION, "*": PRODUCT, "/": PRODUCT},
    **{"^": POWER, "%": PERCENT, ":": SPAN},
}
_FILE_PREFIX = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")
_END = Token("end", "", "", "")


class Node(NamedTuple):
    kind: str
    """A token's kind, or else call, group, operation, sign, percent, span or skipped."""
    token: Token
    name: str = ""
    """Of a function, in capitals and without prefixes."""
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()
    """Between the parts of an operation. They are all of one rank."""

    @property
    def rank(self) -> int | None:
        return _RANKS[self.signs[0]] if self.signs else None


SKIPPED_NODE = Node("skipped", _END)


def unreadable() -> UncomputableError:
    return UncomputableError(
        NAME, "the formula cannot be read. Files hold English names, and commas between arguments."
    )


@lru_cache(maxsize=1024)
def function_name(call: Token) -> str:
    return call.our_name or _FILE_PREFIX.sub("", call.body.upper())


def parse(tokens: Iterable[Token]) -> Node:
    parser = _Parser(tokens)
    tree = parser.expression(COMPARISON)
    if parser.ahead[-1] is not _END:
        raise unreadable()
    return tree


class _Parser:
    def __init__(self, tokens: Iterable[Token]) -> None:
        self.ahead = [_END, *reversed([token for token in tokens if token.kind != "space"])]

    def expression(self, lowest: int) -> Node:
        node = self._operand()
        while (rank := _RANKS.get(self.ahead[-1].text, -1)) >= lowest:
            if rank == PERCENT:
                node = Node("percent", self.ahead.pop(), "", (node,))
                continue
            parts, signs = [node], []
            while _RANKS.get(self.ahead[-1].text) == rank:
                signs.append(self.ahead.pop().text)
                parts.append(self.expression(rank + 1))
            node = Node("span" if rank == SPAN else "operation", _END, "", (*parts,), (*signs,))
        return node

    def _operand(self) -> Node:
        token = self.ahead.pop()
        if token.kind == "call":
            node = Node("call", token, function_name(token), self._arguments())
        elif token.text == "(":
            node = Node("group", token, "", self._arguments())
            if len(node.parts) != 1:
                raise _union() if node.parts else unreadable()
        elif token.text in ("+", "-"):
            return Node("sign", token, "", (self.expression(SIGN),))
        elif token.text == "@":
            return Node("call", token, "SINGLE", (self.expression(SIGN),))
        elif token.kind in ("sign", "end"):
            raise unreadable()
        else:
            node = Node(token.kind, token)
        if self.ahead[-1].text == "#":
            return Node("call", self.ahead.pop(), "ANCHORARRAY", (node,))
        if self.ahead[-1].kind in ("range", "cell", "name"):
            raise _union()
        if self.ahead[-1].text == "(":
            raise unsupported("calling a LAMBDA on the spot")
        return node

    def _arguments(self) -> tuple[Node, ...]:
        found = []
        while True:
            is_skipped = self.ahead[-1].text in (",", ")")
            found.append(SKIPPED_NODE if is_skipped else self.expression(COMPARISON))
            closing = self.ahead.pop().text
            if closing == ")":
                return () if found == [SKIPPED_NODE] else tuple(found)
            if closing != ",":
                raise unreadable()


def _union() -> UncomputableError:
    return unsupported("a union or intersection of ranges")
