"""Verdicts from evaluation: of two maps on every basis element up to a degree, and of two elements."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.algebra.elements.element import Element, terms_of
from hopfqft.algebra.elements.support import space_of
from hopfqft.algebra.elements.vanishing import terms_vanish
from hopfqft.algebra.maps.functionals import Functional
from hopfqft.algebra.maps.linear_map import LinearMap, TermMap, contents
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.identities.comparison import compare_maps, compare_scalars, compare_terms
from hopfqft.identities.on_generators import generators_decide
from hopfqft.identities.samples import (
    SMALL_INTEGERS,
    label_names,
    samples_with_integers,
    takes_labels,
)
from hopfqft.identities.trust import axioms_are_proved
from hopfqft.identities.verdict import Verdict
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.sums import DirectSum


def verify_on(
    lhs: LinearMap, rhs: LinearMap, keys: list[Key], degree: int, name: str | None = None, named: str = ""
) -> Verdict:
    """The verdict from the given samples, in which the ``named`` labels occur."""
    verdict = Verdict(holds=True, degree=degree, name=name, sides=(lhs, rhs), scope=lhs.domain.base.basis_scope)
    evidence = compare_maps(lhs, rhs, keys)
    algebra, is_uniform = lhs.domain.base, lhs.is_uniform and rhs.is_uniform
    is_trusted = axioms_are_proved(algebra)
    if takes_labels(lhs.domain) and not evidence.get("decided") and not (is_uniform and is_trusted):
        scope, reached = f", with the labels {named}{', ' * bool(named)}x1, x2, …", 0
        if not is_trusted or _has_own_propagator(algebra.field_space) or _runs_own_code(lhs) or _runs_own_code(rhs):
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
    if generators_decide(lhs, rhs, degree):
        return replace(verdict, proved=True, reason="(algebra maps that agree on all generators)")
    return verdict


def _has_own_propagator(space: FieldSpace | None) -> bool:
    known = (FiniteSpace.propagator, BosonicSpace.propagator, FermionicSpace.propagator)
    parts = space.summands if isinstance(space, DirectSum) else [space]
    return any(type(part).propagator not in known for part in parts if part is not None)


def _runs_own_code(linear_map: LinearMap) -> bool:
    """Whether a map holds a user's function, or is a user's subclass."""
    return any(
        not each.built_from and not isinstance(each, TermMap | Functional)
        if isinstance(each, LinearMap)
        else callable(each) and not isinstance(each, Element)
        for each in contents(linear_map)
    )


def verify_elements(lhs: Any, rhs: Any) -> Verdict:
    element = next((side for side in (lhs, rhs) if isinstance(side, Element)), None)
    if element is None:  # two values of a map to the scalars
        evidence = compare_scalars(lhs, rhs, symbolic(exact(lhs, "Each side") - exact(rhs, "Each side")))
    else:
        algebra = element.algebra
        evidence = compare_terms(algebra, terms_of(algebra, lhs), terms_of(algebra, rhs), space_of(algebra))
    if not evidence:
        return Verdict(holds=True, sides=(lhs, rhs))
    if evidence["decided"]:
        difference = evidence["difference"]
        terms = [] if element is None else sorted(difference.terms(), key=lambda term: term[0].degree)
        known = (m for m, n in terms if terms_vanish(m.algebra, (n * m).raw_terms, space_of(m.algebra)) is False)
        evidence["counterexample"] = next(known, difference)
    return Verdict(holds=False, **evidence)
