"""The *residue* of a graph is the vertex or propagator that is left when its internal edges are shrunk to a point.

This module lists the residues of a theory by their legs, and gives the sign of each as a tree graph.
"""

from collections import defaultdict

from hopfqft.graphs.constructions import single_vertex, with_legs_in_order
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model
from hopfqft.graphs.slots import wick_sign

Legs = tuple[str, ...]


class Residues:
    """The legs of the theory's propagators, and of its vertices other than counterterms, each in declared order."""

    def __init__(self, theory: Model) -> None:
        self._theory = theory
        self._position = {field.name: position for position, field in enumerate(theory.fields)}
        self.propagators = [(field.name, field.conjugate) for field in theory.fields if not field.barred]
        self.vertices: dict[Legs, list[int]] = defaultdict(list)
        for kind, vertex in enumerate(theory.vertices):
            if not vertex.loops:
                self.vertices[self.in_order([theory.field(name).conjugate for name in vertex.fields])].append(kind)
        self.all = list(dict.fromkeys([*self.propagators, *self.vertices]))

    def in_order(self, legs: "Legs | list[str]") -> Legs:
        return tuple(sorted(legs, key=self._position.__getitem__))

    def representative(self, graph: Graph) -> tuple[int, Graph]:
        """The sign of putting the legs in order, and the canonical graph with unlabelled legs."""
        order = sorted(range(len(graph.legs)), key=lambda leg: self._position[graph.legs[leg]])
        sign, ordered = with_legs_in_order(graph, order)
        return sign, ordered.canonical(labelled=False)

    def tree_sign(self, legs: Legs) -> int:
        """The sign of the bare propagator or the single vertex with these legs, which are in order."""
        if legs in self.propagators or legs not in self.vertices:
            return 1
        return wick_sign(single_vertex(self._theory, legs, self.vertices[legs][0]))
