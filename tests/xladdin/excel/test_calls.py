"""Calls from Excel, through xlwings' Windows code: by the add-in, and by xlwings' own wrappers."""

import io
import pickle
import subprocess
import sys
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from pytest import approx

from tests.examples import example_arguments
from tests.xladdin.excel import fake_com, fake_excel
from udfs import all_formulas
from udfs.cells import CLASSIC_ERRORS, CellError, as_grid
from udfs.com_values import within_text_limit
from xladdin.excel import xlam

TABLE = "DAV2008T_M"
PAY = [[0.0], [100.0], [200.0]]
VALUE = 100 / 1.03 + 200 / 1.03**2
CALCULATING = [name for name in all_formulas() if name != "LV_WHY"]
FAILED = CellError("#VALUE!")


class AddIn:
    """Our VBA wrappers."""

    skipped = fake_excel.SKIPPED

    def __init__(self, excel):
        self.call = excel.call

    def range(self, grid, currency=False, areas=1):
        return fake_excel.Range(grid, areas=areas)  # it has a Value2 and no Value


class Imported:
    """What "Import Functions" generates: it passes its arguments on as they are."""

    skipped, range = fake_com.MISSING, fake_com.Range

    def __init__(self, server):
        self.server = server

    def call(self, name, *arguments):
        missing = [self.skipped] * (len(all_formulas()[name].arguments) - len(arguments))
        result = self.server.CallUDF(
            "udfs.excel", name, (*map(fake_com.to_com, arguments), *missing)
        )
        if not isinstance(result, list):
            return self._cell(result)
        rows = result if isinstance(result[0], list) else [result]
        return [list(map(self._cell, row)) for row in rows]

    def _cell(self, value):
        code, _, reason = str(value).partition(" ")
        self.text = value
        return CellError(code) if code in CLASSIC_ERRORS and reason else value


@pytest.fixture(scope="module")
def com_server():
    """xlwings' real COM server object, as Excel gets it."""
    with fake_com.windows_xlwings() as server:
        yield server


@pytest.fixture(scope="module")
def excel(com_server):
    """On Windows the DLL, COM and the Python behind them are the real ones."""
    if sys.platform == "win32":
        from tests.xladdin.excel import real_dll

        return fake_excel.Excel(real_dll.Dll(), xlam.modules())
    return with_server(lambda: com_server)


def with_server(start):
    return fake_excel.Excel(fake_com.Dll(start), xlam.modules(r"C:\xladdin\python\pythonw.exe"))


@pytest.fixture(scope="module", params=["AddIn", "Imported"])
def host(request, excel, com_server):
    return AddIn(excel) if request.param == "AddIn" else Imported(com_server)


@pytest.mark.parametrize("name", CALCULATING)
def test_example_gives_the_headless_result(name, host):
    """With ranges, and with the values that constants and inner calls are."""
    grids = example_arguments()[name]
    expected = without_reasons(all_formulas()[name](*grids))
    assert expected != [[FAILED]]
    for given in (host.range, lambda grid: grid if len(grid) * len(grid[0]) > 1 else grid[0][0]):
        arguments = (host.skipped if grid == [[""]] else given(grid) for grid in grids)
        assert without_reasons(host.call(name, *arguments)) == expected


def without_reasons(cells):
    grid = within_text_limit(as_grid(cells))
    return [[CellError(c.code) if isinstance(c, CellError) else c for c in row] for row in grid]


def test_the_example_of_why(host):
    error = host.call("LV_PV", [[0.0], [100.0]], 0.9)
    assert host.call("LV_WHY", getattr(host, "text", error)).startswith("LV_PV: rates: the rate is")


@pytest.mark.parametrize("name", CALCULATING)
def test_each_argument_passes_an_error_on_and_refuses_a_blank(name, host):
    formula, grids = all_formulas()[name], example_arguments()[name]
    for index, (argument, grid) in enumerate(zip(formula.arguments, grids, strict=False)):

        def result(changed, index=index):
            return host.call(name, *map(host.range, [*grids[:index], changed, *grids[index + 1 :]]))

        error = CellError("#N/A")
        is_skipped = grid == [[""]]
        assert is_skipped or result([*grid[:-1], [*grid[-1][:-1], error]]) == error, argument.name
        if not (argument.optional or argument.may_be_blank):
            assert result([[None]]) == FAILED, argument.name


@pytest.mark.parametrize("code", fake_com.ERRORS)
def test_an_error_cell_is_neither_blank_nor_number(code, host):
    error, expected = CellError(code), CellError(code if code in CLASSIC_ERRORS else "#VALUE!")
    assert host.call("LV_PV", host.range([*PAY, [error]]), 0.03) == expected
    assert host.call("LV_PV", [*PAY, [error]], 0.03) == expected
    assert host.call("LV_PV", PAY, 0.03, host.range([[error]])) == expected
    assert host.call("LV_PV", PAY, 0.03, host.skipped, host.skipped, error) == expected


