"""Showing that a scalar is not zero, by finding values of its symbols and functions at which it is not."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import permutations, product
from math import factorial, prod
from random import Random
from typing import Any

import sympy as sp
from sympy.core.evalf import PrecisionExhausted, pure_complex
from sympy.core.function import AppliedUndef

from hopfqft.foundations.heads import Head, Heads
from hopfqft.foundations.labels import Point, as_component, components_in
from hopfqft.foundations.scalars import obeys
from hopfqft.foundations.vanishing.cases import Distinct

#: The range of the whole numbers in each trial. The last ones are for what grows fast, such as gamma(f(x)).
_TRIALS = [(2, 97)] * 5 + [(2, 2), (2, 4)]
_MOST_STEPS, _MOST_ORDERS = 30_000, 720
#: Larger arguments would take too long: for an elementary function, and for any other or an exponent.
_LARGE, TALL = 10**100, 10**4
#: What SymPy raises when it cannot do something.
FAILURES = (
    ArithmeticError,
    ValueError,
    TypeError,
    NotImplementedError,
    RecursionError,
    PrecisionExhausted,
    sp.polys.BasePolynomialError,
)


def has_a_value(expression: sp.Expr, heads: Heads, distinct: Distinct = ()) -> bool:
    """Whether some choice of the symbols and functions, as their declarations allow, gives a number that is not 0."""
    if holds_an_unknown_inverse(expression, heads):
        return False
    pairs = sp.Tuple(*(sp.Tuple(*pair) for pair in distinct))
    for trial in range(len(_TRIALS)):
        with suppress(*FAILURES):
            instance = _Instance(sp.Tuple(expression, pairs), heads, trial)
            if any(a == b for a, b in instance.value(pairs, instance.symbols)):
                continue
            value = instance.value(expression, instance.symbols)
            if value.is_number and not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
                first, second = (value.evalf(digits, strict=True) for digits in (20, 40))
                if pure_complex(first, or_real=True) and first != 0 and abs(first - second) < abs(first) / 10**15:
                    return True
    return False


def holds_an_unknown_inverse(expression: sp.Expr, heads: Heads) -> bool:
    """G⁻¹ cannot be chosen freely if G is given by a formula, or if a sum over labels joins the two."""
    for call in expression.atoms(AppliedUndef):
        if (found := heads.of(call)) and (inverted := found[0].inverse_of) is not None:
            is_summed = any(each.has(call.func) for each in expression.atoms(sp.Integral, sp.Sum))
            if inverted is ... or (is_summed and expression.has(inverted)):
                return True
    return False


class _Instance:
    """Numbers for the symbols, polynomials for the functions, and a few points for all labels."""

    def __init__(self, expression: sp.Basic, heads: Heads, trial: int) -> None:
        random, self._steps, self._points = Random(trial), 0, 2 + 2 * (trial & 1)
        self._functions: dict[Any, Callable[..., sp.Expr]] = {}
        for call, (function, labels) in sorted(set(components_in(expression)), key=str):
            if (function, len(labels)) not in self._functions:
                polynomial, declared = _function(call, _TRIALS[trial][1] < 10, random), heads.of(call)
                self._functions[function, len(labels)] = (
                    _symmetrised(polynomial, declared[0]) if declared else polynomial
                )
        limits = sp.Tuple(*(limit[1:] for each in expression.atoms(sp.Sum, sp.Product) for limit in each.limits))
        symbols = sorted((each for each in expression.free_symbols if isinstance(each, sp.Symbol)), key=str)
        self.symbols = {each: _value(each, limits.has(each), trial, random) for each in symbols}
        for index in sorted(expression.atoms(sp.Idx) & expression.free_symbols, key=str):
            low, high = (1, 9) if index.lower is None else (self.value(x, self.symbols) for x in index.args[1])
            self.symbols[index] = sp.Integer(random.randint(int(low), int(high)))

    def value(self, expression: sp.Basic, symbols: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise ValueError("too long a sum")
        if not expression.args or (isinstance(expression, sp.Idx) and expression in symbols):
            return symbols.get(expression, expression)
        if component := as_component(expression):
            values = [self.value(each, symbols) for each in component.labels]
            _require_size((sp.Integer(each.p * each.q) for each in sp.Tuple(*values).atoms(sp.Rational)), _LARGE)
            return sp.expand(self._functions[component.function, len(values)](*values))
        if isinstance(expression, sp.Sum) or _is_over_labels(expression):
            return self._sum(expression, expression.limits, symbols)
        if hasattr(expression, "bound_symbols") or isinstance(expression, sp.Derivative | sp.Limit):
            return self._by_sympy(expression, symbols)
        values = [self.value(each, symbols) for each in expression.args]
        if expression.is_Pow:
            _require_size([values[1], sp.denom(values[1])], TALL)
        elif expression.is_Function:
            _require_size(values, _LARGE if ".elementary." in type(expression).__module__ else TALL)
        return expression.func(*values)

    def _sum(self, whole: sp.Expr, limits: Any, symbols: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
        if not limits:
            return self.value(whole.function, symbols)
        variable, *ends = limits[-1]
        low, high = (self.value(end, symbols) for end in ends) if isinstance(whole, sp.Sum) else sp.S((1, self._points))
        if not (low.is_Integer and high.is_Integer and low <= high):
            return self._by_sympy(whole.func(whole.function, *limits), symbols)
        return sp.Add(*(self._sum(whole, limits[:-1], {**symbols, variable: sp.S(n)}) for n in range(low, high + 1)))

    def _by_sympy(self, expression: sp.Expr, symbols: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
        expression = expression.replace(
            lambda each: isinstance(each, AppliedUndef),
            lambda call: self._functions[call.func, len(call.args)](*call.args),
        )
        if expression.has(sp.Derivative, sp.Limit):
            expression = expression.doit(integrals=False)
        if expression.has(sp.Limit) or any(len(end) < 3 for x in expression.atoms(sp.Integral) for end in x.limits):
            raise ValueError("an unknown limit, or an indefinite integral, has no value")
        expression = expression.subs(symbols, simultaneous=True).doit(integrals=False)
        # Other integrals are left to quadrature, since SymPy may search without end for a closed form.
        return expression.replace(_is_elementary_integral, lambda each: each.doit())


def _is_elementary_integral(each: sp.Basic) -> bool:
    if not isinstance(each, sp.Integral):
        return False
    if each.function.is_polynomial(*each.variables) and sp.Tuple(*each.limits).has(sp.oo, -sp.oo):
        raise ValueError("a polynomial has no integral to infinity")
    return bool(each.function.is_polynomial(*each.variables))


def _require_size(values: Iterable[sp.Basic], most: int) -> None:
    """It also fails on a hidden zero, of which a function such as ``sign`` would take the rounding error."""
    for each in values:
        if isinstance(each, sp.Expr) and each.is_number and abs(each.evalf(5, strict=True)) > most:
            raise ValueError("too large an argument")


def _is_over_labels(expression: sp.Basic) -> bool:
    """Whether this is a sum over all labels: an integral over everything, of variables that only functions take."""
    if not isinstance(expression, sp.Integral) or any(limit[1:] != (-sp.oo, sp.oo) for limit in expression.limits):
        return False
    holders = (
        each for each in sp.preorder_traversal(expression.function) if set(each.args) & set(expression.variables)
    )
    return expression.function.has(AppliedUndef) and all(isinstance(each, AppliedUndef | Point) for each in holders)


def _function(call: sp.Expr, is_small: bool, random: Random) -> Callable[..., sp.Expr]:
    """A polynomial that is positive and whole on whole numbers."""
    facts = _facts(call)
    if not facts <= _POSITIVE_FACTS:
        raise ValueError("a function with other assumptions")
    weights = [[random.randint(1, 3 if is_small else 9) for _ in range(40)] for _ in range(1 if is_small else 3)]

    def value(*arguments: Any) -> sp.Expr:
        flat = [1, *(part for each in arguments for part in sp.flatten([each], cls=Point))]
        if facts and not all(sp.S(each).is_real for each in flat):
            raise ValueError("a real function of a complex argument")
        return 1 + sum(
            sum(w * x for w, x in zip(row, flat, strict=False)) ** (2 * k) for k, row in enumerate(weights, 1)
        )

    return value


def _symmetrised(function: Callable[..., sp.Expr], head: Head) -> Callable[..., sp.Expr]:
    """Its sum over all symmetries of the head, with their signs."""
    if prod(factorial(len(slots)) for slots, _ in head.blocks) > _MOST_ORDERS:
        raise ValueError("too many symmetries")
    orders = []
    for order, sign in head.arrangements(list(map(sp.Integer, range(head.slots)))).items():
        for images in product(*(permutations(slots) for slots, _ in head.blocks)):
            places = dict(zip(sp.flatten(slots for slots, _ in head.blocks), sp.flatten(images), strict=True))
            image = [order[places[slot]] for slot in range(head.slots)]
            orders.append((image, sign * head.arrangements(image)[order]))
    return lambda *labels: sum(sign * function(*(labels[k] for k in order)) for order, sign in orders)


def _facts(call: sp.Expr) -> set[tuple[str, bool]]:
    """What was assumed of a function or an array, apart from that it commutes."""
    assumed = {**getattr(call.func, "default_assumptions", {}), **call.assumptions0}
    return {fact for fact in assumed.items() if fact[1] is not None and fact[0] != "commutative"}


_POSITIVE_FACTS = _facts(sp.Dummy(positive=True))


def _value(symbol: sp.Symbol, is_count: bool, trial: int, random: Random) -> sp.Expr:
    """Different values at first, then negative ones, complex ones, the same for all, and at last small ones."""
    whole = sp.Integer(2 + trial // 2 if is_count else random.randint(*_TRIALS[trial]))
    part = sp.Rational(whole, 101)
    preferred = whole if is_count else [whole, part, -whole, -part, part + sp.I * whole, whole, whole][trial]
    others = whole, whole + 1, -whole, -whole - 1, sp.nextprime(whole), part, -part, sp.I * whole, sp.pi
    for value in (preferred, *others):
        if obeys(value, symbol):
            return sp.S(value)
    raise ValueError("a symbol with other assumptions")
