"""Adding the branches without legs, such as tadpoles and self-loops, to a drawing.

Each goes into a *gap*: the angle between two neighbouring lines at its node. A *stalk* is the bridge by which a tadpole
hangs.
"""

from cmath import rect
from collections.abc import Iterator, Sequence
from math import cos, inf, pi, tan, tau

from hopfqft.drawing.arcs import Arc, dot, unit
from hopfqft.drawing.layout.sketch import ROOM, WIDTH, Sketch
from hopfqft.drawing.layout.tree import Tree

#: The (scale, length of the stalk) to try in turn, until a branch touches nothing.
_VARIANTS = ((1.0, 1.0), (0.8, 1.0), (1.0, 1.9), (0.6, 0.9), (0.8, 3.2), (0.42, 0.9))
#: The penalty for each step down that list, and the length that is kept free for a leg's label.
_SHRINKING, _LABEL = 0.08, 0.8
#: A circle fits a gap of this angle. In a narrower one, a self-loop is a petal and a block is pinched.
_WIDE = 0.93 * pi


class Hangers:
    """Draws the branches of one tree, at ``scale`` times their natural size."""

    def __init__(self, tree: Tree, scale: float) -> None:
        self._tree, self._scale = tree, scale
        self._drawn: dict[tuple[int, int, float, float], Sketch] = {}

    def complete(self, sketch: Sketch, entry: int | None = None) -> None:
        """Add what hangs on the nodes of a sketch, other than the one by which it is entered."""
        tree, centre = self._tree, sketch.centre()
        for node in [node for node in sketch.points if node != entry]:
            waiting = [piece for piece in tree.at[node] if next(iter(tree.pieces[piece])) not in sketch.paths]
            waiting.sort(key=lambda piece: -tree.contents(piece, node)[1])
            bridges = list(filter(tree.is_bridge, tree.at[node]))
            # Two bridges make a straight line first, with room for a circle on either side.
            line = bridges if len(bridges) == 2 and len(tree.at[node]) <= 4 else []
            for group in ([p for p in waiting if p in line], [p for p in waiting if p not in line]):
                if group:
                    sketch.add(self._hung(sketch, node, group, sketch.points[node] - centre))

    def _hung(self, sketch: Sketch, node: int, waiting: Sequence[int], away: complex) -> Sketch:
        links, root = self._tree.links, sketch.points[node]
        ends = [(sketch.points[leg], sketch.tangents(leg)[0]) for leg in self._tree.legs if leg in sketch.points]
        obstacles = sketch.lines(links) + [(Arc(end, end - _LABEL * inwards), 1.0) for end, inwards in ends]
        best, least = Sketch(), inf
        for rank, (scale, stalk) in enumerate(_VARIANTS):
            for places in _places(sketch.gaps(node), len(waiting), away):
                trial, trouble = Sketch(), 0.0
                for piece, (direction, room) in zip(waiting, places, strict=True):
                    branch = self._branch(piece, node, min(room, pi), stalk).moved(scale * direction, root)
                    trouble += _trouble(branch.lines(links), obstacles + trial.lines(links), root)
                    trial.add(branch)
                if trouble + _SHRINKING * rank < least - 1e-6:
                    best, least = trial, trouble + _SHRINKING * rank
                if least <= _SHRINKING * rank:
                    return best
        return best

    def _has_stalk(self, node: int) -> bool:
        return len(self._tree.at[node]) == 2 and any(map(self._tree.is_bridge, self._tree.at[node]))

    def _branch(self, piece: int, entry: int, room: float, stalk: float) -> Sketch:
        """A branch that starts at the origin and points to the right, in a gap of the angle ``room``."""
        tree = self._tree
        key = (
            piece,
            entry,
            0.0 if tree.is_bridge(piece) else round(room, 2),
            stalk if room < _WIDE or tree.is_bridge(piece) else 1,
        )
        if key not in self._drawn:
            edge, link = next(iter(tree.pieces[piece].items()))
            # A wide line would run into the one that it touches as a tangent.
            if not self._has_stalk(entry) and any(k.width and entry in k[:2] for k in tree.pieces[piece].values()):
                room = min(room, 0.9 * _WIDE)
            if tree.is_loop(piece):
                sketch = Sketch({entry: 0j}, {edge: self_loop(self._scale * (1.15 + 0.25 * link.width), room)})
            elif tree.is_bridge(piece):
                sketch = tree.bridge(piece, entry, stalk * max(self._scale, 0.7 + 0.2 * link.width))
            else:
                sketch = tree.block(piece, [entry]).fitted([(entry, -1)])
                if room < _WIDE:
                    sketch = sketch.pinched(entry, room / max(stalk, 1) ** 0.7)
                scale = self._scale if len(tree.pieces[piece]) == 2 else max(self._scale, 0.9)
                sketch = sketch.moved(scale, -scale * sketch.points[entry])
            self.complete(sketch, entry)
            self._drawn[key] = sketch
        return self._drawn[key]


