"""The counterterm vertices that go with a theory's propagators and vertices."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import sympy as sp

from hopfqft.foundations.errors import InputError, KindError
from hopfqft.graphs.model import Model, Vertex


def counterterms(
    theory: Model, loops: int, coupling: Callable[[tuple[str, ...], int], Any] | None
) -> tuple[Vertex, ...]:
    if coupling is not None and not callable(coupling):
        raise KindError(f"coupling must be a function of a counterterm's fields and loop order, not {coupling!r}.")
    patterns = [two_point_vertex(theory, field.name) for field in theory.fields if not field.barred]
    patterns += [vertex for vertex in theory.vertices if not vertex.loops]
    present = Counter((vertex.loops, _structure(vertex)) for vertex in theory.vertices)
    taken = {symbol.name for vertex in theory.vertices for symbol in vertex.coupling.free_symbols}
    added = []
    for order in range(1, loops + 1):
        for pattern in patterns:
            if present[key := (order, _structure(pattern))]:
                present[key] -= 1
                continue
            if fault := theory.fault_in_pairs(pattern):
                raise InputError(f"There can be no counterterm [{', '.join(pattern.fields)}]: it {fault}")
            name = "_".join([f"delta{order}", *pattern.fields])
            while name in taken:  # as for a vertex that is declared twice
                name += "_"
            taken.add(name)
            value = coupling(pattern.fields, order) if coupling else sp.Symbol(name)
            added.append(
                Vertex(pattern.fields, coupling=value, loops=order, attributes=pattern.attributes, pairs=pattern.pairs)
            )
    return tuple(added)


def two_point_vertex(theory: Model, name: str, **attributes: str) -> Vertex:
    """The vertex that sits on a field's line, and lets its index through."""
    pairs = [(0, 1)] if name in theory.indexed else []
    return Vertex([theory.field(name).conjugate, name], attributes=attributes, pairs=pairs)


def _structure(vertex: Vertex) -> tuple[Any, ...]:
    """What a vertex is, whatever the order of its fields."""
    pairs = (tuple(sorted((vertex.fields[a], vertex.fields[b]))) for a, b in vertex.pairs)
    return *sorted(vertex.fields), *sorted(pairs)
