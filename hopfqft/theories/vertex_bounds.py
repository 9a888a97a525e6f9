"""Selections as linear constraints on a graph, and the bound on its number of vertices that follows from them.

A selection by ``orders``, ``lines`` or ``bridges`` becomes a *budget*: each vertex or bridge has an integer cost, and
the total must lie between two bounds. A request whose number of vertices is not bounded is refused.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp

from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.errors import InputError
from hopfqft.graphs.model import Model, Vertex
from hopfqft.theories.request import Bounds, Request

#: Stands for "no bound". It fits a 64-bit integer, as every sum of costs does.
HUGE = 1 << 60
_LARGEST_COST = 10**9


class Budget(NamedTuple):
    """The costs of a graph's vertices and bridges must add up to between ``lower`` and ``upper``.

    Vertices have ``costs`` by kind. Bridges have ``tolls`` by the position of their field, or none at all.
    """

    costs: dict[int, int]
    lower: int
    upper: int
    tolls: tuple[int, ...] = ()


def order_budget(theory: Model, name: str, bounds: Bounds) -> Budget:
    """The budget for the power of a coupling or, if no coupling has that name, for the sum of an attribute.

    A counterterm that states the order of what it cancels has that order.
    """
    stated = theory.cancelled_orders(name)
    others = {kind: vertex for kind, vertex in enumerate(theory.vertices) if stated.get(kind) is None}
    if name in theory.coupling_names:
        examples = {vertex.coupling: vertex for vertex in reversed(others.values())}
        powers = {coupling: _power(vertex, name) for coupling, vertex in examples.items()}
        costs = {kind: powers[vertex.coupling] for kind, vertex in others.items()}
    elif name.casefold() == "loops":
        costs = {kind: vertex.loops for kind, vertex in others.items()}
    elif any(vertex.attributes.find(name) is not None for vertex in theory.vertices):
        costs = {kind: _attribute(vertex, name) for kind, vertex in others.items()}
    else:
        attributes = {key for vertex in theory.vertices for key in vertex.attributes}
        known = [*sorted(theory.coupling_names), *sorted(attributes)]
        raise unknown("order", name, known, "Couplings and vertex attributes")
    for kind, order in stated.items():
        if order is None:
            raise InputError(
                f"The counterterm {theory.vertices[kind]} cancels graphs of several orders in {name}. Ask "
                "Theory.graphs for them, which splits it by its orders."
            )
        costs[kind] = order
    if max(map(abs, costs.values()), default=0) > _LARGEST_COST:
        raise InputError(f"The order {name!r} of a vertex can be at most {_LARGEST_COST} in size.")
    return Budget(dict(sorted(costs.items())), *bounds.clamped(-HUGE, HUGE))


def line_budget(request: Request, weights: Mapping[str, int], bounds: Bounds) -> Budget:
    """The budget for a weighted count of the internal lines. ``weights`` is by field or conjugate, and 0 by default.

    Each vertex costs the sum of the weights of its fields. The total is then twice the count, plus the weights of the
    legs. With the costs at the vertices, the search can prune before all the lines of a vertex have their fields.
    """
    theory = request.theory
    weight = dict(zip((field.name for field in theory.fields), _by_position(theory, weights), strict=True))
    costs = {kind: sum(map(weight.__getitem__, vertex.fields)) for kind, vertex in enumerate(theory.vertices)}
    legs = sum(weight[name] for name in request.legs)
    ends = Bounds(*(None if side is None else 2 * side + legs for side in bounds))
    return Budget(costs, *ends.clamped(-HUGE, HUGE))


def bridge_budget(request: Request, weights: Mapping[str, int], bounds: Bounds) -> Budget:
    """The same for the lines that are bridges, as all those of a tree are."""
    if not request.loops:
        return line_budget(request, weights, bounds)
    costs = dict.fromkeys(range(len(request.theory.vertices)), 0)
    return Budget(costs, *bounds.clamped(-HUGE, HUGE), _by_position(request.theory, weights))


def _by_position(theory: Model, weights: Mapping[str, int]) -> tuple[int, ...]:
    return tuple(weights.get(field.name, weights.get(field.conjugate, 0)) for field in theory.fields)


def _power(vertex: Vertex, name: str) -> int:
    symbols = [symbol for symbol in vertex.coupling.free_symbols if symbol.name == name]
    if not symbols:
        return 0
    product = sp.factor_terms(vertex.coupling) if vertex.coupling.has(sp.Add) else vertex.coupling
    rest, power = product.as_coeff_exponent(symbols[0])
    if rest.has(*symbols) or not power.is_Integer:
        raise InputError(f"{vertex} has no single whole power of {name}. Declare one vertex for each power.")
    return int(power)


def _attribute(vertex: Vertex, name: str) -> int:
    value = vertex.attributes.find(name)
    if value is None:
        return 0
    if not isinstance(value, str) or not re.fullmatch(r"\s*[+-]?[0-9]{1,18}\s*", value):
        raise InputError(f"The order {name!r} needs an integer at each vertex, but {vertex} has {value!r}.")
    return int(value)


def excess(vertex: Vertex) -> int:
    """Valence − 2 + 2 × the vertex's loop order. Over a connected graph it sums to legs + 2 × loops − 2 (Lemma 2)."""
    return len(vertex.fields) - 2 + 2 * vertex.loops


