"""XTbML, the format of the Society of Actuaries' table library."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import islice

from lxml import etree

from lifemath.errors import InputError
from lifemath.files.archives import parse_xml
from lifemath.inputs.checks import MAX_YEARS
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, parse_number, words
from lifemath.inputs.units import UNITS, scaled
from lifemath.mortality.select_columns import ByKey, by_age_at_selection
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid, check_size
from lifemath.readers.files import File
from lifemath.readers.options import Offer, Options

_EXPORT_LINES = 40
_NO_PROBABILITIES = ("projectionscale", "selectionfactors", "claimcostindisability")


def offers(file: File, options: Options) -> list[Offer]:
    """Each table by age; one by age and duration together with the ultimate table after it."""
    check_size(file)
    with file.open() as stream:
        root = parse_xml(stream.read(), str(file))
    if etree.QName(root).localname != "XTbML":
        raise file.refusal("is XML, but not XTbML. Download the data as CSV or xlsx.")
    if fold(content := _text(root, "ContentType")) in _NO_PROBABILITIES:
        raise file.refusal(f"is of the kind {content!r}, not a life table. Choose another file.")
    tables = root.findall("{*}Table")
    shapes = [_shape(table) for table in tables]
    groups: dict[int, list[etree._Element]] = {}
    for index, shape in enumerate(shapes):
        if shape in (["age"], ["attainedage"]):
            is_ultimate = index > 0 and shapes[index - 1] == ["age", "duration"]
            groups[index + 1 - is_ultimate] = tables[index - is_ultimate : index + 1]
    if not groups or any(len(shape) > 1 for shape in shapes[: min(groups) - 1]):
        held = "; ".join(dict.fromkeys(" and ".join(shape) for shape in shapes)) or "nothing"
        raise file.refusal(
            f"has tables by {held}. Give a table by age, or one select and one ultimate table."
        )
    found = []
    for number, group in groups.items():
        name = _text(group[0], "TableDescription") if len(groups) > 1 else _text(root, "TableName")
        sex = sex_in(" ".join(word for word in words(name) if len(word) > 1))
        labels = {"sex": sex} if sex else {}
        if len(groups) > 1:
            labels["sheet"] = f"{number} ({name[:120]})"
        identity = _text(root, "TableIdentity")
        origin = Origin(
            f"xtbml {identity} {number if len(groups) > 1 else ''}",
            f"XTbML table {identity}, {name}, {content}",
            [file],
        )
        read = partial(_table, origin, group, options)
        found.append(Offer("life table", read, labels, [str(number)]))
    return found


def refuse_csv_export(grid: FileGrid) -> None:
    """The library's CSV form numbers its columns, and so does not say what they hold."""
    labels = {fold(grid.text(row, 0)) for row in islice(grid.filled_rows(), _EXPORT_LINES)}
    if {"tableidentity", "rowcolumn"} <= labels:
        raise grid.file.refusal(
            "is the CSV export of the Society of Actuaries' library. Download the table's XML form."
        )


def _shape(table: etree._Element) -> list[str]:
    """Its axes, less one of a single duration, which British ultimate tables have."""
    axes = list(table.iterfind(".//{*}AxisDef"))
    if len(axes) == 2 and table.find("{*}Values/{*}Axis/{*}Axis") is None:
        axes = [a for a in axes if _text(a, "MinScaleValue") != _text(a, "MaxScaleValue")] or axes
    return [fold(axis.get("id", "")) for axis in axes]


def _table(origin: Origin, group: list[etree._Element], options: Options) -> DataSet:
    if any(parse_number(_text(table, "ScalingFactor"), ".") for table in group):
        raise InputError("table", "has a scaling factor, which is not read. Give q as CSV.")
    exponent = UNITS[options.scale or "decimal"]
    by_age = _values(group[-1].iterfind("{*}Values//{*}Y"), exponent)
    if len(group) == 1:
        if not options.unit and (top := max(by_age.values(), default=0)) > 2:
            raise InputError(
                "unit",
                f"has values up to {top:g}, which are no probabilities. If they are survivors, "
                "give --unit survivors; otherwise --unit permille or --unit percent.",
            )
        return datasets.life_table(origin, by_age, options.close, options.quantity or "q")
    if options.quantity:
        raise InputError("unit", "is a select table, which is read only as q. Leave out --unit.")
    if len(group[-1].findall(".//{*}AxisDef")) > 1 and not options.rows_by:
        raise InputError(
            "table",
            "gives its ultimate table a duration, as the library's British tables do. Some of "
            "these, such as AM92, list their select rates by attained age, and the file does not "
            "say so. Compare it with the printed table, and give --select-age issue or "
            "--select-age attained.",
        )
    rows = {
        _key(axis): _values(axis.iterfind(".//{*}Y"), exponent)
        for axis in group[0].iterfind("{*}Values/{*}Axis")
    }
    durations = {duration for row in rows.values() for duration in row}
    if not durations or min(durations) > 1:
        raise InputError("table", "has no select rates for the first year. Get a fresh copy.")
    select: list[ByKey] = [
        {age: row.get(duration, math.nan) for age, row in rows.items()}
        for duration in range(min(durations), max(durations) + 1)
    ]
    if options.rows_by == "attained":
        origin, select = origin.noting("listed by attained age"), by_age_at_selection(select)
    data = datasets.select_table(origin, select, by_age, options.close)
    return replace(data, chosen_by=frozenset({"select_age"}))


def _values(elements: Iterable[etree._Element], exponent: int) -> dict[int, float]:
    values = {}
    for element in elements:
        text = (element.text or "").strip()
        number = parse_number(text, ".") if text else math.nan
        if number is None or "," in text or _key(element) in values:
            raise InputError(
                "table", f"line {element.sourceline}: {text!r} is no number, or doubled. Mend it."
            )
        values[_key(element)] = scaled(number, exponent)
    return values


def _key(element: etree._Element) -> int:
    key = element.get("t", "").strip()
    if not key.isdecimal() or len(key) > 4 or int(key) > MAX_YEARS:
        raise InputError(
            "table", f"line {element.sourceline}: t={key!r} is no age or duration. Mend it."
        )
    return int(key)


def _text(parent: etree._Element, tag: str) -> str:
    return " ".join((parent.findtext(f".//{{*}}{tag}") or "").split())
