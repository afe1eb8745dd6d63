"""Recognises each file's format by its content, and reads what the options choose."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from lifemath.errors import InputError, naming
from lifemath.inputs.text import fold
from lifemath.readers import bundesbank, destatis, eiopa, hmd, own, xtbml
from lifemath.readers.datasets import DataSet
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.files import File
from lifemath.readers.options import Kind, Offer, Options, choose
from lifemath.readers.xlsx import open_workbook

_UNKNOWN = (
    "holds no {} that is known. Give a download from EIOPA, the Bundesbank, Destatis or the HMD, "
    "an XTbML file, or columns headed age and q, or year and spot (or forward)."
)


def read_all(paths: Sequence[Path], options: Options, kind: Kind | None = None) -> list[DataSet]:
    """What the options choose from each file. With a `kind`, that is one for each file."""
    read = []
    for source, offers in _offers(paths, options, kind):
        fitting = [offer for offer in offers if kind in (None, offer.kind)]
        if not offers:
            raise InputError(source, _UNKNOWN.format(kind or "curve, life table or data set"))
        if not fitting:
            raise InputError(source, f"holds a {offers[0].kind}, not a {kind}. Give another file.")
        for offer in choose(fitting, options, source, several=kind is None):
            with naming(source):
                data = offer.read()
            read.append(replace(data, chosen_by=data.chosen_by | set(offer.labels)))
    return read


def read_one(paths: list[Path], options: Options, kind: Kind | None = None) -> DataSet:
    found = read_all(paths, options, kind)
    if len(found) != 1:
        names = ", ".join(data.name for data in found) or "nothing"
        raise InputError(", ".join(map(str, paths)), f"holds {names}. Choose or give just one.")
    return found[0]


def _offers(
    paths: Sequence[Path], options: Options, kind: Kind | None
) -> Iterator[tuple[str, list[Offer]]]:
    """By file. Those of the Bundesbank and the HMD come last, because they belong together."""
    gathered: dict[ModuleType, list[FileGrid]] = {bundesbank: [], hmd: []}
    for path in dict.fromkeys(paths):
        files = File(path).unpacked()
        offers: list[Offer] = []
        is_gathered = False
        for file in [file for file in files if file.member == options.sheet] or files:
            with naming(str(file)):
                for part in _parts(file, options, is_alone=len(files) == 1):
                    if isinstance(part, FileGrid):
                        if publisher := next((p for p in gathered if p.recognises(part)), None):
                            gathered[publisher].append(part)
                            is_gathered = True
                            continue
                        part = _in_grid(part, options, kind)
                    offers += _labelled(part, file.member if len(files) > 1 else "")
        if offers or not is_gathered:
            yield str(path), offers
    for publisher, grids in gathered.items():
        if grids:
            yield _named(grids), publisher.offers(grids, options, kind)


def _parts(file: File, options: Options, is_alone: bool) -> Iterator[FileGrid | list[Offer]]:
    """The grids that are still to be recognised, and the offers of formats that need no more."""
    try:
        container = file.container
    except InputError:
        if is_alone:
            raise
        return  # an archive may carry its documentation too
    if container == "text":
        yield FileGrid.of_text(file)
    elif container == "xml":
        yield xtbml.offers(file, options)
    elif container == "workbook":
        yield from _sheets(file, options)
    elif is_alone:
        raise file.refusal("is neither text nor a workbook. Unzip it, or save it as CSV or xlsx.")


def _sheets(file: File, options: Options) -> Iterator[FileGrid | list[Offer]]:
    with open_workbook(file) as book:
        if sheet := eiopa.curve_sheet(book.sheets, options.va):
            yield eiopa.offers(FileGrid.of_sheet(file, sheet, book.rows(sheet)), options)
            return
        named = [sheet for sheet in book.sheets if fold(sheet) == fold(options.sheet or "")]
        for sheet in named or book.visible:
            yield FileGrid.of_sheet(file, sheet, book.rows(sheet))


def _in_grid(grid: FileGrid, options: Options, kind: Kind | None) -> list[Offer]:
    if destatis.recognises(grid):
        return _labelled(destatis.offers(grid, options), grid.sheet)
    return _labelled(own.offers(grid, options, kind), grid.sheet)


def _labelled(offers: list[Offer], sheet: str) -> list[Offer]:
    """With the sheet or the member of an archive that they come from."""
    if not sheet:
        return offers
    return [
        replace(o, labels=o.labels | {"sheet": f"{sheet} {o.labels.get('sheet', '')}".strip()})
        for o in offers
    ]


def _named(grids: Sequence[FileGrid]) -> str:
    first, *others = dict.fromkeys(grid.file.path for grid in grids)
    return f"{first} and {len(others)} more" if others else str(first)
