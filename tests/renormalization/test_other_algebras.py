"""BPHZ on Hopf algebras other than that of graphs, and with characters for rules."""

import pytest
import sympy as sp
from support.algebras import Ladders
from support.theories import named

import hopfqft as hq

eps, L, t = sp.symbols("eps L t")
T = hq.RootedTrees()
SCALARS = T.tensor_power(0)


def toy(tree):
    """Kreimer's model: a root integrates its subtrees with ∫ dx x^−ε/(x + s), where s = exp(L)."""
    n = tree.degree
    below = sp.prod(toy(child).subs(L, 0) for child in T.children(tree))
    return sp.exp(-n * eps * L) * sp.gamma(n * eps) * sp.gamma(1 - n * eps) * below


def trees(degree):
    return [T(each) for each in T.generators(degree)]


def test_the_toy_models_counterterms_are_free_of_the_scale():
    bphz = hq.BPHZ(T, toy, epsilon=eps)
    for tree in (each for n in range(1, 7) for each in trees(n)):
        assert bphz.counterterm(tree).free_symbols == {eps}
        leading = sp.Poly(bphz.renormalized(tree).removeO(), L).LT()
        assert leading[0].as_expr() * leading[1] == (-L) ** tree.degree / T.factorial(tree)
    # By hand, from Γ(x)Γ(1 − x) = 1/x + π²x/6 + …
    assert bphz.counterterm(T("[[]]")) == 1 / (2 * eps**2)
    assert sp.expand(bphz.renormalized(T("[[]]"))) == L**2 / 2 + sp.pi**2 / 4 + sp.O(eps)


def test_the_toy_models_higher_poles_follow_from_the_simple_ones():
    # 't Hooft's relations, in Connes and Kreimer's form: φ₋∘Y = (β/ε) ∗ φ₋, where β is the residue of φ₋∘Y.
    def is_governed_by_its_residue(rules):
        scaled = (counterterm := hq.BPHZ(T, rules, epsilon=eps).counterterm) @ T.grading
        beta = hq.linear_map(T, SCALARS, lambda forest: sp.expand(scaled(forest)).coeff(eps, -1))
        return hq.verify(scaled, hq.convolve(beta / eps, counterterm), degree=5)

    assert is_governed_by_its_residue(toy)
    assert not is_governed_by_its_residue(lambda tree: toy(tree) * (2 if tree == T("[[][]]") else 1))


def test_a_character_gives_what_its_function_does():
    character = hq.algebra_map(T, SCALARS, toy)
    disguised = hq.linear_map(T, SCALARS, character)
    first, *others = (hq.BPHZ(T, rules, epsilon=eps) for rules in (toy, character, disguised))
    for other in others:
        assert all(other.renormalized(tree) == first.renormalized(tree) for tree in trees(3))


def test_the_decomposition_of_an_exponential_is_known():
    # Multiples of one infinitesimal character commute, so the exponent splits into its pole and the rest.
    H = hq.ConnesKreimer(named("phi4"))
    beta = hq.linear_map(H, H.tensor_power(0), lambda x: int(x.degree == 1))
    bphz = hq.BPHZ(H, hq.convolution_exp((1 / eps + L) * beta), epsilon=eps)
    assert hq.verify(bphz.counterterm, hq.convolution_exp(-beta / eps), degree=3)
    assert hq.verify(bphz.renormalized, hq.convolution_exp(L * beta), degree=3)


class Composition(hq.PolynomialHopfAlgebra):
    """Faà di Bruno's algebra, with the products on the right: φ∗ψ is the series φ∘ψ."""

    def generators(self, degree):
        return [degree]

    def degree_on_generator(self, n):
        return n

    def coproduct_on_generator(self, n):
        a = sp.symbols(f"a1:{n + 1}")
        f = 1 + sum(each * t**k for k, each in enumerate(a, 1))
        return {
            ((k,) * (k > 0), tuple(j for j, power in enumerate(powers, 1) for _ in range(power))): count
            for k in range(n + 1)
            for powers, count in sp.Poly(sp.expand(f ** (k + 1)).coeff(t, n - k), *a).terms()
        }


def test_on_diffeomorphisms_it_is_birkhoffs_decomposition_under_composition():
    F = Composition()
    a = [F.element({(n,): 1}) for n in range(1, 5)]

    def rules(generator):
        return sum((generator.degree + k**2) * eps**k for k in range(-generator.degree, 2))

    bphz = hq.BPHZ(F, rules, epsilon=eps)
    bare, minus, plus = (
        sp.Poly(t + sum(phi(each) * t**n for n, each in enumerate(a, 2)), t)
        for phi in (rules, bphz.counterterm, bphz.renormalized)
    )
    assert (minus.compose(bare) - plus).rem(sp.Poly(t**6, t)).is_zero
    assert plus.as_expr().is_polynomial(eps) and sp.limit(minus.as_expr(), eps, sp.oo) == t


