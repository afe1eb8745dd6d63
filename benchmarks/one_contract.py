"""One LV_RISK call, cells in and out, against one stress in pyliferisk with its two bases."""

import math

import pyliferisk
from timing import median_seconds

from lifemath import LifeTable
from udfs import LV_CONTRACT, LV_RISK

AGE, TERM, T, BENEFIT, PREMIUM, RATE = 29, 40, 0, 100_000, 1500, 0.02
Q = LifeTable.built_in("DAV2004R_F").q.tolist()
PAYMENTS = LV_CONTRACT("endowment", TERM, BENEFIT, PREMIUM)
PER_MILLE = [0, *(1000 * q for q in Q)]
RANGE = [[float(age), q] for age, q in enumerate(Q)]


def ours(table="DAV2004R_F"):
    block = dict(LV_RISK(PAYMENTS, RATE, 0.01, 0.1, table, float(AGE), float(T)))
    return block["Value"], block["Exact revaluation"]


def peer():
    bases = (
        pyliferisk.Actuarial(nt=PER_MILLE, i=RATE),
        pyliferisk.Actuarial(nt=PER_MILLE, i=RATE + 0.01, perc=110),
    )
    return [
        BENEFIT * pyliferisk.AExn(basis, AGE, TERM) - PREMIUM * pyliferisk.aaxn(basis, AGE, TERM)
        for basis in bases
    ]


if __name__ == "__main__":
    assert all(map(math.isclose, ours(), peer())), (ours(), peer())
    by_name, by_range, theirs = median_seconds([ours, lambda: ours(RANGE), peer], 9, 300)
    print(f"pyliferisk                {theirs * 1e3:.3f} ms")
    print(f"LV_RISK, table by name    {by_name * 1e3:.3f} ms  {by_name / theirs:.2f} of that")
    print(f"LV_RISK, table as a range {by_range * 1e3:.3f} ms  {by_range / theirs:.2f} of that")
