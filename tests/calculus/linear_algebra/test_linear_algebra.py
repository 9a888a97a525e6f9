"""Matrices, kernels, images, cohomology, primitive elements and unknown coefficients, against known values."""

import pickle
from itertools import combinations, product
from math import comb
from random import Random

import pytest
import sympy as sp
from colour import ColourSpace
from support.algebras import Ladders

import hopfqft as hq

g, k, t, u, v, w, x, y = sp.symbols("g k t u v w x y")
S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[1, 0, 0], [0, 0, 1], [0, -1, 0]]))
a, c, d = S.fields
LABELLED = hq.SymmetricAlgebra(hq.BosonicSpace("phi") + hq.FermionicSpace("chi"))
phi, chi = LABELLED.fields


def free(even=0, odd=0):
    names = {"even": [f"x{i}" for i in range(even)], "odd": [f"c{i}" for i in range(odd)]}
    return hq.SymmetricAlgebra(hq.FiniteSpace(**names))


def with_matrix(rows):
    """The derivation that has this matrix, filled up with zeros, in degree 1."""
    matrix = sp.Matrix(rows)
    algebra = free(even=max(matrix.shape))
    images = (sum(n * field for n, field in zip(column, algebra.fields, strict=False)) for column in matrix.T.tolist())
    return hq.derivation(algebra, dict(zip(algebra.fields, images, strict=False)))


def coordinates(elements, basis):
    return [sp.Matrix([element.coeff(each) for each in basis]) for element in elements]


def betti(differential, top):
    return [len(hq.cohomology(differential, n)) for n in range(top + 1)]


def special_linear(n):
    """dc = −c², for a traceless matrix of ghosts."""
    algebra = free(odd=n * n - 1)
    ghost = dict(zip(product(range(n), repeat=2), algebra.fields, strict=False))
    whole = {**ghost, (n - 1, n - 1): -sum(ghost[i, i] for i in range(n - 1))}
    return hq.derivation(algebra, {ghost[i, j]: -sum(whole[i, m] * whole[m, j] for m in range(n)) for i, j in ghost})


def brst(factor=-g / 2):
    """su(2), with matter in the adjoint representation."""
    algebra, triples = free(even=3, odd=3), list(product(range(3), repeat=3))
    matter, ghost, images = algebra.fields[:3], algebra.fields[3:], dict.fromkeys(algebra.fields, 0)
    for i, j, m in triples:
        images[matter[i]] -= g * sp.LeviCivita(i, j, m) * ghost[j] * matter[m]
        images[ghost[i]] += factor * sp.LeviCivita(i, j, m) * ghost[j] * ghost[m]
    return hq.derivation(algebra, images, name="s")


class Weighted(hq.PolynomialHopfAlgebra):
    """Primitive generators of given degrees, which are odd where their degree is."""

    def __init__(self, **degrees):
        self.degrees = degrees

    def generators(self, degree):
        return [name for name, own in self.degrees.items() if own == degree]

    def degree_on_generator(self, name):
        return self.degrees[name]

    def grade_on_generator(self, name):
        return self.degrees[name] % 2

    def coproduct_on_generator(self, name):
        return {((name,), ()): 1, ((), (name,)): 1}

    def named(self):
        return [self.element({(name,): 1}) for name in self.degrees]


# Matrices


def test_the_matrix_of_an_exterior_power_holds_the_minors():
    matrix, algebra = sp.Matrix(4, 4, sp.symbols("m:16")), free(odd=4)
    images = {c: sum(matrix[i, j] * algebra.fields[i] for i in range(4)) for j, c in enumerate(algebra.fields)}
    pairs = list(map(list, combinations(range(4), 2)))
    minors = sp.Matrix([[matrix[rows, columns].det() for columns in pairs] for rows in pairs])
    result = hq.matrix_of(hq.algebra_map(algebra, algebra, images), 2)
    assert type(result) is sp.Matrix and result.expand() == minors


def test_the_brst_differential_of_su2_squares_to_zero():
    s = brst()
    assert hq.verify(s @ s, 0 * (s @ s), degree=3)
    for n in range(4):
        first, second = hq.matrix_of(s, n), hq.matrix_of(s, n + 1)
        assert first.shape == (len(s.domain.basis(n + 1)), len(s.domain.basis(n)))
        assert (second * first).is_zero_matrix and not second.is_zero_matrix
    wrong = brst(g / 2)
    assert not (hq.matrix_of(wrong, 2) * hq.matrix_of(wrong, 1)).is_zero_matrix


