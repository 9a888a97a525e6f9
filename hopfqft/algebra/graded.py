"""The abstract graded algebra, and its tensor powers."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import sympy as sp

from hopfqft.algebra.element import Element, make, mismatch
from hopfqft.algebra.maps import LinearMap
from hopfqft.algebra.opening import Opening
from hopfqft.algebra.structure import Identity, Permutation, Product, Projection, Unit
from hopfqft.algebra.terms import SCALAR, Basis, Key, Terms, cleaned, joined
from hopfqft.foundations.arguments import factor_index, instance, whole_number
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.plugins import Abstract
from hopfqft.foundations.scalars import Scalar, exact, symbolic
from hopfqft.spaces.signs import Grade, KoszulRule, SignRule

#: The labels of the fields that the maps under test mention.
Named = tuple[tuple[sp.Basic, ...], ...]


class GradedAlgebra(Abstract, Displayed):
    r"""An associative algebra with a basis whose elements each have a *degree* and a *grade*.

    .. math:: A = \bigoplus_{n \ge 0} A_n, \qquad A_m A_n \subset A_{m+n}

    The grade, in the group of the ``sign_rule``, gives the signs. A basis *key* is any hashable value. A subclass gives
    :attr:`one_basis`, :meth:`product_on_basis`, :meth:`degree_on_basis` and :meth:`basis_keys`, and inherits elements,
    tensor powers and maps. Two algebras are the same if their class and their attributes are.

    >>> class Words(hq.GradedAlgebra):
    ...     one_basis = ""
    ...     def product_on_basis(self, u, w):
    ...         return {u + w: 1}
    ...     def degree_on_basis(self, word):
    ...         return len(word)
    ...     def basis_keys(self, degree):
    ...         return [letter + word for letter in "pq" for word in self.basis_keys(degree - 1)] if degree else [""]
    >>> p, q = Words().basis(1)
    >>> (p + q) ** 2
    pp + pq + qp + qq
    """

    sign_rule: SignRule = KoszulRule()
    #: Whether the algebra claims to be graded commutative, which :func:`check_axioms` then checks.
    commutative = False
    #: The number of tensor factors.
    power = 1
    #: What a verdict must add if the samples of a degree are not all there is.
    _scope = ""

    # What a subclass gives

    @property
    @abstractmethod
    def one_basis(self) -> Hashable:
        """The key of the unit element."""

    @abstractmethod
    def product_on_basis(self, first: Basis, second: Basis, /) -> Mapping[Basis, Scalar]:
        """The product of two basis elements, as ``{key: coefficient}``."""

    @abstractmethod
    def degree_on_basis(self, basis: Basis, /) -> int:
        """The degree of a basis element."""

    @abstractmethod
    def basis_keys(self, degree: int, /) -> Iterable[Basis]:
        """The keys of all basis elements of a degree."""

    def grade_on_basis(self, basis: Basis, /) -> Grade:
        """The grade of a basis element. By default everything is even."""
        return self.sign_rule.neutral

    def text_on_basis(self, basis: Basis, /) -> str:
        """A basis element as text."""
        return "1" if basis == self.one_basis else str(basis)

    def latex_on_basis(self, basis: Basis, /) -> str:
        """A basis element in LaTeX."""
        return "1" if basis == self.one_basis else text_latex(self.text_on_basis(basis))

    # Elements

    @property
    def base(self) -> "GradedAlgebra":
        """The algebra of which this one is a tensor power: itself, unless it came from :meth:`tensor_power`."""
        return self

    @property
    def one(self) -> Any:
        """The unit element."""
        return self._result({self._one_key: 1})

    @property
    def zero(self) -> Any:
        """The element with no terms."""
        return self._result({})

    def element(self, terms: Mapping[Basis, Any]) -> Any:
        """The element with the given ``{key: coefficient}``."""
        terms = instance(terms, Mapping, "The terms of an element")  # type: ignore[type-abstract]
        return self._result({((key,) if self.power == 1 else key, ()): exact(each) for key, each in terms.items()})

    def basis(self, degree: int) -> list[Any]:
        """The basis elements of a degree. Fields that take labels get x1, x2, …, distinct or not in every way."""
        keys = dict.fromkeys(self._samples(whole_number(degree, "degree")))
        return [self._result({key: 1}) for key in sorted(filter(None, keys), key=self._ordering())]

    def tensor_power(self, power: int) -> "GradedAlgebra":
        """The algebra of tensors with so many factors. Power 1 is the algebra itself, and power 0 the scalars."""
        return self.base._powers[self.power * whole_number(power, "A tensor power")]

    # Maps

    @cached_property
    def identity(self) -> LinearMap:
        """The identity map."""
        return Identity(self)

    @cached_property
    def unit(self) -> LinearMap:
        """η, from the scalars."""
        return Unit(self)

    @cached_property
    def product(self) -> LinearMap:
        """m, from two factors to one."""
        return Product(self)

    @cached_property
    def braiding(self) -> LinearMap:
        r""":math:`\tau(a \otimes b) = \chi(|a|, |b|)\, b \otimes a`."""
        return self.permutation(2, 1)._named("τ", r"\tau")

    def permutation(self, *order: int) -> LinearMap:
        """The map that rearranges tensor factors, with their signs: the value has the given factors in this order.

        >>> S.permutation(3, 1, 2)(hq.tensor(a, c, d))
        -d⊗a⊗c
        """
        blocks = [factor_index(index, len(order)) for index in order]
        if len(set(blocks)) < len(blocks):
            raise InputError(f"A permutation names each factor once, unlike {order}.")
        return Permutation(self.base, [block * self.power + k for block in blocks for k in range(self.power)])

    def projection(self, degree: int) -> LinearMap:
        """The projection on the terms of one degree.

        >>> S.projection(2)((1 + a + c * d) ** 2)
        a**2 + 2*c*d
        """
        degree = whole_number(degree, "degree")
        return Projection(self, lambda degrees: sum(degrees) == degree, f"π_{degree}", rf"\pi_{{{degree}}}")

    # Raw terms, in any tensor power

    @cached_property
    def _powers(self) -> dict[int, "GradedAlgebra"]:
        return Memo(lambda power: self if power == 1 else TensorPower(self, power))

    @cached_property
    def _one_key(self) -> Key:
        return (self.base.one_basis,) * self.power, ()

    @cached_property
    def _sure_unit(self) -> Any:
        """A key that products may skip. A plug-in's unit is not one: that it acts as 1 is an axiom to be checked."""
        return self.one_basis if self._is_constructed() else object()

    def _result(self, terms: Terms) -> Any:
        return make(self, terms) if self.power else symbolic(cleaned(terms).get(SCALAR, 0))

    def _terms_of(self, value: Any) -> Terms:
        if not isinstance(value, Element):
            return cleaned({self._one_key: exact(value, "What is not an element")})
        if value.algebra != self:
            raise mismatch(value, self)
        return value._terms

    def _coerce(self, value: Any) -> Element:
        return value if isinstance(value, Element) and value.algebra is self else make(self, self._terms_of(value))

    def _grade(self, key: Key) -> Grade:
        return self.sign_rule.total(map(self.base.grade_on_basis, key[0]))

    def _degrees(self, key: Key) -> list[int]:
        degrees = list(map(self.base.degree_on_basis, key[0]))
        for i, _, j, _ in key[1]:
            degrees[j] += 1
            if i >= 0:
                degrees[i] += 1
        return degrees

    def _degree(self, key: Key) -> int:
        return sum(self._degrees(key))

    def _ordering(self) -> Callable[[Key], Any]:
        """The sort key of terms."""
        order = Memo(self.base._sort_key).__getitem__
        return lambda key: (tuple(map(order, key[0])), key[1])

    def _multiply(self, first: Terms, second: Terms) -> Terms:
        """The product in the tensor power that the terms are of."""
        base, total = self.base, dict[Key, Scalar]()
        get, one = total.get, base._sure_unit
        for (left, edges), coefficient in first.items():
            active = [(index, basis) for index, basis in enumerate(left) if basis != one]
            for (right, more), other in second.items():
                merged = joined(edges, more)
                for factors, factor in base._factorwise(active, right) if active else [(right, 1)]:
                    key = factors, merged
                    total[key] = get(key, 0) + coefficient * factor * other
        return total

    def _factorwise(self, left: list[tuple[int, Basis]], right: tuple[Basis, ...]) -> list[tuple[Any, Scalar]]:
        """Each left factor moves past the right factors before its own, and then multiplies that one."""
        rule, products = self.sign_rule, [(right, 1)]
        for index, basis in left:
            grade, sign = self.grade_on_basis(basis), 1
            if index and grade != rule.neutral:
                sign = rule.sign(grade, rule.total(map(self.grade_on_basis, right[:index])))
            products = [
                ((*factors[:index], result, *factors[index + 1 :]), sign * coefficient * other)
                for result, other in self.product_on_basis(basis, right[index]).items()
                for factors, coefficient in products
            ]
        return products

    def _samples(self, degree: int, named: Named = ()) -> Iterator[Key | None]:
        """The keys of a degree that a check must try. ``None`` stands for an attempt that gave zero."""
        for degrees in _compositions(degree, self.power):
            yield from self.base._samples_by_factor(degrees, named)

    # What a base algebra may refine

    def _samples_by_factor(self, degrees: tuple[int, ...], named: Named) -> Iterator[Key | None]:
        if not degrees:
            yield SCALAR
            return
        for basis in self.basis_keys(degrees[0]):
            yield from (key and ((basis, *key[0]), ()) for key in self._samples_by_factor(degrees[1:], named))

    def _sort_key(self, basis: Basis) -> Any:
        return self.degree_on_basis(basis), self.text_on_basis(basis)

    def _effort(self, basis: Basis) -> int:
        """About how many terms the coproduct of a basis element has."""
        return 1 + self.degree_on_basis(basis)

    def _is_constructed(self) -> bool:
        """Whether the algebra is graded commutative, and its coproduct and counit multiplicative, by construction."""
        return False

    def _proves(self, degree: int, *, uniform: bool) -> bool:
        """Whether algebra maps that agree on the samples up to this degree agree on a whole generating set."""
        return False

    def _labels(self, basis: Basis) -> Iterable[sp.Basic]:
        return ()

    def _relabelled(self, basis: Basis, renaming: Mapping[sp.Basic, sp.Basic]) -> tuple[int, Basis]:
        return 1, basis

    def _holds(self, element: Element, generator: Element) -> bool:
        return False

    def _opening(self) -> Opening:
        return Opening()

    def _written_out(self, terms: Terms) -> Terms:
        return terms

    def _substituted(self, element: Element, rule: Mapping[Element, Any]) -> Element:
        raise KindError(f"{self} has no free generators to substitute. Use linear_map.")

    # Identity and printing

    def __getstate__(self) -> dict[str, Any]:
        """The attributes, without what is cached."""
        cached = (name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property))
        return {name: vars(self)[name] for name in vars(self).keys() - set(cached)}

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and self.__getstate__() == other.__getstate__())

    def __hash__(self) -> int:
        return hash(type(self))

    def _text(self) -> str:
        return type(self).__name__

    def _tex(self) -> str:
        return text_latex(self._text())


