"""What holds for a generic summed label need not hold for each, and no summed label is freed or captured."""

import pytest
import sympy as sp
from sympy.physics.secondquant import AntiSymmetricTensor

import hopfqft as hq

i, k, m, x, y, N, i1 = sp.symbols("i k m x y N i1")
f, T = sp.Function("f"), sp.IndexedBase("T")
S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
(phi,), over = S.fields, hq.sum_over


def test_a_limit_and_a_substitution_keep_the_zero_mode():
    total = over(m / (k**2 + m) * phi(k) * phi(-k), (k, -1, 1))
    assert total.limit(m, 0) == total.subs(m, 0) == total.replace(m, 0) == phi(0) ** 2
    for limits in ((k, -N, N), k):
        for summand in (m / (k**2 + m) * phi(k), m / (k**2 + m) * phi(x)):
            if limits is k and not summand.has(phi(k)):
                continue  # that is an integral, to which one point adds nothing
            for operation in (lambda u: u.limit(m, 0), lambda u: u.subs(m, 0), lambda u: u.series(m, 0, 1)):
                with pytest.raises(hq.HopfQFTError, match="some values of a summed label"):
                    operation(over(summand, limits))


def test_a_series_keeps_the_terms_of_small_labels():
    total = over(phi(k) / (1 - x**k), (k, 1, 2))
    assert total.series(x, 0, 2).removeO() == (1 + x) * phi(1) + phi(2)
    assert over(x**k * phi(k), (k, 0, 2)).diff(x).subs(x, 0) == over(x**k * phi(k), (k, 0, 2)).coeff(x) == phi(1)
    with pytest.raises(hq.HopfQFTError, match="some values of a summed label") as error:
        over(x**k * phi(k), (k, 0, N)).diff(x).subs(x, 0)
    assert "z0" not in str(error.value)


@pytest.mark.parametrize(
    ("summand", "limits", "point", "expected"),
    [
        (1 / (k**2 + x), (k, 1, N), 0, 1 / k**2),
        (1 / (k**2 + x), k, 0, 1 / k**2),
        (x / (k**2 + x + m), (k, -N, N), 0, 0),
        (x / (k**2 + x), (k, -N, N), sp.oo, 1),
        (sp.sin(k * x) / x, (k, -N, N), 0, k),
        ((1 - x**k) / (1 - x), (k, 0, N), 1, k),
        (1 / (1 - x**k), (k, 1, N), 0, 1),
        (sp.exp(-k * x), (k, 1, N), sp.oo, 0),
        (1 / (1 - x * f(k)), k, 0, 1),
        (
            sp.Piecewise((1 / (k**2 + x), sp.Ne(k, 0)), (0, True)),
            (k, -N, N),
            0,
            sp.Piecewise((1 / k**2, sp.Ne(k, 0)), (0, True)),
        ),
        (sp.gamma(k + x), (k, 1, N), 0, sp.gamma(k)),
    ],
    ids=str,
)
def test_a_limit_that_is_the_same_for_all_labels_is_taken(summand, limits, point, expected):
    assert over(summand * phi(k), limits).limit(x, point) == over(expected * phi(k), limits)


def test_a_limit_and_a_series_of_a_sum_in_a_coefficient():
    total = over(sp.exp(k * x) * phi(y), (k, 1, N))
    assert ((total - N * phi(y)) / x).limit(x, 0).doit().expand() == (N**2 + N) / 2 * phi(y)
    assert total.series(x, 0, 2).removeO().doit().expand() == (N + x * (N**2 + N) / 2) * phi(y)
    assert over(x**k * phi(k), (k, 0, N)).limit(x, 0).subs(N, 2).doit() == phi(0)


def test_a_denominator_is_judged_in_the_range_that_a_substitution_leaves():
    assert over(phi(k) / (N + 1 - k), (k, 1, N)).subs(N, 2).doit() == phi(1) / 2 + phi(2)
    assert over(phi(k) / (N + 1 - k), (k, 1, N)).subs(N, m) == over(phi(k) / (m + 1 - k), (k, 1, m))


