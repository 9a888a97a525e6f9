"""The sign of a graph as a product of the textbook's factors, such as −1 for each closed fermion loop.

Write the edges (a, b) one after another, and keep only the slots of fermions. By definition, the sign of the graph is
that of the permutation which sorts this list. The factors arise as follows.

* A pair of fermions commutes with everything, so the edges can be listed in their order along the fermion lines. Each
  edge that has to be reversed for this gives −1.
* On an open line, the two slots of each vertex are now adjacent. On a closed loop they are adjacent once the first slot
  has been moved past all the others, which gives −1.
* The two slots of a vertex give −1 if they are not in the order in which the vertex declares them. They can then be
  removed from the list.
* Only the legs are left, and they give the sign of their permutation.

For a flow (see ``indices/flows.py``), equal fields at each vertex are first exchanged so that the flow's pairs become
the declared pairs. The sign of that exchange is in the flow's coefficient. Each crossing of two declared pairs, as in
ψ̄ᵢ ψ̄ⱼ ψᵢ ψⱼ, gives a further −1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from hopfqft.foundations.display import scrolling
from hopfqft.graphs.fermions.lines import Line, crowded_vertex, follow, odd_slots
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import interactions_of, places_of, species_of

Pairs = Sequence[tuple[int, int]]


class Factor(NamedTuple):
    """``cause`` is one of loops, legs, vertices, propagators and slots, or for a flow also pairs or exchanges."""

    cause: str
    sign: int
    reason: str


@dataclass(frozen=True, repr=False)
class SignExplanation:
    """The ``factors`` of a graph's sign, each with a ``cause``, a ``sign`` and a ``reason``."""

    graph: Graph
    factors: tuple[Factor, ...]
    #: The flow whose sign this is, as text, if it is not that of the graph.
    flow: str | None = None

    @property
    def sign(self) -> int:
        """The product of the factors."""
        return prod(factor.sign for factor in self.factors)

    def __repr__(self) -> str:
        rows = [f"  {factor.sign:+}  {factor.reason}" for factor in self.factors] or ["  there are no fermions"]
        return "\n".join([f"sign {self.sign:+} of {self.flow or self.graph}", *rows])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        rows = [(factor.sign, factor.reason) for factor in self.factors]
        rows.append((self.sign, f"the sign of {self.flow or self.graph}" + ("" if rows else ", which has no fermions")))
        cells = "".join(
            f'<tr><{tag}>{"+" if sign > 0 else "−"}1</{tag}><{tag} style="text-align:left">{escape(text)}</{tag}></tr>'
            for tag, (sign, text) in zip(["td"] * len(self.factors) + ["th"], rows, strict=True)
        )
        layout = "display:flex;flex-wrap:wrap;align-items:center;gap:1em"
        opening = f'<div class="tex2jax_ignore mathjax_ignore" style="{layout}">'
        return f"{opening}{self.graph._repr_html_() or ''}{scrolling(f'<table>{cells}</table>')}</div>"


def explain_sign(graph: Graph) -> SignExplanation:
    if not odd_slots(graph):
        return SignExplanation(graph, ())
    if crowded_vertex(graph) is None:
        return SignExplanation(graph, tuple(_by_lines(graph, _joined(graph, ()))))
    return SignExplanation(graph, (_by_slots(graph, "; see graph.flows()" if graph.theory.indexed else ""),))


def explain_flow(graph: Graph, pairs: Pairs, exchanges: int, text: str) -> SignExplanation:
    """The sign of a flow. ``pairs`` are its pairs of slots, and ``exchanges`` is the sign of its coefficient."""
    joined = _joined(graph, pairs)
    if not odd_slots(graph):
        factors = []
    elif any(len(pair) > 2 for pair in joined):
        factors = [_by_slots(graph), Factor("exchanges", exchanges, "the flow's exchanges of equal fermions")]
    else:
        factors = [*_by_lines(graph, joined), *_by_crossings(graph)]
    return SignExplanation(graph, tuple(factors), text)


