"""The .xlam as an independent reader sees it, and the limits of VBA, which cannot compile here."""

import os
import re
import subprocess
import sys
from importlib.metadata import distribution

import pytest
from oletools.olevba import VBA_Parser, VBA_Project
from pyopenvba import ExcelFile, check_file
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import Interpreter, parse_module
from pyvbaanalysis import analyze_workbook

from udfs import all_formulas
from xladdin import interpreter
from xladdin.excel import vba_source

PYTHON = r"C:\Users\Jörg Müller & Söhne\xladdin\Scripts\pythonw.exe"

# The identifiers that VBA reserves.
RESERVED = """
call case close const declare defbool defbyte defcur defdate defdbl defint deflng deflnglng
deflngptr defobj defsng defstr defvar dim do else elseif end endif enum erase event exit for friend
function get global gosub goto if implements input let lock loop lset next on open option print
private public put raiseevent redim resume return rset seek select set static stop sub type unlock
wend while with write rem any as byref byval each in new shared until withevents optional paramarray
preserve spc tab then to addressof and eqv imp is like mod not or typeof xor abs cbool cbyte ccur
cdate cdbl cdec cint clng clnglng clngptr csng cstr cvar cverr date debug doevents fix int len lenb
me pset scale sgn string array circle inputb lbound ubound boolean byte currency double integer long
longlong longptr single variant true false nothing empty null attribute lineinput cdecl decimal
defdec
""".split()  # noqa: SIM905
CELL_LIKE = re.compile(r"[a-z]{1,3}\d+|r\d*c\d*|[rc]\d*", re.IGNORECASE)


def read_back(path):
    parser = VBA_Parser(str(path))
    found = {name.partition(".")[0]: code for *_, name, code in parser.extract_macros()}
    parser.close()
    return found


@pytest.fixture(scope="module")
def xlam(tmp_path_factory, xladdin):
    path = tmp_path_factory.mktemp("für alle") / "xladdin.xlam"
    assert xladdin("addin", "build", "-o", path, "--python", PYTHON).exit_code == 0
    return path


@pytest.fixture(scope="module")
def modules(xlam):
    return read_back(xlam)


def test_oletools_reads_every_wrapper_back(xlam, modules):
    names = re.findall(r"^Public Function (\w+)\(", modules["xladdin_formulas"], re.MULTILINE)
    assert names == list(all_formulas())
    for name, source in vba_source.modules(PYTHON).items():
        assert modules[name].endswith(source.replace("\n", "\r\n"))
    assert check_file(xlam).issues == ()


def test_a_static_analyser_finds_no_fault_but_a_planted_one(xlam, tmp_path):
    assert not any(analyze_workbook(xlam).values())
    planted = tmp_path / "planted.xlam"
    with ExcelFile(xlam) as book:
        source = book.get_module("xladdin_bridge")
        book.set_module("xladdin_bridge", source.replace("XladdinForget", "XladdinForgot"))
        book.save(planted)
    assert "XladdinForgot" in analyze_workbook(planted)["xladdin_bridge"][0].message


def test_the_project_has_our_name_and_needs_no_forms_library(xlam):
    parser = VBA_Parser(str(xlam))
    [container] = parser.ole_subfiles
    [found] = container.find_vba_projects()
    project = VBA_Project(container.ole_file, *found, relaxed=False)
    assert project.projectname == "xladdin"
    assert b'Name="xladdin"' in container.ole_file.openstream("PROJECT").read()
    parser.close()
    with ExcelFile(xlam) as book:
        assert "MSForms" not in [reference.name for reference in book.vba_project().references]


