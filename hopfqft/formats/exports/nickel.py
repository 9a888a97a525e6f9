"""Nickel indices: a notation for the topology of a graph, such as ``e111|e|`` for the sunset.

The vertices are numbered from 0, and each has a *row* that ends in ``|``. Row n has an ``e`` for each leg of vertex n,
and then the number m of the other end for each edge with m ≥ n. The *canonical* index is the least over all numberings
of the vertices, compared row by row with ``e`` lowest.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, count, groupby
from string import ascii_uppercase, digits

from hopfqft.foundations.arguments import instance
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.graphs.expansion import Expansion, require_connected_stream
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.momenta import require_one_part
from hopfqft.graphs.model import Vertex
from hopfqft.spaces.labelled import BosonicSpace
from hopfqft.theories.theory import Theory

_DIGITS = digits + ascii_uppercase
_LEG = -1
_MOST_TIES = 20000

#: The vertices that have no row yet, in groups that the earlier rows do not tell apart.
Cells = tuple[tuple[int, ...], ...]


def to_nickel(graph: Graph) -> str:
    """The canonical Nickel index of the graph's topology: fields, arrows and the labels of legs are forgotten.

    Each vertex, numbered from 0, has a row that ends in ``|``. The row has an ``e`` for each leg, and the other end of
    each edge that leads to the same or a later vertex. Isomorphic topologies get the same index.

    >>> [hq.to_nickel(graph) for graph in hq.load_theory("phi4").graphs("phi phi", loops=2, no_self_loops=True)]
    ['e111|e|']
    """
    require_one_part(instance(graph, Graph, "The argument of to_nickel"), "A Nickel index")
    if not 0 < (size := len(graph.kinds)) <= len(_DIGITS):
        raise InputError(
            f"A Nickel index needs 1 to {len(_DIGITS)} vertices, but the graph has {size}. "
            "Select the others with vertices=."
        )
    owner = [_LEG if vertex is None else vertex for vertex in graph.slot_vertices]
    neighbours: list[Counter[int]] = [Counter() for _ in range(size)]
    for a, b in graph.edges:
        for u, w in {(owner[a], owner[b]), (owner[b], owner[a])}:
            if u != _LEG:
                neighbours[u][w] += 1
    return "".join("".join("e" if end == _LEG else _DIGITS[end] for end in row) + "|" for row in _least(neighbours))


def _least(neighbours: list[Counter[int]]) -> Iterator[list[int]]:
    """The rows of the canonical index. After each row, all partial numberings that give the least rows are kept."""
    ties: set[Cells] = {(tuple(range(len(neighbours))),)}
    for position in range(len(neighbours)):
        steps = [
            _step(neighbours, cells, vertex, position) for cells in ties for vertex in _distinct(neighbours, cells[0])
        ]
        least = min(row for row, _ in steps)
        ties = {cells for row, cells in steps if row == least}
        if len(ties) > _MOST_TIES:
            raise LimitError(f"The graph is too symmetric for a Nickel index: over {_MOST_TIES} vertex orders tie.")
        yield least


def _distinct(neighbours: list[Counter[int]], cell: tuple[int, ...]) -> list[int]:
    """Of vertices that have the very same neighbours, one is enough to try."""
    return list({frozenset((w if w != u else None, n) for w, n in neighbours[u].items()): u for u in cell}.values())


def _step(neighbours: list[Counter[int]], cells: Cells, vertex: int, position: int) -> tuple[list[int], Cells]:
    """The least row that the vertex can have at this position, and the cells that follow from it.

    Within each cell, the vertices with most edges to this one must be numbered first, which splits the cell.
    """
    edges = neighbours[vertex]
    refined = tuple(
        tuple(group)
        for cell in cells
        for _, group in groupby(sorted(set(cell) - {vertex}, key=lambda w: (-edges[w], w)), edges.__getitem__)
    )
    order = [vertex, *(w for cell in refined for w in cell)]
    return [_LEG] * edges[_LEG] + [place for place, w in enumerate(order, position) for _ in range(edges[w])], refined


def from_nickel(index: str, *, theory: Theory | None = None, labelled: bool = True) -> Graph:
    """The graph of a Nickel index, canonical or not, with its legs and vertices in the order of the index.

    See :func:`to_nickel` for the notation. ``theory`` must have a single real boson, and exactly one vertex for each
    valence that occurs. By default it is made to fit, with a massless ``phi`` and all couplings 1. With
    ``labelled=False`` the legs are not told apart, which can raise the symmetry factor.

    >>> tetrahedron = hq.from_nickel("123|23|3||")
    >>> tetrahedron.loops, tetrahedron.symmetry_factor
    (3, 24)
    """
    size, links = _links(instance(index, str, "A Nickel index").strip())
    valences = Counter(end for link in links for end in link)
    if bare := [vertex for vertex in range(size) if not valences[vertex]]:
        raise InputError(f"In the Nickel index {index!r}, vertex {bare[0]} has no edge. Is there one | too many?")
    degrees, legs = [valences[vertex] for vertex in range(size)], valences[_LEG]
    if theory is None:
        theory = Theory(BosonicSpace("phi"), [Vertex(["phi"] * degree) for degree in sorted(set(degrees))])
    field, *others = instance(theory, Theory, "theory").fields
    if others or field.odd:
        raise InputError("A Nickel index says nothing of fields, so the theory must have just one real boson.")
    free = [count(first) for first in accumulate(degrees[:-1], initial=legs)] + [count()]  # _LEG picks the last
    edges = [(next(free[u]), next(free[w])) for u, w in links]
    graph = Graph(theory, [field.name] * legs, [_kind(theory, degree) for degree in degrees], edges, labelled=labelled)
    require_one_part(graph, f"The Nickel index {index!r}")
    return graph


def _links(index: str) -> tuple[int, list[tuple[int, int]]]:
    """The number of vertices, and the ends of each edge. Older papers write - for |."""
    if not re.fullmatch(r"([e0-9A-Z]*+[|-])++", index):
        raise InputError(
            f"{index[:80]!r} is not a Nickel index. It has a row of e, 0-9 and A-Z for each vertex, each row ending "
            "in |, as in 'e111|e|'."
        )
    rows = re.split("[|-]", index)[:-1]
    links = [(u, _DIGITS.find(character)) for u, row in enumerate(rows) for character in row]  # e is not found: _LEG
    for u, w in links:
        if w != _LEG and not u <= w < len(rows):
            fault = "is earlier, and so lists the edge itself" if w < u else "has no row. End each row with |"
            raise InputError(f"In the Nickel index {index!r}, vertex {u} is joined to vertex {w}, which {fault}.")
    return len(rows), links


def _kind(theory: Theory, valence: int) -> int:
    kinds = [kind for kind, vertex in enumerate(theory.vertices) if len(vertex.fields) == valence and not vertex.loops]
    if len(kinds) != 1:
        raise InputError(f"The index needs one vertex with {valence} fields, but the theory has {len(kinds)}.")
    return kinds[0]


def write(expansion: Expansion) -> Iterator[str]:
    require_connected_stream(expansion, "The format nickel")
    return (to_nickel(graph) + "\n" for graph, _ in expansion.weighted())
