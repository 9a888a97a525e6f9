"""A user's subtraction scheme K, applied to a series x + O(εⁿ) whose higher terms are unknown.

K is linear, so K(x) is correct below the lowest order that K can produce from terms of order n and above. K is an
arbitrary Python function, so that order is found by trial: K is applied to terms of the missing orders, made of the
symbols, constants and functions that the Feynman rules have produced.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import combinations
from math import inf
from random import Random
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.renormalization.closed_forms import laurent_series_of
from hopfqft.renormalization.laurent import Truncated

#: How many of the missing orders are tried, and how many powers of each symbol.
_ORDERS, _POWERS = 8, 8


class Scheme:
    """A linear function of Laurent polynomials, with what the unknown terms of its arguments may be made of."""

    def __init__(self, function: Callable[[sp.Expr], Any], epsilon: sp.Symbol) -> None:
        self._function, self._epsilon = function, epsilon
        self._ingredients: set[sp.Expr] = set()
        self._precisions = Memo(self._precision)

    def expect(self, value: sp.Expr) -> None:
        """Unknown terms may hold the symbols, constants and functions of this value."""
        found = value.atoms(sp.Symbol, sp.NumberSymbol, sp.Function, sp.Indexed, type(sp.I))
        if any(isinstance(each, sp.gamma) and each.has(self._epsilon) for each in found):
            found |= {sp.EulerGamma, sp.pi, sp.zeta(3)}
        self._ingredients.update(each for each in found if not each.has(self._epsilon))

    def __call__(self, known: Truncated, precision: int) -> Truncated:
        """The scheme's value as far as it is certain. A closed form is expanded to the given precision."""
        self.expect(argument := known.polynomial(self._epsilon))
        result = self._value(argument, precision)
        if known.precision == inf:
            return result
        certain = self._precisions[int(known.precision), frozenset(self._ingredients)]
        return Truncated.of(result.terms, min(result.precision, certain))

    def _value(self, argument: sp.Expr, precision: int) -> Truncated:
        what = "The value of the scheme"
        return laurent_series_of(symbolic(exact(self._function(argument), what)), self._epsilon, what).up_to(precision)

    def _precision(self, missing: tuple[int, frozenset[sp.Expr]]) -> float:
        """The order at which the terms from a given order on come out."""
        first, ingredients = missing
        lowest, keeps_poles = inf, False
        for terms in _kinds_of_terms(sorted(ingredients, key=sp.default_sort_key), self._epsilon):
            if not terms:
                continue
            try:
                lowest = min(lowest, self._response(terms, range(first, first + _ORDERS)))
                if lowest > first and not keeps_poles:
                    keeps_poles = self._response(terms, range(-1, 0)) < first
            except (sp.polys.BasePolynomialError, InputError):
                continue  # it takes only polynomials, or is infinite on these terms, so the rules cannot hold them
            except Exception as error:  # its value for the real argument stands
                warnings.warn(
                    f"The scheme raised {type(error).__name__}: {error}. That was on a trial term, a multiple of "
                    f"{terms[-1]}, which shows whether the terms beyond O({self._epsilon}**{first}) matter. The result "
                    "is right only if they hold nothing of that kind, or if the scheme drops it.",
                    RuntimeWarning,
                    stacklevel=1,
                )
        # If not even a pole comes out, the trials have missed what the scheme looks for, and vouch for nothing.
        return lowest if keeps_poles else min(lowest, first)

    def _response(self, terms: list[sp.Expr], orders: range) -> float:
        """The lowest order of the scheme's value that changes with the coefficients of these terms at these orders."""
        draw = Random(0).randrange
        trials = [sp.Add(*(draw(1, 10**9) * term * self._epsilon**n for term in terms for n in orders)) for _ in "12"]
        one, two = (self._value(trial, orders.start + 1) for trial in trials)
        changes = {power: one.terms.get(power, 0) - two.terms.get(power, 0) for power in {*one.terms, *two.terms}}
        return Truncated.of(changes, min(one.precision, two.precision)).valuation


def _kinds_of_terms(ingredients: list[sp.Expr], epsilon: sp.Symbol) -> Iterator[list[sp.Expr]]:
    """A general function shows what ``subs`` and ``diff`` make of a term, and powers what ``coeff`` does."""

    class Unknown(sp.Function):  # type: ignore[misc]
        """Any function of its arguments. It may also hold whatever else a scheme substitutes for, but ε."""

        def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
            hidden = isinstance(old, sp.Expr) and not (old.is_Dummy or old.has(epsilon) or old in self.args)
            return Unknown(*self.args, sp.Dummy()) if hidden else None

    symbols = [each for each in ingredients if each.is_Symbol]
    others = [each for each in ingredients if not each.is_Symbol]
    yield [sp.S.One, sp.Dummy()]
    yield [Unknown(sp.Dummy(), *symbols)]
    for bases in symbols, others, [sp.log(symbol) for symbol in symbols]:
        yield [base**power for base in bases for power in range(1, _POWERS + 1)]
    yield [first * second for first, second in combinations(ingredients, 2)]
