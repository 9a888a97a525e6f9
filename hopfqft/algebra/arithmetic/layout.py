"""Keys as integers, for a long product: each generator that occurs in a tensor factor gets a bit field.

A product of keys is then a sum of codes. It vanishes if the two share the bit of a generator that squares to zero, and
its sign is the parity of one code under a mask of the other. Edges and summed labels are two more columns,
whose letters all commute.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from operator import attrgetter, itemgetter
from random import Random
from typing import Any

from hopfqft.algebra.arithmetic.monomials import Alphabet, Monomial
from hopfqft.algebra.arithmetic.terms import Key

#: Python hashes an integer by its remainder modulo 2⁶¹ − 1, so longer codes would collide. They get random high bits.
_HASHED_BITS, _SALT_BITS = 61, 36
#: With longer codes, merging tuples is cheaper.
MOST_BITS = 512
_SALTS = [bits.getrandbits(_SALT_BITS) for bits in [Random(0)] for _ in range(MOST_BITS)]


def columns(keys: Iterable[Key]) -> list[Sequence[Monomial]]:
    """The monomials of each factor, then the edges, and then the summed labels."""
    factors, edges, summed = zip(*keys, strict=True)
    return [*zip(*factors, strict=True), edges, summed]


class Layout:
    """Room for a product of keys from some operands, each given with how often it may be a factor."""

    def __init__(self, alphabet: Alphabet, operands: list[tuple[Iterable[Key], int]]) -> None:
        self._alphabet = alphabet
        #: For each column, its letters in order, each with its width and, if it is a generator, its kind.
        self._fields: list[list[tuple[Any, int, int | None]]] = []
        #: No key of the product has more letters.
        self.length = 0
        by_column = list(zip(*(columns(keys) for keys, _ in operands), strict=True))
        for index, parts in enumerate(by_column):
            letters: dict[Any, None] = {}
            longest = sum(
                [times * gather(letters, part) for part, (_, times) in zip(parts, operands, strict=True) if any(part)]
            )
            self.length, width = self.length + longest, longest.bit_length()
            if index >= len(by_column) - 2:
                order = attrgetter("number") if index == len(by_column) - 1 else None
                self._fields.append([(each, width, None) for each in sorted(letters, key=order)])
            else:
                traits = sorted([(*alphabet.traits(each), each) for each in letters], key=itemgetter(0))
                self._fields.append([(each, 1 if alphabet.flips[k] >> k & 1 else width, k) for _, k, each in traits])
        self.bits = sum([width for column in self._fields for _, width, _ in column])
        self._codes: list[dict[Any, int]] = []
        self._by_kind: dict[int | None, int] = {}
        self._masks: dict[bool, list[dict[Any, int]]] = {}
        #: The bits of the generators that square to zero.
        self.nilpotent = 0
        if self.bits <= MOST_BITS:
            self._place()

    def _place(self) -> None:
        offset = 0
        for column in self._fields:
            self._codes.append(codes := {})
            for letter, width, kind in column:
                codes[letter] = 1 << offset | (_SALTS[offset] << self.bits if self.bits > _HASHED_BITS else 0)
                if kind is not None:
                    self._by_kind[kind] = self._by_kind.get(kind, 0) | 1 << offset
                    self.nilpotent |= (self._alphabet.flips[kind] >> kind & 1) << offset
                offset += width

    def field(self, generator: Any) -> tuple[int, int, int]:
        """The code of a generator in the first factor, and the offset and mask of its exponent."""
        code, width = self._codes[0][generator], next(width for each, width, _ in self._fields[0] if each == generator)
        return code, (code & -code).bit_length() - 1, (1 << width) - 1

    def codes(self, operand: list[Sequence[Monomial]]) -> list[int]:
        total = [0] * len(operand[0])
        for codes, column in zip(self._codes, operand, strict=True):
            if codes:
                add_codes(total, column, codes)
        return total

    def crossings(self, operand: list[Sequence[Monomial]], *, on_the_left: bool) -> list[int]:
        """For each key, the lowest bits of the fields that it passes at the cost of a sign."""
        if on_the_left not in self._masks:
            self._masks[on_the_left] = self._crossings_by_letter(on_the_left)
        total = [0] * len(operand[0])
        for masks, column in zip(self._masks[on_the_left], operand, strict=False):
            for position, monomial in enumerate(column):
                for letter in monomial:
                    total[position] ^= masks[letter]
        return total

    def _crossings_by_letter(self, on_the_left: bool) -> list[dict[Any, int]]:
        flips: Any = self._alphabet.flips
        opposed = dict.fromkeys(self._by_kind, 0)
        for own, other in product(self._by_kind, repeat=2):
            if (flips[other] >> own if on_the_left else flips[own] >> other) & 1:
                opposed[own] |= self._by_kind[other]
        by_column: list[dict[Any, int]] = []
        offset = 0
        for column in self._fields if any(opposed.values()) else ():
            by_column.append(masks := {})
            for letter, width, kind in column:
                masks[letter] = opposed.get(kind, 0) & ((1 << offset) - 1 if on_the_left else -2 << offset)
                offset += width
        return by_column

    def keys(self, codes: list[int]) -> Iterable[Key]:
        unpacked, offset = [], 0
        for column in self._fields:
            reader = Reader([(letter, width) for letter, width, _ in column])
            unpacked.append(reader.read_all(codes, offset))
            offset += reader.bits
        summed, edges = unpacked.pop(), unpacked.pop()
        return zip(zip(*unpacked, strict=True) if unpacked else [()] * len(codes), edges, summed, strict=True)


def gather(letters: dict[Any, None], column: Sequence[Monomial]) -> int:
    """Add the letters of the monomials to the dictionary, and give the length of the longest."""
    longest, last = 0, None
    for monomial in column:
        longest = max(longest, len(monomial))
        for letter in monomial:
            if letter is not last:
                letters[letter], last = None, letter
    return longest


def add_codes(total: list[int], column: Sequence[Monomial], codes: dict[Any, int]) -> None:
    for position in range(len(total)):
        code, monomial, start = total[position], column[position], 0
        for stop in range(1, len(monomial) + 1):
            if stop == len(monomial) or monomial[stop] is not monomial[start]:
                unit = codes[monomial[start]]
                code += unit if stop == start + 1 else (stop - start) * unit
                start = stop
        total[position] = code


class Reader:
    """From codes to monomials, by halves, each of which is worked out once."""

    def __init__(self, fields: list[tuple[Any, int]]) -> None:
        self.fields = fields
        self.bits = sum([width for _, width in fields])
        self.known: dict[int, Monomial] = {0: ()}
        self.low: Reader | None = None
        self.high: Reader | None = None

    def read_all(self, codes: list[int], offset: int) -> list[Monomial]:
        if not self.fields:
            return [()] * len(codes)
        mask, monomials = (1 << self.bits) - 1, []
        for code in codes:
            monomials.append(self.read(code >> offset & mask))
        return monomials

    def read(self, code: int) -> Monomial:
        monomial = self.known.get(code)
        if monomial is None:
            if len(self.fields) == 1:
                monomial = (self.fields[0][0],) * code
            else:
                if self.low is None or self.high is None:
                    half = len(self.fields) // 2
                    self.low, self.high = Reader(self.fields[:half]), Reader(self.fields[half:])
                upper = code >> self.low.bits
                monomial = self.low.read(code - (upper << self.low.bits)) + self.high.read(upper)
            self.known[code] = monomial
        return monomial
