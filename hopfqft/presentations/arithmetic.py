"""Raw terms of a presented algebra: their products, powers and inverses, and maps that follow from the letters."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import (
    SCALAR,
    Arithmetic,
    Coefficient,
    Key,
    Ring,
    Terms,
    basis_terms,
    combination,
    divided,
    extended,
    inverse_of,
    make,
    over_denominator,
    scaled,
    tensor_product,
)
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.progress import Progress
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.sizes import check_size, check_steps
from hopfqft.presentations.monoids import Polynomial, Word, letters_of
from hopfqft.presentations.rewriting import Rewriting
from hopfqft.presentations.spans import Span, lowest_order

#: The three maps of a Hopf algebra, with the number of tensor factors that each gives.
MAPS = {"coproduct": 2, "counit": 0, "antipode": 1}
_REMEMBERED = 500_000
#: In an algebra that is not known to be finite-dimensional, the search for an inverse ends after so many steps.
_SEARCH = 50_000
_WITH_SQUARES = 64


class Relation(NamedTuple):
    """An expression that vanishes, and its place in the user's list, from 1. That of an inverse has the number 0."""

    number: int
    polynomial: Polynomial

    def text(self, algebra: GradedAlgebra) -> str:
        """The words by which an error names it."""
        equation = f"{make(algebra, as_terms(self.polynomial))!r:.300} = 0"
        return f"relation {self.number}, {equation}" if self.number else f"the relation {equation}"


def as_polynomial(terms: Terms) -> Polynomial:
    return {key[0][0]: value for key, value in terms.items()}


def as_terms(polynomial: Polynomial) -> Terms:
    return {((word,), (), ()): value for word, value in polynomial.items()}


class Extension:
    """The map on all words, normal or not, that has given values on the letters and respects ``multiply``.

    With ``reversal``, which gives the sign of exchanging two words, it reverses products as an antipode does.
    """

    def __init__(
        self,
        on_letter: Callable[[Word], Terms],
        multiply: Callable[[Terms, Terms], Terms],
        unit: Key,
        reversal: Callable[[Word, Word], int] | None = None,
    ) -> None:
        self._letters, self._multiply, self._unit, self._reversal = Memo(on_letter), multiply, unit, reversal
        self._known = Memo(self._from_beginning, _REMEMBERED)

    def __call__(self, word: Word) -> Terms:
        if word not in self._known:
            for length in range(50, len(word), 50):  # in steps, so that the recursion stays shallow
                self._known[word[:length]]
        return self._known[word]

    def _from_beginning(self, word: Word) -> Terms:
        if len(word) < 2:
            return self._letters[word] if word else {self._unit: 1}
        start, last = self._known[word[:-1]], self._letters[word[-1:]]
        if self._reversal is None:
            return self._multiply(start, last)
        return scaled(self._multiply(last, start), self._reversal(word[:-1], word[-1:]))

    def of(self, polynomial: Polynomial) -> Terms:
        return combination([(value, self(word)) for word, value in polynomial.items()])


