"""The Laurent series of an expression, from those of its parts.

Γ functions, powers and exponentials are each a simple factor times the exponential of a known series. In a product
those series are added, and one exponential is taken. SymPy expands only the functions that are not known here.
"""

from collections.abc import Callable
from functools import partial
from math import factorial
from typing import NamedTuple

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.terms import accumulate
from hopfqft.foundations.cache import cache, lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar, symbolic
from hopfqft.renormalization.laurent import (
    ONE,
    Series,
    Truncated,
    combination,
    exponential,
    given,
    packed,
    product,
    reciprocal,
    taylor,
)

#: A denominator is refused if it has no term below this order.
_DEEPEST_ZERO = 16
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


def series_of(expression: sp.Expr, epsilon: sp.Symbol, what: str) -> Series:
    """From a Laurent polynomial, with or without an O term, or from a closed form, which is expanded on demand."""
    if any(symbol.name == epsilon.name for symbol in expression.free_symbols - {epsilon}):
        raise InputError(f"{what} holds a symbol {epsilon} that is not the one given as epsilon. Use one for both.")
    if any(set(order.variables) - {epsilon} for order in expression.atoms(sp.O)):
        raise InputError(f"{what} is cut off in a variable other than {epsilon}: {expression}.")
    expander = _Expander(epsilon, f"{what} has no Laurent series in {epsilon} that can be found")
    ways = [expander.series(expression), expander.by_sympy(expression)]

    def work_out(precision: int) -> Truncated:
        while ways:
            try:
                return ways[0].up_to(precision)
            except _UnknownSeriesError:
                del ways[0]
        raise InputError(f"{expander.refusal}: {expression}.")

    return Series(work_out)


class _Factored(NamedTuple):
    """Π factors · exp(Σ multiple · logarithm), where each logarithm vanishes at ε = 0."""

    factors: list[Series]
    logarithms: list[tuple[Scalar, Series]]


