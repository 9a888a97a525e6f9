"""Elements are SymPy expressions that never lose a sign."""

import copy
import pickle
import subprocess
import sys
import warnings
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from multipledispatch.conflict import ambiguities
from support.algebras import BOSONS, FERMIONS, LABELLED, MIXED, e, elements, g, x, y, z

import hopfqft as hq
from hopfqft.foundations.plugins import OPERATIONS

S = MIXED
a, c, d = S.fields
psi, psibar, A, chi = LABELLED.fields


def test_fermions_anticommute_and_bosons_commute():
    m = e * psi(x) * psibar(y)
    assert m == -e * psibar(y) * psi(x)
    assert m - m == 0 and (m - m).is_zero and not m.is_zero
    assert psi(x) * psi(x) == 0 != psi(x) * psi(y)
    assert A(x, 1) * psi(y) == psi(y) * A(x, 1)


def test_fields_are_ordered_by_declaration_then_by_the_sort_key_of_their_labels():
    assert str(A(10) * A(x) * A(2) * psibar("y") * psi(z)) == "-psi(z)*psibar(y)*A(2)*A(10)*A(x)"


def test_different_symbols_of_one_name_are_different_labels():
    first, second = chi(sp.Dummy("x")), chi(sp.Dummy("x"))
    assert first * second == -second * first != 0


def test_odd_factors_anticommute_across_any_number_of_tensor_factors():
    p, q, one = *FERMIONS.fields[:2], FERMIONS.one
    left, right = hq.tensor(one, p, one), hq.tensor(one, one, q)
    assert left * right == hq.tensor(one, p, q) == -right * left
    assert hq.tensor(one, one, one, q) * hq.tensor(p, one, one, one) == -hq.tensor(p, one, one, q)
    assert (hq.tensor(p, one) + hq.tensor(one, p)) ** 2 == 0


def test_the_tensor_product_is_associative():
    assert hq.tensor(hq.tensor(a, c), d) == hq.tensor(a, hq.tensor(c, d)) == hq.tensor(a, c, d)
    assert hq.tensor(c, 1) == hq.tensor(c, S.one)


def test_the_first_two_tensor_powers_are_the_scalars_and_the_algebra():
    assert S.tensor_power(1) is S
    assert S.tensor_power(2).tensor_power(3) == S.tensor_power(6)
    assert S.counit(e + a) == e and S.counit.codomain == S.tensor_power(0)
    assert not isinstance(S.counit(S.one), hq.Element)


def test_sympy_constructors_keep_the_order_of_odd_factors():
    assert sp.Mul(d, e, c) == -e * c * d
    assert sp.Add(c, d, c, -d) == 2 * c
    assert sp.Pow(c + d, 2) == 0
    assert (sp.Matrix([[c, d]]) * sp.Matrix([-d, c]))[0] == -2 * c * d
    assert sp.Sum(chi(x) * chi(2), (x, 1, 3)).doit() == chi(1) * chi(2) - chi(2) * chi(3)
    assert (x * sp.Symbol("u", commutative=False)).subs(sp.Symbol("u", commutative=False), c) == x * c


def test_substituting_labels_sorts_again_with_the_sign():
    m = chi(x) * chi(y)
    assert m.subs(x, z) == -chi(y) * chi(z)
    assert m.subs(x, y) == 0
    for swapped in (m.subs({x: y, y: x}, simultaneous=True), m.xreplace({x: y, y: x})):
        assert swapped == -m
    assert m.replace(x, z) == chi(z) * chi(y)
    assert (x * A(x + 1)).subs(x, 2) == 2 * A(3)
    assert hq.tensor(m, chi(x)).subs(x, z) == -hq.tensor(chi(y) * chi(z), chi(z))
    assert (e * m).free_symbols == {e, x, y} and m.has(x)


def test_substituting_generators_is_an_algebra_map():
    assert (a * c * d).subs(c, c + d).subs(a, e) == e * c * d
    assert (c * d).subs({c: d, d: c}, simultaneous=True) == -c * d
    assert hq.tensor(c, c * d).subs(c, 2 * c) == 4 * hq.tensor(c, c * d)
    with pytest.raises(hq.HopfQFTError, match="keep grades"):
        (c * d).subs(c, a)
    with pytest.raises(hq.HopfQFTError, match="Only a generator"):
        (a * c * d).subs(c * d, 1)


def test_a_coefficient_that_cancels_is_gone():
    m = (e + 1) ** 2 * c - (e**2 + 2 * e + 1) * c + (e - g) * d
    assert m.terms() == [(d, e - g)]
    assert m.subs(g, e).terms() == [] and str(m.subs(g, e)) == "0"
    assert (1 / (e + 1) + e / (e + 1) - 1) * c == 0


def test_equal_elements_hash_alike():
    assert len({(e + 1) ** 2 * c, (e**2 + 2 * e + 1) * c}) == 1
    assert hash(S.zero) == hash(0) and hash(3 * S.one) == hash(3) and 3 * S.one == 3


