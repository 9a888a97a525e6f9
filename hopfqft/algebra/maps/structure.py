"""The maps that every graded algebra has: identity, unit, product, permutations, projections and the degree."""

from collections.abc import Callable, Sequence

from hopfqft.algebra.arithmetic.terms import Key, Terms, moved
from hopfqft.algebra.maps.linear_map import TermMap
from hopfqft.algebra.maps.notation import SCRIPT, Name
from hopfqft.algebra.parent import GradedAlgebra


class Identity(TermMap):
    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra, algebra)
        self.notation = Name("id", r"\mathrm{id}").on_tensors(algebra.power)

    def raw_image(self, terms: Terms) -> Terms:
        return terms


class Unit(TermMap):
    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra.tensor_power(0), algebra)
        self.notation = Name("η", r"\eta").on_tensors(algebra.power)

    def raw_value(self, key: Key) -> Terms:
        return {self.codomain.term_arithmetic.unit(self.codomain.power): 1}


class Product(TermMap):
    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra.tensor_power(2), algebra)
        self.notation = Name("m", "m").on_tensors(algebra.power)
        self._places = [*range(algebra.power)] * 2

    def raw_value(self, key: Key) -> Terms:
        (factors, edges, _), half, arithmetic = key, self.codomain.power, self.codomain.term_arithmetic
        merged = moved(edges, self._places)
        if half == 1:
            return {((basis,), merged, ()): value for basis, value in arithmetic.on_basis(*factors)}
        return arithmetic.multiply({(factors[:half], merged, ()): 1}, {(factors[half:], (), ()): 1})


class Permutation(TermMap):
    """Factor k of the value is factor ``order[k]`` of the argument, both counted from 0."""

    def __init__(self, algebra: GradedAlgebra, order: Sequence[int]) -> None:
        factors = tuple(algebra.tensor_factors[k] for k in order)
        super().__init__(algebra, factors[0].mixed_products[factors] if algebra.term_arithmetic.is_mixed else algebra)
        self.order = list(order)
        self._places = sorted(range(len(order)), key=self.order.__getitem__)
        numbers = ",".join(str(factor + 1) for factor in order)
        self.notation = Name(f"τ_({numbers})", rf"\tau_{{({numbers})}}", SCRIPT)

    def raw_value(self, key: Key) -> Terms:
        (factors, edges, _), arithmetic = key, self.domain.term_arithmetic
        grades = [part.grades[basis] for part, basis in zip(arithmetic.parts, factors, strict=False)]
        sign = arithmetic.rule.reordering(grades, self.order)
        return {(tuple([factors[k] for k in self.order]), moved(edges, self._places), ()): sign}


class Grading(TermMap):
    """Each term times its degree."""

    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra, algebra)
        self.notation = Name("Y", "Y").on_tensors(algebra.power)

    def raw_value(self, key: Key) -> Terms:
        return {key: degree} if (degree := sum(self.domain.term_arithmetic.degrees(key))) else {}


class Projection(TermMap):
    """Keeps the terms whose degrees, factor by factor, pass a test. Each end of an edge counts as a field.

    The test ``keeps`` does not tell degrees of ``cutoff`` or more apart.
    """

    def __init__(
        self, algebra: GradedAlgebra, keeps: Callable[[Sequence[int]], bool], cutoff: int, name: Name | None = None
    ) -> None:
        super().__init__(algebra, algebra)
        self.keeps, self.cutoff = keeps, cutoff
        self.notation = name or Name("π", r"\pi")

    def raw_image(self, terms: Terms) -> Terms:
        degrees, keeps = self.domain.term_arithmetic.degrees, self.keeps
        return {key: value for key, value in terms.items() if keeps(degrees(key))}
