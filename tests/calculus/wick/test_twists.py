"""Twisted products against matrices, differential operators, permanents and determinants."""

import pickle
import random
from functools import reduce
from itertools import product
from math import prod

import numpy as np
import pytest
import sympy as sp
from colour import ColourSpace
from support.algebras import ALGEBRAS, FERMIONS, LABELLED, MIXED, e, g, x, y, z
from sympy.physics.matrices import mgamma

import hopfqft as hq

COLOUR = hq.SymmetricAlgebra(ColourSpace())
SUPER = hq.SymmetricAlgebra(hq.FiniteSpace(even="q p", odd="c d"))
hbar, THIRD = sp.Symbol("hbar"), sp.Rational(1, 3)


def even_form(algebra, seed, entries=range(1, 9)):
    """A matrix with no symmetry."""
    rng, rule = random.Random(seed), algebra.sign_rule
    return sp.Matrix(
        [
            [rng.choice(entries) * int(rule.add(a.grade, b.grade) == rule.neutral) for b in algebra.fields]
            for a in algebra.fields
        ]
    )


def symmetric_form(algebra, seed):
    matrix, fields = even_form(algebra, seed), algebra.fields
    sign = algebra.sign_rule.sign
    return sp.Matrix(*matrix.shape, lambda i, j: matrix[i, j] + sign(fields[i].grade, fields[j].grade) * matrix[j, i])


def random_element(algebra, rng, terms, degree, coefficients=(1, -2, 3, THIRD)):
    basis = [each for n in range(degree + 1) for each in algebra.basis(n)]
    return sum(rng.choice(coefficients) * each for each in rng.sample(basis, terms))


def is_associative(star, degree):
    one = star.codomain.identity
    return hq.verify(star @ hq.tensor(star, one), star @ hq.tensor(one, star), degree=degree)


def test_an_antisymmetric_form_on_bosons_gives_the_canonical_commutation_relations():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="q1 q2 p1 p2"))
    omega = sp.Matrix([[0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, 0, 0], [0, -1, 0, 0]])
    star = hq.twisted_product(S, sp.I * hbar / 2 * omega)
    assert sp.Matrix(4, 4, lambda i, j: (star - star @ S.braiding)(S.fields[i], S.fields[j]).coeff(1)) == (
        sp.I * hbar * omega
    )
    q, _, p, _ = S.fields
    assert star(q**3, p**3) - star(p**3, q**3) == 9 * sp.I * hbar * q**2 * p**2 - 3 * sp.I * hbar**3 / 2  # Moyal


def test_fields_with_labels_obey_the_canonical_anticommutation_relations():
    S = hq.SymmetricAlgebra(hq.FermionicSpace("b", conjugate="bdagger"))
    b, bdagger = S.fields
    star = hq.twisted_product(
        S, lambda u, w: sp.KroneckerDelta(*u.labels, *w.labels) if (u.name, w.name) == ("b", "bdagger") else 0
    )
    assert star(b(x), bdagger(y)) + star(bdagger(y), b(x)) == sp.KroneckerDelta(x, y)
    assert star(b(x), b(y)) + star(b(y), b(x)) == 0 == star(bdagger(x), bdagger(y)) + star(bdagger(y), bdagger(x))
    number = bdagger(1) * b(1)
    assert star(number, number) == number


@pytest.mark.parametrize("terms", [2, 16])
def test_a_symmetric_form_on_fermions_multiplies_as_dirac_matrices_do(terms):
    gammas = list(map(mgamma, range(4)))
    star, rng = hq.twisted_product(FERMIONS, sp.diag(1, -1, -1, -1)), random.Random(terms)

    def matrix(element):
        parts = (n * prod((gammas[a.index] for a in m.generators), start=sp.eye(4)) for m, n in element.terms())
        return sum(parts, sp.zeros(4))

    for _ in range(3):
        u, w = (random_element(FERMIONS, rng, terms, 4) for _ in range(2))
        assert matrix(star(u, w)) == (matrix(u) * matrix(w)).expand()


@pytest.mark.parametrize("coefficients", [(1, -2, sp.Rational(2, 3)), (e, g + 1, 2)], ids=["numbers", "symbols"])
def test_standard_ordering_composes_as_differential_operators_do(coefficients):
    S, rng = hq.SymmetricAlgebra(hq.FiniteSpace(even="q p")), random.Random(1)
    star, f = hq.twisted_product(S, [[0, 0], [hbar, 0]]), sp.exp(y * x)

    def applied(element, function):
        total = 0
        for monomial, n in element.terms():
            qs, ps = ([a.name for a in monomial.generators].count(name) for name in "qp")
            total += n * x**qs * hbar**ps * function.diff(x, ps)
        return total

    u, w = (random_element(S, rng, 8, 4, coefficients) for _ in range(2))
    assert sp.expand(applied(star(u, w), f) - applied(u, applied(w, f))) == 0


