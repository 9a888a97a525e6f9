"""The one zero test: its cheap ways, huge powers, and what its callers do with an unknown answer."""

import pytest
import sympy as sp

import hopfqft as hq
from hopfqft.foundations.vanishing.decision import is_zero

x, y = sp.symbols("x y")
N = 10**9
HIDDEN = sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1
ROOT = sp.CRootOf(x**5 - x - 1, 0)


@pytest.mark.parametrize(
    "zero",
    [
        1 / (x - 1) - 1 / (x + 1) - 2 / (x**2 - 1),
        (x + y) ** 2 / 3 - (x**2 + 2 * x * y + y**2) / 3,
        ROOT**6 - ROOT**2 - ROOT,
        (1 + sp.sqrt(2)) ** 2 - 3 - 2 * sp.sqrt(2),
        HIDDEN**N,
        x**N * (x + 1) - x ** (N + 1) - x**N,
        (x + 1) ** N * (y + 1) - (x + 1) ** N * y - (x + 1) ** N,
    ],
    ids=range(7),
)
def test_a_hidden_zero_is_found(zero):
    assert is_zero(zero) is True
    assert is_zero(zero + y) is not True


def test_a_multiple_of_the_prime_is_not_zero():
    assert is_zero((2**61 - 1) * (x + y)) is False
    assert is_zero(x / (2**61 - 1) + y) is False


def test_a_huge_power_is_never_multiplied_out():
    assert is_zero((x + 1) ** N - (x - 1) ** N) is False
    assert is_zero(y * (sp.sin(x) + 2) ** N) is False
    assert is_zero((x + 1) ** (2 * N) - (x**2 + 2 * x + 1) ** N) is None
    assert is_zero((HIDDEN + 1) ** N - 1) is None


@pytest.mark.parametrize("entry", [HIDDEN, 1 / HIDDEN])
def test_a_propagator_is_no_hidden_zero_and_divides_by_none(entry):
    with pytest.raises(hq.HopfQFTError, match=r"is zero|is 0"):
        hq.FiniteSpace(even="a", propagator=[[entry]])


def test_a_pole_is_refused_although_the_determinant_does_not_show_it():
    with pytest.raises(hq.HopfQFTError, match="divides by"):
        hq.FiniteSpace(even="a b", propagator=[[1 / HIDDEN, 1], [1, 0]])


def test_nothing_divides_by_what_is_not_known_to_have_a_value():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(odd="c d"))
    c, d = S.fields
    assert is_zero(1 / HIDDEN) is None
    for request in (
        lambda: hq.kernel(S.identity * (1 / HIDDEN), 1),
        lambda: hq.inverse(1 / HIDDEN + c * d),
        lambda: hq.log(1 / HIDDEN + c * d),
    ):
        with pytest.raises(hq.HopfQFTError, match="cannot be decided"):
            request()
