"""A graph read slot by slot: the legs first, then each vertex's fields in declared order."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hopfqft.foundations.connectivity import connected_parts
from hopfqft.graphs.fermions.wick import Contraction
from hopfqft.graphs.model import Species, Vertex
from hopfqft.graphs.record import partners_in

if TYPE_CHECKING:
    from hopfqft.graphs.graph import Graph


def partners_of(graph: "Graph") -> list[int]:
    """For each slot, the slot that it is contracted with."""
    return partners_in(graph._record).tolist()


def interactions_of(graph: "Graph") -> list[Vertex]:
    """For each vertex, its declaration in the theory."""
    declared = graph.theory.vertices
    return [declared[kind] for kind in graph.kinds]


def species_of(graph: "Graph") -> list[Species]:
    """For each slot, the declaration of its field."""
    return list(map(graph.theory.field, graph.slot_fields))


def places_of(graph: "Graph") -> list[str]:
    """Each slot as text shows it: legs are x1, x2, … and vertices 1, 2, …."""
    return [f"x{slot + 1}" if vertex is None else str(vertex + 1) for slot, vertex in enumerate(graph.slot_vertices)]


def wick_sign(graph: "Graph") -> int:
    """The sign, worked out from the slots and not read from the graph."""
    species, partner = species_of(graph), partners_in(graph._record)
    return Contraction(partner, [each.odd for each in species], [each.barred for each in species]).sign()


def links_of(graph: "Graph", edges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The vertices at the ends of each of these internal edges."""
    owner: Any = graph.slot_vertices
    return [(owner[a], owner[b]) for a, b in edges]


def nodes_of(graph: "Graph") -> list[int]:
    """For each slot its node, where the legs are the first nodes and the vertices follow."""
    legs = len(graph.legs)
    return [slot if vertex is None else legs + vertex for slot, vertex in enumerate(graph.slot_vertices)]


def parts_of(graph: "Graph") -> list[list[int]]:
    """The nodes of each connected part. A bare propagator is one."""
    node = nodes_of(graph)
    links = [(node[a], node[b]) for a, b in enumerate(partners_of(graph)) if a < b]
    return connected_parts(range(len(graph.legs) + len(graph.kinds)), links)
