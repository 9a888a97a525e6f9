"""Comparing two values exactly, and two maps on given basis elements."""

from collections.abc import Iterable
from typing import Any, NoReturn

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.arithmetic.bound.sums import SCALAR_SUMS
from hopfqft.algebra.arithmetic.coefficients import definite
from hopfqft.algebra.arithmetic.terms import Key, Terms, cleaned, combination
from hopfqft.algebra.elements.element import value_of
from hopfqft.algebra.elements.support import space_of
from hopfqft.algebra.elements.vanishing import terms_vanish
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import tracked
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.vanishing import is_zero

#: The fields of a false verdict, or none if there is nothing against the identity.
Evidence = dict[str, Any]


def _vanishes(algebra: GradedAlgebra, difference: Terms, space: FieldSpace | None) -> bool | None:
    cut = {key: each for key, each in difference.items() if isinstance(each, sp.Expr) and each.has(sp.O)}
    known = terms_vanish(algebra, cleaned(difference | {key: sp.expand(x).removeO() for key, x in cut.items()}), space)
    if known and cut:
        _refuse_series(next(iter(cut.values())))
    return known


def _refuse_series(difference: sp.Expr) -> NoReturn:
    order = sp.expand(difference).getO()
    raise InputError(f"The two sides agree up to {order}, and no more is known. Use removeO() on both.")


def compare_scalars(lhs: Any, rhs: Any, difference: sp.Expr) -> Evidence:
    is_cut = difference.has(sp.O)
    if (known := is_zero(SCALAR_SUMS.scalar(sp.expand(difference).removeO() if is_cut else difference))) and is_cut:
        _refuse_series(difference)
    return {} if known else {"decided": known is not None, "lhs": lhs, "rhs": rhs, "difference": difference}


def compare_terms(algebra: GradedAlgebra, left: Terms, right: Terms, space: FieldSpace | None) -> Evidence:
    """Formal edges are written out before anything is refuted."""
    if not any(isinstance(each, sp.Expr) for side in (left, right) for each in side.values()) and left == right:
        return {}
    left, right = ({key: value for key, each in side.items() if (value := definite(each))} for side in (left, right))
    difference = combination([(1, left), (-1, right)])
    if known := _vanishes(algebra, difference, space):
        return {}
    values = {"lhs": left, "rhs": right, "difference": difference}
    return {"decided": known is not None, **{name: value_of(algebra, terms) for name, terms in values.items()}}


def compare_maps(lhs: LinearMap, rhs: LinearMap, keys: Iterable[Key]) -> Evidence:
    """The first key on which they are known to differ, or else the first on which it is not known."""
    space, doubt = space_of(lhs.domain, lhs.codomain), dict[str, Any]()
    for key in tracked(keys, "verify", "basis elements"):
        if evidence := compare_terms(lhs.codomain, lhs.raw_image({key: 1}), rhs.raw_image({key: 1}), space):
            evidence["counterexample" if evidence["decided"] else "undecided_on"] = value_of(lhs.domain, {key: 1})
            if evidence["decided"]:
                return evidence
            doubt = doubt or evidence
    return doubt
