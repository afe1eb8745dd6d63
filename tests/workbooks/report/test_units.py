import pytest

from workbooks.report.units import Unit, without_minus_zero


@pytest.mark.parametrize(
    "size, digits, smaller",
    [
        (0, "#,##0", "#,##0.00"),
        (-3.2e6, "#,##0.0,", "#,##0"),
        (8e8, "#,##0,", "#,##0"),
        (4e9, "#,##0.0,,", "#,##0,"),
        (3e11, "#,##0,,", "#,##0,"),
    ],
)
def test_the_unit_follows_the_size_of_the_book(size, digits, smaller):
    assert Unit.of(size).amount.startswith(f"{digits};-{digits};")
    assert Unit.of(size).smaller.change.startswith(f"+{smaller};")


def test_what_rounds_to_zero_has_no_sign():
    change = Unit("thousands", 1).change
    assert without_minus_zero(change, -49.0) == "#,##0.0,;#,##0.0,"
    assert without_minus_zero(change, -51.0) == without_minus_zero(change, 0.0) == change
    assert without_minus_zero(change, -4e-13) == '"–";"–"'
    assert without_minus_zero("0.00%", -1e-6) == "0.00%"
