"""The topology of a graph: its shape, without the fields and arrows on its lines."""

from itertools import accumulate, count

from hopfqft.foundations.cache import lru_cache
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import ANY_FIELD, BareModel, Model, Species, Vertex
from hopfqft.graphs.slots import interactions_of, partners_of, slot_nodes


def topology(graph: Graph, *, labelled: bool) -> Graph:
    """The canonical graph of the same shape with ``*`` on every line. A counterterm keeps its loop order."""
    nodes = slot_nodes(graph)
    pairs = sorted((nodes[a], nodes[b]) for a, b in enumerate(partners_of(graph)) if a < b)
    shapes = tuple((len(vertex.fields), vertex.loops) for vertex in interactions_of(graph))
    return _topology(len(graph.legs), shapes, tuple(pairs), labelled)


@lru_cache(maxsize=4096)
def _topology(
    legs: int, shapes: tuple[tuple[int, int], ...], pairs: tuple[tuple[int, int], ...], labelled: bool
) -> Graph:
    kinds = tuple(sorted(set(shapes)))
    free = [count(first) for first in accumulate([1] * legs + [valence for valence, _ in shapes], initial=0)]
    edges = [(next(free[a]), next(free[b])) for a, b in pairs]
    return Graph(
        _model(kinds), [ANY_FIELD] * legs, list(map(kinds.index, shapes)), edges, labelled=labelled
    ).canonical()


@lru_cache(maxsize=256)
def _model(kinds: tuple[tuple[int, int], ...]) -> Model:
    vertices = [Vertex([ANY_FIELD] * valence, loops=loops) for valence, loops in kinds]
    return BareModel([Species(ANY_FIELD, ANY_FIELD)], vertices)
