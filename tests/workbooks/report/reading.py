"""Reads a report as a person does: by its labels."""


def labelled(sheet, below=None):
    """The filled cells beside each label, at its first place; from the label `below` on."""
    rows = [[cell for cell in row if cell not in (None, "")] for row in sheet.values]
    rows, found = [row for row in rows if row], {}
    for label, *values in rows[[row[0] for row in rows].index(below) if below else 0 :]:
        found.setdefault(label, values)
    return found


def cells(*sheets):
    return [cell for sheet in sheets for row in sheet for cell in row if cell.value is not None]


def text_of(*sheets):
    return " ".join(cell.value for cell in cells(*sheets) if isinstance(cell.value, str))


def format_beside(sheet, label, column=-1):
    return next(row[column].number_format for row in sheet if row[0].value == label)
