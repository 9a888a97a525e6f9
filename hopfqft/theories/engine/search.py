"""The three stages in sequence, over every profile of a problem."""

from collections.abc import Callable
from typing import Any

from hopfqft.graphs.batch import Batch
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.legs import LegStage
from hopfqft.theories.engine.packer import Packer, Slots
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.scaffold import Scaffold
from hopfqft.theories.engine.species import SpeciesStage
from hopfqft.theories.engine.stage import Gate, Stage
from hopfqft.theories.engine.topologies import TopologyStage


class Search:
    """A search that can be run in pieces. The gate stands at ``cut``, a stage (0, 1 or 2) and a height in it."""

    def __init__(self, problem: Problem, gate: Gate, cut: tuple[int, int], pulse: Callable[[], object]) -> None:
        self.problem = problem
        self.gate = gate
        self.gate_heights = [cut[1] if stage == cut[0] else -1 for stage in range(3)]
        self.pulse = pulse
        self.automaton = Automaton(problem)
        self.slots = Slots(problem)
        self.profiles = problem.profiles(pulse)
        self.stage = -1  # the stage that is running, or -1 between profiles
        self.finished = False
        self.visits: list[tuple[Any, ...]] = []  # for each profile, each stage's count of nodes by level

    def graphs(self, most: int) -> Batch:
        """The next graphs. Fewer come only when the search has finished, or has reached the gate's stop."""
        records = []
        inverse_weights = []
        units = []
        while most > 0 and self.advance():
            records.append(self.packer.pack())
            inverse_weights.append(self.packer.inverse_weight())
            units.append(self.gate.seen - 1 if self.gate.seen else 0)
            most -= 1
        return Batch(records, inverse_weights, units)

    def count(self, most: int) -> int:
        """Pass over the next graphs, and say how many there were."""
        found = 0
        while found < most and self.advance():
            found += 1
        return found

    def advance(self) -> bool:
        while self.stage >= 0 or self.next_profile():
            if self.stage == 2:
                running: Stage = self.species
            elif self.stage == 1:
                running = self.legs
            else:
                running = self.topologies
            if not running.advance():
                if running.waiting:
                    return False
                self.stage -= 1
            elif self.stage == 2:
                return True
            elif self.stage == 1:
                self.species.begin()
                self.stage = 2
            else:
                self.scaffold.build(self.topologies)
                self.species.plan()
                self.packer.plan()
                self.legs.begin()
                self.stage = 1
        return False

    def next_profile(self) -> bool:
        profile = next(self.profiles, None)
        if profile is None:
            self.finished = True
            return False
        problem, gate = self.problem, self.gate
        first, second, third = self.gate_heights
        self.topologies = TopologyStage(problem, profile, gate, first, self.pulse)
        self.scaffold = Scaffold(profile, self.automaton, problem.sole_field, self.pulse)
        self.legs = LegStage(problem, self.scaffold, self.topologies.labelling.group, gate, second)
        self.species = SpeciesStage(problem, profile, self.scaffold, self.legs.stabiliser, gate, third)
        self.packer = Packer(problem, profile, self.slots, self.legs, self.species)
        self.visits.append((self.topologies.visits, self.legs.visits, self.species.visits))
        self.topologies.restart()
        self.stage = 0
        return True
