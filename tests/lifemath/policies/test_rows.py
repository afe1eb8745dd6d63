from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from lifemath import InputError, LifeTable
from lifemath.portfolio import PolicyError, sample_policies, value_portfolio
from tests.lifemath.portfolio.single_contracts import ENDOWMENT, TABLES, book

ANNUITY = {"product": "annuity", "deferral": 5}


def faults(policies):
    with pytest.raises(PolicyError) as refusal:
        value_portfolio(policies, tables=TABLES)
    return refusal.value.faults


@pytest.mark.parametrize(
    ("change", "column", "value", "remedy"),
    [
        ({"id": None}, "id", "", "needs an id"),
        ({"product": "unit-linked", "term": None}, "product", "unit-linked", "endowment, term"),
        ({"product": None}, "product", "", "endowment, term"),
        ({"table": "DAV1997"}, "table", "DAV1997", "steep"),
        ({"entry_age": 35.5}, "entry_age", "35.5", "whole number"),
        ({"entry_age": 65536 + 35}, "entry_age", "65571", "whole number"),
        ({"entry_age": None}, "entry_age", "", "whole number"),
        ({"entry_age": 10, "table": "steep"}, "entry_age", "10", "higher age"),
        ({"entry_age": 125}, "entry_age", "125", "lives that long"),
        ({"entry_age": 115}, "elapsed", "12", "lives that long"),
        ({"entry_age": 107, "table": "select", "elapsed": 0}, "entry_age", "107", "select table"),
        ({"entry_age": 72, "table": "DAV1994T_M"}, "table", "DAV1994T_M", "Close the table"),
        ({"table": "generations"}, "birth_year", "", "year of birth"),
        ({"term": None}, "term", "", "may be lifelong"),
        ({"term": 0}, "term", "0", "from 1"),
        ({"term": "thirty"}, "term", "thirty", "no number"),
        ({"elapsed": 30.5}, "elapsed", "30.5", "has ended"),
        ({"elapsed": -1}, "elapsed", "-1", "0 or more"),
        ({"benefit": None}, "benefit", "", "0 or more"),
        ({"benefit": np.inf}, "benefit", "inf", "up to"),
        ({"benefit": "100.000"}, "benefit", "100.000", "two ways"),
        ({"benefit": True}, "benefit", "True", "no number"),
        ({"rate": 3.25}, "rate", "3.25", "per cent by mistake"),
        ({"rate": 0.25}, "rate", "0.25", "per cent by mistake"),
        ({"rate": None}, "rate", "", "technical rate"),
        ({"premium": -5}, "premium", "-5", "0 or more"),
        ({"premium_term": 31}, "premium_term", "31", "term at most"),
        ({"premium_term": 0}, "premium_term", "0", "single premium is 1"),
        ({"deferral": 5}, "deferral", "5", "Only an annuity"),
        (ANNUITY | {"deferral": 30}, "deferral", "30", "fewer years"),
        ({"count": -1}, "count", "-1", "0 or more"),
        ({"alpha": 25}, "alpha", "25", "per mille"),
        ({"gamma": 2}, "gamma", "2", "per mille"),
        ({"alpha": 0.19, "beta": 0.49, "rate": 0.19}, "alpha", "0.19", "use up"),
        ({"product": "whole_life", "term": None, "alpha": 0.025}, "premium_term", "", "number"),
        ({"frequency": 0}, "frequency", "0", "payments a year"),
    ],
)
def test_a_fault_is_named_once_with_row_column_value_and_remedy(change, column, value, remedy):
    [fault] = faults(book({}, change, {}))
    assert fault[:3] == (1, column, value)
    assert remedy in fault.remedy


def test_faults_are_reported_together_in_the_order_of_the_rows():
    policies = book({"rate": 3.25}, *[{}] * 9, {"product": "x", "benefit": -1})
    policies.loc[2, "entry_age"] = -3
    found = [(fault.row, fault.column) for fault in faults(policies)]
    assert found == [(0, "rate"), (2, "entry_age"), (10, "product"), (10, "benefit")]


