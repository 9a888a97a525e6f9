"""The vertices that the bounds in ``orders=`` rule out, found without generating any graph.

The *excess* of a vertex k is eₖ = valence − 2 + 2 × its loop order. By Lemma 2, the excesses in a connected graph add
up to E = legs + 2 × loops − 2. Let cₖ be what the vertex adds to an order, and let λ be such that cₖ ≥ λeₖ for all k.
In a graph that has the vertex k, the order is then at least λE + cₖ − λeₖ. If that exceeds the order's upper bound, no
graph has this vertex. A lower bound is treated as an upper bound on the sum of the −cₖ.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from hopfqft.theories.request import Request
from hopfqft.theories.vertex_bounds import excess, order_budget


def kinds_within_orders(request: Request, kinds: Iterable[int]) -> list[int]:
    """These kinds of vertices, without some that no graph made of them can have."""
    kept = {kind: excess(request.theory.vertices[kind]) for kind in kinds}
    total = len(request.legs) + 2 * request.loops - 2
    totals = total, total if request.connected else total - 2 * (len(request.legs) - 1)
    limits = [(kept, total)]
    for name, bounds in request.orders:
        costs, lower, upper, _ = order_budget(request.theory, name, bounds)
        limits += [(costs, upper), ({kind: -cost for kind, cost in costs.items()}, -lower)]
    while True:  # without the vertices that one order rules out, another may rule out more
        excluded = {kind for costs, most in limits for kind in _too_costly(kept, costs, most, totals)}
        if not excluded:
            return list(kept)
        kept = {kind: each for kind, each in kept.items() if kind not in excluded}


def _too_costly(excesses: Mapping[int, int], costs: Mapping[int, int], most: int, totals: tuple[int, int]) -> list[int]:
    pairs = {(costs[kind], each) for kind, each in excesses.items()}
    excluded = set()
    for rate in {Fraction(0), min((Fraction(c, e) for c, e in pairs if e > 0), default=Fraction(0))}:
        if all(c >= rate * e for c, e in pairs):
            least = min(rate * total for total in totals)
            excluded |= {(c, e) for c, e in pairs if least + c - rate * e > most}
    return [kind for kind, each in excesses.items() if (costs[kind], each) in excluded]
