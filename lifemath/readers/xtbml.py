"""XTbML, the format of the Society of Actuaries' table library."""

import math
from collections.abc import Iterable
from functools import partial

from lxml import etree

from lifemath.errors import InputError
from lifemath.files.archives import parse_xml
from lifemath.inputs.checks import MAX_YEARS
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, parse_number, words
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import check_size
from lifemath.readers.files import File
from lifemath.readers.options import Offer, Options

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
    shapes = [[fold(axis.get("id", "")) for axis in t.iterfind(".//{*}AxisDef")] for t in tables]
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
        read = partial(_table, origin, group, options.close)
        found.append(Offer("life table", read, labels, [str(number)]))
    return found


def _table(origin: Origin, group: list[etree._Element], close: bool) -> DataSet:
    if any(parse_number(_text(table, "ScalingFactor"), ".") for table in group):
        raise InputError("table", "has a scaling factor, which is not read. Give q as CSV.")
    by_age = _values(group[-1].iterfind("{*}Values//{*}Y"))
    if len(group) == 1:
        return datasets.life_table(origin, by_age, close)
    rows = {
        _key(axis): _values(axis.iterfind(".//{*}Y"))
        for axis in group[0].iterfind("{*}Values/{*}Axis")
    }
    durations = {duration for row in rows.values() for duration in row}
    if not durations or min(durations) > 1:
        raise InputError("table", "has no select rates for the first year. Get a fresh copy.")
    select = [
        {age: row.get(duration, math.nan) for age, row in rows.items()}
        for duration in range(min(durations), max(durations) + 1)
    ]
    return datasets.select_table(origin, select, by_age, close)


def _values(elements: Iterable[etree._Element]) -> dict[int, float]:
    values = {}
    for element in elements:
        text = (element.text or "").strip()
        number = parse_number(text, ".") if text else math.nan
        if number is None or "," in text or _key(element) in values:
            raise InputError(
                "table", f"line {element.sourceline}: {text!r} is no number, or doubled. Mend it."
            )
        values[_key(element)] = number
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
