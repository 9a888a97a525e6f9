from collections import Counter
from itertools import product

import pytest
import sympy as sp
from support.algebras import ALGEBRAS, BOSONS, LABELLED, MIXED, e
from support.plugins import OwnShuffles

import hopfqft as hq
from hopfqft import tensor

S = MIXED
a, c, d = S.fields


class Unsigned(hq.SymmetricAlgebra):
    def coproduct_on_basis(self, basis):
        return {pair: abs(each) for pair, each in super().coproduct_on_basis(basis).items()}


class WrongAntipode(hq.SymmetricAlgebra):
    def antipode_on_basis(self, basis):
        return {basis: -1 if basis else 1}


def failures(verdict):
    return {part.name for part in verdict.parts if not part}


@pytest.mark.parametrize("H", ALGEBRAS.values(), ids=ALGEBRAS)
def test_symmetric_algebras_pass_every_axiom(H):
    verdict = hq.check_axioms(H, degree=3)
    assert verdict and verdict.counterexample is None
    assert {part.name for part in verdict.parts} == {
        *("associativity", "unit", "coassociativity", "counit", "compatibility", "antipode", "grading"),
        *("commutativity", "cocommutativity"),
    }


def test_a_coproduct_without_its_signs_fails_on_two_fermions():
    unsigned = hq.linear_map(S, S.tensor_power(2), lambda m: sum(abs(n) * t for t, n in S.coproduct(m).terms()))
    verdict = hq.verify(unsigned, S.coproduct, degree=4)
    assert not verdict
    assert (verdict.counterexample, verdict.rhs, verdict.difference) == (c * d, S.coproduct(c * d), 2 * tensor(d, c))
    assert verdict.lhs - verdict.rhs == verdict.difference
    assert {"compatibility", "cocommutativity"} <= failures(hq.check_axioms(Unsigned(S.space), degree=2))


def test_a_wrong_antipode_fails_at_degree_two():
    H = WrongAntipode(S.space)
    assert hq.check_axioms(H, degree=1)
    verdict = hq.check_axioms(H, degree=4)
    assert failures(verdict) == {"antipode"} and verdict.counterexample == H.fields[0] ** 2


@pytest.mark.parametrize("H", [MIXED, LABELLED])
def test_a_q_without_its_half_fails_on_the_unit(H):
    closings = (hq.T(H, 1, vertices=2) + hq.T(H, 2, vertices=2)) @ H.coproduct
    assert hq.verify(H.coproduct @ hq.T(H), closings + 2 * hq.Q(H), degree=3)
    doubled = hq.R(H, 1, 2, vertices=2) * H.coproduct
    verdict = hq.verify(H.coproduct @ hq.T(H), closings + 2 * doubled, degree=3)
    assert not verdict and verdict.counterexample == 1 and verdict.difference == -hq.R(H, 1, 2, vertices=2)


def test_coinciding_labels_are_tried():
    def distinct_only(monomial):
        return monomial if len(monomial.free_symbols) == monomial.degree else 0

    verdict = hq.verify(hq.linear_map(LABELLED, LABELLED, distinct_only), LABELLED.identity, degree=3)
    assert str(verdict.counterexample) == "psi(x1)*psibar(x1)"
    square = LABELLED.tensor_power(2)
    across = hq.linear_map(square, square, lambda t: t if len(t.free_symbols) == t.degree or () in t.key else 0)
    assert str(hq.verify(across, square.identity, degree=2).counterexample) == "psi(x1)⊗psi(x1)"


def test_the_basis_has_the_size_that_counting_gives():
    assert Counter(m.degree for n in range(5) for m in S.basis(n)) == {0: 1, 1: 3, 2: 4, 3: 4, 4: 4}
    (phi,) = (H := hq.SymmetricAlgebra(hq.BosonicSpace("phi"))).fields
    assert {phi("x1") ** 3, phi("x1") ** 2 * phi("x2"), phi("x1") * phi("x2") * phi("x3")} <= set(H.basis(3))


