"""The expected cash flows from an anniversary on, which give the best estimate."""

from collections.abc import Iterator, Mapping

from workbooks.layout import style
from workbooks.trace.decrements import Decrements
from workbooks.trace.equations import SHARE, Series, product, total, when
from workbooks.trace.pages import Pages, repeated
from workbooks.trace.part import Part

_KINDS = {
    "premiums": "CP",
    "death": "CD",
    "maturity": "CE",
    "annuity": "CR",
    "surrender": "CS",
    "expenses": "CK",
}


def add_projections(pages: Pages, paid: Mapping[str, Series], basis: Decrements) -> None:
    part, texts = pages.part, pages.texts
    for ahead, start in enumerate(part.starts):
        flows = {
            _KINDS[kind]: Series(_KINDS[kind], texts(f"flow.{kind}"), later, first=first)
            for kind, (later, first) in _flows(part, paid, basis, start).items()
            if later
        }
        net = total(*(f"{when(symbol == 'CP', '-')}{symbol}(k)" for symbol in flows))
        value = best_estimate_from(start)
        columns = [
            Series("y", texts("series.y"), f"k-t{when(ahead, '-1')}", style.WHOLE, by=""),
            *_chances(pages, paid, basis, start),
            *flows.values(),
            Series("N", texts("flow.net"), net),
            *_discount(pages, start),
            Series(
                value,
                texts("series.present_value"),
                f"v(y)*N(k)+{value}(k+1)",
                last="v(y)*N(k)",
                rule="best_estimate",
            ),
        ]
        pages.years("projection", part.t + ahead, columns, start=start)


def best_estimate_from(start: str) -> str:
    return "BEa" if start == "t" else "BEb"


def commission(part: Part) -> str:
    """The name of the share of each premium that it costs."""
    return "commission" if part.experience.has_costs else "beta"


def expense(part: Part, at: str) -> str:
    """Due at the start of that policy year, in today's money."""
    real = f"IF({at}<term,expense,0)" if part.experience.has_costs else f"K({at})"
    return when(part.is_alive, real)


def _chances(
    pages: Pages, paid: Mapping[str, Series], basis: Decrements, start: str
) -> Iterator[Series]:
    """For a policy that is in the book today: s before the anniversary's leavers, l after them."""
    if not basis.q:
        return

    def chance(symbol: str, key: str, equation: str, first: str | None) -> Series:
        return Series(symbol, pages.texts(key), equation, style.PROBABILITY, first)

    surviving = product("l(k-1)", basis.survival("k-1"))
    if basis.lapse:
        yield chance("s", "series.surviving", surviving, "1")
        staying = f"s(k)*(1-{basis.lapse.symbol}(k-1))"
        yield chance("l", "series.in_force", staying, "1" if start == "t" else None)
    else:
        yield chance("l", "series.in_force", surviving, "1")
    if "G" in paid:
        deaths = f"l(k-1)*{basis.q.symbol}(k-1)"
        if pages.part.is_annuity:
            deaths = f"IF(k>deferral,{deaths},0)"
        second_lives = f"1-{basis.second_q.symbol}(k-1)" if basis.second_q else ""
        bereaved = product(total("g(k-1)", deaths), second_lives)
        yield chance("g", "series.bereaved", bereaved, "0")


def _flows(
    part: Part, paid: Mapping[str, Series], basis: Decrements, start: str
) -> dict[str, tuple[str, str | None]]:
    """By kind: the equation, and the first row's, which holds nothing of the year before."""
    in_force = when(basis.q, "l(k)")
    surviving = "s(k)" if basis.lapse else in_force
    follow_on = when("G" in paid, "g(k)*G(k-1)")

    def flow(now: str, *of_last_year: str) -> tuple[str, str | None]:
        return total(now, *of_last_year), (now or "0") if any(of_last_year) else None

    def instalments(symbol: str, late: str) -> tuple[str, str]:
        now = product(in_force, when(late, f"1-{late}"), f"{symbol}(k)")
        return when(symbol in paid, now), when(late, product(surviving, late, f"{symbol}(k-1)"))

    deaths = f"l(k-1)*{basis.q.symbol}(k-1)*D(k-1)" if basis.q and "D" in paid else ""
    share = "IF(k=deferral,1,surrender_share)" if part.is_annuity else "surrender_share"
    surrender = when(basis.lapse, f"(s(k)-l(k))*{share}*M(k)")
    expenses = total(
        when(part.is_alive, product(in_force, expense(part, "k"), "(1+expense_inflation)^y")),
        when("P" in paid, f"{commission(part)}*CP(k)"),
    )
    return {
        "premiums": flow(*instalments("P", when(part.has_premium_instalments, "late_premium"))),
        "death": flow("", deaths),
        "maturity": flow(
            when("E" in paid, product(in_force, "E(k)")), when("E" in paid, follow_on)
        ),
        "annuity": flow(
            *instalments("R", when(part.has_annuity_instalments, "late_annuity")),
            when("E" not in paid, follow_on),
        ),
        "surrender": flow("", surrender) if start == "t" else flow(surrender),
        "expenses": flow(expenses),
    }


def _discount(pages: Pages, start: str) -> Iterator[Series]:
    """Both projections count their years from the valuation date, so they share the factors."""
    part, texts, curve = pages.part, pages.texts, pages.part.basis.curve
    assert curve is not None
    years = min(part.last - part.t, curve.last_year or part.last)
    equation = "(1+r(y))^-y" if years else "1"
    factors = Series("v", texts("series.discount"), equation, style.PROBABILITY, "1", by="y")
    if start != "t":
        yield repeated(factors)
        return
    spot, label = curve.spot(years).tolist(), texts("series.spot")
    if spot:
        yield Series("r", label, format=SHARE, rule="curve", values=spot, since=part.t + 1, by="y")
    yield factors
