"""What users wrote or stored with any release gives the same in this one.

A release's corrections.json names, with the reason, each default or range of a workbook that was
wrong. These alone are not compared.
"""

import tomllib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.worksheet.cell_range import CellRange
from pytest import approx

from tests.compatibility.calls import differences, run
from tests.compatibility.release import FOLDER, VALUE_OPTIONS, read, value_demo
from tests.compatibility.surface import details, means, surface
from workbooks.recalc import recalculate

RELEASES = sorted(path.parent for path in FOLDER.glob("*/surface.json"))
WORKBOOKS = [(release, path) for release in RELEASES for path in sorted(release.rglob("*.xlsx"))]
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
with_a_close = pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)


def test_the_version_has_its_release_stored():
    project = tomllib.loads((FOLDER.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    assert FOLDER / project["project"]["version"] in RELEASES


@every_release
def test_names_and_parameters_stay_and_new_parameters_are_optional(release):
    now = surface()
    for name, then in read(release / "surface.json").items():
        assert name in now
        kept, added = now[name][: len(then)], now[name][len(then) :]
        assert all(new in (old, f"{old}?") for old, new in zip(then, kept, strict=True)), name
        assert all(parameter.endswith("?") for parameter in added), name


@every_release
def test_members_defaults_and_flag_values_stay(release):
    now, then = details(), read(release / "details.json")
    assert [name for name in then if name not in now] == []
    broken = {
        f"{name}: {fact}"
        for name in then
        for fact in set(then[name]) ^ set(now[name])
        if (fact in now[name]) == fact.startswith("needs ")
    }
    assert broken - set(read(release / "corrections.json")) == set()


@every_release
def test_headers_products_and_choices_keep_their_words(release):
    for call, meanings in read(release / "words.json").items():
        for words, stored in meanings.items():
            for word in words.split("|"):
                _holds(call.replace("WORD", repr(word)), stored, release)


@with_a_close
def test_the_words_of_extract_and_basis_keep_their_meaning(release):
    for place, words in read(release / "vocabulary.json").items():
        assert {word: means(place, word) for word in words} == words, place


@every_release
@pytest.mark.parametrize("sample", ["books", "contracts"])
def test_programs_give_their_stored_results(release, sample):
    for call, stored in read(release / f"{sample}.json").items():
        _holds(call, stored, release)


def _holds(call, stored, release):
    try:
        assert list(differences(stored, run(call, release))) == []
    except Exception as error:
        error.add_note(f"The call: {call}")
        raise


@pytest.mark.parametrize(
    ("release", "path"), WORKBOOKS, ids=[f"{r.name}-{path.stem}" for r, path in WORKBOOKS]
)
def test_a_workbook_gives_its_stored_values(release, path, tmp_path):
    assert recalculate(path, tmp_path / "now.xlsx") == []
    then, now = (openpyxl.load_workbook(p, data_only=True) for p in (path, tmp_path / "now.xlsx"))
    # The demo shows differences of large amounts, which hold their rounding.
    noise = 1e-9 if path.parent == release else 1e-7
    changed = []
    for sheet in then:
        corrected = _corrected_ranges(release, f"[{path.name}]{sheet.title}")
        for cell in (cell for row in sheet for cell in row if cell.value is not None):
            found = now[sheet.title][cell.coordinate].value
            stored = (
                approx(cell.value, rel=1e-7, abs=noise) if cell.data_type == "n" else cell.value
            )
            if found != stored and not any(cell.coordinate in area for area in corrected):
                changed.append((sheet.title, cell.coordinate, cell.value, found))
    assert changed == []


def _corrected_ranges(release, sheet):
    places = (place.rpartition("!") for place in read(release / "corrections.json"))
    return [CellRange(area) for name, _, area in places if name == sheet]


@every_release
def test_the_policy_file_gives_its_stored_results(release, xladdin, tmp_path):
    done = xladdin("value", release / "policies.csv", "-o", tmp_path / "now.csv", *VALUE_OPTIONS)
    assert done.exit_code == 0
    then, now = (
        pd.read_csv(p, dtype={"id": str}) for p in (release / "results.csv", tmp_path / "now.csv")
    )
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-9, atol=1e-9)


@every_release
def test_the_demo_policies_give_their_totals_results_and_report(release, tmp_path):
    for options, then in read(release / "demo" / "runs.json").items():
        now = value_demo(options, release / "demo", tmp_path)
        reported, report = then.pop("report"), np.array(now["report"])
        assert list(differences(then, now)) == [], options
        missing = [x for x in reported if not np.isclose(report, x, rtol=1e-8, atol=1e-7).any()]
        assert missing == [], options


@with_a_close
def test_a_basis_an_extract_and_last_years_folder_give_the_stored_close(release, xladdin, tmp_path):
    demo = release / "demo"
    before, stored = sorted(demo.glob("close-*"))
    inputs = (demo / "extract.csv", "--basis", demo / "basis.xlsx", "--previous", before)
    assert xladdin("close", *inputs, "-o", tmp_path).exit_code == 0
    for name in ("results.csv", "cashflows.csv"):
        then, now = (pd.read_csv(folder / name, dtype={"id": str}) for folder in (stored, tmp_path))
        pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-9, atol=1e-6)
    then, now = (dict(_leaves(read(folder / "summary.json"))) for folder in (stored, tmp_path))
    kept = {key: x for key, x in then.items() if key[0] not in ("version", "inputs", "warnings")}
    for key, x in kept.items():
        assert now[key] == (approx(x, rel=1e-9, abs=1e-6) if isinstance(x, float) else x), key


def _leaves(item, key=()):
    if not isinstance(item, dict | list):
        yield key, item
        return
    for name, part in item.items() if isinstance(item, dict) else enumerate(item):
        yield from _leaves(part, (*key, name))
