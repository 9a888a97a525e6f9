"""What the SVG, HTML and TikZ say."""

import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import sympy as sp
from support.pictures import classes, pictures, texts
from support.shared import real_model
from support.tools import hopfqft, package

import hopfqft as hq
from hopfqft import draw
from hopfqft.drawing import lettering, svg
from hopfqft.drawing.styles import pens

QED, PHI4 = hq.load_theory("qed"), hq.load_theory("phi4")


def numbers(text):
    return [float(number) for number in re.findall(r"-?[\d.]+", text)]


def test_a_graph_shows_its_lines_arrows_vertices_and_legs():
    [graph] = QED.graphs("psi psibar", loops=1, one_pi=True)
    picture = ElementTree.fromstring(graph._repr_svg_())
    assert classes(picture) == {"plain": 3, "wavy": 1, "arrow": 3, "accent": 1}
    assert len(picture.findall(".//{*}circle")) == 2
    assert texts(picture) == ["ψ", "ψ"]


def test_the_arrow_of_a_propagator_points_from_the_conjugate_to_the_field():
    picture = ElementTree.fromstring(draw(QED.graphs("psi psibar", loops=0)[0]))
    field, conjugate = (float(text.get("x")) for text in picture.findall(".//{*}text"))
    tip, *tail = numbers(picture.find(".//{*}path[@class='arrow']").get("d"))[::2]
    assert conjugate < max(tail) < tip < field


def test_legs_are_numbered_only_where_they_could_be_mistaken():
    for labelled, names in ((True, ["A(x1)", "A(x2)"]), (False, ["A", "A"])):
        [graph] = QED.graphs("A A", loops=1, one_pi=True, labelled=labelled)
        assert texts(ElementTree.fromstring(draw(graph))) == names


def test_a_counterterm_has_a_cross_in_place_of_its_dot():
    theory = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex("phi phi", loops=1)])
    picture = ElementTree.fromstring(draw(theory.graphs("phi phi", loops=1)[0]))
    assert classes(picture)["counterterm"] == 1
    assert picture.find(".//{*}circle") is None


@pytest.mark.parametrize(
    ("given", "style"),
    [*((style, style) for style in ("plain", "dashed", "dotted", "wavy", "curly")), ("Gluon", "curly"), ("?", "wavy")],
)
def test_the_style_attribute_decides_where_it_is_understood(given, style):
    theory = hq.Theory(hq.BosonicSpace("A"), [hq.Vertex("A A A")], attributes={"A": {"STYLE": given}})
    assert classes(ElementTree.fromstring(draw(theory.graphs("A A A", loops=0)[0]))) == {style: 3}


@pytest.mark.parametrize(
    ("model", "styles"),
    [
        ("sm_gosam", "U plain, ne plain, gh dotted, ghZ dotted, g curly, A wavy, Wp wavy, H dashed, phim dashed"),
        ("qcd2_loopscalla", "Qi plain, Ghbar dotted, Gl curly, Ga wavy"),
        ("qed3_feynhelpers", "El plain, Amu plain, Ga wavy"),
        ("symanzik_qcd", "quark plain, aghost dotted, gluon curly"),
    ],
)
def test_files_that_give_no_style_get_the_customary_lines(model, styles):
    expected = dict(map(str.split, styles.split(", ")))
    found = pens(hq.load_theory(str(real_model(model))))
    assert {name: found[name].style for name in expected} == expected


def test_a_scalar_is_dashed_only_beside_plain_lines():
    scalar, fermion = hq.BosonicSpace("phi"), hq.FermionicSpace("chi")
    assert pens(hq.Theory(scalar, [hq.Vertex("phi phi phi")]))["phi"].style == "plain"
    yukawa = pens(hq.Theory(scalar + fermion, [hq.Vertex("chi chi phi")]))
    assert (yukawa["phi"].style, yukawa["chi"].style, yukawa["chi"].arrow) == ("dashed", "plain", False)


