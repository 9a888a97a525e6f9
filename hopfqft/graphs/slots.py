"""Reading a graph's vertices and edges from its record.

A *slot* is one field of the graph, at a leg or at a vertex: a half-edge. Slots are numbered from 0: first the legs,
then the fields of each vertex in the order in which the theory declares them.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.graphs.fermions.wick import Contraction
from hopfqft.graphs.model import ANY_FIELD, Model, Species, Vertex
from hopfqft.graphs.packed import Packed
from hopfqft.graphs.record import kinds_in, partners_in
from hopfqft.graphs.symmetry.cuts import find_bridges

# The class of a graph's model. With it an editor knows that the graphs of a theory have that theory.
if TYPE_CHECKING:
    AnyModel = TypeVar("AnyModel", bound=Model, covariant=True, default=Model)
else:
    AnyModel = TypeVar("AnyModel", bound=Model, covariant=True)


class Frame(NamedTuple):
    """What the graphs of one expansion share."""

    model: Model
    legs: tuple[str, ...]
    labelled: bool


@lru_cache(maxsize=4096)
def _reciprocal(number: int) -> sp.Rational:
    return sp.Rational(1, number)


class Wiring(Packed, Generic[AnyModel]):
    """The base class of ``Graph``, with its vertices and edges. Functions that ``Graph``'s methods call take this."""

    __slots__ = ()
    _frame: Frame

    @property
    def theory(self) -> AnyModel:
        """The theory of the graph. For a graph of Ω it only lists fields and vertices, and is no :class:`Theory`."""
        return self._frame.model  # type: ignore[return-value]

    @property
    def legs(self) -> tuple[str, ...]:
        """The fields of the correlator, in order."""
        return self._frame.legs

    @property
    def labelled(self) -> bool:
        """Whether legs of the same field are told apart."""
        return self._frame.labelled

    @property
    def kinds(self) -> tuple[int, ...]:
        """For each vertex, its position in ``theory.vertices``."""
        return kinds_in(self._record)

    @property
    def vertices(self) -> tuple[tuple[str, ...], ...]:
        """The fields of each vertex, in declared order."""
        return tuple(vertex.fields for vertex in interactions_of(self))

    @property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """All edges as pairs of slots, those of the legs included. The fermions' come first; each group is sorted."""
        species, partner = species_of(self), partners_of(self)
        pairs = [(a, b) for a, b in enumerate(partner) if (species[a].barred, a) < (species[b].barred, b)]
        return tuple(sorted(pairs, key=lambda pair: not species[pair[0]].odd))

    @property
    def internal_edges(self) -> tuple[tuple[int, int], ...]:
        """The edges that join two vertices, or a vertex to itself."""
        return tuple(edge for edge in self.edges if min(edge) >= len(self.legs))

    @property
    def slot_fields(self) -> tuple[str, ...]:
        """The field in each slot."""
        return self.legs + tuple(name for vertex in interactions_of(self) for name in vertex.fields)

    @property
    def slot_vertices(self) -> tuple[int | None, ...]:
        """The vertex of each slot, counted from 0; ``None`` for a leg."""
        inner = tuple(index for index, vertex in enumerate(interactions_of(self)) for _ in vertex.fields)
        return (None,) * len(self.legs) + inner

    @property
    def loops(self) -> int:
        """The loop order: internal edges − vertices + 1 if connected (Lemma 2), plus the orders of the counterterms."""
        vertices = interactions_of(self)
        return (
            len(partners_of(self)) // 2
            - len(self.legs)
            - len(vertices)
            + len(parts_of(self))
            + sum(vertex.loops for vertex in vertices)
        )

    @property
    def bridges(self) -> tuple[tuple[int, int], ...]:
        """The internal edges whose removal disconnects the graph. A 1PI graph has none."""
        size, edges = len(self.kinds), self.internal_edges
        links = links_of(self, edges)
        # A spare vertex with one edge to each component makes the graph connected, and keeps every bridge.
        links += [(size, part[0]) for part in connected_parts(range(size), links)]
        return tuple(edges[index] for index in find_bridges(size + 1, links) if index < len(edges))

    @property
    def weight(self) -> sp.Rational:
        """The coefficient of the graph in an expansion, sign/S, where S is the symmetry factor. It has no couplings."""
        return _reciprocal(self._signed)

    @property
    def coupling(self) -> sp.Expr:
        """The product of the vertices' couplings."""
        return _product(tuple(sorted((vertex.coupling for vertex in interactions_of(self)), key=hash)))

    def __str__(self) -> str:
        where, fields = places_of(self), self.slot_fields
        if not self.theory.has_space:  # a graph of Ω, whose legs are named with their labels
            edges = [
                f"R({where[a]},{where[b]})" if fields[a] == ANY_FIELD else f"{fields[a]}@{where[b]}"
                for a, b in self.edges
            ]
        else:
            edges = [f"{fields[a]}({where[a]},{where[b]})" for a, b in self.edges]
            if tags := self.theory.vertex_tags:
                edges += [f"{tags[kind]}({vertex})" for vertex, kind in enumerate(self.kinds, 1) if kind in tags]
        return " ".join(edges) or "•"


@lru_cache(maxsize=4096)
def _product(couplings: tuple[sp.Expr, ...]) -> sp.Expr:
    return sp.Mul(*couplings)


def partners_of(graph: Wiring) -> list[int]:
    """For each slot, the slot that it is contracted with."""
    return partners_in(graph._record).tolist()


def interactions_of(graph: Wiring) -> list[Vertex]:
    """For each vertex, its declaration in the theory."""
    declared = graph.theory.vertices
    return [declared[kind] for kind in graph.kinds]


def species_of(graph: Wiring) -> list[Species]:
    """For each slot, the declaration of its field."""
    return list(map(graph.theory.field, graph.slot_fields))


def places_of(graph: Wiring) -> list[str]:
    """Each slot as text shows it: legs are x1, x2, … and vertices 1, 2, …."""
    return [f"x{slot + 1}" if vertex is None else str(vertex + 1) for slot, vertex in enumerate(graph.slot_vertices)]


def wick_sign(graph: Wiring) -> int:
    """The sign, worked out from the slots and not read from the graph."""
    species, partner = species_of(graph), partners_in(graph._record)
    return Contraction(partner, [each.odd for each in species], [each.barred for each in species]).sign()


def links_of(graph: Wiring, edges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The vertices at the ends of each of these internal edges."""
    owner: Any = graph.slot_vertices
    return [(owner[a], owner[b]) for a, b in edges]


def slot_nodes(graph: Wiring) -> list[int]:
    """For each slot its node, where the legs are the first nodes and the vertices follow."""
    legs = len(graph.legs)
    return [slot if vertex is None else legs + vertex for slot, vertex in enumerate(graph.slot_vertices)]


def parts_of(graph: Wiring) -> list[list[int]]:
    """The nodes of each connected part. A bare propagator is one."""
    node = slot_nodes(graph)
    links = [(node[a], node[b]) for a, b in enumerate(partners_of(graph)) if a < b]
    return connected_parts(range(len(graph.legs) + len(graph.kinds)), links)
