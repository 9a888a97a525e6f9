"""The pairings of a vertex: the terms of its tensor, each a product of Kronecker δ's.

A vertex declares ``pairs`` of fields that share an index. Its tensor is the product of their δ's, averaged over all
permutations of equal fields, with the sign of each. For (φ·φ)² that is (δᵢⱼδₖₗ + δᵢₖδⱼₗ + δᵢₗδⱼₖ)/3.

A permutation that maps a pairing to itself only moves whole pairs or reverses a pair of bosons, so its sign is +1. Each
distinct pairing therefore has a definite sign, and all have coefficients of the same size.

At a vertex of a UFO model, the chains of spinor matrices in each term pair the fermions. There the tensor is the sum of
the terms, not their average.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.graphs.model import Model
from hopfqft.graphs.vertex_terms import Term
from hopfqft.spaces.signs import KoszulRule

_MOST_PAIRINGS = 20_000


class Pairing(NamedTuple):
    """One term of a vertex's tensor. ``pairs`` are the positions that take the place of each declared pair."""

    sign: int
    pairs: tuple[tuple[int, int], ...]
    #: At a vertex of a UFO model, the terms that have these chains, without the sign.
    terms: tuple[Term, ...] = ()


def indexed_legs(theory: Model, legs: Sequence[str]) -> list[int]:
    """The slots of the legs that have an index."""
    return [leg for leg, name in enumerate(legs) if name in theory.indexed]


@lru_cache(maxsize=1024)
def pairings_of(theory: Model, kind: int) -> tuple[Pairing, ...]:
    """The distinct pairings that permutations of equal fields make of a vertex's ``pairs``, the declared one first."""
    fields, pairs = theory.vertices[kind].fields, theory.vertices[kind].pairs
    grades = [int(theory.field(name).odd) for name in fields]
    # These generate all exchanges.
    swaps = [(a, fields.index(name, a + 1)) for a, name in enumerate(fields) if name in fields[a + 1 :]]
    for a, _ in swaps:
        if grades[a] and fields[a] not in theory.indexed and not theory.vertices[kind].terms:
            raise InputError(
                f"The vertex [{', '.join(fields)}] has {fields[a]} more than once, so it vanishes unless that fermion "
                "has an index. Say which fields share one, with pairs=."
            )
    found: dict[frozenset[frozenset[int]], Pairing] = {}
    waiting = [list(range(len(fields)))]
    while waiting:
        image = waiting.pop()
        moved = tuple((image[a], image[b]) for a, b in pairs)
        if (key := frozenset(map(frozenset, moved))) not in found:
            found[key] = Pairing(KoszulRule().reordering(grades, image), moved)
            waiting += ([b if place == a else a if place == b else place for place in image] for a, b in swaps)
        if len(found) > _MOST_PAIRINGS:
            raise LimitError(
                f"The vertex [{', '.join(fields)}] has more than {_MOST_PAIRINGS:,} pairings, the most that are "
                "followed. Split it with an auxiliary field."
            )
    declared, *others = found.values()
    return declared, *sorted(others, key=lambda each: sorted(map(sorted, each.pairs)))


@lru_cache(maxsize=1024)
def chain_pairings_of(theory: Model, kind: int) -> tuple[Pairing, ...]:
    """The pairings of a UFO vertex. Two fermions that no chain holds, such as ghosts, are joined as well."""
    vertex = theory.vertices[kind]
    grouped: dict[tuple[int, tuple[tuple[int, int], ...]], list[Term]] = {}
    for term in vertex.terms:
        grouped.setdefault((term.sign, tuple(sorted(term.chains))), []).append(replace(term, sign=1))
    found = []
    for (sign, chains), terms in (grouped or {(1, ()): []}).items():
        held = {end for chain in chains for end in chain}
        match [place for place, name in enumerate(vertex.fields) if theory.field(name).odd and place not in held]:
            case []:
                found.append(Pairing(sign, chains, tuple(terms)))
            case [a, b]:
                found.append(Pairing(sign, (*chains, (a, b)), tuple(terms)))
            case _:
                raise InputError(
                    f"{vertex} has more than two fermions, and no terms that say which are joined. Take the flows of "
                    "the graphs without it."
                )
    return tuple(found)
