"""The best drawing of a block: plans are ranked by a cheap guess, and the first few are drawn and measured."""

from cmath import phase
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from functools import lru_cache
from math import inf, log
from typing import NamedTuple

from hopfqft.drawing.arcs import Arc, backwards, unit
from hopfqft.drawing.layout.clusters import Cluster, clusterings, contracted
from hopfqft.drawing.layout.drafts import SHORTEST, Plan, draft
from hopfqft.drawing.layout.frames import Frame, Shape, baseline, frames, ring, sides
from hopfqft.drawing.layout.network import Link, Links, continuations, incidence, nodes_of, within
from hopfqft.drawing.layout.regions import INSIDE, allotments, fragments
from hopfqft.drawing.layout.sketch import Sketch, crowding
from hopfqft.graphs.canonical import canonical_order

#: How many plans are drawn: the first number always, and up to the second while lines cross or crowd.
_FEW, _MANY = 6, 24
#: Blocks with more links than this get fewer tries.
_LARGE = 24
#: What each fault costs, where a picture e times as wide costs 1.
_FIRST_CROSSING, _CROSSING = 2.2, 0.22
_KINK = 0.4
_GAP = 0.15
_SECOND_CHOICE = 0.1
_BENT_BASELINE = 0.8
_HIDDEN_HOOK = 0.6
_NO_PLAN = 1.5
#: What a picture gains if it has e times as many symmetries.
_SYMMETRY = 0.16


class _Block(NamedTuple):
    """A block in canonical numbering. Parts without legs hang on its ``hooks``."""

    links: tuple[Link, ...]
    ports: tuple[int, ...]
    hooks: tuple[int, ...]
    cluster: bool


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
    best = _best(_Block(tuple(link for link, _ in renamed), next(marked), next(marked), cluster))
    paths = {
        edge: best.paths[k] if order[link.start] == links[edge].start else backwards(best.paths[k])
        for k, (link, edge) in enumerate(renamed)
    }
    return Sketch({node: best.points[k] for k, node in enumerate(order)}, paths)


@lru_cache(maxsize=4096)
def _best(block: _Block) -> Sketch:
    links = dict(enumerate(block.links))
    few, many = (_FEW, _MANY) if len(links) <= _LARGE else (1, 3)
    plans = sorted((p for c in clusterings(links, block.ports) for p in _plans(block, links, c)), key=lambda p: p[0])
    best, least, clean = Sketch(), inf, False
    for tried, (_, penalty, plan) in enumerate(plans[:many]):
        if tried >= few and clean:
            break
        if sketch := draft(plan, links, block.ports, block.hooks):
            cost, crossings, factor = _measured(sketch, block, links, plan.shape, 0.9 * bool(plan.hubs))
            if plan.hubs and (factor > 1.1 or crossings):
                sketch = draft(plan, links, block.ports, block.hooks, min(factor**0.7 + crossings, 1.6)) or sketch
                cost, crossings, factor = _measured(sketch, block, links, plan.shape, 0.9)
            if cost + penalty < least - 1e-6:
                shown = {node for side in plan.sides for node in side.nodes}.union(
                    *(h.points for h in plan.hubs.values())
                )
                best, least = sketch.moved(factor * (1 if shown.issuperset(block.hooks) else 1.3)), cost + penalty
                clean = not crossings and least < log(0.6 * len(links) ** 0.5 + 0.3)
    if not clean:
        sketch = ring_sketch(links, nodes_of(links))
        cost, _, factor = _measured(sketch, block, links, Shape.CIRCLE)
        if cost + _NO_PLAN < least:
            return sketch.moved(factor)
    return best


def ring_sketch(links: Links, nodes: list[int]) -> Sketch:
    """The nodes on a circle, and the links, none of which is a self-loop, as chords."""
    frame = ring(links, nodes)
    stretches, parts = sides(frame, ()), fragments(links, frame)
    plan = Plan(links, {}, frame.shape, stretches, parts, [INSIDE] * len(parts))
    return draft(plan, links, (), ()) or Sketch()