def test_simplify_frees_no_label():
    total = over(y * sp.Piecewise((i, i > 0), (0, True)) * phi(x), (i, -N, N))
    for simplified in (total.simplify(), sp.simplify(total)):
        assert simplified.free_symbols == {x, y, N}
        assert simplified.subs(N, 3).doit() == 6 * y * phi(x)
    assert not hq.verify(total, 0)


@pytest.mark.parametrize("summand", [1 / sp.gamma(k), 1 / sp.factorial(k - 1), k, x**k, sp.binomial(N, k), k * 2**k])
def test_a_closed_form_has_the_values_of_its_sum(summand):
    total = over(summand * phi(y), (k, 0, N))
    for closed in (total.doit(), total.simplify()):
        for last in range(4):
            plain = sum(summand.subs({k: n, N: last}) for n in range(last + 1))
            assert sp.simplify(closed.subs(N, last).coeff(phi(y)) - plain).subs(x, 3) == 0


def test_a_closed_form_that_is_right_is_given():
    assert over(k * phi(y), (k, 0, N)).doit() == (N**2 + N) / 2 * phi(y)


def test_no_variable_is_captured_by_a_sum_in_a_coefficient():
    total = over(T[i] ** 2 * phi(x), (i, 1, N))
    assert total.diff(T[i1]).subs({N: 3, i1: 2}).doit() == 2 * T[2] * phi(x)
    total = over(f(i) * y * phi(x), (i, 1, N))
    assert total.limit(y, i1).subs(N, 2) == i1 * (f(1) + f(2)) * phi(x)
    assert total.integrate((y, 0, i1)).subs(N, 2).doit() == i1**2 * (f(1) + f(2)) / 2 * phi(x)


@pytest.mark.parametrize("facts", [{"positive": True}, {"above_fermi": True}, {"even": True}, {"rational": True}])
def test_a_sum_over_all_labels_drops_no_assumption(facts):
    p = sp.Symbol("p", **facts)
    with pytest.raises(hq.HopfQFTError, match="what is assumed of p"):
        over(phi(p), p)


def test_whole_numbers_and_indices_bring_their_ranges():
    n, r, index = sp.Symbol("n", integer=True, positive=True), sp.Symbol("r", real=True), sp.Idx("i", 3)
    assert over(phi(n), n) == over(phi(k), (k, 1, sp.oo))
    assert over(phi(r), r) == over(phi(k), k)
    assert over(T[index] * phi(index), index).doit() == T[0] * phi(0) + T[1] * phi(1) + T[2] * phi(2)
    assert over(phi(index), (index, 1, 2)).doit() == phi(1) + phi(2)
    assert over(index, index) == 3


def test_a_number_is_a_label_in_every_kind_of_array():
    M = sp.MatrixSymbol("M", 4, 4)
    assert (M[1, 2] * phi(1)).subs({1: 3}) == M[3, 2] * phi(3)
    assert (M[1, 2] * phi(4)).subs({4: 3}) == M[1, 2] * phi(3)  # but a matrix's size is none
    t, moved = (AntiSymmetricTensor("t", sp.Tuple(a, 2), (k, i)) for a in (1, 3))
    assert (t * phi(1)).subs({1: 3}) == moved * phi(3)
    assert (verdict := hq.verify(M[1, 2] * t * phi(1), M[2, 1] * t * phi(1))).decided and not verdict
    with pytest.raises(hq.HopfQFTError, match="singled out"):
        over(M[k, 1] * phi(k), (k, 0, N)).subs(M[1, 1], 0)


def test_an_element_does_not_come_back_from_srepr_as_something_else():
    with pytest.raises(sp.SympifyError):
        sp.sympify(sp.srepr(phi(x)))


def test_the_adjoint_is_refused_without_advice_to_use_a_linear_map():
    with pytest.raises(hq.HopfQFTError, match="antilinear") as error:
        sp.adjoint(phi(1))
    assert "linear_map" not in str(error.value)
