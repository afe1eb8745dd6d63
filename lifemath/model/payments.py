"""What a contract pays and costs in policy year k, which runs from time k to k + 1.

A benefit feature is a field of `Contract` and a line in one of these functions. They use
arithmetic in place of branches on k, so that k may be an array of all years.
"""

from typing import NamedTuple

from lifemath.engine.compilable import Integer, Real, compilable
from lifemath.engine.recursion import Year
from lifemath.model.instalments import late_share, paid_ahead
from lifemath.model.products import (
    ANNUITY,
    ENDOWMENT,
    PURE_ENDOWMENT,
    SURVIVOR_ANNUITY,
    TERM,
    TERM_FIX,
    WHOLE_LIFE,
)

STATUSES = ("paying", "paid_up", "in_payment", "deceased")
PAYING, PAID_UP, IN_PAYMENT, DECEASED = range(4)


class Contract(NamedTuple):
    """The terms of a contract. In a book, each field is a column."""

    product: Integer
    term: Integer
    benefit: Real
    """The sum insured, or the yearly annuity."""
    premium_term: Integer = 0
    premium: Real = 0.0
    """The yearly total."""
    deferral: Integer = 0
    status: Integer = PAYING
    """Only the paying owe premiums. For the deceased, only certain payments are left."""
    bonus: Real = 0.0
    """Paid-up, and of the same kind as the benefit."""
    death_benefit: Real = 0.0
    """In an annuity's deferral, or of a pure endowment."""
    refunds_premiums: Integer = 0
    """1: the premiums so far are paid back on such a death."""
    guarantee: Integer = 0
    growth: Real = 0.0
    quoted_year: Integer = 0
    """The year of a growing annuity in which it equals benefit and bonus."""
    alpha: Real = 0.0
    beta: Real = 0.0
    gamma1: Real = 0.0
    gamma2: Real = 0.0
    frequency: Integer = 1
    annuity_frequency: Integer = 1


class Prepaid(NamedTuple):
    """What has been paid before a date within the year, for the time after it."""

    premium: float
    annuity: float
    costs: float


@compilable
def usual_premium_term(product: Integer, term: Integer, deferral: Integer) -> Integer:
    """The term; for an annuity the deferral, and at least 1."""
    return term + (product == ANNUITY) * (deferral + (deferral == 0) - term)


@compilable
def paying_years(contract: Contract) -> Integer:
    return contract.premium_term if contract.status == PAYING else 0


@compilable
def premium_frequency(contract: Contract) -> Integer:
    """A single premium is never split into instalments."""
    return 1 if contract.premium_term == 1 else contract.frequency


@compilable
def premium(contract: Contract, k: Integer) -> Real:
    """The year's total."""
    return contract.premium * (k < paying_years(contract))


@compilable
def annuity(contract: Contract, k: Integer) -> Real:
    """The year's total, while the insured lives."""
    if contract.product != ANNUITY:
        return 0.0
    amount = (contract.benefit + contract.bonus) * ((contract.deferral <= k) & (k < contract.term))
    if contract.growth:
        amount = amount * (1 + contract.growth) ** (1.0 * (k - contract.quoted_year))
    return amount * _is_guaranteed(contract, k) if contract.status == DECEASED else amount


@compilable
def guaranteed_annuity(contract: Contract, k: Integer) -> Real:
    """The part that is paid in any case, once the annuity has started."""
    return annuity(contract, k) * _is_guaranteed(contract, k)


@compilable
def maturity(contract: Contract, k: Integer) -> Real:
    """The sum that falls due at k."""
    product = contract.product
    matures = (product == ENDOWMENT) | (product == PURE_ENDOWMENT) | (product == TERM_FIX)
    return (contract.benefit + contract.bonus) * matures * (k == contract.term)


@compilable
def death(contract: Contract, k: Integer) -> Real:
    """Paid at the end of the year of death."""
    product = contract.product
    is_cover = (product == ENDOWMENT) | (product == TERM) | (product == WHOLE_LIFE)
    amount = (contract.benefit + contract.bonus) * is_cover + contract.death_benefit
    if contract.refunds_premiums:
        unpaid = paying_years(contract) - (k + 1)
        amount = amount + contract.premium * (k + 1 + unpaid * (unpaid < 0))
    if product == ANNUITY:
        return amount * (k < _vesting_year(contract))
    return amount * (k < contract.term)


