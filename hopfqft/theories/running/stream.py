"""Running a request: in one process or many, within a limit, one batch at a time."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Any, Self

import sympy as sp

from hopfqft.foundations.arguments import size_limit, whole_number
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.progress import Progress
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import AnyModel
from hopfqft.graphs.sums import GraphSum, sum_of_distinct
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.search import Search
from hopfqft.theories.request import Request
from hopfqft.theories.running.limits import GraphLimit
from hopfqft.theories.running.products import ProductSearch
from hopfqft.theories.running.work_units import Cut, choose_cut, start_search
from hopfqft.theories.running.worker_shares import Job, WorkPlan, take

#: How many tasks are under way on an executor that does not tell its size.
_TASKS = 8
#: So many products outweigh handing them over.
_PRODUCTS_A_BLOCK = 512

_Pieces = Generator[tuple[int, Any], None, None]


def _unchanged(batch: Batch) -> Batch:
    return batch


class Run:
    """A request together with the options for running it. Bad options and hopeless requests are refused on creation."""

    def __init__(
        self,
        request: Request,
        *,
        limit: Any,
        where: Callable[[Graph], Any] | None = None,
        workers: int | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> None:
        if where is not None and not callable(where):
            raise KindError(f"where must be a function of a graph, not {where!r}.")
        if executor is not None and not isinstance(executor, Executor):
            raise KindError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}.")
        self.request = request
        self._where, self._executor, self._shown = where, executor, progress
        self._workers = None if workers is None else whole_number(workers, "workers", minimum=1)
        self._problem = Problem(replace(request, connected=True))
        self._limit = GraphLimit(request, self._problem, size_limit(limit))

    def pieces(self, job: Job) -> _Pieces:
        """The number of graphs in each batch, and what the job makes of it."""
        progress = Progress("", "graphs", shown=self._shown)
        with closing(progress), closing(self._selected(job, progress.pulse)) as pieces:
            for count, payload in pieces:
                progress.count += count
                self._limit.admit(progress.count)
                progress.pulse()
                if count:
                    yield count, payload

    def _selected(self, job: Job, pulse: Callable[[], object]) -> _Pieces:
        if self._where is None:
            yield from self._generated(job, pulse)
            return
        with closing(self._generated(_unchanged, pulse)) as pieces:
            for _, batch in pieces:
                kept = batch_of(list(filter(self._where, batch.graphs(self.request.frame))))
                yield len(kept), job and job(kept)

    def _generated(self, job: Job, pulse: Callable[[], object]) -> _Pieces:
        request = self.request
        if request.has_bare_propagator:
            yield 1, job and job(request.bare_propagator())
        workers = self._workers or (getattr(self._executor, "_max_workers", _TASKS) if self._executor else 1)
        if request.shard:  # its units are numbered in files, so they may depend on nothing but the request
            cut = choose_cut(self._problem, request.shard[1], pulse, counting=False)
        elif self._executor:  # any worker may come to run any share, and then walks the search once for each
            cut = choose_cut(self._problem, workers * workers, pulse, counting=job is None)
        else:
            cut = choose_cut(self._problem, workers, pulse, counting=job is None) if workers > 1 else Cut()
        plan = WorkPlan(self._problem.request, cut, job, workers)
        yield from self._searched(plan, start_search(self._problem, cut, pulse), pulse)
        if not request.connected:
            yield from self._products(job, workers, pulse)

    def _products(self, job: Job, workers: int, pulse: Callable[[], object]) -> _Pieces:
        def watchful() -> None:  # the parts that are held take memory before any graph is given
            pulse()
            self._limit.watch_memory()

        shards = self.request.shard[1] if self.request.shard else 1
        plan = WorkPlan(self.request, Cut(block=_PRODUCTS_A_BLOCK * shards), job, workers)
        search = ProductSearch(self.request, watchful)
        if job is None:
            yield from ((count, None) for count in search.counts())
        else:
            yield from self._searched(plan, search, pulse)

    def _searched(self, plan: WorkPlan, search: Search | ProductSearch, pulse: Callable[[], object]) -> _Pieces:
        """Carry out the plan on workers or, if there are none, run its search in this process."""
        if self._executor or plan.workers > 1:
            from hopfqft.theories.running.parallel import in_parallel  # multiprocessing is slow to import

            if (yield from in_parallel(plan, self._executor, pulse)):
                return
        size = 1  # the first graphs come at once, however slow they are to find
        while not search.finished:
            yield take(search, plan.job, size)
            size = min(2 * size, 1 << 30)

    def count(self) -> int:
        return sum(count for count, _ in self.pieces(None))

    def graphs(self) -> Generator[list[Graph], None, None]:
        frame = self.request.frame
        with closing(self.pieces(_unchanged)) as pieces:
            for _, batch in pieces:
                yield batch.graphs(frame)

    def collect(self) -> GraphSum[Any]:
        graphs: list[Graph] = []
        with collector_paused(self._where is None), closing(self.graphs()) as batches:
            try:
                graphs += chain.from_iterable(batches)
            except BaseException:
                graphs.clear()  # or a notebook, which keeps the last traceback, would keep them too
                raise
        return sum_of_distinct(graphs, self.request)


class GraphStream(Expansion, Iterator[Graph[AnyModel]]):
    """The graphs of :meth:`Theory.iter_graphs`: an iterator that can also write itself, in bounded memory.

    :meth:`save` and :meth:`export` always write the whole expansion, however many graphs have been taken.

    >>> stream = hq.load_theory("phi4").iter_graphs("phi phi", loops=1)
    >>> next(stream).symmetry_factor
    2
    """

    request: Request

    def __init__(self, run: Run) -> None:
        self.request = run.request
        self._run = run
        self._batches = run.graphs()
        self._graphs: Iterator[Graph[Any]] = chain.from_iterable(self._batches)

    def __iter__(self) -> Iterator[Graph[AnyModel]]:
        return self._graphs

    def __next__(self) -> Graph[AnyModel]:
        return next(self._graphs)

    def close(self) -> None:
        """Stop the search and its workers. Leaving a ``with`` block does the same."""
        self._batches.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def weighted(self) -> Iterator[tuple[Graph, sp.Expr]]:
        """:meta private:"""
        return ((graph, graph.weight) for graphs in self._run.graphs() for graph in graphs)

    def rendered(self, render: Callable[[Batch], bytes]) -> Iterator[tuple[int, bytes | memoryview]]:
        """:meta private:"""
        return self._run.pieces(render)
