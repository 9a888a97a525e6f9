"""σ, the connected n-point functions, through Ω (Corollary 11) or without graphs (Corollary 16)."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from hopfqft.algebra.maps.functionals import Functional, ScalarMap, value_on
from hopfqft.algebra.maps.pickling import pickled_as_call
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Monomial
from hopfqft.foundations.arguments import size_limit, unknown, whole_number
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.progress import Progress
from hopfqft.foundations.scalars import Scalar, normal
from hopfqft.recursion.corollary16 import STEP_LIMIT, Corollary16, Size
from hopfqft.recursion.feynman_rules import VertexRules
from hopfqft.recursion.omega import OMEGA_LIMIT, Omega
from hopfqft.recursion.vertex_functions import (
    VertexFunction,
    bare_of,
    ingredients,
    loop_orders,
    require_order,
    rules_of,
    vertex_function,
)

_MOST_EDGES = 2000


@pickled_as_call
def sigma(
    nu: Any, *, loops: int, vertices: int | None = None, method: str = "recursion", limit: Any = "default"
) -> ScalarMap:
    r"""The connected n-point functions at one loop order, as a map that takes a product of n fields to a scalar.

    ``nu`` is a :func:`vertex_function` ν, or what that takes. With l ``loops`` and v ``vertices``, the two choices of
    ``method`` are

    .. math::
        \text{graphs:}\quad \sigma^{l,v} &= \nu^{\otimes v} \circ \Omega^{l,v} \\
        \text{recursion:}\quad \sigma^{l,v} &= \frac{1}{l+v-1} \Bigl( \sigma^{l-1,v}\, T
            + \sum_{a,b} (\sigma^{a,b} \otimes \sigma^{l-a,v-b})\, Q \Bigr)

    Without ``vertices`` the sum over all v is taken, which at l = 0 includes the bare propagator. The loop order of a
    counterterm counts towards l. A theory's ``notadpole`` only selects graphs, and is ignored here. ``limit`` bounds
    the steps of the recursion, or the terms of Ω.

    >>> hq.sigma(hq.vertex_function(g * a**4 / 24), loops=2)(a**2)
    2*g**2/3
    """
    nu, loops = vertex_function(nu), whole_number(loops, "loops")
    if method not in ("recursion", "graphs"):
        raise unknown("method", str(method), ["recursion", "graphs"], "Methods")
    require_order(nu, loops)
    rules = rules_of(nu)
    if vertices is None:
        require_finite(rules, "Give vertices=, or give that term a loop order.")
    else:
        vertices = whole_number(vertices, "vertices")
    bound = size_limit({"recursion": STEP_LIMIT, "graphs": OMEGA_LIMIT}[method] if limit == "default" else limit)
    recursion = Corollary16(rules, bound)

    def value(monomial: Monomial) -> Scalar:
        counts = rules.shapes.vertex_numbers(len(monomial), loops) if vertices is None else [vertices]
        sizes = [size for size in sizes_of(loops, counts, rules) if recursion.possible(size, len(monomial))]
        recursion.steps = 0
        with Progress("sigma", "vertex numbers") as progress:
            if method == "recursion":
                total = recursion.sigma(sizes, monomial)
            else:
                total = _through_omega(nu, progress.over(sizes), monomial, bound)
        return total if loops or vertices else normal(total + bare_of(nu)(monomial))

    indices = f"{loops}" if vertices is None else f"{loops},{vertices}"
    text, latex = ("", "") if method == "recursion" else ("_graphs", r"_{\mathrm{graphs}}")
    return Functional(rules.algebra, value, f"σ^{{{indices}}}{text}", rf"\sigma^{{{indices}}}{latex}", ingredients(nu))


def _through_omega(nu: VertexFunction, sizes: Iterable[Size], monomial: Monomial, limit: float) -> Scalar:
    total: Scalar = 0
    shapes = rules_of(nu).shapes
    for loops, vertices, order in sizes:
        least = shapes.least_valence if loops + vertices > 1 else 0
        omega = Omega(nu.domain, loops=loops, vertices=vertices, min_valence=least, limit=limit)
        shares = [share for share in product(shapes.orders, repeat=vertices) if sum(share) == order]
        if shares:
            total += value_on(sum(tensor(*map(nu.at, share)) for share in shares) @ omega, monomial)
    return normal(total)


def require_finite(rules: VertexRules, advice: str) -> None:
    """Refuse rules that give infinitely many graphs at one loop order."""
    if rules.shapes.most_vertices(0, 0) is None:
        raise InputError(
            "The sum runs over infinitely many vertex numbers: a vertex with one or two fields and no loop order can "
            f"be inserted any number of times. {advice}"
        )


def sizes_of(loops: int, vertex_numbers: Sequence[int], rules: VertexRules) -> list[Size]:
    """All ways to share the loop order ``loops`` between a graph's own loops and the orders that its vertices carry."""
    if vertex_numbers and loops + vertex_numbers[-1] > _MOST_EDGES:
        raise LimitError(f"The recursion goes at most {_MOST_EDGES} edges deep, and these graphs may have more.")
    orders = range(loops + 1 if any(rules.shapes.orders) else 1)
    return [Size(loops - order, count, order) for count in vertex_numbers if count for order in orders]


@pickled_as_call
def connected_functions(nu: Any, *, loops: int) -> VertexFunction:
    r"""The connected n-point functions up to the loop order ``loops``, as a :class:`VertexFunction`.

    .. math:: \sigma^0 + \sigma^1 + \dots + \sigma^{\text{loops}}

    Its part ``at(l)`` is :func:`sigma` at l loops.

    >>> hq.connected_functions(g * a**4 / 24, loops=2)(a**2)
    2*g**2/3 + g/2 + 1
    """
    nu = vertex_function(nu)
    orders = {order: sigma(nu, loops=order) for order in loop_orders(loops)}
    return VertexFunction(orders, cut=True, name="sigma", bare=bare_of(nu))
