"""A seeded, synthetic sample of books and single contracts, as calls."""

from random import Random

PRODUCTS = ("endowment", "term", "pure_endowment", "whole_life", "annuity", "term_fix")
TABLES = [f"{name}_{sex}" for name in ("DAV2008T", "DAV2004R") for sex in "MF"]
OPEN_TABLES = ["DAV1994T_M", "DAV1994T_F"]
RATES = (0.0, 0.0025, 0.009, 0.0175, 0.0275, 0.04)

_SPOT = "Curve.from_spot([0.031 - 0.035 / (1 + k / 3) for k in range(140)])"
_BASIC = "Curve.from_spot([0.029 - 0.035 / (1 + k / 3) for k in range(140)])"
_FORWARD = "Curve.from_forward([0.035 - 0.04 / (1 + k / 5) for k in range(140)])"
_SHIFT = "[0.01 - 0.0002 * k for k in range(140)]"
_OWN = """{
    "DAV2008T_M": GenerationTable(LifeTable.built_in("DAV2004R_M"), 0.02, 1999),
    "DAV2008T_F": SelectTable(
        [[0.0001 * 1.07**x, 0.00015 * 1.07**x] for x in range(110)],
        [0.0002 * 1.07**x for x in range(109)] + [1],
    ),
    "DAV1994T_M": LifeTable.built_in("DAV1994T_M").scaled(-0.3),
}"""


def sample_book(count=180):
    random = Random(1)
    return [_policy(random, number) for number in range(count)]


def _policy(random, number):
    def sometimes(*values):
        return random.choice(values) if random.random() < 0.5 else None

    product, age = PRODUCTS[number % len(PRODUCTS)], random.randint(18, 65)
    is_lifelong = product in ("whole_life", "annuity") and random.random() < 0.7
    years = 99 - age if is_lifelong else random.randint(2, 99 - age if number % 5 else 12)
    deferral = sometimes(random.randrange(years)) if product == "annuity" else None
    premium_term = sometimes(1, random.randint(2, years), random.randint(2, years))
    alpha, benefit = sometimes(0.025, 0.04), 1000 * random.randint(3, 200)
    if alpha and is_lifelong and product == "whole_life":
        premium_term = premium_term or 20
    is_single = premium_term == 1 and product != "annuity"
    return {
        "id": f"P{number}",
        "product": product,
        "table": random.choice(TABLES if is_lifelong else TABLES + OPEN_TABLES),
        "entry_age": age,
        "term": None if is_lifelong else years,
        "elapsed": random.choice(
            [0, years, years - 0.3, random.randrange(years)]
            + [random.randrange(years) + part for part in (0, 0.04, 0.25, 0.5, 0.7, 0.99)]
        ),
        "benefit": benefit,
        "rate": random.choice(RATES),
        "premium_term": premium_term,
        "deferral": deferral,
        "premium": round(benefit / years, 2) if number % 7 == 0 else None,
        "count": sometimes(3, 0.5),
        "group": random.choice(["Bank", "Broker", None]),
        "alpha": alpha,
        "beta": sometimes(0.03),
        "gamma": sometimes(0.001),
        "gamma1": sometimes(0.002),
        "gamma2": sometimes(0.0015),
        "frequency": None if is_single else sometimes(2, 4, 12),
        "annuity_frequency": sometimes(1, 4, 12) if product == "annuity" else None,
        "birth_year": 2020 - age,
    }


def book_calls():
    yield "value_portfolio(book, reference_rate=0.0157)"
    yield f"value_portfolio(book, {_SPOT}, -0.01, -0.2, 0.005, floor=True)"
    yield f"value_portfolio(book, 0.02, 1, 0.5, tables={_own()})[['reserve', 'bio_duration']]"
    for by in ("product", "rate", "group", "total"):
        yield f"value_portfolio(book, reference_rate=0.0157, by={by!r})"
        yield f"value_portfolio(book, {_SPOT}, -0.01, 3.0, by={by!r})"
    for by in ("year", "age"):
        yield f"portfolio_exposures(book, by={by!r})"
        yield f"portfolio_exposures(book, {_SPOT}, -0.01, -0.2, by={by!r})"
    for floor in (False, True):
        yield f"zzr_by_generation(book, 0.0157, 0.008, floor={floor})"
        yield f"zzr_run_off(book, [0.0157, 0.0157, 0.012, 0.018, 0.025, 0.03], floor={floor})"
    yield f"zzr_by_generation(book, 0.0157, tables={_own()})"
    yield "solvency_stresses(book, 0.025)"
    yield f"solvency_stresses(book, {_SPOT}, {_BASIC}, tables={_own()})"
    for product in PRODUCTS:
        yield f"solvency_stresses(book[book['product'] == {product!r}], {_SPOT})"
    yield "value_portfolio(sample_policies(), by='total')"
    yield "[tuple(f)[:2] for f in refusal(value_portfolio, policy(rate=3.25)).faults]"


