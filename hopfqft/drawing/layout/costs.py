"""The cost of a drawing of a block, by which the best is chosen.

The cost is the logarithm of the radius that the drawing needs for its lines to keep apart. Penalties are added for
crossings, for kinks in fermion lines, and for the faults below. Symmetry lowers it.
"""

from cmath import phase
from math import log
from typing import NamedTuple

from hopfqft.drawing.arcs import Arc, unit
from hopfqft.drawing.layout.drafts import SHORTEST
from hopfqft.drawing.layout.frames import Shape
from hopfqft.drawing.layout.network import Biconnected, continuations
from hopfqft.drawing.layout.sketch import Sketch, crowding

#: Each gap in the frame: a step between two ports that no link joins.
GAP = 0.15
#: A fragment on the less usual side of the frame.
SECOND_CHOICE = 0.1
#: A fermion line between two ports that is not straight.
BENT_BASELINE = 0.8
#: A tadpole that must hang inside the block.
HIDDEN_HOOK = 0.6
#: Each cluster, once for each of the block's hooks. In a polygon, each cluster also lowers the cost by this much.
CLUSTER = 0.15
#: Putting all nodes on one circle.
RING = 2.0
_FIRST_CROSSING, _CROSSING = 2.2, 0.22
_KINK = 0.55
#: What a picture gains if it has e times as many symmetries.
_SYMMETRY = 0.16


class Measure(NamedTuple):
    """The cost of a drawing, once the ``factor`` has brought it to its proper size."""

    cost: float
    crossings: int
    factor: float


def tangle(crossings: int) -> float:
    """The penalty for crossings. The first costs much more than each further one, which symmetry may then outweigh."""
    return _FIRST_CROSSING * bool(crossings) + _CROSSING * crossings


def measured(sketch: Sketch, block: Biconnected, shape: Shape, *, least_factor: float = 0.0) -> Measure:
    lines = [(sketch.paths[edge][0], link.width) for edge, link in enumerate(block.links)]
    radius = _radius(sketch)
    stubs = [(Arc(point, point + radius * unit(point)), 0.0) for point in map(sketch.points.__getitem__, block.ports)]
    crossings, factor = crowding(lines + stubs)
    smallest = _smallest_radius(block, shape) * (1.2 if crossings else 1)
    factor = max(factor, least_factor, smallest / radius)
    for link, (arc, _) in zip(block.links, lines, strict=True):
        factor = max(factor, (SHORTEST + 0.2 * link.width + 0.1 * bool(link.rank)) / arc.length)
    # Beyond a size that suits the number of links, growth counts thrice.
    excess = max(0.0, log(radius * factor / ((3.2 if shape is Shape.POLYGON else 2) * smallest)))
    cost = log(radius * factor) + 2 * excess + tangle(crossings) + _KINK * _kinks(sketch, block, shape)
    return Measure(cost - _SYMMETRY * log(len(sketch.symmetries()) or 1), crossings, min(factor, len(lines) / radius))


def _radius(sketch: Sketch) -> float:
    marks = [*sketch.points.values(), *(arc.middle for arc in sketch.arcs())]
    centre = sum(marks) / len(marks)
    return max(abs(mark - centre) for mark in marks)


def _smallest_radius(block: Biconnected, shape: Shape) -> float:
    least = 0.46 if block.cluster else 1.0 if shape is Shape.POLYGON else 0.6
    least = max(least, (0.33 if block.cluster else 0.28) * len(block.links) ** 0.5)
    return least * (1 + 0.2 * max(link.width for link in block.links))


def _kinks(sketch: Sketch, block: Biconnected, shape: Shape) -> float:
    """How many corners the fermion lines have, those of a polygon aside. A slight one counts in part."""
    total = 0.0
    for node, pair in continuations(block.numbered()).items():
        if shape is not Shape.POLYGON or node not in block.ports:
            arcs = [(sketch.paths[edge][0], block.links[edge].start == node) for edge in pair]
            a, b = (arc.heading(0) if starts else -arc.heading(1) for arc, starts in arcs)
            total += min(1.0, 2 * abs(phase(-a / b)))
    return total
