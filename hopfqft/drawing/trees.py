"""Rooted trees as SVG, with the root on top."""

from itertools import groupby
from typing import NamedTuple

from hopfqft.catalog.brackets import Forest, Tree, fold
from hopfqft.drawing import lettering, svg
from hopfqft.drawing.svg_lines import number, pair
from hopfqft.foundations.abridging import PRINT_ALL
from hopfqft.foundations.notation import text_latex

#: A tree of more than ``MOST_NODES`` is not drawn. More than ``MOST_COPIES`` equal trees are shown as a power.
MOST_NODES, MOST_COPIES = 200, 2
_DOT, _RING = 0.075, 0.21


class _Node(NamedTuple):
    point: complex
    decoration: str
    #: From the node to its parent.
    edge: complex = 0


def forest(trees: Forest) -> svg.Box:
    boxes = []
    for tree, group in groupby(trees):
        box, copies = picture(tree), len(list(group))
        if copies > MOST_COPIES:
            box = svg.row([svg.formula("("), box, svg.formula(f")^{{{copies}}}")], 0.04)
        boxes += [box] * (1 if copies > MOST_COPIES else copies)
    return svg.row(boxes, 0.22)


def picture(tree: Tree) -> svg.Box:
    if (size := tree.count("[")) > MOST_NODES:
        return svg.formula(text_latex(f"(a tree of {size:,} nodes; {PRINT_ALL})"))
    radius = _DOT if tree[0] == "[" else _RING
    step = 2 * radius + 0.24
    nodes = fold(tree, _placed)
    left, right = (extreme(node.point.real for node in nodes) for extreme in (min, max))
    half = -step * min(node.point.imag for node in nodes) / 2
    lines, marks = "", ""
    for node in nodes:
        point = step * (node.point - left) + complex(radius, half)
        if node.edge:
            gap = radius * node.edge / abs(node.edge) * bool(node.decoration)
            lines += f"M{pair(point + gap)}L{pair(point + step * node.edge - gap)}"
        marks += _mark(point, node.decoration)
    markup = f'<g class="tree"><title>{svg.text(tree)}</title><path d="{lines}" stroke="currentColor"/>{marks}</g>'
    return svg.Box(markup, step * (right - left) + 2 * radius, half + radius, -half - radius)


def _placed(decoration: str, subtrees: list[list[_Node]]) -> list[_Node]:
    """The root first, at 0 and midway over its children. Each subtree goes as far left as the earlier ones allow."""
    ends: dict[float, float] = {}
    shifts = []
    for nodes in subtrees:
        shifts.append(max((ends[p.imag] + 1 - p.real for p, _, _ in nodes if p.imag in ends), default=0.0))
        ends |= {p.imag: p.real + shifts[-1] for p, _, _ in nodes}  # on each level, the last node is the rightmost
    placed = [_Node(0j, decoration)]
    for nodes, shift in zip(subtrees, shifts, strict=True):
        offset = complex(shift - shifts[-1] / 2, -1)
        placed += [_Node(node.point + offset, node.decoration, node.edge or -offset) for node in nodes]
    return placed


def _mark(point: complex, decoration: str) -> str:
    centre = f'cx="{number(point.real)}" cy="{number(-point.imag)}"'
    if not decoration:
        return f'<circle {centre} r="{number(_DOT)}"/>'
    size = 0.75 * lettering.SIZE
    place = f'x="{number(point.real)}" y="{number(0.29 * size - point.imag)}" font-size="{number(size)}"'
    ring = f'<circle {centre} r="{number(_RING)}" fill="none" stroke="currentColor" stroke-width="0.8"/>'
    return f'{ring}<text {place} text-anchor="middle">{svg.text(decoration)}</text>'