def _plans(block: _Block, whole: Links, clusters: list[Cluster]) -> Iterator[tuple[float, float, Plan]]:
    """Plans with these clusters, each with a guess of its cost, and the part of its cost that measuring misses."""
    links = contracted(whole, clusters)
    hub_of = {node: min(cluster) for cluster in clusters for node in cluster}
    ports = [hub_of.get(port, port) for port in block.ports]
    hooks = [hook for hook in block.hooks if hook not in hub_of]
    hubs = {min(cluster): _cluster_sketch(block, whole, links, cluster) for cluster in clusters}
    line = None if block.cluster else baseline(links, ports)
    shape = Shape.POLYGON if len(ports) > 2 and not block.cluster else Shape.CIRCLE
    around = incidence(links)
    through = {node: pair for node, pair in continuations(whole).items() if node not in hub_of}
    bent = not block.cluster and baseline(whole, block.ports) is not None

    def faults(frame: Frame) -> tuple[float, float]:
        hidden = sum(hook not in frame.nodes for hook in hooks) if frame is not line else 0
        penalty = _GAP * frame.edges.count(None) + _HIDDEN_HOOK * hidden + _BENT_BASELINE * (bent and frame is not line)
        kinks = sum(not set(pair).issubset(frame.edges) for pair in through.values())
        inner = sum(len(edges) > 2 for node, edges in around.items() if node not in frame.nodes)
        penalty += 0.15 * len(clusters) * (len(block.hooks) - (shape is Shape.POLYGON))
        return 2 * penalty + 0.5 * kinks + 0.3 * inner, penalty

    looks = _looks(links, around, [*ports, *hooks, *hubs], ports)
    distinct: dict[Hashable, Frame] = {}
    for frame in [line] * (line is not None) + frames(links, ports, shape):
        if frame is not None:
            distinct.setdefault(
                (frame.shape, _spans(links, frame), *sorted(looks.get(e, 0) for e in frame.edges)), frame
            )
    for (guess, penalty), frame in sorted(((faults(f), f) for f in distinct.values()), key=lambda pair: pair[0])[
        : 2 * _MANY
    ]:
        held = [node for node in frame.nodes if node in ports or node in hooks]
        stretches = sides(frame, held if len(ports) < 2 and len(held) == 2 else ports)
        parts = fragments(links, frame)
        if any(part.feet == {*side.nodes} for side in stretches if side.edges == (None,) for part in parts):
            continue  # that fragment would close the gap
        ways = allotments(parts, frame, stretches, outside=not block.cluster)
        few = ways[: 3 if frame is line else 1 if shape is Shape.CIRCLE else 2]
        for clashes, seconds, regions in few + [way for way in ways[len(few) :] if ways[0][0] and not way[1]]:
            plan = Plan(links, hubs, frame.shape, stretches, parts, regions)
            # A line around the outside of a circle is worth it only to keep a fermion loop round.
            detour = seconds * _SECOND_CHOICE * (5 if frame.shape is Shape.CIRCLE and not through else 1)
            yield guess + _tangle(clashes) + 2 * detour, penalty + detour, plan


def _tangle(crossings: int) -> float:
    """Once lines must cross, a few more crossings are a fair price for symmetry."""
    return _FIRST_CROSSING * bool(crossings) + _CROSSING * crossings


def _spans(links: Links, frame: Frame) -> tuple[int, ...]:
    """How many steps of the frame each chord skips."""
    place = {node: k for k, node in enumerate(frame.nodes)}
    steps = (abs(place[a] - place[b]) for a, b, *_ in links.values() if a in place and b in place)
    return tuple(sorted(min(step, len(place) - step) for step in steps))


def _looks(links: Links, around: dict[int, list[int]], marked: list[int], ports: list[int]) -> dict[int | None, int]:
    """A number for each link that tells it from those which no symmetry takes it to, as far as is cheap."""
    colour = {node: marked.count(node) + 4 * (node in ports) for node in around}
    for _ in range(3):
        views = {
            node: (colour[node], *sorted((colour[links[edge].other(node)], *links[edge][2:]) for edge in edges))
            for node, edges in around.items()
        }
        ranks = {view: rank for rank, view in enumerate(sorted(set(views.values())))}
        colour = {node: ranks[view] for node, view in views.items()}
    seen: dict[Hashable, int] = {}
    return {
        edge: seen.setdefault((*sorted((colour[link.start], colour[link.end])), *link[2:]), len(seen) + 1)
        for edge, link in links.items()
    }


def _cluster_sketch(block: _Block, whole: Links, outer: Links, cluster: Cluster) -> Sketch:
    exits = {node for edge in outer for node in whole[edge][:2]}.union(block.ports)
    return block_sketch(within(whole, cluster), exits & cluster, block.hooks, cluster=True)


def _girth(sketch: Sketch) -> float:
    """The radius of the drawing."""
    marks = [*sketch.points.values(), *(arc.middle for arc in sketch.arcs())]
    centre = sum(marks) / len(marks)
    return max(abs(mark - centre) for mark in marks)


def _measured(
    sketch: Sketch, block: _Block, links: Links, shape: Shape, least: float = 0.0
) -> tuple[float, int, float]:
    """A drawing's cost, its crossings, and the factor that brings it to its proper size, at least ``least``."""
    lines = [(sketch.paths[edge][0], link.width) for edge, link in links.items()]
    girth = _girth(sketch)
    stubs = [(Arc(p, p + girth * unit(p)), 0.0) for p in map(sketch.points.__getitem__, block.ports)]
    crossings, factor = crowding(lines + stubs)
    smallest = 0.46 if block.cluster else 1.0 if shape is Shape.POLYGON else 0.6
    smallest = max(smallest, (0.33 if block.cluster else 0.28) * len(lines) ** 0.5) * (1.2 if crossings else 1)
    smallest *= 1 + 0.2 * max(width for _, width in lines)
    lengths = [SHORTEST + 0.2 * link.width + 0.1 * bool(link.rank) for link in links.values()]
    factor = max(
        factor, least, smallest / girth, *(need / arc.length for need, (arc, _) in zip(lengths, lines, strict=True))
    )
    kinks = 0.0
    for node, pair in continuations(links).items():
        if shape is not Shape.POLYGON or node not in block.ports:
            a, b = (lines[e][0].heading(0) if links[e].start == node else -lines[e][0].heading(1) for e in pair)
            kinks += min(1.0, 2 * abs(phase(-a / b)))
    # Beyond a size that suits the number of links, growth counts thrice.
    excess = max(0.0, log(girth * factor / (2 * smallest)))
    cost = (
        log(girth * factor)
        + 2 * excess
        + _tangle(crossings)
        + _KINK * kinks
        - _SYMMETRY * log(len(sketch.symmetries()) or 1)
    )
    return cost, crossings, min(factor, len(links) / girth)
