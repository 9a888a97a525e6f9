"""Diagrams and their coefficients as SVG.

The markup has no ids and takes its colour from the text around it, so any number of pictures can share a page.
"""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import accumulate, islice
from textwrap import wrap
from typing import NamedTuple

from hopfqft.drawing import lettering
from hopfqft.drawing.arcs import path_length
from hopfqft.drawing.diagram import DrawnGraph, Label, Stroke, diagram
from hopfqft.drawing.svg_lines import arrow, line, number, pair
from hopfqft.drawing.terms import Coefficient, counted, summands
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import tracked
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.renormalization.marks import KINETIC

#: The most graphs on one sheet, whose size must be known before any of it is written.
MOST_ON_A_SHEET = 5000
_SHEET_WIDTH, _PAD, _LEADING = 34.0, 0.15, 0.45
_DOTS, _CROSS, _SQUARE = {"dot": 0.06, "bold": 0.1}, 0.15, 0.13
_ARROWS = {"wavy": 0.16, "curly": 0.16}
_FONT = "'STIX Two Text','Times New Roman',Times,'Liberation Serif',serif"
# As a file or an <img>, a picture cannot know the colours of the page, so it brings its own paper. Inside a page it is
# not the root, and the rule does nothing.
_PAPER = '<style>svg:root>.paper{fill:#fff}</style><rect class="paper" width="100%" height="100%" rx="4" fill="none"/>'
_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class Box(NamedTuple):
    """A piece of SVG that spans 0 ≤ x ≤ ``width`` and ``bottom`` ≤ y ≤ ``top``. A row aligns boxes at y = 0."""

    markup: str
    width: float
    top: float
    bottom: float

    def placed(self, point: complex) -> str:
        return f'<g transform="translate({pair(point)})">{self.markup}</g>'


def text(content: str) -> str:
    """Any text as the content of an XML or HTML element."""
    return escape(_NOT_XML.sub("\ufffd", content), quote=False)


def picture(graph: Graph, *, terse: bool = False) -> Box:
    drawn = diagram(graph, terse=terse)
    lines = "".join(map(_stroke, drawn.strokes))
    arrows = "".join(
        f'<path class="arrow" d="{arrow(each.path, each.arrow_at, _ARROWS.get(each.style, 0.12))}"/>'
        for each in drawn.strokes
        if each.arrow
    )
    vertices = "".join(_vertex(drawn.points[node], symbol) for node, symbol in drawn.symbols.items())
    markup = (
        f'<g class="diagram"><title>{text(str(graph))}</title><g fill="none" stroke="currentColor">{lines}</g>{arrows}'
        f"{vertices}{''.join(_label(label, drawn) for label in drawn.labels)}</g>"
    )
    return Box(markup, drawn.width, drawn.top, drawn.bottom)


def _stroke(stroke: Stroke) -> str:
    total, pattern = path_length(stroke.path), ""
    if stroke.style == "dashed":  # with a dash at either end
        dash = total / (1.75 * max(1, round(total / 0.27 - 0.5)) + 1)
        pattern = f' stroke-dasharray="{number(dash)} {number(0.75 * dash)}" stroke-linecap="butt"'
    elif stroke.style == "dotted":
        pattern = f' stroke-dasharray="0 {number(total / max(2, round(total / 0.125)))}" stroke-width="1.9"'
    return f'<path class="{stroke.style}" d="{line(stroke.path, stroke.style)}"{pattern}/>'


def _vertex(point: complex, symbol: str) -> str:
    if symbol in _DOTS:
        return f'<circle cx="{number(point.real)}" cy="{number(-point.imag)}" r="{number(_DOTS[symbol])}"/>'
    if symbol == "counterterm":
        path = "".join(f"M{pair(point - _CROSS * arm)}L{pair(point + _CROSS * arm)}" for arm in (1 + 1j, 1 - 1j))
    else:
        path = "M" + "L".join(pair(point + _SQUARE * corner) for corner in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j)) + "Z"
    fill = ' fill="none"' * (symbol == KINETIC)
    return f'<path class="{symbol}" d="{path}"{fill} stroke="currentColor" stroke-width="1.9"/>'


def _label(label: Label, drawn: DrawnGraph) -> str:
    """A leg's name is anchored at the side that faces the leg, since its true width depends on the reader's font."""
    half = lettering.width(label.latex) / 2
    offset = 0.0 if label.node is None else (label.centre - drawn.points[label.node]).real
    anchor, shift = ("start", -half) if offset > half else ("end", half) if offset < -half else ("middle", 0.0)
    return _formula(label.latex, label.centre + shift, anchor)


def _formula(latex: str, point: complex, anchor: str = "middle") -> str:
    """Fonts misplace combining accents. So an accented letter is centred on a known point, under a drawn accent."""
    runs, baseline = lettering.runs(latex), point.imag - 0.29 * lettering.SIZE
    left = point.real - lettering.width(latex) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    edges = list(accumulate(map(lettering.text_width, runs), initial=left))
    marked = [k for k, run in enumerate(runs) if run.accents]
    x, anchor = (edges[marked[0]], "end") if marked else (point.real, anchor)
    spans, accents, height = [], [], 0.0
    for k, run in enumerate(runs):
        wanted = lettering.SIZE * (0.0, 0.38, -0.22)[run.level]
        style = ' font-style="italic"' * run.italic
        if run.accents:
            middle = (edges[k] + edges[k + 1]) / 2
            style += f' x="{number(middle)}" text-anchor="middle"'
            accents.append(_accent(run, complex(middle, baseline + wanted)))
        elif k - 1 in marked:
            style += f' x="{number(edges[k])}" text-anchor="start"'
        style += f' font-size="{number(lettering.SCRIPT * lettering.SIZE)}"' if run.level else ""
        style += f' dy="{number(height - wanted)}"' if wanted != height else ""
        spans.append(f"<tspan{style}>{text(run.text)}</tspan>")
        height = wanted
    place = f'x="{number(x)}" y="{number(-baseline)}"'
    return f'<text {place} text-anchor="{anchor}">{"".join(spans)}</text>{"".join(accents)}'


