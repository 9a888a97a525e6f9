"""Weighted sums of graphs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, overload

import sympy as sp

from hopfqft.algebra.raw import Element
from hopfqft.foundations.abridging import cut_in_notebooks, more_rows
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.display import mime_bundle
from hopfqft.foundations.errors import InputError, KindError, OutOfRangeError
from hopfqft.foundations.progress import Progress, tracked
from hopfqft.foundations.scalars import cancels, exact, symbolic
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.certificate import Certificate
from hopfqft.graphs.combinations import added, are_equal, outline, require_zero, rescaled
from hopfqft.graphs.expansion import Expansion, Origin
from hopfqft.graphs.graph import ENTRY_LIMIT, TOLERANCE, Graph, Value
from hopfqft.graphs.indices.factor import Indices, given_indices, index_sum, with_unit_propagators
from hopfqft.graphs.slots import AnyModel
from hopfqft.graphs.table import SHOWN_ROWS, Table, Topologies, process_heading
from hopfqft.graphs.topology import topology

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_BATCH = 4096
_COLUMNS = ("graph", "sign", "symmetry_factor", "weight", "coupling")

#: The default limit on the steps of each sum in a certificate.
CHECK_LIMIT = 2 * 10**7
#: How the answer to each kind of request is certified. Filled by the layer that makes requests.
CERTIFIERS: dict[type, Callable[["GraphSum", int, float | None], Certificate]] = {}


class GraphSum(Expansion, Sequence[Graph[AnyModel]]):
    r"""Graphs in order, each with a weight. For the graphs of a theory that is sign/S, without the coupling.

    .. math:: \sum_\gamma w_\gamma\, \gamma

    It is a sequence of graphs, and a slice of it is a ``GraphSum``. To build one, give (graph, weight) pairs.
    A notebook shows it as a sum of diagrams, each with its sign, weight and coupling.

    >>> graphs = hq.load_theory("phi3").graphs("", loops=2)
    >>> len(graphs), [weight for _, weight in graphs.terms()]
    (2, [1/8, 1/12])

    Sums of one theory's graphs can be added and subtracted, and multiplied or divided by an exact scalar. Isomorphic
    graphs merge, with their signs, and two sums are equal if their difference is empty. The result answers no request.

    >>> (3 * graphs - graphs[:1]).terms()
    [(<Graph phi(1,1) phi(1,2) phi(2,2)>, 1/4), (<Graph phi(1,2) phi(1,2) phi(1,2)>, 1/4)]
    """

    __array_ufunc__ = None  # or a NumPy integer would multiply each graph of the sequence

    def __init__(self, terms: Iterable[tuple[Graph, Any]] = (), *, request: Origin | None = None) -> None:
        collected: dict[Graph[Any], Any] = {}
        for graph, weight in terms:
            collected[graph] = collected.get(instance(graph, Graph, "A term's graph"), 0) + exact(weight, "A weight")
        self._graphs = [graph for graph, weight in collected.items() if not cancels(weight)]
        self._weights: list[sp.Expr] | None = [symbolic(collected[graph]) for graph in self._graphs]
        self.request = request

    def _select(self, positions: Sequence[int]) -> "GraphSum[AnyModel]":
        weights = None if self._weights is None else [self._weights[k] for k in positions]
        return sum_of_distinct([self._graphs[k] for k in positions], self.request, weights)

    def is_plain(self) -> bool:
        """:meta private:"""
        return self.request is not None and self._weights is None

    def marked_graph(self) -> Graph | None:
        """:meta private:"""
        return None if self.is_plain() else next((graph for graph in self._graphs if any(graph.markings())), None)

    def weighted(self) -> Iterator[tuple[Graph[AnyModel], sp.Expr]]:
        """:meta private:"""
        return zip(self._graphs, self._weights or (graph.weight for graph in self._graphs), strict=True)

    def rendered(self, render: Callable[[Batch], bytes]) -> Iterator[tuple[int, bytes]]:
        """:meta private:"""
        for start in range(0, len(self), _BATCH):
            batch = batch_of(self._graphs[start : start + _BATCH])
            yield len(batch), render(batch)

    @contextmanager
    def counted(self, title: str) -> Iterator["GraphSum"]:
        """:meta private:"""
        with Progress(title, "graphs", len(self)) as progress:
            yield _Counted(self, progress)

    def terms(self) -> list[tuple[Graph[AnyModel], sp.Expr]]:
        """The (graph, weight) pairs.

        >>> hq.load_theory("qed").graphs("A", loops=1).terms()
        [(<Graph psi(1,1) A(x1,1)>, -1)]
        """
        return list(self.weighted())

    def filter(self, condition: Callable[[Graph], Any]) -> "GraphSum[AnyModel]":
        """The graphs for which the function is true, in order and with their weights.

        >>> graphs = hq.load_theory("qed").graphs("psi psibar", loops=2)
        >>> len(graphs.filter(lambda graph: not graph.bridges))
        3
        """
        _function(condition, "The condition of filter")
        return self._select([position for position, graph in enumerate(self._graphs) if condition(graph)])

    def by_topology(self, *, labelled: bool = False) -> dict[Graph, "GraphSum"]:
        """The graphs in groups that have the same shape once fields and arrows are forgotten, in order of appearance.

        Each key is that shape, as a graph with plain lines. With ``labelled=True`` it matters which leg is where.

        >>> graphs = hq.load_theory("phi3").graphs("phi phi phi phi", loops=0)
        >>> [len(group) for group in graphs.by_topology().values()], len(graphs.by_topology(labelled=True))
        ([3], 3)
        """
        groups: dict[Graph, list[int]] = {}
        for position, graph in enumerate(tracked(self._graphs, "by_topology", "graphs")):
            groups.setdefault(topology(graph, labelled=bool(labelled) and graph.labelled), []).append(position)
        return Topologies({shape: self._select(positions) for shape, positions in groups.items()})

    def table(self, **columns: Callable[[Graph], Any]) -> list[dict[str, Any]]:
        """A dictionary for each graph, in a list that shows as a table and that ``pandas.DataFrame`` accepts.

        The ``weight`` is that in this sum. Each keyword adds a column, with a function of the graph.

        >>> hq.load_theory("phi3").graphs("", loops=2).table(bridges=lambda graph: len(graph.bridges))
        graph                       sign  symmetry_factor  weight  coupling  bridges
        phi(1,1) phi(1,2) phi(2,2)  1     8                1/8     g**2      1
        phi(1,2) phi(1,2) phi(1,2)  1     12               1/12    g**2      0
        """
        for name, function in columns.items():
            if name in _COLUMNS:
                raise InputError(f"The table has the column {name!r} already. Give the new one another name.")
            _function(function, f"The column {name}")
        rows = (
            (graph, graph.sign, graph.symmetry_factor, weight, graph.coupling, *(f(graph) for f in columns.values()))
            for graph, weight in self.weighted()
        )
        return Table([*_COLUMNS, *columns], rows, self.request)

    def value(self, *labels: Any, **rules: Any) -> sp.Expr:
        """The sum of the graphs' values, each with its weight here. The arguments are those of :meth:`Graph.value`.

        >>> hq.load_theory("phi4").graphs("phi phi", loops=0).value(x, y)
        G_phi(x, y)
        """
        with self.counted("value") as graphs:
            terms = [weight / graph.weight * graph.value(*labels, **rules) for graph, weight in graphs.weighted()]
        return cut_in_notebooks(sp.Add(*terms))

    def index_factor(self, N: Value, *, indices: Indices = None, legs: Indices = None) -> sp.Expr:
        """Σ weight × coupling × :meth:`Graph.index_factor`: the sum in zero dimensions, with propagators δᵢⱼ.

        A Majorana fermion is refused, since its propagator is antisymmetric and cannot be δᵢⱼ.

        >>> hq.load_theory("o_n").graphs("", loops=2).index_factor(sp.Symbol("N")).factor()
        N*g*(N + 2)/24
        """
        frame = self.request.frame if self.request else None
        terms = with_unit_propagators(self.weighted())
        return cut_in_notebooks(index_sum(terms, N, given_indices(indices, legs), frame))

    def contract(
        self,
        *,
        propagators: Mapping[str, "ArrayLike"],
        vertices: Mapping[int, "ArrayLike"],
        tolerance: float = TOLERANCE,
        limit: float | None = ENTRY_LIMIT,
    ) -> "NDArray[Any]":
        """The sum of the graphs' arrays, each with its weight here. The arguments are those of :meth:`Graph.contract`.

        >>> graphs = hq.load_theory("phi4").graphs("phi phi", loops=2)
        >>> graphs.contract(propagators={"phi": [[1]]}, vertices={0: [[[[g]]]]})
        array([[2*g**2/3]], dtype=object)
        """
        from hopfqft.graphs.indices.contraction import contract  # only this needs NumPy

        shared = [graph._frame for graph in self._graphs] or ([self.request.frame] if self.request else [])
        if len(frames := {(frame.model, tuple(frame.legs)) for frame in shared}) != 1:
            raise InputError("contract needs graphs of one theory with the same legs, which give the array its shape.")
        return contract(*frames.pop(), self.terms(), propagators, vertices, tolerance, limit)

    def check(self, *, seed: int = 0, limit: float | None = CHECK_LIMIT) -> Certificate:
        """Check the expansion independently of the generator, and return a :class:`Certificate`.

        Each graph is tested against the definitions of the selections, and its weight is recomputed from its edges.
        Then Σ 1/S, and the signed sum with random Feynman rules drawn from ``seed``, are compared with Corollary 16,
        which uses no graphs. A sum that would take more than ``limit`` steps stays unchecked, and the certificate says
        so.

        >>> hq.load_theory("qed").graphs("psi psibar", loops=2, on_shell=True).check().complete
        True
        """
        if type(self.request) not in CERTIFIERS:
            raise InputError(
                "Only graphs that come from Theory.graphs can be checked: these answer no request. Of a sum or a "
                "multiple of expansions, check each one before they are combined."
            )
        return CERTIFIERS[type(self.request)](self, seed, limit)

    def __len__(self) -> int:
        return len(self._graphs)

    def __iter__(self) -> Iterator[Graph[AnyModel]]:
        return iter(self._graphs)

    @overload
    def __getitem__(self, index: int) -> Graph[AnyModel]: ...
    @overload
    def __getitem__(self, index: slice) -> "GraphSum[AnyModel]": ...
    def __getitem__(self, index: int | slice) -> "Graph[AnyModel] | GraphSum[AnyModel]":
        if isinstance(index, slice):
            return self._select(range(len(self))[index])
        if not -len(self) <= whole_number(index, "An index", minimum=None) < len(self):
            raise OutOfRangeError(f"The index {index} is out of range: there are {len(self)} graphs, counted from 0.")
        return self._graphs[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GraphSum):
            return NotImplemented
        if self.is_plain() and other.is_plain() and len(self) != len(other):  # each has a class at most once
            return False
        return are_equal(dict(self.weighted()), dict(other.weighted()))

    def __hash__(self) -> int:
        return hash(outline(self.weighted()))

    def __add__(self, other: "GraphSum | int") -> "GraphSum":
        if isinstance(other, Element):  # of Connes and Kreimer's algebra, which takes the graphs as an element
            return NotImplemented
        if not isinstance(other, GraphSum):
            require_zero(other)
            return self
        models = [each.request.frame.model for each in (self, other) if each.request]
        return _combination(added([*self.weighted(), *other.weighted()], models))

    def __radd__(self, other: "GraphSum | int") -> "GraphSum":
        # Python asks this before it extends a list in ``some_list += graphs``.
        return NotImplemented if isinstance(other, list) else self.__add__(other)

    def __sub__(self, other: "GraphSum | int") -> "GraphSum":
        if not isinstance(other, GraphSum):
            return self.__add__(other)
        return self + -other if other else self + other  # an empty sum knows its theory only from its request

    def __rsub__(self, other: int) -> "GraphSum":
        return -self + other

    def __neg__(self) -> "GraphSum":
        return self * -1

    def __pos__(self) -> "GraphSum":
        return self

    def __mul__(self, factor: Value) -> "GraphSum":
        return _combination(rescaled(self.weighted(), factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> "GraphSum":
        return _combination(rescaled(self.weighted(), divisor, divide=True))

    def __repr__(self) -> str:
        lines = [f"{weight!s:>6}  {graph}" for graph, weight in self[:SHOWN_ROWS].weighted()]
        more = [f"     {line}" for line in more_rows(len(self), SHOWN_ROWS)]
        return "\n".join([*process_heading(self.request), f"{len(self)} graph{'s' * (len(self) != 1)}", *lines, *more])

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


class _Counted(GraphSum):
    """A sum that counts its graphs as they are taken."""

    def __init__(self, graphs: GraphSum, progress: Progress) -> None:
        vars(self).update(vars(graphs))
        self._progress = progress

    def weighted(self) -> Iterator[tuple[Graph, sp.Expr]]:
        return self._progress.over(super().weighted())

    def rendered(self, render: Callable[[Batch], bytes]) -> Iterator[tuple[int, bytes]]:
        for count, text in super().rendered(render):
            yield count, text
            self._progress.advance(count)


def sum_of_distinct(graphs: list[Graph], request: Origin | None, weights: list[sp.Expr] | None = None) -> GraphSum[Any]:
    """The sum of graphs that are known to differ, with their own weights unless others are given."""
    total = GraphSum(request=request)
    total._graphs, total._weights = graphs, weights
    return total


def _combination(terms: list[tuple[Graph, sp.Expr]]) -> GraphSum:
    return sum_of_distinct([graph for graph, _ in terms], None, [weight for _, weight in terms])


def _function(value: Any, name: str) -> None:
    if not callable(value):
        raise KindError(f"{name} must be a function of a graph, such as lambda graph: graph.sign < 0, not {value!r}.")
