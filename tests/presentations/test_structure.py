"""Coproducts that are checked, counits and antipodes that are solved for, and Hopf ideals."""

from itertools import permutations

import pytest
import sympy as sp
from support.presented import h, osp, q, quantum_matrices, quantum_sl2, quantum_sl2_data, root, sl2, taft

import hopfqft as hq
from hopfqft import tensor


def test_the_antipode_of_the_quantum_group():
    U = quantum_sl2()
    F, K, E = U.gens
    assert [U.antipode(x) for x in U.gens] == [-K * F, K**-1, -E * K**-1]
    assert [U.counit(x) for x in (F, K, K**-1, E)] == [0, 1, 1, 0]
    assert U.antipode(U.antipode(E * F**2 + K)) == K * (E * F**2 + K) * K**-1


def test_the_antipode_of_a_quantum_matrix_is_its_inverse():
    G = quantum_matrices()
    b, c, a, d = G.gens
    assert [G.antipode(x) for x in (a, b, c, d)] == [d, -b / q, -q * c, a]
    assert [G.counit(x) for x in (a, b, c, d)] == [1, 0, 0, 1]


def test_the_functions_on_a_finite_group():
    group = list(map(sp.combinatorics.Permutation, permutations(range(3))))
    A = hq.FreeAlgebra([f"e{k}" for k in range(6)])
    e = dict(zip(group, A.gens, strict=True))
    relations = [sum(A.gens) - 1] + [e[g] * e[k] - (e[g] if g == k else 0) for g in group for k in group]
    G = hq.quotient(A, relations, coproduct={e[g]: sum(tensor(e[k], e[~k * g]) for k in group) for g in group})
    assert len(G.basis()) == 6
    assert all(G.antipode(G(e[g])) == G(e[~g]) and G.counit(G(e[g])) == int(g.is_Identity) for g in group)
    assert G.commutative and not G.cocommutative


def test_the_algebra_of_kac_and_paljutkin():
    A = hq.FreeAlgebra("x y z")
    (x, y, z), one = A.gens, A.one
    relations = [x * x - 1, y * y - 1, x * y - y * x, z * x - y * z, z * y - x * z, z * z - (1 + x + y - x * y) / 2]
    twist = (tensor(one, one) + tensor(one, x) + tensor(y, one) - tensor(y, x)) / 2
    H = hq.quotient(A, relations, coproduct={x: tensor(x, x), y: tensor(y, y), z: twist * tensor(z, z)})
    assert len(H.basis()) == 8
    assert [H.antipode(each) for each in H.gens] == list(H.gens)
    assert hq.check_axioms(H).proved


def test_the_antipode_of_a_series_is_solved_order_by_order():
    """The Jordanian deformation, with exp(σ) = 1 + hE."""
    A = hq.FreeAlgebra("H E", modulo=h**5)
    (H, E), one = A.gens, A.one
    coproduct = {E: tensor(E, one) + tensor(1 + h * E, E), H: tensor(H, (1 + h * E) ** -1) + tensor(one, H)}
    B = hq.quotient(A, [H * E - E * H - 2 * E], coproduct=coproduct)
    H, E = B.gens
    assert (B.antipode(E), B.antipode(H)) == (-E * hq.inverse(1 + h * E), -H * (1 + h * E))


@pytest.mark.parametrize("make", [sl2, osp, quantum_sl2, quantum_matrices, lambda: taft(3)])
def test_the_axioms_hold_on_basis_elements(make):
    assert hq.check_axioms(make(), degree=3)


def test_odd_generators_get_the_koszul_sign():
    U = osp()
    y, _, x = U.gens
    assert U.reduced_coproduct(y * x) == tensor(y, x) - tensor(x, y)
    assert U.antipode(y * x) == -x * y
    assert len(hq.primitives(U, 2)) >= 2 and U.reduced_coproduct(x * x) == 0


def test_a_coproduct_that_breaks_a_relation_is_refused_by_name():
    A, relations, coproduct = quantum_sl2_data()
    F, K, _ = A.gens
    with pytest.raises(hq.HopfQFTError, match=r"coproduct breaks relation 3, .*E\*F = 0: it leaves .*⊗"):
        hq.quotient(A, relations, coproduct=coproduct | {F: tensor(F, A.one) + tensor(K, F)})


