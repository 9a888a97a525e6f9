"""Polynomials as SymPy expressions.

``Add`` and ``Mul`` spend most of their time on simplifying, and on sorting by ``compare``. Among powers of different
symbols nothing simplifies, so such terms are put together directly, in SymPy's order.
"""

from functools import cmp_to_key

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.algebra.arithmetic.indeterminates import FACTORS, RULED, Indeterminate
from hopfqft.foundations.cache import lru_cache

_IN_ORDER = cmp_to_key(sp.Basic.compare)


def sum_of_terms(terms: dict[int, sp.Rational]) -> sp.Expr:
    """The expression for {monomial: number}."""
    powers = {each: power_of(*each) for monomial in terms for each in FACTORS[monomial]}
    if not all(_is_inert(symbol, power) for (symbol, _), power in powers.items()):
        return sp.Add(*[sp.Mul(number, *map(powers.get, FACTORS[monomial])) for monomial, number in terms.items()])
    factors = sorted(dict.fromkeys([*terms.values(), *powers.values()]), key=_IN_ORDER)
    places = {factor: place for place, factor in enumerate(factors)}
    rank = {each: places[power] for each, power in powers.items()}.__getitem__
    rows = [
        [places[number]] * (number is not sp.S.One) + sorted(map(rank, FACTORS[monomial]))
        for monomial, number in terms.items()
        if monomial != 1
    ]
    rows.sort(key=lambda row: (len(row), row))  # which is so near to SymPy's order that sorting again takes one pass
    products = [sp.Mul._from_args(tuple(map(factors.__getitem__, row)), True) for row in rows]
    return sp.Add._from_args((*[terms.get(1)] * (1 in terms), *sorted(products, key=_IN_ORDER)), True)


def _is_inert(symbol: Indeterminate, power: sp.Expr) -> bool:
    base, exponent = power.args if power.is_Pow else (power, sp.S.One)
    return bool(symbol.kind <= RULED and exponent.is_Integer and isinstance(base, sp.Symbol | AppliedUndef))


@lru_cache(maxsize=8192)
def power_of(symbol: Indeterminate, exponent: int) -> sp.Expr:
    """A power of a symbol, as an expression."""
    return symbol.expression**exponent
