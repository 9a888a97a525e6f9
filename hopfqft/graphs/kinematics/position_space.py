"""The value of a graph in position space, as one would write it by hand."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.labels import Point
from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.scalars import as_sympy, exact, symbolic
from hopfqft.graphs.constructions import with_legs_in_order
from hopfqft.graphs.evaluation import evaluate, in_order
from hopfqft.graphs.graph import Graph, canonical_form
from hopfqft.graphs.indices.factor import index_sum
from hopfqft.graphs.kinematics.own_symbols import RuleValues, require_functions, symbol_names
from hopfqft.graphs.model import Model, Vertex
from hopfqft.spaces.fields import as_label

Rule = Callable[..., Any] | None
Domain = tuple[sp.Expr, ...] | None
Limits = list[tuple[Any, ...]]
#: Rules that depend only on their arguments need two.
_ATTEMPTS = 8


def graph_value(
    graph: Graph, labels: Sequence[Any], propagator: Rule, vertex: Rule, domain: Any, N: Any, indices: Any
) -> sp.Expr:
    graph.theory.require_space("value")
    if len(labels) not in (0, len(graph.legs)):
        raise InputError(f"The graph has {len(graph.legs)} legs, so it takes as many labels, not {len(labels)}.")
    require_functions(propagator=propagator, vertex=vertex)
    defaults = [] if labels else [sp.Symbol(f"x{leg + 1}") for leg in range(len(graph.legs))]
    points = defaults or [as_label(label) for label in labels]
    if N is None and indices is not None:
        raise InputError("indices= (or legs=) gives the legs' indices, which value follows only with N=.")
    summed = None if N is None else index_sum([(graph, 1)], N, indices)
    # An index factor belongs to the slots as they are.
    sign, form, ends = _standard(graph, points) if summed is None else (1, graph, points)
    return sign * _value(form, ends, propagator, vertex, defaults, _checked(domain), summed) / graph.symmetry_factor


def contraction_value(graph: Graph, points: Sequence[sp.Basic], propagator: Rule, vertex: Rule) -> sp.Expr:
    """The value with its sign but without 1/S. Isomorphic graphs give the very same expression."""
    sign, form, ends = _standard(graph, points)
    return sign * _value(form, ends, propagator, vertex)


def _checked(domain: Any) -> Domain:
    if domain is None:
        return None
    if not isinstance(domain, tuple | list | sp.Tuple) or len(domain) != 2:
        raise KindError(f"The domain must be a pair (lowest, highest), such as (0, beta), not {domain!r}.")
    low, high = (
        sp.S(end) if as_sympy(end) in (sp.oo, -sp.oo) else symbolic(exact(end, "An end of the domain"))
        for end in domain
    )
    if (high - low).is_extended_negative or high - low is sp.nan:
        raise InputError(f"The domain must run from its lowest end to its highest, not from {low} to {high}.")
    return low, high


def _standard(graph: Graph, points: Sequence[sp.Basic]) -> tuple[int, Graph, Sequence[sp.Basic]]:
    """The sign of putting the legs in order, and then the canonical graph and its legs' points."""
    generators = graph.theory.space.generators_by_name
    legs = [generators[name].at(point) for name, point in zip(graph.legs, points, strict=True)]
    order = sorted(range(len(legs)), key=lambda leg: legs[leg].key)
    sign, graph = with_legs_in_order(graph, order)
    # Equal bosons may change places freely; equal fermions would cost a sign.
    graph = canonical_form(graph, [leg if legs[leg].grade else legs[leg] for leg in order])
    return sign, graph, [points[leg] for leg in order]


