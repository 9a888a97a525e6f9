import random

import mpmath
import pytest
import sympy as sp
from sympy import EulerGamma, Rational, gamma, pi, zeta

import hopfqft as hq
from hopfqft.renormalization import closed_forms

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
    monkeypatch.setattr(sp, "series", lambda *_: pytest.fail("SymPy was asked"))
    value = (4 * pi / p2) ** (3 * eps) * G(1, 1) * G(1, 1 + eps) * G(HALF, 1 + 2 * eps) / (1 - eps)
    assert expansion(value, 0).has(EulerGamma)
    with pytest.raises(pytest.fail.Exception):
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
        sp.O(sp.sqrt(eps)),
        sp.LambertW(eps - 1 / sp.E) / eps,  # a branch point, where SymPy's series has −1/(e ε)
        sp.polylog(2, 1 - eps) / eps,  # it has log ε
        sp.Sum(1 / (n + eps - 1), (n, 1, sp.oo)),
        sp.ff(-2, eps),
        sp.hyper([eps, 1], [2 * eps], HALF),  # 3/2 at ε = 0, where SymPy's series has 2
        sp.hyper([eps - 1, 1], [eps - 2], L) / eps,
        sp.hyper([eps, 1], [1 + 2 * eps], 1),  # 2 by Gauss's sum, where SymPy's series has 1
        pytest.param(sp.appellf1(eps, 1, 1, 2 * eps, L, n), marks=pytest.mark.slow),
        pytest.param(sp.Integral(L ** (eps - 1), (L, 0, 1)), marks=pytest.mark.slow),  # it is 1/ε
        sp.lowergamma(eps, L),  # it has the pole of Γ(ε)
        sp.meijerg([[1 - eps], []], [[0], []], L),  # Γ(ε)/(1 + L)^ε
    ],
)
def test_what_has_no_laurent_series_is_refused(value):
    with pytest.raises(hq.HopfQFTError, match="no Laurent series"):
        expansion(value, 0)


def counterterm(value):
    return hq.BPHZ(T, lambda tree: value, epsilon=eps).counterterm(T("[]"))


ZEROS = [
    sp.sqrt(3 + 2 * sp.sqrt(2)) - 1 - sp.sqrt(2),
    sp.log(6) - sp.log(2) - sp.log(3),
    sp.log(4) / sp.log(2) - 2,
    sp.sin(L) ** 2 + sp.cos(L) ** 2 - 1,
]


@pytest.mark.parametrize("zero", ZEROS, ids=str)
@pytest.mark.parametrize(
    ("function", "residue"),
    [
        (lambda x: 1 / x, 1),
        (lambda x: gamma(x - 1), -1),
        (lambda x: 1 / (sp.exp(2 * x) - 1), HALF),
        (sp.cot, 1),
        (lambda x: zeta(1 + x), 1),
        (lambda x: sp.polygamma(0, x - 2), -1),
    ],
)
def test_a_zero_in_disguise_hides_no_pole(zero, function, residue):
    assert abs((counterterm(function(zero + eps)) * eps + residue).evalf(40)) < 1e-30


def test_a_number_that_is_only_small_makes_no_pole():
    assert counterterm(1 / (sp.exp(-200) + eps)) == 0 == counterterm(gamma(sp.exp(-200) + eps))


@pytest.mark.parametrize("function", [lambda x: 1 / x, gamma, sp.cot])
def test_a_number_that_may_be_zero_is_refused(function, monkeypatch):
    monkeypatch.setattr(closed_forms, "_is_zero", lambda value: True if value == 0 else None)
    with pytest.raises(hq.HopfQFTError, match="not known whether"):
        counterterm(function(ZEROS[0] + eps))


def test_poles_that_sympys_series_misses_or_gets_wrong():
    assert counterterm(sp.lerchphi(1, 1 + eps, 2)) == -1 / eps
    assert counterterm(sp.LambertW(1 + eps) / eps) == -sp.LambertW(1) / eps
    assert counterterm(sp.Integral(1 / (1 + L), (L, eps, 1)) / eps) == -sp.log(2) / eps


@pytest.mark.parametrize(
    "value",
    [
        zeta(1 + 2 * eps, 3) * gamma(eps),
        1 / zeta(1 + eps) / eps**3,
        zeta(1 - eps + eps**2) ** 2,
        sp.polygamma(1, eps - 1) * sp.polygamma(0, 2 * eps),
        sp.LambertW(1 + eps) / eps,
        sp.LambertW(eps) / eps**3,
        sp.polylog(2, HALF / 2 + eps) / eps,
        sp.loggamma(1 + eps) / eps**2,
        sp.erf(1 + eps) / sp.erf(eps),
        sp.besselj(0, eps) * sp.bessely(0, 1 + eps) / eps,
        sp.airybi(1 + eps) / eps,
        sp.elliptic_k(eps) / eps,
        sp.Ei(1 + eps) / sp.Si(eps),
        sp.asec(2 + eps) / sp.atanh(eps),
        sp.hyper([1, 1], [2], eps) / eps**2,
    ],
    ids=str,
)
def test_special_functions_agree_with_mpmath(value):
    assert_is_cauchys_series(value, 1)


@pytest.mark.parametrize("error", [1 / eps**2, -1 / eps, sp.S.One / 10**6, L, sp.Abs(L) - L], ids=str)
def test_a_wrong_series_from_sympy_is_not_believed(error, monkeypatch):
    monkeypatch.setattr(sp, "series", lambda *_: 1 / eps + sp.O(eps))
    assert expansion(sp.cot(eps), 0) == 1 / eps + sp.O(eps)
    monkeypatch.setattr(sp, "series", lambda *_: 1 / eps + error + sp.O(eps))
    with pytest.raises(hq.HopfQFTError, match="confirmed numerically"):
        expansion(sp.cot(eps), 0)


def test_a_small_radius_of_convergence_and_an_unknown_function_are_no_obstacle():
    f = sp.Function("f")
    assert counterterm(sp.sin(10**6 * eps) / eps**2) == -(10**6) / eps
    assert counterterm(f(eps, L) * zeta(2 + eps) / eps) == -f(0, L) * pi**2 / 6 / eps
    assert expansion(zeta(eps) / eps, 0).coeff(eps, 0).has(sp.Derivative)


@pytest.mark.parametrize("value", [(1 + eps) ** 10**9, gamma(10**9 + eps), sp.polygamma(0, eps - 10**9)], ids=str)
def test_a_product_of_too_many_factors_is_refused(value):
    with pytest.raises(hq.LimitError):
        expansion(value, 0)
