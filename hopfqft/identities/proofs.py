"""What the normal forms of two maps say about them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from hopfqft.algebra.maps.linear_map import LinearMap, contents
from hopfqft.algebra.raw import Coefficient, Element, has_edges
from hopfqft.foundations.errors import KindError, LimitError
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.identities.axioms import check_as_far_as_is_quick
from hopfqft.identities.forms.exponentials import Exponentials
from hopfqft.identities.forms.walk import Step, home
from hopfqft.identities.forms.words import Words
from hopfqft.identities.sweedler import normal_forms
from hopfqft.identities.trust import (
    MOST_GRADES,
    PROPERTIES,
    Assumptions,
    SignCheck,
    axioms_are_proved,
    claims,
    is_symmetric_algebra,
    sign_check,
)
from hopfqft.identities.verdict import UNDECIDED, Verdict
from hopfqft.spaces.space import FieldSpace, MissingPropagatorError


class Finding(NamedTuple):
    """The result of comparing the normal forms of two maps.

    It holds each minimal set of assumptions, such as commutativity, under which the forms are equal, and a degree below
    which the maps agree.
    """

    sufficient: list[Assumptions]
    lowest: int = 0
    #: Whether the forms are equal, and the axioms that they rest on are known to hold.
    is_proof: bool = False


def compare_forms(lhs: LinearMap, rhs: LinearMap, limit: float) -> Finding:
    algebra, difference = home(lhs), lhs - rhs
    sign_check(algebra).require()
    if is_symmetric_algebra(algebra):
        return _in_fields(algebra, difference, limit)
    sufficient = _sufficient(difference, limit, claims(algebra))
    return Finding(sufficient, is_proof=bool(sufficient) and axioms_are_proved(algebra))


def _sufficient(difference: LinearMap, limit: float, allowed: Assumptions) -> list[Assumptions]:
    found: list[Assumptions] = []
    algebra = home(difference)
    ring = algebra.term_arithmetic.scalars  # in which hⁿ may be 0
    for choices in ([()], [(name,) for name in allowed], [PROPERTIES] * (allowed == PROPERTIES)):
        for assumed in choices if not found else ():
            try:
                terms = Words(algebra, limit, assumed).form(difference).terms
                if _all_vanish((ring.settled(terms) if ring else terms).values()):
                    found.append(assumed)
            except LimitError:  # with more assumptions the forms are smaller
                if assumed == allowed and not found:
                    raise
    return found


def _in_fields(algebra: Any, difference: LinearMap, limit: float) -> Finding:
    calculus, lowest, all_vanish = Exponentials(algebra, limit), 0, partial(_all_vanish, space=algebra.space)
    form = calculus.form(difference)
    if any(map(_holds_edges, contents(difference))):
        with suppress(MissingPropagatorError):
            algebra.space.inverse_entries  # noqa: B018 (R is even and symmetric only if the propagator is)
    if all_vanish(each for polynomial in form.terms.values() for each in polynomial.values()):
        return Finding([PROPERTIES], is_proof=True)
    with suppress(LimitError):
        lowest = calculus.lowest_degree(form, all_vanish)
    return Finding([], lowest)


def _holds_edges(part: Any) -> bool:
    return isinstance(part, Step) or (isinstance(part, Element) and has_edges(part.raw_terms))


def _all_vanish(coefficients: Iterable[Coefficient], space: FieldSpace | None = None) -> bool:
    return all(is_zero(each, space) for each in coefficients)


def proof(lhs: LinearMap, rhs: LinearMap, finding: Finding) -> Verdict:
    algebra = home(lhs)
    if not is_symmetric_algebra(algebra):
        reason = "in " + ", and in ".join(" ".join(["every", *each, "Hopf algebra"]) for each in finding.sufficient)
    elif sign_check(algebra).is_complete:
        reason = "for every field space and sign rule"
    else:
        reason = (
            f"for every field space and sign rule; that {algebra.sign_rule} is one was checked on {MOST_GRADES} grades"
        )
    return Verdict(holds=True, proved=True, sides=(lhs, rhs), assumptions=finding.sufficient[0], reason=reason)


def from_axioms(verdict: Verdict, finding: Finding, most: int) -> tuple[Verdict, Verdict]:
    """For a plug-in: the verdict with the words that it follows from the axioms, if they hold, and the one on those."""
    algebra, assumed = home(verdict.sides[0]), finding.sufficient[0]
    axioms = check_as_far_as_is_quick(algebra, assumed, most)
    degrees = range((axioms.degree or 0) + 1)
    grades = (algebra.grade_on_basis(basis) for degree in degrees for basis in algebra.basis_keys(degree))
    SignCheck(algebra.sign_rule, grades).require()
    properties = " with " * bool(assumed) + " and ".join(f"{name[:-1]}ity" for name in assumed)
    reason = f"follows from the axioms{properties}, which were checked up to degree {axioms.degree}"
    return replace(verdict, reason=reason, assumptions=assumed) if axioms else verdict, axioms


def in_general(lhs: LinearMap, rhs: LinearMap, limit: float) -> Verdict:
    """With either property, reduced words decide. With neither, forms that differ only leave the identity open."""
    algebra, difference = home(lhs), lhs - rhs
    if (finding := compare_forms(lhs, rhs, limit)).sufficient:
        if not finding.is_proof:
            raise KindError(f"{type(algebra).__name__} changes GenericHopfAlgebra, so its axioms are not known.")
        return proof(lhs, rhs, finding)
    own = claims(algebra)

    def differ(assumed: Assumptions) -> bool:
        values = Words(algebra, limit, assumed).form(difference).terms.values()
        return any(is_zero(value) is False for value in values)

    if decided := any(map(differ, [own] if own else [(name,) for name in PROPERTIES])):
        reason = "fails in general"
    else:
        reason = "does not follow, since the normal forms differ" if differ(own) else UNDECIDED
    if enough := _sufficient(difference, limit, PROPERTIES):
        reason += "; it holds if the algebra is " + ", or if it is ".join(" and ".join(each) for each in enough)
    left, right, rest = normal_forms([lhs, rhs, difference], limit)
    return Verdict(holds=False, decided=decided, sides=(lhs, rhs), reason=reason, lhs=left, rhs=right, difference=rest)
