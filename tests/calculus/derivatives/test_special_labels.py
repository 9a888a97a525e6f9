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


def written(summand, operation, first, last):
    """The operation on each term of the sum, by SymPy alone."""
    return sum(operation(summand.subs(k, n)) * phi(n) for n in range(first, last + 1))


CUTS = [sp.log(k - sp.I * x), sp.sqrt(k - sp.I * x), sp.atan(sp.I * (k - 1) + x), sp.Ei(k + sp.I * x)]


@pytest.mark.parametrize("side", "+-")
@pytest.mark.parametrize("summand", [*CUTS[:3], sp.log(k + sp.I * x) - sp.log(k - sp.I * x)])
def test_a_limit_onto_a_branch_cut_is_taken_from_its_side(summand, side):
    limit = over(summand * phi(k), (k, -2, -1)).limit(x, 0, side).doit()
    for n in (-2, -1):
        assert abs(complex(limit.coeff(phi(n)) - summand.subs({k: n, x: sp.S(f"{side}1") / 10**12}))) < 1e-9


@pytest.mark.parametrize("limits", [k, (k, -N, -1)])
@pytest.mark.parametrize("summand", CUTS)
def test_a_limit_onto_a_branch_cut_is_refused_where_the_sum_cannot_be_written_out(summand, limits):
    with pytest.raises(hq.HopfQFTError, match="some values of a summed label"):
        over(summand * phi(k), limits).limit(x, 0)


@pytest.mark.parametrize(
    ("summand", "limits", "point", "expected"),
    [
        (sp.sqrt(k**2 + x**2), k, 0, sp.sqrt(k**2)),
        (sp.sqrt(k**2 + x**2), (k, -N, N), 0, sp.Abs(k)),
        (sp.besselj(0, k * x), k, 0, 1),
        (sp.besselk(0, k + x), (k, 1, N), 0, sp.besselk(0, k)),
        (sp.zeta(2 + k * x), (k, 1, N), 0, sp.pi**2 / 6),
        (sp.binomial(k + x, 2), (k, 0, N), 0, k * (k - 1) / 2),
        (sp.asin(k + x), (k, 0, N), 0, sp.asin(k)),
        (sp.Max(k, x), (k, -N, N), 0, sp.Max(k, 0)),
        (sp.log(k**2 + x), k, 0, sp.log(k**2)),
        (sp.gamma(k + x), k, 0, sp.gamma(k)),
        (sp.log(k - sp.I * x), (k, 1, N), 0, sp.log(k)),
        (1 / (k**2 - m**2 + sp.I * x), k, 0, 1 / (k**2 - m**2)),
        (sp.sqrt(k**2 + m**2 - sp.I * x), k, 0, sp.sqrt(k**2 + m**2)),
        (1 / (sp.exp(k * x) + 1), (k, 1, N), sp.oo, 0),
        (1 / (sp.exp(k * x) + 1), (k, -N, -1), sp.oo, 1),
        (sp.tanh(k * x), (k, 1, N), sp.oo, 1),
    ],
)
def test_the_limit_of_what_is_continuous_for_every_label(summand, limits, point, expected):
    assert over(summand * phi(k), limits).limit(x, point) == over(expected * phi(k), limits)


@pytest.mark.parametrize("summand", [x * sp.gamma(k + x), sp.floor(k - x), sp.sign(k + x), sp.acot(k - x)])
def test_the_limit_of_what_jumps_at_some_label_is_refused(summand):
    with pytest.raises(hq.HopfQFTError, match="some values of a summed label"):
        over(summand * phi(k), k).limit(x, 0)


def test_the_fermi_function_is_one_half_at_the_surface():
    assert over(phi(k) / (sp.exp(k * x) + 1), (k, -1, 1)).limit(x, sp.oo) == phi(-1) + phi(0) / 2


def test_a_regulator_is_expanded_under_an_integral():
    assert over(k**-x * phi(k), k).series(x, 0, 2).removeO() == over((1 - x * sp.log(k)) * phi(k), k)


@pytest.mark.parametrize(
    ("summand", "operation"),
    [
        (sp.gamma(k + x) / sp.gamma(x), lambda u: u.subs(x, 0)),
        (sp.gamma(k + x) / sp.gamma(2 * k + x), lambda u: u.subs(x, 0)),
        (sp.hermite(k, x), lambda u: u.diff(x)),
        (sp.sinc(k * x), lambda u: u.diff(x)),
        (1 / ((x + k) * (x + 1)), lambda u: u.apart(x)),
        (1 / (sp.sqrt(k) + 1), lambda u: u.radsimp()),
        (T[k], lambda u: u.limit(T[1], 0)),
        (T[k], lambda u: u.integrate(T[1])),
        (T[k], lambda u: u.series(T[1], 0, 1).removeO()),
        (T[k], lambda u: u.coeff(T[1])),
        (T[k] ** 2, lambda u: u.subs(T[1] ** 2, y)),
        (f(k) ** 2, lambda u: u.diff(f(1))),
        (f(k, x).diff(x), lambda u: u.diff(f(1, x).diff(x))),
        (f(k, x).diff(x), lambda u: u.subs(f(1, x).diff(x), y)),
    ],
)
def test_a_finite_sum_is_written_out_where_the_generic_formula_fails(summand, operation):
    assert operation(over(summand * phi(k), (k, 0, 2))).doit().equals(written(summand, operation, 0, 2))


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: over(T[k] * phi(k), (k, 1, N)).limit(T[1], 0),
        lambda: over(T[k] * phi(x), (k, 1, N)).integrate(T[1]),
        lambda: over(k * phi(x), (k, 1, N)).integrate(N),
        lambda: over(sp.gamma(k + x) / sp.gamma(x) * phi(k), (k, 0, N)).subs(x, 0),
        lambda: over(sp.hermite(k, x) * phi(k), (k, 0, N)).diff(x).subs(N, 2).doit(),
    ],
)
def test_what_needs_a_symbolic_range_written_out_is_refused(attempt):
    with pytest.raises(hq.HopfQFTError, match="range"):
        attempt()


def test_a_function_is_substituted_within_a_summed_coefficient():
    total = over(f(k) * phi(x), (k, 1, N))
    assert total.subs(f, sp.sin) == over(sp.sin(k) * phi(x), (k, 1, N))
    assert total.subs(f, sp.Lambda(y, i1 * y)).subs(N, 3) == 6 * i1 * phi(x)


def test_a_map_may_put_the_summed_label_into_a_range():
    running = hq.algebra_map(S, S, lambda u: over(phi(i), (i, 1, u.generators[0].labels[0])), labels_alike=True)
    assert running(over(k * phi(k) ** 2, (k, 1, 2))).doit() == phi(1) ** 2 + 2 * (phi(1) + phi(2)) ** 2
    with pytest.raises(hq.HopfQFTError, match="inner range"):
        running(over(phi(k), (k, 1, N)))


def test_a_sum_in_a_coefficient_ends_before_the_fields_in_latex():
    assert sp.latex(-sp.Sum(i, (i, 1, N)) * phi(i)) == r"-\left(\sum_{i=1}^{N} i\right)\, \phi(i)"


def test_a_summed_label_in_a_formula_does_not_stand_for_several():
    assert hq.derivative(over(phi(k) ** 2, k), phi(1, 2)) == 2 * phi(1, 2)
    assert hq.derivative(over(phi(-k, i) * phi(k, i), k, i), phi(1, 2)) == 2 * phi(-1, 2)
    with pytest.raises(hq.HopfQFTError, match="several labels"):
        hq.derivative(over(phi(-k) * phi(k), k), phi(1, 2))
