import random

import mpmath
import pytest
import sympy as sp
from sympy import EulerGamma, Rational, gamma, pi, zeta

import hopfqft as hq

eps, L, n = sp.symbols("eps L n")
p2 = sp.Symbol("p2", positive=True)
T = hq.RootedTrees()
HALF = sp.S.Half


def expansion(value, order):
    """A primitive element's prepared value is its value."""
    return hq.BPHZ(T, lambda tree: value, epsilon=eps, order=order).prepared(T("[]"))


def G(a, b):
    h = 2 - eps
    return gamma(h - a) * gamma(h - b) * gamma(a + b - h) / (gamma(a) * gamma(b) * gamma(2 * h - a - b))


def assert_is_cauchys_series(value, order, values=None):
    """Each coefficient is an integral around a small circle, which the trapezoidal rule gives to many digits."""
    found = expansion(value, order)
    assert found.getO() == sp.O(eps ** (order + 1))
    found = sp.collect(found.removeO().subs(values or {}).evalf(50), eps)
    with mpmath.workdps(60):
        function = sp.lambdify(eps, value.subs(values or {}), "mpmath")
        samples = [(z, function(z)) for z in (root / 1000 for root in mpmath.unitroots(24))]
        for power in range(-8, order + 1):
            true = sum(each / z**power for z, each in samples) / 24
            assert abs(true - found.coeff(eps, power)._to_mpmath(200)) < 1e-25 * (1 + abs(true)), power


@pytest.mark.parametrize(
    "value",
    [
        (4 * pi / p2) ** (3 * eps) * sp.exp(3 * EulerGamma * eps) * G(1, 1) * G(1, 1 + eps) * G(1, 1 + 2 * eps),
        G(1, 1) ** 2 * G(eps, 1 + eps) / (1 - 2 * eps) - G(2, 1) * G(1, 2 + eps) / eps,
        gamma(HALF - eps) ** 2 * gamma(Rational(-5, 2) + 3 * eps) / gamma(Rational(7, 2) + eps / 2),
        gamma(Rational(-2, 3) + eps) / gamma(Rational(9, 4) - eps) / eps,
        gamma(-3 + eps**2 + eps**3) * gamma(2 / (1 - eps)),
        1 / (gamma(1 + eps) - 1) + 1 / gamma(-2 - eps),
        (1 - 2 * eps) ** (HALF + eps) * gamma(1 + eps) ** L / eps**2,
        (-p2) ** (1 - eps) * (6 * p2) ** (eps / (1 + eps)) * gamma(eps),
        sp.exp(1 + L * eps + eps**2) / (L + eps) ** 2 / (eps + eps**2),
        gamma(n + eps) / gamma(n - L * eps) / eps,
        (1 + L * eps) ** (1 / eps) / eps,
        sp.beta(eps, 1 - 2 * eps) * sp.factorial(eps - 2),
        pi / sp.sin(pi * eps) * gamma(eps) * sp.log(2 + eps),
    ],
)
def test_closed_forms_agree_with_mpmath(value):
    assert_is_cauchys_series(value, 2, {p2: Rational(7, 3), L: Rational(2, 5), n: Rational(11, 7)})


@pytest.mark.parametrize("seed", range(10))
def test_random_products_of_gamma_functions_agree_with_mpmath(seed):
    draw = random.Random(seed)
    arguments = [Rational(draw.randint(-6, 8), 2) + draw.choice([-3, -2, -1, HALF, 1, 2]) * eps for _ in range(5)]
    assert_is_cauchys_series(sp.prod(gamma(each) ** draw.choice([-2, -1, 1, 1, 2]) for each in arguments) / eps, 3)


@pytest.mark.parametrize(
    "value", [gamma(eps - 1), gamma(HALF + eps) / eps, (4 * pi / p2) ** eps * gamma(eps) / (1 - 2 * eps)]
)
def test_closed_forms_agree_with_sympys_series(value):
    theirs = sp.series(value, eps, 0, 2).removeO()
    assert sp.expand(expansion(value, 1).removeO() - theirs) == 0


