"""Result panels that several templates share."""

from collections.abc import Iterable, Sequence

from workbooks.layout import Column, Live, Sheet, picked, style

ESTIMATES = ("Estimate by duration", "Estimate with convexity", "Estimate with cross term")


def reason(sheet: Sheet, names: Sequence[str], span: int, lines: int = 2) -> None:
    """A note that stays empty unless one of the named cells fails. It explains the first."""
    formula = '""'
    for name in reversed(names):
        formula = f"IF(ISERROR({name}),LV_WHY({name}),{formula})"
    sheet.note(Live(f"={formula}"), span, lines)


def measures(sheet: Sheet, block: str, labels: Iterable[str], headline: str = "") -> None:
    """Ratios from a labelled block. Any failure but a zero value shows in the estimates too."""
    for label in labels:
        formula = Live(f'=IFERROR({picked(label, block)},"undefined")')
        sheet.result(label, formula, style.PROBABILITY, headline=label == headline)


def estimates(sheet: Sheet, block: str, before: str, labels: Sequence[str] = ESTIMATES) -> None:
    """The exact revaluation beside its estimates. `before` names the unchanged value."""
    exact = sheet.row + 1
    rows = [
        [
            label,
            Live(f"={picked(label, block)}"),
            Live(f"=B{row}-{before}"),
            Live(f"=B{row}-B${exact}") if row > exact else None,
        ]
        for row, label in enumerate(("Exact revaluation", *labels), exact)
    ]
    amounts = [Column(header, style.MONEY) for header in ("Value", "Change", "Error")]
    sheet.table([Column("Method"), *amounts], rows)
    sheet.skip()
