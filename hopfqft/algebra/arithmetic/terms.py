"""The raw form of an element, ``{(factors, edges, summed): coefficient}``, and its linear structure.

``factors`` holds one basis key for each tensor factor. ``edges`` is a sorted multiset of ``(i, a, j, b)``: an R from
factor i to factor j, counted from 0. It is summed over all species if a and b are ``ALL``; otherwise they are the
fields at its ends, and only their labels are summed. Either way an edge is even and commutes with everything, and
each of its ends behaves as a primitive generator. An end in a negative factor is a *port*: it lies outside the
factors that a map sees, and stays where it is.

``summed`` lists the labels that the term is summed over; see ``bound/``.

``Terms`` have no coefficient that vanishes, and never change, so they may be shared. A *total* is a dictionary that is
still being added to; ``cleaned`` makes terms of it.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from operator import itemgetter
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.polynomials import OpenSum, Polynomial
from hopfqft.algebra.arithmetic.ratios import Ratio
from hopfqft.foundations.sizes import check_growth

Basis: TypeAlias = Any
Edge: TypeAlias = tuple[int, int, int, int]
Edges: TypeAlias = tuple[Edge, ...]
#: ``Bound`` labels and, while a map acts on the ends of an edge, that ``OpenEdge``. Each has a ``number``.
Summed: TypeAlias = tuple[Any, ...]
Key: TypeAlias = tuple[tuple[Basis, ...], Edges, Summed]
Terms: TypeAlias = dict[Key, Coefficient]

ALL = -1
#: The key of a scalar.
SCALAR: Key = ((), (), ())


def basis_terms(*factors: Basis) -> Terms:
    """The terms of a basis element, which has one basis key for each tensor factor."""
    return {(factors, (), ()): 1}


def has_edges(keys: Iterable[Key]) -> bool:
    return any(map(itemgetter(1), keys))


def has_sums(keys: Iterable[Key]) -> bool:
    for key in keys:  # noqa: SIM110 (a loop compiles)
        if key[2]:
            return True
    return False


def is_explicit(keys: Iterable[Key]) -> bool:
    """Whether all are basis elements, with neither an edge nor a sum."""
    for _, edges, summed in keys:  # noqa: SIM110 (a loop compiles)
        if edges or summed:
            return False
    return True


def edge(i: int, a: int, j: int, b: int) -> Edge:
    """An edge with its ends in order: R is symmetric."""
    return (i, a, j, b) if (i, a) <= (j, b) else (j, b, i, a)


def joined(first: Edges, second: Edges) -> Edges:
    return tuple(sorted(first + second)) if first and second else first or second


def moved(edges: Edges, places: Sequence[int]) -> Edges:
    """The edges with the ends in factor i taken to factor ``places[i]``."""
    if not edges:
        return edges
    return tuple(sorted([edge(places[i] if i >= 0 else i, a, places[j] if j >= 0 else j, b) for i, a, j, b in edges]))


def add_to(total: dict[Any, Any], key: Hashable, value: Any) -> None:
    length = len(total)
    known = total.setdefault(key, value)  # a tuple does not remember its hash, so a new key is looked up only once
    if len(total) == length:
        known += value
        total[key] = known


def accumulate(total: dict[Any, Any], terms: Iterable[tuple[Hashable, Any]], factor: Any = 1) -> None:
    """Add ``factor`` times the terms to a total."""
    plain, length = type(factor) is int and factor == 1, len(total)
    for key, value in terms:
        add_to(total, key, value if plain else factor * value)
    watch(total, length)


def watch(total: dict[Any, Any], earlier: int = 0) -> None:
    """Stop a total that outgrows the memory, unless it is hardly longer than earlier. Its last key stands for all."""
    if len(total) <= 20_000 or len(total) >> 8 == earlier >> 8:
        return
    key = next(reversed(total))
    entries = 0
    for basis in key[0] if type(key) is tuple and key and type(key[0]) is tuple else ():
        entries += 1 + (len(basis) if type(basis) is tuple else 0)
    check_growth(len(total), entries)


def cleaned(total: dict[Any, Any]) -> dict[Any, Coefficient]:
    """The terms of a total, which is used up."""
    vanished = []
    for key, value in total.items():
        if type(value) is not int and type(value) is not Polynomial and type(value) is not Ratio:
            if type(value) is not Fraction:
                total[key] = value = renewed(value.closed() if type(value) is OpenSum else value)
            elif value.denominator == 1:
                total[key] = value = value.numerator
        if type(value) is int and not value:
            vanished.append(key)
    for key in vanished:
        del total[key]
    return dict(total) if len(vanished) > len(total) else total  # a dictionary does not shrink by itself


def scaled(terms: Terms, factor: Coefficient) -> Terms:
    if type(factor) is int and factor == 1:
        return terms
    if type(factor) is Fraction and len(terms) > 1:
        terms, denominator = over_denominator(terms)
        return divided(scaled(terms, factor.numerator), denominator * factor.denominator)
    total = {}
    for key, value in terms.items():
        total[key] = factor if type(value) is int and value == 1 else factor * value
    return cleaned(total)


def over_denominator(terms: dict[Any, Coefficient]) -> tuple[dict[Any, Coefficient], int]:
    """Terms and a number to divide them by, which frees the inner loops of fractions unless it would be huge."""
    denominator = 1
    for value in terms.values():
        if type(value) is Fraction:
            denominator = lcm(denominator, value.denominator)
            if denominator.bit_length() > 500:
                return terms, 1
    if denominator == 1:
        return terms, 1
    whole = {}
    for key, value in terms.items():
        whole[key] = (
            value.numerator * (denominator // value.denominator) if type(value) is Fraction else value * denominator
        )
    return cleaned(whole), denominator


def divided(terms: Terms, denominator: int) -> Terms:
    if denominator == 1:
        return terms
    total, factor, quotients = {}, Fraction(1, denominator), dict[int, Coefficient]()
    for key, value in terms.items():
        if type(value) is not int:
            total[key] = renewed(factor * value)
        else:
            if value not in quotients:  # few integers are distinct, and a fraction is slow to make
                quotients[value] = Fraction(value, denominator) if value % denominator else value // denominator
            total[key] = quotients[value]
    return total


def extended(terms: Terms, on_key: Callable[[Key], Terms]) -> Terms:
    """The value of the linear map that has these values on keys."""
    if len(terms) == 1:
        for key, value in terms.items():
            return scaled(on_key(key), value)
    terms, denominator = over_denominator(terms)
    total: Terms = {}
    for key, value in terms.items():
        accumulate(total, on_key(key).items(), value)
    return divided(cleaned(total), denominator)


def combination(parts: list[tuple[Coefficient, Terms]]) -> Terms:
    """The sum of the terms times their factors."""
    if len(parts) == 1:
        return scaled(parts[0][1], parts[0][0])
    total: Terms = {}
    for factor, terms in parts:
        accumulate(total, terms.items(), factor)
    return cleaned(total)


class LazySum:
    """Terms, and a linked list of others that wait to be added to them.

    They are added when someone asks, or once the weight of all passes the limit. So each step of a long sum costs a
    constant on average, where copying the sum so far would make the whole quadratic.
    """

    __slots__ = ("first", "limit", "waiting", "weight")

    def __init__(self, first: Terms, waiting: Any, weight: int, limit: int) -> None:
        self.first = first
        self.waiting = waiting
        self.weight = weight
        self.limit = limit

    def terms(self) -> Terms:
        others, link = [], self.waiting
        while link is not None:
            others.append(link[0])
            link = link[1]
        total = dict(self.first)
        for each in reversed(others):
            accumulate(total, each.items(), 1)
        return cleaned(total)


def lazy_sum(first: Any, second: Any) -> Any:
    """The sum of two ``Terms`` or ``LazySum``s, as either."""
    own, more = weight(first), weight(second)
    if own < more:
        first, second, own, more = second, first, more, own
    terms = second.terms() if type(second) is LazySum else second
    if not terms:
        return first
    if type(first) is not LazySum:
        return LazySum(first, (terms, None), own + more, 3 * own + 32)
    total = LazySum(first.first, (terms, first.waiting), own + more, first.limit)
    return total.terms() if total.weight > total.limit else total


def weight(terms: Any) -> int:
    """About how much there is to copy, in ``Terms`` or a ``LazySum``."""
    if type(terms) is LazySum:
        return terms.weight
    count = len(terms)
    for value in terms.values():
        if type(value) is Polynomial:
            count += len(value.terms)
        elif type(value) is not int and type(value) is not Fraction:
            count += len(getattr(value, "args", ()))
    return count
