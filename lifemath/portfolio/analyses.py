"""All that a run adds up over its batches, for the screen and for the report."""

from collections.abc import Sequence

from lifemath.inputs.checks import RATE_LIMIT
from lifemath.mortality.tables import BUILT_IN_TABLES
from lifemath.policies.policies import Policies
from lifemath.portfolio.exposure import Exposure
from lifemath.portfolio.statutory import Generations, RunOff
from lifemath.portfolio.stresses import Stresses
from lifemath.portfolio.totals import Totals
from lifemath.portfolio.valuation import Assumptions, Valued

RUN_OFF_YEARS = 20


class BookAnalyses:
    """The totals by product; `in_depth`, all that a report shows.

    The run-off follows `later_rates` and then stays at the last reference rate.
    """

    def __init__(
        self,
        assumptions: Assumptions,
        in_depth: bool,
        base_rate: float | None = None,
        later_rates: Sequence[float] = (),
    ) -> None:
        self.assumptions, self.base_rate, self.rows = assumptions, base_rate, 0
        self._tables: set[str] = set()
        groupings = ("product", "rate", "group") if in_depth else ("product",)
        self.totals = {by: Totals(by, assumptions) for by in groupings}
        self.stresses = Stresses(assumptions.curve) if in_depth else None
        self.exposure = Exposure(assumptions) if in_depth else None
        self.generations: Generations | None = None
        self.run_off: RunOff | None = None
        if (rate := assumptions.reference_rate) is None:
            return
        if in_depth or base_rate is not None:
            self.generations = Generations(rate, base_rate, assumptions.floor)
        if in_depth:
            path = [rate, *later_rates]
            self.run_off = RunOff(
                path + path[-1:] * (RUN_OFF_YEARS + 1 - len(path)), assumptions.floor
            )

    def add(self, policies: Policies, results: Valued) -> None:
        self.rows += len(policies)
        self._tables |= {table.name for table in policies.tables}
        for totals in self.totals.values():
            totals.add(policies, results)
        for analysis in (self.stresses, self.exposure, self.generations, self.run_off):
            if analysis is not None:
                analysis.add(policies)

    def settings(self) -> list[tuple[str, str]]:
        """The assumptions in words, each with its label."""
        given = self.assumptions
        basis = "each policy's technical rate" if given.curve is None else "the market curve"
        settings = [
            ("Valued on", basis),
            ("Rate shift", f"{given.rate_shift:g} ({given.rate_shift * 10_000:+g} basis points)"),
            (
                "Mortality change",
                f"{given.mortality_change:g} ({given.mortality_change * 100:+g}%)",
            ),
        ]
        if given.reference_rate is not None:
            floor = "floored at zero per policy" if given.floor else "not floored"
            settings.append(("Reference rate", f"{given.reference_rate * 100:g}%; ZZR {floor}"))
        if self.base_rate is not None:
            settings.append(("Base rate", f"{self.base_rate * 100:g}%"))
        return settings + [("Built-in table", caveat) for caveat in self.caveats("")]

    def caveats(self, prefix: str) -> list[str]:
        """Those of the built-in tables in use whose names begin so."""
        used = (name for name in BUILT_IN_TABLES if name in self._tables)
        return list(
            dict.fromkeys(BUILT_IN_TABLES[name] for name in used if name.startswith(prefix))
        )

    @property
    def warnings(self) -> list[str]:
        if abs(shift := self.assumptions.rate_shift) < RATE_LIMIT:
            return []
        return [
            f"The rate shift is {shift * 10_000:+,.0f} basis points. The durations hold, but the "
            "reserve after that shift means nothing. For one percentage point, enter 0.01."
        ]
