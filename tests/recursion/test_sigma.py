"""σ and its transforms, against the Berezin integral."""

import random
from itertools import combinations_with_replacement, product
from math import prod

import pytest
import sympy as sp
from berezin import Integral, random_propagator
from support.algebras import LABELLED, MIXED, e, g, x, y, z

import hopfqft as hq

ODD = [False, False, True, True, True, True]
a, c, d = MIXED.fields


class Mixed:
    """Two bosons and four fermions, with a dense propagator and random cubic and quartic terms."""

    def __init__(self, seed, counterterms=False):
        rng = random.Random(seed)
        matrix = random_propagator(rng, ODD, [(i, j) for i, j in product(range(6), repeat=2) if ODD[i] == ODD[j]])
        self.algebra = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", odd="p q r s", propagator=matrix))
        terms = []
        for order, size, count in [(0, 3, 7), (0, 4, 5), *[(1, 1, 2), (1, 2, 4), (2, 2, 2)] * counterterms]:
            even = [
                m
                for m in combinations_with_replacement(range(6), size)
                if self.element(m) and not self.element(m).grade
            ]
            terms += [(order, tuple(rng.sample(m, size)), rng.randint(1, 9)) for m in rng.sample(even, count)]
        self.integral = Integral(ODD, matrix, terms)
        orders = {order for order, _, _ in terms}
        self.nu = hq.vertex_function(
            {n: sum(k * self.element(m) for order, m, k in terms if order == n) for n in orders}
        )

    def element(self, variables):
        return prod((self.algebra.fields[n] for n in variables), start=self.algebra.one)


LEGS = [(), (1,), (0, 1), (4, 2), (3, 0, 2), (0, 0, 1), (5, 2, 4, 3), (3, 1, 0, 2), (1, 1, 0, 0)]


@pytest.mark.parametrize(("seed", "counterterms"), [(1, False), (2, True)])
def test_the_recursion_gives_the_cumulants_to_two_loops_and_four_legs(seed, counterterms):
    model = Mixed(seed, counterterms)
    for loops in range(3):
        sigma = hq.sigma(model.nu, loops=loops)
        for legs in LEGS:
            expected = model.integral.cumulant(legs, loops)
            assert sigma(model.element(legs)) == expected
            assert expected or loops < 2


@pytest.mark.parametrize(("seed", "counterterms"), [(3, False), (4, True)])
def test_omega_gives_the_cumulants_to_one_loop_and_three_legs(seed, counterterms):
    model = Mixed(seed, counterterms)
    for loops, legs in product(range(2), LEGS[:5]):
        assert hq.sigma(model.nu, loops=loops, method="graphs")(model.element(legs)) == model.integral.cumulant(
            legs, loops
        )


def test_any_map_to_the_scalars_serves_as_a_vertex_function():
    model = Mixed(5)
    opaque = hq.linear_map(model.algebra, model.algebra.tensor_power(0), model.nu)
    for legs in [(4, 2), (3, 0, 2)]:
        assert hq.sigma(opaque, loops=1)(model.element(legs)) == model.integral.cumulant(legs, 1)


def test_a_vertex_function_that_is_not_even_gives_the_same_by_both_methods():
    """Ω and the tensor product of maps know the sign of an odd map; the recursion leaves it out."""
    nu = hq.linear_map(
        MIXED, MIXED.tensor_power(0), lambda m: random.Random(str(m)).randint(1, 9) * (m.degree in (3, 4)) * (g + 1 / x)
    )
    for loops, legs in [(0, a**3 * c), (0, a**2 * c * d), (1, c), (1, c * d)]:
        assert hq.sigma(nu, loops=loops)(legs) == hq.sigma(nu, loops=loops, method="graphs")(legs) != 0


def test_corollary_11_holds_between_the_maps_themselves():
    nu = hq.vertex_function(e * a * c * d + g * a**3)
    through_omega = hq.tensor(nu, nu) @ hq.Omega(MIXED, loops=1, vertices=2)
    assert hq.verify(through_omega, hq.sigma(nu, loops=1, vertices=2), degree=3)
    assert through_omega(a**2) != 0


@pytest.mark.parametrize("method", ["recursion", "graphs"])
def test_couplings_and_propagators_may_be_symbolic(method):
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[x, 0, 0], [0, 0, y], [0, -y, 0]]))
    boson, psi, psibar = S.fields
    sigma = hq.sigma(e * psibar * psi * boson + g * boson**3 / 6, loops=1, method=method)
    assert sigma(boson) == -e * x * y + g * x**2 / 2
    # The rainbow and the fermion tadpole cancel with one component; the boson tadpole is left.
    assert sigma(psi * psibar) == e * g * x**2 * y**2 / 2


