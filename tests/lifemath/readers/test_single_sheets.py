import pytest
from pytest import approx

from lifemath import GenerationTable, InputError, SelectTable
from lifemath.readers.single_sheets import curve_in_sheet, table_in_sheet
from tests.lifemath.readers.forms import workbook


@pytest.fixture(scope="module")
def basis(folder):
    return workbook(
        folder / "basis.xlsx",
        settings=[["name", "value"], ["base_rate", 0.01]],
        curve=[["Zinskurve"], ["year", "rate"], [1, 0.01], [2, 0.03]],
        basic_curve=[["year", "forward"], [1, 0.01], [2, 0.03]],
        OLD_M=[["Synthetic, in ‰"], ["age", "q"], [60, 10], [61, 20]],
        TREND_F=[["age", "q", "trend base year 1999"], [60, 0.01, 0.02], [61, 0.02, 0.02]],
        SELECT=[["age", 1, "ultimate"], [60, 0.01, 0.02], [61, 0.02, 0.03]],
        BOTH=[["Alter", "Männer", "Frauen"], [60, 0.02, 0.01], [61, 0.03, 0.02]],
        GAP=[["age", "q"], [60, 0.02], [62, 0.03]],
    )


def test_tables_of_every_kind(basis):
    assert table_in_sheet(basis, "old_m").content.q.tolist() == [0.01, 0.02]
    assert isinstance(table_in_sheet(basis, "TREND_F").content, GenerationTable)
    assert isinstance(table_in_sheet(basis, "SELECT").content, SelectTable)
    assert table_in_sheet(basis, "BOTH", sex="F").content.q.tolist() == [0.01, 0.02]


def test_a_curve_is_spot_unless_it_says_otherwise(basis):
    assert curve_in_sheet(basis, "curve").content.spot(2) == approx([0.01, 0.03])
    assert curve_in_sheet(basis, "basic_curve").content.rates.tolist() == [0.01, 0.03]


@pytest.mark.parametrize(
    ("sheet", "problem"),
    [
        ("BOTH", r"(?s)sheet BOTH: holds more than one.*--table BOTH=FILE,sheet=BOTH"),
        ("GAP", "sheet GAP: has no value for age 61"),
        ("curve", "sheet curve: holds a curve"),
        ("settings", "sheet settings: holds no life table"),
        ("NONE", "'NONE' is unknown"),
    ],
)
def test_a_refusal_names_the_sheet(basis, sheet, problem):
    with pytest.raises(InputError, match=problem):
        table_in_sheet(basis, sheet)
