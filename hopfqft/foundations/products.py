"""Couplings and masses as text: products of rationals and integer powers of names. Nothing is evaluated as code."""

import re

import sympy as sp

from hopfqft.foundations.errors import InputError

#: How deep parentheses may nest, how long a text may be, and how large its exponents and numbers may grow.
MOST_NESTING = 32
MOST_CHARACTERS = 4000
MOST_EXPONENT = 1000
_MOST_BITS = 13000

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"{NAME}|[0-9]+|\*\*|\S")
_EXPONENT = re.compile(r"([+-]?) ?([0-9]+)|\( ([+-]?) ?([0-9]+) \)")


class _NoProductError(Exception):
    """The text is something other than a product."""


def read_product(text: str) -> sp.Expr:
    """The product that a text such as ``-g^2/(2*M)`` spells. Any other text is one symbol of that name."""
    text = text.strip()
    if not text:
        raise InputError("the text is empty. Give a number or a name.")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the text is longer than the limit of {MOST_CHARACTERS} characters. Give it a name.")
    tokens = _TOKEN.findall(text)[::-1]
    try:
        product = _product(tokens, 0)
    except _NoProductError:
        return sp.Symbol(text)
    return sp.Symbol(text) if tokens else product


def product_text(expression: sp.Expr) -> str | None:
    """The text that :func:`read_product` reads as exactly this expression, if there is one."""
    try:
        text = expression.name if expression.is_Symbol else sp.sstr(expression).replace("**", "^")
        return str(text) if read_product(text) == expression else None
    except ValueError:  # beyond the limits here, or beyond Python's on the digits of a number
        return None


def _take(tokens: list[str], *wanted: str) -> str | None:
    return tokens.pop() if tokens and tokens[-1] in wanted else None


def _product(tokens: list[str], depth: int) -> sp.Expr:
    if depth > MOST_NESTING:
        raise InputError(f"parentheses nest deeper than the limit of {MOST_NESTING}. Multiply them out.")
    product = _factor(tokens, depth)
    while operator := _take(tokens, "*", "/"):
        product *= _power(_factor(tokens, depth), 1 if operator == "*" else -1)
    return _power(product, 1)


def _factor(tokens: list[str], depth: int) -> sp.Expr:
    sign = -1 if _take(tokens, "+", "-") == "-" else 1
    token = tokens.pop() if tokens else ""
    if token == "(":
        base = _product(tokens, depth + 1)
        if not _take(tokens, ")"):
            raise _NoProductError
    elif re.fullmatch("[0-9]+", token):
        base = sp.Integer(int(token))
    elif re.fullmatch(NAME, token):
        base = sp.Symbol(token)
    else:
        raise _NoProductError
    return sign * (_power(base, _exponent(tokens)) if _take(tokens, "^", "**") else base)


def _exponent(tokens: list[str]) -> int:
    for count in range(1, 5):
        if match := _EXPONENT.fullmatch(" ".join(tokens[: -count - 1 : -1])):
            del tokens[-count:]
            return int("".join(filter(None, match.groups())))
    raise _NoProductError


def _power(base: sp.Expr, exponent: int) -> sp.Expr:
    if base == 0 and exponent < 0:
        raise InputError("it divides by zero.")
    number, rest = base.as_coeff_Mul()
    bits = max(abs(number.p), number.q).bit_length() - 1
    highest = max(abs(power) for power in rest.as_powers_dict().values())
    if abs(exponent) * highest > MOST_EXPONENT or abs(exponent) * bits > _MOST_BITS:
        raise InputError(f"a power is beyond the limit: exponents up to {MOST_EXPONENT}, numbers up to 2^{_MOST_BITS}.")
    return base**exponent
