import re
from collections import Counter
from itertools import combinations_with_replacement, product

import pytest
import sympy as sp
from support.theories import named, random_theory, theory

import hopfqft as hq

g, h = sp.symbols("g h")
TWO_COUPLINGS = theory(
    "psi/psibar- phi+",
    [hq.Vertex("psibar psi phi", coupling=g, attributes={"Pow": 1}), hq.Vertex("phi " * 4, coupling=h)],
)


def dressed(model, loops=1, **options):
    return model.with_counterterms(loops=loops, missing=[], **options)


def legs_of(model, fields):
    return [model.field(name).conjugate for name in fields]


def test_the_vertex_counterterm_of_qcd_has_the_order_of_the_two_triangles():
    qcd = dressed(named("qcd"))
    counts = [qcd.count_graphs("q qbar g", loops=1, one_pi=True, orders={"g": n}) for n in range(5)]
    assert counts == [0, 0, 0, 3, 0]
    assert qcd.vertices[-1].coupling == sp.Symbol("delta1_g_g_g_g")


@pytest.mark.parametrize("coupling", [None, lambda *_: 1, lambda fields, order: g * h])
def test_every_graph_of_qcd_has_the_order_that_its_legs_and_loops_give(coupling):
    qcd = dressed(named("qcd"), 2, coupling=coupling)
    graphs = qcd.graphs("q qbar", loops=2)
    assert list(qcd.graphs("q qbar", loops=2, orders={"g": 4})) == list(graphs)


@pytest.mark.parametrize("seed", range(8))
def test_a_counterterm_has_one_part_for_each_order_of_the_graphs_that_it_cancels(seed):
    plain = random_theory(seed)[0]
    vertices = [hq.Vertex(each.fields, coupling=[g, h, g * h][k % 3]) for k, each in enumerate(plain.vertices)]
    bare = hq.Theory(plain.space, vertices)
    model = dressed(bare)
    names = sorted(bare.coupling_names)
    for fields in {vertex.fields for vertex in model.vertices if vertex.loops and len(vertex.fields) < 5}:
        legs = legs_of(bare, fields)
        loops = bare.graphs(legs, loops=1, one_pi=True, labelled=False)
        expected = {tuple(sp.degree(graph.coupling, sp.Symbol(name)) for name in names) for graph in loops}
        for powers in product(range(5), repeat=len(names)) if expected else ():
            orders = dict(zip(names, powers, strict=True)) | {"loops": 1}
            assert model.count_graphs(legs, loops=1, vertices=1, orders=orders) == (powers in expected)


def test_a_counterterm_is_split_only_for_a_request_that_selects_by_its_orders():
    model = dressed(TWO_COUPLINGS)

    def couplings(**orders):
        return {str(graph.coupling) for graph in model.graphs("phi phi", loops=1, one_pi=True, orders=orders)}

    assert couplings() == {"g**2", "h", "delta1_phi_phi"}
    assert couplings(g=2) == {"g**2", "delta1_phi_phi_g2"}
    assert couplings(g=0, h=1) == {"h", "delta1_phi_phi_g0_h1"}
    assert couplings(pow=2) == {"g**2", "delta1_phi_phi_Pow2"}
    assert couplings(g=1) == set()


def test_a_value_in_the_theorys_couplings_has_its_own_powers_and_a_number_is_not_split():
    own = dressed(TWO_COUPLINGS, coupling=lambda *_: 3 * h)
    assert {graph.coupling for graph in own.graphs("phi phi", loops=1, one_pi=True, orders={"h": 1})} == {h, 3 * h}
    with pytest.raises(hq.HopfQFTError, match=r"\[phi, phi\] cancels graphs of several orders in h"):
        dressed(TWO_COUPLINGS, coupling=lambda *_: 3).graphs("phi phi", loops=1, orders={"h": 1})


def test_mass_insertions_split_a_counterterm_as_far_as_the_request_goes():
    model = dressed(theory("a+", [hq.Vertex("a a a", coupling=g), hq.Vertex("a a", coupling=h)]))
    graphs = model.graphs("a a", loops=1, one_pi=True, orders={"h": (0, 1), "loops": 1})
    assert {str(graph.coupling) for graph in graphs} >= {"delta1_a_a_h0", "delta1_a_a_h1"}


