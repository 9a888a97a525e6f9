"""Building graphs from other graphs: disjoint unions, reordered legs and joined legs.

Nothing here checks its input or computes a sign or a symmetry factor. Call ``canonical`` on a result to get those.
"""

from collections.abc import Iterable, Sequence

from hopfqft.graphs.graph import Graph, assemble
from hopfqft.graphs.model import Model
from hopfqft.graphs.record import kinds_in, partners_in, record_of
from hopfqft.graphs.slots import Frame, partners_of
from hopfqft.spaces.signs import KoszulRule


def unweighed(model: Model, legs: tuple[str, ...], kinds: Sequence[int], edges: Iterable[Sequence[int]]) -> Graph:
    """A graph whose sign and symmetry factor are not worked out: ``canonical`` does that anyway."""
    partner = {slot: other for a, b in edges for slot, other in ((a, b), (b, a))}
    return assemble(Frame(model, legs, True), record_of(kinds, map(partner.__getitem__, range(len(partner)))), 1)


def with_legs_in_order(graph: Graph, order: Sequence[int]) -> tuple[int, Graph]:
    """The graph whose leg k is the old leg ``order[k]``, and the sign of reordering the correlator so."""
    sign = KoszulRule().reordering([int(graph.theory.field(name).odd) for name in graph.legs], order)
    slots = [*order, *range(len(order), len(partners_of(graph)))]
    moved = {old: new for new, old in enumerate(slots)}
    edges = [(moved[a], moved[b]) for a, b in enumerate(partners_of(graph))]
    return sign, unweighed(graph.theory, tuple(graph.legs[leg] for leg in order), graph.kinds, edges)


def side_by_side(first: Graph, second: Graph) -> Graph:
    """The disjoint union: the first graph's legs, then the second's, and so with the vertices."""
    legs, near = first.legs + second.legs, len(first.legs)
    record = record_of_parts([first._record, second._record], [range(near), range(near, len(legs))], len(legs))
    return assemble(Frame(first.theory, legs, True), record, 1)


def record_of_parts(records: Sequence[bytes], places: Sequence[Sequence[int]], legs: int) -> bytes:
    """The record of the graph that has these parts, with their legs in these places."""
    kinds, partner = list[int](), [0] * legs
    for record, own in zip(records, places, strict=True):
        kinds += kinds_in(record)
        others = partners_in(record).tolist()
        slots = [*own, *range(len(partner), len(partner) + len(others) - len(own))]
        moved = [slots[other] for other in others]
        for leg, other in zip(own, moved, strict=False):
            partner[leg] = other
        partner += moved[len(own) :]
    return record_of(kinds, partner)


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
