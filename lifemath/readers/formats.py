"""Recognises each file's format by its content, and reads what the options choose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from types import ModuleType

from lifemath.errors import InputError, naming
from lifemath.inputs.text import fold
from lifemath.mortality.tables import LifeTable
from lifemath.readers import bundesbank, destatis, ecb, eiopa, headed_columns, hmd, xtbml
from lifemath.readers.datasets import DataSet
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.files import File
from lifemath.readers.layout import Layout
from lifemath.readers.options import NO_TREND, Kind, Offer, Options, choose
from lifemath.readers.trend_columns import Trend, separate_trends
from lifemath.readers.xlsx import open_workbook

_UNKNOWN = (
    "holds no {} that is known. Give a download from EIOPA, the ECB, the Bundesbank, Destatis or "
    "the HMD, an XTbML file, or columns headed age and q, or year and spot (or forward)."
)
_TREND_SHEETS = ("trend", "trends")


@dataclass
class _Contents:
    """What one file that the user has named holds, with all its sheets or members."""

    path: Path
    offers: list[Offer] = field(default_factory=list)
    layouts: list[tuple[Layout, str]] = field(default_factory=list)
    """A user's own columns, with the member of an archive that they are in."""
    trends: list[Trend] = field(default_factory=list)
    """From sheets that hold nothing else."""
    is_gathered: bool = False

    @property
    def has_trends_alone(self) -> bool:
        return bool(self.trends) and not (self.offers or self.layouts or self.is_gathered)


def read_all(paths: Sequence[Path], options: Options, kind: Kind | None = None) -> list[DataSet]:
    """What the options choose from each file. With a `kind`, that is one for each file."""
    found = _offers(paths, options, kind)
    return [data for source, offers in found for data in _read(offers, source, options, kind)]


def read_one(paths: list[Path], options: Options, kind: Kind | None = None) -> DataSet:
    found = read_all(paths, options, kind)
    if len(found) != 1:
        names = ", ".join(data.name for data in found) or "nothing"
        raise InputError(", ".join(map(str, paths)), f"holds {names}. Choose or give just one.")
    return found[0]


def read_grid(grid: FileGrid, options: Options, kind: Kind) -> DataSet:
    """From one sheet alone."""
    with naming(str(grid.file)):
        if publisher := next((p for p in (bundesbank, hmd) if p.recognises(grid)), None):
            offers = publisher.offers([grid], options, kind)
        elif (offers := _published(grid, options)) is None:
            layout = Layout.find(grid, options.decimal)
            offers = headed_columns.offers(layout, options, kind) if layout else []
    return _read(offers, str(grid.file), options, kind)[0]


def _read(offers: list[Offer], source: str, options: Options, kind: Kind | None) -> list[DataSet]:
    """A column is unused only if nothing that is read from its sheet uses it."""
    fitting = [offer for offer in offers if kind in (None, offer.kind)]
    if not offers:
        raise InputError(source, _UNKNOWN.format(kind or "curve, life table or data set"))
    if not fitting:
        raise InputError(source, f"holds a {offers[0].kind}, not a {kind}. Give another file.")
    fitting = [offer for offer in fitting if not offer.is_last_resort] or fitting
    with naming(source):
        read = [(o, o.read()) for o in choose(fitting, options, source, several=kind is None)]
    unused: dict[str | None, set[str]] = {}
    for offer, data in read:
        unused.setdefault(offer.labels.get("sheet"), set(data.unused)).intersection_update(
            data.unused
        )
    return [
        replace(
            data,
            chosen_by=data.chosen_by | set(offer.labels),
            unused=tuple(h for h in data.unused if h in unused[offer.labels.get("sheet")]),
        )
        for offer, data in read
    ]


def _offers(
    paths: Sequence[Path], options: Options, kind: Kind | None
) -> Iterator[tuple[str, list[Offer]]]:
    """By file. Those of the Bundesbank and the HMD come last, because they belong together."""
    gathered: dict[ModuleType, list[FileGrid]] = {bundesbank: [], hmd: []}
    files = [_contents(path, options, gathered) for path in dict.fromkeys(paths)]
    alone = [file for file in files if file.has_trends_alone]
    given = [trend for file in alone for trend in file.trends]
    if alone and not any(file.layouts for file in files):
        raise InputError(
            str(alone[0].path),
            f"holds the trend {given[0].header!r}, which is no life table. Give the file of its "
            "base table too, or name that and add this one with --trend. "
            "If it holds q, head it q.",
        )
    for file in (file for file in files if not file.has_trends_alone):
        trends = _trends_for(file, given, options, kind)
        for layout, member in file.layouts:
            try:
                with naming(str(layout.grid.file)):
                    found = headed_columns.offers(layout, options, kind, trends)
            except InputError as error:  # it matters only if this sheet is chosen
                found = [Offer(kind or "life table", partial(_refuse, error))]
            if file.trends and not trends and options.trend != NO_TREND:
                found = [_noting_trend(offer, file.trends[0]) for offer in found]
            file.offers += _labelled(_labelled(found, layout.grid.sheet), member)
        if file.offers or not file.is_gathered:
            yield str(file.path), file.offers
    for publisher, grids in gathered.items():
        if grids:
            yield _named(grids), publisher.offers(grids, options, kind)


