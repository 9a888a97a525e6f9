"""Stage 2: the legs on the stubs (Lemma 12), one placement for each orbit of the topology's automorphisms.

Level k gives the k-th stub a *class* of legs: a single leg if they are labelled, or else all the legs of one field.
"""

from itertools import accumulate

from hopfqft.foundations.arrays import integers, listed
from hopfqft.foundations.labelling.group import Group
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.scaffold import Scaffold
from hopfqft.theories.engine.stage import Gate, Stage


class LegStage(Stage):
    def __init__(self, problem: Problem, scaffold: Scaffold, symmetries: Group, gate: Gate, gate_height: int) -> None:
        legs = len(problem.legs)
        self.scaffold = scaffold
        self.automaton = self.scaffold.automaton
        Stage.__init__(self, legs, gate, gate_height, self.scaffold.pulse)
        self.symmetries = symmetries
        self.stabiliser = Group(self.scaffold.size)
        self.classes = len(problem.leg_classes)
        self.class_field = listed([problem.conjugate[problem.legs[group[0]]] for group in problem.leg_classes])
        self.class_left = listed([len(group) for group in problem.leg_classes])
        self.class_stop = listed(list(accumulate(map(len, problem.leg_classes))))
        self.members = listed([leg for group in problem.leg_classes for leg in group])
        self.stub = integers(legs)
        self.floor = integers(legs)  # a stub whose class this level's may not be less than, or -1
        self.cursor = integers(legs)
        self.before = integers(legs)  # the state of the vertex before this level
        self.chosen = integers(legs)
        self.source = integers(self.scaffold.size)

    def begin(self) -> None:
        """Start on a new topology."""
        size = self.scaffold.size
        for vertex in range(size):
            self.source[vertex] = -1
        # If a symmetry takes u to w and fixes all before u, the least placement has no lower class on w than on u.
        for k in range(self.symmetries.count - 1, -1, -1):
            vertex = self.symmetries.level[k]
            self.source[self.symmetries.images[k * size + vertex]] = self.scaffold.start[vertex]
        level = 0
        for vertex in range(size):
            for half in range(self.scaffold.start[vertex], self.scaffold.inner[vertex]):
                self.stub[level] = half
                self.floor[level] = self.source[vertex] if half == self.scaffold.start[vertex] else half - 1
                level += 1
        self.restart()

    def enter(self, level: int) -> None:
        self.cursor[level] = self.scaffold.leg_class[self.floor[level]] if self.floor[level] >= 0 else 0
        self.chosen[level] = False
        before = self.before[level] = self.scaffold.state[self.scaffold.owner[self.stub[level]]]
        if self.automaton.first[before] < 0:
            self.automaton.prepare(before)

    def choose(self, level: int) -> bool:
        half = self.stub[level]
        vertex = self.scaffold.owner[half]
        if self.chosen[level]:
            self.class_left[self.scaffold.leg_class[half]] += 1
        for index in range(self.cursor[level], self.classes):
            if self.class_left[index] == 0:
                continue
            if not self.enough_from(index, self.scaffold.inner[vertex] - half):
                break
            state = self.automaton.step[self.before[level] * self.automaton.fields + self.class_field[index]]
            if state >= 0:
                leg = self.members[self.class_stop[index] - self.class_left[index]]
                self.chosen[level] = True
                self.cursor[level] = index + 1
                self.class_left[index] -= 1
                self.scaffold.state[vertex] = state
                self.scaffold.leg_class[half] = index
                self.scaffold.field[half] = self.class_field[index]
                self.scaffold.mate[half] = self.scaffold.start[self.scaffold.size] + leg
                return True
        self.scaffold.state[vertex] = self.before[level]
        return False

    def enough_from(self, index: int, wanted: int) -> bool:
        """Whether the classes from this one on can fill the rest of a vertex's stubs."""
        while wanted > 0 and index < self.classes:
            wanted -= self.class_left[index]
            index += 1
        return wanted <= 0

    def accept(self) -> bool:
        return self.scaffold.is_least(self.symmetries, self.stabiliser, True)
