"""The dissertation's appendix: its tables A.1 to A.6 as sheets of named ranges."""

from collections.abc import Sequence

from lifemath import BUILT_IN_TABLES
from lifemath.files import package_data
from workbooks.layout import Book, Column, style, validation
from workbooks.regression.figures import data_rows

CITATION = (
    "M. Radermacher, Durationskonzepte für die Praxis der Lebensversicherung zur Quantifizierung "
    "von Änderungsrisiken in Zins und Biometrie, dissertation, TU Dortmund, 2021."
)


def appendix_columns(file: str) -> dict[str, list[float]]:
    rows = data_rows(f"radermacher/{file}.csv")
    return {header: [float(row[header]) for row in rows] for header in rows[0]}


def add_appendix(book: Book) -> None:
    for number, file, title, prefix in (
        (1, "a1_spot_curves", "Spot curves", "spot"),
        (2, "a2_forward_curves", "Forward curves and their changes", "curve"),
        (3, "a3_forward_curve", "The forward curve of Example 5.32", "market"),
    ):
        _add_table(book, number, title, data_rows(f"radermacher/{file}.csv"), prefix)
    _add_table(
        book, 4, "German life table 2014/16", package_data.data_rows("adst_2014_16.csv"), "adst"
    )
    caveat = BUILT_IN_TABLES["DAV2004R_F"]
    _add_table(book, 5, "DAV tables", package_data.data_rows("dav_tables.csv"), "q", caveat)
    _add_table(
        book,
        6,
        "Interest and inflation",
        data_rows("radermacher/a6_inflation.csv"),
        "history",
        "The scenario columns hold levels, though the print heads them as changes.",
    )


def _add_table(
    book: Book, number: int, title: str, rows: Sequence[dict[str, str]], prefix: str, note: str = ""
) -> None:
    key, *headers = rows[0]
    sheet = book.sheet(
        f"A.{number}",
        f"Table A.{number}: {title}",
        f"What do the examples take from the appendix? The table is named appendix_a{number}, "
        f"and each column after its header, such as {prefix}_{headers[0]}. {note}",
        (8, *[14] * max(len(headers), 4)),
    )
    columns = [Column(key, style.WHOLE), *(_column(header, number) for header in headers)]
    values = [[float(cell) if cell else None for cell in row.values()] for row in rows]
    area = sheet.table(columns, values, f"appendix_a{number}", freeze=True)
    for index, header in enumerate(headers, 1):
        sheet.define(f"{prefix}_{header}", area.column(index))


def _column(header: str, number: int) -> Column:
    if header.startswith("lx"):
        return Column(header, style.COUNT, validation.AMOUNT)
    if number in (4, 5):
        return Column(header, style.PROBABILITY, validation.SHARE)
    return Column(header, style.FINE_PERCENT if number == 6 else style.PERCENT, validation.RATE)
