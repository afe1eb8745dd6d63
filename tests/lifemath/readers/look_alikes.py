"""Small files with synthetic numbers, laid out like the publishers' downloads."""

from tests.lifemath.readers.forms import workbook

SVENSSON = {"B0": 1.5, "B1": -0.5, "B2": 2.0, "B3": 4.0, "T1": 2.0, "T2": 10.0}


def eiopa(path, countries=("Euro", "Germany", "Japan"), margin=1, years=150):
    """The rate of year t is 0.01 + t / 10000, plus 0.01 for Japan, plus 0.002 with adjustment."""
    codes = {"Euro": "EUR", "Germany": "DE", "Japan": "JP"}

    def sheet(va):
        rows = [
            ["Main menu", *countries],
            ["", *(f"{codes[name]}_31_12_2024_SWP_LLP_20_EXT_40_UFR_3.30" for name in countries)],
            ["UFR", *[3.3] * len(countries)],
            ["VA", *[va or "n/a"] * len(countries)],
            *(
                [t, *((100 + t + va + 100 * (name == "Japan")) / 10000 for name in countries)]
                for t in range(1, years + 1)
            ),
        ]
        return [[]] * margin + [[""] * margin + row for row in rows]

    sheets = {"RFR_spot_no_VA": sheet(0), "RFR_spot_with_VA": sheet(20)}
    return workbook(path, Main_Menu=[["2024-12-31"]], **sheets)


def svensson_key(parameter):
    return f"BBSIS.D.I.ZST.{parameter}.EUR.S1311.B.A604._Z.R.A.A._Z._Z.A"


def bundesbank(values, unit="", english=False):
    """`values` holds each series' value on 2025-01-02, by its key; the next day has none."""
    rows = [
        ['""', *(name for key in values for name in (key, f"{key}_FLAGS"))],
        ['""', *["Synthetische Reihe / Tageswerte", ""] * len(values)],
        ["Decimals" if english else "Dezimalstellen", *["5", ""] * len(values)],
        ["unit" if english else "Einheit", *[unit, ""] * len(values)],
        ["2025-01-02", *(cell for value in values.values() for cell in (str(value), ""))],
        ["2025-01-03", *[".", "Kein Wert vorhanden"] * len(values)],
        ['""', "Bemerkung"],
    ]
    if not english:
        rows[4] = [cell.replace(".", ",") for cell in rows[4]]
    return "\ufeff" + "\n".join(("," if english else ";").join(row) for row in rows)


def destatis(periods=("2022/24",), layout="lines", ages=3):
    """q is (age + 1) / 1000, plus 0.1 for women, plus 0.01 for each later period."""
    names = ["Sterbewahrscheinlichkeit [q(x)]", "Überlebende [l(x)]", "Durchlebte Jahre [L(x)]"]
    sexes, front = ["männlich", "weiblich"], ";" * (1 + (layout == "in front"))
    lines = [
        "Tabelle: 12621-0001",
        "Sterbetafel (Periodensterbetafel): Deutschland, Jahre,;;;",
        "Deutschland;;;",
        front + ";;;;;;".join(sexes),
        front + ";;".join(names * 2),
    ]
    flat = ["time;1_variable_attribute_label;2_variable_attribute_label;value;value_variable_label"]
    for later, period in enumerate(periods):
        lines += [f"{period};;;"] * (layout == "lines")
        for age in range(ages):
            label = "1 Jahr" if age == 1 else f"{age} Jahre"
            q = [f"0,{age + 1 + 10 * later + 100 * women:03}" for women in (0, 1)]
            start = f"{period * (age == 0)};" * (layout == "in front")
            lines.append(
                f"{start}{label};" + ";".join(f"{value};e;100000;e;99703;e" for value in q)
            )
            flat[1:1] = [
                f"{period};{s};{label};{v};{names[0]}" for s, v in zip(sexes, q, strict=True)
            ]
    lines += ["__________", '"q(x) = vom Alter x\nbis x+1"', "© Statistisches Bundesamt (Destatis)"]
    return "\ufeff" + "\n".join(flat if layout == "flat" else lines)


def hmd(measure, men, shape="period 1x1"):
    """`men` holds the values for the ages 108, 109 and 110+, in each of two years."""
    lines = [
        f"Utopia, North, {measure} ({shape}), \tLast modified: 01 Jan 2025;  Methods Protocol: v6",
        "",
        "  Year          Age             Female            Male           Total",
    ]
    for year in (2020, 2021):
        for age, value in zip(("108", "109", "110+"), men, strict=True):
            lines.append(f"  {year}{age:>13}{'0.70':>20}{value:>16}{'0.80':>16}")
    return "\n".join(lines)


def xtbml(*tables, content="Insured Lives Mortality"):
    """Each table is {age: q} or {age: {duration: q}}."""

    def axis(values):
        return "<Axis>" + "".join(f'<Y t="{t}">{q}</Y>' for t, q in values.items()) + "</Axis>"

    def table(values):
        is_select = isinstance(next(iter(values.values())), dict)
        axes = '<AxisDef id="Age"/>' + '<AxisDef id="Duration"/>' * is_select
        rows = (f'<Axis t="{age}">{axis(row)}</Axis>' for age, row in values.items())
        body = "".join(rows) if is_select else axis(values)
        return f"<Table><MetaData>{axes}</MetaData><Values>{body}</Values></Table>"

    return (
        '\ufeff<?xml version="1.0" encoding="utf-8"?><XTbML><ContentClassification>'
        f"<TableIdentity>1</TableIdentity><ContentType>{content}</ContentType>"
        "<TableName>=Synthetic - Männer</TableName></ContentClassification>"
        f"{''.join(map(table, tables))}</XTbML>"
    )


SELECT = xtbml({40: {1: 0.001, 2: 0.002}, 41: {1: 0.003, 2: ""}}, {41: 0.01, 42: 0.02, 43: 0.03})
