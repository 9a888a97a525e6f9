"""The definition of each selection, as a test of one graph. It follows the manual, and shares no code with the engine.

A new selection needs one entry in ``DEFINITIONS``, under the name that it has in ``Request.arguments``. Certificates
and the loading of saved files then both test graphs against it.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import chain, combinations
from typing import NamedTuple

import sympy as sp

from hopfqft.foundations.cache import cached_property, lru_cache
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model, Species, Vertex
from hopfqft.theories.request import FILTERS, Bounds, Request


class InternalLine(NamedTuple):
    """An internal edge, from one vertex to another."""

    start: int
    end: int
    field: Species


class Network:
    """A graph as vertices that carry legs, and the lines between them."""

    def __init__(self, graph: Graph, part: Sequence[int] | None = None) -> None:
        """Of the whole graph, or of the connected ``part`` that has these vertices."""
        theory, owner, fields, kinds = graph.theory, graph.slot_vertices, graph.slot_fields, graph.kinds
        self.graph, self.edges = graph, graph.edges
        if part is not None:
            self.edges = tuple((a, b) for a, b in self.edges if owner[a] in part or owner[b] in part)
            owner = tuple(part.index(vertex) if vertex in part else None for vertex in owner)
            kinds = tuple(kinds[vertex] for vertex in part)
        self.vertices: list[Vertex] = [theory.vertices[kind] for kind in kinds]
        self.legs = [0] * len(self.vertices)
        self.lines: list[InternalLine] = []
        self.bare_propagators = 0
        self._odd_slots: list[int] = []
        for a, b in self.edges:
            field, ends = theory.field(fields[a]), [v for v in (owner[a], owner[b]) if v is not None]
            self._odd_slots += (a, b) * field.odd
            if len(ends) == 2:
                self.lines.append(InternalLine(ends[0], ends[1], field))
            elif ends:
                self.legs[ends[0]] += 1
            else:
                self.bare_propagators += 1

    @property
    def sign(self) -> int:
        """The parity of the odd slots in the concatenated edges."""
        return -1 if sum(a > b for a, b in combinations(self._odd_slots, 2)) % 2 else 1

    def parts(self, lines: Collection[InternalLine]) -> list[list[int]]:
        """The vertices, in the groups that these lines connect."""
        return connected_parts(range(len(self.vertices)), lines)

    def sides(self, *, cut: Collection[int] = (), without: int | None = None) -> list[int]:
        """The number of legs of each part that is left when some lines are cut, or a vertex is taken out."""
        lines = [line for n, line in enumerate(self.lines) if n not in cut and without not in line[:2]]
        return [sum([self.legs[vertex] for vertex in part]) for part in self.parts(lines) if part != [without]]

    @cached_property
    def components(self) -> int:
        return len(self.parts(self.lines)) + self.bare_propagators

    @cached_property
    def connected_parts(self) -> list["Network"]:
        """The parts that have vertices. Cuts, and so the filters, are defined for one of these."""
        return [self] if self.components == 1 else [Network(self.graph, part) for part in self.parts(self.lines)]

    @property
    def loops(self) -> int:
        """Lemma 2, and the orders of the counterterms."""
        circuits = len(self.lines) - len(self.vertices) + self.components - self.bare_propagators
        return circuits + sum(vertex.loops for vertex in self.vertices)

    @cached_property
    def bridges(self) -> list[tuple[str, list[int]]]:
        """The field of each bridge, and the numbers of legs on its two sides."""
        return [(line.field.name, legs) for n, line in enumerate(self.lines) if len(legs := self.sides(cut=[n])) > 1]

    @property
    def has_self_loop(self) -> bool:
        return any(line.start == line.end for line in self.lines)

    @property
    def has_cut_vertex(self) -> bool:
        return any(len(self.sides(without=vertex)) > 1 for vertex in range(len(self.vertices)))

    @property
    def fermion_loops(self) -> list[int]:
        """The number of vertices of each closed fermion loop: a part of the odd lines with as many lines."""
        odd = [line for line in self.lines if line.field.odd]
        return [len(part) for part in self.parts(odd) if sum(line.start in part for line in odd) == len(part)]


#: The conditions that forbid some bridges: which, by the field and the numbers of legs on the two sides.
FORBIDDEN_BRIDGES: dict[str, Callable[[Species, list[int]], bool]] = {
    "one_pi": lambda field, legs: True,
    "no_tadpoles": lambda field, legs: 0 in legs,
    "on_shell": lambda field, legs: 1 in legs,
    "notadpole": lambda field, legs: 0 in legs and "notadpole" in field.keywords,
}


def _connected(net: Network, request: Request) -> bool:
    return net.components == 1 if request.connected else 0 not in net.sides()


def _bridges(net: Network, request: Request) -> bool:
    fields = [request.theory.field(name) for part in net.connected_parts for name, _ in part.bridges]
    return _counts_fit(fields, request.bridges)


def _lacks_bridges(name: str, net: Network, request: Request) -> bool:
    """The keywords are the request's: the graph may come from the theory without them."""
    return not any(FORBIDDEN_BRIDGES[name](request.theory.field(field), legs) for field, legs in net.bridges)


def _no_snails(net: Network, request: Request) -> bool:
    if sum(net.legs) < 2:
        return not net.has_self_loop and not net.has_cut_vertex
    return not net.has_self_loop and all(0 not in net.sides(without=vertex) for vertex in range(len(net.vertices)))


