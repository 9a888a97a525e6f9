"""Running the lanes of a search on local processes or on an executor, and putting the results back in order."""

import heapq
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import closing
from operator import itemgetter
from typing import Any

from hopfqft.foundations.arrays import pulse as do_nothing
from hopfqft.foundations.errors import HopfQFTError
from hopfqft.theories.running.processes import LocalLanes
from hopfqft.theories.running.worker_shares import Lane, Plan, Position, Stretch

_MOST_KEPT = 256
#: In a worker of an executor: the lanes that earlier tasks left, so that a task need not start at the root.
_kept: dict[tuple[bytes, int], Lane] = {}


def _run_stretch(plan: bytes, index: int, position: Position) -> Stretch:
    """Any worker can do this, and do it again if another died on it."""
    lane = _kept.pop((plan, index), None)
    if lane is None or lane.position > position:
        lane = Lane(pickle.loads(plan), index, do_nothing)
    lane.seek(position)
    stretch = lane.advance()
    for key in list(_kept)[:-_MOST_KEPT]:
        _kept.pop(key, None)
    if stretch.following is not None:
        _kept[plan, index] = lane
    return stretch


class _BorrowedLanes:
    """One task a lane on a user's executor, which stays theirs to shut down."""

    def __init__(self, plan: Plan, executor: Executor, pulse: Callable[[], object]) -> None:
        self._plan, self._executor, self._pulse = pickle.dumps(plan), executor, pulse
        self._tasks: dict[int, Future[Stretch]] = {}

    def start(self, index: int) -> Iterator[Stretch]:
        self._submit(index, Position(index))
        return self._stretches(index)

    def _submit(self, index: int, position: Position) -> None:
        self._tasks[index] = self._executor.submit(_run_stretch, self._plan, index, position)

    def _stretches(self, index: int) -> Iterator[Stretch]:
        while index in self._tasks:
            while not self._tasks[index].done():
                wait([self._tasks[index]], timeout=0.1)
                self._pulse()
            stretch = self._tasks.pop(index).result()
            if stretch.following is not None:
                self._submit(index, stretch.following)
            yield stretch

    def close(self) -> None:
        for task in self._tasks.values():
            task.cancel()


def in_parallel(plan: Plan, executor: Executor | None, pulse: Callable[[], object]) -> Iterator[tuple[int, Any]]:
    """What one process would give, in the same order. A lane runs only a little ahead, which bounds the memory."""
    with closing(_BorrowedLanes(plan, executor, pulse) if executor else LocalLanes(plan, pulse)) as lanes:
        try:
            started = [lanes.start(index) for index in range(plan.lanes)]
            pieces = [(piece for stretch in stretches for piece in stretch.pieces) for stretches in started]
            for _, count, payload in heapq.merge(*pieces, key=itemgetter(0)):
                yield count, payload
        except BrokenExecutor as error:
            raise HopfQFTError(
                "A worker process ended unexpectedly. It may have been killed, or a script may lack the guard "
                "`if __name__ == '__main__':`."
            ) from error
