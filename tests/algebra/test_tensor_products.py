"""Tensor products of different algebras are held to those of one algebra that contains both."""

import pickle

import pytest
import sympy as sp
from colour import ColourSpace
from hypothesis import given
from hypothesis import strategies as st
from support.algebras import LABELLED, MIXED, e, elements, x, y

import hopfqft as hq

V, W = hq.FiniteSpace(even="a", odd="c d"), hq.FermionicSpace("chi") + hq.FiniteSpace(even="b", odd="f")
A, B, BOTH = map(hq.SymmetricAlgebra, (V, W, V + W))
(a, c, d), (chi, b, f) = A.fields, B.fields
AB = hq.tensor(A, B)


def embedded(element):
    """In a tensor power of BOTH, without any map between different algebras."""
    fields = {str(each): each for each in BOTH.fields}

    def monomial(factor):
        parts = [fields[g.name](*g.labels) if g.labels else fields[g.name] for g in factor.generators]
        return sp.prod(parts, start=BOTH.one)

    terms = (n * hq.tensor(*map(monomial, term.tensor_factors)) for term, n in element.terms())
    return sum(terms, BOTH.tensor_power(element.algebra.power).zero)


pairs = st.tuples(elements(A, degree=2), elements(B, degree=2)).map(lambda each: hq.tensor(*each))


@given(pairs, pairs)
def test_the_structure_has_the_signs_of_one_algebra(u, w):
    whole = BOTH.tensor_power(2)
    assert embedded(u * w) == embedded(u) * embedded(w)
    assert embedded(AB.product(u, w)) == embedded(u) * embedded(w)
    assert embedded(AB.braiding(u, w)) == whole.braiding(embedded(u), embedded(w))
    assert embedded(hq.braiding(A, B)(u)) == BOTH.braiding(embedded(u))
    assert embedded(AB.antipode(u)) == hq.tensor(BOTH.antipode, BOTH.antipode)(embedded(u))
    split = hq.tensor(BOTH.coproduct, BOTH.coproduct)(embedded(u))
    assert embedded(AB.coproduct(u)) == BOTH.permutation(1, 3, 2, 4)(split)


@given(pairs)
def test_odd_maps_pass_factors_of_other_algebras_with_a_sign(u):
    own, whole = hq.derivation(B, {f: b}), hq.derivation(BOTH, {embedded(f): embedded(b)})
    assert embedded(hq.tensor(A.identity, own)(u)) == hq.tensor(BOTH.identity, whole)(embedded(u))
    across = hq.linear_map(B, A, lambda each: a if each == f else 0)
    within = hq.linear_map(BOTH, BOTH, lambda each: embedded(a) if each == embedded(f) else 0)
    assert embedded(hq.tensor(A.coproduct, across)(u)) == hq.tensor(BOTH.coproduct, within)(embedded(u))


@pytest.mark.parametrize("algebra", [AB, hq.tensor(B, A, B), A.tensor_power(2), A.tensor_power(0)], ids=str)
def test_a_product_of_hopf_algebras_is_one(algebra):
    assert isinstance(algebra, hq.HopfAlgebra)
    assert hq.check_axioms(algebra, degree=2)
    twice = hq.tensor(algebra.identity, algebra.coproduct) @ algebra.coproduct
    assert hq.verify(algebra.iterated_coproduct(2), twice, degree=2)


def test_the_axioms_notice_a_coproduct_without_the_sign_of_its_middle_factors():
    def unsigned(term):
        (u, v), total = term.tensor_factors, 0
        for left, m in A.coproduct(u).terms():
            for right, n in B.coproduct(v).terms():
                total += m * n * hq.tensor(*sum(zip(left.tensor_factors, right.tensor_factors, strict=True), ()))
        return total

    verdict = hq.verify(hq.linear_map(AB, AB.tensor_power(2), unsigned), AB.coproduct, degree=2)
    assert not verdict and verdict.counterexample.grade == 0


def test_identities_of_tensor_powers_are_proved_and_keep_edges():
    square = hq.GenericHopfAlgebra().tensor_power(2)
    assert hq.verify(hq.convolve(square.antipode, square.identity), square.unit @ square.counit).proved
    assert not hq.verify(square.braiding @ square.coproduct, square.coproduct)
    edge, square = hq.R(MIXED, 1, 2, vertices=2), MIXED.tensor_power(2)
    assert square.coproduct(edge) == sum(hq.R(MIXED, i, j, vertices=4) for i in (1, 3) for j in (2, 4))
    assert len(hq.primitives(square, 1)) == 6 and not hq.primitives(square, 2)


