"""The exponential, the logarithm and the inverse of an element."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp

from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import Element, FreeArithmetic, make, renewed, space_of, with_conditions
from hopfqft.calculus.linear_algebra.inverses import solved_inverse
from hopfqft.calculus.series.expansion import PowerSeries
from hopfqft.calculus.series.nilpotency import MOST_DEGREE, MOST_TERMS, as_nilpotent, is_decided
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import as_sympy, symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.foundations.vanishing.decision import decided_zero, is_zero
from hopfqft.spaces.space import FieldSpace


def exp(x: Any, *, degree: int | None = None) -> Element:
    r"""The exponential of an element: all of it if the series ends, or its terms through a ``degree``.

    .. math:: e^{s + u} = e^s \sum_{n \ge 0} \frac{u^n}{n!}, \qquad s \text{ the constant term}

    Of a plain SymPy expression it is SymPy's ``exp``.

    >>> hq.exp(g + a * c * d)
    exp(g) + exp(g)*a*c*d
    >>> hq.exp(a + c, degree=2)
    1 + a + c + a**2/2 + a*c
    """
    degree = _degree(degree)
    if not isinstance(x, Element):
        return sp.exp(_plain(x, "exp"))  # type: ignore[no-any-return]
    return with_conditions(partial(_exp, degree), x)


def _exp(degree: int | None, x: Element) -> Element:
    constant, rest = _constant_and_rest(x)
    factor = sp.S.One if is_zero(constant, space_of(x.algebra)) else sp.exp(constant)
    return _times_scalar(_sum_of_series(PowerSeries.exp, rest, degree), factor)


def log(x: Any, *, degree: int | None = None) -> Element:
    r"""The logarithm of an element with a constant term: all of it if the series ends, or through a ``degree``.

    .. math:: \log(s + u) = \log s - \sum_{n \ge 1} \frac{1}{n} \Bigl(-\frac{u}{s}\Bigr)^n

    Of a plain SymPy expression it is SymPy's ``log``.

    >>> hq.log(g + c * d)
    log(g) + 1/g*c*d
    >>> hq.log(1 + a, degree=3)
    a - a**2/2 + a**3/3
    """
    degree = _degree(degree)
    if not isinstance(x, Element):
        return sp.log(_plain(x, "log"))  # type: ignore[no-any-return]
    return with_conditions(partial(_log, degree), x)


def _log(degree: int | None, x: Element) -> Element:
    constant, ratio = _normalized(x, "logarithm")
    return _constant(x, sp.log(constant)) + _sum_of_series(PowerSeries.log, ratio, degree)


def inverse(x: Any, *, degree: int | None = None) -> Element:
    r"""The inverse of an element: all of it if the series ends, or through a ``degree``.

    .. math:: (s + u)^{-1} = \frac{1}{s} \sum_{n \ge 0} \Bigl(-\frac{u}{s}\Bigr)^n

    In a finite-dimensional algebra it is solved for where the series does not end, and a group-like element has its
    antipode. Of a plain SymPy expression it is ``1 / x``.

    >>> hq.inverse(2 + c * d)
    1/2 - c*d/4
    >>> hq.inverse(1 - a, degree=3)
    1 + a + a**2 + a**3
    """
    degree = _degree(degree)
    if not isinstance(x, Element):
        if _vanishes_as_divisor(value := _plain(x, "inverse"), "inverse"):
            raise InputError(f"{x} is zero, so it has no inverse.")
        return 1 / value  # type: ignore[no-any-return]
    return with_conditions(partial(_inverse, degree), x)


def _inverse(degree: int | None, x: Element) -> Element:
    is_series = is_decided(x.algebra) or x.algebra.term_arithmetic.is_connected
    if not is_series and (degree is None or x.algebra.filtered):
        return _through(_whole_inverse(x), degree)
    return _inverse_series(x, degree)


def _whole_inverse(x: Element) -> Element:
    """In an algebra where an element may be invertible although its series does not end."""
    arithmetic, is_finite = x.algebra.term_arithmetic, x.algebra.highest_degree is not None
    if arithmetic.scalars is not None and (terms := arithmetic.inverse(x.raw_terms)) is not None:
        return make(x.algebra, terms)
    if (found := _inverse_of_term(x)) is not None or (is_finite and (found := solved_inverse(x)) is not None):
        return found
    try:
        return _inverse_series(x, None)
    except InputError:
        if (found := solved_inverse(x)) is None:
            raise
        return found


def _inverse_of_term(x: Element) -> Element | None:
    """That of a multiple of a group-like basis element."""
    algebra: Any = x.algebra
    if len(x.raw_terms) != 1 or not algebra.is_hopf:
        return None
    [(basis, factor)] = x.terms()
    with suppress(InputError):  # the antipode may be missing, and the factor need not be a divisor
        if basis * (other := algebra.antipode(basis)) == 1 == other * basis and is_zero(factor) is False:
            return other / factor  # type: ignore[no-any-return]
    return None


def _through(x: Element, degree: int | None) -> Element:
    """The terms up to a degree."""
    degrees = x.algebra.term_arithmetic.degrees
    return (
        x
        if degree is None
        else make(x.algebra, {k: each for k, each in x.raw_terms.items() if sum(degrees(k)) <= degree})
    )


def _inverse_series(x: Element, degree: int | None) -> Element:
    constant, ratio = _normalized(x, "inverse")
    return _times_scalar(_sum_of_series(PowerSeries.inverse, ratio, degree), 1 / constant)


def _degree(degree: Any) -> int | None:
    return None if degree is None else whole_number(degree, "degree")


def _plain(x: Any, name: str) -> sp.Expr:
    value = as_sympy(x)
    if not isinstance(value, sp.Expr) or value.is_Matrix or value.atoms(Element):
        hint = " For a map, see convolution_exp, convolution_log and the antipode." * isinstance(x, LinearMap)
        raise KindError(f"{name} takes an element or a scalar, not {x!r:.200}.{hint}")
    return value


def _constant(x: Element, value: sp.Expr) -> Element:
    """A multiple of the unit. Like the element that it came from, it may hold a float."""
    raw = renewed(value)
    return make(x.algebra, dict.fromkeys(x.algebra.one.raw_terms, raw) if raw else {})


def _times_scalar(x: Element, factor: sp.Expr) -> Element:
    return x if factor == 1 else _constant(x, factor) * x


def _constant_and_rest(x: Element) -> tuple[sp.Expr, Element]:
    """The constant term and the rest."""
    rest = dict(x.raw_terms)
    return symbolic(rest.pop(x.algebra.term_arithmetic.unit(x.algebra.power), 0)), make(x.algebra, rest)


def _vanishes_as_divisor(value: sp.Expr, what: str, space: FieldSpace | None = None) -> bool:
    """A float or a truncated series is taken as it stands."""
    return bool(value.is_zero) if value.has(sp.Float, sp.Order) else decided_zero(value, f"The {what}", space)


def _normalized(x: Element, what: str) -> tuple[sp.Expr, Element]:
    """s and u, for x = s·(1 + u)."""
    constant, rest = _constant_and_rest(x)
    if _vanishes_as_divisor(constant, what, space_of(x.algebra)):
        raise InputError(
            f"{x!r:.200} has no constant term, so its {what} is no power series. Expand around a constant that is not "
            "zero, as in 1 + x."
        )
    return constant, _times_scalar(rest, 1 / constant)


def _sum_of_series(series: Callable[[PowerSeries], Element], x: Element, degree: int | None) -> Element:
    """A series in an element without a constant term. In a filtered algebra any power may add to a low degree."""
    if degree is not None and x.algebra.filtered:
        return _through(_sum_of_series(series, x, None), degree)
    x, most = _ending(x) if degree is None else _cut(x, degree)
    with collector_paused(isinstance(x.algebra.term_arithmetic, FreeArithmetic)):
        return series(PowerSeries(x, most, degree))


def _ending(x: Element) -> tuple[Element, int]:
    """The element, and the last of its powers that may not vanish."""
    if found := as_nilpotent(x):
        return found
    if is_decided(x.algebra):
        cause = f"does not end: no power of {x!r:.200} is zero"
    else:
        cause = f"does not seem to end: no power of {x!r:.200} is zero up to degree {MOST_DEGREE} or {MOST_TERMS} terms"
    if x.algebra.filtered:
        raise InputError(
            f"The series {cause}. It cannot be cut at a degree, since that of {x.algebra} is only a filtration. Write "
            "the powers that you need out, or expand in a parameter h, in a FreeAlgebra with modulo=h**n."
        )
    raise InputError(f"The series {cause}. Give the degree at which to cut it, as in degree=6.")


def _cut(x: Element, degree: int) -> tuple[Element, int]:
    """The element through a degree, and the last of its powers that may have terms there."""
    arithmetic = x.algebra.term_arithmetic
    degrees = {key: n for key in x.raw_terms if (n := sum(arithmetic.degrees(key))) <= degree}
    x = make(x.algebra, {key: x.raw_terms[key] for key in degrees})
    if lowest := min(degrees.values(), default=1):
        if degree > 1000 and is_decided(x.algebra) and not as_nilpotent(x):
            check_size("The series", least := degree // max(degrees.values()), least // 2)
        arithmetic.check_powers({key: x.raw_terms[key] for key, n in degrees.items() if n == lowest}, degree // lowest)
        return x, degree // lowest
    level = make(x.algebra, {key: x.raw_terms[key] for key, n in degrees.items() if not n})
    if not (found := as_nilpotent(level)):
        raise InputError(
            f"The series does not end at any degree: {level!r:.200} has degree 0, and no power of it was found to be "
            "zero. Write the powers that you need out."
        )
    return x - level + found[0], (degree + 1) * (found[1] + 1) - 1
