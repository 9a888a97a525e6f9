"""Maps from a presented algebra that follow from their values on the generators."""

from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.own_maps import Homomorphism
from hopfqft.algebra.raw import (
    Element,
    Terms,
)


class QuotientMap(Homomorphism):
    """The projection on a quotient. It also stands in for the method ``projection(degree)`` that each algebra has."""

    def __init__(self, source: GradedAlgebra, quotient: GradedAlgebra) -> None:
        super().__init__(source, quotient, name="π")

    def __call__(self, argument: Any = None, *more: Any, degree: int | None = None) -> Any:
        if isinstance(self.domain.coerce_to_element(argument), Element):
            return super().__call__(argument, *more)
        return GradedAlgebra.projection(self.codomain, argument if degree is None else degree)

    def on_basis(self, monomial: Element, /) -> Any:
        return self(monomial)

    def plain_image(self, terms: Terms) -> Terms:
        return self.codomain.term_arithmetic.normal(terms)  # type: ignore[attr-defined, no-any-return]
