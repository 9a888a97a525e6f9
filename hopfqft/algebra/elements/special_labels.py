"""The values of a summed label for which a limit, a series or a substitution differs from that for a generic label.

As m goes to 0, m/(k² + m) goes to 0 for a generic k, but is 1 for k = 0. Each function here takes a coefficient, and
gives its *doubts*: expressions in the summed labels, such as k, that must not vanish if the generic result is to hold.
``UNKNOWN`` is the doubt about a coefficient that cannot be judged.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice, product
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import Application, AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.special.bessel import BesselBase
from sympy.functions.special.polynomials import OrthogonalPolynomial

from hopfqft.foundations.labels import components_in
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import Bound, Within, bound_in, length, lies_in

Doubts: TypeAlias = set[sp.Expr]
UNKNOWN = sp.nan
_INFINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo)

#: These are smooth wherever their arguments are finite and real.
_SMOOTH = (
    *(sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh, sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Shi),
    *(sp.airyai, sp.airybi, sp.fresnelc, sp.fresnels, AppliedUndef),
)
#: These are smooth wherever their argument is not 0.
_SMOOTH_OFF_ZERO = (sp.log, sp.Abs, sp.sign, sp.Heaviside)
_SMOOTH_IF_POSITIVE = (sp.gamma, sp.loggamma, sp.factorial, sp.polygamma, BesselBase, sp.Ei, sp.expint, sp.LambertW)
_CONTINUOUS = (*_SMOOTH, sp.Abs, sp.re, sp.im, sp.conjugate, sp.Max, sp.Min, sp.sinc, OrthogonalPolynomial)
#: These have a value where they jump. Along the real axis, any other function is continuous or has no value.
_JUMPING = (
    *(sp.sign, sp.Heaviside, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.arg, sp.atan2, sp.acot, sp.acoth, sp.Piecewise),
    *(sp.KroneckerDelta, sp.DiracDelta, sp.LeviCivita, sp.SingularityFunction, sp.binomial, sp.rf, sp.ff, Within),
)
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
    """Only what becomes infinite can have cancelled against something, for some labels and not for others."""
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
    calls = coefficient.atoms(sp.Function) if bound_in(coefficient) else set()
    has_a_pole = any(change(each).has(*_INFINITE) for each in calls if not isinstance(each, _SMOOTH))
    if has_a_pole and any(bound_in(each) and change(each) != each for each in (*calls, *powers)):
        doubts.add(UNKNOWN)  # as in Γ(k + x)/Γ(x)
    return doubts


def gains_a_pole(old: sp.Expr, new: Any) -> bool:
    """Whether a formula for a generic label has no value at one of a short range, as partial fractions may not."""
    if not bound_in(old):
        return False
    parts = symbolic(new).atoms(sp.Pow, sp.Function) - old.atoms(sp.Pow, sp.Function)
    parts = {x for x in parts if bound_in(x) and not isinstance(x, _SMOOTH) and not (x.is_Pow and x.exp.is_positive)}
    try:
        return any(each.xreplace(point).has(*_INFINITE) for each in parts for point in _all_points(each))
    except ValueError:  # such as a polynomial of degree −1
        return True


def of_series(coefficient: sp.Expr, x: sp.Symbol, point: sp.Expr, side: str | None) -> Doubts:
    """The generic series holds where no leading coefficient vanishes that is divided by, or whose root is taken."""
    if not bound_in(coefficient) or not coefficient.has(x):
        return set()
    if _meets_a_cut(coefficient, x, point, side):
        return {UNKNOWN}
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
    """The limit of something whose parts each have one for all labels, such as √(k² + x²), or xᵏ with k ≥ 0.

    Under an integral a part may have no value for some labels, as log(k²) does, if it stays in the result.
    """
    singular = []

    def limit(each: sp.Expr) -> sp.Expr:
        if not each.has(x):
            return each
        if not isinstance(each, sp.Expr):
            raise _NotSmoothError
        if not bound_in(each):
            return _definite(each.limit(x, point, side))
        base, exponent = each.as_base_exp()
        own, rest = sp.factor_terms(exponent).as_independent(*bound_in(each), as_Add=False)[::-1]
        for sign in (1, -1) if bound_in(exponent) and not bound_in(base) and not own.has(x) else ():
            if _for_all_labels(sign * own, "is_nonnegative") and (base ** (sign * rest)).limit(x, point, side) == 0:
                return sp.S.Zero if _for_all_labels(sign * own, "is_positive") else sp.Pow(0, sign * own)
        if isinstance(each, sp.binomial | sp.rf | sp.ff) and each.args[1].is_Integer:
            each = sp.expand_func(each)
        if isinstance(each, _JUMPING) or not isinstance(each, sp.Add | sp.Mul | sp.Pow | Application):
            raise _NotSmoothError
        arguments = list(map(limit, each.args))
        if sp.oo in arguments or -sp.oo in arguments:
            return _at_infinity(each, arguments)
        value = _finite(each.func(*arguments))
        if not _is_continuous(each, arguments):
            if not bound_in(value) or any(label.span for label in bound_in(value)):
                raise _NotSmoothError
            singular.append(value)
        return value

    try:
        if not _is_held(coefficient) or _meets_a_cut(coefficient, x, point, side):
            return None
        result = _finite(limit(coefficient))
    except _NotSmoothError:
        return None
    return result if all(map(result.has, singular)) else None


def _is_continuous(call: sp.Expr, values: list[sp.Expr]) -> bool:
    """Where its arguments have these values, for all labels. Branch cuts are not looked at."""
    if isinstance(call, (sp.Add, sp.Mul, sp.asin, sp.acos, sp.acosh, *_CONTINUOUS)) or _is_entire_bessel(call):
        return True
    if call.is_Pow and _for_all_labels(values[1], "is_positive"):
        return True
    if call.is_Pow or isinstance(call, sp.log):
        return not _that_may_vanish(values[0])
    if isinstance(call, _SMOOTH_IF_POSITIVE) and _for_all_labels(values[-1], "is_positive"):
        return True
    moving = [place for place, each in enumerate(call.args) if each != values[place]]
    if len(moving) != 1 or any(map(bound_in, values)):
        return False
    t = sp.Dummy(positive=True)  # all labels lead to one point, which can be tried from each side
    nearby = ([x + sp.I**n * t if place in moving else x for place, x in enumerate(values)] for n in range(4))
    try:
        return all(sp.hyperexpand(call.func(*each).limit(t, 0) - call.func(*values)) == 0 for each in nearby)
    except (NotImplementedError, ValueError, sp.PoleError):
        return False


def _is_entire_bessel(call: sp.Expr) -> bool:
    return isinstance(call, sp.besselj | sp.besseli) and bool(call.order.is_Integer)


def _at_infinity(call: sp.Expr, values: list[sp.Expr]) -> sp.Expr:
    """Its limit where some of its arguments go to ±∞, if that is the same for all labels."""
    infinite, finite = sp.sift(values, lambda each: each in (sp.oo, -sp.oo), binary=True)
    if call.is_Add:
        return _definite(sp.Add(*infinite))
    for sign in (1, -1) if call.is_Mul else ():
        if _for_all_labels(sign * sp.Mul(*finite), "is_positive"):
            return sign * sp.Mul(*infinite)
    if (call.is_Pow and call.exp.is_Rational) or isinstance(call, _SMOOTH):
        return _definite(call.func(*values))
    raise _NotSmoothError


def _meets_a_cut(coefficient: sp.Expr, x: sp.Symbol, point: sp.Expr, side: str | None) -> bool:
    """Whether a complex argument may tend to a branch cut, from the side that the function's value is not that of.

    So log(k − ix) does not tend to log(k) for k < 0. Labels and symbols count as real, unless they are known not to be.
    """
    t = sp.Dummy(positive=True)
    steps = {"+": [t], "-": [-t]}.get(side or "", [t, -t])
    paths = [sp.sign(point) / t] if point.is_infinite else [point + step for step in steps]
    for call, path in product(coefficient.atoms(sp.Pow, sp.Function), paths):
        is_logarithmic = isinstance(call, sp.log) or (call.is_Pow and not call.exp.is_integer)
        is_across = isinstance(call, sp.atan | sp.asinh)  # their cuts are on the imaginary axis
        has_no_cut = call.is_Pow or isinstance(call, (*_CONTINUOUS, sp.gamma)) or _is_entire_bessel(call)
        if has_no_cut and not is_logarithmic and not is_across:
            continue
        for argument in call.args[:1] if call.is_Pow else call.args:
            if not isinstance(argument, sp.Expr) or not bound_in(argument) or not argument.has(x):
                continue
            near = argument.subs(x, path)
            if not any(each.is_extended_real is False for each in near.atoms()):
                continue
            real, imaginary = _real_and_imaginary(near)
            if is_across:
                real, imaginary = imaginary, real
            if imaginary == 0 or _for_all_labels(imaginary.subs(t, 0), "is_nonzero"):
                continue
            if is_across and real.subs(t, 0) == 0:
                continue
            is_right = _for_all_labels(real, "is_nonnegative") or _for_all_labels(real.subs(t, 0), "is_positive")
            if not is_logarithmic or not (is_right or _for_all_labels(imaginary, "is_positive")):
                return True
    return False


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
    logarithms = (each.args[0] for each in expression.atoms(sp.log) if bound_in(each))
    return {_by_number(factor) for base in (*bases, *logarithms) for factor in _factors(base)}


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
    elif (
        not isinstance(call, _SMOOTH) and not _is_entire_bessel(call) and not _for_all_labels(values[-1], "is_positive")
    ):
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


def _definite(value: sp.Expr) -> sp.Expr:
    return value if value in (sp.oo, -sp.oo) else _finite(value)


def _finite(value: sp.Expr) -> sp.Expr:
    if value.has(*_INFINITE, sp.AccumBounds, sp.Limit):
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
        parts = _real_and_imaginary(value) if value.has(sp.I) else ()
        if any(_for_all_labels(each, "is_nonzero") for each in (value, *parts)):
            return True
        if (points := _all_points(value)) and all(value.xreplace(point).is_zero is False for point in points):
            return True
    return False


def _real_and_imaginary(value: sp.Expr) -> tuple[sp.Expr, ...]:
    """The two parts, where labels and symbols without assumptions are real."""
    reals = {each: sp.Dummy(real=True) for each in value.free_symbols if each.is_extended_real is None}
    back = {real: each for each, real in reals.items() if type(each) is Bound}
    return tuple(each.xreplace(back) for each in value.xreplace(reals).as_real_imag())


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