def test_phi4_times_phi4_has_the_coefficients_of_wicks_theorem():
    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    (phi,), G = S.fields, sp.Function("G_phi")(x, y)
    expected = sum(n * G**k * (phi(x) * phi(y)) ** (4 - k) for k, n in enumerate([1, 16, 72, 96, 24]))
    assert hq.twisted_product(S)(phi(x) ** 4, phi(y) ** 4) == expected


@pytest.mark.parametrize("algebra", [SUPER, COLOUR], ids=["mixed", "colour"])
def test_a_generator_multiplies_and_differentiates(algebra):
    form, u = even_form(algebra, 2) / 4, random_element(algebra, random.Random(2), 30, 4)
    for i, a in enumerate(algebra.fields):
        derivation = hq.derivation(algebra, dict(zip(algebra.fields, form.row(i), strict=True)))
        assert hq.twisted_product(algebra, form)(a, u) == a * u + derivation(u)


@pytest.mark.parametrize(
    ("algebra", "form", "degree"),
    [
        (SUPER, even_form(SUPER, 3, [e, g, 2, sp.Rational(1, 2)]), 4),
        (COLOUR, even_form(COLOUR, 3), 4),
        (LABELLED, None, 3),
    ],
    ids=["mixed", "colour", "labelled"],
)
def test_the_twisted_product_is_associative(algebra, form, degree):
    assert is_associative(hq.twisted_product(algebra, form), degree)


def test_a_product_with_single_contractions_only_is_not_associative():
    star = hq.twisted_product(SUPER, even_form(SUPER, 3))
    assert not is_associative(star - SUPER.projection(0) @ star @ hq.tensor(*[SUPER.projection(2)] * 2), 4)


@pytest.mark.parametrize("algebra", [SUPER, COLOUR], ids=["mixed", "colour"])
def test_long_products_are_associative_and_agree_with_the_map_on_their_tensor(algebra):
    star, rng = hq.twisted_product(algebra, even_form(algebra, 4, [1, -3, sp.Rational(1, 2), g])), random.Random(4)
    u, v, w = (random_element(algebra, rng, 12, 4) for _ in range(3))
    assert star(u, v) == star(hq.tensor(u, v))
    assert star(star(u, v), w) == star(u, star(v, w))


@pytest.mark.parametrize("algebra", [SUPER, COLOUR], ids=["mixed", "colour"])
def test_the_pairing_is_the_counit_of_the_product_and_twists_it(algebra):
    form = even_form(algebra, 5) / 6
    star, pairing = hq.twisted_product(algebra, form), hq.laplace_pairing(algebra, form)
    assert hq.verify(algebra.counit @ star, pairing, degree=6)
    split = algebra.permutation(1, 3, 2, 4) @ hq.tensor(algebra.coproduct, algebra.coproduct)
    assert hq.verify(hq.tensor(algebra.product, pairing) @ split, star, degree=5)


@pytest.mark.parametrize(("space", "expected"), [(hq.BosonicSpace, sp.Matrix.per), (hq.FermionicSpace, sp.Matrix.det)])
def test_the_pairing_is_a_permanent_or_a_determinant(space, expected):
    S, matrix = hq.SymmetricAlgebra(space("f")), sp.Matrix(4, 4, sp.symbols("m:16"))
    fields = [S.fields[0](n) for n in range(4)]
    pairing = hq.laplace_pairing(S, lambda a, b: matrix[a.labels[0], b.labels[0]])
    assert pairing(prod(fields[::-1]), prod(fields)) == expected(matrix).expand()


@pytest.mark.parametrize("name", [*ALGEBRAS, "colour"])
def test_the_counit_of_the_wick_map_is_the_free_expectation(name):
    S = ALGEBRAS.get(name, COLOUR)
    assert hq.verify(S.counit @ hq.wick_map(S), hq.free_expectation(S), degree=4 if name == "labelled" else 6)


