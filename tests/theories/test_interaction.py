"""From L to a theory and back. The expected values are written by hand, or are Gaussian integrals."""

from collections import Counter
from itertools import permutations
from math import prod

import pytest
import sympy as sp

import hopfqft as hq

x, y, z, e, g, N = sp.symbols("x y z e g N")
V = (
    hq.BosonicSpace("phi")
    + hq.FermionicSpace("psi", conjugate="psibar")
    + hq.FermionicSpace("chi", conjugate="chibar")
    + hq.FermionicSpace("m")
)
S = hq.SymmetricAlgebra(V)
phi, psi, psibar, chi, chibar, m = S.fields
FIELD = {field.name: field for field in S.fields}


def test_couplings_get_the_factorials_and_fermions_their_customary_order():
    L = hq.sum_over(g * phi(z) ** 4 + e * phi(z) ** 2 * psi(z) * psibar(z), z)
    theory = hq.Theory.from_interaction(L, name="mine")
    assert theory.name == "mine"
    assert theory.vertices == (
        hq.Vertex("phi phi phi phi", coupling=24 * g),
        hq.Vertex("psibar psi phi phi", coupling=-2 * e),
    )
    assert theory.interaction() == L


@pytest.mark.parametrize("customary", ["psibar psi chibar chi", "psibar chi chibar m", "psibar m phi"])
def test_each_exchange_of_two_fermions_costs_a_sign(customary):
    names = customary.split()
    reference = hq.Theory.from_interaction(hq.sum_over(g * prod(FIELD[name](z) for name in names), z)).vertices[0]
    for order in permutations(names):
        odd = [reference.fields.index(name) for name in order if name != "phi"]
        sign = (-1) ** sum(a > b for k, a in enumerate(odd) for b in odd[k + 1 :])
        L = hq.sum_over(g * prod(FIELD[name](z) for name in order), z)
        assert hq.Theory.from_interaction(L).vertices == (hq.Vertex(reference.fields, coupling=sign * g),)
        assert hq.Theory(V, [hq.Vertex(order, coupling=g)]).interaction() == L


def test_the_tadpole_is_that_of_wicks_theorem():
    """⟨φ(x) e ψ̄ψφ(z)⟩ = e G_φ(x, z) ⟨ψ̄ψ⟩ = −e G_φ(x, z) G_ψ(z, z)."""
    theory = hq.Theory.from_interaction(hq.sum_over(e * psibar(z) * psi(z) * phi(z), z))
    value = theory.graphs("phi", loops=1).value(x, propagator=lambda name, *_: 2 + (name == "psi"), domain=(0, 1))
    assert value.doit() == -6 * e


@pytest.mark.parametrize("name", ["phi3", "phi4", "yukawa", "qed", "scalar_qed", "qcd"])
def test_a_bundled_theory_comes_back_with_the_same_graphs(name):
    theory = hq.load_theory(name)
    again = hq.Theory.from_interaction(theory.interaction())
    terms = [[w * graph.coupling for graph, w in each.graphs("", loops=3).terms()] for each in (theory, again)]
    assert Counter(terms[0]) == Counter(terms[1]) != Counter()


def test_counterterms_keep_their_loop_orders():
    L = {0: hq.sum_over(g * phi(z) ** 4 / 24, z), 2: hq.sum_over(e * phi(z) ** 2, z)}
    theory = hq.Theory.from_interaction(L)
    assert theory.vertices[1] == hq.Vertex("phi phi", coupling=2 * e, loops=2)
    assert theory.interaction() == L
    assert [theory.interaction(loops=n) for n in range(3)] == [L[0], 0, L[2]]
    assert hq.Theory.from_interaction({2: L[2]}).interaction() == {0: 0, 2: L[2]}


@pytest.mark.parametrize(
    ("theory", "message"),
    [(hq.load_theory("gross_neveu"), "same fermion twice"), (hq.load_theory("o_n"), "has indices")],
)
def test_a_vertex_that_would_be_lost_is_refused(theory, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        theory.interaction()


@pytest.mark.parametrize(
    ("L", "message"),
    [
        (hq.sum_over((psibar(z) * psi(z)) ** 2, z), "interaction is 0"),
        (phi(x) ** 3, r"term phi\(x\)\*\*3 of L"),
        (hq.sum_over(phi(z) ** 3, z) + 1, "term 1 of L"),
        (hq.sum_over(z * phi(z) ** 3, z), "is no vertex"),
        (hq.sum_over(phi(z) ** 3, (z, 1, N)), "is no vertex"),
        (hq.sum_over(phi(z) ** 2, z) ** 2, "is no vertex"),
        (hq.sum_over(phi(z, 1) ** 3, z), "is no vertex"),
        (hq.R(S, 1, 1), "is no vertex"),
        (hq.sum_over(psi(z) * phi(z), z), "is odd"),
        (hq.SymmetricAlgebra(hq.FiniteSpace(even="a")).fields[0], "BosonicSpace and FermionicSpace"),
        (hq.tensor(phi(x), phi(y)), "BosonicSpace and FermionicSpace"),
        (g, "must be an element"),
        ({}, "must be an element"),
        ({-1: phi(x)}, "loop order"),
    ],
)
def test_what_is_no_theory_is_refused(L, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.Theory.from_interaction(L)
