"""The open lines and closed loops that the fermions, or an index, follow through a graph."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.slots import Wiring, partners_of, species_of


@dataclass(frozen=True)
class Line:
    """An open line or a closed loop, listed against its arrows. ``vertices[n]`` follows ``edges[n]``."""

    edges: tuple[tuple[int, int], ...]
    vertices: tuple[int, ...]


class FermionLine(Line):
    """A line of fermions, in the order of its product of spinor matrices."""


_Line = TypeVar("_Line", bound=Line)
_DECLARE_PAIRS = ", once the vertex's pairs= say which fermions are joined"


def odd_slots(graph: Wiring) -> dict[int | None, list[int]]:
    """The slots of odd fields by vertex, with the legs under ``None``."""
    slots = defaultdict(list)
    for slot, (vertex, field) in enumerate(zip(graph.slot_vertices, species_of(graph), strict=True)):
        if field.odd:
            slots[vertex].append(slot)
    return dict(slots)


def crowded_vertex(graph: Wiring) -> int | None:
    """The first vertex with more than two fermions, where it is ambiguous how a line continues; or ``None``."""
    return next((vertex for vertex, slots in odd_slots(graph).items() if vertex is not None and len(slots) != 2), None)


def follow_fermions(graph: Wiring) -> tuple[tuple[FermionLine, ...], tuple[FermionLine, ...]]:
    """The lines of a graph that has at most two fermions at each vertex."""
    if (vertex := crowded_vertex(graph)) is not None:
        advice = "" if graph.theory.vertices[graph.kinds[vertex]].terms else _DECLARE_PAIRS
        raise InputError(
            f"Fermion lines need at most two fermions at each vertex, but [{', '.join(graph.vertices[vertex])}] has "
            f"more. Take the lines of each of graph.flows(){advice}."
        )
    slots = odd_slots(graph)
    legs = slots.pop(None, [])
    return follow(graph, legs, list(slots.values()), FermionLine)


def follow(
    graph: Wiring, legs: Sequence[int], pairs: Sequence[Sequence[int]], kind: type[_Line]
) -> tuple[tuple[_Line, ...], tuple[_Line, ...]]:
    """The open lines that start at these ``legs``, sorted by their first leg, and the closed loops.

    A line that enters a vertex through one slot of one of the ``pairs`` leaves it through the other.
    """
    across = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
    partner, species, owner = partners_of(graph), species_of(graph), graph.slot_vertices
    unvisited = {*legs, *across}
    found: tuple[list[_Line], list[_Line]] = [], []
    # A loop is left through the later slot of its first vertex, so that it passes that vertex in declared order.
    for start in [*legs, *(pair[1] for pair in pairs)]:
        if start not in unvisited:
            continue
        edges = [(start, partner[start])]
        while (onward := across.get(edges[-1][1], start)) != start:
            edges.append((onward, partner[onward]))
        unvisited.difference_update(*edges)
        if sum(species[a].barred - species[b].barred for a, b in edges) > 0:
            edges = [(b, a) for a, b in reversed(edges)]
        vertices = tuple(vertex for _, b in edges if (vertex := owner[b]) is not None)
        found[start in across].append(kind(tuple(edges), vertices))
    return tuple(sorted(found[0], key=lambda line: line.edges)), tuple(found[1])
