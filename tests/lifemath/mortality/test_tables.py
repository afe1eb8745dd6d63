import csv

import numpy as np
import pytest
from pytest import approx

import lifemath
from lifemath import GenerationTable, InputError, LifeTable, SelectTable, annuity, contract
from lifemath import present_value as value

MEN, WOMEN = LifeTable.built_in("DAV2004R_M"), LifeTable.built_in("dav2004r_f")
LIFE_ANNUITY, WHOLE_LIFE = contract("annuity", None, 1), contract("whole_life", None, 1)


def test_changes_compose_and_keep_the_table_closed():
    table = LifeTable([0.1, 0.2, 0.6, 1], 60)
    assert table.aged(1).scaled(1).plus(-0.05).q == approx([0.35, 1, 1])
    assert table.aged(-2).q == approx([0.1, 0.1, 0.1, 0.2, 0.6, 1])
    assert table.plus(-0.15).q == approx([0, 0.05, 0.45, 1])
    assert table.closed(61).q == approx([0.1, 1])


def test_a_table_change_is_not_lost_when_the_rate_changes_too():
    both = lifemath.risk(LIFE_ANNUITY, 0.03, 0.01, -0.25, MEN, 60).exact
    assert both == approx(value(LIFE_ANNUITY, 0.04, MEN.scaled(-0.25), 60))
    assert both > value(LIFE_ANNUITY, 0.04, MEN, 60) * 1.04


def test_the_last_year_of_a_table_counts():
    table = LifeTable(1 / np.arange(10, 0, -1))  # l = 100, 90, …, 10
    assert value(WHOLE_LIFE, 0, table, 7) == approx(1)
    assert value(annuity(None, 1, frequency=2, method="udd", rates=0), 0, table, 7) == approx(1.75)
    assert table.life_expectancy(7) == approx(1.5)


def test_an_unclosed_table_is_never_extended_silently():
    with pytest.raises(InputError, match="ends at age 100 with q below 1"):
        value(LIFE_ANNUITY, 0.01, "DAV1994T_M", 60)
    with pytest.raises(InputError, match="Close it"):
        LifeTable.built_in("ADST2014_16_F").life_expectancy(60)


def test_a_unisex_value_is_the_mix_of_both_sexes():
    blend = lifemath.unisex_table(MEN, WOMEN, 0.3, 65)
    mixed = 0.3 * value(LIFE_ANNUITY, 0.02, MEN, 65) + 0.7 * value(LIFE_ANNUITY, 0.02, WOMEN, 65)
    assert value(LIFE_ANNUITY, 0.02, blend, 65) == approx(mixed)


@pytest.mark.parametrize(("x", "y"), [(60, 55), (100, 102), (121, 30)])
@pytest.mark.parametrize("schedule", [LIFE_ANNUITY, WHOLE_LIFE])
def test_last_survivor_is_both_single_lives_less_the_joint_life(x, y, schedule):
    joint, last = (
        value(schedule, 0.03, lifemath.joint_table(MEN, x, WOMEN, y, status), x)
        for status in ("joint", "last survivor")
    )
    assert last == approx(value(schedule, 0.03, MEN, x) + value(schedule, 0.03, WOMEN, y) - joint)


class TestGenerations:
    def test_dav_2004_r_man_born_in_1965(self):
        """The check value of the DAV's workbook, first order."""
        cohort = GenerationTable(LifeTable([0.008886], 65), [0.02591357], 1999).cohort(1965)
        assert cohort.q[0] == approx(0.0039795006, abs=5e-11)

    @pytest.mark.parametrize("n", range(-2, 15))
    def test_damping_adds_up_a_yearly_trend_that_fades_linearly(self, n):
        table = GenerationTable(LifeTable([0.01], 65), 0.03, 1999, 0.01, (5, 10))
        yearly = [np.interp(year, [5, 10], [0.03, 0.01]) for year in range(n)]
        total = sum(yearly) if n >= 0 else 0.03 * n
        assert table.cohort(1999 + n - 65).q[0] == approx(0.01 * np.exp(-total))

    def test_the_table_stays_closed_and_a_short_trend_is_refused(self):
        assert GenerationTable(MEN, 0.02, 1999).cohort(1990).q[-1] == 1
        with pytest.raises(InputError, match="must cover the table's ages, 0 to 121"):
            GenerationTable(MEN, [[60, 0.02], [61, 0.02]], 1999)


class TestSelection:
    table = SelectTable(
        [[0.01, 0.02], [0.03, 0.04], [0.05, 0.06], [np.nan] * 2], [0.1, 0.2, 0.3, 1], 40
    )

    def test_years_since_selection_count(self):
        cover = contract("term", 1, 1)
        assert value(cover, 0, self.table.for_age(41), 41) == approx(0.03)
        assert value(cover, 0, self.table.for_age(40), 41) == approx(0.02)
        assert value(contract("term", 3, 1), 0, self.table.for_age(40), 40, 2) == approx(0.3)

    def test_rows_by_attained_age_are_read_along_the_diagonal(self):
        table = SelectTable.by_attained_age([[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]], 40)
        assert table.for_age(40).q == approx([0.1, 0.4, 0.6])
        assert table.for_age(42).q == approx([0.5])

    def test_factors_apply_from_the_first_annuity_payment(self):
        selected = lifemath.select_table(MEN, 65, [0.670538, 0.876209], table_before=WOMEN)
        assert selected.q[64:68] == approx([WOMEN.q[64], *MEN.q[65:68] * [0.670538, 0.876209, 1]])

    def test_an_age_without_select_rates_is_refused(self):
        with pytest.raises(InputError, match="selection at age 43"):
            self.table.for_age(43)


def test_the_soa_illustrative_life_table(outside):
    def rows(name):
        return list(csv.DictReader((outside / name).read_text(encoding="utf-8").splitlines()))

    alive = np.array([float(row["lx"]) for row in rows("soa_ilt_lx.csv")])
    table = LifeTable(1 - alive[1:] / alive[:-1]).closed()
    checks = rows("soa_ilt_checks.csv")
    assert len(checks) == 12
    for row in checks:
        what, age, rate, m = (
            row["quantity"],
            int(row["x"]),
            float(row["interest"]),
            int(row["per_year"]),
        )
        life = table
        if row["y"]:
            status = "joint" if what.startswith("joint") else "last_survivor"
            life = lifemath.joint_table(table, age, table, int(row["y"]), status)
        due = value(annuity(None, 1, frequency=m, method="udd", rates=rate), rate, life, age)
        if what.endswith("annuity-due"):
            found = due
        elif what.endswith("premium"):
            found = lifemath.net_premium(WHOLE_LIFE, rate, life, age, 130)
        elif what.startswith("increasing"):
            found = value({"death": np.arange(1, 131)}, rate, life, age)
        elif m > 1:
            found = 1 - m * (1 - (1 + rate) ** (-1 / m)) * due
        else:
            found = value(contract("whole_life", int(row["term"] or 130), 1), rate, life, age)
        digits = len(row["published"].partition(".")[2])
        assert f"{found:.{digits}f}" == row["published"], what


def test_the_german_letter_for_women_names_the_same_table():
    assert LifeTable.built_in("dav2004r_w") is LifeTable.built_in("DAV2004R_F")
