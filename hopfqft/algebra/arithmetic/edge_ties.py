"""Formal edges for a map that does not treat all fields alike: written out before it acts, and closed afterwards.

An edge of a field with labels becomes two fields with new labels, and a *tie* that remembers their sum. A tie is an
edge with both ends outside, so that no map touches it. Its species is its number.
"""

from collections import defaultdict
from collections.abc import Callable

import sympy as sp

from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.coefficients import Coefficient, scalar
from hopfqft.algebra.arithmetic.edges import EdgeSums, has_edges
from hopfqft.algebra.arithmetic.terms import (
    Edge,
    Edges,
    Key,
    Terms,
    add_to,
    cleaned,
    combination,
    edge,
    extended,
    joined,
)
from hopfqft.foundations.errors import InputError
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.summation import sum_over_edge


def with_edges_written_out(
    action: Callable[[Terms], Terms], terms: Terms, source: Arithmetic, target: Arithmetic
) -> Terms:
    """The value of a linear action that knows no edges."""
    if source.edges is None or not has_edges(terms):
        return action(terms)
    ties = Ties(source.edges)
    groups: dict[Edges, Terms] = defaultdict(dict)
    for (factors, edges), value in ties.open(terms, 0, len(next(iter(terms))[0])).items():
        groups[edges][factors, ()] = value
    return ties.close(combination([(1, _tied(action(group), edges)) for edges, group in groups.items()]), target)


def _tied(terms: Terms, ties: Edges) -> Terms:
    return {(factors, joined(edges, ties)): each for (factors, edges), each in terms.items()} if ties else terms


class Ties:
    def __init__(self, edges: EdgeSums) -> None:
        self._edges, self._multiply = edges, edges.arithmetic.multiply
        self._pairs: list[tuple[Generator, Generator]] = []
        self._numbers: dict[tuple[int, int, int, int], int] = {}
        self._rounds = 0

    def open(self, terms: Terms, start: int, stop: int) -> Terms:
        """The terms with the edges that touch the factors from ``start`` up to ``stop`` written as fields."""
        self._rounds += 1

        def on_key(key: Key) -> Terms:
            touching = [each for each in key[1] if start <= each[0] < stop or start <= each[2] < stop]
            product: Terms = {(key[0], tuple(each for each in key[1] if each not in touching)): 1}
            for position, each in enumerate(touching):
                product = self._multiply(self._fields_of(each, position, len(key[0])), product)
            return product

        return extended(terms, on_key)

    def _fields_of(self, each: Edge, position: int, power: int) -> Terms:
        def on_key(key: Key) -> Terms:
            if not key[1]:
                return {key: 1}
            (i, first), (j, second) = self._edges.oriented(key[1][0])
            number = self._numbers.setdefault((self._rounds, position, first.index, second.index), len(self._pairs))
            if number == len(self._pairs):
                self._pairs.append((first.at(sp.Dummy("y")), second.at(sp.Dummy("y"))))
            first, second = self._pairs[number]
            return _tied(self._edges.pair(power, i, first, j, second), ((-1, number, -1, number),))

        return extended(self._edges.by_species[each, power], on_key)

    def close(self, terms: Terms, target: Arithmetic) -> Terms:
        """The terms, now of the target algebra, with each tie's sum done."""
        if not self._pairs:
            return terms
        total: Terms = {}
        for (factors, edges), value in terms.items():
            key: Key = factors, tuple(each for each in edges if each[2] >= 0)
            for _, number, _, _ in (each for each in edges if each[2] < 0):
                key, value = self._closed(key, scalar(value), *self._pairs[number], target)
            add_to(total, key, value)
        return cleaned(total)

    def _closed(
        self, key: Key, value: Coefficient, first: Generator, second: Generator, target: Arithmetic
    ) -> tuple[Key, Coefficient]:
        """Do the sum over the labels of two ends, which must both be still fields, or both be in the coefficient."""
        (factors, edges), labels, space = key, first.labels + second.labels, self._edges.space
        fields = [field for basis in factors for field in basis] if target.edges else []
        held = [label for field in fields for label in field.labels if label.has(*labels)]
        if not held:
            return key, sum_over_edge(space, value, first, second)
        rest = [list(basis) for basis in factors] if target.edges and target.edges.space == space else []
        i, j = (next((k for k, fields in enumerate(rest) if end in fields), -1) for end in (first, second))
        if len(held) != 2 or min(i, j) < 0 or not set(labels).isdisjoint(getattr(value, "free_symbols", ())):
            raise InputError(
                f"A map changed the field {first.name} or {second.name} at an edge's end, or used its summed label. "
                "The result is no sum of edges and fields. Use a FiniteSpace, on which edges are written out in full."
            )
        rest[i].remove(first)
        rest[j].remove(second)
        remaining = tuple(map(tuple, rest))
        [sign] = self._multiply(self._edges.pair(len(rest), i, first, j, second), {(remaining, ()): 1}).values()
        return (remaining, joined(edges, (edge(i, first.index, j, second.index),))), sign * value
