"""The tensor of a vertex with pairs: its δ's, averaged over all exchanges of equal fields, with their signs.

An exchange that keeps the pairs moves them as wholes or turns a pair of bosons round, and so has the sign +1. Each
distinct pairing therefore has one sign, and all have the same share.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model
from hopfqft.spaces.signs import KoszulRule

_MOST_PAIRINGS = 20_000


class Pairing(NamedTuple):
    """One term of a vertex's tensor. ``pairs`` are the positions that take the place of each declared pair."""

    sign: int
    pairs: tuple[tuple[int, int], ...]


def pairings_of(graph: Graph) -> list[tuple[int, tuple[Pairing, ...]]]:
    """For each vertex, its first slot and its pairings, of which the declared one is the first."""
    found, start, theory = [], len(graph.legs), graph.theory
    for kind in graph.kinds:
        found.append((start, _pairings(theory, kind)))
        start += len(theory.vertices[kind].fields)
    return found


def indexed_legs(theory: Model, legs: Sequence[str]) -> list[int]:
    """The slots of the legs that have an index."""
    return [leg for leg, name in enumerate(legs) if name in theory.indexed]


@lru_cache(maxsize=1024)
def _pairings(theory: Model, kind: int) -> tuple[Pairing, ...]:
    fields, pairs = theory.vertices[kind].fields, theory.vertices[kind].pairs
    grades = [int(theory.field(name).odd) for name in fields]
    # These generate all exchanges.
    swaps = [(a, fields.index(name, a + 1)) for a, name in enumerate(fields) if name in fields[a + 1 :]]
    for a, _ in swaps:
        if grades[a] and fields[a] not in theory.indexed:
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
