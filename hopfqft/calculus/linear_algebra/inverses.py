"""The inverse of an element that lies in a finite-dimensional subalgebra."""

from collections import defaultdict

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element, Key, Terms, is_explicit, make, renewed, size_of, space_of, weight
from hopfqft.calculus.linear_algebra.elimination import Row, echelon
from hopfqft.calculus.linear_algebra.matrices import degrees_in
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import Progress
from hopfqft.foundations.sizes import check_size

#: In an algebra that may be infinite, the search for a finite span gives up at so many basis elements, or so far
#: above the degree of the element.
_MOST_KEYS, _MOST_DEGREE = 300, 32


class NoInverseError(InputError):
    """An element is known to have no inverse."""


def is_too_long(algebra: GradedAlgebra, terms: Terms, most: int) -> bool:
    """Whether a search should give up. It is by the number of terms and, with relations, by their coefficients too."""
    if (ring := algebra.term_arithmetic.scalars) is None:
        return weight(terms) > most
    sizes = (1 if isinstance(each, sp.Expr) else size_of(each) for each in ring.settled(terms).values())
    return sum(sizes) > (5 if algebra.highest_degree is None else 50) * most


def solved_inverse(x: Element) -> Element | None:
    """Solve x·y = 1 in the span of the basis elements that x leads to from 1. ``None`` if that does not seem to end.

    The span holds all powers of x, so it holds the inverse if there is one, and x is then one-to-one on it.
    """
    algebra, arithmetic = x.algebra, x.algebra.term_arithmetic
    keys, rows, size = [arithmetic.unit(algebra.power)], defaultdict[Key, Row](dict), 0
    rows[keys[0]] = {}
    top = max(degrees_in(algebra, [x.raw_terms]), default=0)
    if not is_explicit(x.raw_terms) or (top and algebra.highest_degree is None and not algebra.filtered):
        return None
    top += _MOST_DEGREE
    with Progress("inverse", "basis elements") as progress:
        for column, key in enumerate(keys):  # which grows
            for found, value in (terms := arithmetic.multiply(x.raw_terms, {key: 1})).items():
                keys += [found] * (found not in rows)
                rows[found][column] = value
            if algebra.highest_degree is None and (
                len(keys) > _MOST_KEYS
                or is_too_long(algebra, terms, _MOST_KEYS)
                or max(degrees_in(algebra, [terms]), default=0) > top
            ):
                return None
            check_size("The matrix for the inverse", size := size + len(terms), 1)
            progress.advance()
        rows[keys[0]][last := len(keys)] = 1
        solution = echelon(rows.values(), space_of(algebra), arithmetic.scalars).rows
    if last in solution:
        raise NoInverseError(f"{x!r:.200} has no inverse: it is a divisor of zero in {algebra}.")
    inverse: Terms = {keys[column]: value for column, row in solution.items() if (value := renewed(row.get(last, 0)))}
    return make(algebra, inverse)
