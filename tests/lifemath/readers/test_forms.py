"""One policy table, one life table and one curve give the same result in every form."""

from contextlib import suppress
from decimal import Decimal
from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifemath import Curve, InputError
from lifemath.inputs.text import parse_number
from lifemath.policies.columns import FIELDS
from lifemath.readers import read_curve, read_data, read_table
from lifemath.readers.notation import Notation
from lifemath.readers.numbers import read_numbers
from lifemath.readers.records import Records
from tests.lifemath.readers.forms import Form, Money, Rate, forms

ENGLISH = ["id", "product", "table", "entry_age", "term", "elapsed", "benefit", "rate", "group"]
GERMAN = [
    *("Vertragsnummer", "Produkt", "Sterbetafel", "Eintrittsalter", "Laufzeit"),
    *("abgelaufene Dauer", "Versicherungssumme", "Rechnungszins", "Gruppe"),
]
PRODUCTS = {"endowment": "Gemischte", "annuity": "Rente", "term": "Risiko"}
POLICIES = [
    ["007", "endowment", "DAV2008T_M", 30, 30, 10, Money(100000), Rate("0.0325"), "Süd"],
    [
        "0080",
        "annuity",
        "DAV2004R_F",
        65,
        None,
        Decimal("2.125"),
        Money("12000.50"),
        Rate("0.009"),
        "A; B",
    ],
    ["1.000", "term", "DAV2008T_F", 40, 20, 0, Money(1250000), Rate("0.0025"), 'Köln, "Ost"'],
    ["-1e3", "endowment", "DAV2008T_M", 25, 40, 24, Money(999), Rate("0.04"), None],
]
Q = [Decimal(q) for q in ("0.00125", "0.004", "0.0625", "0.125", "0.4", "1")]
SURVIVORS = [Decimal(1_000_000)]
for q in Q:
    SURVIVORS.append(SURVIVORS[-1] * (1 - q))


def valued(xladdin, folder, form):
    names = PRODUCTS if form.german else {}
    rows = [[id, names.get(product, product), *rest] for id, product, *rest in POLICIES]
    path = form.write(folder, GERMAN if form.german else ENGLISH, rows)
    output = folder / "results.parquet"
    run = xladdin("value", path, "-o", output, "--reference-rate", "0.0157")
    assert run.exit_code == 0, run.output
    return pl.read_parquet(output)


@pytest.fixture(scope="module")
def plain_results(xladdin, folder):
    return valued(xladdin, folder, Form())


@given(form=forms)
def test_policies_are_valued_alike_in_every_form(xladdin, folder, plain_results, form):
    results = valued(xladdin, folder, form)
    assert results["id"].to_list() == ["007", "0080", "1.000", "-1e3"]
    assert results.equals(plain_results)


@given(form=forms)
def test_policies_are_read_as_written_in_every_form(folder, form):
    batches = list(Records(form.write(folder, ENGLISH, POLICIES), FIELDS))
    assert not any(batch.faults for batch in batches)
    assert pl.concat(batch.frame for batch in batches).select(ENGLISH).rows() == [
        tuple(float(cell) if isinstance(cell, Decimal) else cell for cell in row)
        for row in POLICIES
    ]


@settings(max_examples=150)
@given(form=forms, measure=st.sampled_from(["q", "per mille", "survivors"]))
def test_a_life_table_is_the_same_in_every_form(folder, form, measure):
    headers, values = {
        "q": (("q", "Sterbewahrscheinlichkeit"), map(Rate, Q)),
        "per mille": (("q per mille", "qx in ‰"), (q * 1000 for q in Q)),
        "survivors": (("lx", "Überlebende"), SURVIVORS),
    }[measure]
    header = ["Alter" if form.german else "age", headers[form.german]]
    table = read_table(form.write(folder, header, list(enumerate(values, 95))))
    assert table.first_age == 95
    exact = [float(q) for q in Q]
    assert table.q.tolist() == (pytest.approx(exact, 1e-13) if measure == "survivors" else exact)


@given(form=forms)
def test_a_curve_is_the_same_in_every_form(folder, form):
    rates = ["-0.0041", "0.00125", "0.02125", "0.03"]
    header = ["Laufzeit", "Kassazins"] if form.german else ["year", "spot"]
    curve = read_curve(form.write(folder, header, list(enumerate(map(Rate, rates), 1))))
    assert curve.rates.tolist() == Curve.from_spot([float(rate) for rate in rates]).rates.tolist()


@given(
    cells=st.lists(
        st.text("0123456789.,-+e €%", min_size=1, max_size=9).map(str.strip), max_size=40
    ),
    mark=st.sampled_from(".,"),
)
def test_whole_columns_are_read_like_single_cells(cells, mark):
    cells = [*filter(None, cells), "1.234,5 €", "1,234.5", "1.000", "12.34.5", "inf", "nan", "1_0"]
    numbers, remedies = read_numbers(pl.Series(cells), Notation(mark), None, doubts_points=False)
    singly = [parse_number(cell, mark) for cell in cells]
    np.testing.assert_array_equal(numbers, np.array(singly, dtype=float))
    assert set(remedies) == {cell for cell, n in zip(cells, singly, strict=True) if n is None}


@settings(max_examples=150)
@given(form=forms, data=st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(folder, form, data):
    is_table = data.draw(st.booleans())
    rows = list(enumerate(Q)) if is_table else POLICIES
    path = form.write(folder, ["age", "q"] if is_table else ENGLISH, rows)
    content = path.read_bytes()
    start = len(content) * data.draw(st.integers(0, 999)) // 1000
    end = start + data.draw(st.sampled_from([0, 1, 5, 50, 10**6]))
    filler = data.draw(st.sampled_from([b"", b'"', b";", b",", b"\n", b"\xff", b"\0", b"9"]))
    path.write_bytes(content[:start] + filler + content[end:])
    with suppress(InputError):
        if is_table:
            assert read_data(path)["q"].between(0, 1).all()
        else:
            read = [row for batch in Records(path, FIELDS) for row in batch.frame["row"]]
            assert all(before < after for before, after in pairwise(read))
