import pandas as pd
import pytest

import udfs
from lifemath.portfolio import sample_policies, value_portfolio, zzr_by_generation
from tests.lifemath.portfolio.single_contracts import ENDOWMENT, book
from tests.workbook_files import named, opened, recalculated
from udfs.cells import NA, VALUE, CellError


def cells(*changes):
    rows = [ENDOWMENT | change for change in changes]
    numbers = ([float(x) if type(x) is int else x for x in row.values()] for row in rows)
    return [list(rows[0]), *numbers]


def test_one_formula_spills_each_policys_results():
    table = [*cells({}, {"id": 7, "elapsed": 0}), [None] * 8, [""] * 8]
    header, first, second = udfs.LV_PORTFOLIO(table, None, None, None, 0.0157)
    expected = value_portfolio(book({}), reference_rate=0.0157)
    assert (header, first) == (list(expected), expected.iloc[0].tolist())
    assert (second[0], second[2:9]) == (7, [0, *[""] * 6])


def test_own_tables_come_from_a_range():
    tables = [
        ["age", "Own", "Short"],
        *([age, 0.01, 0.02 if age < 50 else None] for age in range(90)),
    ]
    [_, row] = udfs.LV_PORTFOLIO(cells({"table": "own"}), None, None, None, None, "total", tables)
    own = {"own": pd.DataFrame({"age": range(90), "q": 0.01})}
    assert row[3] == value_portfolio(book({"table": "own"}), tables=own)["reserve"][0]
    error = udfs.LV_PORTFOLIO(cells({"table": "short"}), None, None, None, None, None, tables)
    assert "The table ends before the contract" in error.reason


def test_faults_are_named_by_their_row_of_the_range():
    table = cells({}, {"rate": 3.25}, *[{"term": "long"}] * 30)
    table.insert(1, [None] * 8)
    error = udfs.LV_PORTFOLIO(table)
    assert error.code == VALUE
    assert "31 faults" in error.reason
    assert "row 4, column rate: '3.25'" in error.reason
    assert len(error.reason) < 2000


def test_an_error_cell_is_passed_on():
    error = udfs.LV_PORTFOLIO(cells({"benefit": CellError(NA)}))
    assert (error.code, "row 2, column 7" in error.reason) == (NA, True)


def test_the_solvency_block_names_its_rules_and_its_gaps():
    block = dict(udfs.LV_SOLVENCY(cells({}), 0.02))
    assert "2026" in block["Rules"]
    assert "lapse" in block["Not covered"]
    assert block["Best estimate"] == pytest.approx(value_portfolio(book({}), 0.02)["reserve"][0])


def edited(name, inputs, policy):
    """The template with other inputs and one more policy, recalculated."""
    workbook = opened(name)
    for defined, value in inputs.items():
        named(workbook, defined).value = value
    header, *_, last = named(workbook, "policies")
    for title, spare in zip(header, last, strict=True):
        spare.value = policy.get(title.value)
    values, problems = recalculated(workbook)
    assert problems == []
    return lambda defined: named(values, defined).value


CHILD = ENDOWMENT | {
    "product": "whole_life",
    "entry_age": 0,
    "term": None,
    "elapsed": 0.5,
    "rate": 0.035,
}
EXTENDED = pd.concat([pd.DataFrame(sample_policies(200)), pd.DataFrame([CHILD])])


def test_the_portfolio_template_follows_its_inputs():
    found = edited("portfolio", {"rate_shift": -0.005, "reference_rate": 0.02}, CHILD)
    [total] = value_portfolio(EXTENDED, None, -0.005, 0.1, 0.02, by="total").itertuples()
    for name in ("reserve", "fwd_duration", "reserve_shifted", "zzr"):
        assert found(f"total_{name}") == pytest.approx(getattr(total, name))


def test_the_zzr_template_follows_its_inputs():
    found = edited("zzr", {"financial_year": 2030, "base_rate": 0.01}, CHILD)
    assert found("reference_rate") == pytest.approx(0.0195)
    total = zzr_by_generation(EXTENDED, 0.0195, 0.01, floor=True).iloc[-1]
    for name in ("zzr", "sicherungsbedarf", "mean_rate_after_zzr"):
        assert found(f"total_{name}") == pytest.approx(total[name])
