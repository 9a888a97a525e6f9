"""Commutators, R-matrices, twists, doubles and representations, judged by matrices and by the literature's formulas."""

import pickle
from functools import cache
from itertools import product
from math import prod

import pytest
import sympy as sp
from colour import ColourSpace
from support.algebras import MIXED
from support.finite import Borel, Permutations, SuperSweedler, Taft
from sympy import kronecker_product as kron

import hopfqft as hq
from hopfqft import tensor

h, q, t = sp.symbols("h q t")
RAISE, LOWER = sp.Matrix([[0, 1], [0, 0]]), sp.Matrix([[0, 0], [1, 0]])


def failing(verdict):
    return [part.name for part in verdict.parts if not part]


def vanishes(matrix):
    return all(sp.simplify(each) == 0 or abs(sp.N(each, 40)) < 1e-30 for each in matrix)


def yang_baxter(matrix, parities):
    """R₁₂R₁₃R₂₃ − R₂₃R₁₃R₁₂, with the graded flip."""
    n = len(parities)
    flip, one = sp.zeros(n * n), sp.eye(n)
    for i, j in product(range(n), repeat=2):
        flip[j * n + i, i * n + j] = (-1) ** (parities[i] * parities[j])
    r12, r23 = kron(matrix, one), kron(one, matrix)
    r13 = kron(one, flip) * r12 * kron(one, flip)
    return (r12 * r13 * r23 - r23 * r13 * r12).expand()


@cache
def sweedler():
    A = hq.FreeAlgebra("g x")
    g, x = A.gens
    coproduct = {g: tensor(g, g), x: tensor(x, 1) + tensor(g, x)}
    return hq.quotient(A, [g**2 - 1, x**2, x * g + g * x], coproduct=coproduct)


def sweedler_r(H, signs=(1, -1, 1, 1)):
    g, x = H.gens
    pairs = [(x, x), (x, g * x), (g * x, g * x), (g * x, x)]
    start = tensor(H.one, 1) + tensor(1, g) + tensor(g, 1) - tensor(g, g)
    return (start + t * sum(sign * tensor(*pair) for sign, pair in zip(signs, pairs, strict=True))) / 2


@cache
def quantum_sl2(q, order=None):
    A = hq.FreeAlgebra("F K E", invertible="K")
    F, K, E = A.gens
    relations = [K * E - q**2 * E * K, K * F - F * K / q**2, E * F - F * E - (K - K**-1) / (q - 1 / q)]
    relations += [E**order, F**order, K**order - 1] if order else []
    return hq.quotient(A, relations, coproduct={E: tensor(E, K) + tensor(1, E), F: tensor(F, 1) + tensor(K**-1, F)})


def small_r(u, q, order, skew=1):
    """The formula of Kassel's Quantum Groups, Theorem IX.7.1."""
    F, K, E = u.gens

    def factorial(k):
        return prod((q**n - q**-n) / (q - 1 / q) for n in range(1, k + 1))

    def factor(i, j, k):
        return (q - 1 / q) ** k / factorial(k) * q ** (skew * k * (k - 1) // 2 + 2 * k * (i - j) - 2 * i * j)

    return (
        sum(factor(i, j, k) * tensor(E**k * K**i, F**k * K**j) for i, j, k in product(range(order), repeat=3)) / order
    )


@cache
def borel():
    A = hq.FreeAlgebra("H E", modulo=h**4)
    H, E = A.gens
    return hq.quotient(A, [hq.commutator(H, E) - 2 * E])


def jordanian():
    H, E = borel().gens
    return hq.exp(tensor(H, hq.log(1 + h * E)) / 2)


@cache
def gl11():
    A = hq.FreeAlgebra("m N Z p", odd="m p")
    m, N, Z, p = A.gens
    bracket = hq.commutator
    central = [bracket(Z, each) for each in (m, N, p)]
    return hq.quotient(A, [bracket(N, p) - p, bracket(N, m) + m, bracket(p, m) - Z, p**2, m**2, *central])


# Commutators


def test_the_commutator_is_graded_and_bilinear():
    x, u, w = hq.FreeAlgebra("x u w", odd="u w").gens
    assert hq.commutator(u, w) == u * w + w * u
    assert hq.commutator(x + u, x + w + 3) == x * w - w * x + u * x - x * u + u * w + w * u
    assert hq.commutator(tensor(u, 1), tensor(1, w)) == 0 == hq.commutator(2, u)
    fields = hq.SymmetricAlgebra(ColourSpace()).fields
    assert all(hq.commutator(a + b, c) == 0 for a, b, c in product(fields, repeat=3))


def test_the_commutator_of_another_product():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="x p"))
    x, p = S.fields
    star = hq.twisted_product(S, sp.Matrix([[0, sp.I * h / 2], [-sp.I * h / 2, 0]]))
    assert hq.commutator(x**2, p, product=star) == 2 * sp.I * h * x


