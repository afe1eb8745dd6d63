"""From the roll-backs to today's figures: the premium, the interpolation and the floors."""

from collections.abc import Iterator

from lifemath.model.premiums import SPREAD_YEARS
from workbooks.layout import Sheet, style
from workbooks.trace import roll_backs
from workbooks.trace.decrements import Bases, Decrements
from workbooks.trace.equations import Step, bracketed, product, total, when
from workbooks.trace.pages import Pages
from workbooks.trace.part import Part
from workbooks.trace.projection import best_estimate_from, commission, expense
from workbooks.trace.roll_backs import Value

_FACTOR = "0.000000"
_NOISE_DIGITS = 12
"""1.57 / 100 is not quite 0.0157."""


def write_calculation(pages: Pages, sheet: Sheet, bases: Bases) -> None:
    part, reserving = pages.part, bases.reserving
    for heading, steps in (
        ("premium", _premium(pages)),
        ("prepaid", _prepaid(pages)),
        ("floor", _floor(pages)),
        ("zzr", _statutory(pages, reserving)),
        ("without_lapse", _without_lapse(pages, reserving)),
        ("sicherungsbedarf", _sicherungsbedarf(pages, reserving) if part.has_base_rate else ()),
        ("best_estimate", _best_estimate(pages) if part.has_best_estimate else ()),
    ):
        if heading == "zzr" and part.is_within_year:
            sheet.page_break()
        pages.steps(sheet, pages.texts(f"heading.{heading}"), steps)


def _figure(pages: Pages, name: str, equation: str, rule: str = "") -> Step:
    return Step(name, equation, rule=rule, label=pages.texts(f"figure.{name}"), is_result=True)


def _premium(pages: Pages) -> Iterator[Step]:
    part = pages.part
    if part.has_premium_instalments:
        yield Step("late_premium", "(frequency-1)/(2*frequency)", _FACTOR, "woolhouse")
    if part.has_annuity_instalments:
        late = "(annuity_frequency-1)/(2*annuity_frequency)"
        yield Step("late_annuity", late, _FACTOR, "woolhouse")
    if part.is_priced:
        alpha, refund = (
            when(part.has_alpha, "-alpha*premium_term"),
            when(part.refunds_premiums, "-L(0)"),
        )
        yield Step("benefits_value", "B(0)")
        yield Step("premium_factor", total("(1-beta)*a(0)", alpha, refund), _FACTOR)
        yield Step("premium", "benefits_value/premium_factor", rule="equivalence", is_result=True)
    elif not part.is_paying:
        yield Step("premium", "0", rule="no_premium", is_result=True)
    elif not part.has("premium"):
        yield Step("premium", "instalment*frequency", is_result=True)
    if part.has_alpha:
        yield Step("acquisition", "alpha*premium_term*premium", rule="zillmer")
    if part.spreads_alpha:
        yield Step("spread", f"MIN({SPREAD_YEARS},premium_term)", style.WHOLE, "minimum")


def _prepaid(pages: Pages) -> Iterator[Step]:
    part = pages.part
    has_unearned = part.is_within_year and part.is_paying and not part.is_single_premium
    paid = _paid_ahead(part)
    yield from (Step(name, equation) for name, equation in paid.items())
    unearned = "(1-beta)*prepaid_premium" if has_unearned else "0"
    yield _figure(pages, "unearned_premium", unearned, "unearned")
    if paid:
        carry = total(
            when(part.is_paying, "(1-beta)*prepaid_premium-unearned_premium"),
            *(f"-{name}" for name in paid if name != "prepaid_premium"),
        )
        yield Step("carry", carry)


def _paid_ahead(part: Part) -> dict[str, str]:
    """What has been paid before the valuation date for the time after it."""

    def share(frequency: str, has_instalments: bool) -> str:
        begun = f"ROUNDUP(ROUND(fraction*{frequency},9),0)/{frequency}"
        return f"{begun if has_instalments else 1}-fraction"

    costs = total("K(t)", when(part.has_alpha and not part.t, "acquisition"))
    premium = product("P(t)", share("frequency", part.has_premium_instalments))
    annuity = product("R(t)", share("annuity_frequency", part.has_annuity_instalments))
    found = {
        "prepaid_premium": when(part.is_paying, premium),
        "prepaid_annuity": when(part.is_annuity, annuity),
        "prepaid_costs": when(part.is_alive, product(costs, "1-fraction")),
    }
    return {name: equation for name, equation in found.items() if equation and part.is_within_year}


