"""Algebras whose degree is only a filtration, and those of finite dimension."""

import pytest
import sympy as sp
from support.algebras import FERMIONS, MIXED
from support.finite import Borel, Permutations, SuperSweedler, Taft

import hopfqft as hq

B = Borel()
E, H = B.basis(1)


def failing(verdict):
    return {part.name for part in verdict.parts if not part}


@pytest.mark.parametrize(("algebra", "dimension"), [(Taft(3), 9), (Permutations(), 6), (FERMIONS, 16)])
def test_basis_without_a_degree_is_the_whole_basis(algebra, dimension):
    assert len(set(algebra.basis())) == dimension
    assert len(set(algebra.tensor_power(2).basis())) == dimension**2


@pytest.mark.parametrize("algebra", [B, MIXED, hq.tensor(Taft(), B)])
def test_an_infinite_basis_needs_a_degree(algebra):
    for call in (algebra.basis, lambda: hq.check_axioms(algebra)):
        with pytest.raises(hq.HopfQFTError, match="finite-dimensional"):
            call()


def test_a_filtration_is_checked_in_place_of_a_grading():
    verdict = hq.check_axioms(B, degree=4)
    assert verdict and not verdict.proved

    class Graded(Borel):
        filtered = False

    class Raising(Borel):
        def degree_on_basis(self, key):
            return sum(key) + (key == (1, 1))

    assert failing(hq.check_axioms(Graded(), degree=2)) == {"grading"}
    assert failing(hq.check_axioms(Raising(), degree=2)) == {"filtration"}


@pytest.mark.parametrize("algebra", [Taft(), Taft(3), Permutations(), SuperSweedler()])
def test_the_axioms_are_proved_in_finite_dimension(algebra):
    assert hq.check_axioms(algebra).proved


def test_a_degree_below_the_highest_proves_nothing():
    verdict = hq.check_axioms(Taft(3), degree=2)
    assert verdict and not verdict.proved


def test_a_highest_degree_that_is_too_low_is_noticed():
    algebra = Taft(3)
    algebra.highest_degree = 2
    for call in (
        algebra.basis,
        lambda: hq.check_axioms(algebra),
        lambda: hq.verify(algebra.antipode, algebra.identity),
    ):
        with pytest.raises(hq.HopfQFTError, match="highest_degree = 2"):
            call()


def test_the_antipode_of_a_taft_algebra_has_order_2n():
    T = Taft(3)
    assert hq.verify(T.antipode**6, T.identity).proved
    assert hq.verify(T.antipode**4, T.identity).counterexample == T.gens[1]
    g = T.gens[0]
    conjugation = hq.linear_map(T, T, lambda y: g**2 * y * g)
    assert hq.verify(T.antipode**2, conjugation).proved


def test_a_filtered_algebra_is_not_taken_for_connected():
    T = Taft()
    g, _ = T.gens
    assert hq.verify(T.projection(0), T.unit @ T.counit).counterexample == g
    assert T.reduced_coproduct(g) == hq.tensor(g, g) - hq.tensor(g, 1) - hq.tensor(1, g)
    with pytest.raises(hq.HopfQFTError, match="only a filtration"):
        B.grading(H)


def test_the_counit_and_the_antipode_of_a_filtered_algebra_are_not_guessed():
    class Shifted(hq.HopfAlgebra):
        """Polynomials in y = 1 + x, for a primitive x."""

        one_basis, filtered = 0, True

        def basis_keys(self, degree):
            return [degree]

        def degree_on_basis(self, n):
            return n

        def product_on_basis(self, m, n):
            return {m + n: 1}

        def coproduct_on_basis(self, n):
            u, w = sp.symbols("u w")
            return sp.Poly((u + w - 1) ** n, u, w).as_dict()

    class WithCounit(Shifted):
        def counit_on_basis(self, n):
            return 1

    with pytest.raises(hq.HopfQFTError, match="counit_on_basis"):
        Shifted().counit(Shifted().element({1: 1}))
    y = WithCounit().element({1: 1})
    assert WithCounit().antipode(y**2) == (2 - y) ** 2
    assert B.antipode(H * E) == E * H