@pytest.mark.parametrize("arguments", [(1, 2), (MIXED.identity, MIXED.identity), (MIXED.one, Taft().gens[0])])
def test_a_commutator_of_other_things_is_refused(arguments):
    with pytest.raises(hq.HopfQFTError):
        hq.commutator(*arguments)


def test_the_adjoint_action():
    F, K, E = (U := quantum_sl2(q)).gens
    assert U.adjoint_action(K, E) == q**2 * E
    assert U.adjoint_action(E, F) == (E * F - F * E) * K**-1
    G = gl11()
    for x, y in product(G.gens, [*G.gens, prod(G.gens[1:])]):
        assert G.adjoint_action(x, y) == hq.commutator(x, y)
    H = hq.GenericHopfAlgebra()
    ad = H.adjoint_action
    assert hq.verify(ad @ tensor(H.product, H.identity), ad @ tensor(H.identity, ad)).proved


# R-matrices


@pytest.mark.parametrize("algebra", [sweedler, Taft])
def test_sweedlers_r_matrix(algebra):
    H = algebra()
    verdict = hq.check_r_matrix(H, sweedler_r(H))
    assert verdict.proved and len(verdict.parts) == 5 and "Yang–Baxter" in str(verdict) and sp.latex(verdict)
    assert failing(hq.check_r_matrix(H, sweedler_r(H, (1, 1, 1, -1)))) == ["hexagon", "hexagon"]
    assert pickle.loads(pickle.dumps(verdict)).proved


def test_each_part_of_the_verdict_can_fail():
    H = sweedler()
    g, x = H.gens
    assert failing(hq.check_r_matrix(H, 1)) == ["quasi-cocommutativity"]
    assert hq.check_r_matrix(H, 1).counterexample == x
    assert failing(hq.check_r_matrix(H, 0)) == ["invertible"]
    assert failing(hq.check_r_matrix(H, 2 * sweedler_r(H))) == ["hexagon", "hexagon"]
    assert "invertible" in failing(hq.check_r_matrix(H, tensor(1 + g, 1) + tensor(x, x)))
    assert "Yang–Baxter" in failing(hq.check_r_matrix(H, sweedler_r(H) + tensor(x, 1)))
    for term, _ in sweedler_r(H).terms():
        assert not hq.check_r_matrix(H, sweedler_r(H) + term)
    _, c, _ = MIXED.fields
    assert "even" in failing(hq.check_r_matrix(MIXED, 1 + tensor(c, 1)))


def test_the_r_matrix_of_the_small_quantum_group():
    root = sp.exp(2 * sp.pi * sp.I / 3)
    u = quantum_sl2(root, 3)
    F, K, E = u.gens
    R = small_r(u, root, 3)
    assert hq.check_r_matrix(u, R).proved
    assert R * hq.inverse(R) == 1
    rho = hq.representation(u, {E: RAISE, F: LOWER, K: sp.diag(root, 1 / root)})
    assert vanishes(yang_baxter(rho(R), [0, 0])) and rho(R)[1, 2] != 0
    assert not hq.check_r_matrix(u, small_r(u, root, 3, skew=-1))
    assert "quasi-cocommutativity" in failing(hq.check_r_matrix(u, u.braiding(R)))


