"""Polynomials in edges, which are the coefficients of the normal forms in ``exponentials.py``.

A map has some tensor factors as its arguments, called *ports* here, and gives a value with some *factors*. An edge
joins two factors, or a port and a factor. The possible edges are numbered, and an edge's number is its *slot*.

A polynomial is {code: coefficient}, where the *code* of a monomial is an integer, and multiplying monomials adds their
codes. From the lowest bit up, a code holds the degree, a sum of random numbers that spreads the hashes, and a byte for
the exponent in each slot.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

from hopfqft.algebra.raw import ALL, Edges, add_to

EdgePolynomial: TypeAlias = dict[int, Any]
#: A monomial as the numbers of its edges.
Slots: TypeAlias = tuple[int, ...]

MOST_DEGREE = 255
_OFFSET = 56


class Numbering:
    """The slots of the edges for so many ports and factors. Edges to ports come last.

    The end of an edge is an integer: i ≥ 0 for factor i, and −1 − p for port p.
    """

    def __init__(self, ports: int, factors: int) -> None:
        self.ports, self.factors = ports, factors
        self._between = factors * (factors + 1) // 2
        self._pairs: list[tuple[int, int]] = []

    def pairs(self) -> list[tuple[int, int]]:
        if not self._pairs:
            pairs = [(i, j) for i in range(self.factors) for j in range(i, self.factors)]
            self._pairs = pairs + [(-1 - p, j) for p in range(self.ports) for j in range(self.factors)]
        return self._pairs

    def code(self, first: int, second: int) -> int:
        i, j = min(first, second), max(first, second)
        return _unit(j + (self._between + (-1 - i) * self.factors if i < 0 else i * self.factors - i * (i + 1) // 2))

    def has_ports(self, polynomial: EdgePolynomial) -> bool:
        return max(polynomial).bit_length() > _OFFSET + 8 * self._between

    def slots(self, polynomial: EdgePolynomial) -> list[Slots]:
        return monomials(polynomial, list(range(max(max(polynomial).bit_length() - _OFFSET + 7, 0) // 8)))

    def edges(self, polynomial: EdgePolynomial) -> list[Edges]:
        """As raw terms have them, for a polynomial without ports."""
        return monomials(polynomial, [(i, ALL, j, ALL) for i, j in self.pairs()] if max(polynomial) else [])


numbering: Callable[[int, int], Numbering] = lru_cache(maxsize=256)(Numbering)


def _unit(slot: int) -> int:
    return 1 << _OFFSET + 8 * slot | pow(slot + 2, 65537, 4294967291) << 16 | 1


def degree_of(polynomial: EdgePolynomial) -> int:
    """The highest degree. Above ``MOST_DEGREE`` an exponent may have run over, and the polynomial is void."""
    highest = 0
    for code in polynomial:
        highest = max(highest, code & 0xFFFF)
    return highest


def monomials(polynomial: EdgePolynomial, letters: list[Any]) -> list[tuple[Any, ...]]:
    """Each code as a tuple of letters, of which there is one for each byte."""
    found, start = [], _OFFSET // 8
    for code in polynomial:
        word, exponents = [], code.to_bytes(start + len(letters), "little")
        for slot in range(len(letters)):
            for _ in range(exponents[start + slot]):
                word.append(letters[slot])
        found.append(tuple(word))
    return found


def add_product(total: EdgePolynomial, first: EdgePolynomial, second: EdgePolynomial, shift: int, factor: Any) -> None:
    """Add the product of two polynomials, times a monomial and a factor."""
    if len(first) > len(second):
        first, second = second, first
    for left, x in first.items():
        left += shift
        x = x * factor
        for right, y in second.items():
            add_to(total, left + right, x * y)


class Substitution:
    """The algebra map that takes each end of an edge to a combination of ends, as ``ends(end)`` gives it."""

    def __init__(self, source: Numbering, target: Numbering, ends: Callable[[int], list[tuple[int, int]]]) -> None:
        self.source, self.target, self.ends = source, target, ends
        self.images: dict[Slots, EdgePolynomial] = {(): {0: 1}}

    def image(self, slots: Slots) -> EdgePolynomial:
        image = self.images.get(slots)
        if image is None:
            image = self.images[slots] = {}
            if len(slots) > 1:
                add_product(image, self.image(slots[: len(slots) // 2]), self.image(slots[len(slots) // 2 :]), 0, 1)
            else:
                first, second = self.source.pairs()[slots[0]]
                for i, x in self.ends(first):
                    for j, y in self.ends(second):
                        add_to(image, self.target.code(i, j), x * y)
        return image

    def add(self, total: EdgePolynomial, terms: list[tuple[Slots, Any]], shift: int, factor: Any, most: float) -> bool:
        """Add the image of a polynomial, times a monomial and a factor, unless that makes more than ``most`` terms."""
        for slots, value in terms:
            half = len(slots) // 2
            first, second = self.image(slots[:half]), self.image(slots[half:])
            if len(total) > most or len(first) * len(second) > 10 * most:
                return False
            add_product(total, first, second, shift, factor * value)
        return True
