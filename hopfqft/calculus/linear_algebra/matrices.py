"""A map on a finite basis: its values there, and its matrix."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.abstract.degrees import all_degrees
from hopfqft.algebra.abstract.dimensions import least_dimension, listed_keys
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import Key, Terms, definite, is_explicit, labels_in, make, relabelled
from hopfqft.calculus.linear_algebra.elimination import JUMPS, Row
from hopfqft.foundations.arguments import instance, no_dictionary, size_limit, whole_number
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import Deferred, symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.identities.samples import takes_labels

#: One degree, or several.
Degrees: TypeAlias = int | Iterable[int]

#: The default limit on the length of a basis.
LIMIT = 100_000
_MOST_DEGREES = 5000
#: To see how a map shifts degrees, it is tried so far above the degree in question, on so many elements of each.
_REACH, _TRIED = 4, 200


def matrix_of(
    f: LinearMap, degree: Degrees | None = None, *, rows: Degrees | None = None, limit: int | None = LIMIT
) -> sp.Matrix:
    r"""The matrix of a map, with a column for each element of ``f.domain.basis(degree)``.

    .. math:: f(b_j) = \sum_i M_{ij}\, b'_i

    The rows are ``f.codomain.basis(m)`` for the degree m of the values, so matrices multiply as maps compose. A map
    that shifts the degree in several ways gets the bases of all those degrees, in ascending order. If the map is zero
    on this degree, it is taken to shift the degree as it does on the nearest one where it is not. ``rows`` names the
    rows' degrees instead. Both it and ``degree`` may be a range or a list. A basis may have at most ``limit`` elements.

    Without a ``degree``, the columns are the whole basis of a finite-dimensional domain, and the rows that of a
    finite-dimensional codomain.

    >>> hq.matrix_of(hq.derivation(S, {a: g * c, c: a}), 1)
    Matrix([
    [0, 1, 0],
    [g, 0, 0],
    [0, 0, 0]])
    """
    instance(f, LinearMap, "The map")  # type: ignore[type-abstract]
    degrees, total = listed_degrees(f.domain, degree), 0
    if degree is None and rows is None and f.codomain.highest_degree is not None:
        rows = all_degrees(f.codomain)
    for n in reversed(degrees[_TRIED:]):  # each may be within the limit, and all together too long
        check_size("The basis", total := total + least_dimension(f.domain, n), n if f.domain.base.field_space else 1)
    values = {n: [independent_value(f, key) for key in basis_keys(f.domain, n, limit)] for n in degrees}
    if rows is None:
        shifts = {m - n for n, each in values.items() for m in degrees_in(f.codomain, each)}
        shifts = shifts or _shifts_near(f, max(values, default=0))
        rows = {n + shift for n in values for shift in shifts if n + shift >= 0} if f.codomain.power else 0
    wanted = _degrees(rows, "rows")
    places = {key: i for i, key in enumerate(basis_keys(f.codomain, wanted, limit))}
    columns = [value for each in values.values() for value in each]
    if others := degrees_in(f.codomain, columns) - set(wanted):
        raise InputError(f"{f} has values of degree {min(others)}. Add that to rows, or compose with a projection.")
    entries = {(i, j): symbolic(x) for j, each in enumerate(columns) for i, x in numbered(f, each, places).items()}
    domain = sp.QQ if all(each.is_Rational for each in entries.values()) else sp.EXRAW
    converted = {place: domain.from_sympy(each) for place, each in entries.items()}
    # Matrix's own constructors would list every zero.
    return DomainMatrix.from_dok(converted, (len(places), len(columns)), domain).to_Matrix()


def listed_degrees(algebra: GradedAlgebra, degree: Degrees | None) -> list[int]:
    """The degrees that were asked for, in order. ``None`` stands for all."""
    if degree is None:
        degree = all_degrees(algebra, "Linear algebra without a degree", "Give one, or a range of them.")
    return _degrees(degree, "degree")


def _degrees(degree: Degrees, name: str) -> list[int]:
    several = degree if isinstance(degree, Iterable) and not isinstance(degree, str) else [degree]
    listed = list(islice(no_dictionary(several, name), _MOST_DEGREES + 1))
    if len(listed) > _MOST_DEGREES:
        raise LimitError(f"{name} may list at most {_MOST_DEGREES:,} degrees. Use a shorter range.")
    return sorted({whole_number(each, name) for each in listed})


def _shifts_near(f: LinearMap, degree: int) -> set[int]:
    """What a map that is zero on this degree adds to the nearest one on which it is not."""
    others, has_failed = {*range(min(degree, _TRIED)), *range(max(degree - _TRIED, 0), degree + _REACH + 1)}, False
    for near in sorted(others - {degree}, key=lambda near: (abs(near - degree), near)):
        try:
            for key in filter(None, islice(sample_keys(f.domain, near), _TRIED)):
                if found := degrees_in(f.codomain, [independent_value(f, key)]):
                    return {each - near for each in found}
        except Exception as error:  # nobody asked for these values, so a user's function need not have them
            if not has_failed:
                warn_caller(
                    f"{f} is zero on degree {degree}, so it was tried on degree {near} to find the matrix's rows. "
                    f"There it raised {type(error).__name__}: {error}. Give the rows' degree with rows=."
                )
            has_failed = True
    return {0}


def basis_keys(algebra: GradedAlgebra, degree: Degrees | None, limit: int | None) -> list[Key]:
    """The keys of ``algebra.basis`` for each degree, provided that they are all there are."""
    most, keys = size_limit(limit), list[Key]()

    def check(n: int, count: int) -> None:
        if len(keys) + count > most:
            raise LimitError(
                f"With degree {n}, the basis of {algebra} is longer than the limit of {most:,}. Use a lower degree or "
                "fewer generators, or raise the limit with limit=."
            )
        check_size("The basis", len(keys) + count, n if algebra.base.field_space else 1)

    for n in listed_degrees(algebra, degree):
        _require_finite_basis(algebra, n)
        keys += listed_keys(algebra, n, partial(check, n))
    return keys


def _require_finite_basis(algebra: GradedAlgebra, degree: int) -> None:
    ansatz, spaces = "write an ansatz and use solve_for", [base.field_space for base in algebra.tensor_factors]
    if not algebra.power:
        return
    if degree and (labelled := [each.name for space in spaces if space for each in space.fields if each.labelled]):
        raise InputError(
            f"The basis of {algebra} in degree {degree} is infinite, since {labelled[0]} takes any labels. Use a "
            f"FiniteSpace, or {ansatz}."
        )
    if scope := algebra.base.basis_scope:
        raise InputError(
            f"{algebra} lists only part of its basis ({scope.strip(', ')}), and the whole may be infinite. For chosen "
            f"elements, {ansatz}."
        )


def independent_value(f: LinearMap, key: Key) -> Terms:
    """The value on a basis key, as ``independent`` terms."""
    terms = f.raw_image({key: 1})
    if not f.is_uniform and any(isinstance(each, Deferred) for each in terms.values()):
        terms = {key: value for key, each in terms.items() if (value := definite(each))}
    return independent(f.codomain, terms)


def independent(algebra: GradedAlgebra, terms: Terms) -> Terms:
    """The same element, in keys that are linearly independent: edges are written out, and labels simplified."""
    if (ring := algebra.term_arithmetic.scalars) is not None:
        terms = ring.settled(terms)
    if not is_explicit(terms) and not is_explicit(terms := make(algebra, terms).doit().raw_terms):
        raise InputError(
            f"{make(algebra, terms)!r:.200} has a sum over labels that cannot be written out, and such sums need not "
            "be linearly independent. Use a FiniteSpace, or a range of numbers."
        )
    if not takes_labels(algebra) or not (labels := labels_in(algebra, terms)):
        return terms
    symbols = sp.Tuple(*labels).free_symbols
    for jump in sp.Tuple(*map(symbolic, terms.values())).atoms(*JUMPS) if symbols else ():
        if jump.free_symbols & symbols:
            raise InputError(f"The coefficient {jump} ties labels together. Give them values, one case at a time.")
    return relabelled(algebra, terms, {each: each if each.is_Atom else sp.simplify(sp.expand(each)) for each in labels})


def degrees_in(algebra: GradedAlgebra, values: Iterable[Terms]) -> set[int]:
    """The degrees of the terms."""
    return {sum(algebra.term_arithmetic.degrees(key)) for key in set[Key]().union(*values)}


def numbered(f: LinearMap, value: Terms, places: dict[Key, int]) -> Row:
    """A value of the map, by the places of its keys in a basis."""
    try:
        return {places[key]: each for key, each in value.items()}
    except KeyError as error:
        raise InputError(
            f"A value of {f} holds {make(f.codomain, {error.args[0]: 1})!r}, which is not in the basis of "
            f"{f.codomain}. Its basis_keys must list every key of a degree."
        ) from None
