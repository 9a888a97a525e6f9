"""Hopf algebras that are free and graded commutative, so that everything follows from their generators."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from math import prod
from typing import Any, TypeAlias

from hopfqft.algebra.element import Element
from hopfqft.algebra.hopf import HopfAlgebra
from hopfqft.algebra.terms import Terms, cleaned
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.scalars import Scalar
from hopfqft.spaces.signs import Grade

Monomial: TypeAlias = tuple[Any, ...]

_STRUCTURE = ("product_on_basis", "coproduct_on_basis", "counit_on_basis", "antipode_on_basis", "grade_on_basis")
_MAPS = ("monomial", "product", "coproduct", "counit", "antipode")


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

    def monomial(self, generators: Sequence[Any]) -> tuple[int, Monomial]:
        """A product of generators as a sign and a basis key. The sign is 0 if the product vanishes."""
        order = sorted(range(len(generators)), key=list(map(self.order_on_generator, generators)).__getitem__)
        grades = list(map(self.grade_on_generator, generators))
        rule, key = self.sign_rule, tuple(generators[position] for position in order)
        if any(generators[k] == generators[n] and rule.sign(grades[k], grades[k]) < 0 for k, n in pairwise(order)):
            return 0, key
        return rule.reordering(grades, order), key

    def product_on_basis(self, first: Monomial, second: Monomial, /) -> dict[Monomial, Scalar]:
        return self._products[first, second] if first and second else {first or second: 1}

    @cached_property
    def _products(self) -> Mapping[tuple[Monomial, Monomial], dict[Monomial, Scalar]]:
        def multiply(pair: tuple[Monomial, Monomial]) -> dict[Monomial, Scalar]:
            sign, key = self.monomial(pair[0] + pair[1])
            return {key: sign} if sign else {}

        return Memo(multiply, 200_000)

    def coproduct_on_basis(self, basis: Monomial, /) -> Mapping[tuple[Monomial, Monomial], Scalar]:
        if len(basis) == 1:
            return self._coproducts[basis[0]]
        total: Terms = {(((), ()), ()): 1}
        for generator in basis:
            total = self._multiply(total, {(pair, ()): each for pair, each in self._coproducts[generator].items()})
        return {key[0]: each for key, each in cleaned(total).items()}

    @cached_property
    def _coproducts(self) -> Mapping[Any, Mapping[tuple[Monomial, Monomial], Scalar]]:
        return Memo(self.coproduct_on_generator)

    def antipode_on_basis(self, basis: Monomial, /) -> Mapping[Monomial, Scalar]:
        if len(basis) < 2:
            return super().antipode_on_basis(basis)
        total: Terms = {self._one_key: 1}
        for generator in basis:
            total = self._multiply(total, {((key,), ()): each for key, each in self._antipodes[generator,].items()})
        return {key[0][0]: each for key, each in cleaned(total).items()}

    def degree_on_basis(self, basis: Monomial, /) -> int:
        return sum(map(self.degree_on_generator, basis))

    def grade_on_basis(self, basis: Monomial, /) -> Grade:
        return self.sign_rule.total(map(self.grade_on_generator, basis))

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        top = degree if self.top_degree is None else min(degree, self.top_degree)
        pool = [(n, generator) for n in range(1, top + 1) for generator in self.generators(n)]
        return (self.monomial(each)[1] for each in self._multisets(pool, 0, degree))

    def _multisets(self, pool: list[tuple[int, Any]], start: int, degree: int) -> Iterator[Monomial]:
        if not degree:
            yield ()
        for index in range(start, len(pool)):
            own, generator = pool[index]
            if own > degree:
                break
            after = index + (not self._repeats(generator))
            yield from ((generator, *rest) for rest in self._multisets(pool, after, degree - own))

    def _repeats(self, generator: Any) -> bool:
        """Whether a generator may stand twice in a monomial that is being listed."""
        grade = self.grade_on_generator(generator)
        return self.sign_rule.sign(grade, grade) > 0

    def text_on_basis(self, basis: Monomial, /) -> str:
        return "*".join(_powers(basis, self.text_on_generator, "{}**{}")) or "1"

    def latex_on_basis(self, basis: Monomial, /) -> str:
        return r"\,".join(_powers(basis, self.latex_on_generator, "{{{}}}^{{{}}}")) or "1"

    def _sort_key(self, basis: Monomial) -> Any:
        return self.degree_on_basis(basis), tuple(map(self.order_on_generator, basis))

    def _effort(self, basis: Monomial) -> int:
        return prod(1 + count * self.degree_on_generator(each) for each, count in Counter(basis).items())

    def _is_constructed(self) -> bool:
        owners = (next(kind for kind in type(self).__mro__ if name in vars(kind)) for name in _STRUCTURE + _MAPS)
        return all(owner.__module__.startswith(f"{__package__}.") for owner in owners)

    def _proves(self, degree: int, *, uniform: bool) -> bool:
        return self.top_degree is not None and degree >= self.top_degree and self._is_constructed()

    def _holds(self, element: Element, generator: Element) -> bool:
        wanted = [key[0][0] for key, coefficient in generator._terms.items() if coefficient == 1 and not key[1]]
        present = {(each,) for factors, _ in element._terms for basis in factors for each in basis}
        return len(generator._terms) == 1 and bool(wanted) and wanted[0] in present

    def _substituted(self, element: Element, rule: Mapping[Element, Any]) -> Element:
        from hopfqft.algebra.own_maps import algebra_map
        from hopfqft.algebra.tensors import tensor

        for old in rule:
            if old.algebra != self or list(old._terms.values()) != [1] or len(old.key) != 1:
                raise InputError(f"Only a generator of {self} can be substituted, not {old!r}.")
        return element.algebra._coerce(
            tensor(*[algebra_map(self, self, rule, name="substitution")] * element.algebra.power)(element)
        )


def _powers(basis: Monomial, show: Callable[[Any], str], power: str) -> Iterator[str]:
    for generator, group in groupby(basis):
        count = len(list(group))
        yield show(generator) if count == 1 else power.format(show(generator), count)
