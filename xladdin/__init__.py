"""The add-in in its hosts, and the command line."""

import os

# Our matrices are small: threads only cost time, and on a busy machine ten times as much.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
