"""Listing the basis of a degree, in an algebra or a tensor power."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, islice, tee
from typing import TYPE_CHECKING, Any, TypeAlias

import sympy as sp

from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.notation import unused_symbols

if TYPE_CHECKING:
    from hopfqft.algebra.abstract.graded import GradedAlgebra
    from hopfqft.algebra.elements.element import Element

#: Choices for all the labels of one field.
Labels: TypeAlias = Sequence[tuple[sp.Basic, ...]]


def sample_keys(
    algebra: "GradedAlgebra", degree: int, named: Labels = (), *, symbols: bool = True
) -> Iterator[Key | None]:
    """The keys of a degree, with repeats. ``None`` stands for an attempt that gave zero.

    A field that takes labels gets the named ones and, with ``symbols``, x1, x2, …, which coincide in every way.
    """
    bases: Sequence[Any] = algebra.tensor_factors
    known = Memo[Any, Any](lambda base: _remembered(partial(_mixes, base) if base.field_space else base.basis_keys))
    parts = [known[base] for base in bases]
    choices = chain.from_iterable(_choices(parts, degrees) for degrees in _compositions(degree, algebra.power))
    if not any(base.field_space for base in bases):
        return ((factors, ()) for factors in choices)
    fresh = unused_symbols("x", {symbol.name for labels in named for symbol in sp.Tuple(*labels).free_symbols})
    return _with_labels(bases, choices, named, [(label,) for label in islice(fresh, degree * symbols)])


def other_of_degree_zero(algebra: "GradedAlgebra") -> "Element | None":
    """A basis element of degree 0 that is not 1, in one of the tensor factors. If there is none, it is *connected*."""
    for factor in dict.fromkeys(algebra.tensor_factors):
        for key in islice(factor.basis_keys(0), 2):
            if key != factor.one_basis:
                return factor.element({key: 1})
    return None


def multisets(pool: list[tuple[int, Any]], degree: int, repeats: Callable[[Any], bool]) -> Iterator[Monomial]:
    """The products of a degree, from (degree, generator) pairs in ascending order."""
    again = [repeats(generator) for _, generator in pool]
    # The highest degree that the generators from each place on can reach
    reach = [*accumulate(degree if again[i] else pool[i][0] for i in reversed(range(len(pool))))][::-1]

    def products(left: int, start: int) -> Iterator[Monomial]:
        if not left:
            yield ()
        for index in range(start, len(pool)):
            own, generator = pool[index]
            if not own <= left <= reach[index]:
                break
            for count in range(left // own if again[index] else 1, 0, -1):
                yield from ((generator,) * count + rest for rest in products(left - count * own, index + 1))

    return products(degree, 0)


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts:
        for first in range(total + 1) if parts > 1 else [total]:
            yield from ((first, *rest) for rest in _compositions(total - first, parts - 1))
    elif not total:
        yield ()


def _choices(of_degree: Sequence[Callable[[int], Any]], degrees: tuple[int, ...]) -> Iterator[tuple[Any, ...]]:
    """Unlike ``itertools.product``, this lists nothing in advance, so that a limit can stop it."""
    if not degrees:
        yield ()
        return
    for first in of_degree[0](degrees[0]):
        yield from ((first, *rest) for rest in _choices(of_degree[1:], degrees[1:]))


def _remembered(of_degree: Callable[[int], Iterable[Any]]) -> Callable[[int], Iterator[Any]]:
    """Each degree is listed once, and only as far as it is read."""
    unread = Memo[int, Iterator[Any]](lambda degree: tee(of_degree(degree))[0])
    return lambda degree: tee(unread[degree])[1]


def _mixes(base: Any, degree: int) -> Iterator[Monomial]:
    """The products of fields that have no labels yet."""
    pool, alphabet = [(1, field) for field in base.generators(1)], base.term_arithmetic.alphabet
    return multisets(pool, degree, lambda each: each.field.labelled or not alphabet.squares_to_zero(each))


def _with_labels(
    bases: Sequence[Any], mixes: Iterable[tuple[Monomial, ...]], named: Labels, new: Labels
) -> Iterator[Key | None]:
    choices = [*named, *new]
    monomials = [(k, Memo(base.monomial, 10_000)) for k, base in enumerate(bases) if base.field_space]
    for mix in mixes:
        labelled = sum([generator.field.labelled for k, _ in monomials for generator in mix[k]])
        for pattern in _coincidences(labelled, len(named), bool(new)):
            labels, made = map(choices.__getitem__, pattern), [(1, basis) for basis in mix]
            for k, monomial in monomials:
                made[k] = monomial[tuple([f.at(*next(labels)) if f.field.labelled else f for f in mix[k]])]
            yield (tuple([basis for _, basis in made]), ()) if all(sign for sign, _ in made) else None


def _coincidences(size: int, named: int, new: bool) -> Iterator[tuple[int, ...]]:
    """The ways for so many labels to be named ones or new ones, which are numbered on in order of first use."""
    if not size:
        yield ()
        return
    for pattern in _coincidences(size - 1, named, new):
        yield from ((*pattern, number) for number in range(max((named - 1, *pattern)) + new, -1, -1))
