"""Inputs that several templates share."""

from lifemath import BUILT_IN_TABLES
from workbooks.layout import Live, OneOf, Sheet, style


def table_input(sheet: Sheet, label: str, default: str, name: str, span: int | None = None) -> None:
    """A drop-down of the built-in tables, with the chosen table's caveat below it."""
    sheet.input(label, default, style.TEXT, name, OneOf(list(BUILT_IN_TABLES)))
    caveats = {table[:-2]: caveat for table, caveat in BUILT_IN_TABLES.items()}
    choices = "".join(
        f'IF(LEFT({name},{len(stem)})="{stem}","{caveat}",' for stem, caveat in caveats.items()
    )
    sheet.note(Live(f'={choices}""{")" * len(caveats)}'), span, lines=1)
    sheet.skip()