@compilable
def after_death(contract: Contract, k: Integer) -> Real:
    """The year's total once the insured has died: a term-fix sum, or a pension that goes on."""
    if contract.product == TERM_FIX:
        return maturity(contract, k)
    if contract.product == SURVIVOR_ANNUITY:
        return (contract.benefit + contract.bonus) * (k < contract.term)
    return guaranteed_annuity(contract, k) if contract.guarantee else 0.0


@compilable
def follow_on(contract: Contract, k: Integer) -> Real:
    """What of that falls due at k + 1. Only a guaranteed annuity has instalments."""
    if not contract.guarantee:
        return after_death(contract, k + 1)
    late = late_share(contract.annuity_frequency)
    return late * after_death(contract, k) + (1 - late) * after_death(contract, k + 1)


@compilable
def last_certain_time(contract: Contract) -> Integer:
    """Up to here, something may be due although nobody is alive."""
    return contract.term if contract.product == TERM_FIX else contract.deferral + contract.guarantee


@compilable
def bears_costs(contract: Contract, k: Integer) -> Integer:
    """After a death no costs arise."""
    return (k < contract.term) & (contract.status != DECEASED)


@compilable
def administration(contract: Contract, k: Integer) -> Real:
    """The gamma costs, due at the year's start. They do not grow with an annuity."""
    paying = paying_years(contract)
    gamma = contract.gamma1 * (k < paying) + contract.gamma2 * (k >= paying)
    return (contract.benefit * gamma + contract.bonus * contract.gamma2) * bears_costs(contract, k)


@compilable
def acquisition(contract: Contract) -> Real:
    """The alpha costs, due once at the start."""
    return contract.alpha * paying_years(contract) * contract.premium


@compilable
def tariff_costs(contract: Contract, k: Integer) -> Real:
    """All but those that go with each premium."""
    if not (contract.alpha or contract.gamma1 or contract.gamma2):
        return 0.0
    return administration(contract, k) + acquisition(contract) * (k == 0)


@compilable
def tariff_year(contract: Contract, k: Integer) -> Year:
    return year_with_costs(contract, k, tariff_costs(contract, k), contract.beta)


@compilable
def has_follow_on(contract: Contract) -> bool:
    return contract.product in (TERM_FIX, SURVIVOR_ANNUITY) or contract.guarantee > 0


@compilable
def level_since(contract: Contract, k: int) -> int:
    """The first of the years up to k that all pay the same, so that books ask for them once."""
    if has_follow_on(contract) or contract.growth or contract.refunds_premiums:
        return k
    first = 0
    for change in (int(contract.alpha > 0), paying_years(contract), contract.deferral):
        first = max(first, change * (change <= k))
    return first


@compilable
def year_with_costs(contract: Contract, k: Integer, costs: Real, premium_share: Real) -> Year:
    """`costs` are due at the year's start, and `premium_share` of each premium with it."""
    income, pension = (1 - premium_share) * premium(contract, k), annuity(contract, k)
    late = pension * late_share(contract.annuity_frequency)
    late -= income * late_share(premium_frequency(contract))
    outgo = pension + maturity(contract, k) + costs
    return Year(
        outgo - income - late,
        late,
        death(contract, k),
        follow_on(contract, k),
        k >= _vesting_year(contract),
        outgo + income,
    )


@compilable
def prepaid(contract: Contract, k: Integer, fraction: float, costs: Real) -> Prepaid:
    """At time k + fraction. `costs` are those due at the year's start."""
    return Prepaid(
        premium(contract, k) * paid_ahead(premium_frequency(contract), fraction),
        annuity(contract, k) * paid_ahead(contract.annuity_frequency, fraction),
        costs * paid_ahead(1, fraction),
    )


@compilable
def carried_over(paid: Prepaid, premium_share: Real) -> Real:
    """What a value within the year holds beyond the line between the two anniversaries."""
    return (1 - premium_share) * paid.premium - paid.annuity - paid.costs


@compilable
def follow_on_carry(contract: Contract, k: Integer, fraction: float) -> Real:
    """The same for the follow-on payments, whose value at a time leaves out that day's."""
    frequency = contract.annuity_frequency if contract.product == ANNUITY else 1
    now, later = after_death(contract, k), after_death(contract, k + 1)
    due = (1 - late_share(frequency)) * (now + fraction * (later - now))
    return due - now * paid_ahead(frequency, fraction)


@compilable
def _vesting_year(contract: Contract) -> Integer:
    """From this year on, a death leaves the follow-on payments behind."""
    return 0 if contract.status == DECEASED else contract.deferral


@compilable
def _is_guaranteed(contract: Contract, k: Integer) -> Integer:
    return k < contract.deferral + contract.guarantee
