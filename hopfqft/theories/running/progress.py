"""A progress line for long runs, in a terminal or a notebook and nowhere else."""

import os
import stat
import sys
from time import monotonic
from typing import Any

_DELAY = 2.0


def is_watched() -> bool:
    """Whether someone looks at standard error, and the results do not go into a pipe."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty() and not stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return False


class Progress:
    """Counts graphs, and shows the count once the run has lasted a while."""

    def __init__(self, shown: bool | None) -> None:
        self.count = 0
        self._shown = is_watched() if shown is None else shown
        self._began = monotonic()
        self._bar: Any = None

    def pulse(self) -> None:
        if self._bar is not None:
            self._bar.update(self.count - self._bar.n)
        elif self._shown and monotonic() - self._began > _DELAY:
            from tqdm import tqdm

            class Bar(tqdm):  # type: ignore[type-arg]
                monitor_interval = 0  # its thread would outlive the run

            self._bar = Bar(initial=self.count, unit=" graphs", unit_scale=True, leave=False, miniters=0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
