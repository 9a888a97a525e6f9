"""Bases of kernels, images, cohomology and primitive elements."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from random import Random

import sympy as sp

from hopfqft.algebra.abstract.degrees import require_grading
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Element, Key, Ring, Terms, extended, renewed, space_of, terms_vanish, value_of
from hopfqft.calculus.linear_algebra.elimination import Row, echelon
from hopfqft.calculus.linear_algebra.generic_list import qualified
from hopfqft.calculus.linear_algebra.matrices import (
    LIMIT,
    Degrees,
    basis_keys,
    degrees_in,
    independent_value,
    listed_degrees,
    numbered,
)
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError, MismatchError


def kernel(f: LinearMap, degree: Degrees | None = None, *, limit: int | None = LIMIT) -> list[Element]:
    r"""A basis of the kernel of a map on one degree, or on the sum of several.

    .. math:: \{x \in A_n : f(x) = 0\}

    The last term of each element has the coefficient 1, and occurs in no other. With symbols in the coefficients this
    is the *generic* kernel: for special values it can be larger. The list then shows where it is sure to hold.

    In a :attr:`~GradedAlgebra.filtered` algebra an element of degree n may have lower terms too, as a Casimir element
    does. Together the lists for the degrees up to n are a basis of the kernel there. A finite-dimensional algebra needs
    no ``degree``.

    >>> hq.kernel(hq.derivation(S, {c: a, d: 2 * a}), 1)
    [a, -2*c + d]
    >>> hq.kernel(hq.derivation(S, {c: a, d: (g - 1) * c}), 1)
    [a] (generic: g - 1 ≠ 0)
    """
    algebra = instance(f, LinearMap, "The map").domain  # type: ignore[type-abstract]
    degrees = listed_degrees(algebra, degree)
    keys = basis_keys(algebra, range(max(degrees, default=-1) + 1) if algebra.filtered else degrees, limit)
    found, divisors = _null_space(f, keys, (independent_value(f, key) for key in keys))
    if algebra.filtered:
        found = [each for each in found if max(degrees_in(algebra, [each.raw_terms])) in degrees]
    return qualified(found, divisors)


def image(f: LinearMap, degree: Degrees | None = None, *, limit: int | None = LIMIT) -> list[Element]:
    r"""A basis of the image of one degree, or of the sum of several, under a map.

    .. math:: \{f(x) : x \in A_n\}

    The first term of each element has the coefficient 1, and occurs in no other. With symbols in the coefficients this
    is the *generic* image: for special values it can be smaller. The list then shows where it is sure to hold.

    >>> hq.image(hq.derivation(S, {c: a, d: 2 * a}), 2)
    [a**2, a*c - a*d/2]
    """
    instance(f, LinearMap, "The map")  # type: ignore[type-abstract]
    values = [independent_value(f, key) for key in basis_keys(f.domain, degree, limit)]
    keys = sorted({key: None for value in values for key in value}, key=f.codomain.term_arithmetic.ordering())
    places = {key: place for place, key in enumerate(keys)}
    form = echelon([numbered(f, value, places) for value in values], space_of(f.codomain, f.domain), _ring_of(f))
    vectors = [{pivot: 1, **form.rows[pivot]} for pivot in sorted(form.rows)]
    return qualified(_elements(f.codomain, keys, vectors), form.divisors)


def cohomology(d: LinearMap, degree: int, *, limit: int | None = LIMIT) -> list[Element]:
    r"""Cocycles whose classes are a basis of the cohomology, for a map that raises the degree by one.

    .. math:: H^n = \ker(d\colon A_n \to A_{n+1}) \,/\, d(A_{n-1})

    That d raises the degree by one and that :math:`d^2 = 0` are checked on the degrees n − 1 and n, and for n > 0 on
    degree 1. With symbols in the coefficients this is the *generic* cohomology: for special values it can be larger.
    The list then shows where it is sure to hold.

    >>> s = hq.derivation(S, {a: a * c})
    >>> hq.cohomology(s, 1), hq.cohomology(s, 2)
    ([c, d], [c*d])
    """
    algebra, degree = instance(d, LinearMap, "The differential").domain, whole_number(degree, "degree")  # type: ignore[type-abstract]
    if d.codomain != algebra:
        raise MismatchError(f"A differential stays in one algebra, but {d} goes from {algebra} to {d.codomain}.")
    require_grading(algebra, "Cohomology by degree", "Use kernel and image, on a range of degrees.")
    bases = {n: basis_keys(algebra, n, limit) for n in (degree, degree - 1, 1) if 0 <= n <= degree}
    values = Memo[Key, Terms](lambda key: independent_value(d, key), 10**9)
    for n in sorted(bases):
        _check_degree(d, n, bases[n], values)
        # The result rests on d² = 0 in degree n − 1 alone. Elsewhere one long element is much quicker to try.
        mixture: Terms = dict(zip(bases[n], Random(0).sample(range(1, 2**30), len(bases[n])), strict=True))
        if n == degree - 1 or d.raw_image(extended(mixture, values.__getitem__)):
            _check_square(d, bases[n], values)
    places = {key: place for place, key in enumerate(bases[degree])}
    exact = echelon(
        [numbered(d, values[key], places) for key in bases.get(degree - 1, ())], space_of(algebra), _ring_of(d)
    )
    # The basis elements that lead no coboundary span a complement of the coboundaries.
    others = [key for key, place in places.items() if place not in exact.rows]
    classes, divisors = _null_space(d, others, map(values.__getitem__, others))
    return qualified(classes, exact.divisors + divisors)


def _check_degree(d: LinearMap, degree: int, keys: Sequence[Key], values: Mapping[Key, Terms]) -> None:
    if degrees_in(d.domain, map(values.__getitem__, keys)) - {degree + 1}:
        key = next(key for key in keys if degrees_in(d.domain, [values[key]]) - {degree + 1})
        raise InputError(
            f"A differential must raise the degree by one, but {d} {_takes(d, key, values[key])}. Give the generators "
            "other degrees, in a PolynomialHopfAlgebra, or use kernel and image."
        )


def _check_square(d: LinearMap, keys: Sequence[Key], values: Mapping[Key, Terms]) -> None:
    for key in keys:
        square = extended(values[key], values.__getitem__)
        if square and not (vanishes := terms_vanish(d.domain, square, space_of(d.domain))):
            raise InputError(
                f"Cohomology needs d² = 0, but the square of {d} {_takes(d, key, square)}"
                f"{', which cannot be shown to vanish' * (vanishes is None)}. Check its signs, or find coefficients "
                "that make this zero with solve_for."
            )


def _takes(d: LinearMap, key: Key, value: Terms) -> str:
    return f"takes {value_of(d.domain, {key: 1})!r} to {value_of(d.domain, value)!r:.200}"


def primitives(algebra: HopfAlgebra, degree: Degrees | None = None, *, limit: int | None = LIMIT) -> list[Element]:
    r"""A basis of the primitive elements of a degree, in the form that :func:`kernel` gives.

    .. math:: \Delta x = x \otimes 1 + 1 \otimes x

    With symbols in the coproduct these are the *generic* ones: for special values there can be more.

    >>> hq.primitives(S, 1), hq.primitives(S, 2)
    ([a, c, d], [])
    """
    identity, unit = instance(algebra, HopfAlgebra, "The algebra").identity, algebra.unit  # type: ignore[type-abstract]
    return kernel(algebra.coproduct - tensor(identity, unit) - tensor(unit, identity), degree, limit=limit)


def _ring_of(f: LinearMap) -> Ring | None:
    return f.codomain.term_arithmetic.scalars or f.domain.term_arithmetic.scalars


def _null_space(f: LinearMap, keys: Sequence[Key], values: Iterable[Terms]) -> tuple[list[Element], list[sp.Expr]]:
    """The combinations of the keys whose values cancel, and what was divided by to find them."""
    rows: dict[Key, Row] = defaultdict(dict)
    for column, value in enumerate(values):
        for key, entry in value.items():
            rows[key][column] = entry
    form = echelon(rows.values(), space_of(f.codomain, f.domain), _ring_of(f))
    return _elements(f.domain, keys, form.null_vectors(range(len(keys)))), form.divisors


def _elements(algebra: GradedAlgebra, keys: Sequence[Key], vectors: Iterable[Row]) -> list[Element]:
    return [
        value_of(algebra, {keys[place]: value for place, each in vector.items() if (value := renewed(each))})
        for vector in vectors
    ]
