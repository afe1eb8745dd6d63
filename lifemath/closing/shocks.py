"""One policy's loss under each life shock of Solvency II, for every year in which it may start."""

from lifemath.closing.projection import Projection
from lifemath.engine.compilable import compilable
from lifemath.engine.recursion import Exits, States, Year, back, expected
from lifemath.inputs.checks import Floats
from lifemath.model import payments
from lifemath.model import policy as model
from lifemath.model.bases import Experience
from lifemath.model.instalments import late_share
from lifemath.model.lapse import may_leave
from lifemath.model.payments import Contract
from lifemath.regulation.solvency import (
    CATASTROPHE,
    EXPENSE,
    EXPENSE_INFLATION,
    LAPSE,
    LAPSE_DOWN_LIMIT,
    LIFE_SHOCKS,
    LONGEVITY,
    MASS_LAPSE,
    MORTALITY,
)

SHOCKS = len(LIFE_SHOCKS)
EXPENSE_SHOCK, MASS_LAPSE_SHOCK = map(LIFE_SHOCKS.index, ("expense", "lapse_mass"))


@compilable
def add_losses(
    contract: Contract,
    experience: Experience,
    share: float,
    ahead: Projection,
    minimum: list[float],
    market: Floats,
    inflation: float,
    weight: float,
    losses: list[float],
) -> None:
    """`losses` holds those of `LIFE_SHOCKS` for year 0, then for year 1, and so on.

    One backward pass serves all years, as a shock from year y on needs only the values after y.
    `share` is the commission, and `minimum` holds the minimum values up to the horizon.
    """
    last = len(ahead.years) - 1
    best = mortality = longevity = up = down = States(ahead.years[last].opening, 0.0)
    indexed = others = States(0.0, 0.0)
    faster = 1 + EXPENSE_INFLATION / (1 + inflation)
    late = late_share(payments.premium_frequency(contract))
    for y in range(last - 1, -1, -1):
        k, year, exits, rate = ahead.start + y, ahead.years[y], ahead.exits[y], market[y]
        strain = exits.surrender - best.in_force
        more = min(exits.lapse * (1 + LAPSE), 1.0)
        fewer = max(exits.lapse * (1 - LAPSE), exits.lapse - LAPSE_DOWN_LIMIT)
        up = back(up, year, _at_lapse(exits, more if strain > 0 else exits.lapse), rate)
        down = back(down, year, _at_lapse(exits, fewer if strain < 0 else exits.lapse), rate)
        mortality = back(mortality, year, model.scaled(exits, 1 + MORTALITY), rate)
        longevity = back(longevity, year, model.scaled(exits, 1 + LONGEVITY), rate)
        catastrophe = back(best, year, model.raised(contract, exits, CATASTROPHE), rate)
        best = back(best, year, exits, rate)

        # The shocked expenses, at their faster inflation; and the rise of the commission, less
        # the expenses as they were.
        unpaid, expense = Exits(exits.q, exits.second_q, exits.lapse, 0.0), ahead.expenses[y]
        rise = EXPENSE * share * payments.premium(contract, k)
        indexed = back(indexed, _due((1 + EXPENSE) * expense, 0.0), unpaid, (1 + rate) / faster - 1)
        others = back(others, _due(rise * (1 - late) - expense, rise * late), unpaid, rate)

        shares = States(weight * ahead.shares[y].in_force, weight * ahead.shares[y].follow_on)
        owed = experience.lapse.surrender_share * minimum[len(minimum) - 1 - last + y]
        rises = (
            _rise(shares, best, mortality),
            _rise(shares, best, longevity),
            shares.in_force * (indexed.in_force + others.in_force),
            _rise(shares, best, up),
            _rise(shares, best, down),
            shares.in_force * mass_lapse_loss(contract, k, owed, best.in_force),
            _rise(shares, best, catastrophe),
        )
        for shock in range(SHOCKS):
            losses[y * SHOCKS + shock] += rises[shock]


@compilable
def mass_lapse_loss(contract: Contract, k: int, owed: float, best_estimate: float) -> float:
    return MASS_LAPSE * (owed - best_estimate) if may_leave(contract, k) else 0.0


@compilable
def _rise(shares: States, best: States, shocked: States) -> float:
    return expected(shares, States(shocked[0] - best[0], shocked[1] - best[1]))


@compilable
def _at_lapse(exits: Exits, lapse: float) -> Exits:
    return Exits(exits.q, exits.second_q, lapse, exits.surrender)


@compilable
def _due(opening: float, closing: float) -> Year:
    return Year(opening, closing, 0.0, 0.0, False, 0.0)
