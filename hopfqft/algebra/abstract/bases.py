"""Listing the basis of a degree, in an algebra or a tensor power."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, islice, tee
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.sizes import check_steps

#: Choices for all the labels of one field.
Labels: TypeAlias = Sequence[tuple[sp.Basic, ...]]

#: Above this degree it pays to ask first whether there are any keys.
_HIGH = 100


def sample_keys(
    algebra: GradedAlgebra, degree: int, named: Labels = (), *, symbols: bool = True, repeats: bool = True
) -> Iterator[Key | None]:
    """The keys of a degree, with repeats. ``None`` stands for an attempt that gave zero.

    A field that takes labels gets the named ones and, with ``symbols``, x1, x2, …, which coincide in every way.
    Without ``repeats``, equal fields get their labels in one order only.
    """
    bases: Sequence[Any] = algebra.tensor_factors
    if degree > _HIGH:
        if algebra.highest_degree is not None and degree > algebra.highest_degree:
            return iter(())
        check_steps("The basis of a tensor product", degree * (len(bases) > 1), "Use a lower degree.")
    known = Memo[Any, Any](lambda base: _remembered(partial(_mixes, base) if base.field_space else base.basis_keys))
    parts = [known[base] for base in bases]
    choices = chain.from_iterable(_choices(parts, degrees) for degrees in _compositions(parts, degree))
    if not any(base.field_space for base in bases):
        return ((factors, (), ()) for factors in choices)
    fresh = unused_symbols("x", {symbol.name for labels in named for symbol in sp.Tuple(*labels).free_symbols})
    is_labelled = symbols and any(base.field_space and base.field_space.conjugate_pairs for base in bases)
    return _with_labels(bases, choices, named, [(label,) for label in islice(fresh, degree * is_labelled)], repeats)


def _is_odd(base: Any, generator: Any) -> bool:
    return bool(base.term_arithmetic.alphabet.squares_to_zero(generator))


def other_of_degree_zero(algebra: GradedAlgebra) -> Element | None:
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


def _sequences(length: int, options: Callable[[list[Any]], Iterable[Any]]) -> Iterator[tuple[Any, ...]]:
    """Those whose entries are each among the options for what stands before.

    Unlike ``itertools.product``, this lists nothing in advance, so that a limit can stop it.
    """
    if not length:
        yield ()
        return
    start: list[Any] = []
    pending = [iter(options(start))]
    while pending:
        for each in pending[-1]:
            if len(pending) == length:
                yield (*start, each)
            else:
                start.append(each)
                pending.append(iter(options(start)))
                break
        else:
            pending.pop()
            del start[-1:]


def _compositions(of_degree: Sequence[Callable[[int], Any]], total: int) -> Iterator[tuple[int, ...]]:
    """The ways to share a degree among the factors. It gives none but the last a degree in which it has no keys."""

    def options(start: list[int]) -> Iterable[int]:
        left, keys = total - sum(start), of_degree[len(start)]
        return [left] if len(start) == len(of_degree) - 1 else (n for n in range(left + 1) for _ in islice(keys(n), 1))

    return _sequences(len(of_degree), options) if of_degree or not total else iter(())


def _choices(of_degree: Sequence[Callable[[int], Any]], degrees: tuple[int, ...]) -> Iterator[tuple[Any, ...]]:
    return _sequences(len(degrees), lambda start: of_degree[len(start)](degrees[len(start)]))


def _remembered(of_degree: Callable[[int], Iterable[Any]]) -> Callable[[int], Iterator[Any]]:
    """Each degree is listed once, and only as far as it is read."""
    unread = Memo[int, Iterator[Any]](lambda degree: tee(of_degree(degree))[0])
    return lambda degree: tee(unread[degree])[1]


def _mixes(base: Any, degree: int) -> Iterator[Monomial]:
    """The products of fields that have no labels yet."""
    pool, alphabet = [(1, field) for field in base.generators(1)], base.term_arithmetic.alphabet
    return multisets(pool, degree, lambda each: each.field.labelled or not alphabet.squares_to_zero(each))


def _with_labels(
    bases: Sequence[Any], mixes: Iterable[tuple[Monomial, ...]], named: Labels, new: Labels, repeats: bool
) -> Iterator[Key | None]:
    choices = [*named, *new]
    monomials = [(k, Memo(base.monomial, 10_000)) for k, base in enumerate(bases) if base.field_space]
    for mix in mixes:
        labelled = [(k, f) for k, _ in monomials for f in mix[k] if f.field.labelled]
        rises = [
            int(_is_odd(bases[k], f)) if n and not repeats and labelled[n - 1] == (k, f) else None
            for n, (k, f) in enumerate(labelled)
        ]
        for pattern in _coincidences(rises, len(named), bool(new)):
            labels, made = map(choices.__getitem__, pattern), [(1, basis) for basis in mix]
            for k, monomial in monomials:
                made[k] = monomial[tuple([f.at(*next(labels)) if f.field.labelled else f for f in mix[k]])]
            yield (tuple([basis for _, basis in made]), (), ()) if all(sign for sign, _ in made) else None


def _coincidences(rises: Sequence[int | None], named: int, new: bool) -> Iterator[tuple[int, ...]]:
    """The ways for labels to be named ones or new ones, which are numbered on in order of first use.

    Each label's number exceeds the one before by at least its entry in ``rises``, unless that is ``None``.
    """

    def options(start: list[int]) -> range:
        least = 0 if (rise := rises[len(start)]) is None else start[-1] + rise
        return range(max((named - 1, *start)) + new, least - 1, -1)

    return _sequences(len(rises), options)
