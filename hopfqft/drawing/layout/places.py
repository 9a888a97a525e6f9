"""The legs of a process: the incoming on the left and the outgoing on the right, each side in order from the top.

The legs are given clockwise from the upper right, so the outgoing ones come first. Where a graph cannot be drawn so
without a crossing, lines cross: the legs themselves, as in a u-channel, or the lines of a loop, as in a crossed box.
"""

from cmath import rect
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, pairwise
from math import log, pi, tau

from hopfqft.drawing.arcs import Arc
from hopfqft.drawing.layout.network import Links
from hopfqft.drawing.layout.sketch import Sketch, crowding
from hopfqft.drawing.layout.tree import Tree
from hopfqft.drawing.layout.trunk import trunks

#: How many drawings without crossed legs are tried as a start.
_STARTS = 6
#: The least distance between the heights of two legs on one side, and between a leg's end and the nearest vertex.
_APART, _CLEAR = 0.45, 0.2
_NARROW = pi / 4


def process_trunk(tree: Tree, legs: Sequence[int], outgoing: int) -> Sketch:
    """The trunk of a graph whose first legs are ``outgoing``."""
    if len(tree.links) == 1 and outgoing != 1:  # a bare propagator that turns back to the side where it began
        [(edge, link)] = tree.links.items()
        way = 1 if outgoing else -1
        points = {legs[0]: 0.6j * way, legs[1]: -0.6j * way}
        return Sketch(points, {edge: (Arc.through(points[link.start], -0.6 * way, points[link.end]),)})
    slots = _fan(outgoing, len(legs)) + [-slot for slot in _fan(len(legs) - outgoing, len(legs))]
    options = []
    for order, sketch in islice(trunks(tree, legs, slots), _STARTS):
        if order == tuple(legs) and _is_in_place(sketch, legs, outgoing):
            return sketch
        for dislike, option in _rearranged(sketch, tree, dict(zip(legs, order, strict=True)), outgoing):
            if _is_in_place(option, legs, outgoing):
                crossings, factor = crowding(option.lines(tree.links))
                options.append(
                    (round(dislike + crossings + _confusion(option) + 3 * log(max(factor, 1)), 4), factor, option)
                )
    _, factor, best = min(options, key=lambda option: option[0])
    return best.moved(min(max(factor, 1), 1.25))


def _confusion(sketch: Sketch) -> float:
    """The cost of lines that leave a vertex in almost one direction, and of three that cross in one point."""
    narrow = sum(max(0.0, _NARROW - width) for node in sketch.points for _, width in sketch.gaps(node))
    close = sum(abs(a.middle - b.middle) < _CLEAR for a, b in combinations(sketch.arcs(), 2))
    return 2 * narrow + 2 * (close > 2)


def _fan(count: int, total: int) -> list[complex]:
    """Directions to the right, from the top."""
    step = min(tau / total, 2 * pi / 3 / max(count - 1, 1))
    return [rect(1, ((count - 1) / 2 - k) * step) for k in range(count)]


def _is_in_place(sketch: Sketch, legs: Sequence[int], outgoing: int) -> bool:
    """Whether each side is in order, with its legs pointing outwards and beyond those of the other side."""
    right, left = legs[:outgoing], legs[outgoing:][::-1]
    points = sketch.points
    return (
        all((points[a] - points[b]).imag > _APART for side in (left, right) for a, b in pairwise(side))
        and all(sketch.tangents(leg)[0].real * (1 if leg in left else -1) > _CLEAR for leg in legs)
        and all(points[a].real < points[b].real for a in left for b in right)
    )


def _rearranged(
    sketch: Sketch, tree: Tree, holders: Mapping[int, int], outgoing: int
) -> Iterator[tuple[float, Sketch]]:
    """Drawings with each leg moved to the place where ``holders[leg]`` is, each with a penalty.

    The last has the legs in two columns, which is always possible.
    """
    legs, points = list(holders), sketch.points
    ends = {leg: points[holder] for leg, holder in holders.items() if leg != holder}
    feet = {leg: next(iter(tree.pieces[tree.at[leg][0]].values())).other(leg) for leg in ends}
    corners = set(feet.values())
    if len(corners) == len(ends) and any(corners < set(nodes) and len(nodes) > 3 for nodes in tree.nodes):
        crossed = _shifted(sketch, tree.links, ends | {feet[leg]: points[feet[holders[leg]]] for leg in ends})
        # The bosons of a box should cross, rather than its fermions.
        torn = sum(link.rank for link in tree.links.values() if len(corners.intersection(link[:2])) == 1)
        yield 0.01 * torn, crossed
    # By custom it is the outgoing legs that cross.
    dislike = 0.3 + 0.1 * any(leg in ends for leg in legs[outgoing:])
    yield dislike, _shifted(sketch, tree.links, ends)
    for stretch in (1.0, 1.6):
        columns = _columns(sketch, legs, outgoing, stretch)
        for side in (legs[:outgoing], legs[outgoing:]):
            if set(ends) <= set(side):
                yield dislike + 0.3 * stretch, _shifted(sketch, tree.links, {leg: columns[leg] for leg in side})
        yield dislike + 0.4 * stretch, _shifted(sketch, tree.links, columns)


def in_columns(sketch: Sketch, links: Links, legs: Sequence[int], outgoing: int) -> Sketch:
    """With the ends of the legs in a column on either side of all the rest."""
    return _shifted(sketch, links, _columns(sketch, legs, outgoing, 1.0))


def _columns(sketch: Sketch, legs: Sequence[int], outgoing: int, stretch: float) -> dict[int, complex]:
    body = [point for node, point in sketch.points.items() if node not in legs] or [0j]
    xs, ys = [point.real for point in body], [point.imag for point in body]
    height, middle = max(ys) - min(ys) + 0.5, (max(ys) + min(ys)) / 2
    ends = {}
    for side, x, way in ((legs[:outgoing], max(xs), 1), (legs[outgoing:][::-1], min(xs), -1)):
        step = max(height / max(len(side) - 1, 1), 0.8)
        reach = stretch * max(1.3, 0.5 * height, 0.3 * step * len(side))
        for k, leg in enumerate(side):
            ends[leg] = complex(x + way * reach, middle + ((len(side) - 1) / 2 - k) * step)
    return ends


def _shifted(sketch: Sketch, links: Links, places: Mapping[int, complex]) -> Sketch:
    """With some nodes, none of which has a self-loop yet, in new places. Their lines follow."""
    points, paths = sketch.points | dict(places), dict(sketch.paths)
    for edge, path in sketch.paths.items():
        start, end = links[edge][:2]
        if start in places or end in places:
            paths[edge] = (Arc(points[start], points[end], path[0].bend),)
    return Sketch(points, paths)
