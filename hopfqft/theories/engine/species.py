"""Stage 3: a field on every edge, one assignment for each orbit of the automorphisms that keep the legs.

There is a level for each edge, and fields ascend along a bundle. If the theory declares some fields as a vertex more
than once, a level for each vertex follows and chooses its kind.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import integers, listed
from hopfqft.foundations.labelling.group import Group
from hopfqft.graphs.symmetry.cuts import cut_kinds
from hopfqft.theories.engine.accounts import Budgets, FermionLoops
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.problem import Problem, Profile
from hopfqft.theories.engine.scaffold import Scaffold
from hopfqft.theories.engine.stage import Gate, Stage


class Species(Stage):
    def __init__(
        self,
        problem: Problem,
        profile: Profile,
        scaffold: Scaffold,
        automaton: Automaton,
        symmetries: Group,
        gate: Gate,
        gate_height: int,
        pulse: Callable[[], object],
    ) -> None:
        size = profile.size
        self.edges = profile.edges
        levels = profile.edges + (size if problem.has_duplicates else 0)
        Stage.__init__(self, levels, gate, gate_height, pulse)
        self.scaffold = scaffold
        self.automaton = automaton
        self.symmetries = symmetries
        self.stabiliser = Group(size)
        self.budgets = Budgets(problem, profile, automaton, levels)
        fewest, most = problem.fermion_loops
        self.loops = FermionLoops(size, levels, min(fewest, size + 1), min(most, size), problem.furry)
        self.conjugate = listed(problem.conjugate)
        self.odd = listed(problem.odd)
        self.forbidden_cuts = listed([cut_kinds()["tadpole"] * marked for marked in problem.notadpole])
        self.in_skeleton = listed(problem.in_skeleton)
        self.has_skeleton_fields = problem.has_skeleton_fields
        self.level_of = integers(profile.ends)
        # The self-energies whose later edge is at a level form a list: first_pair, then next_pair, until -1.
        self.first_pair = integers(levels, -1)
        self.next_pair = integers(size * (size + 1) // 2)
        self.half = integers(levels)  # the half-edge that a level gives a field; its mate gets the conjugate
        self.parallel = integers(levels)  # whether the level before is in the same bundle
        self.near = integers(levels)
        self.far = integers(levels)
        self.near_before = integers(levels)
        self.far_before = integers(levels)
        self.cursor = integers(levels)
        self.open_ends = integers(size)
        self.last_level = integers(size)  # the last level that concerns each vertex
        self.symmetric = integers(levels)  # the levels of self-loops and of each bundle's edges, if it has several
        self.symmetric_count = 0
        for vertex in range(levels - self.edges):
            self.near[self.edges + vertex] = self.far[self.edges + vertex] = vertex

    def plan(self) -> None:
        """Order a new topology's edges: next come those of the most determined vertex, where choices are fewest."""
        scaffold = self.scaffold
        for vertex in range(scaffold.size):
            self.open_ends[vertex] = scaffold.start[vertex + 1] - scaffold.inner[vertex]
        level = 0
        while level < self.edges:
            vertex = self.most_determined()
            for half in range(scaffold.inner[vertex], scaffold.start[vertex + 1]):
                other = scaffold.target[half]
                if self.open_ends[other] > 0 and (other != vertex or scaffold.mate[half] > half):
                    self.half[level] = half
                    self.near[level] = vertex
                    self.far[level] = other
                    self.parallel[level] = half > scaffold.bundle[vertex * scaffold.size + other]
                    self.open_ends[other] -= other != vertex
                    level += 1
            self.open_ends[vertex] = 0
        self.survey()
        if self.has_skeleton_fields:
            self.list_self_energies()

    def survey(self) -> None:
        self.last_level[0] = self.symmetric_count = 0
        for level in range(self.levels):
            self.last_level[self.near[level]] = self.last_level[self.far[level]] = level
        for level in range(self.edges):
            shared = self.parallel[level] or (level + 1 < self.edges and self.parallel[level + 1])
            if shared or self.near[level] == self.far[level]:
                self.symmetric[self.symmetric_count] = level
                self.symmetric_count += 1

    def list_self_energies(self) -> None:
        for level in range(self.edges):
            self.first_pair[level] = -1
            self.level_of[self.half[level]] = self.level_of[self.scaffold.mate[self.half[level]]] = level
        for k in range(self.scaffold.self_energies):
            level = max(self.level_of[self.scaffold.beside[2 * k]], self.level_of[self.scaffold.beside[2 * k + 1]])
            self.next_pair[k] = self.first_pair[level]
            self.first_pair[level] = k

    def most_determined(self) -> int:
        best = 0
        fewest = 1 << 30
        for vertex in range(self.scaffold.size):
            ends = self.open_ends[vertex]
            if ends > 0:
                if ends == self.scaffold.start[vertex + 1] - self.scaffold.start[vertex]:
                    ends += 1 << 20  # nothing is known of this vertex yet
                if ends < fewest:
                    best = vertex
                    fewest = ends
        return best

    def begin(self) -> None:
        """Start on a new placement of the legs."""
        if not self.budgets.count or self.budgets.begin(self.scaffold.state, self.scaffold.size, self.scaffold.bridges):
            self.restart()

    def enter(self, level: int) -> None:
        state = self.near_before[level] = self.scaffold.state[self.near[level]]
        self.far_before[level] = self.scaffold.state[self.far[level]]
        self.automaton.prepare(state)
        self.cursor[level] = self.automaton.first[state]

    def choose(self, level: int) -> bool:
        near = self.near[level]
        far = self.far[level]
        if self.loops.active:
            self.loops.remove(level, near, far)
        for option in range(self.cursor[level], self.automaton.stop[self.near_before[level]]):
            field = self.automaton.option_label[option]
            near_state = far_state = self.automaton.option_state[option]
            if level < self.edges:
                half = self.half[level]
                conjugate = self.conjugate[field]
                far_state = self.automaton.follow(near_state if near == far else self.far_before[level], conjugate)
                if far_state < 0 or not self.allows(level, field):
                    continue
                self.scaffold.field[half] = field
                self.scaffold.field[self.scaffold.mate[half]] = conjugate
            if level < self.budgets.settled and not self.affords(level, field, near_state, far_state):
                continue
            if self.loops.active and not self.loops.add(level, near, far, level < self.edges and self.odd[field]):
                continue
            self.scaffold.state[near] = near_state
            self.scaffold.state[far] = far_state
            self.cursor[level] = option + 1
            return True
        self.scaffold.state[near] = self.near_before[level]
        self.scaffold.state[far] = self.far_before[level]
        return False

    def allows(self, level: int, field: int) -> bool:
        if self.parallel[level] and field < self.scaffold.field[self.half[level - 1]]:
            return False
        if self.near[level] == self.far[level]:
            return field <= self.conjugate[field]  # a self-loop has no direction
        if self.forbidden_cuts[field] & self.scaffold.cut[self.half[level]]:
            return False
        pair = self.first_pair[level] if self.in_skeleton[field] else -1
        while pair >= 0:
            other = self.scaffold.beside[2 * pair + (self.level_of[self.scaffold.beside[2 * pair]] == level)]
            if self.in_skeleton[self.scaffold.field[other]]:
                return False
            pair = self.next_pair[pair]
        return True

    def affords(self, level: int, field: int, near_state: int, far_state: int) -> bool:
        bridge = field if level < self.edges and self.scaffold.cut[self.half[level]] else -1
        near_before = self.near_before[level] if self.near[level] != self.far[level] else near_state
        return self.budgets.afford(level, near_before, near_state, self.far_before[level], far_state, bridge)

    def accept(self) -> bool:
        if self.loops.closed[self.levels] < self.loops.fewest:
            return False
        for vertex in range(self.scaffold.size):
            self.scaffold.kind[vertex] = self.automaton.kind[self.scaffold.state[vertex]]
        if self.symmetries.count:
            self.scaffold.sort_fields_into_keys()
        return self.scaffold.is_least(self.symmetries, self.stabiliser, False)
