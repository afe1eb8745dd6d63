"""What a header, a line of units or a title states about the numbers below it."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from lifemath.inputs.text import words
from lifemath.inputs.units import UNITS, stated_unit

RATES = ("spot", "forward", "rate")
CONTINUOUS = math.inf
STEPS = {"half-years": 2, "quarters": 4, "months": 12, "weeks": 52, "days": 365}
"""How many make a year."""

_WITHOUT = r"(?<!mit )(?<!ohne )(?<!with )(?<!without )(?<!no )(?<!inkl )(?<!incl )"
_QUANTITIES = {  # patterns for one line's words, joined by spaces; an earlier one says more
    "target trend": r"\b(ziel|target|langfrist\w*|long (run|term)) ?trend|^f ?2( ?[xy])?\b",
    "trend": rf"{_WITHOUT}\b\w*trend|{_WITHOUT}\b(improvements?|\w*verbesserung\w*)\b"
    r"|^f ?1? ?[xy]\b|^f ?1$"
    r"|\b(projection scale|scale (aa|bb)\b|(projektions|reduktions)faktor|reduction factor)",
    "p": r"^p( [mfw]\b| ?[xy]\b|$| in\b| surv)|(?<![a-z])1?p[xy]\b|^(survival|ueberleben)$"
    r"|(er|ueber)leb(ens)? ?(wahr|rate|w(kt|keit|s)?\b)|verbleib\w*wahr"
    r"|\bsurv\w* (prob|rate)|prob\w* (of |to )?surv",
    "central rate": r"^m ?[xy]\b|\b(\d*|n)m[xy]\b|sterbeziffer"
    r"|\b(central|zentrale?) \w* ?\w*(rate|ziffer|mortality|sterblichkeit)",
    "force": r"\bforce of mortality|\bhazard|(sterbe|sterblichkeits|ausscheide)intensitaet"
    r"|mortality intensity|^(mu|mue|my|μ) ?[xy]\b|^(force|intensity|intensitaet|lambda|mu|μ)$",
    "other": r"^[etacn] ?[xy]\b|^(5|10|[ntk]) ?[pq] ?[xy]\b|lebenserwartung|expectancy|durchleb"
    r"|uebersterblichkeit|excess mortality|\binitial exposure|^(ln|log|logit) [qm]",
    "q": r"(^|\b\d*)q[xy]?\b|(sterbe|todes|ablebens)wahr|prob\w* of d|death prob",
    "death rate": r"\b(sterbe|todes|mortalitaets)rate|\bdeath rate",
    "survivors": r"^l ?[xy]?\b|\bl[xy]\b|lebende|survivors|\balive\b|absterbeordnung"
    r"|survival function|^s [xy]$|number (of )?(living|lives|surviving)",
    "mortality": r"sterblichkeit|mortality",
    "deaths": r"\b(deaths|tote|todesfaelle|sterbefaelle|[gv]e?r?storbene)\b|^d ?[xy]\b",
    "exposure": r"\b(exposures?|exponierte|bestand|personenjahre)\b",
    "discount": r"^(?!.*\brates?\b).*\bdiscount|discount factor"
    r"|(diskont|abzins|barwert)\w* ?faktor|^(df|v|v [tnk])$"
    r"|\b(bond ?pr(ice|eis)|zerobondpreis|(pv|present value) factor)|^p 0 t$",
    "accumulation": r"aufzins\w*faktor|accumulation factor",
    "instantaneous": r"\b(instantaneous|momentan)\w* (forward|fwd|termin)",
    "simple": r"\bsimple\b|\b(einfache|lineare)[rn]? verzins|linear compounding",
    "spot": r"\b(spot|zero|kassa|nullkupon)",
    "forward": r"\b(forward|fwd|termin)",
    "par": r"\bpar\b",
    "rate": r"\b(rate|interest|yield)|zins|swap|^i$",
    "factor": r"^[a-z]* ?(anteil|faktor|factor|share|weight|gewicht)$",
    "ultimate": r"^(ultimate|ultimo|schlusstafel|ult)\b",
    "sex": r"^(sex|gender|geschlecht)$",
    "birth": r"geburts|birth",
    "age": r"\b(ages?|\w*alter|altersjahre?)\b|^(x|y|x y)$",
    "year": r"\b(years?|\w*jahre?|\w*laufzeit|maturity|term|tenor|periode?|zeitraum)\b|^[tn]$"
    r"|^(t in |t )?(\w*monate?n?|\w*months?|quartale?n?|quarters?|tagen?|days?)$",
}
_PATTERNS = {name: re.compile(pattern) for name, pattern in _QUANTITIES.items()}
_SPELLED_OUT = {
    r"(?i)\b(1\s*[-−–]|one minus)\s*q": "p",
    r"(?i)\b1\s*[-−–]\s*p": "q",
    r"\bp\. ?m\.": "monthly",
    r"\bs\. ?a\.": "semiannual",
    r"(?i)^(\w*laufzeit|maturity|term|tenor)\W*(in )?(m|mo|mon|monate?|months?)\W*$": r"\1 months",
}
_BROKEN_WORD = re.compile(r"(?<=[a-zäöü])-\n(?=[a-zäöü])")
_HYPHEN = re.compile(r"(?<=[a-zäöü])[-\u00ad]\s*(?=[a-zäöü])")

_STEP_WORDS = {  # what is counted, and how often something happens
    "half-years": ("half years?|halbjahre?n?", r"semi ?annual\w*|half yearly|halbjaehrlich\w*"),
    "quarters": ("quarters?|quartale?n?", r"quarterly|vierteljaehrlich\w*|quartals(weise|zins)"),
    "months": ("months?|mths?|monate?n?", r"monthly|monatlich\w*|monats(zins|rate)\w*"),
    "weeks": ("weeks?|wochen?", r"weekly|woechentlich\w*"),
    "days": ("days?|tagen?", r"daily|taeglich\w*"),
}
_COMPOUNDED = r"(compound\w*|convertible|nominal\w*|verzins\w*|zinseszins\w*|zinsverrechnung)"
_CONTINUOUS = re.compile(
    r"continuous|stetig|kontinuierlich|\bcont(in)?( comp\w*)?\b|\bcc\b|force of interest"
    r"|zinsintensitaet|\blog(arithmi\w+)? ?(rate|yield|zins|rendite|spot)|exponenti\w+ verzins"
    r"|(spot|zero|forward|rates?|zins) (ln|log|exp)$"
)
_YEARLY = re.compile(
    r"(?<!semi )\b(annual(ly)?|yearly|jaehrlich\w*|effe[ck]tiv\w*|dis[ck]ret\w*)\b"
)
_TIME_IN_TITLE = re.compile(r"(laufzeit\w*|maturit\w+|terms?|tenors?|alter|ages?|zeit|time) in \w+")
_BASE_YEAR = re.compile(r"(?:base ?year|basisjahr|bezugsjahr|trend (?:from|since|ab|seit)) (\d{4})")
_YEAR_OF_Q = re.compile(r"\bq_?[xy]?\s*\((?:[xy]\s*[,;]\s*)?((?:19|20)\d\d)\)", re.IGNORECASE)
_SEXES = {
    "male": ("m", "male", "males", "man", "men", "mann", "maenner", "maennlich"),
    "female": ("f", "w", "female", "females", "woman", "women", "frau", "frauen", "weiblich"),
    "total": ("total", "both", "unisex", "insgesamt", "gesamt"),
}
_SYMBOL = re.compile(r"^[fm][\W_]*[12]?[\W_]*[xy]\b|^f[\W_]?[12]$", re.IGNORECASE)
_LETTER = re.compile(r"[qlpmf][\W_]*[12]?[\W_]*([xy])(?![a-z])", re.IGNORECASE)
_DAMPING = re.compile(r"(?:damping|daempfung|t1) (\d+) (?:to |bis |t2 )?(\d+)")
_OF_LIFE_TABLES = ("p", "central rate", "force", "other", "q", "death rate", "survivors")
_FROM_TITLE = (
    *("target trend", "trend", "p", "central rate", "force", "q", "death rate", "survivors"),
    *("discount", "spot", "forward"),
)
_NOT_IN_TITLE = re.compile(
    r"\b(termin(al|e)?|discount\w*(?! factor))\b|\([%‰]\):? \d", re.IGNORECASE
)
"""Words that are loose in a sentence, and the unit of some other number."""


@dataclass(frozen=True)
class Statement:
    """A header that says nothing of the kind, such as a table's name, has only its `lines`."""

    lines: tuple[str, ...] = ()
    quantities: tuple[str, ...] = ()
    """All that its words may mean, the most telling first."""
    unit: str | None = None
    """One of `UNITS`."""
    compounding: float | None = None
    """Times a year, or `CONTINUOUS`."""
    step: str | None = None
    """One of `STEPS`: what a column of times counts, or what a rate or an amount is for."""
    base_year: int | None = None
    damping: tuple[int, int] | None = None

    @property
    def text(self) -> str:
        return " ".join(self.lines)

    @property
    def quantity(self) -> str:
        return self.quantities[0] if self.quantities else ""

    @property
    def exponent(self) -> int:
        return UNITS[self.unit or "decimal"]

    @property
    def sex(self) -> str | None:
        """As the lowest line says that names one. The F of F(x) and the m of m(x) are none."""
        lines = (_SYMBOL.sub("", line) for line in reversed(self.lines))
        return next(filter(None, map(sex_in, lines)), None)

    @property
    def letter(self) -> str | None:
        """The x or y of a symbol such as qx or F(y)."""
        symbols = (_LETTER.match(line) for line in reversed(self.lines))
        return next((symbol[1].lower() for symbol in symbols if symbol), None)

    def among(self, *quantities: str) -> str:
        """The most telling of these that it states, or ""."""
        return next((name for name in self.quantities if name in quantities), "")

    def under(self, *titles: str) -> Self:
        """With what the titles state where the header is silent."""
        said = stated(*(_NOT_IN_TITLE.sub("", title) for title in titles))
        if self.quantity in ("age", "year"):
            times = _TIME_IN_TITLE.search(_plain(said.text))
            is_silent = not self.step and not {"jahre", "jahren", "years"} & set(words(self.text))
            return replace(self, step=stated(times[0]).step) if times and is_silent else self
        named = [name for name in said.quantities if name in _FROM_TITLE]
        is_silent = self.quantity in ("", "rate", "exposure", "birth")
        taken = named if is_silent and len(set(named) - _implied(named)) == 1 else []
        if self.among("trend", "target trend"):
            shares_unit = bool(said.among("trend", "target trend")) and "q" not in named
        else:
            shares_unit = is_silent or named != ["survivors"]
        return replace(
            self,
            quantities=(*taken, *self.quantities),
            unit=self.unit or (said.unit if shares_unit else None),
            compounding=self.compounding or said.compounding,
            base_year=self.base_year or said.base_year,
            damping=self.damping or said.damping,
        )