def test_blank_and_skipped_arguments_take_their_defaults(host):
    blank = host.range([[None]])
    assert host.call("LV_PV", PAY, 0.03, blank, blank, blank) == approx(VALUE)
    assert host.call("LV_PV", PAY, 0.03, host.skipped, host.skipped, 2.0) == 200
    assert host.call("LV_PV", PAY, 0.03, TABLE, blank) == FAILED
    assert len(host.call("LV_CONTRACT", "annuity", host.skipped, 1.0)) > 100


def test_rows_and_columns(host):
    row = [0.0, 100.0, 200.0]
    for payments in (host.range(PAY), host.range([row]), tuple(row), host.range([*PAY, [None]])):
        assert host.call("LV_PV", payments, 0.03) == approx(VALUE)
    years = host.range([[1.0, 2.0]])
    assert host.call("LV_PV", PAY, 0.0, host.skipped, host.skipped, years) == [[300], [200]]


def test_currency_cells_keep_their_digits(host):
    payments = host.range([[0.00004], [0.123456789]], currency=True)
    assert host.call("LV_PV", payments, 0.0) == approx(0.123496789, rel=1e-14)


def test_several_areas_are_refused(host):
    assert host.call("LV_PV", host.range(PAY, areas=2), 0.03) == CellError("#REF!")


def test_a_block_holds_errors_beside_numbers(host):
    block = dict(host.call("LV_RISK", [[0.0], [0.0]], 0.02, 0.01, 0.1, TABLE, 40.0))
    assert (block["Value"], block["Biometric duration"]) == (0, CellError("#DIV/0!"))


def test_xlwings_imports_every_formula_with_its_help(com_server):
    module, source = import_module("udfs.excel"), io.StringIO()
    book = SimpleNamespace(Name="Book.xlsm")
    import_module("xlwings.udfs").generate_vba_wrapper("udfs.excel", module, source, book)
    assert source.getvalue().count("End Function") == len(all_formulas())
    for name, formula in all_formulas().items():
        optional = ", ".join(f"Optional {argument.name}" for argument in formula.arguments)
        assert f"Function {name}({optional})" in source.getvalue()
        registered = getattr(module, name).__xlfunc__
        assert (registered["ret"]["doc"], registered["category"]) == (formula.help, "xladdin")
        assert [a["doc"] for a in registered["args"]] == [a.help for a in formula.arguments]


def test_the_add_in_registers_every_help(excel):
    assert "was not told" in excel.vba.run("XladdinHelpFault")
    assert excel.vba.run("XladdinRegisterHelp")
    assert excel.vba.run("XladdinHelpFault") == ""
    assert excel.helps == {
        f"'xladdin.xlam'!{name}": (f.help, "xladdin", [argument.help for argument in f.arguments])
        for name, f in all_formulas().items()
    }


def why(excel, cell, formula="=formula", error=FAILED):
    return excel.call("LV_WHY", fake_excel.Range([[error]], cell, formula), cell="$Y$1")


def test_why_tells_each_cell_its_own_reason(excel):
    excel.call("LV_PV", PAY, 0.9, cell="$B$1")
    excel.call("LV_PV", PAY, "three", cell="$B$2")
    assert "rates: the rate is 0.9" in why(excel, "$B$1")
    assert "'three'" in why(excel, "$B$2")
    assert why(excel, "$B$1", error=1.0) == "No error."


def test_why_follows_inner_calls_other_cells_and_spills(excel):
    inner = excel.call("LV_CONTRACT", "lottery", 3.0, 1.0, cell="$C$1")
    excel.call("LV_PV", inner, 0.03, cell="$C$1")
    assert why(excel, "$C$1").startswith("LV_CONTRACT: product")
    excel.call("LV_PV", fake_excel.Range([[FAILED]], "$C$1", "=formula"), 0.03, cell="$C$2")
    assert why(excel, "$C$2").startswith("follows from 'Prämie'!C1: LV_CONTRACT: product")
    excel.call("LV_RISK", [[0.0], [0.0]], 0.02, 0.01, 0.1, TABLE, 40.0, cell="$Z$10")
    assert "the value is zero" in why(excel, "$AA$12", "", CellError("#DIV/0!"))


def test_why_never_tells_a_stale_reason(excel):
    excel.call("LV_PV", PAY, 0.9, cell="$D$1")
    assert "No reason is known" in why(excel, "$D$1", '="a"+1')
    assert "No reason is known" in why(excel, "$D$1", error=CellError("#N/A"))
    excel.call("LV_PV", PAY, FAILED, cell="$D$1")
    assert "holds the error #VALUE!" in why(excel, "$D$1")
    excel.call("LV_PV", PAY, 0.03, cell="$D$1")
    assert "No reason is known" in why(excel, "$D$1")