def test_matrices_multiply_as_maps_compose_even_where_a_map_is_zero():
    lower = hq.derivation(S, {a: 1})
    maps = {lower: -1, lower**3: -3, c * S.identity: 1, c * d * S.identity: 2, S.antipode: 0, S.projection(2): 0}
    for (outer, more), (inner, shift), n in product(maps.items(), maps.items(), range(4)):
        if n + shift >= 0:
            rows = [n + shift + more] * (n + shift + more >= 0)
            assert hq.matrix_of(outer, n + shift) * hq.matrix_of(inner, n) == hq.matrix_of(outer @ inner, n, rows=rows)


def test_maps_to_scalars_have_one_row_and_maps_from_them_one_column():
    assert hq.matrix_of(hq.free_expectation(S), 2) == sp.Matrix([[1, 0, 0, 1]])
    assert hq.matrix_of(S.counit, 1) == sp.zeros(1, 3)
    assert hq.matrix_of(S.unit, 0) == sp.ones(1, 1)
    assert hq.kernel(hq.free_expectation(S), 2) == [a * c, a * d, c * d - a**2]
    assert (hq.image(S.counit, 0), hq.image(S.counit, 1), hq.kernel(S.unit, 0)) == ([1], [], [])


def test_the_rows_of_a_coproduct_are_the_basis_of_the_tensor_square():
    columns = coordinates(map(S.coproduct, S.basis(2)), S.tensor_power(2).basis(2))
    assert hq.matrix_of(S.coproduct, 2) == sp.Matrix.hstack(*columns)
    assert hq.matrix_of(S.product, 3) * hq.matrix_of(S.coproduct, 3) == 2**3 * sp.eye(4)


def test_the_hermite_operator_has_mixed_degree_and_its_polynomial_as_kernel():
    line = free(even=1)
    [z], slope = line.fields, hq.derivation(line, {line.fields[0]: 1})
    hermite = slope**2 - line.grading + 5 * line.identity
    assert hq.matrix_of(hermite, 3) == sp.Matrix([6, 2])
    assert hq.matrix_of(hermite, 3, rows=range(5)) == sp.Matrix([0, 6, 0, 2, 0])
    assert hq.matrix_of(hermite, range(7)).eigenvals() == dict.fromkeys(range(-1, 6), 1)
    assert hq.kernel(hermite, 5) == []
    assert hq.kernel(hermite, range(7)) == [z**5 - 10 * z**3 + 15 * z]


def test_edges_in_values_are_written_out():
    edge = hq.R(S, 1, 1)
    assert edge.doit() == a**2 - 2 * c * d
    assert hq.matrix_of(edge * S.identity, 0) == sp.Matrix([1, 0, 0, -2])
    assert hq.kernel((edge - a**2) * S.identity, 1) == [c, d]
    assert hq.solve_for(edge - u * a**2 - v * c * d, [u, v]) == [{u: 1, v: -2}]


def test_a_function_that_is_given_on_one_degree_only_has_a_matrix():
    with pytest.warns(UserWarning, match="KeyError"):
        assert hq.matrix_of(hq.linear_map(S, S, {a: 0, c: 0, d: 0}.__getitem__), 1) == sp.zeros(3, 3)


# Kernels and images


@pytest.mark.parametrize("seed", range(24))
def test_kernel_and_image_are_those_of_sympy_s_dense_matrices(seed):
    random = Random(seed)
    pool = [[1, -2, 3], [1, sp.Rational(2, 3), -5], [1, g, 0], [1, sp.I, 0], [g, k, 1, 0, 0], [1 / (g + 1), g, 0]]
    size, rank = (11, 8) if seed % 6 < 2 else (4, random.randint(1, 3))
    entries = pool[seed % 6] + [0] * random.choice([0, 4])
    left, right = (sp.Matrix(*shape, lambda *_: random.choice(entries)) for shape in [(size, rank), (rank, size)])
    f = with_matrix(left * right)
    point = {g: sp.Rational(17, 5), k: sp.Rational(-3, 11)}
    matrix, basis = (left * right).subs(point).expand(), f.domain.basis(1)
    reduced, pivots = matrix.T.rref(simplify=True)
    expected = [matrix.nullspace(simplify=True), [reduced[i, :].T for i in range(len(pivots))]]
    for found, vectors in zip([hq.kernel(f, 1), hq.image(f, 1)], expected, strict=True):
        assert [each.subs(point).expand() for each in coordinates(found, basis)] == [each.expand() for each in vectors]


