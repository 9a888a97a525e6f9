import gc
import inspect

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hopfqft as hq
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.lattice import Lattice
from hopfqft.foundations.notation import is_plain_math


def test_a_lattice_sees_discrete_charges():
    lattice = Lattice([(0, 1), (0, 0, 0), (2, 2)])  # a charged field with a cubic vertex, and a real one with none
    assert not lattice.charge((1, 1, 1, 2, 2)) and lattice.charge((0,)) and lattice.charge((2,))
    assert lattice.charge((0, 0)) == lattice.charge((1,)) != lattice.charge((0,))


@given(st.lists(st.lists(st.integers(0, 3), max_size=6), min_size=1, max_size=4), st.lists(st.integers(0, 3)))
def test_adding_a_generator_of_the_lattice_keeps_the_charge(generators, multiset):
    lattice = Lattice(generators)
    assert all(lattice.charge(multiset + each) == lattice.charge(multiset) for each in generators)


def test_a_cache_stays_within_its_capacity():
    memo = Memo(lambda n: list(range(n)), 100)
    for n in range(50):
        assert memo[n] == list(range(n)) and sum(map(len, memo.values())) <= 100


@pytest.mark.parametrize(
    ("latex", "plain"),
    [(r"\bar{\nu}_\mu", True), ("W^+", True), ("a^1^2", False), (r"\input{a}", False), ("{a", False), ("a$", False)],
)
def test_only_harmless_latex_is_taken_from_a_file(latex, plain):
    assert is_plain_math(latex) == plain


def test_the_collector_runs_again_after_an_error():
    with pytest.raises(hq.LimitError):
        hq.load_theory("qed").graphs("psi psibar", loops=2, limit=1)
    assert gc.isenabled()


def test_help_shows_the_arguments_of_a_class():
    assert list(inspect.signature(hq.FermionicSpace).parameters) == ["name", "conjugate", "latex"]
