"""What is known of the propagator G of a field with labels, and of its inverse."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.heads import Declaring, Head, Heads, exchanges, given_out, may_declare
from hopfqft.foundations.labels import components_in, mentioned
from hopfqft.spaces.fields import Generator, as_label
from hopfqft.spaces.signs import SignRule

#: The labels of the two ends, in a line's formulas.
ENDS = sp.Symbol("·"), sp.Symbol("··")
_MOST_SAMPLED = 12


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

    @property
    def heads(self) -> Heads:
        return Heads(head for head in (self.head, self.inverse_head) if head)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Its values may be loaded with it, and nobody has given those out here."""
        vars(self).update(state)
        may_declare(self, [str(head.function) for head in self.heads])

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
        return PropagatorLine(_head(call.func, field, rule), _inverse_head(field, rule, call.func), formula)
    return PropagatorLine(
        None, _inverse_head(field, rule, ...), formula, _inverse_of_diagonal(formula) if is_alike else None
    )


def may_declare_lines(space: Declaring, fields: Iterable[Generator]) -> None:
    """Note that there is a space with these fields, which is asked about their G and G⁻¹ if nobody gave those out."""
    may_declare(space, [f"{kind}_{field.name}" for field in fields for kind in ("G", "Ginv")])


def sampled(propagator: Callable[[Generator, Generator], Any], field: Generator, conjugate: Generator) -> list[sp.Expr]:
    """Values that show what a propagator depends on, where no one formula does.

    They are those at symbols, at small numbers and at the labels that its code mentions, with up to four at each end.
    """
    named = (as_label(each) for each in mentioned([propagator]) if type(each) in (int, str))
    labels = [*ENDS, *islice(dict.fromkeys([*map(sp.Integer, range(-1, 4)), *named]), _MOST_SAMPLED)]
    values: dict[sp.Expr, None] = {}
    for count, first, second in product(range(1, 5), labels, labels):
        with suppress(ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError):
            value = sp.sympify(propagator(field.at(*[first] * count), conjugate.at(*[second] * count)), strict=True)
            value = value.xreplace({x: ENDS[0] for x in (first, second) if x.is_Symbol and x not in ENDS})
            values[value] = None
    return [each for each in values if not each.is_number]


def unknowns_in(values: sp.Tuple) -> set[sp.Basic]:
    """The symbols of a propagator's values, and the values of functions and arrays that they hold."""
    return (values.free_symbols | {call for call, _ in components_in(values)}) - set(ENDS)  # type: ignore[no-any-return]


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
