"""The sign of a Wick contraction: the one place where a graph gets its sign."""

from hopfqft.foundations.arrays import integers, listed


class Contraction:
    """Slot s is contracted with ``partner[s]``; ``odd[s]`` and ``barred[s]`` describe its field.

    A contraction is written field first and conjugate second, or else lower slot first.
    """

    def __init__(self, partner: memoryview, odd: list[int], barred: list[int]) -> None:
        self.size = len(odd)
        self.partner = partner
        self.odd = listed(odd)
        self.barred = listed(barred)
        self.lower = integers(self.size)
        self.upper = integers(self.size)

    def sign(self) -> int:
        """The parity of the odd slots in the concatenated edges: one swap for each crossing and each reversed edge."""
        count = 0
        for slot in range(self.size):  # list the odd edges, without a branch that a processor could not foresee
            self.lower[count] = slot
            count += self.odd[slot] & (self.partner[slot] > slot)
        swaps = 0
        for edge in range(count):
            slot = self.lower[edge]
            other = self.upper[edge] = self.partner[slot]
            swaps += self.barred[slot]
            for k in range(edge):
                swaps += (slot < self.upper[k]) & (self.upper[k] < other)
        return -1 if swaps & 1 else 1
