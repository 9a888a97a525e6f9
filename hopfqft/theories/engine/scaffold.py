"""A topology as half-edges, on which the later stages write legs and fields, and the test for one of each orbit.

The half-edges of a vertex stand together: its stubs, then one *bundle* of parallel edges for each neighbour in
order. Self-loops form the bundle from a vertex to itself.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import integers
from hopfqft.foundations.labelling.group import Group
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.problem import Profile
from hopfqft.theories.engine.topologies import Topologies


class Scaffold:
    """Vertex v has the half-edges ``start[v] <= h < start[v + 1]``; its stubs end at ``inner[v]``."""

    def __init__(self, profile: Profile, automaton: Automaton, pulse: Callable[[], object]) -> None:
        size = self.size = profile.size
        self.pulse = pulse
        self.steps = 0
        self.empty_state = integers(len(profile.valences))
        for index, valence in enumerate(profile.valences):
            self.empty_state[index] = automaton.empty(valence)
        self.start = integers(size + 1)
        self.inner = integers(size)
        self.ahead = integers(size)  # where the bundles to later vertices begin
        self.bundle = integers(size * size)  # bundle[u * size + w]: the first half-edge from u to w
        self.owner = integers(profile.ends)
        self.target = integers(profile.ends)
        self.mate = integers(profile.ends)
        self.cut = integers(profile.ends)  # the bits that each half-edge's edge has in `Cuts`, if a selection asks
        self.bridges = 0
        self.link = integers(profile.edges)  # a half-edge of each edge of `Cuts`
        self.self_energies = 0
        self.beside = integers(size * (size + 1))  # for each self-energy, a half-edge of each of its two edges

        self.state = integers(size)  # each vertex's state in the automaton
        self.field = integers(profile.ends)
        self.key = integers(profile.ends)  # what orbits are compared by: ascending within the stubs and each bundle
        self.kind = integers(size)
        self.work = integers(size * size)
        self.automorphism = 0

    def build(self, topologies: Topologies) -> None:
        size = self.size
        half = 0
        for u in range(size):
            header = topologies.header[u]
            self.state[u] = self.empty_state[topologies.header_class[header]]
            self.start[u] = half
            half += topologies.header_stubs[header]
            self.inner[u] = half
            for w in range(size):
                ends = 2 * topologies.header_loops[header] if w == u else topologies.labelling.matrix[u * size + w]
                self.bundle[u * size + w] = half
                for k in range(ends):
                    self.target[half] = w
                    if w <= u:
                        other = self.bundle[w * size + u] + (k ^ 1 if w == u else k)
                        self.mate[half] = other
                        self.mate[other] = half
                    half += 1
                if w == u:
                    self.ahead[u] = half
            for k in range(self.start[u], half):
                self.owner[k] = u
        self.start[size] = half
        if topologies.needs_cuts:
            self.mark_cuts(topologies)

    def mark_cuts(self, topologies: Topologies) -> None:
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
            if self.key[half + shift] != self.key[half]:
                return self.key[half + shift] - self.key[half]
        return 0

    def compare_lines(self, vertex: int, at: int) -> int:
        """Compare the vertex's kind, and its lines to itself and to earlier vertices, with those of its image."""
        image = self.work[at + vertex]
        if self.kind[image] != self.kind[vertex]:
            return self.kind[image] - self.kind[vertex]
        for half in range(self.inner[vertex], self.ahead[vertex]):
            w = self.target[half]
            shift = self.bundle[image * self.size + self.work[at + w]] - self.bundle[vertex * self.size + w]
            if self.key[half + shift] != self.key[half]:
                return self.key[half + shift] - self.key[half]
        return 0

    def sort_fields_into_keys(self) -> None:
        for vertex in range(self.size):
            for half in range(self.inner[vertex], self.start[vertex + 1]):
                floor = self.bundle[vertex * self.size + self.target[half]]
                k = half
                while k > floor and self.key[k - 1] > self.field[half]:
                    self.key[k] = self.key[k - 1]
                    k -= 1
                self.key[k] = self.field[half]
