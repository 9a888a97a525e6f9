"""Proofs for all degrees, tested as an adversary would."""

import random
import re
from collections import Counter
from contextlib import nullcontext
from functools import cache
from itertools import product

import pytest
import sympy as sp
from colour import ColourSpace
from support import random_maps
from support.algebras import LABELLED, MIXED, e
from support.plugins import OwnShuffles
from support.random_maps import FIELD_LEAVES, LEAVES, first_difference, made

import hopfqft as hq
from hopfqft import convolve, tensor
from hopfqft.identities.forms import exponentials
from hopfqft.recursion import omega as omega_module

S = MIXED
a, c, d = S.fields
SIX_EDGES = [(loops, vertices) for vertices in range(1, 8) for loops in range(8 - vertices)]


class Taft(hq.HopfAlgebra):
    """Sweedler's algebra: g² = 1, x² = 0, xg = −gx, Δx = x⊗1 + g⊗x. The key (i, j) is gⁱxʲ, and S has order 4."""

    one_basis = (0, 0)
    reduced_coproduct = property(hq.GenericHopfAlgebra.reduced_coproduct.func)  # it is not connected

    def basis_keys(self, degree):
        return [(0, degree), (1, degree)] * (degree < 2)

    def degree_on_basis(self, key):
        return key[1]

    def product_on_basis(self, u, w):
        return {((u[0] + w[0]) % 2, u[1] + w[1]): (-1) ** (u[1] * w[0])} if u[1] + w[1] < 2 else {}

    def coproduct_on_basis(self, key):
        return {(key, (key[0], 0)): 1, ((1 - key[0], 0), key): 1} if key[1] else {(key, key): 1}

    def counit_on_basis(self, key):
        return 1 - key[1]

    def antipode_on_basis(self, key):
        return {(1 - key[0], 1): 1 if key[0] else -1} if key[1] else {key: 1}


class FreeWords(hq.HopfAlgebra):
    """Words in an odd primitive p, an even primitive q, and r with Δr = r⊗1 + p⊗q + 1⊗r."""

    one_basis = ""

    def __init__(self, letters="pqr"):
        self.letters, self.cocommutative = letters, "r" not in letters

    def degree_on_basis(self, word):
        return len(word) + word.count("r")

    def grade_on_basis(self, word):
        return (len(word) - word.count("q")) % 2

    def basis_keys(self, degree):
        words = ("".join(each) for n in range(degree + 1) for each in product(self.letters, repeat=n))
        return [word for word in words if self.degree_on_basis(word) == degree]

    def product_on_basis(self, u, w):
        return {u + w: 1}

    def coproduct_on_basis(self, word):
        total = Counter({("", ""): 1})
        for letter in word:
            earlier, total = total, Counter()
            for ((u, w), n), (x, y) in product(
                earlier.items(), [(letter, ""), ("", letter), ("p", "q")][: 2 + (letter == "r")]
            ):
                total[u + x, w + y] += n * (-1) ** (self.grade_on_basis(w) * self.grade_on_basis(x))
        return total


#: With the degree up to which each is evaluated, and the generic algebra that it is an example of.
PLUG_INS = {
    "shuffle": (OwnShuffles("uv"), 3, {"commutative": True}),
    "tensor": (FreeWords("pq"), 3, {"cocommutative": True}),
    "neither": (FreeWords(), 3, {}),
    "taft": (Taft(), 2, {}),
}
SPACES = {"mixed": S, "colour": hq.SymmetricAlgebra(ColourSpace())}


@pytest.mark.parametrize("name", PLUG_INS)
def test_the_examples_are_hopf_algebras_with_no_more_properties_than_they_claim(name):
    H, _, properties = PLUG_INS[name]
    assert hq.check_axioms(H, degree=3)
    assert (first_difference(H.product @ H.braiding, H.product, 3) is None) == ("commutative" in properties)
    assert (first_difference(H.braiding @ H.coproduct, H.coproduct, 3) is None) == ("cocommutative" in properties)


# What the paper says


