"""Checking an identity exactly, on every basis element up to a degree."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.algebra.elements.element import Element, terms_of
from hopfqft.algebra.maps.functionals import Functional
from hopfqft.algebra.maps.linear_map import Defined, LinearMap, TermMap, check_parallel, contents
from hopfqft.algebra.maps.notation import Name
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.identities.comparison import compare_maps, compare_scalars, compare_terms
from hopfqft.identities.on_generators import generators_decide
from hopfqft.identities.samples import (
    CHECK_LIMIT,
    SMALL_INTEGERS,
    given_labels,
    label_names,
    named_labels,
    samples,
    samples_with_integers,
    takes_labels,
)
from hopfqft.identities.verdict import Verdict


def verify(
    lhs: Any, rhs: Any, *, degree: int | None = None, labels: Any = (), limit: float | None = CHECK_LIMIT
) -> Verdict:
    """Whether two maps agree up to a degree, or two elements are equal. Nothing is sampled.

    On a finite space every basis element is tried. On fields with labels every mix of fields is, with symbolic labels
    that coincide in every way, with those that the maps' elements and dictionaries name, and with the given ``labels``.
    Where a function of yours could tell labels apart, small integers are tried too, and the verdict lists them.

    A check whose basis elements have more than ``limit`` terms in their coproducts is refused.

    >>> hq.verify(S.braiding @ S.coproduct, S.coproduct, degree=4)
    τ∘Δ = Δ: proved (algebra maps that agree on all generators)
    >>> hq.verify(S.product @ S.coproduct, S.identity, degree=4)
    m∘Δ = id: fails
      counterexample: a
      left side:      2*a
      right side:     a
      difference:     a
    """
    if not isinstance(lhs, LinearMap) and not isinstance(rhs, LinearMap):
        return _verify_elements(lhs, rhs)
    lhs, rhs = (_as_map(side, other) for side, other in ((lhs, rhs), (rhs, lhs)))
    check_parallel(lhs, rhs, "compare")
    if degree is None:
        raise KindError("Maps are compared up to a degree. Give one, as in verify(lhs, rhs, degree=4).")
    degree = whole_number(degree, "degree")
    named = list(dict.fromkeys([*named_labels(lhs, rhs), *given_labels(labels)]))
    return verify_on(lhs, rhs, samples(lhs.domain, degree, limit, named), degree, named=label_names(named))


def _as_map(side: Any, other: Any) -> LinearMap:
    if isinstance(side, LinearMap):
        return side
    if isinstance(side, Element) or side != 0:
        raise KindError(f"verify compares two maps or two elements, not the map {other} and {side!r}.")
    return Defined(0 * other, Name("0", "0"))


def verify_on(
    lhs: LinearMap, rhs: LinearMap, keys: list[Key], degree: int, name: str | None = None, named: str = ""
) -> Verdict:
    """The verdict from the given samples, in which the ``named`` labels occur."""
    verdict = Verdict(holds=True, degree=degree, name=name, sides=(lhs, rhs), scope=lhs.domain.base.basis_scope)
    evidence = compare_maps(lhs, rhs, keys)
    if takes_labels(lhs.domain) and not evidence.get("decided") and not (lhs.is_uniform and rhs.is_uniform):
        scope, reached = f", with the labels {named}{', ' * bool(named)}x1, x2, …", 0
        if _runs_own_code(lhs) or _runs_own_code(rhs):
            with suppress(Exception):  # a function that takes no numbers as labels cannot single one out
                for more in samples_with_integers(lhs.domain, degree):
                    if (found := compare_maps(lhs, rhs, more)).get("decided"):
                        return replace(verdict, holds=False, **found)
                    evidence, reached = evidence or found, reached + 1
        if reached:
            scope += f" and{f', up to degree {reached},' * (reached < degree)} with {label_names(SMALL_INTEGERS)}"
        verdict = replace(verdict, scope=verdict.scope + scope)
    if evidence:
        return replace(verdict, holds=False, **evidence)
    return replace(verdict, proved=generators_decide(lhs, rhs, degree))


def _runs_own_code(linear_map: LinearMap) -> bool:
    """Whether a map holds a user's function, or is a user's subclass."""
    return any(
        not each.built_from and not isinstance(each, TermMap | Functional)
        if isinstance(each, LinearMap)
        else callable(each) and not isinstance(each, Element)
        for each in contents(linear_map)
    )


def _verify_elements(lhs: Any, rhs: Any) -> Verdict:
    element = next((side for side in (lhs, rhs) if isinstance(side, Element)), None)
    if element is None:  # two values of a map to the scalars
        evidence = compare_scalars(lhs, rhs, symbolic(exact(lhs, "Each side") - exact(rhs, "Each side")))
    else:
        algebra = element.algebra
        evidence = compare_terms(algebra, terms_of(algebra, lhs), terms_of(algebra, rhs), algebra.base.field_space)
    if not evidence:
        return Verdict(holds=True, sides=(lhs, rhs))
    if evidence["decided"]:
        difference = evidence["difference"]
        parts = [] if element is None else [m for m, n in difference.terms() if (n * m).equals(0) is False]
        evidence["counterexample"] = min(parts, key=lambda m: m.degree, default=difference)
    return Verdict(holds=False, **evidence)
