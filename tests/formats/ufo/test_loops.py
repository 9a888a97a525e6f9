"""Loops in a UFO model: ghosts, power counting, and fermion lines through four-fermion vertices."""

from collections import Counter

import pytest
from support.tools import hopfqft
from support.ufo import FILES, coupling, lorentz, vertex, write_model

import hopfqft as hq

pytestmark = pytest.mark.filterwarnings("error")

NO_GHOST = {"vertices": (vertex("ghG ghG_ g", "UUV glue", color="f(1,2,3)"), "")}
WWA = vertex("a W_ W", "VVV up")


@pytest.mark.parametrize(("legs", "loops"), [("g g", 1), ("u u~ -> u u~", 1), ("", 2)])
def test_loops_of_gluons_without_ghosts_give_a_warning(load, legs, loops):
    load().count_graphs(legs, loops=loops)
    theory = load(**NO_GHOST)
    for generate in (theory.graphs, theory.iter_graphs, theory.count_graphs):
        with pytest.warns(
            UserWarning, match=r"no vertex of ghosts with g. So wherever such a field closes a loop"
        ) as caught:
            generate(legs, loops=loops)
        assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    ("legs", "options", "count"),
    [
        ("g g -> g g", {"loops": 0}, 3),
        ("e- e+", {"loops": 1, "internal": "e- a g", "one_pi": True, "orders": {"NP": 0}}, 1),
        ("g g", {"loops": 1, "internal": "u"}, 1),
        ("u u~", {"loops": 2, "orders": {"QCD": 0}}, 0),
    ],
)
def test_there_is_no_warning_where_no_gluon_can_run_in_a_loop(load, legs, options, count):
    assert load(**NO_GHOST).count_graphs(legs, **options) == count


def test_a_massive_vector_needs_ghosts_unless_it_is_in_unitary_gauge(load):
    with pytest.warns(UserWarning, match=r"ghosts with W\+, W-\."):
        load(vertices=WWA).count_graphs("a a", loops=1)
    assert load(unitary_gauge=True, vertices=WWA).count_graphs("a a", loops=1, internal="W+") == 1


def test_the_command_gives_a_warning_in_one_line(tmp_path):
    folder = write_model(tmp_path / "toy", lorentz=("'ProjM(2,1)'", "'ProjM(1,2)'"), **NO_GHOST)
    done = hopfqft("graphs", folder, "--legs", "g g", "--loops", 1, "--one-pi", "--count")
    chain, ghosts = done.stderr.splitlines()
    assert done.stdout == "2\n" and ghosts.startswith("Warning: The model has no vertex of ghosts")
    assert chain.startswith(f"Warning: {folder / 'lorentz.py'}, line 4: This chain")


def degrees(theory, legs, loops=1, **options):
    graphs = theory.graphs(legs, loops=loops, one_pi=True, **options)
    return {hq.ConnesKreimer(theory).degree_of_divergence(graph) for graph in graphs}


@pytest.mark.parametrize("loops", [1, 2])
@pytest.mark.parametrize(
    ("legs", "degree"), [("g g g g", 0), ("g g g", 1), ("g g", 2), ("u u~", 1), ("u u~ g", 0), ("ghG ghG~ g", 1)]
)
def test_the_degree_in_qcd_is_four_minus_the_dimensions_of_the_legs(model, legs, degree, loops):
    assert degrees(model("toy"), legs, loops) == {degree}


def test_a_massive_vector_does_not_fall_off_in_unitary_gauge(load):
    assert [degrees(load(unitary_gauge=each), "ve ve~", internal="e- W+") for each in (False, True)] == [{1}, {3}]


@pytest.mark.parametrize(
    ("structure", "momenta"),
    [
        ("Gamma(3,2,1) + P(-1,3)*Sigma(3,-1,2,1)", 1),
        ("MW*P(-1,3)**2*PSlash(2,1,3)*P(3,1)", 4),
        ("Gamma(3,2,1)/(P(-1,3)**2 - MW**2)", -2),
        ("cmath.sqrt(2)*Gamma(3,2,1)*P(-1,3)**-2", -2),
    ],
)
def test_a_vertex_weighs_its_highest_power_of_momenta(load, structure, momenta):
    theory = load(lorentz=lorentz("new", structure), vertices=vertex("u_ u a", "new up"))
    assert degrees(theory, "a a", internal="u") == {2 + 2 * momenta}


@pytest.mark.parametrize("factor", ["shape", "shape(P(-1,3)**2)"])
def test_a_form_factor_has_no_weight_and_matters_only_where_it_occurs(load, factor):
    theory = load(lorentz=lorentz("new", f"{factor}*Gamma(3,2,1)"), vertices=vertex("u_ u a", "new up"))
    assert degrees(theory, "g g") == {2}
    with pytest.raises(hq.HopfQFTError, match=r"weight of Vertex\('u~ u a'.*form factor"):
        degrees(theory, "a a", internal="u")


def test_the_weight_of_an_unusual_propagator(load):
    def photon(more):
        change = "antitexname='a', charge=0", f"antitexname='a', charge=0, {more}"
        text = "import propagators as Prop\n" + FILES["particles.py"].replace(*change)
        return degrees(load(particles=text.encode()), "x1+ x1-", internal="x1+ a")

    assert photon("propagating=False") == {3} and photon("propagator=Prop.own, weight='4'") == {-1}
    with pytest.raises(hq.HopfQFTError, match="weight of a, which has a custom propagator"):
        photon("propagator=Prop.own")


