"""The zero test of a scalar."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from math import comb

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.binders import apart_from, done, simplified
from hopfqft.foundations.errors import HopfQFTError, InputError
from hopfqft.foundations.heads import Declaring, Heads
from hopfqft.foundations.scalars import Scalar, cancels, symbolic
from hopfqft.foundations.vanishing.cases import Cases, Distinct
from hopfqft.foundations.vanishing.exact_fields import field_of, is_generic, leaves_of, residue_of
from hopfqft.foundations.vanishing.values import FAILURES, TALL, has_a_value, holds_an_unknown_inverse

#: A power that would have more terms than this is never multiplied out.
_MOST_TERMS = 100_000


def is_zero(value: Scalar, space: Declaring | None = None, distinct: Distinct = ()) -> bool | None:
    """Whether it vanishes for all values of its symbols and functions, or ``None`` if that is not known.

    The space declares the symmetries of its propagators, and ``distinct`` has pairs of labels that are known to differ.
    """
    expression = value if isinstance(value, sp.Expr) else symbolic(value)
    if expression.is_Rational:
        return not expression
    if expression.has(sp.Float, sp.Order):
        return None
    answers = {
        Cases(lambda each: each, substituted, partial(_without_deltas, heads)).all_vanish(expression, distinct)
        for heads in (space.heads if space else Heads()).readings(expression) or ()
    }
    return answers.pop() if len(answers) == 1 else None


def decided_zero(value: Scalar, what: str, space: Declaring | None = None) -> bool:
    """As :func:`is_zero`, for a caller that cannot go on without the answer. ``what`` names what depends on it."""
    if (answer := is_zero(value, space)) is None:
        raise undecided(value, what)
    return answer


def undecided(value: Scalar, what: str) -> InputError:
    """The error for an answer that is needed and not known."""
    return InputError(
        f"{what} depends on whether {symbolic(value)!s:.200} is zero, which cannot be decided. Simplify the "
        "coefficients, give the symbols values, or put new symbols in the place of the functions."
    )


def substituted(expression: sp.Expr, rule: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    """As ``xreplace``, but the variables of sums, integrals and derivatives stay what they are."""
    expression = apart_from(expression, *rule, *rule.values())
    is_plain = not expression.has(sp.Derivative, sp.Subs, sp.Limit, sp.Integral) or not all(x.is_Symbol for x in rule)
    return expression.xreplace(rule) if is_plain else expression.subs(rule, simultaneous=True)


def _without_deltas(heads: Heads, expression: sp.Expr, distinct: Distinct) -> bool | None:
    expression = heads.in_order(expression)
    if expression.is_Rational:
        return not expression
    if not expression.is_Add:  # a power of a factor is zero, or infinite, just where its first power is
        factors = (each.as_base_exp() for each in sp.Mul.make_args(expression))
        expression = sp.Mul(*(base ** (sp.sign(n) if n.is_Integer else n) for base, n in factors))
    with suppress(HopfQFTError, *FAILURES):
        answer = _as_rational(expression, heads)
        if answer or (answer is False and not holds_an_unknown_inverse(expression, heads)):
            return answer
    if has_a_value(expression, heads, distinct):
        return False
    return True if any(form == 0 for form in _forms(expression)) else None


def _as_rational(expression: sp.Expr, heads: Heads) -> bool | None:
    """The answer for a rational function of generic symbols, or of one root of a polynomial. Both are cheap."""
    if not all(map(is_generic, leaves_of(expression))):
        is_cheap = len(expression.atoms(sp.CRootOf)) == 1 and not _huge_powers(expression)
        return not field.convert(expression) if is_cheap and (field := field_of([expression])) else None
    leaves = dict.fromkeys(leaves_of(expression))
    if any(map(heads.is_symmetric, leaves)):
        return None
    if residue_of(expression, leaves):
        return False
    return None if _huge_powers(expression) else cancels(expression)


def _huge_powers(expression: sp.Expr) -> list[sp.Expr]:
    def is_huge(power: sp.Expr) -> bool:
        exponent = abs(int(power.exp.as_coeff_Add(rational=True)[0]))
        terms = len(sp.Add.make_args(power.base))
        return exponent > TALL or comb(exponent + terms - 1, exponent) > _MOST_TERMS

    return list(filter(is_huge, expression.atoms(sp.Pow)))


def _forms(expression: sp.Expr) -> Iterator[sp.Expr]:
    """Expressions that equal it, in the order of their cost. A huge power is only ever treated as one symbol."""
    if huge := _huge_powers(expression):
        yield sp.expand(expression.xreplace({each: sp.Dummy() for each in huge if not each.base.is_Symbol}))
        return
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