class TensorPower(GradedAlgebra):
    r"""A tensor power of a graded algebra, from :meth:`GradedAlgebra.tensor_power`. Its keys are tuples of keys.

    .. math:: (a \otimes b)(a' \otimes b') = \chi(|b|, |a'|)\; a a' \otimes b b'

    >>> S.tensor_power(2).basis(1)
    [1⊗a, 1⊗c, 1⊗d, a⊗1, c⊗1, d⊗1]
    """

    def __init__(self, base: GradedAlgebra, power: int) -> None:
        self._base, self.power = base, power
        self.sign_rule = base.sign_rule
        self.commutative = base.commutative or not power

    @property
    def base(self) -> GradedAlgebra:
        return self._base

    @property
    def one_basis(self) -> tuple[Basis, ...]:
        return self._one_key[0]

    def product_on_basis(self, first: Basis, second: Basis, /) -> dict[Basis, Scalar]:
        return {key[0]: each for key, each in self._multiply({(first, ()): 1}, {(second, ()): 1}).items()}

    def degree_on_basis(self, basis: Basis, /) -> int:
        return self._degree((basis, ()))

    def grade_on_basis(self, basis: Basis, /) -> Grade:
        return self._grade((basis, ()))

    def basis_keys(self, degree: int, /) -> list[Basis]:
        return [key[0] for key in dict.fromkeys(self._samples(degree)) if key]

    def _substituted(self, element: Element, rule: Mapping[Element, Any]) -> Element:
        return self.base._substituted(element, rule)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TensorPower) or self.power != other.power:
            return False
        return not self.power or self.base == other.base

    def __hash__(self) -> int:
        return hash((self.power, self.base if self.power else None))

    def _text(self) -> str:
        return f"{self.base}^⊗{self.power}" if self.power else "the scalars"

    def _tex(self) -> str:
        return rf"{{{self.base._tex()}}}^{{\otimes {self.power}}}" if self.power else r"\mathbb{C}"


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts:
        for first in range(total + 1) if parts > 1 else [total]:
            yield from ((first, *rest) for rest in _compositions(total - first, parts - 1))
    elif not total:
        yield ()
