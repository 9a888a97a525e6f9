"""The counterterm vertices that go with a theory's propagators and vertices."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import singledispatch
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.foundations.arguments import names
from hopfqft.foundations.errors import InputError, KindError, LimitError
from hopfqft.foundations.scalars import exact
from hopfqft.graphs.model import Model, Vertex, with_cancelled_orders
from hopfqft.graphs.record import MOST_SLOTS
from hopfqft.theories.counterterm_orders import FixedOrders, without_counterterms

FieldNames: TypeAlias = tuple[str, ...]


def counterterms(
    theory: Model, loops: int, coupling: Callable[[FieldNames, int], Any] | None, missing: Any = (), dimension: Any = 4
) -> tuple[Vertex, ...]:
    if coupling is not None and not callable(coupling):
        raise KindError(f"coupling must be a function of a counterterm's fields and loop order, not {coupling!r}.")
    bare = without_counterterms(theory)
    patterns = [(two_point_vertex(theory, field.name), 1) for field in theory.fields if not field.barred]
    patterns += [(vertex, 1) for vertex in bare.vertices]
    _require_room(theory, len(patterns), loops)
    further = _further(theory, loops, missing, checked_dimension(dimension))
    patterns += [(Vertex(fields), first) for fields, first in further.items()]
    _require_room(theory, len(patterns), loops)
    present = Counter((vertex.loops, _structure(vertex)) for vertex in theory.vertices)
    taken = {symbol.name for vertex in theory.vertices for symbol in vertex.coupling.free_symbols}
    fixed_orders, added = FixedOrders(theory), []
    for order in range(1, loops + 1):
        for pattern in (each for each, first in patterns if first <= order):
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
            vertex = Vertex(
                pattern.fields, coupling=value, loops=order, attributes=pattern.attributes, pairs=pattern.pairs
            )
            orders = fixed_orders(vertex.fields, order)
            if not bare.coupling_names.isdisjoint(symbol.name for symbol in vertex.coupling.free_symbols):
                # Where there is a choice of powers, a value in the theory's own couplings has made it.
                orders = {key: n for key, n in orders.items() if n is not None or key not in bare.coupling_names}
            added.append(with_cancelled_orders(vertex, orders))
    return tuple(added)


@singledispatch
def missing_counterterms(theory: object, loops: int, dimension: Fraction, adds: bool) -> dict[FieldNames, int]:
    """The further vertices to add, each with its first loop order. Unless it ``adds`` them, it warns of them.

    That takes power counting, which registers itself here from the layer of renormalisation.
    """
    raise NotImplementedError


def checked_dimension(dimension: Any) -> Fraction:
    """The dimension of space-time, for power counting."""
    if not isinstance(number := exact(dimension, "The dimension"), int | Fraction) or number < 0:
        raise InputError(f"The dimension must be a whole number or a fraction, at least 0, not {dimension!r}.")
    return Fraction(number)


def _further(theory: Model, loops: int, missing: Any, dimension: Fraction) -> dict[FieldNames, int]:
    if isinstance(missing, str) and missing in ("warn", "add"):
        return missing_counterterms(theory, loops, dimension, missing == "add")
    if isinstance(missing, str) or not isinstance(missing, Iterable):
        raise InputError(
            f"missing must be 'warn', 'add' or a list of the vertices to add, such as ['phi phi phi phi'] or [], not "
            f"{missing!r}."
        )
    known = {tuple(sorted(vertex.fields)) for vertex in theory.vertices if not vertex.loops}
    known |= {tuple(sorted([field.name, field.conjugate])) for field in theory.fields}
    further = {}
    for each in missing:
        fields = names(each, "The fields of a counterterm")
        if not fields or sum(theory.field(name).odd for name in fields) % 2:
            raise InputError(f"There can be no counterterm {each!r}: it needs fields, and an even number of fermions.")
        if (key := tuple(sorted(fields))) not in known:
            known.add(key)
            further[fields] = 1
    return further


def _require_room(theory: Model, patterns: int, loops: int) -> None:
    if sum(not vertex.loops for vertex in theory.vertices) + patterns * loops > MOST_SLOTS:
        raise LimitError(
            f"That makes {patterns} counterterms for each loop order, and the limit is {MOST_SLOTS:,} kinds of "
            "vertices. Ask for fewer loops."
        )


def two_point_vertex(theory: Model, name: str, **attributes: str) -> Vertex:
    """The vertex that sits on a field's line, and lets its index through."""
    pairs = [(0, 1)] if name in theory.indexed else []
    return Vertex([theory.field(name).conjugate, name], attributes=attributes, pairs=pairs)


def _structure(vertex: Vertex) -> tuple[Any, ...]:
    """What a vertex is, whatever the order of its fields."""
    pairs = (tuple(sorted((vertex.fields[a], vertex.fields[b]))) for a, b in vertex.pairs)
    return *sorted(vertex.fields), *sorted(pairs)
