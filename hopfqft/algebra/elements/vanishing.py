"""Whether the terms of an element are zero after all: yes, no, or unknown."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import factorial, prod
from typing import TYPE_CHECKING

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.logic import fuzzy_and

from hopfqft.algebra.arithmetic.bound.sums import unmarked
from hopfqft.algebra.arithmetic.bound.ties import new_label
from hopfqft.algebra.arithmetic.coefficients import renewed
from hopfqft.algebra.arithmetic.edges import has_bound_labels, has_edges
from hopfqft.algebra.arithmetic.terms import Terms, accumulate, cleaned, has_sums
from hopfqft.algebra.elements.support import labels_in, relabelled
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import Bound, Span, bound_in
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.vanishing import is_zero

if TYPE_CHECKING:
    from hopfqft.algebra.abstract.graded import GradedAlgebra

#: These can be zero everywhere but where two labels coincide, and there different basis elements become one.
_SPECIAL = (sp.KroneckerDelta, sp.Piecewise, sp.DiracDelta, sp.Heaviside, sp.sign)
_MOST_ORDERS = 720


def terms_vanish(algebra: "GradedAlgebra", terms: Terms, space: FieldSpace | None) -> bool | None:
    """The space says which propagators are symmetric."""
    sums = algebra.term_arithmetic.sums
    if has_sums(terms := sums.written_out(terms)):
        return _sums_vanish(algebra, terms, space)
    labels = labels_in(algebra, terms)
    terms = relabelled(
        algebra, terms, {each: each if each.is_Atom else sp.simplify(sp.expand(each)) for each in labels}
    )
    symbols = sp.Tuple(*labels).free_symbols
    coefficients = sp.Tuple(*{symbolic(each) for each in terms.values()}) if symbols else sp.Tuple()
    special = sorted((each for each in coefficients.atoms(*_SPECIAL) if each.free_symbols & symbols), key=str)
    inner = {x for each in coefficients.atoms(ExprWithLimits) for x in each.bound_symbols}
    for delta in (each for each in special if isinstance(each, sp.KroneckerDelta) and not each.has(*inner)):
        for old, new in (delta.args[:2], delta.args[1::-1]):
            if old.is_Symbol and not new.has(old):
                cases = (_substituted(algebra, terms, *case) for case in ((delta, sp.S.Zero), (old, new)))
                return fuzzy_and(terms_vanish(algebra, case, space) for case in cases)  # type: ignore[no-any-return]
    values = (symbolic(each) for part in _written_out(algebra, terms) for each in part.values())
    known = fuzzy_and(is_zero(sums.scalar(each), space) for each in values)
    return None if special and not known else known


def _sums_vanish(algebra: "GradedAlgebra", terms: Terms, space: FieldSpace | None) -> bool | None:
    """A sum vanishes if its summand does, once that is made symmetric in the labels of each range.

    It is also known not to vanish otherwise, unless labels can be shifted, ranges can add up to others, or the summand
    can tell its range.
    """
    sums, total, is_plain = algebra.term_arithmetic.sums, Terms(), True
    # These keep their ranges, since a δ would take a free symbol to lie in any other range too.
    points = Memo[tuple[Span, int], Bound](lambda place: new_label(place[0]))
    edges = algebra.term_arithmetic.edges
    if edges and has_edges({unmarked(key): 1 for key in terms}):  # an edge can cancel against a sum that holds G⁻¹
        terms, is_plain = edges.written_out(terms), not any("Ginv_" in str(each) for each in terms.values())
    for key, value in terms.items():
        groups = sp.sift(sums.labels_of(key), lambda label: label.span)
        is_short = prod(factorial(len(group)) for group in groups.values()) <= _MOST_ORDERS
        is_plain &= is_short and all(x.is_Symbol or not bound_in(x) for x in labels_in(algebra, [key]))
        is_plain &= not _knows_its_range(symbolic(value))
        for orders in product(*(permutations(group) if is_short else [group] for group in groups.values())):
            renaming = tuple((label, points[label.span, n]) for order in orders for n, label in enumerate(order))
            accumulate(total, sums.renamer.term(unmarked(key), value, renaming))
    sizes = [(span[1] - span[0]).free_symbols or {sp.oo} for span, n in points if span and not n]
    is_plain &= all(a.isdisjoint(b) and sp.oo not in a | b for a, b in combinations(sizes, 2))
    known = terms_vanish(algebra, cleaned(total), space)
    return known if known or is_plain else None


def _knows_its_range(expression: sp.Basic) -> bool:
    """Whether it might vanish throughout a label's range without vanishing outside, as |i| − i does."""
    if expression.is_Atom or not any(label.span for label in bound_in(expression)):
        return False
    if isinstance(expression, AppliedUndef | sp.Indexed):
        return False
    is_rational = expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer)
    return not is_rational or any(map(_knows_its_range, expression.args))


def _substituted(algebra: "GradedAlgebra", terms: Terms, old: sp.Expr, new: sp.Expr) -> Terms:
    values = {key: value for key, each in terms.items() if (value := renewed(symbolic(each).subs(old, new)))}
    return relabelled(algebra, values, {label: label.subs(old, new) for label in labels_in(algebra, values)})


def _written_out(algebra: "GradedAlgebra", terms: Terms) -> Iterator[Terms]:
    """Parts that cannot cancel each other, with their formal edges written out, the shortest first."""
    arithmetic = algebra.term_arithmetic
    if arithmetic.edges is None or not has_edges(terms):
        yield terms
    elif arithmetic.edges.space.conjugate_pairs and not has_bound_labels(terms):
        yield terms  # each term leaves one of its own, in which all edges are of one field with labels
    else:
        parts: dict[tuple[int, ...], Terms] = defaultdict(dict)
        for key, value in terms.items():
            parts[tuple(arithmetic.degrees(key))][key] = value
        yield from map(arithmetic.edges.written_out, sorted(parts.values(), key=len))
