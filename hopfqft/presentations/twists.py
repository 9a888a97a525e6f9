"""Drinfeld twists: the same algebra, with a coproduct that is conjugated by a cocycle."""

from collections.abc import Iterable, Mapping
from typing import Any

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.own_maps import new_algebra_map, new_derivation
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Arithmetic, Basis, Element, Terms, make, terms_of
from hopfqft.calculus.series.functions import inverse
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError, KindError, LimitError
from hopfqft.foundations.progress import Progress, advance
from hopfqft.foundations.scalars import Scalar
from hopfqft.identities.samples import takes_labels
from hopfqft.identities.sampling import verify_elements
from hopfqft.identities.trust import axioms_are_proved
from hopfqft.presentations.derived import DerivedArithmetic, Receiving, basis_element, by_keys, carried_over
from hopfqft.presentations.twisted_maps import twisted_algebra_map, twisted_derivation
from hopfqft.presentations.two_tensors import even_part, require_hopf, two_tensor
from hopfqft.spaces.signs import Grade


class _SameProducts(DerivedArithmetic):
    """The keys and the products are those of the source."""

    def __init__(self, structure: Any, source: Arithmetic) -> None:
        super().__init__(structure, source)
        self.generated_up_to = source.generated_up_to
        for name in ("on_basis", "multiply", "power", "inverse"):
            setattr(self, name, getattr(source, name))


