"""Scalars in lowest terms, for algebras whose relations divide by them.

A ``Ring`` is Q(s₁, s₂, …)[θ, h] / (p(θ), hⁿ). The sᵢ are generic. θ generates the algebraic numbers in use, and
p is its minimal polynomial. h is there only for series. A ``Ratio`` is a numerator that is reduced by p and hⁿ, over a
monic denominator in the sᵢ alone, with no common factor. So equal scalars look the same, and zero is seen at once.
Two scalars of different rings meet in a ring that holds both.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any, TypeAlias

import flint
import sympy as sp

from hopfqft.algebra.arithmetic.atoms import (
    Contents,
    as_power,
    atoms,
    contents_of,
    factors_of,
    is_independent,
    number_field,
    root_of,
    root_of_unity,
    turns_of,
    union,
)
from hopfqft.algebra.arithmetic.tidy import tidy_ratio
from hopfqft.foundations.cache import lru_cache, with_default_switches
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.scalars import native, symbolic

#: An ``int``, a ``Fraction`` or a ``Ratio``.
Exact: TypeAlias = Any

_MOST_EXPONENT = 100_000
#: The places of θ, of h, and of a spare variable for characteristic polynomials. The generic symbols follow.
_THETA, _H, _SPARE, _GENERIC = range(4)


class NoUnitError(InputError):
    """A series without a constant term is no divisor."""


class Ratio:
    """It is immutable, and never a rational number: arithmetic gives that in its place. ``below`` is ``None`` for 1."""

    __slots__ = ("above", "below", "expression", "ring")

    def __init__(self, ring: "Ring", above: Any, below: Any) -> None:
        self.ring, self.above, self.below = ring, above, below
        self.expression: sp.Expr | None = None

    def __mul__(self, other: Any) -> Any:
        ring, below = self.ring, self.below
        if type(other) is Ratio and other.ring is ring:
            above, theirs = self.above * other.above, other.below
            for relation in ring.relations:
                above %= relation
            return ring.ratio(above, theirs if below is None else below if theirs is None else below * theirs)
        if type(other) is int:
            return self if other == 1 else Ratio(ring, self.above * other, below) if other else 0
        if type(other) is Fraction:
            return Ratio(ring, self.above * _rational(other), below) if other else 0
        first, second = self._with(other)
        return first * second

    def __add__(self, other: Any) -> Any:
        ring, below = self.ring, self.below
        if type(other) is Ratio and other.ring is ring:
            above, theirs = other.above, other.below
        elif type(other) is int or type(other) is Fraction:
            above = _rational(other) if below is None else below * _rational(other)
            return Ratio(ring, self.above + above, below) if other else self
        else:
            first, second = self._with(other)
            return first + second
        if below is None:
            return ring.ratio(self.above + above if theirs is None else self.above * theirs + above, theirs)
        if theirs is None:
            return Ratio(ring, self.above + above * below, below)
        if below == theirs:
            return ring.ratio(self.above + above, below)
        common = below.gcd(theirs)
        theirs = theirs / common
        return ring.ratio(self.above * theirs + above * (below / common), below * theirs)

    __rmul__, __radd__ = __mul__, __add__

    def _with(self, other: Any) -> tuple[Any, Any]:
        """Both in one ring or, if the other is inexact, as expressions."""
        other = joined(self.ring, other.ring).lifted(other) if type(other) is Ratio else self.ring.exact(other)
        if isinstance(other, sp.Expr):
            return self.as_expr(), other
        return (other.ring.lifted(self) if type(other) is Ratio else self), other

    def __neg__(self) -> "Ratio":
        return Ratio(self.ring, -self.above, self.below)

    def __sub__(self, other: Any) -> Any:
        return self + -1 * other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __eq__(self, other: object) -> bool:
        if type(other) is not Ratio:
            return False
        return (self.above, self.below) == (other.above, other.below) if other.ring is self.ring else not self - other

    def as_expr(self) -> sp.Expr:
        if self.expression is None:
            self.expression = self.ring.expression(self)
        return self.expression

    _sympy_ = as_expr

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.ring.contents, self.as_expr())

    def __repr__(self) -> str:
        return str(self.as_expr())


class Ring:
    """Get one from ``ring_of``."""

    def __init__(self, contents: Contents) -> None:
        self.contents, self.modulus = contents, contents.modulus
        generic = sorted(contents.generic, key=sp.default_sort_key)
        self._context = flint.fmpq_mpoly_ctx.get(("x", _GENERIC + len(generic)), "lex")
        self._variables = variables = self._context.gens()
        theta, self._minimal, numbers = number_field(contents.order, contents.algebraic)
        #: The value of each variable.
        self.values = [theta, self.modulus[0] if self.modulus else sp.S.Zero, sp.S.Zero]
        self.values += [root_of(base, k) for base, k in generic]
        #: Whether it has a root such as √(q + 1), of which only SymPy knows the square.
        self.has_compound_root = any(k > 1 and not is_independent(base) for base, k in generic)
        self._generic = {base: (variables[_GENERIC + n], k) for n, (base, k) in enumerate(generic)}
        #: p(θ) and hⁿ, where they apply.
        self.relations = [self._in_theta(self._minimal)] if self._minimal else []
        self.relations += [variables[_H] ** self.modulus[1]] if self.modulus else []
        self._numbers = {number: self._reduced(self._in_theta(each)) for number, each in numbers.items()}

    def _in_theta(self, coefficients: list[Any]) -> Any:
        theta = self._variables[_THETA]
        return sum(_rational(each) * theta**n for n, each in enumerate(reversed(coefficients))) + 0 * theta

    def _reduced(self, above: Any) -> Exact:
        for relation in self.relations:
            above %= relation
        return self.ratio(above, None)

    def ratio(self, above: Any, below: Any) -> Exact:
        """From a reduced numerator and a monic denominator, which may have a common factor."""
        if below is not None:
            common = above.gcd(below)
            if common.is_one():
                return Ratio(self, above, below)
            above, below = above / common, below / common
            if not below.is_one():
                return Ratio(self, above, below)
        if not above.is_constant():
            return Ratio(self, above, None)
        number = above.leading_coefficient() if above else flint.fmpq()
        return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))

    def exact(self, value: Any) -> Any:
        """Any coefficient, in this ring or in one that holds it. One with a float or an O term stays as it is."""
        if type(value) is int or type(value) is Fraction:
            return value
        if type(value) is Ratio and not value.ring.has_compound_root:
            return value if value.ring is self else joined(self, value.ring).lifted(value)
        return _from_expression(self, symbolic(value))

    def settled(self, terms: dict[Any, Any]) -> dict[Any, Any]:
        """The terms with ``exact`` coefficients, and without those that vanish."""
        for value in terms.values():
            if value.ring is not self if type(value) is Ratio else type(value) not in (int, Fraction):
                return {key: new for key, each in terms.items() if (new := self.exact(each))}
        return terms

    def require_independent(self) -> None:
        """Refuse generic quantities that may obey an equation, as sin x and cos x do: a divisor could be 0 unseen."""
        for base, _ in self.contents.generic:
            if not is_independent(base):
                raise InputError(
                    f"The scalars of relations are rational functions of symbols, and algebraic numbers, but {base} is "
                    "neither. Give it a symbol of its own."
                )

    def lifted(self, value: Ratio) -> Exact:
        """A scalar of a ring that this one holds."""
        if value.ring is self:
            return value
        images = _images(value.ring, self)
        above = self._reduced(value.above.compose(*images, ctx=self._context))
        if value.below is None:
            return above
        return above * inverse_of(self._reduced(value.below.compose(*images, ctx=self._context)))

    def polynomial(self, expression: sp.Expr) -> Any:
        """FLINT's polynomial for an expression without a denominator."""
        value = self.evaluated(expression)
        return value.above if type(value) is Ratio else self._context.constant(_rational(value))

    def evaluated(self, expression: sp.Expr) -> Exact:
        """An expression whose atoms are all in this ring."""
        if expression.is_Rational:
            return native(expression)
        if expression.is_Add or expression.is_Mul:
            return native((sum if expression.is_Add else prod)(map(self.evaluated, expression.args)))
        if expression.is_Pow and expression.exp.is_Integer:
            return power(self.evaluated(expression.base), int(expression.exp))
        if factors := factors_of(expression):
            return native(prod(map(self.evaluated, factors)))
        if self.modulus and expression == self.modulus[0]:
            return self._reduced(self._variables[_H])
        if (turns := turns_of(expression)) is not None:
            order = self.contents.order
            return power(self._numbers[root_of_unity(order)], int(turns * order) % order)
        base, exponent = as_power(expression)
        if base in self._generic:
            variable, k = self._generic[base]
            return power(Ratio(self, variable, None), int(exponent * k))
        return power(self._numbers[root_of(base, exponent.q)], exponent.p)

    def constant_term(self, value: Ratio) -> Exact:
        """The value at h = 0."""
        return self.ratio(value.above % self._variables[_H], value.below) if self.modulus else value

    def inverse(self, value: Ratio) -> Exact:
        degrees, variables = value.above.degrees(), self._variables
        if self.modulus and degrees[_H]:
            if not (start := self.constant_term(value)):
                raise _no_unit(value, self.modulus)
            result = inverse_of(start)
            for _ in range(self.modulus[1].bit_length()):  # Newton's step doubles the number of right orders
                result = result * (2 - value * result)
            return result
        above: Exact = 1 if value.below is None else Ratio(self, value.below, None)
        norm = value.above
        if degrees[_THETA]:  # the characteristic polynomial χ has χ(x) = 0, so −(χ(x) − χ(0))/x is χ(0)/x
            rest, norm = divmod(self.relations[0].resultant(variables[_SPARE] - norm, _THETA), variables[_SPARE])
            total, x = 0, Ratio(self, value.above, None)
            for n in range(int(rest.degrees()[_SPARE]), -1, -1):
                part, rest = divmod(rest, variables[_SPARE] ** n)
                total = total * x - self.ratio(part, None)
            above = above * total
        lead = norm.leading_coefficient()
        return above * self.ratio(self._context.constant(1 / lead), None if norm.is_constant() else norm / lead)

    @with_default_switches
    def expression(self, value: Ratio) -> sp.Expr:
        order = 0 if self.contents.algebraic else self.contents.order
        return tidy_ratio(value.above, value.below, self.values, order)