def _trouble(lines: Sequence[tuple[Arc, float]], obstacles: Sequence[tuple[Arc, float]], root: complex) -> float:
    """How badly a branch collides with the obstacles: the number of crossings, plus up to 1 for coming too close."""
    crossings, shortfall = 0, 0.0
    for arc, width in lines:
        marks = [mark for mark in map(arc.at, (0, 0.25, 0.5, 0.75, 1)) if abs(mark - root) > 1e-6]
        for obstacle, other_width in obstacles:
            room = ROOM + WIDTH * (width + other_width)
            if abs(arc.middle - obstacle.middle) < (arc.length + obstacle.length) / 2 + room:
                crossings += arc.crossings(obstacle)
                for mark in marks:
                    shortfall = max(shortfall, 1 - obstacle.distance(mark) / min(room, 0.22 * abs(mark - root)))
    return crossings + shortfall


def self_loop(size: float, room: float) -> tuple[Arc, ...]:
    """A circle from the origin to the right, or a petal where the angle ``room`` is too narrow for one."""
    if room >= _WIDE:
        return Arc(0j, complex(size), pi / 2), Arc(complex(size), 0j, pi / 2)
    half = min(0.33 * room, 0.62)
    reach = max(0.66 * size, 0.2 / tan(half)) * cos(half) / 0.82
    upper, lower = rect(reach, half), rect(reach, -half)
    return Arc(0j, upper), Arc(upper, lower, pi / 2 + half), Arc(lower, 0j)


def _places(gaps: list[tuple[float, float]], count: int, away: complex) -> Iterator[list[tuple[complex, float]]]:
    """Ways to give each of ``count`` branches a direction and an angle of room, the most pleasing first."""
    if not gaps:
        yield [(rect(1, tau * k / count + (pi / 2 if count % 2 else 0)), tau / count) for k in range(count)]
        return

    def appeal(gap: tuple[float, float]) -> float:
        middle = rect(1, gap[0] + gap[1] / 2)
        return round(min(gap[1], pi) + 0.5 * dot(middle, unit(away)) * (abs(away) > 0.01) + 0.1 * middle.imag, 5)

    gaps = sorted((gap for gap in gaps if gap[1] > 0.01), key=appeal, reverse=True)
    shares = [[count * (k == chosen) for k in range(len(gaps))] for chosen in range(min(len(gaps), 3))]
    if count > 1:
        spread = [0] * len(gaps)
        for _ in range(count):
            spread[max(range(len(gaps)), key=lambda k: round(gaps[k][1] / (spread[k] + 1), 5))] += 1
        shares.insert(0 if abs(away) < 0.01 or len(gaps) != 2 else 1, spread)
    for share in shares:
        places = [
            (abs(2 * k + 1 - n), rect(1, first + width * (k + 1) / (n + 1)), width if n == 1 else width / (n + 1))
            for (first, width), n in zip(gaps, share, strict=True)
            for k in range(n)
        ]
        yield [place[1:] for place in sorted(places, key=lambda place: place[0])]
