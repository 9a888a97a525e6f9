"""The exports, read back by the programs that they are for."""

import json
import re
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest
import sympy as sp
from support.shared import real_model
from support.tools import package, program

import hopfqft as hq

QED, QCD = hq.load_theory("qed"), hq.load_theory("qcd")
PHI34 = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex("phi phi phi"), hq.Vertex("phi phi phi phi")])
AWKWARD_FIELDS = ["a_b", "ab", "a_b_", "vx", "k1", "φ", 'q"\\N&amp<b>', "t`x#{"]
AWKWARD_SYMBOLS = ["ab", "m_t", "mt", "lambda", "S", "x0", "i1", "d1", "1;\n#message injected\n`x' {", "exit(1)"]


def awkward():
    """One graph for each of many names that a target cannot hold, or would take for its own or for code."""
    symbols = [sp.Symbol(name) for name in AWKWARD_SYMBOLS]
    couplings = [*symbols, sp.I * sp.sqrt(2) * symbols[0] / 3, -1 / (symbols[1] + symbols[2]) ** 2]
    fields = [AWKWARD_FIELDS[n % len(AWKWARD_FIELDS)] for n in range(len(couplings))]
    theory = hq.Theory(
        sum(map(hq.BosonicSpace, AWKWARD_FIELDS)),
        [hq.Vertex([field] * 4, coupling=coupling) for field, coupling in zip(fields, couplings, strict=True)],
        attributes={field: {"mass": mass} for field, mass in zip(AWKWARD_FIELDS, AWKWARD_SYMBOLS[::-1], strict=False)},
    )
    return theory.graphs(loops=2)