def _no_self_energies(net: Network, request: Request) -> bool:
    cuts = (net.sides(cut=pair) for pair in combinations(range(len(net.lines)), 2))
    return all(min(legs) > 1 for _, legs in net.bridges) and all(len(s) == 1 or 0 not in s for s in cuts)


def _skeleton(net: Network, request: Request) -> bool:
    chosen = [n for n, line in enumerate(net.lines) if _is_of(line.field, request.skeleton)]
    for pair in combinations(chosen, 2):
        for part in net.parts([line for n, line in enumerate(net.lines) if n not in pair]):
            leaves = [(net.lines[n].start in part) != (net.lines[n].end in part) for n in pair]
            if all(leaves) and not any(net.legs[vertex] for vertex in part):
                return False
    return True


def _is_of(field: Species, names: Collection[str]) -> bool:
    return field.name in names or field.conjugate in names


def _counts_fit(fields: list[Species], spans: tuple[tuple[str, Bounds], ...]) -> bool:
    return all(span.allows(sum(_is_of(field, [name]) for field in fields)) for name, span in spans)


def _simple(net: Network, request: Request) -> bool:
    return not net.has_self_loop and len({frozenset(line[:2]) for line in net.lines}) == len(net.lines)


def _bipartite(net: Network, request: Request) -> bool:
    """No walk of odd length leads from the first vertex back to it. A node is a vertex with the parity of a walk."""
    steps = [((start, odd), (end, not odd)) for start, end, _ in net.lines for odd in (False, True)]
    return (0, True) not in connected_parts([(0, False), *chain(*steps)], steps)[0]


def _orders(net: Network, request: Request) -> bool:
    kinds = net.graph.kinds
    return all(
        span.allows(sum(order_of(request.theory, name, kind) for kind in kinds)) for name, span in request.orders
    )


@lru_cache(maxsize=4096)
def order_of(theory: Model, name: str, kind: int) -> int:
    """The order that a counterterm states, or the power of the coupling, or else the loop order or the attribute."""
    if (stated := theory.cancelled_orders(name).get(kind)) is not None:
        return stated
    vertex = theory.vertices[kind]
    if name in theory.coupling_names:
        return _power_in(vertex.coupling, name)
    return vertex.loops if name.casefold() == "loops" else int(str(vertex.attributes.find(name) or 0))


@lru_cache(maxsize=4096)
def _power_in(coupling: sp.Expr, name: str) -> int:
    powers = sp.factor_terms(coupling).as_powers_dict()
    return sum(int(powers.get(symbol, 0)) for symbol in coupling.free_symbols if symbol.name == name)


def _internal(net: Network, request: Request) -> bool:
    return all(_is_of(field, request.internal or ()) for _, _, field in net.lines)


#: What each condition asks of a graph. The first three hold for every request. Those ``_FOR_EACH_PART`` are given one
#: connected part at a time.
DEFINITIONS: dict[str, Callable[[Network, Request], bool]] = {
    "connected": _connected,
    "loops": lambda net, request: net.loops == request.loops,
    "external": lambda net, _: all("external" not in line.field.keywords for line in net.lines),
    "vertices": lambda net, request: request.vertices.allows(len(net.vertices)),
    "internal": _internal,
    "orders": _orders,
    "fermion_loops": lambda net, request: request.fermion_loops.allows(len(net.fermion_loops)),
    "furry": lambda net, _: all(length % 2 == 0 for length in net.fermion_loops),
    "no_self_loops": lambda net, _: not net.has_self_loop,
    "simple": _simple,
    "bipartite": _bipartite,
    **{name: partial(_lacks_bridges, name) for name in FORBIDDEN_BRIDGES},
    "no_snails": _no_snails,
    "vertex_irreducible": lambda net, _: len(net.lines) < 2 or not (net.has_self_loop or net.has_cut_vertex),
    "no_self_energies": _no_self_energies,
    "lines": lambda net, request: _counts_fit([line.field for line in net.lines], request.lines),
    "bridges": _bridges,
    "skeleton": _skeleton,
}
_FOR_EACH_PART = {*FILTERS, "notadpole", "skeleton"}


class Conditions:
    """The definitions that one request uses. Neither ``where`` nor a shard has one."""

    def __init__(self, request: Request) -> None:
        self._request, self._frame = request, request.frame
        used = {"connected", "external", *request.arguments()}
        # A legless side has a loop, or ends in a vertex with one field.
        if request.loops or any(len(vertex.fields) == 1 for vertex in request.theory.vertices):
            used |= {"notadpole" for field in request.theory.fields if "notadpole" in field.keywords}
        self.names = [name for name in DEFINITIONS if name in used]

    def broken_by(self, net: Network) -> str | None:
        """The first condition that a graph does not meet, or ``None`` if it belongs to the request."""
        graph = net.graph
        for name, own, asked in zip(
            ("theory", "legs", "labelled"), (graph.theory, graph.legs, graph.labelled), self._frame, strict=True
        ):
            if own != asked:
                return name
        return self.unmet(net)

    def unmet(self, net: Network) -> str | None:
        """The same for a graph whose theory and legs are not in question."""
        for name in self.names:
            for each in net.connected_parts if name in _FOR_EACH_PART else [net]:
                if not DEFINITIONS[name](each, self._request):
                    return name
        return None
