"""The add-in in its hosts, the command line, and the year-end close as one call: `close`."""

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xladdin.closing import Close, close

__all__ = ["Close", "close"]

# Our matrices are small: threads only cost time, and on a busy machine ten times as much.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The headless engine's allocator would reserve gigabytes, which count against a memory cap.
os.environ.setdefault("_RJEM_MALLOC_CONF", "narenas:1,retain:false")


def __getattr__(name: str) -> Any:
    """They load on first use, so that the command line starts at once."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from xladdin import closing

    return getattr(closing, name)