@pytest.mark.parametrize(("loops", "vertices"), SIX_EDGES)
def test_proposition_15_and_lemma_12(loops, vertices):
    omega, glued = (
        hq.Omega(LABELLED, loops=loops, vertices=vertices, recursion=name) for name in ("splitting", "gluing")
    )
    assert hq.verify(omega, glued).proved and hq.verify(omega, omega.factorized()).proved
    assert hq.verify(omega, 2 * glued).counterexample == 1


def test_a_split_self_loop():
    closings = (hq.T(S, 1, vertices=2) + hq.T(S, 2, vertices=2)) @ S.coproduct
    verdict = hq.verify(S.coproduct @ hq.T(S), closings + 2 * hq.Q(S))
    assert verdict.proved and str(verdict).endswith("proved for every field space and sign rule")
    assert hq.verify(S.coproduct @ hq.T(S), closings + hq.Q(S)).difference == hq.R(S, 1, 2, vertices=2) / 2


@pytest.mark.parametrize("name", ["splitting", "gluing"])
@pytest.mark.parametrize(
    ("loops", "vertices", "least"), [(0, 1, 1), (1, 2, 2), (2, 2, 4), (1, 3, 3), (0, 4, 3), (2, 3, 4), (3, 4, 3)]
)
def test_pruning_equals_projecting_afterwards(loops, vertices, least, name):
    def projected(least):
        enough = S.identity - sum(S.projection(n) for n in range(least))
        return tensor(*[enough] * vertices) @ hq.Omega(S, loops=loops, vertices=vertices)

    pruned = hq.Omega(S, loops=loops, vertices=vertices, min_valence=least, recursion=name)
    assert hq.verify(pruned, projected(least)).proved
    assert not hq.verify(pruned, projected(least + 1))


def test_a_damaged_recursion_is_refuted(monkeypatch):
    monkeypatch.setattr(exponentials, "_steps", {})
    monkeypatch.setattr(omega_module, "Q", lambda algebra: hq.Q(algebra) @ (algebra.identity + hq.T(algebra) * e))
    omega, glued = (hq.Omega(S, loops=1, vertices=3, recursion=name) for name in ("splitting", "gluing"))
    assert hq.verify(omega, glued).counterexample == 1


@pytest.mark.parametrize("H", [S, LABELLED, SPACES["colour"]])
@pytest.mark.parametrize("name", ["splitting", "gluing"])
@pytest.mark.parametrize(
    ("loops", "vertices", "least"), [(2, 1, 0), (0, 4, 0), (2, 2, 0), (1, 3, 0), (1, 3, 3), (2, 2, 4)]
)
def test_compiled_omega_equals_the_literal_recursion(H, name, loops, vertices, least):
    omega = hq.Omega(H, loops=loops, vertices=vertices, recursion=name, min_valence=least)
    fields = H.basis(1)[1] / 3 + e * H.basis(3)[-2] + H.basis(3)[0] + 1
    for argument in (fields, hq.R(H, 1, 1) * fields, (hq.R(H, 1, 1) * H.basis(1)[1]).doit()):
        assert omega(argument) == omega.definition(argument) != 0
    outside = hq.R(H, 1, 2, vertices=2) * tensor(H.basis(1)[-1], H.basis(2)[2])
    assert tensor(H.identity, omega)(outside) == tensor(H.identity, omega.definition)(outside)


# Refutations


@pytest.mark.parametrize("H", [S, LABELLED, hq.ShuffleAlgebra("uv")])
def test_the_fifth_power_of_the_augmentation_is_refuted_at_degree_five(H):
    power = convolve(*[H.identity - H.unit @ H.counit] * 5)
    verdict = hq.verify(power, 0)
    assert not verdict and verdict.degree == verdict.counterexample.degree == 5
    assert verdict.lhs == power(verdict.counterexample) == 120 * verdict.counterexample
    checked = hq.verify(power, 0, degree=4)
    assert checked and not checked.proved and checked.refutation.counterexample == verdict.counterexample
    assert "holds up to degree 4, but fails at degree 5" in str(checked) and "120" in sp.latex(checked)


def test_a_counterexample_of_high_degree_is_found_at_once():
    assert hq.verify(S.projection(150), 0).counterexample == a**150
    assert hq.verify(LABELLED.projection(40), 0).counterexample.degree == 40


