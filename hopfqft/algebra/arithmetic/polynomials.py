"""Symbolic coefficients: polynomials with integer terms over one denominator, in symbols that may have relations.

A ``Polynomial`` is immutable, and is never zero or visibly constant: arithmetic gives a number in its place.
"""

from collections.abc import Callable
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.expressions import sum_of_terms
from hopfqft.algebra.arithmetic.indeterminates import FACTORS, FRACTION, MODULUS, OPAQUE, RESIDUES, RULES
from hopfqft.foundations.cache import with_default_switches
from hopfqft.foundations.scalars import cancels
from hopfqft.foundations.sizes import check_growth

#: A product keeps the written forms of its factors, up to so many.
_MOST_FACTORS = 1000
#: A product of written sums that would have more terms is left to SymPy, unexpanded, until something is added to it.
MOST_IN_A_PRODUCT = 250


class Polynomial:
    """``terms`` is {monomial: integer}. ``form``, if any, is how a user wrote it: a number, and further factors."""

    __slots__ = ("denominator", "expression", "form", "kind", "terms")

    def __init__(self, terms: dict[int, int], denominator: int, kind: int, form: tuple[Any, ...] | None) -> None:
        self.terms = terms
        self.denominator = denominator
        self.kind = kind
        self.form = form
        self.expression: sp.Expr | None = None

    def __mul__(self, other: Any) -> Any:
        if type(other) is int or type(other) is Fraction:
            return self.times_number(other)
        return self.times(other) if type(other) is Polynomial else NotImplemented

    def __rmul__(self, other: Any) -> Any:
        return self.times_number(other) if type(other) is int or type(other) is Fraction else NotImplemented

    def __neg__(self) -> Any:
        return self.times_number(-1)

    def __add__(self, other: Any) -> Any:
        return summed([self, other]) if type(other) in _PACKED else NotImplemented

    def __radd__(self, other: Any) -> Any:
        return self if type(other) is int and not other else self.__add__(other)

    def __iadd__(self, other: Any) -> Any:
        return OpenSum([self, other])

    def __sub__(self, other: Any) -> Any:
        return self + -1 * other

    def __rsub__(self, other: Any) -> Any:
        return self.times_number(-1) + other

    def __eq__(self, other: object) -> bool:
        if type(other) is Polynomial:
            if self.terms == other.terms and self.denominator == other.denominator:
                return True
            return max(self.kind, other.kind) >= FRACTION and not self - other
        return type(other) in _PACKED and self.kind >= FRACTION and not self - other

    def times_number(self, number: Any) -> Any:
        if number == 1:
            return self
        if not number:
            return 0
        factor, terms = number.numerator, {}
        for monomial, each in self.terms.items():
            terms[monomial] = factor * each
        product = lowest_terms(terms, self.denominator * number.denominator, self.kind)
        if self.form is not None:
            product.form = (number * self.form[0], *self.form[1:])
        return product

    def times(self, other: "Polynomial") -> Any:
        form = None
        if self.form is not None or other.form is not None:
            first, second = self.as_factors(), other.as_factors()
            if first is not None and second is not None and len(first) + len(second) <= _MOST_FACTORS:
                form = (first[0] * second[0], *first[1:], *second[1:])
        terms: dict[int, int] = {}
        if form is None:
            add_product(terms, self.terms, other.terms, 1)
        elif not add_short_product(terms, self.terms, other.terms, MOST_IN_A_PRODUCT):
            return sp.Mul(*form)
        product = settled(terms, self.denominator * other.denominator, max(self.kind, other.kind))
        if type(product) is Polynomial:
            product.form = form
        return product

    def as_factors(self) -> tuple[Any, ...] | None:
        return self.form if self.form is not None or len(self.terms) > 1 else (1, self)

    def as_expr(self) -> sp.Expr:
        if self.expression is None:
            self.expression = _expression(self)
        return self.expression

    def _sympy_(self) -> sp.Expr:
        return self.as_expr()

    def __repr__(self) -> str:
        return str(self.as_expr())


_PACKED = frozenset([int, Fraction, Polynomial])


class OpenSum:
    """What ``total[key] += polynomial`` leaves in a total, so that a long sum is not copied at every step."""

    __slots__ = ("parts",)

    def __init__(self, parts: list[Any]) -> None:
        self.parts = parts

    def __iadd__(self, other: Any) -> "OpenSum":
        self.parts.append(other)
        return self

    def closed(self) -> Any:
        packed: list[Any] = []
        others: list[Any] = []
        for part in self.parts:
            (packed if type(part) in _PACKED else others).append(part)
        return sum(others, summed(packed))


def add_short_product(total: dict[int, int], first: dict[int, int], second: dict[int, int], most: int) -> bool:
    """As ``add_product``, but it gives up once the total is longer than each factor and than ``most``."""
    most = max(most, len(first), len(second))
    for left, x in first.items():
        add_product(total, {left: x}, second, 1)
        if len(total) > most:
            return False
    return True


def add_product(total: dict[int, int], first: dict[int, int], second: dict[int, int], factor: int) -> None:
    """Add ``factor`` times the product of two polynomials' terms."""
    if len(first) > len(second):
        first, second = second, first
    large = len(first) * len(second) > 100_000
    for left, x in first.items():
        x *= factor
        for right, y in second.items():
            monomial = left * right
            total[monomial] = total.get(monomial, 0) + x * y
        if large:
            check_growth(len(total), 0)


