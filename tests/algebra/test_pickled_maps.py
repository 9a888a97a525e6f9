"""A map that is made of parts that pickle does so too, before and after it was used, and into another process."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp

import hopfqft as hq

g, x, y = sp.symbols("g x y")


def doubled(monomial):
    return 2 * monomial


def unit_form(first, second):
    return int(first.name == second.name == "a")


def maps_with_arguments():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d", propagator=[[g, 0, 0], [0, 0, 1], [0, -1, 0]]))
    L = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    (a, c, d), (phi,) = S.fields, L.fields
    trees, words, dual = hq.RootedTrees(), hq.ShuffleAlgebra("uv", odd="v"), hq.Dual(S)
    u = a**2 * c * d + a**4 / (g + 1) + a**2
    pair = hq.tensor(u, a**2 + c)
    nu = hq.vertex_function(g * a**4 / 24)
    connected = hq.connected_functions(g * a**4 / 24, loops=1)
    on_u = {
        "derivation": hq.derivation(S, {a: g * c, d: 1}),
        "derivation by a function": hq.derivation(S, doubled),
        "algebra_map": hq.algebra_map(S, S, {a: a + 1, c: d}),
        "linear_map": hq.linear_map(S, S, doubled),
        "projection": S.projection(2),
        "truncated": S.truncated_coproduct(2),
        "iterated": S.iterated_coproduct(2),
        "combination": (g * S.antipode - S.grading / 3) ** 3,
        "multiple": a * S.identity,
        "convolve": hq.convolve(S.antipode, S.grading),
        "exp": hq.convolution_exp(S.projection(1)),
        "log": hq.convolution_log(S.identity),
        "inverse": hq.convolution_inverse(2 * S.identity),
        "wick": hq.wick_map(S),
        "wick by a function": hq.wick_map(S, unit_form),
        "pruned Omega": hq.Omega(S, loops=1, vertices=2, min_valence=3),
        "one order of a graded sum": hq.vertex_function({0: S.counit, 1: nu}).at(0),
        "T": hq.T(S),
        "Q": hq.Q(S),
        "Omega": hq.Omega(S, loops=1, vertices=2),
        "free_expectation": hq.free_expectation(S),
        "vertex_function": nu,
        "sigma": hq.sigma(nu, loops=1, vertices=1),
        "sigma by graphs": hq.sigma(nu, loops=1, vertices=1, method="graphs"),
        "connected": connected,
        "one order": connected.at(1),
        "without vacuum": connected.without_vacuum(),
        "graded exp": hq.convolution_exp(connected.without_vacuum()),
        "one_pi": hq.one_pi_from_connected(connected),
        "from one_pi": hq.connected_from_one_pi(nu, loops=1),
    }
    on_u |= {name: getattr(S, name) for name in ("identity", "coproduct", "counit", "antipode", "reduced_coproduct")}
    on_pair = {
        "product": S.product,
        "braiding": S.braiding,
        "tensor": hq.tensor(S.antipode, on_u["derivation"]),
        "on_factor": S.coproduct.on_factor(2, factors=2),
        "coproduct of a power": S.tensor_power(2).coproduct,
        "twisted": hq.twisted_product(S, sp.diag(1, 1, 1)),
        "pairing": hq.laplace_pairing(S),
    }
    return {
        **{name: (f, u) for name, f in on_u.items()},
        **{name: (f, pair) for name, f in on_pair.items()},
        "labelled derivation": (hq.derivation(L, {phi(1): phi(x)}), phi(1) ** 2 * phi(y)),
        "labelled expectation": (hq.free_expectation(L), phi(x) * phi(y)),
        "graft": (trees.graft, trees("[] [[]]")),
        "grafting": (hq.RootedTrees("ab").grafting("a"), hq.RootedTrees("ab")("b[]")),
        "mixed braiding": (hq.braiding(S, words), hq.tensor(c, words("v"))),
        "dual pairing": (dual.pairing, hq.tensor(dual(u), u)),
        "dual antipode": (dual.antipode, dual(a * c)),
    }


@pytest.mark.parametrize("name", maps_with_arguments())
def test_a_map_pickles_before_and_after_use(name):
    f, argument = maps_with_arguments()[name]
    fresh = pickle.loads(pickle.dumps(f))
    value = f(argument)
    used = pickle.loads(pickle.dumps(f))
    assert fresh(argument) == used(argument) == value
    assert str(fresh) == str(used) == str(f)


def test_a_pickled_derivation_has_the_values_of_its_dictionary():
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d"))
    a, c, d = S.fields
    assert pickle.loads(pickle.dumps(hq.derivation(S, {d: g})))(a * c * d + a) == -g * a * c


_OTHER_PROCESS = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
pickle.dump({name: f(u) for name, (f, u) in pickle.load(sys.stdin.buffer).items()}, sys.stdout.buffer)
"""


def test_used_maps_work_in_another_process():
    cases = maps_with_arguments()
    values = {name: f(argument) for name, (f, argument) in cases.items()}
    given = pickle.dumps([*sys.path, str(Path(__file__).parents[2])]) + pickle.dumps(cases)  # to import this module
    done = subprocess.run([sys.executable, "-c", _OTHER_PROCESS], input=given, capture_output=True, check=False)
    assert not done.returncode, done.stderr.decode()
    assert pickle.loads(done.stdout) == values
