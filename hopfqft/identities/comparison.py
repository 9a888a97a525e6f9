"""Comparing two values exactly, and two maps on given basis elements."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import (
    Key,
    Terms,
    cleaned,
    combination,
    conditions_of,
    definite,
    presumed,
    space_of,
    terms_vanish,
    value_of,
    with_canonical_scalars,
)
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import tracked
from hopfqft.spaces.space import FieldSpace

#: The fields of a false verdict, or none if there is nothing against the identity.
Evidence = dict[str, Any]


def _difference_vanishes(algebra: GradedAlgebra, difference: Terms, space: FieldSpace | None) -> bool | None:
    cut = {key: each for key, each in difference.items() if isinstance(each, sp.Expr) and each.has(sp.O)}
    terms = cleaned(difference | {key: sp.expand(x).removeO() for key, x in cut.items()})
    known = terms_vanish(algebra, terms, space)
    if known and cut:
        order = sp.expand(next(iter(cut.values()))).getO()
        raise InputError(f"The two sides agree up to {order}, and no more is known. Use removeO() on both.")
    return known


def compare_terms(
    algebra: GradedAlgebra, left: Terms, right: Terms, space: FieldSpace | None, assumed: set[str] | None = None
) -> Evidence:
    """Formal edges are written out before anything is refuted.

    The two may be equal only where the conditions hold that contracted δ's have left. Those are then added to
    ``assumed``. Without that set, the comparison is undecided.
    """
    if not any(isinstance(each, sp.Expr) for side in (left, right) for each in side.values()) and left == right:
        return {}
    left, right = ({key: value for key, each in side.items() if (value := definite(each))} for side in (left, right))
    difference = combination([(1, left), (-1, right)])
    if known := _difference_vanishes(algebra, difference, space):
        return {}
    if conditions := conditions_of(exact := with_canonical_scalars(algebra, difference)):
        if (where_they_hold := _difference_vanishes(algebra, presumed(exact), space)) and assumed is not None:
            assumed.update(each.text for each in conditions)
            return {}
        known = known if where_they_hold is False else None
    values = {"lhs": left, "rhs": right, "difference": difference}
    return {"decided": known is not None, **{name: value_of(algebra, terms) for name, terms in values.items()}}


def compare_maps(lhs: LinearMap, rhs: LinearMap, keys: Iterable[Key], assumed: set[str] | None = None) -> Evidence:
    """The first key on which they are known to differ, or else the first on which it is not known."""
    space, doubt = space_of(lhs.domain, lhs.codomain), dict[str, Any]()
    for key in tracked(keys, "verify", "basis elements"):
        if evidence := compare_terms(lhs.codomain, lhs.raw_image({key: 1}), rhs.raw_image({key: 1}), space, assumed):
            evidence["counterexample" if evidence["decided"] else "undecided_on"] = value_of(lhs.domain, {key: 1})
            if evidence["decided"]:
                return evidence
            doubt = doubt or evidence
    return doubt
