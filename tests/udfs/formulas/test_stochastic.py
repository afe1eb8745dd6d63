import pytest

import udfs
from udfs.cells import DIV0, NA, CellError
from workbooks.regression.figures import data_rows

RATES = udfs.LV_BDT_TREE(0.03, 0.2, 5)
LIVES = udfs.LV_GOMPERTZ_TREE(0.01, 0.1, 0.2, 0.5, 5)
COHORTS = [
    ["cohort", "first_q", "growth", "volatility", "reversion"],
    [70.0, 0.015, 0.1, 0.2, 0.5],
    ["young", 0.0015, 0.04, 0.1, 0.5],
]
POINTS = [
    ["group", "product", "cohort", "term", "benefit", "count", "free", "lower", "upper"],
    ["pensions", "annuity", 70.0, 5.0, 3000.0, 1000.0, None, None, None],
    ["cover", "term", "young", 5.0, 100_000.0, 100.0, None, 0.0, 200.0],
]


def changed(grid, row, column, value):
    copy = [list(cells) for cells in grid]
    copy[row][column] = value
    return copy


def labelled(block):
    assert isinstance(block, list), block
    return {label: value for label, value, *_ in block}


@pytest.mark.parametrize("blank", [None, "", 0.0])
def test_a_pasted_tree_may_have_blanks_or_zeros_around_it(blank):
    pasted = [[blank if cell == "" else cell for cell in [*row, ""]] for row in RATES]
    assert udfs.LV_TREE_MOMENTS([*pasted, [None] * 6]) == udfs.LV_TREE_MOMENTS(RATES)


def test_a_tree_may_be_a_list_of_nodes():
    nodes = data_rows("wetzel-zwiesler/bdt_printed.csv")
    listed = [list(nodes[0]), *([float(cell) for cell in node.values()] for node in nodes)]
    assert udfs.LV_TREE_MOMENTS(listed)[3][1] == pytest.approx(0.9512576334, abs=5e-11)
    assert "repeats a node" in udfs.LV_TREE_MOMENTS([*listed, listed[1]]).reason
    assert (
        "row 3 of the range is no node" in udfs.LV_TREE_MOMENTS(changed(listed, 2, 1, 5.0)).reason
    )


def test_a_trees_rates_may_pass_the_limit_of_curves():
    tree = udfs.LV_BDT_TREE(0.03, 0.9, 10)
    assert tree[-1][-1] > 1
    assert udfs.LV_TREE_MOMENTS(tree)[-1][1] == pytest.approx(1.03**-10)


def test_each_tree_says_what_its_factors_are():
    assert udfs.LV_TREE_MOMENTS(RATES)[0] == ["t", "discount", "variance"]
    assert udfs.LV_TREE_MOMENTS(LIVES, 2)[0] == ["t", "survival", "variance", "covariance"]
    assert udfs.LV_TREE_MOMENTS(udfs.LV_GOMPERTZ_TREE(0.01, 0, 0, 0, 1))[2] == [1, 0.99, 0]


def test_the_ornstein_uhlenbeck_lattice_leaves_unreached_nodes_blank():
    assert udfs.LV_OU_TREE(3, 0.5)[3] == ["", -1, 1, ""]
    assert udfs.LV_OU_TREE(2, 0.5, None, None, None, None, "up")[2] == [1, 0.5, 0]


def test_german_headers_text_numbers_and_blank_rows_are_read():
    german = [
        ["Gruppe", "Produkt", "Kohorte", "Restlaufzeit", "Summe", "Anzahl", None],
        ["pensions", "Rente", "70", "5", "3.000,00 €", 1000.0, None],
        [None] * 7,
        ["cover", "Risiko", "Young", 5.0, 100_000.0, 100.0, ""],
    ]
    expected = labelled(udfs.LV_VARIANCE_SPLIT(POINTS, RATES, COHORTS))
    counts = [[1000.0], [""], [100.0]]
    assert labelled(udfs.LV_VARIANCE_SPLIT(german, RATES, COHORTS, None, counts)) == expected


def test_the_years_add_up_to_the_totals():
    totals = labelled(udfs.LV_VARIANCE_SPLIT(POINTS, RATES, COHORTS))
    table = udfs.LV_VARIANCE_SPLIT(POINTS, RATES, COHORTS, None, None, True)
    for header, *amounts in list(zip(*table, strict=True))[2:]:
        assert sum(amounts) == pytest.approx(totals[header.capitalize()])


