"""From tensors to graphs: each factor is a vertex, each R an edge, and each field a leg."""

from collections.abc import Hashable, Mapping
from functools import partial
from itertools import accumulate, count
from typing import Any

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.raw import (
    Element,
    Key,
    Monomial,
    add_to,
    cleaned,
    divided,
    has_bound_labels,
    moved,
    over_denominator,
)
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import symbolic
from hopfqft.graphs.constructions import unweighed
from hopfqft.graphs.graph import Graph, canonical_form
from hopfqft.graphs.model import ANY_FIELD, Attributes, BareModel, Model, Species, Vertex
from hopfqft.graphs.sums import GraphSum, sum_of_distinct
from hopfqft.spaces.fields import Generator

Factors = tuple[Monomial, ...]


def graphs_of(element: Element) -> GraphSum:
    r"""The graphs of a tensor with formal edges, such as Ω gives, with their weights.

    In each term, a tensor factor is a vertex, each :math:`R_{ij}` is an edge, and each field is a leg. Terms that
    differ only in the order of the vertices give the same graph, and their coefficients are added.

    The weight is that total coefficient, with the legs brought into the order that they have in a monomial. So it
    includes the coefficient and the sign of the argument of Ω, and all the ways to place equal legs. For
    :math:`\Omega(\phi_1 \cdots \phi_n)` with distinct fields in that order, it is :math:`1/S` (Theorem 10).

    >>> hq.graphs_of(hq.Omega(S, loops=1, vertices=2)(S.one))
    2 graphs
       1/2  R(1,1) R(1,2)
       1/4  R(1,2) R(1,2)
    """
    if not isinstance(element, Element) or not isinstance(algebra := element.algebra.base, FieldAlgebra):
        raise KindError(f"graphs_of takes a tensor of fields and edges, such as Ω gives, not {element!r:.200}.")
    if has_bound_labels(element.raw_terms):
        raise InputError("graphs_of needs formal edges and free labels, not a sum_over or what doit() has written out.")
    if element._had_edges:
        raise InputError(
            "A symbol of the propagator was changed in this tensor, which wrote its edges out, so their ends would be "
            "read as legs. Take graphs_of first, and change the symbol in the weights."
        )
    with collector_paused(True):
        terms, below = over_denominator(element.raw_terms)
        known = Memo[Monomial, _Legs](partial(_Legs, algebra))
        legs_of = Memo[Factors, tuple[int, _Legs]](partial(_legs, algebra.term_arithmetic.alphabet, known))
        # Most terms differ only in the order of their vertices, and are added up before any graph is made.
        shapes: dict[Key, Any] = {}
        for key, value in terms.items():
            add_to(shapes, _in_rough_order(key), legs_of[key[0]][0] * value)
        graphs: dict[Any, Graph] = {}
        weights: dict[Any, Any] = {}
        for key, value in cleaned(shapes).items():
            identity, graph = legs_of[key[0]][1].graph(key)
            graphs[identity] = graph
            add_to(weights, identity, value)
        found = [(graphs[identity], weight) for identity, weight in divided(cleaned(weights), below).items()]
        found.sort(key=lambda term: (term[0].legs, term[0].symmetry_factor, str(term[0])))
        return sum_of_distinct([graph for graph, _ in found], None, [symbolic(weight) for _, weight in found])


def _in_rough_order(key: Key) -> Key:
    """The vertices sorted by their legs and those of their neighbours. Isomorphic terms mostly come out alike."""
    factors, edges, _ = key
    colours = list(map(hash, factors))
    for _ in range(3):
        if len(set(colours)) == len(colours):
            break
        seen = [7 * colour for colour in colours]
        for i, _, j, _ in edges:
            seen[i] += colours[j] + (i == j)
            seen[j] += colours[i]
        colours = [hash((colour,)) for colour in seen]
    order = sorted(range(len(factors)), key=colours.__getitem__)
    places = sorted(range(len(factors)), key=order.__getitem__)
    return tuple([factors[vertex] for vertex in order]), moved(edges, places), ()


def _legs(alphabet: Any, known: Mapping[Monomial, "_Legs"], factors: Factors) -> tuple[int, "_Legs"]:
    """The sign of taking the legs out of their factors into one product, and that product."""
    sign, legs = 1, tuple[Any, ...]()
    for basis in factors:
        own, legs = alphabet.merged(legs, basis)
        if not own:
            raise InputError(
                f"The legs {', '.join(map(str, alphabet.sorted_product(sum(factors, ()))[1]))} hold a field twice that "
                "anticommutes with itself, so their graph has no definite sign. Give the two different labels."
            )
        sign *= own
    return sign, known[legs]


class _Legs:
    """What the graphs with the same legs share. The legs count as even, since their signs are in the weight."""

    def __init__(self, algebra: FieldAlgebra, legs: Monomial) -> None:
        self._name: dict[Generator, str] = {}
        for generator in dict.fromkeys(legs):  # different generators get different names, even if they print alike
            name = str(generator)
            while name in self._name.values():
                name += "'"
            self._name[generator] = name
        self._legs, self._names = legs, tuple(map(self._name.__getitem__, legs))
        symbols = {name: algebra.latex_on_generator(leg) for leg, name in self._name.items()}
        species = [Species(name, name, attributes=Attributes({"latex": symbol})) for name, symbol in symbols.items()]
        self._species = [*species, Species(ANY_FIELD, ANY_FIELD)]
        self._vertices = Memo[tuple[str, ...], Vertex](Vertex)
        self._models = Memo[Any, Model](
            lambda kinds: BareModel(self._species, [self._vertices[each] for each in kinds])
        )

    def graph(self, key: Key) -> tuple[Hashable, Graph]:
        """The canonical graph of a term, with a value for it that is quicker to compare than a graph."""
        factors, edges, _ = key
        fields = [[self._name[generator] for generator in basis] for basis in factors]
        for i, _, j, _ in edges:
            fields[i].append(ANY_FIELD)
            fields[j].append(ANY_FIELD)
        free = [count(first) for first in accumulate(map(len, fields), initial=len(self._legs))]
        unused = {generator: count(self._legs.index(generator)) for generator in self._name}
        lines = [(next(unused[leg]), next(free[vertex])) for vertex, basis in enumerate(factors) for leg in basis]
        lines += [(next(free[i]), next(free[j])) for i, _, j, _ in edges]
        vertices = list(map(tuple, fields))
        declared = tuple(sorted(set(vertices), key=lambda vertex: (len(vertex), vertex)))
        graph = unweighed(self._models[declared], self._names, list(map(declared.index, vertices)), lines)
        graph = canonical_form(graph, self._names)
        return (self, declared, graph._record), graph
