from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from xladdin.cli import cli

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def outside():
    """Other publishers' files, which the project may not carry. Tests skip without them."""
    folder = Path(__file__).parents[2] / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("the optional files of other publishers are absent")
    return folder


@pytest.fixture(scope="session")
def xladdin():
    """Runs the command line. The result has exit_code, stdout, stderr and output."""
    return lambda *words: CliRunner().invoke(cli, [str(w) for w in words], catch_exceptions=False)