def test_forms_that_differ_refute_nothing_in_an_algebra_that_is_too_small():
    H = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c d", propagator=[[0, 1], [-1, 0]]))
    for verdict in (hq.verify(hq.T(H) ** 2, 0), hq.verify(H.projection(3), 0, degree=1)):
        assert verdict.proved and "of this algebra" in str(verdict)
    B = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]]))
    R11, R12, R22 = (hq.R(B, i, j, vertices=2) for i, j in ((1, 1), (1, 2), (2, 2)))
    with pytest.raises(hq.HopfQFTError, match=r"forms differ, but no counterexample.*degree="):
        hq.verify(R12**2 * B.coproduct, R11 * R22 * B.coproduct)
    verdict = hq.verify(R12**2 * B.coproduct, R11 * R22 * B.coproduct, degree=3)
    assert verdict and not verdict.proved and verdict.refutation is None


def test_coefficients_are_compared_as_in_any_verdict():
    assert hq.verify(sp.sin(e) ** 2 * S.antipode, S.antipode - sp.cos(e) ** 2 * S.antipode).proved
    machin = 4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)) - sp.pi / 4
    assert not hq.verify(machin * S.projection(1), 0).decided
    with pytest.raises(hq.HopfQFTError, match="float"):
        hq.verify((S.one / 3).evalf() * S.identity, (S.one / 3).evalf() * S.identity)


# Any Hopf algebra


def powers(H, n):
    return convolve(*[H.identity] * n)


def test_the_antipode_reverses_products_and_coproducts_in_any_hopf_algebra():
    H = hq.GenericHopfAlgebra()
    m, delta, tau, both = H.product, H.coproduct, H.braiding, tensor(H.antipode, H.antipode)
    for verdict in (
        hq.verify(H.antipode @ m, m @ tau @ both),
        hq.verify(delta @ H.antipode, both @ tau @ delta, degree=2),
    ):
        assert verdict.proved and verdict.assumptions == () and str(verdict).endswith("in every Hopf algebra")
    assert not hq.verify(H.antipode @ m, m @ both) and not hq.verify(
        convolve(H.antipode, H.antipode**2), H.unit @ H.counit
    )
    assert hq.verify(m @ tau @ tensor(H.antipode, H.antipode**2) @ delta, H.unit @ H.counit).proved


@pytest.mark.parametrize(
    "identity", [lambda H: (H.antipode**2, H.identity), lambda H: (powers(H, 2) @ powers(H, 3), powers(H, 6))]
)
def test_either_property_suffices_and_one_is_needed(identity):
    for name in ("commutative", "cocommutative"):
        verdict = hq.verify(*identity(hq.GenericHopfAlgebra(**{name: True})))
        assert verdict.proved and verdict.assumptions == (name,) and f"every {name} Hopf" in str(verdict)
    lhs, rhs = identity(hq.GenericHopfAlgebra())
    verdict = hq.verify(lhs, rhs)
    assert (
        not verdict
        and (verdict.lhs, verdict.rhs) == (hq.sweedler(lhs), hq.sweedler(rhs))
        and verdict.lhs != verdict.rhs
    )
    assert "holds if the algebra is commutative, or if it is cocommutative" in str(verdict)
    assert not hq.verify(*identity(FreeWords()))


def test_a_verdict_names_only_the_assumptions_that_it_used():
    H = hq.GenericHopfAlgebra(commutative=True, cocommutative=True)
    m, delta, tau = H.product, H.coproduct, H.braiding
    assert hq.verify(convolve(H.antipode, H.identity), H.unit @ H.counit).assumptions == ()
    assert hq.verify(tau @ delta, delta).assumptions == ("cocommutative",)
    assert hq.verify(tau @ delta @ m @ tau, delta @ m).assumptions == ("commutative", "cocommutative")
    verdict = hq.verify(H.antipode, H.identity)
    assert not verdict and verdict.decided and "fails" in str(verdict)


