"""Keeps the plain values of a large sheet as the bytes they are: a tree takes thirty times as much.

A fold is a run of rows, or of cells in one row, that holds no formula. In the tree, the
instruction <?fold n?> stands in its place until one of its cells is asked for.
"""

import re
from collections.abc import Iterator
from functools import cached_property

from openpyxl.utils import column_index_from_string

LARGE = 2**21
"""Bytes of XML from which a sheet is folded."""

_BLOCK = 2**16
_MARK = re.compile(rb"<\?fold (\d+)\?>")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_COLUMN = re.compile(rb"""\sr=["']([A-Z]+)""")


class Folds:
    def __init__(self, data: bytes) -> None:
        found = re.search(rb"<(\w+:|)sheetData\s*>", data)
        self.prefix = found[1] if found else b""
        self.pieces: dict[int, bytes | memoryview] = {}
        self.rows: dict[int, range] = {}
        """Of each run of rows: from its first row up to the row that follows it."""
        self._data = data
        self._start = found.end() if found else 0
        self._end = data.rfind(b"</%bsheetData" % self.prefix)

    def count_values(self) -> int:
        return sum(self._data.count(b"</%b%b>" % (self.prefix, tag)) for tag in (b"v", b"is"))

    def count_formulas(self) -> int:
        return sum(self._data.count(b"<%bf%b" % (self.prefix, end)) for end in (b">", b" "))

    def folded(self) -> bytes:
        """The sheet's XML with its folds taken out."""
        data, start, end = self._data, self._start, self._end
        if end - start < LARGE or any(data.find(sign, start, end) > 0 for sign in (b"<!", b"<?")):
            return data
        formula = self._pattern(rb"<~f[\s/>]")
        cell = rb"<~c r=[^>]*(?:/>|><~v>[^<]*</~v></~c>|><~is><~t>[^<]*</~t></~is></~c>)"
        cells = self._pattern(rb"(?:%b){2,}(?=<~c r=|</~row>)" % cell)
        kept = [data[:start]]
        for block, rows in self._blocks():
            if formula.search(block):
                kept.append(cells.sub(self._fold_run, block))
            else:
                self.rows[len(self.pieces)] = rows
                kept.append(self._fold(block))
        return b"".join([*kept, data[end:]])

    def unfolded(self, xml: bytes) -> Iterator[bytes | memoryview]:
        """The XML in pieces, with its folds put back."""
        start = 0
        for mark in _MARK.finditer(xml) if self.pieces else ():
            yield from (xml[start : mark.start()], self.pieces[int(mark[1])])
            start = mark.end()
        yield xml[start:]

    def has_values(self, number: int) -> bool:
        return bool(self._value.search(self.pieces[number]))

    def row_tags(self, number: int) -> Iterator[tuple[int, bytes]]:
        """The number and the start tag of each row in a fold."""
        for tag in self._row.findall(self.pieces[number]):
            yield int(_ROW_NUMBER.findall(tag)[0]), tag

    def last_column(self, number: int) -> int:
        """No cell of the fold lies further right."""
        piece, cell = bytes(self.pieces[number]), b"<%bc" % self.prefix
        named = _COLUMN.findall(piece)
        last = max((column_index_from_string(name.decode()) for name in set(named)), default=0)
        if len(named) < piece.count(cell):  # the format lets writers leave addresses out
            last += max(row.count(cell) for row in self._row.split(piece))
        return last

    def _blocks(self) -> Iterator[tuple[bytes | memoryview, range]]:
        """Whole rows, each with its number."""
        start, last, first = self._start, 0, 1

        def numbered(tag: re.Match[bytes]) -> bytes:
            nonlocal last
            given = _ROW_NUMBER.search(tag[0])
            last = int(given[1]) if given else last + 1
            return tag[0] if given else tag[0].replace(b"row", b'row r="%d"' % last, 1)

        while start < self._end:
            following = self._row.search(self._data, min(start + _BLOCK, self._end), self._end)
            end = following.start() if following else self._end
            view = memoryview(self._data)[start:end]
            block = self._row.sub(numbered, view)
            given = following and _ROW_NUMBER.search(following[0])
            stop = int(given[1]) if given else last + 1 if following else 2**31
            yield view if len(block) == len(view) else block, range(first, stop)
            start, first = end, stop

    def _fold_run(self, run: re.Match[bytes]) -> bytes:
        return self._fold(memoryview(run.string)[run.start() : run.end()])

    def _fold(self, piece: bytes | memoryview) -> bytes:
        self.pieces[len(self.pieces)] = piece
        return b"<?fold %d?>" % (len(self.pieces) - 1)

    def _pattern(self, pattern: bytes) -> re.Pattern[bytes]:
        """The tilde stands for the prefix that some writers give every tag."""
        return re.compile(pattern.replace(b"~", self.prefix))

    @cached_property
    def _row(self) -> re.Pattern[bytes]:
        return self._pattern(rb"<~row\b[^>]*>")

    @cached_property
    def _value(self) -> re.Pattern[bytes]:
        return self._pattern(rb"</~(?:v|is)>")