@pytest.mark.parametrize("seed", range(12))
def test_a_kernel_of_numbers_is_sympy_s_whether_sparse_or_dense(seed):
    random = Random(seed)
    entries = [2, -3, 6, 10**20, sp.Rational(5, 4) if seed % 2 else 1] + [0] * [1, 8, 20][seed % 3]
    matrix = sp.Matrix(12, 16, lambda *_: random.choice(entries))
    f = with_matrix(matrix := matrix.col_join(matrix[:3, :] - 7 * matrix[3:6, :]))
    assert coordinates(hq.kernel(f, 1), f.domain.basis(1)) == matrix.nullspace()


def test_a_dense_pencil_is_generic_away_from_its_eigenvalues():
    change = sp.Matrix([[1, 1, 1], [1, 2, 3], [1, 3, 6]])
    pencil = change * sp.diag(1, 2, 3) * change.inv() - g * sp.eye(3)
    assert repr(hq.kernel(with_matrix(pencil), 1)) == "[] (generic: g - 3 ≠ 0, g - 2 ≠ 0, g - 1 ≠ 0)"
    f = with_matrix(pencil.row_join(change[:, 1]))
    [vector] = coordinates(hq.kernel(f, 1), f.domain.basis(1))
    assert sp.simplify(vector - (change[:, 1] / (g - 2)).col_join(sp.ones(1, 1))).is_zero_matrix


def test_a_dependent_row_adds_no_condition():
    f = with_matrix([[0, 1, 1], [1, g, 2], [1, 2 * g - 4, g - 2]])  # the last two rows alone fail at g = 4
    x0, x1, x2 = f.domain.fields
    assert hq.kernel(f, 1) == [(g - 2) * x0 - x1 + x2] and "generic" not in repr(hq.kernel(f, 1))


@pytest.mark.parametrize("n", range(6))
def test_harmonic_polynomials_in_three_variables_have_2n_plus_1_dimensions(n):
    algebra = free(even=3)
    laplacian = sum(hq.derivation(algebra, {each: 1}) ** 2 for each in algebra.fields)
    harmonic = hq.kernel(laplacian, n)
    assert len(harmonic) == 2 * n + 1 and not any(map(laplacian, harmonic))
    assert hq.image(laplacian, n) == (algebra.basis(n - 2) if n > 1 else [])


def test_the_kernel_of_two_rows_of_symbols_is_their_cross_product():
    matrix = sp.Matrix(2, 3, sp.symbols("m:6"))
    f, cross = with_matrix(matrix), matrix[0, :].cross(matrix[1, :]).T
    [vector] = coordinates(hq.kernel(f, 1), f.domain.basis(1))
    assert sp.simplify(vector - cross / cross[2]).is_zero_matrix
    assert repr(hq.kernel(f, 1)).endswith("(generic: m0*m4 - m1*m3 ≠ 0)")


def test_a_finite_algebra_may_map_into_one_with_labels():
    images = {a: phi((x + 1) ** 2), c: phi(x**2 + 2 * x + 1), d: phi(y)}
    assert hq.kernel(hq.linear_map(S, LABELLED, images.get), 1) == [c - a]


def test_a_plug_in_sign_rule_gives_its_own_symmetric_tensors():
    algebra = hq.SymmetricAlgebra(ColourSpace())
    boson, p, _, q, _ = algebra.fields
    symmetric = hq.kernel(algebra.braiding - algebra.tensor_power(2).identity, 2)
    assert hq.tensor(p, q) + hq.tensor(q, p) in symmetric and hq.tensor(p, boson) - hq.tensor(boson, p) in symmetric
    assert len(symmetric) == 2 * (comb(5, 2) + 1)
    assert [len(hq.primitives(algebra, n)) for n in range(4)] == [0, 5, 0, 0]
    assert hq.cohomology(p * algebra.identity, 2) == []


