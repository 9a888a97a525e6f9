"""The canonical form and the symmetry factor of a graph, neither of which depends on how it is numbered."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from math import factorial, prod

from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.labelling.canonical import canonical_order
from hopfqft.graphs.record import record_of
from hopfqft.graphs.slots import Wiring, partners_of


class Incidence:
    """A graph in which each slot is known only by its *end*, the pair (vertex, field).

    Slots with the same end are interchangeable. A leg counts as a vertex with a negative number. Legs with equal values
    in ``classes`` share that number, and so are interchangeable too.
    """

    def __init__(self, graph: Wiring, classes: Sequence[Hashable] | None = None) -> None:
        legs = graph.legs
        classes = classes or (range(len(legs)) if graph.labelled else legs)
        self.kinds, self.partner, self.fields = graph.kinds, partners_of(graph), graph.vertices
        self.leg_ends = [(classes.index(each) - len(legs), name) for each, name in zip(classes, legs, strict=True)]
        self.ends = self.leg_ends + [(vertex, name) for vertex, fields in enumerate(self.fields) for name in fields]

    @cached_property
    def _ordering(self) -> tuple[list[int], int]:
        own: list[list[tuple[int, str]]] = [[] for _ in self.kinds]
        bundles: dict[tuple[int, int], list[str]] = defaultdict(list)
        for (u, name), other in zip(self.ends, self.partner, strict=True):
            w = self.ends[other][0]
            if u >= 0 and (w < 0 or w == u):
                own[u].append((min(w, 0), name))
            elif u >= 0:
                bundles[u, w].append(name)
        colours = [(kind, *sorted(items)) for kind, items in zip(self.kinds, own, strict=True)]
        return canonical_order(colours, {pair: tuple(sorted(fields)) for pair, fields in bundles.items()})

    def _lines(self, ends: list[tuple[int, str]]) -> list[tuple[tuple[int, str], tuple[int, str]]]:
        return [(ends[a], ends[b]) for a, b in enumerate(self.partner) if (ends[a], a) < (ends[b], b)]

    def edge_symmetries(self) -> int:
        """Lemma 9, for each set of identical lines."""
        lines = Counter(self._lines(self.ends))
        return prod(factorial(count) << (count if a == b else 0) for (a, b), count in lines.items())

    def symmetries(self) -> int:
        """Lemma 8."""
        return self._ordering[1] * self.edge_symmetries()

    def canonical_record(self) -> bytes:
        """With the vertices in canonical order, the lines are sorted, and each takes the first slots that fit."""
        order = self._ordering[0]
        place = {vertex: position for position, vertex in enumerate(order)}
        slots = self.leg_ends + [(place[vertex], name) for vertex in order for name in self.fields[vertex]]
        free: dict[tuple[int, str], list[int]] = defaultdict(list)
        for slot in range(len(slots) - 1, -1, -1):
            free[slots[slot]].append(slot)
        partner = [0] * len(slots)
        for first, second in sorted(self._lines([(place.get(vertex, vertex), name) for vertex, name in self.ends])):
            a, b = free[first].pop(), free[second].pop()
            partner[a], partner[b] = b, a
        return record_of([self.kinds[vertex] for vertex in order], partner)
