"""Where the sign of a graph comes from.

The sign is the parity of the odd slots in the concatenated edges. Pairs of slots commute, so the edges can be listed
along the fermion lines, at −1 for each edge that this turns round. On an open line the two slots of each vertex then
stand side by side, between two legs. In a loop they do so once the first slot has moved past all the others, which
costs −1. Each such pair costs −1 if it is against the declared order, and then drops out. The legs remain.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from hopfqft.graphs.fermions.lines import FermionLine, crowded_vertex, follow_fermions, odd_slots
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import places_of, species_of


class Factor(NamedTuple):
    """``cause`` is ``"loops"``, ``"legs"``, ``"vertices"``, ``"propagators"`` or ``"slots"``."""

    cause: str
    sign: int
    reason: str


@dataclass(frozen=True, repr=False)
class SignExplanation:
    """The ``factors`` of a graph's sign, each with a ``cause``, a ``sign`` and a ``reason``."""

    graph: Graph
    factors: tuple[Factor, ...]

    @property
    def sign(self) -> int:
        """The product of the factors."""
        return prod(factor.sign for factor in self.factors)

    def __repr__(self) -> str:
        rows = [f"  {factor.sign:+}  {factor.reason}" for factor in self.factors] or ["  there are no fermions"]
        return "\n".join([f"sign {self.sign:+} of {self.graph}", *rows])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        rows = [(factor.sign, factor.reason) for factor in self.factors]
        rows.append((self.sign, f"the sign of {self.graph}" + ("" if rows else ", which has no fermions")))
        cells = "".join(
            f'<tr><{tag}>{"+" if sign > 0 else "−"}1</{tag}><{tag} style="text-align:left">{escape(text)}</{tag}></tr>'
            for tag, (sign, text) in zip(["td"] * len(self.factors) + ["th"], rows, strict=True)
        )
        layout = "display:flex;flex-wrap:wrap;align-items:center;gap:1em"
        opening = f'<div class="tex2jax_ignore mathjax_ignore" style="{layout}">'
        return f"{opening}{self.graph._repr_html_() or ''}<table>{cells}</table></div>"


def explain_sign(graph: Graph) -> SignExplanation:
    if not odd_slots(graph):
        return SignExplanation(graph, ())
    factors = _by_lines(graph) if crowded_vertex(graph) is None else _by_slots(graph)
    return SignExplanation(graph, tuple(factors))


def _by_lines(graph: Graph) -> Iterator[Factor]:
    lines, loops = follow_fermions(graph)
    fields, places, written = graph.slot_fields, places_of(graph), set(graph.edges)

    rounds = [f"through {'-'.join(str(vertex + 1) for vertex in loop.vertices)}" for loop in loops]
    yield _counted("loops", ("closed fermion loop", "closed fermion loops"), "", rounds)

    if legs := [slot for line in lines for slot in (line.edges[0][0], line.edges[-1][1])]:
        pairs = "".join(f"({places[line.edges[0][0]]} {places[line.edges[-1][1]]})" for line in lines)
        sign, parity = _parity(legs)
        yield Factor("legs", sign, f"the open lines pair the legs as {pairs}, {parity}")

    crossed = [passage for line in lines + loops for passage in _passages(line) if passage[0] > passage[1]]
    names = [f"{places[a]} ({fields[a]} before {fields[b]})" for a, b in crossed]
    yield _counted("vertices", ("vertex", "vertices"), " passed against the declared order", names)

    # Only Majorana fields and clashing arrows give these.
    if turned := [(b, a) for line in lines + loops for a, b in line.edges if (a, b) not in written]:
        names = [f"{fields[a]}({places[a]},{places[b]})" for a, b in turned]
        yield _counted("propagators", ("propagator", "propagators"), " passed from the second end to the first", names)


def _passages(line: FermionLine) -> list[tuple[int, int]]:
    """The slots through which the line enters and leaves each of its vertices."""
    return [(line.edges[n][1], line.edges[(n + 1) % len(line.edges)][0]) for n in range(len(line.vertices))]


def _by_slots(graph: Graph) -> Iterator[Factor]:
    species = species_of(graph)
    edges = [(a, b) for a, b in graph.edges if species[a].odd]
    sign, parity = _parity([slot for edge in edges for slot in edge])
    order = "".join(f"({a} {b})" for a, b in edges)
    reason = f"with more than two fermions at a vertex there are no lines: the odd slots contract as {order}, {parity}"
    yield Factor("slots", sign, reason)


def _counted(cause: str, nouns: tuple[str, str], detail: str, items: Sequence[str]) -> Factor:
    """A factor −1 for each item."""
    reason = f"{len(items) or 'no'} {nouns[len(items) > 1]}{detail}"
    return Factor(cause, (-1) ** len(items), f"{reason}: {', '.join(items)}" if items else reason)


def _parity(sequence: Sequence[int]) -> tuple[int, str]:
    inversions = sum(a > b for a, b in combinations(sequence, 2))
    text = f"an {'odd' if inversions % 2 else 'even'} permutation ({inversions} inversion{'s' * (inversions != 1)})"
    return (-1) ** inversions, text
