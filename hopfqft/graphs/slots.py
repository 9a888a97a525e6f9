"""A graph read slot by slot: the legs first, then each vertex's fields in declared order."""

from typing import TYPE_CHECKING

from hopfqft.graphs.fermions.wick import Contraction
from hopfqft.graphs.model import Species, Vertex

if TYPE_CHECKING:
    from hopfqft.graphs.graph import Graph


def partners_of(graph: "Graph") -> list[int]:
    """For each slot, the slot that it is contracted with."""
    return _partners(graph).tolist()


def _partners(graph: "Graph") -> memoryview:
    record = memoryview(graph._record).cast("H")
    return record[1 + record[0] :]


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
    species = species_of(graph)
    return Contraction(_partners(graph), [each.odd for each in species], [each.barred for each in species]).sign()


def component_roots(graph: "Graph") -> list[int]:
    """For each vertex, one vertex that stands for its connected component."""
    owner, roots = graph.slot_vertices, list(range(len(graph.kinds)))
    for slot, other in enumerate(partners_of(graph)):
        u, w = owner[slot], owner[other]
        if u is not None and w is not None and roots[u] != roots[w]:
            roots = [roots[u] if root == roots[w] else root for root in roots]
    return roots


def component_count(graph: "Graph") -> int:
    """The number of connected components. A bare propagator is one."""
    legs = len(graph.legs)
    return len(set(component_roots(graph))) + sum(other < legs for other in partners_of(graph)[:legs]) // 2
