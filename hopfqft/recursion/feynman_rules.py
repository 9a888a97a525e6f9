"""Feynman rules in the form in which Corollary 16 uses them.

They give the value of a vertex and the terms of an edge R. They also tell in advance which values of σ must vanish,
because the valences of the vertices do not add up or because a charge is not conserved.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import factorial, prod
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.maps.functionals import value_on
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import SCALAR, Coefficient, Monomial, cleaned, kernel, new_label, renewed, scalar
from hopfqft.algebra.raw.packed import FREE, RULED, Polynomial, add_product, keep, settled
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.lattice import Lattice
from hopfqft.foundations.scalars import Deferred, Scalar, common_denominator, exact, normal, symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.recursion.vertex_series import (
    VERTEX,
    ZERO,
    Entries,
    VertexSeries,
    denominator_of_sum,
    in_normal_form,
    over,
    sum_of_products,
    vertex_series_of,
)
from hopfqft.spaces.bound import Bound
from hopfqft.spaces.fields import Generator

#: One term of R: the two fields at its ends, and its coefficient. ``PolynomialRules`` gives that as an index.
EdgeTerm: TypeAlias = tuple[Generator, Generator, Any]
#: Relations such as x·(1/x) = 1 are applied only to a series with more terms than this, where they save time.
_SHORT = 40


class Shapes:
    """The pairs (valence, loop order) of the vertices, and the totals that several vertices can have.

    The valences of a graph add up to its number of *ends*: two for each edge, and one for each leg. With
    ``open_ended``, every valence above a given one is taken to occur as well.
    """

    def __init__(self, shapes: Iterable[tuple[int, int]], *, open_ended: bool = False) -> None:
        self.shapes = sorted(set(shapes))
        self.orders = sorted({order for _, order in self.shapes})
        self.open_ended = open_ended
        self._sums: list[dict[int, int]] = [{0: 1}]  # [vertices][order] has a bit for each possible number of ends

    def allow(self, vertices: int, ends: int, order: int) -> bool:
        """Whether so many vertices of this total order can have so many ends. Only a lone vertex may have none."""
        if not ends:
            return vertices == 1 and (self.open_ended or (0, order) in self.shapes)
        while len(self._sums) <= vertices:
            grown: dict[int, int] = defaultdict(int)
            for total, bits in self._sums[-1].items():
                for valence, own in self.shapes:
                    grown[total + own] |= bits << valence if valence else 0
            self._sums.append(grown)
        bits = self._sums[vertices].get(order, 0)
        return bool((bits | -bits if self.open_ended else bits) >> ends & 1)

    @property
    def least_valence(self) -> int:
        return min((valence for valence, _ in self.shapes if valence), default=0)

    def most_vertices(self, legs: int, loops: int) -> int | None:
        """A bound on the vertices of a graph with so many legs and loops, or ``None`` if there is no bound.

        By Lemma 2, legs + 2·loops − 2 is the sum over the vertices of valence − 2 + 2·order.
        """
        smallest = min((valence - 2 + 2 * order for valence, order in self.shapes if valence), default=1)
        return max(1, (legs + 2 * loops - 2) // smallest) if smallest > 0 else None

    def vertex_numbers(self, legs: int, loops: int) -> range:
        """From 1 up to that bound. It is empty if there is no bound."""
        return range(1, (self.most_vertices(legs, loops) or 0) + 1)


class VertexRules:
    """The paper's own setting: any maps to the scalars as ν, one for each loop order, and G⁻¹ on the edges."""

    #: Whether ν is known to be even, so that σ ⊗ σ takes the same value on a tensor and on its mirror image.
    symmetric = False
    #: Whether the ends of an edge may carry labels.
    labelled = True
    #: What ``add_with_edge`` leaves to be divided by.
    edge_denominator = 1

    def __init__(self, algebra: FieldAlgebra, orders: Mapping[int, LinearMap]) -> None:
        self.algebra, self._orders = algebra, orders
        self._labels: list[tuple[Bound, Bound]] = []

    @cached_property
    def shapes(self) -> Shapes:
        def occurs(valence: int) -> bool:
            """A value that is not known to be zero must be reckoned with."""
            values = (value_on(self._orders[0], key) for key in self.algebra.basis_keys(valence))
            return not all(is_zero(value, self.algebra.space) for value in values)

        least = next((valence for valence in (1, 2) if 0 in self._orders and occurs(valence)), 3)
        return Shapes(((1 if order else least, order) for order in self._orders), open_ended=True)

    def legs(self, monomial: Monomial) -> Iterable[tuple[Monomial, Scalar]]:
        """The argument of σ in the basis that the recursion works in."""
        return [(monomial, 1)]

    def vertex(self, order: int, monomial: Monomial) -> VertexSeries:
        value = value_on(self._orders[order], monomial) if order in self._orders else 0
        return VertexSeries({VERTEX: self._entry(value)}) if value else ZERO

    def propagator(self, first: Generator, second: Generator) -> Scalar:
        return exact(self.algebra.space.propagator(first, second))

    def bare(self, monomial: Monomial) -> Scalar:
        """σ^{0,0}: the graph with no vertices."""
        return self.propagator(*monomial) if len(monomial) == 2 else 0

    def edges(self, number: int) -> Sequence[EdgeTerm]:
        """The terms of R. Labels that are summed over get names that belong to the edge's number."""
        while len(self._labels) <= number:
            self._labels.append((new_label(), new_label()))
        y, z = self._labels[number]
        return [*self.algebra.space.inverse_entries, *((a.at(y), b.at(z), 1) for a, b in self._lines())]

    def _lines(self) -> Sequence[tuple[Generator, Generator]]:
        return self.algebra.space.conjugate_pairs

    def add_with_edge(self, total: Entries, terms: Entries, edge: EdgeTerm) -> None:
        """Add ``terms`` to a total, multiplied by the edge's entry of G⁻¹ and summed over the labels of its ends."""
        first, second, inverse = edge[0], edge[1], self._entry(edge[2])
        for key, entry in terms.items():
            if entry:
                total[key] = total.get(key, 0) + self._summed(inverse * entry, first, second)

    def _summed(self, value: Scalar, first: Generator, second: Generator) -> Scalar:
        """The value with the sum over the labels of an edge's ends done."""
        if not first.labels:
            return value
        # R is symmetric, so an edge that starts at the field is the reordered one that starts at the conjugate.
        sign: Scalar = 1
        if first.index < second.index:
            sign, first, second = self.algebra.sign_rule.reordering([first.grade, second.grade], [1, 0]), second, first
        if isinstance(value, Deferred):
            return sign * value.sum_over_edge(first, second)
        return sign * self.over_labels(renewed(kernel(self.algebra.space, first, second)) * value, first, second)

    def over_labels(self, value: Scalar, first: Generator, second: Generator) -> Scalar:
        """The sum over the labels of two ends."""
        summed = self.algebra.term_arithmetic.sums.bound([(SCALAR, renewed(value))], first.labels + second.labels)
        return summed.get(SCALAR, 0)

    def charge(self, monomial: Monomial) -> Hashable:
        """The conserved charges of a monomial, or () if all are 0. σ vanishes on a monomial that has a charge."""
        return ()

    def standard(self, monomial: Monomial) -> Monomial:
        """A monomial from whose value this one's follows by ``restored``."""
        return monomial

    def restored(self, series: VertexSeries, monomial: Monomial) -> VertexSeries:
        return series

    def tidy(self, series: VertexSeries) -> VertexSeries:
        """A series in the form in which it is remembered, with no entry that vanishes."""
        scale = Fraction(1, series.denominator)
        return VertexSeries({key: x for key, entry in series.terms.items() if (x := self._entry(scale * entry))})

    def _entry(self, value: Scalar) -> Scalar:
        """Fractions are left to SymPy, which cancels them."""
        if type(packed := renewed(value)) is Polynomial and packed.kind <= RULED:
            return packed
        return normal(scalar(value))

    def combination(self, parts: Iterable[tuple[Scalar, VertexSeries]]) -> Scalar:
        """The sum of multiples of series that hold no t, in normal form."""
        total = sum(Fraction(1, below) * factor * terms[1] for factor, (terms, below) in parts if terms)
        return normal(scalar(total))


