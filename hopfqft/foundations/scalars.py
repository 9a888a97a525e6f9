"""Exact scalars: checking a user's values, and converting between SymPy's numbers and Python's.

Inside the package a rational number is an ``int`` or a ``Fraction``, which is faster. Users get SymPy expressions.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from typing import Any, Protocol

import sympy as sp
from sympy.core.sympify import converter
from sympy.polys.domains.domainelement import DomainElement

from hopfqft.foundations.errors import InputError, KindError


class Scalar(Protocol):
    """An exact scalar: an ``int``, a ``Fraction`` or a commutative SymPy expression, which all add and multiply.

    Within the package it may also be one of the arithmetic's polynomials, or a ``Deferred``.
    """

    def __add__(self, other: Any, /) -> "Scalar": ...
    def __radd__(self, other: Any, /) -> "Scalar": ...
    def __sub__(self, other: Any, /) -> "Scalar": ...
    def __mul__(self, other: Any, /) -> "Scalar": ...
    def __rmul__(self, other: Any, /) -> "Scalar": ...


class Deferred:
    """A scalar that keeps its structure while maps work on it, and becomes a SymPy expression at the boundary."""

    __add__: Any
    __radd__: Any
    __mul__: Any
    __rmul__: Any

    def __sub__(self, other: Any) -> Scalar:
        return self + -1 * other  # type: ignore[no-any-return]

    def as_expr(self) -> sp.Expr:
        raise NotImplementedError

    def sum_over_edge(self, conjugate: Any, field: Any) -> "Deferred":
        """∫∫ G⁻¹(y, y') times this, where y and y' are the labels of the two generators."""
        raise NotImplementedError


def native(value: Scalar) -> Scalar:
    """A rational as an ``int`` or a ``Fraction``, whose arithmetic is much faster than SymPy's."""
    if isinstance(value, sp.Rational):
        return value.p if value.q == 1 else Fraction(value.p, value.q)
    if type(value) is Fraction and value.denominator == 1:
        return value.numerator
    return value


def symbolic(value: Scalar) -> sp.Expr:
    """A scalar as a SymPy expression."""
    if type(value) is int:
        return sp.Integer(value)
    if type(value) is Fraction:
        return sp.Rational(value.numerator, value.denominator)
    return value.as_expr() if isinstance(value, Deferred) else sp.sympify(value, strict=True)


def common_denominator(values: Iterable[object]) -> int:
    """The least whole number that clears these scalars' denominators. What is no fraction counts as whole."""
    return lcm(*{getattr(value, "denominator", 1) for value in values})


def as_sympy(value: Any) -> Any:
    """A scalar of any usual type, such as NumPy's or those of SymPy's domains, as a SymPy object, or else ``None``."""
    if isinstance(value, DomainElement):
        return None if value.parent().characteristic() else value.parent().to_sympy(value)
    if isinstance(value, sp.Poly):
        return None if value.domain.characteristic() else value.as_expr()
    try:
        converted = sp.sympify(value, strict=True)
    except sp.SympifyError:
        return None
    return None if converted is not value and isinstance(converted, sp.Integer) and _is_cut(value) else converted


def _is_cut(value: Any) -> bool:
    """Whether the integer that SymPy makes of it is only ``int(value)``, as for a residue modulo 5."""
    is_exact = any(hasattr(value, name) for name in ("__index__", "denominator", "_sympy_"))
    return hasattr(value, "modulus") or not (is_exact or any(kind in converter for kind in type(value).__mro__))


def refuse_residues(values: Iterable[Any]) -> None:
    """Refuse what ``int`` accepts although it is no ordinary number. SymPy would make an integer of it."""
    for value in values:
        is_foreign = (
            hasattr(type(value), "__int__") and not hasattr(type(value), "shape") and not isinstance(value, sp.Basic)
        )
        if is_foreign and as_sympy(value) is None:
            raise KindError(
                f"{value!r:.100}, of type {type(value).__name__}, is no scalar: coefficients are complex numbers "
                "and expressions, with no modulus. If the integer is meant, write int(value)."
            )


def is_scalar(value: Any) -> bool:
    """Whether it is an expression that commutes. Of some, such as ``O(x)``, SymPy does not say so itself."""
    if not isinstance(value, sp.Expr):
        return False
    return bool(value.is_commutative) or all(each.is_commutative is not False for each in sp.preorder_traversal(value))


def exact(value: Any, what: str = "A coefficient") -> Scalar:
    """A user's scalar. Floats, infinities, text and what does not commute are refused."""
    if type(value) in (int, Fraction):
        return native(value)
    expression = as_sympy(value)
    if not is_scalar(expression):
        refuse_residues([value])
        raise KindError(f"{what} must be a number or a commutative SymPy expression, not {value!r}.")
    if expression.has(sp.Float):
        raise InputError(f"{what} must be exact, but {value} holds a float. {float_advice(expression)}")
    return native(finite(expression, what))


def obeys(value: Any, symbol: sp.Basic) -> bool:
    """Whether a value is known to have all that is assumed of a symbol."""
    return all(getattr(sp.S(value), f"is_{fact}", None) == holds for fact, holds in symbol.assumptions0.items())


def float_advice(expression: sp.Basic) -> str:
    """How to write the first float of an expression exactly."""
    number = abs(next(each for each in sp.preorder_traversal(expression) if isinstance(each, sp.Float)))
    text = sp.sstr(number, full_prec=False)
    if number == 0 or 1e-6 <= number < 1e12:
        simple = sp.Rational(text).limit_denominator(10_000)
        if abs(simple - number) <= number * 1e-15:
            return f"Write {text} as {simple if simple.q == 1 else f'sympy.Rational({simple.p}, {simple.q})'}."
    return f'Write {text} as sympy.Rational("{text}").'


def finite(expression: sp.Expr, what: str = "A coefficient") -> sp.Expr:
    """The expression, which must be neither infinite nor undefined."""
    factors = [factor for term in sp.Add.make_args(expression) for factor in sp.Mul.make_args(term)]
    if any(factor in (sp.nan, sp.zoo, sp.oo, -sp.oo) for factor in factors):
        raise InputError(f"{what} must be finite, not {expression}. Was there a division by zero?")
    return expression


def normal(value: Scalar) -> Scalar:
    """The form in which equal polynomials, and equal rational functions, look the same."""
    if not isinstance(value, sp.Expr) or value.is_Atom:
        return native(value)
    if any(power.exp.is_negative and power.base.has(sp.Add) for power in value.atoms(sp.Pow)):
        fraction: Scalar = sp.cancel(value)
        return fraction if sp.denom(fraction).has(sp.Add) else native(sp.expand(fraction))
    return native(value.expand())


def cancels(value: Scalar) -> bool:
    """Whether its :func:`normal` form is 0, so that arithmetic may drop the term.

    This is no zero test: sin²x + cos²x − 1 does not cancel. For a decision, ask ``vanishing.decision.is_zero``.
    """
    if not isinstance(value, sp.Expr):
        return not value
    if value.is_Mul:
        return any(map(cancels, value.args))
    if value.is_Pow:
        return bool(value.exp.is_positive) and cancels(value.base)
    return bool(normal(value) == 0) if value.is_Add else bool(value.is_Number and value.is_zero)
