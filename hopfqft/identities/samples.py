"""The basis elements on which a check compares two maps, and their description in the verdict."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.bases import Labels, sample_keys
from hopfqft.algebra.abstract.degrees import all_degrees
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap, contents
from hopfqft.algebra.raw import Element, Key, fields_in
from hopfqft.foundations.arguments import names, no_dictionary, size_limit
from hopfqft.foundations.errors import KindError, LimitError
from hopfqft.spaces.bound import bound_in
from hopfqft.spaces.fields import as_label

#: The default limit on the work of a check, in terms of the coproducts of the basis elements that it tries.
CHECK_LIMIT = 500_000
#: A function may single out numbers as labels. These are tried as far as so many basis elements allow.
SMALL_INTEGERS: Labels = [(sp.Integer(n),) for n in range(5)]
_MOST_WITH_INTEGERS = 3000


def takes_labels(algebra: GradedAlgebra) -> bool:
    spaces = (base.field_space for base in algebra.tensor_factors)
    return any(field.labelled for space in spaces if space for field in space.fields)


def given_labels(labels: Any) -> Labels:
    """A user's labels. A tuple stands for all the labels of one field."""
    if isinstance(labels, str):
        labels = names(labels, "labels")
    if not isinstance(labels, Iterable):
        raise KindError(f"labels must be a list, such as [1, 2, 3], not {labels!r}.")
    return [
        tuple(map(as_label, each if isinstance(each, tuple) and each else [each]))
        for each in no_dictionary(labels, "labels")
    ]


def named_labels(*maps: LinearMap) -> Labels:
    """A map that mentions ψ(x) may treat that label unlike any other."""
    elements = (each for f in maps for each in contents(f) if isinstance(each, Element) and takes_labels(each.algebra))
    fields = (field for each in elements for field in fields_in(each.algebra, each.raw_terms))
    return [field.labels for field in fields if field.labels and not any(map(bound_in, field.labels))]


def label_names(labels: Labels) -> str:
    return ", ".join(str(each[0] if len(each) == 1 else each) for each in labels)


def samples(algebra: GradedAlgebra, degree: int, limit: float | None, named: Labels = ()) -> list[Key]:
    """The basis elements up to a degree, smallest first."""
    allowed, spent, keys, arithmetic = size_limit(limit), 0, list[Key](), algebra.term_arithmetic
    highest = None if algebra.base.highest_degree is None else all_degrees(algebra)[-1]
    for current in range(1 + (degree if highest is None else min(degree, highest))):
        found: dict[Key, None] = {}
        for key in chain([None], sample_keys(algebra, current, named)):  # even an empty degree takes work
            spent += current + (arithmetic.work(key) if key and key not in found else 0)
            if spent > allowed:
                raise LimitError(
                    f"Degree {degree} is too large to check on {algebra}: at degree {current} the work passes "
                    f"the limit of {allowed:,.0f} terms. Lower the degree, or raise it with limit= (--limit)."
                )
            if key:
                found[key] = None
        keys += sorted(found, key=arithmetic.ordering())
    return keys


def samples_with_integers(algebra: GradedAlgebra, degree: int) -> Iterator[list[Key]]:
    """For each degree from 1 on, for as long as they are few, the basis elements whose labels are small integers."""
    found: dict[Key, None] = {}
    for current in range(1, degree + 1):
        before = len(found)
        for key in filter(None, sample_keys(algebra, current, SMALL_INTEGERS, symbols=False)):
            found[key] = None
            if len(found) > _MOST_WITH_INTEGERS and current > 1:
                return
        yield sorted(list(found)[before:], key=algebra.term_arithmetic.ordering())
