"""A header means the same in a file, a range and a frame."""

import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import udfs
from lifemath import InputError, select_table
from lifemath.curves import as_curve
from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.longevity.experience import as_experience
from lifemath.mortality.tables import as_table
from lifemath.readers import read_curve, read_data, read_table
from tests.lifemath.readers.forms import forms
from udfs import reading
from udfs.blocks.longevity_cells import experience

UNITS = {"": 0, " in ‰": 3, " (%)": 2, " per mille": 3, " je 100.000": 5}
TABLES = {
    "q": lambda q: q,
    "Sterbewahrscheinlichkeit": lambda q: q,
    "Tafel 2025": lambda q: q,
    "px": lambda q: 1 - q,
    "1-qx": lambda q: 1 - q,
    "Überlebenswahrscheinlichkeit": lambda q: 1 - q,
    "mx": lambda q: -np.log1p(-q),
    "central death rate": lambda q: -np.log1p(-q),
    "lx": lambda q: np.cumprod([1, *(1 - q)]),
    "survivors": lambda q: np.cumprod([1, *(1 - q)]),
}
CURVES = {
    "spot": lambda spot, n: spot,
    "Kassazins, stetig": lambda spot, n: np.log1p(spot),
    "zero rate, continuously compounded": lambda spot, n: np.log1p(spot),
    "spot, semi-annual compounding": lambda spot, n: 2 * (np.sqrt(1 + spot) - 1),
    "Diskontfaktor": lambda spot, n: (1 + spot) ** -n,
    "forward": lambda spot, n: np.expm1(np.diff(n * np.log1p(spot), prepend=0)),
}


def everywhere(folder, form, header, rows):
    """The path, the range and the frame."""
    path = form.write(folder, header, [[Decimal(repr(cell)) for cell in row] for row in rows])
    return (
        path,
        [header, *[list(map(float, row)) for row in rows]],
        pd.DataFrame(rows, columns=header),
    )


@given(
    forms,
    st.sampled_from(list(TABLES)),
    st.sampled_from(list(UNITS)),
    st.integers(0, 70),
    st.lists(st.integers(20, 3000), min_size=3, max_size=8),
)
def test_a_table(folder, form, header, unit, first_age, counts):
    q = np.sort(counts) / 10_001
    written = (TABLES[header](q) * 10 ** UNITS[unit]).tolist()
    rows = [[age, value] for age, value in enumerate(written, first_age)]
    path, cells, frame = everywhere(folder, form, ["Alter", header + unit], rows)
    tables = [read_table(path, decimal=form.decimal), reading.table(cells), as_table(frame)]
    assert {table.first_age for table in tables} == {first_age}
    assert all(table.q == approx(q, 1e-9) for table in tables)


@given(
    forms,
    st.sampled_from(list(CURVES)),
    st.sampled_from([("", 0), (" in %", 2), (" in Basispunkten", 4)]),
    st.sampled_from([("Jahr", 1), ("maturity in months", 12)]),
    st.lists(st.integers(100, 300), min_size=3, max_size=6),
)
def test_a_curve(folder, form, header, unit, time, counts):
    spot, years = np.array(counts) / 10_001, np.arange(1, len(counts) + 1)
    key, step = ("year", 1) if header == "forward" else time
    written = (CURVES[header](spot, years) * 10 ** unit[1]).tolist()
    rows = [[year * step, value] for year, value in enumerate(written, 1)]
    path, cells, frame = everywhere(folder, form, [key, header + unit[0]], rows)
    for curve in (read_curve(path, decimal=form.decimal), reading.curve(cells), as_curve(frame)):
        assert curve.spot(len(spot)) == approx(spot, 1e-9)


def readers_of(file, header, rows):
    text = "\n".join(";".join("" if math.isnan(c) else str(c) for c in row) for row in rows)
    cells = [header, *[[None if math.isnan(c) else float(c) for c in row] for row in rows]]
    return file(f"{';'.join(map(str, header))}\n{text}"), cells, pd.DataFrame(rows, columns=header)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("mu", [0.01, 0.02]),
        ("Sterbeintensität", [0.01, 0.02]),
        ("death rate", [0.01, 0.02]),
        ("m", [0.01, 0.02]),
        ("Trend", [0.01, 0.02]),
        ("mortality improvement", [0.01, 0.02]),
        ("dx", [0.01, 0.02]),
        ("q monthly", [0.01, 0.02]),
        ("px", [0.01, 0.02]),
        ("q in %", [0.01, 0.02]),
    ],
)
def test_what_is_no_table_is_refused_everywhere(file, header, values):
    path, cells, frame = readers_of(file, ["age", header], list(zip((60, 61), values, strict=True)))
    for read in (lambda: read_table(path), lambda: reading.table(cells), lambda: as_table(frame)):
        with pytest.raises(InputError, match=header):
            read()


@pytest.mark.parametrize(
    "name",
    [
        "DAV 2004 R Bestand",
        "Geburtsjahr 1965",
        "Erlebensfall",
        "M",
        "Tafel 80 %",
        "TREND_M",
        "Jahr 2020",
    ],
)
def test_a_mere_name_heads_q_everywhere(file, name):
    path, cells, frame = readers_of(file, ["age", name], [[99, 0.3], [100, 0.4]])
    for table in (read_table(path), reading.table(cells), as_table(frame)):
        assert table.q.tolist() == [0.3, 0.4]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (["age", 0, 1, "ultimate"], [[60, 1, 2, math.nan], [61, 5, 6, math.nan], [62, 7, 8, 3]]),
        (["issue age", 0, 1, 2], [[60, 1, 2, 3], [61, 5, 6, 9]]),
        (["erreichtes Alter", 1, 2, 3], [[60, 1, 7, 8], [61, 5, 2, 9], [62, 6, 6, 3]]),
        (["x", "q[x]", "q[x]+1", "qx+2", "x+2"], [[60, 1, 2, 3, 62], [61, 5, 6, 9, 63]]),
        (["x", "q[x]", "q[x]+1", "q(x+2)"], [[60, 1, 2, 3], [61, 5, 6, 9]]),
        (["x", "q[x]", "q[x-1]+1", "qx"], [[60, 1, 7, 8], [61, 5, 2, 9], [62, 6, 6, 3]]),
    ],
)
def test_a_select_table(file, header, rows):
    rows = [[cell if cell > 50 else cell / 100 for cell in row] for row in rows]
    path, cells, frame = readers_of(file, header, rows)
    assert read_table(path).for_age(60).q[:3].tolist() == [0.01, 0.02, 0.03]
    assert select_table(frame, 60).q[:3].tolist() == [0.01, 0.02, 0.03]
    assert udfs.LV_SELECT_TABLE(cells, 60)[1:4] == [[60, 0.01], [61, 0.02], [62, 0.03]]


@pytest.mark.parametrize(
    ("position", "word"),
    [
        (j, word)
        for j, field in enumerate(EXPERIENCE_FIELDS)
        for word in (*field.synonyms, *field.fallbacks)
    ],
)
def test_deaths_and_exposures(file, position, word):
    header = [field.name for field in EXPERIENCE_FIELDS]
    header[position] = word
    path, cells, frame = readers_of(file, header, [[60, 2020, 3, 90.5, 2], [61, 2020, 4, 80, 1]])
    for found in (as_experience(read_data(path)), experience(cells), as_experience(frame)):
        assert [grid.ravel().tolist() for grid in (found.deaths, found.exposure, found.weight)] == [
            [3, 4],
            [90.5, 80],
            [2, 1],
        ]
