"""The plans that are worth drawing for a block, each with an estimate of its cost.

A *plan* chooses the clusters, the frame, and a region for each fragment. Drawing one is slow, so they are ranked first.
"""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from hopfqft.drawing.layout import costs
from hopfqft.drawing.layout.clusters import contracted
from hopfqft.drawing.layout.drafts import BlockPlan
from hopfqft.drawing.layout.frames import Outline, Shape, baseline, frames, sides
from hopfqft.drawing.layout.network import Biconnected, Links, continuations, incidence
from hopfqft.drawing.layout.regions import allotments, fragments
from hopfqft.drawing.layout.sketch import Sketch

_MOST_FRAMES = 48
#: For each shape, how many ways to share out the fragments are tried.
_WAYS = {Shape.LINE: 3, Shape.POLYGON: 2, Shape.CIRCLE: 1}


class Proposal(NamedTuple):
    """A plan, with the ``guess`` that ranks it. The ``penalty`` is added to the measured cost of its drawing."""

    guess: float
    penalty: float
    plan: BlockPlan


def proposals(block: Biconnected, hubs: Mapping[int, Sketch]) -> Iterator[Proposal]:
    """The plans for one choice of clusters. ``hubs`` maps the node that stands for each cluster to its drawing."""
    whole = block.numbered()
    links = contracted(whole, [frozenset(cluster.points) for cluster in hubs.values()])
    hub_of = {node: hub for hub, cluster in hubs.items() for node in cluster.points}
    ports = [hub_of.get(port, port) for port in block.ports]
    hooks = [hook for hook in block.hooks if hook not in hub_of]
    line = None if block.cluster else baseline(links, ports)
    shape = Shape.POLYGON if len(ports) > 2 and not block.cluster else Shape.CIRCLE
    around = incidence(links)
    through = [set(pair) for node, pair in continuations(whole).items() if node not in hub_of]
    straight = not block.cluster and baseline(whole, block.ports) is not None

    def faults(frame: Outline) -> tuple[float, float]:
        penalty = costs.GAP * frame.edges.count(None)
        if frame is not line:
            penalty += (
                costs.HIDDEN_HOOK * sum(hook not in frame.nodes for hook in hooks) + costs.BENT_BASELINE * straight
            )
        penalty += costs.CLUSTER * len(hubs) * (len(block.hooks) - (shape is Shape.POLYGON))
        kinks = sum(not pair.issubset(frame.edges) for pair in through)
        inner = sum(len(edges) > 2 for node, edges in around.items() if node not in frame.nodes)
        return 2 * penalty + 0.5 * kinks + 0.3 * inner, penalty

    looks = _looks(links, around, [*ports, *hooks, *hubs], ports)
    distinct: dict[Hashable, Outline] = {}
    for frame in ([line] if line else []) + frames(links, ports, shape):
        edges = sorted(looks.get(edge, 0) for edge in frame.edges)
        distinct.setdefault((frame.shape, _spans(links, frame), *edges), frame)
    ranked = sorted(((*faults(frame), frame) for frame in distinct.values()), key=lambda each: each[:2])
    for guess, penalty, frame in ranked[:_MOST_FRAMES]:
        held = [node for node in frame.nodes if node in ports or node in hooks]
        stretches = sides(frame, held if len(ports) < 2 and len(held) == 2 else ports)
        parts = fragments(links, frame)
        if any(part.feet == {*side.nodes} for side in stretches if side.edges == (None,) for part in parts):
            continue  # that fragment would close the gap
        ways = allotments(parts, frame, stretches, outside=not block.cluster)
        for place, (clashes, seconds, regions) in enumerate(ways):
            # If no way is free of crossings, the one with no second choices may be the most regular.
            if place < _WAYS[frame.shape] or (ways[0][0] and not seconds):
                # A line around the outside of a circle is hardly worth it, except to keep a fermion loop round.
                detour = seconds * costs.SECOND_CHOICE * (5 if frame.shape is Shape.CIRCLE and not through else 1)
                plan = BlockPlan(links, hubs, frame.shape, stretches, parts, regions)
                yield Proposal(guess + costs.tangle(clashes) + 2 * detour, penalty + detour, plan)


def _spans(links: Links, frame: Outline) -> tuple[int, ...]:
    """How many steps of the frame each chord skips."""
    place = {node: k for k, node in enumerate(frame.nodes)}
    steps = (abs(place[a] - place[b]) for a, b, *_ in links.values() if a in place and b in place)
    return tuple(sorted(min(step, len(place) - step) for step in steps))


def _looks(links: Links, around: dict[int, list[int]], marked: list[int], ports: list[int]) -> dict[int | None, int]:
    """A number for each link, equal for links that a symmetry exchanges, so that equivalent frames are tried once.

    It comes from three rounds of colour refinement, so a few links that differ may get the same number too.
    """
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
