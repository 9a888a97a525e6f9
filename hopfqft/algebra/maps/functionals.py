"""Maps to the scalars that are given on basis keys, and their power series under convolution."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.terms import SCALAR, Basis, Key, Terms
from hopfqft.algebra.maps.linear_map import LinearMap, are_alike
from hopfqft.algebra.maps.notation import ATOM, SCRIPT, Name
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar, normal

if TYPE_CHECKING:
    from hopfqft.algebra.abstract.hopf import HopfAlgebra


class Functional(LinearMap):
    """A map to the scalars that is given on basis keys, and remembers its values."""

    def __init__(
        self, algebra: Any, function: Callable[[Basis], Scalar], text: str, latex: str, built_from: Sequence[Any] = ()
    ) -> None:
        super().__init__(algebra, algebra.tensor_power(0))
        self._values, self.built_from = Memo(function, 100_000), built_from
        space = algebra.field_space
        self.labels_alike = (space is None or space.labels_alike) and are_alike(built_from)
        self.notation = Name(text, latex, SCRIPT if "^" in text else ATOM)

    if TYPE_CHECKING:

        def __call__(self, argument: Any, *more: Any) -> sp.Expr: ...

    def on_basis(self, monomial: Any, /) -> Any:
        return self(monomial)

    def raw_value(self, key: Key) -> Terms:
        value = self._values[key[0][0]]
        return {SCALAR: value} if value else {}


def value_on(functional: LinearMap, basis: Basis) -> Scalar:
    """The value of a map to the scalars on a basis key."""
    return scalar(functional.raw_image({((basis,), ()): 1}).get(SCALAR, 0))


class ConvolutionSeries:
    """Σ_k coefficient(k) f^{*k}, where f is the sum of the ``orders`` with its value on 1 taken as 0.

    Each factor of a power then uses up some degree, so the sum ends on every element.
    """

    def __init__(
        self, algebra: "HopfAlgebra", orders: Mapping[int, LinearMap], coefficient: Callable[[int], Fraction]
    ) -> None:
        self._algebra, self._coefficient = algebra, coefficient
        self._values = {order: Memo(partial(value_on, each)) for order, each in orders.items()}
        self._powers: Memo[tuple[int, int, Basis], Scalar] = Memo(self._power)

    def value(self, order: int, basis: Basis) -> Scalar:
        powers = range(self._algebra.degree_on_basis(basis) + 1)
        return normal(sum(self._coefficient(k) * each for k in powers if (each := self._powers[k, order, basis])))

    def _power(self, request: tuple[int, int, Basis]) -> Scalar:
        (exponent, order, basis), algebra = request, self._algebra
        if not exponent:
            return 0 if order else algebra.counit_on_basis(basis)
        total = 0
        for ((left, right), _), coefficient in algebra.term_arithmetic.coproducts[basis].items():
            if left == algebra.one_basis or algebra.degree_on_basis(right) < exponent - 1:
                continue
            # The second map has the grade of the right factor, if it does not vanish there, and moves past the left.
            sign = algebra.sign_rule.sign(algebra.grade_on_basis(left), algebra.grade_on_basis(right))
            for own, values in self._values.items():
                if own <= order and (rest := self._powers[exponent - 1, order - own, right]) and values[left]:
                    total += sign * scalar(coefficient) * values[left] * rest
        return normal(total)