def summed(values: list[Any]) -> Any:
    """The sum of numbers and polynomials."""
    return _checked(_sum(values))


def _sum(values: list[Any]) -> Any:
    denominator, kind = 1, 0
    for value in values:
        if value.denominator != 1:
            denominator = lcm(denominator, value.denominator)
    terms: dict[int, int] = {}
    for value in values:
        factor = denominator // value.denominator
        if type(value) is Polynomial:
            kind = max(kind, value.kind)
            for monomial, each in value.terms.items():
                terms[monomial] = terms.get(monomial, 0) + factor * each
        else:
            terms[1] = terms.get(1, 0) + factor * value.numerator
    return lowest_terms(terms, denominator, kind)


def settled(terms: dict[int, int], denominator: int, kind: int) -> Any:
    """The scalar with these terms, which came from products: rules apply, and what vanishes becomes 0."""
    if not kind:
        return lowest_terms(terms, denominator, kind)
    return _checked(lowest_terms(_rewritten(terms, RULES.__getitem__, None), denominator, kind))


def lowest_terms(terms: dict[int, int], denominator: int, kind: int) -> Any:
    if 0 in terms.values():
        kept = {}
        for monomial, each in terms.items():
            if each:
                kept[monomial] = each
        terms = kept
    if not terms:
        return 0
    if denominator != 1:
        common = gcd(denominator, *terms.values())
        if common != 1:
            denominator //= common
            for monomial in terms:
                terms[monomial] //= common
    if len(terms) == 1 and 1 in terms:
        return terms[1] if denominator == 1 else Fraction(terms[1], denominator)
    return Polynomial(terms, denominator, kind, None)


def _rewritten(terms: dict[int, Any], rule_for: Callable[[int], Any], most: int | None) -> dict[int, Any]:
    """The terms after every rule that applies or, if they grow to more than ``most``, as they were."""
    current = terms
    while any(map(rule_for, current)):
        following: dict[int, Any] = {}
        for monomial, each in current.items():
            rule = rule_for(monomial)
            if rule is None:
                following[monomial] = following.get(monomial, 0) + each
            elif each:
                add_product(following, {monomial // rule[0]: each}, rule[1], 1)
        if most is not None and len(following) > most:
            return terms
        current = following
    return current


def residue(polynomial: Polynomial) -> int:
    """The value of the numerator modulo ``MODULUS``. Unless it is 0, the polynomial does not vanish."""
    total = 0
    for monomial, each in polynomial.terms.items():
        total += each * RESIDUES[monomial]
    return total % MODULUS


def _checked(value: Any) -> Any:
    if type(value) is not Polynomial or value.kind < FRACTION or len(value.terms) == 1:
        return value
    if value.kind == OPAQUE:
        return 0 if cancels(_expression(value)) else value
    return value if residue(value) or _without_denominators(value) else 0


def _without_denominators(value: Any) -> Any:
    """The value times powers of its denominators, the outermost first, whose primes are the largest."""
    while type(value) is Polynomial:
        inverses = [symbol for each in value.terms for symbol, _ in FACTORS[each] if symbol.inverse_of is not None]
        if not inverses:
            break
        inverse = max(inverses, key=lambda symbol: symbol.prime)
        by_power: dict[int, dict[int, int]] = {}
        for monomial, each in value.terms.items():
            power = dict(FACTORS[monomial]).get(inverse, 0)
            by_power.setdefault(power, {})[monomial // inverse.prime**power] = each
        base, total = inverse.inverse_of, dict[int, int]()
        for power in range(max(by_power) + 1):  # Horner's scheme
            following = {monomial: each * base.denominator**power for monomial, each in by_power.get(power, {}).items()}
            add_product(following, total, base.terms, 1)
            total = following
        value = lowest_terms(_rewritten(total, RULES.__getitem__, None), 1, FRACTION)
    return value


def _cancellation(monomial: int) -> Any:
    """The rule that u·p = 1 gives for an inverse u, solved for the leading term of p. It serves only for reading."""
    for symbol, _ in FACTORS[monomial]:
        if (base := symbol.inverse_of) is not None:
            lead = max(base.terms, key=lambda each: sorted(((x.rank, n) for x, n in FACTORS[each]), reverse=True))
            if not monomial // symbol.prime % lead:
                rest = {each * symbol.prime: -n for each, n in base.terms.items() if each != lead}
                body = {each: Fraction(n, base.terms[lead]) for each, n in {1: base.denominator, **rest}.items()}
                return lead * symbol.prime, body
    return None


@with_default_switches
def _expression(polynomial: Polynomial) -> sp.Expr:
    if polynomial.form is not None:
        return sp.Mul(*polynomial.form)
    terms: dict[int, Any] = polynomial.terms
    if polynomial.kind >= FRACTION and len(terms) > 1:
        cancelled = {m: each for m, each in _rewritten(terms, _cancellation, 4 * len(terms)).items() if each}
        terms = min(cancelled, terms, key=len)
    numbers = {n: sp.Rational(n.numerator, n.denominator * polynomial.denominator) for n in set(terms.values())}
    return sum_of_terms({monomial: numbers[each] for monomial, each in terms.items()})
