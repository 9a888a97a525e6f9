"""Verdicts from evaluation: of two maps on every basis element up to a degree, and of two elements."""

from dataclasses import replace
from typing import Any

from hopfqft.algebra.abstract.degrees import all_degrees
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.functionals import Functional
from hopfqft.algebra.maps.linear_map import LinearMap, TermMap, contents
from hopfqft.algebra.raw import Element, Key, exact_terms_of, space_of, terms_vanish
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.identities.comparison import Evidence, compare_maps, compare_terms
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

#: The scalars, as the algebra that has nothing else.
_SCALARS = GenericHopfAlgebra().tensor_power(0)


def verify_on(
    lhs: LinearMap, rhs: LinearMap, keys: list[Key], degree: int, name: str | None = None, named: str = ""
) -> Verdict:
    """The verdict from the given samples, in which the ``named`` labels occur."""
    verdict = Verdict(holds=True, degree=degree, name=name, sides=(lhs, rhs), scope=lhs.domain.base.basis_scope)
    assumed = set[str]()
    evidence = compare_maps(lhs, rhs, keys, assumed)
    algebra, is_uniform = lhs.domain.base, lhs.is_uniform and rhs.is_uniform
    is_trusted = axioms_are_proved(algebra)
    if takes_labels(lhs.domain) and not evidence.get("decided") and not (is_uniform and is_trusted):
        scope = f", with the labels {named}{', ' * bool(named)}x1, x2, …"
        if not is_trusted or _has_own_propagator(algebra.field_space) or _runs_own_code(lhs) or _runs_own_code(rhs):
            found, more = _with_integers(lhs, rhs, degree, assumed)
            if found.get("decided"):
                return replace(verdict, holds=False, **found)
            evidence, scope = evidence or found, scope + more
        verdict = replace(verdict, scope=verdict.scope + scope)
    if evidence:
        return replace(verdict, holds=False, **evidence)
    if not assumed and generators_decide(lhs, rhs, degree):
        return replace(verdict, proved=True, reason="(algebra maps that agree on all generators)")
    if not assumed and algebra.highest_degree is not None and degree >= all_degrees(lhs.domain)[-1]:
        return replace(verdict, proved=True, reason="on every basis element of this algebra")
    return _assuming(verdict, assumed)


def _with_integers(lhs: LinearMap, rhs: LinearMap, degree: int, assumed: set[str]) -> tuple[Evidence, str]:
    """What small integers show as labels, and the words that say how far they were tried."""
    evidence, reached, integers = dict[str, Any](), 0, label_names(SMALL_INTEGERS)
    try:
        for keys in samples_with_integers(lhs.domain, degree):
            if (found := compare_maps(lhs, rhs, keys, assumed)).get("decided"):
                return found, ""
            evidence, reached = evidence or found, reached + 1
    except Exception as error:  # a user's function need not take numbers as labels
        warn_caller(f"The labels {integers} could not be tried at degree {reached + 1}, since a map raised {error!r}.")
    return evidence, f" and{f', up to degree {reached},' * (reached < degree)} with {integers}" if reached else ""


def _assuming(verdict: Verdict, assumed: set[str]) -> Verdict:
    """A true verdict, which says so if it rests on the convention that a label lies in a symbolic range."""
    if not assumed:
        return verdict
    return replace(verdict, assumptions=tuple(sorted(assumed)), reason=f"assumes that {' and '.join(sorted(assumed))}")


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
    algebra, assumed = _SCALARS if element is None else element.algebra, set[str]()
    sides = [exact(side, "Each side") if element is None else side for side in (lhs, rhs)]
    left, right = (exact_terms_of(algebra, side) for side in sides)
    evidence = compare_terms(algebra, left, right, space_of(algebra), assumed)
    if not evidence:
        return _assuming(Verdict(holds=True, sides=(lhs, rhs)), assumed)
    if element is None:  # two values of a map to the scalars, which keep the form that they came in
        evidence |= {"lhs": lhs, "rhs": rhs, "difference": symbolic(sides[0] - sides[1])}
    if evidence["decided"]:
        difference = evidence["difference"]
        terms = [] if element is None else sorted(difference.terms(), key=lambda term: term[0].degree)
        known = (m for m, n in terms if terms_vanish(m.algebra, (n * m).raw_terms, space_of(m.algebra)) is False)
        evidence["counterexample"] = next(known, difference)
    return Verdict(holds=False, **evidence)