@lru_cache(maxsize=1024)
def ring_of(contents: Contents) -> Ring:
    return Ring(contents)


@lru_cache(maxsize=4096)
def joined(first: Ring, second: Ring) -> Ring:
    """The least ring that holds both. Of two precisions it has the lower."""
    return ring_of(union([first.contents, second.contents]))


def common_ring(ring: Ring, values: Iterable[Exact]) -> Ring:
    """The least ring that holds this one and all these scalars."""
    return reduce(joined, (each.ring for each in values if type(each) is Ratio), ring)


@lru_cache(maxsize=4096)
def _images(source: Ring, target: Ring) -> list[Any]:
    """The variables of one ring, as polynomials of a larger one."""
    return [target.polynomial(each) for each in source.values]


def _restored(contents: Contents, expression: sp.Expr) -> Exact:
    return ring_of(contents).exact(expression)


def inverse_of(value: Exact) -> Exact:
    if type(value) is Ratio:
        return value.ring.inverse(value)
    if not value:
        raise NoUnitError("Cannot divide by zero.")
    return native(1 / Fraction(value))


def power(value: Exact, exponent: int) -> Exact:
    if abs(exponent) > _MOST_EXPONENT:
        raise LimitError(f"A coefficient has the exponent {exponent:,}. The limit is {_MOST_EXPONENT:,}.")
    value, result = inverse_of(value) if exponent < 0 else value, 1
    for bit in bin(abs(exponent))[2:]:
        result = result * result * (value if bit == "1" else 1)
    return result


