"""Products, tensor products and coproducts of terms, in any algebra that is given on a basis."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice, repeat
from math import prod
from typing import Any, Protocol

from hopfqft.algebra.arithmetic.bound.sums import LabelSums
from hopfqft.algebra.arithmetic.coefficients import Coefficient, bits_in, coefficient, renewed, scalar
from hopfqft.algebra.arithmetic.edges import EdgeSums
from hopfqft.algebra.arithmetic.monomials import Alphabet
from hopfqft.algebra.arithmetic.packing import Packing, Unpacked
from hopfqft.algebra.arithmetic.ratios import Ring
from hopfqft.algebra.arithmetic.terms import (
    Basis,
    Key,
    Terms,
    add_to,
    basis_terms,
    cleaned,
    combination,
    divided,
    joined,
    moved,
    over_denominator,
    watch,
)
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar
from hopfqft.foundations.sizes import check_bits, check_size
from hopfqft.spaces.signs import CheckedRule, Grade, SignRule
from hopfqft.spaces.space import FieldSpace

REMEMBERED = 200_000


class NoAntipodeError(InputError):
    """The antipode does not follow from the coproduct."""


class Structure(Protocol):
    """What arithmetic asks of an algebra. Only a Hopf algebra is asked for a coproduct, a counit and an antipode."""

    sign_rule: SignRule
    field_space: FieldSpace | None

    @property
    def one_basis(self) -> Hashable: ...
    def product_on_basis(self, first: Basis, second: Basis, /) -> Mapping[Basis, Scalar]: ...
    def degree_on_basis(self, basis: Basis, /) -> int: ...
    def grade_on_basis(self, basis: Basis, /) -> Grade: ...
    def order_on_basis(self, basis: Basis, /) -> Any: ...


def read(values: Any, method: str) -> list[tuple[Any, Coefficient]]:
    """What a method of an algebra gave, with exact coefficients that do not vanish."""
    if not isinstance(values, Mapping):
        raise KindError(f"{method} must give a dictionary from keys to coefficients, not {values!r:.100}.")
    what = f"A coefficient of {method}"
    return [(key, each) for key, value in values.items() if (each := coefficient(value, what))]


class Arithmetic:
    """For one algebra and all its tensor powers. It remembers what the algebra's methods gave."""

    #: Whether the tensor factors are of different algebras.
    is_mixed = False
    #: The ring in which the coefficients of elements are kept, if the algebra has relations.
    scalars: Ring | None = None
    #: The scalars that its relations depend on.
    parameters: Sequence[Any] = ()
    #: If it has generators and relations, the highest degree of a generator.
    generated_up_to: int | None = None

    def __init__(self, structure: Structure, alphabet: Alphabet | None = None) -> None:
        self.structure: Any = structure
        #: The arithmetic of each tensor factor in turn, for as many as there may be.
        self.parts: Iterable[Arithmetic] = repeat(self)
        #: The generators, if the basis keys are monomials.
        self.alphabet = alphabet
        self.rule = CheckedRule(structure.sign_rule) if alphabet is None else alphabet.rule
        self.one = structure.one_basis
        #: How to write formal edges out, if the algebra has any.
        self.edges = None if structure.field_space is None else EdgeSums(structure.field_space, self)
        self.has_labels = self.edges is not None and bool(self.edges.space.conjugate_pairs)
        self.sums = LabelSums(self.edges if self.has_labels else None)
        self.grades: Mapping[Basis, Grade] = Memo(self._grade_on_basis, REMEMBERED)
        #: Δ and S of a basis key, as terms.
        self.coproducts: Mapping[Basis, Terms] = Memo(self.coproduct, REMEMBERED)
        self.antipodes: Mapping[Basis, Terms] = Memo(self.antipode, REMEMBERED)
        self.coproduct_sizes: Mapping[Basis, int] = Memo(self.coproduct_size, REMEMBERED)
        self._products = Memo[Any, list[tuple[Basis, Coefficient]]](
            lambda pair: read(structure.product_on_basis(*pair), "product_on_basis"), REMEMBERED
        )

    # Keys

    def unit(self, power: int) -> Key:
        return (self.one,) * power, (), ()

    def _grade_on_basis(self, basis: Basis) -> Grade:
        return self.rule.admitted(self.structure.grade_on_basis(basis))

    def grade(self, factors: Iterable[Basis]) -> Grade:
        return self.rule.total(map(self.grades.__getitem__, factors))

    def degrees(self, key: Key) -> list[int]:
        """The degree of each factor. Each end of an edge counts as one field."""
        degrees = list(map(self.structure.degree_on_basis, key[0]))
        for i, _, j, _ in key[1]:
            if j >= 0:
                degrees[j] += 1
            if i >= 0:
                degrees[i] += 1
        return degrees

    def ordering(self) -> Callable[[Key], Any]:
        """The sort key of terms."""
        order = Memo(self.structure.order_on_basis).__getitem__
        return lambda key: (tuple(map(order, key[0])), key[1])

    def occurs(self, part: Basis, whole: Basis) -> bool:
        """Whether one basis element is a factor of another. Without generators, none is."""
        return self.alphabet is not None and Counter(part) <= Counter(whole)

    def coproduct_size(self, basis: Basis) -> int:
        """About how many terms the coproduct of a basis element has."""
        return 1 + int(self.structure.degree_on_basis(basis))

    def work(self, key: Key) -> int:
        """About how many terms the coproducts of all factors have together."""
        return prod(part.coproduct_sizes[basis] for part, basis in zip(self.parts, key[0], strict=False))

    # Products

    def on_basis(self, first: Basis, second: Basis) -> list[tuple[Basis, Coefficient]]:
        return self._products[first, second]

    def on_factors(self, left: tuple[Basis, ...], right: tuple[Basis, ...]) -> list[tuple[Any, Coefficient]]:
        """Each left factor moves past the right factors before its own, and then multiplies that one."""
        rule = self.rule
        products: list[tuple[Any, Coefficient]] = [((), 1)]
        passed = neutral = rule.neutral
        for part, first, second in zip(self.parts, left, right, strict=False):
            grades = part.grades
            sign = 1 if passed == neutral or grades[first] == neutral else rule.sign(grades[first], passed)
            if grades[second] != neutral:
                passed = rule.add(passed, grades[second])
            results = part.on_basis(first, second)
            products = [((*done, basis), sign * x * y) for done, x in products for basis, y in results]
        return products

    def multiply(self, first: Terms, second: Terms) -> Terms:
        """The product in the tensor power that the terms are of."""
        (first, below), (second, more_below) = over_denominator(first), over_denominator(second)
        total: Terms = {}
        for (left, edges, summed), x in first.items():
            for (right, more, others), y in second.items():
                merged, labels = joined(edges, more), summed + others
                if len(left) == 1:
                    results = self.on_basis(left[0], right[0])
                    product = x * y if results else 0
                    for basis, z in results:
                        add_to(total, ((basis,), merged, labels), z * product)
                elif product := x * y:  # most products of two series are cut off
                    for factors, z in self.on_factors(left, right):
                        add_to(total, (factors, merged, labels), z * product)
            watch(total)
        return divided(cleaned(total), below * more_below)

    def packing(self, operands: list[tuple[Any, int]], pairs: int) -> Packing | Unpacked:
        """The fastest representation for a calculation that multiplies about ``pairs`` pairs of terms.

        Each operand is some keys, and the number of times that they may occur as a factor of one product.
        """
        return Unpacked(self.multiply)

    def power(self, terms: Terms, exponent: int) -> Terms:
        """For an exponent of at least 1."""
        result, is_huge = None, exponent > 1000
        self.check_powers(terms, exponent)
        bits = first_bits = max(map(bits_in, terms.values()), default=0) if is_huge else 0
        while exponent:
            if exponent & 1:
                result = terms if result is None else self.multiply(result, terms)
            if exponent := exponent >> 1:
                terms = self.multiply(terms, terms)
                if is_huge:  # high powers of symbols go back to SymPy, which need not write them out
                    terms = {key: renewed(scalar(value)) for key, value in terms.items()}
                    before, bits = bits, max(map(bits_in, terms.values()), default=0)
                    if bits > max(1.9 * before, 64 * first_bits, 1000):  # which only an exponential growth keeps up
                        check_bits(int(bits) * exponent)
        return result or {}

    def inverse(self, terms: Terms) -> Terms | None:
        """The inverse, if relations give one that can be found."""
        return None

    def check_powers(self, terms: Terms, exponent: int) -> None:
        """Refuse in advance a power whose number of terms grows exponentially, as that of (a + b)ⁿ does if ab ≠ ba.

        The first few squares show it: each has at least the square of the number of terms before.
        """
        if exponent < 16 or self.alphabet or not self.has_no_zero_divisors:
            return
        for reached in (2, 4, 8):
            before, terms = len(terms), self.multiply(terms, terms)
            if len(terms) >= 100:
                if len(terms) >= before**2 and min(sum(self.degrees(key)) for key in terms):
                    check_size("The power", before ** min(2 * exponent // reached, 50), 1)
                return

    @cached_property
    def has_no_zero_divisors(self) -> bool:
        """True of a connected Hopf algebra without signs: filtered by its coproduct, it is a polynomial algebra."""
        is_series = self.scalars is not None and self.scalars.modulus
        return bool(self.structure.is_hopf and self.structure.is_even and not is_series and self.is_connected)

    @cached_property
    def is_connected(self) -> bool:
        """Whether the degree is a grading, in which only 1 has degree 0."""
        return not self.structure.filtered and list(islice(self.structure.basis_keys(0), 2)) == [self.one]

    # The Hopf structure

    def coproduct(self, basis: Basis) -> Terms:
        terms = read(self.structure.coproduct_on_basis(basis), "coproduct_on_basis")
        if not all(type(pair) is tuple and len(pair) == 2 for pair, _ in terms):
            raise KindError("The keys that coproduct_on_basis gives must be pairs (left key, right key).")
        return {(pair, (), ()): each for pair, each in terms}

    def antipode(self, basis: Basis) -> Terms:
        return {
            ((key,), (), ()): each for key, each in read(self.structure.antipode_on_basis(basis), "antipode_on_basis")
        }

    def solved_antipode(self, basis: Basis) -> Terms:
        """The solution of Σ S(x')·x'' = ε(x), from the antipodes of lower degree."""
        if basis == self.one:
            return basis_terms(basis)
        degree, text, parts = self.structure.degree_on_basis, self.structure.text_on_basis, []
        for ((left, right), _, _), value in self.coproducts[basis].items():
            if (left, right) == (basis, self.one):
                continue
            if degree(left) >= degree(basis):
                raise NoAntipodeError(
                    f"{self.structure} is not connected and graded: the coproduct of {text(basis)} has the term "
                    f"{text(left)}⊗{text(right)}. Give it antipode_on_basis."
                )
            parts.append((-1 * value, self.multiply(self.antipodes[left], basis_terms(right))))
        if self.structure.filtered:
            parts.append((self.counit(basis), basis_terms(self.one)))
        return combination(parts)

    def counit(self, basis: Basis) -> Coefficient:
        return coefficient(self.structure.counit_on_basis(basis), "The value of counit_on_basis")


def tensor_product(first: Terms, second: Terms, powers: tuple[int, int]) -> Terms:
    """For terms with so many factors each."""
    check_size("The tensor product", len(first) * len(second), sum(powers))
    places = range(powers[0], sum(powers))
    (first, below), (second, more_below) = over_denominator(first), over_denominator(second)
    shifted = [(factors, moved(edges, places), summed, y) for (factors, edges, summed), y in second.items()]
    with collector_paused(len(first) * len(second) > 1000):
        total = {(u + w, e + f, s + t): x * y for (u, e, s), x in first.items() for w, f, t, y in shifted}
        return divided(cleaned(total), below * more_below)
