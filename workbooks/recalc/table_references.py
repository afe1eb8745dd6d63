"""Turns references to Excel tables, such as Curve[[#Headers],[#Data],[rate]], into ranges."""

import re

from workbooks.xlsx.addresses import Box
from workbooks.xlsx.package import ListTable

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


def table_range(table: ListTable, selector: str, row: int) -> Box | None:
    """`selector` is the text inside the outer brackets. None if it selects nothing."""
    this_row = selector.startswith("@")
    selector = selector.removeprefix("@")
    items = _ITEM.findall(selector) if selector.lstrip().startswith("[") else [selector]
    parts = {item.strip().lower() for item in items if item.strip().startswith("#")}
    wanted = [item for item in items if item and not item.strip().startswith("#")]

    headers = [name.lower() for name in table.columns]
    names = [re.sub(r"'(.)", r"\1", item).lower() for item in wanted]
    if not set(names) <= set(headers):
        return None
    offsets = [headers.index(name) for name in names] or [0, len(headers) - 1]

    box = table.box
    first, last = box.top + table.header_rows, box.bottom - table.totals_rows
    spans = {
        "#all": (box.top, box.bottom),
        "#headers": (box.top, first - 1),
        "#data": (first, last),
        "#totals": (last + 1, box.bottom),
        "#this row": (max(row, first), min(row, last)),
    }
    chosen = [spans.get(part, (1, 0)) for part in parts or ["#this row" if this_row else "#data"]]
    top, bottom = min(span[0] for span in chosen), max(span[1] for span in chosen)
    if top > bottom:
        return None
    return Box(top, box.left + min(offsets), bottom, box.left + max(offsets))
