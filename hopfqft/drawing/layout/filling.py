"""Drawing the fragments that share a region: the inside of a frame, or the strip beside one of its sides.

A *strand* is a path of links whose inner nodes have no other link. It is drawn as one arc. A *foot* is a node of the
frame at which strands end, and they share the angle there evenly.

Each other node where strands meet lies at the mean of its neighbours, as in Tutte's embedding. Beside a side, let x be
the distance along it and y the distance from it. There the mean is taken of (x, x² + y²), since in these coordinates a
half circle over the side is a straight line.
"""

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from math import atan2, pi, sqrt
from typing import NamedTuple

from hopfqft.drawing.arcs import Arc, along, unit
from hopfqft.drawing.layout.frames import Shape
from hopfqft.drawing.layout.network import Links, follow_line, incidence

#: How much higher than the mean a node beside a side is lifted, which puts a three-line vertex on a half circle.
_LIFT = 1.22
_MOST_BEND = 0.85 * pi

#: The number of a strand, with 0 for its start or −1 for its end.
_End = tuple[int, int]


class Strand(NamedTuple):
    nodes: list[int]
    edges: list[int]


class _Foot(NamedTuple):
    """The angle that a region fills at a foot: from the direction ``first``, through the signed angle ``sweep``."""

    first: complex
    sweep: float


def strands(links: Links, feet: set[int]) -> list[Strand]:
    around = incidence(links)
    through = {node: (edges[0], edges[1]) for node, edges in around.items() if len(edges) == 2 and node not in feet}
    found, seen = [], set()
    for node in sorted(around.keys() - through.keys()):
        for edge in around[node]:
            if edge not in seen:
                found.append(Strand(*follow_line(links, through, node, edge)))
                seen.update(found[-1].edges)
    return found


def inside(runs: Sequence[Strand], shape: Shape, rim: Mapping[int, complex]) -> list[Arc]:
    """The arcs of the strands within a circle or a polygon."""
    points = _harmonic(runs, rim)
    if shape is Shape.POLYGON:
        return _arcs(runs, points, {}, {}, spokes=True)
    feet = {node: _Foot(-1j * unit(point), -pi) for node, point in rim.items()}
    order = {(a, b): -phase((points[b] - rim[a]) * -rim[a].conjugate()) for a, b in _ends(runs) if a in rim}
    return _arcs(runs, points, feet, _queues(runs, order), spokes=True)


def beside(runs: Sequence[Strand], nodes: Sequence[int], path: Sequence[Arc], hand: int) -> list[Arc]:
    """The arcs of the strands to the left (+1) or to the right (−1) of a side."""
    distances = accumulate((arc.length for arc in path), initial=0.0)
    closed = nodes[0] == nodes[-1]
    lifted = _harmonic(
        runs, {n: complex(x, x * x) for n, x in zip(nodes[:-1] if closed else nodes, distances, strict=False)}
    )
    local = {node: complex(z.real, sqrt(max(z.imag - z.real**2, 0))) for node, z in lifted.items()}
    points, feet = {}, {}
    for node, z in local.items():
        point, heading = along(path, z.real)
        points[node] = point if node in nodes else point + 1j * hand * heading * _LIFT * z.imag
        if node in nodes:
            # At a corner the region ends at the leg, which points away from the centre.
            first = unit(point) if node == nodes[-1] and hand > 0 and not closed else heading
            last = unit(point) if node == nodes[0] and hand > 0 and not closed else -heading
            feet[node] = _Foot(first, hand * abs(phase(last / first)))
    steps = {(a, b): local[b] - local[a] for a, b in _ends(runs) if a in feet}
    order = {pair: atan2(abs(step) ** 2, step.real) for pair, step in steps.items()}
    # Outside a circle, right angles would blow an arc up.
    return _arcs(runs, points, feet, _queues(runs, order), spokes=False, ease=0.86 if path[0].bend else 1.0)


def fan(count: int) -> list[float]:
    """The bends of parallel lines."""
    return [(k - (count - 1) / 2) * pi / max(count + 0.5, 1.8) * (1.3 if count == 2 else 1.15) for k in range(count)]


def _ends(runs: Sequence[Strand]) -> list[tuple[int, int]]:
    return [(run.nodes[end], run.nodes[~end]) for run in runs for end in (0, -1)]


