"""Formulas in Python's notation, as UFO models write them. They are parsed into trees, and never run as code."""

import re
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.products import MOST_NESTING

MOST_CHARACTERS = 10**6

#: A ``Fraction`` is a number, an ``int`` the position of a variable, and a ``str`` a quoted index. Anything else is a
#: tuple of an operation and its arguments. Sums and products take any number, and ``-`` and ``/`` take one.
Tree: TypeAlias = Any

_VARIABLE = re.compile(r"(?<![\w.'\"])(?!(?:if|else|and|or|not|c?math)\b)([^\W\d]\w*+)(?!\s*\()")
_NUMBER = r"(?:[0-9]{1,400}\.?[0-9]{0,400}|\.[0-9]{1,400})(?:[eE][+-]?[0-9]{1,3})?"
_TOKEN = re.compile(rf"{_NUMBER}[jJ]?|'\w+'|\"\w+\"|(?:c?math)?\.?\w+|\*\*|[<>=!]=|\S")
_IS_NUMBER = re.compile(rf"({_NUMBER})([jJ]?)")
_IS_FUNCTION = re.compile(r"(?:c?math\.)?([^\W\d]\w*)")
_HOLE = "\0"
_COMPARISONS = ("==", "!=", "<", ">", "<=", ">=")
_CONSTANTS = ("cmath.pi", "cmath.e", "math.pi", "math.e")
_PARTS = {".real": "re", ".imag": "im", ".conjugate": "complexconjugate"}


class Formula(NamedTuple):
    """``functions`` are those that it calls by name, each with a number of arguments."""

    tree: Tree
    variables: list[str]
    functions: frozenset[tuple[str, int]]


def read_formula(text: str) -> Formula:
    """The formula that a text spells. Those that differ only in their variables, as most do, share one tree."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"it is longer than the limit of {MOST_CHARACTERS:,} characters.")
    if _HOLE in text:
        raise InputError("it holds a zero byte.")
    pieces = _VARIABLE.split(text)
    tree, functions = _parsed(_HOLE.join(pieces[::2]))
    return Formula(tree, pieces[1::2], functions)


@lru_cache(maxsize=1024)
def _parsed(shape: str) -> tuple[Tree, frozenset[tuple[str, int]]]:
    parser = _Parser(shape)
    tree = parser.conditional(0)
    parser.expect("")
    return tree, frozenset(parser.functions)


@lru_cache(maxsize=1024)
def _number(token: str) -> Tree | None:
    if not (match := _IS_NUMBER.fullmatch(token)):
        return None
    return ("complex", Fraction(0), Fraction(match[1])) if match[2] else Fraction(match[1])


class _Parser:
    """One method for each level of precedence. ``depth`` counts the nesting."""

    def __init__(self, shape: str) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(shape))]
        self.functions: set[tuple[str, int]] = set()
        self.variables = 0

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        if self.take(wanted) is None:
            raise self.unexpected(repr(wanted) if wanted else "an operator")

    def unexpected(self, wanted: str) -> InputError:
        found = {"": "its end", _HOLE: "a name"}.get(self.tokens[-1], repr(self.tokens[-1][:40]))
        return InputError(f"it has {found} where {wanted} should be.")

    def conditional(self, depth: int) -> Tree:
        value = self.logical("or", depth)
        if not self.take("if"):
            return value
        condition = self.logical("or", depth)
        self.expect("else")
        return "if", condition, value, self.conditional(depth + 1)

    def logical(self, word: str, depth: int) -> Tree:
        parts: list[Tree] = []
        while not parts or self.take(word):
            parts.append(self.logical("and", depth) if word == "or" else self.comparison(depth))
        return (word, *parts) if len(parts) > 1 else parts[0]

    def comparison(self, depth: int) -> Tree:
        left = self.sum(depth)
        return (relation, left, self.sum(depth)) if (relation := self.take(*_COMPARISONS)) else left

    def sum(self, depth: int) -> Tree:
        terms = [self.product(depth)]
        while sign := self.take("+", "-"):
            terms.append(self.product(depth) if sign == "+" else ("-", self.product(depth)))
        return ("+", *terms) if len(terms) > 1 else terms[0]

    def product(self, depth: int) -> Tree:
        factors = [self.power(depth)]
        while operator := self.take("*", "/"):
            factors.append(self.power(depth) if operator == "*" else ("/", self.power(depth)))
        return ("*", *factors) if len(factors) > 1 else factors[0]

    def power(self, depth: int) -> Tree:
        if depth > MOST_NESTING:
            raise InputError(f"it nests deeper than the limit of {MOST_NESTING}.")
        if sign := self.take("+", "-"):
            return self.power(depth + 1) if sign == "+" else ("-", self.power(depth + 1))
        base = self.atom(depth)
        if part := self.take(*_PARTS):
            base = _PARTS[part], base
            if part == ".conjugate":
                self.expect("(")
                self.expect(")")
        return ("**", base, self.power(depth + 1)) if self.take("**") else base

    def atom(self, depth: int) -> Tree:
        token = self.tokens[-1]
        if self.take(_HOLE):
            self.variables += 1
            return self.variables - 1
        if self.take("("):
            inner = self.conditional(depth + 1)
            self.expect(")")
            return inner
        if self.take(*_CONSTANTS):
            return ("math." + token.partition(".")[2],)
        if (number := _number(token)) is not None:
            self.tokens.pop()
            return number
        if len(token) > 2 and token[0] in "'\"":
            return self.tokens.pop()[1:-1]
        if not (function := _IS_FUNCTION.fullmatch(token)) or token in ("if", "else", "and", "or", "not"):
            raise self.unexpected("a number or a name")
        self.tokens.pop()
        self.expect("(")
        arguments = [self.conditional(depth + 1)]
        while self.take(","):
            arguments.append(self.conditional(depth + 1))
        self.expect(")")
        self.functions.add((function[1], len(arguments)))
        return function[1], *arguments