class PresentedArithmetic(Arithmetic):
    """A basis key is a normal word."""

    scalars: Ring

    def __init__(self, structure: Any, scalars: Ring, rewriting: Rewriting, relations: Sequence[Relation]) -> None:
        super().__init__(structure)
        self.scalars, self.rewriting, self.monoid, self.relations = scalars, rewriting, rewriting.monoid, relations
        letters = self.monoid.letters
        self.generated_up_to = None if letters is None else max(map(self.monoid.degree, letters), default=0)
        self._products = Memo(lambda pair: list(rewriting.product({pair[0]: 1}, {pair[1]: 1}).items()), _REMEMBERED)

    @cached_property
    def parameters(self) -> list[sp.Expr]:  # type: ignore[override]
        values = {symbolic(value) for each in self.relations for value in each.polynomial.values()}
        symbols = {symbol for each in values for symbol in each.free_symbols}
        return [*sp.ordered(symbols), *(each for each in values if not each.is_Rational)]

    def normal(self, terms: Terms) -> Terms:
        """The class of terms whose words need not be normal."""

        def on_key(key: Key) -> Terms:
            product: Terms = {SCALAR: 1}
            for k, word in enumerate(key[0]):
                product = tensor_product(product, as_terms(self.rewriting.normal_form({word: 1})), (k, 1))
            return product

        return extended(self.scalars.settled(terms), on_key)

    def occurs(self, part: Word, whole: Word) -> bool:
        return self.monoid.lead_in(whole, [part]) is not None

    # Products

    def multiply(self, first: Terms, second: Terms) -> Terms:
        first, second = self.scalars.settled(first), self.scalars.settled(second)
        if not first or len(next(iter(first))[0]) != 1:
            return super().multiply(first, second)
        (first, below), (second, more_below) = over_denominator(first), over_denominator(second)
        with collector_paused(len(first) > 20):
            product = as_terms(self.rewriting.product(as_polynomial(first), as_polynomial(second)))
        return divided(product, below * more_below)

    def on_factors(self, left: tuple[Word, ...], right: tuple[Word, ...]) -> list[tuple[Any, Coefficient]]:
        if len(left) != 2 or not self.monoid.is_even:
            return super().on_factors(left, right)
        seconds = self._products[left[1], right[1]]
        return [((u, w), x * y) for u, x in self._products[left[0], right[0]] for w, y in seconds]

    def power(self, terms: Terms, exponent: int) -> Terms:
        """One factor at a time, since the table has products with short words. Squaring pays only for few terms."""
        if exponent > _WITH_SQUARES and (len(terms) == 1 or self.rewriting.highest_degree is not None):
            if self.rewriting.highest_degree is None and exponent > 10**6:
                length = max(len(word) for key in self.power(terms, 4096) for word in key[0]) if terms else 0
                check_size("The power", 1, exponent * (length // 4096))
            half = self.power(terms, exponent // 2)
            square = self.multiply(half, half)
            return self.multiply(square, terms) if exponent & 1 else square
        (terms, below), is_plain = over_denominator(terms), all(len(key[0]) == 1 for key in terms)
        multiply = self.rewriting.product if is_plain else self.multiply
        result = terms = as_polynomial(terms) if is_plain else terms
        with Progress("The power", "factors", exponent - 1) as progress, collector_paused(exponent > 2):
            for done in range(1, exponent):
                if not (result := multiply(result, terms)):
                    break
                if done == _WITH_SQUARES:
                    check_steps("The power", exponent * len(result), "Use a lower power.")
                if done < 12 and len(result) == len(terms) ** (done + 1) > 1000 and not self.relations:
                    check_size("The power", len(terms) ** min(exponent, 100), exponent)
                progress.advance()
        return divided(as_terms(result) if is_plain else result, below**exponent) if result else {}

    def inverse(self, terms: Terms) -> Terms | None:
        if not terms or any(isinstance(value, sp.Expr) for value in self.scalars.settled(terms).values()):
            return None
        terms = self.scalars.settled(terms)
        unit = self.unit(len(next(iter(terms))[0]))
        start = lowest_order(terms)
        result = (len(start) == 1 and self._inverse_of_word(start, unit)) or self._polynomial_inverse(start, unit)
        while result and (error := combination([(1, {unit: 1}), (-1, self.multiply(terms, result))])):
            result = combination([(1, result), (1, self.multiply(result, error))])  # Newton's step, for series
        return result

    def _inverse_of_word(self, terms: Terms, unit: Key) -> Terms | None:
        """From those of its letters, to the lowest order."""
        [(factors, _, _)], result = terms, basis_terms(*unit[0])
        for place, word in enumerate(factors):
            for letter in letters_of(word):
                if (inverse := self._letter_inverses[letter]) is None:
                    return None
                placed: Terms = {
                    ((*unit[0][:place], *x, *unit[0][place + 1 :]), (), ()): n for (x, _, _), n in inverse.items()
                }
                result = self.multiply(placed, result)
        return scaled(result, inverse_of(lowest_order(self.multiply(terms, result))[unit]))

    @cached_property
    def _letter_inverses(self) -> Memo[Word, Terms | None]:
        def inverse(letter: Word) -> Terms | None:
            if letter in self.monoid.inverses:
                return self.normal(basis_terms(self.monoid.inverses[letter]))
            return self._polynomial_inverse(basis_terms(letter), self.unit(1))

        return Memo(inverse)

    def _polynomial_inverse(self, terms: Terms, unit: Key) -> Terms | None:
        """A polynomial p with x·p(x) = 1 to the lowest order. In finite dimension each inverse is one."""
        span, powers = Span(), [basis_terms(*unit[0])]
        for n in count() if self.rewriting.highest_degree is not None else range(200):
            powers.append(lowest_order(self.multiply(powers[-1], terms)))
            if not span.add(n, powers[-1]):
                break
            if found := span.combination({unit: 1}):
                return combination([(value, powers[k]) for k, value in found.items()])
            span.steps += 20 * len(powers[-1]) * len(terms)
            if span.steps > _SEARCH and self.rewriting.highest_degree is None:
                break
        return None

    # The Hopf structure

    def extension(self, name: str, on_letter: Callable[[Word], Terms]) -> Extension:
        """The ``"coproduct"``, ``"counit"`` or ``"antipode"`` that has these values on the letters."""

        def reversal(first: Word, second: Word) -> int:
            return self.rule.sign(self.grades[first], self.grades[second])

        return Extension(on_letter, self.multiply, self.unit(MAPS[name]), reversal if name == "antipode" else None)

    @cached_property
    def _maps(self) -> Memo[str, Extension]:
        return Memo(lambda name: self.extension(name, lambda x: self.normal(self.structure.on_letter(name, x))))

    def coproduct(self, basis: Word) -> Terms:
        return self._maps["coproduct"](basis)

    def antipode(self, basis: Word) -> Terms:
        return self._maps["antipode"](basis)

    def counit(self, basis: Word) -> Coefficient:
        return self._maps["counit"](basis).get(SCALAR, 0)
