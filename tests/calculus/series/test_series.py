"""exp, log and inverse, against their defining sums, SymPy's series and closed forms."""

from itertools import combinations
from math import factorial, prod
from random import Random

import pytest
import sympy as sp
from colour import ColourSpace
from support.algebras import BOSONS, FERMIONS, LABELLED, MIXED, Ladders, e, g, x, y
from support.plugins import OwnShuffles

import hopfqft as hq

a, c, d = MIXED.fields
COLOUR = hq.SymmetricAlgebra(ColourSpace())
HIDDEN_ZERO = sp.sin(e) ** 2 + sp.cos(e) ** 2 - 1


class Words(hq.GradedAlgebra):
    """Words in p and q, in which those beyond a length vanish."""

    one_basis = ""

    def __init__(self, longest=10**9):
        self.longest = longest

    def product_on_basis(self, u, w):
        return {u + w: 1} if len(u + w) <= self.longest else {}

    def degree_on_basis(self, word):
        return len(word)

    def basis_keys(self, degree):
        return [letter + word for letter in "pq" for word in self.basis_keys(degree - 1)] if degree else [""]


class Powers(hq.GradedAlgebra):
    """tⁿ = ``last``, for a t of the given degree, times the powers of a central s of degree 1."""

    one_basis = (0, 0)

    def __init__(self, n, last, degree):
        self.n, self.last, self.degree = n, last, degree
        self.commutative = True

    def product_on_basis(self, u, w):
        return {((u[0] + w[0]) % self.n, u[1] + w[1]): self.last ** ((u[0] + w[0]) // self.n)}

    def degree_on_basis(self, key):
        return self.degree * key[0] + key[1]

    def basis_keys(self, degree):
        return [(k, degree - self.degree * k) for k in range(self.n) if self.degree * k <= degree]

    def letters(self):
        return self.element({(1, 0): 1}), self.element({(0, 1): 1})


class Anticommuting(hq.FieldSpace):
    """u and v anticommute with each other, and neither squares to zero."""

    class Rule(hq.SignRule):
        neutral = (0, 0)

        def add(self, g, h):
            return g[0] ^ h[0], g[1] ^ h[1]

        def sign(self, g, h):
            return (-1) ** (g[0] * h[1] + g[1] * h[0])

    sign_rule = Rule()
    fields = (hq.Field("u", grade=(1, 0)), hq.Field("v", grade=(0, 1)))

    def propagator(self, a, b):
        return 0


ALGEBRAS = {
    "mixed": MIXED,
    "bosons": BOSONS,
    "fermions": FERMIONS,
    "labelled": LABELLED,
    "colour": COLOUR,
    "anticommuting": hq.SymmetricAlgebra(Anticommuting()),
    "tensors": MIXED.tensor_power(2),
    "colour tensors": COLOUR.tensor_power(2),
    "ladders": Ladders(),
    "words": Words(),
    "tensors of words": Words().tensor_power(2),
    "shuffles": hq.ShuffleAlgebra("uv"),
}
COEFFICIENTS = {
    hq.exp: lambda n: sp.Rational(1, factorial(n)),
    hq.log: lambda n: sp.Rational(-((-1) ** n), n) if n else 0,
    hq.inverse: lambda n: (-1) ** n,
}


def through(element, degree):
    return sum(element.algebra.projection(n)(element) for n in range(degree + 1))


def assert_defining_sums(u, powers, degree=None):
    for function, coefficient in COEFFICIENTS.items():
        expected = sum(coefficient(n) * u**n for n in range(powers + 1))
        found = function(u if function is hq.exp else 1 + u, degree=degree)
        assert found == (expected if degree is None else through(expected, degree))


def random_sum(basis, seed, terms=5):
    random = Random(seed)
    scalars = [1, -2, 3, sp.Rational(2, 3), *[e, g + 1] * (seed % 2)]
    return sum(random.choice(scalars) * random.choice(basis) for _ in range(terms))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ALGEBRAS)
def test_a_cut_series_is_the_beginning_of_its_defining_sum(name, seed):
    algebra = ALGEBRAS[name]
    assert_defining_sums(random_sum(algebra.basis(1) + algebra.basis(2), seed, 4), 4, degree=4)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["mixed", "fermions", "colour", "tensors", "colour tensors"])
def test_a_series_ends_if_each_term_squares_to_zero(name, seed):
    basis = [each for n in (1, 2, 3) for each in ALGEBRAS[name].basis(n) if not (each**2)]
    u = random_sum(basis, seed, 7)
    assert not (u**8)
    assert_defining_sums(u, 7)


def test_series_of_bosons_are_those_of_sympy():
    p, q = BOSONS.fields
    t = sp.Symbol("t")
    for own, theirs in [(hq.exp, sp.exp), (hq.log, sp.log), (hq.inverse, lambda u: 1 / u)]:
        series = sp.series(theirs(3 + t * x + t**2 * (e * x * y - y**2 / 2)), t, 0, 5).removeO().subs(t, 1)
        expected = sum(n * p**i * q**j for (i, j), n in sp.Poly(series, x, y).terms())
        assert own(3 + p + e * p * q - q**2 / 2, degree=4) == expected


