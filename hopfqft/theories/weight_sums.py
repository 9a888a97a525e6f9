"""The *weight sum* Σ 1/S of a request, computed without graphs.

Take a theory in zero dimensions with one commuting variable for each field, and set every coupling and propagator to 1.
Each graph then has the value 1/S, and Corollary 16 gives their sum.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod
from typing import TypeVar, cast

from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.foundations.cache import cache
from hopfqft.foundations.scalars import Scalar
from hopfqft.recursion.corollary16 import Corollary16, Size
from hopfqft.recursion.feynman_rules import PolynomialRules, VertexRules
from hopfqft.recursion.sigma import sizes_of
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.vertex_bounds import HUGE, most_vertices

_Leg = TypeVar("_Leg")


def sizes(request: Request, rules: VertexRules) -> list[Size]:
    """The sizes, as Corollary 16 takes them, of the request's graphs that have at least one vertex.

    Certificates must not rely on the engine's bound on the number of vertices. So it is used only where the rules give
    no bound, and is then exceeded by 2.
    """
    fewest, asked = request.vertices.clamped(0, HUGE)
    most = rules.shapes.most_vertices(len(request.legs), request.loops)
    if most is None:
        most = most_vertices(request, request.usable_kinds(), []) + 2
    return sizes_of(request.loops, range(max(fewest, 1), min(most, asked) + 1), rules)


def n_point_function(
    request: Request,
    recursion: Corollary16,
    algebra: SymmetricAlgebra,
    legs: Sequence[Generator],
    propagator: Mapping[Generator, Mapping[Generator, int]],
) -> Scalar:
    """σ on the product of the legs, or ρ = exp σ if the request is not connected. It honours the span of vertices."""
    fields = dict(zip(legs, request.legs, strict=True))

    def bare(own: Sequence[Generator], loops: int) -> int:
        return propagator[own[0]].get(own[1], 0) if len(own) == 2 and not loops else 0

    if request.connected:
        sign, monomial = algebra.monomial(legs)
        total = sign * recursion.sigma(sizes(request, recursion.rules), monomial)
        return total + (bare(legs, 0) if request.has_bare_propagator else 0)

    @cache
    def sigma(own: tuple[Generator, ...], loops: int) -> dict[int, Scalar]:
        """By the number of vertices, as ρ is."""
        names, most = tuple(fields[leg] for leg in own), Bounds(None, request.vertices.upper)
        part = replace(request, legs=names, loops=loops, vertices=most, connected=True)
        values: dict[int, Scalar] = defaultdict(int, {0: bare(own, loops)})
        sign, monomial = algebra.monomial(own)
        for size in sizes(part, recursion.rules):
            values[size.vertices] += sign * recursion.sigma([size], monomial)
        return {vertices: value for vertices, value in values.items() if value}

    @cache
    def rho(own: tuple[Generator, ...], loops: int) -> dict[int, Scalar]:
        """The first leg is in one part, with any of the others."""
        values: dict[int, Scalar] = defaultdict(int)
        for taken, others, ways in subsets(own[1:]):
            sign = algebra.monomial(own)[0] * algebra.monomial(own[:1] + taken + others)[0]
            for inner in range(loops + 1) if others else [loops]:
                recursion.spend(10)
                first = sigma(own[:1] + taken, inner)
                rest = rho(others, loops - inner) if others and first else {0: 1}
                for (v, a), (w, b) in product(first.items(), rest.items()):
                    values[v + w] += sign * ways * a * b
        return values

    return sum(value for count, value in rho(tuple(legs), request.loops).items() if request.vertices.allows(count))


def subsets(legs: Sequence[_Leg]) -> Iterator[tuple[tuple[_Leg, ...], tuple[_Leg, ...], int]]:
    """Some of the legs, the others, and the number of ways to choose them."""
    counts = Counter(legs)
    for numbers in product(*(range(count + 1) for count in counts.values())):
        taken = Counter(dict(zip(counts, numbers, strict=True)))
        yield tuple(taken.elements()), tuple((counts - taken).elements()), prod(map(comb, counts.values(), numbers))


class WeightSums:
    """Weight sums of requests that differ only in their legs and loops. They share the cache of one recursion."""

    def __init__(self, request: Request, limit: float, couplings: Mapping[int, Scalar] | None = None) -> None:
        """``couplings`` stand in for the 1 of each kind of vertex, and leave out the kinds that they lack."""
        fields = request.theory.fields
        self._algebra = SymmetricAlgebra(FiniteSpace(even=[field.name for field in fields]))
        self._variable = variable = {generator.name: generator for generator in self._algebra.generators(1)}
        interaction: dict[tuple[int, tuple[object, ...]], Scalar] = defaultdict(int)
        for kind in couplings or range(len(request.theory.vertices)):  # also those that the generator rules out
            vertex = request.theory.vertices[kind]
            term = vertex.loops, self._monomial(vertex.fields)
            interaction[term] += Fraction(1, identical_orders(vertex.fields)) * (couplings[kind] if couplings else 1)
        self._conjugate = conjugate = {variable[field.name]: {variable[field.conjugate]: 1} for field in fields}
        external = {variable[field.name] for field in fields if not request.propagates(field)}
        rules = PolynomialRules(self._algebra, interaction, conjugate.__getitem__, external=external)
        self._recursion = Corollary16(rules, limit)

    def _monomial(self, names: tuple[str, ...]) -> tuple[object, ...]:
        return self._algebra.monomial([self._variable[name] for name in names])[1]

    def with_vertices(self, request: Request) -> Scalar:
        """The sum for labelled legs, without the bare propagator."""
        return self._recursion.sigma(sizes(request, self._recursion.rules), self._monomial(request.legs))

    def spend(self, steps: int) -> None:
        """Count other work towards the same limit."""
        self._recursion.spend(steps)

    def __call__(self, request: Request) -> Fraction:
        legs = [self._variable[name] for name in request.legs]
        total = n_point_function(request, self._recursion, self._algebra, legs, self._conjugate)
        return Fraction(cast(Fraction, total), 1 if request.labelled else identical_orders(request.legs))


def weight_sum(request: Request, limit: float) -> Fraction:
    """It honours the request's vertices, internal fields, labelling and connectedness, and no other selection."""
    return WeightSums(request, limit)(request)


def identical_orders(names: Iterable[Hashable]) -> int:
    """Π multiplicity!: the number of permutations that only exchange equal items."""
    return prod(map(factorial, Counter(names).values()))
