"""The exponential, the logarithm and the inverse of a map f under the convolution product f ∗ g = m∘(f ⊗ g)∘Δ.

If f is graded by loop order, so is the result, and each of its orders is computed separately.
"""

from collections.abc import Callable
from fractions import Fraction
from math import factorial
from typing import overload

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.functionals import ScalarMap
from hopfqft.algebra.maps.linear_map import LinearMap, Sum
from hopfqft.algebra.maps.notation import ATOM, SCRIPT, Name
from hopfqft.algebra.maps.pickling import pickled_as_call
from hopfqft.algebra.raw import (
    SCALAR,
    Coefficient,
    Monomial,
    combination,
    renewed,
    scalar,
    space_of,
    terms_of,
    terms_vanish,
)
from hopfqft.calculus.series.convolution import ConvolutionSeries, SeriesMap, require_connected_algebra
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar, symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.recursion.vertex_functions import VertexFunction, graded, ingredients, orders_up_to


@overload
def convolution_exp(function: VertexFunction, *, loops: int | None = None) -> VertexFunction: ...
@overload
def convolution_exp(function: LinearMap, *, loops: int) -> VertexFunction: ...
@overload
def convolution_exp(function: ScalarMap, *, loops: None = None) -> ScalarMap: ...
@overload
def convolution_exp(function: LinearMap, *, loops: None = None) -> LinearMap: ...
@pickled_as_call
def convolution_exp(function: LinearMap, *, loops: int | None = None) -> LinearMap:
    r"""The convolution exponential of a map σ from a connected Hopf algebra to any algebra. It requires σ(1) = 0.

    .. math:: \rho = \exp_* \sigma = \varepsilon + \sigma + \tfrac12\, \sigma * \sigma + \cdots

    It gives the complete n-point functions from the connected ones, and a character from an infinitesimal character. If
    σ is a :class:`VertexFunction`, so is the result. It then has the loop orders up to ``loops``, by default up to the
    highest of σ.

    >>> sigma = hq.connected_functions(g * a**4 / 24, loops=1)
    >>> hq.convolution_exp(sigma).at(0)(a**4)
    g + 3
    >>> hq.convolution_exp(e * S.projection(1))(a * c)
    e**2*a*c
    """
    orders = _orders(function, loops, "exp")
    _require_on_one(function, orders, "exp", 0, "Use σ.without_vacuum() for a graded one, or else subtract σ(1) there.")
    return _series(function, orders, loops, "exp", lambda k: Fraction(1, factorial(k)))


@overload
def convolution_log(function: VertexFunction, *, loops: int | None = None) -> VertexFunction: ...
@overload
def convolution_log(function: LinearMap, *, loops: int) -> VertexFunction: ...
@overload
def convolution_log(function: ScalarMap, *, loops: None = None) -> ScalarMap: ...
@overload
def convolution_log(function: LinearMap, *, loops: None = None) -> LinearMap: ...
@pickled_as_call
def convolution_log(function: LinearMap, *, loops: int | None = None) -> LinearMap:
    r"""The convolution logarithm of a map ρ with ρ(1) = 1. It inverts :func:`convolution_exp`, and has its arguments.

    .. math:: \sigma = \log_* \rho = \sum_{k \ge 1} \frac{(-1)^{k-1}}{k}\, (\rho - \varepsilon)^{*k}

    It gives the connected n-point functions from the complete ones. The logarithm of the identity map is the first
    Eulerian idempotent.

    >>> hq.convolution_log(hq.free_expectation(S))(a**2 + a**4)
    1
    >>> hq.convolution_log(S.identity)(1 + a + c * d)
    a
    """
    orders = _orders(function, loops, "log")
    _require_on_one(function, orders, "log", 1, "Divide it by that value first, as by the vacuum graphs.")
    return _series(function, orders, loops, "log", lambda k: Fraction((-1) ** (k + 1), k) if k else 0)


@overload
def convolution_inverse(function: VertexFunction, *, loops: int | None = None) -> VertexFunction: ...
@overload
def convolution_inverse(function: LinearMap, *, loops: int) -> VertexFunction: ...
@overload
def convolution_inverse(function: ScalarMap, *, loops: None = None) -> ScalarMap: ...
@overload
def convolution_inverse(function: LinearMap, *, loops: None = None) -> LinearMap: ...
@pickled_as_call
def convolution_inverse(function: LinearMap, *, loops: int | None = None) -> LinearMap:
    r"""The inverse of a map f under convolution. It requires that f(1) is a scalar other than 0.

    .. math:: f^{*-1} = \sum_{k \ge 0} (\varepsilon - f)^{*k} \quad \text{if } f(1) = 1

    The inverse of the identity map is the antipode. The arguments are those of :func:`convolution_exp`.

    >>> hq.convolution_inverse(hq.free_expectation(S))(a**4)
    3
    >>> hq.convolution_inverse(S.identity)(a + c * d)
    -a + c*d
    """
    orders = _orders(function, loops, "inverse")
    target = function.codomain
    on_one = symbolic(terms_of(target, orders[0](1)).get(target.term_arithmetic.unit(target.power), 0))
    if is_zero(on_one, space_of(function.domain, target)) is not False:
        raise InputError(f"A convolution inverse needs a scalar other than 0 on 1, but {function} gives {function(1)}.")
    _require_on_one(function, orders, "inverse", on_one, "Only a scalar can be divided by.")
    return _series(function, orders, loops, "inverse", lambda k: renewed((-1) ** k / on_one ** (k + 1)))


def _is_graded(function: LinearMap, loops: int | None) -> bool:
    summands = [function, *(function.built_from if isinstance(function, Sum) else ())]
    return loops is not None or any(isinstance(each, VertexFunction) for each in summands)


def _orders(function: LinearMap, loops: int | None, name: str) -> dict[int, LinearMap]:
    if not isinstance(function, LinearMap) or not isinstance(function.domain, HopfAlgebra):
        raise KindError(f"The convolution {name} takes a map from a Hopf algebra to an algebra, not {function!r}.")
    require_connected_algebra(function.domain, f"The convolution {name}")
    return orders_up_to(function, loops) if _is_graded(function, loops) else {0: function}


def _require_on_one(function: LinearMap, orders: dict[int, LinearMap], name: str, value: Scalar, advice: str) -> None:
    target = function.codomain
    for order, each in orders.items():
        difference = combination([(1, terms_of(target, each(1))), (-1, terms_of(target, 0 if order else value))])
        if not terms_vanish(target, difference, space_of(function.domain, target)):
            where = f" at loop order {order}" if len(orders) > 1 else ""
            raise InputError(
                f"The convolution {name} needs a map that is {value} on 1, but {function} gives {each(1)}{where}. "
                f"{advice}"
            )


def _series(
    function: LinearMap,
    orders: dict[int, LinearMap],
    loops: int | None,
    name: str,
    coefficient: Callable[[int], Coefficient],
) -> LinearMap:
    if not _is_graded(function, loops):
        own = function.notation
        if name == "inverse":
            return SeriesMap(function, coefficient, own.script("^(*-1)", "^{*-1}"))
        text = f"{name}*({own.text})"
        return SeriesMap(function, coefficient, Name(text, rf"\{name}_*({own.latex})", SCRIPT if "^" in text else ATOM))
    series = ConvolutionSeries(orders, coefficient)

    def value(order: int, monomial: Monomial) -> Scalar:
        return scalar(series.value(order, ((monomial,), (), ())).get(SCALAR, 0))

    letter = {"exp": "rho", "log": "sigma"}.get(name, "xi")
    return graded(orders[0].domain, value, orders, letter, ingredients(function), cut=True)
