"""Sums over labels, as a user writes them."""

from collections.abc import Sequence
from typing import Any, TypeAlias, overload

import sympy as sp

from hopfqft.algebra.raw import (
    SCALAR,
    SCALAR_SUMS,
    Element,
    cleaned,
    coefficient,
    conditions_of,
    presumed,
    presuming,
    require_same_algebra,
    with_edges_seen,
)
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.spaces.bound import Span, checked_span, length

Limit: TypeAlias = sp.Symbol | sp.Idx | str | Sequence[Any]

_WHOLE_NUMBERS: list[tuple[dict[str, bool], Span]] = [
    ({}, (-sp.oo, sp.oo)),
    ({"positive": True}, (sp.S.One, sp.oo)),
    ({"nonnegative": True}, (sp.S.Zero, sp.oo)),
    ({"negative": True}, (-sp.oo, sp.S.NegativeOne)),
    ({"nonpositive": True}, (-sp.oo, sp.S.Zero)),
]


@overload
def sum_over(summand: Element, /, *limits: Limit) -> Element: ...
@overload
def sum_over(summand: Any, /, *limits: Limit) -> Any: ...
def sum_over(summand: Any, /, *limits: Limit) -> Any:
    r"""The sum over labels: each limit is a symbol, which runs over all labels, or (symbol, first, last).

    .. math:: \int dz\; x(z), \qquad \sum_{i=1}^{N} x(i)

    The result is an element, equal to any that differs from it only in the names of the summed labels. The ends of a
    range may be symbols; :meth:`Element.doit` writes a finite range out. As in SymPy, the first limit is the innermost.

    >>> (chi,) = hq.SymmetricAlgebra(hq.FermionicSpace("chi")).fields
    >>> i, j, N = sp.symbols("i j N")
    >>> hq.sum_over(sp.Function("f")(i) * chi(i), (i, 1, N))
    Σ[i1=1..N] f(i1)*chi(i1)
    >>> hq.sum_over(chi(i) * chi(j), (i, 1, N), (j, 1, N))
    0
    """
    if not limits:
        raise KindError("sum_over needs a label to sum over, as in sum_over(x, z) or sum_over(x, (i, 1, N)).")
    summand, limits = _without_indices(summand, limits)
    is_element = isinstance(summand, Element)
    sums = summand.algebra.term_arithmetic.sums if is_element else SCALAR_SUMS
    terms = summand.exact_terms if is_element else cleaned({SCALAR: coefficient(summand, "What is summed")})
    given = list(map(_limit, limits))
    if len(dict(given)) < len(given):
        raise InputError(f"A label is summed over twice in {', '.join(str(symbol) for symbol, _ in given)}.")
    if is_element:
        require_same_algebra(summand.algebra, lambda each: each.has(*dict(given)), lambda each: sp.S.One)
        terms = with_edges_seen(summand.algebra.term_arithmetic, terms, lambda each: each.has(*dict(given)))
    spans = [label.span for key in terms for label in key[2]]
    for place in reversed(range(len(given))):
        if any(end.has(given[place][0]) for span in (*spans, *dict(given[:place]).values()) for end in span):
            return _with_inner_ranges(summand if is_element else symbolic(terms.get(SCALAR, 0)), given, place)
    terms = sums.over(terms, given)
    if is_element:
        return presuming(summand.algebra, terms)
    if conditions := sorted(each.text for each in conditions_of(terms)):
        warn_caller(
            f"This sum assumes that {' and that '.join(conditions)}, which a SymPy scalar cannot remember. An element "
            "can: multiply the summand by the algebra's one."
        )
    return symbolic(presumed(terms).get(SCALAR, 0))


def _without_indices(summand: Any, limits: Sequence[Limit]) -> tuple[Any, tuple[Limit, ...]]:
    """With a symbol in the place of each ``Idx``, whose own range serves where no other is given."""
    given = [tuple(each) if isinstance(each, tuple | list | sp.Tuple) else (each,) for each in limits]
    rule = {each[0]: sp.Dummy(each[0].name) for each in given if each and isinstance(each[0], sp.Idx)}
    if not rule:
        return summand, tuple(limits)
    given = [
        (*x, x[0].lower, x[0].upper) if len(x) == 1 and getattr(x[0], "lower", None) is not None else x for x in given
    ]
    return sp.sympify(summand).xreplace(rule), tuple(sp.Tuple(*each).xreplace(rule) for each in given)


def _range_of(symbol: sp.Symbol) -> Span:
    """What "all labels" means for a symbol: whole numbers keep their bounds, and other assumptions are refused."""
    if symbol.assumptions0 in (sp.Dummy().assumptions0, sp.Dummy(real=True).assumptions0):
        return ()
    for facts, span in _WHOLE_NUMBERS:
        if symbol.assumptions0 == sp.Dummy(integer=True, **facts).assumptions0:
            return span
    raise InputError(
        f"A sum over all labels would lose what is assumed of {symbol}. Give its range, as in ({symbol}, 1, N), or use "
        "a symbol without assumptions."
    )


def _limit(limit: Limit) -> tuple[sp.Symbol, Span]:
    label, *ends = limit if isinstance(limit, tuple | list | sp.Tuple) and limit else [limit]
    symbol = sp.Symbol(label) if isinstance(label, str) else label
    if not isinstance(symbol, sp.Symbol) or not symbol.is_commutative or len(ends) not in (0, 2):
        raise KindError(f"A sum runs over a symbol, or over (symbol, first, last), not over {limit!r}.")
    if not ends:
        return symbol, _range_of(symbol)
    low, high = (sp.S(end) if end in (sp.oo, -sp.oo) else symbolic(exact(end, "The end of a range")) for end in ends)
    if low.has(symbol) or high.has(symbol):
        raise InputError(f"The range of {symbol} cannot depend on {symbol} itself.")
    return symbol, checked_span(low, high)


def _with_inner_ranges(summand: Any, given: list[tuple[sp.Symbol, Span]], place: int) -> Any:
    """An inner range depends on the label at this place, which gets its values first: a δ needs the range as it is."""
    inner, (symbol, span), outer = given[:place], given[place], given[place + 1 :]
    if sp.Tuple(*span).has(*dict(inner)):
        raise InputError(f"The range of {symbol} depends on a label that is summed within it. Give that one later.")
    if (count := length(span)) is not None:

        def term(value: sp.Expr) -> Any:
            limits = [(label, *(end.subs(symbol, value) for end in ends)) for label, ends in inner]
            limits += [(label, *ends) for label, ends in outer]
            return sum_over(summand.subs(symbol, value), *limits) if limits else summand.subs(symbol, value)

        check_size("The sum", count, 1)
        return sum((term(span[0] + n) for n in range(count)), 0 * summand)
    if isinstance(summand, Element) or not all(ends for _, ends in given):
        raise InputError(
            f"An inner range depends on {symbol}, whose own range is not finite. Sum both over fixed ranges, with a "
            "Piecewise as a factor."
        )
    return sp.Sum(summand, *((label, *ends) for label, ends in given))
