"""Building many small objects that form no cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(condition: bool) -> Iterator[None]:
    """The garbage collector would scan them again and again as they pile up, which can double the time."""
    pausing = condition and gc.isenabled()
    try:
        if pausing:
            gc.disable()
        yield
    finally:
        if pausing:
            gc.enable()
