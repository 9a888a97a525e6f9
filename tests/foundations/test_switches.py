"""What is first asked for while one of SymPy's switches is off has its ordinary value afterwards."""

from contextlib import suppress
from itertools import count

import pytest
import sympy as sp
from sympy.core.parameters import _exp_is_pow, distribute, global_parameters

import hopfqft as hq
from hopfqft.foundations.cache import Memo, cache, cached_property, lru_cache
from hopfqft.graphs.vertex_terms import Term

SWITCHES = {
    "evaluate": lambda: sp.evaluate(False),
    "distribute": lambda: distribute(False),
    "exp_is_pow": lambda: _exp_is_pow(True),
}
each_switch = pytest.mark.parametrize("switch", SWITCHES.values(), ids=SWITCHES)
NUMBERS = count()
S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]]))
[a] = S.fields


@each_switch
def test_each_kind_of_cache_is_filled_under_the_defaults_and_restores_the_switch(switch):
    x = sp.Symbol("x")

    def built(_):
        return x * x, 2 * (x + 1), sp.exp(x).func

    holder = type("Holder", (), {"value": cached_property(built)})()
    readers = [Memo(built).__getitem__, cache(built), lru_cache(4)(built), lambda _: holder.value]
    with switch():
        inside = dict(vars(global_parameters))
        found = [read(0) for read in readers]
        with pytest.raises(ZeroDivisionError):
            Memo(lambda n: 1 / n)[0]
        assert vars(global_parameters) == inside
    assert found == [(x**2, 2 * x + 2, sp.exp)] * 4


def coupling(g):
    [graph] = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex("phi " * 3, coupling=g)]).graphs("", loops=2, one_pi=True)
    return lambda: graph.coupling, g**2


def mass(g):
    theory = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex("phi " * 4)], attributes={"phi": {"mass": f"2*{g}*{g}"}})
    [graph], t = theory.graphs("phi phi", loops=1), sp.Symbol("t")
    return lambda: graph.symanzik(parameters=[t])[1], 4 * g**4 * t**2


def term_of_a_vertex(g):
    return lambda: Term("1", "1", "GC", f"2*({g}*{g} + cmath.exp({g}))").factors()[2], 2 * g**2 + 2 * sp.exp(g)


def coefficient(g):
    element = (g * a) * (g * a) * 2
    return lambda: element.terms()[0][1], 2 * g**2


def written_coefficient(g):
    element = ((g + 1) * a) * ((g + 1) * a)
    return lambda: element.args[1], (g + 1) ** 2


def new_root(g):
    root = sp.sqrt(g)
    return lambda: ((root * a) ** 4).terms()[0][1], g**2


def two_point_function(g):
    sigma = hq.sigma(g * a**4, loops=1)
    return lambda: sigma(a**2), 12 * g


@each_switch
@pytest.mark.parametrize(
    "case", [coupling, mass, term_of_a_vertex, coefficient, written_coefficient, new_root, two_point_function]
)
def test_a_value_does_not_depend_on_the_switches_at_its_first_use(case, switch):
    read, expected = case(sp.Symbol(f"unmet{next(NUMBERS)}"))
    with switch(), suppress(RecursionError):  # SymPy itself may not cope
        read()
    assert sp.srepr(read()) == sp.srepr(expected)
