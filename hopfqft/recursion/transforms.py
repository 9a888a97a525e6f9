"""The connected n-point functions from the one-particle irreducible (1PI) ones, and the other way round."""

from collections.abc import Callable
from typing import Any

from hopfqft.algebra.maps.functionals import value_on
from hopfqft.algebra.maps.pickling import pickled_as_call
from hopfqft.algebra.raw import Monomial
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar, normal, symbolic
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.recursion.corollary16 import STEP_LIMIT, Corollary16, Size
from hopfqft.recursion.operators import with_edges
from hopfqft.recursion.sigma import require_finite
from hopfqft.recursion.vertex_functions import (
    VertexFunction,
    bare_of,
    graded,
    ingredients,
    orders_up_to,
    rules_of,
    vertex_function,
)


@pickled_as_call
def connected_from_one_pi(tau: Any, *, loops: int | None = None) -> VertexFunction:
    r"""The connected functions σ as the sum over trees whose vertices are the 1PI functions τ.

    .. math:: \sigma - G = \sum_v \tau^{\otimes v} \circ \Omega^{0,v}

    G is the bare propagator. ``tau`` is a :func:`vertex_function` that is graded by loop order. It includes the
    propagators on its legs, and has no bare two-point term. The result has the loop orders up to ``loops``, by default
    up to the highest of τ.

    >>> tau = hq.vertex_function({0: g * a**4 / 24, 1: e * a**2 / 2})
    >>> hq.connected_from_one_pi(tau, loops=2).at(2)(a**2)
    e**2
    """
    tau = vertex_function(tau)
    trees = _trees(tau)

    def value(order: int, monomial: Monomial) -> Scalar:
        return normal(trees(order, monomial) + (0 if order else bare_of(tau)(monomial)))

    return graded(tau.domain, value, orders_up_to(tau, loops), "sigma", ingredients(tau), cut=True, bare=bare_of(tau))


@pickled_as_call
def one_pi_from_connected(sigma: Any, *, loops: int | None = None) -> VertexFunction:
    r"""The 1PI functions from the connected ones, order by order. It inverts :func:`connected_from_one_pi`.

    .. math:: \tau = \sum_v (-1)^{v-1}\, (\sigma - G)^{\otimes v} \circ \Omega^{0,v}

    >>> hq.one_pi_from_connected(hq.connected_functions(g * a**4 / 24, loops=2)).at(2)(a**2)
    5*g**2/12
    """
    sigma = vertex_function(sigma)
    orders = orders_up_to(sigma, loops)
    algebra = with_edges(orders[0].domain)
    for monomial in (monomial for degree in (1, 2) for monomial in algebra.basis_keys(degree)):
        difference = symbolic(value_on(orders[0], monomial)) - symbolic(bare_of(sigma)(monomial))
        if not decided_zero(difference, "The sum over trees", algebra.space):
            raise InputError(
                "The sum runs over infinitely many vertex numbers: at loop order 0, σ must vanish on one field and be "
                f"the propagator on two, and on {algebra.text_on_basis(monomial)} it does not."
            )

    def opposite(order: int, monomial: Monomial) -> Scalar:
        return 0 if not order and len(monomial) == 2 else -1 * value_on(orders[order], monomial)

    trees = _trees(graded(algebra, opposite, orders, "sigma", ingredients(sigma)))

    def value(order: int, monomial: Monomial) -> Scalar:
        return normal(-1 * trees(order, monomial))

    return graded(algebra, value, orders, "tau", ingredients(sigma), cut=True, bare=bare_of(sigma))


def _trees(vertex: VertexFunction) -> Callable[[int, Monomial], Scalar]:
    """Σ_v vertex^{⊗v} ∘ Ω^{0,v} at a loop order, which Corollary 16 gives without the trees themselves."""
    rules = rules_of(vertex)
    require_finite(rules, "At loop order 0 the function must vanish on one field and on two.")
    recursion = Corollary16(rules, STEP_LIMIT)

    def value(order: int, monomial: Monomial) -> Scalar:
        recursion.steps = 0
        return recursion.sigma([Size(0, v, order) for v in rules.shapes.vertex_numbers(len(monomial), order)], monomial)

    return value
