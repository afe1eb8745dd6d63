from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from lifemath import InputError
from lifemath.alm.holdings import as_cash_flows

TODAY = date(2026, 12, 31)
BOND = ["nominal", "coupon", "maturity"]


def payments(given):
    flows, sums = as_cash_flows(given, "assets", TODAY), {}
    for t, amount in zip(flows.times.tolist(), flows.amounts.tolist(), strict=True):
        sums[t] = sums.get(t, 0) + amount
    return sums


@pytest.mark.parametrize(
    "given",
    [
        [BOND, [1000, 0.03, date(2028, 12, 31)]],
        [BOND, [1000, 0.03, datetime(2028, 12, 31)], [None] * 3],
        [BOND, [1000.0, 0.03, 47118.0]],
        [["Kapitalanlagen"], [], [None, "ISIN", *BOND], [None, "DE01", 1000, 0.03, "2028-12-31"]],
        [["Fälligkeit", "Kupon in %", "Nennwert (TEUR)"], ["31.12.2028", "3,0", 1]],
        [["Restlaufzeit in Monaten", "Kupon in %", "Nominal"], [24, "3 %", "1.000,00"]],
        [[*BOND, "Datum", "Betrag"], [1030, 0, "2028-12-31"], [None] * 3 + ["31.12.2027", 30]],
        pd.DataFrame(
            {"nominal": [1000], "coupon": [0.03], "maturity": [pd.Timestamp("2028-12-31")]}
        ),
        {"t": [2, 1, 2, 3], "amount": [1000, 30, 30, np.nan]},
        [BOND, ["TEUR", "%", None], [1, 3, "31 Dec 2028"]],
        [[1, 30], [2, 1030]],
        [["cash flow"], [None], [30], [1030]],
        [[0, 30, 1030]],
        [["amount", 0, 30, 1030]],
        np.array([0, 30, 1030, 0]),
        pd.Series([0, 30, 1030]),
        {
            "year": [1, 2],
            "tariff": ["A", "A"],
            "premiums": [5, 0],
            "maturity": [35, 1030],
            "net": [30, 1030],
        },
    ],
)
def test_every_form_gives_the_same_payments(given):
    assert payments(given) == {1: 30, 2: 1030}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([BOND, [100, 3.0, "2030-01-01"]], "row 2, column coupon: the rate is 3"),
        ([BOND, [100, None, "2030-01-01"]], "column coupon: is missing"),
        ([BOND, [100, 0.03, None]], "column maturity: is missing"),
        ([BOND, [100, 0.03, 2035.0]], "'2035'. That is no date"),
        ([BOND, [100, 0.03, "01/02/2030"]], "'01/02/2030'. Nothing tells whether"),
        ([BOND, [100, 0.03, "31.02.2030"]], "'31.02.2030'. That is no date"),
        ([BOND, [100, 0.03, TODAY]], "2026-12-31 is not after the valuation date"),
        ([BOND, [100, 0.03, "31.12.9999"]], "over 150 years away"),
        ([BOND, ["1.000", 0.03, "2030-01-01"]], "column nominal: the text '1.000' may mean"),
        ([BOND, [True, 0.03, "2030-01-01"]], "column nominal: True is not a finite number"),
        ([[*BOND, "frequency"], [100, 0.03, "2030-01-01", 3]], "Enter 1, 2, 4 or 12"),
        ([[*BOND, "call date"], [100, 0.03, "2030-01-01", "2028-01-01"]], "'call date' at the top"),
        ([[*BOND, "t"], [100, 0.03, "2030-01-01", 3]], "column t: the row has maturity too"),
        ([["amount", "coupon", "t"], [100, 0.03, 3]], "column coupon: belongs to a bond"),
        ([["year", "amount"], [2027, 100]], "2027 is not allowed. Count the years"),
        (
            [["date", "amount"], ["Total", 100], [None, 5]],
            "row 2, column date.*\nrow 3, column date",
        ),
        ([["t", "survival", "death"], [0, 1, 2]], "no header row that names nominal or amount"),
        ([[100, 0.03, 47118], [100, 0.03, 47118]], "no header row"),
        ([["1OO"], [30]], "no header row"),
        ([[30], ["amount"], [30]], "row 2, column amount"),
        ([["nominal", "coupon (%)", "t"], [100, 0.03, 2]], "looks like a decimal"),
        ([BOND], "holds no payments"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(given, message):
    with pytest.raises(InputError, match=f"^assets: .*{message}"):
        payments(given)


def test_years_without_amounts_are_not_taken_for_amounts():
    assert payments([[1, None], [2, None]]) == {}


def test_dates_need_a_valuation_date():
    with pytest.raises(InputError, match="valuation_date: is missing"):
        as_cash_flows([BOND, [100, 0.03, "2030-01-01"]], "assets")
