"""How large the numbers in an expression could become, found without working any of them out.

An expression is read unevaluated, but arithmetic on it may expand it, and 9**9**9 would then take hours. The *bits* of
an expression estimate log₂ of the numerators and denominators that evaluating it can give. A symbol has none, so that
x**(10**100) is harmless, unless it is a summed label, which a δ or a short range can set to a number.
"""

from collections.abc import Mapping, Sequence
from math import inf, log2, prod

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.labels import as_component
from hopfqft.spaces.bound import Within

MOST_BITS = 2**20
#: Roots look for factors, and exponentials are evaluated to find their signs, so their arguments get fewer bits.
_MOST_ROOT_BITS, _MOST_EXPONENT_BITS = 4096, 1000
_MOST_DEGREE, _MOST_POLYNOMIAL_BITS = 128, 500
_SHORT_RANGE = 1000

#: At a whole number n, SymPy works these out in n steps or more.
COUNTING = (
    "factorial factorial2 subfactorial binomial RisingFactorial FallingFactorial gamma loggamma polygamma uppergamma "
    "lowergamma beta zeta dirichlet_eta harmonic bernoulli euler catalan fibonacci lucas tribonacci bell andre "
    "genocchi partition primepi primenu primeomega totient reduced_totient mobius divisor_sigma legendre_symbol "
    "riemann_xi Ynm Znm"
)
#: The same holds for the first argument of these.
OF_AN_ORDER = (
    "legendre assoc_legendre hermite hermite_prob laguerre assoc_laguerre chebyshevt chebyshevu gegenbauer jacobi "
    "expint marcumq"
)
#: These grow exponentially.
EXPONENTIAL = "exp exp_polar sinh cosh erfi Ei Shi Chi besseli airybi"
_COUNTING, _OF_AN_ORDER, _EXPONENTIAL = (frozenset(each.split()) for each in (COUNTING, OF_AN_ORDER, EXPONENTIAL))


def bits_of(expression: sp.Basic, labels: Mapping[sp.Basic, float]) -> float:
    """The bits of an expression, given those of some ``labels``. Too many in any part of it are refused."""
    if expression.is_Rational:
        return _limited(log2(max(abs(expression.p), expression.q)))
    if expression.is_Float:
        _, _, exponent, length = expression._mpf_
        return _limited(abs(exponent + length))
    if not expression.args:
        return 2 if expression.is_NumberSymbol else labels.get(expression, 0)
    bits = bits_of_call(type(expression).__name__, expression.args, labels)
    return 0 if as_component(expression) else bits


def bits_of_call(name: str, arguments: Sequence[sp.Basic], labels: Mapping[sp.Basic, float]) -> float:
    """The same for an operation that has not been built yet."""
    bits = [bits_of(each, labels) for each in arguments]
    most = max(bits, default=0)
    if name in ("Add", "Mul"):
        return sum(bits) if name == "Mul" else most + log2(len(bits))
    if name in ("Pow", "SingularityFunction"):
        bits[0], exponent = max(bits[:-1]), arguments[-1]
        _limited(bits[0], MOST_BITS if exponent.is_Integer else _MOST_ROOT_BITS)
        return bits[0] and _limited(bits[0] * _value(exponent, labels))
    if name in _COUNTING or name in _OF_AN_ORDER:
        steps = max(_value(each, labels) for each in (arguments if name in _COUNTING else arguments[:1]))
        return _limited(4 * steps * (most + 1)) / 4
    if name in _EXPONENTIAL:
        growth = 2 * _limited(_value(arguments[-1], labels), 2**_MOST_EXPONENT_BITS)
        is_power = any(each.has(sp.log) for each in arguments)  # exp(n·log 9) is 9ⁿ
        return _limited(growth * most) if is_power else min(growth, 2 * _MOST_EXPONENT_BITS)
    if name == "ComplexRootOf":  # its polynomial is factored
        _limited(bits_of(arguments[0], dict.fromkeys(arguments[0].free_symbols, 1)), _MOST_POLYNOMIAL_BITS)
    if name == "AlgebraicNumber":  # its minimal polynomial is looked for
        _limited(_degree(arguments[0]), _MOST_DEGREE)
    return most + 1


def require_small_when_summed(parts: sp.Basic, limits: Sequence[Sequence[sp.Basic]]) -> None:
    """Refuse a summed term whose numbers could grow too large.

    Bringing a sum to canonical form can replace a summed label by a number: a δ sets it, or a short range is written
    out. ``parts`` holds the term's coefficient and labels, and each of the ``limits`` is (label, low, high) or
    (label,).
    """
    limits = [*limits, *(limit for each in parts.atoms(ExprWithLimits) for limit in each.limits)]
    labels = dict.fromkeys((limit[0] for limit in limits), 0.0)
    values = [value for each in parts.atoms(sp.KroneckerDelta, Within) if each.has(*labels) for value in each.args]
    values += [end for _, *ends in limits if len(ends) == 2 and _is_short(*ends) for end in ends]
    for _ in list(labels) if values else ():  # one label may set the next
        labels = dict.fromkeys(labels, max(bits_of(value, labels) for value in values))
    bits_of(parts, labels)


def _is_short(low: sp.Expr, high: sp.Expr) -> bool:
    length = sp.expand(high - low)
    return bool(length.is_Integer and length <= _SHORT_RANGE)


def _degree(number: sp.Basic) -> float:
    """A bound on the degree of an algebraic number, from its roots and from the denominators of its angles."""
    roots = [each.exp.q for each in number.atoms(sp.Pow) if each.exp.is_Rational]
    angles = [angle.q for each in number.atoms(sp.Function) for angle in each.atoms(sp.Rational)]
    return float(min(prod([*roots, *angles, *(each.poly.degree() for each in number.atoms(sp.CRootOf))]), MOST_BITS))


def _value(expression: sp.Basic, labels: Mapping[sp.Basic, float]) -> float:
    """A bound on the absolute value, which unlike the bits does not grow with a denominator."""
    if expression.is_Add or expression.is_Mul:
        values = [_value(each, labels) for each in expression.args]
        return sum(values) if expression.is_Add else prod(max(value, 1) for value in values)
    bits = log2(abs(expression.p) // expression.q + 1) if expression.is_Rational else bits_of(expression, labels)
    return 2.0**bits if bits <= _MOST_EXPONENT_BITS else inf


def _limited(bits: float, most: int = MOST_BITS) -> float:
    if bits > most:
        raise LimitError(
            "A number, a power or the argument of a function in it is too large to be worked out safely. A file can "
            "hold a symbol in its place."
        )
    return bits
