"""What the real bundle holds."""

import sys
from importlib.metadata import distributions
from pathlib import Path

from packaging.utils import canonicalize_name


def test_every_library_has_its_licence(bundle):
    site = str(bundle / "python" / "Lib" / "site-packages")
    names = {canonicalize_name(library.name) for library in distributions(path=[site])}
    assert names >= {"numpy", "pywin32", "tzdata", "xlwings"}
    assert {path.name for path in (bundle / "licences").iterdir()} >= names - {"xladdin"}
    assert (bundle / "licences" / "python" / "LICENSE.txt").exists()


def test_nothing_of_xlwings_pro_is_there(bundle):
    paths = [*bundle.glob("licences/xlwings/*"), *Path(sys.prefix).glob("Lib/*/xlwings*/**/*")]
    names = {path.name.lower().partition(".")[0] for path in paths}
    assert "com_server" in names
    assert not names & {"pro", "xlwingslib", "license_pro"}


def test_python_searches_the_bundle_alone(bundle):
    assert sys.flags.isolated and "site" not in sys.modules


def test_paths_leave_room_below_the_limit_of_260_letters(bundle):
    paths = (path.relative_to(bundle) for path in bundle.rglob("*"))
    assert max(len(str(path)) for path in paths) < 160
