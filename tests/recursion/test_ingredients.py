"""ν, σ and their transforms tell ``verify`` what they are built from, so that it tries the labels that matter."""

import pytest
import sympy as sp
from support.algebras import MIXED, e, g, z

import hopfqft as hq

PHI3 = hq.load_theory("phi3")
S = hq.SymmetricAlgebra(PHI3.space)
(phi,) = S.fields
SCALARS = S.tensor_power(0)

#: Maps that are not zero on three fields, where they all equal ν.
MADE_FROM_NU = {
    "nu": lambda nu: nu,
    "at": lambda nu: nu.at(0),
    "without_vacuum": lambda nu: nu.without_vacuum(),
    "sigma": lambda nu: hq.sigma(nu, loops=0),
    "sigma by graphs": lambda nu: hq.sigma(nu, loops=0, method="graphs"),
    "connected": lambda nu: hq.connected_functions(nu, loops=0),
    "exp": lambda nu: hq.convolution_exp(nu),
    "log": lambda nu: hq.convolution_log(hq.convolution_exp(nu)),
    "trees": lambda nu: hq.connected_from_one_pi(nu),
    "one_pi": lambda nu: hq.one_pi_from_connected(hq.connected_functions(nu, loops=0)),
}
each_map = pytest.mark.parametrize("make", MADE_FROM_NU.values(), ids=MADE_FROM_NU)


@each_map
def test_the_labels_that_the_interaction_names_are_tried(make):
    first, second = (make(hq.vertex_function(g * phi(z) ** 2 * phi(7))) for _ in range(2))
    verdict = hq.verify(first, second, degree=2)
    assert verdict and "with the labels 7, z, x1" in str(verdict) and "0, 1, 2" not in str(verdict)


def test_a_difference_at_a_label_of_the_interaction_is_found():
    nu = hq.vertex_function(g * phi(z))
    generic = hq.linear_map(S, SCALARS, lambda m: 0 if m == phi(z) else nu(m))
    assert hq.verify(nu, generic, degree=1).counterexample == phi(z)


@each_map
def test_small_integers_are_tried_on_a_users_map(make):
    def vertex(value):
        return make(hq.vertex_function(hq.linear_map(S, SCALARS, lambda m: value * int(m == phi(2) ** 3))))

    assert hq.verify(vertex(g), vertex(e), degree=3).counterexample == phi(2) ** 3


@each_map
def test_small_integers_are_tried_on_a_users_feynman_rules(make):
    def vertex(at_three):
        def propagator(name, x, y):
            return (at_three if 3 in (x, y) else 1) * sp.Function("D")(x) * sp.Function("D")(y)

        return make(hq.vertex_function(PHI3, propagator=propagator))

    assert "phi(3)" in str(hq.verify(vertex(1), vertex(2), degree=3).counterexample)
    assert "0, 1, 2, 3, 4" in str(hq.verify(vertex(1), vertex(1), degree=1))


def test_a_theory_with_its_own_rules_needs_no_integers():
    first, second = (hq.sigma(PHI3, loops=0, method=method) for method in ("recursion", "graphs"))
    verdict = hq.verify(first, second, degree=3)
    assert verdict and "0, 1, 2" not in str(verdict)


def test_one_order_of_a_graded_function_is_a_vertex_function_without_grading():
    a = MIXED.fields[0]
    nu = hq.vertex_function({0: g * a**3, 1: e * a})
    for order in (hq.sigma(nu, loops=1), hq.connected_from_one_pi(nu).at(1)):
        assert hq.vertex_function(order).at(0)(a) == order(a) != 0
