"""Whether a scalar is zero: yes if it simplifies to 0, no if it has a value that is not 0, and otherwise unknown."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from random import Random
from typing import Any

import sympy as sp
from sympy.core.evalf import PrecisionExhausted, pure_complex
from sympy.core.function import AppliedUndef

from hopfqft.spaces.fields import Point
from hopfqft.spaces.space import FieldSpace

#: The range of the whole numbers in each trial. The last ones are for what grows fast, such as gamma(f(x)).
_TRIALS = [(2, 97)] * 5 + [(2, 2), (2, 4)]
_MOST_STEPS = 30_000
#: Larger arguments would take too long: for an elementary function, and for any other or an exponent.
_LARGE, _TALL = 10**100, 10**4
#: What SymPy raises when it cannot do something.
_FAILURES = (
    ArithmeticError,
    ValueError,
    TypeError,
    NotImplementedError,
    RecursionError,
    PrecisionExhausted,
    sp.polys.BasePolynomialError,
)


def is_zero(expression: sp.Expr, space: FieldSpace | None = None) -> bool | None:
    """The space says which propagators are symmetric or antisymmetric."""
    if expression.is_Rational:
        return not expression
    if expression.has(sp.Float, sp.Order):
        return None
    signs = {name: _symmetries(name, expression, space) for name in _two_point_names(expression)}
    expression = _in_order(expression, {name: each[0] for name, each in signs.items() if len(each) == 1 and each[0]})
    if prod(map(len, signs.values())) <= 16 and all(
        _has_a_value(expression, dict(zip(signs, choice, strict=True))) for choice in product(*signs.values())
    ):
        return False
    return True if any(form == 0 for form in _forms(expression)) else None


def _forms(expression: sp.Expr) -> Iterator[sp.Expr]:
    steps: list[Callable[[sp.Expr], sp.Expr]] = [
        sp.expand,
        lambda each: sp.expand(each.replace(_is_derivative, lambda x: x.doit(deep=False))).as_dummy(),
        lambda each: sp.simplify(sp.expand(each), doit=False),
        lambda each: sp.Add(*(rest for rest, number in _by_numbers(each).items() if not _number_vanishes(number))),
        lambda each: sp.cancel(sp.expand(each.rewrite(sp.exp))),
        lambda each: sp.simplify(each.doit()) if not each.has(AppliedUndef) else each,
    ]
    for step in steps:
        with suppress(*_FAILURES):
            yield step(expression)


def _is_derivative(expression: sp.Basic) -> bool:
    return isinstance(expression, sp.Derivative | sp.Subs)


def _by_numbers(expression: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The numerator as {product of symbols and functions: number}."""
    parts: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(sp.together(expression).as_numer_denom()[0])):
        numbers, rest = sp.sift(sp.Mul.make_args(term), lambda factor: factor.is_number, binary=True)
        parts[sp.Mul(*rest)] = parts.get(sp.Mul(*rest), 0) + sp.Mul(*numbers)
    return parts


def _number_vanishes(number: sp.Expr) -> bool:
    return bool(sp.simplify(sp.expand_complex(number)) == 0 or sp.minimal_polynomial(number).is_Symbol)


# The symmetry of propagators


def _two_point_names(expression: sp.Expr) -> set[str]:
    calls = expression.atoms(AppliedUndef)
    return {call.name for call in calls if len(call.args) == 2 and call.name.startswith(("G_", "Ginv_"))}


def _symmetries(name: str, expression: sp.Expr, space: FieldSpace | None) -> list[int]:
    """The signs that exchanging the two arguments may give. 0 stands for no symmetry."""
    generator = space.generators_by_name.get(name.partition("_")[2]) if space else None
    if space and generator and generator.field.labelled:
        return [space.sign_rule.sign(generator.grade, generator.grade) * (generator.field.conjugate == generator.name)]
    on_diagonal = any(call.name == name and len(set(call.args)) == 1 for call in expression.atoms(AppliedUndef))
    return [1] if on_diagonal else [1, -1]


def _in_order(expression: sp.Expr, signs: Mapping[str, int]) -> sp.Expr:
    def ordered(call: sp.Expr) -> sp.Expr:
        first, second = sorted(call.args, key=sp.default_sort_key)
        if first == second:
            return call if signs[call.name] > 0 else sp.S.Zero
        return call if call.args == (first, second) else signs[call.name] * call.func(first, second)

    return expression.replace(lambda x: isinstance(x, AppliedUndef) and x.name in signs and len(x.args) == 2, ordered)


# Values


