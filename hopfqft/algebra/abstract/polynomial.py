"""Hopf algebras that are free and graded commutative, so that everything follows from their generators."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import groupby
from typing import Any

from hopfqft.algebra.abstract.bases import multisets
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.coefficients import scalar
from hopfqft.algebra.arithmetic.free import FreeArithmetic
from hopfqft.algebra.arithmetic.monomials import Alphabet, Monomial
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.plugins import overrides
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_steps
from hopfqft.spaces.signs import Grade

_STRUCTURE = "monomial product_on_basis coproduct_on_basis counit_on_basis antipode_on_basis grade_on_basis one_basis"


class PolynomialHopfAlgebra(HopfAlgebra):
    r"""A Hopf algebra of graded-commuting polynomials. A basis key is a sorted tuple of generators.

    .. math:: \Delta(g_1 \cdots g_n) = \Delta g_1 \cdots \Delta g_n

    A generator is any hashable value. A subclass gives :meth:`generators`, :meth:`degree_on_generator` and
    :meth:`coproduct_on_generator`. Setting ``top_degree`` declares that the generators up to that degree are all there
    are, which lets :func:`verify` prove identities between algebra maps.

    >>> class Ladders(hq.PolynomialHopfAlgebra):
    ...     def generators(self, degree):
    ...         return [degree]
    ...     def degree_on_generator(self, n):
    ...         return n
    ...     def coproduct_on_generator(self, n):
    ...         return {((k,) * (k > 0), (n - k,) * (k < n)): 1 for k in range(n + 1)}
    ...     def text_on_generator(self, n):
    ...         return f"l{n}"
    >>> Ladders().antipode(Ladders().element({(3,): 1}))
    -l1**3 + 2*l1*l2 - l3
    """

    commutative = True
    one_basis: Monomial = ()
    #: The highest degree of a generator, or ``None`` if there is none.
    top_degree: int | None = None

    @abstractmethod
    def generators(self, degree: int, /) -> Iterable[Hashable]:
        """The generators of a positive degree."""

    @abstractmethod
    def degree_on_generator(self, generator: Any, /) -> int:
        """The degree of a generator, at least 1."""

    @abstractmethod
    def coproduct_on_generator(self, generator: Any, /) -> Mapping[tuple[Monomial, Monomial], Scalar]:
        """The coproduct of a generator, as ``{(left key, right key): coefficient}``."""

    def antipode_on_generator(self, generator: Any, /) -> Mapping[Monomial, Scalar]:
        """The antipode of a generator that is not primitive. By default it is solved for, degree by degree."""
        return super().antipode_on_basis((generator,))

    def grade_on_generator(self, generator: Any, /) -> Grade:
        """The grade of a generator. By default it is even."""
        return self.sign_rule.neutral

    def order_on_generator(self, generator: Any, /) -> Any:
        """What generators are sorted by; no two may share it. By default they sort as they are."""
        return generator

    def text_on_generator(self, generator: Any, /) -> str:
        """A generator as text."""
        return str(generator)

    def latex_on_generator(self, generator: Any, /) -> str:
        """A generator in LaTeX."""
        return text_latex(self.text_on_generator(generator))

    def is_generator(self, generator: Any, /) -> bool:
        """Whether a value is a generator. :meth:`~GradedAlgebra.element` asks this of each entry of a key.

        By default, any value with a positive degree is one.
        """
        return whole_number(self.degree_on_generator(generator), "The degree of a generator") > 0

    # What follows from the generators

    @cached_property
    def _free(self) -> FreeArithmetic:
        return FreeArithmetic(self, Alphabet(self.sign_rule, self.order_on_generator, self.grade_on_generator))

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """Where a subclass overrides what follows from the generators, its methods are asked for everything.

        :meta private:
        """
        is_changed = overrides(self, PolynomialHopfAlgebra, _STRUCTURE.split())
        return Arithmetic(self, self._free.alphabet) if is_changed else self._free

    @cached_property
    def highest_degree(self) -> int | None:  # type: ignore[override]
        """It is known if there are finitely many generators, and all square to zero."""
        has_labels = self.field_space is not None and any(field.labelled for field in self.field_space.fields)
        if self.top_degree is None or has_labels or self.basis_scope or self.term_arithmetic is not self._free:
            return None
        pool = [(n, each) for n in range(1, self.top_degree + 1) for each in self.generators(n)]
        return sum(n for n, _ in pool) if all(self._free.alphabet.squares_to_zero(each) for _, each in pool) else None

    def monomial(self, generators: Sequence[Any]) -> tuple[int, Monomial]:
        """A product of generators as a sign and a basis key. The sign is 0 if the product vanishes."""
        return self._free.alphabet.sorted_product(generators)

    def reduce_key(self, key: Any, /) -> dict[Monomial, Scalar]:
        """The generators of a key may stand in any order, which gives the sign."""
        if type(key) is not tuple or not all(map(self.is_generator, key)):
            raise ValueError("It must be a tuple of generators, such as the key of a basis element.")
        sign, monomial = self.monomial(key)
        return {monomial: sign}

    def product_on_basis(self, first: Monomial, second: Monomial, /) -> dict[Monomial, Scalar]:
        is_own = self.term_arithmetic is self._free
        sign, key = self._free.alphabet.merged(first, second) if is_own else self.monomial(first + second)
        return {key: sign} if sign else {}

    def coproduct_on_basis(self, basis: Monomial, /) -> Mapping[tuple[Monomial, Monomial], Scalar]:
        if self._free.is_primitive(basis):
            terms = self._free.coproducts[basis]
        else:
            terms = reduce(self.term_arithmetic.multiply, (self._free.coproducts[each,] for each in basis))
        return {(left, right): scalar(each) for ((left, right), _, _), each in terms.items()}

    def antipode_on_basis(self, basis: Monomial, /) -> Mapping[Monomial, Scalar]:
        arithmetic = self.term_arithmetic
        if arithmetic is self._free:
            terms = arithmetic.antipodes[basis]
        elif len(basis) > 1:
            terms = reduce(arithmetic.multiply, (arithmetic.antipodes[each,] for each in basis))
        else:  # a formula for the antipode of a generator need not fit the methods that were overridden
            return super().antipode_on_basis(basis)
        return {key: scalar(each) for ((key,), _, _), each in terms.items()}

    def degree_on_basis(self, basis: Monomial, /) -> int:
        return sum(map(self.degree_on_generator, basis))

    def grade_on_basis(self, basis: Monomial, /) -> Grade:
        return self.sign_rule.total(map(self.grade_on_generator, basis))

    @property
    def is_even(self) -> bool:
        return not overrides(self, PolynomialHopfAlgebra, ["grade_on_basis", "grade_on_generator"])

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        top = degree if self.top_degree is None else min(degree, self.top_degree)
        check_steps("The list of generators", top, "Use a lower degree.")
        pool = [(n, generator) for n in range(1, top + 1) for generator in self.generators(n)]
        alphabet = self._free.alphabet
        return (self.monomial(each)[1] for each in multisets(pool, degree, lambda g: not alphabet.squares_to_zero(g)))

    def text_on_basis(self, basis: Monomial, /) -> str:
        return "*".join(_powers(basis, self.text_on_generator, "{}**{}")) or "1"

    def latex_on_basis(self, basis: Monomial, /) -> str:
        return r"\,".join(_powers(basis, self.latex_on_generator, "{{{}}}^{{{}}}")) or "1"

    def order_on_basis(self, basis: Monomial, /) -> Any:
        return self.degree_on_basis(basis), tuple(map(self.order_on_generator, basis))


def _powers(basis: Monomial, show: Callable[[Any], str], power: str) -> Iterator[str]:
    for generator, group in groupby(basis):
        count = len(list(group))
        yield show(generator) if count == 1 else power.format(show(generator), count)
