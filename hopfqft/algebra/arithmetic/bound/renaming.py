"""Finding labels in a term, and putting others in their place."""

from collections import defaultdict
from collections.abc import Collection
from math import prod
from typing import Any, TypeAlias

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.monomials import Alphabet
from hopfqft.algebra.arithmetic.polynomials import Polynomial, settled
from hopfqft.algebra.arithmetic.terms import Basis, Key
from hopfqft.foundations.cache import Memo, lru_cache
from hopfqft.foundations.notation import unused_symbols
from hopfqft.spaces.bound import Bound, bound_in
from hopfqft.spaces.fields import Generator, Point, delta, labels_of
from hopfqft.spaces.space import FieldSpace, two_point

#: Pairs (label, what takes its place), all at once.
Renaming: TypeAlias = tuple[tuple[sp.Symbol, sp.Basic], ...]

_BINDING = (ExprWithLimits, sp.Derivative, sp.Subs, sp.Lambda, sp.Limit)


@lru_cache(maxsize=65536)
def symbols_in(expression: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expression.free_symbols)


def held_by(factors: tuple[Basis, ...]) -> set[Bound]:
    """The bound labels of the fields."""
    return {each for basis in factors for field in basis for label in field.labels for each in bound_in(label)}


def parts(value: Coefficient, labels: Collection[sp.Symbol]) -> list[tuple[sp.Expr, Coefficient]]:
    """A coefficient as a sum of products: of factors that each hold one of the labels, and of a scalar with none."""
    if isinstance(value, sp.Expr) and not symbols_in(value).isdisjoint(labels):
        terms = (term.as_independent(*labels, as_Add=False) for term in sp.Add.make_args(value.expand()))
        return [(own, renewed(rest)) for rest, own in terms]
    if type(value) is not Polynomial:
        return [(sp.S.One, value)]
    groups: dict[int, dict[int, int]] = defaultdict(dict)
    among = frozenset(labels)
    for monomial, number in value.terms.items():
        own = prod(x.prime**n for x, n in FACTORS[monomial] if not among.isdisjoint(symbols_in(x.expression)))
        groups[own][monomial // own] = number
    if groups.keys() == {1} and (value.form is None or symbols_in(value.as_expr()).isdisjoint(labels)):
        return [(sp.S.One, value)]
    return [(_product(own), settled(terms, value.denominator, value.kind)) for own, terms in groups.items()]


@lru_cache(maxsize=65536)
def _product(monomial: int) -> sp.Expr:
    return sp.Mul(*(symbol.expression**power for symbol, power in FACTORS[monomial]))


def apart_from(expression: sp.Basic, *things: Any) -> sp.Basic:
    """With the variables of its sums and integrals renamed, where they would capture a symbol of the things."""
    if not (binders := expression.atoms(ExprWithLimits)):
        return expression
    symbols = {symbol for each in things if isinstance(each, sp.Basic) for symbol in each.free_symbols}
    if all(symbols.isdisjoint(each.bound_symbols) for each in binders):
        return expression
    taken = {str(each) for each in symbols | expression.atoms(sp.Symbol)}

    def renamed(binder: ExprWithLimits) -> sp.Expr:
        body, limits = binder.function, list[sp.Tuple]()
        for old, *ends in binder.limits:
            new = old
            if ends and old in symbols:
                taken.add(name := next(unused_symbols(str(old).rstrip("0123456789"), taken)).name)
                new = sp.Symbol(name, **old.assumptions0)
            body, *limits = (*(each.xreplace({old: new}) for each in (body, *limits)), sp.Tuple(new, *ends))
        return binder.func(body, *limits)

    return expression.replace(lambda each: isinstance(each, ExprWithLimits), renamed)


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
        lines = space.conjugate_pairs if space else []
        self._real = {f"{kind}_{a.name}": (kind, a) for a, b in lines if a is b for kind in ("G", "Ginv")}
        self._scalars = Memo[Any, sp.Expr](lambda pair: self.in_order(_replaced(*pair)), 100_000)
        self._fields = Memo[Any, Generator](lambda pair: _relabelled(*pair), 100_000)

    def scalar(self, expression: sp.Expr, renaming: Renaming) -> sp.Expr:
        def factor(each: sp.Expr) -> sp.Expr:
            own = tuple(pair for pair in renaming if pair[0] in symbols_in(each))
            return self._scalars[each, own] if own else each

        return sp.Mul(*map(factor, sp.Mul.make_args(expression)))

    def in_order(self, expression: sp.Expr) -> sp.Expr:
        """The functions whose symmetry is known, with their arguments in order."""
        return expression.replace(self.is_symmetric, self._ordered)

    def is_symmetric(self, call: sp.Basic) -> bool:
        if isinstance(call, AppliedUndef):
            return call.name in self._real and len(call.args) == 2
        return isinstance(call, sp.LeviCivita) or (isinstance(call, sp.KroneckerDelta) and len(call.args) == 2)

    def _ordered(self, call: sp.Expr) -> sp.Expr:
        if isinstance(call, sp.KroneckerDelta):
            return delta(*call.args)
        if isinstance(call, sp.LeviCivita):
            order = sorted(range(len(call.args)), key=lambda k: sp.default_sort_key(call.args[k]))
            return sp.LeviCivita(*order) * sp.LeviCivita(*(call.args[k] for k in order))
        assert self.space is not None
        kind, field = self._real[call.name]
        return two_point(kind, field.at(call.args[0]), field.at(call.args[1]), self.space.sign_rule)

    def key(self, key: Key, renaming: Renaming) -> tuple[int, Key]:
        """With the sign of sorting the fields again, which is 0 if their product vanishes."""
        if self.space is None or self.alphabet is None:
            return 1, key
        sign, factors = 1, []
        for basis in key[0]:
            own, monomial = self.alphabet.sorted_product([self._fields[field, renaming] for field in basis])
            sign *= own
            factors.append(monomial)
        return sign, (tuple(factors), key[1])

    def term(self, key: Key, value: Coefficient, renaming: Renaming) -> list[tuple[Key, Coefficient]]:
        """The terms that it becomes, which are still to be added up."""
        sign, key = self.key(key, renaming)
        own = parts(value, [old for old, _ in renaming]) if sign else []
        return [(key, sign * renewed(self.scalar(part, renaming)) * factor) for part, factor in own]


def _relabelled(field: Generator, renaming: Renaming) -> Generator:
    labels = [_replaced(label, renaming) if label.args else dict(renaming).get(label, label) for label in field.labels]
    is_whole = len(labels) == 1 and isinstance(labels[0], Point) and type(field.labels[0]) is Bound
    return field.at(*(labels_of(labels[0]) if is_whole else labels))
