"""The running totals by which stage 3 prunes: the budgets of ``vertex_bounds.py``, and the closed fermion loops.

Both store their state for each level of the search, so that each choice starts from the state after the level before.
"""

from array import array

from hopfqft.foundations.arrays import integers, listed
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.problem import Problem, Profile


class Budgets:
    """For each budget, the least and the most that the graph can still come to spend."""

    def __init__(self, problem: Problem, profile: Profile, automaton: Automaton, levels: int) -> None:
        self.automaton = automaton
        self.count = len(profile.bounds)
        self.lower = listed([bounds[0] for bounds in profile.bounds], "q")
        self.upper = listed([bounds[1] for bounds in profile.bounds], "q")
        self.least = listed([0] * (levels + 1) * self.count, "q")
        self.most = listed([0] * (levels + 1) * self.count, "q")
        self.fields = len(problem.conjugate)
        self.toll = listed([toll for budget in problem.budgets for toll in budget.tolls or [0] * self.fields], "q")
        self.least_toll = listed([problem.toll_span(budget)[0] for budget in problem.budgets], "q")
        self.most_toll = listed([problem.toll_span(budget)[1] for budget in problem.budgets], "q")
        self.settled = 0  # from this level on, no choice can break a budget

    def begin(self, states: "array[int]", size: int, bridges: int) -> bool:
        """Start from the vertices' states, and say whether the budgets can be kept."""
        count = self.count
        for k in range(count):
            self.least[k] = bridges * self.least_toll[k]
            self.most[k] = bridges * self.most_toll[k]
            for vertex in range(size):
                self.least[k] += self.automaton.least[states[vertex] * count + k]
                self.most[k] += self.automaton.most[states[vertex] * count + k]
        return self.hold(0)

    def afford(self, level: int, old: int, new: int, other_old: int, other_new: int, bridge: int) -> bool:
        """Two vertices change their states, and a bridge gets the field ``bridge`` unless that is −1."""
        count = self.count
        for k in range(count):
            least = self.least[level * count + k]
            least += self.automaton.least[new * count + k] - self.automaton.least[old * count + k]
            least += self.automaton.least[other_new * count + k] - self.automaton.least[other_old * count + k]
            most = self.most[level * count + k]
            most += self.automaton.most[new * count + k] - self.automaton.most[old * count + k]
            most += self.automaton.most[other_new * count + k] - self.automaton.most[other_old * count + k]
            if bridge >= 0:
                least += self.toll[k * self.fields + bridge] - self.least_toll[k]
                most += self.toll[k * self.fields + bridge] - self.most_toll[k]
            self.least[(level + 1) * count + k] = least
            self.most[(level + 1) * count + k] = most
        return self.hold(level + 1)

    def hold(self, levels_done: int) -> bool:
        at = levels_done * self.count
        certain = True
        for k in range(self.count):
            if self.least[at + k] > self.upper[k] or self.most[at + k] < self.lower[k]:
                return False
            certain &= (self.least[at + k] >= self.lower[k]) & (self.most[at + k] <= self.upper[k])
        self.settled = levels_done if certain else 1 << 30
        return True


class FermionLoops:
    """The odd edges so far form paths; a vertex at the end of one knows its other end and its length."""

    def __init__(self, size: int, levels: int, fewest: int, most: int, furry: bool) -> None:
        self.fewest = fewest
        self.most = most
        self.furry = furry
        self.active = furry or fewest > 0 or most < size
        self.other_end = listed(list(range(size)))
        self.length = integers(size, 1)
        self.closed = integers(levels + 1)
        self.joined = integers(4 * levels, -1)  # what a level overwrote: two far ends and their lengths

    def add(self, level: int, u: int, w: int, odd: int) -> bool:
        """Take a level's edge into account, unless it closes a loop that is not wanted."""
        self.closed[level + 1] = self.closed[level]
        if not odd:
            return True
        if self.other_end[u] == w:
            self.closed[level + 1] += 1
            return self.closed[level + 1] <= self.most and not (self.furry and self.length[u] & 1)
        left = self.joined[4 * level] = self.other_end[u]
        right = self.joined[4 * level + 1] = self.other_end[w]
        self.joined[4 * level + 2] = self.length[u]
        self.joined[4 * level + 3] = self.length[w]
        self.other_end[left] = right
        self.other_end[right] = left
        self.length[left] = self.length[right] = self.length[u] + self.length[w]
        return True

    def remove(self, level: int, u: int, w: int) -> None:
        left = self.joined[4 * level]
        if left >= 0:
            right = self.joined[4 * level + 1]
            self.other_end[left] = u
            self.other_end[right] = w
            self.length[left] = self.joined[4 * level + 2]
            self.length[right] = self.joined[4 * level + 3]
            self.joined[4 * level] = -1
