"""The flows of a graph.

A *pairing* of a vertex says which of its fields share an index (see ``pairings.py``). A *flow* chooses one pairing at
each vertex. The indices then run along open lines from leg to leg, and around closed loops.
"""

from dataclasses import dataclass
from itertools import product
from math import prod

import sympy as sp

from hopfqft.foundations.arguments import size_limit
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import LimitError
from hopfqft.graphs.evaluation import evaluate, in_order
from hopfqft.graphs.fermions.explanation import SignExplanation, explain_flow
from hopfqft.graphs.fermions.lines import Line, follow, odd_slots
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.indices.pairings import Pairing, chain_pairings_of, indexed_legs, pairings_of
from hopfqft.graphs.model import Model
from hopfqft.graphs.slots import places_of
from hopfqft.graphs.spins import spins_of
from hopfqft.graphs.vertex_terms import Term


@dataclass(frozen=True, repr=False)
class Flow:
    """One way through the vertices of a ``graph``. ``pairs`` are the slots that share an index.

    In a UFO model the index is the spinor's. ``terms`` then has, for each vertex, the terms of its rule that join the
    fermions in this way. Their signs are in the ``coefficient``, so each has the sign 1.
    """

    graph: Graph
    coefficient: sp.Rational
    pairs: tuple[tuple[int, int], ...]
    terms: tuple[tuple[Term, ...], ...] = ()

    @property
    def weight(self) -> sp.Rational:
        """The graph's weight times the coefficient."""
        return self.graph.weight * self.coefficient

    @property
    def lines(self) -> tuple[Line, ...]:
        """The open lines, each of which gives a δ of its two legs' indices."""
        return self._followed[0]

    @property
    def loops(self) -> tuple[Line, ...]:
        """The closed lines, each of which gives N."""
        return self._followed[1]

    @cached_property
    def _followed(self) -> tuple[tuple[Line, ...], tuple[Line, ...]]:
        graph = self.graph
        legs = odd_slots(graph).get(None, []) if _has_chains(graph.theory) else indexed_legs(graph.theory, graph.legs)
        return follow(graph, legs, self.pairs, Line)

    def explain_sign(self) -> SignExplanation:
        """The sign of the :attr:`weight`, from the fermion lines of this flow."""
        return explain_flow(self.graph, self.pairs, 1 if self.coefficient > 0 else -1, f"the flow {self}")

    def __str__(self) -> str:
        places = places_of(self.graph)
        lines = ["-".join([places[line.edges[0][0]], *(places[b] for _, b in line.edges)]) for line in self.lines]
        loops = [f"({'-'.join(places[b] for _, b in loop.edges)})" for loop in self.loops]
        return " ".join(lines + loops) or "with no index"

    def __repr__(self) -> str:
        return f"<Flow {self.coefficient}: {self}>"


def _has_chains(theory: Model) -> bool:
    return bool(spins_of(theory)) and not theory.indexed


def flows(graph: Graph, limit: float | None) -> tuple[Flow, ...]:
    chains = _has_chains(graph.theory)

    def at_vertex(kind: int, slots: range) -> list[Pairing]:
        pairings = (chain_pairings_of if chains else pairings_of)(graph.theory, kind)
        return [each._replace(pairs=tuple((slots[a], slots[b]) for a, b in each.pairs)) for each in pairings]

    choices = evaluate(graph, at_vertex, None, in_order)
    if (count := prod(map(len, choices))) > size_limit(limit):
        advice = "" if chains else ", or take index_factor, which sums them without a list"
        raise LimitError(f"The graph has {count:,} flows, more than the limit of {limit:,}. Raise limit={advice}.")
    shares = {sign: sp.Rational(sign, 1 if chains else count) for sign in (1, -1)}
    return tuple(
        Flow(
            graph,
            shares[prod(each.sign for each in chosen)],
            tuple(pair for each in chosen for pair in each.pairs),
            tuple(each.terms for each in chosen) if chains else (),
        )
        for chosen in product(*choices)
    )