# Hidden zeros, and generic ranks

r2, r3, f1, real = sp.sqrt(2), sp.sqrt(3), sp.Function("f"), sp.Symbol("r", real=True)
SINGULAR = [
    [[1, sp.I], [sp.I, -1]],
    [[r2, 2], [1, r2]],
    [[r2 * g, 2 * sp.I], [g**2, r2 * sp.I * g]],
    [[r2 + r3, 5 + 2 * sp.sqrt(6)], [1, r2 + r3]],
    [[sp.sqrt(3 + 2 * r2), 1 + r2], [1, 1]],
    [[sp.cbrt(2), 2], [1, sp.cbrt(4)]],
    [[sp.GoldenRatio, 1], [1, sp.GoldenRatio - 1]],
    [[sp.exp(2 * sp.pi * sp.I / 3), (r3 * sp.I - 1) / 2], [1, 1]],
    [[sp.cos(sp.pi / 7) - sp.cos(2 * sp.pi / 7), 1], [sp.S.Half - sp.cos(3 * sp.pi / 7), 1]],
    [[sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1, 0], [0, 1]],
    [[sp.sin(t), 1 - sp.cos(t)], [1 + sp.cos(t), sp.sin(t)]],
    [[sp.sin(2 * t), sp.sin(t)], [2 * sp.cos(t), 1]],
    [[1 / (g + 1), 1], [1, g + 1]],
    [[g / (g + 1), 1 - 1 / (g + 1)], [1, 1]],
    [[sp.sqrt(g), g], [1, sp.sqrt(g)]],
    [[sp.sqrt(g + 1), g + 1], [1, sp.sqrt(g + 1)]],
    [[sp.exp(t), sp.cosh(t) + sp.sinh(t)], [1, 1]],
    [[sp.log(6), sp.log(2) + sp.log(3)], [1, 1]],
    [[sp.gamma(g + 1), g], [sp.gamma(g), 1]],
    [[sp.pi, sp.sqrt(sp.pi)], [sp.sqrt(sp.pi), 1]],
    [[f1(g), f1(k)], [f1(g) * g, f1(k) * g]],
]


@pytest.mark.parametrize("rows", SINGULAR, ids=str)
def test_a_hidden_zero_is_no_pivot(rows):
    f = with_matrix(rows)
    [null] = hq.kernel(f, 1)
    assert f(null).equals(0) and len(hq.image(f, 1)) == 1
    [[first, second], last] = rows
    damaged = hq.kernel(with_matrix([[first + sp.Rational(1, 10**40), second], last]), 1)
    assert damaged == []


