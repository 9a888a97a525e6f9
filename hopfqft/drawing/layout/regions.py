"""The *fragments* of a block, which are the connected parts that its frame leaves over, and where each can go.

A fragment goes into a *region*: the inside of the frame, or the strip to the left or the right of one of its sides.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from hopfqft.drawing.layout.frames import Outline, Shape, Stretch
from hopfqft.drawing.layout.network import Links, nodes_of
from hopfqft.foundations.connectivity import connected_parts

#: All combinations of regions are tried if at most this many fragments have a choice. Otherwise each chooses in turn.
_EXHAUSTIVE = 6


class Fragment(NamedTuple):
    """One link between two nodes of the frame, or a connected part off the frame. Its ``feet`` are on the frame."""

    edges: tuple[int, ...]
    feet: frozenset[int]


class Region(NamedTuple):
    """The strip to the left (+1, outwards) or to the right (−1) of a side. The frame's inside has the ``hand`` 0."""

    side: int
    hand: int


INSIDE = Region(0, 0)


def fragments(links: Links, frame: Outline) -> list[Fragment]:
    on = set(frame.nodes)
    groups: list[tuple[int, ...]] = [
        (e,) for e, link in links.items() if link.start in on and link.end in on and e not in frame.edges
    ]
    for part in connected_parts((node for node in nodes_of(links) if node not in on), links.values()):
        groups.append(tuple(edge for edge, link in links.items() if link.start in part or link.end in part))
    return [Fragment(group, frozenset(n for edge in group for n in links[edge][:2] if n in on)) for group in groups]


def allotments(
    parts: Sequence[Fragment], frame: Outline, stretches: Sequence[Stretch], *, outside: bool
) -> list[tuple[int, int, tuple[Region, ...]]]:
    """The ways to give each fragment a region, the best first.

    Each is a triple: the number of pairs of fragments that cross, the number of fragments that are not in their
    preferred region, and the regions.
    """
    options = [_options(part, frame.shape, stretches, outside) for part in parts]
    places = [sorted(map(frame.nodes.index, part.feet)) for part in parts]
    conflicts = [(j, k) for j, k in combinations(range(len(parts)), 2) if _interlaced(places[j], places[k])]

    def cost(regions: tuple[Region, ...]) -> tuple[int, int]:
        clashes = sum(k < len(regions) and regions[j] == regions[k] for j, k in conflicts)
        return clashes, sum(r != o[0] for r, o in zip(regions, options, strict=False))

    if sum(len(each) > 1 for each in options) <= _EXHAUSTIVE:
        ways = list(product(*options))
    else:
        ways = [()]
        for each in options:
            ways = [min(((*ways[0], region) for region in each), key=cost)]
    if frame.shape is Shape.LINE:  # of a picture and its mirror image, keep one
        ways = [way for way in ways if way[0].hand > 0]
    return sorted((*cost(way), way) for way in ways)


def _options(part: Fragment, shape: Shape, stretches: Sequence[Stretch], outside: bool) -> list[Region]:
    beside = [number for number, side in enumerate(stretches) if part.feet.issubset(side.nodes)]
    if shape is Shape.CIRCLE:
        if not outside or len(beside) != 1:
            return [INSIDE]
        side = stretches[beside[0]]
        places = sorted(map(side.nodes.index, part.feet))
        near = len(stretches) > 1 or 2 * (places[-1] - places[0]) <= len(side.edges)
        return [INSIDE, Region(beside[0], 1)] if near else [INSIDE]
    return [Region(beside[0], 1), Region(beside[0], -1)] if beside else [INSIDE]


def _interlaced(first: list[int], second: list[int]) -> bool:
    """Whether the second's feet fail to lie between two successive feet of the first."""
    between = any(a <= second[0] and second[-1] <= b for a, b in pairwise(first))
    return not between and any(first[0] < foot < first[-1] for foot in second)
