"""The dual of a Hopf algebra. Its structure constants are those of the algebra, transposed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.degrees import all_keys, require_grading
from hopfqft.algebra.abstract.dimensions import LOW_DEGREE, least_dimension
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Arithmetic, Basis, Element
from hopfqft.calculus.series.convolution import require_connected_algebra
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import cache, cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_size
from hopfqft.identities.samples import takes_labels
from hopfqft.identities.trust import axioms_are_proved, sign_check
from hopfqft.presentations.derived import DerivedArithmetic
from hopfqft.spaces.signs import Grade

#: For each degree, the rows of a matrix by their keys.
_Table: TypeAlias = Callable[[int], dict[Any, dict[Any, Scalar]]]


class Dual(HopfAlgebra):
    r"""The dual of a finite-dimensional Hopf algebra, or the graded dual of a connected one with finite degrees.

    .. math::

        \langle fg, x \rangle = \langle f \otimes g, \Delta x \rangle, \quad
        \langle \Delta f, x \otimes y \rangle = \langle f, xy \rangle, \quad
        \langle f \otimes g, x \otimes y \rangle = \chi(|g|, |x|)\, \langle f, x \rangle \langle g, y \rangle

    Its basis element δ(x) is 1 on the basis element x and 0 on the others, and has the key, degree and grade of x. The
    product is the convolution of linear forms. Its unit 1 is the counit, which stands in the basis in place of δ(1).
    If the algebra is only :attr:`~GradedAlgebra.filtered`, all of the dual has degree 0.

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
        if algebra.highest_degree is None:
            require_grading(algebra, "The dual of an infinite-dimensional algebra", "Take a finite quotient first.")
            require_connected_algebra(algebra, "The graded dual")

    def __call__(self, element: Any) -> Element:
        """The element with the same coefficients as one of the algebra, so that a basis element x gives δ(x)."""
        terms = (self.algebra.zero + element).doit(deep=False).terms()
        return self.element(self.in_basis({basis.key: value for basis, value in terms}))

    def in_basis(self, values: Mapping[Basis, Scalar]) -> dict[Basis, Scalar]:
        """The coefficients of the form that has these values on the basis. They differ by δ(1) = 1 − Σ ε(x) δ(x).

        :meta private:
        """
        if not (on_one := values.get(self.one_basis, 0)):
            return dict(values)
        return {**values, **{key: values.get(key, 0) - on_one * each for key, each in self._counits.items()}}

    @cached_property
    def _counits(self) -> dict[Basis, Scalar]:
        """The counit of the algebra, where it is not 0, on all but 1."""
        others = (key for key in self.basis_keys(0) if key != self.one_basis)
        return {key: value for key in others if (value := self.algebra.counit_on_basis(key))}

    @cached_property
    def pairing(self) -> LinearMap:
        """The map from ``tensor(dual, algebra)`` to the scalars that evaluates a form on an element.

        >>> D = hq.Dual(S)
        >>> D.pairing(D(a**2), (1 + e * a) ** 2)
        e**2
        """
        return linear_map(tensor(self, self.algebra), self.tensor_power(0), self._evaluated, name="ev")

    def _evaluated(self, pair: Element) -> Scalar:
        form, *factors = pair.key
        key = factors[0] if len(factors) == 1 else tuple(factors)
        return int(form == key) or (self._counits.get(key, 0) if form == self.one_basis else 0)

    # What is transposed

    def product_on_basis(self, first: Basis, second: Basis, /) -> dict[Basis, Scalar]:
        if self.one_basis in (first, second):
            return {second if first == self.one_basis else first: 1}
        row = self._products(self.degree_on_basis(first) + self.degree_on_basis(second)).get((first, second), {})
        return {basis: self._sign(first, second) * value for basis, value in row.items()}

    def coproduct_on_basis(self, basis: Basis, /) -> dict[tuple[Basis, Basis], Scalar]:
        if basis == self.one_basis:
            return {(basis, basis): 1}
        total: dict[tuple[Basis, Basis], Scalar] = defaultdict(int)
        for (first, second), value in self._coproducts(self.degree_on_basis(basis))[basis].items():
            for (left, x), (right, y) in product(self.in_basis({first: 1}).items(), self.in_basis({second: 1}).items()):
                total[left, right] += self._sign(first, second) * value * x * y
        return dict(total)

    def counit_on_basis(self, basis: Basis, /) -> Scalar:
        return int(basis == self.one_basis)

    def antipode_on_basis(self, basis: Basis, /) -> dict[Basis, Scalar]:
        return {basis: 1} if basis == self.one_basis else self._antipodes(self.degree_on_basis(basis))[basis]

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

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """:meta private:"""
        return DerivedArithmetic(self, self.algebra.term_arithmetic)

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        return all(axioms_are_proved(each) and not sign_check(each).fault for each in self.algebra.tensor_factors)

    @property
    def is_even(self) -> bool:
        return self.algebra.is_even

    @property
    def highest_degree(self) -> int | None:  # type: ignore[override]
        return 0 if self.algebra.filtered else self.algebra.highest_degree

    @property
    def one_basis(self) -> Basis:
        return self.algebra.one_basis

    def basis_keys(self, degree: int, /) -> Iterator[Basis]:
        if self.algebra.filtered:
            yield from () if degree else all_keys(self.algebra)
            return
        check_size("The basis", self.least_dimension(degree), 1)
        for count, basis in enumerate(self.algebra.basis_keys(degree)):
            check_size("The basis", count, degree)
            yield basis

    def least_dimension(self, degree: int, /) -> int:
        return (
            least_dimension(self.algebra, degree)
            if degree > LOW_DEGREE and not self.algebra.filtered
            else int(not degree)
        )

    def reduce_key(self, key: Any, /) -> Mapping[Basis, Scalar]:
        return self.algebra.reduce_key(key)

    def degree_on_basis(self, basis: Basis, /) -> int:
        return 0 if self.algebra.filtered else self.algebra.degree_on_basis(basis)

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
