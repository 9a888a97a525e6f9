"""What is known of the propagator G of a field with labels, and of its inverse."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.heads import Head, exchanges, given_out
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.signs import SignRule

#: The labels of the two ends, in a line's formulas.
ENDS = sp.Symbol("·"), sp.Symbol("··")


@dataclass(frozen=True)
class PropagatorLine:
    """G(x, y) = ⟨field(x) conjugate(y)⟩, and G⁻¹ with ∫ G(x, y) G⁻¹(y, z) dy = δ(x, z).

    G is an unknown function with a ``head``, or a user's ``formula``, or a multiple of such a function and so both.
    """

    head: Head | None
    inverse_head: Head
    formula: sp.Expr | None = None
    #: G⁻¹, where the formula shows it.
    inverse_formula: sp.Expr | None = None

    def inverse(self, first: sp.Basic, second: sp.Basic) -> sp.Expr:
        if self.inverse_formula is None:
            return given_out(self.inverse_head).function(first, second)
        return self.inverse_formula.xreplace(dict(zip(ENDS, (first, second), strict=True)))


def unknown_line(field: Generator, rule: SignRule) -> PropagatorLine:
    """The line whose propagator is the function G_field."""
    head = _head(sp.Function(f"G_{field.name}"), field, rule)
    return PropagatorLine(head, _inverse_head(field, rule, head.function))


def line_from(
    propagator: Callable[[Generator, Generator], Any], ends: tuple[Generator, Generator], rule: SignRule, is_alike: bool
) -> PropagatorLine:
    """The line of a user's propagator. Only if that treats all labels alike does its formula tell G⁻¹."""
    field, conjugate = ends
    try:
        formula = sp.sympify(propagator(field.at(ENDS[0]), conjugate.at(ENDS[1])))
    except (LookupError, TypeError, ValueError):  # it takes several labels, or only numbers
        return PropagatorLine(None, _inverse_head(field, rule, ...))
    call = formula.as_independent(*ENDS, as_Add=False)[1]
    if is_alike and isinstance(call, AppliedUndef) and set(call.args) == set(ENDS) and len(call.args) == 2:
        return PropagatorLine(given_out(_head(call.func, field, rule)), _inverse_head(field, rule, call.func), formula)
    return PropagatorLine(
        None, _inverse_head(field, rule, ...), formula, _inverse_of_diagonal(formula) if is_alike else None
    )


def _head(function: Any, field: Generator, rule: SignRule, inverse_of: Any = None) -> Head:
    """The two ends of a real field's line can be exchanged, with the sign of exchanging the fields."""
    is_real = field.field.conjugate == field.name
    return Head(function, 2, exchanges((0, 1), rule.sign(field.grade, field.grade), 2) if is_real else (), inverse_of)


def _inverse_head(field: Generator, rule: SignRule, inverse_of: Any) -> Head:
    return _head(sp.Function(f"Ginv_{field.name}"), field, rule, inverse_of)


def _inverse_of_diagonal(formula: sp.Expr) -> sp.Expr | None:
    """The inverse of c(x, y)·δ(x, ±y + a) is δ(y, ±x + a)/c(y, x)."""
    x, y = ENDS
    deltas = formula.atoms(sp.KroneckerDelta)
    if len(deltas) != 1 or (delta := deltas.pop()) not in sp.Mul.make_args(product := sp.factor_terms(formula)):
        return None
    difference = delta.args[0] - delta.args[1]
    if not {difference.diff(x), difference.diff(y)} <= {1, -1} or (product / delta).has(delta, sp.Piecewise):
        return None
    return (delta / (product / delta)).xreplace({x: y, y: x})