def test_without_python_cells_are_errors_and_why_says_so():
    excel = with_server(Mock(side_effect=OSError("no Python")))
    assert [excel.call("LV_PV", PAY, 0.03) for _ in range(3)] == [FAILED] * 3
    assert "xladdin doctor (error 1000: no Python)" in why(excel, "$A$1")
    assert len(excel.commands) == 1


def test_a_python_that_has_died_is_replaced_but_not_for_every_cell(com_server):
    first, second, third = servers = [Mock(wraps=com_server) for _ in range(3)]
    excel = with_server(Mock(side_effect=servers))
    assert excel.call("LV_PV", PAY, 0.0) == 300
    first.CallUDF.side_effect = OSError("a fault of one call")
    assert (excel.call("LV_PV", PAY, 0.0), len(excel.commands)) == (FAILED, 1)
    first.Bool.side_effect = OSError("gone")
    assert (excel.call("LV_PV", PAY, 0.0), len(excel.commands)) == (300, 2)
    for server in (second, third):
        server.CallUDF.side_effect = server.Bool.side_effect = OSError("gone")
    assert [excel.call("LV_PV", PAY, 0.0) for _ in range(3)] == [FAILED] * 3
    assert len(excel.commands) == 3


@pytest.mark.parametrize(
    ("used", "size"),
    [
        (PAY, (2**20, 1)),
        ([[0.0, 100.0, 200.0]], (1, 2**14)),
        ([[1.0, 7.0], [5.0, 9.0]], (2**20, 2)),
        ([[1.0, 2.0], [5.0, 9.0]], (2**20, 2)),
        ([[1.0, 2.0]], (2**20, 2)),
        ([[0.03]], (2**20, 1)),
        ([[None]], (2**20, 1)),
        (PAY, (2**20, 2)),
        ([[1.0]] * 3000, (2**20, 1)),
    ],
)
def test_a_whole_column_or_row_is_cut_and_keeps_its_meaning(used, size, excel):
    whole = fake_excel.Range(used, size=size)
    long = fake_excel.Range(used, size=tuple(min(n, max(len(used), 50)) for n in size))
    assert excel.call("LV_PV", fake_excel.Range(PAY, size=(2**20, 1)), 0.0) == 300
    for arguments in (lambda cells: (cells, 0.0), lambda cells: (PAY, cells)):
        assert excel.call("LV_PV", *arguments(whole)) == excel.call("LV_PV", *arguments(long))


def test_a_long_id_does_not_spoil_its_block(host):
    header = ["id", "product", "table", "entry_age", "term", "elapsed", "benefit", "rate"]
    policy = ["Ł" * 300, "term", TABLE, 40.0, 20.0, 5.0, 1000.0, 0.01]
    assert host.call("LV_PORTFOLIO", host.range([header, policy]))[1][0] == "Ł" * 254 + "…"


def test_the_first_formula_loads_no_heavy_library():
    script = """
import sys
from xladdin.excel.server import lean_xlwings
lean_xlwings()
from xladdin.excel.answers import answer
assert answer("LV_PV", "", (1.0, 2.0), None, 0.0, None) == [[1, 1, 3.0]]
print({"pandas", "polars", "scipy", "matplotlib", "openpyxl", "xlwings.pro"} & set(sys.modules))
import pandas
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.skipif(sys.platform == "win32", reason="windows/test_desktop.py has the real hook")
@pytest.mark.parametrize(
    "start", ["import udfs.excel", "import xladdin.excel.server as s; s.lean_xlwings()"]
)
def test_xlwings_does_not_end_other_excels_on_exit(start):
    script = f"""
import atexit, sys, types
windows = sys.modules["xlwings._xlwindows"] = types.ModuleType("xlwings._xlwindows")
windows.cleanup = atexit.register(lambda: print("taskkill"))
{start}
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b""


def test_a_users_own_udfs_beside_the_workbook_is_no_clash(tmp_path):
    """xlwings' own add-in searches the workbook's folder first."""
    (tmp_path / "udfs.py").write_text("def mine(): return 'mine'", encoding="utf-8")
    script = """
import pickle, sys
sys.path.insert(0, sys.argv[1])
import udfs, xladdin.udfs as ours
import udfs
results = [getattr(ours, n)(*cells) for n, cells in pickle.load(sys.stdin.buffer).items()]
print(udfs.mine(), len(results), [result for result in results if "#" in str(result[0][0])])
"""
    calls = pickle.dumps({name: example_arguments()[name] for name in CALCULATING})
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path], input=calls)
    assert output.decode().strip() == f"mine {len(CALCULATING)} []"


def test_both_names_offer_the_same_functions(com_server):
    assert com_server.CallUDF("xladdin.udfs", "LV_PV", ((1.0, 2.0), 0.0)) == 3
    assert import_module("xladdin.udfs").LV_PV is import_module("udfs.excel").LV_PV