def _today(pages: Pages, step: Step, earlier: str, later: str, carry: str) -> Iterator[Step]:
    """A value on the line between those at the two anniversaries."""
    if not pages.part.is_within_year:
        yield step._replace(equation=earlier)
        return
    texts, name = pages.texts, step.name
    yield Step(f"{name}_t", earlier, label=texts("step.at_t"))
    yield Step(f"{name}_next", later, label=texts("step.at_next"))
    line = f"(1-fraction)*{name}_t+fraction*{name}_next"
    yield step._replace(equation=total(line, carry))


def _floor(pages: Pages) -> Iterator[Step]:
    part, carry = pages.part, when(_paid_ahead(pages.part), "carry")
    reserve = _figure(pages, "tariff_reserve", "", "tariff_reserve")
    yield from _today(pages, reserve, "V(t)", "V(t+1)", carry)
    if part.has("booked_reserve"):
        yield Step("booked_deviation", f"booked_reserve-{part.counted('tariff_reserve')}")
    is_added_back = part.spreads_alpha and (part.t or part.is_within_year)
    if is_added_back:
        unspread = "(1-fraction)*A(t)+fraction*A(t+1)" if part.is_within_year else "A(t)"
        yield Step("unspread", unspread, rule="minimum")
    minimum = f"MAX({total('tariff_reserve', when(is_added_back, 'unspread'))},0)"
    yield Step("minimum", minimum, rule="floor")
    yield _figure(pages, "top_up", "minimum-tariff_reserve", "floor")


def _value(pages: Pages, value: Value, basis: Decrements) -> Iterator[Step]:
    """Those who leave at t + 1 are still in the book."""
    earlier, later = f"{value.symbol_from('t')}(t)", f"{value.symbol_from('t+1')}(t+1)"
    if basis.lapse:
        w = f"{basis.lapse.symbol}(t)"
        later = f"{w}*M(t+1)+(1-{w})*{later}"
    carry = when(_paid_ahead(pages.part), "carry")
    yield from _today(pages, Step(value.name, "", rule="line"), earlier, later, carry)


def _excess(value: Value, least: str) -> str:
    excess = f"MAX({value.name}-{bracketed(least)},0)"
    is_above = f"ROUND(rate-{value.lowered_to},{_NOISE_DIGITS})>0"
    return f"IF({is_above},{excess},0)" if value.lowered_to else excess


def _layers(
    pages: Pages, basis: Decrements, strengthened: Value, lowered: Value, ending: str
) -> Iterator[Step]:
    name = f"strengthening{ending}"
    if pages.part.is_strengthened:
        yield from _value(pages, strengthened, basis)
        yield _figure(pages, name, _excess(strengthened, "minimum"), "strengthening")
    else:
        yield _figure(pages, name, "0", "no_strengthening")
    yield from _value(pages, lowered, basis)
    yield _figure(pages, f"zzr{ending}", _excess(lowered, f"minimum+{name}"), "zzr")


def _statutory(pages: Pages, basis: Decrements) -> Iterator[Step]:
    yield from _layers(pages, basis, roll_backs.STRENGTHENED, roll_backs.LOWERED, "")
    yield _figure(pages, "statutory_reserve", "tariff_reserve+top_up+strengthening+zzr", "reserve")


def _without_lapse(pages: Pages, basis: Decrements) -> Iterator[Step]:
    if basis.lapse:
        values = (roll_backs.STRENGTHENED_WITHOUT_LAPSE, roll_backs.LOWERED_WITHOUT_LAPSE)
        yield from _layers(pages, basis._replace(lapse=None), *values, "_without_lapse")
    else:
        for name in ("strengthening", "zzr"):
            yield _figure(pages, f"{name}_without_lapse", name, "no_lapse")


def _sicherungsbedarf(pages: Pages, basis: Decrements) -> Iterator[Step]:
    yield from _value(pages, roll_backs.SAFEGUARDED, basis)
    excess = _excess(roll_backs.SAFEGUARDED, "statutory_reserve")
    yield _figure(pages, "sicherungsbedarf", excess, "sicherungsbedarf")


def _best_estimate(pages: Pages) -> Iterator[Step]:
    part, paid = pages.part, _paid_ahead(pages.part)
    costs = "expense" if part.experience.has_costs else expense(part, "t")
    carry = total(
        when("prepaid_premium" in paid, f"(1-{commission(part)})*prepaid_premium"),
        when("prepaid_annuity" in paid, "-prepaid_annuity"),
        when("prepaid_costs" in paid, f"-{costs}*(1-fraction)"),
    )
    yield Step("real_carry", carry)
    earlier, later = (f"{best_estimate_from(start)}({start})" for start in ("t", "t+1"))
    figure = _figure(pages, "best_estimate", "", "best_estimate")
    yield from _today(pages, figure, earlier, later, when(carry, "real_carry"))
