"""Progress of long work, in a terminal or a notebook and nowhere else. Short work shows nothing.

Work that starts inside the ``with`` block of another :class:`Progress` is a part of that work. There is one bar for the
whole, and it names the part that is under way.
"""

import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from html import escape
from math import inf
from time import monotonic
from typing import Any, Self, TypeVar

_T = TypeVar("_T")

#: The seconds before a bar appears, and between its updates.
DELAY, _INTERVAL = 2.0, 0.2
_current: "ContextVar[Progress | None]" = ContextVar("progress", default=None)


class Progress:
    """Counts the ``unit`` of some work, and shows the count once the work has lasted a while.

    ``shown`` overrides the guess whether someone is watching. Use it in a ``with`` block. A generator, which lets other
    code run while it waits, calls :meth:`close` instead.
    """

    __slots__ = ("_began", "_due", "_outer", "_root", "_screen", "_shown", "count", "title", "total", "unit")

    def __init__(self, title: str, unit: str, total: int | None = None, *, shown: bool | None = None) -> None:
        self.title, self.unit, self.total, self.count = title, unit, total, 0
        self._outer, self._shown = _current.get(), shown
        self._root: Progress = self._outer._root if self._outer and shown is None else self
        self._screen: _Terminal | _Notebook | None = None
        self._began = monotonic()
        self._due = self._began + DELAY

    def __enter__(self) -> Self:
        _current.set(self)
        return self

    def __exit__(self, *exception: object) -> None:
        _current.set(self._outer)
        self.close()

    def over(self, items: Iterable[_T]) -> Iterator[_T]:
        """The items, each counted when it has been dealt with. The count starts afresh."""
        self.count, self.total = 0, len(items) if isinstance(items, Sized) else self.total
        for item in items:
            yield item
            self.advance()

    def advance(self, count: int = 1) -> None:
        self.count += count
        if monotonic() > self._root._due:
            self._draw()

    def pulse(self) -> None:
        """Let the bar appear, or its clock go on, while there is nothing to count."""
        self.advance(0)

    def close(self) -> None:
        """Take the bar away."""
        self._due = inf
        if self._screen is not None:
            self._screen.clear()
            self._screen = None

    def _draw(self) -> None:
        root, levels = self._root, [self]
        root._screen = root._screen or _screen(root._shown)
        root._due = inf if root._screen is None else monotonic() + _INTERVAL
        while levels[0] is not root and (outer := levels[0]._outer):
            levels.insert(0, outer)
        if root._screen is not None:
            root._screen.show(levels)

    def _measured(self) -> bool:
        return self.total is not None and self.count < self.total


def _meter(levels: list[Progress], width: int) -> tuple[Progress, str]:
    """The outermost level that knows how far it is, or else the innermost, and its line. Width 0 means no bar."""
    from tqdm import tqdm  # it is slow to import

    main = next(filter(Progress._measured, levels), levels[-1])
    title = ", ".join(dict.fromkeys(each.title for each in levels[: levels.index(main) + 1] if each.title))
    line = tqdm.format_meter(
        main.count,
        main.total or 0 if main._measured() else 0,
        monotonic() - main._began,
        ncols=width,
        prefix=title,
        ascii=True,
        unit=f" {main.unit}",
        unit_scale=max(main.count, main.total or 0) >= 10_000,
        postfix=None if main is levels[-1] else f"{levels[-1].count:,} {levels[-1].unit}",
    )
    return main, line


class _Terminal:
    """A line on standard error."""

    def __init__(self) -> None:
        self._length = 0

    def show(self, levels: list[Progress]) -> None:
        width = max(shutil.get_terminal_size().columns - 1, 20)
        self._write(_meter(levels, width)[1][:width])

    def clear(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        print(f"\r{line:<{self._length}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._length = len(line)


class _Notebook:
    """An ordinary output that is updated in place. Standard error would be shown like a failure."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, levels: list[Progress]) -> None:
        main, line = _meter(levels, 0)
        state = f' value="{main.count}" max="{main.total}"' if main._measured() else ""
        self._send({"text/html": f"<progress{state}></progress> {escape(line)}", "text/plain": line})

    def clear(self) -> None:
        self._send({"text/plain": ""})

    def _send(self, bundle: dict[str, str]) -> None:
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)


def _screen(shown: bool | None) -> _Terminal | _Notebook | None:
    """Where a bar goes, if anywhere."""
    if (shown is not None and not shown) or os.environ.get("TQDM_DISABLE"):
        return None
    if type(sys.stderr).__module__.startswith("ipykernel") and "IPython.display" in sys.modules:
        return _Notebook()
    return _Terminal() if shown or _is_watched() else None


def _is_watched() -> bool:
    """Whether someone looks at standard error, and the results do not go into a pipe."""
    try:
        return sys.stderr.isatty() and not stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return False


def advance(count: int = 1) -> None:
    """Count towards the innermost work that is under way, from code that does not hold its :class:`Progress`."""
    if (progress := _current.get()) is not None:
        progress.advance(count)


def pulse() -> None:
    """Keep the bar of the work under way alive, from a loop that has nothing to count."""
    advance(0)


def tracked(items: Iterable[_T], title: str, unit: str) -> Iterator[_T]:
    """The items, with their progress. Work that the loop's body starts is no part of it, and has its own bar."""
    progress = Progress(title, unit)
    try:
        yield from progress.over(items)
    finally:
        progress.close()