def test_an_infinite_plug_in_is_checked_up_to_a_degree():
    verdict = hq.check_r_matrix(Borel(), 1, degree=3)
    assert verdict and not verdict.proved and "up to degree 3" in str(verdict)
    with pytest.raises(hq.HopfQFTError, match="degree=4"):
        hq.check_r_matrix(Borel(), 1)
    E, H = Borel().basis(1)
    assert not hq.check_r_matrix(Borel(), 1 + tensor(E, H), degree=2).parts[0].decided


@pytest.mark.parametrize("function", [hq.check_r_matrix, hq.drinfeld_twist])
def test_what_is_no_tensor_of_a_hopf_algebra_is_refused(function):
    H = sweedler()
    x, p = (A := hq.FreeAlgebra("x p")).gens
    weyl = hq.quotient(A, [x * p - p * x - 1])
    for arguments in [(H, H.gens[0]), (H, tensor(x, p)), (H, 0.5), (H, "R"), (weyl, 1), (sweedler_r(H), H)]:
        with pytest.raises(hq.HopfQFTError):
            function(*arguments)


# Twists


def test_the_jordanian_twist():
    U, F = borel(), jordanian()
    J = hq.drinfeld_twist(U, F)
    H, E = J.gens
    assert J.coproduct(E) == tensor(E, 1) + tensor(1, E) + h * tensor(E, E)
    assert J.coproduct(H) == tensor(H, hq.inverse(1 + h * E)) + tensor(1, H)
    assert J.antipode(E) == -E + h * E**2 - h**2 * E**3 + h**3 * E**4
    assert h**4 * E == 0 and J(U.gens[0]) == H
    R = U.braiding(F) * hq.inverse(F)
    assert hq.check_r_matrix(J, R).proved and hq.check_r_matrix(J, J(R)).proved
    assert not hq.check_r_matrix(U, R) and not hq.check_r_matrix(J, F * hq.inverse(U.braiding(F)))
    assert hq.check_axioms(J, degree=2)
    rho = hq.representation(J, {H: sp.diag(1, -1), E: RAISE})
    assert rho(R) == sp.Matrix([[1, -h / 2, h / 2, h**2 / 4], [0, 1, 0, -h / 2], [0, 0, 1, h / 2], [0, 0, 0, 1]])
    assert yang_baxter(rho(R), [0, 0]).is_zero_matrix


def test_what_is_no_normalised_cocycle_is_refused():
    U, F = borel(), jordanian()
    H, E = U.gens
    for twist, words in [
        (hq.exp(tensor(H, h * E) / 2), "not a cocycle"),
        (F + h**3 * tensor(H**2, E), "not a cocycle"),
        (2 * F, "not normalised"),
        (F * (1 + h * tensor(E, 1)), "not normalised"),
    ]:
        with pytest.raises(hq.HopfQFTError, match=words):
            hq.drinfeld_twist(U, twist)
    with pytest.raises(hq.HopfQFTError, match="not even"):
        hq.drinfeld_twist(MIXED, 1 + tensor(*MIXED.fields[:2]))
    g, _ = sweedler().gens
    with pytest.raises(hq.HopfQFTError, match="must be invertible"):
        hq.drinfeld_twist(sweedler(), 1 - tensor(1 - g, 1 - g) / 4)


def test_twisting_back_gives_the_old_coproduct():
    U, F = borel(), jordanian()
    J = hq.drinfeld_twist(U, F)
    back = hq.drinfeld_twist(J, hq.inverse(F))
    assert all(back.coproduct(back(x)) == back(U.coproduct(x)) for x in U.basis(2))


@pytest.mark.parametrize("algebra", [sweedler, Taft])
def test_twisting_by_an_r_matrix_gives_the_opposite_coproduct(algebra):
    H = algebra()
    twisted = hq.drinfeld_twist(H, sweedler_r(H))
    assert hq.check_axioms(twisted).proved
    for x in H.basis():
        assert twisted.coproduct(twisted(x)) == twisted(H.braiding(H.coproduct(x)))
        assert twisted.antipode(twisted(H.antipode(x))) == twisted(x)


