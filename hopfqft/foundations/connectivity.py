"""The connected parts of any network: of a Feynman graph, a drawing, a sparse matrix or a product with summed labels.

The generator of graphs has its own search, in ``graphs/symmetry/cuts.py``, which finds the bridges as well.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

Node = TypeVar("Node", bound=Hashable)


def connected_parts(nodes: Iterable[Node], links: Iterable[Sequence[Any]]) -> list[list[Node]]:
    """The nodes, in the groups that the links connect. Each group is in depth-first order from its first node.

    A link's first two entries are its ends. One with an end that is not among the nodes is left out.

    >>> from hopfqft.foundations.connectivity import connected_parts
    >>> connected_parts("abcd", ["ac", "db", "cz"])
    [['a', 'c'], ['b', 'd']]
    """
    neighbours: dict[Node, list[Node]] = {node: [] for node in nodes}
    for link in links:
        start, end = link[0], link[1]
        if start in neighbours and end in neighbours:
            neighbours[start].append(end)
            neighbours[end].append(start)
    parts = []
    for first in list(neighbours):
        if first in neighbours:  # a node leaves the dictionary when it is reached
            part, stack = [], [first]
            while stack:
                node = stack.pop()
                if node in neighbours:
                    part.append(node)
                    stack += neighbours.pop(node)
            parts.append(part)
    return parts
