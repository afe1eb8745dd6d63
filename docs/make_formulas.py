"""Writes formulas.md from the formulas' definitions: python docs/make_formulas.py"""

from collections import defaultdict
from pathlib import Path

from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.inputs.schedule_fields import SCHEDULE_FIELDS
from lifemath.inputs.tariff_fields import COST_FIELDS
from udfs import all_formulas
from udfs.blocks.model_point_cells import COHORT_FIELDS, MODEL_POINT_FIELDS
from udfs.cells import CellError
from workbooks.recalc import evaluate_formulas

PAGE = Path(__file__).with_name("formulas.md")
FIRST_TOPICS = (
    "Core",
    "Errors",
    "Where the risk sits",
    "Interest and inflation",
    "Life tables",
    "Tariffs",
)
RANGES = {
    "payments": SCHEDULE_FIELDS,
    "costs": COST_FIELDS,
    "data": EXPERIENCE_FIELDS,
    "model_points": MODEL_POINT_FIELDS,
    "cohorts": COHORT_FIELDS,
}
ROWS_SHOWN = 6
LABELLED_ROWS_SHOWN = 20

INTRODUCTION = """\
# Formula reference

Generated from the formulas' definitions by `python docs/make_formulas.py`; every example is
calculated for this page. [Methods](methods.md#arguments) says what the common arguments take.

Arguments in brackets are optional. Examples are in English notation: German Excel has `;` between
arguments and a decimal comma, and in array constants `.` between columns. Where an example has an
array constant such as `{0;5;105}`, a range does the same. [Headers of ranges](#headers-of-ranges)
lists the names of columns.
"""
HEADERS = """\
## Headers of ranges

Letter case, spaces and punctuation do not matter, and a header may end in
[a unit](data-files.md#what-a-header-states). Any other header is refused.
"""


def page():
    formulas = list(all_formulas().values())
    results = evaluate_formulas([formula.example for formula in formulas])
    topics = defaultdict(list, {topic: [] for topic in FIRST_TOPICS})
    for formula, result in zip(formulas, results, strict=True):
        topics[formula.topic].append((formula, result))
    index = [
        (topic, ", ".join(f"[{f.name}](#{f.name.lower()})" for f, _ in entries))
        for topic, entries in topics.items()
    ]
    parts = [INTRODUCTION, table([("Topic", "Formulas"), *index])]
    for topic, entries in topics.items():
        parts += [f"## {topic}\n", *(entry(*pair) for pair in entries)]
    parts += [HEADERS, *(headers(*pair) for pair in RANGES.items())]
    return "\n".join(parts)


def headers(argument, fields):
    rows = [
        (f"`{f.name}`", ", ".join([*f.synonyms, *f.fallbacks]), f.help, default(f)) for f in fields
    ]
    return f"### {argument}\n\n" + table([("Name", "Also", "Holds", "Left out"), *rows])


def default(field):
    if field.required:
        return "required"
    return "none" if field.default is None else shown(field.default)


def entry(formula, result):
    arguments = [(f"`{argument.name}`", argument.help) for argument in formula.arguments]
    parts = [
        f"### {formula.name}\n",
        f"`{formula.signature}`\n",
        f"{formula.help} {' '.join(formula.details.split())}".strip().replace(" * ", " × ") + "\n",
        table([("Argument", "Takes"), *arguments]),
    ]
    if len(result) * len(result[0]) == 1:
        return "\n".join([*parts, f"`{formula.example}` gives {shown(result[0][0])}\n"])
    is_labelled = all(isinstance(row[0], str) for row in result)
    limit = LABELLED_ROWS_SHOWN if is_labelled else ROWS_SHOWN
    rows = [[shown(cell) for cell in row] for row in result[:limit]]
    rows += [["…"] + [""] * (len(rows[0]) - 1)] * (len(result) > limit)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([*parts, "```", formula.example, "", *lines, "```\n"])


def shown(cell):
    if isinstance(cell, CellError):
        raise ValueError(f"an example fails: {cell.code} {cell.reason}")
    if not isinstance(cell, float):
        return str(cell)
    cell = round(cell, 9) + 0.0  # rounding noise differs between machines
    return f"{cell:.2f}".removesuffix(".00") if abs(cell) >= 100 else f"{cell:.5g}"


def table(rows):
    header, *body = ("| " + " | ".join(row) + " |" for row in rows)
    return "\n".join([header, "| --- " * len(rows[0]) + "|", *body, ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
