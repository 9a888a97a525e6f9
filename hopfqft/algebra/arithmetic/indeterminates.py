"""The symbols of coefficients. Each has a prime, and a monomial in them is the product of its primes.

So a product of monomials is one multiplication, and a divisor is found by one remainder. Unlike bit fields, that needs
no common layout, has no exponent that could overflow, and stays short however many symbols there are. A symbol keeps
its prime for as long as a coefficient holds it: see ``unused.py``.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from math import gcd
from random import Random
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import Memo, cached_property, with_default_switches

# What it takes to see that a polynomial vanishes. A polynomial has the highest kind of its symbols.
#: Nothing: x, G(x, y), sin(x).
FREE = 0
#: Its symbols' rules: 1/x, I, sqrt(2), sqrt(x), δ(x, y).
RULED = 1
#: Clearing its denominators: 1/(x + 1).
FRACTION = 2
#: SymPy, since products of such symbols simplify: sqrt(x + 1), 2**n.
OPAQUE = 3

#: A prime, modulo which −1, the primes below 50 and the residues of free symbols are squares.
MODULUS = 2305207777149917641
_BLOCK = 32


@dataclass(eq=False)
class Indeterminate:
    """``residue`` is a value modulo ``MODULUS`` that obeys the symbol's relations, and is otherwise arbitrary."""

    expression: sp.Expr
    prime: int
    residue: int
    kind: int = FREE
    #: A monomial that holds this symbol, and the terms that it equals.
    rule: tuple[int, dict[int, int]] | None = None
    #: The polynomial of which this is the inverse, unless a rule says so.
    inverse_of: Any = None
    #: How deeply other symbols are nested in this one.
    depth: int = 0
    #: Whether it stays although no polynomial holds it.
    is_kept: bool = False

    @cached_property
    def rank(self) -> tuple[int, str, int]:
        """An order of the symbols that does not depend on which was met first."""
        return self.depth, str(self.expression), self.prime


class _Table:
    """The symbols by their primes, in ascending order."""

    def __init__(self, symbols: Iterable[Indeterminate] = ()) -> None:
        self.by_prime: dict[int, Indeterminate] = {}
        self.primes: list[int] = []
        self._block_products: list[int] = []
        #: The primes that were last looked for, since a calculation uses few of all there are.
        self._recent = [2]
        #: The product of the primes of the symbols that have a rule. Once that is too long to divide quickly, it is 0.
        self.ruled = 1
        for symbol in symbols:
            self.add(symbol)

    def add(self, symbol: Indeterminate) -> None:
        if symbol.rule:
            self.ruled = self.ruled * symbol.prime if self.ruled.bit_length() < 1000 else 0
        if not len(self.primes) % _BLOCK:
            self._block_products.append(1)
        self._block_products[-1] *= symbol.prime
        self.primes.append(symbol.prime)
        self.by_prime[symbol.prime] = symbol

    def prime_factor(self, monomial: int) -> int:
        primes, products, recent = self.primes, self._block_products, self._recent
        for prime in recent:
            if not monomial % prime:
                return prime
        last = bisect_left(primes, recent[0]) // _BLOCK  # symbols that were met together tend to be used together
        blocks = chain(range(last, len(products)), range(last))
        start = next(n for n in blocks if gcd(monomial, products[n]) > 1) * _BLOCK
        prime = next(each for each in primes[start : start + _BLOCK] if not monomial % each)
        recent[:] = prime, *recent[:_BLOCK]
        return prime


BY_EXPRESSION: dict[sp.Expr, Indeterminate] = {}
_table = _Table()
#: How many primes were given out.
_given = 0
_random = Random(0)
_lock = threading.RLock()


def indeterminate(expression: sp.Expr, describe: Callable[[Indeterminate], None] | None = None) -> Indeterminate:
    """The symbol for an expression. If it is new, ``describe`` fills its relations in."""
    global _given
    with _lock:
        if (known := BY_EXPRESSION.get(expression)) is None:
            _given += 1
            known = Indeterminate(expression, int(sp.sieve[_given]), _random.randrange(1, MODULUS) ** 2 % MODULUS)
            if describe:
                with_default_switches(describe)(known)
            _table.add(known)
            BY_EXPRESSION[expression] = known
        return known


def keep(monomials: Iterable[int]) -> None:
    """Never forget the symbols of these."""
    for monomial in monomials:
        for symbol, _ in FACTORS[monomial]:
            symbol.is_kept = True


def retain(in_use: Callable[[list[Indeterminate]], set[Indeterminate] | None]) -> None:
    """Forget all symbols but those that the function picks, or none if it cannot tell.

    Meanwhile no other thread finds a symbol by its expression, and so each waits in ``indeterminate``.
    """
    global _table
    with _lock:
        symbols, picked = list(_table.by_prime.values()), None
        try:
            BY_EXPRESSION.clear()
            picked = in_use(symbols)
        finally:
            staying = [each for each in symbols if picked is None or each in picked]
            BY_EXPRESSION.update({each.expression: each for each in staying})
        if len(staying) < len(symbols):
            _table = _Table(staying)
            for memo in (FACTORS, RESIDUES, RULES):
                memo.clear()


def _split(monomial: int) -> tuple[Indeterminate, int, int]:
    """One of its symbols, the exponent, and the rest."""
    prime = monomial if monomial in _table.by_prime else _table.prime_factor(monomial)
    exponent = sp.multiplicity(prime, monomial) if monomial.bit_length() > 1000 else 1
    monomial //= prime**exponent
    while not monomial % prime:
        monomial, exponent = monomial // prime, exponent + 1
    return _table.by_prime[prime], exponent, monomial


def _factorised(monomial: int) -> tuple[tuple[Indeterminate, int], ...]:
    found: list[tuple[Indeterminate, int]] = []
    while monomial > 1 and monomial not in FACTORS:
        symbol, exponent, monomial = _split(monomial)
        found.append((symbol, exponent))
    found += FACTORS[monomial] if monomial > 1 else ()
    return tuple(sorted(found, key=lambda each: each[0].prime))


def _residue(monomial: int) -> int:
    value = 1
    while monomial > 1 and monomial not in RESIDUES:
        symbol, exponent, monomial = _split(monomial)
        value = value * pow(symbol.residue, exponent, MODULUS) % MODULUS
    return value * RESIDUES[monomial] % MODULUS if monomial > 1 else value


def _rule(monomial: int) -> tuple[int, dict[int, int]] | None:
    for symbol, _ in FACTORS[gcd(monomial, _table.ruled)]:
        if symbol.rule and not monomial % symbol.rule[0]:
            return symbol.rule
    return None


#: For a monomial: its symbols with their exponents, its residue, and a rule that applies to it.
FACTORS: Memo[int, tuple[tuple[Indeterminate, int], ...]] = Memo(_factorised, 500_000)
RESIDUES: Memo[int, int] = Memo(_residue, 500_000)
RULES = Memo(_rule, 500_000)
