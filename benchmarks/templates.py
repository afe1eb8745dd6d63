"""What each template's costliest edit sends to Python: python benchmarks/templates.py [NAME]...

In Excel each call and each cell of its arguments crosses COM, which takes most of an edit's time.
The counts are upper bounds: they include the calls in branches of an IF that are not taken.
"""

import io
import sys
from functools import cache

import numpy as np
import openpyxl
from openpyxl.worksheet.formula import ArrayFormula

from workbooks import templates
from workbooks.layout import style
from workbooks.recalc import recalculate_package
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.calls import rewrite_calls
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import tokens

FREE_COLUMN = 300


def references(package, text, sheet):
    for token in tokens(text):
        if token.kind in ("cell", "range"):
            yield token.prefix or sheet, Box.parse(token.body)
        elif token.kind == "name" and (meaning := package.names.get((None, token.body.lower()))):
            yield from references(package, meaning, sheet)


def edits(book, package):
    """For each named input, the formulas that a spreadsheet program calculates after an edit."""
    formulas, sheets = package.formulas(), book.workbook.sheetnames
    reader, read_sheet, top, left, bottom, right = np.array(
        [
            (number, sheets.index(sheet), *box)
            for number, formula in enumerate(formulas)
            for sheet, box in references(package, formula.text, formula.sheet)
        ]
    ).T

    @cache
    def readers(sheet, box):
        meets = (
            (top <= box.bottom) & (box.top <= bottom) & (left <= box.right) & (box.left <= right)
        )
        return set(reader[meets & (read_sheet == sheets.index(sheet))].tolist())

    for (_, name), meaning in package.names.items():
        if name.startswith("_"):  # a print area
            continue
        [(sheet, box)] = references(package, meaning, "")
        entry = book.workbook[sheet].cell(min(box.top + 1, box.bottom), box.right)
        if entry.fill == style.INPUT_FILL:
            changed, reached = [(sheet, box)], set()
            for area in changed:
                followers = readers(*area) - reached
                reached |= followers
                changed += [(formulas[n].sheet, formulas[n].box) for n in followers]
            yield name, reached


def calls_in(text):
    """The arguments of each of our calls. One that stands in two branches of an IF counts once."""
    calls = {}

    def note(call, arguments):
        if call.our_name not in (None, "LV_WHY"):
            calls[call.our_name, *arguments] = [given for given in arguments if given]

    if "LV_" in text:
        rewrite_calls(text, note)
    return list(calls.values())


def sizes(book, arguments):
    """The cells of each pair of sheet and argument, as a copy without other formulas finds them."""
    workbook, buffer, places = book.values(), io.BytesIO(), {}
    for row, (sheet, given) in enumerate(arguments, 1):
        cell = workbook[sheet].cell(row, FREE_COLUMN)
        formula = f"=IFERROR(ROWS({given})*COLUMNS({given}),1)"
        if any(token.kind in ("name", "range", "array", "call") for token in tokens(given)):
            cell.value, places[sheet, given] = (
                ArrayFormula(cell.coordinate, formula),
                cell.coordinate,
            )
    workbook.save(buffer)
    package = Package(buffer.getvalue())
    problems = recalculate_package(package)
    assert not problems, problems
    values = openpyxl.load_workbook(io.BytesIO(package.to_bytes()), data_only=True)
    return {
        pair: values[pair[0]][places[pair]].value if pair in places else 1 for pair in arguments
    }


def costliest_edit(book):
    package = Package(book.calculated[0])
    formulas = package.formulas()
    calls = [calls_in(formula.text) for formula in formulas]
    sent = [
        [(formula.sheet, given) for arguments in own for given in arguments]
        for formula, own in zip(formulas, calls, strict=True)
    ]
    size = sizes(book, {pair for pairs in sent for pair in pairs})
    costs = (
        (
            sum(size[pair] for n in reached for pair in sent[n]),
            sum(len(calls[n]) for n in reached),
            name,
        )
        for name, reached in edits(book, package)
    )
    return max(costs, default=(0, 0, "no named input"))


if __name__ == "__main__":
    print(f"{'template':16}{'edit of':22}{'calls':>6}{'cells':>10}")
    for template in sys.argv[1:] or templates.template_names():
        cells, count, name = costliest_edit(templates.build(template))
        print(f"{template:16}{name:22}{count:6}{cells:10,}", flush=True)