def test_the_symmetry_of_a_propagator_is_seen():
    two_point = sp.Function("G_chi")
    assert hq.solve_for((u * (two_point(x, y) + two_point(y, x)) - 1) * chi(x), u) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[sp.KroneckerDelta(x, y)]], "jumps"),
        ([[abs(real) + real, 0], [0, abs(real) - real]], "cannot be decided"),
        ([[sp.atan(sp.S.Half) + sp.atan(sp.Rational(1, 3)) - sp.pi / 4]], "cannot be decided"),
    ],
)
def test_a_rank_that_cannot_be_decided_is_refused(rows, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.kernel(with_matrix(rows), 1)


def test_a_generic_result_is_a_list_that_shows_where_it_holds():
    result = hq.kernel(with_matrix([[g, 1, 0], [1, g, 0], [0, 0, 1]]), 1)
    assert isinstance(result, list) and result == [] and str(result) == "[] (generic: g - 1 ≠ 0, g + 1 ≠ 0)"
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert len(hq.kernel(with_matrix([[-1, 1], [1, -1]]), 1)) == 1


@pytest.mark.parametrize("rows", [[[2, 1]], [[r2, sp.pi]], [[1, g]], [[sp.Symbol("m", positive=True)]], [[1 / g]]])
def test_a_result_that_always_holds_is_a_plain_list(rows):
    assert type(hq.kernel(with_matrix(rows), 1)) is list


# Cohomology


def test_the_betti_numbers_of_sl3():
    assert betti(special_linear(3), 9) == [1, 0, 0, 1, 0, 1, 0, 0, 1, 0]


@pytest.mark.slow
def test_the_cohomology_of_sl4_is_that_of_three_spheres():
    poincare = sp.Poly((1 + t**3) * (1 + t**5) * (1 + t**7), t)
    assert betti(special_linear(4), 15) == poincare.all_coeffs()


def test_the_brst_cohomology_of_su2_is_its_invariants_times_one_and_the_volume():
    s = brst()
    square, volume = sum(each**2 for each in s.domain.fields[:3]), sp.prod(s.domain.fields[3:])
    assert [hq.cohomology(s, n) for n in range(5)] == [[1], [], [square], [volume], [square**2]]
    assert repr(hq.cohomology(s, 1)) == "[] (generic: g ≠ 0)"


def test_the_betti_numbers_of_the_heisenberg_algebra_of_five_dimensions():
    algebra = free(odd=5)
    p, q, r, s, z = algebra.fields
    differential = hq.derivation(algebra, {z: p * q + r * s})
    assert betti(differential, 5) == [1, 4, 5, 5, 4, 1]
    classes, exact = hq.cohomology(differential, 2), hq.image(differential, 1)
    assert not any(map(differential, classes))
    assert sp.Matrix.hstack(*coordinates(classes + exact, algebra.basis(2))).rank() == 6


def test_the_koszul_differential_of_a_regular_sequence_leaves_the_quotient():
    algebra = Weighted(p=2, q=2, r=3, s=5)
    p, q, r, s = algebra.named()
    hilbert = sp.Poly(sp.cancel((1 - t**4) * (1 - t**6) / (1 - t**2) ** 2), t)
    assert betti(hq.derivation(algebra, {r: p * q, s: p**3 + q**3}), 10) == hilbert.all_coeffs() + [0] * 4


def test_the_model_of_the_projective_plane_has_its_cohomology():
    algebra = Weighted(p=2, r=5)
    p, r = algebra.named()
    classes = [each for n in range(12) for each in hq.cohomology(hq.derivation(algebra, {r: p**3}), n)]
    assert classes == [1, p, p**2]


def test_closed_polynomial_forms_are_exact():
    algebra = Weighted(p=2, q=2, r=2, dp=3, dq=3, dr=3)
    generators = algebra.named()
    assert betti(hq.derivation(algebra, dict(zip(generators[:3], generators[3:], strict=True))), 10) == [1] + [0] * 10


def test_a_square_that_is_a_hidden_zero_is_zero():
    algebra = free(even=1, odd=2)
    z, p, q = algebra.fields
    hidden = sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1
    assert hq.cohomology(hq.derivation(algebra, {z: z * p, p: hidden * p * q}), 1) == [p, q]


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_cohomology_is_refused_where_the_square_is_not_zero(degree):
    with pytest.raises(hq.HopfQFTError, match="needs d² = 0, but the square of s takes x0 to"):
        hq.cohomology(brst(g / 2), degree)


@pytest.mark.parametrize("degree", [3, 4])
def test_a_square_that_fails_in_one_degree_is_noticed_from_both_sides(degree):
    late = a * (S.projection(3) + S.projection(4))
    assert hq.cohomology(late, 2) == S.basis(2)
    with pytest.raises(hq.HopfQFTError, match=r"takes a\*\*3 to a\*\*5"):
        hq.cohomology(late, degree)


@pytest.mark.parametrize("images", [{a: c}, {c: 1}, {a: a * c + c}, {a: a**2 * c}])
def test_cohomology_is_refused_unless_the_degree_rises_by_one(images):
    with pytest.raises(hq.HopfQFTError, match="must raise the degree by one"):
        hq.cohomology(hq.derivation(S, images), 2)


# Primitive elements


def test_only_the_fields_are_primitive_in_a_symmetric_algebra():
    assert [hq.primitives(S, n) for n in range(4)] == [[], [a, c, d], [], []]


def test_only_the_letters_are_primitive_in_the_shuffle_algebra():
    algebra = hq.ShuffleAlgebra("pq")
    assert hq.primitives(algebra, range(6)) == algebra.basis(1)


def test_the_indecomposables_of_the_shuffle_algebra_are_counted_by_lyndon_words():
    algebra = hq.ShuffleAlgebra("pq")
    rest = algebra.identity - algebra.projection(0)
    products = algebra.product @ hq.tensor(rest, rest)
    assert [2**n - len(hq.image(products, n)) for n in range(1, 7)] == [2, 1, 2, 3, 6, 9]


def test_the_primitive_ladders_are_the_coefficients_of_the_logarithm():
    algebra, symbols = Ladders(), sp.symbols("l1:6")
    rest = sum(symbol * t**n for n, symbol in enumerate(symbols, 1))
    logarithm = sp.expand(sum(-((-rest) ** n) / n for n in range(1, 6)))
    for n in range(1, 6):
        [primitive] = hq.primitives(algebra, n)
        assert sum(x * sp.prod(symbols[i - 1] for i in m.key) for m, x in primitive.terms()) == logarithm.coeff(t, n)


def test_the_primitives_of_rooted_trees_generate_the_forests_freely():
    """The algebra is cofree, so the forests' series is 1/(1 − that of the primitives)."""
    counts = sum(n * t**i for i, n in enumerate([1, 1, 2, 4, 9, 20, 48, 115, 286]))
    expected = sp.series(1 - 1 / counts, t, 0, 9).removeO()
    assert [len(hq.primitives(hq.RootedTrees(), n)) for n in range(9)] == [expected.coeff(t, n) for n in range(9)]


# Unknown coefficients


def test_nilpotence_fixes_the_factor_of_the_ghost_term():
    s = brst(u)
    assert hq.solve_for([s(s(each)) for each in s.domain.fields], [u]) == [{u: -g / 2}]


@pytest.mark.parametrize(
    "equations",
    [
        [u + v - 1, u - v - g],
        [u + v + w, u - 2 * w + 1],
        [u + v, 2 * u + 2 * v - 1],
        [u**2 - 2, v - u],
        [u * v, u + v - 1],
        [u**2 + v**2 - 1, u - v],
        [u**2 + v - 1, u**2 - v - 1, w - 3],
        [u * v - 1],
        [1 / u - 2, v / u - 1],
        [u**2 - g],
        [u**2 - 2, v**2 - 3],
        [u**2 - sp.sin(t), v - 1],
        [u * v - r2 * g, u - v],
    ],
    ids=str,
)
def test_solutions_are_those_of_sympy_for_the_coefficients(equations):
    element = sum(equation * each for equation, each in zip(equations, [a, c * d, c], strict=False))
    found, expected = hq.solve_for([element], [u, v, w]), sp.solve(equations, [u, v, w], dict=True)
    assert sorted(map(str, found)) == sorted(str({x: sp.expand(y) for x, y in each.items()}) for each in expected)


def test_a_solution_that_sympy_loses_is_found():
    assert sp.solve([u * v, u * w], [u, v, w], dict=True) == [{v: 0, w: 0}]
    assert hq.solve_for(u * v * a + u * w * c, [u, v, w]) == [{u: 0}, {v: 0, w: 0}]
    assert repr(hq.solve_for((g * u**2 - u) * a, u)) == "[{u: 0}, {u: 1/g}] (generic)"


@pytest.mark.parametrize("seed", range(12))
def test_every_small_whole_solution_of_a_quadratic_system_is_covered(seed):
    random, unknowns = Random(seed), [u, v, w, x]
    products = [first * second for first, second in combinations([1, *unknowns], 2)]
    equations = [sum(random.choice([1, -1]) * each for each in random.sample(products, 2)) for _ in range(2 + seed % 2)]
    solutions = hq.solve_for(equations, unknowns)
    assert all(sp.simplify(equation.subs(each)) == 0 for each in solutions for equation in equations)
    for values in product(map(sp.Integer, (-1, 0, 1)), repeat=4):
        point = dict(zip(unknowns, values, strict=True))
        covered = any(all(value.xreplace(point) == point[z] for z, value in each.items()) for each in solutions)
        assert covered == all(equation.xreplace(point) == 0 for equation in equations)


def test_no_solution_differs_from_every_solution():
    assert hq.solve_for(S.zero, u) == hq.solve_for([], u) == hq.solve_for(u * c * c, u) == [{}]
    assert hq.solve_for(u * a + c, u) == []
    assert repr(hq.solve_for(u * a + g * c, u)) == "[] (generic: g ≠ 0)"


def test_unknowns_keep_their_assumptions_and_may_be_indexed():
    positive, indexed = sp.Symbol("p", positive=True), sp.IndexedBase("b")
    assert hq.solve_for((positive + 1) * a, positive) == []
    assert hq.solve_for((positive**2 - 4) * a, positive) == [{positive: 2}]
    assert hq.solve_for([indexed[0] * a - 2 * a, indexed[1] - 3], [indexed[0], indexed[1]]) == [
        {indexed[0]: 2, indexed[1]: 3}
    ]


def test_real_unknowns_make_two_equations_of_a_complex_one():
    p, q = sp.symbols("p q", real=True)
    z = p + sp.I * q
    assert hq.solve_for((z - 1 - 2 * sp.I) * a, [p, q]) == [{p: 1, q: 2}]
    assert hq.solve_for((z**2 - 2 * sp.I) * a, [p, q]) == [{p: -1, q: -1}, {p: 1, q: 1}]
    assert hq.solve_for((z - sp.I * u) * a, [p, u]) == [{p: sp.I * u - sp.I * q}]


def test_only_the_positive_roots_of_a_cubic_are_values_of_a_positive_unknown():
    p = sp.Symbol("p", positive=True)
    found = [float(each[p]) for each in hq.solve_for((p**3 - 3 * p + 1) * a, p)]
    assert found == pytest.approx([float(2 * sp.cos(n * sp.pi / 9)) for n in (4, 2)])


def test_roots_that_have_no_radicals_are_all_found():
    solutions = hq.solve_for((u**5 - u - 1) * a + (v - u) * c, [u, v])
    assert all(each[u] == each[v] for each in solutions)
    assert {each[u] for each in solutions} == {sp.rootof(x**5 - x - 1, n) for n in range(5)}


def test_the_variable_in_a_root_is_not_the_unknown_of_that_name():
    root = sp.rootof(x**3 - x - 1, 0)
    assert hq.solve_for((x**2 - root) * a, x) == [{x: -sp.sqrt(root)}, {x: sp.sqrt(root)}]


def test_an_unknown_is_found_under_a_sum_over_labels():
    total = hq.sum_over((u * f1(x) - 2 * f1(x)) * LABELLED.one, x)
    assert hq.solve_for(total * phi(1), u) == [{u: 2}]
    assert hq.solve_for(sp.Integral(u * x, (x, 0, 1)) - 1, u)[0][u].doit() == 2


def test_the_value_of_a_function_is_generic_as_a_symbol_is():
    assert repr(hq.solve_for([u**2 - f1(1), u - 1], u)) == "[] (generic)"
    assert "generic" in repr(hq.kernel(sp.Integral(f1(x), (x, 0, 1)) * S.identity, 1))


def test_sums_over_a_range_of_numbers_are_written_out():
    images = {a: hq.sum_over(x * phi(x), (x, 1, 2)), c: phi(1), d: phi(2)}
    assert hq.kernel(hq.linear_map(S, LABELLED, images.get), 1) == [d + (c - a) / 2]
    ansatz = hq.sum_over(f1(x) * chi(x) * chi(3), (x, 1, 3))
    assert hq.solve_for(ansatz - chi(3) * chi(1), [f1(1), f1(2), f1(3)]) == [{f1(1): -1, f1(2): 0}]


def test_an_unknown_is_not_divided_by_a_hidden_zero():
    hidden = sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1
    assert hq.solve_for((hidden * u - 1) * a, u) == []
    assert hq.solve_for((hidden * u**2 + u - 1) * a + hidden * c, u) == [{u: 1}]


def test_an_ansatz_in_fields_with_labels_is_solved_with_its_signs():
    assert hq.solve_for(u * chi(x) * chi(y) + chi(y) * chi(x) + (v - 2) * phi(x), [u, v]) == [{u: 1, v: 2}]


# Bad input


class Unlisted(hq.ShuffleAlgebra):
    def basis_keys(self, degree):
        return ["p" * degree]


@pytest.mark.parametrize("function", [hq.matrix_of, hq.kernel, hq.image, hq.cohomology])
def test_bases_that_are_infinite_partial_or_too_large_are_refused(function):
    graphs, large = hq.ConnesKreimer(hq.load_theory("phi4")), free(even=10)
    with pytest.raises(hq.HopfQFTError, match="is infinite, since phi takes any labels"):
        function(LABELLED.identity, 1)
    with pytest.raises(hq.HopfQFTError, match="lists only part of its basis"):
        function(graphs.identity, 1)
    with pytest.raises(hq.HopfQFTError, match="has no basis"):
        function(hq.GenericHopfAlgebra().identity, 1)
    with pytest.raises(hq.LimitError, match="longer than the limit of 54"):
        function(0 * large.identity, 2, limit=54)
    assert len(function(0 * large.identity, 2, limit=55)) in (0, 55, 55**2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hq.kernel(free(even=10, odd=3).identity, 1000), "limit of 100,000"),
        (lambda: hq.primitives(hq.ShuffleAlgebra("pq"), 50, limit=1000), "limit of 1,000"),
        (lambda: hq.primitives(LABELLED, 2), "infinite"),
        (lambda: hq.matrix_of(hq.linear_map(S, LABELLED, lambda _: phi(x)), 1), "infinite"),
        (lambda: hq.kernel(lambda each: each, 1), "must be of type LinearMap"),
        (lambda: hq.primitives(S.identity, 1), "must be of type HopfAlgebra"),
        (lambda: hq.image(S.identity, -1), "whole number"),
        (lambda: hq.kernel(S.identity, "2"), "whole number"),
        (lambda: hq.cohomology(S.identity, [1, 2]), "whole number"),
        (lambda: hq.cohomology(S.coproduct, 1), "stays in one algebra"),
        (lambda: hq.matrix_of(c * S.identity, 1, rows=1), "has values of degree 2"),
        (lambda: hq.matrix_of(Unlisted("pq").element({"q": 1}) * Unlisted("pq").identity, 1), "not in the basis"),
        (lambda: hq.kernel(hq.linear_map(S, S, lambda m: (g * m).subs(g, 0.5)), 1), "must be exact"),
        (lambda: hq.solve_for(a, [a]), "must be symbols"),
        (lambda: hq.solve_for(a, []), "must be symbols"),
        (lambda: hq.solve_for(S.identity, u), "takes elements"),
        (lambda: hq.solve_for(sp.Eq(u, 1), u), "takes elements"),
        (lambda: hq.solve_for(phi(u) - phi(1), u), "holds an unknown"),
        (lambda: hq.solve_for(u * hq.R(LABELLED, 1, 1), u), "cannot be written out"),
        (lambda: hq.solve_for(u * sp.KroneckerDelta(x, y) * (phi(x) - phi(y)), u), "ties labels together"),
        (lambda: hq.solve_for((u**5 - u - g) * a + (v - u) * c, [u, v]), "Cannot write all solutions"),
        (lambda: hq.solve_for(u * hq.sum_over(phi(x), (x, 1, k)) - phi(1), u), "cannot be written out"),
        (lambda: hq.image(hq.linear_map(S, LABELLED, lambda _: hq.sum_over(phi(x), x)), 1), "cannot be written out"),
        (lambda: hq.solve_for(hq.sum_over(f1(x) * LABELLED.one, (x, 1, k)) - f1(1), f1(1)), "at other labels too"),
        (lambda: hq.solve_for(hq.sum_over(f1(x) * LABELLED.one, x) - f1(y), f1(y)), "at other labels too"),
        (lambda: hq.solve_for((f1(x).diff(x) - 1) * a, f1(x)), "at other labels too"),
        (lambda: hq.solve_for((u * sp.conjugate(u) - 1) * a, u), "with real symbols"),
        (lambda: hq.solve_for((real**3 - r2 * real + 3) * a, real), "meets the assumptions"),
        (lambda: hq.kernel(with_matrix([[1 / (sp.sqrt(3 + 2 * r2) - 1 - r2)]]), 1), "which is zero"),
        (lambda: hq.solve_for((u**3 + u * v**3 + v**3) * a, [u, v]), r"all solutions of \[u\*\*3"),
        (lambda: hq.solve_for((sp.sqrt(u) - g) * a, u), "unknown inside sqrt"),
        (lambda: hq.solve_for((sp.sin(u) ** 2 + sp.cos(u) ** 2 - 1) * a, u), "unknown inside"),
        (lambda: hq.solve_for((sp.exp(f1(1)) - 2) * a, f1(1)), "unknown inside exp"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        call()
