"""Translates the functions that care where their cells lie, and not only what they hold."""

import re
from collections.abc import Callable

from udfs.cells import NA, VALUE
from workbooks.recalc.engine_values import literal
from workbooks.recalc.functions.values import ResultError, number, require, text
from workbooks.recalc.parsing import SKIPPED_NODE, Node, unreadable
from workbooks.recalc.references import COMPUTED, REF, UnansweredError, is_reference
from workbooks.recalc.refusals import unsupported
from workbooks.recalc.translator import Mode, Part, Translator
from workbooks.xlsx.addresses import COLUMNS, ROWS, Area, Box

Special = Callable[[Translator, Node, Mode, bool], Part | None]

_SUBTOTALS = (
    *("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV.S", "STDEV.P", "SUM", "VAR.S"),
    *("VAR.P", "MEDIAN", "MODE.SNGL", "LARGE", "SMALL", "PERCENTILE.INC", "QUARTILE.INC"),
    *("PERCENTILE.EXC", "QUARTILE.EXC"),
)


def across(translator: Translator, node: Node) -> list[Area]:
    """Jan:Mar!A1 on each of its sheets."""
    names = translator.knowledge.package.sheets_between(node.token.prefix)
    if not names:
        raise unsupported(f"this use of {node.token.text}")
    return [Area(name, Box.parse(node.token.body)) for name in names]


