"""What follows from a book's cash flows and losses: the life SCR, risk margin and interest risk."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifemath.alm import DurationGap, duration_gap
from lifemath.closing.basis import ClosingBasis
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats
from lifemath.regulation.rule_sets import RULE_SETS
from lifemath.regulation.solvency import LIFE_SHOCKS, life_scr_path, risk_margin

SCOPE = "the life module alone, before future bonuses absorb any loss"


class UnderRules(NamedTuple):
    """What depends on the rule set."""

    risk_margin: float
    interest: DurationGap
    """Against the basis's assets. Without them, only its `liabilities` mean anything."""


@dataclass(frozen=True, eq=False)
class Capital:
    losses: Mapping[str, Floats]
    """For each of `LIFE_SHOCKS`, by the year in which it starts."""
    scr_path: Floats
    by_rules: Mapping[int, UnderRules]
    """Both rule sets; the one that is not in force only if the curve suffices for it."""
    rules: int

    @property
    def totals(self) -> dict[str, float]:
        today = {name: float(losses[0]) for name, losses in self.losses.items()}
        margin = self.by_rules[self.rules].risk_margin
        return today | {"life_scr": float(self.scr_path[0]), "risk_margin": margin}


def capital(losses: Floats, net_flows: Floats, basis: ClosingBasis) -> Capital | None:
    """`losses` are by year and `LIFE_SHOCKS`. There is no capital without a curve."""
    if (curve := basis.curve) is None:
        return None
    curve.forward(0, len(net_flows) - 1, "curve")  # it must reach the last payment
    years = np.flatnonzero(losses.any(axis=1)).max(initial=0) + 1
    by_shock = dict(zip(LIFE_SHOCKS, losses[:years].T, strict=True))
    path, settings, by_rules = life_scr_path(by_shock), basis.settings, {}
    for rules in RULE_SETS:
        try:
            with naming("curve" if basis.basic_curve is None else "basic_curve"):
                margin = risk_margin(path, basis.basic_curve or curve, rules=rules)
                gap = duration_gap(
                    [0.0] if basis.assets is None else basis.assets,
                    net_flows,
                    curve,
                    basic_rates=basis.basic_curve,
                    rules=rules,
                    ufr=settings.ufr,
                    convergence=settings.convergence,
                    first_smoothing_point=settings.first_smoothing_point,
                )
            by_rules[rules] = UnderRules(margin, gap)
        except InputError:
            if rules == settings.solvency_rules:
                raise
    return Capital(by_shock, path, by_rules, settings.solvency_rules)
