"""The running totals by which stage 3 prunes: budgets over the vertices, and closed fermion loops.

Both keep one entry a level, so that a level's next choice starts from what the level before left.
"""

from hopfqft.foundations.arrays import integers, listed
from hopfqft.theories.engine.automaton import Automaton
from hopfqft.theories.engine.problem import Profile


class Budgets:
    """For each budget, the least and the most that the graph can still come to spend."""

    def __init__(self, profile: Profile, automaton: Automaton, levels: int) -> None:
        self.automaton = automaton
        self.count = len(profile.bounds)
        self.lower = listed([bounds[0] for bounds in profile.bounds], "q")
        self.upper = listed([bounds[1] for bounds in profile.bounds], "q")
        self.least = listed([0] * (levels + 1) * self.count, "q")
        self.most = listed([0] * (levels + 1) * self.count, "q")

    def reset(self) -> None:
        for k in range(self.count):
            self.least[k] = self.most[k] = 0

    def add_vertex(self, state: int) -> None:
        for k in range(self.count):
            self.least[k] += self.automaton.least[state * self.count + k]
            self.most[k] += self.automaton.most[state * self.count + k]

    def carry(self, level: int) -> None:
        """Start the totals after a level from those before it."""
        for k in range(level * self.count, (level + 1) * self.count):
            self.least[k + self.count] = self.least[k]
            self.most[k + self.count] = self.most[k]

    def change(self, level: int, old: int, new: int) -> None:
        """A vertex goes from one state to another."""
        count = self.count
        after = (level + 1) * count
        for k in range(count):
            self.least[after + k] += self.automaton.least[new * count + k] - self.automaton.least[old * count + k]
            self.most[after + k] += self.automaton.most[new * count + k] - self.automaton.most[old * count + k]

    def hold(self, levels_done: int) -> bool:
        at = levels_done * self.count
        for k in range(self.count):
            if self.least[at + k] > self.upper[k] or self.most[at + k] < self.lower[k]:
                return False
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
