"""Turning a plan for a block into points and arcs.

The frame is traced first, and its regions are filled with their fragments. Then each *hub*, a node that stands for a
cluster, is replaced by the cluster's own drawing.
"""

from cmath import phase
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from math import copysign
from typing import NamedTuple

from hopfqft.drawing.arcs import Arc, unit
from hopfqft.drawing.layout import filling
from hopfqft.drawing.layout.frames import Shape, Stretch, traced
from hopfqft.drawing.layout.network import Link, Links
from hopfqft.drawing.layout.regions import INSIDE, Fragment, Region
from hopfqft.drawing.layout.sketch import Sketch

#: The shortest that a link may be.
SHORTEST = 0.7
_GRAZING = 1.2


class BlockPlan(NamedTuple):
    """All the choices for one drawing of a block.

    ``links`` is the block with each cluster shrunk to a hub, and ``hubs`` has the clusters' own drawings. The frame has
    a ``shape`` and ``sides``. The k-th of the ``fragments`` goes into the k-th of the ``regions``.
    """

    links: Links
    hubs: Mapping[int, Sketch]
    shape: Shape
    sides: Sequence[Stretch]
    fragments: Sequence[Fragment]
    regions: Sequence[Region]


def draft(
    plan: BlockPlan, links: Links, ports: Sequence[int], hooks: Sequence[int], stretch: float = 1.0
) -> Sketch | None:
    """The drawing of the whole block, or ``None`` if nodes fall together. ``stretch`` enlarges all but the clusters."""
    radii = {hub: max(map(abs, sketch.points.values())) for hub, sketch in plan.hubs.items()}
    sketch = Sketch()
    for edge, (start, end), arc in _steps(plan, radii):
        if arc.length < 1e-3:
            return None
        sketch.points |= {start: arc.start, end: arc.end}
        if edge is not None:
            sketch.paths[edge] = (arc if plan.links[edge].start == start else arc.reversed(),)
    if any(abs(a - b) < 0.01 for a, b in combinations(sketch.points.values(), 2)):
        return None
    if plan.shape is Shape.POLYGON:
        _open_lenses(sketch, plan)
    if not radii:
        return sketch
    factor = max(
        (SHORTEST + 0.25 * link.width + sum(0.15 + radii[end] for end in link[:2] if end in radii))
        / abs(arc.end - arc.start)
        for edge, link in plan.links.items()
        for arc in sketch.paths[edge]
    )
    return _expanded(sketch.moved(stretch * factor), plan, radii, links, ports, hooks)


def _steps(plan: BlockPlan, radii: Mapping[int, float]) -> Iterator[tuple[int | None, tuple[int, int], Arc]]:
    """Each link or gap, with the nodes that its arc runs from and to."""
    paths = traced(plan.shape, [_needs(side, plan, radii) for side in plan.sides])
    rim: dict[int, complex] = {}
    for side, path in zip(plan.sides, paths, strict=True):
        for edge, ends, arc in zip(side.edges, pairwise(side.nodes), path, strict=True):
            rim |= {ends[0]: arc.start, ends[1]: arc.end}
            yield edge, ends, arc
    shares: dict[Region, dict[int, Link]] = defaultdict(dict)
    for fragment, region in zip(plan.fragments, plan.regions, strict=True):
        shares[region] |= {edge: plan.links[edge] for edge in fragment.edges}
    for region, share in shares.items():
        runs = filling.strands(share, set(rim))
        if region == INSIDE:
            arcs = filling.inside(runs, plan.shape, rim)
        else:
            arcs = filling.beside(runs, plan.sides[region.side].nodes, paths[region.side], region.hand)
        for run, arc in zip(runs, arcs, strict=True):
            yield from zip(run.edges, pairwise(run.nodes), filling.strand_arcs(run, arc, radii), strict=True)