def test_a_wrong_counit_or_antipode_is_refused():
    A, relations, coproduct = quantum_sl2_data()
    _, K, E = A.gens
    assert hq.quotient(A, relations, coproduct=coproduct, antipode={E: -E * K**-1}, counit={K: 1}) == quantum_sl2()
    with pytest.raises(hq.HopfQFTError, match="antipode does not obey its axiom on E"):
        hq.quotient(A, relations, coproduct=coproduct, antipode={E: -(K**-1) * E})
    with pytest.raises(hq.HopfQFTError, match="counit does not obey its axiom"):
        hq.quotient(A, relations, coproduct=coproduct, counit={E: 1})


def test_what_is_no_hopf_algebra_is_refused():
    A = hq.FreeAlgebra("x y", odd="y")
    (x, y), one = A.gens, A.one
    for relations, image, message in [
        ([], tensor(x, x), "no antipode"),
        ([x * x - x], tensor(x, x), "no antipode"),
        ([], tensor(x, one), "counit"),
        ([], tensor(x, one) + 2 * tensor(one, x), "not coassociative"),
        ([], tensor(x, one) + tensor(one, y), "must keep the grade"),
    ]:
        with pytest.raises(hq.HopfQFTError, match=message):
            hq.quotient(A, relations, coproduct={x: image})


@pytest.mark.slow
def test_quantum_matrices_without_a_determinant_have_no_antipode():
    with pytest.raises(hq.HopfQFTError, match="no antipode"):
        quantum_matrices(determinant=0)


def test_weyls_algebra_says_why_it_has_no_coproduct():
    x, p = hq.FreeAlgebra("x p").gens
    W = hq.quotient(x.algebra, [p * x - x * p - 1])
    assert not W.is_hopf and not hasattr(W, "antipode") and hq.check_axioms(W, degree=3)
    with pytest.raises(hq.HopfQFTError, match=r"coproduct breaks relation 1, .* it leaves 1⊗1"):
        W.coproduct(W(x))


def test_a_quotient_of_a_quotient_inherits_the_coproduct():
    U = quantum_sl2(root(3))
    F, K, E = U.gens
    small = hq.quotient(U, [E**3, F**3, K**3 - 1])
    assert len(small.basis()) == 27 and small.coproduct(small(E)) == small(U.coproduct(E))
    assert hq.check_ideal(U, [E**3, F**3, K**3 - 1]).proved
    F, K, E = (generic := quantum_sl2(root(5))).gens
    assert not hq.check_ideal(generic, [K**5 - 1, E**5 - 1])


def test_ideals_of_polynomial_hopf_algebras():
    T = hq.RootedTrees()
    dot, stick = T("[]"), T("[[]]")
    assert hq.check_ideal(T, [2 * stick - dot**2]).proved
    verdict = hq.check_ideal(T, [2 * stick + dot**2])
    assert (bool(verdict), verdict.counterexample, str(verdict.difference)) == (False, 2 * stick + dot**2, "4*[]⊗[]")
    partly = hq.check_ideal(T, [2 * stick - dot**2, dot**3], degree=2)
    assert partly and not partly.proved and not hq.check_ideal(T, [2 * stick - dot**2, dot**3])
    Q = hq.quotient(T, [2 * stick - dot**2])
    assert [len(Q.basis(n)) for n in range(6)] == [1, 1, 1, 3, 7, 16]  # the forests' series, times 1 − z²
    assert hq.check_axioms(Q, degree=4) and not Q.filtered


def test_a_coproduct_for_commuting_fields():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="c s"))
    c, s = S.fields
    coproduct = {c: tensor(c, c) - tensor(s, s), s: tensor(s, c) + tensor(c, s)}
    circle = hq.quotient(S, [c**2 + s**2 - 1], coproduct=coproduct)
    assert [circle.antipode(x) for x in circle.gens] == [circle(c), -circle(s)]


def test_a_quotient_is_trusted_only_as_far_as_its_source():
    class Skewed(hq.PolynomialHopfAlgebra):
        def generators(self, degree):
            return [degree]

        def degree_on_generator(self, n):
            return n

        def coproduct_on_generator(self, n):
            return {((n,), ()): 1, ((), (n,)): 1} | ({((1,), (1, 1)): 1} if n == 3 else {})

    Q = hq.quotient(Skewed(), [Skewed().element({(2,): 1})])
    assert not hq.verify(tensor(Q.coproduct, Q.identity) @ Q.coproduct, tensor(Q.identity, Q.coproduct) @ Q.coproduct)
