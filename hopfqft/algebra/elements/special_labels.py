"""The values of a summed label for which a limit, a series or a substitution differs from that for a generic label.

As m goes to 0, m/(k² + m) goes to 0 for a generic k, but is 1 for k = 0. Each function here takes a coefficient, and
gives its *doubts*: expressions in the summed labels, such as k, that must not vanish if the generic result is to hold.
``UNKNOWN`` is the doubt about a coefficient that cannot be judged.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice, product
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from hopfqft.foundations.labels import components_in
from hopfqft.spaces.bound import Bound, bound_in, length, lies_in

Doubts: TypeAlias = set[sp.Expr]
UNKNOWN = sp.nan

#: These are smooth wherever their arguments are finite and real.
_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh, sp.erf, sp.erfc, AppliedUndef)
#: These are smooth wherever their argument is not 0.
_SMOOTH_OFF_ZERO = (sp.log, sp.Abs, sp.sign, sp.Heaviside)
_SMOOTH_IF_POSITIVE = (sp.gamma, sp.loggamma, sp.factorial, sp.polygamma)
#: The first number of a label that stands for the variable of a ``Sum``.
_IN_SCALARS = 10**6
_MOST_DERIVATIVES, _MOST_POINTS = 6, 500


class _NotSmoothError(Exception):
    """It is not known how the coefficient behaves near the point."""


def labelled(coefficient: sp.Expr) -> sp.Expr:
    """With the variables of its sums as labels too, each without its sum. That serves to find doubts, and no more."""
    numbers = count(_IN_SCALARS)

    def summand(total: sp.Sum) -> sp.Expr:
        return total.function.xreplace({x: Bound(next(numbers), tuple(span)) for x, *span in total.limits})

    marks = iter(sp.numbered_symbols("#", cls=sp.Dummy))  # they keep two summands from cancelling
    return coefficient.replace(lambda each: isinstance(each, sp.Sum), lambda each: next(marks) * summand(each))


def of_substitution(coefficient: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> Doubts:
    """Only a denominator that becomes 0 can have cancelled against something, for some labels and not for others."""
    doubts: Doubts = set()
    powers = [each for each in coefficient.atoms(sp.Pow) if bound_in(coefficient) and change(each.base) != each.base]
    for power in powers:
        if _for_all_labels(power.exp, "is_nonnegative"):
            continue
        if bound_in(base := change(power.base)):
            doubts |= _that_may_vanish(
                base.xreplace({x: Bound(x.number, tuple(map(change, x.span))) for x in bound_in(base)})
            )
        elif base == 0 and any(map(bound_in, powers)):  # as in xᵏ/x
            doubts.add(UNKNOWN)
    return doubts


def of_series(coefficient: sp.Expr, x: sp.Symbol, point: sp.Expr) -> Doubts:
    """The generic series holds where no leading coefficient vanishes that is divided by, or whose root is taken."""
    if not bound_in(coefficient) or not coefficient.has(x):
        return set()
    t = sp.Dummy(positive=True)
    near = coefficient.subs(x, sp.sign(point) / t if point.is_infinite else point + t)
    try:
        return {doubt for each in _leading_coefficients(near, t) for doubt in _that_may_vanish(each)}
    except _NotSmoothError:
        return {UNKNOWN}


def of_integral(coefficient: sp.Expr, variables: list[sp.Symbol]) -> Doubts:
    """That of 1/(x² + k²) is another function for k = 0, so it is known to be generic only for a polynomial."""
    factors = (factor for term in sp.Add.make_args(coefficient) for factor in sp.Mul.make_args(term))
    return {UNKNOWN} if any(bound_in(each) and not each.is_polynomial(*variables) for each in factors) else set()


def of_coefficient(coefficient: sp.Expr, x: sp.Basic) -> Doubts:
    """Whether xᵏ is a given power of x depends on k."""
    return {UNKNOWN} if any(each.base.has(x) and bound_in(each.exp) for each in coefficient.atoms(sp.Pow)) else set()


def continuous_limit(coefficient: sp.Expr, x: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr | None:
    """The limit of something like xᵏ or exp(−k·x), with k ≥ 0, whose parts each have a finite limit for all labels."""

    def limit(each: sp.Expr) -> sp.Expr:
        if not each.has(x):
            return each
        if not bound_in(each):
            return _finite(each.limit(x, point, side))
        base, exponent = each.as_base_exp()
        own, rest = sp.factor_terms(exponent).as_independent(*bound_in(each), as_Add=False)[::-1]
        for sign in (1, -1) if bound_in(exponent) and not bound_in(base) and not own.has(x) else ():
            if _for_all_labels(sign * own, "is_nonnegative") and (base ** (sign * rest)).limit(x, point, side) == 0:
                return sp.S.Zero if _for_all_labels(sign * own, "is_positive") else sp.Pow(0, sign * own)
        if not (each.is_Add or each.is_Mul or (each.is_Pow and exponent.is_Integer) or isinstance(each, _SMOOTH)):
            raise _NotSmoothError
        arguments = list(map(limit, each.args))
        if each.is_Pow and exponent < 0 and _that_may_vanish(arguments[0]):
            raise _NotSmoothError
        return _finite(each.func(*arguments))

    try:
        return limit(coefficient) if _is_held(coefficient) else None
    except _NotSmoothError:
        return None


def _is_held(coefficient: sp.Expr) -> bool:
    """Whether it has summed labels, and all of them are those of fields."""
    labels = bound_in(coefficient)
    return bool(labels) and not coefficient.has(sp.Sum) and all(label.number < _IN_SCALARS for label in labels)


def stay_poles(doubts: Doubts, result: sp.Expr) -> bool:
    """Whether the result is undefined wherever a doubt vanishes, so that it gives no wrong value there.

    That is how 1/(k² + m) becomes 1/k² under an integral. In a range, where a term would be lost that way, the doubt
    must also have no zero that is easy to find, unless a ``Piecewise`` may be there to leave that term out.
    """
    result = labelled(result)
    guarded = _poles(sp.Tuple(*result.atoms(sp.Piecewise)))
    unguarded = [each for each in doubts if _by_number(each) not in guarded]
    return _poles(result).issuperset(map(_by_number, unguarded)) and not any(map(_has_a_zero_in_range, unguarded))


def _poles(expression: sp.Basic) -> set[sp.Expr]:
    bases = (power.base for power in expression.atoms(sp.Pow) if power.exp.is_negative and bound_in(power.base))
    return {_by_number(factor) for base in bases for factor in _factors(base)}


def _by_number(expression: sp.Expr) -> sp.Expr:
    """A range may have been changed, and the variable of a ``Sum`` gets a new number each time that it is met."""
    return expression.xreplace({x: Bound(min(x.number, _IN_SCALARS), ()) for x in bound_in(expression)})


# Near the point t = 0


def _leading_coefficients(expression: sp.Expr, t: sp.Symbol) -> Iterator[sp.Expr]:
    """What is singular in the same way for all labels does no harm in a sum or a product."""
    if not expression.has(t) or not bound_in(expression):
        return
    if expression.is_Add or expression.is_Mul:
        for each in expression.args:
            yield from _leading_coefficients(each, t)
    elif expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        yield from _leading_coefficients(expression.base, t)
    elif isinstance(expression, sp.log) or (expression.is_Pow and not bound_in(expression.exp)):
        if expression.is_Pow:
            _value(expression.exp, t)
        for factor in (each for part in sp.together(expression.args[0]).as_numer_denom() for each in _factors(part)):
            yield from _leading_coefficients(factor, t)
            yield _first_derivative(factor, t)
    elif isinstance(expression, sp.tan | sp.cot | HyperbolicFunction) and not isinstance(expression, _SMOOTH):
        yield from _leading_coefficients(expression.rewrite(sp.exp), t)
    else:
        yield from _of_function(expression, t)


def _of_function(call: sp.Expr, t: sp.Symbol) -> Iterator[sp.Expr]:
    if isinstance(call, sp.Piecewise) and not any(condition.has(t) for _, condition in call.args):
        for piece, _ in call.args:
            yield from _leading_coefficients(piece, t)
        return
    if isinstance(call, sp.Integral) and not any(limit.has(t) for limit in call.limits):
        yield from _leading_coefficients(call.function, t)
        return
    if not call.is_Pow and not isinstance(call, _SMOOTH + _SMOOTH_OFF_ZERO + _SMOOTH_IF_POSITIVE):
        raise _NotSmoothError
    values = [_value(each, t) for each in call.args]
    for each in call.args:
        yield from _leading_coefficients(each, t)
    if call.is_Pow or isinstance(call, _SMOOTH_OFF_ZERO):
        yield values[0]
    elif isinstance(call, _SMOOTH_IF_POSITIVE) and not _for_all_labels(values[-1], "is_positive"):
        raise _NotSmoothError


def _first_derivative(expression: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """The first that does not vanish at 0 for a generic label."""
    for _ in range(_MOST_DERIVATIVES):
        if (value := sp.expand(_value(expression, t))) != 0:
            return value
        expression = expression.diff(t)
    raise _NotSmoothError


def _value(expression: sp.Expr, t: sp.Symbol) -> sp.Expr:
    value = expression.subs(t, 0)
    return _finite(sp.together(expression).subs(t, 0) if value.has(sp.zoo, sp.nan) else value)


def _finite(value: sp.Expr) -> sp.Expr:
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.Limit):
        raise _NotSmoothError
    return value


# Throughout the ranges of the labels


def _factors(expression: sp.Expr) -> list[sp.Expr]:
    """Those that hold a label, each without its power."""
    factors = sp.Mul.make_args(sp.factor(expression))
    return [each.base if each.is_Pow and each.exp.is_number else each for each in factors if bound_in(each)]


def _that_may_vanish(expression: sp.Expr) -> Doubts:
    if expression == 0:
        return {UNKNOWN}
    return {each for each in _factors(expression.as_numer_denom()[0]) if not _is_nowhere_zero(each)}


def _is_nowhere_zero(expression: sp.Expr) -> bool:
    """For generic values of its other symbols. It is enough to find one value of those that serves for all labels."""
    calls = {call: own.function for call, own in components_in(expression)}
    ends = sp.Tuple(*(end for label in bound_in(expression) for end in label.span))
    if len(set(calls.values())) == len(calls):  # f(i) − f(j) is not generic, since i may be j
        expression = expression.xreplace({call: sp.Dummy() for call in calls})
    others = sorted(expression.free_symbols - bound_in(expression) - ends.free_symbols, key=sp.default_sort_key)
    for unit in (1, -1, sp.I) if others else (1,):
        value = expression.xreplace({each: unit * sp.pi ** (n + 1) for n, each in enumerate(others)})
        if _for_all_labels(value, "is_nonzero") or any(_for_all_labels(x, "is_nonzero") for x in _parts(value)):
            return True
        if (points := _all_points(value)) and all(value.xreplace(point).is_zero is False for point in points):
            return True
    return False


def _parts(value: sp.Expr) -> tuple[sp.Expr, ...]:
    """The real and the imaginary part, for real labels."""
    labels = {label: sp.Dummy(real=True) for label in bound_in(value)}
    back = {real: label for label, real in labels.items()}
    return tuple(each.xreplace(back) for each in value.xreplace(labels).as_real_imag()) if value.has(sp.I) else ()


def _for_all_labels(expression: sp.Expr, question: str) -> bool:
    """Whether SymPy can tell that the answer is yes, with each label counted from one end of its range or the other."""
    labels = sorted(bound_in(expression), key=str)
    for choice in islice(product(*map(_from_the_ends, labels)), 16):
        if getattr(sp.expand(expression.xreplace(dict(zip(labels, choice, strict=True)))), question):
            return True
    return False


def _from_the_ends(label: Bound) -> list[sp.Expr]:
    steps = sp.Dummy(integer=True, nonnegative=True)
    if not label.span:
        return [sp.Dummy(real=True)]
    ends = zip(label.span, (steps, -steps), strict=True)
    return [end + step for end, step in ends if not end.is_infinite] or [sp.Dummy(integer=True)]


def _all_points(expression: sp.Expr) -> list[dict[Bound, sp.Expr]]:
    """All values of its labels, if they are few."""
    labels = list(bound_in(expression))
    if not all((length(label.span) or _MOST_POINTS) < _MOST_POINTS for label in labels):
        return []
    values = product(*([label.span[0] + n for n in range(length(label.span) or 0)] for label in labels))
    points = [dict(zip(labels, each, strict=True)) for each in islice(values, _MOST_POINTS)]
    return points if len(points) < _MOST_POINTS else []


def _has_a_zero_in_range(doubt: sp.Expr) -> bool:
    labels = list(bound_in(doubt))
    if not any(label.span for label in labels):
        return False
    if doubt.is_polynomial(*labels) and len(labels) == 1:
        return any(lies_in(root, labels[0].span) is not False for root in sp.roots(doubt, labels[0]))
    tried = ([x for x in (*label.span, *map(sp.S, range(-3, 4))) if x.is_infinite is not True] for label in labels)
    points = (dict(zip(labels, each, strict=True)) for each in islice(product(*tried), _MOST_POINTS))
    inside = (point for point in points if all(lies_in(x, label.span) is not False for label, x in point.items()))
    return any(doubt.xreplace(point) == 0 for point in inside)
