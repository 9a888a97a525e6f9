"""Converting SymPy expressions to the coefficients that the arithmetic works with, and back.

A coefficient is an ``int``, a ``Fraction`` or a ``Polynomial``. What cannot be expanded exactly, such as a float or an
``O`` term, stays a SymPy expression, and so does a long product or a huge power. A ``Deferred`` stays as it is. All of
them add and multiply with each other. An algebra with relations keeps a ``Ratio`` in place of a ``Polynomial``.
"""

import copyreg
import gc
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import comb, log2, prod
from typing import Any, TypeAlias, cast

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.algebra.arithmetic.expressions import power_of
from hopfqft.algebra.arithmetic.indeterminates import (
    BY_EXPRESSION,
    FACTORS,
    FRACTION,
    FREE,
    MODULUS,
    OPAQUE,
    RULED,
    Indeterminate,
    indeterminate,
)
from hopfqft.algebra.arithmetic.polynomials import (
    MOST_IN_A_PRODUCT,
    Polynomial,
    add_short_product,
    residue,
    settled,
    summed,
)
from hopfqft.algebra.arithmetic.ratios import Ratio
from hopfqft.algebra.arithmetic.unused import Sweeper
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Deferred, Scalar, cancels, exact, finite, native, normal
from hopfqft.foundations.sizes import check_size

#: A scalar in one of the forms that this module describes.
Coefficient: TypeAlias = Scalar
#: An ``int``, a ``Fraction`` or a ``Polynomial``, which the conversion tells apart by tests that mypy cannot follow.
_Expanded: TypeAlias = Any

#: A written coefficient is not expanded beyond these.
_MOST_TERMS, _MOST_EXPONENT = 20_000, 1000
_ANY_LENGTH = 10**9
_INEXACT = (sp.Float, sp.Order, sp.AccumBounds)


class _NotPolynomialError(Exception):
    """The expression has to stay as it is."""


def coefficient(value: Any, what: str = "A coefficient") -> Coefficient:
    """A user's scalar, which must be exact."""
    if type(value) is int:
        return value
    if isinstance(value, sp.Expr) and value.is_commutative and (packed := _packed(value)) is not None:
        return packed
    return renewed(exact(value, what))


def renewed(value: Any) -> Coefficient:
    """A scalar that arithmetic or SymPy gave, as a coefficient. It is 0 if it vanishes, and may be inexact."""
    if isinstance(value, sp.Expr):
        if (packed := _packed(value)) is not None:
            return packed
        with suppress(_NotPolynomialError, ValueError):  # the second is a division by the residue 0
            return cast(Coefficient, value if _residue(value) else _converted(value, _ANY_LENGTH))
        return 0 if cancels(finite(value)) else value
    return native(value) if value else 0


# Another process gives the symbols other primes.
copyreg.pickle(Polynomial, lambda polynomial: (renewed, (polynomial.as_expr(),)))  # type: ignore[arg-type, return-value]


def scalar(value: Coefficient) -> Scalar:
    """A coefficient for code outside this layer: a native number, a SymPy expression or a ``Deferred``."""
    return value.as_expr() if type(value) is Polynomial or type(value) is Ratio else value


