"""Formulas that a spreadsheet program may be able to compute, but the headless engine is not."""

from udfs.cells import NA, CellError

OTHER_PROGRAM = "Recalculate it in a spreadsheet program, or replace that part."


class UncomputableError(Exception):
    def __init__(self, code: str, reason: str) -> None:
        self.cell = CellError(code, reason)


def unsupported(what: str) -> UncomputableError:
    return UncomputableError(NA, f"{what} is not computed headless. {OTHER_PROGRAM}")


def by_language(what: str, remedy: str) -> UncomputableError:
    return UncomputableError(
        NA, f"{what} depends on the language of Excel, which the file does not tell. {remedy}"
    )
