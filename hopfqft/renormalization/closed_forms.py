"""The Laurent series in ε of a closed form, built from the series of its subexpressions.

A Γ function, a power or an exponential is written as a simple factor times exp(s), where the series s is known. In a
product the series s are added, so that only one exponential has to be expanded. Other functions are expanded by SymPy,
and the result is checked numerically.

Whether there is a pole can depend on whether some constant is 0 or an integer. If that cannot be decided, the
expression is refused.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import factorial
from typing import NamedTuple

import sympy as sp

from hopfqft.algebra.raw import scalar
from hopfqft.foundations.cache import cache, lru_cache
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.scalars import Scalar, symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.renormalization.laurent import (
    ONE,
    LaurentSeries,
    Truncated,
    exponential,
    given,
    packed,
    series_product,
    series_reciprocal,
    series_sum,
    taylor,
)
from hopfqft.renormalization.numerics import FAILURES, is_series_of, nearby_fraction

#: A denominator is refused if it has no term below this order.
_DEEPEST_ZERO = 16
#: The most factors into which a power or a Γ function is taken apart.
_MOST_FACTORS = 10_000
#: SymPy's own rewriting of the last two takes k for a whole number where x is negative.
_MADE_OF_GAMMAS: dict[type, Callable[..., sp.Expr]] = {
    sp.beta: lambda x, y: sp.gamma(x) * sp.gamma(y) / sp.gamma(x + y),
    sp.factorial: lambda x: sp.gamma(x + 1),
    sp.binomial: lambda x, k: sp.gamma(x + 1) / (sp.gamma(k + 1) * sp.gamma(x - k + 1)),
    sp.RisingFactorial: lambda x, k: sp.gamma(x + k) / sp.gamma(x),
    sp.FallingFactorial: lambda x, k: sp.gamma(x + 1) / sp.gamma(x - k + 1),
}


class _UnknownSeriesError(Exception):
    """A part of the expression has no Laurent series, or none that is known here. The whole may still have one."""


def laurent_series_of(expression: sp.Expr, epsilon: sp.Symbol, what: str) -> LaurentSeries:
    """From a Laurent polynomial, with or without an O term, or from a closed form, which is expanded on demand."""
    if any(symbol.name == epsilon.name for symbol in expression.free_symbols - {epsilon}):
        raise InputError(f"{what} holds a symbol {epsilon} that is not the one given as epsilon. Use one for both.")
    if any(set(order.variables) - {epsilon} for order in expression.atoms(sp.O)):
        raise InputError(f"{what} is cut off in a variable other than {epsilon}: {expression}.")
    expression = expression.xreplace({sp.O(1): sp.O(1, epsilon)})  # the first names no variable
    expander = _Expander(epsilon, f"{what} has no Laurent series in {epsilon} that can be found")
    ways = [expander.series(expression), expander.by_sympy(expression)]

    def work_out(precision: int) -> Truncated:
        while ways:
            try:
                return ways[0].up_to(precision)
            except _UnknownSeriesError:
                del ways[0]
        raise InputError(
            f"{expander.refusal} and confirmed numerically: {expression}. If it has one, write it with Γ functions and "
            f"functions that are regular at {epsilon} = 0, or give its series with an O term."
        )

    return LaurentSeries(work_out)


class _Factored(NamedTuple):
    """Π factors · exp(Σ multiple · logarithm), where each logarithm vanishes at ε = 0."""

    factors: list[LaurentSeries]
    logarithms: list[tuple[Scalar, LaurentSeries]]


class _Expander:
    def __init__(self, epsilon: sp.Symbol, refusal: str) -> None:
        self._epsilon, self.refusal = epsilon, refusal

    def series(self, expression: sp.Expr) -> LaurentSeries:
        built = cache(lambda: self._built(expression))
        return LaurentSeries(lambda precision: built().up_to(precision))

    def _built(self, expression: sp.Expr) -> LaurentSeries:
        if not expression.has(self._epsilon):
            return given({0: expression})
        if expression.is_Add:
            return series_sum((1, self.series(term)) for term in expression.args)
        constant, rest = expression.as_independent(self._epsilon, as_Add=False)
        factors, logarithms = [given({0: constant})], []
        for factor in sp.Mul.make_args(rest):
            base, times = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            try:
                own = self._factored(base, int(times))
            except _UnknownSeriesError:
                own = _Factored([self.by_sympy(factor)], [])
            factors += own.factors
            logarithms += own.logarithms
        return series_product([*factors, exponential(series_sum(logarithms))] if logarithms else factors)

    def _factored(self, base: sp.Expr, times: int) -> _Factored:
        """A whole power of something that is no product."""
        if base == self._epsilon:
            return _Factored([given({times: 1})], [])
        if isinstance(base, sp.O) and base.point == (0,) and times == 1:
            if (order := self._order(base.expr)) is None:
                raise _UnknownSeriesError
            return _Factored([given({}, order)], [])
        if type(base) in _MADE_OF_GAMMAS:
            if (gammas := _MADE_OF_GAMMAS[type(base)](*base.args)).has(sp.zoo, sp.nan):
                raise InputError(f"{self.refusal}: {base} is infinite for all {self._epsilon}.")
            return _Factored(self._power(gammas, times), [])
        if isinstance(base, sp.gamma):
            return self._gamma(base.args[0], times)
        if isinstance(base, sp.exp):
            return self._exponential(self.series(base.exp * times), base)
        if (shift := self._hurwitz_shift(base)) is not None:
            argument = base.args[isinstance(base, sp.lerchphi)] - 1
            regular = series_sum([(1, ONE), (1, taylor(partial(_stieltjes, shift), self.series(argument)))])
            pole = self._power(argument, -times)
            return _Factored(pole + [regular if times > 0 else series_reciprocal(regular, 0)] * abs(times), [])
        if isinstance(base, sp.polygamma) and base.args[0].is_Integer and base.args[0] >= 0:
            n, x = base.args
            if (start := self._split(self.series(x), base)[0]).is_Integer and start <= 0:
                self._require_few(steps := 1 - int(start), base)
                poles = sp.Add(*((-1) ** n * factorial(n) / (x + k) ** (n + 1) for k in range(steps)))
                return _Factored(self._power(sp.polygamma(n, x + steps) - poles, times), [])
        if base.is_Pow:
            return self._general_power(base, times)
        if base.is_Add or base.is_Mul:
            return _Factored(self._power(base, times), [])
        raise _UnknownSeriesError

    def _hurwitz_shift(self, function: sp.Expr) -> sp.Expr | None:
        """a, of a function ζ(s, a) = Φ(1, s, a) whose s tends to the pole at 1."""
        is_lerch = isinstance(function, sp.lerchphi) and function.args[0] == 1
        if not (is_lerch or isinstance(function, sp.zeta)):
            return None
        s, shift = (*function.args[is_lerch:], sp.S.One)[:2]
        is_plain = shift.is_positive and not shift.has(self._epsilon)
        return shift if is_plain and self._split(self.series(s), function)[0] == 1 else None

    def _require_few(self, factors: int, whole: sp.Expr) -> None:
        if abs(factors) > _MOST_FACTORS:
            raise LimitError(
                f"{self.refusal}: {whole} has {abs(factors):,} factors, and the limit is {_MOST_FACTORS:,}. Use a "
                "symbol in place of the large number."
            )

    def _power(self, base: sp.Expr, times: int) -> list[LaurentSeries]:
        self._require_few(times, sp.Pow(base, times, evaluate=False))
        series = self.series(base)
        if times > 0:
            return [series] * times
        for precision in range(1, _DEEPEST_ZERO + 1):
            terms = series.up_to(precision).terms
            for order in sorted(terms):
                if not self._vanishes(symbolic(scalar(terms[order])), base):
                    return [series_reciprocal(series, order)] * -times
        raise InputError(f"{self.refusal}: it divides by {base}, in which no first term was found.")

    def _exponential(self, exponent: LaurentSeries, whole: sp.Expr) -> _Factored:
        start, rest = self._split(exponent, whole)
        return _Factored([given({0: sp.exp(start)})], [(1, rest)])

    def _general_power(self, power: sp.Expr, times: int) -> _Factored:
        """(b + x)^(e + y) = bᵉ · exp(y log b + (e + y) log(1 + x/b))."""
        base, exponent = self.series(power.base), self.series(power.exp * times)
        varies = power.base.has(self._epsilon)
        if base.up_to(1).valuation != 0:  # a branch point
            raise _UnknownSeriesError
        b, x = self._split(base, power)
        if b == 0 or (varies and not b.is_positive):  # it may lie on the cut
            raise _UnknownSeriesError
        logarithms = [(1, exponent * taylor(lambda k: -((-b) ** -k) / k, x))] if varies else []
        if b == 1:  # the exponent may then have a pole
            return self._exponential(series_sum(logarithms), power)
        e, y = self._split(exponent, power)
        return _Factored([given({0: b**e})], [(sp.expand_log(sp.log(b), factor=True), y), *logarithms])

    def _gamma(self, argument: sp.Expr, times: int) -> _Factored:
        """Γ(argument)^times. Γ(z + 1) = z Γ(z) shifts a rational z(0) into (0, 1], which exposes the poles."""
        argument = self._undisguised(argument, sp.gamma(argument))
        start, x = self._split(self.series(argument), sp.gamma(argument))
        if not start.is_Rational and start.is_integer and start.is_nonpositive:
            raise InputError(f"{self.refusal}: gamma({argument}) has a pole with an unknown residue.")
        steps = int(sp.ceiling(start)) - 1 if start.is_Rational else 0
        self._require_few(steps, sp.gamma(argument))
        factors = [given({0: sp.gamma(start - steps) ** times})]
        for shift in range(-steps, 0) if steps > 0 else range(-steps):
            factors += self._power(argument + shift, times if steps > 0 else -times)
        return _Factored(factors, [(times, taylor(partial(_log_gamma, start - steps), x))])

    def _split(self, series: LaurentSeries, whole: sp.Expr) -> tuple[sp.Expr, LaurentSeries]:
        """The value at ε = 0 of an argument of ``whole``, after ``_undisguised``, and the rest of its series."""
        known = series.up_to(1)
        if min(known.terms, default=0) < 0:  # SymPy would take 2^(−1/ε) for 0
            raise InputError(f"{self.refusal}: {whole} has an essential singularity.")
        if known.precision < 1:
            raise _UnknownSeriesError
        start = known.terms.get(0, 0)
        return self._undisguised(symbolic(scalar(start)), whole), series_sum([(1, series), (-1 * start, ONE)])

    def _undisguised(self, part: sp.Basic, whole: sp.Expr) -> sp.Expr:
        """Replace each constant in ``part`` that equals a simple fraction, as log(4)/log(2) does, by that fraction."""
        if part.is_Atom:
            return part
        if isinstance(part, sp.Expr) and not part.has(self._epsilon):
            fraction = _nearby_fraction(part)
            return fraction if fraction is not None and self._vanishes(part - fraction, whole) else part
        parts = part.args
        if part.is_Add:
            constant, rest = part.as_independent(self._epsilon, as_Add=True)
            parts = (constant, *sp.Add.make_args(rest))
        plain = tuple(self._undisguised(each, whole) for each in parts)
        return part if plain == parts else part.func(*plain)

    def _order(self, power: sp.Expr) -> int | None:
        """The integer n if the expression is c·εⁿ, and otherwise ``None``."""
        coefficient, order = power.as_coeff_exponent(self._epsilon)
        return int(order) if order.is_Integer and not coefficient.has(self._epsilon, sp.O) else None

    def _vanishes(self, value: sp.Expr, whole: sp.Expr) -> bool:
        if (verdict := _is_zero(value)) is None:
            raise InputError(f"{self.refusal}: in {whole}, it is not known whether {value} is 0. Simplify that.")
        return verdict

    def by_sympy(self, expression: sp.Expr) -> LaurentSeries:
        """SymPy misses poles and gets some functions wrong, so a series counts only if numerical values confirm it."""

        def work_out(precision: int) -> Truncated:
            if expression.has(sp.O, sp.Piecewise):  # SymPy would take one piece for the whole
                raise _UnknownSeriesError
            plain = self._undisguised(expression, expression)
            for expand in _sympys_series, _taylor_series:
                with suppress(_UnknownSeriesError, *FAILURES):
                    terms, end = self._terms(expand(plain, self._epsilon, end := max(precision, 1)), end)
                    if is_series_of(terms, end, plain, self._epsilon):
                        return Truncated.of({order: packed(each) for order, each in terms.items()}, end)
            raise _UnknownSeriesError

        return LaurentSeries(work_out)

    def _terms(self, series: sp.Expr, end: int) -> tuple[dict[int, sp.Expr], int]:
        """The coefficients, and the order at which they end."""
        if series.has(sp.Limit, sp.nan, sp.zoo):
            raise _UnknownSeriesError
        terms: dict[int, sp.Expr] = defaultdict(int)
        for term in sp.Add.make_args(sp.expand(series, power_exp=False, power_base=False, log=False)):
            if (order := self._order(term.expr if term.is_Order else term)) is None:
                raise _UnknownSeriesError
            if term.is_Order:
                end = min(end, order)
            else:
                terms[order] += term.as_coeff_exponent(self._epsilon)[0]
        return {order: each for order, each in terms.items() if order < end}, end


def _sympys_series(expression: sp.Expr, epsilon: sp.Symbol, end: int) -> sp.Expr:
    return sp.series(expression, epsilon, 0, end)


def _taylor_series(expression: sp.Expr, epsilon: sp.Symbol, end: int) -> sp.Expr:
    """Only integrals of rational functions are worked out, since SymPy may search without end for others."""
    series = sp.Add(*(expression.diff(epsilon, n).subs(epsilon, 0) * epsilon**n / factorial(n) for n in range(end)))
    return series.replace(
        lambda each: isinstance(each, sp.Integral) and each.function.is_rational_function(*each.variables),
        lambda each: each.doit(),
    )


_is_zero = lru_cache(maxsize=4096)(is_zero)
_nearby_fraction = lru_cache(maxsize=4096)(nearby_fraction)


def _stieltjes(shift: sp.Expr, k: int) -> sp.Expr:
    """The coefficient of xᵏ in x ζ(1 + x, shift), for k > 0."""
    if k == 1:
        return -sp.polygamma(0, shift)
    return (-1) ** (k - 1) * sp.stieltjes(k - 1, *[shift][: shift != 1]) / factorial(k - 1)


@lru_cache(maxsize=1024)
def _log_gamma(start: sp.Expr, k: int) -> sp.Expr:
    """The coefficient of xᵏ in log Γ(start + x)."""
    if start == 1:
        return -sp.EulerGamma if k == 1 else (-1) ** k * sp.zeta(k) / k
    if start == sp.S.Half:  # Legendre's duplication formula
        return -sp.EulerGamma - 2 * sp.log(2) if k == 1 else (2**k - 1) * _log_gamma(sp.S.One, k)
    return sp.polygamma(k - 1, start) / factorial(k)
