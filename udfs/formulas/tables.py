"""Life tables: changed, blended, by generation, select, and for two lives."""

from typing import Annotated

import lifemath
from lifemath import LifeTable, SelectTable
from lifemath.inputs.checks import Floats
from lifemath.inputs.columns import Columns
from lifemath.mortality.headed_tables import generation_table
from udfs import reading
from udfs.arguments import Age, Table
from udfs.cells import Grid
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Life tables"

_SHORT = "{65,0.01;66,0.012;67,0.015}"


def _base(grid: Grid) -> LifeTable | Columns:
    return reading.table(grid) if reading.is_single(grid) else reading.headed(grid, ())


def _trend(grid: Grid) -> float | Columns:
    return reading.number(grid) if reading.is_single(grid) else reading.headed(grid, ("f",))


@formula(TOPIC, f"=LV_TABLE({_SHORT}, -20%, 0.001, 0, 68)")
def LV_TABLE(
    table: Table,
    table_change: Annotated[
        float, Argument(reading.number, "Proportional: 0.1 multiplies every q by 1.1.")
    ] = 0.0,
    add: Annotated[float, Argument(reading.number, "Is added to every q.")] = 0.0,
    age_shift: Annotated[
        int, Argument(reading.integer, "2 gives every life the q of one that is two years older.")
    ] = 0,
    last_age: Annotated[
        int | None,
        Argument(
            reading.integer, "Closes the table with q = 1 at this age: its last, or the next."
        ),
    ] = None,
) -> Block:
    """A table as columns (age, q), changed or closed, for use as table or table_change.

    The age shift comes first, then the proportional change, the addition and the closing; nest
    calls for another order. Rates stay within 0 and 1, and a q of 1 stays 1.
    """
    changed = table.aged(age_shift).scaled(table_change).plus(add)
    return changed if last_age is None else changed.closed(last_age)


@formula(TOPIC, '=LV_UNISEX_TABLE("DAV2008T_M", "DAV2008T_F", 60%, 116)')
def LV_UNISEX_TABLE(
    male_table: Table,
    female_table: Table,
    male_share: Annotated[
        float, Argument(reading.number, "The share of men; 0.5 by default.")
    ] = 0.5,
    age: Annotated[
        int | None,
        Argument(reading.integer, "The age at which that share holds. Left out: the first age."),
    ] = None,
) -> Block:
    """A unisex table: the q of men and women, weighted by how many of each survive."""
    return lifemath.unisex_table(male_table, female_table, male_share, age)


@formula(TOPIC, f"=LV_GENERATION_TABLE({_SHORT}, 0.025, 1999, 1965)")
def LV_GENERATION_TABLE(
    table: Annotated[
        LifeTable | Columns,
        Argument(_base, "The base table: a name, (age, q), or columns headed age, q, trend."),
    ],
    trend: Annotated[
        float | Columns | None,
        Argument(
            _trend,
            "The yearly trend F: a number, two columns (age, F), or columns headed age, trend, "
            "target trend. Empty: the trend that stands in table.",
            may_be_blank=True,
        ),
    ],
    base_year: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The base table's calendar year; 1999 for DAV 2004 R. Empty: as a header says, such "
            "as 'trend base year 1999'.",
            may_be_blank=True,
        ),
    ],
    birth_year: Annotated[int, Argument(reading.integer, "The year of birth.")],
    target_trend: Annotated[
        float | Columns | None,
        Argument(_trend, "The long-run trend, shaped like trend. Left out: no damping."),
    ] = None,
    damping_start: Annotated[
        int, Argument(reading.integer, "T1: years after the base year at the full trend; 5.")
    ] = 5,
    damping_end: Annotated[
        int, Argument(reading.integer, "T2: years until the target trend alone holds; 10.")
    ] = 10,
) -> Block:
    """The table of one year of birth, by the method of DAV 2004 R: q(x) * exp(-F(x) * n), with n
    the calendar year less the base year.

    The DAV's trends are not built in: bring your own copy. For the select variant, pass the
    result to `LV_SELECT_TABLE`. A header such as `target trend damping 5-10` replaces the
    defaults of `damping_start` and `damping_end`.
    """
    damping = (damping_start, damping_end)
    return generation_table(table, trend, base_year, target_trend, damping).cohort(birth_year)


@formula(TOPIC, f"=LV_SELECT_TABLE({_SHORT}, 65, {{0.67;0.88}})")
def LV_SELECT_TABLE(
    table: Annotated[
        LifeTable | SelectTable,
        Argument(
            reading.select_table,
            "A select table headed age, 1, 2, ..., ultimate (or attained age, 1, 2, ...), or an "
            "ordinary table to which factors apply.",
        ),
    ],
    age: Annotated[int, Argument(reading.integer, "The age at selection.")],
    factors: Annotated[
        Floats | None,
        Argument(reading.numbers, "Multiply q in the years 1, 2, ... after selection."),
    ] = None,
    table_before: Annotated[
        LifeTable | None,
        Argument(reading.table, "The table for earlier ages, as during an annuity's deferment."),
    ] = None,
) -> Block:
    """The table (age, q) of a life that was selected at a given age.

    It is listed by attained age, so a value at a later age or t counts the years since selection.
    """
    return lifemath.select_table(table, age, factors, table_before)


@formula(TOPIC, '=LV_JOINT_TABLE("DAV2004R_M", 118, "DAV2004R_F", 117, "last_survivor")')
def LV_JOINT_TABLE(
    table: Table,
    age: Age,
    second_table: Table,
    second_age: Age,
    status: Annotated[
        str,
        Argument(
            reading.text, "joint (default) ends at the first death, last_survivor at the last."
        ),
    ] = "joint",
) -> Block:
    """Two independent lives as one table, listed by the first life's age: use it with that age.
    On last_survivor, a number as table_change scales the status and not the lives, and a value at
    t > 0 is an average, no contract's reserve.

    To stress the lives, build a second joint table from their changed tables (`LV_TABLE`), and pass
    it as `table_change`. For 12,000 a year at 2%, on `DAV2004R_M` at 65 and `DAV2004R_F` at 62, 20%
    fewer deaths of both lives add 13,419.14, but the number -20% adds only 9,874.83.

    The value at t averages over who is still alive. For the reserve while both live, build the
    table from their ages at t, and value the remaining payments at t = 0; after a death, use the
    survivor's own table. At t = 20 that annuity has 113,486 on average, and 126,885 if both live.
    """
    return lifemath.joint_table(table, age, second_table, second_age, status)


@formula(TOPIC, '=LV_LIFE_EXPECTANCY("DAV2008T_F", 65)')
def LV_LIFE_EXPECTANCY(table: Table, age: Age = None) -> float:
    """The remaining life expectancy: whole years plus one half. The table must be closed."""
    return table.life_expectancy(age)
