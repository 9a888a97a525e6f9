"""The SVG path data of lines, waves, curls and arrows."""

from collections.abc import Iterator
from math import pi

from hopfqft.drawing.arcs import Path, along, path_length

#: Pixels in one unit of a layout.
SCALE = 32.0
#: For waves and curls: the length of a period, the amplitude across the line, and that along it.
_RIPPLES = {"wavy": (0.29, 0.07, 0.0), "curly": (0.2, 0.1, 0.075)}
#: The control points of a Bézier curve for a quarter of a circle lie this far along the tangents.
_HANDLE = 0.55
_LEAD = 0.07
_QUARTERS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def number(value: float) -> str:
    return f"{round(value * SCALE, 1) + 0.0:g}"


def pair(point: complex) -> str:
    return f"{point.real * SCALE:.1f} {-point.imag * SCALE:.1f}"


def line(path: Path, style: str) -> str:
    return "".join(_ripple(path, *_RIPPLES[style]) if style in _RIPPLES else _smooth(path))


def _smooth(path: Path) -> Iterator[str]:
    yield f"M{pair(path[0].start)}"
    # An SVG arc is given by its ends and its radius, and rounding those would move the middle of a half circle.
    for arc in path:
        parts = 1 + int(abs(arc.bend) / 0.8)
        for part in range(1, parts + 1):
            radius, end = number(arc.radius), pair(arc.at(part / parts))
            yield f"A{radius} {radius} 0 0 {int(arc.bend > 0)} {end}" if arc.bend else f"L{end}"


def _ripple(path: Path, period: float, across: float, lengthwise: float) -> Iterator[str]:
    """A wavy or curly line along a path, as one Bézier curve for each quarter of a period.

    The number of half periods is odd, so that the line is its own mirror image and bulges outwards at both ends.
    """
    total = path_length(path)
    lead = min(_LEAD, total / 10) * bool(lengthwise)
    span = total - 2 * lengthwise - 2 * lead
    quarters = 4 * max(1, round(span / period - 0.5)) + 2
    step = span / quarters
    bend, chord = sum(arc.bend for arc in path), path[-1].end - path[0].start
    side = across if (bend or round(chord.real, 3) or chord.imag) > 0 else -across
    previous = ""
    for quarter in range(quarters + 1):
        cosine, sine = _QUARTERS[quarter % 4]
        base, heading = along(path, lead + step * quarter + lengthwise * (1 - cosine))
        outermost = lead and quarter in (0, quarters)
        if outermost:  # a curl eases in from the vertex, where the lines would otherwise tangle
            base, heading = along(path, total * quarter / quarters)
        point = base + heading * 1j * side * sine
        handle = (
            _HANDLE * heading * (3 * lead if outermost else complex(step * 2 / pi + lengthwise * sine, side * cosine))
        )
        if quarter == 0:
            yield f"M{pair(point)}"
            previous = f"C{pair(point + handle)} "
        else:
            yield f"{previous}{pair(point - handle)} {pair(point)}"
            previous = "S"


def arrow(path: Path, fraction: float, size: float) -> str:
    """An arrowhead at a fraction of a line, along the chord of the stretch that it covers."""
    total = path_length(path)
    size = min(size, total / 5)
    tail, tip = along(path, total * fraction - size)[0], along(path, total * fraction + size)[0]
    wing = 0.39j * (tip - tail)
    return f"M{pair(tip)}L{pair(tail + wing)} {pair(tail + 0.14 * (tip - tail))} {pair(tail - wing)}Z"
