"""How many terms Ω has, known before it is computed."""

from collections.abc import Iterable
from fractions import Fraction
from math import comb, factorial, prod

from hopfqft.foundations.cache import lru_cache


@lru_cache(maxsize=4096)
def ordered_graphs(loops: int, vertices: int) -> int:
    """The number of connected multigraphs on numbered vertices.

    It bounds the terms of Ω(1), which from four vertices on holds only some of the numberings of each graph.
    """
    edges = loops + vertices - 1
    # Take away those in which vertex 1 reaches only some of the vertices.
    return _multigraphs(vertices, edges) - sum(
        comb(vertices - 1, reached - 1)
        * ordered_graphs(own, reached)
        * _multigraphs(vertices - reached, edges - (own + reached - 1))
        for reached in range(1, vertices)
        for own in range(edges - reached + 2)
    )


def _multigraphs(vertices: int, edges: int) -> int:
    return comb(comb(vertices + 1, 2) + edges - 1, edges)


def omega_terms(loops: int, vertices: int, powers: Iterable[int], least_valence: int) -> int:
    """The size of Ω on a monomial with these powers: a bound without a least valence, and a low estimate with one."""
    powers = list(powers)
    if not least_valence:
        trees = vertices ** max(vertices - 2, 0)
        graphs = trees if trees > 10**15 else ordered_graphs(loops, vertices)
        return graphs * prod(comb(power + vertices - 1, power) for power in powers)
    # Σ 1/S_edge over all pairings of the ends, cut down for those that are not connected.
    edges = loops + vertices - 1
    ends = 2 * edges + sum(powers)
    spare = ends - least_valence * vertices
    if spare < 0:
        return 0
    series = [Fraction(1)] + [Fraction(0)] * spare
    for _ in range(vertices):
        series = [
            sum(series[n - k] / factorial(least_valence + k) for k in range(n + 1)) or Fraction(0)
            for n in range(spare + 1)
        ]
    pairings = series[spare] * factorial(ends) / (2**edges * factorial(edges) * prod(map(factorial, powers)))
    return int(pairings / vertices**2)
