"""Runs inside LibreOffice, and does what a user does: types, changes inputs, saves."""

import time

import uno


def options(**settings):
    kind = "com.sun.star.beans.PropertyValue"
    return tuple(uno.createUnoStruct(kind, name, 0, value, 0) for name, value in settings.items())


def run(context, desktop, task):
    listed = context.ServiceManager.createInstance("com.sun.star.sheet.FunctionDescriptions")
    helps = {}
    for entry in listed:
        found = {item.Name: item.Value for item in entry}
        arguments = [[argument.Name, argument.Description] for argument in found["Arguments"] or ()]
        helps[found["Name"]] = [found["Description"], arguments]
    return {
        "helps": helps,
        "typed": typed(desktop, task["typed"]),
        **{name: edited(desktop, book) for name, book in task["books"].items()},
    }


def typed(desktop, entries):
    document = desktop.loadComponentFromURL(
        "private:factory/scalc", "_blank", 0, options(Hidden=True)
    )
    document.Sheets.insertNewByName("Meine Daten", 1)
    shown = []
    for address, text in entries:
        time.sleep(0.25)
        cell = document.Sheets[0].getCellRangeByName(address)
        cell.setPropertyValue("FormulaLocal", text)
        shown.append(cell.getString())
    document.close(True)
    return shown


def edited(desktop, task):
    document = desktop.loadComponentFromURL(task["url"], "_blank", 0, options(Hidden=True))

    def named(name):
        return document.NamedRanges.getByName(name).getReferredCells().getCellByPosition(0, 0)

    steps = []
    for changes in task["changes"]:
        for name, text in changes.items():
            named(name).setFormula(text)
        cursors = {sheet.Name: sheet.createCursor() for sheet in document.Sheets}
        for cursor in cursors.values():
            cursor.gotoStartOfUsedArea(False)
            cursor.gotoEndOfUsedArea(True)
        steps.append({name: cursor.getDataArray() for name, cursor in cursors.items()})
    document.storeToURL(task["saved"], options(FilterName="Calc MS Excel 2007 XML"))
    document.close(True)
    return steps