def test_edges_are_written_out_before_anything_is_refuted():
    H = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c d", propagator=[[0, 1], [-1, 0]]))
    assert hq.R(H, 1, 1) ** 2 != 0
    assert hq.verify(hq.R(H, 1, 1) ** 2, 0) and hq.verify(hq.T(H) @ hq.T(H), 0, degree=2)
    assert not hq.verify(hq.R(H, 1, 1), 0)


def test_elements_are_compared_exactly():
    assert hq.verify((e + 1) ** 2 * c * d, -(e**2 + 2 * e + 1) * d * c)
    verdict = hq.verify(a + c * d, a + d * c)
    assert not verdict and verdict.difference == 2 * c * d and "proved" not in str(verdict)


def test_proved_is_said_only_with_a_proof():
    def status(lhs, rhs, degree=2):
        verdict = hq.verify(lhs, rhs, degree=degree)
        assert verdict and verdict.proved == ("proved" in str(verdict)) != (
            f"holds up to degree {degree}" in str(verdict)
        )
        return verdict.proved

    for H in (S, LABELLED):
        assert status(H.braiding @ H.coproduct, H.coproduct)
        assert status(hq.convolve(H.antipode, H.identity), H.unit @ H.counit)
        assert not status(H.antipode, H.identity, degree=0)
        assert status(H.identity + H.antipode - H.antipode, H.identity)
        assert not status(hq.linear_map(H, H, lambda m: m), H.identity)
        assert status(H.projection(0), H.unit @ H.counit)
    assert status(hq.algebra_map(S, S, lambda field: -field), S.antipode)
    # A function of a labelled field may single out phi(1), and an overridden coproduct may not be multiplicative.
    assert not status(hq.algebra_map(LABELLED, LABELLED, lambda field: -field), LABELLED.antipode)
    unsigned = Unsigned(S.space)
    assert not status(unsigned.braiding @ unsigned.coproduct, unsigned.coproduct, degree=1)


def test_the_shuffle_coproduct_and_its_flip_agree_on_letters_and_still_differ():
    H = OwnShuffles("uv")
    on_letters = hq.verify(H.braiding @ H.coproduct, H.coproduct, degree=1)
    assert on_letters and not on_letters.proved
    assert hq.verify(H.braiding @ H.coproduct, H.coproduct, degree=3).counterexample == H.element({"uv": 1})


def test_a_plug_in_inherits_its_antipode_and_passes_the_axioms():
    H = OwnShuffles("uw")
    for word in map("".join, product("uw", repeat=4)):
        assert H.antipode(H.element({word + "u": 1})) == H.element({"u" + word[::-1]: -1})
    assert hq.check_axioms(H, degree=4)
    H.cocommutative = True
    assert failures(hq.check_axioms(H, degree=2)) == {"cocommutativity"}


