"""Exact SymPy expressions as JSON.

A product of rationals and powers of plain symbols is written as text, such as ``"e*g"``. Anything else is a tree of
lists ``[operation, argument, …]``, such as ``["Add", "e", "g"]``. Only the operations that are listed here can occur,
so reading a file never runs code.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.products import product_text, read_product

_NAMES = "Add Mul Pow exp log sin cos tan cot asin acos atan sinh cosh tanh Abs conjugate re im gamma zeta factorial"


def unevaluated(names: str) -> dict[str, Callable[..., Any]]:
    """For each of these SymPy classes, the call that makes one without evaluating it."""
    return {name: partial(getattr(sp, name), evaluate=False) for name in names.split()}


class Expressions:
    """The writer and reader for couplings and weights. ``Scalars``, a subclass, allows many more operations."""

    constants: Mapping[str, sp.Basic] = {
        name: getattr(sp, name) for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")
    }
    operations: Mapping[str, Callable[..., Any]] = unevaluated(_NAMES)

    def tree(self, expression: sp.Basic) -> Any:
        """The expression as JSON."""
        kind = type(expression).__name__
        if _is_product(expression) and (text := product_text(expression)) is not None:
            return text
        if type(expression) is sp.Symbol:
            return ["Symbol", expression.name, dict(sorted(expression.assumptions0.items()))]
        if expression.is_Atom and self.constants.get(str(expression)) is expression:
            return [str(expression)]
        if isinstance(expression, AppliedUndef):
            return ["Function", kind, *map(self.tree, expression.args)]
        if kind in self.operations:
            return [kind, *map(self.tree, expression.args)]
        raise InputError(f"Cannot save this {kind}: a file holds no such expression. Use a symbol in its place.")

    def read(self, data: Any) -> sp.Expr:
        """The expression that the JSON stands for. Nothing is simplified, and ``sympify`` is never called."""
        match data:
            case str():
                return read_product(data)
            case ["Symbol", str(name), assumptions]:
                return sp.Symbol(name, **read_assumptions(assumptions))
            case [str(name)] if name in self.constants:
                return self.constants[name]
            case ["Function", str(name), *arguments]:
                return sp.Function(name)(*map(self.read, arguments))
            case [str(name), *arguments] if name in self.operations and (arguments or name == "Tuple"):
                return self.built(name, list(map(self.read, arguments)))
        raise InputError(f"{str(data)[:60]} is not an expression.")

    def built(self, name: str, arguments: list[sp.Basic]) -> sp.Expr:
        """The operation of this name, applied to the arguments."""
        return self.operations[name](*arguments)


def _is_product(expression: sp.Basic) -> bool:
    bases = (each.base if each.is_Pow else each for each in (expression.args if expression.is_Mul else [expression]))
    return all(each.is_Rational or type(each) is sp.Symbol for each in bases)


def read_assumptions(data: Any) -> dict[str, bool]:
    """The assumptions of a symbol or a function, such as ``{"positive": True}``, checked for their form."""
    if not isinstance(data, dict) or not all(isinstance(fact, bool) for fact in data.values()):
        raise InputError(f"{str(data)[:60]} is not an expression's assumptions.")
    return data


read_expression = Expressions().read


def expression_data(expression: sp.Expr) -> Any:
    """The expression as JSON. One that ``read_expression`` would not give back exactly is refused."""
    data = Expressions().tree(expression)
    if read_expression(data) != expression:
        raise InputError(f"Cannot save {expression}: it would read back as something else. Use a symbol in its place.")
    return data
