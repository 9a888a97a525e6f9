"""The inner loops of a product of packed keys.

A *row* is a term of the shorter operand: its code, the bits that it cannot share, its sign mask and its coefficient.
The longer operand and the result are dictionaries from codes to coefficients.
"""

from array import array
from collections.abc import Callable
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic.polynomials import add_product
from hopfqft.algebra.arithmetic.terms import add_to

Row: TypeAlias = tuple[int, int, int, Any]
Watch: TypeAlias = Callable[[int], None]

#: In plain Python, a dictionary is faster than a table of machine words.
COMPILED = not __file__.endswith(".py")


def multiply_scalars(rows: list[Row], packed: dict[int, Any], watch: Watch) -> dict[int, Any]:
    """For coefficients of any kind. The result is a total."""
    total: dict[int, Any] = {}
    for own, blocked, crossing, x in rows:
        for code, y in packed.items():
            if not blocked & code:
                add_to(total, own + code, -1 * x * y if (crossing & code).bit_count() & 1 else x * y)
        watch(len(total))
    return total


def multiply_integers(rows: list[Row], packed: dict[int, int], watch: Watch) -> dict[int, int]:
    total: dict[int, int] = {}
    for own, blocked, crossing, x in rows:
        if blocked or crossing:
            signed = x, -x
            for code, y in packed.items():
                if not blocked & code:
                    product = own + code
                    total[product] = total.get(product, 0) + signed[(crossing & code).bit_count() & 1] * y
        else:
            for code, y in packed.items():
                product = own + code
                total[product] = total.get(product, 0) + x * y
        watch(len(total))
    return total


def multiply_polynomials(rows: list[Row], packed: dict[int, dict[int, int]], watch: Watch) -> dict[int, dict[int, int]]:
    """For coefficients that are the terms of polynomials."""
    total: dict[int, dict[int, int]] = {}
    size = 0
    for own, blocked, crossing, x in rows:
        for code, y in packed.items():
            if not blocked & code:
                terms = total.get(own + code)
                if terms is None:
                    terms = total[own + code] = {}
                size -= len(terms)
                add_product(terms, x, y, -1 if (crossing & code).bit_count() & 1 else 1)
                size += len(terms)
        watch(len(total) + size // 4)
    return total


def multiply_words(rows: list[Row], packed: dict[int, int], watch: Watch) -> dict[int, int]:
    """For codes of at most 61 bits, and integers whose sums are known to fit 63."""
    table, words, numbers = WordTable(), array("Q", list(packed)), array("q", list(packed.values()))
    for own, blocked, crossing, x in rows:
        table.reserve(len(packed))
        for k in range(len(packed)):
            if not blocked & words[k]:
                table.add(own + words[k], 0, -x * numbers[k] if parity(crossing & words[k]) else x * numbers[k])
        watch(table.used)
    return table.total()


def multiply_word_polynomials(
    rows: list[Row], packed: dict[int, dict[int, int]], adding: bool, watch: Watch
) -> dict[int, dict[int, int]]:
    """The same for polynomials whose monomials fit a word: as products of primes or, with ``adding``, as bit fields."""
    table = WordTable()
    words, monomials, numbers = _flattened(packed)
    for own, blocked, crossing, terms in rows:
        for monomial, x in terms.items():
            table.reserve(len(words))
            for k in range(len(words)):
                if not blocked & words[k]:
                    table.add(
                        own + words[k],
                        monomial + monomials[k] if adding else monomial * monomials[k],
                        -x * numbers[k] if parity(crossing & words[k]) else x * numbers[k],
                    )
            watch(table.used // 2)
    return table.polynomials()


def _flattened(packed: dict[int, dict[int, int]]) -> tuple["array[int]", "array[int]", "array[int]"]:
    codes: list[int] = []
    monomials: list[int] = []
    numbers: list[int] = []
    for code, terms in packed.items():
        codes += [code] * len(terms)
        monomials += terms
        numbers += terms.values()
    return array("Q", codes), array("Q", monomials), array("q", numbers)


def differentiate(packed: dict[int, Any], unit: int, offset: int, mask: int, crossing: int) -> dict[int, Any]:
    """By the generator with this code, whose exponent stands at the offset."""
    total = {}
    for code, value in packed.items():
        exponent = code >> offset & mask
        if exponent:
            total[code - unit] = (-exponent if (crossing & code).bit_count() & 1 else exponent) * value
    return total


def derive_words(rows: list[Any], packed: dict[int, int], watch: Watch) -> dict[int, int]:
    """``differentiate`` and ``multiply_words`` in one pass. Each row ends in the field of its generator."""
    table, words, numbers = WordTable(), array("Q", list(packed)), array("q", list(packed.values()))
    for own, blocked, crossing, x, unit, offset, mask in rows:
        table.reserve(len(packed))
        for k in range(len(packed)):
            exponent, rest = words[k] >> offset & mask, words[k] - unit
            if exponent and not blocked & rest:
                table.add(own + rest, 0, exponent * (-x if parity(crossing & rest) else x) * numbers[k])
        watch(table.used)
    return table.total()


def parity(word: int) -> int:
    word ^= word >> 32
    word ^= word >> 16
    word ^= word >> 8
    word ^= word >> 4
    return 0x6996 >> (word & 15) & 1


class WordTable:
    """Sums by code and monomial, with open addressing.

    A slot is three words in a row: its code plus one, or 0 if it is free; its monomial; and its sum.
    """

    def __init__(self) -> None:
        self.mixer = 0x5851F42D4C957F2D
        self.used, self.size = 0, 1
        self.words = array("q", [0, 0, 0])

    def reserve(self, more: int) -> None:
        """Keep the table at most half full with so many more codes."""
        if 2 * (self.used + more) > self.size:
            words = self.words
            while 3 * (self.used + more) > self.size:
                self.size *= 2
            self.used, self.words = 0, array("q", [0, 0, 0]) * self.size
            for k in range(0, len(words), 3):
                if words[k]:
                    self.add(words[k] - 1, words[k + 1], words[k + 2])

    def add(self, code: int, monomial: int, value: int) -> None:
        mixed = code + monomial * self.mixer
        k = 3 * (((mixed ^ mixed >> 29) * self.mixer >> 32) & (self.size - 1))
        while self.words[k] != code + 1 or self.words[k + 1] != monomial:
            if not self.words[k]:
                self.words[k], self.words[k + 1] = code + 1, monomial
                self.used += 1
                break
            k = k + 3 if k + 3 < 3 * self.size else 0
        self.words[k + 2] += value

    def total(self) -> dict[int, int]:
        total = {}
        for k in range(0, len(self.words), 3):
            if self.words[k + 2]:
                total[self.words[k] - 1] = self.words[k + 2]
        return total

    def polynomials(self) -> dict[int, dict[int, int]]:
        total: dict[int, dict[int, int]] = {}
        for k in range(0, len(self.words), 3):
            if self.words[k + 2]:
                terms = total.get(self.words[k] - 1)
                if terms is None:
                    terms = total[self.words[k] - 1] = {}
                terms[self.words[k + 1]] = self.words[k + 2]
        return total
