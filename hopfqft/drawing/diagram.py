"""A graph as lines, vertices and labels at fixed coordinates. The SVG and TikZ writers both start from this."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hopfqft.drawing import lettering
from hopfqft.drawing.arcs import Arc, Path, along, dot, path_length, unit
from hopfqft.drawing.layout.network import Link, Links, continuations
from hopfqft.drawing.layout.sketch import Sketch
from hopfqft.drawing.layout.whole import connected_sketches
from hopfqft.drawing.styles import Pen, is_generic, pens
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import ANY_FIELD, Species
from hopfqft.graphs.process import Process
from hopfqft.graphs.slots import interactions_of, slot_nodes, species_of
from hopfqft.renormalization.marks import KINETIC, MASS, MarkedGraph, vertex_marks
from hopfqft.theories.theory import namesakes

#: The space between connected parts in a row and in a stack, and that around a line for its waves and arrows.
_APART, _UNDER, _MARGIN = 0.35, 0.2, 0.2
#: A picture with names on its internal lines is this much larger, and more so if such a line is crossed.
_NAMED, _NAMED_AND_CROSSED = 1.2, 1.7
_WIDTHS = {"wavy": 1.0, "curly": 1.6}
_PARTS = {KINETIC: r"\mathrm{kin}", MASS: r"\mathrm{mass}"}


class Stroke(NamedTuple):
    """The line of an edge. A charged one runs with the particle, from the conjugate field to the field."""

    start: int
    end: int
    path: Path
    style: str
    arrow: bool
    #: The fraction of the length at which the arrow stands.
    arrow_at: float


class Label(NamedTuple):
    """A formula, with the centre of its box. ``node`` is the leg that it names, or ``None`` for any other label."""

    latex: str
    centre: complex
    node: int | None = None

    def corners(self) -> list[complex]:
        half = complex(lettering.width(self.latex) / 2, 0.62 * lettering.SIZE)
        return [self.centre - half, self.centre + half]


class DrawnGraph(NamedTuple):
    """All that a picture shows. ``points`` has the position of each *node*: the legs' outer ends, then the vertices.

    The picture spans 0 ≤ x ≤ ``width`` and ``bottom`` ≤ y ≤ ``top``. In a sum, the plus signs stand at the height y =
    0.
    """

    points: list[complex]
    legs: int
    #: How each vertex is shown, by node: as a "dot", a "bold" dot, a "counterterm", or as its mark, KINETIC or MASS.
    symbols: dict[int, str]
    strokes: list[Stroke]
    labels: list[Label]
    width: float
    top: float
    bottom: float


class _Part(NamedTuple):
    """A connected part in the box from ``low`` to ``high``, with its legs around the height ``level``."""

    sketch: Sketch
    labels: list[Label]
    low: complex
    high: complex
    level: float
    #: Where it stands under a wider part: 0 is on the left, and 1 on the right.
    side: float


def diagram(graph: Graph, *, terse: bool = False) -> DrawnGraph:
    """Lay out a graph and label it.

    A ``terse`` diagram is for formulas. It names a leg only if the style of its line does not tell the field, and it
    does not sort the legs into incoming and outgoing.
    """
    model, count = graph.theory, len(graph.legs)
    pen, generic = pens(model), is_generic(model)
    nodes = slot_nodes(graph)
    species, edges = species_of(graph), graph.edges
    fields = [species[a] for a, _ in edges]
    links = {
        k: Link(nodes[b], nodes[a], 0 if generic else _rank(field), _WIDTHS.get(pen[field.name].style, 0.0))
        for k, ((a, b), field) in enumerate(zip(edges, fields, strict=True))
    }
    named = {k: field for k, field in enumerate(fields) if pen[field.name].named and min(edges[k]) >= count}
    process = graph.legs if isinstance(graph.legs, Process) and not terse else None
    legs = _leg_order(graph) if process is None else list(range(count))
    names = [
        "" if terse and not pen[field].named else name
        for field, name in zip(graph.legs, _leg_names(graph, process), strict=True)
    ]
    parts = []
    for part in connected_sketches(count + len(graph.kinds), links, legs, process.sides()[0] if process else None):
        crossed = any(_crossing(part, k) for k in named if k in part.paths)
        sketch = part.moved(_NAMED_AND_CROSSED if crossed else _NAMED) if named else part
        ends = [leg for leg in legs if leg in sketch.points]
        own = [
            _beside(names[leg], sketch.points[leg], -sketch.tangents(leg)[0], 0.1, leg) for leg in ends if names[leg]
        ]
        own += _line_labels(
            sketch, links, {k: field for k, field in named.items() if k in sketch.paths}, namesakes(model)
        )
        marks = [point + _MARGIN * corner for point in sketch.outline() for corner in (1 + 1j, -1 - 1j)]
        marks += [corner for label in own for corner in label.corners()]
        xs, ys = [mark.real for mark in marks], [mark.imag for mark in marks]
        levels = [sketch.points[leg].imag for leg in ends] or ys
        side = 0.5 if process is None else _side({leg in process.sides()[0] for leg in ends})
        low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
        parts.append(_Part(sketch, own, low, high, (min(levels) + max(levels)) / 2, side))
    whole, labels = Sketch(), list[Label]()
    width = top = bottom = 0.0
    for each, shift in zip(parts, _stacked(parts) if count and len(parts) > 1 else _in_a_row(parts), strict=True):
        whole.add(each.sketch.moved(1, shift))
        labels += [label._replace(centre=label.centre + shift) for label in each.labels]
        low, high = each.low + shift, each.high + shift
        width, top, bottom = max(width, high.real), max(top, high.imag), min(bottom, low.imag)
    if isinstance(graph, MarkedGraph) and graph.part:
        labels.append(_beside(_PARTS[graph.part], complex(width / 2, bottom), -1j, 0.0))
        bottom = labels[-1].corners()[0].imag
    return DrawnGraph(
        [whole.points[node] for node in sorted(whole.points)],
        count,
        {count + vertex: symbol for vertex, symbol in enumerate(_symbols(graph))},
        [_stroke(whole, k, links[k], pen[field.name]) for k, field in enumerate(fields)],
        labels,
        width,
        top,
        bottom,
    )


def _symbols(graph: Graph) -> list[str]:
    marks, plain = vertex_marks(graph), "bold" if is_generic(graph.theory) else "dot"
    return ["counterterm" if each.loops else marks.get(k, plain) for k, each in enumerate(interactions_of(graph))]


def _side(incoming: set[bool]) -> float:
    """A part that only takes particles in stands on the left, and one that only gives them out on the right."""
    return 0.5 + (False in incoming) / 2 - (True in incoming) / 2


def _in_a_row(parts: Sequence[_Part]) -> Iterator[complex]:
    """How far to shift each part."""
    left = 0.0
    for part in parts:
        yield complex(left - part.low.real, -part.level)
        left += (part.high - part.low).real + _APART


def _stacked(parts: Sequence[_Part]) -> Iterator[complex]:
    """Parts with legs go one under another. In a row, the legs of one would seem to go on into the next."""
    sizes = [part.high - part.low for part in parts]
    width, top = max(size.real for size in sizes), (sum(size.imag + _UNDER for size in sizes) - _UNDER) / 2
    for part, size in zip(parts, sizes, strict=True):
        yield complex(part.side * (width - size.real) - part.low.real, top - part.high.imag)
        top -= size.imag + _UNDER


def _crossing(sketch: Sketch, edge: int) -> list[Arc]:
    """The arcs that cross a line."""
    path = sketch.paths[edge]
    others = (arc for each in sketch.paths.values() if each is not path for arc in each)
    return [arc for arc in others if any(own.crossings(arc) for own in path)]


def _stroke(sketch: Sketch, edge: int, link: Link, pen: Pen) -> Stroke:
    """An arrow stands in the middle of its line, unless another crosses there: it would look like a vertex."""
    path, crossing = sketch.paths[edge], _crossing(sketch, edge) if pen.arrow else []

    def room(fraction: float) -> float:
        point = along(path, fraction * path_length(path))[0]
        return round(min([0.3, *(arc.distance(point) for arc in crossing)]), 3)

    arrow_at = max((0.5, 0.75, 0.25), key=room) if crossing else 0.5
    return Stroke(link.start, link.end, path, pen.style, pen.arrow, arrow_at)


def _rank(field: Species) -> int:
    """A field's ``Link.rank``: fermion lines are kept smooth first, and then those of charged bosons."""
    return 2 if field.odd else int(field.charged)