def test_a_twist_by_odd_generators():
    G = gl11()
    m, N, Z, p = G.gens
    F = 1 + t * tensor(p, p)
    twisted = hq.drinfeld_twist(G, F)
    assert twisted.coproduct(twisted(N)) == twisted(G.coproduct(N) - 2 * t * tensor(p, p))
    assert hq.check_axioms(twisted, degree=2)
    R = G.braiding(F) * hq.inverse(F)
    assert hq.check_r_matrix(twisted, R).proved
    rho = hq.representation(G, {p: RAISE, m: LOWER, Z: sp.eye(2), N: sp.diag(1, 0)})
    assert rho(R) != sp.eye(4) and yang_baxter(rho(R), [0, 1]).is_zero_matrix


def test_a_twist_of_a_tensor_product():
    H = sweedler()
    g, _ = H.gens
    twisted = hq.drinfeld_twist(tensor(H, H), 1 - tensor(1 - g, 1, 1, 1 - g) / 2)
    assert hq.check_axioms(twisted).proved


def test_series_modulo_a_power():
    H, E = borel().gens
    assert hq.log(hq.exp(h * (H + E) + h**2)) == h * (H + E) + h**2
    assert hq.inverse(1 + h + h * E) * (1 + h + h * E) == 1
    [x] = hq.FreeAlgebra("x", modulo=h**3).gens
    assert hq.exp(h * x) == 1 + h * x + h**2 * x**2 / 2
    for call in (lambda: hq.exp(H), lambda: hq.inverse(h + h * E), lambda: hq.log(h * (1 + E))):
        with pytest.raises(hq.HopfQFTError):
            call()


def test_linear_algebra_modulo_a_power_divides_only_by_units():
    U = borel()
    H, E = U.gens
    shift = hq.linear_map(U, U, lambda x: {H: (1 + h) * E, E: h**3 * E}.get(x, x))
    assert hq.kernel(shift, 1) == [E - h**3 * H]
    with pytest.raises(hq.HopfQFTError, match="no basis"):
        hq.kernel(h * U.identity, 1)


def test_each_order_of_a_series_is_one_equation():
    U = borel()
    H, E = U.gens
    a, b = sp.symbols("a b")
    F = hq.exp(tensor(H, h * E + a * h**2 * E**2 + b * h**3 * E**3) / 2)
    cocycle = tensor(F, 1) * tensor(U.coproduct, U.identity)(F) - tensor(1, F) * tensor(U.identity, U.coproduct)(F)
    assert hq.solve_for(cocycle, [a, b]) == [{a: -sp.Rational(1, 2), b: sp.Rational(1, 3)}]  # the logarithm
    assert hq.solve_for((a - h) * E, [a]) == []


def test_the_universal_r_matrix_of_the_quantum_group_in_series():
    """Its relation has a term of degree 3, which vanishes at h = 0."""
    A = hq.FreeAlgebra("F H E", modulo=h**3)
    F, H, E = A.gens
    K, bracket = hq.exp(h * H), hq.commutator
    relations = [bracket(H, E) - 2 * E, bracket(H, F) + 2 * F, bracket(E, F) - H - h**2 * (H**3 - H) / 6]
    U = hq.quotient(A, relations, coproduct={E: tensor(E, K) + tensor(1, E), F: tensor(F, 1) + tensor(K**-1, F)})
    R = hq.exp(h * tensor(H, H) / 2) * hq.exp(2 * h * tensor(E, F))
    assert hq.check_r_matrix(U, R).proved and not hq.check_r_matrix(U, R + h**2 * tensor(E**2, F**2))
    assert hq.check_axioms(U, degree=2)


def test_a_series_in_a_quantum_group_that_does_not_end_is_refused():
    F, K, E = quantum_sl2(q).gens
    assert hq.inverse(2 * K) == K**-1 / 2
    for function in (hq.exp, hq.log, hq.inverse):
        with pytest.raises(hq.HopfQFTError, match="does not seem to end"):
            function(1 + E + F)


