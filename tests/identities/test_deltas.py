"""Verdicts on Kronecker's δ's, against all the values that their labels can take."""

import pickle
import random
from itertools import permutations, product

import pytest
import sympy as sp

import hopfqft as hq

x, y, z, w, i, j, N, M = sp.symbols("x y z w i j N M")
delta, f = sp.KroneckerDelta, sp.Function("f")
S = hq.SymmetricAlgebra(hq.BosonicSpace("phi") + hq.FermionicSpace("chi"))
phi, chi = S.fields


def test_deltas_are_not_independent_symbols():
    assert hq.verify(delta(x, y) * delta(y, z) * phi(x), delta(x, z) * delta(y, z) * phi(x))
    assert hq.verify(delta(x, y) * delta(y, z), delta(x, z) * delta(y, z))
    assert hq.verify(delta(x, y + 1) * delta(y, z) * f(x), delta(x, z + 1) * delta(y, z) * f(y + 1))
    assert hq.verify(delta(x, 1) * delta(x, 2), 0)
    assert hq.verify(delta(x, y), sp.Piecewise((1, sp.Eq(x, y)), (0, True)))


def test_a_label_keeps_its_assumptions_where_it_meets_another():
    n, p = sp.Symbol("n", integer=True), sp.Symbol("p", positive=True)
    assert hq.verify(delta(n, p) * (sp.Abs(n) - n + sp.sin(sp.pi * p)) * phi(n), 0)
    assert not hq.verify(delta(n, x) * (sp.Abs(x) - x) * phi(n), 0)


def test_functional_derivatives_commute():
    def derivatives(labels):
        value = hq.sum_over(phi(w) ** 4, w)
        for label in labels:
            value = hq.derivative(value, phi(label))
        return value

    for order in permutations((x, y, z)):
        assert hq.verify(derivatives(order), derivatives((x, y, z)))
        assert (verdict := hq.verify(derivatives(order), 24 * delta(x, y) * phi(z))).decided and not verdict


@pytest.mark.parametrize("seed", range(30))
def test_a_verdict_on_deltas_is_that_of_all_values_of_the_labels(seed):
    rng, labels = random.Random(seed), [x, y, z]
    pairs = [rng.sample(labels, 2) for _ in range(2)]
    common = sp.prod(delta(*pair) for pair in pairs)
    field = rng.choice([f, phi, lambda label: chi(label) * chi(x)])
    lhs, rhs = (common * delta(*rng.sample(labels, 2)) ** rng.randint(0, 1) * field(rng.choice(labels)) for _ in "lr")
    is_true = all((lhs - rhs).subs(dict(zip(labels, each, strict=True))) == 0 for each in product((1, 2, 3), repeat=3))
    verdict = hq.verify(lhs, rhs)
    assert verdict.decided and bool(verdict) == is_true


def test_a_delta_in_a_range_of_numbers_keeps_its_condition():
    for factor in (1, phi(x)):
        verdict = hq.verify(sp.Sum(delta(i, j), (i, 1, 3)) * factor, factor)
        assert not verdict and verdict.decided
    assert hq.sum_over(delta(i, j), (i, 1, 3)) == delta(1, j) + delta(2, j) + delta(3, j)
    single = hq.sum_over(delta(i, j) * phi(i), (i, 1, 3))
    assert [single.subs(j, value) for value in (0, 2, 7)] == [0, phi(2), 0]
    nested = hq.sum_over(hq.sum_over(delta(i, j) * phi(i) * phi(j), (i, 1, 2)), (j, 1, 4))
    assert nested.doit() == phi(1) ** 2 + phi(2) ** 2


def test_a_symbol_of_the_range_is_not_presumed_to_lie_in_it():
    assert hq.sum_over(delta(i, N) * phi(i), (i, -N, -1)) == 0
    total = hq.sum_over(delta(i, N) * phi(i), (i, 3, 2 * N))
    assert [total.subs(N, n).doit() for n in (2, 3)] == [0, phi(3)]


SINGLE = hq.sum_over(delta(i, j) * phi(i), (i, 1, N))


@pytest.mark.parametrize(
    "change",
    [
        lambda u: u,
        lambda u: 2 * u * phi(j) - phi(j) / 3,
        lambda u: -(u**2),
        lambda u: (x**2 * u).diff(x).simplify().expand(),
        lambda u: S.coproduct(u * chi(j)),
        lambda u: hq.tensor(u, chi(j)),
        lambda u: hq.derivative(u * chi(j), chi(1), side="right"),
        lambda u: pickle.loads(pickle.dumps(u)).doit(),
    ],
)
def test_an_element_remembers_that_a_label_was_presumed_to_lie_in_a_range(change):
    assert change(SINGLE) == change(phi(j))
    verdict = hq.verify(change(SINGLE), change(phi(j)))
    assert verdict and verdict.assumptions == ("j lies between 1 and N",) and "j lies between 1 and N" in str(verdict)
    assert not hq.verify(change(SINGLE), 2 * change(phi(j)))
    assert hq.verify(change(SINGLE), change(SINGLE)).assumptions == ()
    for last, other in ((2, 3), (3, 2)):
        plain = [change(phi(j) * int(1 <= n <= last)).subs(j, n) for n in range(other + 1)]
        assert [change(SINGLE).subs(j, n).subs(N, last) for n in range(other + 1)] == plain
        assert hq.sum_over(change(SINGLE), (j, 0, M)).subs({N: last, M: other}).doit() == sum(plain)


