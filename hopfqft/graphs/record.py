"""A graph's *record*: the bytes that say which vertices it has and how they are joined.

A record is a row of 16-bit numbers in the machine's byte order: the number of vertices, the kind of each vertex, and
for each slot its *partner*, the slot that it is contracted with. No other module knows this layout.
"""

from array import array
from collections.abc import Iterable, Sequence

#: The largest number in a record, and so the most slots, vertices and kinds of vertices.
MOST_SLOTS = 65535


def record_of(kinds: Sequence[int], partners: Iterable[int]) -> bytes:
    return array("H", [len(kinds), *kinds, *partners]).tobytes()


def kinds_in(record: bytes) -> tuple[int, ...]:
    numbers = memoryview(record).cast("H")
    return tuple(numbers[1 : 1 + numbers[0]])


def partners_in(record: bytes) -> memoryview:
    numbers = memoryview(record).cast("H")
    return numbers[1 + numbers[0] :]


class OpenRecord:
    """A record as the arrays ``kinds`` and ``partner``, which compiled code uses again for each graph.

    To write, fill these and call ``to_bytes``. To read, ``load`` a record of any size, and heed ``slots``.
    """

    def __init__(self, vertices: int, slots: int) -> None:
        self.slots = slots
        self.allocate(vertices, 1 + vertices + slots)

    def allocate(self, vertices: int, size: int) -> None:
        numbers = array("H", [vertices]) * size
        self.to_bytes = numbers.tobytes
        self.raw = memoryview(numbers).cast("B")
        self.numbers = memoryview(numbers)
        self.divide()

    def divide(self) -> None:
        self.vertices = self.numbers[0]
        self.kinds = self.numbers[1 : 1 + self.vertices]
        self.partner = self.numbers[1 + self.vertices :]

    def load(self, record: bytes) -> None:
        size = len(record)
        if size > len(self.raw):
            self.allocate(0, size // 2)
        source, target = record, self.raw  # with both local, a C compiler copies them as one block
        for k in range(size):
            target[k] = source[k]
        if self.numbers[0] != self.vertices:
            self.divide()
        self.slots = size // 2 - 1 - self.vertices
