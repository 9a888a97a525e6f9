"""The inner loops of a product of packed keys.

A *row* is a term of the shorter operand: its code, the bits that it cannot share, its sign mask and its coefficient.
The longer operand and the result are dictionaries from codes to coefficients.
"""

from array import array
from collections.abc import Callable, Mapping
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
                table.add(own + words[k], -x * numbers[k] if parity(crossing & words[k]) else x * numbers[k])
        watch(table.used)
    return table.total()


def differentiate(packed: dict[int, Any], unit: int, offset: int, mask: int, crossing: int) -> dict[int, Any]:
    """By the generator with this code, whose exponent stands at the offset."""
    total = {}
    for code, value in packed.items():
        exponent = code >> offset & mask
        if exponent:
            total[code - unit] = (-exponent if (crossing & code).bit_count() & 1 else exponent) * value
    return total


def grouped(flat: dict[int, int], bits: int, monomials: Mapping[int, int]) -> dict[int, dict[int, int]]:
    """The terms of a polynomial for each code, from codes that hold its monomial above so many bits."""
    total: dict[int, dict[int, int]] = {}
    mask = (1 << bits) - 1
    for code, value in flat.items():
        terms = total.get(code & mask)
        if terms is None:
            terms = total[code & mask] = {}
        terms[monomials[code >> bits]] = value
    return total


def parity(word: int) -> int:
    word ^= word >> 32
    word ^= word >> 16
    word ^= word >> 8
    word ^= word >> 4
    return 0x6996 >> (word & 15) & 1


class WordTable:
    """Sums by code, with open addressing. A slot holds its code plus one, or 0 if it is free."""

    def __init__(self) -> None:
        self.used = 0
        self.size = 1
        self.mixer = 0x5851F42D4C957F2D
        self.slots = array("Q", [0])
        self.sums = array("q", [0])

    def reserve(self, more: int) -> None:
        """Keep the table at most half full with so many more codes."""
        if 2 * (self.used + more) > self.size:
            slots, sums, size = self.slots, self.sums, self.size
            while 3 * (self.used + more) > self.size:
                self.size *= 2
            self.slots = array("Q", [0]) * self.size
            self.sums = array("q", [0]) * self.size
            self.used = 0
            for k in range(size):
                if slots[k]:
                    self.add(slots[k] - 1, sums[k])

    def add(self, code: int, value: int) -> None:
        mixed = (code ^ code >> 29) * self.mixer
        place = (mixed >> 32) & (self.size - 1)
        while self.slots[place] != code + 1:
            if not self.slots[place]:
                self.slots[place] = code + 1
                self.used += 1
                break
            place = (place + 1) & (self.size - 1)
        self.sums[place] += value

    def total(self) -> dict[int, int]:
        total = {}
        for k in range(self.size):
            if self.sums[k]:
                total[self.slots[k] - 1] = self.sums[k]
        return total
