"""Formal edges, written out as sums over the fields at their ends."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Protocol

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import coefficient
from hopfqft.algebra.arithmetic.monomials import Alphabet
from hopfqft.algebra.arithmetic.terms import (
    ALL,
    Basis,
    Edge,
    Key,
    Terms,
    combination,
    edge,
    extended,
    has_edges,
    has_sums,
    joined,
)
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.scalars import Scalar, symbolic
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.lines import ENDS, may_declare_lines, sampled
from hopfqft.spaces.space import FieldSpace, MissingPropagatorError


class Multiplier(Protocol):
    """What edges need of an algebra's arithmetic."""

    alphabet: Alphabet | None

    def multiply(self, first: Terms, second: Terms) -> Terms: ...
    def power(self, terms: Terms, exponent: int) -> Terms: ...


def has_bound_labels(terms: Terms) -> bool:
    """Whether a term is a sum over labels, as an edge is once it has been given its species."""
    return has_sums(terms) or any(each[1] != ALL for _, edges, _ in terms for each in edges)


def inverse_entries(space: FieldSpace) -> list[sp.Expr]:
    """All that G⁻¹ is made of, which an edge hides."""
    try:
        entries = [symbolic(entry) for _, _, entry in space.inverse_entries]
    except MissingPropagatorError:
        entries = []
    return [*entries, *(line.inverse_formula or line.inverse_head.function(*ENDS) for line in space.lines.values())]


class EdgeSums:
    """For an algebra whose basis keys are monomials in the fields of a space."""

    def __init__(self, space: FieldSpace, arithmetic: Multiplier) -> None:
        self.space, self.arithmetic = space, arithmetic
        self._species = list(space.generators_by_name.values())
        may_declare_lines(space, (field for field, _ in space.conjugate_pairs))
        #: For an edge and a number of factors, its sum over species: explicit for fields without labels, and one edge
        #: for each other field.
        self.by_species: Memo[tuple[Edge, int], Terms] = Memo(lambda request: self._sum(*request), 100_000)

    @cached_property
    def symbols(self) -> tuple[sp.Basic, ...]:
        """Those of the propagator, on which an edge depends."""
        hidden = sp.Tuple(*inverse_entries(self.space), *self.implicit_inverses.values())
        return tuple(sp.ordered(each for each in hidden.free_symbols if not each.has(*ENDS)))

    @cached_property
    def implicit_inverses(self) -> dict[Any, sp.Tuple]:
        """Each function G⁻¹ that is known only as the inverse of a user's propagator, with values of that."""
        space, found = self.space, {}
        for field, conjugate in self.space.conjugate_pairs:
            line = space.lines.get(field.name)
            if line and line.inverse_formula is None and (line.formula is not None or line.head is None):
                is_whole = space.labels_alike and line.formula is not None
                values = [line.formula] if is_whole else sampled(space.propagator, field, conjugate)
                found[line.inverse_head.function] = sp.Tuple(*values)
        return found

    @cached_property
    def has_formulas(self) -> bool:
        """Whether G⁻¹ is known for some field with labels, whose edges can then be written out further."""
        return any(line.inverse_formula is not None for line in self.space.lines.values())

    def pair(self, power: int, i: int, first: Generator, j: int, second: Generator) -> Terms:
        """(first in factor i)·(second in factor j)."""
        left, right = (
            {(tuple((generator,) if k == place else () for k in range(power)), (), ()): 1}
            for place, generator in ((i, first), (j, second))
        )
        return self.arithmetic.multiply(left, right)  # type: ignore[arg-type]

    def _sum(self, each: Edge, power: int) -> Terms:
        i, a, j, _ = each
        ones = ((),) * power
        if a != ALL:
            return {(ones, (each,), ()): 1}
        explicit = [
            (coefficient(inverse), self.pair(power, i, u, j, w)) for u, w, inverse in self.space.inverse_entries
        ]
        labelled: list[Terms] = [
            {(ones, (edge(i, u.index, j, w.index),), ()): 1} for u, w in self.space.conjugate_pairs
        ]
        return combination([*explicit, *((1, line) for line in labelled)])

    def written_out(self, terms: Terms) -> Terms:
        def on_key(key: Key) -> Terms:
            product: Terms = {(key[0], (), key[2]): 1}
            for each, times in Counter(key[1]).items():
                line = self.by_species[each, len(key[0])]
                for factor in [line] * times if times < 50 else [self.arithmetic.power(line, times)]:  # with its limit
                    product = self.arithmetic.multiply(factor, product)
            return product

        return extended(terms, on_key) if has_edges(terms) else terms

    def oriented(self, each: Edge) -> list[tuple[int, Generator]]:
        """The ends of an edge of one species, conjugate first: it is ∫∫ G⁻¹(y, y') conjugate(y) field(y')."""
        i, a, j, b = each
        ends = [(i, self._species[a]), (j, self._species[b])]
        return ends if a >= b else ends[::-1]

    def closed(self, key: Key, conjugate: Generator, field: Generator) -> tuple[Scalar, Key] | None:
        """The sign and the key with an edge in place of two fields, unless one is missing or others have its label."""
        rest, labels = [list(basis) for basis in key[0]], (conjugate.point, field.point)
        i, j = (next((k for k, fields in enumerate(rest) if end in fields), -1) for end in (conjugate, field))
        if min(i, j) < 0 or sum(x.has(*labels) for basis in rest for each in basis for x in each.labels) != 2:
            return None
        rest[i].remove(conjugate)
        rest[j].remove(field)
        remaining = tuple(map(tuple, rest))
        [sign] = self.arithmetic.multiply(
            self.pair(len(rest), i, conjugate, j, field), {(remaining, (), ()): 1}
        ).values()
        return sign, (remaining, joined(key[1], (edge(i, conjugate.index, j, field.index),)), key[2])

    def with_bound_labels(
        self, factors: tuple[Basis, ...], edges: Sequence[Edge], labels: Sequence[tuple[sp.Symbol, sp.Symbol]]
    ) -> tuple[Scalar, tuple[Basis, ...], list[tuple[Any, ...]]]:
        """For printing: the sign and factors with the ends of the edges as fields, and the arguments of each G⁻¹."""
        terms: Terms = {(factors, (), ()): 1}
        kernels = []
        for each, (y, z) in zip(edges, labels, strict=True):
            (i, first), (j, second) = self.oriented(each)
            terms = self.arithmetic.multiply(self.pair(len(factors), i, first.at(y), j, second.at(z)), terms)
            kernels.append((second, y, z))
        [((factors, _, _), sign)] = terms.items()
        return sign, factors, kernels
