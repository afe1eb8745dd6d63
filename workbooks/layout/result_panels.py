"""Result panels that several templates share."""

from collections.abc import Iterable, Sequence

from workbooks.layout import Area, Column, Live, Sheet, style
from workbooks.layout.sheet import FAIL, PASS
from workbooks.layout.workings import Block
from workbooks.xlsx.addresses import address

ESTIMATES = ("Estimate by duration", "Estimate with convexity", "Estimate with cross term")


def reason(sheet: Sheet, names: Sequence[str], span: int, lines: int = 2) -> None:
    """A note that stays empty unless one of the named cells fails. It explains the first."""
    formula = '""'
    for name in reversed(names):
        formula = f"IF(ISERROR({name}),LV_WHY({name}),{formula})"
    sheet.note(Live(f"={formula}"), span, lines)


def all_read(sheet: Sheet, *tables: Area) -> None:
    """A check that nothing has been pasted beyond these tables of inputs."""
    cells = ",".join(table.surroundings for table in tables)
    fits = Live(f'=IF(COUNTA({cells})=0,"{PASS}","{FAIL}")')
    sheet.result("All pasted data are read", fits, style.TEXT, "all_read", "else enlarge the table")
    sheet.verdicts(address(sheet.row - 1, 2))


def measures(sheet: Sheet, block: Block, labels: Iterable[str], headline: str = "") -> None:
    """Ratios from a labelled block."""
    for label in labels:
        sheet.result(label, Live(f"={block[label]}"), style.PROBABILITY, headline=label == headline)


def duration_in_words(duration: str, reserve: str) -> Live:
    """A note that says what the cell named `duration` means for the one named `reserve`."""
    way = f'IF({duration}*{reserve}>0,"falls","rises")'
    words = f'"the reserve "&{way}&" by about "&ROUND(100*ABS({duration}),1)&"%"'
    return Live(f'=IF(ISNUMBER({duration}),{words},"")')


def risk_block(name: str, heading: str, call: str) -> Block:
    """For a call that returns the block of LV_RISK."""
    return Block(name, heading, call, 16)


def estimates(sheet: Sheet, block: Block, before: str, labels: Sequence[str] = ESTIMATES) -> None:
    """The exact revaluation beside its estimates. `before` names the unchanged value."""
    exact = sheet.row + 1
    rows = [
        [
            label,
            Live(f"={block[label]}"),
            Live(f"=B{row}-{before}"),
            Live(f"=B{row}-B${exact}") if row > exact else None,
        ]
        for row, label in enumerate(("Exact revaluation", *labels), exact)
    ]
    amounts = [Column(header, style.MONEY) for header in ("Value", "Change", "Error")]
    sheet.table([Column("Method"), *amounts], rows)
    sheet.skip()
