"""Wrong calls, tracebacks, help and Tab, as someone meets them in a notebook."""

import inspect
import pickle
import re
from itertools import product

import pytest
import sympy as sp
from IPython.core.completer import provisionalcompleter
from IPython.core.interactiveshell import InteractiveShell
from support.algebras import MIXED
from traitlets.config import Config

import hopfqft as hq
from hopfqft.foundations.calls import explained
from hopfqft.theories.request import FILTERS

QED = hq.load_theory("qed")
a, c, d = MIXED.fields
NAMES = {name: getattr(hq, name) for name in hq.__all__} | {str(each): each for each in sp.symbols("i j g")}
NAMES |= {"qed": QED, "S": MIXED, "a": a, "c": c, "d": d, "A": hq.SymmetricAlgebra(QED.space).fields[2]}
NAMES |= {"hq": hq, "graphs": QED.graphs("A A", loops=1)}


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("qed.graphs('psi psibar', 2)", "graphs('psi psibar', loops=2)"),
        ("qed.count_graphs(2, 'psi psibar')", "count_graphs('psi psibar', loops=2)"),
        ("qed.graphs(2, loops='A A')", "graphs('A A', loops=2)"),
        ("qed.graphs('psi', 'psibar', loops=1)", "graphs(('psi', 'psibar'), loops=1)"),
        ("qed.graphs('A A', loop=1, one_pi=True)", "graphs('A A', loops=1, one_pi=True)"),
        ("qed.graphs('A A')", "graphs('A A', loops=<loops>)"),
        ("sum_over(i, A(i))", "sum_over(A(i), i)"),
        ("sum_over((i, 1, 3), A(i))", "sum_over(A(i), (i, 1, 3))"),
        ("sum_over(A(i), i, 1, 3)", "sum_over(A(i), (i, 1, 3))"),
        ("sum_over(i, j, A(i)*A(j))", "sum_over(A(i)*A(j), i, j)"),
        ("berezin(d, c, a*c*d)", "berezin(a*c*d, d, c)"),
        ("berezin([d, c], a*c*d)", "berezin(a*c*d, d, c)"),
        ("derivative(c, a*c*d)", "derivative(a*c*d, c)"),
        ("derivative(c*d, c, 'right')", "derivative(c*d, c, side='right')"),
        ("Omega(S, 1, 2)", "Omega(<algebra>, loops=1, vertices=2)"),
        ("Omega(1, 2, S)", "Omega(<algebra>, loops=1, vertices=2)"),
        ("Omega(loops=1, vertices=2)", "Omega(<algebra>, loops=1, vertices=2)"),
        ("Vertex(g, 'phi phi')", "Vertex('phi phi', coupling=g)"),
        ("Vertex(g, coupling='phi phi')", "Vertex('phi phi', coupling=g)"),
        ("Vertex('psibar', 'psi', 'A')", "Vertex(('psibar', 'psi', 'A'))"),
        ("BosonicSpace('phi', 'phibar')", "BosonicSpace('phi', conjugate='phibar')"),
        ("sigma(2, a**4)", "sigma(a**4, loops=2)"),
        ("kernel(2, S.coproduct)", "kernel(<f>, 2)"),
        ("derivation({a: 1}, S)", "derivation(<algebra>, {a: 1})"),
        ("integrate_out([a], a**2*c)", "integrate_out(a**2*c, [a])"),
    ],
)
def test_the_message_shows_the_right_call(wrong, right):
    with pytest.raises(hq.HopfQFTError) as caught:
        eval(wrong, dict(NAMES))
    assert f"Write {right}." in str(caught.value) and isinstance(caught.value, TypeError)
    if "<" not in right:
        eval("qed." * wrong.startswith("qed.") + right, dict(NAMES))


