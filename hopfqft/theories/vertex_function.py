"""A theory's vertex function, whose values are integrals of propagators over the positions of vertices.

Two such integrals are equal when they differ only in the names of the positions, which is to say when their patterns
of contractions are isomorphic graphs. So a value is kept as a sum of patterns, and written out at the end.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.algebra.raw import Monomial, accumulate
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.lattice import Lattice
from hopfqft.foundations.plugins import register
from hopfqft.foundations.scalars import Deferred, Scalar, symbolic
from hopfqft.graphs.constructions import (
    side_by_side,
    single_vertex,
    unweighed,
    with_last_legs_joined,
    with_legs_in_order,
)
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.position_space import Rule, contraction_value
from hopfqft.graphs.slots import partners_of
from hopfqft.recursion.feynman_rules import Shapes, VertexRules
from hopfqft.recursion.summed_rules import LocalInteraction
from hopfqft.recursion.vertex_functions import VertexFunction, from_rules
from hopfqft.recursion.vertex_series import VERTEX, ZERO, VertexSeries
from hopfqft.spaces.fields import Generator
from hopfqft.theories.interaction import has_plain_fields, vertices_of
from hopfqft.theories.theory import Theory

#: For the fields on the legs, in order, the coefficient of each Wick contraction with its sign.
Patterns: TypeAlias = dict[Monomial, dict[Graph, Scalar]]


class Integrals(Deferred):
    """A commutative ring, in which an edge can be summed over: G·G⁻¹·G = G joins two legs."""

    def __init__(self, rules: "TheoryRules", patterns: Patterns) -> None:
        self.rules, self.patterns = rules, patterns

    def _lift(self, other: Any) -> Patterns:
        if not isinstance(other, Integrals):
            return {(): {unweighed(self.rules.theory, (), [], []): other}}
        if other.rules.signature != self.rules.signature:
            raise KindError("These values belong to different theories or Feynman rules, and cannot be joined.")
        return other.patterns

    def __add__(self, other: Any) -> "Integrals":
        if not other:
            return self
        total = dict(self.patterns)
        for legs, graphs in self._lift(other).items():
            accumulate(merged := dict(total.get(legs, {})), graphs.items())
            total[legs] = {graph: each for graph, each in merged.items() if each}
        return Integrals(self.rules, total)

    def __mul__(self, other: Any) -> "Integrals":
        if not isinstance(other, Integrals):
            if other == 1:
                return self
            scaled = {legs: {g: other * each for g, each in graphs.items()} for legs, graphs in self.patterns.items()}
            return Integrals(self.rules, scaled if other else {})
        total: Patterns = defaultdict(dict)
        for legs, graphs in self.patterns.items():
            for more, others in self._lift(other).items():
                pairs = ((side_by_side(g, h), m * n) for g, m in graphs.items() for h, n in others.items())
                accumulate(total[legs + more], pairs)
        return Integrals(self.rules, total)

    __radd__, __rmul__ = __add__, __mul__

    def __bool__(self) -> bool:
        return any(self.patterns.values())

    def sum_over_edge(self, conjugate: Generator, field: Generator) -> "Integrals":
        total: Patterns = defaultdict(dict)
        if "external" in self.rules.theory.field(field.name).keywords:
            return Integrals(self.rules, total)
        for legs, graphs in self.patterns.items():
            if graphs and not {conjugate, field} <= set(legs):
                raise InputError("An edge can join only vertex functions of one theory, without the bare propagator.")
            others = sorted(
                (k for k, leg in enumerate(legs) if leg not in (conjugate, field)), key=lambda k: legs[k].key
            )
            for graph, coefficient in graphs.items():
                sign, ordered = with_legs_in_order(graph, [*others, legs.index(conjugate), legs.index(field)])
                if partners_of(ordered)[len(others)] == len(others) + 1:
                    raise InputError("An edge that is closed by a bare propagator gives δ(0), which has no value.")
                joined = with_last_legs_joined(ordered).canonical()
                accumulate(total[tuple(legs[k] for k in others)], [(joined, sign * coefficient)])
        return Integrals(self.rules, total)

    def as_expr(self) -> sp.Expr:
        rules = self.rules
        return sp.Add(
            *(
                symbolic(each) * contraction_value(graph, [leg.point for leg in legs], *rules.signature[1:])
                for legs, graphs in self.patterns.items()
                for graph, each in graphs.items()
            )
        )


class TheoryRules(VertexRules):
    symmetric = True

    def __init__(self, theory: Theory, propagator: Rule, vertex: Rule) -> None:
        super().__init__(SymmetricAlgebra(theory.space), {})
        self.theory = theory
        self.signature = theory, propagator, vertex
        self.shapes = Shapes((len(each.fields), each.loops) for each in theory.vertices)
        self._kinds: dict[tuple[int, tuple[str, ...]], list[int]] = defaultdict(list)
        for kind, each in enumerate(theory.vertices):
            self._kinds[each.loops, tuple(sorted(each.fields))].append(kind)
        index = {field.name: n for n, field in enumerate(theory.fields)}
        lines = [(field.name, field.conjugate) for field in theory.fields]
        terms = [*lines, *(each.fields for each in theory.vertices)]
        self._lattice = Lattice(map(index.__getitem__, term) for term in terms)

    def vertex(self, order: int, monomial: Monomial) -> VertexSeries:
        """One pattern for each vertex: the ways to contract identical fields cancel L's factorials."""
        kinds = self._kinds.get((order, tuple(sorted(leg.field.conjugate for leg in monomial))), ())
        graphs: dict[Graph, Scalar] = {
            single_vertex(self.theory, tuple(leg.name for leg in monomial), kind): 1 for kind in kinds
        }
        return VertexSeries({VERTEX: Integrals(self, {monomial: graphs})}) if graphs else ZERO

    def propagator(self, first: Generator, second: Generator) -> Scalar:
        if first.field.conjugate != second.name:
            return 0
        line = unweighed(self.theory, (first.name, second.name), [], [(0, 1)])
        return Integrals(self, {(first, second): {line: 1}})

    def _lines(self) -> Sequence[tuple[Generator, Generator]]:
        return [line for line in super()._lines() if "external" not in self.theory.field(line[0].name).keywords]

    def charge(self, monomial: Monomial) -> Hashable:
        return self._lattice.charge(generator.index for generator in monomial)

    def standard(self, monomial: Monomial) -> Monomial:
        """The legs numbered in order, which keeps them in order."""
        return tuple(generator.at(sp.Integer(number)) for number, generator in enumerate(monomial))

    def tidy(self, series: VertexSeries) -> VertexSeries:
        """The denominator stays apart, so that the patterns are counted in integers."""
        return VertexSeries({key: entry for key, entry in series.terms.items() if entry}, series.denominator)

    def restored(self, series: VertexSeries, monomial: Monomial) -> VertexSeries:
        standard = self.standard(monomial)
        terms = {key: Integrals(self, {monomial: entry.patterns[standard]}) for key, entry in series.terms.items()}
        return VertexSeries(terms, series.denominator)


@register("vertex_function", Theory)
def _of_theory(theory: Theory, **rules: Any) -> VertexFunction:
    if unknown := rules.keys() - {"propagator", "vertex"}:
        raise KindError(f"The Feynman rules are propagator= and vertex=, not {min(unknown)}=.")
    functions = [each for each in rules.values() if each is not None]
    return from_rules(TheoryRules(theory, rules.get("propagator"), rules.get("vertex")), functions)


@register("vertex_function", LocalInteraction)
def _of_local(local: LocalInteraction) -> VertexFunction | None:
    """If it is a theory, which gives the same integrals faster. Otherwise the general rules take it."""
    return _of_theory(Theory(local.algebra.space, vertices_of(local))) if has_plain_fields(local.algebra) else None
