"""The integrand of a graph in momentum space, from Feynman rules."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.evaluation import evaluate, in_order
from hopfqft.graphs.kinematics.momenta import require_one_part, slot_momenta
from hopfqft.graphs.kinematics.own_symbols import RuleValues, require_functions, symbol_names
from hopfqft.graphs.slots import Wiring, partners_of


def index_numbers(graph: Wiring) -> list[int]:
    """For each slot, the number n of its index ``i<n>`` in the amputated graph.

    Leg n, counted from 1, and the slot that it is attached to both get n. The other slots get the numbers that follow.
    """
    legs = len(graph.legs)
    inner = iter(range(legs + 1, len(partners_of(graph)) + 1))
    return [
        slot + 1 if slot < legs else other + 1 if other < legs else next(inner)
        for slot, other in enumerate(partners_of(graph))
    ]


def integrand(
    graph: Wiring,
    external: Sequence[Any],
    loop: Any,
    propagator: Callable[..., Any] | None,
    vertex: Callable[..., Any] | None,
) -> sp.Expr:
    require_functions(propagator=propagator, vertex=vertex)
    graph.theory.require_space("integrand")
    require_one_part(graph, "An integrand")
    if not graph.kinds:
        raise InputError("The bare propagator has no amputated integrand. Leave it out with vertices=(1, None).")
    momenta, defaults = slot_momenta(graph, external, loop, [graph.coupling])
    indices = [sp.Symbol(f"i{number}") for number in index_numbers(graph)]
    values = RuleValues()

    def at_vertex(kind: int, slots: range) -> sp.Expr:
        declared, own = graph.theory.vertices[kind], slice(slots.start, slots.stop)
        if vertex:
            return values(vertex, declared, tuple(momenta[own]), tuple(indices[own]))
        return declared.coupling * sp.Function(f"V{kind}")(*momenta[own], *indices[own])

    def on_edge(field: str, a: int, b: int) -> sp.Expr:
        if propagator:
            return values(propagator, field, momenta[a], (indices[a], indices[b]))
        return sp.Function(f"G_{field}")(momenta[a], indices[a], indices[b])

    factors = evaluate(graph, at_vertex, on_edge, in_order, edges=graph.internal_edges)
    own = values.own([*indices, *defaults])
    if clash := (own | symbol_names([graph.coupling, *momenta])) & symbol_names(indices):
        raise InputError(
            f"{min(clash)} is one of the indices, so it cannot also be a momentum, a coupling or a symbol of a "
            "Feynman rule. Rename it."
        )
    if clash := own & symbol_names(defaults):
        raise InputError(
            f"{min(clash)} is in use in a Feynman rule, so it cannot also be the default name of a momentum. Pass the "
            f"external momenta and loop_momenta=, with {min(clash)} among them if the rule means that momentum."
        )
    return sp.Mul(graph.weight, *factors)
