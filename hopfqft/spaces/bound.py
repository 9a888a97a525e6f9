"""Bound labels: the dummy variables of sums over labels, such as i in Σᵢ φ(i), and their ranges."""

from typing import Any, TypeAlias

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import Point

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

    def _sympystr(self, printer: Any) -> str:
        """For messages. An element gives its labels names that nothing else in it has."""
        return f"{'i' if self.span else 'z'}{abs(self.number) % 1000 + 1}"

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


@lru_cache(maxsize=4096)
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
    """Whether a label lies in a range, for all values of their symbols, or for none. Otherwise ``None``."""
    if not span or (type(value) is Bound and value.span == span):
        return True
    low, high = span
    if type(value) is Bound and value.span and all(_is_between(low, end, high) for end in value.span):
        return True
    if isinstance(value, Point) or value.is_integer is False or _exclude_each_other(value - low, high - value):
        return False
    return ((value.is_integer or (value - low).is_integer) and _is_between(low, value, high)) or None


def _exclude_each_other(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether one of the two is sure to be negative, because a sum of them with positive weights is."""
    if first.is_extended_negative or second.is_extended_negative:
        return True
    ratio = sp.cancel(first.as_coeff_Add()[1] / second.as_coeff_Add()[1]) if not second.is_number else sp.S.Zero
    return bool(ratio.is_Rational and ratio < 0 and sp.expand(first - ratio * second).is_negative)


def is_presumed_in(value: sp.Basic, span: Span) -> bool:
    """The convention for a range whose ends are not both whole numbers: its ends lie in it, and so do other symbols."""
    if all(end.is_Integer for end in span):
        return False
    return value in span or (value.is_Symbol and type(value) is not Bound and not sp.Tuple(*span).has(value))


class Within(sp.Function):  # type: ignore[misc]
    """``Within(j, low, high)`` is 1 if j is a whole number from low to high, and otherwise 0.

    It is what is left of Σᵢ δ(i, j) where j is presumed to lie in the range. Users never see it: an element shows the
    terms in which it is 1.
    """

    nargs, label_places = 3, range(1)
    #: Until there is one, nobody needs to look for it.
    is_in_use = False

    @classmethod
    def eval(cls, value: sp.Basic, *span: sp.Expr) -> sp.Expr | None:
        Within.is_in_use = True
        known = lies_in(value, span)
        return None if known is None else sp.Integer(known)

    @property
    def text(self) -> str:
        value, low, high = self.args
        return f"{low} ≤ {high}" if value in (low, high) else f"{value} lies between {low} and {high}"


def _is_between(low: sp.Expr, value: sp.Expr, high: sp.Expr) -> bool:
    return all(a == b or (b - a).is_extended_nonnegative for a, b in ((low, value), (value, high)))
