"""Counts a book's contracts and finds its repeated rows, in memory that does not grow with it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifemath.inputs.checks import Floats
from lifemath.policies.entries import Entries
from lifemath.policies.policies import Texts
from lifemath.policies.row_warnings import FIRST_ROWS

_PILES = 16
_BYTES_IN_MEMORY = 2**22
"""Of each pile. Beyond 2 million rows, the piles wait in temporary files."""
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ID, _ROW, _POSITION, _COUNT = range(4)


class Census(NamedTuple):
    contracts: float
    """Each id counts once, with the `count` of its first row."""
    repeats: int
    first_repeats: list[Any]


class Fingerprints:
    """64 bits for each row's id, and for its id and part, or without parts for all its entries.

    They are piled by id, so that each pile can be sorted by itself.
    """

    def __init__(self, piles: list[IO[bytes]]) -> None:
        self._piles, self._rows = piles, 0
        self._row_names: list[tuple[int, Any]] = []

    def add(self, entries: Entries, count: Floats) -> None:
        ids, rows = _hashes(entries.texts["id"]), len(count)
        if isinstance(entries.row, np.ndarray):  # a file's row numbers
            positions = entries.row.astype(np.uint64)
        else:
            positions = np.arange(self._rows, self._rows + rows, dtype=np.uint64)
            self._row_names.append((self._rows, entries.row))
        self._rows += rows
        prints = np.column_stack((ids, _row_hashes(entries, ids), positions, _bits(count)))
        pile = (ids >> np.uint64(32)).astype(np.uint8) % _PILES
        ends = np.cumsum(np.bincount(pile, minlength=_PILES))
        parts = np.split(prints.take(pile.argsort(kind="stable"), axis=0), ends[:-1])
        for stream, part in zip(self._piles, parts, strict=True):
            stream.write(part.tobytes())

    def census(self) -> Census:
        contracts, repeats, first = 0.0, 0, list[int]()
        for stream in self._piles:
            stream.seek(0)
            prints = np.frombuffer(stream.read(), np.uint64).reshape(-1, 4)
            contracts += float(prints[_is_first(prints[:, _ID]), _COUNT].view(np.float64).sum())
            positions = prints[~_is_first(prints[:, _ROW]), _POSITION]
            repeats, first = repeats + len(positions), [*first, *positions[:FIRST_ROWS].tolist()]
        return Census(contracts, repeats, [self._row_name(at) for at in sorted(first)[:FIRST_ROWS]])

    def _row_name(self, position: int) -> Any:
        for start, names in reversed(self._row_names):
            if start <= position:
                return names.tolist()[position - start]
        return position


@contextmanager
def fingerprints() -> Iterator[Fingerprints]:
    with ExitStack() as stack:
        yield Fingerprints(
            [stack.enter_context(SpooledTemporaryFile(_BYTES_IN_MEMORY)) for _ in range(_PILES)]
        )


def _is_first(hashes: NDArray[np.uint64]) -> NDArray[np.bool_]:
    ordered = np.sort(hashes)
    is_first = np.full(len(hashes), not (ordered[1:] == ordered[:-1]).any())
    if not is_first.all():
        is_first[np.unique(hashes, return_index=True)[1]] = True
    return is_first


def _row_hashes(entries: Entries, ids: NDArray[np.uint64]) -> NDArray[np.uint64]:
    if "part" in entries.texts:
        return ids * _MIXER + _hashes(entries.texts["part"])
    mixed = ids.copy()
    columns = [_bits(np.nan_to_num(numbers, nan=-1.0)) for numbers in entries.numbers.values()]
    for name, (codes, names) in entries.labels.items():
        # A column of words is there only in a batch that has some, so a blank must add nothing.
        mixed += _hashes([text and name + text for text in names]).take(codes)
    for column in columns:
        mixed ^= column
        mixed *= _MIXER
        mixed ^= mixed >> np.uint64(29)
    return mixed


def _bits(numbers: NDArray[Any]) -> NDArray[np.uint64]:
    return numbers.astype(np.float64).view(np.uint64)


def _hashes(texts: Texts) -> NDArray[np.uint64]:
    if isinstance(texts, list):
        return np.fromiter(map(hash, texts), np.int64, len(texts)).view(np.uint64)
    return texts.hash().to_numpy()
