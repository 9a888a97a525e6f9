"""The sign of a Wick contraction: the one place where a graph gets its sign."""

from hopfqft.foundations.arrays import integers


class Contraction:
    """Slot s is contracted with ``partner[s]``; ``odd[s]`` and ``barred[s]`` describe its field.

    A contraction is written field first and conjugate second, or else lower slot first.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.partner = integers(size)
        self.odd = integers(size)
        self.barred = integers(size)
        self.open_slots = integers(size)

    def load(self, partner: list[int], odd: list[bool], barred: list[bool]) -> None:
        for slot in range(self.size):
            self.partner[slot] = partner[slot]
            self.odd[slot] = odd[slot]
            self.barred[slot] = barred[slot]

    def sign(self) -> int:
        """The parity of the odd slots in the concatenated edges: one swap for each crossing and each reversed edge."""
        swaps = 0
        count = 0
        for slot in range(self.size):
            if self.odd[slot]:
                other = self.partner[slot]
                if other > slot:
                    swaps += self.barred[slot]
                    for k in range(count):
                        swaps += (slot < self.open_slots[k]) & (self.open_slots[k] < other)
                    self.open_slots[count] = other
                    count += 1
        return -1 if swaps & 1 else 1
