import re
from datetime import date
from pathlib import Path
from string import Formatter

import pytest

import workbooks
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.policies.row_warnings import SENTENCES, PolicyWarning
from workbooks.texts import LANGUAGES, SHARED, Texts, entries

PACKAGE = Path(workbooks.__file__).parent
CATALOGUES = sorted(path.stem for path in (PACKAGE / "texts").glob("*.toml"))


def placeholders(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


def family(name):
    return {key.partition(".")[2] for key in entries(SHARED) if key.startswith(f"{name}.")}


@pytest.mark.parametrize("catalogue", CATALOGUES)
def test_every_text_has_both_languages_with_the_same_placeholders(catalogue):
    for key, entry in entries(catalogue).items():
        assert set(entry) == set(LANGUAGES) and all(entry.values()), key
        assert placeholders(entry["de"]) == placeholders(entry["en"]), key


@pytest.mark.parametrize("catalogue", CATALOGUES)
def test_every_text_is_used(catalogue):
    """By its key, or by one that is put together, such as f"product.{name}"."""
    folder = PACKAGE if catalogue == SHARED else PACKAGE / catalogue
    source = "".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.py"))
    quoted = set(re.findall(r"""(?<=["'])[\w.]+(?=["'{])""", source))
    unused = [key for key in entries(catalogue) if not {key, key[: key.rfind(".") + 1]} & quoted]
    assert not unused


def test_no_workbook_redefines_a_shared_text():
    for catalogue in set(CATALOGUES) - {SHARED}:
        assert not entries(catalogue).keys() & entries(SHARED).keys()


def test_every_warning_and_product_is_there_and_no_other():
    assert family("warning") == set(SENTENCES)
    assert family("product") == set(BOOK_PRODUCTS)


@pytest.mark.parametrize(
    "language, expected",
    [
        ("en", "1 March 2027: 1,234,567.50 at 1.57% in 2027, a.b,c"),
        ("de", "01.03.2027: 1.234.567,50 at 1,57\N{NO-BREAK SPACE}% in 2027, a.b,c"),
    ],
)
def test_numbers_and_dates_take_the_notation_and_text_stays(language, expected):
    values = (date(2027, 3, 1), 1234567.5, 0.0157, 2027, "a.b,c")
    assert Texts(language, SHARED).format("{}: {:,.2f} at {:.2%} in {}, {}", *values) == expected


@pytest.mark.parametrize("count, rows", [(0, ()), (1, (7,)), (2, (7, 9)), (1200, (7, 9))])
def test_an_english_warning_reads_as_on_the_screen(count, rows):
    warning = PolicyWarning("other_cover", count, rows, {"column": "{BUZ}"})
    assert Texts("en", SHARED).warning(warning) == str(warning)


def test_a_german_warning_counts_in_german():
    warning = PolicyWarning("high_premium", 1200, (7, 1009), {"share": 12.34})
    text = Texts("de", SHARED).warning(warning)
    assert text.startswith("1.200 Zeilen (7, 1009, ...): Der Beitrag") and "12,3-Fachen" in text
