"""Σ 1/S without graphs: Corollary 16 for one commuting variable a field, with every vertex and propagator 1."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from math import factorial, prod

from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.foundations.scalars import Scalar
from hopfqft.recursion.corollary16 import Corollary16, Size
from hopfqft.recursion.feynman_rules import PolynomialRules, Rules
from hopfqft.recursion.sigma import sizes_of
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.theories.request import Request
from hopfqft.theories.vertex_bounds import HUGE, most_vertices


def sizes(request: Request, rules: Rules) -> list[Size]:
    """The sizes of the request's graphs that have vertices.

    Certificates rest on this, so the generator's bound is used only where the rules give none, and is then passed.
    """
    fewest, asked = request.vertices.clamped(1, HUGE)
    most = rules.shapes.most_vertices(len(request.legs), request.loops)
    if most is None:
        most = most_vertices(request, request.usable_kinds(), []) + 2
    return sizes_of(request.loops, range(fewest, min(most, asked) + 1), rules)


class WeightSums:
    """For requests with the vertices of the first and other legs or loops, which share most of the work."""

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
        conjugate = {variable[field.name]: {variable[field.conjugate]: 1} for field in fields}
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
        total = self.with_vertices(request) + request.has_bare_propagator
        return Fraction(total, 1 if request.labelled else identical_orders(request.legs))


def weight_sum(request: Request, limit: float) -> Fraction:
    """It honours the request's vertices, internal fields and labelling, and no other selection."""
    return WeightSums(request, limit)(request)


def identical_orders(names: Iterable[Hashable]) -> int:
    """Π multiplicity!."""
    return prod(map(factorial, Counter(names).values()))