def test_the_orders_of_counterterms_survive_a_model_file(tmp_path):
    hq.save_theory(model := dressed(TWO_COUPLINGS), tmp_path / "model.qgraf")
    assert hq.load_theory(tmp_path / "model.qgraf").vertices == model.vertices


def listed(model, **options):
    with pytest.warns(hq.UnsubtractedWarning) as caught:
        model.with_counterterms(**options)
    return re.findall(r"'([^']*)'", str(caught[0].message).partition("unless")[0])


def test_yukawa_theory_needs_scalar_counterterms():
    yukawa = named("yukawa")
    assert listed(yukawa, loops=1) == ["phi", "phi phi phi", "phi phi phi phi"]
    assert listed(yukawa, loops=1, dimension=2) == ["phi"]
    for missing in "add", ["phi phi phi phi", "psi psibar phi"]:
        model = yukawa.with_counterterms(loops=1, missing=missing)
        assert model.count_graphs("phi " * 4, loops=1, one_pi=True, orders={"g": 4}) == 6 + 1


@pytest.mark.filterwarnings("error")
def test_a_theory_that_has_all_its_counterterms_gives_no_warning():
    assert len(named("phi4").with_counterterms(loops=3).vertices) == 7
    complete = named("yukawa").with_counterterms(loops=1, missing="add")
    assert complete.with_counterterms(loops=1) == complete


def test_a_theory_that_is_not_renormalisable_says_that_its_list_has_no_end():
    with pytest.warns(hq.UnsubtractedWarning, match="may be missing"):
        named("gross_neveu").with_counterterms(loops=3)


@pytest.mark.parametrize("name", ["qed", "qcd", "scalar_qed", "majorana", "gaugino"])
def test_the_added_counterterms_are_the_legs_of_the_divergent_graphs(name):
    model = named(name)
    H, expected = hq.ConnesKreimer(model), set()
    for size in range(1, 5):
        for fields in combinations_with_replacement(sorted(field.name for field in model.fields), size):
            graphs = model.graphs(legs_of(model, fields), loops=1, one_pi=True, labelled=False)
            expected |= {fields for graph in graphs if H.degree_of_divergence(graph) >= 0}
    standard, complete = (
        {tuple(sorted(vertex.fields)) for vertex in each.vertices}
        for each in (dressed(model), model.with_counterterms(loops=1, missing="add"))
    )
    assert complete == standard | expected != standard


@pytest.mark.parametrize(
    "options",
    [{"missing": "all"}, {"missing": 3}, {"missing": ["psi"]}, {"missing": ["B"]}, {"dimension": -1}, {"loops": 10**9}],
    ids=str,
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(hq.HopfQFTError):
        named("qed").with_counterterms(**{"loops": 1} | options)


def test_graphs_that_differ_only_in_their_kinds_of_vertices_have_different_texts():
    twice = theory("a+", [hq.Vertex("a a a", coupling=g), hq.Vertex("a a a", coupling=h)])
    for model, legs, loops in (dressed(named("qed"), 2), "A A", 3), (dressed(twice), "a a", 2):
        assert set(Counter(map(str, model.graphs(legs, loops=loops, one_pi=True))).values()) == {1}
    [graph] = dressed(named("qed")).graphs("A A", loops=1, vertices=1, one_pi=True)
    assert str(graph) == "A(x1,1) A(x2,1) counterterm1(1)"


@pytest.mark.parametrize(
    ("model", "legs", "orders"),
    [
        (named("qcd"), "q qbar g", {"g": 3}),
        (TWO_COUPLINGS, "phi phi", {"g": 2}),
        (TWO_COUPLINGS, "phi phi", {"pow": 2}),
    ],
)
def test_counterterms_that_were_selected_by_their_orders_are_certified_and_saved(model, legs, orders, tmp_path):
    graphs = dressed(model).graphs(legs, loops=1, one_pi=True, orders=orders)
    assert any("counterterm" in str(graph) for graph in graphs) and graphs.check().complete
    graphs.save(tmp_path / "graphs.jsonl")
    assert list(hq.load_graphs(tmp_path / "graphs.jsonl")) == list(graphs)