def _joined(graph: Graph, pairs: Pairs) -> list[tuple[int, ...]]:
    """The pairs of odd slots, and for each vertex the odd slots that they leave."""
    species, paired = species_of(graph), {slot for pair in pairs for slot in pair}
    inner = (slots for vertex, slots in odd_slots(graph).items() if vertex is not None)
    rests = (tuple(slot for slot in slots if slot not in paired) for slots in inner)
    return [*(pair for pair in pairs if species[pair[0]].odd), *filter(None, rests)]


def _by_lines(graph: Graph, joined: Sequence[tuple[int, ...]]) -> Iterator[Factor]:
    lines, loops = follow(graph, odd_slots(graph).get(None, []), joined, Line)
    fields, places, written = graph.slot_fields, places_of(graph), set(graph.edges)

    rounds = [f"through {'-'.join(str(vertex + 1) for vertex in loop.vertices)}" for loop in loops]
    yield _counted("loops", ("closed fermion loop", "closed fermion loops"), "", rounds)

    if legs := [slot for line in lines for slot in (line.edges[0][0], line.edges[-1][1])]:
        pairs = "".join(f"({places[line.edges[0][0]]} {places[line.edges[-1][1]]})" for line in lines)
        sign, parity = _parity(legs)
        yield Factor("legs", sign, f"the open lines pair the legs as {pairs}, {parity}")

    crossed = [passage for line in lines + loops for passage in _passages(line) if passage not in joined]
    names = [f"{places[a]} ({fields[a]} before {fields[b]})" for a, b in crossed]
    yield _counted("vertices", ("vertex", "vertices"), " passed against the declared order", names)

    # Only Majorana fields and clashing arrows give these.
    if turned := [(b, a) for line in lines + loops for a, b in line.edges if (a, b) not in written]:
        names = [f"{fields[a]}({places[a]},{places[b]})" for a, b in turned]
        yield _counted("propagators", ("propagator", "propagators"), " passed from the second end to the first", names)


def _by_crossings(graph: Graph) -> Iterator[Factor]:
    """A factor −1 for each vertex whose declared pairs cross an odd number of times, as in ψ̄ᵢ ψ̄ⱼ ψᵢ ψⱼ = −(ψ̄·ψ)²."""
    owner = graph.slot_vertices
    starts = (owner.index(number) for number in range(len(graph.kinds)))
    vertices = zip(starts, interactions_of(graph), strict=True)
    joined = _joined(graph, [(start + a, start + b) for start, vertex in vertices for a, b in vertex.pairs])
    signs = {
        n: _parity([s for pair in joined if owner[pair[0]] == n for s in pair])[0] for n in range(len(graph.kinds))
    }
    if crossed := [str(number + 1) for number, sign in signs.items() if sign < 0]:
        yield _counted("pairs", ("vertex", "vertices"), " whose declared pairs of fermions cross", crossed)


def _passages(line: Line) -> list[tuple[int, int]]:
    """The slots through which the line enters and leaves each of its vertices."""
    return [(line.edges[n][1], line.edges[(n + 1) % len(line.edges)][0]) for n in range(len(line.vertices))]


def _by_slots(graph: Graph, advice: str = "") -> Factor:
    species = species_of(graph)
    edges = [(a, b) for a, b in graph.edges if species[a].odd]
    sign, parity = _parity([slot for edge in edges for slot in edge])
    order = "".join(f"({a} {b})" for a, b in edges)
    reason = f"with more than two fermions at a vertex there are no lines: the odd slots contract as {order}, {parity}"
    return Factor("slots", sign, reason + advice)


def _counted(cause: str, nouns: tuple[str, str], detail: str, items: Sequence[str]) -> Factor:
    """A factor −1 for each item."""
    reason = f"{len(items) or 'no'} {nouns[len(items) > 1]}{detail}"
    return Factor(cause, (-1) ** len(items), f"{reason}: {', '.join(items)}" if items else reason)


def _parity(sequence: Sequence[int]) -> tuple[int, str]:
    inversions = sum(a > b for a, b in combinations(sequence, 2))
    text = f"an {'odd' if inversions % 2 else 'even'} permutation ({inversions} inversion{'s' * (inversions != 1)})"
    return (-1) ** inversions, text