def _accent(run: lettering.TextRun, foot: complex) -> str:
    path = "".join("M" + "L".join(pair(foot + point) for point in line) for line in lettering.accent_lines(run))
    return f'<path class="accent" d="{path}" fill="none" stroke="currentColor" stroke-width="0.8"/>'


def formula(latex: str) -> Box:
    width = lettering.width(latex)
    return Box(_formula(latex, complex(width / 2)), width, 0.7 * lettering.SIZE, -0.7 * lettering.SIZE)


def factors(coefficient: Coefficient) -> list[Box]:
    """The boxes that stand before a diagram."""
    sign, above, below = coefficient
    if not below:
        return [formula(latex) for latex in (sign, above) if latex]
    width, shift = max(map(lettering.width, (above, below))) + 0.06, 0.68 * lettering.SIZE
    parts = _formula(above, complex(width / 2, shift)) + _formula(below, complex(width / 2, -1.1 * shift))
    bar = f'<path d="M0 0H{number(width)}" stroke="currentColor" stroke-width="0.8"/>'
    return [formula(sign)] * bool(sign) + [Box(parts + bar, width, 2.1 * shift, -2.1 * shift)]


def row(boxes: Sequence[Box], gap: float = _PAD) -> Box:
    markup, right = [], 0.0
    for box in boxes:
        markup.append(box.placed(complex(right)))
        right += box.width + gap
    return Box("".join(markup), right - gap, max(box.top for box in boxes), min(box.bottom for box in boxes))


def term(coefficient: Coefficient, graph: Graph) -> Box:
    # Set close, a coupling would seem to multiply the name of a leg.
    front = factors(coefficient)
    return row([row(front), picture(graph)], 0.4 if graph.legs else 0.25) if front else picture(graph)


def _element(box: Box, extra: str, backdrop: str) -> str:
    width, height = number(box.width + 2 * _PAD), number(box.top - box.bottom + 2 * _PAD)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" fill="currentColor" stroke-width="1.2" stroke-linecap="round" stroke-linejoin="round" '
        f'font-family="{_FONT}" font-size="{number(lettering.SIZE)}"{extra}>'
        f"{backdrop}{box.placed(complex(_PAD, -_PAD - box.top))}</svg>"
    )


def document(box: Box) -> str:
    """An SVG that can stand alone."""
    return _element(box, "", _PAPER) + "\n"


def image(box: Box, meaning: str, *, shrinks: bool = True) -> str:
    """The picture as an ``<img>`` for a notebook, which removes ``<svg>`` elements from HTML that it does not trust.

    ``meaning`` is the text to show where images cannot be. If it ``shrinks``, it is scaled down to fit a narrow window.
    """
    source = b64encode(document(box).encode()).decode()
    alt = text(meaning).replace('"', "&quot;")
    width = "100%" if shrinks else "none"
    style = f"display:inline-block;max-width:{width};margin:2px;vertical-align:{number(box.bottom)}px"
    return f'<img alt="{alt}" style="{style}" src="data:image/svg+xml;base64,{source}"/>'


def inline(box: Box) -> str:
    """An SVG that sits in a line of a page like a word."""
    style = f"display:inline-block;max-width:100%;height:auto;margin:3px 4px;vertical-align:{number(box.bottom)}px"
    return _element(box, f' style="{style}"', "")


def wrapped(boxes: Iterable[Box], width: float = _SHEET_WIDTH) -> Box:
    """The boxes in lines of at most that width."""
    lines: list[list[Box]] = []
    used = width
    for box in boxes:
        if used + box.width > width:
            lines.append([])
            used = 0.0
        lines[-1].append(box)
        used += box.width + _LEADING
    markup, level, widest = [], 0.0, 0.0
    for each in (row(boxes, _LEADING) for boxes in lines):
        markup.append("\n" + each.placed(1j * (level - each.top)))
        level, widest = level - each.top + each.bottom - _LEADING, max(widest, each.width)
    return Box("".join(markup), widest, 0.0, level + _LEADING)


def write(expansion: Expansion) -> Iterator[str]:
    weighted = list(islice(expansion.weighted(), MOST_ON_A_SHEET + 1))
    if len(weighted) > MOST_ON_A_SHEET:
        raise LimitError(
            f"One SVG sheet holds at most {counted(MOST_ON_A_SHEET)}, and there are more. "
            "Use the format html, which has no limit, or select fewer graphs."
        )
    sheet = wrapped([term(*summand) for summand in summands(tracked(weighted, "drawing", "graphs"))] or [formula("0")])
    yield document(sheet if expansion.request is None else _headed(sheet, expansion.request.description()))


def _headed(sheet: Box, heading: str) -> Box:
    size = 0.8 * lettering.SIZE
    letter = 0.62 * size  # the font has one width for all letters
    lines = wrap(heading, int(max(sheet.width, 12) / letter), break_on_hyphens=False)
    markup = "".join(
        f'<text y="{number(-_LEADING * (len(lines) - k))}">{text(line)}</text>' for k, line in enumerate(lines)
    )
    markup = f'<g class="heading" font-family="monospace" font-size="{number(size)}">{markup}</g>{sheet.markup}'
    return Box(markup, max(sheet.width, letter * max(map(len, lines))), _LEADING * len(lines) + size, sheet.bottom)
