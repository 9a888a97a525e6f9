"""Building many small objects that form no cycles."""

import gc


class collector_paused:
    """The garbage collector would scan them again and again as they pile up, which can double the time."""

    def __init__(self, condition: bool) -> None:
        self._pausing = condition and gc.isenabled()

    def __enter__(self) -> None:
        if self._pausing:
            gc.disable()

    def __exit__(self, *exception: object) -> None:
        if self._pausing:
            gc.enable()