def _needs(side: Stretch, plan: BlockPlan, radii: Mapping[int, float]) -> list[float]:
    """The length that each step needs, for the clusters at its ends and for a fragment that spans it alone."""
    needs = []
    for ends in map(frozenset, pairwise(side.nodes)):
        spanning = [part for part in plan.fragments if part.feet == ends]
        hubs = {node for part in spanning for edge in part.edges for node in plan.links[edge][:2]} - ends
        needs.append(1 + 0.5 * len(spanning) + sum(radii.get(node, 0) for node in (*ends, *[*hubs] * 3)))
    return needs


def _open_lenses(sketch: Sketch, plan: BlockPlan) -> None:
    """Draw a polygon's side and the links parallel to it as a symmetric bundle of arcs.

    A side stays straight if its rank is above theirs, as that of a fermion line is above a photon's.
    """
    for edge in (edge for side in plan.sides for edge in side.edges if edge is not None):
        link = plan.links[edge]
        bundle = [other for other, twin in plan.links.items() if {*twin[:2]} == {*link[:2]}]
        if len(bundle) > 1 and sum(plan.links[other].rank >= link.rank for other in bundle) > 1:
            for other, bend in zip(bundle, filling.fan(len(bundle)), strict=True):
                arc = Arc(sketch.points[link.start], sketch.points[link.end], bend)
                sketch.paths[other] = (arc if plan.links[other].start == link.start else arc.reversed(),)


def _expanded(
    shrunk: Sketch,
    plan: BlockPlan,
    radii: Mapping[int, float],
    links: Links,
    ports: Sequence[int],
    hooks: Sequence[int],
) -> Sketch:
    """Put each cluster in place of its hub, turned towards its neighbours, and lead their links to it.

    A *bead* is a cluster that is attached at two places only, such as a self-energy insertion.
    """
    sketch = Sketch(dict(shrunk.points))
    outwards: dict[int, complex] = {}
    beads: set[int] = set()
    for hub, cluster in plan.hubs.items():
        centre = shrunk.points[hub]
        wishes = [(port, unit(centre)) for port in ports if port in cluster.points]
        for edge, (arc,) in shrunk.paths.items():
            reach = radii[hub] / arc.length
            ends = zip(links[edge][:2], (reach, 1 - reach), strict=True)
            wishes += [(node, unit(arc.at(part) - centre)) for node, part in ends if node in cluster.points]
        # A hook only decides between the two mirror images.
        placed = cluster.fitted(wishes + [(hook, 1e-3 * unit(centre)) for hook in hooks if hook in cluster.points])
        outwards |= {node: unit(point) for node, point in placed.points.items()}
        if len(wishes) == 2:  # both ends of a bead belong on the curve that it is strung on
            centre += radii[hub] * (wishes[0][1] + wishes[1][1]) / 2
            beads.update(cluster.points)
        sketch.add(placed.moved(1, centre))
    for edge, (arc,) in shrunk.paths.items():
        a, b = links[edge][:2]
        start, end = sketch.points[a], sketch.points[b]
        if a in beads and b in beads:
            bend = arc.bend * (1 - (abs(start - arc.start) + abs(end - arc.end)) / arc.length)
        elif a in outwards and b in outwards:
            bend = 0.3 * filling.bend_for(start, end, outwards[a], outwards[b])
        elif a in outwards:
            bend = _lead(start, outwards[a], arc, a in beads)
        else:
            bend = -_lead(end, outwards[b], arc.reversed(), b in beads) if b in outwards else arc.bend
        sketch.paths[edge] = (Arc(start, end, bend),)
    return sketch


def _lead(port: complex, outwards: complex, arc: Arc, bead: bool) -> float:
    """The new bend of an arc whose start moves from a hub to a node of its cluster."""
    if bead or arc.bend:
        return filling.bend_for(port, arc.end, None if bead else outwards, -arc.heading(1))
    # A straight line stays so, unless it would graze the cluster.
    angle = phase(outwards / (arc.end - port))
    return copysign(max(abs(angle) - _GRAZING, 0), angle)