def in_form(graphs, statements, folder):
    """The expression ``result`` after FORM has run the statements on the graphs."""
    graphs.save(folder / "graphs.frm")
    ending = '.sort\nFormat nospaces;\n#write <result> "%E", result\n.end\n'
    (folder / "main.frm").write_text(f"Off statistics;\n#include- graphs.frm\n{statements}\n{ending}")
    run = subprocess.run([program("form"), "-q", "main.frm"], cwd=folder, capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stdout
    assert not re.search("(?i)warning|injected", run.stdout)
    return re.sub(r"[\s\\]", "", (folder / "result").read_text())


TOTAL = "Local result =\n#do n = 1, `GRAPHS'\n + d`n'\n#enddo\n;\n"


def test_forms_trace_and_the_graphs_sign_give_the_vacuum_polarisation(tmp_path):
    statements = """
    Vectors q, r, s;
    Indices a, b, c;
    Tensor line;
    Local result = d1 + 4*e^2*(2*k1(i1)*k1(i2) + k1(i1)*p1(i2) + k1(i2)*p1(i1) - d_(i1,i2)*(k1.k1 + k1.p1 - m^2));
    id leg(?x) = 1;
    id vx(0, psibar,q?,a?, psi,r?,b?, A,s?,c?) = line(a,b,c);
    id prop(psi, q?, m, a?, b?) = line(a,b,q) + m*line(a,b);
    repeat id line(a?,b?,?x)*line(b?,c?,?y) = line(a,c,?x,?y);
    id line(a?,a?,?x) = gi_(1)*g_(1,?x);
    trace4,1;
    """
    assert in_form(QED.graphs("A A", loops=1, one_pi=True), statements, tmp_path) == "0"


@pytest.mark.parametrize(
    ("theory", "legs", "loops"),
    [("qcd", "g q qbar", 1), ("qcd", "g g", 2), ("gross_neveu", "psi psibar", 3), ("qed", "psi psibar", 0)],
)
def test_form_finds_the_weights_and_every_momentum_and_index_matched(theory, legs, loops, tmp_path):
    graphs = hq.load_theory(theory).graphs(legs, loops=loops)
    statements = f"""
    Symbols f, n;
    Vectors r, s, start;
    Indices a, b;
    CFunctions slot, line, sum;
    {TOTAL}
    id vx(n?,?x) = sum(start,?x);
    repeat id sum(s?,f?,r?,a?,?x) = slot(r,a)*sum(r+s,?x);
    id bare(f?,r?,n?,a?,b?) = slot(-r,a)*slot(r,b);
    id prop(f?,r?,n?,a?,b?) = line(r,a)*line(-r,b);
    id leg(f?,r?,a?) = line(r,a);
    Argument;
    id zero = 0;
    EndArgument;
    id sum(start) = 1;
    repeat id line(?x)*slot(?x) = 1;
    """
    expected = sum(weight * graph.coupling for graph, weight in graphs.terms())
    assert sp.sympify(in_form(graphs, statements, tmp_path)) == expected != 0


def test_form_takes_the_standard_model_and_an_empty_expansion(tmp_path):
    count = TOTAL + "id leg(?x) = 1; id vx(?x) = 1; id prop(?x) = 1;"
    assert in_form(QED.graphs("psi A", loops=1), "Local result = `GRAPHS';", tmp_path) == "0"
    graphs = hq.load_theory(real_model("sm_gosam")).graphs("Z Z", loops=1)
    assert in_form(graphs, count, tmp_path) == str(sum(weight for _, weight in graphs.terms()))


@pytest.mark.parametrize("source", ["manual", "export"])
@pytest.mark.parametrize(("rule", "expected"), [("q.q - M^2", "g**2*M**2"), ("1/(q.q - M^2)", "g**2/M**2")])
def test_the_advice_removes_the_momentum_of_a_tadpoles_stem(source, rule, expected, tmp_path):
    tadpole = hq.load_theory("yukawa").graphs("psi psibar", loops=1).filter(lambda graph: graph.bridges)
    text = (Path(__file__).parents[2] / "docs" / "exports.md").read_text("utf-8")
    advice = re.search(r"(?s)id zero = 0;.*?EndArgument;", text if source == "manual" else tadpole.export("form"))[0]
    rules = f"id leg(?x) = 1; id vx(?x) = 1; id prop(psi,?x) = 1; id prop(phi,q?,M,?x) = {rule};\n{advice}"
    assert sp.sympify(in_form(tadpole, "Vector q;\n" + TOTAL + rules, tmp_path)) == sp.sympify(expected)


def test_form_gets_distinct_names_and_no_code_from_a_model(tmp_path):
    graphs = awkward()
    total = in_form(graphs, TOTAL + "id vx(?x) = 1; id prop(?x) = 1;", tmp_path)
    text = graphs.export("form")
    declared = ",".join(re.findall(r"(?m)^Symbols (.*);", text)).split(",")
    assert len(set(declared)) == len(AWKWARD_FIELDS) + len(AWKWARD_SYMBOLS) + 1
    assert text.isascii() and all(map(str.isalnum, declared))
    assert "* mtx stands for m_t\n" in text
    assert "1/24*i_*ab*sqrt2" in total
    assert len(re.findall(r"1/8\*[A-Za-z]", total)) == len(AWKWARD_SYMBOLS)


def test_pysecdec_propagators_give_the_minkowski_form_of_the_polynomials():
    """Its manual: with Σ x D = kᵀMk − 2Qk + J, U = det M and F = U (QᵀM⁻¹Q − J); the bubble has F = −p² x x."""
    for graph in QCD.graphs("q qbar g", loops=2, one_pi=True)[::9]:
        integral = hq.to_pysecdec(graph)
        loop, external = sp.symbols(integral["loop_momenta"]), sp.symbols(integral["external_momenta"])
        x = list(sp.primerange(99))[: len(integral["propagators"])]
        total = sp.expand(sum(n * sp.sympify(text) for n, text in zip(x, integral["propagators"], strict=True)))
        origin, matrix = dict.fromkeys(loop, 0), sp.hessian(total, loop) / 2
        linear = sp.Matrix([total.diff(k).subs(origin) / -2 for k in loop])
        second = (linear.T * matrix.adjugate() * linear)[0] - matrix.det() * total.subs(origin)
        expected = graph.symanzik(*(sp.I * p for p in external), parameters=x)
        assert (matrix.det(), sp.expand(second)) == tuple(map(sp.expand, expected))


def test_pysecdec_gets_distinct_plain_symbols_for_any_names():
    lines = list(map(json.loads, awkward().export("pysecdec").splitlines()))
    names = lines[-1]["names"]
    couplings = [sp.sympify(line["coupling"]) for line in lines]
    originals = [names.get(each.name, each.name) for each in couplings if each.is_Symbol]
    assert sorted(originals) == sorted(AWKWARD_SYMBOLS)
    assert not {"x0", "S", "lambda"} & {str(each) for each in couplings}
    for line in lines:
        assert sp.sympify(line["weight"]) == sp.Rational(1, 8)
        assert all(len(sp.sympify(text).free_symbols) == 2 for text in line["integral"]["propagators"])


@pytest.mark.parametrize(
    ("mass", "name"),
    [
        *((name, name + "x") for name in ("long", "real", "std", "imag", "double", "this", "Vegas", "llSuave")),
        *((name, "n" + name) for name in ("cubareal", "Cuba1", "atomicMass", "SecDecInternalF")),
        ("longer", "longer"),
    ],
)
def test_names_that_pysecdec_bans_are_changed(mass, name):
    """They are those of ``_validate`` in its ``make_package.py``, which also bans three beginnings in any case."""
    integral = hq.to_pysecdec(hq.from_nickel("e11|e|"), masses={"phi": sp.Symbol(mass)})
    assert integral["propagators"][0] == f"(k1)**2-{name}**2"


def test_a_mass_that_is_a_product_is_squared_whole():
    propagators = hq.to_pysecdec(hq.from_nickel("e11|e|"), masses={"phi": -(sp.Symbol("m") ** 2) / 2})["propagators"]
    assert sp.sympify(propagators[0]) == sp.sympify("k1**2 - m**4/4")


@pytest.mark.parametrize(
    ("index", "loops", "symmetry_factor"),
    [
        ("e111|e|", 2, 6),
        ("ee11|ee|", 1, 2),
        ("123|23|3||", 3, 24),
        ("00|", 2, 8),
        ("e12|23|3|e|", 2, 2),
        ("eee|", 0, 1),
    ],
)
def test_known_nickel_indices_go_both_ways(index, loops, symmetry_factor):
    graph = hq.from_nickel(index)
    assert (graph.loops, graph.symmetry_factor, hq.to_nickel(graph)) == (loops, symmetry_factor, index)


def least_over_all_orders(graph):
    def rows(order):
        place = [-1 if vertex is None else order[vertex] for vertex in graph.slot_vertices]
        pairs = [sorted((place[a], place[b])) for a, b in graph.edges]
        return [sorted(u + w - n for u, w in pairs if n == (w if u < 0 else u)) for n in range(len(order))]

    least = min(map(rows, permutations(range(len(graph.vertices)))))
    return "".join("".join(str(end).replace("-1", "e") for end in row) + "|" for row in least)


@pytest.mark.parametrize(("legs", "loops"), [(0, 3), (1, 3), (2, 2), (3, 2), (5, 0)])
def test_the_nickel_index_is_the_least_and_tells_topologies_apart(legs, loops):
    graphs = PHI34.graphs(["phi"] * legs, loops=loops, labelled=False)
    indices = graphs.export("nickel").split()
    assert indices == list(map(least_over_all_orders, graphs))
    for graph, index in zip(graphs, indices, strict=True):
        assert hq.from_nickel(index, theory=PHI34, labelled=False).canonical() == graph.canonical()


def test_nickel_indices_go_beyond_ten_vertices_and_take_the_old_separator():
    star = "123456789ABCDEFGHIJK|" + "|" * 20
    assert hq.to_nickel(hq.from_nickel(star)) == "1|23456789ABCDEFGHIJK|" + "|" * 19
    assert hq.to_nickel(hq.from_nickel("12-e2-e-")) == "e12|e2||"


@pytest.mark.parametrize(
    ("index", "theory", "message"),
    [
        ("e111|e", None, "not a Nickel index"),
        ("", None, "not a Nickel index"),
        ("e111|", None, "has no row"),
        ("e11|e0|", None, "is earlier"),
        ("e11|e||", None, "has no edge"),
        ("00|11|", None, "connected"),
        ("e11|e|", QED, "one real boson"),
        ("e1111|e|", PHI34, "one vertex with 5 fields"),
    ],
)
def test_a_wrong_nickel_index_is_refused(index, theory, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.from_nickel(index, theory=theory)


def test_networkx_finds_the_same_loops_and_no_two_graphs_alike():
    nx = package("networkx")
    graphs = QED.graphs("psi psibar", loops=2)
    networks = list(map(hq.to_networkx, graphs))
    for graph, network, line in zip(graphs, networks, graphs.export("networkx").splitlines(), strict=True):
        assert network.number_of_edges() - len(network) + 1 == 2
        assert network.graph["weight"] == graph.weight
        electrons = nx.DiGraph((u, w) for u, w, field in network.edges(data="field") if field == "psi")
        assert nx.has_path(electrons, "x2", "x1")
        assert len(list(nx.simple_cycles(electrons))) == len(graph.fermion_loops)
        read = nx.node_link_graph(json.loads(line), edges="edges")
        assert list(read.edges(keys=True, data="field")) == list(network.edges(keys=True, data="field"))
    match = nx.isomorphism.categorical_multiedge_match("field", None)
    assert not any(nx.is_isomorphic(*pair, edge_match=match) for pair in permutations(networks, 2))


def test_without_networkx_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(hq.HopfQFTError, match="pip install networkx"):
        hq.to_networkx(hq.from_nickel("00|"))


@pytest.mark.parametrize("graphs", [awkward(), QCD.graphs("q qbar", loops=1)], ids=["awkward", "qcd"])
def test_graphviz_draws_every_edge_with_its_field_as_text(graphs):
    run = subprocess.run([program("dot"), "-Tjson"], input=graphs.export("dot"), capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")
    drawings = json.loads("[" + run.stdout.replace("}\n{", "},{") + "]", strict=False)
    for graph, drawing in zip(graphs, drawings, strict=True):
        labels = [step["text"] for edge in drawing["edges"] for step in edge["_ldraw_"] if step["op"] == "T"]
        assert sorted(labels) == sorted(graph.slot_fields[a] for a, _ in graph.edges)
        arrows = sum("_hdraw_" in edge for edge in drawing["edges"])
        assert arrows == sum(graph.theory.field(graph.slot_fields[a]).charged for a, _ in graph.edges)


@pytest.mark.parametrize("format", ["form", "pysecdec", "networkx", "dot"])
def test_an_export_has_the_weight_of_the_sum_and_not_the_graphs_own(format):
    graph = QED.graphs("A A", loops=1)[0]
    assert "17/19" in hq.GraphSum([(graph, sp.Rational(17, 19))]).export(format)


def test_form_gets_a_delta_function_for_each_further_part(tmp_path):
    graphs = QED.graphs("psi psibar psi psibar", loops=0, connected=False, vertices=0)
    found = in_form(graphs, TOTAL + "id leg(?x) = 1;", tmp_path)
    assert sorted(re.findall(r"(?:^|[+-])bare[^[]*\[conserve\]\([^)]*\)", found)) == [
        "-bare(psi,-p1,m,i1,i4)*bare(psi,p2,m,i3,i2)*[conserve](p2+p3)",
        "bare(psi,-p1,m,i1,i2)*bare(psi,-p3,m,i3,i4)*[conserve](p1+p2)",
    ]


def test_each_vertex_of_a_product_conserves_momentum_in_form():
    graphs = QED.graphs("psi A psibar A", loops=2, connected=False, vertices=(0, 4))
    expressions = re.findall(r"Local d\d+ = (.*?);", graphs.export("form").replace("zero", "0"), re.DOTALL)
    # By the parts' loops: ⟨ψψ̄⟩⟨AA⟩, then ⟨ψψ̄A⟩⟨A⟩ for either photon, and ⟨ψψ̄⟩⟨A⟩⟨A⟩.
    assert len(expressions) == len(graphs) == (10 + 2 * 1 + 6) + 2 * (6 * 1 + 2) + 1
    p = sp.symbols("p1:4")
    for graph, text in zip(graphs, expressions, strict=True):
        for vertex in re.findall(r"vx\((.*)\)", text):
            assert sum(map(sp.sympify, vertex.split(",")[2::3])) == 0
        assert len(set(re.findall(r"k\d", text))) == 2
        assert text.count("prop(") + text.count("bare(") == len(graph.internal_edges) + sum(
            max(e) < 4 for e in graph.edges
        )
        deltas = sp.solve([*map(sp.sympify, re.findall(r"conserve\]\((.*)\)", text))], p)
        legs = [sp.sympify(each) for each in re.findall(r"leg\(\w+,(.*),", text)]
        assert all((leg - own).subs(deltas) == 0 for leg, own in zip(legs, [*p, -sum(p)], strict=True))


def test_networkx_and_dot_have_all_the_parts_of_a_product():
    networkx = package("networkx")
    graphs = QED.graphs("psi psibar A A A", loops=1, connected=False, vertices=1)
    lines = map(json.loads, graphs.export("networkx").splitlines())
    networks = [networkx.node_link_graph(line, edges="edges") for line in lines]
    assert [networkx.number_weakly_connected_components(each) for each in networks] == [3] * 3
    assert graphs.export("dot").count("->") == 3 * 4
