"""A model's parameters and functions, and which couplings vanish for the values of a restriction card.

The couplings are evaluated in floating point, but only to tell zero from nonzero. A sum counts as zero if its terms
cancel to within rounding. Nothing is zero for being small, since the size of a coupling depends on its units.
"""

import cmath
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import prod
from random import Random
from typing import Any

from hopfqft.formats.ufo.cards import Key, describe, read_card
from hopfqft.formats.ufo.declarations import NUMBERS, Declaration, is_list
from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.formulas import Formula, Tree
from hopfqft.foundations.products import MOST_NESTING

_ROUNDING = 1e-13
#: A card writes these two values for a 0 and a 1 that are to stay free parameters, and so make no coupling vanish.
_FREE = {0.000001e-99: 0.0, 9.999999e-1: 1.0}
_MOST_CALLS = 10**6


def _sum(*terms: complex) -> complex:
    total = sum(terms)
    return 0j if abs(total) < _ROUNDING * max(map(abs, terms)) else total


def _rounded(function: Callable[[complex], complex], scale: Callable[[complex], float]) -> Callable[..., complex]:
    """A function that is zero where only rounding keeps it from that, as the sine is at π."""
    return lambda z: 0j if abs(value := function(z)) < _ROUNDING * scale(z) else value


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": _sum,
    "*": lambda *factors: prod(factors),
    "-": operator.neg,
    "/": lambda z: 1 / z,
    "**": operator.pow,
    "==": operator.eq,
    "!=": operator.ne,
    "<": lambda a, b: a.real < b.real,
    ">": lambda a, b: a.real > b.real,
    "<=": lambda a, b: a.real <= b.real,
    ">=": lambda a, b: a.real >= b.real,
    "math.pi": lambda: cmath.pi,
    "math.e": lambda: cmath.e,
}
_CMATH = "sqrt exp log10 asin acos atan sinh cosh tanh asinh acosh atanh phase"
#: By name and number of arguments.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): getattr(cmath, name) for name in _CMATH.split()},
    **{(name, 1): _rounded(getattr(cmath, name), lambda z: min(abs(z), 10)) for name in ("sin", "cos", "tan")},
    ("log", 1): _rounded(cmath.log, lambda z: 1),
    ("re", 1): _rounded(lambda z: z.real, abs),
    ("im", 1): _rounded(lambda z: z.imag, abs),
    ("abs", 1): abs,
    ("complex", 1): complex,
    ("complex", 2): complex,
    ("complexconjugate", 1): lambda z: z.conjugate(),
    ("pow", 2): operator.pow,
    ("min", 2): lambda a, b: min(a.real, b.real),
    ("max", 2): lambda a, b: max(a.real, b.real),
}