class PolynomialRules(VertexRules):
    """A polynomial L, in the basis dual to the fields, where ν is sparse and no propagator needs inverting.

    The field φ_a contracts with L as the derivation Σ_b G(a, b) ∂_b does. In terms of the ∂'s, ν reads off L's
    coefficients, and R = Σ G(d, c) ∂_c ∂_d. The generators stand in for their own ∂'s. Couplings and propagators
    are taken apart into their monomials, so that the recursion sees only integers.
    """

    symmetric, labelled = True, False

    def __init__(
        self,
        algebra: FieldAlgebra,
        interaction: Mapping[tuple[int, Monomial], Scalar],
        propagators: Callable[[Generator], Mapping[Generator, Scalar]],
        *,
        external: Collection[Generator] = (),
    ) -> None:
        self.algebra, self._propagators = algebra, propagators
        self._fields = {field: n for n, field in enumerate(dict.fromkeys(g for _, m in interaction for g in m))}
        lines = [(c, d, g) for d in self._fields if d not in external for c, g in self._contractions(d).items()]
        self._kind, self._stand_ins = FREE, dict[sp.Expr, sp.Dummy]()
        self._table = {}
        for (order, monomial), coupling in interaction.items():
            series = self._series(coupling * self._derivative(monomial))
            self._table[order, monomial] = VertexSeries(over(series, series.denominator, VERTEX), series.denominator)
        values = [self._series(g) for _, _, g in lines]
        self.edge_denominator = common_denominator(values)
        self._line_values = [over(value, self.edge_denominator) for value in values]
        self._edges = [(c, d, number) for number, (c, d, _) in enumerate(lines)]
        self.shapes = Shapes((len(monomial), order) for order, monomial in interaction)
        terms = [*(line[:2] for line in lines), *(monomial for _, monomial in interaction)]
        lattice = Lattice(map(self._fields.__getitem__, term) for term in terms)
        self._charges: Memo[Monomial, Hashable] = Memo(
            lambda monomial: lattice.charge(map(self._fields.__getitem__, monomial))
        )

    def _series(self, value: Coefficient) -> VertexSeries:
        """A symbol stands in for what cannot be expanded, such as a huge power."""
        if isinstance(value := renewed(value), sp.Expr):
            value = renewed(self._stand_ins.setdefault(value, sp.Dummy()))
        if type(value) is Polynomial and value.kind != FREE:
            self._kind = RULED  # whether fractions and roots cancel is asked only of the result
        keep((series := vertex_series_of(value)).terms)
        return series

    def _derivative(self, monomial: Monomial) -> int:
        """∂₁…∂ₙ applied to φ₁…φₙ: the innermost ∂ must meet its field first."""
        grades = [generator.grade for generator in monomial]
        reversal = self.algebra.sign_rule.reordering(grades, range(len(grades) - 1, -1, -1))
        return reversal * prod(map(factorial, Counter(monomial).values()))

    def _contractions(self, field: Generator) -> dict[Generator, Coefficient]:
        return cleaned({other: g for other, g in self._propagators(field).items() if other in self._fields})

    def legs(self, monomial: Monomial) -> Iterable[tuple[Monomial, Scalar]]:
        total: dict[Monomial, Scalar] = {(): 1}
        for field in monomial:
            terms, total = product(total.items(), self._contractions(field).items()), defaultdict(int)
            for (known, coefficient), (other, g) in terms:
                for longer, sign in self.algebra.product_on_basis(known, (other,)).items():
                    total[longer] += sign * coefficient * g
            total = cleaned(dict(total))
        return total.items()

    def vertex(self, order: int, monomial: Monomial) -> VertexSeries:
        return self._table.get((order, monomial), ZERO)

    def edges(self, number: int) -> Sequence[EdgeTerm]:
        return self._edges

    def add_with_edge(self, total: Entries, terms: Entries, edge: EdgeTerm) -> None:
        add_product(total, self._line_values[edge[2]], terms, 1)

    def charge(self, monomial: Monomial) -> Hashable:
        return self._charges[monomial]

    def tidy(self, series: VertexSeries) -> VertexSeries:
        kind = self._kind if len(series.terms) > _SHORT else FREE
        return vertex_series_of(settled(series.terms, series.denominator, kind))

    def combination(self, parts: Iterable[tuple[Scalar, VertexSeries]]) -> Scalar:
        products = [(1, self._series(factor), series) for factor, series in parts if series.terms]
        below = denominator_of_sum(products)
        value: Scalar = in_normal_form(VertexSeries(sum_of_products(products, below), below))
        if not self._stand_ins:
            return value
        return normal(symbolic(value).xreplace({symbol: each for each, symbol in self._stand_ins.items()}))