def test_the_exponential_of_ladders_counts_sets_of_lists():
    """With every generator set to 1, this is exp(t/(1 − t)), whose coefficients are sums of Lah numbers."""
    series = hq.exp(Ladders().element({(n,): 1 for n in range(1, 7)}), degree=6)
    counts = [factorial(n) * sum(k for m, k in series.terms() if m.degree == n) for n in range(7)]
    assert counts == [1, 1, 3, 13, 73, 501, 4051]


def test_the_logarithm_of_a_product_of_exponentials_is_baker_campbell_hausdorff():
    p, q = Words().basis(1)

    def bracket(u, w):
        return u * w - w * u

    pq = bracket(p, q)
    expected = p + q + pq / 2 + (bracket(p, pq) - bracket(q, pq)) / 12 - bracket(q, bracket(p, pq)) / 24
    assert hq.log(hq.exp(p, degree=4) * hq.exp(q, degree=4), degree=4) == expected


def test_the_exponential_of_a_primitive_element_is_group_like():
    series = hq.exp(e * a, degree=5)
    assert hq.exp(MIXED.coproduct(e * a), degree=5) == through(hq.tensor(series, series), 5) == MIXED.coproduct(series)


def test_series_that_end_need_no_degree():
    p, q, r, s = FERMIONS.fields
    assert hq.exp(p * q + r * s) == 1 + p * q + r * s + p * q * r * s
    assert hq.exp(a * c * d) == 1 + a * c * d
    assert hq.exp(p + e * q + p * r * s) == 1 + p + e * q + p * r * s
    assert hq.exp(a * c + d) == 1 + a * c + d


def test_fermions_of_two_colours_commute_in_a_series():
    w, p, _, q, _ = COLOUR.fields
    assert hq.exp(p + q) == 1 + p + q + p * q
    assert hq.exp(w + p, degree=2) == 1 + w + p + w**2 / 2


def test_anticommuting_bosons_square_to_a_sum_of_squares():
    u, v = ALGEBRAS["anticommuting"].fields
    assert hq.exp(u + v, degree=2) == 1 + u + v + (u**2 + v**2) / 2
    assert hq.exp(u * v, degree=4) == 1 + u * v - u**2 * v**2 / 2


def test_a_long_series_that_ends_is_undone_by_log_and_inverse():
    fields = hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"c{n}" for n in range(10)])).fields
    u = random_sum([prod(each) for n in (1, 2, 2, 2, 3) for each in combinations(fields, n)], 0, 40) + fields[0]
    assert hq.log(hq.exp(u)) == u
    assert hq.inverse(hq.exp(u)) == hq.exp(-u) == hq.exp(-u, degree=10**9)
    assert hq.inverse(g + u) * (g + u) == 1


def test_a_series_ends_in_an_algebra_that_is_not_free():
    p, q = Words(longest=5).basis(1)
    assert_defining_sums(p + e * q * p + q, 5)
    t, s = Powers(60, 0, 1).letters()
    assert hq.inverse(1 - t) == sum(t**n for n in range(60))
    t, s = Powers(200, 0, 1).letters()
    assert hq.inverse(1 - t, degree=10**6) == sum(t**n for n in range(200))
    t, s = Powers(3, 0, 1).letters()
    assert hq.exp(t + t * s) == 1 + t + t * s + t**2 * (1 + s) ** 2 / 2


def test_a_series_may_end_in_a_hopf_algebra_with_signs():
    v, uv = (OwnShuffles("uv").element({word: 1}) for word in ("v", "uv"))
    assert hq.exp(v + v * uv) == 1 + v + v * uv != 1 + v


def test_nilpotent_terms_of_degree_zero_are_summed_in_full():
    t, s = Powers(3, 0, 0).letters()
    assert hq.exp(t + s, degree=2) == (1 + t + t**2 / 2) * (1 + s + s**2 / 2)
    assert_defining_sums(t + s, 5, degree=3)


def test_other_terms_of_degree_zero_are_refused():
    t, s = Powers(2, 1, 0).letters()
    with pytest.raises(hq.HopfQFTError, match="does not end at any degree"):
        hq.exp(t + s, degree=2)


def test_a_product_that_lowers_the_degree_cannot_be_cut():
    t, _ = Powers(2, 1, 1).letters()
    with pytest.raises(hq.HopfQFTError, match="does not add degrees"):
        hq.exp(t, degree=4)


def test_edges_stay_formal_in_a_cut_series():
    for algebra in (MIXED, LABELLED):
        edge = hq.R(algebra, 1, 2, vertices=2)
        assert hq.exp(edge, degree=5) == 1 + edge + edge**2 / 2
        assert_defining_sums(edge + random_sum(edge.algebra.basis(1), 1, 2), 4, degree=4)


def test_a_series_in_edges_ends_if_it_does_once_they_are_written_out():
    edge = hq.R(FERMIONS, 1, 2, vertices=2)
    assert hq.exp(edge) == sum(edge.doit() ** n / factorial(n) for n in range(5))
    edge = hq.R(MIXED, 1, 2, vertices=2)
    assert hq.exp(edge * hq.tensor(c, d)) == 1 + edge * hq.tensor(c, d)
    fermions = edge - hq.tensor(a, a) / 2
    assert hq.exp(fermions).equals(1 + fermions + fermions**2 / 2)


