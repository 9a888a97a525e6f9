"""Stage 1: each connected multigraph with given valences once. Legs are *stubs* here, without field or label.

Level p splits vertex p off the unfinished rest of the graph. It chooses a *header* (stubs, valence and self-loops),
then shares out the vertex's other ends among the later vertices. A branch lives only while its rows are canonical, so
no table of graphs is kept, and only while the unfinished rest can still be completed and pass the filters.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import integers, listed
from hopfqft.foundations.labelling.rivals import Labelling
from hopfqft.graphs.symmetry.cuts import Cuts, SelfEnergies, cut_kinds
from hopfqft.theories.engine.problem import Problem, Profile
from hopfqft.theories.engine.stage import Gate, Stage


class TopologyStage(Stage):
    """Valences are numbered in descending order, and headers in descending order of their colour."""

    def __init__(
        self, problem: Problem, profile: Profile, gate: Gate, gate_height: int, pulse: Callable[[], object]
    ) -> None:
        size = self.size = profile.size
        Stage.__init__(self, size, gate, gate_height, pulse)
        headers = problem.headers(profile)
        self.header_count = len(headers)
        self.header_stubs = listed([header[0] for header in headers])
        self.header_class = listed([header[1] for header in headers])
        self.header_loops = listed([header[2] for header in headers])
        self.classes = len(profile.valences)
        self.class_valence = listed(list(profile.valences))
        self.class_left = listed(list(profile.counts))
        self.stubs_left = len(problem.legs)
        self.edges_left = profile.edges
        self.most_parallel = 1 if problem.simple else profile.edges
        self.bipartite = problem.bipartite
        self.forbidden = problem.forbidden_cuts
        self.no_self_energies = problem.no_self_energies
        self.no_tadpoles = bool(problem.forbidden_cuts & (cut_kinds()["bridge"] | cut_kinds()["tadpole"]))
        self.no_tadpoles |= problem.most_bridges == 0
        self.has_skeleton_fields = problem.has_skeleton_fields
        self.fewest_bridges = problem.fewest_bridges
        self.most_bridges = problem.most_bridges
        self.only_bridges = not problem.forbidden_cuts & (cut_kinds()["cut_vertex"] | cut_kinds()["snail"])
        self.prunes = bool(problem.forbidden_cuts) or problem.no_self_energies or problem.most_bridges < size - 1
        has_tolls = any(budget.tolls for budget in problem.budgets)
        self.needs_cuts = self.prunes or problem.has_notadpole or problem.has_skeleton_fields or has_tolls

        self.labelling = Labelling(size, pulse)
        self.cuts = Cuts(size, profile.edges, len(problem.legs))
        self.self_energies = SelfEnergies(self.cuts)
        self.header = integers(size)
        self.applied = integers(size)
        self.capacity = integers(size)  # the highest valence that is left after each row
        self.degree = integers(size)  # the edges that a vertex has to earlier ones
        self.side = integers(size)  # the parity of its distance from vertex 0
        self.reached = integers(size + 1, 1)  # how many vertices are connected to vertex 0 before each row
        self.links = integers(size + 1)  # the edges in `cuts` before each row

    def enter(self, level: int) -> None:
        # No vertex has a greater colour than the first, or than its predecessor in the same cell.
        self.applied[level] = False
        if level == 0:
            self.header[level] = -1
        elif self.labelling.cell[(level - 1) * self.size + level] == level - 1:
            self.header[level] = self.header[level - 1] - 1
        else:
            self.header[level] = self.header[0] - 1

    def choose(self, level: int) -> bool:
        while True:
            if self.applied[level]:
                self.shift(level, -1)
                self.applied[level] = self.next_sharing(level)
            if not self.applied[level]:
                self.applied[level] = self.next_header(level)
                if not self.applied[level]:
                    return False
            self.shift(level, 1)
            if self.can_complete(level + 1) and self.passes(level + 1) and self.is_canonical(level + 1):
                return True

    def accept(self) -> bool:
        if self.cuts.bridges < self.fewest_bridges:
            return False
        if self.has_skeleton_fields:
            self.self_energies.find(self.links[self.size], True)
        return True

    def next_header(self, p: int) -> bool:
        """Go on to the next header that fits, with the first way to share out its ends."""
        for header in range(self.header[p] + 1, self.header_count):
            self.header[p] = header
            own = self.header_class[header]
            stubs = self.header_stubs[header]
            ends = self.class_valence[own] - self.degree[p] - stubs - 2 * self.header_loops[header]
            if ends < 0 or self.class_left[own] == 0 or stubs > self.stubs_left:
                continue
            if self.stubs_left - stubs > self.header_stubs[self.header[0]] * (self.size - p - 1):
                return False
            self.capacity[p] = 0
            for other in range(self.classes - 1, -1, -1):
                if self.class_left[other] > (other == own):
                    self.capacity[p] = self.class_valence[other]
            if self.share(p, p + 1, ends):
                return True
        return False

    def share(self, p: int, start: int, ends: int) -> bool:
        """Give the ends to the vertices from ``start`` on, as early as possible and descending within each cell."""
        row = p * self.size
        for q in range(start, self.size):
            edges = min(ends, self.capacity[p] - self.degree[q], self.most_parallel)
            if q > p + 1 and self.labelling.cell[row + q] < q:
                edges = min(edges, self.labelling.matrix[row + q - 1])
            if edges < 0 or (self.bipartite and q < self.reached[p] and self.side[q] == self.side[p]):
                edges = 0
            self.labelling.matrix[row + q] = edges
            ends -= edges
        return ends == 0

    def next_sharing(self, p: int) -> bool:
        row = p * self.size
        ends = 0
        for q in range(self.reached[p + 1] - 1, p, -1):
            edges = self.labelling.matrix[row + q]
            if edges > 0:
                self.labelling.matrix[row + q] = edges - 1
                if q + 1 < self.size and self.share(p, q + 1, ends + 1):
                    return True
                ends += edges
        return False

    def shift(self, p: int, direction: int) -> None:
        """Book row p (direction 1), or take it back (−1)."""
        header = self.header[p]
        self.class_left[self.header_class[header]] -= direction
        self.stubs_left -= direction * self.header_stubs[header]
        size = self.size
        total = self.header_loops[header]
        reached = self.reached[p]
        for q in range(p + 1, size):
            edges = self.labelling.matrix[q * size + p] = self.labelling.matrix[p * size + q]
            self.degree[q] += direction * edges
            total += edges
            reached = max(reached, (q + 1) * (edges > 0))
        self.edges_left -= direction * total
        self.reached[p + 1] = reached
        for q in range(self.reached[p], reached if self.bipartite else 0):
            self.side[q] = 1 - self.side[p]

    def can_complete(self, rows: int) -> bool:
        """Whether the graph can still become connected, with the valences that are left."""
        reached = self.reached[rows]
        if rows == self.size:
            return True
        if reached == rows or self.edges_left < self.size - reached:
            return False
        larger = self.class_left[0]
        for own in range(1, self.classes):
            needy = 0
            for q in range(rows, reached):
                needy += self.degree[q] > self.class_valence[own]
            if needy > larger:
                return False
            larger += self.class_left[own]
        return True

    def passes(self, rows: int) -> bool:
        """Whether the rows so far are free of the cuts that the selections forbid."""
        if not self.needs_cuts:
            return True
        p = rows - 1
        links = self.links[p]
        for q in range(rows, self.reached[rows]):
            for _ in range(self.labelling.matrix[p * self.size + q]):
                self.cuts.ends[2 * links] = p
                self.cuts.ends[2 * links + 1] = q
                links += 1
        self.links[rows] = links
        self.cuts.legs[p] = self.header_stubs[self.header[p]]
        if rows < self.size and (not self.prunes or rows == self.size - 1):
            return True
        if rows < self.size and self.only_bridges and links - self.links[p] > 1 + self.no_self_energies:
            return True  # a new cut would hold all the edges from p to the rest, or else none
        if self.cuts.scan(rows, links) & self.forbidden or self.cuts.bridges > self.most_bridges:
            return False
        # A legless rest on two edges is either connected or two tadpoles.
        return not (self.no_self_energies and self.self_energies.find(links, rows == self.size or self.no_tadpoles))

    def is_canonical(self, rows: int) -> bool:
        self.labelling.colour[rows - 1] = -self.header[rows - 1]
        self.labelling.add_row(rows - 1)
        # The last row is forced, so a test just before it would only be repeated.
        return rows == self.size - 1 or self.labelling.is_canonical(rows)