def most_vertices(request: Request, kinds: list[int], budgets: list[Budget]) -> int:
    """A bound on the number of vertices. A request without one has infinitely many graphs, and is refused."""
    vertices = request.theory.vertices
    total = len(request.legs) + 2 * request.loops - 2
    asked = request.vertices.clamped(0, HUGE)[1]
    smallest = min((excess(vertices[kind]) for kind in kinds), default=HUGE)
    if smallest > 0:
        return min(asked, total // smallest)
    more_parts = 0 if request.connected else len(request.legs) - 1
    always = [
        Budget({kind: excess(vertices[kind]) for kind in kinds}, total - 2 * more_parts, total),
        Budget({kind: vertices[kind].loops for kind in kinds}, 0, request.loops),
    ]
    bound = min(asked, _linear_bound(kinds, always + [budget for budget in budgets if not budget.tolls]))
    if bound == HUGE:
        culprit = next(vertices[kind] for kind in kinds if excess(vertices[kind]) <= 0)
        raise InputError(
            f"There are infinitely many graphs: {culprit} can be inserted any number of times without adding a loop. "
            "Bound the number of vertices (vertices=, --vertices) or the order of its coupling (orders=, --order), "
            "or give it a loop order."
        )
    return bound


def most_selected_vertices(request: Request) -> int:
    """A bound on the vertices of a graph, connected or not, for use where its orders and lines are left open."""
    budgets = [order_budget(request.theory, name, bounds) for name, bounds in request.orders]
    # Only upper bounds, since the legs of a bare propagator do not end at a vertex.
    for budget, spans in (line_budget, request.lines), (bridge_budget, request.bridges):
        budgets += [budget(request, {name: 1}, Bounds(None, bounds.upper)) for name, bounds in spans]
    return max(most_vertices(request, request.usable_kinds(), budgets), 0)


def _linear_bound(kinds: list[int], budgets: list[Budget]) -> int:
    """An upper bound on the number of vertices, by linear programming; or ``HUGE`` if there is none.

    If a non-negative combination of the budgets' inequalities gives every vertex a cost of at least 1, then the number
    of vertices is at most the same combination of their bounds.
    """
    from sympy.solvers.simplex import InfeasibleLPError, linprog

    rows = [(1, budget, budget.upper) for budget in budgets if budget.upper < HUGE]
    rows += [(-1, budget, -budget.lower) for budget in budgets if budget.lower > -HUGE]
    rows.append((1, Budget(dict.fromkeys(kinds, 0), 0, 1), 1))  # 0 ≤ 1, which lifts a negative bound to 0
    limits = sp.Matrix([[limit for _, _, limit in rows]])
    costs = sp.Matrix(sorted({tuple(side * budget.costs[kind] for side, budget, _ in rows) for kind in kinds}))
    try:
        _, weights = linprog(limits, -costs.col_join(limits), [-1] * costs.rows + [0])
    except InfeasibleLPError:
        return HUGE
    certified = min(weights) >= 0 and min(costs * sp.Matrix(weights)) >= 1
    return int(limits.dot(weights)) if certified else HUGE
