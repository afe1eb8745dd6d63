"""Files that are too large, locked, damaged or of the wrong kind are refused with the cause."""

from pathlib import Path

import pytest

from lifemath import InputError
from lifemath.files import archives
from lifemath.inputs.fields import Field
from lifemath.readers import file_grids, read_table
from lifemath.readers.records import Records
from tests.lifemath.readers import look_alikes as like
from tests.lifemath.readers.forms import archive, workbook
from tests.workbook_files import parts

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


@pytest.fixture(params=["table", "records"])
def read(request):
    if request.param == "table":
        return read_table
    return lambda path: list(Records(path, [Field("age"), Field("q")]))


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "book.xlsx", Table=[["age", "q"], [0, 0.5], [1, 1]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (OLE, r"old \.xls format"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<!DOCTYPE html><html>Please log in</html>", "is a web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
        (b"PAR1 and no more", "damaged|neither text nor a workbook"),
        ("age,q,ä\n0,1,".encode() + b"\xe4\n", "mixes encodings"),
        ("age,q\n0,1\n".encode("utf-16")[:-1], "not text in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(file, read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(file(content, "data.xlsx"))


def test_missing_files_and_folders(tmp_path, read):
    for path, cause in [
        (tmp_path / "no.csv", "does not exist. Check the name"),
        (tmp_path / "no" / "no.csv", "the folder .* does not exist"),
        (tmp_path, "is a folder"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(path)


def test_a_truncated_workbook(book, read):
    book.write_bytes(book.read_bytes()[:-200])
    with pytest.raises(InputError, match="truncated"):
        read(book)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<worksheet", f"{ENTITIES}<worksheet", "entities"),
        ("<sheetData>", "<a>" * 300 + "</a>" * 300 + "<sheetData>", "deeper than 256"),
        ("</sheetData>", "", "damaged"),
        ('<row r="3"', '<row r="999999999"', "out of place"),
        ("<v>0.5</v>", "<v>x</v>", "no valid workbook"),
    ],
    ids=["entities", "depth", "unclosed", "row", "value"],
)
def test_malformed_sheets(book, read, old, new, cause):
    members = parts(book)
    members[SHEET] = members[SHEET].replace(old.encode(), new.encode())
    with pytest.raises(InputError, match=cause):
        read(archive(book, members))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<XTbML>", f"{ENTITIES}<XTbML>", "entities"),
        ("<Values>", "<a>" * 300 + "</a>" * 300 + "<Values>", "deeper than 256"),
        ("</XTbML>", "", "truncated"),
        ('t="43"', 't="999999999"', "no age or duration"),
        ("XTbML>", "Other>", "not XTbML"),
    ],
    ids=["entities", "depth", "unclosed", "age", "other"],
)
def test_malformed_xtbml(file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_table(file(like.SELECT.replace(old, new)))


def test_the_unzipped_size_is_limited(book, read, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNZIPPED_BYTES", 2**20)
    with pytest.raises(InputError, match="unzips to 2 MB"):
        read(archive(book, parts(book) | {"padding": bytes(2**21)}))


def test_a_tables_cells_and_bytes_are_limited(file, tmp_path, monkeypatch):
    far_right = [[""] * 16_000 + [1]] * 3
    monkeypatch.setattr(file_grids, "MAX_CELLS", 40_000)
    with pytest.raises(InputError, match="more than 40,000 cells"):
        read_table(workbook(tmp_path / "wide.xlsx", Wide=far_right))
    monkeypatch.setattr(file_grids, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="has 2 MB; the limit"):
        read_table(file("0,1\n" * 2**19))


def test_outputs_that_cannot_be_written(xladdin, book, file, tmp_path, monkeypatch):
    assert "does not exist" in xladdin("import", book, "-o", tmp_path / "no" / "out.xlsx").stderr
    assert "End its name" in xladdin("import", book, "-o", tmp_path / "out.xls").stderr

    def locked(draft, target):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", locked)
    run = xladdin("import", book, "-o", output := file("old", "out.xlsx"))
    assert run.exit_code == 2 and "open in Excel" in run.stderr
    assert output.read_bytes() == b"old" and len(list(tmp_path.iterdir())) == 2
