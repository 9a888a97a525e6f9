"""Sums over graphs as series Σ_v tᵛ σ^{l,v} in the number v of vertices: the arithmetic of Corollary 16.

t is treated as one more symbol of the coefficients (see ``arithmetic/indeterminates.py``). So a series is stored as a
polynomial is: as {monomial: integer}, over one denominator. Values that are no polynomials, such as integrals, are
stored as {power of t: scalar}.
"""

from collections import defaultdict
from collections.abc import Container, Iterable
from functools import partial
from math import lcm, prod
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from hopfqft.algebra.raw import scalar
from hopfqft.algebra.raw.packed import FACTORS, RULED, Polynomial, add_product, indeterminate, keep, settled
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.scalars import Scalar, normal

#: Integers in a polynomial, and otherwise any scalars.
Entries: TypeAlias = dict[int, Any]


class VertexSeries(NamedTuple):
    """``terms`` is {monomial: entry}, and never changes."""

    terms: Entries
    denominator: int = 1


#: A whole number times two series.
Product: TypeAlias = tuple[Any, VertexSeries, VertexSeries]

ZERO, ONE = VertexSeries({}), VertexSeries({1: 1})
#: The monomial t.
VERTEX = indeterminate(sp.Dummy("t")).prime
keep([VERTEX])


def _vertices(monomial: int) -> int:
    count = 0
    while not monomial % VERTEX:
        monomial, count = monomial // VERTEX, count + 1
    return count


_VERTICES = Memo(_vertices, 500_000)


def vertex_series_of(value: Any) -> VertexSeries:
    """A number or a ``Polynomial``. A series that is remembered needs ``keep`` for its symbols."""
    if type(value) is Polynomial:
        return VertexSeries(value.terms, value.denominator)
    return VertexSeries({1: value.numerator}, value.denominator) if value else ZERO


def over(series: VertexSeries, denominator: int, monomial: int = 1) -> Entries:
    """The terms of a series times a monomial, over a multiple of its denominator."""
    factor = denominator // series.denominator
    return {key * monomial: factor * entry for key, entry in series.terms.items()}


def denominator_of_sum(products: Iterable[Product]) -> int:
    return lcm(*{first.denominator * second.denominator for _, first, second in products})


def sum_of_products(products: Iterable[Product], denominator: int) -> Entries:
    """The terms of the sum, over a common denominator."""
    total: Entries = {}
    for factor, first, second in products:
        add_product(total, first.terms, second.terms, denominator // (first.denominator * second.denominator) * factor)
    return total


def per_end(series: VertexSeries, loops: int) -> VertexSeries:
    """Each term divided by the number 2(l + v − 1) of the ends of its edges, if it has edges."""
    ends = [2 * (loops + _VERTICES[key] - 1) or 1 for key in series.terms]
    common = lcm(*ends)
    terms = {key: common // n * entry for (key, entry), n in zip(series.terms.items(), ends, strict=True)}
    return VertexSeries(terms, common * series.denominator)


def summed_over(series: VertexSeries, vertex_numbers: Container[int]) -> VertexSeries:
    """The sum of the coefficients of some powers of t."""
    total: Entries = {}
    for key, entry in series.terms.items():
        if (vertices := _VERTICES[key]) in vertex_numbers:
            rest = key // VERTEX**vertices
            total[rest] = total.get(rest, 0) + entry
    return VertexSeries(total, series.denominator)


def in_normal_form(series: VertexSeries) -> Scalar:
    """A series of integers with no t, as a scalar of the package."""
    value: Scalar = settled(series.terms, series.denominator, RULED)
    if type(value) is not Polynomial:
        return value
    symbols = {symbol for key in value.terms for symbol, _ in FACTORS[key]}
    if all(symbol.kind <= RULED for symbol in symbols):
        return scalar(value)
    return normal(_as_one_fraction(value) if any(each.inverse_of is not None for each in symbols) else value.as_expr())


def _as_one_fraction(value: Polynomial) -> sp.Expr:
    """Over the least powers of the denominators. Left to itself, SymPy would multiply all of them together."""
    terms = [(number, defaultdict(int, FACTORS[key])) for key, number in value.terms.items()]
    symbols = list(dict.fromkeys(symbol for _, powers in terms for symbol in powers))
    signs = [1 if symbol.inverse_of is None else -1 for symbol in symbols]
    bases = [symbol.expression**sign for symbol, sign in zip(symbols, signs, strict=True)]
    rows = [[sign * powers[symbol] for symbol, sign in zip(symbols, signs, strict=True)] for _, powers in terms]
    lowest = [min(0, *column) for column in zip(*rows, strict=True)]
    ring, generators = sp.sring(bases, domain=sp.QQ)
    raised = [Memo(partial(pow, each)) for each in generators]
    numerator = ring.zero
    for (number, _), row in zip(terms, rows, strict=True):
        factors = (each[power - least] for each, power, least in zip(raised, row, lowest, strict=True))
        numerator += prod(factors, start=ring(number))
    return numerator.quo_ground(value.denominator).as_expr() * sp.Mul(*map(pow, bases, lowest))
