"""Gaussian averages and effective actions against integrals that SymPy does, and the graph-free Berezin integral."""

import random
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import factorial, prod

import pytest
import sympy as sp
from berezin import Integral, random_propagator
from colour import ColourSpace
from support.algebras import BOSONS, FERMIONS, HYBRID, LABELLED, MIXED, e, g, x, y, z

import hopfqft as hq

COLOUR = hq.SymmetricAlgebra(ColourSpace())
PAIR = sp.Matrix([[0, 1], [-1, 0]])
G_A, G_psi = sp.Function("G_A"), sp.Function("G_psi")


def exponential(element, order):
    return sum(element**n / factorial(n) for n in range(order + 1))


def two_blocks(seed):
    """Two bosons and four fermions to integrate out, among as many that stay."""
    odd, inside = [False] * 4 + [True] * 8, [0, 2, 4, 6, 9, 10]
    pairs = combinations_with_replacement(range(12), 2)
    matrix = random_propagator(
        random.Random(seed), odd, [(i, j) for i, j in pairs if odd[i] == odd[j] and (i in inside) == (j in inside)]
    )
    matrix = (sp.Matrix(matrix) / (1 + seed % 3)).tolist()
    names = [f"f{n}" for n in range(12)]
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even=names[:4], odd=names[4:], propagator=matrix))
    return S, odd, matrix, inside


def test_the_average_over_a_boson_is_the_gaussian_integral():
    D = sp.Symbol("D", positive=True)
    a, b = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", propagator=sp.diag(D, 1))).fields
    weight = sp.exp(-(x**2) / (2 * D)) / sp.sqrt(2 * sp.pi * D)
    moments = [sp.integrate(x**n * weight, (x, -sp.oo, sp.oo)) for n in range(7)]
    expected = sum(n * moments[i] * b**j for (i, j), n in sp.Poly((x**2 + e * x * y + y) ** 3, x, y).terms())
    assert hq.integrate_out((a**2 + e * a * b + b) ** 3, [a]) == expected


@pytest.mark.parametrize("seed", range(3))
def test_fields_that_stay_are_passed_with_their_signs(seed):
    (S, odd, matrix, inside), rng = two_blocks(seed), random.Random(seed)
    wick, found = Integral(odd, matrix, []), 0
    for _ in range(150):
        word = rng.choices(range(4), k=rng.randint(0, 4)) + rng.sample(range(4, 12), rng.randint(2, 7))
        rng.shuffle(word)
        own, others = ([n for n in word if (n in inside) == side] for side in (True, False))
        factor = wick.sign(word) * wick.sign(own + others) * wick.wick(tuple(own))
        found += bool(factor)
        average = hq.integrate_out(prod(S.fields[n] for n in word), [S.fields[n] for n in inside])
        assert average == factor * prod(S.fields[n] for n in others)
    assert found > 20


def test_the_average_of_all_fermions_is_a_pfaffian_whose_square_is_the_determinant():
    matrix = random_propagator(random.Random(0), [True] * 12, list(combinations(range(12), 2)))
    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"c{n}" for n in range(12)], propagator=matrix))
    assert hq.integrate_out(prod(S.fields), S.fields) ** 2 == sp.Matrix(matrix).det()


def test_the_average_over_fermions_is_the_berezin_integral_with_half_an_edge_in_the_exponent():
    S, _, matrix, inside = two_blocks(3)
    own, inverse = [S.fields[n] for n in inside[2:]], sp.Matrix(matrix).extract(inside[2:], inside[2:]).inv()
    weight = hq.exp(-sum(inverse[i, j] * own[i] * own[j] for i in range(4) for j in range(4)) / 2)
    u = prod(n + field for n, field in enumerate(S.fields[3:], 1))
    assert hq.integrate_out(u, own) == hq.berezin(weight * u, *own) / hq.berezin(weight, *own)


def test_colours_may_be_integrated_out_in_any_order():
    w, p, pbar, q, qbar = COLOUR.fields
    u = (1 + w + w * (pbar * q + e * qbar * p) + g * p * pbar + q * w * qbar * w) ** 4
    expected = hq.free_expectation(COLOUR)(u)
    for groups in ([[w], [p, pbar], [q, qbar]], [[q, qbar], [w, p, pbar]], [[pbar, p], [w], [qbar, q]]):
        left = u
        for group in groups:
            left = hq.integrate_out(left, group)
        assert sp.expand(left - expected) == 0


