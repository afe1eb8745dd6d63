"""What each template's costliest edit sends to Python: python benchmarks/templates.py [NAME]...

In Excel each call and each cell of its arguments crosses COM, which takes most of an edit's time.
"""

import re
import sys
from functools import cache
from unittest.mock import patch

import numpy as np

from udfs.cells import as_grid
from udfs.definition import Formula
from workbooks import templates
from workbooks.layout import style
from workbooks.recalc import recalculate_package
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import tokens

CANDIDATES = 3
"""The edits that reach the most calls are calculated."""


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
            yield name, frozenset(reached)


def traffic(data, reached):
    """The calls and their cells when only these formulas are calculated."""
    package, sizes, call = Package(data), [], Formula.__call__
    for number, formula in enumerate(package.formulas()):
        if number not in reached:
            package.sheets[formula.sheet].freeze(formula)
            package.edit(package.sheets[formula.sheet].part)

    def counted(formula, *arguments):
        sizes.append(sum(len(row) for cells in arguments for row in as_grid(cells)))
        return call(formula, *arguments)

    with patch.object(Formula, "__call__", counted):
        assert recalculate_package(Package(package.to_bytes())) == []
    return sum(sizes), len(sizes)


if __name__ == "__main__":
    print(f"{'template':16}{'edit of':22}{'calls':>6}{'cells':>10}")
    for template in sys.argv[1:] or templates.template_names():
        book = templates.build(template)
        package = Package(data := book.calculated[0])
        calls = [len(re.findall(r"\bLV_", formula.text)) for formula in package.formulas()]
        names = {reached: name for name, reached in edits(book, package)}
        widest = sorted(names, key=lambda reached: -sum(calls[n] for n in reached))[:CANDIDATES]
        found = [(*traffic(data, reached), names[reached]) for reached in widest]
        cells, count, name = max(found, default=(0, 0, "no marked input"))
        print(f"{template:16}{name:22}{count:6}{cells:10,}", flush=True)
