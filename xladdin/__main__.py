import sys
from pathlib import Path

# `python -m` searches the current folder first, where a udfs.py of the user's would hide ours.
if not sys.flags.safe_path and Path(__file__).parents[1] != Path.cwd():
    del sys.path[0]

from xladdin.cli import main

main()
