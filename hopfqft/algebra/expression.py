"""SymPy's operations on an element: calculus on its coefficients, and substitution of its generators."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import sympy as sp

from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError


class GradedExpression(sp.Expr):  # type: ignore[misc]
    """An expression whose ``args`` are a support, which holds the labels, and then the coefficients."""

    algebra: Any

    def _map_coefficients(self, function: Callable[[sp.Expr], sp.Expr]) -> Self:
        raise NotImplementedError

    def _eval_simplify(self, **options: Any) -> Self:
        return self._map_coefficients(lambda each: sp.simplify(each, **options))

    def _eval_factor(self, **options: Any) -> Self:
        return self._map_coefficients(sp.factor)

    def _eval_evalf(self, precision: int) -> Self:
        return self._map_coefficients(lambda each: each._evalf(precision))

    def _map_by(self, variables: Iterable[Any], function: Callable[[sp.Expr], sp.Expr]) -> Self:
        """Calculus on the coefficients, which would be wrong for a variable that is also a label."""
        for variable in variables:
            if isinstance(variable, GradedExpression):
                raise KindError(f"To differentiate by {variable!r}, use derivation(S, {{{variable!r}: 1}}).")
            if isinstance(variable, sp.Symbol) and self.args[0].has(variable):
                raise InputError(f"{variable} is a label, and fields cannot be differentiated or integrated here.")
        return self._map_coefficients(function)

    def diff(self, *variables: Any, **options: Any) -> Self:
        return self._map_by(variables, lambda each: each.diff(*(variables or self._only_symbol()), **options))

    def _only_symbol(self) -> set[sp.Symbol]:
        if len(self.free_symbols) > 1 or self.args[0].free_symbols:
            raise InputError(f"Say which variable is meant in {self!r}.")
        return self.free_symbols or {sp.Dummy()}

    def _eval_derivative(self, symbol: sp.Symbol) -> Self:
        return self._map_by([symbol], lambda each: each.diff(symbol))

    def _eval_Integral(self, *limits: Any, **options: Any) -> Self:
        limits = limits or tuple(self._only_symbol())
        return self._map_by(sp.flatten(limits), lambda each: sp.Integral(each, *limits, **options))

    def series(self, x: Any = None, *arguments: Any, **options: Any) -> Self:
        [variable] = self._only_symbol() if x is None else [x]
        return self._map_by([variable], lambda each: each.series(variable, *arguments, **options))

    def removeO(self) -> Self:
        return self._map_coefficients(lambda each: each.removeO())

    # Generators are no ``args``, so SymPy would pass them by without these.

    def subs(self, *arguments: Any, **options: Any) -> Any:
        """Substitute in coefficients and labels, or replace generators by elements of the same grade.

        >>> (a * c * d).subs({c: d, d: c}, simultaneous=True)
        -a*c*d
        """
        if len(arguments) == 1 and options.get("simultaneous"):
            rule = dict(arguments[0])
            if _names_fields(rule):
                return self.xreplace(rule)
            arguments = (rule,)
        return super().subs(*arguments, **options)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        return self.algebra._substituted(self, {old: new}) if _names_fields([old]) else None

    def _xreplace(self, rule: Mapping[Any, Any]) -> tuple[Any, bool]:
        if not isinstance(rule, dict) or self in rule or not _names_fields(rule):
            return super()._xreplace(rule)  # type: ignore[no-any-return]
        if not all(isinstance(old, GradedExpression) for old in rule):
            raise InputError("Replace generators and symbols in two steps, not at the same time.")
        return self.algebra._substituted(self, rule), True

    def replace(self, query: Any, value: Any, *arguments: Any, **options: Any) -> Any:
        if _names_fields([query]):
            return self.xreplace({query: value})
        return super().replace(query, value, *arguments, **options)

    def has(self, *patterns: Any) -> bool:
        fields = [each for each in patterns if isinstance(each, GradedExpression) and each.algebra == self.algebra.base]
        return any(self.algebra.base._holds(self, field) for field in fields) or bool(super().has(*patterns))


def _names_fields(olds: Iterable[Any]) -> bool:
    """Whether something is to be put in place of elements."""
    for old in olds:
        if isinstance(getattr(old, "shown", old), Displayed):
            raise KindError(
                f"{old} is no element, and cannot be substituted. To replace a whole field, use algebra_map."
            )
    return any(isinstance(old, GradedExpression) for old in olds)