class Parameters:
    """The parameters of one model. ``texts`` maps each name to its value or its formula, as text.

    An *external* parameter takes its value from a card, and an *internal* one is a formula in the others.
    """

    def __init__(self, parameters: list[Declaration], functions: list[Declaration]) -> None:
        self.texts: dict[str, str] = {}
        self._functions = {(each.text("name"), len(_arguments(each))): each for each in functions}
        self._known = self._functions.keys() | _FUNCTIONS.keys()
        self._declared: dict[str, Declaration] = {}
        self._external: dict[str, Key] = {}
        #: A parameter that cannot be computed matters only if something needs it.
        self._values: dict[str, complex | InputError] = {}
        self._calls = 0
        for parameter in parameters:
            name = parameter.get("name", lambda value: type(value) is str and value.isidentifier(), "a name")
            self._declare(name, parameter)
        for name, parameter in self._declared.items():
            if name not in self._external:
                self.checked(parameter, self.texts[name])

    def _declare(self, name: str, parameter: Declaration) -> None:
        text = str(parameter.get("value", lambda value: type(value) in (str, *NUMBERS), "a number or a formula"))
        if self.texts.setdefault(name, text) != text:
            first = self._declared[name].place.line
            raise parameter.error("name", f"the parameter {name} already has another value, in line {first}.")
        self._declared.setdefault(name, parameter)
        if parameter.get("nature", ("external", "internal").__contains__, "'external' or 'internal'") == "external":
            self._external[name] = parameter.text("lhablock").lower(), tuple(parameter.listed("lhacode", int))

    def checked(self, owner: Declaration, text: str | None = None) -> Formula:
        """The formula in the ``value`` of a parameter or a coupling. An unknown parameter or function is refused."""
        formula = owner.formula("value", text)
        if strange := next((name for name in formula.variables if name not in self.texts), None):
            raise owner.error("value", unknown("parameter", strange[:60], self.texts, "Parameters"))
        if not formula.functions <= self._known:
            name, count = min(formula.functions - self._known)
            raise owner.error("value", f"no function {name:.60} with {count} argument(s) is in function_library.py.")
        return formula

    def restrict(self, path: str) -> None:
        """Give the parameters the values of a card."""
        card = read_card(path, {block for block, _ in self._external.values()})
        for name, key in self._external.items():
            if key not in card:
                place = self._declared[name].place
                raise InputError(f"{path} has no entry {describe(key)}, for the parameter {name} of {place}. Add it.")
            if (value := card[key]) is not None:
                self.texts[name] = repr(_FREE.get(value, value))
            if value is None or value in _FREE:  # a value with no special relation to the others
                value = abs(_FREE.get(value or 1, 1) - Random(name).uniform(0.01, 0.1))
            self._values[name] = complex(value)
        for name, parameter in self._declared.items():
            if name not in self._external:
                try:
                    self._values[name] = self._value_of(parameter, self.texts[name])
                except InputError as error:
                    self._values[name] = error

    def is_zero(self, name: str) -> bool:
        """Whether the card makes the parameter of this name vanish."""
        return self._values.get(name) == 0

    def vanishes(self, coupling: Declaration) -> bool:
        """Whether the card makes the coupling vanish."""
        return self._value_of(coupling) == 0

    def _value_of(self, owner: Declaration, text: str | None = None) -> complex:
        formula = self.checked(owner, text)
        try:
            value = self._number(formula.tree, _values(formula, self._values), 0)
            if not cmath.isfinite(value):
                raise OverflowError
        except InputError:
            raise
        except (ArithmeticError, ValueError, RecursionError) as error:
            cause = {ZeroDivisionError: "it divides by zero", ValueError: str(error)}.get(
                type(error), "it is too large"
            )
            raise owner.error("value", f"this has no value with the restriction card: {cause}.") from None
        return value

    def _number(self, tree: Tree, variables: Sequence[Any], depth: int) -> complex:
        if type(tree) is int:
            if isinstance(value := variables[tree], Exception):
                raise value
            return value  # type: ignore[no-any-return]
        if type(tree) is Fraction:
            return complex(tree.numerator / tree.denominator)
        if type(tree) is str:
            raise ValueError(f"{tree!r:.60} is no number")
        name = tree[0]
        if name == "if":
            return self._number(tree[2 if self._number(tree[1], variables, depth) else 3], variables, depth)
        if name in ("and", "or"):
            lazy = (self._number(each, variables, depth) for each in tree[1:-1])
            decisive = next((each for each in lazy if bool(each) == (name == "or")), None)
            return self._number(tree[-1], variables, depth) if decisive is None else decisive
        arguments = [self._number(each, variables, depth) for each in tree[1:]]
        if function := _OPERATORS.get(name) or _FUNCTIONS.get((name, len(arguments))):
            return complex(function(*arguments)) + 0j  # an imaginary part of -0 would be on the wrong side of a cut
        if (declared := self._functions.get((name, len(arguments)))) is None:
            raise ValueError(f"the function {name:.60} is unknown")
        self._calls += 1
        if depth >= MOST_NESTING or self._calls > _MOST_CALLS:
            raise ValueError(f"functions nest deeper than {MOST_NESTING}, or are called over {_MOST_CALLS:,} times")
        body, given = declared.formula("expression"), dict(zip(_arguments(declared), arguments, strict=True))
        values = [given.get(name, each) for name, each in zip(body.variables, _values(body, self._values), strict=True)]
        return self._number(body.tree, values, depth + 1)


def _values(formula: Formula, known: Mapping[str, Any]) -> list[Any]:
    return [known[name] if name in known else ValueError(f"{name} has no value yet") for name in formula.variables]


def _arguments(function: Declaration) -> tuple[str, ...]:
    """One argument is often written as ``('z')``, which is a string."""
    names = function.get("arguments", lambda value: type(value) is str or is_list(value, str), "a tuple of names")
    return (names,) if type(names) is str else tuple(names)