@pytest.mark.parametrize(
    ("method", "wrong", "axiom"),
    [
        ("degree_on_basis", lambda self, word: len(word) + (word == "uv"), "grading"),
        ("grade_on_basis", lambda self, word: int(word == "u"), "grading"),
        ("counit_on_basis", lambda self, word: int(len(word) < 2), "counit"),
        ("product_on_basis", lambda self, u, w: {u + w: 1}, "compatibility"),
        ("product_on_basis", lambda self, u, w: {u + w: 1 + (len(u) == 1 == len(w) and u < w)}, "associativity"),
        ("product_on_basis", lambda self, u, w: {u + w: 1 if u else 2}, "unit"),
        (
            "coproduct_on_basis",
            lambda self, w: {(w[:k], w[k:]): 1 + (k == 2 < len(w)) for k in range(len(w) + 1)},
            "coassociativity",
        ),
    ],
)
def test_each_broken_axiom_is_named(method, wrong, axiom):
    broken = type("Broken", (hq.ShuffleAlgebra,), {method: wrong})("uv")
    assert axiom in failures(hq.check_axioms(broken, degree=3))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.verify(S.identity, BOSONS.identity, degree=2), "different domains"),
        (lambda: hq.verify(S.identity, hq.linear_map(S, S, abs)), "abs has no normal form.*degree="),
        (lambda: hq.verify(S.identity, S.identity, degree=-1), "whole number"),
        (lambda: hq.verify(S.identity, a, degree=1), "two maps or two elements"),
        (lambda: hq.verify(LABELLED.identity, LABELLED.identity, degree=40), "too large.*limit="),
        (lambda: hq.check_axioms(S, degree=10**9), "too large"),
        (lambda: hq.check_axioms(S.space, degree=2), "GradedAlgebra"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_the_labels_that_a_map_names_are_tried_and_the_other_labels_avoid_them():
    psi = LABELLED.fields[0]
    assert hq.verify(hq.derivation(LABELLED, {psi(0, "mu"): 1}), 0, degree=2).counterexample == psi(0, "mu")
    H = hq.SymmetricAlgebra(hq.FermionicSpace("chi"))
    (chi,) = H.fields
    assert hq.verify(chi("x1") * H.projection(1), 0, degree=2).counterexample == chi("x2")


def test_truncated_series_that_agree_are_neither_confirmed_nor_refuted():
    cut = (1 + sp.O(e)) * S.counit
    assert not hq.verify(cut, 2 * S.counit, degree=0)
    with pytest.raises(hq.HopfQFTError, match=r"agree up to O\(e\)"):
        hq.verify(cut, S.counit, degree=0)


def test_a_function_that_singles_out_small_integers_is_caught():
    H = hq.SymmetricAlgebra(hq.FermionicSpace("th"))
    (th,) = H.fields
    s = hq.derivation(H, lambda field: {th(1): th(2) * th(3) + th(1) * th(3), th(2): th(1) * th(2)}.get(field, 0))
    assert hq.verify(s @ s, 0, degree=3).counterexample == th(1)
    far = hq.derivation(H, lambda field: int(field == th(17, "mu")))
    assert (
        str(hq.verify(far, 0, degree=2))
        == "f = 0: holds up to degree 2, with the labels x1, x2, … and with 0, 1, 2, 3, 4"
    )
    assert hq.verify(far, 0, degree=2, labels=[5, (17, "mu")]).counterexample == th(17, "mu")
    assert "labels 5, y, x1" in str(hq.verify(far, 0, degree=2, labels=[5, "y"]))


def test_a_propagator_that_singles_out_a_small_integer_is_caught():
    class Impurity(hq.BosonicSpace):
        def propagator(self, a, b):
            return int(a.labels == b.labels == (3,))

    H = hq.SymmetricAlgebra(Impurity("phi") + Impurity("chi"))
    assert hq.verify(hq.free_expectation(H), H.counit, degree=2).counterexample == H.fields[0](3) ** 2


def test_a_subclass_that_singles_out_a_small_integer_is_caught():
    class Lopsided(hq.SymmetricAlgebra):
        def coproduct_on_generator(self, generator):
            return {((generator,), ()): 1, ((), (generator,)): 1 + (generator.labels == (3,))}

    H = Lopsided(hq.BosonicSpace("phi"))
    assert hq.verify(H.braiding @ H.coproduct, H.coproduct, degree=1).counterexample == H.fields[0](3)


def test_a_verdict_says_how_far_the_integers_were_tried():
    same = hq.linear_map(LABELLED, LABELLED, lambda m: m)
    assert str(hq.verify(same, LABELLED.identity, degree=4)).endswith("and, up to degree 3, with 0, 1, 2, 3, 4")
    by_name = hq.linear_map(LABELLED, LABELLED, lambda m: m * all(g.labels[0].name for g in m.generators).real)
    with pytest.warns(UserWarning, match="could not be tried.*AttributeError"):
        assert str(hq.verify(by_name, LABELLED.identity, degree=2)).endswith("with the labels x1, x2, …")


x, y = sp.symbols("x y")
n = sp.Symbol("n", integer=True)
f = sp.Function("f")
w = sp.exp(2 * sp.pi * sp.I / 3)


@pytest.mark.parametrize(
    "zero",
    [
        1 + w + w**2,
        x * (1 + w) + x * w**2,
        sum(sp.cos(2 * sp.pi * k / 7) for k in range(7)),
        sp.sqrt(5 + 2 * sp.sqrt(6)) - sp.sqrt(2) - sp.sqrt(3),
        sp.gamma(x + 1) - x * sp.gamma(x),
        f(x) * (sp.cosh(y) ** 2 - sp.sinh(y) ** 2 - 1),
        sp.Integral(x, (x, 0, y)) - y**2 / 2,
    ],
    ids=str,
)
def test_a_hidden_zero_is_not_refuted(zero):
    assert hq.verify(zero * c, 0) and hq.verify(zero * S.identity, 0, degree=1)
    verdict = hq.verify((zero + sp.Rational(1, 10**30)) * c, 0)
    assert not verdict and verdict.decided and verdict.counterexample == c


@pytest.mark.parametrize(
    "value",
    [
        sp.sqrt(x**2) - x,
        sp.KroneckerDelta(x, y),
        f(x, y) - f(y, x),
        f(x).diff(x, 2),
        sp.IndexedBase("A")[n] - 1,
        (-1) ** n - 1,
        sp.Sum(f(n), (n, 1, y)),
        sp.Integral(f(x) * f(x, y), (x, -sp.oo, sp.oo)),
    ],
    ids=str,
)
def test_what_has_a_value_is_refuted(value):
    verdict = hq.verify(value * c, 0)
    assert not verdict and verdict.decided


def test_what_is_not_known_is_undecided():
    machin = 4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)) - sp.pi / 4
    for verdict in (hq.verify(machin * c, 0), hq.verify(machin, 0), hq.verify(machin * S.identity, 0, degree=1)):
        assert not verdict and not verdict.decided and verdict.counterexample is None
        assert "undecided" in str(verdict) and "fails" not in str(verdict)
    # A real counterexample further on is still found.
    assert hq.verify(machin * S.identity, S.projection(2), degree=2).counterexample == a**2
    assert hq.verify(machin * a + c * d, 0).counterexample == c * d


