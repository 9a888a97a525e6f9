"""Σ 1/S without graphs: Corollary 16 for one commuting variable a field, with every vertex and propagator 1."""

from collections import Counter
from collections.abc import Hashable, Iterable
from fractions import Fraction
from math import factorial, prod

from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.algebra.terms import accumulate
from hopfqft.recursion.corollary16 import Corollary16, Size
from hopfqft.recursion.feynman_rules import PolynomialRules, Rules
from hopfqft.recursion.sigma import sizes_of
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.theories.request import Request
from hopfqft.theories.vertex_bounds import HUGE, most_vertices


def sizes(request: Request, rules: Rules) -> list[Size]:
    """The sizes of the request's graphs that have vertices."""
    most = most_vertices(request, request.usable_kinds(), [])
    return sizes_of(request.loops, range(request.vertices.clamped(1, HUGE)[0], most + 1), rules)


class WeightSums:
    """For requests that differ from the first only in having fewer loops, which share most of the work."""

    def __init__(self, request: Request, limit: float) -> None:
        fields = request.theory.fields
        self._algebra = SymmetricAlgebra(FiniteSpace(even=[field.name for field in fields]))
        self._variable = variable = self._algebra.space._generators
        interaction: dict[tuple[int, tuple[object, ...]], Fraction] = {}
        for kind in request.usable_kinds():
            vertex = request.theory.vertices[kind]
            term = vertex.loops, self._monomial(vertex.fields)
            accumulate(interaction, [(term, Fraction(1, identical_orders(vertex.fields)))])
        conjugate = {variable[field.name]: {variable[field.conjugate]: 1} for field in fields}
        external = {variable[field.name] for field in fields if not request.propagates(field)}
        rules = PolynomialRules(self._algebra, interaction, conjugate.__getitem__, external=external)
        self._recursion = Corollary16(rules, limit)

    def _monomial(self, names: tuple[str, ...]) -> tuple[object, ...]:
        return self._algebra.monomial([self._variable[name] for name in names])[1]

    def __call__(self, request: Request) -> Fraction:
        total = (
            self._recursion.sigma(sizes(request, self._recursion.rules), self._monomial(request.legs))
            + request.has_bare_propagator
        )
        return Fraction(total, 1 if request.labelled else identical_orders(request.legs))


def weight_sum(request: Request, limit: float) -> Fraction:
    """It honours the request's vertices, internal fields and labelling, and no other selection."""
    return WeightSums(request, limit)(request)


def identical_orders(names: Iterable[Hashable]) -> int:
    """Π multiplicity!."""
    return prod(map(factorial, Counter(names).values()))