def _contents(
    path: Path, options: Options, gathered: dict[ModuleType, list[FileGrid]]
) -> _Contents:
    files, found = File(path).unpacked(), _Contents(path)
    for file in [file for file in files if file.member == options.sheet] or files:
        member = file.member if len(files) > 1 else ""
        with naming(str(file)):
            for part in _parts(file, options, is_alone=len(files) == 1):
                if not isinstance(part, FileGrid):
                    found.offers += _labelled(part, member)
                elif publisher := next((p for p in gathered if p.recognises(part)), None):
                    gathered[publisher].append(part)
                    found.is_gathered = True
                elif (offers := _published(part, options)) is not None:
                    found.offers += _labelled(_labelled(offers, part.sheet), member)
                elif layout := Layout.find(part, options.decimal):
                    if trends := separate_trends(layout, options, is_named=False):
                        found.trends += trends
                    else:
                        found.layouts.append((layout, member))
    return found


def _published(grid: FileGrid, options: Options) -> list[Offer] | None:
    """The offers of a publisher whose files stand alone; None if the grid is no such file."""
    xtbml.refuse_csv_export(grid)
    publisher = next((p for p in (destatis, ecb) if p.recognises(grid)), None)
    return publisher.offers(grid, options) if publisher else None


def _trends_for(
    file: _Contents, given: list[Trend], options: Options, kind: Kind | None
) -> list[Trend]:
    """A trend in another sheet is taken only where an option shows that it is wanted."""
    if kind == "curve" or not file.layouts or options.trend == NO_TREND:
        return []
    if options.trend is not None:
        return _named_trends(file, str(options.trend), options)
    is_wanted = options.base_year or options.trend_column or options.damping
    return given or (file.trends if is_wanted else [])


def _named_trends(file: _Contents, name: str, options: Options) -> list[Trend]:
    """From the workbook's sheet of that name, or else from that file."""
    source, grids = file.layouts[0][0].grid.file, []
    if source.container == "workbook":
        with open_workbook(source, is_checked=True) as book:
            sheets = [sheet for sheet in book.sheets if fold(sheet) == fold(name)]
            grids = [FileGrid.of_sheet(source, sheet, book.rows(sheet)) for sheet in sheets]
    if not grids:
        if not Path(name).exists():
            raise InputError(
                str(file.path),
                f"{name!r} is neither a sheet of it nor a file. Check the name after --trend.",
            )
        parts = (_parts(f, replace(options, sheet=None), True) for f in File(Path(name)).unpacked())
        grids = [part for found in parts for part in found if isinstance(part, FileGrid)]
    layouts = [layout for grid in grids if (layout := Layout.find(grid, options.decimal))]
    trends = [t for layout in layouts for t in separate_trends(layout, options, len(layouts) == 1)]
    if not trends:
        raise InputError(name, "holds no trend. Give columns headed age and trend.")
    return trends


def _refuse(error: InputError) -> DataSet:
    raise error


def _noting_trend(offer: Offer, trend: Trend) -> Offer:
    def read() -> DataSet:
        data, grid = offer.read(), trend.rows.layout.grid
        note = f"without the trend in {grid.sheet or grid.file.member}, which --trend adds"
        is_plain = isinstance(data.content, LifeTable)
        return replace(data, origin=data.origin.noting(note)) if is_plain else data

    return replace(offer, read=read)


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
    """Beside the sheet that is asked for, one called Trends is looked at too."""
    with open_workbook(file) as book:
        if sheet := eiopa.curve_sheet(book.sheets, options.va):
            yield eiopa.offers(FileGrid.of_sheet(file, sheet, book.rows(sheet)), options)
            return
        named = [sheet for sheet in book.sheets if fold(sheet) == fold(options.sheet or "")]
        for sheet in dict.fromkeys([*named, *book.visible]):
            is_trend = fold(sheet) == fold(str(options.trend or ""))
            if sheet in named or not (is_trend or (named and fold(sheet) not in _TREND_SHEETS)):
                yield FileGrid.of_sheet(file, sheet, book.rows(sheet))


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
