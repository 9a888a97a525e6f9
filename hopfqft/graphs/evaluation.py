"""Evaluating a graph from its Feynman rules, whether the values are expressions, arrays, counts of flows, or text.

A graph is a network of tensors. Each vertex and each edge gives a tensor, called a *factor*, with one index for each of
its slots (half-edges). An index that two factors share is summed over. The caller gives a rule for the vertices, a rule
for the edges, and a *product*: a function that multiplies the factors and does those sums. The result does not include
the graph's weight sign/S.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

from hopfqft.graphs.slots import Wiring, partners_of

_Vertex = TypeVar("_Vertex")
_Edge = TypeVar("_Edge")
_Total = TypeVar("_Total")

#: The value of a rule, and the slots of its indices in order.
Factor: TypeAlias = tuple[_Vertex, Sequence[int]]
#: From the factors of the vertices and those of the edges to the value of the graph.
Product: TypeAlias = Callable[[list[Factor[_Vertex]], list[Factor[_Edge]]], _Total]


def evaluate(
    graph: Wiring,
    vertex: Callable[[int, range], _Vertex],
    edge: Callable[[str, int, int], _Edge] | None,
    product: Product[_Vertex, _Edge, _Total],
    *,
    edges: Iterable[tuple[int, int]] | None = None,
) -> _Total:
    """Ask ``vertex(kind, slots)`` for each vertex, then ``edge(field, a, b)`` for each edge, and take their product.

    The field is that in slot a. Only the given ``edges`` get a factor, such as the internal ones of an amputated graph,
    and without a rule none does.
    """
    declared, stop = graph.theory.vertices, len(graph.legs)
    vertices: list[Factor[_Vertex]] = []
    for kind in graph.kinds:
        slots = range(stop, stop := stop + len(declared[kind].fields))
        vertices.append((vertex(kind, slots), slots))
    if edge is None:
        return product(vertices, [])
    fields = graph.slot_fields
    return product(vertices, [(edge(fields[a], a, b), (a, b)) for a, b in (graph.edges if edges is None else edges)])


def in_order(vertices: list[Factor[Any]], edges: list[Factor[Any]]) -> list[Any]:
    """The product that only lists the values, for scalars or text in which the indices stay written out."""
    return [value for value, _ in vertices + edges]


def vertex_by_vertex(
    graph: Wiring,
    start: Callable[[list[Factor[_Edge]]], _Total],
    absorb: Callable[[_Total, Factor[_Vertex], list[Factor[_Edge]]], _Total],
) -> Product[_Vertex, _Edge, _Total]:
    """A product that contracts one vertex at a time into a running total.

    Its cost grows with the number of edges between the vertices done and the rest, and not with the number of vertices.
    ``start(edges)`` gives the first total, from the edges that join two legs. ``absorb(total, vertex, edges)``
    multiplies the total by one vertex and by those of its edges that are not yet in the total, and sums over the slots
    of that vertex.
    """

    def product(vertices: Any, edges: Any) -> _Total:
        ordered = list(_narrow_order(vertices, partners_of(graph)))
        turn = {slot: n for n, (_, slots) in enumerate(ordered) for slot in slots} if edges else {}
        due: dict[int, list[Factor[_Edge]]] = defaultdict(list)
        never = len(ordered)
        for value, (a, b) in edges:
            due[min(turn.get(a, never), turn.get(b, never))].append((value, (a, b)))
        total = start(due[never])
        for n, vertex in enumerate(ordered):
            total = absorb(total, vertex, due[n])
        return total

    return product


def _narrow_order(vertices: list[Factor[_Vertex]], partner: list[int]) -> Iterator[Factor[_Vertex]]:
    """The vertices, each time the one with the most edges to those before it."""
    owner = {slot: n for n, (_, slots) in enumerate(vertices) for slot in slots}
    ties = dict.fromkeys(range(len(vertices)), 0)
    while ties:
        del ties[chosen := max(ties, key=ties.__getitem__)]
        yield vertices[chosen]
        for slot in vertices[chosen][1]:
            if (neighbour := owner.get(partner[slot])) in ties:
                ties[neighbour] += 1
