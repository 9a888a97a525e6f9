"""The sum over a graph's flows, without listing them.

Vertices are taken out one at a time. Each of a vertex's pairings splices the lines that end there, or closes them.
Flows that leave the same lines and as many loops are counted together, so the cost grows with the number of lines that
cross a cut, and not with the number of vertices.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from math import prod
from typing import Any

import sympy as sp

from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, KindError, OutOfRangeError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.indices.pairings import indexed_legs, pairings_of
from hopfqft.graphs.slots import partners_of

_GONE = -1


def index_sum(terms: Iterable[tuple[Graph, Any]], N: Any, legs: Any) -> sp.Expr:
    """The sum of these graphs' index factors, each times its scalar."""
    N = symbolic(exact(N, "N"))
    indices = None if legs is None else _checked_indices(legs, N)
    total: dict[tuple[Any, int], dict[tuple[int, Any], int]] = defaultdict(lambda: defaultdict(int))
    for graph, scalar in terms:
        slots = indexed_legs(graph)
        if indices is not None and len(indices) != len(slots):
            names = " ".join(graph.legs[leg] for leg in slots) or "none"
            raise InputError(
                f"legs takes one index for each leg that has any ({names}), so {len(slots)} and not {len(indices)}."
            )
        index = dict(zip(slots, indices or [1] * len(slots), strict=True))
        flows, counts = _counted_flows(graph)
        tally = total[scalar, flows]
        for (partner, loops), count in counts.items():
            tally[loops, tuple([(index[leg], index[partner[leg]]) for leg in slots if leg < partner[leg]])] += count
    return sp.Add(
        *(
            sp.Mul(scalar, sp.Rational(count, flows), N**loops, *(sp.KroneckerDelta(*ends) for ends in lines))
            for (scalar, flows), tally in total.items()
            for (loops, lines), count in tally.items()
        )
    )


def _checked_indices(legs: Any, N: sp.Expr) -> list[Any]:
    if not isinstance(legs, Collection) or isinstance(legs, str | bytes | set | frozenset | dict):
        raise KindError(f"legs must be a list of indices, such as (1, 1, 2, 2), not {legs!r}.")
    indices = [
        each if isinstance(each, sp.Symbol) else whole_number(each, "A leg's index, unless it is a symbol,", minimum=1)
        for each in legs
    ]
    # Any other N, such as 0, is a value of the polynomial, and has no range.
    if N.is_Integer and N > 0 and (beyond := [each for each in indices if isinstance(each, int) and each > N]):
        raise OutOfRangeError(f"The index {beyond[0]} is out of range: indices run from 1 to N = {N}.")
    return indices


def _counted_flows(graph: Graph) -> tuple[int, dict[tuple[tuple[int, ...], int], int]]:
    """The number of flows, and the sums of their signs by the other end of each leg's line and by their loops."""
    vertices = pairings_of(graph)
    counts = {(tuple(partners_of(graph)), 0): 1}
    for vertex in _narrow_order(graph):
        start, pairings = vertices[vertex]
        choices = [(sign, [(start + a, start + b) for a, b in pairs]) for sign, pairs in pairings]
        onward: dict[tuple[tuple[int, ...], int], int] = defaultdict(int)
        for (before, closed), count in counts.items():
            for sign, pairs in choices:
                partner, loops = list(before), closed
                for a, b in pairs:
                    left, right = partner[a], partner[b]
                    loops += left == b
                    partner[left], partner[right] = right, left
                    partner[a] = partner[b] = _GONE
                onward[tuple(partner), loops] += sign * count
        counts = onward
    return prod(len(pairings) for _, pairings in vertices), counts


def _narrow_order(graph: Graph) -> Iterator[int]:
    """The vertices, each time the one with the most edges to those before it."""
    owner = graph.slot_vertices
    neighbours = defaultdict(list)
    for slot, other in enumerate(partners_of(graph)):
        neighbours[owner[slot]].append(owner[other])
    ties: dict[Any, int] = dict.fromkeys(range(len(graph.kinds)), 0)
    while ties:
        yield (vertex := max(ties, key=ties.__getitem__))
        del ties[vertex]
        for neighbour in neighbours[vertex]:
            if neighbour in ties:
                ties[neighbour] += 1
