"""Derivatives against their definition, and Berezin integrals against determinants and Pfaffians."""

from itertools import combinations, product
from math import prod
from random import Random

import pytest
import sympy as sp
from colour import ColourSpace
from support.algebras import FERMIONS, LABELLED, MIXED, e, g, x, y, z
from sympy.polys.matrices import DomainMatrix

import hopfqft as hq

a, c, d = MIXED.fields
psi, psibar, A, chi = LABELLED.fields
delta = sp.KroneckerDelta
COLOUR = hq.SymmetricAlgebra(ColourSpace())
GENERATORS = {
    "mixed": MIXED.fields,
    "fermions": FERMIONS.fields,
    "colour": COLOUR.fields,
    "labelled": [psi(1), psi(2), psibar(1), A(1), A(1, 2), chi(1)],
    "tensors": MIXED.tensor_power(3).basis(1),
    "colour tensors": COLOUR.tensor_power(2).basis(1),
}


def odd(count):
    return hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"c{n}" for n in range(count)])).fields


def integers(size, seed=0):
    random = Random(seed)
    return sp.Matrix(size, size, lambda i, j: random.randint(-9, 9))


def symbols(size):
    return sp.Matrix(size, size, lambda i, j: sp.Symbol(f"A{i}{j}"))


def form(left, matrix, right):
    return sum(u * matrix[i, j] * w for (i, u), (j, w) in product(enumerate(left), enumerate(right)))


def determinant(matrix):
    """By the expansion along the first row, in SymPy's polynomials."""
    matrix = DomainMatrix.from_Matrix(matrix)
    rows = matrix.to_list()

    def minor(columns):
        row = rows[-len(columns)]
        return (
            sum((-1) ** k * row[j] * minor(columns[:k] + columns[k + 1 :]) for k, j in enumerate(columns))
            if columns
            else 1
        )

    return matrix.domain.to_sympy(matrix.det() if matrix.domain.is_ZZ else minor(list(range(len(rows)))))


def pfaffian(matrix, indices):
    """The sum over perfect matchings."""
    if not indices:
        return 1
    first, *rest = indices
    return sum((-1) ** k * matrix[first, j] * pfaffian(matrix, rest[:k] + rest[k + 1 :]) for k, j in enumerate(rest))


@pytest.mark.parametrize("name", GENERATORS)
def test_a_derivative_takes_the_generator_off_its_side(name):
    random = Random(1)
    for generator in GENERATORS[name]:
        others = [each for each in GENERATORS[name] if each != generator]
        u = sum(k * prod(random.choices(others, k=n), start=generator**0) for n in range(4) for k in (2, e))
        for n in (1, 2, 3) if generator**2 else (1,):
            assert hq.derivative(generator**n * u + u, generator) == n * generator ** (n - 1) * u
            assert hq.derivative(u * generator**n + u, generator, side="right") == n * u * generator ** (n - 1)


def test_a_derivative_passes_a_generator_with_the_sign_of_the_rule():
    w, p, pbar, q, _ = COLOUR.fields
    assert [hq.derivative(each * q, q) for each in (w, p)] == [-w, p]
    assert [hq.derivative(p * each, p, side="right") for each in (w, pbar, q)] == [-w, -pbar, q]
    assert hq.derivative(hq.tensor(c, d), hq.tensor(MIXED.one, d)) == -hq.tensor(c, MIXED.one)


def test_the_derivative_of_a_field_by_itself_is_a_delta_for_each_label():
    assert hq.derivative(A(y), A(x)) == delta(x, y)
    assert hq.derivative(A(y, e), A(x, g)) == hq.derivative(A((y, e)), A((x, g))) == delta(x, y) * delta(e, g)
    assert hq.derivative(A(1) + A(x, y) + psi(2) + A(2) ** 2, A(2)) == 2 * A(2)
    assert hq.derivative(psi(x) * psi(y), psi(z)) == delta(x, z) * psi(y) - delta(y, z) * psi(x)
    assert hq.derivative(psi(x) * psi(y), psi(z), side="right") == delta(y, z) * psi(x) - delta(x, z) * psi(y)


