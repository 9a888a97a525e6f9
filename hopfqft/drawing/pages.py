"""HTML: sums and tables for a notebook, and the gallery. It has no scripts, and loads nothing."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from hopfqft.algebra.element import Element
from hopfqft.drawing import svg
from hopfqft.drawing.terms import coefficient, counted, summands
from hopfqft.foundations.scalars import symbolic
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum
from hopfqft.graphs.table import Table

#: How many terms or rows a notebook shows.
PAGE = 30

_CELL = 'style="text-align:center;vertical-align:middle;padding:0.2em 0.7em"'

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; font-family: system-ui, sans-serif; }}
body {{ margin: 1.5rem; }}
h1 {{ font-size: 1.2rem; font-weight: 600; }}
main {{ display: flex; flex-wrap: wrap; gap: 0.5rem; }}
figure {{ display: grid; grid-template-rows: 1fr auto; place-items: center; margin: 0; padding: 0.5rem;
  border: 1px solid #8884; border-radius: 6px; break-inside: avoid; }}
figcaption, footer {{ font-size: 0.8rem; opacity: 0.75; }}
footer {{ margin-top: 1rem; }}
</style>
</head>
<body>
<h1>{title}</h1>
<main>
"""


def _paged(content: str, total: int, noun: str, advice: str = "") -> str:
    note = f"The first {PAGE} of {counted(total, noun)}.{advice}" if total > PAGE else counted(total, noun)
    # Without the classes, MathJax would look for formulas between dollar signs in the names of fields.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f'{opening}{content}<div style="font-size:85%;opacity:0.75">{note}</div></div>'


def _sum(boxes: Iterable[svg.Box], total: int) -> str:
    terms = [*boxes, *[svg.formula(r"+\,\cdots")] * (total > PAGE)] or [svg.formula("0")]
    return " ".join(map(svg.inline, terms))


def graph_sum(graphs: GraphSum) -> str:
    terms = _sum((svg.term(*summand) for summand in summands(graphs[:PAGE].terms())), len(graphs))
    return _paged(terms, len(graphs), "graph", f" Slice for more, as in [{PAGE}:{2 * PAGE}].")


def graph_polynomial(element: Element) -> str:
    """An element whose tensor factors are products of graphs."""
    boxes, total = [], len(element._terms)
    for position, ((factors, _), value) in enumerate(element._ordered(PAGE)):
        front = coefficient(symbolic(value), first=position == 0)
        parts = svg.factors(front)
        for place, graphs in enumerate(factors):
            parts += [svg.formula(r"\otimes")] * (place > 0) + [svg.picture(graph, terse=True) for graph in graphs]
            if not graphs and (len(factors) > 1 or not front.numerator):
                parts.append(svg.formula(r"\cdot\,1" if place == 0 and front.numerator else "1"))
        boxes.append(svg.row(parts))
    return _paged(_sum(boxes, total), total, "term")


def table(rows: Table) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, Graph):
            content = svg.inline(svg.picture(value))
        elif isinstance(value, sp.Expr) or type(value) is int:
            content = svg.inline(svg.row(svg.factors(coefficient(symbolic(value), first=True, alone=True))))
        else:
            content = svg.text(str(value))
        return f"<td {_CELL}>{content}</td>"

    heads = "".join(f"<th {_CELL}>{svg.text(name)}</th>" for name in ("", *rows.columns))
    body = "".join(f"<tr>{cell(str(k))}{''.join(map(cell, row.values()))}</tr>" for k, row in enumerate(rows[:PAGE]))
    return _paged(f"<table><thead><tr>{heads}</tr></thead><tbody>{body}</tbody></table>", len(rows), "row")


def write(expansion: Expansion) -> Iterator[str]:
    """The gallery, written as the graphs come."""
    request, title = expansion.request, "Feynman graphs"
    if request is not None:
        title = (
            f"{request.theory.name or 'Theory'}, loop order {request.loops}, legs: {' '.join(request.legs) or 'none'}"
        )
    yield _HEAD.format(title=svg.text(title))
    number = 0
    for number, (front, graph) in enumerate(summands(expansion._weighted()), 1):
        caption = f"Graph {number}, S = {graph.symmetry_factor}"
        yield f"<figure>{svg.inline(svg.term(front, graph))}<figcaption>{caption}</figcaption></figure>\n"
    yield f"</main>\n<footer>{counted(number)}</footer>\n</body>\n</html>\n"
