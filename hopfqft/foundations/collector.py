"""Pausing Python's garbage collector while many small objects without reference cycles are built."""

import gc


class collector_paused:
    """A ``with`` block in which the collector is off, if the condition holds.

    It would scan the new objects again and again as they pile up, which can double the time.
    """

    def __init__(self, condition: bool) -> None:
        self._pausing = condition and gc.isenabled()

    def __enter__(self) -> None:
        if self._pausing:
            gc.disable()

    def __exit__(self, *exception: object) -> None:
        if self._pausing:
            gc.enable()
