"""How each column of a portfolio's results is headed and formatted, in reports and templates."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from workbooks.layout import Area, Column, Sheet, style

COLUMNS = {
    "id": Column("Id"),
    "product": Column("Product"),
    "group": Column("Group", wrap=True),
    "rate": Column("Technical rate", style.PERCENT),
    "year": Column("Year", style.WHOLE),
    "age": Column("Age", style.WHOLE),
    "count": Column("Policies", style.COUNT),
    "premium": Column("Premium", style.ROUND_MONEY),
    "reserve": Column("Reserve", style.ROUND_MONEY),
    "fwd_duration": Column("Forward-rate duration", style.RATIO),
    "fwd_convexity": Column("Forward-rate convexity", style.RATIO),
    "bio_duration": Column("Biometric duration", style.RATIO),
    "bio_convexity": Column("Biometric convexity", style.RATIO),
    "combined_duration": Column("Combined duration", style.RATIO),
    "combined_convexity": Column("Combined convexity", style.RATIO),
    "reserve_shifted": Column("Reserve after both changes", style.ROUND_MONEY),
    "modified_duration": Column("Modified duration", style.YEARS),
    "zzr_estimate": Column("ZZR by duration", style.ROUND_MONEY),
    "zzr": Column("ZZR", style.ROUND_MONEY),
    "mean_rate": Column("Mean rate", style.FINE_PERCENT),
    "mean_rate_after_zzr": Column("Mean rate after ZZR", style.FINE_PERCENT),
    "sicherungsbedarf": Column("Sicherungsbedarf", style.ROUND_MONEY),
    "reference_rate": Column("Reference rate", style.PERCENT),
    "change": Column("Change", style.ROUND_MONEY),
    "rate_effect": Column("Effect of the rate shift", style.ROUND_MONEY),
    "mortality_effect": Column("Effect of the mortality change", style.ROUND_MONEY),
}


def results_table(sheet: Sheet, results: Mapping[str, Any], has_total: bool = False) -> Area:
    """A last row of totals is set in bold, and left out of the area."""
    cells = (np.asarray(column, dtype=object).tolist() for column in results.values())
    area = sheet.table([COLUMNS[name] for name in results], zip(*cells, strict=True))
    sheet.skip()
    if not has_total:
        return area
    for spot in area.box._replace(top=area.box.bottom).positions():
        sheet.worksheet.cell(*spot).font = style.BOLD_FONT
    return Area(area.sheet, area.box._replace(bottom=area.box.bottom - 1))
