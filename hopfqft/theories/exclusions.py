"""The vertices that a request's orders rule out, found without a search.

The excesses eₖ of a graph's vertices add up to a total that the legs and loops fix. Let the costs cₖ of an order obey
cₖ ≥ λeₖ at all vertices. A graph with the vertex k then costs at least λ × total + cₖ − λeₖ. If that is beyond the
order's upper bound, no graph has the vertex. A lower bound is an upper bound on −cₖ.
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
