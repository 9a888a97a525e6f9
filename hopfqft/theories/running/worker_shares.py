"""One process's share of a search.

Consecutive work units form *blocks*, which are dealt to the *lanes* in turn. Blocks are small, so that the lanes stay
level however unevenly the graphs lie, and their results interleave into the order of a single process.
"""

import sys
from collections.abc import Callable
from time import monotonic
from typing import Any, NamedTuple

from hopfqft.graphs.batch import Batch
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.search import Search
from hopfqft.theories.request import Request
from hopfqft.theories.running.work_units import Cut, start_search

#: What to make of each batch. ``None`` only counts.
Job = Callable[[Batch], Any] | None

#: A stretch ends after so many graphs, unless they are only counted, or after so many seconds.
_GRAPHS, _SECONDS = 1 << 14, 0.25


def take(search: Search, job: Job, most: int = sys.maxsize) -> tuple[int, Any]:
    """The number of the next graphs, and what the job makes of them. A batch stays small enough for the CPU's cache."""
    if job is None:
        return search.count(min(most, 1 << 17)), None
    batch = search.graphs(min(most, 512))
    return len(batch), job(batch)


class Plan(NamedTuple):
    request: Request
    cut: Cut
    job: Job
    lanes: int


class Position(NamedTuple):
    """A block, and how many of its graphs are done."""

    block: int
    taken: int = 0


class Stretch(NamedTuple):
    """Pieces as (block, number of graphs, payload), and where the lane goes on, unless it has ended."""

    pieces: list[tuple[int, int, Any]]
    following: Position | None


class Lane:
    def __init__(self, plan: Plan, index: int, pulse: Callable[[], object]) -> None:
        self._plan = plan
        self._search = start_search(Problem(plan.request), plan.cut, pulse)
        self._open(index)

    def _open(self, block: int) -> None:
        self.position = Position(block)
        self._search.gate.start = block * self._plan.cut.block
        self._search.gate.stop = (block + 1) * self._plan.cut.block

    def seek(self, position: Position) -> None:
        """Go forward to where another process has brought this lane."""
        if position.block > self.position.block:
            self._search.count(sys.maxsize)
            self._open(position.block)
        self._search.count(position.taken - self.position.taken)
        self.position = position

    def advance(self, store: Callable[[Any], Any] = lambda payload: payload) -> Stretch:
        job, pieces, graphs, deadline = self._plan.job, [], 0, monotonic() + _SECONDS
        while not self._search.finished and (job is None or graphs < _GRAPHS) and monotonic() < deadline:
            block, taken = self.position
            count, payload = take(self._search, job)
            graphs += count
            if count and job is not None:
                pieces.append((block, count, store(payload)))
            if count:
                self.position = Position(block, taken + count)
            else:
                self._open(block + self._plan.lanes)
        if job is None:
            pieces.append((self.position.block, graphs, None))
        return Stretch(pieces, None if self._search.finished else self.position)
