"""Rewrites a formula for the headless engine, which gets only what it computes as Excel does.

Every reference becomes a plain range with its sheet. Our formulas and replacements get the calling
cell's number as a first argument. What can be neither trusted nor replaced is refused.
"""

import re

from workbooks.recalc import calls
from workbooks.recalc.expansion import expanded
from workbooks.recalc.knowledge import Knowledge
from workbooks.recalc.parsing import Node, parse
from workbooks.recalc.references import is_reference
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.recalc.translator import Mode, Translation, Translator
from workbooks.xlsx.worksheet import FormulaCell

_COUNTS_BLANKS = re.compile(r'SUM(PRODUCT)?\(.*(:\$?[A-Z]+=""|ISBLANK\([^()]*:\$?[A-Z]+\))')


def translate(
    knowledge: Knowledge, formula: FormulaCell, number: int, is_plain: bool
) -> Translation:
    translator = Translator(knowledge, formula, number, calls.translated)
    notes = translator.notes
    try:
        tokens = list(expanded(knowledge.package, formula, formula.text))
        named = (knowledge.package.sheet_named(t.prefix) for t in tokens if t.prefix)
        translator.sheets.update(filter(None, named))
        translator.counts_blanks = bool(_COUNTS_BLANKS.search(formula.text))
        tree = parse(tokens)
        if any(token.kind == "call" and token.body.upper().endswith("LET") for token in tokens):
            tree = _with_references_spelled_out(tree, {})
        whole = translator.whole(tree, Mode.PLAIN if is_plain else Mode.ARRAY)
    except UncomputableError as error:
        notes.refusal = error.cell
    except RecursionError:
        notes.refusal = unsupported("a formula that is nested so deeply").cell
    else:
        is_cut = is_plain and whole.may_be_array and not notes.may_spill
        notes.text = translator.ours("first", whole.text) if is_cut else whole.text
    return notes


def _with_references_spelled_out(node: Node, meanings: dict[str, Node]) -> Node:
    """A variable of LET that stands for a reference gives way to it."""
    if node.kind == "name":
        return meanings.get(node.token.body.upper(), node)
    if node.name == "LAMBDA":
        own = {part.token.body.upper() for part in node.parts[:-1]}
        meanings = {name: meaning for name, meaning in meanings.items() if name not in own}
    if node.name != "LET" or len(node.parts) % 2 == 0:
        parts = (_with_references_spelled_out(part, meanings) for part in node.parts)
        return node._replace(parts=(*parts,))
    kept, meanings = [], dict(meanings)
    for variable, value in zip(node.parts[:-1:2], node.parts[1::2], strict=True):
        value = _with_references_spelled_out(value, meanings)
        meanings.pop(variable.token.body.upper(), None)
        if is_reference(value):
            meanings[variable.token.body.upper()] = value
        else:
            kept += [variable, value]
    return node._replace(parts=(*kept, _with_references_spelled_out(node.parts[-1], meanings)))
