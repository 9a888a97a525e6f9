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


@pytest.mark.parametrize("algebra", [Taft(), Taft(3), Permutations(), SuperSweedler(), FERMIONS])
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


def test_each_damaged_entry_of_a_table_is_noticed_although_few_triples_are_tried():
    class Damaged(Taft):
        def __init__(self, pair):
            super().__init__(3)
            self.pair = pair

        def product_on_basis(self, first, second):
            factor = 2 if (first, second) == self.pair else 1
            return {key: factor * each for key, each in super().product_on_basis(first, second).items()}

        def coproduct_on_basis(self, key):
            return whole.coproduct_on_basis(key)

        def antipode_on_basis(self, key):
            return whole.antipode_on_basis(key)

    whole = Taft(3)
    for pair in [((2, 1), (2, 1)), ((0, 1), (1, 1)), ((1, 2), (2, 0)), ((2, 0), (2, 2))]:
        verdict = hq.check_axioms(Damaged(pair))
        assert "associativity" in failing(verdict) and not verdict.proved
        assert not any("generators" in part.reason for part in verdict.parts)


def test_a_coproduct_that_is_damaged_on_the_last_basis_element_is_noticed():
    class Damaged(Taft):
        def coproduct_on_basis(self, key):
            return super().coproduct_on_basis(key) | ({((0, 1), (0, 1)): 1} if key == (1, 1) else {})

    assert {"compatibility", "coassociativity"} <= failing(hq.check_axioms(Damaged()))


@pytest.mark.parametrize("algebra", [Taft(), Taft(3), Permutations(), SuperSweedler(), hq.tensor(Taft(), Taft())])
def test_the_dual_of_a_finite_algebra_is_paired_with_it(algebra):
    dual = hq.Dual(algebra)
    assert hq.check_axioms(dual).proved and len(dual.basis()) == len(algebra.basis())
    for x in algebra.basis():
        assert [dual.pairing(dual(x), y) for y in algebra.basis()] == [int(x == y) for y in algebra.basis()]
        assert dual.pairing(dual.one, x) == algebra.counit(x)
    ev, one = dual.pairing, algebra.identity
    twice = hq.tensor(ev, ev) @ hq.tensor(dual.identity, hq.braiding(dual, algebra), one)
    products = ev @ hq.tensor(dual.product, one), twice @ hq.tensor(dual.identity, dual.identity, algebra.coproduct)
    assert hq.verify(*products, degree=4, limit=None)


def test_the_dual_of_a_group_algebra_is_the_functions_on_the_group():
    G = Permutations()
    dual = hq.Dual(G)
    deltas = [dual(g) for g in G.basis()]
    assert sum(deltas) == 1 and all(u * w == (u if u == w else 0) for u in deltas for w in deltas)


def test_an_infinite_filtered_algebra_has_no_dual():
    with pytest.raises(hq.HopfQFTError, match="only a filtration"):
        hq.Dual(B)


def test_inverses_in_finite_dimension():
    T, t = Taft(3), sp.Symbol("t")
    g, x = T.gens
    assert hq.inverse(g) == g**2 and hq.inverse(1 + g) == (1 - g + g**2) / 2
    for y in (g + x, 2 + t * g + g * x, hq.tensor(g, 1) + hq.tensor(x, g) + 3):
        assert hq.verify(y * hq.inverse(y), 1) and hq.verify(hq.inverse(y) * y, 1)
    for y in (x, 1 - g, 1 + g + g**2 + x, T.zero):
        with pytest.raises(hq.HopfQFTError, match="no inverse"):
            hq.inverse(y)


def test_a_series_in_a_filtered_algebra_is_cut_only_if_it_ends():
    g, x = Taft(3).gens
    assert hq.exp(x) == 1 + x + x**2 / 2 and hq.exp(x, degree=1) == 1 + x
    assert hq.log(hq.exp(g * x)).equals(g * x)
    assert hq.inverse(2 + g, degree=1) == (4 - 2 * g) / 9  # g³ = 1 adds to the constant term
    for y in (g, H + E):
        with pytest.raises(hq.HopfQFTError, match="only a filtration"):
            hq.exp(y, degree=2)


def test_a_kernel_in_a_filtered_algebra_has_lower_terms():
    g, x = Taft().gens
    assert set(hq.kernel(Taft().counit, 1)) == {g - 1, x}
    assert hq.kernel(B.antipode - B.identity, 2) == [E**2, H * E - E, H**2]
    assert hq.primitives(B, 1) == [E, H] and hq.primitives(B, 2) == [] == hq.primitives(Taft())
    with pytest.raises(hq.HopfQFTError, match="only a filtration"):
        hq.cohomology(E * B.identity, 1)


def test_a_matrix_without_a_degree_is_on_the_whole_basis():
    T = Taft()
    antipode = hq.matrix_of(T.antipode)
    assert antipode.shape == (4, 4) and antipode**4 == sp.eye(4) != antipode**2
    assert len(hq.image(T.antipode**2 - T.identity)) == 2


def test_convolution_series_in_a_filtered_algebra():
    eulerian = hq.convolution_log(B.identity)
    assert eulerian(H * E) == E  # HE is the symmetrised product plus [H, E]/2
    assert hq.verify(hq.convolution_inverse(B.identity), B.antipode, degree=4)
    with pytest.raises(hq.HopfQFTError, match="raises the degree"):
        hq.convolution_log(Taft().identity)(Taft().gens[0])


def test_a_basis_that_lacks_an_element_proves_nothing():
    class Short(Taft):
        def basis_keys(self, degree):
            return super().basis_keys(degree) if degree < 2 else []

    with pytest.raises(hq.HopfQFTError, match="does not list"):
        hq.check_axioms(Short())
