"""The abstract algebra of field operators: a polynomial Hopf algebra on a field space, which has edges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from operator import attrgetter
from typing import Any

import sympy as sp

from hopfqft.algebra.graded import Named
from hopfqft.algebra.opening import EdgeOpening
from hopfqft.algebra.polynomial import Monomial, PolynomialHopfAlgebra
from hopfqft.algebra.terms import ALL, Edge, Key, Terms, accumulate, edge
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.scalars import Deferred, Scalar, symbolic
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.summation import sum_over_edge


class FieldAlgebra(PolynomialHopfAlgebra):
    """What the recursion needs: generators that are fields, and the inverse propagator between them."""

    top_degree = 1

    def __init__(self, space: FieldSpace) -> None:
        #: The space of the fields.
        self.space = instance(space, FieldSpace, "The space of an algebra")  # type: ignore[type-abstract]
        self.sign_rule = space.sign_rule
        space._generators  # noqa: B018 (fields that do not fit together are refused here)

    degree_on_basis = staticmethod(len)
    grade_on_generator = staticmethod(attrgetter("grade"))
    order_on_generator = staticmethod(attrgetter("key"))

    def generators(self, degree: int, /) -> list[Generator]:
        return self._species if degree == 1 else []

    def degree_on_generator(self, generator: Generator, /) -> int:
        return 1

    def latex_on_generator(self, generator: Generator, /) -> str:
        return generator.latex(generator.field.latex)

    @cached_property
    def _species(self) -> list[Generator]:
        return list(self.space._generators.values())

    # Labels

    def _labels(self, basis: Monomial) -> Iterable[sp.Basic]:
        return (label for generator in basis for label in generator.labels)

    def _relabelled(self, basis: Monomial, renaming: Mapping[sp.Basic, sp.Basic]) -> tuple[int, Monomial]:
        return self.monomial([generator.at(*(renaming[label] for label in generator.labels)) for generator in basis])

    def _repeats(self, generator: Generator) -> bool:
        return generator.field.labelled or super()._repeats(generator)

    def _proves(self, degree: int, *, uniform: bool) -> bool:
        return super()._proves(degree, uniform=uniform) and (uniform or not self.space._lines)

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        return (key[0][0] for key in dict.fromkeys(self._samples(degree)) if key)

    def _samples_by_factor(self, degrees: tuple[int, ...], named: Named) -> Iterator[Key | None]:
        fresh = unused_symbols("x", {symbol.name for labels in named for symbol in sp.Tuple(*labels).free_symbols})
        choices = [*named, *((label,) for label in islice(fresh, sum(degrees)))]
        for mix in self._mixes(degrees):
            labelled = sum(generator.field.labelled for fields in mix for generator in fields)
            for pattern in _coincidences(labelled, len(named)):
                labels = map(choices.__getitem__, pattern)
                made = [self.monomial([f.at(*next(labels)) if f.field.labelled else f for f in each]) for each in mix]
                yield (tuple(basis for _, basis in made), ()) if all(sign for sign, _ in made) else None

    def _mixes(self, degrees: tuple[int, ...]) -> Iterator[tuple[Monomial, ...]]:
        if not degrees:
            yield ()
            return
        for fields in self._multisets([(1, generator) for generator in self._species], 0, degrees[0]):
            yield from ((fields, *rest) for rest in self._mixes(degrees[1:]))

    # Edges

    def _opening(self) -> EdgeOpening:
        return EdgeOpening(self)

    def _pair(self, power: int, i: int, first: Generator, j: int, second: Generator) -> Terms:
        """(first in factor i)·(second in factor j)."""
        left, right = (
            {(tuple((generator,) if k == place else () for k in range(power)), ()): 1}
            for place, generator in ((i, first), (j, second))
        )
        return self._multiply(left, right)  # type: ignore[arg-type]

    def _edge_terms(self, each: Edge, power: int) -> Terms:
        """An edge as a sum over species: explicit for fields without labels, and one edge for each other field."""
        return self._edge_sums[each, power]

    @cached_property
    def _edge_sums(self) -> Mapping[tuple[Edge, int], Terms]:
        def write(request: tuple[Edge, int]) -> Terms:
            (i, a, j, _), power = request
            ones = (self.one_basis,) * power
            if a != ALL:
                return {(ones, (request[0],)): 1}
            total: Terms = {}
            for first, second, inverse in self.space._inverse:
                accumulate(total, self._pair(power, i, first, j, second).items(), inverse)
            accumulate(total, (((ones, (edge(i, u.index, j, w.index),)), 1) for u, w in self.space._lines))
            return total

        return Memo(write, 100_000)

    def _written_out(self, terms: Terms) -> Terms:
        total: Terms = {}
        for (factors, edges), coefficient in terms.items():
            partial: Terms = {(factors, ()): coefficient}
            for each in edges:
                partial = self._multiply(self._edge_terms(each, len(factors)), partial)
            accumulate(total, partial.items())
        return total

    def _oriented(self, each: Edge) -> list[tuple[int, Generator]]:
        """The ends of an edge of one species, conjugate first: it is ∫∫ G⁻¹(y, y') conjugate(y) field(y')."""
        i, a, j, b = each
        ends = [(i, self._species[a]), (j, self._species[b])]
        return ends if a >= b else ends[::-1]

    def _summed(self, coefficient: Scalar, first: Generator, second: Generator) -> Scalar:
        """∫∫ G⁻¹(y, y') times a coefficient, where y and y' are the labels of the two generators."""
        if isinstance(coefficient, Deferred):
            return coefficient.sum_over_edge(first, second)
        return sum_over_edge(self.space, symbolic(coefficient), first, second)

    def _with_bound_labels(
        self, factors: tuple[Monomial, ...], edges: Sequence[Edge], labels: Sequence[tuple[sp.Symbol, sp.Symbol]]
    ) -> tuple[int, tuple[Monomial, ...], list[tuple[Any, ...]]]:
        """For printing: the sign and factors with the ends of the edges as fields, and the arguments of each G⁻¹."""
        terms: Terms = {(factors, ()): 1}
        kernels = []
        for each, (y, z) in zip(edges, labels, strict=True):
            (i, first), (j, second) = self._oriented(each)
            terms = self._multiply(self._pair(len(factors), i, first.at(y), j, second.at(z)), terms)
            kernels.append((second, y, z))
        [((factors, _), sign)] = terms.items()
        return sign, factors, kernels


def _coincidences(size: int, named: int) -> Iterator[tuple[int, ...]]:
    """The ways for so many labels to be named ones or new ones, which are numbered on in order of first use."""
    if not size:
        yield ()
        return
    for pattern in _coincidences(size - 1, named):
        yield from ((*pattern, number) for number in range(max((named - 1, *pattern)) + 1, -1, -1))
