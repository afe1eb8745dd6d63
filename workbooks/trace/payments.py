"""What the contract pays and costs in each policy year."""

from lifemath.model.products import (
    ENDOWMENT,
    PURE_ENDOWMENT,
    SURVIVOR_ANNUITY,
    TERM,
    TERM_FIX,
    WHOLE_LIFE,
)
from workbooks.texts import Texts
from workbooks.trace.equations import Series, product, total, when
from workbooks.trace.part import Part

_SYMBOLS = {
    "P": "premium",
    "R": "annuity",
    "RG": "guaranteed",
    "E": "maturity",
    "D": "death",
    "G": "follow_on",
    "K": "administration",
    "C": "closing",
    "S": "opening",
}
_RULES = {"C": "woolhouse", "D": "year_end", "G": "follow_on", "K": "year_start", "S": "outgo"}


def yearly_payments(part: Part, texts: Texts, for_pricing: bool = False) -> dict[str, Series]:
    """By symbol, those that the contract has. The price is that of all but premiums and bonus."""
    has_premiums = part.is_paying and not for_pricing
    has_bonus = bool(part.number("bonus")) and not for_pricing
    amount = total("benefit", when(has_bonus, "bonus"))
    found = {"P": when(has_premiums, "IF(k<premium_term,premium,0)")}
    found |= _annuity(part, amount) if part.is_annuity else _sums(part, amount)
    if part.refunds_premiums and has_premiums:
        found["D"] = f"IF(k<{part.cover_end},MIN(k+1,premium_term)*premium,0)"
    elif part.has_death_benefit:
        found["D"] = f"IF(k<{part.cover_end},death_benefit,0)"
    gamma = "IF(k<premium_term,gamma1,gamma2)" if part.is_paying else "gamma2"
    costs = total(f"{gamma}*benefit", when(has_bonus, "gamma2*bonus"))
    found["K"] = when(part.is_alive, f"IF(k<term,{costs},0)")
    found["C"] = total(
        when(part.has_annuity_instalments, "late_annuity*R(k)"),
        when(has_premiums and part.has_premium_instalments, "-late_premium*(1-beta)*P(k)"),
    )
    found["S"] = total(
        *(when(found.get(symbol), f"{symbol}(k)") for symbol in "REK"),
        when(has_premiums and part.has_alpha, "IF(k=0,acquisition,0)"),
        when(has_premiums, "-(1-beta)*P(k)"),
        when(found["C"], "-C(k)"),
    )
    return {
        symbol: Series(
            symbol,
            texts(f"series.{name}"),
            found[symbol],
            last="" if symbol in ("D", "G") else None,
            rule=_RULES.get(symbol, ""),
        )
        for symbol, name in _SYMBOLS.items()
        if found.get(symbol)
    }


def _annuity(part: Part, amount: str) -> dict[str, str]:
    growth = when(part.contract.growth, "(1+growth)^(k-MAX(deferral,t))")
    end = "term" if part.is_alive else "deferral+guarantee"
    found = {"R": f"IF(AND(k>=deferral,k<{end}),{product(amount, growth)},0)"}
    if part.has_guarantee and part.is_alive:
        due = "RG(k+1)"
        if part.has_annuity_instalments:
            due = "late_annuity*RG(k)+(1-late_annuity)*RG(k+1)"
        found |= {"RG": "IF(k<deferral+guarantee,R(k),0)", "G": f"IF(k>=deferral,{due},0)"}
    return found


def _sums(part: Part, amount: str) -> dict[str, str]:
    kind = part.contract.product
    found = {
        "E": when(kind in (ENDOWMENT, PURE_ENDOWMENT, TERM_FIX), f"IF(k=term,{amount},0)"),
        "D": when(kind in (ENDOWMENT, TERM, WHOLE_LIFE), f"IF(k<term,{amount},0)"),
        "G": when(kind == TERM_FIX and part.is_alive, "E(k+1)"),
    }
    if kind == SURVIVOR_ANNUITY:
        found["G"] = f"IF(k+1<term,{amount},0)"
    return found
