"""Diagrams for TikZ-Feynman. Every vertex has its coordinates, so pdflatex will do: nothing needs LuaTeX."""

from cmath import phase
from collections.abc import Iterator
from math import degrees

from hopfqft.drawing.arcs import Arc
from hopfqft.drawing.diagram import Stroke, diagram
from hopfqft.drawing.terms import summands
from hopfqft.foundations.notation import text_latex
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.renormalization.marks import KINETIC, MASS

#: TikZ-Feynman's names for each style, without and with an arrow.
_KEYS = {
    "plain": ("plain", "fermion"),
    "dashed": ("scalar", "charged scalar"),
    "dotted": ("ghost", "ghost, with arrow=0.5"),
    "wavy": ("photon", "charged boson"),
    "curly": ("gluon", "gluon, with arrow=0.5"),
}
_SYMBOLS = {
    "dot": r"\fill ({}) circle[radius=0.5mm];",
    "bold": r"\fill ({}) circle[radius=0.9mm];",
    "counterterm": r"\draw[very thick] ({}) +(45:2mm) -- +(225:2mm) +(135:2mm) -- +(315:2mm);",
    KINETIC: r"\draw[very thick] ({}) +(-1.3mm, -1.3mm) rectangle +(1.3mm, 1.3mm);",
    MASS: r"\draw[very thick, fill] ({}) +(-1.3mm, -1.3mm) rectangle +(1.3mm, 1.3mm);",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=15mm]{geometry}
\usepackage[compat=1.1.0]{tikz-feynman}
% No vertex is placed automatically, so the warnings that LuaTeX is missing do not apply.
\tikzfeynmanset{warn luatex=false}
\pgfkeys{/graph drawing/.unknown/.code={}}
\pagestyle{empty}
\begin{document}
\raggedright
\setlength{\lineskip}{3mm}
\setlength{\lineskiplimit}{3mm}
"""
#: TeX holds a whole paragraph in its memory, so a long sum is cut into several.
_PARAGRAPH = 24


def _number(value: float) -> str:
    return f"{round(value, 3) + 0.0:g}"


def _point(point: complex) -> str:
    return f"({_number(point.real)}, {_number(point.imag)})"


def picture(graph: Graph) -> str:
    """A ``tikzpicture`` whose legs are x1, x2, … and whose vertices are v1, v2, …, one unit to a centimetre."""
    drawn = diagram(graph)
    names = [f"x{k + 1}" if k < drawn.legs else f"v{k + 1 - drawn.legs}" for k in range(len(drawn.points))]
    lines = [rf"\vertex ({name}) at {_point(point)};" for name, point in zip(names, drawn.points, strict=True)]
    lines += [_stroke(stroke, names) for stroke in drawn.strokes]
    lines += [_SYMBOLS[symbol].format(names[node]) for node, symbol in drawn.symbols.items()]
    lines += [rf"\node[inner sep=0pt] at {_point(label.centre)} {{${label.latex}$}};" for label in drawn.labels]
    body = "".join(f"    {line}\n" for line in lines)
    return (
        "\\begin{tikzpicture}[baseline=-0.6ex]\n  \\begin{feynman}[arrow size=1.1pt]\n"
        f"{body}  \\end{{feynman}}\n\\end{{tikzpicture}}\n"
    )


def _stroke(stroke: Stroke, names: list[str]) -> str:
    steps = [_step(arc, f"({names[stroke.end]})" if arc is stroke.path[-1] else _point(arc.end)) for arc in stroke.path]
    keys = _KEYS[stroke.style]
    style = keys[stroke.arrow] if stroke.arrow_at == 0.5 else f"{keys[0]}, with arrow={stroke.arrow_at}"
    return rf"\draw[{style}] ({names[stroke.start]}) {' '.join(steps)};"


def _step(arc: Arc, end: str) -> str:
    # TeX's arithmetic is too coarse for the huge radius of a line that is almost straight.
    if abs(arc.bend) < 0.05:
        return f"-- {end}"
    start, sweep = degrees(phase(arc.start - arc.centre)), -2 * degrees(arc.bend)
    return f"arc[start angle={_number(start)}, delta angle={_number(sweep)}, radius={_number(arc.radius)}]"


def write(expansion: Expansion) -> Iterator[str]:
    yield _PREAMBLE
    if expansion.request is not None:
        words = (r"\to" if word == "->" else text_latex(word) for word in expansion.request.description().split())
        yield " ".join(f"${word}$" for word in words) + "\n\n"
    number = 0
    for number, (coefficient, graph) in enumerate(summands(expansion.weighted()), 1):
        front = rf"$\displaystyle {{}}{coefficient.latex()}\quad$"
        yield f"% graph {number}\n\\mbox{{{front}%\n{picture(graph).rstrip()}}}\n"
        yield "\n" * (number % _PARAGRAPH == 0)
    yield "$0$\n" * (number == 0) + "\\end{document}\n"
