"""The best drawing of a block (a 2-connected part): the most promising plans are drawn, and the cheapest is kept."""

from collections import defaultdict
from collections.abc import Collection
from math import inf, log

from hopfqft.drawing.arcs import backwards
from hopfqft.drawing.layout.clusters import Cluster, clusterings
from hopfqft.drawing.layout.costs import RING, Measure, measured
from hopfqft.drawing.layout.drafts import BlockPlan, draft
from hopfqft.drawing.layout.frames import Shape, ring, sides
from hopfqft.drawing.layout.network import Biconnected, Link, Links, nodes_of, within
from hopfqft.drawing.layout.plans import proposals
from hopfqft.drawing.layout.regions import INSIDE, fragments
from hopfqft.drawing.layout.sketch import Sketch
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.labelling.canonical import canonical_order

#: The best ``_FEW`` plans are always drawn, and up to ``_MANY`` while lines still cross or crowd.
_FEW, _MANY = 6, 24
#: Blocks with more links than this get fewer tries.
_LARGE = 24


def block_sketch(links: Links, ports: Collection[int], hooks: Collection[int], *, cluster: bool = False) -> Sketch:
    """A drawing around the origin, with the ports on its outside. Isomorphic blocks get the same one."""
    nodes = nodes_of(links)
    bundles = defaultdict(list)
    for link in links.values():
        a, b = nodes.index(link.start), nodes.index(link.end)
        bundles[a, b].append(link[2:])
        bundles[b, a].append(link[2:])
    colours = [(node in ports, node in hooks) for node in nodes]
    order = [nodes[k] for k in canonical_order(colours, {pair: tuple(sorted(b)) for pair, b in bundles.items()})[0]]
    number = {node: k for k, node in enumerate(order)}
    renamed = sorted(
        (Link(min(number[a], number[b]), max(number[a], number[b]), rank, width), edge)
        for edge, (a, b, rank, width) in links.items()
    )
    marked = (tuple(k for k, node in enumerate(order) if node in group) for group in (ports, hooks))
    best = _best(Biconnected(tuple(link for link, _ in renamed), next(marked), next(marked), cluster))
    paths = {
        edge: best.paths[k] if order[link.start] == links[edge].start else backwards(best.paths[k])
        for k, (link, edge) in enumerate(renamed)
    }
    return Sketch({node: best.points[k] for k, node in enumerate(order)}, paths)


@lru_cache(maxsize=4096)
def _best(block: Biconnected) -> Sketch:
    links = block.numbered()
    few, many = (_FEW, _MANY) if len(links) <= _LARGE else (1, 3)
    options = (
        {min(each): _cluster_sketch(block, each) for each in chosen} for chosen in clusterings(links, block.ports)
    )
    ranked = sorted((each for hubs in options for each in proposals(block, hubs)), key=lambda each: each.guess)
    best, least, clean = Sketch(), inf, False
    for tried, (_, penalty, plan) in enumerate(ranked[:many]):
        if tried >= few and clean:
            return best
        if (result := _carried_out(plan, block)) and result[1].cost + penalty < least - 1e-6:
            sketch, measure = result
            best, least = sketch.moved(measure.factor * _room_for_hooks(plan, block)), measure.cost + penalty
            clean = not measure.crossings and least < log(0.6 * len(links) ** 0.5 + 0.3)
    if not clean:
        sketch = ring_sketch(links, nodes_of(links))
        measure = measured(sketch, block, Shape.CIRCLE)
        if measure.cost + RING < least:
            return sketch.moved(measure.factor)
    return best


def _carried_out(plan: BlockPlan, block: Biconnected) -> tuple[Sketch, Measure] | None:
    """The drawing of a plan, with its cost.

    Clusters have their proper size already, so a drawing that has some may shrink by a tenth at most. If it is crowded,
    it is drawn again with all but the clusters enlarged.
    """
    links = block.numbered()
    if (sketch := draft(plan, links, block.ports, block.hooks)) is None:
        return None
    measure = measured(sketch, block, plan.shape, least_factor=0.9 * bool(plan.hubs))
    if plan.hubs and (measure.factor > 1.1 or measure.crossings):
        stretch = min(measure.factor**0.7 + measure.crossings, 1.6)
        sketch = draft(plan, links, block.ports, block.hooks, stretch) or sketch
        measure = measured(sketch, block, plan.shape, least_factor=0.9)
    return sketch, measure


def _room_for_hooks(plan: BlockPlan, block: Biconnected) -> float:
    """The factor by which to enlarge a block: above 1 if a tadpole must hang on a node in its interior."""
    outer = {node for side in plan.sides for node in side.nodes}.union(*(hub.points for hub in plan.hubs.values()))
    return 1.0 if outer.issuperset(block.hooks) else 1.3


def _cluster_sketch(block: Biconnected, cluster: Cluster) -> Sketch:
    exits = {node for link in block.links if not cluster.issuperset(link[:2]) for node in link[:2]}
    return block_sketch(
        within(block.numbered(), cluster), cluster & exits.union(block.ports), block.hooks, cluster=True
    )


def ring_sketch(links: Links, nodes: list[int]) -> Sketch:
    """The nodes on a circle, and the links, none of which is a self-loop, as chords."""
    frame = ring(links, nodes)
    stretches, parts = sides(frame, ()), fragments(links, frame)
    plan = BlockPlan(links, {}, frame.shape, stretches, parts, [INSIDE] * len(parts))
    return draft(plan, links, (), ()) or Sketch()
