"""The symbols of coefficients. Each has a prime, and a monomial in them is the product of its primes.

So a product of monomials is one multiplication, and a divisor is found by one remainder. Unlike bit fields, that needs
no common layout, has no exponent that could overflow, and stays short however many symbols there are. A symbol keeps
its prime for as long as the process lives.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable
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

    @cached_property
    def rank(self) -> tuple[int, str, int]:
        """An order of the symbols that does not depend on which was met first."""
        return self.depth, str(self.expression), self.prime


BY_EXPRESSION: dict[sp.Expr, Indeterminate] = {}
_by_prime: dict[int, Indeterminate] = {}
_primes: list[int] = []
_block_products: list[int] = []
#: The primes that were last looked for, since a calculation uses few of all there are.
_recent = [2]
#: The product of the primes of the symbols that have a rule.
_ruled = 1
_random = Random(0)
_lock = threading.RLock()


def indeterminate(expression: sp.Expr, describe: Callable[[Indeterminate], None] | None = None) -> Indeterminate:
    """The symbol for an expression. If it is new, ``describe`` fills its relations in."""
    global _ruled
    with _lock:
        if (known := BY_EXPRESSION.get(expression)) is None:
            prime = int(sp.sieve[len(_primes) + 1])
            known = Indeterminate(expression, prime, _random.randrange(1, MODULUS) ** 2 % MODULUS)
            if describe:
                with_default_switches(describe)(known)
            if known.rule:
                _ruled *= prime
            if not len(_primes) % _BLOCK:
                _block_products.append(1)
            _block_products[-1] *= prime
            _primes.append(prime)
            BY_EXPRESSION[expression] = _by_prime[prime] = known
        return known


def _split(monomial: int) -> tuple[Indeterminate, int, int]:
    """One of its symbols, the exponent, and the rest."""
    prime = monomial if monomial in _by_prime else _prime_factor(monomial)
    exponent = sp.multiplicity(prime, monomial) if monomial.bit_length() > 1000 else 1
    monomial //= prime**exponent
    while not monomial % prime:
        monomial, exponent = monomial // prime, exponent + 1
    return _by_prime[prime], exponent, monomial


def _prime_factor(monomial: int) -> int:
    for prime in _recent:
        if not monomial % prime:
            return prime
    last = bisect_left(_primes, _recent[0]) // _BLOCK  # symbols that were met together tend to be used together
    blocks = chain(range(last, len(_block_products)), range(last))
    start = next(n for n in blocks if gcd(monomial, _block_products[n]) > 1) * _BLOCK
    prime = next(each for each in _primes[start : start + _BLOCK] if not monomial % each)
    _recent[:] = prime, *_recent[:_BLOCK]
    return prime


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
    for symbol, _ in FACTORS[gcd(monomial, _ruled)]:
        if symbol.rule and not monomial % symbol.rule[0]:
            return symbol.rule
    return None


#: For a monomial: its symbols with their exponents, its residue, and a rule that applies to it.
FACTORS: Memo[int, tuple[tuple[Indeterminate, int], ...]] = Memo(_factorised, 500_000)
RESIDUES: Memo[int, int] = Memo(_residue, 500_000)
RULES = Memo(_rule, 500_000)