@pytest.mark.parametrize("method", ["recursion", "graphs"])
def test_an_interaction_of_labelled_fields_cancels_its_inverse_propagators(method):
    psi, psibar, A, chi = LABELLED.fields
    G, D, M = (sp.Function(name) for name in ("G_psi", "G_A", "G_chi"))
    sigma = hq.sigma(e * psibar(z) * psi(z) * A(z) + g * chi(1) * chi(2) * A(z), loops=1, method=method)
    assert sigma(A(x)) == -e * D(x, z) * G(z, z) + g * D(x, z) * M(1, 2)
    assert sigma(psi(x) * psibar(y)) == e * g * G(x, z) * G(z, y) * D(z, z) * M(1, 2)


def test_a_fixed_vertex_number_bounds_a_mass_insertion():
    assert hq.sigma(g * a**2 / 2, loops=0, vertices=3)(a**2) == 2**4 * g**3
    assert hq.sigma(g * a**2 / 2, loops=0, vertices=0)(a**2) == 2


SCALARS = [
    (sp.Rational(2, 3), sp.Rational(-5, 7), sp.Rational(1, 2), 3),
    (g / 3 + 2 / g, e * g**-2 - 1, x, y / 2 + x),
    (sp.I * g, sp.sqrt(2) + sp.I, -sp.I / x**2, sp.sqrt(x)),
    (g / (1 + g), 1 / (e + 2), 1 / (x + 1), x + 1),
    (g**1000, sp.exp(g) * g**-499, sp.Function("D")(x), 2**x),
    (g**5000, g**5000 + e, 1 / x, x),
]


@pytest.mark.parametrize("scalars", SCALARS, ids=str)
def test_any_exact_couplings_and_propagators_give_the_cumulants(scalars):
    """Each cumulant is a polynomial in the four scalars, which the Berezin integral gives for plain symbols."""

    def model(cubic, yukawa, boson, fermion):
        matrix = [[boson, 0, 0, 0, 0], [0, 0, fermion, 0, 0], [0, -fermion, 0, 0, 0], [0, 0, 0, 0, 2], [0, 0, 0, -2, 0]]
        terms = [(0, (0, 0, 0), cubic), (0, (0, 2, 1), yukawa), (0, (0, 4, 3), 3), (0, (1, 2, 3, 4), cubic)]
        return matrix, [*terms, (1, (0, 0), yukawa)]

    symbols, (matrix, terms) = sp.symbols("s:4"), model(*scalars)
    integral = Integral([False, *[True] * 4], *model(*symbols))
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d p q", propagator=matrix))
    nu = hq.vertex_function(
        {n: sum(k * prod(S.fields[i] for i in m) for order, m, k in terms if order == n) for n in (0, 1)}
    )
    for loops, legs in [(2, (0,)), (1, (2, 1)), (0, (1, 0, 0, 2))]:
        found = hq.sigma(nu, loops=loops)(prod((S.fields[n] for n in legs), start=S.one))
        expected = sp.expand(integral.cumulant(legs, loops)).subs(dict(zip(symbols, scalars, strict=True)))
        assert found != 0 and sp.expand(sp.numer(sp.together(found - expected))) == 0


def test_a_relation_between_couplings_gives_a_plain_zero():
    u, v = hq.SymmetricAlgebra(hq.FiniteSpace(even="u v", propagator=[[1, 0], [0, 1]])).fields
    # u + iv has no propagator with itself.
    assert hq.sigma(g * (u + sp.I * v) ** 3, loops=3)(u) is sp.S.Zero


def test_long_series_obey_the_relations_between_their_symbols():
    (phi,) = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]])).fields
    coupling = g + sp.I / g + sp.sqrt(2)
    # φ³'s tadpoles: the weights add up to 1/2, 5/8, 15/8, 1105/128, 1695/32.
    assert hq.sigma(coupling * phi**3 / 6, loops=5)(phi) == sp.expand(coupling**9 * sp.Rational(1695, 32))


def test_high_orders_are_those_of_the_power_series_and_the_sum_over_vertex_numbers():
    (phi,) = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]])).fields
    interaction = g * phi**3 / 6 + e * phi**4 / 24
    assert hq.sigma(interaction, loops=12)(phi).subs({g: 2, e: 3}) == sp.Rational(1770376558002671151873, 512)
    by_vertices = [hq.sigma(interaction, loops=5, vertices=n)(phi) for n in range(11)]
    assert sum(by_vertices) == hq.sigma(interaction, loops=5)(phi)
    assert [n for n, value in enumerate(by_vertices) if value] == [5, 6, 7, 8, 9]
    phi34 = hq.Theory(hq.BosonicSpace("a"), [hq.Vertex("a a a"), hq.Vertex("a a a a")])
    assert phi34.weight_sum("a", loops=5, vertices=(6, 8)) == sum(by_vertices[6:9]).subs({g: 1, e: 1})


