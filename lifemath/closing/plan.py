"""One policy's expected reserve and ZZR at the coming valuation dates."""

from lifemath.closing.statutory import Tariff, floor_at, strengthened, with_zzr
from lifemath.engine.compilable import compilable
from lifemath.engine.recursion import Exits, States, expected, forth
from lifemath.inputs.checks import Floats
from lifemath.model.bases import Reserving
from lifemath.model.payments import follow_on_carry
from lifemath.model.policy import Policy
from lifemath.portfolio.reserves import Reserves


@compilable
def add_plan(
    policy: Policy,
    tariff: Tariff,
    reserving: Reserving,
    basis: Reserves,
    reference_rates: Floats,
    plan: Floats,
    generation: int,
) -> None:
    """`reference_rates` are by path and year. `plan` is by generation, year, and then the reserve
    before the ZZR followed by each path's ZZR.
    """
    paths, years = reference_rates.shape
    dates = min(years, len(basis.values) - (policy.fraction > 0)) if paths else 0
    shares = States(1.0, 0.0)
    for ahead in range(dates):
        if ahead:
            shares = _a_year_later(shares, basis, ahead - 1, policy.fraction)
        floor = floor_at(policy, tariff, ahead)
        before = strengthened(policy, tariff, floor, basis, reserving.has_table, ahead)
        carry = follow_on_carry(policy.contract, policy.t + ahead, policy.fraction)
        plan[generation, ahead, 0] += expected(shares, before) + shares.follow_on * carry
        last_rate, zzr = policy.rate, 0.0
        for path in range(paths):
            own = reserving.has_own_rate
            rate = reserving.reference_rate if own else reference_rates[path, ahead]
            if rate != last_rate:
                after = with_zzr(policy, floor, basis, ahead, rate, before)
                last_rate, zzr = rate, expected(shares, after) - expected(shares, before)
            plan[generation, ahead, path + 1] += zzr


@compilable
def _a_year_later(shares: States, basis: Reserves, k: int, f: float) -> States:
    """From k + f to k + 1 + f, with the deaths of each policy year spread evenly over it."""
    q, second_q, lapse, _ = basis.exits[k]
    rest = Exits((1 - f) * q / (1 - f * q), (1 - f) * second_q / (1 - f * second_q), lapse, 0.0)
    q, second_q, _, _ = basis.exits[k + 1]
    shares = forth(shares, basis.years[k], rest)
    return forth(shares, basis.years[k + 1], Exits(f * q, f * second_q, 0.0, 0.0))
