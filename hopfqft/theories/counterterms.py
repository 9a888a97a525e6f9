"""The counterterm vertices that go with a theory's propagators and vertices."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import sympy as sp

from hopfqft.foundations.errors import KindError
from hopfqft.graphs.model import Model, Vertex


def counterterms(
    theory: Model, loops: int, coupling: Callable[[tuple[str, ...], int], Any] | None
) -> tuple[Vertex, ...]:
    if coupling is not None and not callable(coupling):
        raise KindError(f"coupling must be a function of a counterterm's fields and loop order, not {coupling!r}.")
    patterns = [Vertex([field.conjugate, field.name]) for field in theory.fields if not field.barred]
    patterns += [vertex for vertex in theory.vertices if not vertex.loops]
    present = Counter((vertex.loops, *sorted(vertex.fields)) for vertex in theory.vertices)
    taken = {symbol.name for vertex in theory.vertices for symbol in vertex.coupling.free_symbols}
    added = []
    for order in range(1, loops + 1):
        for pattern in patterns:
            if present[key := (order, *sorted(pattern.fields))]:
                present[key] -= 1
                continue
            name = "_".join([f"delta{order}", *pattern.fields])
            while name in taken:  # as for a vertex that is declared twice
                name += "_"
            taken.add(name)
            value = coupling(pattern.fields, order) if coupling else sp.Symbol(name)
            added.append(Vertex(pattern.fields, coupling=value, loops=order, attributes=pattern.attributes))
    return tuple(added)