def by_lines(weighted):
    """The sum of the weights, by the legs that the open lines join and the number of closed ones."""
    total = Counter()
    for weight, lines, loops in weighted:
        total[tuple((line.edges[0][0], line.edges[-1][1]) for line in lines), len(loops)] += weight
    return total


@pytest.mark.parametrize(("legs", "loops"), [("e- e+ -> e- e+", 0), ("e- e- -> e- e-", 1), ("e- e+", 1), ("e- e+", 2)])
def test_the_flows_of_a_contact_term_are_the_graphs_of_the_exchange_that_gives_it(model, legs, loops):
    toy = model("toy")
    flows = [flow for graph in toy.graphs(legs, loops=loops, internal="e-") for flow in graph.flows()]
    exchanges = toy.graphs(legs, loops=loops, internal="e- a", orders={"NP": 0})
    assert by_lines((flow.weight, flow.lines, flow.loops) for flow in flows) == by_lines(
        (graph.weight, graph.fermion_lines, graph.fermion_loops) for graph in exchanges
    )
    assert flows and all(flow.explain_sign().sign * flow.weight > 0 for flow in flows)


def test_a_flow_has_the_terms_that_join_the_fermions_in_its_way(load):
    theory = load(vertices=vertex("u_ u e_ e", "crossed contact", "direct contact", "crossed contact"))
    [graph] = theory.graphs("u u~ e- e+", loops=0, vertices=1)
    found = [(flow.coefficient, [(term.lorentz, term.sign) for term in flow.terms[0]]) for flow in graph.flows()]
    assert found == [(-1, [("Gamma(-1,2,3)*Gamma(-1,4,1)", 1)] * 2), (1, [("Gamma(-1,2,1)*Gamma(-1,4,3)", 1)])]
    assert [str(flow) for flow in graph.flows()] == ["x1-1-x4 x3-1-x2", "x1-1-x2 x3-1-x4"]


@pytest.mark.parametrize("legs", ["g g", "e- e+ -> n1 n1", "ghG ghG~ g"])
def test_with_two_fermions_at_each_vertex_the_one_flow_has_the_graphs_lines(model, legs):
    for graph in model("toy").graphs(legs, loops=1, one_pi=True, orders={"QED": (0, None)}):
        [flow] = graph.flows()
        assert flow.weight == graph.weight and flow.explain_sign().sign == graph.sign
        assert [*map(vars, flow.lines + flow.loops)] == [*map(vars, graph.fermion_lines + graph.fermion_loops)]


@pytest.mark.parametrize("orders", [{"NP": 0}, {"QED": 4}, {"QED": (3, None)}, {"NP": (None, 0), "QCD": 0}])
@pytest.mark.parametrize("selection", [{"fermion_loops": 0}, {"fermion_loops": 1}, {"furry": True}])
def test_fermion_loops_are_selected_where_the_orders_rule_out_four_fermion_vertices(model, orders, selection):
    def is_wanted(graph):
        lengths = [len(loop.vertices) for loop in graph.fermion_loops]
        return all(n % 2 == 0 for n in lengths) if "furry" in selection else len(lengths) == selection["fermion_loops"]

    options = {"loops": 1, "orders": orders, "internal": "e- a"}
    graphs = model("toy").graphs("e- e+ -> e- e+", **options, **selection)
    assert set(graphs) == set(model("toy").graphs("e- e+ -> e- e+", **options, where=is_wanted))
    assert len(graphs) > 0 and graphs.check()


def test_one_order_may_let_another_rule_a_vertex_out(load):
    """Only once NP = 0 has removed the negative order does QCD = 0 bound each vertex."""
    couplings = coupling("low", "y", NP=1, QCD=-2) + coupling("high", "y", QCD=2)
    theory = load(couplings=couplings, vertices=vertex("u_ u a", "FFV low") + vertex("u_ u u_ u", "direct high"))
    options = {"loops": 2, "one_pi": True, "internal": "e- a u", "fermion_loops": 1}
    assert theory.count_graphs("a a", orders={"QCD": 0, "NP": 0}, **options) == 3


@pytest.mark.parametrize("orders", [{}, {"NP": (0, 1)}, {"QED": 0}, {"QED": (0, None)}])
def test_fermion_loops_are_refused_where_a_four_fermion_vertex_can_occur(model, orders):
    options = {"loops": 1, "orders": orders, "internal": "e- a"}
    assert any(len(fields) == 4 for g in model("toy").graphs("e- e+ e- e+", **options) for fields in g.vertices)
    with pytest.raises(hq.HopfQFTError, match=r"more than two fermions. Rule such vertices out with orders="):
        model("toy").graphs("e- e+ e- e+", fermion_loops=0, **options)


def test_fermion_loops_are_selected_among_products_too(model):
    options = {"loops": 1, "orders": {"NP": 0}, "internal": "e- a", "connected": False, "no_tadpoles": True}
    graphs = model("toy").graphs("e- e+ e- e+", fermion_loops=1, **options)
    # The photon of either channel has the loop.
    assert len(graphs) == 2 and graphs.check()
