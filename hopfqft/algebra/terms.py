"""The raw form of an element, on which all arithmetic is done: ``{(factors, edges): coefficient}``.

``factors`` holds one basis key for each tensor factor. ``edges`` is a sorted multiset of ``(i, a, j, b)``: an R from
factor i to factor j, counted from 0. It is summed over all species if a and b are ``ALL``; otherwise they are the
fields at its ends, and only their labels are summed. Either way an edge is even and commutes with everything, and
each of its ends behaves as a primitive generator. An end in a negative factor is a *port*: it lies outside the
factors that a map sees, and stays where it is.
"""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Deferred, Scalar, native, vanishes

Basis: TypeAlias = Any
Edge: TypeAlias = tuple[int, int, int, int]
Edges: TypeAlias = tuple[Edge, ...]
Key: TypeAlias = tuple[tuple[Basis, ...], Edges]
Terms: TypeAlias = dict[Key, Scalar]

ALL = -1
#: The key of a scalar: no factors, no edges.
SCALAR: Key = ((), ())


def edge(i: int, a: int, j: int, b: int) -> Edge:
    """An edge with its ends in order: R is symmetric."""
    return (i, a, j, b) if (i, a) <= (j, b) else (j, b, i, a)


def joined(first: Edges, second: Edges) -> Edges:
    return tuple(sorted(first + second)) if first and second else first or second


def moved(edges: Edges, places: "list[int] | tuple[int, ...]") -> Edges:
    """The edges with the ends in factor i taken to factor ``places[i]``."""
    return tuple(sorted(edge(places[i] if i >= 0 else i, a, places[j] if j >= 0 else j, b) for i, a, j, b in edges))


def accumulate(total: dict[Any, Scalar], terms: Iterable[tuple[Hashable, Scalar]], factor: Scalar = 1) -> None:
    """Add ``factor`` times the terms to ``total``."""
    get = total.get
    if type(factor) is int and factor == 1:
        for key, coefficient in terms:
            total[key] = get(key, 0) + coefficient
    else:
        for key, coefficient in terms:
            total[key] = get(key, 0) + factor * coefficient


def scaled(terms: Terms, factor: Scalar) -> Terms:
    if factor == 1:
        return terms
    if type(factor) is not Fraction:
        return {key: factor * coefficient for key, coefficient in terms.items()}
    # Few coefficients are distinct, and a Fraction is slow to make.
    products = {each: native(factor * each) for each in {each for each in terms.values() if type(each) is int}}
    return {key: products[each] if type(each) is int else factor * each for key, each in terms.items()}


def cleaned(terms: dict[Any, Scalar]) -> dict[Any, Scalar]:
    """The terms without those that vanish, with rational coefficients as native numbers."""
    if set(map(type, terms.values())) <= {int} and all(terms.values()):
        return terms
    if any(type(coefficient) is float for coefficient in terms.values()):
        raise InputError("A coefficient must be exact, but a method of this algebra gave a float. Use Fraction.")
    values = (each.as_expr() if isinstance(each, Deferred) else each for each in terms.values())
    return {key: native(each) for key, each in zip(terms, values, strict=True) if not vanishes(each)}
