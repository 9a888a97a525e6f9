import pytest
import sympy as sp

import hopfqft as hq

BUBBLE = hq.load_theory("phi3").graphs("phi phi", loops=1, one_pi=True)[0]
k1, p1 = sp.symbols("k1 p1")


def test_an_error_of_a_rule_in_its_second_call_is_shown():
    def propagator(name, momentum, indices):
        if not momentum.has(k1):
            raise ZeroDivisionError("no loop momentum")
        return 1 / momentum**2

    with pytest.warns(RuntimeWarning, match="phi raised ZeroDivisionError: no loop momentum.*k1"):
        value = BUBBLE.integrand(propagator=propagator, vertex=lambda *_: 1)
    assert sp.cancel(value * 2 * k1**2 * (k1 + p1) ** 2) == 1


@pytest.mark.filterwarnings("error")
def test_a_rule_may_look_its_arguments_up():
    table = {sign * momentum: 1 / momentum**2 for momentum in (k1, k1 + p1) for sign in (1, -1)}
    value = BUBBLE.integrand(propagator=lambda name, momentum, indices: table[momentum], vertex=lambda *_: 1)
    assert value == 1 / (2 * k1**2 * (k1 + p1) ** 2)
