"""The *frame* of a block: the path through its ports that gives the drawing its outline.

It is a cycle, drawn as a circle or as a polygon with the ports at the corners. Or it is a fermion line between two
ports, drawn straight. A cycle may have *gaps*: steps from one port to another along which there is no link.
"""

from cmath import rect
from collections.abc import Collection, Iterator, Sequence
from enum import Enum
from itertools import accumulate, pairwise
from math import pi, sin, tau
from typing import NamedTuple

from hopfqft.drawing.arcs import Arc
from hopfqft.drawing.layout.network import Links, continuations, follow_line, incidence
from hopfqft.foundations.connectivity import connected_parts

#: The search for cycles stops after this many steps.
_STEPS = 1500


class Shape(Enum):
    CIRCLE = "circle"
    POLYGON = "polygon"
    LINE = "line"


class Outline(NamedTuple):
    """A frame: its nodes in clockwise order, with the link from each to the next, or ``None`` for a gap.

    A frame of the shape ``LINE`` runs from left to right, and has no link from its last node to its first.
    """

    shape: Shape
    nodes: tuple[int, ...]
    edges: tuple[int | None, ...]


class Stretch(NamedTuple):
    """One side of a frame: its nodes and links from one corner to the next."""

    nodes: tuple[int, ...]
    edges: tuple[int | None, ...]


def frames(links: Links, ports: Sequence[int], shape: Shape) -> list[Outline]:
    """The cycles through all ports that have the fewest gaps. A polygon with charged lines may have one gap more."""
    for gaps in range(3):
        if found := list(_cycles(links, ports, shape, gaps)):
            jumps = len(ports) > 2 and shape is Shape.POLYGON and any(link.rank for link in links.values())
            return list(dict.fromkeys([*found, *_cycles(links, ports, shape, gaps + 1)])) if jumps else found
    return []


def baseline(links: Links, ports: Sequence[int]) -> Outline | None:
    """The fermion line from one of two ports to the other."""
    through = continuations(links)
    if len(ports) == 2 and ports[0] not in through:
        edge = max(incidence(links)[ports[0]], key=lambda edge: links[edge].rank)
        nodes, edges = follow_line(links, through, ports[0], edge)
        if links[edge].rank and nodes[-1] == ports[1]:
            return Outline(Shape.LINE, tuple(nodes), tuple(edges))
    return None


def ring(links: Links, nodes: Sequence[int]) -> Outline:
    """A frame with all nodes on one circle. It is the last resort: seldom pretty, but it exists for every graph."""
    order = [node for part in connected_parts(nodes, links.values()) for node in part]
    free = {frozenset(link[:2]): edge for edge, link in links.items()}
    return Outline(
        Shape.CIRCLE, tuple(order), tuple(free.pop(frozenset(p), None) for p in pairwise([*order, order[0]]))
    )


def _cycles(links: Links, ports: Sequence[int], shape: Shape, gaps: int) -> Iterator[Outline]:
    around = {node: sorted(edges, key=lambda edge: -links[edge].rank) for node, edges in incidence(links).items()}
    steps = 0

    def extend(nodes: tuple[int, ...], edges: tuple[int | None, ...]) -> Iterator[Outline]:
        nonlocal steps
        steps += 1
        here = nodes[-1]
        # Parallel links that look alike give the same frame.
        ways = {(links[e].other(here), *links[e][2:]): e for e in around[here] if e not in edges[-1:]}
        moves: list[tuple[int, int | None]] = [(way[0], edge) for way, edge in ways.items()]
        if here in ports and edges.count(None) < gaps:
            moves += [(port, None) for port in ports if port != here and all(port != way[0] for way in ways)]
        for node, edge in moves:
            if node == nodes[0]:
                if nodes[1] <= here and all(port in nodes for port in ports):
                    yield Outline(shape, nodes, (*edges, edge))
            elif node not in nodes and (ports or node > nodes[0]) and steps < _STEPS:
                yield from extend((*nodes, node), (*edges, edge))

    for start in ports[:1] or sorted(around):
        yield from extend((start,), ())


def sides(frame: Outline, corners: Collection[int]) -> list[Stretch]:
    """The frame cut at its corners. A circle without any is one side."""
    if frame.shape is Shape.LINE:
        return [Stretch(frame.nodes, frame.edges)]
    cuts = [place for place, node in enumerate(frame.nodes) if node in corners] or [0]
    nodes, edges = frame.nodes * 2, frame.edges * 2
    return [Stretch(nodes[a : b + 1], edges[a:b]) for a, b in pairwise([*cuts, cuts[0] + len(frame.nodes)])]


def traced(shape: Shape, needs: Sequence[Sequence[float]]) -> list[list[Arc]]:
    """The arcs of a frame around the origin. ``needs[k][j]`` is the length wanted for step j of side k."""
    totals, count = list(map(sum, needs)), len(needs)
    marks = [
        [mark / total for mark in accumulate(need, initial=0.0)] for need, total in zip(needs, totals, strict=True)
    ]
    if shape is Shape.CIRCLE:
        radius = max(totals) * count / tau
        angles = [[pi - (k + mark) * tau / count for mark in each] for k, each in enumerate(marks)]
        return [[Arc(rect(radius, a), rect(radius, b), (a - b) / 2) for a, b in pairwise(each)] for each in angles]
    if shape is Shape.LINE:
        corners = [complex(-totals[0] / 2), complex(totals[0] / 2)]
    elif count == 4:
        width, height = (0.4 + 0.35 * max(totals[k], totals[k + 2]) for k in (0, 1))
        corners = [complex(x * width, y * height) for x, y in ((-1, 1), (1, 1), (1, -1), (-1, -1), (-1, 1))]
    else:
        corners = [rect(max(totals) / (2 * sin(pi / count)), pi - k * tau / count) for k in range(count + 1)]
    return [
        [Arc(start, end).part(a, b) for a, b in pairwise(each)]
        for (start, end), each in zip(pairwise(corners), marks, strict=True)
    ]
