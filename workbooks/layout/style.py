"""Colours, fonts and number formats."""

from openpyxl.styles import Border, Font, PatternFill, Side

TEXT = "General"
WHOLE = "0"
DATE = "yyyy-mm-dd"
COUNT = "#,##0"
MONEY = "#,##0.00"
ROUND_MONEY = "#,##0"
THOUSANDS = '#,##0.0##,"k";-#,##0.0##,"k";0'
MILLIONS = '#,##0.0##,,"m";-#,##0.0##,,"m";0'
"""For axes. Both add decimals where other inputs make the amounts small."""
PERCENT = "0.00%"
FINE_PERCENT = "0.000%"
YEARS = "0.00"
RATIO = "0.0000"
PROBABILITY = "0.000000"
SCIENTIFIC = "0.0E+00"

NAVY, GREY, RULE = "1F3864", "595959", "D9D9D9"
SERIES_COLOURS = ("1F3864", "E07B00", "2A9D8F", "B5179E", "7F7F7F", "4EA3E0", "9C6B00", "C00000")


def _font(size: int = 10, colour: str = "000000", bold: bool = False) -> Font:
    return Font(name="Calibri", size=size, color=colour, bold=bold)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


BODY_FONT = _font()
BOLD_FONT = _font(bold=True)
TITLE_FONT = _font(16, NAVY, bold=True)
HEADING_FONT = _font(12, NAVY, bold=True)
HEADER_FONT = _font(colour="FFFFFF", bold=True)
NOTE_FONT = _font(colour=GREY)
WARNING_FONT = _font(colour="9C0006")
INPUT_FONT = _font(colour="0000CC")
PASS_FONT, FAIL_FONT = Font(color="006100", bold=True), Font(color="9C0006", bold=True)

HEADER_FILL, INPUT_FILL = _fill(NAVY), _fill("FFF8DC")
PASS_FILL, FAIL_FILL = _fill("C6EFCE"), _fill("FFC7CE")

_HAIR = Side("thin", color=RULE)
BOX = Border(left=_HAIR, right=_HAIR, top=_HAIR, bottom=_HAIR)
UNDERLINE = Border(bottom=Side("thin", color=NAVY))
