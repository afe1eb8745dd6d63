"""The basis's paths of the swap rate, and the reference rates that they lead to."""

from dataclasses import dataclass
from typing import Any

from lifemath.closing.settings import Settings
from lifemath.closing.sheets import Sheet, yearly_rates
from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT
from lifemath.inputs.fields import Field
from lifemath.regulation.reference_rates import last_published_year, later_reference_rates

PLAN_YEARS = 20
SCENARIO_YEAR = Field(
    "year",
    ["Jahr", "Kalenderjahr", "Geschäftsjahr", "calendar year"],
    help="The years are calendar years, and each column's last swap rate holds on.",
)


@dataclass(frozen=True)
class Scenario:
    name: str
    swap_rates: dict[int, float]
    """The mean 10-year euro swap rate by calendar year, as the basis gives it."""
    reference_rates: tuple[float, ...]
    """For `PLAN_YEARS` calendar years from the valuation year on. The first is the setting."""


def read_scenarios(part: Any, settings: Settings) -> tuple[Scenario, ...]:
    sheet, year = Sheet.of(part, "scenarios"), settings.valuation_date.year
    remedy = "A swap rate must stay below 20%. For 2.5 per cent enter 0.025 or 2.5%."
    limit = RATE_LIMIT - 1e-12
    found = yearly_rates(sheet, SCENARIO_YEAR, range(2000, 2200), (-limit, limit), remedy)
    if found.rates and found.first_year > (needed := min(year, last_published_year()) + 1):
        raise InputError(
            sheet.name,
            f"starts with {found.first_year}, but the ten-year mean needs the swap rate of every "
            f"year from {needed} on. Add those rows, with the actual means for past years.",
        )
    scenarios = []
    for name, rates in found.rates.items():
        swap_rates = dict(enumerate(rates, found.first_year))
        later = later_reference_rates(year, settings.reference_rate, swap_rates, PLAN_YEARS - 1)
        scenarios.append(Scenario(name, swap_rates, (settings.reference_rate, *later)))
    return tuple(scenarios)
