"""Where SymPy offers no hook, it still does what the manual warns of, and what the manual advises instead is right."""

import pytest
import sympy as sp
from support.algebras import LABELLED, MIXED, x, y, z

a, c, d = MIXED.fields
psi = LABELLED.fields[0]


@pytest.fixture(autouse=True)
def fresh_cache():
    sp.core.cache.clear_cache()
    yield
    sp.core.cache.clear_cache()


def test_an_exponential_stays_unevaluated():
    assert isinstance(sp.exp(c * d), sp.exp)


def test_a_function_of_a_multiple_of_one_spoils_the_cache_until_it_is_cleared():
    2 * sp.exp(z * MIXED.one)
    assert not (2 * sp.exp(z)).is_commutative
    sp.core.cache.clear_cache()
    2 * sp.exp((z * MIXED.one).coeff(1))
    assert (2 * sp.exp(z)).is_commutative


def test_solve_needs_the_coefficients():
    m = (x - 2) * c
    assert sp.solve(m, x) == [] and sp.solve([k for _, k in m.terms()], x) == {x: 2}


def test_replace_in_a_container_reaches_numeric_factors_and_subs_does_not():
    box = sp.Tuple(psi(1))
    assert box.replace(1, x)[0] == x * psi(x) and box.subs(1, x)[0] == psi(x)
    assert psi(1).replace(lambda each: each == 1, lambda each: x) == x * psi(x)


def test_plain_symbols_have_lost_their_order():
    assert (y * x).xreplace({y: c, x: d}) == d * c


def test_linear_algebra_takes_entries_for_numbers_but_berkowitz_does_not_divide():
    assert sp.diag(c * d, c * d).rank() == 1
    # det(1 + u·ones) = 1 + n·u
    assert (sp.eye(4) + sp.ones(4) * (a + c * d)).det(method="berkowitz") == 1 + 4 * (a + c * d)


def test_a_kronecker_product_exchanges_factors_and_the_operator_does_not():
    column = sp.Matrix([d])
    assert sp.kronecker_product(sp.Matrix([c]), column)[0] == d * c
    assert (c * column)[0] == c * d


def test_an_element_is_one_factor():
    assert sp.Add.make_args(a + c) == (a + c,) and sp.Mul.make_args(2 * a) == (2 * a,)
    assert sp.fraction(a / x) == (a / x, 1) and (2 * a).as_coeff_Mul() == (1, 2 * a)
