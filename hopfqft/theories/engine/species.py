"""Stage 3: a field on every edge, one assignment for each orbit of the automorphisms that keep the legs.

There is a level for each edge, and fields ascend along a bundle. If the theory declares some fields as a vertex more
than once, a level for each vertex follows and chooses its kind. If it has a sole field, there is no level.

A level reads the states that earlier levels left for its two vertices, and writes two of its own. So there is nothing
to undo, and the search goes straight back to the last level that still has a candidate.
"""

from hopfqft.foundations.arrays import integers, listed
from hopfqft.foundations.labelling.group import Group
from hopfqft.graphs.symmetry.cuts import cut_kinds
from hopfqft.theories.engine.accounts import Budgets, FermionLoops
from hopfqft.theories.engine.problem import Problem, Profile
from hopfqft.theories.engine.scaffold import Scaffold
from hopfqft.theories.engine.stage import Gate, Stage

UNKNOWN = 1 << 16
DONE = 1 << 17


class SpeciesStage(Stage):
    def __init__(
        self, problem: Problem, profile: Profile, scaffold: Scaffold, symmetries: Group, gate: Gate, gate_height: int
    ) -> None:
        size = profile.size
        self.has_choices = problem.sole_field < 0
        self.edges = profile.edges if self.has_choices else 0
        levels = self.edges + (size if problem.has_duplicates else 0)
        self.scaffold = scaffold
        self.automaton = self.scaffold.automaton
        Stage.__init__(self, levels, gate, gate_height, self.scaffold.pulse)
        self.symmetries = symmetries
        self.stabiliser = Group(size) if self.has_choices else symmetries
        self.budgets = Budgets(problem, profile, self.automaton, levels)
        fewest, most = problem.fermion_loops
        self.loops = FermionLoops(size, levels, min(fewest, size + 1), min(most, size), problem.furry)
        self.conjugate = listed(problem.conjugate)
        self.odd = listed(problem.odd)
        self.forbidden_cuts = listed([cut_kinds()["tadpole"] * marked for marked in problem.notadpole])
        self.in_skeleton = listed(problem.in_skeleton)
        self.has_skeleton_fields = problem.has_skeleton_fields
        self.selects = problem.has_notadpole or self.has_skeleton_fields or self.budgets.count > 0 or self.loops.active
        self.level_of = integers(profile.ends)
        # The self-energies whose later edge is at a level form a list: first_pair, then next_pair, until -1.
        self.first_pair = integers(levels, -1)
        self.next_pair = integers(size * (size + 1) // 2)
        self.half = integers(levels)  # the half-edge that a level gives a field; its mate gets the conjugate
        self.parallel = integers(levels)  # whether the level before is in the same bundle
        self.near = integers(levels)
        self.far = integers(levels)
        self.near_source = integers(levels)  # where in `scaffold.state` a level finds the states of its vertices
        self.far_source = integers(levels)
        self.latest = listed(list(range(size)))  # and where the last level leaves them
        self.urgency = integers(size)
        # The candidates that are left at a level, from `cursor` to `stop`: an option of the near vertex, and the state
        # of the far one after it.
        self.width = 1 + max(len(problem.conjugate), len(problem.kinds) * problem.has_duplicates)
        self.option = integers(levels * self.width)
        self.far_after = integers(levels * self.width)
        self.cursor = integers(levels)
        self.stop = integers(levels)

    def plan(self) -> None:
        """Order a new topology's edges: next come those of the most determined vertex, where choices are fewest.

        A vertex's ``urgency`` is the number of its open ends, and more if nothing is known of it. It ends in ``DONE``.
        """
        if not self.has_choices:
            return
        scaffold = self.scaffold
        for vertex in range(scaffold.size):
            self.latest[vertex] = vertex
            unknown = UNKNOWN if scaffold.inner[vertex] == scaffold.start[vertex] else 0
            self.urgency[vertex] = scaffold.start[vertex + 1] - scaffold.inner[vertex] + unknown
        level = 0
        while level < self.edges:
            vertex = self.most_determined()
            for half in range(scaffold.inner[vertex], scaffold.start[vertex + 1]):
                other = scaffold.target[half]
                if self.urgency[other] != DONE and (other != vertex or scaffold.mate[half] > half):
                    self.half[level] = half
                    self.parallel[level] = half > scaffold.head[half]
                    self.connect(level, vertex, other)
                    left = (self.urgency[other] & (UNKNOWN - 1)) - (other != vertex)
                    self.urgency[other] = left if left else DONE
                    level += 1
            self.urgency[vertex] = DONE
        for vertex in range(self.levels - self.edges):
            self.connect(self.edges + vertex, vertex, vertex)
        if self.has_skeleton_fields:
            self.list_self_energies()

    def connect(self, level: int, near: int, far: int) -> None:
        self.near[level] = near
        self.far[level] = far
        self.near_source[level] = self.latest[near]
        self.far_source[level] = self.latest[far]
        self.latest[near] = self.scaffold.size + 2 * level
        self.latest[far] = self.scaffold.size + 2 * level + 1

    def list_self_energies(self) -> None:
        for level in range(self.edges):
            self.first_pair[level] = -1
            self.level_of[self.half[level]] = self.level_of[self.scaffold.mate[self.half[level]]] = level
        for k in range(self.scaffold.self_energies):
            level = max(self.level_of[self.scaffold.beside[2 * k]], self.level_of[self.scaffold.beside[2 * k + 1]])
            self.next_pair[k] = self.first_pair[level]
            self.first_pair[level] = k

    def most_determined(self) -> int:
        """The first of the most urgent vertices."""
        size = self.scaffold.size
        least = DONE * size
        for vertex in range(size):
            least = min(least, self.urgency[vertex] * size + vertex)
        return least % size

    def begin(self) -> None:
        """Start on a new placement of the legs."""
        if not self.budgets.count or self.budgets.begin(self.scaffold.state, self.scaffold.size, self.scaffold.bridges):
            self.restart()

    def enter(self, level: int) -> None:
        near = self.scaffold.state[self.near_source[level]]
        far = self.scaffold.state[self.far_source[level]]
        if (self.automaton.first[near] | self.automaton.first[far]) < 0:
            self.automaton.prepare(near)
            self.automaton.prepare(far)
        lowest = self.scaffold.field[self.half[level - 1]] if self.parallel[level] else 0
        self.cursor[level] = level * self.width
        if self.near[level] == self.far[level]:
            self.stop[level] = self.list_alone(level, near, lowest)
        else:
            self.stop[level] = self.list_lines(level, near, far, lowest)

    def list_lines(self, level: int, near: int, far: int, lowest: int) -> int:
        """Write the candidates for an edge between two vertices, and say where they stop."""
        count = self.cursor[level]
        steps = far * self.automaton.fields
        for option in range(self.automaton.first[near], self.automaton.stop[near]):
            field = self.automaton.option_label[option]
            after = self.far_after[count] = self.automaton.step[steps + self.conjugate[field]]
            self.option[count] = option
            count += (after >= 0) & (field >= lowest)  # without a branch, which a processor could not foresee
        return count

    def list_alone(self, level: int, state: int, lowest: int) -> int:
        """The same for a vertex's kind, or for a self-loop, which has no direction."""
        count = self.cursor[level]
        for option in range(self.automaton.first[state], self.automaton.stop[state]):
            after = self.automaton.option_state[option]
            if level < self.edges:
                field = self.automaton.option_label[option]
                conjugate = self.conjugate[field]
                after = self.automaton.follow(after, conjugate) if lowest <= field <= conjugate else -1
            self.option[count] = option
            self.far_after[count] = after
            count += after >= 0
        return count

    def choose(self, level: int) -> bool:
        k = self.next_selected(level) if self.selects else self.cursor[level]
        if k == self.stop[level]:
            return False
        option = self.option[k]
        if level < self.edges:
            half = self.half[level]
            field = self.scaffold.field[half] = self.automaton.option_label[option]
            self.scaffold.field[self.scaffold.mate[half]] = self.conjugate[field]
        at = self.scaffold.size + 2 * level
        self.scaffold.state[at] = self.automaton.option_state[option]
        self.scaffold.state[at + 1] = self.far_after[k]
        self.cursor[level] = k + 1
        back = self.back[level]
        self.back[level + 1] = level if (k + 1 < self.stop[level]) | self.loops.active else back  # loops are undone
        return True

    def next_selected(self, level: int) -> int:
        """The next candidate that the selections allow, or else the level's ``stop``."""
        if self.loops.active:
            self.loops.remove(level, self.near[level], self.far[level])
        for k in range(self.cursor[level], self.stop[level]):
            field = self.automaton.option_label[self.option[k]]
            if level < self.edges and not self.allows(level, field):
                continue
            if level < self.budgets.settled and not self.affords(level, field, k):
                continue
            if not self.loops.active:
                return k
            if self.loops.add(level, self.near[level], self.far[level], level < self.edges and self.odd[field]):
                return k
        return self.stop[level]

    def allows(self, level: int, field: int) -> bool:
        if self.forbidden_cuts[field] & self.scaffold.cut[self.half[level]]:
            return False
        pair = self.first_pair[level] if self.in_skeleton[field] else -1
        while pair >= 0:
            other = self.scaffold.beside[2 * pair + (self.level_of[self.scaffold.beside[2 * pair]] == level)]
            if self.in_skeleton[self.scaffold.field[other]]:
                return False
            pair = self.next_pair[pair]
        return True

    def affords(self, level: int, field: int, k: int) -> bool:
        bridge = field if level < self.edges and self.scaffold.cut[self.half[level]] else -1
        near = self.scaffold.state[self.near_source[level]]
        far = self.scaffold.state[self.far_source[level]]
        near_after = self.automaton.option_state[self.option[k]] if self.near[level] != self.far[level] else near
        return self.budgets.afford(level, near, near_after, far, self.far_after[k], bridge)

    def accept(self) -> bool:
        if self.loops.closed[self.levels] < self.loops.fewest:
            return False
        for vertex in range(self.scaffold.size):
            self.scaffold.kind[vertex] = self.automaton.kind[self.scaffold.state[self.latest[vertex]]]
        if not self.has_choices or self.symmetries.count + self.stabiliser.count == 0:
            return True
        self.scaffold.sort_fields_into_keys()
        return self.scaffold.is_least(self.symmetries, self.stabiliser, False)