def test_it_is_associative_and_reads_like_any_element():
    u = hq.tensor(e * c, chi(x) * chi(y), a)
    assert u == hq.tensor(hq.tensor(c, chi(x) * chi(y)), e * a) and u.algebra == hq.tensor(A, hq.tensor(B, A))
    assert (str(u), u.degree, u.grade) == ("e*c⊗chi(x)*chi(y)⊗a", 4, 1)
    assert u.subs({x: y, y: x}, simultaneous=True) == -u and u.subs(x, y) == 0
    assert u.has(chi(x)) and not u.has(d) and u.free_symbols == {e, x, y}
    assert u.terms()[0][0].tensor_factors == (c, chi(x) * chi(y), a)
    assert pickle.loads(pickle.dumps(u)) == u
    assert AB.element({hq.tensor(c, f).key: 2}) == 2 * hq.tensor(c, f) == hq.tensor(A.identity, B.identity)(2 * c, f)
    assert hq.tensor(A.counit, B.identity)(3, f) == 3 * f
    assert hq.exp(hq.tensor(c, f)) == 1 + hq.tensor(c, f)


def test_edges_and_finite_sums_are_written_out():
    edge, finite = hq.R(MIXED, 1, 1), hq.sum_over(chi(x), (x, 1, 2))
    assert hq.tensor(edge, f) == hq.tensor(edge.doit(), f)
    assert hq.tensor(c, finite) == hq.tensor(c, chi(1) + chi(2))
    assert hq.tensor(A.unit, B.identity)(finite) == hq.tensor(A.one, chi(1) + chi(2))
    loop = hq.tensor(edge * MIXED.identity, B.identity)(MIXED.one, f)
    assert loop == hq.tensor(edge.doit(), f)
    assert hq.tensor(MIXED.identity, B.unit)(edge) == hq.tensor(edge.doit(), B.one)


def test_a_coaction_is_proved_on_generators_and_a_wrong_one_refuted():
    group = hq.SymmetricAlgebra(hq.FiniteSpace(odd="theta"))

    def is_coaction(scale):
        images = {each: hq.tensor(group.one, each) for each in A.fields}
        images[c] = scale * images[c] + hq.tensor(*group.fields, a)
        rho = hq.algebra_map(A, hq.tensor(group, A), images)
        return hq.verify(hq.tensor(group.coproduct, A.identity) @ rho, hq.tensor(group.identity, rho) @ rho)

    assert is_coaction(1).proved and is_coaction(2).counterexample == c


def test_a_verdict_tries_the_labels_of_every_factor():
    special = hq.linear_map(B, B, lambda each: 0 if each == chi(2) else each)
    verdict = hq.verify(hq.tensor(A.identity, special), AB.identity, degree=1)
    assert verdict.counterexample == hq.tensor(A.one, chi(2))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.tensor(A, hq.SymmetricAlgebra(ColourSpace())), "different sign rules"),
        (lambda: hq.tensor(c, hq.SymmetricAlgebra(ColourSpace()).one), "different sign rules"),
        (lambda: hq.tensor(c, 1, f), "which is meant"),
        (lambda: hq.tensor(c, f) + hq.tensor(f, c), "different algebras"),
        (lambda: hq.tensor(c, hq.sum_over(chi(x), x)), "summed over"),
        (lambda: hq.tensor(c, hq.R(LABELLED, 1, 1)), "summed over"),
        (lambda: hq.sum_over(hq.tensor(c, chi(x)), x), "summed over"),
        (lambda: hq.tensor(A.unit, B.identity)(hq.sum_over(chi(x), x)), "summed over"),
        (lambda: hq.tensor(c, f).subs(c, d), "no free generators"),
        (lambda: AB.antipode.on_factor(1, factors=3), "other factors"),
        (lambda: hq.verify(AB.antipode**2, AB.identity), "different algebras.*Give a degree"),
        (lambda: hq.kernel(AB.identity, 1), "infinite"),
    ],
)
def test_what_has_no_meaning_among_different_algebras_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
