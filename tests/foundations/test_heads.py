"""Declared symmetries, against the whole group listed by brute force."""

import pickle
import random
import subprocess
import sys
from itertools import product

import pytest
import sympy as sp

import hopfqft as hq
from hopfqft.foundations.heads import Head, exchanges

T, x, y, z, w = sp.Function("T"), *sp.symbols("x y z w")
delta = sp.KroneckerDelta
RIEMANN = (((1, 0, 2, 3), -1), ((2, 3, 0, 1), 1))


def group(slots, generators):
    found, waiting = set(), [(tuple(range(slots)), 1)]
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            waiting += [(tuple(each[0][k] for k in p), each[1] * sign) for p, sign in generators]
    return found


@pytest.mark.parametrize(
    "symmetries",
    [
        RIEMANN,
        exchanges((0, 1, 2), 1, 4),
        exchanges((0, 1), -1, 4) + exchanges((2, 3), 1, 4),
        (((1, 2, 3, 0), -1),),
        (((1, 2, 3, 0), -1), ((1, 0, 2, 3), -1)),
        (((1, 2, 0, 3), 1), ((1, 0, 3, 2), 1)),
    ],
)
def test_a_head_gives_the_least_order_in_its_orbit_with_its_sign(symmetries):
    head, elements = Head(T, 4, symmetries), group(4, symmetries)
    for labels in product(range(4), repeat=4):
        orbit = {(tuple(labels[k] for k in p), sign) for p, sign in elements}
        least, sign = min(orbit)
        assert head(*map(sp.Integer, labels)) == (0 if (least, -sign) in orbit else sign * T(*least))


def test_a_large_symmetric_head_is_sorted_and_not_searched():
    labels = random.Random(0).sample(sp.symbols("a:t"), 20)
    assert Head(T, 20, exchanges(range(20), 1, 20))(*labels) == T(*sp.symbols("a:t"))


def test_symmetries_that_contradict_each_other_are_refused():
    with pytest.raises(hq.HopfQFTError, match="vanish"):
        Head(T, 3, exchanges((0, 1), 1, 3) + exchanges((1, 2), -1, 3))(x, y, z)


def test_epsilon_is_antisymmetric_in_any_number_of_summed_labels():
    A, chi = hq.SymmetricAlgebra(hq.BosonicSpace("A") + hq.FermionicSpace("chi")).fields
    labels = sp.symbols("i:7")
    odd = sp.prod(map(chi, labels[2:]))
    assert hq.sum_over(sp.LeviCivita(*labels) * A(labels[0]) * A(labels[1]) * odd, *labels) == 0
    assert hq.sum_over(sp.LeviCivita(*labels) * A(labels[0]) * chi(labels[1]) * odd, *labels) != 0


def mean(space):
    algebra = hq.SymmetricAlgebra(space)
    return algebra, hq.free_expectation(algebra), algebra.fields[0], algebra.fields[-1]


@pytest.mark.parametrize("kind", [hq.FermionicSpace, hq.BosonicSpace])
def test_the_propagator_of_a_charged_field_has_no_symmetry(kind):
    S, E, psi, psibar = mean(kind("charged", conjugate="chargedbar"))
    lhs, rhs = (E(psi(u) * psibar(v) * psi(z) * psibar(z)) for u, v in ((x, y), (y, x)))
    for factor in (1, S.one, S.identity):
        verdict = hq.verify(lhs * factor, rhs * factor)
        assert not verdict and verdict.decided


@pytest.mark.parametrize(("kind", "sign"), [(hq.FermionicSpace, -1), (hq.BosonicSpace, 1)])
def test_the_propagator_of_a_real_field_is_graded_symmetric_in_scalars_too(kind, sign):
    S, E, phi, _ = mean(kind(f"real{kind.__name__}"))
    value = E(phi(x) * phi(y) * phi(z) * phi(w))
    exchanged = value.subs({x: w, w: x}, simultaneous=True)
    for factor in (1, S.one, S.identity):
        assert hq.verify(exchanged * factor, sign * value * factor)
        assert (verdict := hq.verify(exchanged * factor, -sign * value * factor)).decided and not verdict


def test_a_name_declares_nothing():
    G = sp.Function("G_nobody")
    verdict = hq.verify(G(x, y) * G(z, z), G(y, x) * G(z, z))
    assert not verdict and verdict.decided


def test_a_users_propagator_has_its_symmetry_only_in_its_own_algebra():
    f = sp.Function("kernel")

    class Own(hq.FieldSpace):
        fields, labels_alike = hq.BosonicSpace("own").fields, True

        def propagator(self, a, b):
            return f(a.point, b.point)

    own, other = hq.SymmetricAlgebra(Own()), hq.SymmetricAlgebra(hq.BosonicSpace("other"))
    assert hq.verify((f(x, y) - f(y, x)) * own.one, 0)
    assert not hq.verify((f(x, y) - f(y, x)) * other.one, 0)


def test_a_function_that_two_spaces_declare_differently_is_decided_only_within_one():
    (real, E, u, _), (charged, F, v, vbar) = (mean(hq.BosonicSpace("twice", conjugate=x)) for x in (None, "twicebar"))
    value = E(u(x) * u(y))
    assert value == F(v(x) * vbar(y))
    difference = value - value.subs({x: y, y: x}, simultaneous=True)
    assert not hq.verify(difference, 0).decided
    assert hq.verify(difference * real.one, 0) and hq.verify(difference * real.identity, 0)
    assert (verdict := hq.verify(difference * charged.one, 0)).decided and not verdict


@pytest.mark.parametrize(
    "setting", ["pickle.loads(space)", "hq.SymmetricAlgebra(hq.BosonicSpace('phi')).fields[0](1) ** 2"]
)
def test_a_loaded_propagator_is_read_as_the_spaces_that_exist_declare_it(setting):
    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    value = hq.free_expectation(S)(S.fields[0](x) * S.fields[0](y))
    code = (
        f"import pickle, hopfqft as hq; space, G = {pickle.dumps(S)!r}, pickle.loads({pickle.dumps(value)!r});"
        f"kept = {setting}; assert hq.verify(G, G.func(*G.args[::-1]))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
