"""The symbols of coefficients. Each has a prime, and a monomial in them is the product of its primes.

So a product of monomials is one multiplication, and a divisor is found by one remainder. Unlike bit fields, that needs
no common layout, has no exponent that could overflow, and stays short however many symbols there are. A symbol keeps
its prime for as long as the process lives.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import gcd, prod
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import Memo

# What it takes to see that a polynomial vanishes. A polynomial has the highest kind of its symbols.
#: Nothing: x, G(x, y), sin(x).
FREE = 0
#: Its symbols' rules: 1/x, I, sqrt(2).
RULED = 1
#: Clearing its denominators: 1/(x + 1).
FRACTION = 2
#: SymPy, since products of such symbols simplify: sqrt(x), 2**n.
OPAQUE = 3

#: A prime, modulo which −1, 2, 3, 5 and 7 are squares.
MODULUS = 2305843009213695001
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
_lock = threading.RLock()


def indeterminate(expression: sp.Expr, describe: Callable[[Indeterminate], None] | None = None) -> Indeterminate:
    """The symbol for an expression. If it is new, ``describe`` fills its relations in."""
    with _lock:
        if (known := BY_EXPRESSION.get(expression)) is None:
            prime = int(sp.sieve[len(_primes) + 1])
            known = Indeterminate(expression, prime, pow(prime + 10**9, 65537, MODULUS))
            if describe:
                describe(known)
            if not len(_primes) % _BLOCK:
                _block_products.append(1)
            _block_products[-1] *= prime
            _primes.append(prime)
            BY_EXPRESSION[expression] = _by_prime[prime] = known
        return known


def _factorised(monomial: int) -> tuple[tuple[Indeterminate, int], ...]:
    found, blocks = [], enumerate(_block_products)
    while monomial > 1 and monomial not in _by_prime:
        block, shared = next((n, shared) for n, each in blocks if (shared := gcd(monomial, each)) > 1)
        for prime in _primes[block * _BLOCK : (block + 1) * _BLOCK]:
            if not shared % prime:
                exponent = sp.multiplicity(prime, monomial) if monomial.bit_length() > 1000 else 0
                monomial //= prime**exponent
                while not monomial % prime:
                    monomial, exponent = monomial // prime, exponent + 1
                found.append((_by_prime[prime], exponent))
    return tuple(found) if monomial == 1 else (*found, (_by_prime[monomial], 1))


def _residue(monomial: int) -> int:
    return prod(pow(symbol.residue, exponent, MODULUS) for symbol, exponent in FACTORS[monomial]) % MODULUS


def _rule(monomial: int) -> tuple[int, dict[int, int]] | None:
    return next((each.rule for each, _ in FACTORS[monomial] if each.rule and not monomial % each.rule[0]), None)


#: For a monomial: its symbols with their exponents, its residue, and a rule that applies to it.
FACTORS = Memo(_factorised, 500_000)
RESIDUES = Memo(_residue, 500_000)
RULES = Memo(_rule, 500_000)