def _own():
    return " ".join(_OWN.split())


def contract_calls(count=36):
    random = Random(2)
    for number in range(count):
        product, table = PRODUCTS[number % len(PRODUCTS)], repr(random.choice(TABLES))
        age, term = random.randint(20, 60), random.randint(4, 24)
        paying, t = random.randint(2, term), random.randrange(1, term)
        rate = random.choice(RATES)
        rates = random.choice([rate, rate, _FORWARD])
        lifelong = product in ("whole_life", "annuity") and number % 12 < 6
        benefits = f"contract({product!r}, {None if lifelong else term}, 50000)"
        payments = f"{benefits[:-1]}, 900, {paying})"
        if product == "annuity":
            payments = benefits = _annuity(random, None if lifelong else term, t // 2, rate)
        shift = random.choice([0.01, -0.01, 1, _SHIFT])
        change = random.choice([0.1, -0.2, 4.0, "'DAV2008T_F'"])
        life, times = f"{table}, {age}", sorted({0, t, term - 1, term})
        yield f"net_premium({benefits}, {rates}, {life}, {paying})"
        yield f"present_value({payments}, {rates}, {life}, {times})"
        yield f"risk({payments}, {rates}, {shift}, {change}, {life}, {t})"
        method = random.choice(["exact", "exact", "duration", "convexity"])
        yield f"zzr({payments}, {rates}, 0.0057, {life}, {times}, {method!r})"
        yield f"inflation_risk({payments}, {rates}, 0.02, 0.005, 0.01, {life}, {t})"
        yield f"spot_risk({payments}, {_SPOT}, 0.01, {life})"
        if not lifelong:
            yield f"exposures({payments}, {rates}, {shift}, {change}, {life}, {t})"
        costs = "alpha=0.025, beta=0.03, gamma1=0.002, gamma2=0.001, gamma3=0.0015, policy_fee=24"
        if product != "annuity" and number % 4:
            costs += ", surcharge=0.03, spread_years=3, surrender_charge=0.01, min_charge=50"
            costs += f", max_charge=400, flexible_years=4, flexible_age={age + term - 2}"
        frequency = random.choice([1, 4, 12])
        method = random.choice(["woolhouse", "udd", "dav", "surcharge"])
        priced = (
            f"tariff({benefits}, {rates}, {life}, {paying}, 50000, Costs({costs}), "
            f"{frequency}, {method!r})"
        )
        yield (
            f"[(p := {priced}).gross_premium, p.net_premium, p.zillmer_premium, p.instalment, "
            "{name: column[:25] for name, column in p.values().items()}, "
            f"risk(p.schedule, {rates}, 0.01, 0.1, {life}, {t})]"
        )
        if number < 8:
            yield from _two_lives_and_disability(random, life, term, t, rate)
    yield from (f"contract({product!r}, 3, 100, 30, 2)" for product in PRODUCTS)
    yield "annuity(5, 1200, 1, 0.02, 2, True, 12).columns()"
    yield "[(e := refusal(contract, 'term', -1, 1)).argument, bool(e.problem)]"


def _annuity(random, term, deferral, rate):
    growth, guarantee = random.choice([0, 0.02]), random.choice([0, 2])
    arrears, frequency = random.choice([False, True]), random.choice([1, 4, 12])
    method = random.choice(["woolhouse", "udd", "dav"])
    return f"annuity{(term, 50000, deferral, growth, guarantee, arrears, frequency, method, rate)}"


def _two_lives_and_disability(random, life, term, t, rate):
    status = random.choice(["joint", "last_survivor"])
    both = f"joint_table({life}, 'DAV2004R_F', 50, {status!r})"
    yield f"present_value(annuity(None, 12000), {rate}, {both}, {life.split()[-1]}, [0, {t}])"
    decrements = (
        "Decrements('DAV2008T_M', LifeTable([0.0002 * 1.07**x for x in range(90)]), "
        "SelectTable([[0.06, 0.04]] * 90, [0.02] * 90), LifeTable([0.05] * 90))"
    )
    onset, years = random.choice([None, None, 35]), random.choice([None, term + 5])
    convention = random.choice([("multiplicative", 0), ("additive", 0.46)])
    cover = (
        f"DisabilityCover({term}, 12000, 400, {decrements}, 35, {onset}, {years}, *{convention})"
    )
    yield f"{cover}.value({rate}, {t})"
    yield f"{cover}.risk({rate}, -0.01, {{'incidence': 0.25, 'recovery': -0.2}}, {t})"
