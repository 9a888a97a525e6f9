"""Lanes in local processes, which run a few stretches ahead and hand back text through shared memory."""

import multiprocessing
import multiprocessing.heap
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any, NamedTuple

from hopfqft.theories.running.worker_shares import Lane, Plan, Stretch

#: A pipe would cost more than making the text does. What does not fit a slot goes through it all the same.
_SLOTS, _SLOT_BYTES = 4, 10 << 20


class _InSlot(NamedTuple):
    start: int
    stop: int


class LocalLanes:
    """One process a lane. An executor would not keep a lane where its search is, nor stop it at once."""

    def __init__(self, plan: Plan, pulse: Callable[[], object]) -> None:
        # Forking skips the import of SymPy, but is safe only where no other thread could hold a lock.
        forks = sys.platform == "linux" and threading.active_count() == 1
        self._context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self._plan, self._pulse = plan, pulse
        self._workers: list[tuple[Any, Any]] = []

    def start(self, index: int) -> Iterator[Stretch]:
        """A lane's stretches. The payloads of one are valid until the next is asked for."""
        memory = multiprocessing.heap.BufferWrapper(_SLOTS * _SLOT_BYTES if self._plan.job else 0)
        near, far = self._context.Pipe()
        process = self._context.Process(target=_work, args=(self._plan, index, far, memory), daemon=True)
        with _interrupts_held():  # a new worker must not see Ctrl-C before it can ignore it
            process.start()
            self._workers.append((process, near))
        far.close()
        return self._stretches(near, memory)

    def _stretches(self, connection: Any, memory: Any) -> Iterator[Stretch]:
        view = memory.create_memoryview()
        while True:
            try:
                while not connection.poll(0.1):
                    self._pulse()
                stretch = connection.recv()
            except (EOFError, OSError) as error:
                raise BrokenExecutor from error
            if isinstance(stretch, Exception):
                raise stretch
            pieces = [(*rest, view[slice(*each)] if type(each) is _InSlot else each) for *rest, each in stretch.pieces]
            yield stretch._replace(pieces=pieces)
            if stretch.following is None:
                return
            with suppress(OSError):  # if the worker is gone, the next read says so
                connection.send_bytes(b"the slot is free")

    def close(self) -> None:
        with _interrupts_held():
            for process, connection in self._workers:
                process.kill()
                process.join()
                connection.close()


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


def _work(plan: Plan, index: int, connection: Any, memory: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    view, used, end = memory.create_memoryview(), 0, 0

    def store(payload: Any) -> Any:
        nonlocal used
        if type(payload) is not bytes or used + len(payload) > end:
            return payload
        place = _InSlot(used, used := used + len(payload))
        view[slice(*place)] = payload
        return place

    with suppress(EOFError, OSError):  # the parent has stopped listening
        try:
            lane = Lane(plan, index, lambda: None)
            for number in count():
                if number >= _SLOTS:
                    connection.recv_bytes()
                used, end = number % _SLOTS * _SLOT_BYTES, (number % _SLOTS + 1) * _SLOT_BYTES
                connection.send(stretch := lane.advance(store))
                if stretch.following is None:
                    break
        except Exception as error:
            connection.send(error)
        while True:  # closing with unread messages could reset the connection before the parent has read all
            connection.recv_bytes()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
