"""``draw``, the notebook displays and the picture formats. The modules that draw are imported at the first picture."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element
from hopfqft.catalog.trees import RootedTrees
from hopfqft.foundations.arguments import instance, unknown
from hopfqft.foundations.plugins import register
from hopfqft.graphs.expansion import FORMATS, Expansion, Format
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum
from hopfqft.graphs.table import Table, Topologies
from hopfqft.presentations.dual import Dual
from hopfqft.renormalization.connes_kreimer import ConnesKreimer


def draw(graph: Graph, *, format: str = "svg") -> str:
    r"""One diagram, without its weight: an SVG document, or with ``format="tikz"`` a ``tikzpicture``.

    The ``tikzpicture`` needs ``\usepackage{tikz-feynman}``. For a sum, use :meth:`GraphSum.export`.

    >>> [graph] = hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)
    >>> hq.draw(graph)
    '<svg xmlns="http://www.w3.org/2000/svg" ...</svg>\n'
    >>> hq.draw(graph, format="tikz").count(r"\draw[fermion]")
    2
    """
    from hopfqft.drawing import svg, tikz

    instance(graph, Graph, "What draw takes (a sum has export and save)")
    if format not in ("svg", "tikz"):
        raise unknown("format", str(format), ("svg", "tikz"), "Formats of one diagram")
    return svg.document(svg.picture(graph)) if format == "svg" else tikz.picture(graph)


@register("display", Graph)
def _graph(graph: Graph) -> dict[str, str]:
    from hopfqft.drawing import svg

    # A notebook that is not trusted refuses SVG, and takes the HTML.
    picture = svg.picture(graph)
    return {"image/svg+xml": svg.document(picture), "text/html": svg.image(picture, f"[{graph}]")}


def _html(function: str, value: object) -> dict[str, str]:
    return {"text/html": getattr(import_module("hopfqft.drawing.pages"), function)(value)}


register("display", GraphSum)(partial(_html, "graph_sum"))
register("display", Table)(partial(_html, "table"))
register("display", Topologies)(partial(_html, "topologies"))


@register("display", Element)
def _element(element: Element) -> dict[str, str]:
    return _html("polynomial", element) if _has_pictures(element.algebra) else {}


def _has_pictures(algebra: GradedAlgebra) -> bool:
    return any(
        _has_pictures(each.algebra) if isinstance(each, Dual) else isinstance(each, ConnesKreimer | RootedTrees)
        for each in algebra.tensor_factors
    )


def _write(module: str, expansion: Expansion) -> Iterator[str]:
    yield from import_module(f"hopfqft.drawing.{module}").write(expansion)


FORMATS["svg"] = Format(partial(_write, "svg"), (".svg",), shows_marks=True)
FORMATS["html"] = Format(partial(_write, "pages"), (".html", ".htm"), shows_marks=True)
FORMATS["tikz"] = Format(partial(_write, "tikz"), (".tex", ".tikz"), shows_marks=True)