@lru_cache(maxsize=4096)
def stated(*lines: str) -> Statement:
    """From the lines of one column's header."""
    spaced = tuple(" ".join(_BROKEN_WORD.sub("", line).split()) for line in lines)
    plain = _plain(text := " ".join(spaced))
    year, damping = _BASE_YEAR.search(plain) or _YEAR_OF_Q.search(text), _DAMPING.search(plain)
    return Statement(
        spaced,
        _quantities(lines),
        next(filter(None, map(stated_unit, reversed(lines))), None),
        *_timing(plain),
        int(year[1]) if year else None,
        (int(damping[1]), int(damping[2])) if damping else None,
    )


def sex_in(label: str) -> str | None:
    """male, female or total, if the label names just one."""
    named = [sex for sex, names in _SEXES.items() if set(names) & set(words(label))]
    return named[0] if len(named) == 1 else None


def _implied(quantities: list[str]) -> set[str]:
    """Those whose words are part of another's, as in "central death rate"."""
    parts = {"central rate": "death rate", "target trend": "trend"}
    return {parts[name] for name in quantities if name in parts}


def _quantities(lines: tuple[str, ...]) -> tuple[str, ...]:
    """A trend of anything is a trend. Otherwise a lower line is nearer to the numbers."""
    found = []
    for depth, line in enumerate(lines):
        spellings = {_plain(line), _plain(_HYPHEN.sub("", line))}
        for place, (name, pattern) in enumerate(_PATTERNS.items()):
            if any(map(pattern.search, spellings)):
                is_exact = name in _OF_LIFE_TABLES
                found.append((not name.endswith("trend"), -(depth + 1) * is_exact, place, name))
    return tuple(dict.fromkeys(name for *_, name in sorted(found)))


def _plain(line: str) -> str:
    for sign, meaning in _SPELLED_OUT.items():
        line = re.sub(sign, meaning, line)
    return " ".join(words(line))


def _timing(plain: str) -> tuple[float | None, str | None]:
    """The compounding and the time step. "Monthly" is a step unless it speaks of compounding."""
    compounding = CONTINUOUS if _CONTINUOUS.search(plain) else None
    for step, (counted, recurring) in _STEP_WORDS.items():
        often = rf"({recurring})"
        if re.search(rf"\b({often} {_COMPOUNDED}|{_COMPOUNDED}( \w+)? {often})\b", plain):
            return STEPS[step], None
        if re.search(rf"\b{often}\b(?! (data|daten|average|mean))", plain) or re.search(
            rf"(?<!\d )\b({counted})\b(?! (end|ende|\d+)\b)", plain
        ):
            return compounding, step
    return compounding or (1 if _YEARLY.search(plain) else None), None
