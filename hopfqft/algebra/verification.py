"""Checking an identity exactly, on every basis element up to a degree."""

from dataclasses import replace
from itertools import chain
from math import prod
from typing import Any

import sympy as sp

from hopfqft.algebra.element import Element
from hopfqft.algebra.graded import GradedAlgebra, Named
from hopfqft.algebra.maps import LinearMap, check_parallel
from hopfqft.algebra.terms import Key, Terms, accumulate, cleaned
from hopfqft.algebra.verdict import Verdict
from hopfqft.foundations.arguments import size_limit, whole_number
from hopfqft.foundations.errors import InputError, KindError, LimitError
from hopfqft.foundations.scalars import Scalar, exact, symbolic
from hopfqft.spaces.fields import Generator

#: The default limit on the work of a check, in terms of the coproducts of the basis elements that it tries.
CHECK_LIMIT = 500_000


def verify(lhs: Any, rhs: Any, *, degree: int | None = None, limit: float | None = CHECK_LIMIT) -> Verdict:
    """Whether two maps agree up to a degree, or two elements are equal. Nothing is sampled.

    On a finite space every basis element is tried. On fields with labels every mix of fields is, with symbolic labels
    that coincide in every way, and with those that the maps' elements and dictionaries name. Formal edges are written
    out before anything is refuted. The verdict says *proved* only if both sides are even algebra maps by construction,
    treat all labels alike, and agree on a whole generating set.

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
    return verify_on(lhs, rhs, samples(lhs.domain, degree, limit, _named_labels(lhs, rhs)), degree)


def _named_labels(*maps: LinearMap) -> Named:
    """A map that mentions ψ(x) may treat that label unlike any other."""
    keys = (key for f in maps for each in f._contents() if isinstance(each, Element) for key in each._terms)
    fields = (field for factors, _ in keys for basis in factors if isinstance(basis, tuple) for field in basis)
    return tuple(dict.fromkeys(field.labels for field in fields if isinstance(field, Generator) and field.labels))


def _as_map(side: Any, other: Any) -> LinearMap:
    if isinstance(side, LinearMap):
        return side
    if isinstance(side, Element) or side != 0:
        raise KindError(f"verify compares two maps or two elements, not the map {other} and {side!r}.")
    return (0 * other)._named("0", "0")  # type: ignore[no-any-return]


def samples(algebra: GradedAlgebra, degree: int, limit: float | None, named: Named = ()) -> list[Key]:
    """The basis elements up to a degree, smallest first."""
    allowed, spent, keys = size_limit(limit), 0, list[Key]()
    for current in range(degree + 1):
        found: dict[Key, None] = {}
        for key in chain([None], algebra._samples(current, named)):  # even a degree with no basis elements takes work
            spent += current + (prod(map(algebra.base._effort, key[0])) if key and key not in found else 0)
            if spent > allowed:
                raise LimitError(
                    f"Degree {degree} is too large to check on {algebra}: at degree {current} the work passes "
                    f"the limit of {allowed:,.0f} terms. Lower the degree, or raise it with limit= (--limit)."
                )
            if key:
                found[key] = None
        keys += sorted(found, key=algebra._ordering())
    return keys


def verify_on(lhs: LinearMap, rhs: LinearMap, keys: list[Key], degree: int, name: str | None = None) -> Verdict:
    verdict = Verdict(holds=True, degree=degree, name=name, sides=(lhs, rhs), scope=lhs.domain.base._scope)
    for key in keys:
        if evidence := _disagreement(lhs.codomain, lhs._image({key: 1}), rhs._image({key: 1})):
            return replace(verdict, holds=False, counterexample=lhs.domain._result({key: 1}), **evidence)
    generated = lhs.domain.base._proves(degree, uniform=lhs._uniform and rhs._uniform)
    return replace(verdict, proved=generated and lhs._multiplicative and rhs._multiplicative)


def _verify_elements(lhs: Any, rhs: Any) -> Verdict:
    element = next((side for side in (lhs, rhs) if isinstance(side, Element)), None)
    if element is None:  # two values of a map to the scalars
        difference = symbolic(exact(lhs, "Each side") - exact(rhs, "Each side"))
        evidence = {} if _is_zero(difference) else {"lhs": lhs, "rhs": rhs, "difference": difference}
    else:
        algebra = element.algebra
        evidence = _disagreement(algebra, algebra._terms_of(lhs), algebra._terms_of(rhs))
    if not evidence:
        return Verdict(holds=True, sides=(lhs, rhs))
    difference = evidence["difference"]
    smallest = difference if element is None else min((m for m, _ in difference.terms()), key=lambda m: m.degree)
    return Verdict(holds=False, counterexample=smallest, **evidence)


def _is_zero(difference: Scalar) -> bool:
    if not isinstance(difference, sp.Expr):
        return not difference
    difference = sp.expand(difference)
    if sp.simplify(difference.removeO(), doit=False) != 0:
        return False
    if difference.has(sp.O):
        raise InputError(f"The two sides agree up to {difference.getO()}, and no more is known. Use removeO() on both.")
    return True


def _disagreement(algebra: GradedAlgebra, left: Terms, right: Terms) -> dict[str, Any]:
    """Both sides and their difference, unless they are equal."""
    left, right = cleaned(left), cleaned(right)
    difference = dict(left)
    accumulate(difference, right.items(), -1)
    difference = cleaned(difference)
    written = cleaned(algebra.base._written_out(difference))
    if all(map(_is_zero, written.values())):
        return {}
    return {"lhs": algebra._result(left), "rhs": algebra._result(right), "difference": algebra._result(difference)}
