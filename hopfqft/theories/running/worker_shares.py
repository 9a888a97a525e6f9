"""One process's share of a search.

Consecutive work units form *blocks*, which are dealt to the workers in turn. Blocks are small, so that the workers
stay level however unevenly the graphs lie, and their results interleave into the order of a single process.
"""

import sys
from collections.abc import Callable
from time import monotonic
from typing import Any, NamedTuple

from hopfqft.foundations.arrays import pulse
from hopfqft.graphs.batch import Batch
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.search import Search
from hopfqft.theories.request import Request
from hopfqft.theories.running.products import ProductSearch
from hopfqft.theories.running.work_units import Cut, start_search

#: What to make of each batch. ``None`` only counts.
Job = Callable[[Batch], Any] | None

#: A partial result ends after so many graphs, unless they are only counted, or after so many seconds.
_GRAPHS, _SECONDS = 1 << 14, 0.25


def take(search: Search | ProductSearch, job: Job, most: int = sys.maxsize) -> tuple[int, Any]:
    """The number of the next graphs, and what the job makes of them. A batch stays small enough for the CPU's cache."""
    if job is None:
        return search.count(min(most, 1 << 17)), None
    batch = search.graphs(min(most, 512))
    return len(batch), job(batch)


class WorkPlan(NamedTuple):
    """All that a worker needs to know, besides its own number. A request that is not connected means its products."""

    request: Request
    cut: Cut
    job: Job
    workers: int


class Position(NamedTuple):
    """A block, and how many of its graphs are done."""

    block: int
    taken: int = 0


class PartialResult(NamedTuple):
    """Pieces as (block, number of graphs, payload), and where the share goes on, unless it has ended."""

    pieces: list[tuple[int, int, Any]]
    following: Position | None


class WorkerShare:
    """The search of the blocks that are dealt to one worker."""

    def __init__(self, plan: WorkPlan, index: int) -> None:
        self._plan = plan
        self._search: Search | ProductSearch
        if plan.request.connected:
            self._search = start_search(Problem(plan.request), plan.cut, pulse)
        else:
            self._search = ProductSearch(plan.request, pulse)
        self._open(index)

    def _open(self, block: int) -> None:
        self.position = Position(block)
        self._search.gate.start = block * self._plan.cut.block
        self._search.gate.stop = (block + 1) * self._plan.cut.block

    def seek(self, position: Position) -> None:
        """Go forward to where another process has brought this share."""
        if position.block > self.position.block:
            self._search.count(sys.maxsize)
            self._open(position.block)
        self._search.count(position.taken - self.position.taken)
        self.position = position

    def advance(self, store: Callable[[Any], Any] = lambda payload: payload) -> PartialResult:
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
                self._open(block + self._plan.workers)
        if job is None:
            pieces.append((self.position.block, graphs, None))
        return PartialResult(pieces, None if self._search.finished else self.position)
