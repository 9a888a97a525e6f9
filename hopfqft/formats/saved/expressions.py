"""Exact SymPy expressions as JSON: a product as its text, anything else as a tree of known operations."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.products import product_text, read_product

_CONSTANTS = {name: getattr(sp, name) for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")}
_NAMES = "Add Mul Pow exp log sin cos tan cot asin acos atan sinh cosh tanh Abs conjugate re im gamma zeta factorial"
_OPERATIONS = {name: getattr(sp, name) for name in _NAMES.split()}


def expression_data(expression: sp.Expr) -> Any:
    """What :func:`read_expression` reads as exactly this expression."""
    data = _tree(expression)
    if read_expression(data) != expression:
        raise InputError(f"Cannot save {expression}: it would read back as something else. Use a symbol in its place.")
    return data


def _tree(expression: sp.Expr) -> Any:
    kind = type(expression).__name__
    if (text := product_text(expression)) is not None:
        return text
    if type(expression) is sp.Symbol:
        return ["Symbol", expression.name, dict(sorted(expression.assumptions0.items()))]
    if expression in _CONSTANTS.values():
        return [str(expression)]
    if isinstance(expression, AppliedUndef):
        return ["Function", kind, *map(_tree, expression.args)]
    if type(expression) is _OPERATIONS.get(kind):
        return [kind, *map(_tree, expression.args)]
    raise InputError(f"Cannot save this {kind}: a file holds no such expression. Use a symbol in its place.")


def read_expression(data: Any) -> sp.Expr:
    """The expression. The tree is rebuilt as it stands, so a file cannot make SymPy compute anything."""
    match data:
        case str():
            return read_product(data)
        case ["Symbol", str(name), dict(assumptions)] if all(isinstance(fact, bool) for fact in assumptions.values()):
            return sp.Symbol(name, **assumptions)
        case [str(name)] if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ["Function", str(name), *arguments]:
            return sp.Function(name)(*map(read_expression, arguments))
        case [str(name), *arguments] if name in _OPERATIONS and arguments:
            return _OPERATIONS[name](*map(read_expression, arguments), evaluate=False)
    raise InputError(f"{str(data)[:60]} is not an expression.")