class _Expander:
    def __init__(self, epsilon: sp.Symbol, refusal: str) -> None:
        self._epsilon, self.refusal = epsilon, refusal

    def series(self, expression: sp.Expr) -> Series:
        built = cache(lambda: self._built(expression))
        return Series(lambda precision: built().up_to(precision))

    def _built(self, expression: sp.Expr) -> Series:
        if not expression.has(self._epsilon):
            return given({0: expression})
        if expression.is_Add:
            return combination((1, self.series(term)) for term in expression.args)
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
        return product([*factors, exponential(combination(logarithms))] if logarithms else factors)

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
        if base.is_Pow:
            return self._general_power(base, times)
        if base.is_Add or base.is_Mul:
            return _Factored(self._power(base, times), [])
        raise _UnknownSeriesError

    def _power(self, base: sp.Expr, times: int) -> list[Series]:
        series = self.series(base)
        if times > 0:
            return [series] * times
        for precision in range(1, _DEEPEST_ZERO + 1):
            if (known := series.up_to(precision)).terms:
                first = symbolic(scalar(known.terms[valuation := int(known.valuation)]))
                if first.is_Add and first.has(sp.Function) and first.equals(0):
                    raise InputError(f"{self.refusal}: it divides by {base}, where {first} is 0. Simplify that.")
                return [reciprocal(series, valuation)] * -times
        raise InputError(f"{self.refusal}: it divides by {base}, in which no first term was found.")

    def _exponential(self, exponent: Series, whole: sp.Expr) -> _Factored:
        start, rest = self._split(exponent, whole)
        return _Factored([given({0: sp.exp(start)})], [(1, rest)])

    def _general_power(self, power: sp.Expr, times: int) -> _Factored:
        """(b + x)^(e + y) = bᵉ · exp(y log b + (e + y) log(1 + x/b))."""
        base, exponent = self.series(power.base), self.series(power.exp * times)
        varies = power.base.has(self._epsilon)
        if base.up_to(1).valuation != 0:  # a branch point
            raise _UnknownSeriesError
        b, x = self._split(base, power)
        if varies and not b.is_positive:  # it may lie on the cut
            raise _UnknownSeriesError
        logarithms = [(1, exponent * taylor(lambda k: -((-b) ** -k) / k, x))] if varies else []
        if b == 1:  # the exponent may then have a pole
            return self._exponential(combination(logarithms), power)
        e, y = self._split(exponent, power)
        return _Factored([given({0: b**e})], [(sp.expand_log(sp.log(b), factor=True), y), *logarithms])

    def _gamma(self, argument: sp.Expr, times: int) -> _Factored:
        """Γ(z + 1) = z Γ(z) takes a rational start into (0, 1], and so brings out the poles."""
        start, x = self._split(self.series(argument), sp.gamma(argument))
        if start.is_Add and (simpler := sp.simplify(start)).is_integer and simpler.is_nonpositive and simpler != start:
            raise InputError(f"{self.refusal}: gamma({argument}) has a pole, as {start} is {simpler}. Simplify that.")
        if not start.is_Rational and start.is_integer and start.is_nonpositive:
            raise InputError(f"{self.refusal}: gamma({argument}) has a pole with an unknown residue.")
        steps = int(sp.ceiling(start)) - 1 if start.is_Rational else 0
        factors = [given({0: sp.gamma(start - steps) ** times})]
        for shift in range(-steps, 0) if steps > 0 else range(-steps):
            factors += self._power(argument + shift, times if steps > 0 else -times)
        return _Factored(factors, [(times, taylor(partial(_log_gamma, start - steps), x))])

    def _split(self, series: Series, whole: sp.Expr) -> tuple[sp.Expr, Series]:
        """The value at ε = 0 of an argument of ``whole``, and the rest."""
        known = series.up_to(1)
        if min(known.terms, default=0) < 0:  # SymPy would take 2^(−1/ε) for 0
            raise InputError(f"{self.refusal}: {whole} has an essential singularity.")
        if known.precision < 1:
            raise _UnknownSeriesError
        start = known.terms.get(0, 0)
        return symbolic(scalar(start)), combination([(1, series), (-1 * start, ONE)])

    def _order(self, power: sp.Expr) -> int | None:
        """n, of εⁿ."""
        coefficient, order = power.as_coeff_exponent(self._epsilon)
        return int(order) if order.is_Integer and not coefficient.has(self._epsilon, sp.O) else None

    def _may_be_singular(self, function: sp.Expr) -> bool:
        """SymPy takes these for regular in their parameters. It would make ₂F₁(ε, 1; 2ε; z) into 1/(1 − z)."""
        if isinstance(function, sp.hyper):
            upper, lower, z = function.args
            gammas = [*lower]
            if len(upper) == len(lower) + 1 and z.subs(self._epsilon, 0) == 1:  # the sum needs this to be positive
                margin = (sp.Add(*lower) - sp.Add(*upper)).subs(self._epsilon, 0)
                if function.has(self._epsilon) and (margin.is_nonpositive or z.has(self._epsilon)):
                    return True
        elif isinstance(function, sp.appellf1 | sp.lowergamma):
            gammas = [function.args[3 if isinstance(function, sp.appellf1) else 0]]
        else:
            return isinstance(function, sp.meijerg) and sp.Tuple(*function.args[:2]).has(self._epsilon)
        starts = (each.subs(self._epsilon, 0) for each in gammas if each.has(self._epsilon))
        return any(start.is_integer and start.is_nonpositive for start in starts)

    def by_sympy(self, expression: sp.Expr) -> Series:
        def work_out(precision: int) -> Truncated:
            if expression.has(sp.O, sp.Piecewise):  # SymPy would take one piece for the whole
                raise _UnknownSeriesError
            for function in filter(self._may_be_singular, expression.atoms(sp.Function)):
                raise InputError(
                    f"{self.refusal}: {function} may be singular at {self._epsilon} = 0. Write it with Γ functions and "
                    "functions that are regular there, or give its series with an O term."
                )
            try:
                series = sp.series(expression, self._epsilon, 0, end := max(precision, 1))
            except (sp.PoleError, NotImplementedError, ValueError):
                raise _UnknownSeriesError from None
            if series.has(sp.Limit, sp.nan, sp.zoo):
                raise _UnknownSeriesError
            terms: dict[int, Scalar] = {}
            for term in sp.Add.make_args(sp.expand(series, power_exp=False, power_base=False, log=False)):
                if (order := self._order(term.expr if term.is_Order else term)) is None:
                    raise _UnknownSeriesError
                if term.is_Order:
                    end = min(end, order)
                else:
                    accumulate(terms, [(order, packed(term.as_coeff_exponent(self._epsilon)[0]))])
            return Truncated.of(terms, end)

        return Series(work_out)


@lru_cache(maxsize=1024)
def _log_gamma(start: sp.Expr, k: int) -> sp.Expr:
    """The coefficient of xᵏ in log Γ(start + x)."""
    if start == 1:
        return -sp.EulerGamma if k == 1 else (-1) ** k * sp.zeta(k) / k
    if start == sp.S.Half:  # Legendre's duplication formula
        return -sp.EulerGamma - 2 * sp.log(2) if k == 1 else (2**k - 1) * _log_gamma(sp.S.One, k)
    return sp.polygamma(k - 1, start) / factorial(k)
