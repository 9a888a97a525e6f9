"""The canonical vertex order of any coloured multigraph, and its vertex symmetries."""

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Any

from hopfqft.foundations.arrays import pulse
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.foundations.labelling.group import Group
from hopfqft.foundations.labelling.rivals import Labelling


def canonical_order(colours: Sequence[Any], bundles: Mapping[tuple[int, int], Any]) -> tuple[list[int], int]:
    """The vertices in canonical order, and the order of the group that keeps all colours.

    ``bundles[u, w]`` describes the edges from u to another vertex w, and is given for both directions. Colours and
    descriptions may be anything that sorts.
    """
    order, group = _canonical(colours, bundles)
    return order, prod(map(group.orbit_size, range(len(order)))) if group else 1


def order_and_symmetries(
    colours: Sequence[Any], bundles: Mapping[tuple[int, int], Any]
) -> tuple[list[int], list[list[int]]]:
    """The same order, and permutations of its positions that generate the group."""
    order, group = _canonical(colours, bundles)
    positions, links, generators = range(len(order)), list[tuple[int, int]](), []
    orbits = len(positions)
    for image in group.permutations() if group else ():  # one that joins no orbits is a product of earlier ones
        joined = links + [(p, q) for p, q in enumerate(image) if p != q]
        if (fewer := len(connected_parts(positions, joined))) < orbits:
            generators.append(image)
            orbits, links = fewer, joined
    return order, generators


def _canonical(colours: Sequence[Any], bundles: Mapping[tuple[int, int], Any]) -> tuple[list[int], Group | None]:
    size = len(colours)
    matrix = [[0] * size for _ in colours]
    for (u, w), rank in zip(bundles, _ranks(bundles.values()), strict=True):
        matrix[u][w] = rank + 1
    ranks = _refined(_ranks(colours), matrix)
    order = sorted(range(size), key=ranks.__getitem__, reverse=True)
    if len(set(ranks)) == size:
        return order, None
    while True:
        order = _settled(order, matrix)
        labelling = Labelling(size, pulse)
        labelling.load([ranks[u] for u in order], [[matrix[u][w] for w in order] for u in order])
        if labelling.is_canonical(size):
            return order, labelling.group
        order = [order[position] for position in labelling.order]


def _ranks(values: Iterable[Any]) -> list[int]:
    values = list(values)
    rank = {value: index for index, value in enumerate(sorted(set(values)))}
    return [rank[value] for value in values]


def _refined(ranks: list[int], matrix: list[list[int]]) -> list[int]:
    """Tell vertices apart by their neighbours' colours, which leaves the search few ties to break."""
    while len(set(ranks)) < len(ranks):
        finer = _ranks(
            (rank, *sorted((entry, ranks[w]) for w, entry in enumerate(row) if entry))
            for rank, row in zip(ranks, matrix, strict=True)
        )
        if finer == ranks:
            break
        ranks = finer
    return ranks


def _settled(order: list[int], matrix: list[list[int]]) -> list[int]:
    """The nearest order in which every row descends within its cells."""
    seen: dict[int, tuple[int, ...]] = dict.fromkeys(order, ())
    for p in range(len(order) - 1):
        for w in order[p + 1 :]:
            seen[w] += (-matrix[order[p]][w],)
        order[p + 1 :] = sorted(order[p + 1 :], key=seen.__getitem__)
    return order