class Super(hq.PolynomialHopfAlgebra):
    """c and d are odd, and Δz = z⊗1 + 1⊗z + c⊗d + a⊗a."""

    def generators(self, degree):
        return {1: "acd", 2: "z"}.get(degree, "")

    def degree_on_generator(self, name):
        return 1 + (name == "z")

    def grade_on_generator(self, name):
        return int(name in "cd")

    def coproduct_on_generator(self, name):
        inner = {(("c",), ("d",)): 1, (("a",), ("a",)): 1} if name == "z" else {}
        return {((name,), ()): 1, ((), (name,)): 1} | inner


def test_a_character_vanishes_on_odd_generators():
    H = Super()
    a, c, d, z = (H.element({(name,): 1}) for name in "acdz")
    values = {a: 1 / eps + L, c: 0, d: 0, z: 3 / eps}
    for rules in (values.get, hq.linear_map(H, H.tensor_power(0), hq.algebra_map(H, H.tensor_power(0), values))):
        counterterm = hq.BPHZ(H, rules, epsilon=eps).counterterm
        assert sp.expand(counterterm(z + c * d + c) - (1 / eps**2 + (L - 3) / eps)) == 0
    with pytest.raises(hq.HopfQFTError, match="not even, so a character takes it to 0"):
        hq.BPHZ(H, lambda generator: 1 / eps, epsilon=eps).counterterm(z)


def test_fields_are_primitive_generators_with_labels_and_sums():
    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    [phi], i = S.fields, sp.Symbol("i")
    bphz = hq.BPHZ(S, lambda field: (3 if field == phi(2) else 1) / eps + L, epsilon=eps)
    assert bphz.counterterm(phi(1) * phi(2)) == 3 / eps**2
    assert bphz.counterterm(hq.sum_over(phi(i), (i, 1, 3))) == -5 / eps


def damaged(forest, change):
    character = hq.algebra_map(T, SCALARS, toy)
    return hq.linear_map(T, SCALARS, lambda x: character(x) + (change if x == T(forest) else 0))


@pytest.mark.parametrize(
    "rules",
    [
        damaged("1", 1),
        damaged("[] []", 1),
        damaged("[] [[]]", 1 / eps),
        damaged("[[]] [[]]", L),
        T.counit + hq.linear_map(T, SCALARS, lambda x: int(x.degree == 1) / eps),
        2 * hq.algebra_map(T, SCALARS, toy),
    ],
)
def test_a_map_that_is_not_multiplicative_is_refused(rules):
    with pytest.raises(hq.HopfQFTError, match="is not a character"):
        hq.BPHZ(T, rules, epsilon=eps).counterterm(T("[[][[]]]"))


class Disconnected(Composition):
    def __init__(self, fault):
        self.fault = fault

    def coproduct_on_generator(self, n):
        return {((n,), (n,)): 1} if n == self.fault else {((n,), ()): 1, ((), (n,)): 1}


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.BPHZ(Disconnected(1), toy, epsilon=eps), "needs a connected graded algebra"),
        (lambda: hq.BPHZ(H := Disconnected(2), toy, epsilon=eps).counterterm(H.element({(2,): 1})), "connected"),
        (lambda: hq.BPHZ(hq.GenericHopfAlgebra(), toy, epsilon=eps), "needs a PolynomialHopfAlgebra"),
        (lambda: hq.BPHZ(T.tensor_power(2), toy, epsilon=eps), "needs a PolynomialHopfAlgebra"),
        (lambda: hq.BPHZ(T, T.antipode, epsilon=eps), "to the scalars"),
        (lambda: hq.BPHZ(T, Super().counit, epsilon=eps), "to the scalars"),
        (lambda: hq.BPHZ(T, {}, epsilon=eps), "function of a generator, or a character"),
        (lambda: hq.BPHZ(T, lambda tree: tree, epsilon=eps).counterterm(T("[]")), r"The value of \[\]"),
    ],
)
def test_bad_input_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_a_long_ladder_does_not_nest_calls():
    """The values are the series exp(t/ε), which has only poles. So the counterterms are its inverse."""
    H = Ladders()
    bphz = hq.BPHZ(H, lambda x: eps**-x.degree / sp.factorial(x.degree), epsilon=eps)
    assert bphz.counterterm(H.element({(200,): 1})) == eps**-200 / sp.factorial(200)


def test_rules_that_nest_too_deeply_meet_a_limit():
    def endless(tree):
        return endless(tree)

    with pytest.raises(hq.LimitError, match="nested calls"):
        hq.BPHZ(T, endless, epsilon=eps).counterterm(T("[]"))