@pytest.mark.parametrize("name", all_formulas())
def test_names_and_help_suit_vba_and_excel(name):
    formula = all_formulas()[name]
    names = [argument.name for argument in formula.arguments]
    assert re.fullmatch(r"LV_[A-Z0-9_]{1,60}", name)
    assert 0 < len(names) == len({name.lower() for name in names}) <= 60
    assert len(",".join(names)) <= 255
    for argument in names:
        assert re.fullmatch(r"[a-z][a-z0-9_]{0,60}", argument)
        assert argument not in RESERVED
        assert not CELL_LIKE.fullmatch(argument)
    for text in (formula.help, *(argument.help for argument in formula.arguments)):
        assert 0 < len(text) <= 255


def test_the_source_keeps_within_the_limits_of_vba(modules):
    for name, source in modules.items():
        parse_module(source.replace("WithEvents ", ""), name=name)  # a word that it lacks
        assert source.isascii()
        assert max(map(len, source.splitlines())) <= 1023
        assert " _\r\n" not in source
        assert max(map(len, re.split(r"End (?:Sub|Function)", source))) < 16_000  # of 64K compiled
        code = re.sub(r'"[^"\n]*"|\'.*', "", source)
        declared = re.findall(r"(\w+)(?:\([^()]*\))? As ", code) + re.findall(r"Sub (\w+)", code)
        assert not {word.lower() for word in declared} & set(RESERVED)


def test_the_dll_is_declared_as_in_the_installed_xlwings(modules):
    template = distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")

    def declarations(source):
        found = re.findall(r'PtrSafe Function XLPyDLLActivateAuto Lib "(.*?)" (.*)', source)
        return [(dll, re.findall(r"By\w+|As \w+", rest)) for dll, rest in found]

    assert len(declarations(modules["xladdin_server"])) == 2
    assert declarations(modules["xladdin_server"]) == declarations(read_back(template)["xlwings"])


def test_it_starts_the_given_python_and_no_workbook_has_a_say(modules):
    vba = Interpreter()
    vba.add_module(modules["xladdin_server"], name="xladdin_server")
    assert vba.run("XladdinCommand") == f'"{PYTHON}" -E -P -m xladdin.excel.server $(CLSID)'
    assert not re.search("Workbook|Sheet|Environ", modules["xladdin_server"])
    assert not re.search("RunPython|GetConfig|Shell|Exec", "".join(modules.values()))


def test_modules_beside_a_workbook_do_not_shadow_ours(tmp_path):
    for name in ("udfs", "xladdin", "numpy", "json"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')", encoding="utf-8")
    answer = subprocess.check_output(
        interpreter.command("xladdin.libreoffice.worker"),
        input=b'["LV_PV", [[1.0, 2.0]], 0.0]\n',
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
    )
    assert float(answer) == 3


def test_modules_in_the_current_folder_do_not_shadow_the_commands(tmp_path):
    for name in ("udfs", "workbooks"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')", encoding="utf-8")
    command = [sys.executable, "-m", "xladdin", "template"]
    assert b"contract" in subprocess.check_output(command, cwd=tmp_path)


def test_the_relink_macro_enters_our_formulas_again(modules):
    app = ExcelApplication()
    app.add_workbook()
    # The interpreter's Excel has no links to other files, and calculates no VBA function.
    app.add_module(modules["xladdin_relink"].replace("    ChangeLinks ActiveWorkbook", ""))
    app.sheet(1).set_value("A1", "=IF(TRUE,1,_xludf.LV_PV(4))")
    app.sheet(1).set_value("A2", "=1+1")
    app.run("XladdinRelink")
    assert [app.sheet(1).formula(cell) for cell in ("A1", "A2")] == ["=IF(TRUE,1,LV_PV(4))", "=1+1"]
    assert not app.dialogs


@pytest.mark.parametrize(
    ("name", "python", "message"),
    [
        ("x.xlsx", PYTHON, "end its name in .xlam"),
        ("x.xlam", "python", "Give the full path"),
        ("x.xlam", r"C:\$(a)\python.exe", "cannot start"),
    ],
)
def test_build_refuses(name, python, message, xladdin, tmp_path):
    result = xladdin("addin", "build", "-o", tmp_path / name, "--python", python)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.output
