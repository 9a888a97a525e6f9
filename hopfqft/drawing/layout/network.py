"""A graph as the layout sees it: numbered nodes, and numbered links between them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple


class Link(NamedTuple):
    """An edge between two nodes.

    If exactly two links at a node have the highest ``rank``, and it is positive, they count as one *line* through the
    node, which should have no kink. Fermions have the rank 2, charged bosons 1, and other fields 0. The ``width`` is 0
    for a thin line, 1 for a wavy one, and more for a curly one.
    """

    start: int
    end: int
    rank: int = 0
    width: float = 0.0

    def other(self, node: int) -> int:
        return self.end if node == self.start else self.start


Links = Mapping[int, Link]


class Biconnected(NamedTuple):
    """A block. Legs are reached through the nodes in ``ports``, and parts without legs hang on those in ``hooks``.

    If ``cluster`` is true, it lies within another block, and must be drawn round.
    """

    links: tuple[Link, ...]
    ports: tuple[int, ...]
    hooks: tuple[int, ...]
    cluster: bool

    def numbered(self) -> Links:
        return dict(enumerate(self.links))


def incidence(links: Links) -> dict[int, list[int]]:
    """The links at each node. A self-loop is listed twice."""
    around = defaultdict(list)
    for edge, link in links.items():
        around[link.start].append(edge)
        around[link.end].append(edge)
    return dict(around)


def nodes_of(links: Links) -> list[int]:
    return sorted({node for link in links.values() for node in link[:2]})


def within(links: Links, nodes: Collection[int]) -> dict[int, Link]:
    return {edge: link for edge, link in links.items() if link.start in nodes and link.end in nodes}


def pieces(links: Links) -> list[dict[int, Link]]:
    """The blocks, bridges and self-loops of a connected graph."""
    found = [{edge: link} for edge, link in links.items() if link.start == link.end]
    around, depth, trail = incidence(links), dict[int, int](), list[int]()

    def lowest(node: int, level: int, arrival: int | None) -> int:
        """The least depth that the search below a node leads back to."""
        low = depth[node] = level
        for edge in around[node]:
            other = links[edge].other(node)
            if other not in depth:
                mark = len(trail)
                trail.append(edge)
                reached = lowest(other, level + 1, edge)
                low = min(low, reached)
                if reached >= level:
                    found.append({each: links[each] for each in sorted(trail[mark:])})
                    del trail[mark:]
            elif edge != arrival and depth[other] < level:
                trail.append(edge)
                low = min(low, depth[other])
        return low

    if links:
        lowest(min(around), 0, None)
    return found


def continuations(links: Links) -> dict[int, tuple[int, int]]:
    """For each node that a line runs through, the line's two links."""
    through = {}
    for node, edges in incidence(links).items():
        top = max(links[edge].rank for edge in edges)
        line = [edge for edge in edges if links[edge].rank == top]
        if top and len(line) == 2:
            through[node] = (line[0], line[1])
    return through


def follow_line(
    links: Links, through: Mapping[int, tuple[int, int]], node: int, edge: int
) -> tuple[list[int], list[int]]:
    """The nodes and links of the line that leaves a node by a link, up to where it ends or closes."""
    nodes, edges = [node], []
    while True:
        edges.append(edge)
        nodes.append(node := links[edge].other(node))
        if node == nodes[0] or edge not in through.get(node, ()):
            return nodes, edges
        edge = sum(through[node]) - edge
