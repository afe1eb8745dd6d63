"""The synthetic deaths and exposures that two templates show."""

from workbooks.layout import Column, style
from workbooks.regression.figures import data_rows

DATA_COLUMNS = (
    Column("age", style.WHOLE),
    Column("year", style.WHOLE),
    Column("deaths", style.COUNT),
    Column("exposure", style.COUNT),
)


def synthetic_deaths() -> list[list[int]]:
    """Ages 60 to 89 in 1991 to 2010, with a trend and a cohort effect."""
    return [list(map(int, row.values())) for row in data_rows("strobel-faris/deaths_synthetic.csv")]
