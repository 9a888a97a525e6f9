"""From a finished assignment to a graph's record, sign and symmetry factor."""

from hopfqft.foundations.arrays import integers, listed
from hopfqft.graphs.fermions.wick import Contraction
from hopfqft.graphs.record import OpenRecord
from hopfqft.theories.engine.legs import LegStage
from hopfqft.theories.engine.problem import Problem, Profile
from hopfqft.theories.engine.species import SpeciesStage


class Slots:
    """Where each field stands in each kind of vertex.

    The k-th half-edge that has a field takes the slot ``places[first[kind * fields + field] + k]`` of its vertex.
    """

    def __init__(self, problem: Problem) -> None:
        self.fields = len(problem.conjugate)
        self.first = integers(len(problem.declared) * self.fields)
        places: list[int] = []
        for kind, fields in problem.kinds.items():
            for place in sorted(range(len(fields)), key=fields.__getitem__):
                if place == fields.index(fields[place]):
                    self.first[kind * self.fields + fields[place]] = len(places)
                places.append(place)
        self.places = listed(places)


class Packer:
    """Successive assignments share their first levels, and the vertices that those complete keep their slots.

    So ``halves`` lists the half-edges by the level that completes their vertex, from ``completed[level]`` on.
    """

    def __init__(self, problem: Problem, profile: Profile, slots: Slots, legs: LegStage, species: SpeciesStage) -> None:
        self.slots = slots
        self.legs = legs
        self.species = species
        self.scaffold = self.species.scaffold
        self.ends = profile.ends
        self.leg_count = len(problem.legs)
        self.labelled = problem.request.labelled
        self.has_fermions = any(problem.odd)
        self.barred = listed(problem.barred)
        self.taken = integers(profile.size * len(problem.conjugate))  # slots, by vertex and field
        self.halves = listed(list(range(profile.ends)))
        self.completed = integers(self.species.levels + 1)
        # The slot of each half-edge, and then of each leg. With a sole field they stay as they are here.
        self.slot = listed([*range(self.leg_count, self.leg_count + profile.ends), *range(self.leg_count)])
        self.record = OpenRecord(profile.size, self.leg_count + profile.ends)
        fields = problem.legs + [max(problem.sole_field, 0)] * profile.ends
        odd, barred = [problem.odd[field] for field in fields], [problem.barred[field] for field in fields]
        self.contraction = Contraction(self.record.partner, odd, barred)
        self.small = 1  # the symmetry factor is small × large: a C integer that cannot overflow, and a Python one
        self.large = 1
        self.spilled = False

    def plan(self) -> None:
        """Order a new topology's half-edges."""
        count = 0
        for level in range(self.species.levels):
            for side in range(2):
                vertex = self.species.far[level] if side else self.species.near[level]
                if self.species.latest[vertex] == self.scaffold.size + 2 * level + side:
                    for half in range(self.scaffold.start[vertex], self.scaffold.start[vertex + 1]):
                        self.halves[count] = half
                        count += 1
            self.completed[level + 1] = count

    def pack(self) -> bytes:
        """The record. It also leaves the slots ready for ``inverse_weight``."""
        first = self.completed[max(self.species.changed, 0)]
        self.species.changed = self.species.levels
        for vertex in range(self.scaffold.size):
            self.record.kinds[vertex] = self.scaffold.kind[vertex]
        if self.species.has_choices:
            self.place(first)
        for k in range(first, self.ends):
            half = self.halves[k]
            slot = self.slot[half]
            partner = self.slot[self.scaffold.mate[half]]
            self.record.partner[slot] = partner
            self.record.partner[partner] = slot
        return self.record.to_bytes()

    def place(self, first: int) -> None:
        """Give the half-edges from ``halves[first]`` on their slots."""
        legs, fields, ends = self.leg_count, self.slots.fields, self.ends
        for k in range(first, ends):
            half = self.halves[k]
            self.taken[self.scaffold.owner[half] * fields + self.scaffold.field[half]] = 0
        for k in range(first, ends):
            half = self.halves[k]
            vertex = self.scaffold.owner[half]
            field = self.scaffold.field[half]
            taken = self.taken[vertex * fields + field]
            self.taken[vertex * fields + field] = taken + 1
            place = self.slots.places[self.slots.first[self.scaffold.kind[vertex] * fields + field] + taken]
            slot = self.slot[half] = legs + self.scaffold.start[vertex] + place
            self.contraction.odd[slot] = self.species.odd[field]
            self.contraction.barred[slot] = self.barred[field]

    def inverse_weight(self) -> int:
        """Sign × symmetry factor: Lemma 8, with Lemma 9 for each run of identical lines."""
        scaffold, species = self.scaffold, self.species
        self.small = self.contraction.sign() if self.has_fermions else 1
        self.spilled = False
        if species.stabiliser.count:
            for vertex in range(scaffold.size):
                if species.stabiliser.stop[vertex]:
                    self.multiply(species.stabiliser.orbit_size(vertex))
        run = 1
        for k in range(scaffold.alike_before[scaffold.size]):
            half = scaffold.alike[k]
            field = scaffold.field[half]
            run = run + 1 if half > scaffold.head[half] and field == scaffold.field[scaffold.alike[k - 1]] else 1
            flips = scaffold.target[half] == scaffold.owner[half] and field == species.conjugate[field]
            self.multiply(2 * run if flips else run)
        run = 1
        for level in range(1, 0 if self.labelled else self.leg_count):
            half = self.legs.stub[level]
            same = half > scaffold.start[scaffold.owner[half]]
            run = run + 1 if same and scaffold.leg_class[half] == scaffold.leg_class[half - 1] else 1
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
