"""An editor knows what the public calls return. Jedi, which IPython and many editors use, stands for all of them."""

from pathlib import Path

import pytest
from support.tools import package

import hopfqft as hq

SCRIPT = """
import hopfqft as hq
S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", odd="c d"))
x = S.one + S.one
graph = hq.load_theory("qed").graphs("A A", loops=1)[0]
"""
ELEMENT, MAP = {"terms", "tensor_factors", "generators", "subs"}, {"domain", "on_factor"}
EXPECTED = {
    "S.one": ELEMENT,
    "S.coproduct(x)": ELEMENT,
    "S.fields[0]": ELEMENT,
    "S.fields[0](1)": ELEMENT,
    "(x * x)": ELEMENT,
    "x.terms()[0][0]": ELEMENT,
    "(S.antipode @ S.antipode)": MAP,
    "graph": {"weight", "momenta"},
    "graph.theory": {"graphs", "fields", "vertices"},
    "graph.theory.graphs(loops=2).check()": {"complete", "unchecked"},
}


def completions(expression):
    jedi = package("jedi")
    project = jedi.Project(Path(hq.__file__).parents[1])
    script = jedi.Script(f"{SCRIPT}{expression}.", project=project, environment=jedi.InterpreterEnvironment())
    return {each.name for each in script.complete()}


@pytest.mark.parametrize("expression", EXPECTED)
def test_an_editor_offers_the_members_of_the_result_and_not_those_of_another_type(expression):
    offered = completions(expression)
    assert EXPECTED[expression] <= offered
    assert not offered & (ELEMENT if EXPECTED[expression] is MAP else MAP)
