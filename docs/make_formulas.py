"""Writes formulas.md from the formulas' definitions: python docs/make_formulas.py"""

from pathlib import Path

from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.inputs.schedule_fields import SCHEDULE_FIELDS
from lifemath.inputs.tariff_fields import COST_FIELDS
from udfs import all_formulas
from udfs.blocks.model_point_cells import COHORT_FIELDS, MODEL_POINT_FIELDS
from udfs.cells import CellError
from workbooks.recalc import evaluate_formulas

PAGE = Path(__file__).with_name("formulas.md")
JOBS = {
    "One contract": (
        "Core",
        "Errors",
        "Where the risk sits",
        "Interest and inflation",
        "Life tables",
        "Tariffs",
        "Disability",
    ),
    "The year-end close": ("The year-end close", "Portfolios", "Regulation"),
    "Assets and liabilities": ("Assets and liabilities",),
    "Solvency II": ("Solvency II",),
    "Research models": (
        "Lattices and options",
        "Variance and natural hedging",
        "Mortality trend",
        "Longevity hedges",
        "Self-financing annuity fund",
    ),
}
MOST_NEEDED = {
    "LV_CONTRACT": "the yearly payments of a standard product",
    "LV_ANNUITY": "those of a monthly, rising or guaranteed annuity",
    "LV_PREMIUM": "the net premium",
    "LV_PV": "a present value or reserve",
    "LV_RISK": "all durations and convexities, beside the exact revaluation",
    "LV_ZZR": "one contract's Zinszusatzreserve",
    "LV_TARIFF_VALUES": "gross reserves, surrender values and paid-up benefits",
    "LV_GENERATION_TABLE": "a life table with your trend, such as DAV 2004 R",
    "LV_PORTFOLIO": "the reserves and durations of a book",
    "LV_CLOSE": "a book's statutory reserve and best estimate",
    "LV_DURATION_GAP": "assets against liabilities, with the interest SCR",
    "LV_WHY": "the reason for an error, and its remedy",
}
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
    topics = {topic: [] for job in JOBS.values() for topic in job}
    for formula, result in zip(formulas, results, strict=True):
        topics[formula.topic].append((formula, result))
    index = [
        (job if topic == own[0] else "", topic, ", ".join(link(f.name) for f, _ in topics[topic]))
        for job, own in JOBS.items()
        for topic in own
    ]
    most_needed = [(link(name), result) for name, result in MOST_NEEDED.items()]
    parts = [
        INTRODUCTION,
        "## The dozen that most users need\n",
        table([("Formula", "Gives"), *most_needed]),
        "## All formulas by job\n",
        table([("Job", "Topic", "Formulas"), *index]),
    ]
    for topic, entries in topics.items():
        parts += [f"## {topic}\n", *(entry(*pair) for pair in entries)]
    parts += [HEADERS, *(headers(*pair) for pair in RANGES.items())]
    return "\n".join(parts)


def link(name):
    return f"[{name}](#{name.lower()})"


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
