"""The base class of the three stages, a backtracking search that can pause after any solution, and the ``Gate``.

The gate numbers the nodes at one level of the search. The subtree below such a node is a *work unit*, and a worker or a
shard searches only its own units.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import listed

# What the gate does with a unit.
ADMITTED = 0
SKIPPED = 1
PAUSED = 2


class Gate:
    """Numbers the nodes at one depth of the search, the *units*, and lets some of them through.

    Every process meets the same units in the same order, so a unit's number names the same graphs everywhere.
    """

    def __init__(self, shard: int, shards: int) -> None:
        self.shard = shard
        self.shards = shards
        self.seen = 0
        self.start = 0
        self.stop = 1 << 62

    def admit(self) -> int:
        unit = self.seen
        if unit >= self.stop:
            return PAUSED
        self.seen += 1
        # Fibonacci hashing deals units to shards evenly, whatever period their sizes have.
        scattered = ((unit & 0x7FFFFFFF) * 1327217885) & 0x7FFFFFFF
        return ADMITTED if unit >= self.start and (scattered * self.shards) >> 31 == self.shard else SKIPPED


class Stage:
    """A search with one choice at each level. Below the last level, ``accept`` judges the whole.

    The gate stands ``gate_height`` levels above that, so that its units are alike in size; −1 means no gate.
    """

    def __init__(self, levels: int, gate: Gate, gate_height: int, pulse: Callable[[], object]) -> None:
        self.levels = levels
        self.gate = gate
        self.gated_level = max(levels - gate_height, 0) if gate_height >= 0 else -1
        self.pulse = pulse
        self.level = -1
        self.steps = 0
        self.visits = listed([0] * (levels + 1), "q")  # the nodes met at each level
        self.back = listed(list(range(-1, levels)))  # where to go on once a level has no more choices
        self.waiting = False  # the gate paused the search at a choice that is still to be admitted
        self.judged = False
        self.changed = -1  # the first level that may have changed since this was last set; -1 after a restart

    def enter(self, level: int) -> None:
        """Get ready for the first choice at a level."""
        raise NotImplementedError

    def choose(self, level: int) -> bool:
        """Replace the level's choice by its next one, if there is one."""
        raise NotImplementedError

    def accept(self) -> bool:
        """Whether the choices made are the representative of their class."""
        raise NotImplementedError

    def restart(self) -> None:
        self.level = 0
        self.changed = -1
        self.judged = False
        if self.levels > 0:
            self.enter(0)

    def advance(self) -> bool:
        """Go on to the next solution. There is none if the search is exhausted, or is ``waiting`` at the gate."""
        level = self.level
        while level >= 0:
            self.steps += 1
            if self.steps == 2048:
                self.steps = 0
                self.pulse()
            if self.waiting:
                chosen = True
            elif level < self.levels:
                chosen = self.choose(level)
            else:
                chosen = not self.judged and self.accept()
                self.judged = True
            if not chosen:
                level = self.back[level]
                self.changed = min(self.changed, level)
                continue
            self.visits[level] += 1
            verdict = self.gate.admit() if level == self.gated_level else ADMITTED
            self.waiting = verdict == PAUSED
            if verdict == SKIPPED:
                continue
            if self.waiting or level == self.levels:
                self.level = level
                return not self.waiting
            level += 1
            self.judged = False
            if level < self.levels:
                self.enter(level)
        self.level = -1
        return False