def test_a_fault_of_a_whole_column_is_counted_and_hides_no_other():
    policies = book(*[{"rate": 3.25}] * 250, {"term": -1})
    with pytest.raises(
        PolicyError, match=r"(?s)251 faults.*row 250, column term.*150 more in column rate"
    ):
        value_portfolio(policies)


def test_an_open_table_may_end_with_the_last_payment():
    last = {"table": "DAV1994T_M", "entry_age": 71}
    policies = book(last, last | ANNUITY | {"term": 31}, last | {"product": "term_fix", "term": 31})
    assert (value_portfolio(policies)["reserve"] > 0).all()
    [fault] = faults(book(last | ANNUITY | {"term": 31, "frequency": 12}))
    assert fault.column == "table"


def test_a_given_premium_needs_no_rates_for_past_ages():
    young = {"table": "steep", "entry_age": 10, "premium": 0}
    assert value_portfolio(book(young), tables=TABLES)["reserve"][0] > 0


def test_german_headers_names_and_numbers_give_the_same():
    german = {
        "Vertragsnummer": ["A"],
        "Produkt": [" Kapitallebensversicherung "],
        "Sterbetafel": ["dav 2008 t m"],
        "Eintrittsalter": ["35"],
        "Laufzeit": [Decimal(30)],
        "Abgelaufene Dauer": [12],
        "Versicherungssumme in EUR": ["100.000,00 €"],
        "Rechnungszins": ["3,25 %"],
        "Beitrag": [" "],
        "Kommentar": ["wird nicht gelesen"],
    }
    pd.testing.assert_frame_equal(value_portfolio(german), value_portfolio(book({})))


def test_all_kinds_of_frame_give_the_same_and_stay_unchanged():
    columns = sample_policies(40)
    frame = pd.DataFrame(columns)
    expected = value_portfolio(frame)
    pd.testing.assert_frame_equal(frame, pd.DataFrame(columns))
    typed = frame.convert_dtypes().astype({"product": "category", "table": "category"})
    for policies in (columns, pl.DataFrame(columns), typed):
        pd.testing.assert_frame_equal(value_portfolio(policies), expected, check_dtype=False)
    pd.testing.assert_frame_equal(value_portfolio(frame[::-1]), expected[::-1])


def test_a_frequency_may_be_a_word():
    words = book({"frequency": "monatlich"}, {"frequency": "Half-yearly"}, {"frequency": None})
    numbers = book({"frequency": 12}, {"frequency": 2}, {"frequency": 1})
    pd.testing.assert_frame_equal(value_portfolio(words), value_portfolio(numbers))


def test_totals_go_by_german_words_too():
    pd.testing.assert_frame_equal(
        *(value_portfolio(book({}), by=by) for by in ("Produkt", "product"))
    )


def test_gamma_stands_for_both_administration_costs():
    both = book({"premium_term": 10, "gamma1": 0.002, "gamma2": 0.002})
    either = book({"premium_term": 10, "gamma": 0.002})
    pd.testing.assert_frame_equal(value_portfolio(either), value_portfolio(both))


def test_a_users_table_takes_the_place_of_a_built_in_one():
    own = {"dav2008t_m": LifeTable.built_in("DAV2004R_F")}
    expected = value_portfolio(book({"table": "DAV2004R_F"}))
    pd.testing.assert_frame_equal(value_portfolio(book({}), tables=own), expected)


@pytest.mark.parametrize(
    ("policies", "options", "message"),
    [
        (book({}).drop(columns="rate"), {}, "no column for rate"),
        (book({"premiums": 5}), {}, "'premiums' is unknown, but looks like premium"),
        (book({})[:0], {}, "no policies"),
        (ENDOWMENT, {}, "named columns"),
        (book({}), {"by": "colour"}, "by: 'colour' is unknown"),
        (book({}), {"reference_rate": 1.57}, "reference_rate: the rate is 1.57"),
        (book({}), {"mortality_change": -2}, "mortality_change: -2"),
        (book({}), {"spot_rates": 2.5}, "spot_rates: the rate is 2.5"),
        (book({}), {"tables": {"own": [0.1, 1]}}, "table own: is one column without ages"),
    ],
)
def test_what_is_wrong_with_the_whole_is_refused(policies, options, message):
    with pytest.raises(InputError, match=message):
        value_portfolio(policies, **options)
