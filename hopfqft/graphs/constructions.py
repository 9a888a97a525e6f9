"""Graphs put together from parts that are known to fit, on the way to their canonical form."""

from array import array
from collections.abc import Iterable, Sequence

from hopfqft.graphs.graph import Frame, Graph, assemble
from hopfqft.graphs.model import Model
from hopfqft.graphs.slots import partners_of
from hopfqft.spaces.signs import KoszulRule


def unweighed(model: Model, legs: tuple[str, ...], kinds: Sequence[int], edges: Iterable[Sequence[int]]) -> Graph:
    """A graph whose sign and symmetry factor are not worked out: ``canonical`` does that anyway."""
    partner = {slot: other for a, b in edges for slot, other in ((a, b), (b, a))}
    record = array("H", [len(kinds), *kinds, *map(partner.__getitem__, range(len(partner)))])
    return assemble(Frame(model, legs, True), record.tobytes(), 1)


def with_legs_in_order(graph: Graph, order: Sequence[int]) -> tuple[int, Graph]:
    """The graph whose leg k is the old leg ``order[k]``, and the sign of reordering the correlator so."""
    sign = KoszulRule().reordering([int(graph.theory.field(name).odd) for name in graph.legs], order)
    slots = [*order, *range(len(order), len(partners_of(graph)))]
    moved = {old: new for new, old in enumerate(slots)}
    edges = [(moved[a], moved[b]) for a, b in enumerate(partners_of(graph))]
    return sign, unweighed(graph.theory, tuple(graph.legs[leg] for leg in order), graph.kinds, edges)


def side_by_side(first: Graph, second: Graph) -> Graph:
    """The disjoint union: the first graph's legs, then the second's, and so with the vertices."""
    left, right = partners_of(first), partners_of(second)
    near, far = len(first.legs), len(second.legs)
    places = (
        [slot if slot < near else slot + far for slot in range(len(left))],
        [slot + near if slot < far else slot + len(left) for slot in range(len(right))],
    )
    edges = [(at[a], at[b]) for at, partner in zip(places, (left, right), strict=True) for a, b in enumerate(partner)]
    return unweighed(first.theory, first.legs + second.legs, first.kinds + second.kinds, edges)


def with_last_legs_joined(graph: Graph) -> Graph:
    """The graph in which the last two legs have become one edge."""
    partner, kept = partners_of(graph), len(graph.legs) - 2
    edges = [(partner[kept], partner[kept + 1])]
    edges += [(a, b) for a, b in enumerate(partner) if not {a, b} & {kept, kept + 1}]
    shifted = [[slot if slot < kept else slot - 2 for slot in edge] for edge in edges]
    return unweighed(graph.theory, graph.legs[:kept], graph.kinds, shifted)


def single_vertex(model: Model, legs: tuple[str, ...], kind: int) -> Graph:
    """The tree graph with one vertex. Legs of the same field take its slots in order."""
    stubs, fields = [model.field(name).conjugate for name in legs], model.vertices[kind].fields
    by_field = (sorted(range(len(legs)), key=names.__getitem__) for names in (stubs, fields))
    return unweighed(model, legs, [kind], [(leg, len(legs) + slot) for leg, slot in zip(*by_field, strict=True)])
