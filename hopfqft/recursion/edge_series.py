"""Sums over graphs as series in the number of edges: the raw arithmetic of Corollary 16.

A series is a dictionary. The lowest bits of a key count the edges e, and its entry is 2ᵉ e! times the coefficient. The
½ of T and Q and the 1/e of the recursion then become a binomial coefficient, so that integers stay integers. The higher
bits hold the powers of symbols, if these are packed, so that a product of terms adds their keys.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from math import comb, factorial, lcm, prod
from typing import TypeAlias

import sympy as sp

from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar, native, normal, symbolic

Series: TypeAlias = dict[int, Scalar]

#: The bits for each power. A factor with a larger exponent is a symbol of its own, so that a million of them fit.
_WIDTH, _LARGEST_EXPONENT = 30, 500
#: The bits of a key that count the edges.
EDGES = (1 << _WIDTH) - 1


def _binomial(first: int, second: int) -> int:
    return comb(first + second, first)


_BINOMIALS: Memo[int, Memo[int, int]] = Memo(lambda first: Memo(partial(_binomial, first)))


def add_product(total: Series, first: Series, second: Series, factor: int) -> None:
    """Add a multiple of a product to ``total``, which is a ``defaultdict``."""
    for key, entry in first.items():
        binomials, entry = _BINOMIALS[key & EDGES], factor * entry
        for other, more in second.items():
            total[key + other] += entry * binomials[other & EDGES] * more


def scale(key: int) -> Fraction:
    """What turns an entry into a coefficient."""
    return Fraction(1, factorial(key & EDGES) << (key & EDGES))


class Packing:
    """Scalars as series without edges. Whatever is no rational counts as a symbol, as ``I`` and ``1/(g + 1)`` do."""

    def __init__(self) -> None:
        self._keys: dict[sp.Expr, int] = {}

    def _key(self, factor: sp.Expr) -> int:
        base, exponent = factor.as_base_exp()
        if factor.is_Rational or not exponent.is_Integer or abs(exponent) > _LARGEST_EXPONENT:
            base, exponent = factor, 1
        return int(exponent) * self._keys.setdefault(base, 1 << _WIDTH * (len(self._keys) + 1))

    def pack(self, value: Scalar) -> Series:
        if not isinstance(value := native(value), sp.Expr):
            return {0: value} if value else {}
        series: Series = defaultdict(int)
        for term in sp.Add.make_args(value.expand()):
            number, factors = term.as_coeff_mul()
            series[sum(map(self._key, factors))] += native(number)
        return {key: entry for key, entry in series.items() if entry}

    def pack_as_integers(self, values: Iterable[Scalar]) -> list[Series]:
        """The common denominator counts as one more symbol, which every term has once."""
        packed = list(map(self.pack, values))
        common = lcm(*(entry.denominator for series in packed for entry in series.values()))
        shift = self._key(sp.Rational(1, common)) if common > 1 else 0
        return [{key + shift: int(entry * common) for key, entry in series.items()} for series in packed]

    def unpack(self, series: Series) -> Scalar:
        """The sum of the series, in normal form."""
        symbols = [base for base in self._keys if not base.is_Rational]
        terms: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
        for key, entry in series.items():
            powers, number = dict(zip(self._keys, self._exponents(key), strict=True)), scale(key) * entry
            for base in self._keys.keys() - symbols:
                number *= native(base) ** powers.pop(base)
            terms[tuple(powers.values())] += number
        if not symbols:
            return native(terms[()])
        if terms and any(base.is_Add for base in symbols):
            return normal(_as_one_fraction(terms, symbols))
        total = sp.Add(*(sp.Mul(symbolic(number), *map(pow, symbols, powers)) for powers, number in terms.items()))
        return native(total) if all(base.is_Symbol for base in symbols) else normal(total)

    def _exponents(self, key: int) -> Iterable[int]:
        """They may be negative, and then borrow from the next."""
        half, key = 1 << _WIDTH - 1, key >> _WIDTH
        for _ in self._keys:
            key, rest = divmod(key + half, 1 << _WIDTH)
            yield rest - half


def _as_one_fraction(terms: dict[tuple[int, ...], Fraction], symbols: list[sp.Expr]) -> sp.Expr:
    """Over the least powers of the symbols. Left to itself, SymPy would multiply all the denominators together."""
    ring, bases = sp.sring(symbols, domain=sp.QQ)
    lowest = [min(0, *powers) for powers in zip(*terms, strict=True)]
    raised = [Memo(partial(pow, base)) for base in bases]
    numerator = ring.zero
    for powers, number in terms.items():
        factors = (each[power - least] for each, power, least in zip(raised, powers, lowest, strict=True))
        numerator += prod(factors, start=ring(symbolic(number)))
    return numerator.as_expr() * sp.Mul(*map(pow, symbols, lowest))
