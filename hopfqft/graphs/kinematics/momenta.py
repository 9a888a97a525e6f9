"""Loop and external momenta, routed through a graph so that each vertex conserves them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.graphs.kinematics.own_symbols import symbol_names
from hopfqft.graphs.slots import Wiring, partners_of, parts_of

#: A momentum as its coefficients, each 0 or ±1: first the loop momenta's, then those of all legs but the last.
Momentum: TypeAlias = tuple[int, ...]

PART_BY_PART = "Ask for the connected graphs of each part's legs."


class Routing(NamedTuple):
    """``flows[s]`` is the momentum that arrives at slot s along its edge. What enters through a leg leaves its slot."""

    loops: int
    external: int
    flows: list[Momentum]
    #: For each connected part but that of the last leg, the sum of the momenta of its legs, which must vanish.
    conserved: list[Momentum]

    @property
    def names(self) -> list[str]:
        """The usual names of the independent momenta."""
        return [f"k{n + 1}" for n in range(self.loops)] + [f"p{n + 1}" for n in range(self.external)]


def route(graph: Wiring) -> Routing:
    """Each edge outside a spanning forest carries one loop momentum, and conservation fixes all other momenta.

    The last leg of each connected part takes minus the sum of the others' momenta.
    """
    legs, partner = len(graph.legs), partners_of(graph)
    owner: Any = graph.slot_vertices
    chords, tree = _split(graph)
    external = max(legs - 1, 0)
    size = len(chords) + external
    flows: list[Momentum] = [(0,) * size] * len(partner)
    arrived = [[0] * size for _ in graph.kinds]

    def send(flow: Momentum, slot: int) -> None:
        for end, arriving in (slot, flow), (partner[slot], tuple(-each for each in flow)):
            flows[end] = arriving
            if owner[end] is not None:
                arrived[owner[end]] = [old + new for old, new in zip(arrived[owner[end]], arriving, strict=True)]

    def total(some: Sequence[int], sign: int = 1) -> Momentum:
        return (0,) * len(chords) + tuple(sign * (leg in some) for leg in range(external))

    for position, slot in enumerate(chords):
        send(tuple(int(n == position) for n in range(size)), slot)
    parts = [sorted(node for node in part if node < legs) for part in parts_of(graph)]
    if not all(parts):  # a legless part would bring the volume
        require_one_part(graph, "Routing momenta")
    for *others, last in filter(None, parts):
        for leg in others:
            send(total([leg]), partner[leg])
        send(total(others, -1), partner[last])
    for slot in reversed(tree):
        send(tuple(arrived[owner[slot]]), partner[slot])
    return Routing(len(chords), external, flows, [total(part) for part in parts if part and legs - 1 not in part])


def _split(graph: Wiring) -> tuple[list[int], list[int]]:
    """Choose a spanning forest, with a root in each tree. The edges outside it are its *chords*.

    Returns the first slot of each chord, and for each vertex other than a root the slot that leads towards the root. In
    that list a vertex comes after its parent.
    """
    owner: Any = graph.slot_vertices
    roots = list(range(len(graph.kinds)))
    branches: list[list[int]] = [[] for _ in roots]
    chords = []
    for a, b in reversed(graph.internal_edges):  # so the earliest edges, the fermions', get the plain loop momenta
        kept, merged = roots[owner[a]], roots[owner[b]]
        if kept == merged:
            chords.append(a)
        else:
            roots = [kept if root == merged else root for root in roots]
            branches[owner[a]].append(b)
            branches[owner[b]].append(a)
    partner, tree = partners_of(graph), [slot for root in set(roots) for slot in branches[roots.index(root)]]
    for slot in tree:
        tree += [onward for onward in branches[owner[slot]] if onward != partner[slot]]
    return chords[::-1], tree


def require_one_part(graph: Wiring, purpose: str) -> None:
    if (parts := len(parts_of(graph))) != 1:
        raise InputError(f"{purpose} needs a connected graph, but {graph} has {parts} parts. {PART_BY_PART}")


def slot_momenta(
    graph: Wiring, external: Sequence[Any], loop: Any, taken: Sequence[sp.Expr] = ()
) -> tuple[list[sp.Expr], list[sp.Symbol]]:
    """The momentum that arrives at each slot, and the default symbols used. None of those may be in ``taken``."""
    require_one_part(graph, "Routing momenta")
    routing = route(graph)
    chosen = [] if loop is None else numbered_symbols(loop, "k", routing.loops, "loop momenta", ())
    given = external_momenta(graph, external, [*taken, *chosen])
    loops = chosen or numbered_symbols(None, "k", routing.loops, "loop momenta", [*taken, *given])
    _require_independent(chosen, given)
    momenta = [sp.Add(*(n * q for n, q in zip(flow, loops + given, strict=True) if n)) for flow in routing.flows]
    return momenta, loops * (not chosen) + given * (not external)


def _require_independent(loops: list[sp.Expr], external: list[sp.Expr]) -> None:
    """Refuse loop momenta that are linearly dependent on each other or on the external momenta.

    If all are numbers other than 0, they are taken as a point at which to evaluate, and are accepted.
    """
    if all(each.is_number and each != 0 for each in loops):
        return
    sums = [sp.Add.make_args(sp.expand(each)) for each in (*loops, *external)]
    # What stands alone in some term is a vector, so that in a product with it the other factors are scalars.
    stripped = {term.as_independent(*term.free_symbols, as_Add=False)[1] for terms in sums for term in terms}
    vectors = [each for each in stripped if not (each.is_number or each.is_Mul)]
    rows: list[dict[sp.Expr, sp.Expr]] = [{} for _ in sums]
    for row, terms in zip(rows, sums, strict=True):
        for term in (term for term in terms if not term.is_number):
            scalar, vector = term.as_independent(*(vectors if term.has(*vectors) else term.free_symbols), as_Add=False)
            row[vector] = row.get(vector, 0) + scalar
    directions = list({vector for row in rows for vector in row})
    matrix = sp.Matrix(len(rows), len(directions), lambda n, k: rows[n].get(directions[k], 0))
    if matrix.rank() < len(loops) + matrix[len(loops) :, :].rank():
        raise InputError(
            f"The loop momenta {loops} are not independent of each other and of the external momenta {external}. "
            "Give each loop a symbol of its own, and substitute afterwards."
        )


def external_momenta(graph: Wiring, given: Sequence[Any], taken: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The momenta that enter through all legs but the last."""
    legs = len(graph.legs)
    if legs and len(given) == legs:
        total = sp.Add(*(_expression(each, "momenta") for each in given))
        if not decided_zero(total, "The conservation of momentum"):
            raise InputError(f"All momenta flow in, so they must sum to 0, not to {total}. The last may be left out.")
        given = given[:-1]
    return numbered_symbols(given or None, "p", max(legs - 1, 0), "independent external momenta", taken)


def numbered_symbols(given: Any, stem: str, count: int, what: str, taken: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The user's expressions, or else the symbols stem1, stem2, …."""
    if given is None:
        symbols = [sp.Symbol(f"{stem}{n + 1}") for n in range(count)]
        used = symbol_names(taken)
        if clash := next((symbol for symbol in symbols if symbol.name in used), None):
            raise InputError(f"{clash} is in use, so it cannot also be one of the {what}. Pass other symbols for them.")
        return symbols
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    found = [_expression(each, what) for each in (given if isinstance(given, Iterable) else [given])]
    if len(found) != count:
        raise InputError(f"The number of {what} must be {count} for this graph, not {len(found)}.")
    return found


def _expression(value: Any, what: str) -> sp.Expr:
    if not isinstance(value, str):
        return symbolic(exact(value, f"Each of the {what}"))
    if not value.isidentifier():
        raise InputError(f"{value!r} is not a name, and text is not parsed. Pass the {what} as SymPy expressions.")
    return sp.Symbol(value)
