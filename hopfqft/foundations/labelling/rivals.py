"""The one definition of a canonical vertex order, with the test for it.

A graph is a colour for each vertex and a matrix of non-negative integers, 0 where there is no edge. Row p of its
*code* is the colour of vertex p, then its entries towards the later vertices. An order is canonical when no other
gives a lexicographically greater code.

Before row p, the positions from p on fall into *cells* that the earlier rows do not tell apart. A rival order can tie
with the given one only by choosing its next vertex from the first cell and sorting every cell by that vertex's row.
While it ties it has the same cells, so they are computed once. The test also works on the first rows of a graph that
is still being built, which is what lets the engine drop a whole branch of its search at once.
"""

from collections.abc import Callable

from hopfqft.foundations.arrays import integers
from hopfqft.foundations.labelling.group import Group

# How a rival order compares with the given one.
SMALLER = 0
UNDECIDED = 1
EQUAL = 2
GREATER = 3


class Labelling:
    """Fill ``colour[p]`` and row p of ``matrix``, call ``add_row(p)``, and ask ``is_canonical``."""

    def __init__(self, size: int, pulse: Callable[[], object]) -> None:
        self.size = size
        self.pulse = pulse
        self.steps = 0
        self.colour = integers(size)
        self.matrix = integers(size * size)
        self.neighbours = integers(size * size)
        self.neighbour_count = integers(size)
        self.later_count = integers(size)  # how many of the neighbours come after the vertex
        self.cell = integers((size + 1) * size)  # cell[p * size + q]: where the cell of q starts, before row p
        self.order = integers(size)  # the rival: its vertex at each position
        self.position = integers(size)
        self.candidates = integers(size * size)
        self.beaten = integers(size * size, size + 1)  # how many rows it took to beat the rival that puts q at p
        self.group = Group(size)

    def load(self, colours: list[int], rows: list[list[int]]) -> None:
        """Take a whole graph, whose rows must descend within the cells."""
        for p in range(self.size):
            self.colour[p] = colours[p]
            for q in range(self.size):
                self.matrix[p * self.size + q] = rows[p][q]
            self.add_row(p)

    def add_row(self, p: int) -> None:
        size = self.size
        row = p * size
        count = later = 0
        for q in range(size):
            self.neighbours[row + count] = q
            count += self.matrix[row + q] != 0
        start = p + 1
        for q in range(p + 1, size):
            later += self.matrix[row + q] != 0
            splits = (self.cell[row + q] == q) | (self.matrix[row + q] != self.matrix[row + q - 1])
            start = self.cell[row + size + q] = max(start, q * splits)
        self.neighbour_count[p] = count
        self.later_count[p] = later

    def is_canonical(self, rows: int) -> bool:
        """Whether no rival beats the first rows. With all rows, ``group`` then holds the automorphisms.

        If one does, ``order`` holds it. A search must ask at the same row counts on each of its branches.
        """
        size = self.size
        if self.group.count:
            self.group.clear()
        for p in range(size):
            self.order[p] = p
            self.position[p] = p
        for p in range(rows - 2, -1, -1):
            q = p + 1
            while q < rows and self.cell[p * size + q] == p:
                if self.beaten[p * size + q] >= rows:
                    outcome = self.challenge(p, q, rows)
                    if outcome == GREATER:
                        return False
                    if outcome == EQUAL and rows == size:
                        self.group.add(p, self.order, 0)
                    self.beaten[p * size + q] = rows if outcome == SMALLER else size + 1
                q += 1
        return True

    def challenge(self, p: int, vertex: int, rows: int) -> int:
        """The best outcome among the rivals that put the vertex at p.

        One automorphism ends the search: it maps these rivals onto those that keep p, which are judged anyway.
        """
        if vertex >= rows:
            return UNDECIDED
        if self.colour[vertex] < self.colour[p]:
            return SMALLER
        self.swap(p, self.position[vertex])
        outcome = GREATER if self.colour[vertex] > self.colour[p] else self.compare_row(p, vertex)
        p += 1
        if outcome != EQUAL or p == rows:
            return outcome
        self.steps += 1
        if self.steps == 65536:
            self.steps = 0
            self.pulse()
        row = p * self.size
        stop = p
        while stop < self.size and self.cell[row + stop] == p:
            self.candidates[row + stop] = self.order[stop]
            stop += 1
        best = SMALLER
        for q in range(p, stop):
            outcome = self.challenge(p, self.candidates[row + q], rows)
            if outcome >= EQUAL:
                return outcome
            best = max(best, outcome)
        return best

    def compare_row(self, p: int, vertex: int) -> int:
        """Sort the cells by the vertex's entries, and compare the row that results with row p."""
        size = self.size
        own = vertex * size
        row = p * size
        later = 0
        for k in range(self.neighbour_count[vertex]):
            home = self.position[self.neighbours[own + k]]
            if home > p:
                later += 1
                q = max(self.cell[row + home], p + 1)
                while q < home and self.matrix[own + self.order[home]] != 0:
                    if self.matrix[own + self.order[q]] < self.matrix[own + self.order[home]]:
                        self.swap(q, home)
                    q += 1
        # Rows are sparse: they are equal if they have as many entries, and agree on those of row p.
        difference = later - self.later_count[p]
        for k in range(self.neighbour_count[p] - self.later_count[p], self.neighbour_count[p]):
            q = self.neighbours[row + k]
            difference |= self.matrix[own + self.order[q]] - self.matrix[row + q]
        if difference == 0:
            return EQUAL
        q = p + 1
        while self.matrix[own + self.order[q]] == self.matrix[row + q]:
            q += 1
        return GREATER if self.matrix[own + self.order[q]] > self.matrix[row + q] else SMALLER

    def swap(self, p: int, q: int) -> None:
        first = self.order[p]
        second = self.order[q]
        self.order[p] = second
        self.order[q] = first
        self.position[second] = p
        self.position[first] = q
