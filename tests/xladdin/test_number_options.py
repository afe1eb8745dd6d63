import pytest

from xladdin.number_options import numbers

BOOK = "id,product,table,entry_age,term,elapsed,benefit,rate\n1,endowment,DAV2008T_M,35,9,3,99,0.03"


@pytest.fixture
def valued(xladdin, tmp_path):
    (book := tmp_path / "book.csv").write_text(BOOK, encoding="utf-8")
    return lambda *options: xladdin("value", book, *options)


def test_a_year_stands_for_its_reference_rate(valued):
    assert (
        valued("--reference-rate", 2020).stdout == valued("--reference-rate", "1.73%").stdout != ""
    )
    assert "no reference rate of 2090" in valued("--reference-rate", 2090).stderr


@pytest.mark.parametrize("text", ["1,68%,1,78%", "0,0168,0,0178", "2%,3%"])
def test_commas_that_may_be_decimal_marks_point_to_semicolons(valued, text):
    run = valued("--reference-rate", "1%", "--later-reference-rates", text)
    assert run.exit_code == 2 and "Put ; between" in run.stderr


@pytest.mark.parametrize("text", ["1,68%;1,78%", "0.0168,0.0178", "1,68% 1,78%"])
def test_lists(text):
    assert numbers(text) == [0.0168, 0.0178]
