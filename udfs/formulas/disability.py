"""Disability cover: its value, and its sensitivity to interest and each of four decrements."""

from typing import Annotated

from lifemath import LifeTable, SelectTable
from lifemath.disability import Decrements, DisabilityCover
from lifemath.disability.decrements import YearlyRates
from udfs import reading
from udfs.arguments import Rates, RateShift, Term, Time, Times
from udfs.cells import Grid
from udfs.definition import Argument, formula
from udfs.writing import Block, ratio

TOPIC = "Disability"

_COVER = "2, 12000, 30, 1%"
_TABLES = '"DAV2008T_M", {40,0.003;41,0.004}, {40,0.02;41,0.02}, {40,0.06;41,0.05}, 40'
_SELECT = "Two columns (age, rate), or a select table by the age at onset, as in LV_SELECT_TABLE."


def _changes(grid: Grid) -> dict[str, float]:
    if reading.is_single(grid):
        return dict.fromkeys(YearlyRates._fields, reading.number(grid))
    return reading.labelled_numbers(grid, YearlyRates._fields)


Benefit = Annotated[float, Argument(reading.number, "The yearly disability annuity, in advance.")]
Premium = Annotated[float, Argument(reading.number, "The yearly premium while active; may be 0.")]
Active = Annotated[
    LifeTable, Argument(reading.table, "Active lives' mortality: a name or (age, q).")
]
Incidence = Annotated[LifeTable, Argument(reading.table, "Incidence: two columns (age, rate).")]
Disabled = Annotated[
    LifeTable | SelectTable, Argument(reading.select_table, f"Mortality of the disabled. {_SELECT}")
]
Recovery = Annotated[
    LifeTable | SelectTable, Argument(reading.select_table, f"Recovery. {_SELECT}")
]
EntryAge = Annotated[int, Argument(reading.integer, "The age at the contract's start.")]
OnsetAge = Annotated[
    int | None, Argument(reading.integer, "The age at disablement. Left out: the life is active.")
]
BenefitTerm = Annotated[
    int | None,
    Argument(
        reading.integer,
        "The years from the start until the annuity ends; 130: lifelong. Left out: term.",
    ),
]
Convention = Annotated[
    str,
    Argument(
        reading.text,
        "multiplicative (default; the dissertation's), additive (the DAV exam's: decrements add "
        "up, and claims start mid-year), or additive_next_onset (the same, but next year's annuity "
        "in a claim is that of a newly disabled life).",
    ),
]
Deduction = Annotated[
    float,
    Argument(reading.number, "Additive conventions: taken off each claim of 1; the exam has 1/24."),
]


@formula(TOPIC, f"=LV_DISABILITY_PV({_COVER}, {_TABLES})")
def LV_DISABILITY_PV(
    term: Term,
    benefit: Benefit,
    premium: Premium,
    rates: Rates,
    table: Active,
    incidence: Incidence,
    disabled_table: Disabled,
    recovery: Recovery,
    age: EntryAge,
    t: Times = 0,
    onset_age: OnsetAge = None,
    benefit_term: BenefitTerm = None,
    convention: Convention = "multiplicative",
    deduction: Deduction = 0.0,
) -> float | Block:
    """The value at t of disability cover, benefits less premiums: an active's claim, or with
    onset_age the annuity in payment.

    A premium of 0 gives the claim alone; a benefit of 0 and a premium of -1 give the annuity of an
    active life. Their quotient is the net premium. Recovered lives do not become active again.
    """
    decrements = Decrements(table, incidence, disabled_table, recovery)
    cover = DisabilityCover(
        term, benefit, premium, decrements, age, onset_age, benefit_term, convention, deduction
    )
    return [cover.value(rates, k) for k in t] if isinstance(t, list) else cover.value(rates, t)


@formula(TOPIC, f'=LV_DISABILITY_RISK({_COVER}, -1%, {{"incidence",0.25}}, {_TABLES})')
def LV_DISABILITY_RISK(
    term: Term,
    benefit: Benefit,
    premium: Premium,
    rates: Rates,
    rate_shift: RateShift,
    changes: Annotated[
        dict[str, float],
        Argument(
            _changes,
            "Proportional changes: one number for all four decrements, or names beside values: "
            "active_mortality, incidence, disabled_mortality, recovery.",
        ),
    ],
    table: Active,
    incidence: Incidence,
    disabled_table: Disabled,
    recovery: Recovery,
    age: EntryAge,
    t: Time = 0,
    onset_age: OnsetAge = None,
    benefit_term: BenefitTerm = None,
    convention: Convention = "multiplicative",
    deduction: Deduction = 0.0,
) -> Block:
    """Duration, convexity, estimate and exact revaluation of LV_DISABILITY_PV for interest, each
    decrement and all together, and the value under the Solvency II disability stress.

    The stress is that of the rules in force in 2026: incidence 35% higher for a year and 25%
    afterwards, and recovery 20% lower. Where the value is zero, only the ratios are errors.
    """
    decrements = Decrements(table, incidence, disabled_table, recovery)
    cover = DisabilityCover(
        term, benefit, premium, decrements, age, onset_age, benefit_term, convention, deduction
    )
    found = cover.risk(rates, rate_shift, changes, t)
    return [
        ["risk", "value", "duration", "convexity", "estimate", "exact"],
        *(
            [
                name.replace("_", " ").capitalize(),
                risk.value,
                ratio(risk, "combined_duration"),
                ratio(risk, "combined_convexity"),
                risk.convexity_estimate,
                risk.exact,
            ]
            for name, risk in found.by_risk.items()
        ),
        ["Solvency II stress (2026)", found.value, None, None, None, found.solvency_stressed],
    ]
