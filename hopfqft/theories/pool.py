"""Local worker processes that stop when told to, and that hand back text through shared memory."""

import multiprocessing
import multiprocessing.heap
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from hopfqft.theories.units import Outcome, Task, run

#: A pipe would cost more than making the text does. What does not fit a slot goes through the pipe all the same.
_SLOT_BYTES = 12 << 20

_worker: dict[str, Any] = {}


class _InSlot(NamedTuple):
    start: int
    stop: int


class LocalPool:
    """Runs tasks, of which at most ``slots`` may be unread at a time."""

    def __init__(self, workers: int, slots: int) -> None:
        # Forking skips the import of SymPy, but is safe only where no other thread could hold a lock.
        forks = sys.platform == "linux" and threading.active_count() == 1
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self._stopped = context.RawValue("b", 0)
        self._memory = multiprocessing.heap.BufferWrapper(slots * _SLOT_BYTES)
        self._free = list(range(slots))
        self._slot: dict[Future[Outcome], int] = {}
        self._executor = ProcessPoolExecutor(workers, context, _start_worker, (self._stopped, self._memory))

    def submit(self, task: Task) -> Future[Outcome]:
        slot = self._free.pop()
        with _interrupts_held():  # a new worker must not see Ctrl-C before it can ignore it
            future = self._executor.submit(_run_in_worker, task, slot)
        self._slot[future] = slot
        return future

    def read(self, future: Future[Outcome]) -> Any:
        """A finished task's payload, which is valid until the next task is submitted."""
        self._free.append(self._slot.pop(future))
        payload = future.result().payload
        return self._memory.create_memoryview()[slice(*payload)] if isinstance(payload, _InSlot) else payload

    def close(self) -> None:
        self._stopped.value = 1
        self._executor.shutdown(wait=True, cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(stopped: Any, memory: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _worker.update(stopped=stopped, memory=memory.create_memoryview())
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _pulse() -> None:
    if _worker["stopped"].value:
        raise CancelledError


def _run_in_worker(task: Task, slot: int) -> Outcome:
    outcome = run(task, _pulse)
    if not isinstance(outcome.payload, bytes) or len(outcome.payload) > _SLOT_BYTES:
        return outcome
    place = _InSlot(slot * _SLOT_BYTES, slot * _SLOT_BYTES + len(outcome.payload))
    _worker["memory"][slice(*place)] = outcome.payload
    return outcome._replace(payload=place)