@pytest.mark.parametrize("name", [*ALGEBRAS, "colour"])
def test_the_free_expectation_is_the_convolution_exponential_of_the_propagator(name):
    S = ALGEBRAS.get(name, COLOUR)
    G = hq.linear_map(S, S.tensor_power(0), lambda m: S.space.propagator(*m.generators) if m.degree == 2 else 0)
    assert hq.verify(hq.convolution_exp(G), hq.free_expectation(S), degree=4 if name == "labelled" else 6)


def test_the_free_expectation_needs_a_propagator_only_to_contract():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a"))
    mean, (a,) = hq.free_expectation(S), S.fields
    assert mean(2 + a + a**3) == 2
    with pytest.raises(hq.HopfQFTError, match="no propagator"):
        mean(a**2)


def test_the_free_expectation_of_an_edge_refuses_a_propagator_that_singles_out_a_label():
    class Impurity(hq.BosonicSpace):
        def propagator(self, a, b):
            return int(a.labels == b.labels == (3,))

    S = hq.SymmetricAlgebra(Impurity("phi"))
    with pytest.raises(hq.HopfQFTError, match="singles out the label 3"):
        hq.free_expectation(S)(hq.R(S, 1, 1))


@pytest.mark.parametrize("algebra", [SUPER, COLOUR], ids=["mixed", "colour"])
def test_the_wick_map_takes_the_product_to_the_twisted_one_and_the_opposite_form_inverts_it(algebra):
    form = symmetric_form(algebra, 6) / 12
    wick, star = hq.wick_map(algebra, form), hq.twisted_product(algebra, form)
    assert hq.verify(wick @ algebra.product, star @ hq.tensor(wick, wick), degree=4)
    assert hq.verify(hq.wick_map(algebra, -form) @ wick, algebra.identity, degree=6)
    for fields in product(algebra.fields, repeat=3):
        assert wick(prod(fields)) == reduce(star, fields)


def test_normal_ordered_powers_are_hermite_polynomials():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a"))
    (a,) = S.fields
    expected = sum(n * a**k for (k,), n in sp.Poly(sp.hermite_prob(12, x), x).terms())
    assert hq.wick_map(S, [[-1]])(a**12) == expected
    assert hq.wick_map(S, [[-sp.S.Half]])(8 * a**3 + 16 * a**4) == 8 * a**3 - 12 * a + 16 * a**4 - 48 * a**2 + 12


def test_a_long_monomial_is_not_split_further_than_the_other_factor_contracts():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"c{n}" for n in range(60)]))
    star, volume = hq.twisted_product(S, sp.eye(60)), prod(S.fields)
    assert star(volume, S.fields[-1]) == prod(S.fields[:-1])


def test_more_generators_than_can_be_packed_multiply_alike():
    S = hq.SymmetricAlgebra(hq.FermionicSpace("c"))
    (c,), star = S.fields, hq.twisted_product(S, lambda a, b: int(a == b))
    assert star(sum(map(c, range(600))), c(0) + c(1)) == 2 + sum(c(n) for n in range(2, 600)) * (c(0) + c(1))


def test_edges_are_written_out():
    R, (a, c, _) = hq.R(MIXED, 1, 1), MIXED.fields
    assert hq.wick_map(MIXED)(R) == R.doit() + 1 - 2  # G⁻¹G counts bosons, less fermions
    assert hq.twisted_product(MIXED)(R, a * c) == hq.twisted_product(MIXED)(R.doit(), a * c)


def test_scalars_and_zero_are_factors_too():
    star, (a, _, _) = hq.twisted_product(MIXED), MIXED.fields
    assert (star(e, a), star(a, 2), star(MIXED.zero, a), star(a, 0)) == (e * a, 2 * a, 0, 0)
    assert hq.laplace_pairing(MIXED)(2, e) == 2 * e and hq.wick_map(MIXED)(0) == 0


def test_all_ways_to_give_a_form_agree():
    q, p, c, d = SUPER.fields
    rows = [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 2, 0]]
    forms = [
        rows,
        sp.Matrix(rows),
        np.array(rows),
        lambda a, b: {(q, p): 1, (d, c): 2}.get((a, b), 0),
        lambda a, b: {"qp": 1, "dc": 2}.get(a.name + b.name, 0),
    ]
    for form in forms:
        assert hq.laplace_pairing(SUPER, form)(q * d, p * c) == 2


def test_a_propagator_serves_as_a_function():
    psi, psibar, A, chi = LABELLED.fields
    u = psi(x) * psibar(y) * A(x) * A(z, 1) * chi(x) * chi(y)
    assert hq.wick_map(LABELLED, LABELLED.space.propagator)(u) == hq.wick_map(LABELLED)(u) != u