def test_sweedlers_notation():
    H = hq.GenericHopfAlgebra()
    f = tensor(H.product, H.identity) @ tensor(H.antipode, H.braiding) @ H.iterated_coproduct(2)
    assert str(hq.sweedler(f)) == "S(x(1))·x(3) ⊗ x(2)"
    assert sp.latex(hq.sweedler(f)) == r"S(x_{(1)})\,x_{(3)} \otimes x_{(2)}"
    assert str(hq.sweedler(e * H.antipode**2 @ H.product - tensor(H.counit, H.identity))) == "e*S^2(x)·S^2(y) - ε(x)·y"
    assert str(hq.sweedler(hq.Q(S))) == "(1/2)*R_12·(x(1) ⊗ x(2))"
    assert str(hq.sweedler(S.grading @ S.projection(2))) == "2*π_2(x)"
    assert hq.sweedler(S.grading) == hq.sweedler(convolve(S.identity, S.projection(1))) != hq.sweedler(2 * S.grading)


# Against evaluation


@cache
def recipes(seed, in_fields):
    return random_maps.pair(random.Random(seed), LEAVES | FIELD_LEAVES if in_fields else LEAVES, damaged=seed % 2)


@pytest.mark.parametrize("seed", range(60))
def test_verdicts_on_fields_agree_with_evaluation(seed):
    H = list(SPACES.values())[seed // 2 % 2]
    f, g = (made(H, tree) for tree in recipes(seed, True))
    verdict, found = hq.verify(f, g), first_difference(f, g, 2 + (H is S))
    assert verdict.proved or seed % 2
    if verdict:
        assert verdict.proved and found is None
    else:
        assert (f - g)(verdict.counterexample) == verdict.difference != 0
        assert verdict.degree == found or (found is None and verdict.degree > 2 + (H is S))


@pytest.mark.parametrize("seed", range(60))
def test_what_is_proved_in_general_holds_in_each_example(seed):
    for H, degree, properties in PLUG_INS.values():
        verdict = hq.verify(*(made(hq.GenericHopfAlgebra(**properties), tree) for tree in recipes(seed, False)))
        assert verdict.proved or seed % 2
        if verdict:
            assert first_difference(*(made(H, tree) for tree in recipes(seed, False)), degree) is None


def test_the_damage_is_mostly_real_and_the_two_kinds_of_form_agree():
    both, outcomes = hq.GenericHopfAlgebra(commutative=True, cocommutative=True), Counter()
    for seed in range(1, 120, 2):
        verdicts = [
            hq.verify(*(made(H, tree) for tree in recipes(seed, False))) for H in (hq.GenericHopfAlgebra(), both, S)
        ]
        assert verdicts[1].proved == verdicts[2].proved >= verdicts[0].proved
        outcomes[verdicts[0].proved, verdicts[1].proved] += 1
    assert outcomes[False, False] > 10 and outcomes[False, True] > 5


@pytest.mark.parametrize("length", [2, 3])
def test_every_cancellation_of_antipodes_is_true_where_the_antipode_has_order_four(length):
    """All words in powers of S of the pieces, in every order."""
    for order, exponents in product([(1, 2, 3), (2, 1, 3), (3, 2, 1), (1, 3, 2)], product(range(4), repeat=length)):
        if max(order[:length]) > length:
            continue

        def word(H, order=order[:length], exponents=exponents):
            pieces = H.permutation(*order) @ H.iterated_coproduct(length - 1)
            multiply = H.product @ tensor(H.product, H.identity) if length == 3 else H.product
            return multiply @ tensor(*(H.antipode**k for k in exponents)) @ pieces

        def shorter(H):
            return [H.unit @ H.counit] if length == 2 else [H.antipode**k for k in range(4)]

        generic = hq.GenericHopfAlgebra()
        for n, other in enumerate(shorter(generic)):
            if hq.sweedler(word(generic)) == hq.sweedler(other):
                assert all(first_difference(word(H), shorter(H)[n], 3) is None for H in (Taft(), FreeWords()))


# What never gives a proof


def test_on_a_plug_in_an_identity_only_follows_from_the_axioms():
    H = OwnShuffles("uv")
    verdict = hq.verify(H.antipode**2, H.identity)
    assert verdict and not verdict.proved and verdict.assumptions == ("commutative",)
    assert re.search(r"follows from the axioms with commutativity, which were checked up to degree [34]$", str(verdict))
    assert "checked up to degree 2" in str(hq.verify(H.antipode**2, H.identity, degree=2))


def test_a_false_claim_of_a_plug_in_is_refuted():
    H = FreeWords()
    H.commutative = True
    assert hq.verify(H.antipode**2, H.identity).counterexample == H.element({"r": 1})
    assert hq.verify(convolve(H.antipode, H.identity), H.unit @ H.counit)


def test_the_recursion_for_the_antipode_holds_where_only_the_unit_has_degree_zero():
    def recursion(H):
        rest = H.identity - H.unit @ H.counit
        return H.antipode @ rest, -rest - H.product @ tensor(H.antipode, H.identity) @ H.truncated_coproduct(1)

    assert hq.verify(*recursion(hq.ConnesKreimer(hq.load_theory("phi4")))).proved
    assert "follows from the axioms" in str(hq.verify(*recursion(FreeWords())))
    assert not hq.verify(*recursion(Taft()), degree=1)
    with pytest.raises(hq.HopfQFTError, match="no normal form"):
        hq.verify(*recursion(Taft()))


def test_connes_kreimer_is_trusted_only_with_its_own_rule():
    phi4 = hq.load_theory("phi4")
    for rule, proved in (("residues", True), (lambda graph: len(graph.legs) <= 4, False)):
        H = hq.ConnesKreimer(phi4, rule=rule)
        verdict = hq.verify(H.antipode**2, H.identity)
        assert verdict and verdict.proved == proved
        assert hq.verify(H.braiding @ H.coproduct, H.coproduct).counterexample.degree == 2


LATE = {
    "antipode_on_basis": lambda self, basis: {basis: (-1) ** len(basis) * (1 + (len(basis) == 12))},
    "counit_on_basis": lambda self, basis: int(len(basis) in (0, 12)),
    "coproduct_on_generator": lambda self, g: {((g,), ()): 1, ((), (g,)): 1, ((g,) * 6, (g,) * 6): 1},
    "degree_on_basis": lambda self, basis: len(basis) % 12,
    "grade_on_generator": lambda self, g: g.grade,
}


@pytest.mark.parametrize("method", LATE)
def test_a_subclass_that_overrides_a_structure_map_gives_no_proof(method):
    H = type("Changed", (hq.SymmetricAlgebra,), {method: LATE[method]})(S.space)
    for degree in (None, 1):
        for f, g in [
            (convolve(H.antipode, H.identity) + H.identity, H.unit @ H.counit + H.identity),
            (hq.T(H), hq.T(H)),
        ]:
            try:
                assert not hq.verify(f, g, degree=degree).proved
            except hq.HopfQFTError as error:
                assert degree is None or "antipode_on_basis" in str(error)


def test_a_change_of_names_or_of_an_instance_is_told_apart():
    named = type("Named", (hq.SymmetricAlgebra,), {"text_of_algebra": lambda self: "F"})(S.space)
    assert hq.verify(named.antipode**2 - named.identity, 0).proved
    patched = hq.SymmetricAlgebra(S.space)
    patched.counit_on_basis = lambda basis: int(len(basis) in (0, 12))
    assert not hq.verify(patched.counit @ patched.antipode - patched.counit, 0).proved


def test_a_map_that_is_only_named_like_another_gives_no_proof():
    class Omega(hq.Omega):
        def __call__(self, argument):
            return 0

    fake = hq.linear_map(S, S, lambda m: (-1) ** min(m.degree, 8) * m, name="S")
    for f, g in ((fake, S.antipode), (Omega(S, loops=1, vertices=1), hq.T(S))):
        assert not hq.verify(f, g, degree=2).proved
        with pytest.raises(hq.HopfQFTError, match=r"(S|Ω\S*) has no normal form, since it is given by its values"):
            hq.verify(S.identity @ f, g)


@pytest.mark.parametrize(
    ("add", "sign", "valid"),
    [
        (lambda g, h: g + h, lambda g, h: (-1) ** (g * h), True),
        (lambda g, h: g + h, lambda g, h: (-1) ** (g * h + (g == h == 20)), False),
        (lambda g, h: (g + h) % 3, lambda g, h: (-1) ** (g * h), False),
        (lambda g, h: (g + h) % 4, lambda g, h: (-1) ** (g * (h // 2)), False),
        (max, lambda g, h: (-1) ** (g * h), False),
    ],
)
def test_an_invalid_sign_rule_gives_no_proof(add, sign, valid):
    rule = type("Rule", (hq.SignRule,), {"neutral": 0, "add": staticmethod(add), "sign": staticmethod(sign)})()
    plain = tuple(hq.Field(name, grade=grade) for name, grade in zip("pq", (1, 2), strict=True))
    space = type("Space", (hq.FieldSpace,), {"sign_rule": rule, "fields": plain, "propagator": lambda *_: 0})
    with nullcontext() if valid else pytest.raises(hq.HopfQFTError, match="is no sign rule"):
        H = hq.SymmetricAlgebra(space())
        assert hq.verify(H.braiding @ H.braiding, H.tensor_power(2).identity, degree=1).proved == valid
        assert hq.verify(H.antipode**2, H.identity).proved


def test_algebra_maps_are_still_proved_on_generators():
    minus = hq.algebra_map(S, S, lambda field: -field)
    assert str(hq.verify(minus, S.antipode)).endswith("proved (algebra maps that agree on all generators)")
    assert hq.verify(minus, S.identity).counterexample == a


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda H: hq.verify(hq.derivation(S, {a: c}, name="D") @ S.antipode, 0), "D has no normal form.*degree=4"),
        (lambda H: hq.verify(c * S.identity, 0), "c has no normal form, since it multiplies by particular"),
        (lambda H: hq.sweedler(H.projection(1)), "π_1 has no normal form, since that needs S"),
        (lambda H: hq.verify(S.unit @ H.counit, 0), "leaves the algebra"),
        (lambda H: hq.sweedler(hq.Omega(S, loops=1, vertices=5), limit=100), "limit of 100. Raise it with limit="),
        (lambda H: hq.verify(powers(H, 3) ** 30, H.identity), "more letters than the limit of 500,000"),
        (lambda H: hq.verify(hq.T(S) ** 300, 0), "at most 255 edges"),
        (lambda H: hq.sweedler(a), "LinearMap"),
        (lambda H: H.basis(1), "has no basis"),
        (lambda H: hq.check_axioms(H, degree=2), "has no basis"),
        (lambda H: hq.GenericHopfAlgebra(commutative="yes"), "True or False"),
    ],
)
def test_what_cannot_be_decided_is_refused_with_the_part_in_the_way(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action(hq.GenericHopfAlgebra())


# Proofs on generators, in algebras that the package does not vouch for


class TwoGenerators(hq.PolynomialHopfAlgebra):
    """An even a and an odd c, with Δg = left(g)⊗1 + 1⊗g."""

    top_degree = 1

    def __init__(self, left):
        self.left = left

    def generators(self, degree):
        return ["a", "c"] * (degree == 1)

    def degree_on_generator(self, generator):
        return 1

    def grade_on_generator(self, generator):
        return int(generator == "c")

    def coproduct_on_generator(self, generator):
        return {((self.left[generator],), ()): 1, ((), (generator,)): 1}


@pytest.mark.parametrize("left_of_c", "ac")
def test_a_coproduct_counts_as_multiplicative_only_if_it_keeps_grades(left_of_c):
    H = TwoGenerators({"a": "a", "c": left_of_c})
    f, g = H.coproduct @ H.product, H.tensor_power(2).product @ tensor(H.coproduct, H.coproduct)
    assert (first_difference(f, g, 2) is None) == (left_of_c == "c")
    assert hq.verify(f, g).proved == hq.verify(f, g, degree=1).proved == (left_of_c == "c")


def test_a_subclass_that_singles_out_a_label_gives_no_proof():
    class Lopsided(hq.SymmetricAlgebra):
        def coproduct_on_generator(self, generator):
            return {((generator,), ()): 1 + (generator.labels == (7,)), ((), (generator,)): 1}

    H = Lopsided(hq.BosonicSpace("phi"))
    f, g = H.braiding @ H.coproduct, H.coproduct
    assert not hq.verify(f, g).proved and not hq.verify(f, g, degree=2).proved
    assert hq.verify(f, g, degree=1, labels=[7]).counterexample == H.fields[0](7)


def test_a_part_of_the_basis_gives_no_proof():
    class Partial(TwoGenerators):
        basis_scope = ", without a"

        def basis_keys(self, degree):
            return [key for key in super().basis_keys(degree) if "a" not in key]

    H = Partial({"a": "a", "c": "c"})
    doubled = hq.algebra_map(H, H, {H.element({("a",): 1}): H.element({("a",): 2})})
    assert not hq.verify(doubled, H.identity, degree=2).proved


def test_a_replaced_coproduct_neither_uses_nor_spoils_the_compiled_omega(monkeypatch):
    monkeypatch.setattr(exponentials, "_steps", {})
    for _ in range(2):
        changed = hq.SymmetricAlgebra(S.space)
        changed.coproduct = 3 * changed.coproduct
        for H, factor in ((changed, 3), (S, 1)):
            assert hq.Omega(H, loops=0, vertices=2)(H.one) == factor * hq.R(H, 1, 2, vertices=2) / 2


# Awkward input

HIDDEN_ZERO = sp.sin(e) ** 2 + sp.cos(e) ** 2 - 1


def test_a_hidden_zero_does_not_hide_a_counterexample():
    assert hq.verify(HIDDEN_ZERO * S.identity + S.projection(20), 0).counterexample == a**20


def test_a_high_power_of_a_projection():
    assert hq.verify(S.projection(1) ** 10**9, S.projection(1)).proved
    assert hq.verify((S.antipode @ S.projection(1)) ** 1001, S.projection(1)).counterexample == a


def test_only_edges_need_an_inverse_propagator():
    H = hq.SymmetricAlgebra(type("Singular", (ColourSpace,), {"propagator": lambda *_: 0})())
    assert hq.verify(H.grading, convolve(H.identity, H.projection(1))).proved
    for f in (hq.T(H), hq.Omega(H, loops=1, vertices=2)):
        with pytest.raises(hq.HopfQFTError, match="singular"):
            hq.verify(f, f)


def test_an_unknown_coefficient_leaves_a_generic_identity_undecided():
    machin = 4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)) - sp.pi / 4
    verdict = hq.verify(machin * hq.GenericHopfAlgebra().antipode, 0)
    assert not verdict and not verdict.decided and "not known whether the difference vanishes" in str(verdict)


