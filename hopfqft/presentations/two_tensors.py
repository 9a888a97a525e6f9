"""What twists and R-matrices share: they are even elements of H⊗H, and are judged by equations between tensors."""

from dataclasses import replace
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.raw import Element, make, terms_of
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import KindError
from hopfqft.identities.sampling import verify_elements
from hopfqft.identities.verdict import Verdict
from hopfqft.presentations.derived import carried_over


class Formula(Displayed):
    """One side of an equation, as a paper writes it."""

    def __init__(self, text: str, latex: str) -> None:
        self._forms = text, latex

    def _text(self) -> str:
        return self._forms[0]

    def _tex(self) -> str:
        return self._forms[1]


def equation(name: str, lhs: Any, rhs: Any, text: str, latex: str) -> Verdict:
    """The verdict on two elements, which shows the formula in place of their many terms."""
    verdict = verify_elements(lhs, rhs)
    sides = tuple(map(Formula, text.split(" = "), latex.split(" = ")))
    return replace(verdict, name=name, sides=sides, proved=verdict.holds and not verdict.assumptions)


def require_hopf(algebra: Any, what: str) -> HopfAlgebra:
    """The algebra, provided that it has a coproduct."""
    if not isinstance(algebra, GradedAlgebra) or not algebra.power:
        raise KindError(f"{what} takes a Hopf algebra first, not {algebra!r:.200}.")
    if getattr(algebra, "coproduct", None) is None or not isinstance(algebra, HopfAlgebra):
        raise KindError(f"{what} needs a Hopf algebra, but {algebra} has no coproduct.")
    return algebra


def two_tensor(algebra: GradedAlgebra, value: Any) -> Element:
    """What a user gave as an element of H⊗H."""
    square = algebra.tensor_power(2)
    return make(square, terms_of(square, carried_over(algebra, value)))


def even_part(x: Element) -> Element:
    """The terms of the neutral grade."""
    arithmetic = x.algebra.term_arithmetic
    neutral = arithmetic.rule.neutral
    return make(x.algebra, {key: each for key, each in x.raw_terms.items() if arithmetic.grade(key[0]) == neutral})