def test_sympy_functions_reach_the_coefficients():
    m = (e + 1) ** 2 * d * c
    assert sp.expand(m).terms() == [(c * d, -(e**2) - 2 * e - 1)]
    assert sp.factor(sp.expand(m)).terms() == [(c * d, -((e + 1) ** 2))]
    assert sp.simplify((sp.sin(e) ** 2 + sp.cos(e) ** 2) * d * c).terms() == [(c * d, -1)]
    assert sp.diff(m, e, 2) == -2 * c * d
    assert m.coeff(d * c) == (e + 1) ** 2 and m.coeff(a) == 0 and m.coeff(e) == -2 * c * d


def test_differentiating_by_a_label_is_refused_rather_than_zero():
    with pytest.raises(hq.HopfQFTError, match="label"):
        (x * A(x)).diff(x)


@given(elements(LABELLED, power=2, edges=1))
def test_rebuilding_copying_and_pickling_change_nothing(m):
    for each in (m, m.doit()):
        assert (
            each.func(*each.args) == copy.copy(each) == copy.deepcopy(each) == pickle.loads(pickle.dumps(each)) == each
        )
        assert sp.expand(each) == sp.factor(each) == each
        assert sum((coefficient * basis for basis, coefficient in each.terms()), each.algebra.zero) == each


def test_a_pickle_opens_in_another_process():
    program = (
        "import pickle, sys; m = pickle.load(sys.stdin.buffer); psi = m.algebra.fields[0];"
        "print(m * psi('x'), m * psi('a'), m.algebra.antipode(m))"
    )
    LABELLED.antipode(psi(x))  # fills caches, which must stay behind
    result = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(psi(x)), capture_output=True)
    assert result.stdout.decode().strip() == "0 -psi(a)*psi(x) -psi(x)"


def test_scalars_multiply_from_either_side_and_sum_works():
    assert Fraction(1, 2) * c == c * sp.Rational(1, 2) == c / 2
    assert (e * c) * (d * g) == e * g * (c * d)
    assert sum([c, d, c]) == 2 * c + d and 1 - c == -(c - 1)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: 0.5 * c, "exact"),
        (lambda: c + 0.5, "exact"),
        (lambda: c / 0, "zero"),
        (lambda: (c / e).subs(e, 0), "finite"),
        (lambda: 1 / a, "divide"),
        (lambda: a**-1, "whole number"),
        (lambda: c * "d", "registered"),
        (lambda: c * sp.Symbol("n", commutative=False), "commutative"),
        (lambda: (e * c).subs(e, d), "scalar"),
        (lambda: c * psi(x), "different algebras"),
        (lambda: a + BOSONS.fields[0], "different algebras"),
        (lambda: sp.Add(c, psi(x)), "different algebras"),
        (lambda: hq.tensor(c, psi(x)), "different algebras"),
        (lambda: c + hq.tensor(c, d), "2 tensor factors"),
        (lambda: psi * psi(x), "needs a label"),
        (lambda: psi(), "at least one label"),
        (lambda: psi([1]), "label"),
    ],
)
def test_bad_arithmetic_is_refused_with_the_cause(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_algebras_of_equal_spaces_are_the_same():
    twin = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[2, 0, 0], [0, 0, 3], [0, -3, 0]]))
    assert twin.fields[2] * c == -c * d


def test_no_dispatcher_is_ambiguous():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert {name: ambiguities(each.funcs) for name, each in OPERATIONS.items()} == {
            name: set() for name in OPERATIONS
        }


def test_pattern_matching_tells_different_elements_apart():
    assert (c * d).replace(a, 5) == c * d and psi(x).replace(A(x), 0) == psi(x)
    assert (a * c * d).replace(c, d) == 0 and c.match(d) is None
    assert sp.Matrix([c, d]).replace(c, 0) == sp.Matrix([S.zero, d])
    assert hq.tensor(a, c * d).has(c) and not (a * d).has(c)


def test_series_and_integrals_act_on_the_coefficients():
    assert sp.series(sp.exp(e) * d * c, e, 0, 2).removeO() == -(1 + e) * c * d
    assert sp.integrate(e * d * c, (e, 0, 1)) == -c * d / 2


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: psi(x).subs(psi, psibar), "algebra_map"),
        (lambda: psi(x).xreplace({psi: psibar}), "algebra_map"),
        (lambda: sp.diff(a * c, c), "hq.derivative"),
        (lambda: sp.integrate(psi(x), x), "label"),
    ],
)
def test_what_sympy_would_pass_by_in_silence_is_refused(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_equals_knows_labels_that_are_written_differently_or_made_to_coincide():
    assert A(x * (x + 1)).equals(A(x**2 + x)) is True and A(x).equals(A(y)) is False
    assert (sp.KroneckerDelta(x, y) * psi(x) * psi(y)).equals(0) is True
    assert (sp.KroneckerDelta(x, y) * psi(x) * psi(z)).equals(0) is False


def test_a_basis_is_listed_without_dead_ends_or_refused_in_advance():
    H = hq.SymmetricAlgebra(hq.FiniteSpace(odd=[f"t{n}" for n in range(60)]))
    assert [len(H.basis(degree)) for degree in (2, 59, 60, 61)] == [1770, 60, 1, 0]
    with pytest.raises(hq.LimitError, match="The basis has"):
        H.basis(30)
    with pytest.raises(hq.LimitError, match="one such term would not fit"):
        H.tensor_power(10**15)


def test_a_gaussian_number_multiplies_a_map_from_the_left():
    assert (sp.QQ_I(0, 1) * S.antipode)(c) == -sp.I * c
