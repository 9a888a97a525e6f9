"""HTML: sums and tables for a notebook, and the gallery. It has no scripts, and loads nothing."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hopfqft.drawing import svg
from hopfqft.drawing.terms import coefficient, counted, summands
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum
from hopfqft.graphs.table import Table

#: How many terms or rows a notebook shows.
PAGE = 30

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


def _note(text: str) -> str:
    return f'<div style="font-size:85%;opacity:0.75">{text}</div>'


def _sum(boxes: Iterable[svg.Box], total: int, note: str) -> str:
    terms = [*boxes, *[svg.formula(r"+\,\cdots")] * (total > PAGE)] or [svg.formula("0")]
    # Without the classes, MathJax would look for formulas between dollar signs in the names of fields.
    return f'<div class="tex2jax_ignore mathjax_ignore">{" ".join(map(svg.inline, terms))}{note}</div>'


def _page_note(total: int, noun: str) -> str:
    return _note(f"The first {PAGE} of {counted(total, noun)}. Slice for more, as in [{PAGE}:{2 * PAGE}].")


def graph_sum(graphs: GraphSum) -> str:
    boxes = (svg.term(*summand) for summand in summands(graphs[:PAGE].terms()))
    return _sum(
        boxes, len(graphs), _page_note(len(graphs), "graph") if len(graphs) > PAGE else _note(counted(len(graphs)))
    )


def tensor_sum(terms: Sequence[tuple[Sequence[Sequence[Graph]], Any]], total: int) -> str:
    """The first of ``total`` terms, each a tensor product of products of graphs with its coefficient."""
    boxes = []
    for position, (factors, value) in enumerate(terms):
        front = coefficient(value, first=position == 0)
        parts = svg.factors(front)
        for place, graphs in enumerate(factors):
            parts += [svg.formula(r"\otimes")] * (place > 0) + [svg.picture(graph) for graph in graphs]
            if not graphs and (len(factors) > 1 or not front.numerator):
                parts.append(svg.formula(r"\cdot\,1" if place == 0 and front.numerator else "1"))
        boxes.append(svg.row(parts or [svg.formula("1")]))
    return _sum(boxes, total, _note(f"The first {PAGE} of {counted(total, 'term')}.") if total > PAGE else "")


def table(rows: Table) -> str:
    def cell(value: Any) -> str:
        content = svg.inline(svg.picture(value)) if isinstance(value, Graph) else svg.text(str(value))
        return f'<td style="text-align:center;vertical-align:middle">{content}</td>'

    heads = "".join(f'<th style="text-align:center">{svg.text(name)}</th>' for name in ("", *rows.columns))
    body = "".join(f"<tr>{cell(k)}{''.join(map(cell, row.values()))}</tr>" for k, row in enumerate(rows[:PAGE]))
    note = _note(f"The first {PAGE} of {counted(len(rows), 'row')}.") if len(rows) > PAGE else ""
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table><thead><tr>{heads}</tr></thead>'
        f"<tbody>{body}</tbody></table>{note}</div>"
    )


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
