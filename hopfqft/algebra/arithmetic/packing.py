"""Long calculations on packed terms, ``{code: coefficient}``: pack once, multiply many times, and unpack once."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from math import lcm, prod
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic import kernels
from hopfqft.algebra.arithmetic.coefficients import Coefficient
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.layout import Layout, columns
from hopfqft.algebra.arithmetic.polynomials import Polynomial, settled
from hopfqft.algebra.arithmetic.size import check_growth
from hopfqft.algebra.arithmetic.terms import Terms, cleaned, divided, over_denominator
from hopfqft.foundations.cache import Memo

Packed: TypeAlias = dict[Any, Coefficient]

_WORD_BITS = 61
#: From so many pairs of terms on, a table of machine words pays.
_WORDS_FROM = 150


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

    def derivative(self, packed: Packed, generator: Any) -> Packed:
        """From the left, in one tensor factor."""
        [crossing] = self.layout.crossings([[(generator,)], [()]], on_the_left=True)
        return cleaned(kernels.differentiate(packed, *self.layout.field(generator), crossing))


class _Multiplier:
    """The shorter operand, which chooses the kernel that suits the coefficients."""

    def __init__(self, layout: Layout, terms: Terms, on_the_left: bool) -> None:
        operand, (terms, self._below) = columns(terms), over_denominator(terms)
        codes, crossings = layout.codes(operand), layout.crossings(operand, on_the_left=on_the_left)
        blocked = [code & layout.nilpotent for code in codes]
        self._layout, self._kinds = layout, set(map(type, terms.values()))
        self._rows = list(zip(codes, blocked, crossings, terms.values(), strict=True))

    def times(self, packed: Packed) -> Packed:
        if not packed:
            return packed
        packed, below = over_denominator(packed)
        kinds = self._kinds.union(map(type, packed.values()))
        if kinds == {int}:
            product = cleaned(self._of_integers(self._rows, packed, self._layout.bits))
        elif Polynomial in kinds and kinds <= {int, Fraction, Polynomial}:
            product = self._of_polynomials(packed)
        else:
            product = cleaned(kernels.multiply_scalars(self._rows, packed, self._watch))
        return divided(product, below * self._below)

    def _watch(self, terms: int) -> None:
        if terms > 20_000:
            check_growth(terms, self._layout.length + self._layout.bits // 100)

    def _of_integers(self, rows: list[kernels.Row], packed: Packed, bits: int) -> Packed:
        pays = kernels.COMPILED and bits <= _WORD_BITS and len(rows) * len(packed) >= _WORDS_FROM
        if pays and sum(abs(row[3]) for row in rows) * max(map(abs, packed.values())) < 1 << 62:
            return kernels.multiply_words(rows, packed, self._watch)
        return kernels.multiply_integers(rows, packed, self._watch)

    @cached_property
    def _polynomial_rows(self) -> tuple[list[kernels.Row], int, int]:
        polynomials, below, kind = _polynomials([row[3] for row in self._rows])
        return [(*row[:3], terms) for row, terms in zip(self._rows, polynomials, strict=True)], below, kind

    def _of_polynomials(self, packed: Packed) -> Packed:
        rows, below, kind = self._polynomial_rows
        polynomials, more_below, other_kind = _polynomials(list(packed.values()))
        others = dict(zip(packed, polynomials, strict=True))
        total = self._with_symbols_packed(rows, others)
        if total is None:
            total = kernels.multiply_polynomials(rows, others, self._watch)
        below, kind = below * more_below, max(kind, other_kind)
        return {code: value for code, terms in total.items() if (value := settled(terms, below, kind))}

    def _with_symbols_packed(self, rows: list[kernels.Row], others: Packed) -> Packed | None:
        """The symbols as further even generators, if the polynomials are long and a machine word has room."""
        sides, start = ([row[3] for row in rows], others.values()), self._layout.bits
        lengths = [sum(map(len, side)) for side in sides]
        if not kernels.COMPILED or prod(lengths) < max(_WORDS_FROM, 6 * len(rows) * len(others)):
            return None
        monomials = [set[int]().union(*side) for side in sides]
        if prod(lengths) < 50 * sum(map(len, monomials)):  # each has to be factorised
            return None
        highest = [dict(sorted((s.prime, n) for m in side for s, n in FACTORS[m])) for side in monomials]
        fields, bits = {}, start
        for prime in highest[0] | highest[1]:
            width = sum(side.get(prime, 0) for side in highest).bit_length()
            fields[prime], bits = (bits, (1 << width) - 1), bits + width
        if bits > _WORD_BITS:
            return None
        codes = {m: sum(n << fields[s.prime][0] for s, n in FACTORS[m]) for m in monomials[0] | monomials[1]}
        flat_rows = [(own + codes[m], *masks, n) for own, *masks, terms in rows for m, n in terms.items()]
        flat = {own + codes[m]: n for own, terms in others.items() for m, n in terms.items()}

        def monomial(code: int) -> int:
            return prod(prime ** (code >> offset - start & mask) for prime, (offset, mask) in fields.items())

        product = self._of_integers(flat_rows, flat, bits)  # type: ignore[arg-type]
        return kernels.grouped(product, start, Memo(monomial))


def _polynomials(values: list[Coefficient]) -> tuple[list[dict[int, int]], int, int]:
    """The terms of the coefficients over one denominator, that denominator, and their highest kind."""
    below = lcm(*{value.denominator for value in values})
    polynomials = [value.terms if type(value) is Polynomial else {1: value.numerator} for value in values]
    if below > 1:
        factors = (below // value.denominator for value in values)
        polynomials = [{m: n * k for m, k in terms.items()} for n, terms in zip(factors, polynomials, strict=True)]
    return polynomials, below, max((value.kind for value in values if type(value) is Polynomial), default=0)
