"""Loading a saved expansion, or merging its shards."""

import heapq
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from operator import attrgetter

import sympy as sp

from hopfqft.formats.saved.reader import SavedFile
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath, file_name
from hopfqft.foundations.progress import tracked
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum, sum_of_distinct
from hopfqft.theories.request import Request

_BATCH = 512
_LISTED = 10


def load_graphs(source: FilePath | Iterable[FilePath]) -> GraphSum:
    """Load an expansion that :meth:`GraphSum.save` or the ``hopfqft`` command wrote as JSON Lines.

    It has the theory, the order of graphs, the signs and the weights that were saved. ``source`` is a file, gzipped or
    not. It can also be a list of *shards*: the files of one request that was run in n parts, with ``shard=(1, n)`` to
    ``shard=(n, n)``. These are merged, in whichever order they are given.

    A file that is cut off or damaged is refused, and so is a list with a missing or repeated shard. Nothing in a file
    is run as code.

    >>> qed = hq.load_theory("qed")
    >>> for part in (1, 2):
    ...     qed.graphs("psi psibar", loops=2, shard=(part, 2)).save(f"part{part}.jsonl.gz")
    >>> merged = hq.load_graphs(["part1.jsonl.gz", "part2.jsonl.gz"])
    >>> merged.terms() == qed.graphs("psi psibar", loops=2).terms()
    True
    """
    stream = stream_graphs(source)
    if stream.is_plain():
        graphs = sum_of_distinct(list(stream), stream.request)
    else:
        terms = list(stream.terms())
        graphs = sum_of_distinct([graph for graph, _ in terms], stream.request, [weight for _, weight in terms])
    graphs.made_by = stream.made_by
    return graphs


def stream_graphs(source: FilePath | Iterable[FilePath]) -> "SavedStream":
    """Iterate over the graphs that :func:`load_graphs` would load, without holding them all in memory.

    The files are checked for damage before the first graph is given. The iterator also has ``terms()``, which gives
    (graph, weight) pairs, and ``save`` and ``export``. Each of these starts from the first graph.

    >>> hq.load_theory("phi4").iter_graphs("phi phi", loops=3).save("phi4.jsonl")
    >>> sum(graph.weight for graph in hq.stream_graphs("phi4.jsonl"))
    11/8
    """
    if isinstance(source, str | bytes | os.PathLike) or not isinstance(source, Iterable):
        file = SavedFile(file_name(source))
        return SavedStream([file], file.header.request)
    files: list[SavedFile] = []
    for path in source:
        files.append(SavedFile(file_name(path), files[0] if files else None))
    if not files:
        raise InputError("There is no file to load: the list is empty.")
    request = files[0].header.request
    if len(files) == 1 and (request is None or request.shard is None):
        return SavedStream(files, request)
    return SavedStream(_in_shard_order(files), _whole(files[0]))


class SavedStream(Expansion, Iterator[Graph]):
    """The graphs of one file, or of all the shards of a request."""

    def __init__(self, files: list[SavedFile], request: Request | None) -> None:
        self.request = request
        self._files = files
        self.made_by = files[0].header.made_by
        self._remaining = self._graphs()

    def __iter__(self) -> Iterator[Graph]:
        return self._remaining

    def __next__(self) -> Graph:
        return next(self._remaining)

    def terms(self) -> Iterator[tuple[Graph, sp.Expr]]:
        """The (graph, weight) pairs."""
        return self.weighted()

    def _graphs(self) -> Iterator[Graph]:
        if len(self._files) == 1:
            return self._files[0].graphs()
        return heapq.merge(*map(_ascending, self._files), key=attrgetter("_unit"))

    def is_plain(self) -> bool:
        return not self._files[0].header.weighted

    def marked_graph(self) -> Graph | None:
        graphs = self._graphs() if self._files[0].header.marked else ()
        return next((graph for graph in graphs if any(graph.markings())), None)

    def weighted(self) -> Iterator[tuple[Graph, sp.Expr]]:
        terms = ((graph, graph.weight) for graph in self._graphs()) if self.is_plain() else self._files[0].terms()
        return tracked(terms, "", "graphs")

    def rendered(self, render: Callable[[Batch], bytes]) -> Iterator[tuple[int, bytes]]:
        graphs = tracked(self._graphs(), "", "graphs")
        while batch := batch_of(list(islice(graphs, _BATCH))):
            yield len(batch), render(batch)


def _ascending(file: SavedFile) -> Iterator[Graph]:
    """The graphs of a shard. Their work units must ascend, since the shards are merged by that number."""
    unit = 0
    for graph in file.graphs():
        if graph._unit < unit:
            raise InputError(f"{file.name} cannot be merged: its graphs were reordered before it was saved.")
        unit = graph._unit
        yield graph


def _shard(file: SavedFile) -> tuple[int, int]:
    request = file.header.request
    if request is None or request.shard is None or file.header.weighted:
        raise InputError(f"{file.name} is not a shard as it was generated, and only those merge. Load it alone.")
    return request.shard


def _whole(file: SavedFile) -> Request:
    """The request of which the file is a shard."""
    assert file.header.request is not None
    return replace(file.header.request, shard=None)


def _in_shard_order(files: list[SavedFile]) -> list[SavedFile]:
    first, count = files[0], _shard(files[0])[1]
    by_index: dict[int, SavedFile] = {}
    for file in files:
        index, parts = _shard(file)
        differences = {
            "theories": file.header.models != first.header.models,
            "requests": _whole(file).arguments() != _whole(first).arguments(),
            "numbers of shards": parts != count,
            "versions of hopfqft, which may cut the work differently": file.header.made_by != first.header.made_by,
        }
        if different := next((what for what, differs in differences.items() if differs), None):
            raise InputError(f"{first.name} and {file.name} do not merge: they were made with different {different}.")
        if by_index.setdefault(index, file) is not file:
            raise InputError(
                f"Shard {index}/{count} is repeated: {by_index[index].name} and {file.name}. Give it once."
            )
    if len(by_index) < count:
        missing = list(islice((f"{k}/{count}" for k in range(1, count + 1) if k not in by_index), _LISTED + 1))
        listing = ", ".join(missing[:_LISTED]) + ", …" * (len(missing) > _LISTED)
        raise InputError(f"Missing {count - len(by_index)} of {count} shards: {listing}. Give all of them together.")
    return [by_index[index] for index in sorted(by_index)]