class TwistedAlgebra(Receiving, HopfAlgebra):
    """What :func:`drinfeld_twist` gives. Call it on an element of H, or on a tensor of those, to carry that over."""

    filtered = True

    def __init__(self, algebra: HopfAlgebra, twist: Element, inverse_twist: Element) -> None:
        #: H, with the coproduct that it had.
        self.algebra = algebra
        #: F, as an element of H⊗H.
        self.twist = twist
        self._inverse_twist, self.sign_rule, self.basis_scope = inverse_twist, algebra.sign_rule, algebra.basis_scope

    def __call__(self, element: Any) -> Element:
        if not isinstance(element, Element):
            return self(make(self.algebra, terms_of(self.algebra, element)))
        if element.algebra.base == self:
            return element
        size, source = self.algebra.power, self.algebra
        element = carried_over(source, element)
        power = max(element.algebra.power // size, 1)
        terms: Terms = terms_of(source.tensor_power(power), element.doit(deep=False))
        if size > 1:
            starts = range(0, size * power, size)
            terms = {(tuple(key[0][k : k + size] for k in starts), (), ()): each for key, each in terms.items()}
        return make(self.tensor_power(power), terms)

    @property
    def gens(self) -> tuple[Element, ...]:
        """The generators of H, carried over."""
        return tuple(map(self, self.algebra.gens))

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """:meta private:"""
        return (_SameProducts if self.algebra.power == 1 else DerivedArithmetic)(self, self.algebra.term_arithmetic)

    # What changes

    def coproduct_on_basis(self, basis: Basis, /) -> dict[tuple[Basis, Basis], Scalar]:
        return by_keys(
            self(self.twist * self.algebra.coproduct(basis_element(self.algebra, basis)) * self._inverse_twist)
        )

    def antipode_on_basis(self, basis: Basis, /) -> dict[Basis, Scalar]:
        before, after = self._conjugators
        return by_keys(before * self.algebra.antipode(basis_element(self.algebra, basis)) * after)

    @cached_property
    def _conjugators(self) -> tuple[Element, Element]:
        """u = m(id⊗S)F, and its inverse m(S⊗id)F⁻¹."""
        m, antipode, identity = self.algebra.product, self.algebra.antipode, self.algebra.identity
        return m(tensor(identity, antipode)(self.twist)), m(tensor(antipode, identity)(self._inverse_twist))

    # What stays

    @property
    def one_basis(self) -> Basis:
        return self.algebra.one_basis

    def product_on_basis(self, first: Basis, second: Basis, /) -> Mapping[Basis, Scalar]:
        return self.algebra.product_on_basis(first, second)

    def counit_on_basis(self, basis: Basis, /) -> Scalar:
        return self.algebra.counit_on_basis(basis)

    def basis_keys(self, degree: int, /) -> Iterable[Basis]:
        return self.algebra.basis_keys(degree)

    def least_dimension(self, degree: int, /) -> int:
        return self.algebra.least_dimension(degree)

    def reduce_key(self, key: Any, /) -> Mapping[Basis, Scalar]:
        return self.algebra.reduce_key(key)

    def degree_on_basis(self, basis: Basis, /) -> int:
        return self.algebra.degree_on_basis(basis)

    def grade_on_basis(self, basis: Basis, /) -> Grade:
        return self.algebra.grade_on_basis(basis)

    def order_on_basis(self, basis: Basis, /) -> Any:
        return self.algebra.order_on_basis(basis)

    def text_on_basis(self, basis: Basis, /) -> str:
        return self.algebra.text_on_basis(basis)

    def latex_on_basis(self, basis: Basis, /) -> str:
        return self.algebra.latex_on_basis(basis)

    @property
    def highest_degree(self) -> int | None:  # type: ignore[override]
        return self.algebra.highest_degree

    @property
    def commutative(self) -> bool:  # type: ignore[override]
        return self.algebra.commutative

    @property
    def is_even(self) -> bool:
        return self.algebra.is_even

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        return all(map(axioms_are_proved, self.algebra.tensor_factors))

    def text_of_algebra(self) -> str:
        return f"({self.algebra})_F"

    def latex_of_algebra(self) -> str:
        return rf"\left({self.algebra.latex_of_algebra()}\right)_F"


new_algebra_map.register(TwistedAlgebra, twisted_algebra_map)
new_derivation.register(TwistedAlgebra, twisted_derivation)


def drinfeld_twist(algebra: HopfAlgebra, twist: Any) -> TwistedAlgebra:
    r"""The Hopf algebra that has the product of H, and a coproduct that is conjugated by an element F of H⊗H.

    .. math:: \Delta_F(x) = F\, \Delta(x)\, F^{-1}, \qquad S_F(x) = u\, S(x)\, u^{-1}, \qquad
              u = m(\mathrm{id} \otimes S) F

    F is refused unless it is even, invertible and a normalised cocycle:

    .. math:: (F \otimes 1)\, (\Delta \otimes \mathrm{id}) F = (1 \otimes F)\, (\mathrm{id} \otimes \Delta) F, \qquad
              (\varepsilon \otimes \mathrm{id}) F = (\mathrm{id} \otimes \varepsilon) F = 1

    Call the result on an element of H, or on a tensor of those, to carry that over. Its degree is only a filtration.

    >>> h = sp.Symbol("h")
    >>> A = hq.FreeAlgebra("H E", modulo=h**4)
    >>> H, E = A.gens
    >>> U = hq.quotient(A, [hq.commutator(H, E) - 2 * E])
    >>> H, E = U.gens
    >>> J = hq.drinfeld_twist(U, hq.exp(hq.tensor(H, hq.log(1 + h * E)) / 2))
    >>> J.coproduct(J(E))
    1⊗E + E⊗1 + h*E⊗E
    """
    algebra = require_hopf(algebra, "drinfeld_twist")
    if takes_labels(algebra):
        raise KindError(f"The fields of {algebra} take labels, which a twisted algebra cannot. Use a FiniteSpace.")
    f = two_tensor(algebra, twist).doit(deep=False)
    one, identity, delta, counit = algebra.one, algebra.identity, algebra.coproduct, algebra.counit
    with Progress("drinfeld_twist", "conditions", 5):
        _require(f, even_part(f), "even", "F and its even part")
        _require(tensor(counit, identity)(f), one, "normalised", "(ε⊗id)F and 1")
        _require(tensor(identity, counit)(f), one, "normalised", "(id⊗ε)F and 1")
        left, right = tensor(f, one) * tensor(delta, identity)(f), tensor(one, f) * tensor(identity, delta)(f)
        _require(left, right, "a cocycle", "(F⊗1)·(Δ⊗id)F and (1⊗F)·(id⊗Δ)F")
        try:
            return TwistedAlgebra(algebra, f, inverse(f))
        except LimitError:
            raise
        except InputError as error:
            raise InputError(f"The twist F must be invertible. {error}") from None


def _require(left: Element, right: Element, quality: str, sides: str) -> None:
    if not (verdict := verify_elements(left, right)):
        known = "is not" if verdict.decided else "cannot be shown to be"
        raise InputError(f"The twist F {known} {quality}: {sides} differ by {verdict.difference!r:.600}. Correct F.")
    advance()