def test_internal_lines_that_look_alike_are_named():
    space = hq.FermionicSpace("u", conjugate="ubar") + hq.FermionicSpace("d", conjugate="dbar") + hq.BosonicSpace("A")
    theory = hq.Theory(space, [hq.Vertex("ubar u A"), hq.Vertex("dbar d A")])
    graphs = theory.graphs("A A", loops=1, one_pi=True, labelled=False)
    assert sorted(texts(ElementTree.fromstring(draw(graph))) for graph in graphs) == [["A", "A", "d"], ["A", "A", "u"]]


def test_a_sum_shows_each_sign_weight_and_coupling():
    assert [texts(each) for each in pictures(PHI4.graphs("", loops=3)._repr_html_())] == [
        ["g2", "16"],
        ["+", "g2", "48"],
    ]
    assert texts(pictures(QED.graphs("A", loops=1)._repr_html_())[0]) == ["−", "e", "A"]


def test_a_weight_that_is_a_sum_stands_in_parentheses():
    [graph] = PHI4.graphs("", loops=2)
    total = hq.GraphSum([(graph, (sp.Symbol("N") + 2) / graph.coupling)])
    assert texts(pictures(total._repr_html_())[0]) == ["(N+2)"]


def test_the_graphs_of_omega_have_plain_lines_and_a_dot_for_each_vertex():
    algebra = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar"))
    (psi, psibar), (x, y) = algebra.fields, sp.symbols("x y")
    for picture in pictures(hq.graphs_of(hq.Omega(algebra, loops=1, vertices=2)(psi(x) * psibar(y)))._repr_html_()):
        assert classes(picture) == {"plain": 4, "accent": 1}
        assert len(picture.findall(".//{*}circle")) == 2
        assert texts(picture)[-2:] == ["ψ(x)", "ψ(y)"]
    [point] = pictures(hq.graphs_of(algebra.one)._repr_html_())
    assert len(point.findall(".//{*}circle")) == 1


def test_a_long_sum_draws_one_page_and_gives_the_count(monkeypatch):
    graphs = QED.graphs("psi psibar", loops=5)
    drawn, original = [], svg.diagram
    monkeypatch.setattr(svg, "diagram", lambda graph, **options: drawn.append(graph) or original(graph))
    assert "The first 30 of 8,162 graphs" in graphs._repr_html_()
    assert drawn == list(graphs[:30])


def test_connes_kreimer_elements_show_as_diagrams():
    algebra = hq.ConnesKreimer(QED, dimension=4)
    [graph] = QED.graphs("psi psibar", loops=1, one_pi=True)
    square = algebra.coproduct(algebra(graph) ** 2 / 2)  # ½ 1⊗Γ² + Γ⊗Γ + ½ Γ²⊗1
    terms = pictures(square._repr_html_())
    assert [classes(term)["wavy"] for term in terms] == [2, 2, 2]
    shown = sorted(" ".join(texts(term)).removeprefix("+ ") for term in terms)
    assert shown == ["1 2 · 1 ⊗", "1 2 ⊗ 1", "⊗"]
    scalars = (algebra.one, -3 * algebra.one)
    assert [texts(pictures(each._repr_html_())[0]) for each in scalars] == [["1"], ["−", "3"]]
    assert ">0<" in (0 * algebra.one)._repr_html_()


def test_other_elements_keep_their_latex():
    assert hq.SymmetricAlgebra(hq.BosonicSpace("phi")).one._repr_html_() is None


def test_a_table_shows_diagrams():
    html = QED.graphs("A A", loops=2, one_pi=True).table(note=lambda graph: "<b>")._repr_html_()
    assert len(pictures(html)) == 3
    assert re.findall(r"<td[^>]*>([^<]+)", html)[:6] == ["0", "-1", "1", "-1", "e**4", "&lt;b&gt;"]
    assert html.count("<tr>") == 4
    assert "<b>" not in html


def test_groups_by_topology_show_each_shape_with_its_number_of_graphs():
    html = hq.load_theory("phi3").graphs("phi phi phi phi", loops=0).by_topology()._repr_html_()
    assert len(pictures(html)) == 1
    assert re.findall(r"<td[^>]*>([^<]+)", html) == ["0", "3"]  # the row's number, and the channels s, t and u


