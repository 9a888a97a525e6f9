"""Writing one vector as a combination of others, which are given one at a time."""

from collections.abc import Hashable
from typing import Any, TypeAlias

from hopfqft.algebra.raw import Exact, accumulate, cleaned, constant_term, inverse_of, scaled, size_of

Vector: TypeAlias = dict[Any, Exact]


def lowest_order(vector: Vector) -> Vector:
    """The vector at h = 0, if its entries are series in h."""
    return {key: constant for key, value in vector.items() if (constant := constant_term(value))}


class Span:
    """Gaussian elimination. Of series it sees only the lowest order, so that its scalars are a field."""

    def __init__(self) -> None:
        #: For each pivot, a vector that has 1 there and 0 at earlier pivots, and its combination of the given ones.
        self._rows: dict[Any, tuple[Vector, Vector]] = {}
        #: A measure of the work so far.
        self.steps = 0

    def _reduced(self, vector: Vector, combination: Vector) -> tuple[Vector, Vector]:
        vector = lowest_order(vector)
        for pivot, (row, origin) in self._rows.items():
            if factor := vector.get(pivot):
                accumulate(vector, row.items(), -factor)
                accumulate(combination, origin.items(), -factor)
                self.steps += size_of(factor) * (len(row) + len(origin))
        self.steps += len(vector) + len(self._rows) // 8
        return cleaned(vector), cleaned(combination)

    def add(self, label: Hashable, vector: Vector) -> bool:
        """Whether the vector is independent of those before."""
        vector, combination = self._reduced(vector, {label: 1})
        if vector:
            pivot = min(vector, key=lambda key: size_of(vector[key]))
            factor = inverse_of(vector[pivot])
            self._rows[pivot] = scaled(vector, factor), scaled(combination, factor)
        return bool(vector)

    def combination(self, vector: Vector) -> Vector | None:
        """The coefficient of each label, if the vector lies in the span."""
        rest, combination = self._reduced(vector, {})
        return None if rest else scaled(combination, -1)
