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
    """A record as the arrays ``kinds`` and ``partner``, which compiled code fills or reads again for each graph."""

    def __init__(self, vertices: int, slots: int) -> None:
        self.resize(vertices, slots)

    def resize(self, vertices: int, slots: int) -> None:
        self.vertices, self.slots = vertices, slots
        numbers = array("H", [vertices]) * (1 + vertices + slots)
        self.to_bytes = numbers.tobytes
        self.raw = memoryview(numbers).cast("B")
        self.numbers = memoryview(numbers)
        self.kinds = self.numbers[1 : 1 + vertices]
        self.partner = self.numbers[1 + vertices :]

    def load(self, record: bytes) -> None:
        """Become this record. That is quick if the last one had as many vertices and slots."""
        source, size = record, len(record)
        if size != 2 * (1 + self.vertices + self.slots) or source[0] != self.raw[0] or source[1] != self.raw[1]:
            self.resize(len(kinds_in(record)), len(partners_in(record)))
        for k in range(size):
            self.raw[k] = source[k]
