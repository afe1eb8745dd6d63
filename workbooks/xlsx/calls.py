"""Rewrites the calls in a formula, and the formulas in a workbook."""

from collections.abc import Callable, Iterator

from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import Token, tokens
from workbooks.xlsx.worksheet import Element

_HOLDERS = ("f", "formula", "formula1", "formula2", "definedName")
_TABLE_HOLDERS = ("calculatedColumnFormula", "totalsRowFormula")
_FORMULA_TAGS = [f"{{*}}{tag}" for tag in (*_HOLDERS, *_TABLE_HOLDERS)]


def rewrite_calls(formula: str, rewrite: Callable[[Token, list[str]], str | None]) -> str:
    """Innermost first. `rewrite` gets a call and its arguments, and answers None to keep it."""
    opened: list[tuple[Token, list[str]]] = []
    texts = [""]
    for token in tokens(formula):
        if token.kind == "call" or token.text == "(":
            opened.append((token, texts))
            texts = [""]
        elif token.text == "," and opened:
            texts.append("")
        elif token.text == ")" and opened:
            arguments, (call, texts) = texts, opened.pop()
            rewritten = rewrite(call, arguments) if call.kind == "call" else None
            texts[-1] += rewritten or f"{call.text}{','.join(arguments)})"
        else:
            texts[-1] += token.text
    return formula if opened else texts[0]


def outer_call(formula: str) -> tuple[Token, list[str]] | None:
    """The call and its arguments, if the formula is nothing but one call."""
    found: list[tuple[Token, list[str]]] = []
    rewrite_calls(formula, lambda *call: found.append(call))
    if found and f"{found[-1][0].text}{','.join(found[-1][1])})" == formula.strip():
        return found[-1]
    return None


def rewrite_formulas(package: Package, rewrite: Callable[[str], str]) -> None:
    """In cells, names, tables, charts and rules."""
    for part, element in formula_elements(package):
        if (text := rewrite(element.text or "")) != element.text:
            package.edit(part)
            element.text = text
    package.read_formulas_again()


def formula_elements(package: Package) -> Iterator[tuple[str, Element]]:
    sheets = [sheet.part for sheet in package.sheets.values()]
    others = [p for p in package.parts if p.startswith(("xl/tables/t", "xl/charts/chart"))]
    for part in (package.main, *sheets, *others):
        yield from ((part, item) for item in package.xml(part).iter(*_FORMULA_TAGS) if item.text)