def _leg_order(graph: Graph) -> list[int]:
    """The legs clockwise from the upper right, for a graph that is no process.

    They keep their order, so the later half is on the left. Of three legs, one that is unlike the other two, as the
    photon is at a QED vertex, goes last.
    """
    order = list(range(len(graph.legs)))
    if len(order) == 3:
        lines = [min(name, graph.theory.field(name).conjugate) for name in graph.legs]
        if len(set(lines)) == 2:
            order.sort(key=lambda leg: -lines.count(lines[leg]))
    return order


def _leg_names(graph: Graph, process: Process | None) -> list[str]:
    """Each leg's field or particle, with an argument if it could be taken for another leg, or for a coupling."""
    fields = graph.legs if process is None else process.particles(graph.theory)
    names = ["" if name == ANY_FIELD else graph.theory.field(name).latex for name in fields]
    sides = [range(len(names))] if process is None else process.sides()
    unclear = namesakes(graph.theory).intersection(fields)
    if graph.labelled and (unclear or any(len({names[leg] for leg in side}) < len(side) for side in sides)):
        return [f"{name}(x_{{{leg}}})" if name else f"x_{{{leg}}}" for leg, name in enumerate(names, 1)]
    return [name + "(x)" * (field in unclear) for field, name in zip(fields, names, strict=True)]


