"""The axioms of each standard algebra and of its dual, the pairing, and the duals that have names."""

import pickle
from itertools import product
from math import prod

import pytest
import sympy as sp
from colour import ColourRule, ColourSpace
from support.algebras import LABELLED, MIXED, e

import hopfqft as hq

T, ODD = hq.RootedTrees(), hq.ShuffleAlgebra("uv", odd="v")
COLOUR = hq.SymmetricAlgebra(ColourSpace())


class Deformed(hq.PolynomialHopfAlgebra):
    """Two odd primitives p and q, and r with Δ'r = e p⊗q."""

    top_degree = 2

    def generators(self, degree):
        return {1: "pq", 2: "r"}.get(degree, "")

    def degree_on_generator(self, name):
        return 1 + (name == "r")

    def grade_on_generator(self, name):
        return int(name != "r")

    def coproduct_on_generator(self, name):
        return {((name,), ()): 1, ((), (name,)): 1, (("p",), ("q",)): e if name == "r" else 0}


ALGEBRAS = {
    "trees": (T, 5),
    "decorated trees": (hq.RootedTrees("ab"), 3),
    "Faà di Bruno": (hq.FaaDiBruno(), 6),
    "shuffles": (hq.ShuffleAlgebra("uv"), 4),
    "an odd letter": (ODD, 4),
    "two odd letters": (hq.ShuffleAlgebra("uvw", odd="vw"), 3),
    "quasi-shuffles": (hq.QuasiShuffleAlgebra(), 5),
    "S(V)": (MIXED, 3),
    "colour": (COLOUR, 3),
    "symbolic": (Deformed(), 4),
    "a dual": (hq.Dual(ODD), 4),
    "a square": (ODD.tensor_power(2), 3),
    "a product": (hq.tensor(Deformed(), ODD), 3),
}


def pairing_identities(D, H, braiding=hq.braiding):
    pair = D.pairing
    both = hq.tensor(pair, pair) @ hq.tensor(D.identity, braiding(D, H), H.identity)
    yield pair @ hq.tensor(D.product, H.identity), both @ hq.tensor(D.identity, D.identity, H.coproduct)
    yield pair @ hq.tensor(D.identity, H.product), both @ hq.tensor(D.coproduct, H.identity, H.identity)
    yield pair @ hq.tensor(D.unit, H.identity), H.counit
    yield pair @ hq.tensor(D.identity, H.unit), D.counit
    yield pair @ hq.tensor(D.antipode, H.identity), pair @ hq.tensor(D.identity, H.antipode)


@pytest.mark.parametrize("name", ALGEBRAS)
def test_an_algebra_and_its_dual_obey_the_axioms(name):
    H, degree = ALGEBRAS[name]
    assert hq.check_axioms(H, degree=degree) and hq.check_axioms(hq.Dual(H), degree=degree)


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_pairing_is_a_hopf_pairing(name):
    """The degree of a check counts both sides, so 6 reaches elements of degree 3."""
    H, _ = ALGEBRAS[name]
    degree = 6 if name in ("trees", "Faà di Bruno", "an odd letter", "quasi-shuffles") else 4
    for left, right in pairing_identities(hq.Dual(H), H):
        assert hq.verify(left, right, degree=degree, limit=None)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["two odd letters", "S(V)", "symbolic", "a dual", "a product"])
def test_the_pairing_is_a_hopf_pairing_on_three_odd_factors(name):
    H, _ = ALGEBRAS[name]
    for left, right in pairing_identities(hq.Dual(H), H):
        assert hq.verify(left, right, degree=6, limit=None)


def test_the_pairing_needs_the_sign_of_the_exchange():
    def unsigned(D, H):
        return hq.linear_map(hq.tensor(D, H), hq.tensor(H, D), lambda x: hq.tensor(*x.tensor_factors[::-1]))

    verdicts = [bool(hq.verify(*each, degree=6)) for each in pairing_identities(hq.Dual(ODD), ODD, unsigned)]
    assert verdicts == [False, False, True, True, True]


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_bases_are_dual_and_the_claims_are_exact(name):
    H, _ = ALGEBRAS[name]
    D, basis = hq.Dual(H), H.basis(2)
    assert sp.Matrix([[D.pairing(D(x), y) for x in basis] for y in basis]) == sp.eye(len(basis))
    assert D.basis(2) == list(map(D, basis)) == pickle.loads(pickle.dumps(D.basis(2)))
    for A in (H, D):
        assert bool(hq.verify(A.product @ A.braiding, A.product, degree=3)) == A.commutative
        assert bool(hq.verify(A.braiding @ A.coproduct, A.coproduct, degree=3)) == A.cocommutative


@pytest.mark.parametrize("H", [ODD, COLOUR, Deformed()], ids=str)
def test_the_product_is_the_convolution_of_forms(H):
    D = hq.Dual(H)

    def form(f):
        return hq.linear_map(H, H.tensor_power(0), lambda x: D.pairing(f, x))

    for f, g in product(D.basis(1), D.basis(1) + D.basis(2)[:3]):
        assert hq.verify(hq.convolve(form(f), form(g)), form(f * g), degree=3)


