import csv
import os
from hashlib import sha256
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import settings

from workbooks.regression.figures import data_rows
from xladdin.cli import cli

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def outside():
    """The folder with the files of outside_files.csv, which the project may not carry."""
    if not os.environ.get("XLADDIN_OUTSIDE_FILES"):
        pytest.skip("XLADDIN_OUTSIDE_FILES names no folder with other publishers' files")
    folder = Path(os.environ["XLADDIN_OUTSIDE_FILES"]).resolve()
    with Path(__file__).with_name("outside_files.csv").open(encoding="utf-8") as manifest:
        for row in csv.DictReader(manifest):
            path = folder / row["file"]
            if not path.is_file() or sha256(path.read_bytes()).hexdigest() != row["sha256"]:
                pytest.fail(f"{path} is missing or differs. Its source: {row['source']}")
    return folder


@pytest.fixture(scope="session")
def deaths():
    """The synthetic ages 60 to 89 in 1991 to 2010. Copy it before changing it."""
    frame = pd.DataFrame(data_rows("strobel-faris/deaths_synthetic.csv")).astype(float)
    return frame.rename(columns={"central_exposure": "exposure"})


@pytest.fixture(scope="session")
def xladdin():
    """Runs the command line. The result has exit_code, stdout, stderr and output."""
    return lambda *words: CliRunner().invoke(cli, [str(w) for w in words], catch_exceptions=False)
