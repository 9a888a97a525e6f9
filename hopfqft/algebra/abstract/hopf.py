"""The abstract Hopf algebra."""

from abc import abstractmethod
from collections.abc import Mapping
from contextlib import suppress

from hopfqft.algebra.abstract.bases import other_of_degree_zero
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.terms import Basis, basis_terms, combination
from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.maps.coproducts import Antipode, Coproduct, Counit, HopfCoproduct
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar


class HopfAlgebra(GradedAlgebra):
    r"""A graded algebra with a coproduct, a counit and an antipode.

    .. math:: m \circ (S \otimes \mathrm{id}) \circ \Delta = \eta \circ \varepsilon

    A subclass adds :meth:`coproduct_on_basis` to what a :class:`GradedAlgebra` gives. If only 1 has degree 0, the
    counit and the antipode follow. :func:`check_axioms` tells whether it all fits.

    >>> from math import comb
    >>> class DividedPowers(hq.HopfAlgebra):
    ...     one_basis = 0
    ...     def product_on_basis(self, m, n):
    ...         return {m + n: comb(m + n, n)}
    ...     def coproduct_on_basis(self, n):
    ...         return {(k, n - k): 1 for k in range(n + 1)}
    ...     def degree_on_basis(self, n):
    ...         return n
    ...     def basis_keys(self, degree):
    ...         return [degree]
    >>> bool(hq.check_axioms(DividedPowers(), degree=5))
    True
    """

    #: Whether the algebra claims to be graded cocommutative, which :func:`check_axioms` then checks.
    cocommutative = False
    is_hopf = True

    @abstractmethod
    def coproduct_on_basis(self, basis: Basis, /) -> Mapping[tuple[Basis, Basis], Scalar]:
        """The coproduct of a basis element, as ``{(left key, right key): coefficient}``."""

    def counit_on_basis(self, basis: Basis, /) -> Scalar:
        """The counit of a basis element. By default it is 1 on the unit and 0 on the rest.

        Other basis elements of degree 0, and all in a :attr:`~GradedAlgebra.filtered` algebra, get 1 if Δg = g⊗g. They
        get 0 only if that fits their coproduct.
        """
        if basis == self.one_basis or (self.degree_on_basis(basis) and not self.filtered):
            return int(basis == self.one_basis)
        coproducts = self.term_arithmetic.coproducts

        def is_group_like(key: Basis) -> bool:
            return coproducts[key] == {((key, key), (), ()): 1}

        if is_group_like(basis):
            return 1
        terms = coproducts[basis].items()
        kept = [(value, basis_terms(right)) for ((left, right), _, _), value in terms if is_group_like(left)]
        if combination(kept) != basis_terms(basis):
            raise InputError(
                f"{self} is not connected and graded: the coproduct of {self.text_on_basis(basis)} shows that the "
                "counit is not 0 on all but 1 and the group-like basis elements. Give it counit_on_basis."
            )
        return 0

    def antipode_on_basis(self, basis: Basis, /) -> Mapping[Basis, Scalar]:
        r"""The antipode of a basis element. By default it solves :math:`\sum S(x')\,x'' = 0` degree by degree."""
        return {key: scalar(each) for ((key,), _, _), each in self.term_arithmetic.solved_antipode(basis).items()}

    @cached_property
    def coproduct(self) -> Coproduct:
        r"""The coproduct Δ, into two factors. In S(V) it splits a monomial in all ways, with the sign of each.

        .. math:: \Delta(\phi_1 \cdots \phi_n) = \sum_{I \sqcup J} \pm\, \phi_I \otimes \phi_J

        >>> S.coproduct(c * d)
        1⊗c*d + c⊗d - d⊗c + c*d⊗1
        """
        return HopfCoproduct(self)

    @cached_property
    def counit(self) -> Counit:
        """The counit ε, a map to the scalars. In S(V) it gives the constant term."""
        return Counit(self)

    @cached_property
    def antipode(self) -> LinearMap:
        """The antipode S, the inverse of the identity under convolution. In S(V) it changes the sign of each field."""
        return Antipode(self)

    @cached_property
    def reduced_coproduct(self) -> LinearMap:
        r""":math:`\Delta x - x \otimes 1 - 1 \otimes x`, and 0 on the unit.

        The formula is for each other basis element x, also a group-like one.

        >>> S.reduced_coproduct(c * d)
        c⊗d - d⊗c
        """
        name, identity, unit = Name("Δ'", r"\tilde{\Delta}"), self.identity, self.unit
        with suppress(KindError):  # a generic factor has no basis to look at
            if self.filtered or other_of_degree_zero(self) is not None:
                on_unit = tensor(unit, unit) @ linear_map(self, self.tensor_power(0), _is_one, labels_alike=True)
                return Defined(self.coproduct - tensor(identity, unit) - tensor(unit, identity) + on_unit, name)
        return Defined(self.coproduct.truncated(1), name)

    @cached_property
    def adjoint_action(self) -> LinearMap:
        r"""The left adjoint action, from two factors to one. For a primitive x it is the :func:`commutator`.

        .. math:: \mathrm{ad}(x \otimes y) = \sum \chi(|x_{(2)}|, |y|)\; x_{(1)}\, y\, S(x_{(2)})

        >>> S.adjoint_action(2 + c, d)
        2*d
        """
        identity, product = self.identity, self.product
        spread = tensor(identity, self.braiding) @ tensor(self.coproduct, identity)
        name = Name("ad", r"\mathrm{ad}").on_tensors(self.power)
        return Defined(product @ tensor(product, self.antipode) @ spread, name)

    def iterated_coproduct(self, times: int) -> LinearMap:
        r""":math:`\Delta^k`, into k + 1 factors.

        >>> S.iterated_coproduct(2)(c)
        1⊗1⊗c + 1⊗c⊗1 + c⊗1⊗1
        """
        return self.coproduct.iterated(times)

    def truncated_coproduct(self, least: int) -> LinearMap:
        r""":math:`\Delta_{\ge k}`: the terms with at least k fields, or ends of edges, on each side.

        >>> S.truncated_coproduct(2)(a**4)
        6*a**2⊗a**2
        """
        return self.coproduct.truncated(least)


def _is_one(monomial: Element) -> int:
    return int(monomial == 1)
