"""A list that says, when it is shown, for which values of its symbols it is right."""

from collections.abc import Iterable
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

_T = TypeVar("_T")
_LONGEST = 200


class GenericList(list[_T]):
    """A list of results that hold for generic values of the symbols: wherever none of the divisors is zero."""

    def __init__(self, items: Iterable[_T], divisors: Iterable[sp.Expr] = ()) -> None:
        super().__init__(items)
        self._divisors = list(divisors)

    def __repr__(self) -> str:
        factors = set(filter(_can_vanish, (base for each in self._divisors for base in _factors(each))))
        conditions = ", ".join(f"{each} ≠ 0" for each in sp.ordered(factors))
        if not 0 < len(conditions) <= _LONGEST:
            return f"{super().__repr__()} (generic)"
        return f"{super().__repr__()} (generic: {conditions})"


def qualified(items: list[Any], divisors: Iterable[sp.Expr]) -> list[Any]:
    """The items, as a plain list unless a divisor can vanish."""
    numerators = dict.fromkeys(each.as_numer_denom()[0] for each in divisors)
    varying = list(filter(_can_vanish, numerators))
    return GenericList(items, varying) if varying else items


def _can_vanish(value: sp.Expr) -> bool:
    """SymPy calls a definite integral of any function a number."""
    return (not value.is_number or value.has(AppliedUndef)) and value.is_zero is not False


def _factors(value: sp.Expr) -> list[sp.Expr]:
    return [each.base if each.is_Pow and each.exp.is_positive else each for each in sp.Mul.make_args(sp.factor(value))]
