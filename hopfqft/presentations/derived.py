"""What duals, doubles and twists share: each is made from another algebra, and has its scalars."""

from abc import ABC, abstractmethod
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Arithmetic, Basis, Coefficient, Element, Terms, make, scalar
from hopfqft.calculus.linear_algebra.inverses import solved_inverse
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar
from hopfqft.presentations.algebras import PresentedAlgebra

_REMEMBERED = 200_000


class Receiving(ABC):
    """An algebra that holds the one it is made from, or has the same elements."""

    @abstractmethod
    def __call__(self, element: Any) -> Element:
        """An element of that algebra, or a tensor of such, as one of this algebra."""


def carried_over(algebra: GradedAlgebra, value: Any) -> Any:
    """An element that was given in an algebra which this one is made from, in this one. Anything else stays."""
    is_foreign = isinstance(value, Element) and value.algebra.base != algebra.base
    return algebra(value) if is_foreign and isinstance(algebra, PresentedAlgebra | Receiving) else value


class DerivedArithmetic(Arithmetic):
    """Its coefficients lie in the ring of the ``source``, so that they stay series or stay in lowest terms."""

    def __init__(self, structure: Any, source: Arithmetic) -> None:
        super().__init__(structure)
        self.scalars, self.parameters = source.scalars, source.parameters
        if self.scalars is not None:
            products = self._products
            self._products = Memo(lambda pair: list(self._settled(dict(products[pair])).items()), _REMEMBERED)

    def _settled(self, terms: dict[Any, Coefficient]) -> dict[Any, Coefficient]:
        return terms if self.scalars is None else self.scalars.settled(terms)

    def coproduct(self, basis: Basis) -> Terms:
        return self._settled(super().coproduct(basis))

    def antipode(self, basis: Basis) -> Terms:
        return self._settled(super().antipode(basis))

    def inverse(self, terms: Terms) -> Terms | None:
        found = terms and solved_inverse(make(self.structure.tensor_power(len(next(iter(terms))[0])), terms))
        return found.raw_terms if isinstance(found, Element) else None


def by_keys(x: Element) -> dict[Basis, Scalar]:
    """An element as an ``…_on_basis`` method gives it."""
    return {keys[0] if x.algebra.power == 1 else keys: scalar(each) for (keys, _, _), each in x.raw_terms.items()}


def basis_element(algebra: GradedAlgebra, key: Basis) -> Element:
    """The element of a key that is known to be one of the basis."""
    return make(algebra, {((key,) if algebra.power == 1 else key, (), ()): 1})
