"""The ages, q and lapse rates by year: the inputs of every roll-back."""

from collections.abc import Iterator
from typing import NamedTuple

from lifemath.model.policy import Lives
from lifemath.mortality.generations import GenerationTable
from lifemath.policies.words import meaning
from workbooks.layout import style
from workbooks.trace.equations import SHARE, Series, product, when
from workbooks.trace.pages import Pages
from workbooks.trace.part import Part

_LIVES = (("", "entry_age", "sex"), ("2", "second_age", "second_sex"))


class Decrements(NamedTuple):
    """Those of one basis. What the contract does not have is None."""

    q: Series | None = None
    second_q: Series | None = None
    lapse: Series | None = None

    def survival(self, at: str = "k") -> str:
        """Of both lives, through that year."""
        return product(*(f"1-{q.symbol}({at})" for q in (self.q, self.second_q) if q))


class Bases(NamedTuple):
    tariff: Decrements
    reserving: Decrements
    best_estimate: Decrements


def add_decrements(pages: Pages) -> Bases:
    part, columns = pages.part, dict[str, Series]()
    if not part.is_alive:
        return Bases(Decrements(), Decrements(), Decrements())
    by_life = [_deaths(pages, columns, *life) for life in _LIVES[: 1 + part.has_second_life]]
    tariff, reserving, best = (Decrements(*rates) for rates in zip(*by_life, strict=True))
    reserving = reserving._replace(lapse=_leavers(pages, columns, False))
    if part.has_best_estimate:
        best = best._replace(lapse=_leavers(pages, columns, True))
    pages.years("decrements", part.first, columns.values())
    return Bases(tariff, reserving, best)


def table_columns(part: Part) -> list[str]:
    """Those whose tables are needed."""
    named = ["table", "reserving_table", *["best_estimate_table"] * part.has_best_estimate]
    return [column for column in named if part.has(column) and part.is_alive]


def table_names(part: Part, column: str) -> Iterator[tuple[str, bool]]:
    """For each life, the name of its table, and whether that goes by the year of birth."""
    for _, _, sex in _LIVES[: 1 + part.has_second_life]:
        code = max(meaning(sex, str(part.entries[sex].value)), 0) if part.has(sex) else 0
        name = str(part.basis.tables.full_name(str(part.entries[column].value), code))
        yield name, isinstance(part.basis.tables.get(name, code), GenerationTable)


def _deaths(
    pages: Pages, columns: dict[str, Series], mark: str, age: str, _: str
) -> tuple[Series, Series, Series]:
    """One life's q on the three bases. A table that serves several of them stands once."""
    part, texts, who = pages.part, pages.texts, "second_" if mark else ""
    columns[age] = Series(f"x{mark}", texts(f"series.{who}age"), f"{age}+k", style.WHOLE)
    bases: dict[str, tuple[str, Lives]] = {
        "table": ("q", part.policy.lives),
        "reserving_table": ("qR", part.reserving.lives),
        "best_estimate_table": ("qE", part.experience.lives),
    }
    found: list[Series] = []
    for column, (symbol, lives) in bases.items():
        if column not in table_columns(part):
            found.append(found[-1])
            continue
        name, since = [*table_names(part, column)][bool(mark)][0], part.t if found else part.first
        rates = part.mortality.q[getattr(lives, f"{who}table")]
        ages = range(since + getattr(lives, f"{who}age"), part.last + getattr(lives, f"{who}age"))
        series = Series(
            symbol + mark,
            texts(f"series.{who}q", table=name),
            format=style.PROBABILITY,
            rule="table",
            values=[float(rates[min(x, len(rates) - 1)]) for x in ages],
            since=since,
        )
        found.append(columns.setdefault(f"{who}q {name}", series))
    if part.has_best_estimate and part.has("best_estimate_mortality"):
        q = f"{found[-1].symbol}(k)"
        columns[f"{who}best"] = found[-1] = Series(
            f"qB{mark}",
            texts(f"series.{who}best_q"),
            f"IF({q}=1,1,MIN(best_estimate_mortality*{q},1))",
            style.PROBABILITY,
            last="",
            since=part.t,
        )
    return found[0], found[1], found[2]


def _leavers(pages: Pages, columns: dict[str, Series], in_best_estimate: bool) -> Series | None:
    part, texts, mark = pages.part, pages.texts, when(in_best_estimate, "B")
    if not part.has_leavers(in_best_estimate):
        return None
    rate, lump_sum = (part.option(column, in_best_estimate) for column in ("lapse", "lump_sum"))
    if rate and isinstance(name := part.entries[rate].value, str):
        lapse = part.experience.lapse if in_best_estimate else part.reserving.lapse
        rates = part.lapse_patterns[lapse.pattern]
        years = range(part.t, min(getattr(part.contract, part.cover_end), part.last))
        pattern = Series(
            f"u{mark}",
            texts("series.pattern", name=name),
            format=SHARE,
            rule="pattern",
            values=[float(rates[min(k, len(rates) - 1)]) for k in years],
            since=part.t,
        )
        rate = f"{columns.setdefault(f'lapse {lapse.pattern}', pattern).symbol}(k)"
    later = f"IF(k+1=deferral,{lump_sum},0)" if lump_sum else "0"
    equation = f"IF(k+1<{part.cover_end},{rate},{later})" if rate else later
    label = texts("series.best_leavers" if in_best_estimate else "series.leavers")
    leavers = Series(f"w{mark}", label, equation, SHARE, last="", rule="leavers", since=part.t)
    return columns.setdefault(equation, leavers)
