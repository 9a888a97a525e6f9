"""A scalar is called zero only if it is, and not zero only if it is not."""

import pytest
import sympy as sp

from hopfqft.foundations.vanishing.decision import is_zero

x, y = sp.symbols("x y")
n = sp.Symbol("n", integer=True, positive=True)
f, P, N = sp.Function("f"), sp.Function("P", positive=True), sp.Function("N", negative=True)
B = sp.IndexedBase("B", positive=True)
ZERO = sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1


@pytest.mark.parametrize(
    "zero",
    [
        sp.sqrt(P(x) ** 2 + 2 * P(x) + 1) - P(x) - 1,
        sp.sqrt(N(x) ** 2 - 2 * N(x) + 1) + N(x) - 1,
        sp.sqrt(B[x] ** 2 + 2 * B[x] + 1) - B[x] - 1,
        sp.Integral(f(x), (x, -sp.oo, sp.oo)) - sp.Integral(f(y + 1), (y, -sp.oo, sp.oo)),
        sp.KroneckerDelta(n, 3) * (f(n) - f(3)),
    ],
    ids=str,
)
def test_a_zero_that_is_hard_to_see_is_not_refuted(zero):
    assert is_zero(zero) is not False


@pytest.mark.parametrize(
    "zero",
    [
        sp.log(P(x) * P(y)) - sp.log(P(x)) - sp.log(P(y)),
        x * sp.Limit(sp.sin(x) / x, x, 0) - x,
        sp.gamma(f(x) + 1) - f(x) * sp.gamma(f(x)),
        2 ** (f(x) + f(y)) - 2 ** f(x) * 2 ** f(y),
        sp.Derivative(f(x) ** 2, x) - 2 * f(x) * f(x).diff(x),
        sp.Integral(f(x), (x, -sp.oo, sp.oo)) - sp.Integral(f(y), (y, -sp.oo, sp.oo)),
    ],
    ids=str,
)
def test_a_zero_is_seen_and_so_is_damage_to_it(zero):
    assert is_zero(zero) is True
    assert is_zero(zero + y) is False


def test_what_cannot_be_evaluated_is_given_up():
    nested = x
    for _ in range(8):
        nested = f(nested)
    assert is_zero(nested - 2) is not True
    assert is_zero(sp.Integral(f(x, y) / (x + y), (x, 1, 2), (y, 1, 2))) is not True


def test_a_rounding_error_has_no_sign():
    assert is_zero(sp.sign(ZERO)) is True


@pytest.mark.parametrize(
    "value", [x ** f(x), sp.exp(sp.exp(f(x))), x ** (x**x), sp.factorial(sp.factorial(n)), sp.zeta(f(x))], ids=str
)
def test_what_grows_fast_is_tried_on_small_numbers(value):
    assert is_zero(value - 2) is False