def _answered(special: Special) -> Special:
    """The call is an error if a reference in it is one, and until its questions are answered."""

    def translated(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part | None:
        try:
            return special(translator, call, mode, wants_one)
        except ResultError as failure:
            return Part(literal(failure.cell))
        except UnansweredError:
            return Part(NA)

    return translated


def _position(translator: Translator, call: Node, mode: Mode, _: bool) -> Part:
    """ROW and COLUMN read no cell, so they close no circle."""
    area = (
        Area("", translator.formula.box) if not call.parts else translator.area(call.parts[0], mode)
    )
    if area is None:
        raise unsupported(f"{call.name} of this argument")
    if call.parts and mode is not Mode.PLAIN:
        area = translator.bounded(Part("", True, area)).area or area
    elif mode is Mode.PLAIN or translator.formula.is_dynamic:
        area = Area("", Box.sized(*area.box[:2], 1, 1))
    box = area.box
    first, size = (box.top, (box.height, 1)) if call.name == "ROW" else (box.left, (1, box.width))
    return (
        Part(f"SEQUENCE({size[0]},{size[1]},{first})", True) if max(size) > 1 else Part(f"{first}")
    )


def _size(translator: Translator, call: Node, mode: Mode, _: bool) -> Part | None:
    if len(call.parts) != 1 or call.parts[0].name == "ANCHORARRAY":
        return None
    area = translator.area(call.parts[0], mode)
    return area and Part(str(area.box.height if call.name == "ROWS" else area.box.width))


def _spill(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part:
    """The engine knows neither a spill of one cell nor one that we have placed."""
    anchor = translator.area(call.parts[0], mode) if call.parts else None
    if anchor is None:
        raise ResultError(REF)
    cell = translator.read(anchor).text
    if block := translator.knowledge.blocks.get(anchor):
        return translator.read(Area(anchor.sheet, block))
    return Part(f"IF(ISERROR(ROWS({cell}#)),{cell},{cell}#)", True)


def _index(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part:
    if not 2 <= len(call.parts) <= 4:
        raise unreadable()
    base, *nodes = call.parts
    table = translator.part(base, max(mode, Mode.INSIDE_ARRAY))
    inner = Mode.PLAIN if mode is Mode.INSIDE_ARRAY else mode
    indices = [translator.value(node, inner) for node in nodes]
    texts = [index.text or "0" for index in indices]
    if texts[2:] and texts.pop() not in ("0", "1"):
        raise unsupported("INDEX with several areas")
    has_zero = "0" in texts
    if any(index.may_be_array for index in indices) or not is_reference(base):
        written = translator.ours("indexed", translator.shared(translator.bounded(table)), *texts)
        is_row = len(texts) == 1 and not table.area
        return Part(written, has_zero or is_row or any(index.may_be_array for index in indices))
    if table.area is None:
        if wants_one and has_zero and translator.known_area(call, mode):
            return translator.reference(call, mode, wants_one)
        return Part(f"INDEX({table.text},{','.join(texts)})", has_zero)
    box, own = table.area.box, translator.formula.box
    if len(texts) == 1:
        require(min(box.height, box.width) == 1 or has_zero, REF)
        texts = ["0", *texts] if box.height == 1 else [*texts, "0"]
    is_array = False
    for at, (size, place) in enumerate([(box.height, own.top), (box.width, own.left)]):
        if size == 1 and texts[at] == "0":
            texts[at] = "1"  # or the engine would take the whole range for read
        elif size > 1 and wants_one and not re.fullmatch(r"[1-9]\d*", texts[at]):
            place -= box[at] - 1
            texts[at] = translator.ours(
                "own_if_zero", texts[at], place if 0 < place <= size else VALUE
            )
        is_array |= size > 1 and texts[at] == "0"
    return Part(f"INDEX({table.text},{','.join(texts)})", is_array)


def _conditional(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part:
    """SUMIF takes as many values as it tests cells, whatever the size of its last range."""
    if not 2 <= len(call.parts) <= 3:
        raise unreadable()
    tested, criterion, values = (*call.parts, SKIPPED_NODE)[:3]
    values = tested if values.kind == "skipped" else values
    model, area = translator.known_area(tested, mode), translator.known_area(values, mode)
    if model and area:
        box = Box.sized(*area.box[:2], model.box.height, model.box.width)
        box = box._replace(bottom=min(box.bottom, ROWS), right=min(box.right, COLUMNS))
        cut = translator.bounded(Part("", True, model)).area or model
        if (box.bottom < ROWS and box.right < COLUMNS) or (box.top, box.left) != model.box[:2]:
            box = Box.sized(*area.box[:2], cut.box.height, cut.box.width)
        token = values.token._replace(body=box.text(), prefix=area.sheet)
        values = Node("range", token)
    plural = call._replace(name=f"{call.name}S", parts=(values, tested, criterion))
    return translator.part(plural, mode, wants_one)


def _count(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part | None:
    """The blanks at the end of whole columns may meet the criteria too."""
    whole = translator.known_area(call.parts[0], mode) if call.parts else None
    cut = whole and translator.bounded(Part("", True, whole)).area
    if not whole or not cut or cut == whole:
        return None
    tail = Node("number", SKIPPED_NODE.token._replace(body=str(whole.box.size - cut.box.size)))
    counted = call._replace(name="count_with_tail", parts=(tail, *call.parts))
    return translator.part(counted, mode, wants_one)


def _blanks(translator: Translator, call: Node, mode: Mode, _: bool) -> Part | None:
    texts = (translator.part(node, mode).text for node in call.parts)
    return Part(f"COUNTBLANK({','.join(texts)})")


def _subtotal(translator: Translator, call: Node, mode: Mode, _: bool) -> Part:
    """The engine sees neither hidden rows nor other subtotals."""
    count = 1 if call.name == "SUBTOTAL" else 2
    translator.mode, nodes = mode, call.parts[count:]
    which, *options = (int(number(answer)) for answer in translator.ask(*call.parts[:count]))
    if call.name == "SUBTOTAL":
        which, option = which % 100, which // 100
        require(1 <= which <= 11 and option in (0, 1) and nodes, VALUE)
    else:
        require(1 <= which <= len(_SUBTOTALS) and nodes and 0 <= (option := options[0]) <= 7, VALUE)
    ranked = [translator.value(nodes[-1], mode)] if which >= 14 and nodes[1:] else []
    package, texts = translator.knowledge.package, []
    for node in nodes[:1] if ranked else nodes:
        area = translator.area(node, mode)
        part = translator.read(area) if area else translator.part(node, Mode.ARRAY)
        part, skipped = translator.bounded(part), []
        if part.area:
            sheet, box = package.sheets[part.area.sheet], part.area.box
            filtered = package.filtered_rows(sheet) if call.name == "SUBTOTAL" else set()
            hidden = sheet.hidden_rows if option % 2 else filtered
            skipped = [str(row - box.top) for row in hidden if box.top <= row <= box.bottom]
            skipped += [
                f"{other.box.top - box.top}:{other.box.left - box.left}"
                for other in translator.knowledge.subtotals
                if option < 4 and other.sheet == sheet.name and box.holds(*other.box[:2])
            ]
        without = literal(" ".join(skipped)), literal(option in (2, 3, 6, 7))
        texts.append(translator.ours("without", translator.shared(part), *without))
    name = _SUBTOTALS[which - 1]
    if ranked and ranked[0].may_be_array:
        return Part(translator.ours("each", literal(name), *texts, ranked[0].text), True)
    return Part(f"{name}({','.join([*texts, *(part.text for part in ranked)])})")


def _about_formula(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part:
    """The engine holds only translations."""
    area = translator.area(call.parts[0], mode) if call.parts else None
    area = area and (translator.references.own_cell(area) if mode is Mode.PLAIN else area)
    if area is None or area.box.size > 1:
        raise unsupported(f"{call.name} of anything but one cell")
    formula = translator.knowledge.formulas.get((area.sheet, *area.box[:2]))
    if call.name == "ISFORMULA":
        return Part(literal(formula is not None))
    if formula is None:
        return Part(NA)
    written = re.sub(r"_xl(fn|ws|pm)\.", "", f"={formula.text}")
    return Part(
        literal(written if formula.kind == "normal" or formula.is_dynamic else f"{{{written}}}")
    )


def _sheet(translator: Translator, call: Node, mode: Mode, _: bool) -> Part:
    package = translator.knowledge.package
    if call.name == "SHEETS":
        node = call.parts[0] if call.parts else None
        several = node and ":" in node.token.prefix and across(translator, node)
        return Part(str(len(several) if several else 1 if node else len(package.sheet_names)))
    name: str | None = translator.formula.sheet
    if call.parts:
        area = translator.area(call.parts[0], mode)
        name = area.sheet if area else package.sheet_named(text(*translator.ask(call.parts[0])))
    return Part(str(package.sheet_names.index(name) + 1) if name else NA)


SPECIAL: dict[str, Special] = {
    name: _answered(special)
    for names, special in {
        COMPUTED: Translator.reference,
        ("ROW", "COLUMN"): _position,
        ("ROWS", "COLUMNS"): _size,
        ("ANCHORARRAY",): _spill,
        ("INDEX",): _index,
        ("SUMIF", "AVERAGEIF"): _conditional,
        ("COUNTIF", "COUNTIFS"): _count,
        ("COUNTBLANK",): _blanks,
        ("SUBTOTAL", "AGGREGATE"): _subtotal,
        ("ISFORMULA", "FORMULATEXT"): _about_formula,
        ("SHEET", "SHEETS"): _sheet,
    }.items()
    for name in names
}