def test_arguments_are_not_named_like_coefficients():
    H, x = hq.GenericHopfAlgebra(), sp.Symbol("x")
    verdict = hq.verify(x * H.product, H.product)
    assert [str(verdict.lhs), str(verdict.rhs), str(verdict.difference)] == ["x*u·v", "u·v", "(x - 1)*u·v"]
    assert str(hq.sweedler(x * S.antipode)) == "x*S(u)"
    assert sp.latex(hq.sweedler(2 * H.unit)) == "2"


def test_forms_from_different_algebras_can_be_compared():
    H = hq.GenericHopfAlgebra()
    assert hq.sweedler(hq.Q(S)) == hq.sweedler(hq.Q(LABELLED)) != hq.sweedler(H.coproduct) == hq.sweedler(S.coproduct)
    assert len({hq.sweedler(H.identity + HIDDEN_ZERO * H.antipode), hq.sweedler(H.identity)}) == 1


def test_the_search_stops_within_one_costly_evaluation():
    H = hq.SymmetricAlgebra(hq.FermionicSpace("chi"))
    power = convolve(*[H.identity - H.unit @ H.counit] * 12)
    verdict = hq.verify(power, 0, degree=2)
    assert verdict and not verdict.proved and verdict.refutation is None
    with pytest.raises(hq.HopfQFTError, match=r"forms differ, but no counterexample.*at degree 12, within the limit"):
        hq.verify(power, 0, limit=20_000)


def test_a_map_that_is_nested_too_deeply_is_refused():
    f = S.identity
    for _ in range(1000):
        f = convolve(f, S.unit @ S.counit)
    with pytest.raises(hq.HopfQFTError, match="nested too deeply"):
        hq.verify(f, S.identity)