def test_a_derivative_commutes_with_giving_the_labels_values():
    m = psi(x) * psibar(y) * psi(y) * A(x) * A(y) + psi(1) * psi(x)
    for field, side, values in product((psi, A), ("left", "right"), product((1, 2), repeat=3)):
        rule = dict(zip((x, y, z), values, strict=True))
        found = hq.derivative(m, field(z), side=side).subs(rule)
        assert found == hq.derivative(m.subs(rule), field(rule[z]), side=side)


def test_generators_need_not_be_fields():
    one, two = hq.ConnesKreimer(hq.load_theory("phi4"), dimension=4).basis(1)[:2]
    assert hq.derivative(one * two**3 + one, two) == 3 * one * two**2


def test_a_derivative_sees_the_fields_at_the_ends_of_an_edge():
    edges = hq.R(MIXED, 1, 2, vertices=2) ** 2 * hq.tensor(a, c)
    for generator, side in product(MIXED.tensor_power(2).basis(1), ("left", "right")):
        assert hq.derivative(edges, generator, side=side).doit() == hq.derivative(edges.doit(), generator, side=side)


def test_the_derivative_of_a_scalar_is_zero():
    assert hq.derivative(g, c) == MIXED.zero


@pytest.mark.parametrize("matrix", [symbols(6), integers(10)], ids=["symbols", "integers"])
def test_the_gaussian_integral_over_pairs_is_the_determinant(matrix):
    fields = odd(2 * matrix.rows)
    assert hq.berezin(hq.exp(-form(fields[::2], matrix, fields[1::2])), *fields) == determinant(matrix)


@pytest.mark.parametrize("matrix", [symbols(6), integers(10)], ids=["symbols", "integers"])
def test_the_gaussian_integral_over_single_fields_is_the_pfaffian(matrix):
    matrix, fields = matrix.upper_triangular(1) - matrix.upper_triangular(1).T, odd(matrix.rows)
    expected = sp.expand(pfaffian(matrix, list(range(matrix.rows))))
    assert expected != 0
    assert hq.berezin(hq.exp(-form(fields, matrix, fields) / 2), *fields) == expected
    assert hq.berezin(hq.exp(form(fields, matrix, fields) / 2), *reversed(fields)) == expected


@pytest.mark.parametrize("matrix", [symbols(2), integers(4)], ids=["symbols", "integers"])
def test_sources_give_the_determinant_times_the_exponential_of_the_inverse(matrix):
    n = matrix.rows
    fields, (eta, etabar) = (
        [f(k) for k in range(n) for f in (psibar, psi)],
        ([chi(k, j) for k in range(n)] for j in (0, 1)),
    )
    bars, plain = fields[::2], fields[1::2]
    action = -form(bars, matrix, plain) + form(etabar, sp.eye(n), plain) + form(bars, sp.eye(n), eta)
    exponent = form(etabar, matrix.inv(), eta)
    expected = matrix.det() * sum(exponent**k / sp.factorial(k) for k in range(n + 1))
    assert hq.berezin(hq.exp(action), *fields) == expected


def test_sources_give_the_pfaffian_times_the_exponential_of_the_inverse():
    matrix, fields = integers(4, 1) - integers(4, 1).T, odd(8)
    theta, eta = fields[:4], fields[4:]
    exponent = -form(eta, matrix.inv(), eta) / 2
    found = hq.berezin(hq.exp(-form(theta, matrix, theta) / 2 + form(eta, sp.eye(4), theta)), *theta)
    assert found == pfaffian(matrix, [0, 1, 2, 3]) * (1 + exponent + exponent**2 / 2)


def test_a_linear_change_of_variables_gives_the_determinant():
    matrix, fields = integers(4), FERMIONS.fields
    assert hq.berezin(prod(matrix * sp.Matrix(fields)), *reversed(fields)) == matrix.det()


def test_the_last_variable_of_an_integral_acts_first():
    assert (hq.berezin(d * c, c, d), hq.berezin(d * c, d, c), hq.berezin(d * c, c, c)) == (1, -1, 0)
    _, p, _, q, _ = COLOUR.fields
    assert hq.berezin(p * q, p, q) == hq.berezin(p * q, q, p) == 1


