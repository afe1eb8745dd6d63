"""Follows errors through a workbook, whichever engine has calculated it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from workbooks.recalc.results import Results
from workbooks.xlsx.addresses import Area, Box


class Readers:
    """Finds the formulas that read a cell. Formulas are known by their number.

    A range is filed under the smallest tile that holds it, of a grid whose steps are powers of two.
    """

    def __init__(self, reads: Iterable[tuple[int, Iterable[Area]]]) -> None:
        self._steps: dict[str, set[tuple[int, int]]] = defaultdict(set)
        self._tiles: dict[tuple[str, int, int, int, int], dict[Box, list[int]]] = defaultdict(dict)
        for number, areas in reads:
            for sheet, box in areas:
                down, across = (
                    (box.top ^ box.bottom).bit_length(),
                    (box.left ^ box.right).bit_length(),
                )
                self._steps[sheet].add((down, across))
                tile = self._tiles[sheet, down, across, box.top >> down, box.left >> across]
                tile.setdefault(box, []).append(number)

    def take(self, area: Area) -> Iterator[int]:
        """The readers of the ranges that overlap the area. Each range is reported only once."""
        sheet, box = area
        for down, across in self._steps[sheet]:
            rows = range(box.top >> down, (box.bottom >> down) + 1)
            for spot in product(rows, range(box.left >> across, (box.right >> across) + 1)):
                if tile := self._tiles.get((sheet, down, across, *spot)):
                    for read in [read for read in tile if read.overlaps(box)]:
                        yield from tile.pop(read)


def downstream(sources: Iterable[int], results: Results) -> dict[int, int]:
    """For the sources and each formula that depends on one, that source."""
    origins = {source: source for source in sources}
    queue = list(origins)
    readers = Readers((number, result.reads) for number, result in enumerate(results) if origins)
    for number in queue:
        for follower in readers.take(results[number].area):
            if follower not in origins:
                origins[follower] = origins[number]
                queue.append(follower)
    return origins
