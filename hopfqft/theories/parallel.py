"""Spreading work units over an executor, and putting the results back in order."""

import pickle
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import closing
from typing import Any

from hopfqft.foundations.arrays import pulse as do_nothing
from hopfqft.foundations.errors import HopfQFTError
from hopfqft.theories.pool import LocalPool
from hopfqft.theories.request import Request
from hopfqft.theories.units import Job, Outcome, Task, run

_GRAPHS_A_TASK = 1 << 15
_COUNTED_A_TASK = 1 << 26
_SECONDS_A_TASK = 0.2
_TASKS_ON_AN_EXECUTOR = 16


class _BorrowedPool:
    """A user's executor, which stays theirs to shut down."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, task: Task) -> Future[Outcome]:
        return self._executor.submit(run, task, do_nothing)

    def read(self, future: Future[Outcome]) -> Any:
        return future.result().payload

    def close(self) -> None:
        pass


def in_parallel(
    request: Request,
    cut: tuple[int, int],
    job: Job,
    workers: int | None,
    executor: Executor | None,
    pulse: Callable[[], object],
) -> Iterator[tuple[int, Any]]:
    """What one process would give, in the same order. Only a few tasks are under way, which bounds the memory."""
    window = 3 * workers if workers else _TASKS_ON_AN_EXECUTOR
    plan = pickle.dumps((request, cut, job))
    most = _COUNTED_A_TASK if job is None else _GRAPHS_A_TASK
    pending: deque[tuple[Task, Future[Outcome]]] = deque()
    start, width = 0, 1
    with closing(_BorrowedPool(executor) if executor else LocalPool(workers or 1, window)) as pool:
        try:
            while True:
                while len(pending) < window:
                    task = Task(plan, start, start + width, 0, most)
                    pending.append((task, pool.submit(task)))
                    start += width
                task, future = pending[0]
                while not future.done():
                    wait([future], timeout=0.1)
                    pulse()
                outcome = future.result()
                pending.popleft()
                yield outcome.graphs, pool.read(future)
                if outcome.finished:
                    return
                if outcome.graphs == most:
                    rest = task._replace(skip=task.skip + most)
                    pending.appendleft((rest, pool.submit(rest)))
                width = _next_width(width, task, outcome)
        except BrokenExecutor as error:
            raise HopfQFTError(
                "A worker process ended unexpectedly. It may have been killed, or a script may lack the guard "
                "`if __name__ == '__main__':`."
            ) from error
        finally:
            for _, future in pending:
                future.cancel()


def _next_width(width: int, task: Task, outcome: Outcome) -> int:
    """Aim at tasks that are well within their bounds, since the size of units varies."""
    load = max(4 * (task.skip + outcome.graphs) / task.most, outcome.seconds / _SECONDS_A_TASK, 1e-3)
    return max(1, min(width + 1 + width // 4, int((task.stop - task.start) / load)))
