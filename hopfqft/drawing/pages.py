"""HTML: sums and tables for a notebook, and the gallery. It has no scripts, and loads nothing."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element
from hopfqft.catalog.trees import RootedTrees
from hopfqft.drawing import svg, trees
from hopfqft.drawing.terms import counted, shown_coefficient, summands
from hopfqft.foundations.abridging import PRINT_ALL, next_page
from hopfqft.foundations.display import scrolling, starts_with_digit
from hopfqft.graphs.expansion import Expansion, Origin
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum
from hopfqft.graphs.table import Table, Topologies, cell_text, next_topologies
from hopfqft.presentations.dual import Dual
from hopfqft.renormalization.connes_kreimer import ConnesKreimer

#: How many terms or rows a notebook shows.
PAGE = 30

_CELL = 'style="text-align:center"'
_SMALL = 'style="font-size:85%;opacity:0.75"'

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


def _paged(content: str, total: int, noun: str, request: Origin | None, advice: str) -> str:
    note = f"The first {PAGE} of {counted(total, noun)}. {advice}" if total > PAGE else counted(total, noun)
    heading = "" if request is None else f"<div {_SMALL}>{svg.text(request.description())}</div>"
    # Without the classes, MathJax would look for formulas between dollar signs in the names of fields.
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{content}<div {_SMALL}>{note}</div></div>'


def _sum(terms: Iterable[tuple[svg.Box, sp.Expr, str]], total: int) -> str:
    """Each term is a picture, with the coefficient and the text that it stands for."""
    images = [svg.image(box, f"{'+ ' * (k > 0)}({value}) {body}") for k, (box, value, body) in enumerate(terms)]
    return " ".join(images + ["+ ⋯"] * (total > PAGE)) or "0"


def graph_sum(graphs: GraphSum) -> str:
    shown = graphs[:PAGE].terms()
    terms = (
        (svg.term(*summand), weight * graph.coupling, f"[{graph}]")
        for summand, (graph, weight) in zip(summands(shown), shown, strict=True)
    )
    return _paged(_sum(terms, len(graphs)), len(graphs), "graph", graphs.request, next_page(PAGE))


def polynomial(element: Element) -> str:
    """An element with graphs or trees in some of its tensor factors."""
    terms, shown = element.terms(), []
    for position, (basis, value) in enumerate(terms[:PAGE]):
        front = shown_coefficient(value, first=position == 0)
        parts, body = svg.factors(front), _basis(element.algebra, basis.key)
        if front.numerator and element.algebra.power == 1 and basis == 1:
            body = []
        elif front.numerator and _starts_with_digit(element.algebra, basis.key):
            body = [svg.formula(r"\cdot"), *body]
        shown.append((svg.row(parts + body), value, str(basis)))
    return _paged(_sum(shown, len(terms)), len(terms), "term", None, f"As text, {PRINT_ALL}.")


def _starts_with_digit(algebra: GradedAlgebra, key: Any) -> bool:
    first, own = algebra.tensor_factors[0], key if algebra.power == 1 else key[0]
    is_drawn = isinstance(first, ConnesKreimer | RootedTrees | Dual) and own != first.one_basis
    return not is_drawn and starts_with_digit(first.latex_on_basis(own))


def _basis(algebra: GradedAlgebra, key: Any) -> list[svg.Box]:
    if algebra.power != 1:
        factors = map(_basis, algebra.tensor_factors, key)
        return [box for boxes in factors for box in (svg.formula(r"\otimes"), *boxes)][1:]
    if key != algebra.one_basis:
        if isinstance(algebra, ConnesKreimer):
            return [svg.picture(graph, terse=True) for graph in key]
        if isinstance(algebra, RootedTrees):
            return [trees.forest(key)]
        if isinstance(algebra, Dual):
            return [svg.row([svg.formula(r"\delta("), svg.row(_basis(algebra.algebra, key)), svg.formula(")")], 0.04)]
    return [svg.formula(algebra.latex_on_basis(key))]


def table(rows: Table) -> str:
    content = _table(rows.columns, (row.values() for row in rows))
    return _paged(content, len(rows), "row", rows.request, next_page(PAGE))


def topologies(groups: Topologies[GraphSum]) -> str:
    content = _table(("graphs", "topology"), ((len(group), shape) for shape, group in groups.items()))
    return _paged(content, len(groups), "group", None, next_topologies(PAGE))


def _table(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, Graph):  # a narrow window would shrink the picture to nothing
            return f"<td {_CELL}>{svg.image(svg.picture(value), f'[{value}]', shrinks=False)}</td>"
        return f"<td {_CELL}>{svg.text(cell_text(value))}</td>"

    heads = "".join(f"<th {_CELL}>{svg.text(name)}</th>" for name in ("", *columns))
    body = "".join(f"<tr>{cell(k)}{''.join(map(cell, row))}</tr>" for k, row in enumerate(islice(rows, PAGE)))
    return scrolling(f"<table><thead><tr>{heads}</tr></thead><tbody>{body}</tbody></table>")


def write(expansion: Expansion) -> Iterator[str]:
    """The gallery, written as the graphs come."""
    title = "Feynman graphs" if expansion.request is None else expansion.request.description()
    yield _HEAD.format(title=svg.text(title))
    number = 0
    for number, (front, graph) in enumerate(summands(expansion.weighted()), 1):
        caption = f"Graph {number}, S = {graph.symmetry_factor}"
        yield f"<figure>{svg.inline(svg.term(front, graph))}<figcaption>{caption}</figcaption></figure>\n"
    yield f"</main>\n<footer>{counted(number)}</footer>\n</body>\n</html>\n"
