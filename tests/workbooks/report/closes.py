"""Variants of the synthetic reference book, closed."""

import json
from datetime import date

import openpyxl
import pandas as pd

import xladdin
from tests.reference_data import CLOSE

SCENARIOS = [("year", "level", "falling"), (2026, 0.029, 0.029), (2027, 0.029, 0.004)]


def extract():
    return pd.read_csv(CLOSE / "extract.csv", sep=";", dtype=str, encoding="cp1252")


def assets(scale=1):
    bonds = [(6e5, 0.03, 2031), (5e5, 0.025, 2038), (7e5, 0.02, 2047)]
    rows = [(nominal * scale, coupon, date(year, 6, 30)) for nominal, coupon, year in bonds]
    return [("nominal", "coupon", "maturity"), *rows]


def close(folder, rows=None, language="en", previous=None, settings=(), **sheets):
    """The report and the summary. A setting or sheet that is None is left out of the basis."""
    folder.mkdir(parents=True)
    basis = openpyxl.load_workbook(CLOSE / "basis.xlsx")
    given = dict(basis["settings"].values) | dict(settings)
    sheets["settings"] = [(name, value) for name, value in given.items() if value is not None]
    for name, cells in sheets.items():
        if name in basis:
            del basis[name]
        if cells is not None:
            sheet = basis.create_sheet(name)
            for row in cells:
                sheet.append(row)
            for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
                cell.data_type = "s"
    basis.save(folder / "basis.xlsx")
    (extract() if rows is None else rows).to_csv(folder / "extract.csv", sep=";", index=False)
    xladdin.close(
        folder / "extract.csv", folder / "basis.xlsx", folder, previous=previous, language=language
    )
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return openpyxl.load_workbook(folder / "report.xlsx"), summary


def close_last_year(folder, rows=None, **settings):
    """Two rows of the book are not there yet, and one is that leaves."""
    rows = extract() if rows is None else rows
    before = rows[pd.to_datetime(rows["Beginn"], dayfirst=True).dt.year < 2026].iloc[2:]
    before = pd.concat([before, rows.iloc[[1]].assign(VSNR="gone")])
    settings = {"valuation_date": date(2025, 12, 31), "reference_rate": 0.0172} | settings
    return close(folder, before, settings=settings)[1]


def with_booked_reserves(rows, results):
    """Those of the `results`, but for three rows."""
    booked = pd.read_csv(results, sep=";", decimal=",")["tariff_reserve"].round(2)
    booked.iloc[[0, 4, 9]] += [1250.0, -80.5, 3.0]
    return rows.assign(Bilanzwert=[f"{amount:.2f}".replace(".", ",") for amount in booked])