def _value(
    graph: Graph,
    points: Sequence[sp.Basic],
    propagator: Rule,
    vertex: Rule,
    defaults: Sequence[sp.Symbol] = (),
    domain: Domain = None,
    summed: sp.Expr | None = None,
) -> sp.Expr:
    """The product of vertices and propagators, integrated and with the graph's sign, but without 1/S.

    ``summed`` is the index factor, if it replaces the vertices' tensors. Positions and indices get names that the rules
    do not use. The ``defaults``, the legs' labels x1, x2, …, cannot be renamed, so a clash with them is an error.
    """
    outside = sp.S.One if summed is None else summed
    own = symbol_names([graph.coupling, outside, *(domain or ())])
    for _ in range(_ATTEMPTS):
        taken = own | symbol_names(points)
        factors, positions, ranges, values = _factors(graph, points, propagator, vertex, taken, summed is None)
        bound = [*positions, *(limit[0] for limit in ranges)]
        own |= values.own([*bound, *defaults])
        if own.isdisjoint(symbol_names(bound)):
            break
    else:
        raise InputError("The Feynman rules keep making symbols named like positions or indices. Avoid z1 and i1.")
    if clash := own & symbol_names(defaults):
        raise InputError(
            f"{min(clash)} is in a coupling, a rule or the domain, so it cannot also be a leg's default label. "
            "Pass labels for the legs."
        )
    return graph.sign * outside * _bound(sp.Sum, _integrated(sp.Mul(*factors), positions, domain), ranges)


def _factors(
    graph: Graph, points: Sequence[sp.Basic], propagator: Rule, vertex: Rule, taken: set[str], tensors: bool
) -> tuple[list[sp.Expr], list[sp.Symbol], Limits, RuleValues]:
    """The vertices and propagators, their positions, the limits of their indices, and the calls of the rules."""
    theory, values = graph.theory, RuleValues()
    positions, indices = unused_symbols("z", taken), unused_symbols("i", taken)
    ends, variables, ranges = list(points), [], Limits()

    def at_vertex(kind: int, slots: range) -> sp.Expr:
        declared, z = theory.vertices[kind], next(positions)
        own = tuple(next(indices) for _ in slots) if tensors and _keeps_indices(theory, declared) else ()
        ends.extend([Point(z, index) for index in own] or [z] * len(slots))
        ranges.extend((index, 1, _components(theory, name)) for index, name in zip(own, declared.fields, strict=False))
        variables.append(z)
        return values(vertex, declared, z, own) if vertex else declared.coupling * _tensor(theory, kind, own)

    def on_edge(field: str, a: int, b: int) -> sp.Expr:
        if propagator:
            return values(propagator, field, ends[a], ends[b])
        named = theory.space.generators_by_name
        return theory.space.propagator(named[field].at(ends[a]), named[theory.field(field).conjugate].at(ends[b]))

    return evaluate(graph, at_vertex, on_edge, in_order), variables, ranges, values


def _integrated(integrand: sp.Expr, positions: Sequence[sp.Symbol], domain: Domain) -> sp.Expr:
    """In a domain, a position that nothing depends on leaves the volume, which stays an integral if it is infinite."""
    low, high = domain or (-sp.oo, sp.oo)
    idle = [z for z in positions if domain and not integrand.has(z)]
    volumes = [sp.Integral(1, (z, low, high)) if (high - low).is_infinite else high - low for z in idle]
    return sp.Mul(*volumes) * _bound(sp.Integral, integrand, [(z, low, high) for z in positions])


def _bound(operator: Any, expression: sp.Expr, limits: Limits) -> sp.Expr:
    """The ``Sum`` or ``Integral`` over only those variables of ``limits`` that occur in the expression."""
    limits = [each for each in limits if expression.has(each[0])]
    if not limits:
        return expression
    constant, rest = expression.as_independent(*(each[0] for each in limits), as_Add=False)
    return constant * operator(rest, *limits)


def _components(theory: Model, name: str) -> sp.Symbol:
    field = theory.field(name)
    return sp.Symbol(f"n_{field.conjugate if field.barred else field.name}")


def _keeps_indices(theory: Model, vertex: Vertex) -> bool:
    """Whether a vertex has the same fermion twice. Its indices must then be written out, or it would vanish."""
    odd = [name for name in vertex.fields if theory.field(name).odd]
    return len(set(odd)) < len(odd)


def _tensor(theory: Model, kind: int, indices: tuple[sp.Symbol, ...]) -> sp.Expr:
    if not indices:
        return sp.S.One
    several = sum(_keeps_indices(theory, vertex) for vertex in theory.vertices) > 1
    return sp.Function(f"V{kind}" if several else "V")(*indices)