def test_the_inverse_propagator_of_a_real_field_is_graded_symmetric():
    H = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    J, K = (
        hq.linear_map(
            H, H.tensor_power(0), lambda m, name=name: sp.Function(name)(*m.free_symbols) if m.degree == 1 else 0
        )
        for name in "JK"
    )
    assert hq.verify(hq.convolve(J, K) @ hq.T(H), hq.convolve(K, J) @ hq.T(H), degree=1)
    verdict = hq.verify(hq.convolve(J, K) @ hq.T(H), hq.convolve(J, J) @ hq.T(H), degree=1)
    assert not verdict and verdict.decided
    (chi,) = hq.SymmetricAlgebra(hq.FermionicSpace("chi")).fields
    G = sp.Function("G_chi")
    assert hq.verify(G(x, y) * chi(1), -G(y, x) * chi(1)) and hq.verify(G(x, y) * chi(1), G(y, x) * chi(1)).decided


def test_a_coproduct_may_list_a_term_that_vanishes():
    class Verbose(OwnShuffles):
        def coproduct_on_basis(self, word):
            return {(word, word): 0} | super().coproduct_on_basis(word)

    H = Verbose("uv")
    assert H.antipode(H.element({"uv": 1})) == H.element({"vu": 1})


def test_labels_that_may_coincide_are_not_taken_to_differ():
    _, _, A, chi = LABELLED.fields
    delta = sp.KroneckerDelta(x, y)
    assert hq.verify(delta * A(x), delta * A(y)) and hq.verify(delta * chi(x) * chi(y), 0)
    assert hq.verify(A((x + 1) ** 2), A(x**2 + 2 * x + 1)) and hq.verify(A(x, sp.sin(y) ** 2 + sp.cos(y) ** 2), A(x, 1))
    for verdict in (hq.verify(delta * A(x) * A(y), 0), hq.verify((1 - delta) * A(x), (1 - delta) * A(y))):
        assert not verdict and verdict.decided
    assert not hq.verify(sp.Piecewise((1, sp.Eq(x, y)), (0, True)) * (A(x) - A(y)), 0).decided
