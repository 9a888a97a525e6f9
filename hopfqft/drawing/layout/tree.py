"""A connected graph as a tree of pieces: blocks, bridges and self-loops, which meet at nodes."""

from collections import defaultdict
from collections.abc import Collection
from math import pi

from hopfqft.drawing.arcs import Arc
from hopfqft.drawing.layout.blocks import block_sketch
from hopfqft.drawing.layout.network import Links, continuations, nodes_of, pieces
from hopfqft.drawing.layout.sketch import Sketch
from hopfqft.foundations.cache import cache


class Tree:
    """The pieces are numbered. A *branch* is a piece with all that lies beyond it, as seen from one of its nodes."""

    def __init__(self, links: Links, legs: Collection[int]) -> None:
        self.links, self.legs = links, legs
        self.through = continuations(links)
        self.pieces = pieces(links)
        self.nodes = list(map(nodes_of, self.pieces))
        self.at: dict[int, list[int]] = defaultdict(list)
        for piece, nodes in enumerate(self.nodes):
            for node in nodes:
                self.at[node].append(piece)
        self.contents = cache(self._contents)

    def is_loop(self, piece: int) -> bool:
        return len(self.nodes[piece]) == 1

    def is_block(self, piece: int) -> bool:
        return len(self.pieces[piece]) > 1

    def is_bridge(self, piece: int) -> bool:
        return not self.is_loop(piece) and not self.is_block(piece)

    def others(self, piece: int | None, node: int) -> list[int]:
        return [other for other in self.at[node] if other != piece]

    def _contents(self, piece: int, entry: int) -> tuple[frozenset[int], int]:
        """The legs and the number of links in a branch."""
        legs, size = (
            {node for node in self.nodes[piece] if node in self.legs and node != entry},
            len(self.pieces[piece]),
        )
        for node in self.nodes[piece]:
            for other in self.others(piece, node) if node != entry else ():
                more_legs, more = self.contents(other, node)
                legs, size = legs | more_legs, size + more
        return frozenset(legs), size

    def legs_beyond(self, piece: int, node: int) -> frozenset[int]:
        """The legs that are reached by leaving a piece at one of its nodes."""
        own = frozenset([node] if node in self.legs else [])
        return own.union(*(self.contents(other, node)[0] for other in self.others(piece, node)))

    def bridge(self, piece: int, left: int, length: float) -> Sketch:
        """A level line that has the node ``left`` at the origin."""
        [(edge, link)] = self.pieces[piece].items()
        points = {left: 0j, link.other(left): complex(length)}
        return Sketch(points, {edge: (Arc(points[link.start], points[link.end]),)})

    def block(self, piece: int, ports: Collection[int]) -> Sketch:
        hooks = [
            node
            for node in self.nodes[piece]
            if node not in ports and any(not self.contents(other, node)[0] for other in self.others(piece, node))
        ]
        sketch = block_sketch(self.pieces[piece], ports, hooks)
        for node in filter(self._is_cramped, self.nodes[piece]):
            if abs(sketch.points[node]) > 0.3:
                sketch = sketch.pinched(node, 0.75 * pi)
        return sketch

    def _is_cramped(self, node: int) -> bool:
        """Whether circles through the node would leave its other lines no way out, or tangle their waves."""
        rounds = [piece for piece in self.at[node] if not self.is_bridge(piece)]
        wide = [any(link.width and node in link[:2] for link in self.pieces[piece].values()) for piece in rounds]
        return len(rounds) > 1 and (len(self.at[node]) > 2 or (all(wide) and all(map(self.is_block, rounds))))
