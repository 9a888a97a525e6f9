"""The 1PI subgraphs of a graph, and the graphs that result from cutting one out or contracting some."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from hopfqft.foundations.connectivity import connected_parts
from hopfqft.foundations.errors import LimitError
from hopfqft.graphs.constructions import unweighed
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import partners_of
from hopfqft.graphs.symmetry.cuts import find_bridges

Edge = tuple[int, int]
_MOST_VERTICES = 26


@dataclass(frozen=True)
class Subgraph:
    """Some ``vertices`` and internal ``edges`` of a graph, numbered as there, which together are 1PI and have a loop.

    Every other slot at those vertices is one of its legs. ``graph`` is the subgraph on its own.
    """

    vertices: tuple[int, ...]
    edges: tuple[Edge, ...]
    graph: Graph = field(compare=False, repr=False)

    def contains(self, other: "Subgraph") -> bool:
        return set(other.edges) <= set(self.edges)

    def largest_within(self, forest: Sequence["Subgraph"]) -> list["Subgraph"]:
        """:meta private:"""
        within = [part for part in forest if part != self and self.contains(part)]
        return [part for part in within if not any(other != part and other.contains(part) for other in within)]

    def meets(self, other: "Subgraph") -> bool:
        return not set(other.vertices).isdisjoint(self.vertices)


class Anatomy:
    """A graph's slots, vertices and edges as plain lists, from which its subgraphs and quotients are made."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.theory = graph, graph.theory
        self.owner: Any = graph.slot_vertices
        self.fields, self.kinds, self.partner = graph.slot_fields, graph.kinds, partners_of(graph)
        self.edges = graph.internal_edges
        self.slots: list[list[int]] = [[] for _ in self.kinds]
        for slot, vertex in enumerate(self.owner):
            if vertex is not None:
                self.slots[vertex].append(slot)

    def proper_subgraphs(self, promising: Callable[[Sequence[int], Sequence[Edge]], bool]) -> Iterator[Subgraph]:
        """The proper 1PI subgraphs for which ``promising(vertices, edges)`` is true.

        The search prunes with this test. So if it is false for some edges, it must be false for every subset of them.
        """
        if len(self.kinds) > _MOST_VERTICES:
            raise LimitError(
                f"Subgraphs are looked for in every set of vertices, so the limit is {_MOST_VERTICES} vertices, and "
                f"this graph has {len(self.kinds)}. Take a smaller graph."
            )
        for size in range(1, len(self.kinds) + 1):
            for vertices in combinations(range(len(self.kinds)), size):
                inner = [(a, b) for a, b in self.edges if self.owner[a] in vertices and self.owner[b] in vertices]
                for edges in self._thinned(vertices, inner, 0, promising):
                    if len(edges) < len(self.edges):
                        yield Subgraph(vertices, tuple(edges), self.quotient(vertices, edges, {}))

    def _thinned(
        self, vertices: tuple[int, ...], edges: list[Edge], start: int, promising: Callable[..., bool]
    ) -> Iterator[list[Edge]]:
        """The edges, and what remains without some from ``start`` on. Leaving one out never mends a bridge."""
        if len(edges) >= len(vertices) and promising(vertices, edges) and self._is_one_pi(vertices, edges):
            yield edges
            for index in range(start, len(edges)):
                yield from self._thinned(vertices, edges[:index] + edges[index + 1 :], index, promising)

    def _is_one_pi(self, vertices: tuple[int, ...], edges: list[Edge]) -> bool:
        links = [(vertices.index(self.owner[a]), vertices.index(self.owner[b])) for a, b in edges]
        return len(connected_parts(range(len(vertices)), links)) == 1 and not find_bridges(len(vertices), links)

    def open_slots(self, vertices: Sequence[int], edges: Sequence[Edge]) -> list[int]:
        used = {slot for edge in edges for slot in edge}
        return [slot for vertex in vertices for slot in self.slots[vertex] if slot not in used]

    def quotient(
        self, vertices: Sequence[int], edges: Sequence[Edge], contracted: Mapping[Subgraph, int | None]
    ) -> Graph:
        """A subgraph on its own, with disjoint parts of it contracted: each to a kind of vertex, or to nothing.

        The result has no sign or symmetry factor yet, and is meant for ``canonical``.
        """
        legs = self.open_slots(vertices, edges)
        gone = {vertex for part in contracted for vertex in part.vertices}
        kinds = [self.kinds[vertex] for vertex in vertices if vertex not in gone]
        slots = [slot for vertex in vertices if vertex not in gone for slot in self.slots[vertex]]
        through: dict[int, int] = {}  # a line that enters a contracted self-energy here leaves it there
        for part, kind in contracted.items():
            ends = self.open_slots(part.vertices, part.edges)
            if kind is None:
                through |= {ends[0]: ends[1], ends[1]: ends[0]}
                continue
            kinds.append(kind)
            for name in self.theory.vertices[kind].fields:
                slots.append(ends.pop([self.fields[end] for end in ends].index(name)))
        number = {slot: new for new, slot in enumerate(slots, len(legs))}
        lines = [(leg, number[slot]) for leg, slot in enumerate(legs)]
        for slot in set(slots).difference(legs):
            other = self.partner[slot]
            while other in through:
                other = self.partner[through[other]]
            lines.append((number[slot], number[other]))
        return unweighed(self.theory, tuple(self.theory.field(self.fields[s]).conjugate for s in legs), kinds, lines)


def disjoint_families(subgraphs: Sequence[Subgraph], *, nested: bool = False) -> Iterator[tuple[Subgraph, ...]]:
    """The sets of subgraphs of which any two share no vertex or, if ``nested``, lie one within the other."""
    yield ()
    for index, first in enumerate(subgraphs):
        fitting = [
            other
            for other in subgraphs[index + 1 :]
            if not first.meets(other) or (nested and (first.contains(other) or other.contains(first)))
        ]
        yield from ((first, *rest) for rest in disjoint_families(fitting, nested=nested))
