"""Linear functionals: maps to the scalars, given by a function of the basis keys."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.terms import SCALAR, Basis, Key, Terms, basis_terms
from hopfqft.algebra.maps.linear_map import LinearMap, RawMap, are_alike
from hopfqft.algebra.maps.notation import ATOM, SCRIPT, Name
from hopfqft.algebra.maps.pickling import MadeByCall
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar

if TYPE_CHECKING:

    class ScalarMap(LinearMap):
        """A map to the scalars. To an editor, its values are SymPy expressions and not elements."""

        def __call__(self, argument: Any, *more: Any) -> sp.Expr: ...

else:
    ScalarMap = LinearMap


class Functional(MadeByCall, RawMap, ScalarMap):
    """A map to the scalars that is given on basis keys, and remembers its values."""

    def __init__(
        self, algebra: Any, function: Callable[[Basis], Scalar], text: str, latex: str, built_from: Sequence[Any] = ()
    ) -> None:
        super().__init__(algebra, algebra.tensor_power(0))
        self._values, self.built_from = Memo(function, 100_000), built_from
        space = algebra.field_space
        self._has_safe_propagator = space is None or space.labels_alike
        self.labels_alike = self._has_safe_propagator and are_alike(built_from)
        self.notation = Name(text, latex, SCRIPT if "^" in text else ATOM)

    def raw_value(self, key: Key) -> Terms:
        """The value on a key. Only a user's propagator is probed for special labels: the maps in it probe their own."""
        return self._own_value(key) if self._has_safe_propagator else super().raw_value(key)

    def _own_value(self, key: Key) -> Terms:
        value = self._values[key[0][0]]
        return {SCALAR: value} if value else {}


def value_on(functional: LinearMap, basis: Basis) -> Scalar:
    """The value of a map to the scalars on a basis key."""
    return scalar(functional.raw_image(basis_terms(basis)).get(SCALAR, 0))
