"""The Feynman rules of an interaction L that holds sums over labels, such as Σ_x φ(x)⁴."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import factorial, prod

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.raw import Monomial, Terms, cleaned, coefficient, derived, new_label, through_sums
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar, symbolic
from hopfqft.recursion.feynman_rules import EdgeTerm, Shapes, VertexRules
from hopfqft.recursion.vertex_series import VERTEX, ZERO, VertexSeries
from hopfqft.spaces.bound import Bound, Span, bound_in
from hopfqft.spaces.fields import Generator, delta


@dataclass(frozen=True)
class LocalInteraction:
    """An interaction that is one integral over a point x, of a polynomial in the fields at x.

    ``couplings`` maps (loop order, names of the fields) to the value of that vertex: g for the term g·φ⁴/4!.
    """

    algebra: FieldAlgebra
    couplings: Mapping[tuple[int, tuple[str, ...]], Scalar]


def as_local(algebra: FieldAlgebra, interaction: Mapping[int, Terms]) -> LocalInteraction | None:
    """The interaction as a local one, or ``None`` unless each term has all its fields at one summed point.

    No coefficient may depend on that point.
    """
    couplings = {}
    for order, terms in interaction.items():
        for key, value in terms.items():
            [fields], edges, _ = key
            if edges or {field.labels for field in fields} != {(Bound(0, ()),)} or bound_in(symbolic(value)):
                return None
            names = tuple(field.name for field in fields)
            couplings[order, names] = symbolic(value) * prod(map(factorial, Counter(names).values()))
    return LocalInteraction(algebra, couplings)


class SummedRules(VertexRules):
    """As in ``PolynomialRules``, a leg φ_a acts on L as Σ_b G(a, b) ∂_b, and an edge as Σ G(d, c) ∂_c ∂_d.

    Here the sums over b, c and d are sums over labels, and a generator stands for a ∂ if its labels are an edge's.
    L may hold sums, but no edges.
    """

    symmetric = True

    def __init__(self, algebra: FieldAlgebra, interaction: Mapping[int, Terms]) -> None:
        self.algebra, self._by_shape = algebra, dict[tuple[int, int], Terms]()
        for order, terms in interaction.items():
            for key, value in terms.items():
                self._by_shape.setdefault((len(key[0][0]), order), {})[key] = value
        self.shapes = Shapes(self._by_shape)
        fields = (field for terms in interaction.values() for key in terms for field in key[0][0])
        #: Each field of L, with each choice of ranges that its labels have there.
        self._kinds = list(dict.fromkeys((field.at(), _spans(field)) for field in fields))
        self._ends: dict[tuple[int, int, int, Span], Bound] = Memo(lambda place: new_label(place[-1]), 1 << 62)
        self._edges = Memo(self._edges_named, 1 << 62)
        self._images = Memo[Generator, Mapping[Generator, Terms]](lambda field: Memo(partial(self._image, field)))

    def edges(self, number: int) -> Sequence[EdgeTerm]:
        return self._edges[number]

    def _edges_named(self, number: int) -> list[EdgeTerm]:
        near, far = (
            [field.at(*(self._ends[number, side, *each] for each in enumerate(spans))) for field, spans in self._kinds]
            for side in (0, 1)
        )
        return [(c, d, g) for c, d in product(near, far) if (g := self._line(d, c)) != 0]

    def _line(self, first: Generator, second: Generator) -> Scalar:
        is_line = first.field.conjugate == second.name or not (first.labels or second.labels)
        return self.propagator(first, second) if is_line else 0

    def _summed(self, value: Scalar, first: Generator, second: Generator) -> Scalar:
        return self.over_labels(value, first, second) if first.labels else value

    def vertex(self, order: int, monomial: Monomial) -> VertexSeries:
        arithmetic = self.algebra.term_arithmetic
        terms = self._by_shape.get((len(monomial), order), {})
        terms = through_sums(partial(self._contracted, monomial), terms, arithmetic, arithmetic)
        return VertexSeries({VERTEX: self._entry(terms[arithmetic.unit(1)])}) if terms else ZERO

    def _contracted(self, monomial: Monomial, terms: Terms) -> Terms:
        arithmetic = self.algebra.term_arithmetic
        assert arithmetic.alphabet is not None
        for field in reversed(monomial):
            terms = derived(arithmetic, arithmetic.alphabet, terms, self._images[field])
        return terms

    def _image(self, field: Generator, other: Generator) -> Terms:
        """What the end of an edge, or a leg, makes of a field of L."""
        is_end = bool(field.labels) and field.labels[0] in self._ends.values()
        value = delta(field, other) * int(_spans(field) == _spans(other)) if is_end else self._line(field, other)
        return cleaned({self.algebra.term_arithmetic.unit(1): coefficient(value)})


def _spans(field: Generator) -> tuple[Span, ...]:
    return tuple(label.span if type(label) is Bound else () for label in field.labels)
