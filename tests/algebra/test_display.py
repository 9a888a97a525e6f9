import re
import subprocess
import sys

import pytest
import sympy as sp
from IPython.core.formatters import DisplayFormatter
from support.algebras import LABELLED, MIXED, e, x
from support.theories import BUNDLED, theory
from support.tools import program

import hopfqft as hq

S = MIXED
a, c, d = S.fields
psi, psibar, A, _ = LABELLED.fields
NAMES = ["psibar_1", "W^+", "a_b_c", "x2bar", "φ", "é_1", "a$b", "n%", "k\\input"]
AWKWARD = hq.SymmetricAlgebra(sum(map(hq.BosonicSpace, NAMES)) + hq.BosonicSpace("u", conjugate="v", latex=r"\phi^{+}"))


@pytest.mark.parametrize(
    ("thing", "text", "latex"),
    [
        (psibar("x1"), "psibar(x1)", r"\bar{\psi}(x_{1})"),
        (hq.R(S, 1, 2, vertices=2), "R_12", "R_{12}"),
        (-hq.tensor(c, a**2) / 2, "-(1/2)*c⊗a**2", r"-\frac{1}{2}\, c \otimes {a}^{2}"),
        (1 + (e - 1) * d, "1 + (e - 1)*d", r"1 + \left(e - 1\right)\, d"),
        (hq.Omega(S, loops=1, vertices=2), "Ω^{1,2}", r"\Omega^{1,2}"),
        (hq.tensor(S.coproduct, S.identity), "Δ ⊗ id", r"\Delta \otimes \mathrm{id}"),
        ((S.antipode - S.identity) @ hq.T(S), "(S - id)∘T_1", r"\left(S - \mathrm{id}\right) \circ T_{1}"),
        (hq.load_theory("phi4"), "phi4: L = g*phi**4/24", r"L = \frac{g}{24}\, {\phi}^{4}"),
    ],
    ids=str,
)
def test_things_print_as_on_a_blackboard_alone_in_lists_and_in_equations(thing, text, latex):
    assert str(thing) == repr(thing) == sp.pretty(thing) == text
    assert sp.latex(thing) == latex
    assert latex in sp.latex([thing, 1]) and text in sp.pretty([thing, 1])
    assert sp.latex(sp.Eq(thing, x, evaluate=False)) == f"{latex} = x"
    assert latex in DisplayFormatter().format(thing)[0]["text/latex"]


def test_init_printing_renders_everything_as_latex():
    session = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
import sympy as sp, hopfqft as hq
sp.init_printing(use_latex="mathjax", ip=shell)
S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
for thing in [S.fields[0](1), S.coproduct, hq.load_theory("qed"), hq.verify(S.antipode, S.identity, degree=1)]:
    for shown in (thing, [thing, thing]):
        assert sp.latex(thing) in shell.display_formatter.format(shown)[0]["text/latex"]
"""
    assert subprocess.run([sys.executable, "-c", session], capture_output=True, text=True).stderr == ""


def test_a_huge_sum_is_cut_short_with_its_number_of_terms():
    big = S.iterated_coproduct(3)(a**9)  # C(12, 3) ways to share nine among four
    assert repr(big).endswith("… (220 terms; print() shows all)") and "220 terms" in big._repr_latex_()
    assert str(big).count("+") == big.latex().count("+") == 219


def test_different_summation_indices_print_differently():
    text = str((hq.R(LABELLED, 1, 1) ** 2).doit().terms()[0][0] * A("z1"))
    bound = re.search(r"∫\[(.*?)\]", text)[1].split(", ")
    assert len(set(bound)) == 4 and "z1" not in bound


def test_a_power_of_a_field_with_scripts_has_no_double_superscript():
    assert sp.latex(AWKWARD.fields[0](1) ** 2) == r"{\bar{\psi}_{1}(1)}^{2}"
    assert sp.latex(AWKWARD.fields[1](1) ** 2) == r"{W^{+}(1)}^{2}"


def test_text_from_a_model_never_becomes_a_latex_command():
    vertex = hq.Vertex("a a a", coupling=sp.Symbol(r"\input{x}"))
    assert r"\input" not in sp.latex(theory("a+", [vertex], attributes={"a": {"latex": r"\input{y}"}}))


@pytest.mark.slow
def test_the_latex_of_a_varied_sample_compiles(tmp_path):
    phi4 = hq.ConnesKreimer(hq.load_theory("phi4"))
    omega = hq.Omega(LABELLED, loops=1, vertices=2)
    sample = [
        *(field(x, "mu") ** 2 for field in AWKWARD.fields),
        *(hq.load_theory(name) for name in BUNDLED),
        *(omega(e * psi(x) * psibar(1)), omega(1).doit(), omega.factorized(), S.iterated_coproduct(3)(a**9)),
        *(S.truncated_coproduct(2).on_factor(2, factors=2), S.coproduct.iterated(2), S.permutation(2, 3, 1)),
        *(hq.check_axioms(S, degree=1), hq.verify(S.antipode, e * S.identity, degree=1), hq.verify(a, c)),
        *(S.tensor_power(2), S.tensor_power(0), hq.ShuffleAlgebra("uv").basis(2), hq.free_expectation(S)),
        *(
            hq.sigma(a**3, loops=1),
            hq.connected_functions(a**3, loops=1),
            hq.convolution_exp(S.counit @ S.projection(1)),
        ),
        *(phi4, phi4.coproduct(phi4.green_function("phi phi", loops=2))),
        hq.sigma(hq.load_theory("gross_neveu"), loops=1)(gross_neveu_legs()),
    ]
    body = "\n\n".join(f"${sp.latex(thing)}$" for thing in sample)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}"
    (tmp_path / "sample.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "sample.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-2000:]


def gross_neveu_legs():
    field, conjugate = hq.SymmetricAlgebra(hq.load_theory("gross_neveu").space).fields
    return field(1) * conjugate(2)


def test_a_coefficient_does_not_run_on_into_a_digit():
    assert sp.latex(LABELLED.coproduct(2 * psi(1))) == r"2 \cdot \left(1 \otimes \psi(1)\right) + 2\, \psi(1) \otimes 1"
    assert sp.latex(S.tensor_power(2).one / 2) == r"\frac{1}{2} \cdot \left(1 \otimes 1\right)"
    assert sp.latex(hq.sweedler(2 * hq.tensor(S.unit, S.identity))) == r"2 \cdot \left(1 \otimes x\right)"


def test_the_two_ways_to_omega_and_to_sigma_can_be_told_apart():
    omegas = [hq.Omega(S, loops=1, vertices=2, recursion=each) for each in ("splitting", "gluing")]
    assert str(hq.verify(*omegas)).startswith("Ω^{1,2} = Ω^{1,2}_gluing: proved")
    sigmas = [hq.sigma(a**4, loops=1, method=each) for each in ("recursion", "graphs")]
    assert len({show(each) for each in omegas + sigmas for show in (str, sp.latex)}) == 8
