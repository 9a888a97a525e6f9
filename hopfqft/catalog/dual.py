"""The graded dual of a Hopf algebra. Its structure constants are those of the algebra, transposed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.dimensions import LOW_DEGREE, least_dimension
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Basis, Element
from hopfqft.calculus.series.convolution import require_connected_algebra
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import cache, cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_size
from hopfqft.identities.samples import takes_labels
from hopfqft.identities.trust import axioms_are_proved, sign_check
from hopfqft.spaces.signs import Grade

#: For each degree, the rows of a matrix by their keys.
_Table: TypeAlias = Callable[[int], dict[Any, dict[Any, Scalar]]]


class Dual(HopfAlgebra):
    r"""The graded dual of a connected Hopf algebra that has a finite basis in each degree.

    .. math::

        \langle fg, x \rangle = \langle f \otimes g, \Delta x \rangle, \quad
        \langle \Delta f, x \otimes y \rangle = \langle f, xy \rangle, \quad
        \langle f \otimes g, x \otimes y \rangle = \chi(|g|, |x|)\, \langle f, x \rangle \langle g, y \rangle

    Its basis element δ(x) is 1 on the basis element x and 0 on the others, and has the key, degree and grade of x. The
    product is the convolution of linear forms.

    >>> D = hq.Dual(S)
    >>> D(a) * D(a), D(c) * D(d)
    (2*δ(a**2), -δ(c*d))
    """

    def __init__(self, algebra: HopfAlgebra) -> None:
        #: The algebra of which this is the dual.
        self.algebra = instance(algebra, HopfAlgebra, "What has a dual")  # type: ignore[type-abstract]
        self.sign_rule = algebra.sign_rule
        if not algebra.power or any(isinstance(each, GenericHopfAlgebra) for each in algebra.tensor_factors):
            raise InputError(f"There are no basis elements of {algebra} to take the duals of.")
        if takes_labels(algebra):
            raise InputError(f"{algebra} has no graded dual: labels make its basis infinite. Use a FiniteSpace.")
        if scope := algebra.basis_scope.strip(", "):
            raise InputError(f"{algebra} has no graded dual: it lists only part of its basis ({scope}).")
        require_connected_algebra(algebra, "The graded dual")

    def __call__(self, element: Any) -> Element:
        """The element with the same coefficients as one of the algebra, so that a basis element x gives δ(x)."""
        terms = (self.algebra.zero + element).doit(deep=False).terms()
        return self.element({basis.key: value for basis, value in terms})

    @cached_property
    def pairing(self) -> LinearMap:
        """The map from ``tensor(dual, algebra)`` to the scalars that evaluates a form on an element.

        >>> D = hq.Dual(S)
        >>> D.pairing(D(a**2), (1 + e * a) ** 2)
        e**2
        """
        return linear_map(tensor(self, self.algebra), self.tensor_power(0), _evaluated, name="ev")

    # What is transposed

    def product_on_basis(self, first: Basis, second: Basis, /) -> dict[Basis, Scalar]:
        row = self._products(self.degree_on_basis(first) + self.degree_on_basis(second)).get((first, second), {})
        return {basis: self._sign(first, second) * value for basis, value in row.items()}

    def coproduct_on_basis(self, basis: Basis, /) -> dict[tuple[Basis, Basis], Scalar]:
        row = self._coproducts(self.degree_on_basis(basis))[basis]
        return {pair: self._sign(*pair) * value for pair, value in row.items()}

    def antipode_on_basis(self, basis: Basis, /) -> dict[Basis, Scalar]:
        return self._antipodes(self.degree_on_basis(basis))[basis]

    def _sign(self, first: Basis, second: Basis) -> int:
        arithmetic = self.term_arithmetic
        return arithmetic.rule.sign(arithmetic.grades[second], arithmetic.grades[first])

    @cached_property
    def _products(self) -> _Table:
        return _transposed(self.algebra.coproduct_on_basis, self.basis_keys)

    @cached_property
    def _coproducts(self) -> _Table:
        def pairs(degree: int) -> Iterator[tuple[Basis, Basis]]:
            for left in range(degree, -1, -1):
                yield from product(self.basis_keys(left), self.basis_keys(degree - left))

        return _transposed(lambda pair: self.algebra.product_on_basis(*pair), pairs)

    @cached_property
    def _antipodes(self) -> _Table:
        return _transposed(self.algebra.antipode_on_basis, self.basis_keys)

    @property
    def commutative(self) -> bool:  # type: ignore[override]
        return self.algebra.cocommutative

    @property
    def cocommutative(self) -> bool:  # type: ignore[override]
        return self.algebra.commutative

    # What is shared

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        return all(axioms_are_proved(each) and not sign_check(each).fault for each in self.algebra.tensor_factors)

    @property
    def is_even(self) -> bool:
        return self.algebra.is_even

    @property
    def one_basis(self) -> Basis:
        return self.algebra.one_basis

    def basis_keys(self, degree: int, /) -> Iterator[Basis]:
        check_size("The basis", self.least_dimension(degree), 1)
        for count, basis in enumerate(self.algebra.basis_keys(degree)):
            check_size("The basis", count, degree)
            yield basis

    def least_dimension(self, degree: int, /) -> int:
        return least_dimension(self.algebra, degree) if degree > LOW_DEGREE else int(not degree)

    def reduce_key(self, key: Any, /) -> Mapping[Basis, Scalar]:
        return self.algebra.reduce_key(key)

    def degree_on_basis(self, basis: Basis, /) -> int:
        return self.algebra.degree_on_basis(basis)

    def grade_on_basis(self, basis: Basis, /) -> Grade:
        return self.algebra.grade_on_basis(basis)

    def order_on_basis(self, basis: Basis, /) -> Any:
        return self.algebra.order_on_basis(basis)

    def text_on_basis(self, basis: Basis, /) -> str:
        return "1" if basis == self.one_basis else f"δ({self.algebra.text_on_basis(basis)})"

    def latex_on_basis(self, basis: Basis, /) -> str:
        return "1" if basis == self.one_basis else rf"\delta({self.algebra.latex_on_basis(basis)})"

    def text_of_algebra(self) -> str:
        return f"Dual({self.algebra})"

    def latex_of_algebra(self) -> str:
        return rf"\left({self.algebra.latex_of_algebra()}\right)^{{\ast}}"


def _evaluated(pair: Element) -> int:
    form, *factors = pair.key
    return int(form == (factors[0] if len(factors) == 1 else tuple(factors)))


def _transposed(column: Callable[[Any], Mapping[Any, Scalar]], keys: Callable[[int], Iterable[Any]]) -> _Table:
    @cache
    def table(degree: int) -> dict[Any, dict[Any, Scalar]]:
        rows: dict[Any, dict[Any, Scalar]] = {}
        size = 0
        for key in keys(degree):
            for row, value in (entries := column(key)).items():
                rows.setdefault(row, {})[key] = value
            check_size(f"The dual's table for degree {degree}", size := size + len(entries), degree)
        return rows

    return table
