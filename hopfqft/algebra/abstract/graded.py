"""The abstract graded algebra, and its tensor powers."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from math import prod
from typing import Any

from multipledispatch import Dispatcher

from hopfqft.algebra.abstract.degrees import all_degrees, dimension_of, require_grading
from hopfqft.algebra.abstract.dimensions import listed_keys
from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.coefficients import coefficient
from hopfqft.algebra.arithmetic.terms import Basis, Terms, add_to, cleaned
from hopfqft.algebra.elements.element import Element, value_of
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import SCRIPT, Name
from hopfqft.algebra.maps.structure import Grading, Identity, Permutation, Product, Projection, Unit
from hopfqft.algebra.maps.tensors import product_of
from hopfqft.algebra.parent import Parent
from hopfqft.foundations.arguments import factor_index, instance, whole_number
from hopfqft.foundations.cache import Memo, cached_property, is_cached_property
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.plugins import Abstract, overrides
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_size
from hopfqft.spaces.signs import Grade, KoszulRule, SignRule
from hopfqft.spaces.space import FieldSpace

#: Tensor products are subclasses of ``GradedAlgebra``, so ``products`` registers how they are made.
new_power, new_product = Dispatcher("new_power"), Dispatcher("new_product")


class GradedAlgebra(Parent, Abstract, Displayed):
    r"""An associative algebra with a basis whose elements each have a *degree* and a *grade*.

    .. math:: A = \bigoplus_{n \ge 0} A_n, \qquad A_m A_n \subset A_{m+n}

    The grade, in the group of the ``sign_rule``, gives the signs. A basis *key* is any hashable value. A subclass gives
    :attr:`one_basis`, :meth:`product_on_basis`, :meth:`degree_on_basis` and :meth:`basis_keys`, and inherits elements,
    tensor powers and maps. Two algebras are the same if their class and their attributes are. What the methods give is
    remembered, so it must not change. It may say that it is only :attr:`filtered`, or that it is finite-dimensional,
    with :attr:`highest_degree`.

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
    #: Whether it is a theorem that this class obeys the axioms, and has the properties that it claims. Only then does
    #: :func:`verify` call proved what follows from them. It does not pass on to a subclass that overrides a method.
    axioms_proved = False
    #: Whether it has a coproduct.
    #:
    #: :meta private:
    is_hopf = False
    #: The number of tensor factors.
    power = 1
    #: The space whose fields are the generators, if there is one. It gives the algebra labels and edges.
    field_space: FieldSpace | None = None
    #: If :meth:`basis_keys` lists only some of the basis, the words that say which. A verdict repeats them.
    basis_scope = ""
    #: Whether the degree is only a filtration, as in U(g): a product may have terms below the sum of the degrees, and
    #: the coproduct, the counit and the antipode need not respect degrees at all.
    filtered = False
    #: The highest degree of a basis element if the algebra is known to be finite-dimensional, and otherwise ``None``.
    highest_degree: int | None = None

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

    @property
    def is_even(self) -> bool:
        """Whether all grades are known to be neutral. By default they are, unless a subclass gives grades."""
        return not overrides(self, GradedAlgebra, ["grade_on_basis"])

    def text_on_basis(self, basis: Basis, /) -> str:
        """A basis element as text."""
        return "1" if basis == self.one_basis else str(basis)

    def latex_on_basis(self, basis: Basis, /) -> str:
        """A basis element in LaTeX."""
        return "1" if basis == self.one_basis else text_latex(self.text_on_basis(basis))

    def order_on_basis(self, basis: Basis, /) -> Any:
        """What terms are sorted by. By default it is the degree, and then the text."""
        return self.degree_on_basis(basis), self.text_on_basis(basis)

    def reduce_key(self, key: Any, /) -> Mapping[Basis, Scalar]:
        """A key that a user gave to :meth:`element`, as ``{basis key: coefficient}``.

        It raises a ``ValueError`` for what is no key. By default a key stands for itself, provided that it has a
        degree.
        """
        whole_number(self.degree_on_basis(key), "Its degree")
        return {key: 1}

    def least_dimension(self, degree: int, /) -> int:
        """A lower bound on the number of basis elements of a degree. It lets a basis that is too long be refused
        early.
        """
        return int(not degree)

    def coerce_to_element(self, value: Any, /) -> Any:
        """Convert a value of another type, such as the text of a tree, to an element. Other values stay as they are."""
        return value

    def text_of_algebra(self) -> str:
        """The name of the algebra."""
        return type(self).__name__

    def latex_of_algebra(self) -> str:
        """The name of the algebra in LaTeX."""
        return text_latex(self.text_of_algebra())

    # Elements

    @property
    def base(self) -> "GradedAlgebra":
        """The algebra of which this one is a tensor power: itself, unless it came from :meth:`tensor_power`."""
        return self

    @cached_property
    def tensor_factors(self) -> tuple["GradedAlgebra", ...]:
        """The algebra of each tensor factor.

        >>> hq.tensor(S, S.tensor_power(2)).tensor_factors == (S, S, S)
        True
        """
        return (self,)

    @property
    def one(self) -> Element:
        """The unit element."""
        return self._value({self.term_arithmetic.unit(self.power): 1})

    @property
    def zero(self) -> Element:
        """The element with no terms."""
        return self._value({})

    def element(self, terms: Mapping[Basis, Any]) -> Element:
        """The element with the given ``{key: coefficient}``."""
        total: Terms = {}
        for given, value in instance(terms, Mapping, "The terms of an element").items():  # type: ignore[type-abstract]
            try:
                keys = self.reduce_key(given)
            except LimitError:
                raise
            except (AttributeError, LookupError, TypeError, ValueError) as error:
                raise InputError(f"{given!r:.200} is no basis key of {self}. {error}") from error
            for key, factor in keys.items():
                add_to(total, ((key,) if self.power == 1 else key, (), ()), coefficient(factor) * coefficient(value))
        return self._value(cleaned(total))

    def basis(self, degree: int | None = None) -> list[Element]:
        """The basis elements of a degree or, in a finite-dimensional algebra, all of them by degree.

        Fields that take labels get x1, x2, …, distinct or not in every way.
        """
        if degree is None:
            degrees = all_degrees(self, "basis() without a degree", "Give a degree, as in basis(2).")
            check_size("The basis", prod(map(dimension_of, self.tensor_factors)), self.power)
            return [each for n in degrees for each in self.basis(n)]
        degree = whole_number(degree, "degree")
        length = self.power + (degree if any(each.field_space for each in self.tensor_factors) else min(degree, 100))
        return [
            self._value({key: 1}) for key in listed_keys(self, degree, lambda n: check_size("The basis", n, length))
        ]

    def _value(self, terms: Terms) -> Element:
        return value_of(self, terms)  # type: ignore[no-any-return]

    def tensor_power(self, power: int) -> "GradedAlgebra":
        """The algebra of tensors with so many factors. Power 1 is the algebra itself, and power 0 the scalars."""
        factors = self.power * whole_number(power, "A tensor power")
        check_size("The tensor power", 1, factors)
        if self.term_arithmetic.is_mixed:
            return product_of([self] * power if power else [self.tensor_factors[0].tensor_power(0)])
        return self.base._powers[factors]

    # Maps

    @cached_property
    def identity(self) -> LinearMap:
        """The identity map."""
        return Identity(self)

    @cached_property
    def unit(self) -> LinearMap:
        """The unit map η, which takes a scalar c to c·1."""
        return Unit(self)

    @cached_property
    def product(self) -> LinearMap:
        """The product as a map, m(a⊗b) = ab."""
        return Product(self)

    @cached_property
    def braiding(self) -> LinearMap:
        r""":math:`\tau(a \otimes b) = \chi(|a|, |b|)\, b \otimes a`."""
        return Defined(self.permutation(2, 1), Name("τ", r"\tau").on_tensors(self.power))

    @cached_property
    def grading(self) -> LinearMap:
        """Y, which multiplies each term by its degree.

        >>> S.grading(1 + a + c * d)
        a + 2*c*d
        """
        require_grading(self, "The grading Y", "A derivation can be given by its values, with linear_map.")
        return Grading(self)

    def permutation(self, *order: int) -> LinearMap:
        """The map that rearranges tensor factors, with their signs: the value has the given factors in this order.

        >>> S.permutation(3, 1, 2)(hq.tensor(a, c, d))
        -d⊗a⊗c
        """
        blocks = [factor_index(index, len(order)) for index in order]
        if len(set(blocks)) < len(blocks):
            raise InputError(f"A permutation names each factor once, unlike {order}.")
        return Permutation(
            self.tensor_power(len(order)), [n * self.power + k for n in blocks for k in range(self.power)]
        )

    def projection(self, degree: int) -> LinearMap:
        """The projection on the terms of one degree. In a :attr:`filtered` algebra, it depends on the basis.

        >>> S.projection(2)((1 + a + c * d) ** 2)
        a**2 + 2*c*d
        """
        degree = whole_number(degree, "degree")
        name = Name(f"π_{degree}", rf"\pi_{{{degree}}}", SCRIPT).on_tensors(self.power)
        return Projection(self, partial(_add_up_to, degree), degree + 1, name)

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """The arithmetic on raw terms, which an algebra shares with its tensor powers.

        :meta private:
        """
        return Arithmetic(self)

    @cached_property
    def _powers(self) -> dict[int, "GradedAlgebra"]:
        return Memo(lambda power: self if power == 1 else new_power(self, power))

    @cached_property
    def mixed_products(self) -> dict[tuple["GradedAlgebra", ...], "GradedAlgebra"]:
        """The tensor products of different algebras that begin with this one, by their factors.

        :meta private:
        """
        return Memo(lambda factors: new_product(self, factors), 1000)

    # Identity and printing

    def __getstate__(self) -> dict[str, Any]:
        """The attributes, without what is cached."""
        cached = (name for name in vars(self) if is_cached_property(getattr(type(self), name, None)))
        return {name: vars(self)[name] for name in vars(self).keys() - set(cached)}

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and self.__getstate__() == other.__getstate__())

    def __hash__(self) -> int:
        return hash(type(self))

    def _text(self) -> str:
        return self.text_of_algebra()

    def _tex(self) -> str:
        return self.latex_of_algebra()


def _add_up_to(degree: int, degrees: Iterable[int]) -> bool:
    return sum(degrees) == degree