def _harmonic(runs: Sequence[Strand], fixed: Mapping[int, complex]) -> dict[int, complex]:
    """The fixed points, and each other end of a strand at the mean of its neighbours. Longer strands pull less."""
    pulls: dict[int, dict[int, float]] = defaultdict(dict)
    for run in runs:
        for end in (0, -1):
            if run.nodes[end] not in fixed:
                pulls[run.nodes[end]][run.nodes[~end]] = 1 / len(run.edges)
    points = dict.fromkeys(pulls, 0j) | dict(fixed)
    for _ in range(200):
        change = 0.0
        for node, pull in pulls.items():
            mean = sum(points[other] * weight for other, weight in pull.items()) / sum(pull.values())
            change, points[node] = change + abs(mean - points[node]), mean
        if change < 1e-7:
            break
    return points


def _queues(runs: Sequence[Strand], order: Mapping[tuple[int, int], float]) -> dict[int, list[_End]]:
    """The ends of strands at each foot, in the order in which they must leave it."""
    keyed = defaultdict(list)
    for k, run in enumerate(runs):
        for end in (0, -1):
            if (pair := (run.nodes[end], run.nodes[~end])) in order:
                # Parallel strands stand in opposite orders at their two ends.
                keyed[pair[0]].append((round(order[pair], 5), -k if end else k, (k, end)))
    return {node: [each for *_, each in sorted(queue)] for node, queue in keyed.items()}


def bend_for(start: complex, end: complex, leaving: complex | None, returning: complex | None) -> float:
    """The bend that best fits two directions: that ``leaving`` the start, and that ``returning`` from the end."""
    back = (end - start).conjugate()
    bends = [sign * phase(sign * way * back) for sign, way in ((1, leaving), (-1, returning)) if way is not None]
    return max(-_MOST_BEND, min(_MOST_BEND, sum(bends) / max(len(bends), 1)))


def _arcs(
    runs: Sequence[Strand],
    points: Mapping[int, complex],
    feet: Mapping[int, _Foot],
    queues: Mapping[int, list[_End]],
    *,
    spokes: bool,
    ease: float = 1.0,
) -> list[Arc]:
    """With ``spokes``, strands that do not have both ends on the frame stay straight. ``ease`` scales the bends."""
    wishes = {
        (k, end): feet[node].first * rect(1, feet[node].sweep * place / (len(queue) + 1))
        for node, queue in queues.items()
        for place, (k, end) in enumerate(queue, 1)
        if not spokes or runs[k].nodes[~end] in feet
    }
    bundles = defaultdict(list)
    for k, run in enumerate(runs):
        bundles[run.nodes[0], run.nodes[-1]].append(k)
    arcs = {}
    for (a, b), bundle in bundles.items():
        for k, bend in zip(bundle, reversed(fan(len(bundle))), strict=True):
            if (k, 0) in wishes or (k, -1) in wishes:
                bend = ease * bend_for(points[a], points[b], wishes.get((k, 0)), wishes.get((k, -1)))
            arcs[k] = Arc(points[a], points[b], bend)
    for _ in range(8):
        turns = _turns(arcs, feet, queues)
        if not turns:
            break
        arcs |= {k: Arc(arcs[k].start, arcs[k].end, arcs[k].bend + turn) for k, turn in turns.items()}
    return [arcs[k] for k in range(len(runs))]


def _turns(arcs: Mapping[int, Arc], feet: Mapping[int, _Foot], queues: Mapping[int, list[_End]]) -> dict[int, float]:
    """Changes of bend that part strands which leave a foot too close together, or in the wrong order."""
    turns: dict[int, float] = defaultdict(float)
    for node, queue in queues.items():
        sweep = feet[node].sweep
        for (j, first), (k, second) in pairwise(queue):
            a, b = (-arcs[n].heading(1) if end else arcs[n].heading(0) for n, end in ((j, first), (k, second)))
            lack = 0.75 / (len(queue) + 1) - phase(b / a) / sweep
            if lack > 0.01:
                turns[j] -= (-0.4 if first else 0.4) * lack * sweep
                turns[k] += (-0.4 if second else 0.4) * lack * sweep
    return turns


def strand_arcs(run: Strand, arc: Arc, radii: Mapping[int, float]) -> list[Arc]:
    """A strand's arc cut at its nodes, with more room for those that stand for clusters."""
    if len(run.edges) == 1:
        return [arc]
    marks = list(accumulate((1 + radii.get(a, 0) + radii.get(b, 0) for a, b in pairwise(run.nodes)), initial=0.0))
    return [arc.part(a / marks[-1], b / marks[-1]) for a, b in pairwise(marks)]
