"""Marks array formulas as dynamic, so that Excel spills them and adds no '@'.

Such a cell carries cm="n", the index of a cell-metadata record of the type XLDAPR.
"""

from lxml import etree

from workbooks.xlsx.addresses import Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.worksheet import MAIN, Element, FormulaCell

CREATOR = "xladdin"

_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
_DYNAMIC = "http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"
_TYPE_FLAGS = (
    "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign "
    "coerce cellMeta"
)
_ORDER = "metadataTypes metadataStrings mdxMetadata futureMetadata cellMetadata"


def arrays_lost_their_marks(package: Package) -> bool:
    """openpyxl drops the marks on saving. Every array in one of our workbooks is meant to spill."""
    return package.creator == CREATOR and not package.related(package.main, "sheetMetadata")


def make_dynamic(package: Package, formula: FormulaCell, box: Box, mark: str) -> None:
    sheet = package.sheets[formula.sheet]
    sheet.set_formula(formula, formula.text, box)
    sheet.cells[box.top, box.left].set("cm", mark)


def dynamic_mark(package: Package) -> str:
    """The value for cm. The record is added if the workbook has none."""
    if not package.related(package.main, "sheetMetadata"):
        empty = f'<metadata xmlns="{MAIN[1:-1]}" xmlns:xda="{_DYNAMIC}"/>'
        package.add_part("xl/metadata.xml", empty.encode(), "sheetMetadata", _CONTENT_TYPE)
    [part] = package.related(package.main, "sheetMetadata").values()
    root = package.xml(part)
    types = [entry.get("name") for entry in root.iter(f"{MAIN}metadataType")]
    for index, record in enumerate(root.iterfind(f"{MAIN}cellMetadata/{MAIN}bk/{MAIN}rc"), 1):
        if types[int(record.get("t", 1)) - 1] == "XLDAPR":
            return str(index)
    return _add_record(package.edit(part))


def _add_record(root: Element) -> str:
    types = _section(root, "metadataTypes")
    flags = dict.fromkeys(_TYPE_FLAGS.split(), "1")
    etree.SubElement(
        types, f"{MAIN}metadataType", {"name": "XLDAPR", "minSupportedVersion": "120000", **flags}
    )
    future = _section(root, "futureMetadata", new=True)
    future.set("name", "XLDAPR")
    extensions = etree.SubElement(etree.SubElement(future, f"{MAIN}bk"), f"{MAIN}extLst")
    extension = etree.SubElement(
        extensions, f"{MAIN}ext", uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"
    )
    etree.SubElement(
        extension, f"{{{_DYNAMIC}}}dynamicArrayProperties", fDynamic="1", fCollapsed="0"
    )
    records = _section(root, "cellMetadata")
    etree.SubElement(etree.SubElement(records, f"{MAIN}bk"), f"{MAIN}rc", t=str(len(types)), v="0")
    for section in (types, future, records):
        section.set("count", str(len(section)))
    return str(len(records))


def _section(root: Element, tag: str, new: bool = False) -> Element:
    section = None if new else root.find(f"{MAIN}{tag}")
    if section is None:
        tags = _ORDER.split()
        before = {f"{MAIN}{earlier}" for earlier in tags[: tags.index(tag) + 1]}
        section = etree.Element(f"{MAIN}{tag}")
        root.insert(sum(child.tag in before for child in root), section)
    return section
