"""Long calculations on *packed* terms, ``{code: coefficient}``, where a code is a key as one integer.

``layout.py`` defines the codes. Terms are packed once, multiplied many times, and unpacked once.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import chain, product
from math import lcm, prod
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic import kernels
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.layout import Layout, columns
from hopfqft.algebra.arithmetic.polynomials import Polynomial, settled
from hopfqft.algebra.arithmetic.terms import Terms, accumulate, cleaned, divided, over_denominator
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.sizes import check_growth

#: The kernels choose their way by the kind of all values: integers, polynomials, or any coefficients.
Packed: TypeAlias = dict[Any, Any]

#: A word has room for a code, or a sum of products, of so many bits, and for a monomial of so many.
_WORD_BITS, _MONOMIAL_BITS = 61, 63
#: From so many pairs of terms on, a table of machine words pays.
_WORDS_FROM = 150
#: Python's integers are faster than more passes of words over their digits.
_MOST_PASSES = 20


class Unpacked:
    """The same steps on terms as they are, for any algebra and any number of generators."""

    def __init__(self, multiply: Callable[[Terms, Terms], Terms]) -> None:
        self._multiply = multiply

    def pack(self, terms: Terms) -> Packed:
        return terms

    def multiplier(self, terms: Terms) -> Callable[[Packed], Packed]:
        """Multiplication by the terms, from the left."""
        return partial(self._multiply, terms)

    def unpack(self, packed: Packed) -> Terms:
        return packed


class Packing:
    """For operands that the layout has room for."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def pack(self, terms: Terms) -> Packed:
        return dict(zip(self.layout.codes(columns(terms)), terms.values(), strict=True)) if terms else {}

    def multiplier(self, terms: Terms, *, on_the_left: bool = True) -> Callable[[Packed], Packed]:
        return _Multiplier(self.layout, terms, on_the_left).times if terms else lambda packed: {}

    def unpack(self, packed: Packed) -> Terms:
        return dict(zip(self.layout.keys(list(packed)), packed.values(), strict=True))

    def derived(self, packed: Packed, images: Mapping[Any, Terms]) -> Packed:
        """Σ image·∂/∂generator, from the left, in one tensor factor."""
        multipliers = [_Multiplier(self.layout, image, True) for image in images.values()]
        passing = self.layout.crossings(columns([(((each,),), (), ()) for each in images]), on_the_left=True)
        steps = list(zip(multipliers, map(self.layout.field, images), passing, strict=True))
        if set(map(type, chain(packed.values(), *map(dict.values, images.values())))) == {int}:
            rows = [
                (own, blocked, crossing ^ passed, x, *field)
                for multiplier, field, passed in steps
                for own, blocked, crossing, x in multiplier.rows
            ]
            pays = multipliers[0].suits_words(len(rows) * len(packed))
            if pays and _sums_fit((x * mask for *_, x, _, _, mask in rows), packed.values()):
                return kernels.derive_words(rows, packed, multipliers[0].watch)
        total: Packed = {}
        for multiplier, field, passed in steps:
            accumulate(total, multiplier.times(cleaned(kernels.differentiate(packed, *field, passed))).items())
        return cleaned(total)


