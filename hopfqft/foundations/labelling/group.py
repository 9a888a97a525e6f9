"""A permutation group of vertices, stored as a stabiliser chain.

For each vertex v, and each other vertex that v can reach while all earlier vertices stay fixed, the chain holds one
permutation that takes it there. Every element is a unique product of at most one permutation a level, so a group of
order 2⁶⁴ takes 64 permutations. Levels are added from the last vertex to the first.
"""

from array import array

from hopfqft.foundations.arrays import enlarged, integers


class Group:
    """``images[k * size + v]`` is the image of v under permutation k; level v holds ``first[v] <= k < stop[v]``."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.count = 0
        self.capacity = 4
        self.images = integers(self.capacity * size)
        self.level = integers(self.capacity)
        self.first = integers(size)
        self.stop = integers(size)

    def clear(self) -> None:
        for k in range(self.count):
            self.first[self.level[k]] = 0
            self.stop[self.level[k]] = 0
        self.count = 0

    def add(self, level: int, source: "array[int]", start: int) -> None:
        """Add the permutation that stands in ``source`` from ``start`` on."""
        if self.count == self.capacity:
            self.capacity *= 2
            self.images = enlarged(self.images, self.capacity * self.size)
            self.level = enlarged(self.level, self.capacity)
        for vertex in range(self.size):
            self.images[self.count * self.size + vertex] = source[start + vertex]
        if self.stop[level] == 0:
            self.first[level] = self.count
        self.level[self.count] = level
        self.count += 1
        self.stop[level] = self.count

    def permutations(self) -> list[list[int]]:
        """Those of the chain, which generate the group."""
        return [[self.images[k * self.size + v] for v in range(self.size)] for k in range(self.count)]

    def orbit_size(self, level: int) -> int:
        """The order of the group is the product of these."""
        return 1 + self.stop[level] - self.first[level]