@pytest.mark.parametrize("name", GENERATORS)
def test_an_integral_is_the_repeated_left_derivative(name):
    generators = GENERATORS[name][:6]
    m = prod(1 + k * each for k, each in enumerate(generators, 1))
    for first, second in combinations([each for each in generators if not (each**2)], 2):
        assert hq.berezin(m, first, second) == hq.derivative(hq.derivative(m, second), first) != 0


def test_an_integral_over_labels_that_may_coincide_vanishes_where_they_do():
    assert hq.berezin(psi(y) * psi(x), psi(x), psi(y)) == 1 - delta(x, y) ** 2
    assert hq.berezin(psi(y), psi(x)) == delta(x, y)


def test_an_integral_is_a_sympy_scalar_if_no_field_is_left():
    values = [hq.berezin(g * c, c), hq.berezin(a, c), hq.berezin(g, c), hq.berezin(3), hq.berezin(MIXED.one)]
    assert values == [g, 0, 0, 3, 1]
    assert all(isinstance(each, sp.Expr) and not isinstance(each, hq.Element) for each in values)
    assert hq.berezin(c + a * c, c) == 1 + a


@pytest.mark.parametrize("field", [a, A(x), COLOUR.fields[0]])
def test_a_berezin_integral_over_an_even_field_is_refused(field):
    with pytest.raises(hq.HopfQFTError, match=r"is even.*integrate_out"):
        hq.berezin(field, field)


@pytest.mark.parametrize("function", [hq.derivative, hq.berezin])
@pytest.mark.parametrize(
    ("element", "variable", "message"),
    [
        (c, 2 * c, "not a generator"),
        (c, c + d, "not a generator"),
        (c, 1 + c, "not a generator"),
        (c, a * c, "not a generator"),
        (c, MIXED.one, "not a generator"),
        (c, MIXED.zero, "not a generator"),
        (c, c * hq.R(MIXED, 1, 1, vertices=1), "not a generator"),
        (c, g, r"x\.diff"),
        (c, [c, d], "one by one"),
        (psi(x), psi, "needs a label"),
        (c, psi(x), "different algebras"),
        (hq.tensor(c, d), c, "which tensor factor"),
        ("c", c, "must be a number"),
        (1, hq.ShuffleAlgebra("u").basis(1)[0], "not free on generators"),
    ],
)
def test_bad_variables_are_refused(function, element, variable, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        function(element, variable)


def test_a_side_is_left_or_right():
    with pytest.raises(hq.HopfQFTError, match='"left" or "right"'):
        hq.derivative(c, c, side="up")


def test_the_derivative_of_a_sum_is_the_functional_derivative():
    z, x, i, j, k, n = sp.symbols("z x i j k N")
    psi, psibar, photon = hq.SymmetricAlgebra(
        hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A")
    ).fields
    vertex = hq.sum_over(psibar(z) * psi(z) * photon(z), z)
    assert hq.derivative(vertex, psibar(x)) == psi(x) * photon(x)
    assert hq.derivative(vertex, psi(x), side="right") == psibar(x) * photon(x) == -hq.derivative(vertex, psi(x))
    assert hq.derivative(vertex, photon(x, k)) == psibar(x, k) * psi(x, k)
    square = hq.sum_over(photon(z, i) ** 2 * photon(z, j) ** 2, z, (i, 1, n), (j, 1, n))
    assert hq.derivative(square, photon(x, k)) == 4 * photon(x, k) * hq.sum_over(photon(x, i) ** 2, (i, 1, n))
    weight = hq.exp(vertex, degree=9)
    assert hq.derivative(weight, photon(x)) == psibar(x) * psi(x) * hq.exp(vertex, degree=6)
    assert hq.log(weight, degree=9) == vertex


def test_a_determinant_from_a_sum_over_labels():
    i, j, entry = *sp.symbols("i j"), sp.Function("M")
    psi, psibar = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar")).fields
    action = hq.sum_over(psibar(i) * entry(i, j) * psi(j), (i, 0, 2), (j, 0, 2))
    measure = [field(n) for n in range(3) for field in (psibar, psi)]
    determinant = sp.Matrix(3, 3, lambda a, b: entry(a, b)).det().expand()
    assert hq.berezin(hq.exp(-action), *measure) == hq.berezin(-(action**3) / 6, *measure) == determinant
