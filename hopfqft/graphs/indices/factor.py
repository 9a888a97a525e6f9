"""The index factor of a graph: the sum over its flows (see ``flows.py``), computed without listing them.

The vertices are removed one at a time. Each pair of a pairing at that vertex either joins two index lines into one, or
closes a line into a loop. Partial flows that leave the same open lines and the same number of loops are merged and
counted together. So the cost grows with the number of lines between the removed vertices and the rest, and not with the
number of vertices.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, KindError, OutOfRangeError
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.graphs.evaluation import Factor, evaluate, vertex_by_vertex
from hopfqft.graphs.indices.pairings import Pairing, indexed_legs, pairings_of
from hopfqft.graphs.model import Model
from hopfqft.graphs.slots import Frame, Wiring, partners_of, species_of

#: The value of the index of each leg that has one.
Indices: TypeAlias = Sequence[int | sp.Symbol] | None

_GONE = -1
#: The sums of the flows' signs, by the other end of each slot's line and by the number of closed loops.
_Counts = dict[tuple[tuple[int, ...], int], int]


def with_unit_propagators(terms: Iterable[tuple[Wiring, sp.Expr]]) -> Iterator[tuple[Wiring, sp.Expr]]:
    """Each graph with its weight times its coupling."""
    for graph, weight in terms:
        if majorana := next((field.name for field in species_of(graph) if field.odd and not field.charged), None):
            raise InputError(
                f"The index factor of a sum takes unit propagators, but that of the Majorana fermion {majorana} is "
                "antisymmetric. Give it a propagator in value(N=) or contract, or take each graph's index_factor."
            )
        yield graph, weight * graph.coupling


def given_indices(indices: Indices, legs: Indices) -> Indices:
    """The value of ``indices=``, for which ``legs=`` is another name."""
    if indices is not None and legs is not None:
        raise InputError("legs= is another name for indices=. Give only indices=.")
    return legs if indices is None else indices


def index_sum(terms: Iterable[tuple[Wiring, Any]], N: Any, given: Any, frame: Frame | None = None) -> sp.Expr:
    """Σ scalar × index factor, over the (graph, scalar) ``terms``, for the legs' indices ``given``.

    The number of indices is also checked against the legs of ``frame``, so that a wrong number is refused in an empty
    sum too.
    """
    N = symbolic(exact(N, "N"))
    indices = None if given is None else _checked_indices(given, N)
    if frame is not None:
        _indices_by_leg(frame.model, frame.legs, indices)
    total: dict[tuple[Any, int], dict[tuple[int, Any], int]] = defaultdict(lambda: defaultdict(int))
    lacks_pairs = False
    for graph, scalar in terms:
        lacks_pairs |= not graph.theory.indexed
        index = _indices_by_leg(graph.theory, graph.legs, indices)
        flows, counts = _counted_flows(graph)
        tally = total[scalar, flows]
        for (partner, loops), count in counts.items():
            tally[loops, tuple([(index[leg], index[partner[leg]]) for leg in index if leg < partner[leg]])] += count
    if lacks_pairs and N != 1:
        warn_caller(
            "No vertex of this theory has pairs, so there is no index to sum over, and each graph's index factor is 1 "
            "for any N. That is no colour factor. Declare the vertices' pairs=, or give their tensors to contract."
        )
    return sp.Add(
        *(
            sp.Mul(scalar, sp.Rational(count, flows), N**loops, *(sp.KroneckerDelta(*ends) for ends in lines))
            for (scalar, flows), tally in total.items()
            for (loops, lines), count in tally.items()
        )
    )


def _indices_by_leg(theory: Model, legs: Sequence[str], indices: list[Any] | None) -> dict[int, Any]:
    slots = indexed_legs(theory, legs)
    if indices is not None and len(indices) != len(slots):
        names = " ".join(legs[leg] for leg in slots) or "none"
        raise InputError(
            f"indices takes one index for each leg that has any ({names}), so {len(slots)} and not {len(indices)}."
        )
    return dict(zip(slots, indices or [1] * len(slots), strict=True))


def _checked_indices(given: Any, N: sp.Expr) -> list[Any]:
    if not isinstance(given, Collection) or isinstance(given, str | bytes | set | frozenset | dict):
        raise KindError(f"indices must be a list of indices, such as (1, 1, 2, 2), not {given!r}.")
    indices = [
        each if isinstance(each, sp.Symbol) else whole_number(each, "A leg's index, unless it is a symbol,", minimum=1)
        for each in given
    ]
    # Any other N, such as 0, is a value of the polynomial, and has no range.
    if N.is_Integer and N > 0 and (beyond := [each for each in indices if isinstance(each, int) and each > N]):
        raise OutOfRangeError(f"The index {beyond[0]} is out of range: indices run from 1 to N = {N}.")
    return indices


def _counted_flows(graph: Wiring) -> tuple[int, _Counts]:
    """The number of flows, and their counts. The edges are δ's, and so are the lines that the count starts with."""
    theory = graph.theory
    product = vertex_by_vertex(graph, lambda _: (1, {(tuple(partners_of(graph)), 0): 1}), _spliced)
    return evaluate(graph, lambda kind, _: pairings_of(theory, kind), None, product)


def _spliced(total: tuple[int, _Counts], vertex: Factor[tuple[Pairing, ...]], _: Any) -> tuple[int, _Counts]:
    (flows, counts), (pairings, slots) = total, vertex
    choices = [(sign, [(slots[a], slots[b]) for a, b in pairs]) for sign, pairs, _ in pairings]
    onward: _Counts = defaultdict(int)
    for (before, closed), count in counts.items():
        for sign, pairs in choices:
            partner, loops = list(before), closed
            for a, b in pairs:
                left, right = partner[a], partner[b]
                loops += left == b
                partner[left], partner[right] = right, left
                partner[a] = partner[b] = _GONE
            onward[tuple(partner), loops] += sign * count
    return flows * len(pairings), onward