def _has_a_value(expression: sp.Expr, signs: Mapping[str, int]) -> bool:
    """Whether some choice of the symbols and functions, as their assumptions allow, gives a number that is not 0."""
    if any(f"Ginv_{name[2:]}" in signs for name in signs if name.startswith("G_")):
        return False  # the two would have to be chosen as inverses
    for trial in range(len(_TRIALS)):
        with suppress(*_FAILURES):
            instance = _Instance(expression, signs, trial)
            value = instance.value(expression, instance.symbols)
            if value.is_number and not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
                first, second = (value.evalf(digits, strict=True) for digits in (20, 40))
                if pure_complex(first, or_real=True) and first != 0 and abs(first - second) < abs(first) / 10**15:
                    return True
    return False


class _Instance:
    """Numbers for the symbols, polynomials for the functions, and a few points for all labels."""

    def __init__(self, expression: sp.Expr, signs: Mapping[str, int], trial: int) -> None:
        random, self._steps, self._points = Random(trial), 0, 2 + 2 * (trial & 1)
        calls = sorted(expression.atoms(AppliedUndef, sp.Indexed), key=str)
        self._functions = {
            _head(call): _function(call, signs.get(str(_head(call)), 0), _TRIALS[trial][1] < 10, random)
            for call in calls
        }
        limits = sp.Tuple(*(limit[1:] for each in expression.atoms(sp.Sum, sp.Product) for limit in each.limits))
        symbols = sorted((each for each in expression.free_symbols if isinstance(each, sp.Symbol)), key=str)
        self.symbols = {each: _value(each, limits.has(each), trial, random) for each in symbols}

    def value(self, expression: sp.Basic, symbols: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise ValueError("too long a sum")
        if not expression.args:
            return symbols.get(expression, expression)
        if isinstance(expression, AppliedUndef | sp.Indexed):
            arguments = expression.indices if isinstance(expression, sp.Indexed) else expression.args
            values = [self.value(each, symbols) for each in arguments]
            _require_size((sp.Integer(each.p * each.q) for each in sp.Tuple(*values).atoms(sp.Rational)), _LARGE)
            return sp.expand(self._functions[_head(expression)](*values))
        if isinstance(expression, sp.Sum) or _is_over_labels(expression):
            return self._sum(expression, expression.limits, symbols)
        if hasattr(expression, "bound_symbols") or isinstance(expression, sp.Derivative | sp.Limit):
            return self._by_sympy(expression, symbols)
        values = [self.value(each, symbols) for each in expression.args]
        if expression.is_Pow:
            _require_size([values[1], sp.denom(values[1])], _TALL)
        elif expression.is_Function:
            _require_size(values, _LARGE if ".elementary." in type(expression).__module__ else _TALL)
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
        for head, function in self._functions.items():
            expression = expression if isinstance(head, sp.IndexedBase) else expression.replace(head, function)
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


def _head(call: sp.Expr) -> Any:
    return call.base if isinstance(call, sp.Indexed) else call.func


def _is_over_labels(expression: sp.Basic) -> bool:
    """Whether this is a sum over all labels: an integral over everything, of variables that only functions take."""
    if not isinstance(expression, sp.Integral) or any(limit[1:] != (-sp.oo, sp.oo) for limit in expression.limits):
        return False
    holders = (
        each for each in sp.preorder_traversal(expression.function) if set(each.args) & set(expression.variables)
    )
    return expression.function.has(AppliedUndef) and all(isinstance(each, AppliedUndef | Point) for each in holders)


def _function(call: sp.Expr, sign: int, is_small: bool, random: Random) -> Callable[..., sp.Expr]:
    """A polynomial that is positive and whole on whole numbers, or its part with the given symmetry."""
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

    return (lambda *arguments: value(*arguments) + sign * value(*arguments[::-1])) if sign else value


def _facts(call: sp.Expr) -> set[tuple[str, bool]]:
    """What was assumed of a function or an array, apart from that it commutes."""
    assumed = {**call.func.default_assumptions, **call.assumptions0}
    return {fact for fact in assumed.items() if fact[1] is not None and fact[0] != "commutative"}


_POSITIVE_FACTS = _facts(sp.Dummy(positive=True))


def _value(symbol: sp.Symbol, is_count: bool, trial: int, random: Random) -> sp.Expr:
    """Different values at first, then negative ones, complex ones, the same for all, and at last small ones."""
    whole = sp.Integer(2 + trial // 2 if is_count else random.randint(*_TRIALS[trial]))
    part = sp.Rational(whole, 101)
    preferred = whole if is_count else [whole, part, -whole, -part, part + sp.I * whole, whole, whole][trial]
    for value in (
        preferred,
        whole,
        whole + 1,
        -whole,
        -whole - 1,
        sp.nextprime(whole),
        part,
        -part,
        sp.I * whole,
        sp.pi,
    ):
        if all(getattr(sp.S(value), f"is_{fact}") == holds for fact, holds in symbol.assumptions0.items()):
            return sp.S(value)
    raise ValueError("a symbol with other assumptions")