# Doubles


def taft_at_a_root():
    root = sp.exp(2 * sp.pi * sp.I / 3)
    g, x = (A := hq.FreeAlgebra("g x")).gens
    coproduct = {g: tensor(g, g), x: tensor(x, 1) + tensor(g, x)}
    return hq.quotient(A, [g**3 - 1, x**3, x * g - root * g * x], coproduct=coproduct)


def super_algebra():
    A = hq.FreeAlgebra("g u w", odd="u w")
    g, u, w = A.gens
    relations = [g**2 - 1, u**2, w**2, g * u - u * g, g * w - w * g, u * w + w * u]
    coproduct = {g: tensor(g, g), u: tensor(u, 1) + tensor(g, u), w: tensor(w, 1) + tensor(g, w)}
    return hq.quotient(A, relations, coproduct=coproduct)


@pytest.mark.parametrize(
    "algebra",
    [
        *(sweedler, Taft, Permutations, SuperSweedler, lambda: hq.SymmetricAlgebra(hq.FiniteSpace(odd="u w"))),
        super_algebra,
        taft_at_a_root,
        pytest.param(lambda: Taft(3), marks=pytest.mark.slow),
    ],
)
def test_a_double_is_quasitriangular(algebra):
    H = algebra()
    D = hq.drinfeld_double(H)
    assert len(D.basis()) == len(H.basis()) ** 2
    assert hq.check_axioms(D).proved and hq.check_r_matrix(D, D.r_matrix).proved
    for x, y in product(H.basis(), repeat=2):
        assert D(x) * D(y) == D(x * y) and D.coproduct(D(x)) == D(H.coproduct(x))
    assert not hq.check_r_matrix(D, D.r_matrix + D.r_matrix.terms()[-1][0])


def test_the_double_of_a_group_acts_by_conjugation():
    G = Permutations()
    D = hq.drinfeld_double(G)
    for g, x in product(G.basis(), repeat=2):
        assert D(g) * D(D.dual(x)) == D(D.dual(g * x * hq.inverse(g))) * D(g)
    swaps = [g for g in G.basis() if g != 1 and g**2 == 1]
    matrices = {g: sp.Matrix(3, 3, lambda i, j, g=g: int(swaps[i] * g == g * swaps[j])) for g in swaps[:2]}
    matrices |= {D.dual(x): sp.diag(*[int(x == y) for y in swaps]) for x in G.basis()}
    R = hq.representation(D, matrices)(D.r_matrix)
    assert sp.eye(9) != R and yang_baxter(R, [0, 0, 0]).is_zero_matrix


def test_the_r_matrix_of_a_super_double_solves_the_graded_yang_baxter_equation():
    D = hq.drinfeld_double(SuperSweedler())
    basis = D.basis()
    regular = {x: hq.matrix_of(x * D.identity) for x in basis[1:]}
    rho = hq.representation(D, regular, grades=[x.grade for x in basis])
    R = D.r_matrix
    assert rho(R) == hq.matrix_of(R * D.tensor_power(2).identity)
    g, _ = D.algebra.gens
    columns = hq.matrix_of(hq.linear_map(D, D, lambda x: x * D(D.dual(1)) * D(1 - g))).columnspace()  # a left ideal
    ideal = sp.Matrix.hstack(*columns)
    parities = [basis[min(each.todok())[0]].grade for each in columns]
    matrices = {x: (ideal.T * ideal).inv() * ideal.T * each * ideal for x, each in regular.items()}
    matrix = hq.representation(D, matrices, grades=parities)(R)
    assert yang_baxter(matrix, parities).is_zero_matrix and not yang_baxter(matrix, [0] * len(parities)).is_zero_matrix


