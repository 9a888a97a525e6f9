"""Circular arcs, of which every line in a picture is made. A point is a complex number, with y upwards."""

from cmath import phase, rect
from collections.abc import Sequence
from math import cos, sin, sqrt, tan

_STRAIGHT = 1e-3
_TINY = 1e-7


def unit(vector: complex) -> complex:
    """The direction of a vector. That of zero is to the right."""
    size = abs(vector)
    return vector / size if size > _TINY else 1 + 0j


def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


class Arc:
    """A circular arc from ``start`` to ``end``, or a straight line.

    ``bend`` is the angle between the chord and the tangent at the start, positive if the arc lies to the left of the
    chord. It is 0 for a straight line, and ±π/2 for a half circle.
    """

    __slots__ = ("bend", "centre", "end", "length", "middle", "radius", "start")

    def __init__(self, start: complex, end: complex, bend: float = 0.0) -> None:
        self.start, self.end = start, end
        chord, halfway = end - start, (start + end) / 2
        if abs(bend) < _STRAIGHT:
            self.bend, self.length, self.middle, self.centre, self.radius = 0.0, abs(chord), halfway, halfway, 0.0
        else:
            self.bend = bend
            self.radius = abs(chord / (2 * sin(bend)))
            self.length = 2 * self.radius * abs(bend)
            self.middle = halfway + 0.5j * chord * tan(bend / 2)
            self.centre = halfway - 0.5j * chord / tan(bend)

    @classmethod
    def through(cls, start: complex, point: complex, end: complex) -> "Arc":
        return cls(start, end, phase((point - start) * (end - point).conjugate()))

    def at(self, fraction: float) -> complex:
        """The point at this fraction of the length."""
        bend = self.bend
        factor = rect(sin(fraction * bend) / sin(bend), bend * (1 - fraction)) if bend else fraction
        return self.start + (self.end - self.start) * factor

    def heading(self, fraction: float) -> complex:
        """The unit tangent at this fraction of the length."""
        return unit(self.end - self.start) * rect(1, self.bend * (1 - 2 * fraction))

    def part(self, first: float, last: float) -> "Arc":
        return Arc(self.at(first), self.at(last), self.bend * (last - first))

    def reversed(self) -> "Arc":
        return Arc(self.end, self.start, -self.bend)

    def distance(self, point: complex) -> float:
        if self.bend:
            spoke = point - self.centre
            if dot(spoke, self.middle - self.centre) >= abs(spoke) * self.radius * cos(self.bend):
                return abs(abs(spoke) - self.radius)
        elif self.length:
            local = (point - self.start) / (self.end - self.start)
            if 0 <= local.real <= 1:
                return abs(local.imag) * self.length
        return min(abs(point - self.start), abs(point - self.end))

    def crossings(self, other: "Arc") -> int:
        """How often the arcs cross, their ends aside."""
        # z ↦ (z − start)/(end − z) takes an arc to the ray at the angle `bend`. So the other arc's points are
        # numbered by t > 0, and one lies on this arc where (a + bt)/(c + dt) is positive: a quadratic equation.
        turn, back = rect(1, other.bend), rect(1, -self.bend)
        a, b = (other.start - self.start) * back, (other.end - self.start) * turn * back
        c, d = (self.end - other.start).conjugate(), ((self.end - other.end) * turn).conjugate()
        square, linear, constant = (b * d).imag, (a * d + b * c).imag, (a * c).imag
        discriminant = linear * linear - 4 * square * constant
        if discriminant < _TINY:
            return 0
        half = -(linear + (sqrt(discriminant) if linear > 0 else -sqrt(discriminant))) / 2
        roots = (constant / half, half / square if square else 0.0)
        return sum(1e-4 < t < 1e4 and ((a + b * t) * (c + d * t)).real > _TINY for t in roots)


#: Arcs that follow each other smoothly. Only a self-loop needs more than one.
Path = tuple[Arc, ...]


def path_length(path: Sequence[Arc]) -> float:
    return sum(arc.length for arc in path)


def along(path: Sequence[Arc], distance: float) -> tuple[complex, complex]:
    """The point and the unit tangent at a distance from the start."""
    for arc in path:
        if distance <= arc.length or arc is path[-1]:
            break
        distance -= arc.length
    fraction = distance / arc.length
    return arc.at(fraction), arc.heading(fraction)


def backwards(path: Path) -> Path:
    return tuple(arc.reversed() for arc in reversed(path))