def test_the_massless_bubble_has_its_known_series_in_zeta_values():
    # Smirnov, Feynman Integral Calculus: e^{γε} G(1, 1).
    known = 1 / eps + 2 + (4 - pi**2 / 12) * eps + (8 - pi**2 / 6 - 7 * zeta(3) / 3) * eps**2 + sp.O(eps**3)
    assert expansion(sp.exp(EulerGamma * eps) * G(1, 1), 2) == known


def test_binomials_and_pochhammer_symbols_are_gamma_functions():
    written_out = eps * (eps - 1) / 2 * gamma(eps) / gamma(eps + HALF) * gamma(3 + eps) / 2
    assert expansion(sp.binomial(eps, 2) / sp.rf(eps, HALF) * sp.ff(2 + eps, eps), 1) == expansion(written_out, 1)


def test_a_pochhammer_symbol_at_a_pole_of_its_denominator_vanishes():
    assert mpmath.rf(-2, 0.01) == 0 == expansion(sp.rf(-2, eps), 1)


def test_a_hypergeometric_function_that_is_regular_is_expanded():
    assert expansion(sp.hyper([eps, 1], [1 - eps], L), 0) == 1 + sp.O(eps)


def test_gamma_functions_never_reach_sympys_series(monkeypatch):
    monkeypatch.setattr(sp, "series", None)
    value = (4 * pi / p2) ** (3 * eps) * G(1, 1) * G(1, 1 + eps) * G(HALF, 1 + 2 * eps) / (1 - eps)
    assert expansion(value, 0).has(EulerGamma)
    with pytest.raises(TypeError):
        expansion(sp.sin(eps), 0)


def test_a_laurent_polynomial_stays_exact_however_it_is_written():
    assert expansion((1 + eps) ** 2 * (L + 1 / eps) / (2 * eps), 0).equals((1 + eps) ** 2 * (L + 1 / eps) / (2 * eps))
    assert expansion(sp.S.Zero, 0) == 0


def test_a_whole_may_have_a_series_where_its_parts_have_none():
    assert expansion(sp.sqrt(eps) * sp.sqrt(eps + eps**2), 2) == eps + eps**2 / 2 + sp.O(eps**3)


def test_an_unknown_term_is_followed_through_functions():
    value = gamma(eps) / (1 + eps + sp.O(eps**2))
    assert expansion(value, 0) == 1 / eps - 1 - EulerGamma + sp.O(eps)
    with pytest.raises(hq.HopfQFTError, match="too short"):
        expansion(value, 1)


@pytest.mark.parametrize(
    "value",
    [
        gamma(1 / eps),
        eps**eps * gamma(eps),
        1 / (gamma(1 + eps) - eps * gamma(eps)),
        gamma(sp.Symbol("k", integer=True, negative=True) + eps),
        1 / sp.O(eps),
        (2 + eps) ** (-1 / eps),
        sp.Piecewise((1 / eps, L > 0), (eps, True)),
        1 / (sp.log(6) - sp.log(2) - sp.log(3) + eps),
        sp.O(sp.sqrt(eps)),
        gamma(sp.log(6) - sp.log(2) - sp.log(3) + eps),
        gamma(sp.sin(L) ** 2 + sp.cos(L) ** 2 - 2 + eps),
        sp.ff(-2, eps),
        sp.hyper([eps, 1], [2 * eps], HALF),  # 3/2 at ε = 0, where SymPy's series has 2
        sp.hyper([eps - 1, 1], [eps - 2], L) / eps,
        sp.hyper([eps, 1], [1 + 2 * eps], 1),  # 2 by Gauss's sum, where SymPy's series has 1
        sp.appellf1(eps, 1, 1, 2 * eps, L, n),
        sp.lowergamma(eps, L),  # it has the pole of Γ(ε)
        sp.meijerg([[1 - eps], []], [[0], []], L),  # Γ(ε)/(1 + L)^ε
    ],
)
def test_what_has_no_laurent_series_is_refused(value):
    with pytest.raises(hq.HopfQFTError, match="no Laurent series"):
        expansion(value, 0)
