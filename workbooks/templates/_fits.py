"""The block of a mortality fit, which two templates show."""

from workbooks.layout import Area, Column, Sheet, style

_PREDICTOR_ROW, _WHOLE_ROWS = 2, range(3, 10)


def fit_block(sheet: Sheet, name: str, arguments: str, rows: int) -> Area:
    """Spills LV_MORTALITY_FIT under a name, which its first header shows."""
    columns = [Column(name), Column("Value", style.PROBABILITY)]
    formula = f"=LV_MORTALITY_FIT({arguments})"
    area = sheet.spill(formula, columns, rows, own_header=False, freeze=True, name=name)
    for row in _WHOLE_ROWS:
        sheet.write(area.box.top + row, area.box.right, None, style.WHOLE)
    sheet.wrap(area.box.top + _PREDICTOR_ROW, area.box.right, lines=5)
    return area
