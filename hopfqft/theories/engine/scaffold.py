"""A topology stored as arrays of half-edges, on which stages 2 and 3 write the legs and the fields.

Assignments that an automorphism of the topology maps to each other are the same graph. ``is_least`` accepts only the
lexicographically least of them.

The half-edges of a vertex are consecutive: first its stubs, then one *bundle* of parallel edges for each neighbour in
order. Self-loops form the bundle from a vertex to itself.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import integers, listed
from hopfqft.foundations.labelling.group import Group
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.problem import Profile
from hopfqft.theories.engine.topologies import TopologyStage


class Scaffold:
    """Vertex v has the half-edges ``start[v] <= h < start[v + 1]``; its stubs end at ``inner[v]``."""

    def __init__(self, profile: Profile, automaton: Automaton, sole_field: int, pulse: Callable[[], object]) -> None:
        size = self.size = profile.size
        self.automaton = automaton
        self.pulse = pulse
        self.steps = 0
        self.empty_state = listed([automaton.empty(valence) for valence in profile.valences])
        self.start = integers(size + 1)
        self.inner = integers(size)
        self.ahead = integers(size)  # where the bundles to later vertices begin
        self.bundle = integers(size * size)  # bundle[u * size + w]: the first half-edge from u to w
        self.owner = integers(profile.ends)
        self.target = integers(profile.ends)
        self.head = integers(profile.ends)  # the first half-edge of the same bundle; a stub is its own
        self.mate = integers(profile.ends)  # for a stub, the number of half-edges plus that of its leg
        # A half-edge of each self-loop, and of each edge that has a parallel one; and how many precede each vertex.
        self.alike = integers(profile.edges)
        self.alike_before = integers(size + 1)
        self.cut = integers(profile.ends)  # the bits that each half-edge's edge has in `Cuts`, if a selection asks
        self.bridges = 0
        self.link = integers(profile.edges)  # a half-edge of each edge of `Cuts`
        self.self_energies = 0
        self.beside = integers(size * (size + 1))  # for each self-energy, a half-edge of each of its two edges

        # Each vertex's state in the automaton once it has its legs; then those that stage 3 leaves, two at each level.
        self.state = integers(size + 2 * (profile.edges + size))
        self.field = integers(profile.ends, max(sole_field, 0))
        self.leg_class = integers(profile.ends)  # ascending within the stubs of a vertex
        self.key = integers(profile.ends)  # the fields, ascending within each bundle
        self.kind = integers(size)
        self.work = integers(size * size)
        self.automorphism = 0

    def build(self, topologies: TopologyStage) -> None:
        """Successive topologies share their first rows, and only the others are built again."""
        size = self.size
        for u in range(max(topologies.changed, 0), size):
            header = topologies.header[u]
            self.state[u] = self.empty_state[topologies.header_class[header]]
            self.alike_before[u + 1] = self.alike_before[u]
            self.inner[u] = self.start[u + 1] = self.start[u] + topologies.header_stubs[header]
            for half in range(self.start[u], self.inner[u]):
                self.owner[half] = u
                self.head[half] = half
            k = u * size
            stop = k + topologies.labelling.neighbour_count[u]
            while k < stop and topologies.labelling.neighbours[k] < u:
                w = topologies.labelling.neighbours[k]
                self.add_bundle(u, w, topologies.labelling.matrix[u * size + w])
                k += 1
            self.add_bundle(u, u, 2 * topologies.header_loops[header])
            self.ahead[u] = self.start[u + 1]
            for later in range(k, stop):
                w = topologies.labelling.neighbours[later]
                self.add_bundle(u, w, topologies.labelling.matrix[u * size + w])
        topologies.changed = size
        if topologies.needs_cuts:
            self.mark_cuts(topologies)

    def add_bundle(self, u: int, w: int, ends: int) -> None:
        head = self.bundle[u * self.size + w] = self.start[u + 1]
        self.start[u + 1] = head + ends
        for k in range(ends):
            half = head + k
            self.owner[half] = u
            self.target[half] = w
            self.head[half] = head
            if w <= u:
                other = self.bundle[w * self.size + u] + (k ^ 1 if w == u else k)
                self.mate[half] = other
                self.mate[other] = half
                if ends > 1 and (w < u or other > half):
                    self.alike[self.alike_before[u + 1]] = half
                    self.alike_before[u + 1] += 1

    def mark_cuts(self, topologies: TopologyStage) -> None:
        for half in range(self.start[self.size]):
            self.cut[half] = 0
        for k in range(topologies.links[self.size]):
            half = self.bundle[topologies.cuts.ends[2 * k] * self.size + topologies.cuts.ends[2 * k + 1]]
            # Parallel edges follow each other, and a cut holds two of them at most.
            self.link[k] = half + (k > 0 and self.link[k - 1] == half)
            self.cut[half] = self.cut[self.mate[half]] = topologies.cuts.kind[k]
        self.bridges = topologies.cuts.bridges
        self.self_energies = topologies.self_energies.count
        for k in range(2 * self.self_energies):
            self.beside[k] = self.link[topologies.self_energies.pairs[k]]

    def is_least(self, group: Group, stabiliser: Group, on_stubs: bool) -> bool:
        """Whether no element of the group makes the keys smaller; if so, ``stabiliser`` holds those that keep them."""
        if stabiliser.count:
            stabiliser.clear()
        size = self.size
        for k in range(group.count):
            level = group.level[k]
            for vertex in range(size):
                self.work[level * size + vertex] = group.images[k * size + vertex]
            outcome = self.descend(group, level, on_stubs)
            if outcome < 0:
                return False
            if outcome == 0:
                stabiliser.add(level, self.work, self.automorphism)
        return True

    def descend(self, group: Group, level: int, on_stubs: bool) -> int:
        """Look for a smaller or equal image among the elements that agree with ``work`` up to the vertex ``level``.

        An equal image ends the search: it maps this coset onto the subgroup, which has been searched already.
        """
        size = self.size
        at = level * size
        self.steps += 1
        if self.steps == 65536:
            self.steps = 0
            self.pulse()
        for vertex in range(level, size):
            if vertex > level:
                for k in range(group.first[vertex], group.stop[vertex]):
                    for other in range(size):
                        self.work[vertex * size + other] = self.work[at + group.images[k * size + other]]
                    outcome = self.descend(group, vertex, on_stubs)
                    if outcome <= 0:
                        return outcome
            outcome = self.compare_stubs(vertex, at) if on_stubs else self.compare_lines(vertex, at)
            if outcome != 0:
                return outcome
        self.automorphism = at
        return 0

    def compare_stubs(self, vertex: int, at: int) -> int:
        shift = self.start[self.work[at + vertex]] - self.start[vertex]
        for half in range(self.start[vertex], self.inner[vertex]):
            if self.leg_class[half + shift] != self.leg_class[half]:
                return self.leg_class[half + shift] - self.leg_class[half]
        return 0

    def compare_lines(self, vertex: int, at: int) -> int:
        """Compare the vertex's kind, and its lines to itself and to earlier vertices, with those of its image."""
        image = self.work[at + vertex]
        if self.kind[image] != self.kind[vertex]:
            return self.kind[image] - self.kind[vertex]
        for half in range(self.inner[vertex], self.ahead[vertex]):
            shift = self.bundle[image * self.size + self.work[at + self.target[half]]] - self.head[half]
            if self.key[half + shift] != self.key[half]:
                return self.key[half + shift] - self.key[half]
        return 0

    def sort_fields_into_keys(self) -> None:
        for half in range(self.start[self.size]):
            field = self.field[half]
            k = half
            while k > self.head[half] and self.key[k - 1] > field:
                self.key[k] = self.key[k - 1]
                k -= 1
            self.key[k] = field
