"""Symbols that nothing holds are forgotten, and all others keep their relations."""

import gc
import threading
import weakref

import pytest
import sympy as sp

import hopfqft as hq
from hopfqft.algebra.arithmetic import unused
from hopfqft.algebra.arithmetic.indeterminates import BY_EXPRESSION

S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a b", propagator=sp.eye(2)))
a, b = S.fields


@pytest.fixture(autouse=True)
def _whatever_other_tests_hold(monkeypatch):
    monkeypatch.setattr(unused, "_MOST_MONOMIALS", 10**9)


def meet_denominators(count=170):
    """Weak references to the entries of symbols, which nothing holds afterwards."""
    symbols = [sp.Dummy() for _ in range(count)]
    for q in symbols:
        assert (a / q + b / (q**2 + 1)) ** 2
    return [weakref.ref(BY_EXPRESSION[each]) for q in symbols for each in (q, 1 / q, 1 / (q**2 + 1))]


def swept():
    met = meet_denominators()
    gc.collect()
    return all(each() is None for each in met)


def test_denominators_that_nothing_holds_are_forgotten():
    assert swept()


def test_symbols_that_are_held_keep_their_relations():
    x, y, z, w, v = (sp.Dummy(name) for name in "xyzwv")
    only_inverse, only_fraction, only_root = a / x, a / (1 + 1 / (y + z)), sp.sqrt(w) * a
    times_v = v * S.identity
    assert swept()
    assert x * only_inverse == a
    assert (y + z + 1) * only_fraction - (y + z) * a == 0
    assert only_root**2 - w * a**2 == 0
    assert times_v(a) - v * a == 0
    assert only_fraction.subs({y: 1, z: 2}) == 3 * a / 4


def test_a_symbol_that_returns_has_its_relations():
    x = sp.Dummy("x")
    hidden_zero = (x + 1) ** 1001 * (x**2 - 1) / (x - 1) - (x + 1) ** 1002
    assert (x + 1) ** 1001 * a
    assert swept()
    assert (x**2 - 1) * a / (x - 1) - (x + 1) * a == 0
    assert hidden_zero * a == 0


def test_the_recursion_keeps_the_symbols_of_its_tables():
    g = sp.Dummy("g")
    connected = hq.sigma(hq.vertex_function(g * a**4 / 24), loops=1)
    assert connected(a**2) == g / 2
    assert swept()
    assert connected(a**4) == 7 * g**2 / 2  # three bubbles, and a tadpole on each of four legs, all with weight 1/2


def test_nothing_is_forgotten_during_a_calculation():
    outcomes = []

    def function(monomial):
        other = threading.Thread(target=lambda: outcomes.append(swept()))
        other.start()
        other.join()
        outcomes.append(swept())
        return monomial

    assert hq.linear_map(S, S, function)(a) == a
    assert outcomes == [False, False]
