"""Laurent series that know how far they are right, and are worked out only as far as is needed."""

from collections.abc import Callable, Iterable
from functools import reduce
from math import inf
from operator import mul
from typing import NamedTuple

import sympy as sp

from hopfqft.algebra.arithmetic.terms import accumulate
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar, native, normal, symbolic, vanishes


class Truncated(NamedTuple):
    """Σ terms[n] εⁿ + O(ε^precision)."""

    terms: dict[int, Scalar]
    precision: float = inf

    @classmethod
    def of(cls, terms: dict[int, Scalar], precision: float) -> "Truncated":
        kept = ((power, normal(each)) for power, each in terms.items() if power < precision)
        return cls({power: each for power, each in kept if not vanishes(each)}, precision)

    @property
    def valuation(self) -> float:
        """No term is of lower order than this."""
        return min(self.terms, default=self.precision)

    def polynomial(self, epsilon: sp.Symbol) -> sp.Expr:
        return sp.Add(*(symbolic(each) * epsilon**power for power, each in self.terms.items()))

    def as_expr(self, epsilon: sp.Symbol) -> sp.Expr:
        return self.polynomial(epsilon) + (sp.O(epsilon**self.precision, epsilon) if self.precision < inf else 0)


class Series:
    """``up_to(n)`` aims at a precision of n. What it gives has the precision that it really has, which may be less."""

    def __init__(self, work_out: Callable[[int], Truncated]) -> None:
        self._work_out = work_out
        self._asked = -inf
        self._known = Truncated({}, -inf)

    def up_to(self, precision: int) -> Truncated:
        if precision > max(self._asked, self._known.precision):
            self._known, self._asked = self._work_out(precision), precision
        return self._known

    def __mul__(self, other: "Series") -> "Series":
        def work_out(precision: int) -> Truncated:
            poles = [int(min(factor.up_to(0).valuation, 0)) for factor in (self, other)]
            first, second = self.up_to(precision - poles[1]), other.up_to(precision - poles[0])
            terms: dict[int, Scalar] = {}
            for power, each in first.terms.items():
                accumulate(terms, ((power + n, factor) for n, factor in second.terms.items()), each)
            return Truncated.of(terms, min(first.precision + second.valuation, second.precision + first.valuation))

        return Series(work_out)


ONE = Series(lambda precision: Truncated({0: 1}))


def combination(parts: Iterable[tuple[Scalar, Series]]) -> Series:
    """A sum of series, with coefficients that are free of ε."""
    parts = list(parts)

    def work_out(precision: int) -> Truncated:
        known = [(factor, series.up_to(precision)) for factor, series in parts]
        terms: dict[int, Scalar] = {}
        for factor, each in known:
            accumulate(terms, each.terms.items(), factor)
        return Truncated.of(terms, min((each.precision for _, each in known), default=inf))

    return Series(work_out)


def series_of(expression: sp.Expr, epsilon: sp.Symbol, what: str) -> Series:
    """From a Laurent polynomial, with or without an O term, or from a closed form, which is expanded on demand."""
    if any(symbol.name == epsilon.name for symbol in expression.free_symbols - {epsilon}):
        raise InputError(f"{what} holds a symbol {epsilon} that is not the one given as epsilon. Use one for both.")
    if any(set(order.variables) - {epsilon} for order in expression.atoms(sp.O)):
        raise InputError(f"{what} is cut off in a variable other than {epsilon}: {expression}.")
    if given := _read(expression, epsilon):
        return Series(lambda precision: given)
    if expression.has(sp.O) and (expression.is_Add or expression.is_Mul):
        parts = [series_of(part, epsilon, what) for part in expression.args]
        return combination((1, part) for part in parts) if expression.is_Add else reduce(mul, parts)

    def work_out(precision: int) -> Truncated:
        try:
            expanded = (
                None if expression.has(sp.O) else _read(sp.series(expression, epsilon, 0, max(precision, 1)), epsilon)
            )
        except (sp.PoleError, NotImplementedError, ValueError):
            expanded = None
        if expanded is None:
            raise InputError(f"{what} is not a Laurent series in {epsilon}: {expression}.")
        return expanded._replace(precision=min(expanded.precision, max(precision, 1)))

    return Series(work_out)


def _read(expression: sp.Expr, epsilon: sp.Symbol) -> Truncated | None:
    terms: dict[int, Scalar] = {}
    precision = inf
    for term in sp.Add.make_args(sp.expand(expression, power_exp=False, power_base=False, log=False)):
        is_order = isinstance(term, sp.O) and set(term.variables) <= {epsilon} and set(term.point) <= {0}
        coefficient, power = (term.expr if is_order else term).as_coeff_exponent(epsilon)
        if coefficient.has(epsilon, sp.O) or not power.is_Integer:
            return None
        if is_order:
            precision = min(precision, int(power))
        else:
            accumulate(terms, [(int(power), native(coefficient))])
    return Truncated.of(terms, precision)
