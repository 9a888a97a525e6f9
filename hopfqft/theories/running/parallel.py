"""Running the shares of a search on local processes or on an executor, and putting the results back in order."""

import heapq
import pickle
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import closing
from operator import itemgetter
from typing import Any

from hopfqft.foundations.errors import HopfQFTError
from hopfqft.theories.running.processes import CannotStartError, LocalWorkers
from hopfqft.theories.running.worker_shares import PartialResult, Position, WorkerShare, WorkPlan

_MOST_KEPT = 256
#: In a worker of an executor: the shares that earlier tasks left, so that a task need not start at the root.
_kept: dict[tuple[bytes, int], WorkerShare] = {}


def _run_task(plan: bytes, index: int, position: Position) -> PartialResult:
    """Any worker can do this, and do it again if another died on it."""
    share = _kept.pop((plan, index), None)
    if share is None or share.position > position:
        share = WorkerShare(pickle.loads(plan), index)
    share.seek(position)
    result = share.advance()
    for key in list(_kept)[:-_MOST_KEPT]:
        _kept.pop(key, None)
    if result.following is not None:
        _kept[plan, index] = share
    return result


class _ExecutorWorkers:
    """One task a share on a user's executor, which stays theirs to shut down."""

    def __init__(self, plan: WorkPlan, executor: Executor, pulse: Callable[[], object]) -> None:
        self._plan, self._executor, self._pulse = pickle.dumps(plan), executor, pulse
        self._tasks: dict[int, Future[PartialResult]] = {}

    def start(self, index: int) -> Iterator[PartialResult]:
        self._submit(index, Position(index))
        return self._results(index)

    def _submit(self, index: int, position: Position) -> None:
        self._tasks[index] = self._executor.submit(_run_task, self._plan, index, position)

    def _results(self, index: int) -> Iterator[PartialResult]:
        while index in self._tasks:
            while not self._tasks[index].done():
                wait([self._tasks[index]], timeout=0.1)
                self._pulse()
            result = self._tasks.pop(index).result()
            if result.following is not None:
                self._submit(index, result.following)
            yield result

    def close(self) -> None:
        for task in self._tasks.values():
            task.cancel()


def in_parallel(
    plan: WorkPlan, executor: Executor | None, pulse: Callable[[], object]
) -> Generator[tuple[int, Any], None, bool]:
    """What one process would give, in the same order. A worker runs only a little ahead, which bounds the memory.

    If local processes cannot start, it gives nothing and returns ``False``.
    """
    with closing(_ExecutorWorkers(plan, executor, pulse) if executor else LocalWorkers(plan, pulse)) as workers:
        try:
            started = [workers.start(index) for index in range(plan.workers)]
            pieces = [(piece for result in results for piece in result.pieces) for results in started]
            for _, count, payload in heapq.merge(*pieces, key=itemgetter(0)):
                yield count, payload
        except CannotStartError:
            return False
        except BrokenExecutor as error:
            guard = ", or a script may lack the guard `if __name__ == '__main__':`" if executor else ""
            raise HopfQFTError(
                f"A worker process ended unexpectedly. It may have been killed, as for lack of memory{guard}."
            ) from error
    return True