@pytest.mark.parametrize("call", ["qed.graphs('psi psibr', loops=1)", "berezin(c*d, a)", "qed.graphs('A', loops=1.5)"])
def test_an_error_that_is_not_about_the_order_stays_as_it_is(call):
    with pytest.raises(ValueError) as caught:
        eval(call, dict(NAMES))
    assert "Write" not in str(caught.value) and not isinstance(caught.value, TypeError)


def test_the_error_of_a_users_function_passes_through():
    error = TypeError("mine")

    def condition(graph):
        raise error

    with pytest.raises(TypeError) as caught:
        QED.graphs("A A", loops=1, where=condition)
    assert caught.value is error


@pytest.mark.parametrize("name", [name for name in hq.__all__ if inspect.isfunction(getattr(hq, name))])
def test_every_function_explains_itself_and_pickles(name):
    function = getattr(hq, name)
    assert pickle.loads(pickle.dumps(function)) is function

    def failing(*arguments, **options):
        raise TypeError

    failing.__signature__ = signature = inspect.signature(function)
    for arguments in product([a, MIXED, [1]], repeat=2):  # no annotation may trip the search
        with pytest.raises(TypeError) as caught:
            explained(failing, name, {})(*arguments)
        assert not caught.value.args or f"The call is {name}(" in str(caught.value)
    if not any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values()):
        with pytest.raises(hq.HopfQFTError, match=rf"The call is {name}\("):
            function(unheard_of=1)


@pytest.fixture
def shell(tmp_path):
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    shell.user_ns.update(NAMES)
    yield shell
    shell.InteractiveTB.set_mode("Context")
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


def shown(shell, capsys, cell):
    shell.run_cell(cell, store_history=True)
    return re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out).strip()


def test_a_traceback_has_the_users_lines_and_the_message(shell, capsys):
    lines = shown(shell, capsys, "def f():\n    return qed.graphs('psi psibr', loops=1)\nf()").splitlines()
    assert [re.sub(r"\[\d+\]", "", line.strip()) for line in lines] == [
        "Cell In, line 3",
        "f()",
        "Cell In, line 2, in f",
        "return qed.graphs('psi psibr', loops=1)",
        "InputError: Unknown field 'psibr'. Did you mean 'psibar'? Declared fields: psi, psibar, A.",
    ]


def test_other_errors_and_the_verbose_mode_keep_the_whole_traceback(shell, capsys):
    assert "stream.py" in shown(shell, capsys, "qed.graphs('A A', loops=1, where=lambda graph: 1 / 0)")
    assert "request.py" in shown(shell, capsys, "%xmode Verbose\nqed.graphs('psi psibr', loops=1)")


def offered(shell, text):
    with provisionalcompleter():
        return {each.text.lstrip(".") for each in shell.Completer.completions(text, len(text))}


@pytest.mark.parametrize(
    ("text", "public", "private"),
    [
        ("S.", "coproduct fields basis", "term_arithmetic mixed_products"),
        ("graphs.", "check save request", "made_by is_plain rendered weighted counted"),
        ("hq.", "verify Omega", "foundations algebra"),
    ],
)
def test_tab_offers_only_public_names(shell, text, public, private):
    found = offered(shell, text)
    assert set(public.split()) <= found and found.isdisjoint(private.split())


@pytest.mark.parametrize("method", ["graphs", "iter_graphs", "count_graphs"])
def test_tab_offers_the_filters(shell, method):
    assert {f"{name}=" for name in (*FILTERS, "orders", "workers", "loops")} <= offered(shell, f"qed.{method}(")


def test_the_help_of_a_map_is_about_that_map(shell):
    def doc(name):
        return shell.object_inspect(name)["docstring"]

    shell.user_ns |= {"omega": hq.Omega(MIXED, loops=1, vertices=1), "total": MIXED.antipode + MIXED.identity}
    assert "The coproduct Δ" in doc("S.coproduct")
    assert "inverse of the identity under convolution" in doc("S.antipode")
    assert "all connected graphs" in doc("omega")
    assert doc("total").startswith("The linear map S + id, from")
    assert hq.Omega.__doc__.startswith("The sum of all connected graphs")
