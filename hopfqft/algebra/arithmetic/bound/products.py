"""Products of terms that may hold sums. Each factor gets labels of its own, so that none is captured."""

from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from hopfqft.algebra.arithmetic.algebras import Arithmetic, tensor_product
from hopfqft.algebra.arithmetic.bound.sums import check_labels
from hopfqft.algebra.arithmetic.bound.ties import Ties
from hopfqft.algebra.arithmetic.generators import substituted
from hopfqft.algebra.arithmetic.terms import Key, Terms, extended, has_sums


def _apart(operation: Callable[[Terms, Terms], Terms], arithmetic: Arithmetic, first: Terms, second: Terms) -> Terms:
    with Ties(arithmetic, arithmetic) as ties:
        return ties.close(operation(ties.sum_opener(arithmetic)(first), ties.sum_opener(arithmetic)(second)))


def multiplied(arithmetic: Arithmetic, first: Terms, second: Terms) -> Terms:
    """A canonical form stays one when it is multiplied by something without bound labels."""
    if arithmetic.has_labels and has_sums(first) and has_sums(second):
        return _apart(arithmetic.multiply, arithmetic, first, second)
    return arithmetic.multiply(first, second)


def raised(arithmetic: Arithmetic, terms: Terms, exponent: int) -> Terms:
    """For an exponent of at least 1."""
    if not has_sums(terms):
        return arithmetic.power(terms, exponent)
    power = terms
    for _ in range(exponent - 1):
        if not (power := multiplied(arithmetic, power, terms)):
            break
        check_labels(exponent)
    return power


def tensored(arithmetic: Arithmetic, first: Terms, second: Terms, powers: tuple[int, int]) -> Terms:
    operation = partial(tensor_product, powers=powers)
    if arithmetic.has_labels and (has_sums(first) or has_sums(second)):
        return _apart(operation, arithmetic, first, second)
    return operation(first, second)


def with_images(terms: Terms, images: Mapping[Any, Terms], target: Arithmetic, factors: int) -> Terms:
    """Each generator replaced by its image in a tensor power."""

    def on_key(key: Key) -> Terms:
        return reduce(partial(multiplied, target), map(images.__getitem__, key[0][0]), {target.unit(factors): 1})

    if target.has_labels and any(has_sums(images[each]) for each in {g for key in terms for g in key[0][0]}):
        return extended(terms, on_key)
    return substituted(terms, images, target, factors)