def test_hubbard_stratonovich_takes_a_yukawa_coupling_to_four_fermions_and_back():
    space = hq.FiniteSpace(even="s", odd="u ubar d dbar", propagator=sp.diag(g, PAIR, PAIR))
    s, u, ubar, d, dbar = hq.SymmetricAlgebra(space).fields
    density = ubar * u + dbar * d
    assert hq.effective_action(s * density, [s], order=5) == g * density**2 / 2 != 0
    assert hq.integrate_out(exponential(s * density, 2), [s]) == exponential(g * density**2 / 2, 1)
    # The other way, the fermions leave their determinant. Both give the same partition function.
    determinant = hq.integrate_out(exponential(s * density, 2), [u, ubar, d, dbar])
    assert determinant == (1 - s) ** 2
    quartic = hq.integrate_out(exponential(g * density**2 / 2, 1), [u, ubar, d, dbar])
    assert hq.integrate_out(determinant, [s]) == quartic == 1 + g
    series = sp.Poly(sp.log((1 - x) ** 2).series(x, 0, 7).removeO(), x)
    assert hq.effective_action(s * density, [u, ubar, d, dbar], order=6) == sum(n * s**k for (k,), n in series.terms())


def test_an_imaginary_coupling_to_a_boson_gives_a_repulsive_quartic():
    s, a = hq.SymmetricAlgebra(hq.FiniteSpace(even="s a", propagator=sp.diag(g, 1))).fields
    assert hq.effective_action(sp.I * s * a**2, [s], order=4) == -g * a**4 / 2


def test_odd_sources_complete_the_square():
    space = hq.FiniteSpace(odd="eta etabar") + hq.FiniteSpace(odd="psi psibar", propagator=g * PAIR)
    eta, etabar, psi, psibar = hq.SymmetricAlgebra(space).fields
    assert hq.effective_action(etabar * psi + psibar * eta, [psi, psibar], order=4) == g * etabar * eta


@pytest.mark.parametrize("name", ["bosons", "fermions", "mixed", "colour"])
def test_the_schwinger_dyson_identities_hold_order_by_order(name):
    """⟨φ_a u e^L⟩ = Σ G(a, b) ⟨(∂u/∂φ_b + ∂L/∂φ_b u) e^L⟩, in which ∂L/∂φ_b stands where ∂/∂φ_b did."""
    S, rng = {"bosons": BOSONS, "fermions": FERMIONS, "mixed": MIXED, "colour": COLOUR}[name], random.Random(0)
    basis = [each for n in range(1, 5) for each in S.basis(n)]
    u = sum(rng.randint(1, 9) * each for each in basis)
    L = sum(rng.randint(1, 9) * each for each in basis if each.grade == S.sign_rule.neutral)
    for a in S.fields:
        D = hq.derivation(S, {b: S.space.propagator(*a.generators, *b.generators) for b in S.fields})
        for n in (1, 2):
            lhs = hq.integrate_out(a * u * L**n, S.fields)
            assert lhs == hq.integrate_out(D(u) * L**n + n * D(L) * u * L ** (n - 1), S.fields)
            assert lhs != 0 or (name, n) == ("fermions", 2)


def test_the_vacuum_energy_of_phi4_is_the_known_series():
    (a,) = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]])).fields
    expected = g / 8 + g**2 / 12 + 11 * g**3 / 96 + 17 * g**4 / 72
    assert hq.effective_action(g * a**4 / 24, [a], order=4) == expected


def test_the_effective_action_of_all_fields_is_the_logarithm_of_the_berezin_integral():
    (S, odd, matrix, _), rng = two_blocks(4), random.Random(4)
    words = [(rng.randrange(4), *rng.sample(range(4, 12), 2)) for _ in range(6)] + [(0, 1, 2), (3, 3, 1)]
    interaction = [(0, word, rng.randint(1, 5)) for word in words]
    expected = Integral(odd, [list(map(Fraction, row)) for row in matrix], interaction).series((), 4, connected=True)
    L = sum(n * prod(S.fields[k] for k in word) for _, word, n in interaction)
    assert expected[4] and hq.effective_action(g * L, S.fields, order=4) == expected[2] * g**2 + expected[4] * g**4


def test_the_effective_action_gives_the_same_averages_as_the_full_one():
    S, _, _, inside = two_blocks(5)
    f, heavy = S.fields, [S.fields[n] for n in inside]
    L = g * (f[0] * f[4] * f[5] + f[1] * f[6] * f[7] + f[2] * f[1] ** 2 + f[9] * f[10] * f[3] + f[1] * f[3] + 2)
    action, full = hq.effective_action(L, heavy, order=3), hq.integrate_out(exponential(L, 3), heavy)
    assert all(exponential(action, 3).coeff(g, n) == full.coeff(g, n) != 0 for n in range(4))


