"""The *trunk* of a graph: the pieces that lie between its legs.

The legs are put in a cyclic order in which none need cross, and get evenly spaced directions. Each piece then points
towards the legs that lie beyond it.
"""

from cmath import phase, rect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, permutations, product
from math import pi, sqrt, tau

from hopfqft.drawing.arcs import Arc, dot, unit
from hopfqft.drawing.layout.sketch import Sketch
from hopfqft.drawing.layout.tree import Tree

#: How many orders of the legs are compared.
_ORDERS = 24


def compass(count: int) -> list[complex]:
    """Evenly spaced directions, clockwise from the upper right, so that the later half is on the left."""
    return [rect(1, (((count + 1) // 2 - 1) / 2 - k) * tau / count) for k in range(count)]


def trunks(tree: Tree, legs: Sequence[int], slots: Sequence[complex]) -> Iterator[tuple[tuple[int, ...], Sketch]]:
    """Drawings of the trunk in which no legs cross, each with the order in which its legs take the ``slots``.

    The slots are directions. Orders that are nearest to that of ``legs`` come first.
    """
    ports = [[node for node in nodes if tree.legs_beyond(piece, node)] for piece, nodes in enumerate(tree.nodes)]
    blocks = {p: tree.block(p, ends) for p, ends in enumerate(ports) if len(ends) > 1 and tree.is_block(p)}
    for order in _ranked(legs, slots, _orders(tree, blocks, ports, None, legs[0])):
        yield order, _trunk(tree, legs[0], blocks, ports, dict(zip(order, slots, strict=True)))


def _trunk(
    tree: Tree, first: int, blocks: Mapping[int, Sketch], ports: Sequence[Sequence[int]], directions: dict[int, complex]
) -> Sketch:
    sketch = Sketch()

    def towards(beyond: Iterable[int]) -> complex:
        return unit(sum(directions[leg] for leg in sorted(beyond)))

    def grow(node: int, point: complex, arrival: int | None) -> None:
        sketch.points[node] = point
        onward = [piece for piece in tree.others(arrival, node) if len(ports[piece]) > 1]
        for piece in (piece for piece in onward if piece in blocks):
            block = blocks[piece].fitted([(port, towards(tree.legs_beyond(piece, port))) for port in ports[piece]])
            sketch.add(block.moved(1, point - block.points[node]))
        bridges = [piece for piece in onward if piece not in blocks]
        ways = [towards(tree.contents(piece, node)[0]) for piece in bridges]
        if sum(piece in blocks for piece in tree.at[node]) == 1:
            ways = _fanned(ways, sketch.gaps(node))
        if len(bridges) == 1 and len(beyond := tree.contents(bridges[0], node)[0]) == 1:
            ways = [_continued(tree, sketch, node, ways[0])]
            directions.update(dict.fromkeys(beyond, ways[0]))
        for piece, way in zip(bridges, ways, strict=True):
            [(edge, link)] = tree.pieces[piece].items()
            sketch.points[link.other(node)] = point + way * _length(tree, piece, ports)
            sketch.paths[edge] = (Arc(sketch.points[link.start], sketch.points[link.end]),)
        for piece in onward:
            for port in ports[piece]:
                if port != node:
                    grow(port, sketch.points[port], piece)

    root = max(blocks, key=lambda piece: (len(ports[piece]), len(tree.pieces[piece])), default=None)
    grow(first if root is None else ports[root][0], 0j, None)
    return sketch


def _length(tree: Tree, piece: int, ports: Sequence[Sequence[int]]) -> float:
    """A bridge or a leg is longer where lines fork or branches hang at its ends."""
    [link] = tree.pieces[piece].values()
    legs = sum(node in tree.legs for node in link[:2])
    forks = sum(sum(len(ports[other]) > 1 for other in tree.at[node]) > 2 for node in link[:2])
    loads = [sum(tree.contents(p, node)[1] for p in tree.at[node] if len(ports[p]) < 2) for node in link[:2]]
    if legs:
        return (
            2.2 if legs == 2 else max(1.0 + 0.1 * link.width, len(tree.legs) / 6) + 0.15 * sqrt(max(sum(loads) - 1, 0))
        )
    base = 1.45 if forks == 2 else 1.1 if forks else 0.9 + 0.2 * link.width
    return base + 0.25 * sum(map(sqrt, loads)) * (all(loads) or bool(forks) or max(loads) > 2)


def _continued(tree: Tree, sketch: Sketch, node: int, way: complex) -> complex:
    """The direction in which a fermion line runs on straight from a node, if that is near the given one."""
    line = tree.through.get(node, ())
    drawn = [edge for edge in line if edge in sketch.paths]
    if len(drawn) == 1 and not (arc := sketch.paths[drawn[0]][0]).bend:
        straight = unit(2 * sketch.points[node] - arc.start - arc.end)
        if abs(phase(straight / way)) < pi / 5:
            return straight
    return way


def _fanned(ways: list[complex], gaps: list[tuple[float, float]]) -> list[complex]:
    """The directions, drawn together if they would come close to the block that they leave."""
    mean = unit(sum(ways))
    first, width = max(gaps, key=lambda gap: gap[1] + dot(rect(1, gap[0] + gap[1] / 2), mean))
    middle = rect(1, first + width / 2)
    angles = [phase(way / middle) for way in ways]
    limit, widest = max(width / 2 - pi / 5, width / 4), max(map(abs, angles), default=0.0)
    return ways if widest <= limit else [middle * rect(1, angle * limit / widest) for angle in angles]


def _orders(
    tree: Tree, blocks: Mapping[int, Sketch], ports: Sequence[Sequence[int]], arrival: int | None, node: int
) -> list[tuple[int, ...]]:
    """Some orders in which the legs at and beyond a node can stand without crossing."""
    branches = []
    for piece in sorted(tree.others(arrival, node), key=lambda piece: sorted(tree.contents(piece, node)[0])):
        if len(ports[piece]) > 1:
            exits = [port for port in ports[piece] if port != node]
            if piece in blocks:
                points = blocks[piece].points
                exits.sort(key=lambda port: phase(points[port] * points[node].conjugate()) % tau)
            parts = [_orders(tree, blocks, ports, piece, port) for port in exits]
            branches.append(_joined([parts, parts[::-1]] if len(parts) > 1 else [parts]))
    own = (node,) if node in tree.legs else ()
    return [own + order for order in _joined(permutations(branches))]


def _joined(arrangements: Iterable[Sequence[list[tuple[int, ...]]]]) -> list[tuple[int, ...]]:
    orders: Iterator[tuple[int, ...]] = (tuple(chain(*each)) for parts in arrangements for each in product(*parts))
    return list(islice(orders, _ORDERS))


def _ranked(legs: Sequence[int], slots: Sequence[complex], orders: Iterable[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """The ways to give each slot a leg, the best first. It matters most that a leg is on its own side."""
    count = len(legs)
    merit = {
        leg: [round(dot(slot, wish) + 3 * (slot.real * wish.real > 0), 6) for slot in slots]
        for leg, wish in zip(legs, slots, strict=True)
    }
    turned = (way[k:] + way[:k] for order in orders for way in (order, order[::-1]) for k in range(count))
    return sorted(dict.fromkeys(turned), key=lambda order: -round(sum(merit[leg][k] for k, leg in enumerate(order)), 4))
