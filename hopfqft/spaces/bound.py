"""The labels that a sum binds, and their ranges."""

from typing import Any, TypeAlias

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError

#: The first and the last value of a label, or nothing if it runs over all labels.
Span: TypeAlias = tuple[sp.Expr, ...]


class Bound(sp.Symbol):  # type: ignore[misc]
    """A label that is summed over its ``span``.

    In an element its ``number`` counts from 0, in each term. While a map or a product works on a term, its labels are
    *open*: their numbers are negative, and they behave as any other symbol.
    """

    __slots__ = ("_content", "number", "span")
    number: int
    span: Span
    _content: tuple[Any, ...]

    def __new__(cls, number: int, span: Span) -> "Bound":
        return _bound(number, span)

    @property
    def is_open(self) -> bool:
        return self.number < 0

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.number, self.span), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return self._content


@lru_cache(maxsize=4096)
def _bound(number: int, span: Span) -> Bound:
    name = f"{'z' if number >= 0 else 'y'}{abs(number):03}{list(span) if span else ''}"
    label: Bound = sp.Symbol.__xnew__(Bound, name, **({"integer": True} if span else {}))
    label.number, label.span, label._content = number, span, (name, sp.Tuple(*span))
    return label


@lru_cache(maxsize=65536)
def bound_in(expression: sp.Basic) -> frozenset[Bound]:
    """The bound labels in a label or a scalar."""
    return frozenset(each for each in expression.free_symbols if type(each) is Bound)


def checked_span(low: sp.Expr, high: sp.Expr) -> Span:
    if any(end.is_integer is False and end != far for end, far in ((low, -sp.oo), (high, sp.oo))):
        raise InputError(f"A range of labels runs between whole numbers, not from {low} to {high}.")
    if (high - low + 1).is_negative:
        raise InputError(f"The range from {low} to {high} runs backwards. Give the lower end first.")
    return low, high


@lru_cache(maxsize=4096)
def length(span: Span) -> int | None:
    """The number of values, if it is a number."""
    count = sp.expand(span[1] - span[0] + 1) if span else sp.oo
    return int(count) if count.is_Integer else None


def lies_in(value: sp.Basic, span: Span) -> bool | None:
    """``None`` if that is not known. A free symbol is taken to, and so are the ends of a range that is not empty."""
    if not span or (type(value) is Bound and value.span == span):
        return True
    low, high = span
    if type(value) is Bound:
        return (bool(value.span) and all(_is_between(low, end, high) for end in value.span)) or None
    if value.is_integer is False or (value - low).is_negative or (high - value).is_negative:
        return False
    return value.is_Symbol or value in span or (value.is_integer and _is_between(low, value, high)) or None


def _is_between(low: sp.Expr, value: sp.Expr, high: sp.Expr) -> bool:
    return all(a == b or (b - a).is_extended_nonnegative for a, b in ((low, value), (value, high)))
