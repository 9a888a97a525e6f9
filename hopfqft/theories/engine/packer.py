"""From a finished assignment to a graph's record, sign and symmetry factor."""

from hopfqft.foundations.arrays import integers, listed
from hopfqft.graphs.fermions.wick import Contraction
from hopfqft.theories.engine.legs import Legs
from hopfqft.theories.engine.problem import Problem, Profile
from hopfqft.theories.engine.scaffold import Scaffold
from hopfqft.theories.engine.species import Species


class Packer:
    def __init__(self, problem: Problem, profile: Profile, scaffold: Scaffold, legs: Legs, species: Species) -> None:
        self.scaffold = scaffold
        self.legs = legs
        self.species = species
        self.leg_count = len(problem.legs)
        self.slots = self.leg_count + profile.ends
        self.labelled = problem.request.labelled
        self.has_fermions = any(problem.odd)
        self.barred = listed(problem.barred)
        self.kind_start = listed(problem.kind_start)
        self.slot = integers(profile.ends)
        self.leg_at = integers(profile.ends)
        self.kind_slots = listed(problem.kind_slots)
        self.contraction = Contraction(self.slots)
        for leg in range(self.leg_count):
            self.contraction.odd[leg] = problem.odd[problem.legs[leg]]
            self.contraction.barred[leg] = problem.barred[problem.legs[leg]]
        self.buffer = listed([profile.size] * (1 + profile.size + self.slots), "H")
        self.record = self.buffer
        self.small = 1  # the symmetry factor is small × large: a C integer that cannot overflow, and a Python one
        self.large = 1
        self.spilled = False

    def pack(self) -> bytes:
        """The record. It also leaves the contraction ready for ``inverse_weight``.

        Successive graphs mostly differ in their last few edges, and only the vertices at those are packed again.
        """
        scaffold, species = self.scaffold, self.species
        changed = species.changed
        species.changed = species.levels
        for vertex in range(scaffold.size):
            if species.last_level[vertex] >= changed:
                self.record[1 + vertex] = scaffold.kind[vertex]
                self.assign_slots(vertex)
        if changed < 0:
            for level in range(self.leg_count):
                self.leg_at[self.legs.stub[level]] = self.legs.leg[level]
        for vertex in range(scaffold.size):
            if species.last_level[vertex] >= changed:
                for half in range(scaffold.start[vertex], scaffold.inner[vertex]):
                    self.contract(self.leg_at[half], self.slot[half])
                for half in range(scaffold.inner[vertex], scaffold.start[vertex + 1]):
                    self.contract(self.slot[half], self.slot[scaffold.mate[half]])
        return self.buffer.tobytes()

    def assign_slots(self, vertex: int) -> None:
        """The half-edge with the k-th lowest field takes the slot with the k-th lowest field."""
        start = self.scaffold.start[vertex]
        stop = self.scaffold.start[vertex + 1]
        declared = self.kind_start[self.scaffold.kind[vertex]]
        for half in range(start, stop):
            field = self.scaffold.field[half]
            rank = 0
            for other in range(start, stop):
                rank += self.scaffold.field[other] < field + (other < half)
            slot = self.slot[half] = self.leg_count + start + self.kind_slots[declared + rank]
            self.contraction.odd[slot] = self.species.odd[field]
            self.contraction.barred[slot] = self.barred[field]

    def contract(self, first: int, second: int) -> None:
        self.contraction.partner[first] = self.record[1 + self.scaffold.size + first] = second
        self.contraction.partner[second] = self.record[1 + self.scaffold.size + second] = first

    def inverse_weight(self) -> int:
        """Sign × symmetry factor: Lemma 8, with Lemma 9 for each run of identical lines."""
        species = self.species
        self.small = self.contraction.sign() if self.has_fermions else 1
        self.spilled = False
        if species.stabiliser.count:
            for vertex in range(self.scaffold.size):
                self.multiply(species.stabiliser.orbit_size(vertex))
        run = 1
        for k in range(species.symmetric_count):
            level = species.symmetric[k]
            field = self.scaffold.field[species.half[level]]
            run = run + 1 if species.parallel[level] and field == self.scaffold.field[species.half[level - 1]] else 1
            flips = species.near[level] == species.far[level] and field == species.conjugate[field]
            self.multiply(2 * run if flips else run)
        run = 1
        for level in range(1, 0 if self.labelled else self.leg_count):
            half = self.legs.stub[level]
            same = half > self.scaffold.start[self.scaffold.owner[half]]
            run = run + 1 if same and self.scaffold.key[half] == self.scaffold.key[half - 1] else 1
            self.multiply(run)
        return self.large * self.small if self.spilled else self.small

    def multiply(self, factor: int) -> None:
        if factor > 1:
            self.small *= factor
            if abs(self.small) >> 40:
                if not self.spilled:
                    self.large = 1
                self.large *= self.small
                self.small = 1
                self.spilled = True