@pytest.mark.parametrize("H", [T, ODD, COLOUR, Deformed()], ids=str)
def test_the_double_dual_is_the_algebra(H):
    twice = hq.Dual(D := hq.Dual(H))
    iso = hq.linear_map(H, twice, lambda x: twice(D(x)))
    assert hq.verify(iso @ H.product, twice.product @ hq.tensor(iso, iso), degree=3)
    assert hq.verify(hq.tensor(iso, iso) @ H.coproduct, twice.coproduct @ iso, degree=3)


def test_the_dual_of_a_symmetric_algebra_is_that_of_the_derivatives():
    D, (a, c, d) = hq.Dual(MIXED), MIXED.fields
    for fields, x in product(product(MIXED.fields, repeat=3), MIXED.basis(3)):
        derived = x
        for field in reversed(fields):
            derived = hq.derivative(derived, field)
        assert derived == D.pairing(prod(map(D, fields)), x)
    assert D(hq.R(MIXED, 1, 1)) == D(hq.R(MIXED, 1, 1).doit())
    assert D(e * d * c + 3) == 3 - e * D(c * d) and D(a - a) == 0


def test_high_powers_multiply_as_divided_powers():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a"))
    D, (a,) = hq.Dual(S), S.fields
    assert D(a**600) ** 2 == sp.binomial(1200, 600) * D(a**1200)


def test_structure_constants_may_be_symbols():
    D = hq.Dual(Deformed())
    p, q, r = (D.element({(name,): 1}) for name in "pqr")
    assert p * q + q * p == -e * r


def test_the_dual_of_the_shuffle_algebra_is_the_tensor_algebra():
    D = hq.Dual(ODD)
    for word in map("".join, product("uv", repeat=4)):
        letters, odd = [D(ODD(letter)) for letter in word], word.count("v")
        assert prod(letters) == (-1) ** (odd * (odd - 1) // 2) * D(ODD(word))
        assert D.coproduct(prod(letters)) == prod(hq.tensor(x, D.one) + hq.tensor(D.one, x) for x in letters)


def test_the_dual_of_the_trees_is_the_algebra_of_grossman_and_larson():
    """There f·g attaches the trees of f to the nodes of B₊(g) in all ways, and Δ shares out the trees."""
    D = hq.Dual(T)

    def scaled(forest):
        return T.symmetry_factor(forest) * D(forest)

    for f, g in product(T.basis(1) + T.basis(2) + T.basis(3), repeat=2):
        parts = f"[{''.join(g.key)}]".split("[")[1:]  # each follows a node's opening bracket
        total = 0
        for places in product(range(len(parts)), repeat=len(f.key)):
            added = ["".join(t for t, at in zip(f.key, places, strict=True) if at == k) for k in range(len(parts))]
            total += scaled(T("".join(f"[{new}{old}" for new, old in zip(added, parts, strict=True))[1:-1]))
        assert scaled(f) * scaled(g) == total
    for forest in T.basis(5):
        shares = [[(T(tree), T.one), (T.one, T(tree))] for tree in forest.key]
        pairs = ([scaled(prod(side)) for side in zip(*choice, strict=True)] for choice in product(*shares))
        assert D.coproduct(scaled(forest)) == sum(hq.tensor(*pair) for pair in pairs)


def test_there_is_no_dual_under_a_rule_that_is_none():
    class Lopsided(ColourRule):
        def sign(self, first, second):
            return (-1) ** (first[0] * second[1])

    class Space(ColourSpace):
        sign_rule = Lopsided()

    assert hq.Dual(COLOUR).axioms_proved
    with pytest.raises(hq.HopfQFTError, match="is no sign rule"):
        hq.Dual(hq.SymmetricAlgebra(Space()))


class Parity(hq.HopfAlgebra):
    one_basis = 0

    def product_on_basis(self, g, h):
        return {g ^ h: 1}

    def coproduct_on_basis(self, g):
        return {(g, g): 1}

    def degree_on_basis(self, g):
        return 0

    def basis_keys(self, degree):
        return [] if degree else [0, 1]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.Dual(LABELLED), "infinite"),
        (lambda: hq.Dual(hq.tensor(T, LABELLED)), "infinite"),
        (lambda: hq.Dual(hq.ConnesKreimer(hq.load_theory("phi4"))), "only part of its basis"),
        (lambda: hq.Dual(hq.ConnesKreimer(hq.load_theory("phi4")).tensor_power(2)), "only part of its basis"),
        (lambda: hq.Dual(hq.GenericHopfAlgebra()), "no basis elements"),
        (lambda: hq.Dual(T.tensor_power(0)), "no basis elements"),
        (lambda: hq.Dual(Parity()), "needs a connected"),
        (lambda: hq.Dual(hq.RootedTrees), "type HopfAlgebra"),
        (lambda: hq.Dual(T)(ODD("u")), "different algebras"),
        (lambda: hq.Dual(T).pairing(T("[]"), T("[]")), "different algebras"),
        (lambda: hq.Dual(T)(T("[]**20")) ** 2, "The basis has"),
    ],
)
def test_what_has_no_dual_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
