"""Tensor products of algebras. That of Hopf algebras is a Hopf algebra."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any, cast

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.abstract.dimensions import LOW_DEGREE, least_dimension
from hopfqft.algebra.abstract.graded import GradedAlgebra, new_power, new_product
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.mixed import MixedArithmetic
from hopfqft.algebra.arithmetic.terms import SCALAR, Basis, Terms
from hopfqft.algebra.maps.coproducts import Coproduct, Counit
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.structure import Permutation
from hopfqft.algebra.maps.tensors import TensorMap, product_of
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import MismatchError
from hopfqft.foundations.plugins import register
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_size
from hopfqft.spaces.signs import Grade


class TensorProduct(GradedAlgebra):
    """Its keys are tuples of keys, one of each of the ``tensor_factors``."""

    def __init__(self, factors: Sequence[GradedAlgebra]) -> None:
        self._factors, self.power = tuple(factors), len(factors)
        factors = list(dict(zip(map(id, factors), factors, strict=True)).values())  # a power has one, many times
        self.commutative = all(each.commutative for each in factors)
        self.cocommutative = all(getattr(each, "cocommutative", False) for each in factors)
        self.basis_scope = "".join(dict.fromkeys(each.basis_scope for each in factors))
        for each in factors:
            self.sign_rule = factors[0].sign_rule
            if each.sign_rule is not self.sign_rule and each.sign_rule != self.sign_rule:
                raise MismatchError(f"{factors[0]} and {each} have different sign rules, and so no tensor product.")

    @cached_property
    def tensor_factors(self) -> tuple[GradedAlgebra, ...]:
        return self._factors

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """:meta private:"""
        if self.base is not self:
            return self.base.term_arithmetic
        return MixedArithmetic(self, [each.term_arithmetic for each in self._factors])

    @property
    def filtered(self) -> bool:  # type: ignore[override]
        return any(each.filtered for each in self._factors)

    @property
    def highest_degree(self) -> int | None:  # type: ignore[override]
        degrees: list[Any] = [each.highest_degree for each in self._factors]
        return None if None in degrees else sum(degrees)

    @property
    def one_basis(self) -> tuple[Basis, ...]:
        return tuple(each.one_basis for each in self._factors)

    def product_on_basis(self, first: Basis, second: Basis, /) -> dict[Basis, Scalar]:
        terms = self.term_arithmetic.multiply({(first, (), ()): 1}, {(second, (), ()): 1})
        return {factors: scalar(each) for (factors, _, _), each in terms.items()}

    def degree_on_basis(self, basis: Basis, /) -> int:
        return sum(self.term_arithmetic.degrees((basis, (), ())))

    def grade_on_basis(self, basis: Basis, /) -> Grade:
        return self.term_arithmetic.grade(basis)

    @property
    def is_even(self) -> bool:
        return all(each.is_even for each in self._factors)

    def basis_keys(self, degree: int, /) -> list[Basis]:
        check_size("The basis", least_dimension(self, degree) if degree > LOW_DEGREE else 0, degree + self.power)
        return [key[0] for key in dict.fromkeys(sample_keys(self, degree, repeats=False)) if key]

    def text_on_basis(self, basis: Basis, /) -> str:
        return "⊗".join(each.text_on_basis(key) for each, key in zip(self._factors, basis, strict=True)) or "1"

    def latex_on_basis(self, basis: Basis, /) -> str:
        texts = (each.latex_on_basis(key) for each, key in zip(self._factors, basis, strict=True))
        return r" \otimes ".join(texts) or "1"

    def order_on_basis(self, basis: Basis, /) -> Any:
        return tuple(each.order_on_basis(key) for each, key in zip(self._factors, basis, strict=True))

    def reduce_key(self, key: Any, /) -> dict[Basis, Scalar]:
        if type(key) is not tuple or len(key) != self.power:
            raise ValueError(f"It must be a tuple of {self.power} keys.")
        choices = product(*(each.reduce_key(part).items() for each, part in zip(self._factors, key, strict=True)))
        return {tuple(basis for basis, _ in choice): prod(factor for _, factor in choice) for choice in choices}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TensorProduct) and self._factors == other._factors

    def __hash__(self) -> int:
        return hash((self.power, *self._factors[:1]))

    def text_of_algebra(self) -> str:
        return " ⊗ ".join(map(str, self._factors))

    def latex_of_algebra(self) -> str:
        return r" \otimes ".join(each.latex_of_algebra() for each in self._factors)


class TensorPower(TensorProduct):
    r"""A tensor power of a graded algebra, from :meth:`GradedAlgebra.tensor_power`. Its keys are tuples of keys.

    .. math:: (a \otimes b)(a' \otimes b') = \chi(|b|, |a'|)\; a a' \otimes b b'

    That of a :class:`HopfAlgebra` is one too, with :math:`\Delta = (\mathrm{id} \otimes \tau \otimes \mathrm{id})
    \circ (\Delta \otimes \Delta)`.

    >>> S.tensor_power(2).basis(1)
    [1⊗a, 1⊗c, 1⊗d, a⊗1, c⊗1, d⊗1]
    >>> S.tensor_power(2).reduced_coproduct(hq.tensor(c, d))
    -1⊗d⊗c⊗1 + c⊗1⊗1⊗d
    """

    def __init__(self, base: GradedAlgebra, power: int) -> None:
        super().__init__([base] * power)
        self._base, self.sign_rule = base, base.sign_rule

    @property
    def base(self) -> GradedAlgebra:
        return self._base

    def text_of_algebra(self) -> str:
        return f"{self.base}^⊗{self.power}" if self.power else "the scalars"

    def latex_of_algebra(self) -> str:
        return rf"{{{self.base.latex_of_algebra()}}}^{{\otimes {self.power}}}" if self.power else r"\mathbb{C}"


class _FactorCoproducts(Defined, Coproduct):
    def __init__(self, definition: LinearMap, name: Name) -> None:
        Coproduct.__init__(self, definition.domain)
        self.definition, self.built_from, self._name = definition, [definition], name

    def raw_image(self, terms: Terms) -> Terms:
        parts, power = self.domain.term_arithmetic.parts, self.domain.power
        for factors, _, _ in terms if power > 8 else ():
            size = prod(len(part.coproducts[basis]) for part, basis in zip(parts, factors, strict=False))
            check_size("The coproduct", size, 2 * power)
        return self.definition.raw_image(terms)


class HopfProduct(TensorProduct, HopfAlgebra):
    """Its maps are built from those of the factors, so that edges and proofs pass through them."""

    def _of_factors(self, name: str) -> LinearMap:
        return TensorMap([getattr(each, name) for each in self._factors]) if self.power else self.identity

    @cached_property
    def coproduct(self) -> Coproduct:
        each, places = self._of_factors("coproduct"), range(2 * self.power)
        definition = Permutation(each.codomain, [*places[::2], *places[1::2]]) @ each
        return _FactorCoproducts(definition, Name("Δ", r"\Delta").on_tensors(self.power))

    @cached_property
    def counit(self) -> Counit:
        return cast(Counit, Defined(self._of_factors("counit"), Name("ε", r"\varepsilon").on_tensors(self.power)))

    @cached_property
    def antipode(self) -> LinearMap:
        return Defined(self._of_factors("antipode"), Name("S", "S").on_tensors(self.power))

    def coproduct_on_basis(self, basis: Basis, /) -> dict[tuple[Basis, Basis], Scalar]:
        terms = self.coproduct.raw_image({(basis, (), ()): 1})
        return {(factors[: self.power], factors[self.power :]): scalar(each) for (factors, _, _), each in terms.items()}

    def counit_on_basis(self, basis: Basis, /) -> Scalar:
        return scalar(self.counit.raw_image({(basis, (), ()): 1}).get(SCALAR, 0))

    def antipode_on_basis(self, basis: Basis, /) -> dict[Basis, Scalar]:
        return {
            factors: scalar(each) for (factors, _, _), each in self.antipode.raw_image({(basis, (), ()): 1}).items()
        }


class HopfPower(TensorPower, HopfProduct):
    pass


@new_power.register(GradedAlgebra, int)  # type: ignore[untyped-decorator]
def _power(base: GradedAlgebra, power: int) -> GradedAlgebra:
    return (HopfPower if base.is_hopf else TensorPower)(base, power)


@new_product.register(GradedAlgebra, tuple)  # type: ignore[untyped-decorator]
def _product(first: GradedAlgebra, factors: Sequence[GradedAlgebra]) -> GradedAlgebra:
    return (HopfProduct if all(each.is_hopf for each in factors) else TensorProduct)(factors)


@register("tensor", GradedAlgebra, GradedAlgebra)
def _tensor_of_algebras(first: GradedAlgebra, second: GradedAlgebra) -> GradedAlgebra:
    return product_of([first, second])


def braiding(first: GradedAlgebra, second: GradedAlgebra) -> LinearMap:
    r"""The map that exchanges the factors of two algebras, which may differ.

    .. math:: \tau(a \otimes b) = \chi(|a|, |b|)\; b \otimes a

    >>> W = hq.SymmetricAlgebra(hq.FermionicSpace("chi"))
    >>> hq.braiding(S, W)(c, W.fields[0](x))
    -chi(x)⊗c
    """
    both = product_of([instance(each, GradedAlgebra, "What is exchanged") for each in (first, second)])  # type: ignore[type-abstract]
    if first == second:
        return first.braiding
    return Permutation(both, [*range(first.power, both.power), *range(first.power)])
