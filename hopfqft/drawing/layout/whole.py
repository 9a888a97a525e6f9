"""The layout of a whole graph: each connected part by itself."""

from cmath import sqrt
from collections import Counter
from collections.abc import Collection, Sequence

from hopfqft.drawing.arcs import unit
from hopfqft.drawing.layout.blocks import ring_sketch
from hopfqft.drawing.layout.hangers import Hangers, self_loop
from hopfqft.drawing.layout.network import Links, within
from hopfqft.drawing.layout.places import in_columns, process_trunk
from hopfqft.drawing.layout.sketch import Sketch
from hopfqft.drawing.layout.tree import Tree
from hopfqft.drawing.layout.trunk import compass, trunks
from hopfqft.foundations.connectivity import connected_parts

#: A connected graph with more links than this has its nodes on one circle, which takes no search.
MOST_LINKS = 80
#: The size of a tadpole, next to that of the same graph on its own.
_TADPOLE = 0.72
#: The length of the bridge from which a graph with at most one leg is drawn.
_BRIDGE = 1.1


def connected_sketches(count: int, links: Links, legs: Sequence[int], incoming: Collection[int] | None) -> list[Sketch]:
    """A sketch for each connected part of a graph with the nodes 0, …, count − 1, of which ``legs`` are ends.

    In a process the ``incoming`` legs come last, and all keep their places.
    """
    sketches = []
    for nodes in connected_parts(range(count), links.values()):
        part = within(links, set(nodes))
        ends = [leg for leg in legs if leg in nodes]
        outgoing = None if incoming is None or not ends else sum(leg not in incoming for leg in ends)
        if len(part) <= MOST_LINKS:
            sketches.append(_connected(part, nodes, ends, outgoing))
        else:
            sketch = _large(part, nodes)
            sketches.append(sketch if outgoing is None else in_columns(sketch, part, ends, outgoing))
    return sketches


def _connected(links: Links, nodes: list[int], legs: list[int], outgoing: int | None) -> Sketch:
    tree = Tree(links, legs)
    if not legs:
        sketch = _root(tree, nodes)
    elif len(legs) == 1:
        sketch = tree.bridge(tree.at[legs[0]][0], legs[0], _BRIDGE).moved(-1 if outgoing else 1)
    elif outgoing is None:
        _, sketch = next(trunks(tree, legs, compass(len(legs))))
    else:
        sketch = process_trunk(tree, legs, outgoing)
    Hangers(tree, _TADPOLE if len(legs) > 1 else 1.0).complete(sketch)
    return sketch if legs or len(nodes) == 1 else _upright(sketch)


def _root(tree: Tree, nodes: list[int]) -> Sketch:
    """The middle of a vacuum graph, on which the rest hangs: the node or piece whose largest branch is smallest."""

    def burden(piece: int | None, members: list[int]) -> int:
        sizes = [[tree.contents(other, node)[1] for other in tree.others(piece, node)] for node in members]
        return max(sizes[0], default=0) if piece is None else max(map(sum, sizes))

    node = min(nodes, key=lambda node: burden(None, [node]))
    options = [piece for piece in range(len(tree.pieces)) if not tree.is_loop(piece)]
    piece = min(options, key=lambda piece: burden(piece, tree.nodes[piece]), default=None)
    if piece is None or burden(None, [node]) <= burden(piece, tree.nodes[piece]):
        return Sketch({node: 0j})
    if tree.is_bridge(piece):
        return tree.bridge(piece, tree.nodes[piece][0], _BRIDGE)
    return tree.block(piece, ())


def _upright(sketch: Sketch) -> Sketch:
    """Turned so that a mirror axis is upright or level, and so that the picture is wide rather than tall."""
    axes = [unit(sqrt(turn)).conjugate() for turn, mirror in sketch.symmetries() if mirror] or [1]
    centre, outline = sketch.centre(), sketch.outline()

    turns = [axis * 1j**k for axis in axes for k in range(4)]
    heights = [max(ys) - min(ys) for ys in ([(point * turn).imag for point in outline] for turn in turns)]

    def merit(turn: complex) -> tuple[float, ...]:
        nodes = [(point - centre) * turn for point in sketch.points.values()]
        upright = any(abs((turn / axis).real) < 1e-3 for axis in axes)
        return upright, -round(sum(abs(z.imag) for z in nodes), 2), round(max(z.imag - z.real / 9 for z in nodes), 2)

    low = [turn for turn, height in zip(turns, heights, strict=True) if height < 1.08 * min(heights) + 1e-6]
    return sketch.moved(max(low, key=merit))


def _large(links: Links, nodes: list[int]) -> Sketch:
    loops = {edge: link.start for edge, link in links.items() if link.start == link.end}
    chords = {edge: link for edge, link in links.items() if edge not in loops}
    sketch = ring_sketch(chords, nodes) if chords else Sketch({nodes[0]: 0j})
    nested: Counter[int] = Counter()
    for edge, node in loops.items():
        nested[node] += 1
        loop = Sketch({}, {edge: self_loop(0.3 + 0.3 * nested[node], 4.0)})
        sketch.add(loop.moved(unit(sketch.points[node]), sketch.points[node]))
    return sketch
