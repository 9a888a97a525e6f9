"""Comparing two values exactly, and two maps on given basis elements."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.arithmetic.coefficients import definite
from hopfqft.algebra.arithmetic.terms import Key, Terms, combination
from hopfqft.algebra.elements.element import value_of
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.vanishing import is_zero

#: The fields of a false verdict, or none if there is nothing against the identity.
Evidence = dict[str, Any]


def _is_zero(difference: sp.Expr, space: FieldSpace | None) -> bool | None:
    if not difference.has(sp.O):
        return is_zero(difference, space)
    difference = sp.expand(difference)
    if (known := is_zero(difference.removeO(), space)) and difference.has(sp.O):
        raise InputError(f"The two sides agree up to {difference.getO()}, and no more is known. Use removeO() on both.")
    return known


def compare_scalars(lhs: Any, rhs: Any, difference: sp.Expr) -> Evidence:
    known = _is_zero(difference, None)
    return {} if known else {"decided": known is not None, "lhs": lhs, "rhs": rhs, "difference": difference}


def compare_terms(algebra: GradedAlgebra, left: Terms, right: Terms, space: FieldSpace | None) -> Evidence:
    """Formal edges are written out before anything is refuted."""
    if not any(isinstance(each, sp.Expr) for side in (left, right) for each in side.values()) and left == right:
        return {}
    left, right = ({key: value for key, each in side.items() if (value := definite(each))} for side in (left, right))
    difference, edges = combination([(1, left), (-1, right)]), algebra.term_arithmetic.edges
    decided = None
    for each in (edges.written_out(difference) if edges else difference).values():
        if not (known := _is_zero(symbolic(each), space)) and (decided := known is not None):
            break
    if decided is None:
        return {}
    values = {"lhs": left, "rhs": right, "difference": difference}
    return {"decided": decided, **{name: value_of(algebra, terms) for name, terms in values.items()}}


def compare_maps(lhs: LinearMap, rhs: LinearMap, keys: Iterable[Key]) -> Evidence:
    """The first key on which they are known to differ, or else the first on which it is not known."""
    space, doubt = lhs.domain.base.field_space or lhs.codomain.base.field_space, dict[str, Any]()
    for key in keys:
        if evidence := compare_terms(lhs.codomain, lhs.raw_image({key: 1}), rhs.raw_image({key: 1}), space):
            evidence["counterexample" if evidence["decided"] else "undecided_on"] = value_of(lhs.domain, {key: 1})
            if evidence["decided"]:
                return evidence
            doubt = doubt or evidence
    return doubt
