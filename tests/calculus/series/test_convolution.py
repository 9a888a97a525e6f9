"""Series under convolution are held to sums of plain convolutions, and to closed forms."""

from math import comb, factorial
from random import Random

import pytest
import sympy as sp
from support.algebras import LABELLED, MIXED, e, g, x

import hopfqft as hq

a, c, d = MIXED.fields


class Words(hq.GradedAlgebra):
    """Free on an even letter p and an odd one q."""

    one_basis = ""

    def product_on_basis(self, u, w):
        return {u + w: 1}

    def degree_on_basis(self, word):
        return len(word)

    def grade_on_basis(self, word):
        return word.count("q") % 2

    def basis_keys(self, degree):
        return [letter + word for letter in "pq" for word in self.basis_keys(degree - 1)] if degree else [""]


class Signs(hq.HopfAlgebra):
    """The algebra of the group of two elements."""

    one_basis = 0

    def product_on_basis(self, m, n):
        return {m ^ n: 1}

    def coproduct_on_basis(self, n):
        return {(n, n): 1}

    def degree_on_basis(self, n):
        return 0

    def basis_keys(self, degree):
        return [] if degree else [0, 1]


def random_map(domain, codomain, seed):
    """Of mixed grade, and 0 on 1."""
    draw, values = Random(seed), [each for n in range(3) for each in codomain.basis(n)]
    table = {
        u: e * draw.choice(values) + draw.randint(1, 5) * draw.choice(values)
        for n in (1, 2, 3)
        for u in domain.basis(n)
    }
    return hq.linear_map(domain, codomain, lambda each: table.get(each, 0))


@pytest.mark.parametrize(
    ("domain", "codomain"),
    [
        (MIXED, Words()),
        (MIXED, MIXED),
        (MIXED, MIXED.tensor_power(0)),
        (MIXED.tensor_power(2), hq.tensor(MIXED, Words())),
    ],
    ids=str,
)
def test_each_is_its_power_series_for_maps_of_mixed_grade(domain, codomain):
    f, one = random_map(domain, codomain, 1), codomain.unit @ domain.counit
    square, cube = hq.convolve(f, f), hq.convolve(f, f, f)
    assert hq.verify(hq.convolution_exp(f), one + f + square / 2 + cube / 6, degree=3)
    assert hq.verify(hq.convolution_log(one + f), f - square / 2 + cube / 3, degree=3)
    assert hq.verify(hq.convolve(hq.convolution_inverse(g * one + f), g * one + f), one, degree=3)
    assert not hq.verify(hq.convolution_exp(f), one + f + square / 2, degree=3)


def test_the_eulerian_idempotents_of_a_symmetric_algebra_project_on_its_degrees():
    first = hq.convolution_log(LABELLED.identity)
    assert hq.verify(first, LABELLED.projection(1), degree=3)
    assert hq.verify(hq.convolve(first, first) / 2, LABELLED.projection(2), degree=3)
    assert hq.verify(hq.convolve(LABELLED.antipode, LABELLED.grading), LABELLED.projection(1)).proved
    field = hq.sum_over(LABELLED.fields[2](x), x)
    assert first(field + field**2) == field


def test_the_inverse_of_the_identity_is_the_antipode_on_edges_too():
    u = a * c + hq.R(MIXED, 1, 1) * d
    assert hq.convolution_inverse(MIXED.identity)(u) == MIXED.antipode(u).doit()


def test_the_inverse_of_wicks_theorem_gives_the_hermite_polynomials():
    ordering = hq.convolve(MIXED.unit @ hq.convolution_inverse(hq.free_expectation(MIXED)), MIXED.identity)
    hermite = sum((-1) ** k * comb(6, 2 * k) * factorial(2 * k) // factorial(k) * a ** (6 - 2 * k) for k in range(4))
    assert ordering(a**6) == hermite  # the variance is 2


def test_a_graded_inverse_undoes_its_map_order_by_order():
    rho = hq.convolution_exp(hq.connected_functions(g * a**4 / 24, loops=1).without_vacuum())
    inverse = hq.convolution_inverse(rho)
    assert hq.verify(hq.convolve(inverse.at(0), rho.at(0)), MIXED.counit, degree=4)
    assert hq.verify(hq.convolve(inverse.at(0), rho.at(1)), -hq.convolve(inverse.at(1), rho.at(0)), degree=4)
    assert sp.expand(inverse.at(1)(a**2)) == -4 * g


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.convolution_log(2 * MIXED.identity), "1 on 1"),
        (lambda: hq.convolution_log((1 + c * d) * MIXED.identity), "1 on 1"),
        (lambda: hq.convolution_exp(MIXED.identity), "0 on 1"),
        (lambda: hq.convolution_inverse(MIXED.grading), "other than 0"),
        (lambda: hq.convolution_inverse((1 + a) * MIXED.identity), "Only a scalar"),
        (lambda: hq.convolution_log(Signs().identity), "connected"),
        (lambda: hq.convolution_inverse(hq.tensor(MIXED, Signs()).counit), "connected"),
        (lambda: hq.convolution_log(Words().identity), "from a Hopf algebra"),
        (lambda: hq.convolution_log(hq.GenericHopfAlgebra().identity), "no basis"),
        (lambda: hq.convolution_exp(a), "takes a map"),
        (lambda: hq.convolution_log(MIXED.identity, loops=1), "scalars"),
    ],
)
def test_a_series_that_would_not_end_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()