@pytest.mark.parametrize(
    ("free", "bounded", "count"), [(None, None, 200), ("ja", True, 200), (True, False, None)]
)
def test_the_hedge_keeps_bounds_unless_told_otherwise(free, bounded, count):
    block = labelled(udfs.LV_HEDGE(changed(POINTS, 2, 6, free), RATES, COHORTS, None, bounded))
    assert block["Count cover"] == count if count else block["Count cover"] > 200
    assert block["Count pensions"] == 1000
    assert "basis risk" in block["Note"]


def test_without_forecast_risk_only_the_ratios_are_errors():
    certain = changed(changed(COHORTS, 1, 3, 0.0), 2, 3, 0.0)
    block = labelled(udfs.LV_HEDGE(POINTS, RATES, certain))
    assert (block["Fall of forecast risk"].code, block["Count cover"]) == (DIV0, 100)
    _, row = udfs.LV_HEDGE_SENSITIVITY(POINTS, RATES, COHORTS, "volatility_factor", 0.0)
    assert (row[1], row[3].code) == (0, DIV0)


def test_an_error_cell_is_passed_on_with_its_place():
    error = udfs.LV_HEDGE(changed(POINTS, 2, 5, CellError(NA)), RATES, COHORTS)
    assert error.code == NA
    assert "row 3 of the range, count" in error.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((POINTS[1:], RATES, COHORTS), "model_points: 'pensions' at the top of column 1"),
        ((POINTS[:1], RATES, COHORTS), "model_points: has no rows"),
        ((changed(POINTS, 0, 7, "premum"), RATES, COHORTS), "'premum' at the top of column 8"),
        ((changed(POINTS, 0, 7, "Anzahl"), RATES, COHORTS), "second count column"),
        (([row[:5] for row in POINTS], RATES, COHORTS), "has no column for count"),
        ((changed(POINTS, 2, 3, None), RATES, COHORTS), "row 3 of the range, term: is blank"),
        ((changed(POINTS, 2, 4, "much"), RATES, COHORTS), "row 3 of the range, benefit"),
        ((changed(POINTS, 2, 5, -1.0), RATES, COHORTS), "group cover, count"),
        ((changed(POINTS, 2, 1, "fund"), RATES, COHORTS), "group cover, product: 'fund'"),
        ((changed(POINTS, 2, 2, "old"), RATES, COHORTS), "group cover, cohort: 'old' is unknown"),
        ((changed(POINTS, 2, 2, None), RATES, COHORTS), "group cover, cohort: is blank"),
        ((changed(POINTS, 2, 0, "Pensions"), RATES, COHORTS), "repeats the group"),
        ((changed(POINTS, 2, 6, "no"), RATES, COHORTS), "no group is free"),
        ((changed(POINTS, 2, 7, 300.0), RATES, COHORTS), "group cover has the lower bound 300"),
        ((changed(POINTS, 2, 3, 6.0), RATES, COHORTS), "rate_tree: ends at year 5"),
        ((POINTS, LIVES, COHORTS), "rate_tree: is a tree of death probabilities"),
        ((POINTS, changed(RATES, 2, 1, None), COHORTS), "year 3, column 2 is blank"),
        (
            (POINTS, [[t, *row] for t, row in enumerate(RATES)], COHORTS),
            "without a column of years",
        ),
        ((POINTS, RATES, changed(COHORTS, 2, 3, 10.0)), "cohorts: cohort young, volatility"),
        ((POINTS, RATES, COHORTS, "shared"), "driver"),
    ],
)
def test_refusals_name_the_place(arguments, message):
    assert message in udfs.LV_HEDGE(*arguments).reason


def test_counts_must_match_the_model_points():
    error = udfs.LV_VARIANCE_SPLIT(POINTS, RATES, COHORTS, None, 5.0)
    assert "has 1 numbers for 2 model points" in error.reason


def test_a_mortality_tree_needs_its_first_row():
    payments = udfs.LV_CONTRACT("endowment", 5, 1000, 190)
    error = udfs.LV_PARTICIPATION(payments, 0.02, RATES, 0.9, LIVES[1:], "DAV2008T_M", 60)
    assert "mortality_tree: needs a first row" in error.reason
