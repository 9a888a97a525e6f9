"""The Symanzik polynomials, from spanning trees and 2-forests."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from hopfqft.foundations.arguments import size_limit
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.foundations.errors import LimitError
from hopfqft.graphs.kinematics.masses import edge_masses
from hopfqft.graphs.kinematics.momenta import external_momenta, numbered_symbols, require_one_part
from hopfqft.graphs.slots import Wiring, links_of, partners_of

Link = tuple[int, int]


def symanzik(
    graph: Wiring, external: Sequence[Any], parameters: Any, masses: Mapping[str, Any] | None, limit: float | None
) -> tuple[sp.Expr, sp.Expr]:
    require_one_part(graph, "A Symanzik polynomial")
    owner: Any = graph.slot_vertices
    size, links = len(graph.kinds), links_of(graph, graph.internal_edges)
    mass = edge_masses(graph, masses)
    chosen = [] if parameters is None else numbered_symbols(parameters, "x", len(links), "Feynman parameters", ())
    momenta = external_momenta(graph, external, [*mass, *chosen])
    x = chosen or numbered_symbols(None, "x", len(links), "Feynman parameters", [*mass, *momenta])
    if not size:
        return sp.S.One, sp.S.Zero
    if (count := _count_trees(size, links)) > size_limit(limit):
        raise LimitError(f"The graph has {count} spanning trees, and the limit is {limit}. Raise it with limit=.")

    def monomial(kept: frozenset[int]) -> sp.Expr:
        return sp.Mul(*(parameter for edge, parameter in enumerate(x) if edge not in kept))

    trees = list(_spanning_trees(size, links))
    entries = [owner[slot] for slot in partners_of(graph)[: len(graph.legs)]]
    by_legs = defaultdict(list)
    for forest in {tree - {edge} for tree in trees for edge in tree} if momenta else ():
        # The tree without the last leg takes in the momenta of its own legs, which are all independent.
        last, _ = connected_parts([entries[-1], *range(size)], [links[edge] for edge in forest])
        if cut_off := tuple(leg for leg, vertex in enumerate(entries) if vertex not in last):
            by_legs[cut_off].append(monomial(forest))
    first = sp.Add(*map(monomial, trees))
    massless = sp.Add(*(sp.Add(*(momenta[k] for k in legs)) ** 2 * sp.Add(*terms) for legs, terms in by_legs.items()))
    return first, massless + first * sp.Add(*(parameter * m**2 for parameter, m in zip(x, mass, strict=True)))


def _count_trees(size: int, links: list[Link]) -> int:
    """Kirchhoff's theorem: a minor of the Laplacian."""
    laplacian = sp.zeros(size)
    for u, w in links:
        for row, column in (u, w), (w, u):
            laplacian[row, row] += 1
            laplacian[row, column] -= 1
    return int(laplacian[1:, 1:].to_DM().det()) if size > 1 else 1


def _spanning_trees(size: int, links: list[Link]) -> Iterator[frozenset[int]]:
    """Decide edge after edge. Either choice is followed only if it leads to a tree."""
    pending: list[tuple[int, list[int]]] = [(0, [])]
    while pending:
        edge, kept = pending.pop()
        if len(kept) == size - 1:
            yield frozenset(kept)
            continue
        (u, w), chosen = links[edge], [links[each] for each in kept]
        if w not in connected_parts([u, *range(size)], chosen)[0]:
            pending.append((edge + 1, [*kept, edge]))
        if len(connected_parts(range(size), chosen + links[edge + 1 :])) == 1:
            pending.append((edge + 1, kept))