def test_a_verdict_on_scalars_or_maps_says_that_it_presumes_a_range():
    assert str(hq.verify(sp.Sum(delta(i, j), (i, 1, N)), 1)).endswith("holds, and assumes that j lies between 1 and N")
    D = hq.derivation(S, lambda u: delta(u.generators[0].labels[0], j) * (1 - u.grade), labels_alike=True)
    times = hq.sum_over(phi(i), (i, 1, N)) * S.identity
    verdict = hq.verify(D @ times - times @ D, S.identity, degree=1)
    assert verdict and verdict.assumptions == ("j lies between 1 and N",)


def presuming():
    return hq.sum_over(delta(i, j) * phi(i), (i, 1, N))


@pytest.mark.parametrize("use", [lambda u: sp.Mul(2, u), lambda u: (sp.Matrix([[1, 1]]) * sp.Matrix([u, u]))[0]])
def test_sympys_cache_neither_adds_nor_drops_a_condition(use):
    for order in permutations([(presuming(), 0), (phi(j), 2 * phi(0))]):
        sp.core.cache.clear_cache()
        for element, expected in order:
            assert use(element).subs(j, 0) == expected


def test_an_element_with_a_condition_names_the_generator_that_it_prints_as():
    assert hq.derivation(S, {presuming(): 1})(phi(j) ** 2) == 2 * phi(j)
    assert (3 * phi(j)).subs({presuming(): phi(x)}) == 3 * phi(x) and (3 * phi(j)).coeff(presuming()) == 3
    assert (phi(j) + 1).has(presuming() + 1)
    assert phi(x).subs(phi(x), presuming()).subs(j, 0) == 0


def test_the_sum_of_a_scalar_names_the_condition_that_it_drops():
    with pytest.warns(UserWarning, match="assumes that j lies between 1 and N"):
        assert hq.sum_over(delta(i, j) * f(i), (i, 1, N)) == f(j)


@pytest.mark.parametrize(("end", "right"), [(M, hq.sum_over(phi(i), (i, 1, M))), (1, phi(1)), (0, 0)])
def test_a_delta_on_the_end_of_a_range_refutes_nothing_true(end, right):
    verdict = hq.verify(delta(N, end) * hq.sum_over(phi(i), (i, 1, N)), delta(N, end) * right)
    assert verdict or not verdict.decided


def test_labels_that_are_equal_in_disguise():
    nested, plain = sp.sqrt(3 + 2 * sp.sqrt(2)), 1 + sp.sqrt(2)
    assert hq.verify(phi(nested), phi(plain)) and hq.verify(chi(nested, x) * chi(plain, x), 0)
    assert not (verdict := hq.verify(phi(nested), phi(plain + 1))) and verdict.decided


@pytest.mark.parametrize(
    "operation",
    [
        lambda u: hq.exp(u, degree=2),
        lambda u: hq.log(1 + u, degree=2),
        lambda u: hq.inverse(2 + u, degree=2),
        lambda u: hq.twisted_product(S)(u, phi(x)),
        lambda u: hq.wick_map(S)(u * phi(x)),
        lambda u: hq.berezin(u * chi(1), chi(1)),
    ],
)
def test_series_and_contractions_keep_a_condition(operation):
    result = operation(presuming())
    assert result.subs(j, 0) == operation(S.zero)
    assert (verdict := hq.verify(result, operation(phi(j)))) and verdict.assumptions


def test_verdicts_on_indices_with_ranges():
    p, q, T = sp.Idx("p", 2), sp.Idx("q", 2), sp.IndexedBase("T")
    assert hq.verify(delta(p, q) * phi(p), delta(p, q) * phi(q)) and hq.verify(delta(p, 1) * T[p], delta(p, 1) * T[1])
    for false in (hq.verify(T[p] * phi(1), 0), hq.verify(delta(p, q) * phi(p), 2 * delta(p, q) * phi(q))):
        assert false.decided and not false
    for zero in (delta(p, 0) + delta(p, 1) - 1, (T[p] - T[0]) * (T[p] - T[1])):
        assert (verdict := hq.verify(zero * phi(1), 0)) or not verdict.decided
