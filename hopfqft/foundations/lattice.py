"""Conserved charges, discrete ones included, found from the fields that the vertices and propagators join."""

from collections import Counter
from collections.abc import Iterable


class Lattice:
    """The lattice of integer combinations of some vectors, kept in echelon form.

    A vector is given as a multiset of indices, such as the fields at a vertex: its entry i counts how often i occurs.
    The legs of any graph lie in the lattice of its vertices and propagators. Two multisets carry the same charges
    exactly when their difference lies in it.
    """

    def __init__(self, multisets: Iterable[Iterable[int]]) -> None:
        self._rows: dict[int, dict[int, int]] = {}  # by pivot, which is a row's highest index
        for multiset in dict.fromkeys(map(tuple, multisets)):
            row = dict(Counter(multiset))
            while row:
                pivot = max(row)
                known = self._rows.setdefault(pivot, row)
                if known is row:
                    break
                _subtract(row, row[pivot] // known[pivot], known)
                if pivot in row:  # a remainder: go on with Euclid's algorithm
                    self._rows[pivot], row = row, known

    def charge(self, multiset: Iterable[int]) -> tuple[tuple[int, int], ...]:
        """What is left of a multiset modulo the lattice; empty if it lies in the lattice."""
        row = dict(Counter(multiset))
        rest = []
        while row:
            pivot = max(row)
            if known := self._rows.get(pivot):
                _subtract(row, row[pivot] // known[pivot], known)
            if pivot in row:
                rest.append((pivot, row.pop(pivot)))
        return tuple(rest)


def _subtract(row: dict[int, int], times: int, other: dict[int, int]) -> None:
    for index, entry in other.items():
        if difference := row.get(index, 0) - times * entry:
            row[index] = difference
        else:
            row.pop(index, None)
