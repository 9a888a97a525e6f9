"""Safe versions of SymPy's ``doit``, ``simplify`` and substitution, for expressions with sums and integrals.

SymPy's own may confuse a free symbol with a summation variable of the same name, move such a variable out of its sum,
or give a wrong closed form.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice, product
from typing import Any

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.scalars import obeys

#: The values at which a closed form is compared with its sum.
_ENDS = (0, 1, 2, 3, 5)
_MOST_CHECKS, _MOST_TERMS = 60, 200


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


def done(expression: sp.Basic, **hints: Any) -> sp.Basic:
    """SymPy's ``doit``, but a sum stays as it is where SymPy's closed form is wrong."""
    if not expression.has(sp.Sum) or not hints.get("deep", True):
        return expression.doit(**hints)
    closed = expression.replace(lambda each: isinstance(each, sp.Sum), _closed)
    masks = {each: _mask(each) for each in closed.atoms(sp.Sum)}
    if any(each.has(*masks) for each in closed.atoms(sp.Integral, sp.Product, sp.Derivative, sp.Limit, sp.Subs)):
        return closed
    return closed.xreplace(masks).doit(**hints).xreplace({mask: each for each, mask in masks.items()})


def simplified(expression: sp.Basic, **options: Any) -> sp.Basic:
    """SymPy's ``simplify``, which must not take a ``Piecewise`` out of a sum or an integral that binds its symbol."""
    if expression.has(sp.Sum) and options.get("doit", True):
        expression, options = done(expression), options | {"doit": False}
    masks = {each: _mask(each) for each in expression.atoms(ExprWithLimits) if _binds_a_condition(each)}
    if masks and options.get("doit", True):
        return simplified(expression.doit(), **options | {"doit": False})
    return sp.simplify(expression.xreplace(masks), **options).xreplace({mask: each for each, mask in masks.items()})


def piece_by_piece(function: Callable[[sp.Expr], sp.Expr], x: sp.Symbol, expression: sp.Expr) -> sp.Expr:
    """A limit or a series in x. SymPy's may take the last piece of a ``Piecewise`` whose conditions do not hold x."""
    bound = [x, *(variable for each in expression.atoms(ExprWithLimits) for variable in each.variables)]
    cases = (each for each in expression.atoms(sp.Piecewise) if not any(pair.cond.has(*bound) for pair in each.args))
    if (first := min(cases, key=sp.default_sort_key, default=None)) is None:
        return function(expression)
    values = [piece_by_piece(function, x, expression.xreplace({first: pair.expr})) for pair in first.args]
    known = sp.Piecewise(*((value.removeO(), pair.cond) for value, pair in zip(values, first.args, strict=True)))
    return known + sp.Add(*(value.getO() or 0 for value in values))


def _mask(binder: sp.Expr) -> sp.Dummy:
    return sp.Dummy(commutative=binder.is_commutative is not False)


def _binds_a_condition(binder: ExprWithLimits) -> bool:
    return any(each.has(*binder.variables) for each in binder.function.atoms(sp.Piecewise))


def _closed(total: sp.Sum) -> sp.Expr:
    """The closed form, if it agrees with the sum for small values of the ends."""
    closed = total.doit(deep=False)
    ends = sp.Tuple(*(end for limit in total.limits for end in limit[1:]))
    if closed == total or not closed.free_symbols <= total.free_symbols:
        return total
    if ends.has(sp.oo, -sp.oo):
        return closed if _steps_agree(total, closed) else total
    symbols = sorted(ends.free_symbols & total.free_symbols, key=str)
    choices = [[sp.S(n) for n in _ENDS if obeys(n, each)] for each in symbols]
    for values in islice(product(*choices), _MOST_CHECKS) if symbols else ():
        given = dict(zip(symbols, values, strict=True))
        if (terms := _written_out(total.subs(given))) is not None and _differ(terms, closed.subs(given)):
            return total
    return closed


def _steps_agree(total: sp.Sum, closed: sp.Expr) -> bool:
    """SymPy sums an infinite series from its first term and the ratio of terms, which goes wrong if that term is 0."""
    variable, low, _ = total.limits[0]
    if len(total.limits) > 1 or not low.is_Integer or total.function.subs(variable, low) != 0:
        return True
    rest = sp.Sum(total.function, (variable, low + 1, sp.oo)).doit(deep=False)
    return not _differ(closed, rest)


def _written_out(total: sp.Expr) -> sp.Expr | None:
    if not isinstance(total, sp.Sum):
        return total
    *inner, (variable, low, high) = total.limits
    if not (high - low).is_Integer or not -1 <= high - low < _MOST_TERMS:
        return None
    body = sp.Sum(total.function, *inner) if inner else total.function
    terms = [_written_out(body.subs(variable, low + n)) for n in range(high - low + 1)]
    return None if None in terms else sp.Add(*terms)


def _differ(terms: sp.Expr, closed: sp.Expr) -> bool:
    """Whether the sum has a value, and the closed form another one or none, at some positive values of the symbols."""
    if terms == closed or terms.has(sp.nan, sp.zoo):
        return False
    symbols = sorted((terms - closed).free_symbols, key=str)
    point = {each: sp.S(2 + n) if each.is_integer else sp.Rational(2 + n, 7 + 2 * n) for n, each in enumerate(symbols)}
    with suppress(ArithmeticError, TypeError, ValueError):
        own, other = (each.subs(point).evalf(30) for each in (terms, closed))
        return bool(own.is_finite and (other.has(sp.nan, sp.zoo) or abs(own - other) > (1 + abs(own)) / 10**20))
    return False
