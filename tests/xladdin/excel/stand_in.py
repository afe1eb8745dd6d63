"""What `doctor` needs of Excel. It calculates headless, and only when Excel would."""

from pathlib import Path
from types import SimpleNamespace

import openpyxl

from workbooks.recalc import recalculate


class Application:
    AutomationSecurity, Visible, has_quit = 1, False, False
    first_formula, help_fault = "No error.", ""
    is_bound = relinking_helps = True

    def __init__(self, startup):
        self.StartupPath, self.Workbooks = str(startup), Workbooks(self)

    def Run(self, macro):
        if macro == "'xladdin.xlam'!XladdinHelpFault":
            return self.help_fault
        self.is_bound = self.relinking_helps and macro == "'xladdin.xlam'!XladdinRelink"
        return None

    def CalculateFull(self):
        for workbook in self.Workbooks.opened:
            workbook.is_calculated = self.is_bound

    def Quit(self):
        self.has_quit = True


class Workbooks:
    def __init__(self, excel):
        self.excel, self.opened = excel, []

    @property
    def Count(self):
        return len(self.opened)

    def Add(self):
        return self.Open("")

    def Open(self, path):
        assert self.excel.AutomationSecurity == 2, "it would run any macro"
        self.opened.append(Workbook(self.excel, Path(path)))
        return self.opened[-1]


class Workbook:
    def __init__(self, excel, path):
        self.excel, self.path, self.changes, self.is_calculated = excel, path, {}, False
        self.Worksheets = SimpleNamespace(Item=self._sheet)

    def _sheet(self, name):
        return SimpleNamespace(Range=lambda address: Cell(self, name, address))

    def SaveCopyAs(self, target):
        if not self.is_calculated:
            Path(target).write_bytes(self.path.read_bytes())
            return
        workbook = openpyxl.load_workbook(self.path)
        for (sheet, address), value in self.changes.items():
            workbook[sheet][address] = value
        workbook.save(target)
        recalculate(Path(target), Path(target))

    def Close(self, save):
        self.excel.Workbooks.opened.remove(self)


class Cell:
    Formula = ""

    def __init__(self, workbook, *place):
        self.workbook, self.place = workbook, place

    @property
    def Value2(self):
        return self.workbook.excel.first_formula

    @Value2.setter
    def Value2(self, value):
        self.workbook.changes[self.place] = value
        self.workbook.is_calculated = self.workbook.excel.is_bound
