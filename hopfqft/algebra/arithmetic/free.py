"""Arithmetic in an algebra that is free on graded-commuting generators, whose basis keys are monomials."""

from collections import Counter
from itertools import repeat
from math import comb, prod
from typing import Any, cast

from hopfqft.algebra.arithmetic.algebras import REMEMBERED, Arithmetic, Structure, read
from hopfqft.algebra.arithmetic.coefficients import Coefficient, bits_in, renewed, scalar
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.layout import MOST_BITS, Layout
from hopfqft.algebra.arithmetic.monomials import Alphabet, Monomial, merged_product
from hopfqft.algebra.arithmetic.packing import Packing, Unpacked
from hopfqft.algebra.arithmetic.polynomials import Polynomial
from hopfqft.algebra.arithmetic.terms import Key, Terms, add_to, cleaned, divided, over_denominator, weight
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.sizes import check_bits, check_size

#: From so many pairs of terms on, packing them pays.
_PACKED_FROM = 200


class FreeArithmetic(Arithmetic):
    """Everything follows from the alphabet, and from the algebra's ``coproduct_on_generator``."""

    alphabet: Alphabet

    def __init__(self, structure: Structure, alphabet: Alphabet) -> None:
        super().__init__(structure, alphabet)
        self._on_generator = Memo(self._coproduct_of_generator, REMEMBERED)
        self._is_primitive = Memo(self._has_primitive_coproduct, REMEMBERED)

    def on_basis(self, first: Monomial, second: Monomial) -> list[tuple[Monomial, Coefficient]]:
        sign, monomial = self.alphabet.merged(first, second)
        return [(monomial, sign)] if sign else []

    def packing(self, operands: list[tuple[Any, int]], pairs: int) -> Packing | Unpacked:
        if pairs >= _PACKED_FROM and (layout := Layout(self.alphabet, operands)).bits <= MOST_BITS:
            return Packing(layout)
        return Unpacked(self.multiply)

    def multiply(self, first: Terms, second: Terms) -> Terms:
        if len(first) == 1 or len(second) == 1:
            return merged_product(self.alphabet, first, second)
        # To pack and unpack a term costs about as much as three products of terms.
        gain = weight(first) * weight(second) - 3 * (len(first) + len(second))
        packing = self.packing([(first, 1), (second, 1)], gain) if gain >= _PACKED_FROM else None
        if not isinstance(packing, Packing):
            (first, below), (second, more_below) = over_denominator(first), over_denominator(second)
            with collector_paused(gain > 1000):
                return divided(merged_product(self.alphabet, first, second), below * more_below)
        on_the_left = len(first) <= len(second)
        short, long = (first, second) if on_the_left else (second, first)
        with collector_paused(True):
            return packing.unpack(packing.multiplier(short, on_the_left=on_the_left)(packing.pack(long)))

    def power(self, terms: Terms, exponent: int) -> Terms:
        if exponent < 3 or not terms:
            return super().power(terms, exponent)
        if len(terms) == 1 and (value := next(iter(terms.values()))) != 1:  # which leaves a power of a sum unexpanded
            monomial = self.power(dict.fromkeys(terms, 1), exponent)
            check_bits(int(100 * bits_in(scalar(value))) * exponent // 100 if monomial else 0)
            return cleaned(
                {key: sign * renewed(cast(Any, scalar(value)) ** exponent) for key, sign in monomial.items()}
            )
        least, length, grows = self._power_size(terms, exponent)
        check_size("The power", least, length)
        # Where the powers grow, the base is much the shorter factor, and squaring would be the slower way.
        if len(terms) == 1 or (not grows and exponent > 20 + 2 * len(terms)):
            return super().power(terms, exponent)
        terms, below = over_denominator(terms)
        with collector_paused(True):
            packing = self.packing([(terms, exponent)], len(terms) * max(least, len(terms)) * exponent)
            times, power = packing.multiplier(terms), packing.pack(terms)
            for _ in range(exponent - 1):
                if not (power := times(power)):
                    return {}
            return divided(packing.unpack(power), below**exponent)

    def _power_size(self, terms: Terms, exponent: int) -> tuple[int, int, bool]:
        """Three estimates for computing a power: a low one of the most terms on the way, the generators in such a
        term, and whether the number of terms grows with the exponent without bound.

        Terms that each bring a new symbol are algebraically independent, so all their products differ.
        """
        seen: set[Any] = set()
        repeating, once, lengths = 0, 0, [0]
        for key, value in sorted(terms.items(), key=lambda term: _length(term[0])):
            letters = {(i, each) for i, monomial in enumerate(key[0]) for each in monomial}
            grade = self.grade(key[0])
            if any(self.alphabet.squares_to_zero(each) for _, each in letters):
                once += self.rule.sign(grade, grade) > 0 and seen.isdisjoint(letters)
                seen |= letters
                continue
            lengths.append(_length(key))
            for monomial in value.terms if type(value) is Polynomial else [1]:
                symbols = {*letters, *key[1], *(each for each, _ in FACTORS[monomial] if not each.kind)}
                repeating += not repeating or not symbols <= seen
                seen |= symbols
        free = max(repeating - 1, 0)
        least = max(comb(exponent + free, min(free, exponent, 100)), comb(once, min(exponent, once // 2, 100)))
        return least, exponent * max(lengths) // max(repeating, 1), free > 0

    # The Hopf structure

    def coproduct_size(self, basis: Monomial) -> int:
        return prod(1 + count * self.structure.degree_on_generator(each) for each, count in Counter(basis).items())

    def is_primitive(self, basis: Monomial) -> bool:
        """Whether all generators of a monomial are."""
        return all(map(self._is_primitive.__getitem__, basis))

    def _has_primitive_coproduct(self, generator: Any) -> bool:
        return self._on_generator[generator] == {(((generator,), ()), (), ()): 1, (((), (generator,)), (), ()): 1}

    def _coproduct_of_generator(self, generator: Any) -> Terms:
        total: Terms = {}
        for pair, each in read(self.structure.coproduct_on_generator(generator), "coproduct_on_generator"):
            if type(pair) is not tuple or list(map(type, pair)) != [tuple, tuple]:
                raise KindError(f"A key of coproduct_on_generator is a pair of tuples of generators, not {pair!r}.")
            (sign, left), (other_sign, right) = map(self.alphabet.sorted_product, pair)
            add_to(total, ((left, right), (), ()), sign * other_sign * each)
        return cleaned(total)

    def coproduct(self, basis: Monomial) -> Terms:
        if len(basis) == 1:
            return self._on_generator[basis[0]]
        if len(basis) > 12:
            check_size("The coproduct", prod(1 + count for count in Counter(basis).values()), len(basis) // 2)
        if len(basis) > 100 and self.structure.is_even:  # g⊗1, 1⊗g and a third term multiply freely
            counts = (count for each, count in Counter(basis).items() if not self._is_primitive[each])
            check_size("The coproduct", comb(max(counts, default=0) + 2, 2), len(basis) // 2)
        if self.is_primitive(basis):
            lefts, weights = self.alphabet.splittings(basis)
            return dict(
                zip(zip(zip(lefts, reversed(lefts), strict=True), repeat(()), repeat(())), weights, strict=True)
            )
        half = len(basis) // 2
        return self.multiply(self.coproducts[basis[:half]], self.coproducts[basis[half:]])

    def antipode(self, basis: Monomial) -> Terms:
        if self.is_primitive(basis):
            return {((basis,), (), ()): -1 if len(basis) & 1 else 1}
        if len(basis) == 1:
            total: Terms = {}
            for key, each in read(self.structure.antipode_on_generator(basis[0]), "antipode_on_generator"):
                if type(key) is not tuple:
                    raise KindError(f"A key of antipode_on_generator is a tuple of generators, not {key!r}.")
                sign, monomial = self.alphabet.sorted_product(key)
                add_to(total, ((monomial,), (), ()), sign * each)
            return cleaned(total)
        half = len(basis) // 2
        return self.multiply(self.antipodes[basis[:half]], self.antipodes[basis[half:]])

    def counit(self, basis: Monomial) -> Coefficient:
        return int(not basis)


def _length(key: Key) -> int:
    return sum(map(len, key[0])) + len(key[1])
