"""The zero test of an element. Terms that look different may still cancel, so it answers yes, no or unknown."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, combinations, permutations, product
from math import factorial, prod
from typing import Any

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.logic import fuzzy_and

from hopfqft.algebra.arithmetic.bound.sums import summand
from hopfqft.algebra.arithmetic.bound.ties import new_label
from hopfqft.algebra.arithmetic.coefficients import renewed
from hopfqft.algebra.arithmetic.edges import EdgeSums, has_bound_labels
from hopfqft.algebra.arithmetic.terms import Terms, accumulate, cleaned, has_edges, has_sums
from hopfqft.algebra.elements.support import labels_in, relabelled
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.binders import simplified
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.labels import Point, as_component, labels_of
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.vanishing.cases import Cases, Distinct
from hopfqft.foundations.vanishing.decision import is_zero, substituted
from hopfqft.spaces.bound import Bound, Span, bound_in
from hopfqft.spaces.space import FieldSpace

#: These can be zero everywhere but where two labels coincide, and there different basis elements become one.
_SPECIAL = (sp.KroneckerDelta, sp.Piecewise, sp.DiracDelta, sp.Heaviside, sp.sign)
_MOST_ORDERS = 720


def terms_vanish(algebra: GradedAlgebra, terms: Terms, space: FieldSpace | None) -> bool | None:
    """Whether the terms add up to 0, or ``None`` if unknown. The space tells which propagators are symmetric."""
    arithmetic = algebra.term_arithmetic
    terms = arithmetic.sums.written_out(terms if arithmetic.scalars is None else arithmetic.scalars.settled(terms))
    if arithmetic.edges and has_edges(terms) and _meets_an_edge(arithmetic.edges, terms):
        terms = arithmetic.sums.edges_as_sums(arithmetic.edges.written_out(terms))
        terms = arithmetic.sums.rebound(terms) if arithmetic.edges.has_formulas else terms
    if has_sums(terms):
        return _sums_vanish(algebra, terms, space)
    terms = with_canonical_scalars(algebra, terms)
    labels = labels_in(algebra, terms)
    terms = relabelled(algebra, terms, {each: each if each.is_Atom else simplified(sp.expand(each)) for each in labels})
    cases = Cases(_scalars, partial(_substituted, algebra), partial(_coefficients_vanish, algebra, space))
    known = (
        cases.all_vanish(terms) if sp.Tuple(*labels).free_symbols else _coefficients_vanish(algebra, space, terms, ())
    )
    if known is False:
        for first, second, are_equal in _in_disguise(labels_in(algebra, terms), space):
            return terms_vanish(algebra, relabelled(algebra, terms, {first: second}), space) if are_equal else None
    return known


def _in_disguise(labels: Sequence[sp.Basic], space: FieldSpace | None) -> Iterator[tuple[Any, Any, bool | None]]:
    """The pairs of labels that look different, and are equal or may be. Only roots and functions can hide that."""

    def is_plain(label: sp.Basic) -> bool:
        parts = label.atoms(sp.Pow, sp.Function)
        return all(x.exp.is_Integer if x.is_Pow else isinstance(x, AppliedUndef | Point) for x in parts)

    plain, others = sp.sift([each for each in labels if isinstance(each, sp.Expr)], is_plain, binary=True)
    for first, second in chain(product(others, plain), combinations(others, 2)):
        if len(own := labels_of(first)) == len(other := labels_of(second)):
            are_equal = fuzzy_and(is_zero(a - b, space) for a, b in zip(own, other, strict=True))
            if are_equal is not False:
                yield first, second, are_equal


def with_canonical_scalars(algebra: GradedAlgebra, terms: Terms) -> Terms:
    """With the sums over labels within the coefficients in their canonical form."""
    sums, values = algebra.term_arithmetic.sums, {key: symbolic(value) for key, value in terms.items()}
    return cleaned(terms | {key: sums.scalar(each) for key, each in values.items() if each.has(ExprWithLimits)})


def _meets_an_edge(edges: EdgeSums, terms: Terms) -> bool:
    """Whether a formal edge might cancel against a sum: one that holds G⁻¹, or any if there is a formula for G⁻¹."""
    inverses = [line.inverse_head.function for line in edges.space.lines.values()]
    return edges.has_formulas or (has_sums(terms) and _scalars(terms).has(*inverses))


def _scalars(terms: Terms) -> sp.Tuple:
    return sp.Tuple(*{symbolic(each) for each in terms.values()})


def _coefficients_vanish(
    algebra: GradedAlgebra, space: FieldSpace | None, terms: Terms, distinct: Distinct
) -> bool | None:
    """Different basis elements are independent, unless a coefficient can tell where their labels coincide."""
    sums, symbols = algebra.term_arithmetic.sums, sp.Tuple(*labels_in(algebra, terms)).free_symbols
    values = (symbolic(each) for part in _written_out(algebra, terms) for each in part.values())
    known = fuzzy_and(is_zero(sums.scalar(each), space, distinct) for each in values)
    is_special = symbols and any(each.free_symbols & symbols for each in _scalars(terms).atoms(*_SPECIAL))
    return None if is_special and not known else known


def _sums_vanish(algebra: GradedAlgebra, terms: Terms, space: FieldSpace | None) -> bool | None:
    """A sum vanishes if its summand does, once that is made symmetric in the labels of each range.

    It is also known not to vanish otherwise, unless labels can be shifted, ranges can add up to others, or the summand
    can tell its range.
    """
    sums, total, is_plain = algebra.term_arithmetic.sums, Terms(), True
    # These keep their ranges, since a δ would take a free symbol to lie in any other range too.
    points = Memo[tuple[Span, int], Bound](lambda place: new_label(place[0]))
    if (edges := algebra.term_arithmetic.edges) and has_edges(terms):
        terms = edges.written_out(terms)
    for key, value in terms.items():
        groups = sp.sift(key[2], lambda label: label.span)
        is_short = prod(factorial(len(group)) for group in groups.values()) <= _MOST_ORDERS
        is_plain &= is_short and all(x.is_Symbol or not bound_in(x) for x in labels_in(algebra, [key]))
        is_plain &= not _knows_its_range(symbolic(value))
        for orders in product(*(permutations(group) if is_short else [group] for group in groups.values())):
            renaming = tuple((label, points[label.span, n]) for order in orders for n, label in enumerate(order))
            accumulate(total, sums.renamer.term(summand(key), value, renaming))
    sizes = [(span[1] - span[0]).free_symbols or {sp.oo} for span, n in points if span and not n]
    is_plain &= all(a.isdisjoint(b) and sp.oo not in a | b for a, b in combinations(sizes, 2))
    ends = sp.Tuple(*(end for span, _ in points for end in span)).free_symbols
    is_plain &= all(ends.isdisjoint(each.free_symbols) for each in _scalars(terms).atoms(*_SPECIAL))
    known = terms_vanish(algebra, cleaned(total), space)
    return known if known or is_plain else None


def _knows_its_range(expression: sp.Basic) -> bool:
    """Whether it might vanish throughout a label's range without vanishing outside, as |i| − i does."""
    if expression.is_Atom or not any(label.span for label in bound_in(expression)):
        return False
    if as_component(expression):
        return False
    is_rational = expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer)
    return not is_rational or any(map(_knows_its_range, expression.args))


def _substituted(algebra: GradedAlgebra, terms: Terms, rule: Mapping[sp.Basic, sp.Basic]) -> Terms:
    values = {key: value for key, each in terms.items() if (value := renewed(substituted(symbolic(each), rule)))}
    return relabelled(algebra, values, {label: label.xreplace(rule) for label in labels_in(algebra, values)})


def _written_out(algebra: GradedAlgebra, terms: Terms) -> Iterator[Terms]:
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