def test_the_double_of_sweedlers_algebra_gives_a_solution_of_the_yang_baxter_equation():
    D = hq.drinfeld_double(sweedler())
    g, x = sweedler().gens
    columns = hq.matrix_of(hq.linear_map(D, D, lambda y: y * D(D.dual(1)) * D(1 - g))).columnspace()
    ideal = sp.Matrix.hstack(*columns)
    regular = {y: hq.matrix_of(y * D.identity) for y in map(D, [g, x, D.dual(g), D.dual(x + g * x)])}
    rho = hq.representation(D, {y: (ideal.T * ideal).inv() * ideal.T * each * ideal for y, each in regular.items()})
    assert yang_baxter(rho(D.r_matrix), [0] * 4).is_zero_matrix
    assert not yang_baxter(rho(D.r_matrix + D(tensor(x, D.dual(x)))), [0] * 4).is_zero_matrix


def test_an_infinite_algebra_has_no_double():
    for algebra in (Borel(), quantum_sl2(q), MIXED, 3):
        with pytest.raises(hq.HopfQFTError, match=r"finite-dimensional|Hopf algebra"):
            hq.drinfeld_double(algebra)


# Representations


def test_matrices_multiply_as_the_elements_do():
    F, K, E = (U := quantum_sl2(q)).gens
    two = q + 1 / q
    e, f = sp.Matrix([[0, two, 0], [0, 0, 1], [0, 0, 0]]), sp.Matrix([[0, 0, 0], [1, 0, 0], [0, two, 0]])
    k = sp.diag(q**2, 1, q**-2)
    rho = hq.representation(U, {E: e, F: f, K: k})
    assert vanishes(rho(E**2 * K**-1 * F**2 + 3) - e**2 * k.inv() * f**2 - 3 * sp.eye(3))
    assert vanishes(rho(U.coproduct(E)) - kron(e, k) - kron(sp.eye(3), e))
    assert rho(2) == 2 * sp.eye(3)


def test_odd_tensor_factors_get_their_signs():
    m, N, Z, p = (G := gl11()).gens
    matrices = {p: RAISE, m: LOWER, Z: sp.eye(2), N: sp.diag(1, 0)}
    rho = hq.representation(G, matrices)
    assert rho(tensor(m, p)) == kron(LOWER * sp.diag(1, -1), RAISE)
    assert hq.representation(G, matrices, grades=[1, 0])(tensor(m, p)) == -rho(tensor(m, p))
    tensors = [tensor(*each) for each in product([G.one, m, p], repeat=3)]
    assert all(rho(x * y) == rho(x) * rho(y) for x, y in product(tensors[::2], tensors[1::3]))
    with pytest.raises(hq.HopfQFTError, match="do not fit"):
        hq.representation(G, matrices, grades=[0, 0])


def test_matrices_without_a_grading_serve_elements_but_no_odd_tensors():
    [u] = (A := hq.FreeAlgebra("u", odd="u")).gens
    rho = hq.representation(hq.quotient(A, [u**2 - 1]), {u: sp.eye(1)})
    assert rho(u + 1) == sp.Matrix([[2]])
    with pytest.raises(hq.HopfQFTError, match="No grades"):
        rho(tensor(u, u))


def test_wrong_matrices_are_refused():
    F, K, E = (U := quantum_sl2(q)).gens
    good = {E: RAISE, F: LOWER, K: sp.diag(q, 1 / q)}
    for change, words in [
        ({E: 2 * RAISE}, "relation 3"),
        ({K: sp.diag(1 / q, q)}, "relation 1"),
        ({K: sp.diag(q, 0)}, "determinant 0"),
        ({K**-1: sp.eye(2)}, "break"),
        ({E: sp.zeros(3)}, "one size"),
        ({E: sp.zeros(2, 3)}, "square"),
        ({E: 1.0 * RAISE}, "exact|float"),
        ({E * F: RAISE}, "is none"),
        ({"E": RAISE}, "generators"),
    ]:
        with pytest.raises(hq.HopfQFTError, match=words):
            hq.representation(U, good | change)
    with pytest.raises(hq.HopfQFTError, match=r"generator F .* no matrix"):
        hq.representation(U, {E: RAISE, K: good[K]})
    a, c, d = MIXED.fields
    with pytest.raises(hq.HopfQFTError, match="c and d anticommute"):
        hq.representation(MIXED, {a: sp.eye(2), c: RAISE, d: LOWER})
    with pytest.raises(hq.HopfQFTError, match="has neither"):
        hq.representation(Borel(), dict.fromkeys(Borel().basis(1), sp.zeros(1)))


