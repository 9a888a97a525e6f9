"""A picture of a tree shows that tree, alone and within sums and tensors."""

import re
from itertools import combinations

import pytest
import sympy as sp
from support.algebras import MIXED
from support.pictures import pictures, texts

import hopfqft as hq

T, AB = hq.RootedTrees(), hq.RootedTrees("ab")


def drawn_trees(picture):
    """The text of each tree, read off its circles, letters and lines. No two nodes touch, and no lines cross."""
    for group in picture.findall(".//{*}g[@class='tree']"):
        circles = group.findall("{*}circle")
        points = [complex(float(each.get("cx")), float(each.get("cy"))) for each in circles]
        assert all(abs(p - q) > 2.5 * float(circles[0].get("r")) for p, q in combinations(points, 2))
        marks = dict(zip(points, texts(group) or [""] * len(points), strict=True))
        ends = [complex(*map(float, end)) for end in re.findall(r"[ML]([-\d.]+) ([-\d.]+)", group[1].get("d"))]
        ends = [min(points, key=lambda point, end=end: abs(point - end)) for end in ends]
        parents = dict(zip(ends[::2], ends[1::2], strict=True))
        assert all(parent.imag < child.imag for child, parent in parents.items())
        for p, q in combinations(parents, 2):
            assert p.imag != q.imag or (p - q).real * (parents[p] - parents[q]).real >= 0

        def text(point, marks=marks, parents=parents):
            return f"{marks[point]}[{''.join(text(child) for child in parents if parents[child] == point)}]"

        yield text(min(points, key=lambda point: point.imag))


@pytest.mark.parametrize(("algebra", "degree"), [(T, 1), (T, 8), (AB, 4)], ids=str)
def test_a_tree_can_be_read_back_from_its_picture(algebra, degree):
    for tree in map(algebra, algebra.generators(degree)):
        [picture] = pictures(tree._repr_html_())
        assert list(map(algebra, drawn_trees(picture))) == [tree]


def test_coefficients_units_and_other_algebras_stand_beside_the_trees():
    def shown(element):
        return [("".join(texts(each)), *drawn_trees(each)) for each in pictures(element._repr_html_())]

    dot, (a, _, _) = T("[]"), MIXED.fields
    assert shown(3 - dot**2 / 2 + dot**5) == [("3",), ("−12", "[]", "[]"), ("+()5", "[]")]
    assert shown(2 * T.coproduct(dot)) == [("2·1⊗", "[]"), ("+2⊗1", "[]")]
    assert shown(sp.Symbol("g") * hq.tensor(a**2, T("[[]]"))) == [("ga2⊗", "[[]]")]
    assert shown(hq.Dual(hq.tensor(T, MIXED))(hq.tensor(dot, a))) == [("δ(⊗a)", "[]")]
    assert shown(T.one) == [("1",)] and shown(T.zero) == []
    assert "5,000" in shown(T("[" * 5000 + "]" * 5000))[0][0]
    assert hq.tensor(a, hq.FaaDiBruno()(1))._repr_html_() is None


def test_a_decoration_is_never_markup():
    [picture] = pictures(hq.RootedTrees('<&"')('<[&[]"[]]')._repr_html_())
    assert sorted(texts(picture)) == ['"', "&", "<"]


def test_the_symbol_hbar_is_plancks_constant():
    leaf = hq.RootedTrees()("[]")
    for name, shown in ("hbar", "ħ"), ("ħ", "ħ"), ("kbar", "k"):
        [picture] = pictures((sp.Symbol(name) * leaf)._repr_html_())
        assert texts(picture) == [shown]
    assert sp.latex(hq.SymmetricAlgebra(hq.BosonicSpace("h", conjugate="hbar")).fields[1](1)).startswith(r"\bar{h}")
