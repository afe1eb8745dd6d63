"""Pins the newest Windows wheels of xladdin's libraries and of the test tools, by hash.

Run it after changing the dependencies: python .ci/windows/pin.py
"""

import hashlib
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from xladdin.bundle import wheels

HERE = Path(__file__).parent
PYTHON = "3.12"


def pin(name, requirements):
    with TemporaryDirectory() as folder:
        lines = [
            f"{wheel.name}=={wheel.version} "
            f"--hash=sha256:{hashlib.sha256(wheel.path.read_bytes()).hexdigest()}\n"
            for wheel in wheels.download(requirements, PYTHON, Path(folder))
        ]
    (HERE / name).write_text("".join(["# Written by pin.py.\n", *lines]), encoding="utf-8")


project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
pin("libraries.txt", project["dependencies"])
pin("pytest.txt", ["hypothesis", "pytest"])
