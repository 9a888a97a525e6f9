"""The maps that every graded algebra has: identity, unit, product, permutations and projections."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from hopfqft.algebra.maps import TermMap
from hopfqft.algebra.terms import Key, Terms, moved

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra


class Identity(TermMap):
    _multiplicative = True

    def __init__(self, algebra: "GradedAlgebra") -> None:
        super().__init__(algebra, algebra)
        self._named("id", r"\mathrm{id}")

    def _apply(self, terms: Terms) -> Terms:
        return terms


class Unit(TermMap):
    _multiplicative = True

    def __init__(self, algebra: "GradedAlgebra") -> None:
        super().__init__(algebra.tensor_power(0), algebra)
        self._named("η", r"\eta")

    def _on_key(self, key: Key) -> Terms:
        return {self.codomain._one_key: 1}


class Product(TermMap):
    def __init__(self, algebra: "GradedAlgebra") -> None:
        super().__init__(algebra.tensor_power(2), algebra)
        self._multiplicative = algebra.base._is_constructed()
        self._named("m", "m")

    def _on_key(self, key: Key) -> Terms:
        (factors, edges), half = key, self.codomain.power
        merged = moved(edges, [*range(half), *range(half)])
        return self.codomain._multiply({(factors[:half], merged): 1}, {(factors[half:], ()): 1})


class Permutation(TermMap):
    """Factor k of the value is factor ``order[k]`` of the argument, both counted from 0."""

    _multiplicative = True

    def __init__(self, base: "GradedAlgebra", order: Sequence[int]) -> None:
        super().__init__(base.tensor_power(len(order)), base.tensor_power(len(order)))
        self._order = list(order)
        self._places = [self._order.index(factor) for factor in range(len(order))]
        numbers = ",".join(str(factor + 1) for factor in order)
        self._named(f"τ_({numbers})", rf"\tau_{{({numbers})}}")

    def _on_key(self, key: Key) -> Terms:
        (factors, edges), base = key, self.domain.base
        sign = base.sign_rule.reordering([base.grade_on_basis(basis) for basis in factors], self._order)
        return {(tuple(factors[k] for k in self._order), moved(edges, self._places)): sign}


class Projection(TermMap):
    """Keeps the terms whose degrees, factor by factor, pass a test. Each end of an edge counts as a field."""

    def __init__(self, algebra: "GradedAlgebra", keeps: Callable[[list[int]], bool], text: str, latex: str) -> None:
        super().__init__(algebra, algebra)
        self._keeps = keeps
        self._named(text, latex)

    def _apply(self, terms: Terms) -> Terms:
        degrees, keeps = self.domain._degrees, self._keeps
        return {key: coefficient for key, coefficient in terms.items() if keeps(degrees(key))}
