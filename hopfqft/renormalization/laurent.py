"""Lazy Laurent series in ε.

A ``Truncated`` is a Laurent polynomial plus O(εⁿ), where n is its *precision*. A ``LaurentSeries`` computes a
``Truncated`` of the precision that it is asked for, and asks its operands only for the orders that this needs.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

import sympy as sp

from hopfqft.algebra.raw import Coefficient, accumulate, cleaned, expanded, renewed, scalar
from hopfqft.foundations.scalars import Scalar, normal, symbolic


def packed(value: Scalar) -> Coefficient:
    """A scalar in the form in which arithmetic is fast, without the way in which it was written."""
    value = renewed(value)
    return value if (plain := expanded(value)) is None else plain


class Truncated(NamedTuple):
    """Σ terms[n] εⁿ + O(ε^precision)."""

    terms: dict[int, Coefficient]
    precision: float = inf

    @classmethod
    def of(cls, terms: dict[int, Coefficient], precision: float) -> "Truncated":
        return cls(cleaned({power: each for power, each in terms.items() if power < precision}), precision)

    @property
    def valuation(self) -> float:
        """No term is of lower order than this."""
        return min(self.terms, default=self.precision)

    def polynomial(self, epsilon: sp.Symbol) -> sp.Expr:
        return sp.Add(*(_expression(each) * epsilon**power for power, each in self.terms.items()))

    def as_expr(self, epsilon: sp.Symbol) -> sp.Expr:
        if self.precision == inf:
            return self.polynomial(epsilon)
        return self.polynomial(epsilon) + sp.O(epsilon**self.precision, epsilon)


def _expression(value: Coefficient) -> sp.Expr:
    plain = expanded(value)
    return symbolic(normal(scalar(value)) if plain is None else scalar(plain))


class LaurentSeries:
    """A series that is computed on demand. ``up_to(n)`` has a precision below n if the input has too few orders."""

    def __init__(self, work_out: Callable[[int], Truncated]) -> None:
        self._work_out = work_out
        self._asked = -inf
        self._known = Truncated({}, -inf)

    def up_to(self, precision: int) -> Truncated:
        if precision > max(self._asked, self._known.precision):
            self._known, self._asked = self._work_out(precision), precision
        return self._known

    def __mul__(self, other: "LaurentSeries") -> "LaurentSeries":
        def work_out(precision: int) -> Truncated:
            poles = [int(min(factor.up_to(0).valuation, 0)) for factor in (self, other)]
            first, second = self.up_to(precision - poles[1]), other.up_to(precision - poles[0])
            known = min(first.precision + second.valuation, second.precision + first.valuation)
            end = known if known == inf else min(known, precision)
            terms: dict[int, Coefficient] = {}
            for power, each in first.terms.items():
                accumulate(terms, ((power + n, factor) for n, factor in second.terms.items() if power + n < end), each)
            return Truncated.of(terms, end)

        return LaurentSeries(work_out)


def given(terms: dict[int, Scalar], precision: float = inf) -> LaurentSeries:
    """The series Σ terms[n] εⁿ + O(ε^precision), of which no further terms can be computed."""
    known = Truncated.of({power: packed(each) for power, each in terms.items()}, precision)
    return LaurentSeries(lambda _: known)


ONE = given({0: 1})


def series_sum(parts: Iterable[tuple[Scalar, LaurentSeries]]) -> LaurentSeries:
    """A sum of series, with coefficients that are free of ε."""
    summands = [(packed(factor), series) for factor, series in parts]

    def work_out(precision: int) -> Truncated:
        known = [(factor, series.up_to(precision)) for factor, series in summands]
        terms: dict[int, Coefficient] = {}
        for factor, each in known:
            accumulate(terms, each.terms.items(), factor)
        return Truncated.of(terms, min((each.precision for _, each in known), default=inf))

    return LaurentSeries(work_out)


def series_product(factors: Sequence[LaurentSeries]) -> LaurentSeries:
    if len(factors) < 2:
        return factors[0] if factors else ONE
    return series_product(factors[: len(factors) // 2]) * series_product(factors[len(factors) // 2 :])


def series_reciprocal(series: LaurentSeries, valuation: int) -> LaurentSeries:
    """1/series, where ``valuation`` is the order of the lowest term of the series."""

    def work_out(precision: int) -> Truncated:
        known = series.up_to(max(precision + 2 * valuation, valuation + 1))
        first = packed(1 / _expression(known.terms[valuation]))
        if known.precision == inf and len(known.terms) == 1:
            return Truncated({-valuation: first})
        length = int(min(precision + valuation, known.precision - valuation))
        terms = _recurrence({n - valuation: each for n, each in known.terms.items()}, lambda _: -1 * first, length)
        return Truncated.of({n - valuation: first * each for n, each in terms.items()}, length - valuation)

    return LaurentSeries(work_out)


def exponential(series: LaurentSeries) -> LaurentSeries:
    """exp(x), for a series x that vanishes at ε = 0. The terms of f = exp(x) follow from f′ = x′f."""

    def work_out(precision: int) -> Truncated:
        known = series.up_to(max(precision, 1))
        if known == Truncated({}):
            return Truncated({0: 1})
        length = int(min(max(precision, 1), known.precision))
        derivative = {n: n * each for n, each in known.terms.items()}
        return Truncated(_recurrence(derivative, lambda n: Fraction(1, n), length), length)

    return LaurentSeries(work_out)


def _recurrence(a: dict[int, Coefficient], factor: Callable[[int], Coefficient], length: int) -> dict[int, Coefficient]:
    """b₀ = 1, and bₙ = factor(n) Σ aₖ bₙ₋ₖ over k > 0."""
    b: dict[int, Coefficient] = {0: 1}
    for n in range(1, length):
        total: dict[int, Coefficient] = {}
        accumulate(total, ((n, a[n - k] * each) for k, each in b.items() if n - k in a), factor(n))
        b |= cleaned(total)
    return b


def taylor(coefficient: Callable[[int], Scalar], series: LaurentSeries) -> LaurentSeries:
    """Σ coefficient(k) xᵏ over k > 0, for a series x that vanishes at ε = 0."""
    powers = [series]

    def work_out(precision: int) -> Truncated:
        end = max(precision, 1)
        while len(powers) < end - 1:
            powers.append(powers[-1] * series)
        known = series_sum((coefficient(k), each) for k, each in enumerate(powers[: end - 1], 1)).up_to(end)
        return Truncated.of(known.terms, min(known.precision, end))

    return LaurentSeries(work_out)
