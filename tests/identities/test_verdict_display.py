"""However long its claim, a verdict is read from its first words."""

import re

import pytest
import sympy as sp
from support.algebras import MIXED

import hopfqft as hq

S = MIXED
a, c, d = S.fields
FIFTH = hq.convolve(*[S.identity - S.unit @ S.counit] * 5)
BIG = sp.Add(*sp.symbols("s:700"))


def bold(verdict):
    return [each.replace("\\ ", " ") for each in re.findall(r"\\mathbf\{(.*?)\}", sp.latex(verdict))]


@pytest.mark.parametrize(
    ("verdict", "words"),
    [
        (lambda: hq.verify(FIFTH, 0, degree=4), ["holds up to degree 4", "but fails at degree 5"]),
        (lambda: hq.verify(FIFTH, 0, degree=5), ["fails"]),
        (lambda: hq.verify(FIFTH, FIFTH), ["proved"]),
        (lambda: hq.verify(BIG, BIG), ["holds"]),
    ],
)
def test_the_word_comes_before_a_long_claim(verdict, words):
    verdict = verdict()
    assert bold(verdict) == words
    assert sp.latex(verdict).startswith(r"\begin{array}{l}\mathbf{")
    assert repr(verdict).startswith(words[0]) and str(verdict).startswith(words[0])


def test_an_axiom_that_fails_stands_above_those_that_hold():
    class NoSigns(hq.FaaDiBruno):
        def antipode_on_basis(self, basis):
            return {basis: 1}

    verdict = hq.check_axioms(NoSigns(), degree=2)
    assert bold(verdict)[0] == "fails" and len(bold(verdict)) > 1
    assert repr(verdict).splitlines()[0] == "fails: antipode"


@pytest.mark.parametrize("big", [BIG, BIG * a, sp.Symbol("g") * BIG], ids=["scalar", "coefficient", "factor"])
def test_hundreds_of_terms_are_cut_and_print_shows_them(big):
    verdict = hq.verify(big, 2 * big)
    for shown in (repr(verdict), verdict._repr_latex_()):
        assert len(shown) < 10_000 and "700 terms; print() shows all" in shown
    assert set(re.findall(r"s\d+", str(verdict))) == set(map(str, BIG.args))


def test_a_map_of_hundreds_of_terms_is_cut():
    total = sum(symbol * S.antipode for symbol in BIG.args)
    for shown in (repr(total), total._repr_latex_()):
        assert len(shown) < 2000 and "print() shows all" in shown
    assert str(total).count("*S") == 700
