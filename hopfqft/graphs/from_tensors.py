"""From tensors to graphs: each factor is a vertex, each R an edge, and each field a leg."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.arithmetic.edges import has_bound_labels
from hopfqft.algebra.arithmetic.terms import Key, accumulate, cleaned
from hopfqft.algebra.elements.element import Element
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import symbolic
from hopfqft.graphs.constructions import unweighed
from hopfqft.graphs.graph import Graph, canonical_form
from hopfqft.graphs.model import ANY_FIELD, Attributes, Model, Species, Vertex
from hopfqft.graphs.sums import GraphSum, sum_of_distinct
from hopfqft.spaces.fields import Generator


def graphs_of(element: Element) -> GraphSum:
    r"""The weighted graphs of a tensor with formal edges, with the order of the vertices forgotten.

    A weight is the coefficient of the R's times the legs, in the order in which they stand in a monomial. So it
    includes the argument's own coefficient and sign, and equal legs add up. For :math:`\Omega(\phi_1 \cdots \phi_n)`
    with distinct fields in that order, it is :math:`1/S` (Theorem 10).

    >>> hq.graphs_of(hq.Omega(S, loops=1, vertices=2)(S.one))
    2 graphs
       1/2  R(1,1) R(1,2)
       1/4  R(1,2) R(1,2)
    """
    if not isinstance(element, Element) or not isinstance(algebra := element.algebra.base, FieldAlgebra):
        raise KindError(f"graphs_of takes a tensor of fields and edges, such as Ω gives, not {element!r:.200}.")
    if has_bound_labels(element.raw_terms):
        raise InputError("graphs_of needs formal edges, and doit() has written these out. Leave doit() away.")
    weights: dict[Graph, Any] = {}
    for key, coefficient in element.raw_terms.items():
        sign, graph = _graph(algebra, key)
        accumulate(weights, [(graph, coefficient)], sign)
    terms = sorted(cleaned(weights).items(), key=lambda term: (term[0].legs, term[0].symmetry_factor, str(term[0])))
    return sum_of_distinct([graph for graph, _ in terms], None, [symbolic(weight) for _, weight in terms])


def _graph(algebra: FieldAlgebra, key: Key) -> tuple[int, Graph]:
    """The canonical graph of a term, and the sign of taking its legs out of their factors into one product."""
    factors, edges = key
    placed = [(generator, vertex) for vertex, basis in enumerate(factors) for generator in basis]
    order = sorted(range(len(placed)), key=lambda position: placed[position][0].key)
    sign = algebra.sign_rule.reordering([generator.grade for generator, _ in placed], order)
    legs = tuple(placed[position][0] for position in order)
    if any(g is h and algebra.sign_rule.sign(g.grade, g.grade) < 0 for g, h in pairwise(legs)):
        raise InputError(
            f"The legs {', '.join(map(str, legs))} hold a field twice that anticommutes with itself, so their graph "
            "has no definite sign. Give the two different labels."
        )
    names = _names(legs)
    fields: list[list[tuple[str, int]]] = [[] for _ in factors]  # at each vertex: (field, number of its line)
    for leg, position in enumerate(order):
        fields[placed[position][1]].append((names[leg], leg))
    for line, (i, _, j, _) in enumerate(edges, len(legs)):
        fields[i].append((ANY_FIELD, line))
        fields[j].append((ANY_FIELD, line))
    lines: list[list[int]] = [[leg] for leg in range(len(legs))] + [[] for _ in edges]
    for slot, (_, line) in enumerate((end for ends in fields for end in ends), len(legs)):
        lines[line].append(slot)
    vertices = [tuple(name for name, _ in ends) for ends in fields]
    declared = sorted(set(vertices), key=lambda vertex: (len(vertex), vertex))
    graph = unweighed(_model(legs, tuple(declared)), names, list(map(declared.index, vertices)), lines)
    return sign, canonical_form(graph, names)


@lru_cache(maxsize=256)
def _names(legs: tuple[Generator, ...]) -> tuple[str, ...]:
    """Different generators get different names, even if they print alike."""
    names: dict[Generator, str] = {}
    for generator in dict.fromkeys(legs):
        name = str(generator)
        while name in names.values():
            name += "'"
        names[generator] = name
    return tuple(map(names.__getitem__, legs))


@lru_cache(maxsize=4096)
def _model(legs: tuple[Generator, ...], vertices: tuple[tuple[str, ...], ...]) -> Model:
    """The lines and vertices of one graph. Its legs count as even, since their signs are in the weight."""
    symbols = {name: leg.latex(leg.field.latex) for name, leg in zip(_names(legs), legs, strict=True)}
    species = [Species(name, name, attributes=Attributes({"latex": symbol})) for name, symbol in symbols.items()]
    return Model([*species, Species(ANY_FIELD, ANY_FIELD)], [Vertex(fields) for fields in vertices])
