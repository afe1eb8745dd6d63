"""How any command ends on Ctrl+C or a full disk, and what it does to a file that it replaces."""

import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from lifemath.files.archives import OLE_SIGNATURE
from lifemath.policies.sample import write_sample
from tests.workbook_files import cached, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, modes and limits of POSIX")


def run(folder, words, prelude):
    """The command in a process of its own, after some lines of Python."""
    return subprocess.run(
        [sys.executable, "-B", "-c", f"{prelude}\nfrom xladdin.cli import main\nmain()", *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@posix
@pytest.mark.parametrize(
    "command",
    [
        "recalc in.xlsx -o out.xlsx",
        "value in.csv -o out.csv",
        "value in.csv -o out.xlsx",
        "value in.csv -o out.parquet",
        "template contract -o out.xlsx",
    ],
)
def test_a_full_disk_gives_one_line_and_keeps_the_old_file(command, tmp_path):
    write(tmp_path / "in.xlsx", {"A1": "=1+1"})
    write_sample(tmp_path / "in.csv")
    (tmp_path / command.split()[-1]).write_text("old")
    before = contents(tmp_path)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    result = run(tmp_path, command.split(), limit)
    [line] = result.stderr.splitlines()
    assert (result.returncode, contents(tmp_path)) == (2, before)
    assert "the disk is full" in line


@posix
@pytest.mark.parametrize("reaction", ["raise", "pass", "raise RuntimeError from None"])
def test_ctrl_c_leaves_no_file_whatever_a_library_makes_of_it(reaction, tmp_path):
    write(tmp_path / "in.xlsx", {"A1": "=1+1"})
    prelude = f"""
import signal
from workbooks.recalc import results
def store(*_):
    try:
        signal.raise_signal({int(signal.SIGINT)})
    except KeyboardInterrupt:
        {reaction}
results.store = store"""
    result = run(tmp_path, ["recalc", "in.xlsx", "-o", "out.xlsx"], prelude)
    assert (result.returncode, result.stdout, result.stderr) == (130, "", "Interrupted.\n")
    assert list(contents(tmp_path)) == ["in.xlsx"]


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_writing_in_place_keeps_permissions_and_links(xladdin, tmp_path, mode):
    path, link = write(tmp_path / "a.xlsx", {"A1": "=1+1"}), tmp_path / "link.xlsx"
    path.chmod(mode)
    link.symlink_to(path)
    assert xladdin("recalc", link, "-o", link).exit_code == 0
    assert (path.stat().st_mode & 0o777, link.is_symlink()) == (mode, True)
    assert cached(path)["A1"].value == 2


@pytest.mark.parametrize("command", ["recalc", "relink"])
@pytest.mark.parametrize(
    ("suffix", "part"), [(".xls", ""), (".xlsb", "xl/workbook.bin"), (".ods", "content.xml")]
)
def test_another_format_is_to_be_saved_as_xlsx(xladdin, tmp_path, command, suffix, part):
    path = tmp_path / f"in{suffix}"
    path.write_bytes(OLE_SIGNATURE)
    if part:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(part, "")
    for output in ("out.xlsx", f"out{suffix}"):
        result = xladdin(command, path, "-o", tmp_path / output)
        assert result.exit_code == 2
        assert suffix in result.stderr.partition("is in the")[2]
        assert "format. Save it as .xlsx" in result.stderr
