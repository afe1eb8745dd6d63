"""Pass marks in the trace's language."""

from workbooks.layout import Live, Sheet
from workbooks.texts import Texts


def verdict(test: str, texts: Texts) -> Live:
    return Live(f'=IF({test},"{texts("passed")}","{texts("failed")}")')


def all_passed(reference: str, count: int, texts: Texts) -> Live:
    """An error value among them fails too."""
    return verdict(f'COUNTIF({reference},"{texts("passed")}")={count}', texts)


def mark_verdicts(sheet: Sheet, reference: str, texts: Texts) -> None:
    sheet.verdicts(reference, texts("passed"))