def test_wicks_theorem():
    model = Mixed(6)
    free = hq.free_expectation(model.algebra)
    for legs in [(), (0,), (0, 0, 1, 1, 1, 0), (5, 2, 4, 3), (3, 0, 2, 1, 5, 4)]:
        assert free(model.element(legs)) == model.integral.wick(legs)


def test_the_convolution_exponential_gives_the_complete_functions_and_the_logarithm_undoes_it():
    model = Mixed(7)
    connected = hq.connected_functions(model.nu, loops=1).without_vacuum()
    complete = hq.convolution_exp(connected)
    assert hq.verify(hq.convolution_log(complete).at(1), connected.at(1), degree=3)
    # A moment's t² takes σ(4) at no loops, and σ(2) at one loop beside a bare propagator, among others.
    legs = (3, 1, 0, 2)
    by_power = hq.linear_map(
        model.algebra,
        model.algebra.tensor_power(0),
        lambda m: sum(x ** (m.degree + 2 * n - 2) * connected.at(n)(m) for n in (0, 1)) if m.degree else 0,
    )
    moment = sp.expand(hq.convolution_exp(by_power)(model.element(legs)))
    assert [moment.coeff(x, n) for n in range(3)] == model.integral.series(legs, 2, connected=False)
    assert complete.at(0)(model.element(legs)) == hq.convolution_exp(connected.at(0))(model.element(legs))


def test_one_pi_functions_of_phi4_have_the_known_weights():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]]))
    (phi,) = S.fields
    tau = hq.one_pi_from_connected(hq.connected_functions(phi**4 / 24, loops=4))
    assert [str(tau.at(n)(phi**2)) for n in range(5)] == ["0", "1/2", "5/12", "5/6", "115/48"]
    assert [str(tau.at(n)(phi**4)) for n in range(5)] == ["1", "3/2", "21/4", "45/2", "1775/16"]


def test_trees_of_one_pi_functions_give_back_the_cumulants():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[2, 0, 0], [0, 0, 3], [0, -3, 0]]))
    integral = Integral([False, True, True], [[2, 0, 0], [0, 0, 3], [0, -3, 0]], [(0, (0, 2, 1), 5), (0, (0, 0, 0), 7)])
    tau = hq.one_pi_from_connected(hq.connected_functions(5 * a * d * c + 7 * a**3, loops=2))
    assert tau.at(0)(a**4) == 0 != tau.at(0)(a**3)
    sigma = hq.connected_from_one_pi(tau)
    for loops, legs in product(range(3), [(), (0,), (2, 1), (0, 1, 2)]):
        assert sigma.at(loops)(prod((S.fields[n] for n in legs), start=S.one)) == integral.cumulant(legs, loops)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.vertex_function(a * c + a**3), "must be even"),
        (lambda: hq.vertex_function(hq.tensor(a, a)), "propagator"),
        (lambda: hq.vertex_function(MIXED.antipode), "to the scalars"),
        (lambda: hq.sigma(a**2 + a**3, loops=1), "infinitely many"),
        (lambda: hq.sigma(MIXED.counit @ hq.derivation(MIXED, {a: 1}), loops=1), "infinitely many"),
        (lambda: hq.sigma(a**3, loops=-1), "whole number"),
        (lambda: hq.sigma(a**3, loops=1, method="graph"), "Did you mean 'graphs'"),
        (lambda: hq.sigma(a**3, loops=5, limit=10)(a), "limit="),
        (lambda: hq.sigma(a**3, loops=1)(LABELLED.one), "different algebras"),
        (lambda: hq.convolution_exp(hq.connected_functions(a**3, loops=2)), "0 on 1.*without_vacuum"),
        (lambda: hq.convolution_log(2 * MIXED.counit), "1 on 1"),
        (lambda: hq.connected_functions(a**3, loops=1).at(2), "known only up to loop order 1"),
        (lambda: hq.connected_from_one_pi(a**2 + a**3), "infinitely many"),
        (lambda: hq.one_pi_from_connected(a**3), "be the propagator on two"),
    ],
)
def test_bad_input_is_refused_with_the_cause(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_sums_and_multiples_keep_the_loop_grading():
    tree, counterterm = hq.vertex_function(g * a**4), hq.vertex_function({1: e * a**4})
    expected = hq.vertex_function({0: 2 * g * a**4, 1: -e * a**4})
    for loops in (0, 1):
        assert hq.sigma(2 * tree - counterterm, loops=loops)(a**4) == hq.sigma(expected, loops=loops)(a**4)
    connected = hq.connected_functions(tree, loops=1).without_vacuum()
    assert hq.convolution_exp(1 * connected).at(0)(a**2) == 2
    with pytest.raises(hq.HopfQFTError, match="hides the loop orders"):
        hq.sigma(counterterm @ MIXED.antipode, loops=1)
