"""Formal edges for a map that does not treat all fields alike: written out before it acts, and closed afterwards."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import sympy as sp

from hopfqft.algebra.terms import Edge, Edges, Key, Terms, accumulate, edge, joined
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar
from hopfqft.spaces.fields import Generator

if TYPE_CHECKING:
    from hopfqft.algebra.fields import FieldAlgebra
    from hopfqft.algebra.graded import GradedAlgebra


class Opening:
    """For an algebra without edges, where there is nothing to open."""

    def open(self, terms: Terms, start: int, stop: int) -> Terms:
        """The terms with the edges that touch the factors from ``start`` up to ``stop`` written as fields."""
        return terms

    def close(self, terms: Terms, codomain: "GradedAlgebra") -> Terms:
        return terms

    @staticmethod
    def tied(terms: Terms, ties: Edges) -> Iterable[tuple[Key, Scalar]]:
        if not ties:
            return terms.items()
        return (((factors, joined(edges, ties)), each) for (factors, edges), each in terms.items())


class EdgeOpening(Opening):
    """An edge of a field with labels becomes two fields with new labels, and a *tie* that remembers their sum.

    A tie is an edge with both ends outside, so that no map touches it. Its species is its number here.
    """

    def __init__(self, algebra: "FieldAlgebra") -> None:
        self._algebra = algebra
        self._pairs: list[tuple[Generator, Generator]] = []
        self._numbers: dict[tuple[int, int, int, int], int] = {}
        self._rounds = 0

    def open(self, terms: Terms, start: int, stop: int) -> Terms:
        self._rounds += 1
        total: Terms = {}
        for (factors, edges), coefficient in terms.items():
            touching = [each for each in edges if start <= each[0] < stop or start <= each[2] < stop]
            partial: Terms = {(factors, tuple(each for each in edges if each not in touching)): coefficient}
            for position, each in enumerate(touching):
                partial = self._algebra._multiply(self._fields_of(each, position, len(factors)), partial)
            accumulate(total, partial.items())
        return total

    def _fields_of(self, each: Edge, position: int, power: int) -> Terms:
        algebra = self._algebra
        total: Terms = {}
        for (factors, edges), coefficient in algebra._edge_terms(each, power).items():
            if not edges:
                accumulate(total, [((factors, ()), coefficient)])
                continue
            (i, first), (j, second) = algebra._oriented(edges[0])
            number = self._numbers.setdefault((self._rounds, position, first.index, second.index), len(self._pairs))
            if number == len(self._pairs):
                self._pairs.append((first.at(sp.Dummy("y")), second.at(sp.Dummy("y"))))
            placed = algebra._pair(power, i, self._pairs[number][0], j, self._pairs[number][1])
            accumulate(total, self.tied(placed, ((-1, number, -1, number),)), coefficient)
        return total

    def close(self, terms: Terms, codomain: "GradedAlgebra") -> Terms:
        if not self._pairs:
            return terms
        total: Terms = {}
        for (factors, edges), coefficient in terms.items():
            if not coefficient:
                continue
            key: Key = factors, tuple(each for each in edges if each[2] >= 0)
            for _, number, _, _ in (each for each in edges if each[2] < 0):
                key, coefficient = self._closed(key, coefficient, *self._pairs[number], codomain)
            accumulate(total, [(key, coefficient)])
        return total

    def _closed(
        self, key: Key, coefficient: Scalar, first: Generator, second: Generator, codomain: "GradedAlgebra"
    ) -> tuple[Key, Scalar]:
        """Do the sum over the labels of two ends, which must both be still fields, or both be in the coefficient."""
        algebra, (factors, edges) = self._algebra, key
        labels = first.labels + second.labels
        held = [label for basis in factors for label in codomain.base._labels(basis) if label.has(*labels)]
        if not held:
            return key, algebra._summed(coefficient, first, second)
        rest = [list(basis) for basis in factors] if codomain.base == algebra else []
        i, j = (next((k for k, fields in enumerate(rest) if end in fields), -1) for end in (first, second))
        if len(held) != 2 or min(i, j) < 0 or not set(labels).isdisjoint(getattr(coefficient, "free_symbols", ())):
            raise InputError(
                f"A map changed the field {first.name} or {second.name} at an edge's end, or used its summed label. "
                "The result is no sum of edges and fields. Use a FiniteSpace, on which edges are written out in full."
            )
        rest[i].remove(first)
        rest[j].remove(second)
        remaining = tuple(algebra.monomial(fields)[1] for fields in rest)
        [sign] = algebra._multiply(algebra._pair(len(rest), i, first, j, second), {(remaining, ()): 1}).values()
        return (remaining, joined(edges, (edge(i, first.index, j, second.index),))), sign * coefficient