def test_a_field_with_labels_is_integrated_out_as_a_whole():
    psi, psibar, A, chi = LABELLED.fields
    j = {point: psibar(point) * psi(point) for point in (x, y)}
    L = e * (j[x] * A(x) + j[y] * A(y))
    assert hq.effective_action(L, [A], order=3) == e**2 * G_A(x, y) * j[x] * j[y]
    assert hq.integrate_out(psi(x) * chi(z) * psibar(y) * A(z), [psi, psibar]) == -G_psi(x, y) * chi(z) * A(z)
    loop = hq.effective_action(L, [psi, psibar], order=2)
    assert loop.coeff(A(x) * A(y)) == -(e**2) * G_psi(x, y) * G_psi(y, x)


def test_fields_with_and_without_labels_mix_in_one_algebra():
    chi, a = HYBRID.fields
    assert hq.integrate_out(chi(x) * a**2 * chi(y), a) == g * chi(x) * chi(y)
    assert hq.integrate_out(chi(y) * a**2 * chi(x), chi) == -sp.Function("G_chi")(x, y) * a**2


def test_the_result_is_a_scalar_only_if_no_field_stays():
    a, c, d = MIXED.fields
    for element, expected in [(e * a**2, 2 * e), (a * c, 0), (e, e)]:
        part, whole = hq.integrate_out(element, [a]), hq.integrate_out(element, [a, c, d])
        assert part == expected == whole and isinstance(part, hq.Element) and not isinstance(whole, hq.Element)
    assert hq.integrate_out(hq.R(MIXED, 1, 1), [a, c, d]) == 1 - 2
    assert hq.effective_action(a * c * d + 1, [a], order=0) == 0
    assert hq.integrate_out(a, []) == a == hq.effective_action(a, [], order=3)


def test_a_high_moment_needs_no_deep_recursion():
    a, _, _ = MIXED.fields
    assert hq.integrate_out(a**2400, [a]) == 2**1200 * sp.factorial2(2399)


class Mixing(hq.FieldSpace):
    fields = tuple(hq.Field(name, grade=0, conjugate=name) for name in "uw")

    def propagator(self, a, b):
        return int(a.labels == b.labels) * (1 + (a.name == b.name))


def bad_requests():
    (a, c, d), (psi, _, A, _), (u, _) = MIXED.fields, LABELLED.fields, hq.SymmetricAlgebra(Mixing()).fields
    (bare,) = hq.SymmetricAlgebra(hq.FiniteSpace(even="a")).fields
    return [
        (c * d, [c], "integrate out c without d"),
        (a, [d, a], "integrate out d without c"),
        (BOSONS.fields[0], BOSONS.fields[:1], "a without b.*mixing term"),
        (A(x), [psi], "psi without psibar"),
        (u(x), [u], "u without w"),
        (A(x), [A(x)], "Give the whole field A"),
        (a, [a, a], "given twice"),
        (a, [2 * a], "not a field"),
        (a, [c * d], "not a field"),
        (a, [x], "from S.fields"),
        (a, "a", "from S.fields"),
        (a, [A], "different algebras"),
        (a, [a, A], "different algebras"),
        (hq.tensor(a, a), [a], "2 tensor factors"),
        (e, [], "no field to integrate out"),
        (bare**2, [bare], "has no propagator"),
    ]


@pytest.mark.parametrize(("element", "fields", "message"), bad_requests())
def test_bad_fields_are_refused(element, fields, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.integrate_out(element, fields)
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.effective_action(element, fields, order=2)


def test_an_odd_interaction_and_a_bad_order_are_refused():
    a, c, _ = MIXED.fields
    with pytest.raises(hq.HopfQFTError, match=r"must be even, unlike a\*c"):
        hq.effective_action(a**2 + a * c, [a], order=2)
    with pytest.raises(hq.HopfQFTError, match="must be even"):
        hq.effective_action(COLOUR.fields[0], COLOUR.fields, order=2)
    with pytest.raises(hq.HopfQFTError, match="order must be a whole number"):
        hq.effective_action(a, [a], order=-1)


def test_qed_gives_a_current_current_interaction_and_the_trace_of_a_logarithm():
    psi, psibar, A = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A")).fields
    L = hq.sum_over(e * psibar(z) * psi(z) * A(z), z)
    currents = G_A(x, y) * psibar(x) * psi(x) * psibar(y) * psi(y)
    assert hq.effective_action(L, [A], order=3) == hq.sum_over(e**2 / 2 * currents, x, y)
    traces = [
        hq.sum_over(prod(e * A(p) * G_psi(p, q) for p, q in zip(ring, ring[1:] + ring[:1], strict=True)), *ring)
        for ring in ([x], [x, y], [x, y, z])
    ]
    assert hq.effective_action(L, [psi, psibar], order=3) == -traces[0] - traces[1] / 2 - traces[2] / 3