ENDLESS = {
    "a boson": a,
    "a boson among fermions": c * d + a**2 + c,
    "a colour boson": COLOUR.fields[0],
    "anticommuting bosons": prod(ALGEBRAS["anticommuting"].fields),
    "a tensor": hq.tensor(a, a) + hq.tensor(c, d),
    "an edge with a boson": hq.R(MIXED, 1, 2, vertices=2),
    "an edge of fermions with labels": hq.R(hq.SymmetricAlgebra(hq.FermionicSpace("chi")), 1, 2, vertices=2),
    "a letter": e * Words().basis(1)[0],
    "words": sum(Words().basis(1)),
    "shuffles": sum(hq.ShuffleAlgebra("uv").basis(3)),
    "signed shuffles": sum(OwnShuffles("u").basis(2)),
    "a root of unity": Powers(2, 1, 0).letters()[0],
}


@pytest.mark.parametrize("name", ENDLESS)
def test_a_series_that_does_not_end_asks_for_a_degree(name):
    for function in COEFFICIENTS:
        with pytest.raises(hq.HopfQFTError, match=r"does not (seem to )?end.*degree=6|divisor of zero"):
            function(1 + ENDLESS[name])


def test_a_series_too_long_for_memory_is_refused():
    with pytest.raises(hq.LimitError):
        hq.exp(a, degree=10**9)
    psi, psibar = LABELLED.fields[:2]
    for function in COEFFICIENTS:
        with pytest.raises(hq.LimitError):
            function(1 + sum(psibar(n) * psi(n) for n in range(60)))


def test_a_long_sum_of_odd_terms_squares_to_zero():
    u = sum(n * LABELLED.fields[0](n) for n in range(2000))
    assert (hq.exp(u), hq.log(1 + u), hq.inverse(1 + u)) == (1 + u, u, 1 - u)


def test_the_constant_term_goes_through_the_scalar_function():
    assert hq.exp(g + c * d) == sp.exp(g) * (1 + c * d)
    assert hq.log(g + c * d) == sp.log(g) + c * d / g
    assert hq.log(-2 + c * d) == sp.log(2) + sp.I * sp.pi - c * d / 2
    assert hq.inverse(g + 1 + c * d) == 1 / (g + 1) - c * d / (g + 1) ** 2
    assert hq.exp(sp.I * sp.pi + c) == -1 - c
    assert [f(g + a, degree=0) for f in COEFFICIENTS] == [f(g * MIXED.one) for f in COEFFICIENTS]
    assert [f(g * MIXED.one) for f in COEFFICIENTS] == [sp.exp(g), sp.log(g), 1 / g]
    assert hq.exp(MIXED.zero) == hq.exp(hq.GenericHopfAlgebra().zero).coeff(1) == 1


@pytest.mark.parametrize("constant", [0, HIDDEN_ZERO, sp.log(6) - sp.log(2) - sp.log(3)])
@pytest.mark.parametrize("function", [hq.log, hq.inverse])
def test_log_and_inverse_need_a_constant_term(function, constant):
    for rest in (c * d, MIXED.zero):
        with pytest.raises(hq.HopfQFTError, match="no constant term"):
            function(constant + rest, degree=3)


def test_a_term_that_is_zero_in_disguise_does_not_keep_a_series_going():
    assert hq.exp(HIDDEN_ZERO + HIDDEN_ZERO * a + c) == 1 + c
    field = LABELLED.fields[2]
    assert hq.exp(sp.KroneckerDelta(x, y) * (field(x) - field(y))) == 1
    assert hq.exp(HIDDEN_ZERO * Words().basis(1)[0]) == 1


def test_a_float_that_was_substituted_stays():
    assert float(hq.exp((g + c * d).subs(g, 0.5)).coeff(c * d)) == pytest.approx(1.6487212707)


def test_the_functions_of_a_plain_expression_are_those_of_sympy():
    assert (hq.exp(g), hq.exp(0), hq.exp(g, degree=2), hq.log(2 * g)) == (sp.exp(g), 1, sp.exp(g), sp.log(2 * g))
    assert (hq.inverse(3), hq.inverse(g + 1)) == (sp.Rational(1, 3), 1 / (g + 1))
    for zero in (0, HIDDEN_ZERO):
        with pytest.raises(hq.HopfQFTError, match="no inverse"):
            hq.inverse(zero)


@pytest.mark.parametrize("function", COEFFICIENTS)
def test_bad_arguments_are_refused(function):
    for value in ("a", None, [a], MIXED.antipode, LABELLED.fields[0], sp.Matrix([[a]])):
        with pytest.raises(hq.HopfQFTError, match="takes an element or a scalar"):
            function(value)
    for degree in (-1, 2.0, g, True):
        with pytest.raises(hq.HopfQFTError, match="degree must be a whole number"):
            function(1 + a, degree=degree)
