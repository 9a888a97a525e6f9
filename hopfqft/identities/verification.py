"""Deciding an identity: by normal forms where there are some, and otherwise up to a degree."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap, check_parallel
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.raw import Element
from hopfqft.foundations.arguments import size_limit, whole_number
from hopfqft.foundations.errors import HopfQFTError, KindError, LimitError
from hopfqft.foundations.scalars import Scalar
from hopfqft.identities.counterexamples import CounterexampleSearch
from hopfqft.identities.forms.walk import NoNormalFormError, home
from hopfqft.identities.on_generators import generating_degree, generators_decide
from hopfqft.identities.proofs import Finding, compare_forms, from_axioms, in_general, proof
from hopfqft.identities.samples import CHECK_LIMIT, given_labels, label_names, named_labels, samples
from hopfqft.identities.sampling import verify_elements, verify_on
from hopfqft.identities.verdict import Verdict

_ASK = "Give a degree to check up to, as in verify(lhs, rhs, degree=4)."
#: The shares of the limit that the search for a counterexample gets, when it is asked for and when it is an extra.
_SEARCH, _EXTRA_SEARCH = 1 / 4, 1 / 50
_MOST_DEGREE_OF_AXIOMS = 8


def verify(
    lhs: LinearMap | Element | Scalar,
    rhs: LinearMap | Element | Scalar,
    *,
    degree: int | None = None,
    labels: Any = (),
    limit: float | None = CHECK_LIMIT,
) -> Verdict:
    """Whether two maps are equal, or two elements.

    Without a ``degree``, two maps are proved equal in all degrees by their normal forms, or refuted by a smallest
    counterexample. If neither can be done, an error says why. With a ``degree``, the verdict is true if they agree on
    every basis element up to there, and it adds whether they are proved equal, or known to differ further up.

    On fields with labels every mix of fields is tried, with symbolic labels that coincide in every way, with those that
    the maps' elements and dictionaries name, and with the given ``labels``. Where a function of yours could tell labels
    apart, small integers are tried too, and the verdict lists them.

    ``limit`` bounds the terms of a normal form, those in the coproducts of the basis elements that are tried, and the
    work of the search for a counterexample.

    >>> hq.verify(S.braiding @ S.coproduct, S.coproduct)
    τ∘Δ = Δ: proved for every field space and sign rule
    >>> hq.verify(S.product @ S.coproduct, S.identity)
    m∘Δ = id: fails
      counterexample: a
      left side:      2*a
      right side:     a
      difference:     a
    """
    if not isinstance(lhs, LinearMap) and not isinstance(rhs, LinearMap):
        return verify_elements(lhs, rhs)
    lhs, rhs = (_as_map(side, other) for side, other in ((lhs, rhs), (rhs, lhs)))
    check_parallel(lhs, rhs, "compare")
    degree, more, allowed = (
        None if degree is None else whole_number(degree, "degree"),
        given_labels(labels),
        size_limit(limit),
    )
    if isinstance(home(lhs), GenericHopfAlgebra):
        return in_general(lhs, rhs, allowed)
    if degree is None:
        return _in_all_degrees(lhs, rhs, allowed)
    named = list(dict.fromkeys([*named_labels(lhs, rhs), *more]))
    keys, finding, extra = samples(lhs.domain, degree, limit, named), None, min(allowed, CHECK_LIMIT)
    with suppress(HopfQFTError):  # what is known beyond the degree must not stand in the way of the answer
        finding = compare_forms(lhs, rhs, extra)
    if finding and finding.is_proof:
        return replace(proof(lhs, rhs, finding), degree=degree)
    verdict = verify_on(lhs, rhs, keys, degree, named=label_names(named))
    if finding and verdict and not verdict.proved:
        with suppress(HopfQFTError):
            return _with_more(verdict, finding, degree, extra * _EXTRA_SEARCH)
    return verdict


def _as_map(side: Any, other: Any) -> LinearMap:
    if isinstance(side, LinearMap):
        return side
    if isinstance(side, Element) or side != 0:
        raise KindError(f"verify compares two maps or two elements, not the map {other} and {side!r}.")
    return Defined(0 * other, Name("0", "0"))


def _with_more(verdict: Verdict, finding: Finding, degree: int, budget: float) -> Verdict:
    """For maps that agree up to the degree."""
    lhs, rhs = verdict.sides
    if finding.sufficient:
        return from_axioms(verdict, finding, degree)[0]
    search = CounterexampleSearch(lhs, rhs, max(finding.lowest, degree + 1), budget)
    if search.evidence.get("decided"):
        return replace(verdict, refutation=search.verdict())
    return replace(search.verdict(), degree=degree) if search.exhaustive else verdict


def _in_all_degrees(lhs: LinearMap, rhs: LinearMap, limit: float) -> Verdict:
    def up_to(degree: int) -> Verdict:
        return verify_on(lhs, rhs, samples(lhs.domain, degree, limit), degree)

    top = generating_degree(lhs.domain) or 0
    highest = None if lhs.domain.base.highest_degree is None else lhs.domain.highest_degree
    try:
        finding = compare_forms(lhs, rhs, limit)
    except (NoNormalFormError, LimitError) as error:
        with suppress(RecursionError):  # the error says so, if that is what is in the way
            if generators_decide(lhs, rhs, top):
                return up_to(top)
        if isinstance(error, NoNormalFormError) and highest is not None:
            return up_to(highest)
        raise type(error)(f"{error} {_ASK}") from None
    if finding.is_proof:
        return proof(lhs, rhs, finding)
    if generators_decide(lhs, rhs, top):
        return up_to(top)
    cause = "The normal forms differ"
    if finding.sufficient:
        if highest is not None:
            with suppress(LimitError):  # the axioms may still be checked up to some degree
                return up_to(highest)
        verdict, axioms = from_axioms(Verdict(holds=True, sides=(lhs, rhs)), finding, _MOST_DEGREE_OF_AXIOMS)
        if axioms:  # they were checked on the algebra's maps, and the identity is too
            checked = up_to(axioms.degree or 0)
            return replace(checked, reason=verdict.reason, assumptions=verdict.assumptions) if checked else checked
        cause = (
            f"The identity follows from axioms that {home(lhs)} breaks ({next(p.name for p in axioms.parts if not p)})"
        )
    search = CounterexampleSearch(
        lhs, rhs, finding.lowest, limit * _SEARCH if limit < float("inf") else 100 * CHECK_LIMIT
    )
    if search.evidence or search.exhaustive:
        return search.verdict()
    if highest is not None:
        with suppress(LimitError):
            return up_to(highest)
    reached = f"up to degree {search.degree}" if search.degree >= finding.lowest else f"at degree {finding.lowest}"
    raise KindError(
        f"{cause}, but no counterexample was found in {lhs.domain} {reached}, within the limit of {limit:,.0f}. {_ASK}"
    )