def test_a_generator_that_the_relations_remove_needs_no_matrix_but_is_held_to_one():
    x, y = (A := hq.FreeAlgebra("x y")).gens
    assert hq.representation(hq.quotient(A, [y - x - 1]), {x: RAISE})(y) == RAISE + sp.eye(2)
    for relation in (y - x, y - x - 1, y):
        with pytest.raises(hq.HopfQFTError, match="break"):
            hq.representation(hq.quotient(A, [relation]), {x: RAISE, y: LOWER})


def test_a_finite_plug_in_is_held_to_its_table():
    g, x = (T := Taft()).gens
    rho = hq.representation(T, {g: sp.diag(1, -1), x: RAISE})
    assert rho(x * g) == -RAISE and yang_baxter(rho(sweedler_r(T)), [0, 0]).is_zero_matrix
    with pytest.raises(hq.HopfQFTError, match="break the relation"):
        hq.representation(T, {g: sp.eye(2), x: RAISE})
    with pytest.raises(hq.HopfQFTError, match="do not generate x"):
        hq.representation(T, {g: sp.eye(2)})


# They are algebras like any other


def test_pickling_and_display():
    J, D = hq.drinfeld_twist(borel(), jordanian()), hq.drinfeld_double(sweedler())
    for x in (J.coproduct(J.gens[0]), D.r_matrix):
        copy = pickle.loads(pickle.dumps(x))
        assert copy == x and copy * x == x * x and sp.latex(x) and sp.latex(x.algebra)
    g, x = sweedler().gens
    rho = pickle.loads(pickle.dumps(hq.representation(sweedler(), {g: sp.diag(1, -1), x: RAISE})))
    assert rho(g * x) == RAISE and "dimension 2" in repr(rho) and "mapsto" in sp.latex(rho)
    assert hq.verify(J.antipode @ J.product, J.product @ J.braiding @ tensor(J.antipode, J.antipode)).proved
    assert hq.verify(D.antipode**4, D.identity).proved and not hq.verify(D.antipode**2, D.identity)


def test_saved_elements_come_back_with_their_algebras(tmp_path):
    H, J = sweedler(), hq.drinfeld_twist(borel(), jordanian())
    D, dual, plug_in = hq.drinfeld_double(H), hq.Dual(H), hq.drinfeld_double(SuperSweedler())
    named = {"twisted": 2 + J.coproduct(J.gens[0]), "R": D.r_matrix, "all": sum(D.basis()), "form": 3 + dual(H.gens[0])}
    named["both"] = hq.drinfeld_twist(D, D.r_matrix)(D.r_matrix)
    hq.save_elements(tmp_path / "x.json", named)
    assert hq.load_elements(tmp_path / "x.json") == named
    hq.save_elements(tmp_path / "own.json", {"R": plug_in.r_matrix})
    assert hq.load_elements(tmp_path / "own.json", plug_in) == {"R": plug_in.r_matrix}


def test_maps_of_a_twisted_algebra_are_given_on_generators():
    U, J = borel(), hq.drinfeld_twist(borel(), jordanian())
    H, E = J.gens
    inner = hq.algebra_map(J, J, lambda x: hq.inverse(1 + h * E) * x * (1 + h * E))
    assert hq.verify(J.antipode**2, inner).proved and not hq.verify(J.antipode**4, inner)
    assert hq.algebra_map(J, J, {H: H + E})(H * E) == H * E + E**2
    assert hq.algebra_map(J, U, dict(zip(J.gens, U.gens, strict=True)))(E * H) == U.gens[1] * U.gens[0]
    assert pickle.loads(pickle.dumps(hq.derivation(J, {E: E})))(H * E**2) == 2 * H * E**2
    with pytest.raises(hq.HopfQFTError, match="relation 1"):
        hq.algebra_map(J, J, {H: 2 * H})
