"""Runs inside LibreOffice: opens each file as a double click does, and changes its inputs."""

import uno


def options(**settings):
    kind = "com.sun.star.beans.PropertyValue"
    return tuple(uno.createUnoStruct(kind, name, 0, value, 0) for name, value in settings.items())


def run(context, desktop, books):
    toolkit = context.ServiceManager.createInstance("com.sun.star.awt.Toolkit")
    seen = {}
    for name, book in books.items():
        how = options(UpdateDocMode=0, **book.get("how", {}))
        document = desktop.loadComponentFromURL(book["url"], "_blank", 0, how)
        toolkit.processEventsToIdle()
        first = document.Sheets[0]
        seen[name] = {
            "is_modified": document.isModified() or document.UndoManager.isUndoPossible(),
            "is_protected": first.isProtected(),
            "warns": document.CurrentController.hasInfobar("xladdin"),
            "formula": first.getCellRangeByName("B1").getFormula(),
            "values": [values(document)],
        }
        for changes in book.get("changes", []):
            for sheet, address, text in changes:
                document.Sheets.getByName(sheet).getCellRangeByName(address).setFormula(text)
            seen[name]["values"].append(values(document))
        if "saved" in book:
            document.storeToURL(book["saved"], options(FilterName="Calc MS Excel 2007 XML"))
        document.close(True)
    return seen


def values(document):
    """From A1 on. An error is None."""
    found = {}
    for sheet in document.Sheets:
        cursor = sheet.createCursorByRange(sheet.getCellByPosition(0, 0))
        cursor.gotoEndOfUsedArea(True)
        found[sheet.Name] = cursor.getDataArray()
    return found
