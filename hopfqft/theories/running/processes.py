"""Local worker processes. Each runs a few results ahead of the reader, and returns text through shared memory."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from multiprocessing import resource_tracker
from multiprocessing.heap import Arena
from types import ModuleType
from typing import Any

from hopfqft.theories.running.worker_shares import PartialResult, WorkerShare, WorkPlan

#: The shared memory of a worker is divided into slots, one for each partial result, since sending text through a pipe
#: would take longer than making it. Text that does not fit into its slot goes through the pipe.
_SLOTS, _SLOT_BYTES = 4, 10 << 20


class CannotStartError(Exception):
    """This process cannot have workers, and must do the work itself."""


class LocalWorkers:
    """One process a share. An executor would not keep a share where its search is, nor stop it at once."""

    def __init__(self, plan: WorkPlan, pulse: Callable[[], object]) -> None:
        self._forks = _may_fork()
        self._context: Any = multiprocessing.get_context("fork" if self._forks else "spawn")
        self._plan, self._pulse = plan, pulse
        self._workers: list[tuple[Any, Any]] = []

    def start(self, index: int) -> Iterator[PartialResult]:
        """A worker's partial results. The payloads of one are valid until the next is asked for."""
        if multiprocessing.current_process().daemon:  # a task of a Pool, which has the cores busy already
            raise CannotStartError
        try:
            if not self._forks and os.name == "posix":
                resource_tracker.ensure_running()  # a spawn would start it, and that lets held interrupts through
            near, far = self._context.Pipe()
            with far, _shared_memory(_SLOTS * _SLOT_BYTES) as memory:
                process = self._context.Process(target=_work, args=(self._plan, index, far, memory), daemon=True)
                # A new worker must not see Ctrl-C before it can ignore it.
                with _interrupts_held(), nullcontext() if self._forks else _script_hidden(self._plan):
                    process.start()
                    self._workers.append((process, near))
        except (OSError, pickle.PicklingError, AttributeError) as error:  # pickle raises the last for a local class
            warnings.warn(f"Workers cannot start, so one process does all the work: {error}", RuntimeWarning, 1)
            raise CannotStartError from error
        return self._results(near, memoryview(memory.buffer))

    def _results(self, connection: Any, view: memoryview) -> Iterator[PartialResult]:
        while True:
            try:
                while not connection.poll(0.1):
                    self._pulse()
                result = connection.recv()
            except (EOFError, OSError) as error:
                raise BrokenExecutor from error
            if isinstance(result, Exception):
                raise result
            pieces = [(*rest, view[each] if type(each) is slice else each) for *rest, each in result.pieces]
            yield result._replace(pieces=pieces)
            if result.following is None:
                return
            with suppress(OSError):  # if the worker is gone, the next read says so
                connection.send_bytes(b"the slot is free")

    def close(self) -> None:
        with _interrupts_held():
            for process, connection in self._workers:
                process.kill()
                process.join()
                connection.close()


def _may_fork() -> bool:
    """Forking skips the import of SymPy, but is safe only where no other thread could hold a lock.

    Python does not know of the threads that libraries such as NumPy start. Linux does.
    """
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


@contextmanager
def _shared_memory(size: int) -> Iterator[Any]:
    """Memory to hand to a process that starts meanwhile. It takes no room in /dev/shm, which containers keep small."""
    if not hasattr(os, "memfd_create"):
        yield Arena(size)
        return
    with open(os.memfd_create("hopfqft"), "wb") as file:
        file.truncate(size)
        yield Arena(size, file.fileno())


@contextmanager
def _script_hidden(plan: WorkPlan) -> Iterator[None]:
    """A fresh process would run the user's script again, which it needs only for classes that the script defines."""
    script = sys.modules["__main__"]
    if b"__main__" not in pickle.dumps(plan):
        sys.modules["__main__"] = stand_in = ModuleType("__main__")
        vars(stand_in).update(vars(script), __file__=None, __spec__=None)
    try:
        yield
    finally:
        sys.modules["__main__"] = script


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


def _work(plan: WorkPlan, index: int, connection: Any, memory: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    view, used, end = memoryview(memory.buffer), 0, 0

    def store(payload: Any) -> Any:
        nonlocal used
        if type(payload) is not bytes or used + len(payload) > end:
            return payload
        place = slice(used, used := used + len(payload))
        view[place] = payload
        return place

    with suppress(EOFError, OSError):  # the parent has stopped listening
        try:
            share = WorkerShare(plan, index)
            for number in count():
                if number >= _SLOTS:
                    connection.recv_bytes()
                used, end = number % _SLOTS * _SLOT_BYTES, (number % _SLOTS + 1) * _SLOT_BYTES
                connection.send(result := share.advance(store))
                if result.following is None:
                    break
        except Exception as error:
            connection.send(error)
        while True:  # closing with unread messages could reset the connection before the parent has read all
            connection.recv_bytes()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
