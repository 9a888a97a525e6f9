"""Numerical evaluation, to test a series against its function and to recognise a constant as a simple fraction.

No result rests on a numerical value alone: a value can only reject a series, or suggest an identity that is then
proved.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from random import Random

import mpmath  # type: ignore[import-untyped]
import sympy as sp
from sympy.core.evalf import pure_complex
from sympy.core.function import AppliedUndef

from hopfqft.foundations.scalars import obeys
from hopfqft.foundations.vanishing.values import FAILURES as SYMPY_FAILURES

#: What SymPy and mpmath raise when they cannot do something.
FAILURES = (*SYMPY_FAILURES, AttributeError, mpmath.libmp.NoConvergence, sp.PoleError)
#: A series is compared with its function at ε = 10⁻⁵ and 10⁻¹⁰. The second pair is for a small radius of convergence.
_POWERS_OF_TEN, _SPARE_DIGITS = [(5, 10), (15, 25)], 16


def is_series_of(terms: Mapping[int, sp.Expr], end: int, function: sp.Expr, epsilon: sp.Symbol) -> bool:
    """Whether function = Σ terms[n] εⁿ + O(ε^end) as ε → 0⁺, for each of some choices of the other symbols.

    The remainder over ε^end must not grow as ε shrinks. A function that has no value for any choice does not pass.
    """
    for powers in _POWERS_OF_TEN:
        digits, verdicts = powers[1] * (end - min([*terms, 0]) + 1) + _SPARE_DIGITS, []
        points = [sp.Float(10, digits) ** -power for power in powers]
        for instance, *coefficients in _instances(sp.Tuple(function, *terms.values()), epsilon, digits):
            with suppress(*FAILURES), mpmath.workdps(digits):
                values = {mpmath.mpf(h): _number(instance.subs(epsilon, h)) for h in points}
                verdicts.append(False)  # where the function has a value, the coefficients need one too
                verdicts[-1] = _is_bounded(values, dict(zip(terms, map(_number, coefficients), strict=True)), end)
            if not all(verdicts):
                break
        else:
            return bool(verdicts)
    return False


def _is_bounded(values: Mapping[mpmath.mpf, mpmath.mpc], terms: Mapping[int, mpmath.mpc], end: int) -> bool:
    """Whether the remainder over ε^end is not much larger at the second point than at the first."""
    near, nearer = (abs(value - sum(c * h**n for n, c in terms.items())) / h**end for h, value in values.items())
    h = min(values)
    rounding = max(abs(values[h]), 1) / h**end * mpmath.mpf(10) ** (_SPARE_DIGITS // 2 - mpmath.mp.dps)
    return bool(nearer <= near * 11 / 10 + rounding)


def nearby_fraction(expression: sp.Expr) -> sp.Rational | None:
    """A simple fraction that the expression equals to 30 digits, for each of some choices of its symbols."""
    fractions = set()
    for [instance] in _instances(sp.Tuple(expression), None, 50):
        with suppress(*FAILURES), mpmath.workdps(50):
            value = 720 * _number(instance)
            if abs(value) > 10**12 or abs(value - (whole := int(mpmath.nint(value.real)))) > mpmath.mpf(10) ** -30:
                return None
            fractions.add(sp.Rational(whole, 720))
    return fractions.pop() if len(fractions) == 1 else None


def _number(expression: sp.Expr) -> mpmath.mpc:
    """Its value at mpmath's working precision."""
    digits = mpmath.mp.dps
    parts = pure_complex(expression.xreplace(dict(_hard_parts(expression))).evalf(digits), or_real=True)
    if not parts or not all(part.is_finite for part in parts):
        raise ValueError("no number")
    return mpmath.mpc(*(mpmath.mpf(sp.Float(part, digits)) for part in parts))


def _hard_parts(expression: sp.Basic) -> Iterator[tuple[sp.Basic, sp.Expr]]:
    """Values of integrals and sums, which must converge, and of the derivatives that SymPy does not know."""
    if isinstance(expression, sp.Integral | sp.Sum):
        yield expression, expression.evalf(mpmath.mp.dps, strict=True)
    elif isinstance(expression, sp.Subs | sp.Derivative):
        yield expression, sp.sympify(_derivative(expression, {}))
    else:
        for argument in expression.args:
            yield from _hard_parts(argument)


def _derivative(expression: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> mpmath.mpc:
    if isinstance(expression, sp.Subs):
        places = (each.subs(point) for each in expression.point)
        return _derivative(expression.expr, {**point, **dict(zip(expression.variables, places, strict=True))})
    if not isinstance(expression, sp.Derivative):
        return _number(expression.subs(point))
    *others, (variable, times) = expression.variable_count
    rest = sp.Derivative(expression.expr, *others) if others else expression.expr
    start = _number(variable.subs(point))
    return mpmath.diff(lambda x: _derivative(rest, {**point, variable: sp.sympify(x)}), start, int(times))


def _instances(expressions: sp.Tuple, epsilon: sp.Symbol | None, digits: int) -> Iterator[sp.Tuple]:
    """With exponentials for the undefined functions, and numbers for the symbols: small, negative, and large ones."""
    random = Random(0)
    with suppress(*FAILURES):
        for call in {each.func: each for each in sorted(expressions.atoms(AppliedUndef), key=str)}.values():
            variables = sp.symbols(f"x:{len(call.args)}", cls=sp.Dummy)
            exponent = sum(sp.Rational(random.randint(20, 99), 101) * each for each in variables)
            expressions = expressions.replace(call.func, sp.Lambda(variables, 1 + sp.exp(exponent)))
        expressions = expressions.xreplace({each: sp.Dummy() for each in expressions.atoms(sp.Indexed)})
        expressions = expressions.replace(
            lambda x: isinstance(x, sp.Subs | sp.Derivative), lambda x: x.doit(deep=False)
        )
        symbols = sorted(expressions.free_symbols - {epsilon}, key=sp.default_sort_key)
        for scale in (1, -1, 5) if symbols else (1,):
            with suppress(*FAILURES):
                yield expressions.subs({each: _value(each, scale, random, digits) for each in symbols})


def _value(symbol: sp.Symbol, scale: int, random: Random, digits: int) -> sp.Expr:
    part, whole = sp.Rational(random.randint(300, 700) * scale, 1009), sp.Integer(random.randint(3, 6) * scale)
    for value in (part, -part, whole, -whole, whole + 1, -whole - 1, sp.nextprime(whole), sp.I * part, sp.pi * part):
        if obeys(sp.S(value), symbol):
            return value if sp.S(value).is_Integer else value.evalf(digits)
    raise ValueError("a symbol with other assumptions")
