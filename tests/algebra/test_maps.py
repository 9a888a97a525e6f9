"""The Hopf structure of S(V), and linear maps."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.algebras import ALGEBRAS, BOSONS, FERMIONS, LABELLED, MIXED, e, elements, monomials, x

import hopfqft as hq
from hopfqft import tensor

S = MIXED
a, c, d = S.fields
each_algebra = pytest.mark.parametrize("H", ALGEBRAS.values(), ids=ALGEBRAS)


def test_the_coproduct_of_three_fermions_has_the_signs_of_the_shuffles():
    p, q, r, _ = FERMIONS.fields
    assert FERMIONS.coproduct(p * q * r) == (
        tensor(1, p * q * r) + tensor(p, q * r) - tensor(q, p * r) + tensor(r, p * q)
        + tensor(p * q, r) - tensor(p * r, q) + tensor(q * r, p) + tensor(p * q * r, 1)
    )  # fmt: skip


def test_the_coproduct_of_a_power_is_binomial():
    assert S.coproduct(a**5) == sum(sp.binomial(5, k) * tensor(a**k, a ** (5 - k)) for k in range(6))


@each_algebra
@settings(max_examples=20)
@given(data=st.data())
def test_hopf_axioms_hold_on_random_elements(H, data):
    u, v, w = (data.draw(elements(H, edges=1)) for _ in range(3))
    delta, one = H.coproduct, H.identity
    assert (u * v) * w == u * (v * w)
    assert H.product(tensor(u, v)) == u * v == H.product(H.braiding(tensor(u, v)))
    assert delta(u * v) == delta(u) * delta(v)
    assert sp.expand(H.counit(u * v) - H.counit(u) * H.counit(v)) == 0
    assert tensor(delta, one)(delta(u)) == tensor(one, delta)(delta(u)) == H.iterated_coproduct(2)(u)
    assert tensor(H.counit, one)(delta(u)) == u == tensor(one, H.counit)(delta(u))
    assert hq.convolve(H.antipode, one)(u) == H.unit(H.counit(u)) == hq.convolve(one, H.antipode)(u)
    assert H.braiding(delta(u)) == delta(u)


@given(monomials(FERMIONS), monomials(FERMIONS))
def test_the_antipode_reverses_a_product_with_its_sign(u, v):
    antipode = FERMIONS.antipode
    assert antipode(u * v) == (-1) ** (u.degree * v.degree) * antipode(v) * antipode(u)
    assert antipode(u) == (-1) ** u.degree * u


@each_algebra
@settings(max_examples=10)
@given(data=st.data())
def test_doit_commutes_with_every_map(H, data):
    number = hq.linear_map(H, H, lambda monomial: monomial.degree * monomial)
    first = H.fields[0] if isinstance(H.fields[0], hq.Element) else H.fields[0](sp.Symbol("w"))
    times = hq.linear_map(H, H, lambda monomial: first * monomial)
    single = [H.coproduct, H.antipode, H.truncated_coproduct(2), H.projection(3), hq.T(H), hq.Q(H), number, times]
    double = [H.product, H.braiding, hq.Q(H, 2, vertices=2), tensor(H.counit, H.antipode), tensor(number, times)]
    double += [tensor(H.antipode, H.coproduct), tensor(H.reduced_coproduct, number), tensor(hq.T(H), H.projection(1))]
    for power, maps in [(1, single), (2, double)]:
        element = data.draw(elements(H, power=power, degree=2, edges=2))
        for f in maps:
            assert f(element).doit() == f(element.doit()).doit(), f


def test_an_edge_is_primitive_at_each_end():
    R = hq.R
    assert S.coproduct(R(S, 1, 1)) == R(S, 1, 1, vertices=2) + 2 * R(S, 1, 2, vertices=2) + R(S, 2, 2, vertices=2)
    assert S.counit(R(S, 1, 1)) == 0
    assert tensor(S.antipode, S.identity)(R(S, 1, 2, vertices=2)) == -R(S, 1, 2, vertices=2)
    assert S.truncated_coproduct(2)(R(S, 1, 1) * a**2).doit() == S.truncated_coproduct(2)(
        (a**2 / 2 - 2 * c * d / 3) * a**2
    )


def test_a_map_that_changes_the_end_of_a_labelled_edge_refuses():
    A = LABELLED.fields[2]
    shift = hq.linear_map(LABELLED, LABELLED, lambda m: m.subs({label: label + 1 for label in m.free_symbols}))
    assert shift(A(x)) == A(x + 1)
    with pytest.raises(hq.HopfQFTError, match="summed label"):
        shift(hq.R(LABELLED, 1, 1))


def test_symbolic_coefficients_pass_through_every_map():
    for f in (S.coproduct, S.antipode, S.identity, hq.Q(S), hq.Omega(S, loops=1, vertices=2), S.truncated_coproduct(1)):
        assert f(e * c * d) == e * f(c * d) != 0


def test_maps_add_and_scale_from_either_side():
    f = S.antipode
    assert (2 * f)(c) == (f * 2)(c) == sum([f, f])(c) == (f - S.identity)(c) == (f / sp.Rational(1, 2))(c) == -2 * c
    assert (e * f + f / 3)(c) == -(e + sp.Rational(1, 3)) * c
    assert (f**2)(c) == (f**0)(c) == c and (0 * f)(c) == 0


def test_an_odd_map_picks_up_a_sign_from_what_it_passes():
    by_c, times_d = hq.derivation(S, {c: 1}), hq.linear_map(S, S, lambda m: d * m)
    assert tensor(S.identity, by_c)(tensor(d, c)) == -tensor(d, 1)
    assert tensor(by_c, S.identity)(tensor(c, d)) == tensor(1, d)
    # The interchange law: (f⊗g)(h⊗k) = sign(g, h) fh⊗gk.
    assert hq.verify(tensor(by_c, times_d) @ tensor(times_d, by_c), -tensor(by_c @ times_d, times_d @ by_c), degree=3)
    mixed = by_c + S.identity
    assert tensor(S.identity, mixed)(tensor(d, c)) == tensor(d, c) - tensor(d, 1)


@given(monomials(FERMIONS), monomials(FERMIONS))
def test_an_odd_derivation_obeys_the_graded_leibniz_rule(u, v):
    p, q, r, s = FERMIONS.fields
    D = hq.derivation(FERMIONS, {p: 1 + r * s, q: p * r})
    assert D(u * v) == D(u) * v + (-1) ** u.degree * u * D(v)


def test_an_algebra_map_may_go_to_another_algebra_or_to_the_scalars():
    p, q, *_ = FERMIONS.fields
    f = hq.algebra_map(S, FERMIONS, {a: 1 + p * q, c: q, d: p})
    assert f(a**2 + c * d) == 1 + p * q
    assert tensor(f, f)(tensor(c, d) * hq.R(S, 1, 2, vertices=2)) == tensor(f, f)(
        (tensor(c, d) * hq.R(S, 1, 2, vertices=2)).doit()
    )
    assert hq.algebra_map(BOSONS, S.tensor_power(0), lambda generator: e)(BOSONS.fields[0] ** 3) == e**3


def test_permutations_projections_and_maps_on_one_factor():
    assert S.permutation(2, 3, 1)(tensor(c, d, a)) == -tensor(d, a, c)
    assert S.tensor_power(2).projection(2)(S.coproduct(a + c * d)) == S.coproduct(c * d)
    assert S.product.on_factor(2, factors=3)(tensor(a, d, c)) == -tensor(a, c * d)
    assert S.reduced_coproduct(1 + a + a**2) == 2 * tensor(a, a)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.T(S) @ hq.Q(S), r"Q_1 gives 2 tensor factors, T_1 takes 1\. Use T\(S, 1, vertices=2\)"),
        (lambda: S.antipode @ BOSONS.antipode, "Cannot compose"),
        (lambda: S.antipode + S.coproduct, "different codomains"),
        (lambda: hq.convolve(S.identity, BOSONS.identity), "different domains"),
        (lambda: S.product(c), "1 tensor factor, not 2"),
        (lambda: S.antipode * S.antipode, "f @ g"),
        (lambda: S.antipode + 1, "identity"),
        (lambda: S.antipode.on_factor(3, factors=2), "out of range"),
        (lambda: S.permutation(1, 1), "each factor once"),
        (lambda: S.iterated_coproduct(-1), "whole number"),
        (lambda: hq.linear_map(S, S, S.coproduct)(a), "outside its codomain"),
        (lambda: hq.linear_map(S, S, lambda m: None)(a), "outside its codomain"),
        (lambda: hq.derivation(S, {a * c: 1}), "not a generator"),
        (lambda: tensor(S.identity, a), "No tensor is registered"),
    ],
)
def test_maps_that_do_not_fit_are_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_a_map_on_a_tensor_power_takes_its_factors_as_arguments():
    algebra = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c d"))
    c, d = algebra.fields
    assert algebra.braiding(c, d) == -hq.tensor(d, c)
    assert algebra.product(2, c) == algebra.product(c, 2) == 2 * c
    assert algebra.permutation(3, 1, 2)(hq.tensor(1, c), d) == -hq.tensor(d, 1, c)
    for arguments in [(c, d, c), (c, "d"), (c, 0.5), (c, algebra.identity)]:
        with pytest.raises(hq.HopfQFTError):
            algebra.product(*arguments)
