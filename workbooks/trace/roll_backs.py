"""The roll-backs: for the premium, the tariff's reserve, and the statutory values."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lifemath.model.interest_rule import ZZR_YEARS
from workbooks.layout import style
from workbooks.trace.decrements import Decrements
from workbooks.trace.equations import Series, bracketed, product, total, when
from workbooks.trace.pages import Pages, repeated
from workbooks.trace.payments import yearly_payments

_ANNUITY = '0.000000;-0.000000;"–"'


class Value(NamedTuple):
    """A roll-back on the reserving basis, from which a statutory figure follows."""

    name: str
    """Of today's value."""
    symbol: str
    lowered_to: str = ""
    """The name of the rate that holds for 15 years."""

    def symbol_from(self, start: str) -> str:
        """The 15 years start afresh at each anniversary, so each has a roll-back of its own."""
        return self.symbol + when(self.lowered_to, "a" if start == "t" else "b")


STRENGTHENED = Value("reserving_value", "V1")
LOWERED = Value("zzr_value", "V2", "reference_rate")
SAFEGUARDED = Value("base_value", "V3", "base_rate")
STRENGTHENED_WITHOUT_LAPSE = Value("reserving_no_lapse", "U1")
LOWERED_WITHOUT_LAPSE = Value("zzr_no_lapse", "U2", "reference_rate")


def add_pricing(pages: Pages, tariff: Decrements) -> None:
    """B is the value of benefits and costs, a that of a premium of 1, and L that of its refund."""
    part, texts = pages.part, pages.texts
    paid = yearly_payments(part, texts, for_pricing=True)
    later = "p(k)*a(k+1)"
    if part.has_premium_instalments:
        later = "p(k)*(late_premium+a(k+1))"
    now = total("1", when(part.has_premium_instalments, "-late_premium"))
    premiums = f"IF(k<premium_term,{now}+{later}/(1+rate),0)"
    refunds = f"IF(k<{part.cover_end},(q(k)*MIN(k+1,premium_term)+p(k)*L(k+1))/(1+rate),0)"
    columns = [
        *paid.values(),
        *_year(pages, paid, tariff),
        *_roll_back(pages, paid, tariff, "B", texts("series.benefits"), "rate", "roll_back"),
        Series("a", texts("series.premiums_value"), premiums, _ANNUITY, last="0"),
        Series(
            "L", texts("series.refunds"), when(part.refunds_premiums, refunds), _ANNUITY, last="0"
        ),
    ]
    pages.years("premium", 0, columns)


def add_tariff_reserve(pages: Pages, paid: Mapping[str, Series], tariff: Decrements) -> None:
    part, texts = pages.part, pages.texts
    columns = [
        repeated(paid["S"]),
        *_year(pages, paid, tariff),
        *_roll_back(pages, paid, tariff, "V", texts("series.reserve"), "rate", "tariff_reserve"),
    ]
    if part.spreads_alpha:
        annuity, unspread = "IF(k<spread,1+p(k)*ä(k+1)/(1+rate),0)", "acquisition*ä(k)/ä(0)"
        columns += [
            Series("ä", texts("series.spread_annuity"), annuity, _ANNUITY, last="0"),
            Series("A", texts("series.unspread"), unspread, rule="minimum"),
        ]
    minimum = f"MAX({total('V(k)', when(part.spreads_alpha, 'A(k)'))},0)"
    columns.append(Series("M", texts("series.minimum"), minimum, rule="minimum"))
    pages.years("tariff_reserve", part.first, columns)


def add_statutory_values(pages: Pages, paid: Mapping[str, Series], basis: Decrements) -> None:
    part, skipped = pages.part, not pages.part.is_strengthened
    sheets = [("zzr", basis, (STRENGTHENED, LOWERED)[skipped:])]
    if basis.lapse:
        values = (STRENGTHENED_WITHOUT_LAPSE, LOWERED_WITHOUT_LAPSE)[skipped:]
        sheets.append(("without_lapse", basis._replace(lapse=None), values))
    if part.has_base_rate:
        sheets.append(("sicherungsbedarf", basis, (SAFEGUARDED,)))
    for key, decrements, values in sheets:
        columns = [repeated(paid["S"]), *_year(pages, paid, decrements)]
        for value in values:
            columns += _value(pages, paid, decrements, value)
        pages.years(key, part.t, columns)


def _value(
    pages: Pages, paid: Mapping[str, Series], basis: Decrements, value: Value
) -> Iterator[Series]:
    texts = pages.texts
    if not value.lowered_to:
        label = texts("series.strengthened")
        yield from _roll_back(pages, paid, basis, value.symbol, label, "rate", "strengthening")
        return
    rule = "sicherungsbedarf" if value is SAFEGUARDED else "zzr"
    for ahead, start in enumerate(pages.part.starts):
        symbol, since = value.symbol_from(start), pages.part.t + ahead
        rate = f"i{symbol[1:]}"
        lowered = f"IF(k<{start}+{ZZR_YEARS},MIN(rate,{value.lowered_to}),rate)"
        label = texts("series.interest", start=start)
        yield Series(rate, label, lowered, style.FINE_PERCENT, last="", rule=rule, since=since)
        label = texts("series.lowered", start=start)
        for series in _roll_back(pages, paid, basis, symbol, label, f"{rate}(k)", "roll_back"):
            yield series._replace(since=since)


def _year(pages: Pages, paid: Mapping[str, Series], basis: Decrements) -> Iterator[Series]:
    """What holds at any interest: the chance to stay, and the payments at the year's end."""
    texts, w = pages.texts, f"{basis.lapse.symbol}(k)" if basis.lapse else ""
    yield from map(repeated, filter(None, basis))
    staying = product(basis.survival(), when(w, f"1-{w}"))
    yield Series("p", texts("series.staying"), staying, style.PROBABILITY, last="")
    yield Series("Z", texts("series.year_end"), _year_end(paid, basis), last="")


def _year_end(paid: Mapping[str, Series], basis: Decrements) -> str:
    to_leavers = f"{basis.lapse.symbol}(k)*M(k+1)" if basis.lapse else ""
    to_survivors = total(when("C" in paid, "C(k)"), to_leavers)
    on_death = f"{basis.q.symbol}(k)*D(k)" if basis.q and "D" in paid else ""
    return total(on_death, when(to_survivors, product(basis.survival(), to_survivors)))


def _roll_back(
    pages: Pages,
    paid: Mapping[str, Series],
    basis: Decrements,
    symbol: str,
    label: str,
    rate: str,
    rule: str,
) -> Iterator[Series]:
    staying = product(when(basis.q, "p(k)"), f"{symbol}(k+1)")
    later = bracketed(total(when(_year_end(paid, basis), "Z(k)"), staying))
    equation = f"S(k)+{later}/(1+{rate})"
    if basis.q and "G" in paid:
        follow_on = f"F{symbol.removeprefix('V')}"
        second_lives = f"1-{basis.second_q.symbol}(k)" if basis.second_q else ""
        value = f"{product(second_lives, f'(G(k)+{follow_on}(k+1))')}/(1+{rate})"
        if pages.part.is_annuity:
            value = f"IF(k>=deferral,{value},0)"
        yield Series(follow_on, pages.texts("series.follow_on_value"), value, last="0")
        equation += f"+{basis.q.symbol}(k)*{follow_on}(k)"
    yield Series(symbol, label, equation, style.MONEY, last="S(k)", rule=rule)
