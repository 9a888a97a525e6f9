"""Cutting a search into numbered work units, and running a range of them anywhere."""

import pickle
from collections import deque
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

from hopfqft.graphs.batch import Batch
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.search import Search
from hopfqft.theories.engine.stage import Gate

#: The (stage, level) of a search that is not cut.
UNCUT = (-1, 0)
#: Enough units to even out their very different sizes, and few enough for every process to walk past them all.
#: Changing this renumbers the units, so that shards made before and after no longer merge.
_UNITS = 16384
_LAST_LEVEL = 1 << 30

#: What to make of each batch. ``None`` only counts.
Job = Callable[[Batch], Any] | None


def choose_cut(problem: Problem, pulse: Callable[[], object]) -> tuple[int, int]:
    """The first level of the search that has enough nodes. It depends on the request alone."""

    def has_enough(cut: tuple[int, int]) -> bool:
        gate = Gate(0, 1)
        gate.start = gate.stop = _UNITS
        search = Search(problem, gate, cut, pulse)
        search.count(1)
        return not search.finished

    for stage in range(3):
        if has_enough((stage, _LAST_LEVEL)):
            return next((stage, level) for level in range(_LAST_LEVEL) if has_enough((stage, level)))
    return 2, _LAST_LEVEL


def start_search(problem: Problem, cut: tuple[int, int], pulse: Callable[[], object]) -> Search:
    """A search of the request's shard, or of everything."""
    index, count = problem.request.shard or (1, 1)
    return Search(problem, Gate(index - 1, count), cut, pulse)


def take(search: Search, job: Job, most: int) -> tuple[int, Any]:
    """The number of the next graphs, and what the job makes of them."""
    if job is None:
        return search.count(most), None
    batch = search.graphs(most)
    return len(batch), job(batch)


class Task(NamedTuple):
    """At most ``most`` graphs of the units from ``start`` up to ``stop``, after the first ``skip`` of them."""

    plan: bytes  # the pickled request, cut and job
    start: int
    stop: int
    skip: int
    most: int


class Outcome(NamedTuple):
    graphs: int
    payload: Any
    finished: bool  # there are no units after this task's
    seconds: float


class _Kept(NamedTuple):
    """A search that a task left, from which a later one need not start at the root."""

    search: Search
    job: Job
    after: Task  # its `skip` counts the graphs taken
    drained: bool

    def serves(self, task: Task) -> bool:
        if self.drained:
            return self.after.plan == task.plan and self.after.stop <= task.start
        return self.after[:3] == task[:3] and self.after.skip <= task.skip


_kept: deque[_Kept] = deque(maxlen=8)


def _claim(task: Task) -> _Kept | None:
    for kept in sorted(_kept.copy(), key=lambda kept: kept.after[1:], reverse=True):
        if kept.serves(task):
            try:
                _kept.remove(kept)
            except (ValueError, IndexError):  # another thread was faster
                continue
            return kept
    return None


def run(task: Task, pulse: Callable[[], object]) -> Outcome:
    """Do a task. The result depends on the task alone, so an executor may repeat it."""
    kept = _claim(task)
    if kept is None:
        request, cut, job = pickle.loads(task.plan)
        search = start_search(Problem(request), cut, pulse)
    else:
        search, job = kept.search, kept.job
    if kept is None or kept.drained:
        search.gate.start = search.gate.stop = task.start
        search.count(1)
    search.gate.stop = task.stop
    search.count(task.skip - (kept.after.skip if kept and not kept.drained else 0))
    began = perf_counter()
    graphs, payload = take(search, job, task.most)
    outcome = Outcome(graphs, payload, search.finished, perf_counter() - began)
    _kept.append(_Kept(search, job, task._replace(skip=task.skip + graphs), graphs < task.most))
    return outcome