def expanded(value: Coefficient) -> Coefficient | None:
    """What SymPy's ``expand`` would make of a coefficient, or ``None`` where only SymPy can tell."""
    try:
        value = _converted(value, _ANY_LENGTH) if isinstance(value, sp.Expr) else value
    except _NotPolynomialError:
        for factor in (each for term in sp.Add.make_args(value) for each in sp.Mul.make_args(term)):
            if factor.is_Pow and factor.base.is_Add and factor.exp.is_Integer and not factor.base.is_number:
                check_size("The expanded coefficient", abs(factor.exp.p), abs(factor.exp.p) // 200)
        return None
    if type(value) is not Polynomial:
        return value
    return Polynomial(value.terms, value.denominator, value.kind, None) if value.kind <= RULED else None


def normalised(value: Coefficient) -> Coefficient:
    """The coefficient multiplied out, and with its fractions cancelled, so that equal ones are shown alike."""
    return renewed(normal(scalar(value))) if (plain := expanded(value)) is None else plain


def bits_in(value: _Expanded) -> float:
    """The binary logarithm of its largest numerator or denominator. Of a SymPy expression, only factors count."""
    if type(value) is Polynomial:
        return log2(max(value.denominator, *map(abs, value.terms.values())))
    if isinstance(value, sp.Expr):
        powers = (each.args if each.is_Pow else (each, sp.S.One) for each in sp.Mul.make_args(value))
        return sum(bits_in(native(base)) * float(abs(n)) for base, n in powers if base.is_Rational and n.is_Rational)
    return 0 if isinstance(value, Deferred | Ratio) else log2(max(abs(value.numerator), value.denominator))


def is_inexact(value: Coefficient) -> bool:
    return isinstance(value, sp.Expr) and bool(value.has(sp.Float))


def definite(value: Coefficient) -> Coefficient:
    """The coefficient, with what was deferred worked out."""
    return renewed(value.as_expr()) if isinstance(value, Deferred) else value


@lru_cache(maxsize=8192)
def _packed(expression: sp.Expr) -> Coefficient | None:
    try:
        packed: Coefficient = _converted(expression, _MOST_TERMS if expression.is_Add else MOST_IN_A_PRODUCT)
    except _NotPolynomialError:
        return None
    if type(packed) is Polynomial and not expression.is_Symbol and (expression.is_Add or expression.has(sp.Add)):
        return Polynomial(packed.terms, packed.denominator, packed.kind, (1, expression))
    return packed


@lru_cache(maxsize=8192)
def _residue(expression: sp.Expr) -> int:
    """The value modulo ``MODULUS``, found without expanding. Unless it is 0, the expression does not vanish."""
    if expression.is_Add or expression.is_Mul:
        return (sum if expression.is_Add else prod)(map(_residue, expression.args)) % MODULUS
    if expression.is_Pow and expression.exp.is_Integer:
        return pow(_residue(expression.base), expression.exp.p, MODULUS)
    value = _converted(expression)
    if type(value) is Polynomial and value.kind == OPAQUE:
        raise _NotPolynomialError
    numerator = residue(value) if type(value) is Polynomial else value.numerator
    return numerator * pow(value.denominator, -1, MODULUS) % MODULUS  # type: ignore[no-any-return]


gc.callbacks.append(Sweeper(_packed.cache_clear, _residue.cache_clear, power_of.cache_clear))


def _converted(expression: sp.Expr, most: int = _MOST_TERMS) -> _Expanded:
    if expression.is_Rational:
        return native(expression)
    if known := BY_EXPRESSION.get(expression):
        return _as_polynomial(known)
    if expression.is_Add:
        return summed([_converted(term, most) for term in expression.args])
    if expression.is_Mul:
        product: _Expanded = 1
        for factor in (_converted(each, most) for each in expression.args):
            product = _times(product, factor, most)
        return native(product)
    if expression.is_Pow and expression.exp.is_Rational:
        whole, part = divmod(expression.exp.p, expression.exp.q)
        base = expression.base
        power = _power(_inverse(base) if whole < 0 else _converted(base, most), abs(whole), most)
        return power * _power(_root(base, expression.exp.q), part) if part else power
    return _function(expression)


def _length(value: _Expanded) -> int:
    return len(value.terms) if type(value) is Polynomial else 1


def _times(first: _Expanded, second: _Expanded, most: int) -> _Expanded:
    if min(_length(first), _length(second)) == 1:
        return first * second
    terms: dict[int, int] = {}
    if not add_short_product(terms, first.terms, second.terms, most):
        raise _NotPolynomialError
    return settled(terms, first.denominator * second.denominator, max(first.kind, second.kind))


def _power(base: _Expanded, exponent: int, most: int = _MOST_TERMS) -> _Expanded:
    if exponent > _MOST_EXPONENT or (exponent > 1 and comb(exponent + _length(base) - 1, exponent) > most):
        raise _NotPolynomialError
    result: _Expanded = 1
    for _ in range(exponent):
        result *= base
    return result


def _as_polynomial(symbol: Indeterminate) -> Polynomial:
    return Polynomial({symbol.prime: 1}, 1, symbol.kind, None)


def _depth_above(base: Polynomial) -> int:
    return 1 + max(symbol.depth for monomial in base.terms for symbol, _ in FACTORS[monomial])


def _inverse(expression: sp.Expr) -> _Expanded:
    base = _converted(expression)
    if not base:
        raise InputError(f"A coefficient must be finite, but it divides by {expression}, which is zero.")
    if type(base) is not Polynomial:
        return native(1 / Fraction(base))
    inverse = sp.Pow(expression, sp.S.NegativeOne)
    if (expression.is_Mul or expression.is_Pow) and inverse.args != (expression, -1):  # as x + 1 is for 1/(x + 1)
        return _converted(inverse)

    def describe(symbol: Indeterminate) -> None:
        value, symbol.depth = residue(base), _depth_above(base)
        symbol.residue = base.denominator * pow(value, -1, MODULUS) % MODULUS if value else 0
        if base.kind == FREE and expression in BY_EXPRESSION:
            symbol.kind, symbol.rule = RULED, (symbol.prime * BY_EXPRESSION[expression].prime, {1: 1})
        else:
            symbol.kind = max(base.kind, FRACTION) if value else OPAQUE
            symbol.inverse_of = Polynomial(base.terms, base.denominator, base.kind, None)

    return _as_polynomial(indeterminate(inverse, describe))


def _root(expression: sp.Expr, order: int) -> _Expanded:
    if order == 2 and expression.is_Integer and 1 < expression < 10**12 and not expression.is_prime:
        primes = sp.factorint(expression, multiple=True)
        return _root(sp.Integer(primes[0]), 2) * _root(expression / primes[0], 2)
    root, base = expression ** sp.Rational(1, order), _converted(expression)
    if not base:
        return 0
    is_prime = expression.is_Integer and expression.is_prime
    if order == 2 and (is_prime or expression in (-1, sp.pi) or _is_plain(expression)):
        return _as_polynomial(indeterminate(root, partial(_describe_square_root, base)))

    def describe(symbol: Indeterminate) -> None:
        symbol.kind = OPAQUE
        if base.denominator == 1:
            symbol.rule = symbol.prime**order, base.terms if type(base) is Polynomial else {1: base}
        if type(base) is Polynomial:
            symbol.depth = _depth_above(base)

    if order > _MOST_EXPONENT or not (root.is_Pow and root.base == expression):
        raise _NotPolynomialError
    return _as_polynomial(indeterminate(root, describe))


def _describe_square_root(square: _Expanded, symbol: Indeterminate) -> None:
    """I, and the square roots of primes and of symbols, have no relations but their squares."""
    is_number = type(square) is int
    value = sp.sqrt_mod(square if is_number else residue(square), MODULUS)
    symbol.kind, symbol.residue = (OPAQUE, 0) if value is None else (RULED, value)
    symbol.rule, symbol.depth = (symbol.prime**2, {1: square} if is_number else square.terms), int(not is_number)


def _describe_delta(symbol: Indeterminate) -> None:
    symbol.kind, symbol.residue, symbol.rule = RULED, 1, (symbol.prime**2, {symbol.prime: 1})


def _is_plain(expression: sp.Expr) -> bool:
    is_call = isinstance(expression, sp.core.function.AppliedUndef)
    return expression.is_Symbol or (is_call and all(each.is_Symbol or each.is_Rational for each in expression.args))


def _function(expression: sp.Expr) -> _Expanded:
    """Anything else is a symbol, once it is expanded: f((x + 1)**2) and f(x**2 + 2*x + 1) are one."""
    if expression is sp.I:
        return _root(sp.S.NegativeOne, 2)
    if expression.is_commutative and _is_plain(expression):
        return _as_polynomial(indeterminate(expression))
    if not expression.is_commutative or expression.is_Number or expression is sp.zoo or expression.has(*_INEXACT):
        raise _NotPolynomialError
    if any(each.base.is_Add and abs(each.exp.as_coeff_Add()[0]) > 20 for each in expression.atoms(sp.Pow)):
        raise _NotPolynomialError
    if (expanded := expression.expand()) != expression:
        if not expression.has(ExprWithLimits):  # the parts of a sum or an integral may diverge where it does not
            with suppress(RecursionError):  # which means that expand never comes to rest
                return _converted(expanded)
        is_free = False
    elif isinstance(expression, sp.KroneckerDelta):
        return _as_polynomial(indeterminate(expression, _describe_delta))
    elif isinstance(expression, sp.exp):
        times, unit = expression.exp.as_coeff_Mul(rational=True)
        if times.is_Integer and times != 1:
            return _power(_converted(sp.exp(unit)) if times > 0 else _inverse(sp.exp(unit)), abs(times.p))
        is_free = times == 1
    else:
        is_free = expression is sp.E or (not expression.is_Pow and (expression**2).args == (expression, 2))
    return _as_polynomial(
        indeterminate(expression, lambda symbol: setattr(symbol, "kind", FREE if is_free else OPAQUE))
    )