def _beside(latex: str, point: complex, direction: complex, gap: float, node: int | None = None) -> Label:
    """A label whose box keeps a gap from a point."""
    half = Label(latex, 0j).corners()[1]
    reach = direction / max(abs(direction.real), abs(direction.imag))
    return Label(latex, point + gap * direction + complex(reach.real * half.real, reach.imag * half.imag), node)


def _line_labels(sketch: Sketch, links: Links, named: dict[int, Species], unclear: frozenset[str]) -> list[Label]:
    """Labels for the ``named`` internal lines. Consecutive edges of one field share one, where there is most room."""
    if not named:
        return []
    joints = [(a, b) for a, b in continuations(links).values() if a in named and named[a] == named.get(b)]
    arcs, centre = sketch.arcs(), sketch.centre()
    labels: list[Label] = []

    def room(label: Label, crossing: list[Arc]) -> float:
        low, high = label.corners()
        reach = max((high - low).real - (high - low).imag, 0) / 2
        marks = (label.centre - reach, label.centre + reach)
        free = [arc.distance(mark) for arc in arcs for mark in marks]
        free += [
            abs(mark - other.centre) - lettering.width(other.latex) / 2 - 0.1 for other in labels for mark in marks
        ]
        # Near a crossing, a name could belong to either line.
        return min(0.33, *free) + 0.6 * min([0.8, *(arc.distance(label.centre) for arc in crossing)])

    for run in connected_parts(named, joints):
        field = named[run[0]]
        options = _options(
            field.latex + "(x)" * (field.name in unclear), [(sketch.paths[k], links[k].width) for k in run], centre
        )
        crossing = [arc for k in run for arc in _crossing(sketch, k)]
        labels.append(max(options, key=lambda option: round(room(option[0], crossing) + 0.02 * option[1], 5))[0])
    return labels


def _options(latex: str, lines: Sequence[tuple[Path, float]], centre: complex) -> Iterator[tuple[Label, float]]:
    """The possible places for a line's name, each with a score that favours the middle, the outside and the top."""
    for path, width in lines:
        for fraction in (0.5, 0.3, 0.7, 0.2, 0.8):
            point, heading = along(path, fraction * path_length(path))
            for normal in (1j * heading, -1j * heading):
                liking = dot(normal, unit(point - centre)) * (abs(point - centre) > 0.05) + 0.3 * normal.imag
                yield _beside(latex, point, normal, 0.15 + 0.03 * width), liking - 3 * (fraction != 0.5)
