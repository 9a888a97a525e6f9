"""The orders of a counterterm, which are those of the 1PI graphs that it cancels.

An *order* is the power of a coupling or the sum of an integer attribute. In QCD the legs and the loops fix it. In the
Standard Model they do not: a quark's self-energy has graphs of order QCD² and of order QED². Such a counterterm stays
one vertex until a request selects by that order, and is then split into one part for each value.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model, Vertex, cancelled_orders, with_cancelled_orders
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.running.stream import Run
from hopfqft.theories.vertex_bounds import excess, order_budget

_Spans = tuple[tuple[str, Bounds], ...]


def without_counterterms(theory: Model) -> Model:
    return theory.with_vertices([vertex for vertex in theory.vertices if not vertex.loops])


def first_graph(bare: Model, fields: Sequence[str], loops: int, orders: _Spans) -> Graph | None:
    """A 1PI graph that contracts to a vertex with these fields, if there is one."""
    legs = tuple(bare.field(name).conjugate for name in fields)
    request = Request(bare, legs, loops, frozenset({"one_pi"}), orders=orders, labelled=False)
    with closing(Run(request, limit=None, progress=False).graphs()) as batches:
        return next((batch[0] for batch in batches), None)


class FixedOrders:
    """The orders that the legs and the loops of a graph fix.

    Suppose that there are numbers a(field) and b, with a(field) + a(conjugate) = b for each line, such that each vertex
    has the order Σ a(field) − b. Then by Lemma 2 a graph with l loops has the order Σ a(field) + (l − 1) b, where the
    sum runs over the fields of the vertex that it contracts to.
    """

    def __init__(self, theory: Model) -> None:
        bare = without_counterterms(theory)
        attributes = {key for vertex in bare.vertices for key in vertex.attributes if key.casefold() != "weight"}
        costs = {}
        for name in sorted({*bare.coupling_names, *attributes}):
            with suppress(InputError):  # it is no order, and orders= says so
                costs[name] = order_budget(bare, name, Bounds()).costs
        self._column = {field.name: column for column, field in enumerate(bare.fields, 1)}  # b is in column 0
        unknowns = len(self._column) + 1
        rows = [self._row((f.name, f.conjugate), 0) for f in bare.fields if "external" not in f.keywords]
        for kind, vertex in enumerate(bare.vertices):
            sides = {column: each[kind] for column, each in enumerate(costs.values(), unknowns) if each[kind]}
            rows.append(self._row(vertex.fields, 0) | sides)
        entries = {index: {column: sp.QQ(each) for column, each in row.items()} for index, row in enumerate(rows)}
        reduced = DomainMatrix(entries, (len(rows), unknowns + len(costs)), sp.QQ).rref()[0].to_dod().values()
        #: For each order, b and the a's by column, or ``None`` if there are no such numbers.
        self._solutions: dict[str, dict[int, Fraction] | None] = {}
        for column, name in enumerate(costs, unknowns):
            solution = {min(row): Fraction(str(row[column])) for row in reduced if column in row}
            self._solutions[name] = solution if max(solution, default=0) < unknowns else None

    def _row(self, fields: Sequence[str], loops: int) -> dict[int, int]:
        return {0: loops - 1, **Counter(map(self._column.__getitem__, fields))}

    def __call__(self, fields: Sequence[str], loops: int) -> dict[str, int | None]:
        """Each order of the graphs that contract to this vertex, or ``None`` where it is not fixed."""
        row, orders = self._row(fields, loops), dict[str, int | None].fromkeys(self._solutions)
        for name, solution in self._solutions.items():
            if solution is not None:
                order = sum(solution.get(column, 0) * times for column, times in row.items())
                orders[name] = int(order) if order.denominator == 1 else None
        return orders


def with_definite_orders(request: Request) -> Request:
    """The request in a theory whose counterterms have one value of each order that it selects by."""
    theory = request.theory
    names = tuple(sorted(name for name, _ in request.orders if None in theory.cancelled_orders(name).values()))
    if not names:
        return request
    # Where vertices can be inserted without end, only the request's own bounds keep the number of parts finite.
    is_endless = any(excess(vertex) <= 0 for vertex in theory.vertices if not vertex.loops)
    bare = without_counterterms(theory)
    bounds = tuple(
        (name, Bounds(None, span.upper))
        for name, span in request.orders
        if is_endless and name in names and min(order_budget(bare, name, span).costs.values()) >= 0
    )
    return replace(request, theory=theory.with_vertices(_split(theory, names, bounds)))


@lru_cache(maxsize=16)
def _split(theory: Model, names: tuple[str, ...], bounds: _Spans) -> tuple[Vertex, ...]:
    """A counterterm that cancels no graph has no parts."""
    bare, vertices = without_counterterms(theory), list[Vertex]()
    costs = {name: order_budget(bare, name, Bounds()).costs for name in names}
    spelt = {name: theory.order_name(name) for name in names}
    for vertex in theory.vertices:
        stated = cancelled_orders(vertex)
        if not (unsettled := {name: costs[name] for name in names if stated.get(spelt[name], 0) is None}):
            vertices.append(vertex)
            continue
        values = sorted(_values(bare, vertex, unsettled, bounds))
        is_whole = len(values) < 2 and not bounds
        if not (is_whole or vertex.coupling.is_Symbol):
            raise InputError(
                f"The counterterm [{', '.join(vertex.fields)}] cancels graphs of several orders in "
                f"{' and '.join(unsettled)}, and its coupling {vertex.coupling} does not tell their shares. Give it a "
                "symbol as its coupling, or declare one Vertex(…, loops=) for each order."
            )
        for value in values:
            part = {spelt[name]: power for name, power in zip(unsettled, value, strict=True)}
            suffix = "".join(f"_{name}{power}".replace("-", "m") for name, power in part.items())
            coupling = vertex.coupling if is_whole else sp.Symbol(f"{vertex.coupling}{suffix}")
            vertices.append(with_cancelled_orders(replace(vertex, coupling=coupling), stated | part))
    return tuple(vertices)


def _values(
    bare: Model, vertex: Vertex, costs: Mapping[str, Mapping[int, int]], spans: _Spans
) -> Iterator[tuple[int, ...]]:
    """The orders of one graph, and then of those that first differ from it in each order, from below or above."""
    if (graph := first_graph(bare, vertex.fields, vertex.loops, spans)) is None:
        return
    value = {name: sum(each[kind] for kind in graph.kinds) for name, each in costs.items()}
    yield tuple(value.values())
    left = dict(spans)
    for name, power in value.items():
        lower, upper = left.get(name, Bounds())
        for side, nearest in (Bounds(lower, power - 1), power - 1), (Bounds(power + 1, upper), power + 1):
            if side.allows(nearest):
                yield from _values(bare, vertex, costs, tuple((left | {name: side}).items()))
        left[name] = Bounds(power, power)
