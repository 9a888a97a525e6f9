"""Finding labels in a term, and putting others in their place."""

from collections import defaultdict
from collections.abc import Callable, Collection
from math import prod
from typing import Any, TypeAlias

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.monomials import Alphabet
from hopfqft.algebra.arithmetic.polynomials import Polynomial, settled
from hopfqft.algebra.arithmetic.ratios import Ratio
from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.foundations.binders import apart_from
from hopfqft.foundations.cache import Memo, lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.heads import Heads
from hopfqft.foundations.labels import Point, labels_of
from hopfqft.spaces.bound import Bound
from hopfqft.spaces.fields import Generator, delta
from hopfqft.spaces.space import FieldSpace

#: Pairs (label, what takes its place), all at once.
Renaming: TypeAlias = tuple[tuple[sp.Symbol, sp.Basic], ...]

_BINDING = (ExprWithLimits, sp.Derivative, sp.Subs, sp.Lambda, sp.Limit)


@lru_cache(maxsize=65536)
def symbols_in(expression: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expression.free_symbols)


def parts(value: Coefficient, labels: Collection[sp.Symbol]) -> list[tuple[sp.Expr, Coefficient]]:
    """A coefficient as a sum of products: of factors that each hold one of the labels, and of a scalar with none."""
    value = renewed(value.as_expr()) if type(value) is Ratio else value
    if type(value) is not Polynomial and not isinstance(value, sp.Expr):
        return [(sp.S.One, value)]
    among = frozenset(labels)
    return split(value, lambda factor: not among.isdisjoint(symbols_in(factor)))


def split(value: Coefficient, picks: Callable[[sp.Expr], bool]) -> list[tuple[sp.Expr, Coefficient]]:
    """A coefficient as a sum of products: of the factors that are picked, and of a scalar with none of them."""
    if isinstance(value, sp.Expr) and picks(value):
        terms = (sp.sift(sp.Mul.make_args(term), picks, binary=True) for term in sp.Add.make_args(value.expand()))
        return [(sp.Mul(*own), renewed(sp.Mul(*rest))) for own, rest in terms]
    if type(value) is not Polynomial:
        return [(sp.S.One, value)]
    groups: dict[int, dict[int, int]] = defaultdict(dict)
    for monomial, number in value.terms.items():
        own = prod(x.prime**n for x, n in FACTORS[monomial] if picks(x.expression))
        groups[own][monomial // own] = number
    if groups.keys() == {1} and (value.form is None or not picks(value.as_expr())):
        return [(sp.S.One, value)]
    return [(_product(own), settled(terms, value.denominator, value.kind)) for own, terms in groups.items()]


@lru_cache(maxsize=65536)
def _product(monomial: int) -> sp.Expr:
    return sp.Mul(*(symbol.expression**power for symbol, power in FACTORS[monomial]))


def _replaced(expression: sp.Basic, renaming: Renaming) -> sp.Basic:
    """It neither touches the variables that the expression binds itself, nor lets them capture anything."""
    if not expression.has(*_BINDING):
        return expression.xreplace(dict(renaming))
    expression = apart_from(expression, *(new for _, new in renaming))
    waiting = [sp.Dummy() for _ in renaming]
    there = expression.subs([(old, each) for (old, _), each in zip(renaming, waiting, strict=True)])
    return there.subs([(each, new) for (_, new), each in zip(renaming, waiting, strict=True)])


class Renamer:
    """For the fields of a space, and the functions of their labels. Without a space there are only scalars."""

    def __init__(self, space: FieldSpace | None, alphabet: Alphabet | None) -> None:
        self.space, self.alphabet = space, alphabet
        self._scalars = Memo[Any, sp.Expr](lambda pair: self._renamed(*pair), 100_000)
        self._fields = Memo[Any, Generator](lambda pair: _relabelled(*pair), 100_000)

    def _renamed(self, expression: sp.Expr, renaming: Renaming) -> sp.Expr:
        try:
            return self.in_order(_replaced(expression, renaming))
        except ValueError as error:
            values = ", ".join(f"{old} = {new}" for old, new in renaming)
            raise InputError(
                f"{expression} has no value at {values}. If a formula for a generic label led to it, put numbers for "
                "the ends of the range first."
            ) from error

    def scalar(self, expression: sp.Expr, renaming: Renaming) -> sp.Expr:
        def factor(each: sp.Expr) -> sp.Expr:
            own = tuple(pair for pair in renaming if pair[0] in symbols_in(each))
            return self._scalars[each, own] if own else each

        return sp.Mul(*map(factor, sp.Mul.make_args(expression)))

    @property
    def heads(self) -> Heads:
        return self.space.heads if self.space else Heads()

    def in_order(self, expression: sp.Expr) -> sp.Expr:
        """With the labels of each head in order, and a δ of two points as that of their labels."""
        if expression.has(Point):
            expression = expression.replace(_is_delta, lambda each: delta(*each.args))
        return self.heads.in_order(expression)

    def key(self, key: Key, renaming: Renaming) -> tuple[int, Key]:
        """With the sign of sorting the fields again, which is 0 if their product vanishes."""
        if self.space is None or self.alphabet is None:
            return 1, key
        sign, factors = 1, []
        for basis in key[0]:
            own, monomial = self.alphabet.sorted_product([self._fields[field, renaming] for field in basis])
            sign *= own
            factors.append(monomial)
        return sign, (tuple(factors), key[1], key[2])

    def term(self, key: Key, value: Coefficient, renaming: Renaming) -> list[tuple[Key, Coefficient]]:
        """The terms that it becomes, which are still to be added up."""
        sign, key = self.key(key, renaming)
        own = parts(value, [old for old, _ in renaming]) if sign else []
        return [(key, sign * renewed(self.scalar(part, renaming)) * factor) for part, factor in own]


def _is_delta(expression: sp.Basic) -> bool:
    return isinstance(expression, sp.KroneckerDelta) and len(expression.args) == 2


def _relabelled(field: Generator, renaming: Renaming) -> Generator:
    labels = [_replaced(label, renaming) if label.args else dict(renaming).get(label, label) for label in field.labels]
    is_whole = len(labels) == 1 and isinstance(labels[0], Point) and type(field.labels[0]) is Bound
    return field.at(*(labels_of(labels[0]) if is_whole else labels))
