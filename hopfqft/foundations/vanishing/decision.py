"""The zero test of a scalar."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.binders import apart_from, done, simplified
from hopfqft.foundations.heads import Declaring, Heads
from hopfqft.foundations.vanishing.cases import Cases, Distinct
from hopfqft.foundations.vanishing.values import FAILURES, has_a_value


def is_zero(expression: sp.Expr, space: Declaring | None = None, distinct: Distinct = ()) -> bool | None:
    """Whether it vanishes for all values of its symbols and functions, or ``None`` if that is not known.

    The space declares the symmetries of its propagators, and ``distinct`` has pairs of labels that are known to differ.
    """
    if expression.is_Rational:
        return not expression
    if expression.has(sp.Float, sp.Order):
        return None
    answers = {
        Cases(lambda each: each, substituted, partial(_without_deltas, heads)).all_vanish(expression, distinct)
        for heads in (space.heads if space else Heads()).readings(expression) or ()
    }
    return answers.pop() if len(answers) == 1 else None


def substituted(expression: sp.Expr, rule: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """As ``xreplace``, but the variables of sums, integrals and derivatives stay what they are."""
    expression = apart_from(expression, *rule, *rule.values())
    is_plain = not expression.has(sp.Derivative, sp.Subs, sp.Limit, sp.Integral) or not all(x.is_Symbol for x in rule)
    return expression.xreplace(rule) if is_plain else expression.subs(rule, simultaneous=True)


def _without_deltas(heads: Heads, expression: sp.Expr, distinct: Distinct) -> bool | None:
    expression = heads.in_order(expression)
    if expression.is_Rational:
        return not expression
    if has_a_value(expression, heads, distinct):
        return False
    return True if any(form == 0 for form in _forms(expression)) else None


def _forms(expression: sp.Expr) -> Iterator[sp.Expr]:
    steps: list[Callable[[sp.Expr], sp.Expr]] = [
        sp.expand,
        lambda each: sp.expand(each.replace(_is_derivative, lambda x: x.doit(deep=False))).as_dummy(),
        lambda each: simplified(sp.expand(each), doit=False),
        lambda each: sp.Add(*(rest for rest, number in _by_numbers(each).items() if not _number_vanishes(number))),
        lambda each: sp.cancel(sp.expand(each.rewrite(sp.exp))),
        lambda each: simplified(done(each)) if not each.has(AppliedUndef) else each,
    ]
    for step in steps:
        with suppress(*FAILURES):
            yield step(expression)


def _is_derivative(expression: sp.Basic) -> bool:
    return isinstance(expression, sp.Derivative | sp.Subs)


def _by_numbers(expression: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The numerator as {product of symbols and functions: number}."""
    parts: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(sp.together(expression).as_numer_denom()[0])):
        numbers, rest = sp.sift(sp.Mul.make_args(term), lambda factor: factor.is_number, binary=True)
        parts[sp.Mul(*rest)] = parts.get(sp.Mul(*rest), 0) + sp.Mul(*numbers)
    return parts


def _number_vanishes(number: sp.Expr) -> bool:
    return bool(sp.simplify(sp.expand_complex(number)) == 0 or sp.minimal_polynomial(number).is_Symbol)