def constant_term(value: Exact) -> Exact:
    """Of a series; any other scalar is its own. A scalar has an inverse if and only if this is not 0."""
    return value.ring.constant_term(value) if type(value) is Ratio else value


def size_of(value: Exact) -> int:
    """About how many times longer it takes to calculate with than a small integer."""
    if type(value) is Ratio:
        terms = len(value.above) + (0 if value.below is None else len(value.below))
        return 8 + terms * (1 + terms // 16 + int(value.above.leading_coefficient().height_bits()) // 64)
    bits = int(value.numerator.bit_length() + value.denominator.bit_length())
    return (1 if type(value) is int else 4) + bits // 256 + (bits // 1024) ** 2


def _rational(number: Any) -> Any:
    return number if type(number) is int else flint.fmpq(int(number.numerator), int(number.denominator))


def _no_unit(value: Any, modulus: tuple[sp.Symbol, int]) -> InputError:
    h, n = modulus
    return NoUnitError(
        f"Cannot divide by {value}: modulo {h**n}, a division by {h} would need orders that are not known. Cancel {h} "
        f"in the scalar first, or read off one order with coeff({h}, n)."
    )


# From SymPy's expressions


@lru_cache(maxsize=8192)
def _from_expression(ring: Ring, expression: sp.Expr) -> Any:
    if expression.has(sp.Float, sp.Order):
        return expression
    if ring.modulus is None:
        return _in_larger(ring, expression)
    h, n = ring.modulus
    if all(each == h or not each.has(h) for each in atoms(expression)):
        try:
            return _in_larger(ring, expression)
        except NoUnitError:  # the pole may cancel, as in ((1 + h)**2 - 1)/h
            expression = sp.cancel(expression)
    series = sp.expand(sp.series(expression, h, 0, n).removeO())
    if not series.is_polynomial(h):
        raise NoUnitError(
            f"{expression} is no power series in {h}. Modulo {h**n}, a division by {h} would need orders that are not "
            f"known. Cancel {h} in the scalar first, or read off one order with coeff({h}, n)."
        )
    return _in_larger(ring, series)


def _in_larger(ring: Ring, expression: sp.Expr) -> Exact:
    return ring_of(union([ring.contents, *map(contents_of, atoms(expression))])).evaluated(expression)