class _Multiplier:
    """The shorter operand, which chooses the kernel that suits the coefficients."""

    def __init__(self, layout: Layout, terms: Terms, on_the_left: bool) -> None:
        operand, (terms, self._below) = columns(terms), over_denominator(terms)
        codes, crossings = layout.codes(operand), layout.crossings(operand, on_the_left=on_the_left)
        blocked = [code & layout.nilpotent for code in codes]
        self._layout, self._kinds = layout, set(map(type, terms.values()))
        self.rows: list[kernels.Row] = list(zip(codes, blocked, crossings, terms.values(), strict=True))

    def times(self, packed: Packed) -> Packed:
        if not packed:
            return packed
        packed, below = over_denominator(packed)
        kinds = self._kinds.union(map(type, packed.values()))
        if kinds == {int}:
            total = cleaned(self._of_integers(packed))
        elif Polynomial in kinds and kinds <= {int, Fraction, Polynomial}:
            total = self._of_polynomials(packed)
        else:
            total = cleaned(kernels.multiply_scalars(self.rows, packed, self.watch))
        return divided(total, below * self._below)

    def watch(self, terms: int) -> None:
        if terms > 20_000:
            check_growth(terms, self._layout.length + self._layout.bits // 100)

    def suits_words(self, pairs: int) -> bool:
        return kernels.COMPILED and self._layout.bits <= _WORD_BITS and pairs >= _WORDS_FROM

    def _of_integers(self, packed: Packed) -> Packed:
        rows, numbers = self.rows, [row[3] for row in self.rows]
        if self.suits_words(len(rows) * len(packed)):
            if _sums_fit(numbers, packed.values()):
                return kernels.multiply_words(rows, packed, self.watch)
            if (total := self._digit_by_digit(numbers, packed)) is not None:
                return total
        return kernels.multiply_integers(rows, packed, self.watch)

    def _digit_by_digit(self, numbers: list[int], packed: Packed) -> Packed | None:
        """Long integers in digits that words can multiply. It pays only where many pairs share each code."""
        width = (_WORD_BITS - len(numbers).bit_length()) // 2
        places = [range(0, max(map(abs, side)).bit_length(), width) for side in (numbers, packed.values())]
        passes, total = prod(map(len, places)), Packed()
        for own, other in product(*places):
            if passes > _MOST_PASSES or 2 * passes * max(len(total), len(packed)) > len(numbers) * len(packed):
                return None
            rows = [(*row[:3], _digit(row[3], own, width)) for row in self.rows]
            digits = {code: _digit(number, other, width) for code, number in packed.items()}
            accumulate(total, kernels.multiply_words(rows, digits, self.watch).items(), 1 << own + other)
        return total

    @cached_property
    def _polynomial_rows(self) -> tuple[list[kernels.Row], int, int]:
        polynomials, below, kind = _polynomials([row[3] for row in self.rows])
        return [(*row[:3], terms) for row, terms in zip(self.rows, polynomials, strict=True)], below, kind

    def _of_polynomials(self, packed: Packed) -> Packed:
        rows, below, kind = self._polynomial_rows
        polynomials, more_below, other_kind = _polynomials(list(packed.values()))
        others = dict(zip(packed, polynomials, strict=True))
        total = self._of_word_polynomials(rows, others)
        if total is None:
            total = kernels.multiply_polynomials(rows, others, self.watch)
        below, kind = below * more_below, max(kind, other_kind)
        return {code: value for code, terms in total.items() if (value := settled(terms, below, kind))}

    def _of_word_polynomials(self, rows: list[kernels.Row], others: Packed) -> Packed | None:
        """``None`` if machine words have no room for them, or would not pay."""
        sides = [row[3] for row in rows], others.values()
        pairs = prod(sum(map(len, side)) for side in sides)
        if not self.suits_words(pairs) or not _sums_fit(*(chain(*map(dict.values, side)) for side in sides)):
            return None
        if prod(max(map(max, side)) for side in sides).bit_length() <= _MONOMIAL_BITS:
            return kernels.multiply_word_polynomials(rows, others, False, self.watch)
        monomials = [set[int]().union(*side) for side in sides]
        if pairs < 50 * sum(map(len, monomials)) or (fields := _bit_fields(monomials)) is None:
            return None
        codes = Memo[int, int](lambda m: sum(n << fields[symbol.prime][0] for symbol, n in FACTORS[m]))
        back = Memo[int, int](lambda code: prod(p ** (code >> offset & mask) for p, (offset, mask) in fields.items()))
        rows = [(*row[:3], _renamed(row[3], codes)) for row in rows]
        others = {code: _renamed(terms, codes) for code, terms in others.items()}
        total = kernels.multiply_word_polynomials(rows, others, True, self.watch)
        return {code: _renamed(terms, back) for code, terms in total.items()}


def _sums_fit(first: Iterable[int], second: Iterable[int]) -> bool:
    """Whether every sum Σ xᵢ·yᵢ fits a machine word, where the xᵢ are ``first`` and each yᵢ is any of ``second``."""
    return (sum(map(abs, first)) * max(map(abs, second))).bit_length() <= _WORD_BITS


def _digit(number: int, place: int, width: int) -> int:
    """With the sign of the number."""
    digit = abs(number) >> place & (1 << width) - 1
    return digit if number > 0 else -digit


def _bit_fields(monomials: list[set[int]]) -> dict[int, tuple[int, int]] | None:
    """For each prime, the offset and mask of its exponent in a product of one monomial from each set."""
    highest = [dict(sorted((symbol.prime, n) for m in side for symbol, n in FACTORS[m])) for side in monomials]
    fields, bits = {}, 0
    for prime in highest[0] | highest[1]:
        width = sum(side.get(prime, 0) for side in highest).bit_length()
        fields[prime], bits = (bits, (1 << width) - 1), bits + width
    return fields if bits <= _MONOMIAL_BITS else None


def _renamed(terms: dict[int, int], names: dict[int, int]) -> dict[int, int]:
    return dict(zip(map(names.__getitem__, terms), terms.values(), strict=True))


def _polynomials(values: list[Any]) -> tuple[list[dict[int, int]], int, int]:
    """The terms of the coefficients over one denominator, that denominator, and their highest kind."""
    below = lcm(*{value.denominator for value in values})
    polynomials = [value.terms if type(value) is Polynomial else {1: value.numerator} for value in values]
    if below > 1:
        factors = (below // value.denominator for value in values)
        polynomials = [{m: n * k for m, k in terms.items()} for n, terms in zip(factors, polynomials, strict=True)]
    return polynomials, below, max((value.kind for value in values if type(value) is Polynomial), default=0)
