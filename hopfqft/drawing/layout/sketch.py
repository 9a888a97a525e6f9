"""A *sketch* is a drawing of part of a graph, as points and arcs. Here it is moved, turned and measured."""

from cmath import phase, rect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from math import sin, tau

from hopfqft.drawing.arcs import Arc, Path, unit
from hopfqft.drawing.layout.network import Links

_SAME = 1e-6
#: The room between two plain lines, and what each unit of their widths adds. The unit is the length of a leg.
ROOM, WIDTH = 0.27, 0.1


@dataclass
class Sketch:
    """A point for each node, and for each link a path from its start to its end."""

    points: dict[int, complex] = field(default_factory=dict)
    paths: dict[int, Path] = field(default_factory=dict)

    def arcs(self) -> list[Arc]:
        return [arc for path in self.paths.values() for arc in path]

    def lines(self, links: Links) -> list[tuple[Arc, float]]:
        """Each arc with its width."""
        return [(arc, links[edge].width) for edge, path in self.paths.items() for arc in path]

    def add(self, other: "Sketch") -> None:
        self.points |= other.points
        self.paths |= other.paths

    def _mapped(self, point: Callable[[complex], complex], arc: Callable[[Arc], Arc]) -> "Sketch":
        return Sketch(
            {node: point(place) for node, place in self.points.items()},
            {edge: tuple(map(arc, path)) for edge, path in self.paths.items()},
        )

    def moved(self, factor: complex = 1, shift: complex = 0) -> "Sketch":
        """Turned and scaled about the origin, then shifted."""
        return self._mapped(
            lambda z: z * factor + shift, lambda a: Arc(a.start * factor + shift, a.end * factor + shift, a.bend)
        )

    def mirrored(self) -> "Sketch":
        return self._mapped(complex.conjugate, lambda a: Arc(a.start.conjugate(), a.end.conjugate(), -a.bend))

    def pinched(self, node: int, room: float) -> "Sketch":
        """With a node pulled away from the origin into a tip, so that its lines fit in the angle ``room``."""
        old, half = self.points[node], 0.35 * room
        widest = max(abs(phase(-tangent / old)) for tangent in self.tangents(node))
        if widest <= half + 0.1:
            return self
        tip = old * (1 + (0.6 if len(self.points) == 2 else 1) * (1 / sin(half) - 1))

        def drawn_out(arc: Arc) -> Arc:
            if abs(arc.start - old) < _SAME:
                leaving = -old * rect(1, phase(-arc.heading(0) / old) * half / widest)
                return Arc(tip, arc.end, phase(leaving / (arc.end - tip)))
            return drawn_out(arc.reversed()).reversed() if abs(arc.end - old) < _SAME else arc

        return self._mapped(lambda point: tip if point == old else point, drawn_out)

    def fitted(self, wishes: Sequence[tuple[int, complex]]) -> "Sketch":
        """Turned about the origin, and mirrored if that helps, so that nodes lie in the wished directions."""
        options = []
        for sketch in (self, self.mirrored()):
            overlap = sum(direction * unit(sketch.points[node]).conjugate() for node, direction in wishes)
            weight = sketch.centre() * unit(overlap)
            options.append(((round(abs(overlap), 4), round(weight.imag, 4), round(weight.real, 4)), sketch, overlap))
        _, sketch, overlap = max(options, key=lambda option: option[0])
        return sketch.moved(unit(overlap))

    def centre(self) -> complex:
        marks = [arc.middle for arc in self.arcs()] or list(self.points.values())
        return sum(marks) / len(marks)

    def outline(self) -> list[complex]:
        """The nodes and some points on each curved arc: enough to find the bounding box."""
        curves = [arc for arc in self.arcs() if arc.bend]
        return [*self.points.values(), *(arc.at(k / 8) for arc in curves for k in range(1, 8))]

    def tangents(self, node: int) -> list[complex]:
        """The directions in which lines leave a node."""
        point, arcs = self.points[node], self.arcs()
        leaving = [arc.heading(0) for arc in arcs if abs(arc.start - point) < _SAME]
        return leaving + [-arc.heading(1) for arc in arcs if abs(arc.end - point) < _SAME]

    def gaps(self, node: int) -> list[tuple[float, float]]:
        """The sectors between the lines at a node, each as its first angle and its width."""
        angles = sorted(map(phase, self.tangents(node)))
        return [(a, b - a) for a, b in zip(angles, [*angles[1:], *(a + tau for a in angles[:1])], strict=True)]

    def symmetries(self) -> list[tuple[complex, bool]]:
        """The maps z ↦ turn·z and z ↦ turn·z̄ about the centre that keep the picture, as (turn, mirror)."""
        centre = self.centre()
        marks = [arc.middle - centre for arc in self.arcs()] + [point - centre for point in self.points.values()]
        far = max(marks, key=abs)
        slack = 0.01 * abs(far)
        found = []
        for image in (mark for mark in marks if abs(far) - abs(mark) < slack):
            for mirror in (False, True):
                turn = image / (far.conjugate() if mirror else far)
                images = (turn * (mark.conjugate() if mirror else mark) for mark in marks)
                if all(any(abs(moved - mark) < slack for mark in marks) for moved in images):
                    found.append((turn, mirror))
        return found


def crowding(lines: Iterable[tuple[Arc, float]]) -> tuple[int, float]:
    """The number of crossings, and the factor of enlargement that leaves room between the (arc, width) lines."""
    crossings, factor = 0, 0.0
    earlier: list[tuple[Arc, float, tuple[complex, ...]]] = []
    for a, width, marks in ((arc, width, (arc.at(0.25), arc.at(0.75))) for arc, width in lines):
        for b, other_width, other_marks in earlier:
            room = ROOM + WIDTH * (width + other_width)
            if (apart := abs(a.middle - b.middle) - (a.length + b.length) / 2) > 0 and apart * factor > room:
                continue
            crossed = a.crossings(b)
            crossings += crossed
            mine = [end for end in (a.start, a.end) if abs(end - b.start) > _SAME < abs(end - b.end)]
            theirs = [end for end in (b.start, b.end) if abs(end - a.start) > _SAME < abs(end - a.end)]
            if not crossed:
                adjacent = len(mine) < 2
                mine += (a.middle,) if adjacent else (a.middle, *marks)
                theirs += (b.middle,) if adjacent else (b.middle, *other_marks)
            nearest = min([*map(b.distance, mine), *map(a.distance, theirs)], default=room)
            factor = max(factor, room / max(nearest, _SAME))
        earlier.append((a, width, marks))
    return crossings, factor