def test_a_map_survives_pickling():
    star, A = hq.twisted_product(LABELLED), LABELLED.fields[2]
    assert star(A(x), A(y)) == pickle.loads(pickle.dumps(star))(A(x), A(y)) != A(x) * A(y)


@pytest.mark.parametrize("function", [hq.twisted_product, hq.laplace_pairing, hq.wick_map])
@pytest.mark.parametrize(
    ("algebra", "form", "message"),
    [
        (MIXED, [[0, 1, 0], [1, 0, 0], [0, 0, 0]], r"must be even, but it is 1 at \(a, c\)"),
        (MIXED, lambda a, b: 1, "must be even"),
        (COLOUR, lambda a, b: {"p q": 1, "q p": 1}.get(f"{a.name} {b.name}", 0), r"must be even.* \(p, q\)"),
        (MIXED, sp.eye(2), "3×3 matrix, with a row and a column for each of a, c, d"),
        (MIXED, [[1, 0, 0], [0, 0], [0, 0, 0]], "3×3"),
        (MIXED, [1, 2, 3], "3×3"),
        (MIXED, 1, "a function of two generators, or a matrix"),
        (MIXED, e, "a function of two generators, or a matrix"),
        (MIXED, lambda a: 0, "must take two generators"),
        (MIXED, sp.diag(0.5, 0, 0), r"form at \(a, a\) must be exact"),
        (MIXED, lambda a, b: a * b, "must be a number"),
        (MIXED, lambda a, b: None, "must be a number"),
        (LABELLED, sp.eye(4), "Give a function"),
        (SUPER, None, "has no propagator"),
        (MIXED.tensor_power(2), None, "algebra of a field space"),
        (MIXED.space, None, "algebra of a field space"),
    ],
)
def test_a_bad_form_is_refused(function, algebra, form, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        function(algebra, form)


@pytest.mark.parametrize(("i", "j"), [(0, 1), (2, 3), (2, 2)])
def test_the_wick_map_refuses_a_form_that_is_not_graded_symmetric(i, j):
    form = symmetric_form(SUPER, 7)
    form[i, j] += 1
    with pytest.raises(hq.HopfQFTError, match="must be antisymmetric" if i else "must be symmetric in q and p"):
        hq.wick_map(SUPER, form)


def test_a_form_on_labels_is_checked_where_it_is_used():
    psi, _, A, _ = LABELLED.fields
    with pytest.raises(hq.HopfQFTError, match="must be even"):
        hq.twisted_product(LABELLED, lambda a, b: 1)(A(x), psi(y))
    with pytest.raises(hq.HopfQFTError, match=r"symmetric in A\(x\) and A\(y\)"):
        hq.wick_map(LABELLED, lambda a, b: sp.Function("D")(*a.labels, *b.labels))(A(x) * A(y))


def test_factors_of_another_algebra_are_refused():
    with pytest.raises(hq.HopfQFTError, match="different algebras"):
        hq.twisted_product(MIXED)(*SUPER.fields[:2])


def test_only_a_promise_lets_a_function_of_labels_pass_for_one_that_treats_them_alike():
    def form(a, b):
        return 0 if a.grade or b.grade else 1

    assert not hq.wick_map(LABELLED, form).labels_alike
    assert hq.wick_map(LABELLED, form, labels_alike=True).labels_alike and hq.wick_map(SUPER, form).labels_alike
    with pytest.raises(hq.HopfQFTError, match="labels_alike must be of type bool"):
        hq.wick_map(LABELLED, form, labels_alike="yes")


def test_a_sum_over_labels_is_contracted_as_its_terms_are():
    S = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A"))
    (psi, psibar, A), N, star, wick = S.fields, sp.Symbol("N"), hq.twisted_product(S), hq.wick_map(S)

    def term(i):
        return sp.Function("f")(i) * psibar(i) * psi(i) * A(i) + psi(i) * A(x)

    summed, written = hq.sum_over(term(z), (z, 1, N)), term(1) + term(2)
    for operation in (lambda u: star(u, u), lambda u: wick(u * u), lambda u: S.one * hq.laplace_pairing(S)(u, u)):
        assert operation(summed).subs(N, 2).doit() == operation(written) != 0
    with pytest.raises(hq.HopfQFTError, match="might single out a label"):
        hq.twisted_product(S, lambda a, b: int(a == b == A(1)))(summed, summed)