@pytest.mark.parametrize(("format", "zero"), [("svg", ">0<"), ("html", "0 graphs"), ("tikz", "$0$")])
def test_an_empty_sum_is_zero(format, zero):
    assert zero in hq.GraphSum().export(format)


def test_a_notebook_gets_pictures():
    formatter = package("IPython.core.formatters").DisplayFormatter()
    graphs = QED.graphs("A A", loops=2)
    assert "image/svg+xml" in formatter.format(graphs[0])[0]
    assert all("text/html" in formatter.format(thing)[0] for thing in (graphs, graphs.table()))


def test_pictures_in_one_page_share_no_ids_or_styles():
    gallery = QED.graphs("psi psibar", loops=2).export("html").partition("<main>")[2]
    assert "<svg" in gallery and not re.search(r"\bid=|<style|url\(|href", gallery)


def test_names_stay_text():
    name = '</text><script>alert("&")</script>\\input{x}\x01'
    field = hq.BosonicSpace("phi")
    vertex = hq.Vertex("phi phi phi", coupling=sp.Symbol(name))
    theory = hq.Theory(field, [vertex], name=name, attributes={"phi": {"latex": name, "style": name}})
    graphs = theory.graphs("phi phi phi", loops=0)
    assert name.replace("\x01", " ") in texts(ElementTree.fromstring(graphs.export("svg")))
    for html in (graphs.export("html"), graphs._repr_html_(), graphs.table()._repr_html_()):
        assert "<script" not in html
    assert r"\input" not in graphs.export("tikz")


@pytest.mark.parametrize(
    ("latex", "runs"),
    [
        (r"\bar{\nu}_{\mu}", [("ν", True, 0, ("bar",)), ("μ", True, -1)]),
        (r"W^{+}", [("W", True, 0), ("+", False, 1)]),
        (r"\Lambda^{-2}", [("Λ", False, 0), ("−2", False, 1)]),
        (r"\mathrm{a\_b}", [("a_b", False, 0)]),
        (r"\frac{1 + 2}{3}", [("(1+2)/3", False, 0)]),
    ],
)
def test_formulas_become_letters_and_scripts(latex, runs):
    assert list(lettering.runs(latex)) == [lettering.TextRun(*run) for run in runs]


def test_tikz_has_the_coordinates_of_the_svg():
    for graph in QED.graphs("psi psibar A", loops=2, one_pi=True):
        dots = ElementTree.fromstring(draw(graph)).findall(".//{*}circle")
        places = re.findall(r"\\vertex \(v\d+\) at \((.*)\);", draw(graph, format="tikz"))
        expected = [value for dot in dots for value in (float(dot.get("cx")) / 32, -float(dot.get("cy")) / 32)]
        assert numbers(" ".join(places)) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize(
    ("format", "suffix", "mark"),
    [("svg", "svg", 'class="diagram"'), ("html", "html", 'class="diagram"'), ("tikz", "tex", r"\begin{feynman}")],
)
def test_the_command_writes_the_same_pictures_on_every_run(format, suffix, mark, tmp_path):
    options = ["qed", "--legs", "psi,psibar", "--loops", 2, "--format", format]
    result = hopfqft("graphs", *options, env=os.environ | {"PYTHONHASHSEED": "7"})
    path = tmp_path / f"graphs.{suffix}"
    QED.graphs("psi psibar", loops=2).save(path)
    assert result.stdout == path.read_text("utf-8")
    assert result.stdout.count(mark) == 10


def test_a_sheet_refuses_more_graphs_than_it_can_hold():
    with pytest.raises(hq.LimitError, match="Use the format html"):
        QED.iter_graphs("psi psibar", loops=5).export("svg")


def test_draw_says_what_it_takes():
    graphs = QED.graphs("A", loops=1)
    with pytest.raises(hq.HopfQFTError, match="export"):
        draw(graphs)
    with pytest.raises(hq.HopfQFTError, match="svg, tikz"):
        draw(graphs[0], format="png")


def test_the_layout_is_not_loaded_until_a_picture_is_wanted():
    code = "import sys, hopfqft; print([name for name in sys.modules if name.startswith('hopfqft.drawing.')])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "['hopfqft.drawing.hooks']"
