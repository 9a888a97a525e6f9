"""Certificates pass what is right, and are never complete for what was damaged."""

import random
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import pytest
import sympy as sp
from support.definitions import fermion_loops, passes
from support.shared import real_model
from support.theories import named, random_theory, theory

import hopfqft as hq
from hopfqft.graphs.graph import assemble
from hopfqft.theories import vertex_bounds, weight_sums
from hopfqft.theories.certificates import certificate
from hopfqft.theories.certificates.definitions import DEFINITIONS, FORBIDDEN_BRIDGES, Conditions, Network
from hopfqft.theories.certificates.relations import has_relation, selected_weight_sum
from hopfqft.theories.engine import problem
from hopfqft.theories.request import FILTERS, Request
from hopfqft.theories.running import products
from hopfqft.theories.running.stream import Run


def changed(graphs, terms):
    return hq.GraphSum(terms, request=graphs.request)


def flipped(graphs):
    return changed(graphs, [(graph, -weight) for graph, weight in graphs.terms()])


def failures(report):
    return {each.name.removesuffix(" before selection") for each in report.comparisons if each.found != each.expected}


def with_legs(graph, order):
    """The graph in which leg n ends where leg order[n] did."""
    slot = {old: new for new, old in enumerate(order)}
    edges = [(slot.get(a, a), slot.get(b, b)) for a, b in graph.edges]
    return hq.Graph(graph.theory, graph.legs, graph.kinds, edges, labelled=graph.labelled)


def leg_orders(legs):
    return [order for order in permutations(range(len(legs))) if tuple(legs[n] for n in order) == legs]


@cache
def random_expansion(seed):
    """Between 2 and 60 graphs with up to six legs, and in two cases of three a selection."""
    rng = random.Random(seed)
    while True:
        model, _, _ = random_theory(rng.random(), fermion_lines=seed % 2)
        first, second = rng.choices(model.fields, k=2)
        pair, other = [first.name, first.conjugate], [second.name, second.conjugate]
        legs = [[], pair, [*pair, "a"], pair * 2, [*pair, *other, "a"], pair * 3, pair * 2 + other][seed % 7]
        rng.shuffle(legs)
        selections = [{name: True} for name in FILTERS if seed % 2 or name != "furry"]
        selections += [{"vertices": (2, 3)}, {"internal": ["a", first.name]}, *[{"labelled": False}] * 3]
        selections += [{"fermion_loops": rng.randrange(2)}] * (seed % 2)
        options = rng.choice(selections) if seed % 3 else {}
        loops = rng.randint(0, max(0, 5 - len(legs)) // 2 + (len(legs) == 4))
        if (
            model.count_graphs(legs, loops=loops) <= 60
            and len(graphs := model.graphs(legs, loops=loops, **options)) > 1
        ):
            return graphs


def mutations(graphs, rng):
    terms = graphs.terms()
    (graph, weight), (other, more), *rest = rng.sample(terms, len(terms))
    yield "one sign", [(graph, -weight), (other, more), *rest]
    yield "all signs", flipped(graphs).terms()
    yield "dropped", [(other, more), *rest]
    yield "moved weight", [(other, more + sp.sign(more) * abs(weight)), *rest]
    images = (with_legs(graph, order) for order in leg_orders(graph.legs))
    if image := next((image for image in images if image.canonical() != graph.canonical()), None):
        yield "permuted legs", [(image, image.weight), (other, more), *rest]


@pytest.mark.parametrize("seed", [*range(42), *(pytest.param(n, marks=pytest.mark.slow) for n in range(42, 600))])
def test_a_random_expansion_is_certified_and_every_mutation_of_it_fails(seed):
    graphs = random_expansion(seed)
    assert graphs.check(seed=seed).complete
    for name, terms in mutations(graphs, random.Random(seed)):
        assert not changed(graphs, terms).check(seed=seed), name


def test_the_random_expansions_have_six_legs_equal_fermions_and_legs_to_permute():
    cases = [random_expansion(seed) for seed in range(42)]
    odd = [[leg for leg in each.request.legs if each.request.theory.field(leg).odd] for each in cases]
    assert sum(len(legs) == 6 > len(set(legs)) for legs in odd) >= 2
    assert sum("permuted legs" in dict(mutations(each, random.Random(0))) for each in cases) >= 10


WRONG_RULES = {
    "no signs": lambda graph, sign: 1,
    "all opposite": lambda graph, sign: -sign,
    "no sign for a loop": lambda graph, sign: sign * (-1) ** len(fermion_loops(graph)),
    "no sign for the legs": lambda graph, sign: (-1) ** len(fermion_loops(graph)),
    "a sign for each bridge": lambda graph, sign: sign * (-1) ** len(graph.bridges),
}


def damaged_rule_is_noticed(graphs, rule, monkeypatch):
    """Whether the rule changes a sign. If so, only the signed sum may fail, since the definition is damaged too."""
    parity, collect = Network.sign.fget, Run.collect

    def resigned(right):
        wrong = [assemble(g._frame, g._record, rule(g, g.sign) * g.symmetry_factor) for g in right]
        return changed(right, [(graph, graph.weight) for graph in wrong])

    if all(rule(graph, graph.sign) == graph.sign for graph in graphs):
        return False
    assert "weights that follow from the edges" in failures(resigned(graphs).check())
    with monkeypatch.context() as patch:
        patch.setattr(Network, "sign", property(lambda net: rule(net.graph, parity(net))))
        patch.setattr(Run, "collect", lambda run: resigned(collect(run)))
        assert failures(resigned(graphs).check()) == {"signed sum"}
    return True


@pytest.mark.parametrize("rule", WRONG_RULES)
def test_the_signed_sum_notices_a_wrong_rule_for_signs(rule, monkeypatch):
    cases = [random_expansion(seed) for seed in range(42)]
    cases += [named("qed").graphs("psi psi psi psibar psibar psibar", loops=0), named("qed").graphs(loops=3)]
    cases += [named("qed").graphs("psi psibar psi psibar", loops=1, labelled=False)]
    cases += [named(name).graphs(legs, loops=2) for name, legs in [("majorana", "chi chi"), ("fermi", "u ubar")]]
    assert sum(damaged_rule_is_noticed(graphs, WRONG_RULES[rule], monkeypatch) for graphs in cases) >= 4


@pytest.mark.parametrize("options", [{}, {"one_pi": True}, {"orders": {"g": (0, 9)}}])
@pytest.mark.parametrize("fault", ["a kind of vertex", "the largest graphs"])
def test_a_generator_that_leaves_graphs_out_from_the_start_is_noticed(fault, options, monkeypatch):
    right = len(named("qcd").graphs("g g", loops=2, **options))
    if fault == "a kind of vertex":
        usable = Request.usable_kinds
        monkeypatch.setattr(Request, "usable_kinds", lambda request: usable(request)[1:])
    else:
        bound = vertex_bounds.most_vertices
        for module in (problem, weight_sums, vertex_bounds):
            monkeypatch.setattr(module, "most_vertices", lambda *arguments: bound(*arguments) - 1)
    graphs = named("qcd").graphs("g g", loops=2, **options)
    assert 0 < len(graphs) < right
    assert not graphs.check() and not graphs.check(limit=10**4)


def test_flipping_every_tree_of_six_electrons_fails_the_signed_sum():
    graphs = named("qed").graphs("psi psi psi psibar psibar psibar", loops=0)
    assert len(graphs) == 36 and graphs.check().complete
    assert "signed sum" in failures(flipped(graphs).check())


def test_one_channel_twice_does_not_stand_for_another():
    graphs = named("phi3").graphs("phi phi phi phi", loops=0)
    s, t, _ = graphs
    assert failures(changed(graphs, [(s, 2), (t, 1)]).check()) == {"signed sum", "weights that follow from the edges"}
    slot = {4: 5, 5: 4}
    twin = hq.Graph(s.theory, s.legs, s.kinds, [(slot.get(a, a), slot.get(b, b)) for a, b in s.edges])
    report = changed(graphs, [(s, 1), (t, 1), (twin, 1)]).check()
    assert failures(report) == {"signed sum", "distinct graphs"} and "graph 3 is graph 1 again" in str(report)


def test_the_values_compared_are_reported():
    report = named("phi4").graphs("phi phi", loops=3).check()
    signed = report.comparisons[1]
    assert "sum of 1/S: 11/8 = 11/8" in str(report) and f"{signed.found} = {signed.expected}" in str(report)
    assert signed.found != named("phi4").graphs("phi phi", loops=3).check(seed=1).comparisons[1].found


e, g, m = sp.symbols("e g m")
MIXED = theory(
    "f/fbar- a+ b+",
    [
        hq.Vertex("fbar f a", coupling=e, attributes={"dim": 4}),
        hq.Vertex("a a b", coupling=2 * g / e),
        hq.Vertex("a a a a", coupling=g**2 + g**2 * m, attributes={"dim": 6}),
        hq.Vertex("a a", loops=1),
    ],
)
SELECTIONS = [{name: True} for name in FILTERS]
SELECTIONS += [{"vertices": 3}, {"internal": "a f"}, {"fermion_loops": 1}, {"on_shell": True, "fermion_loops": 0}]
SELECTIONS += [{"orders": orders} for orders in ({"e": (-2, 0)}, {"g": 2, "e": 2}, {"DIM": 6}, {"loops": 1})]
SELECTIONS += [
    {"lines": {"b": (1, None)}},
    {"lines": {"fbar": 2, "a": (None, 2)}},
    {"skeleton": "f"},
    {"skeleton": "a b"},
]
SELECTIONS += [{"bridges": {"a": 1}}, {"bridges": {"b": 0}, "lines": {"b": (1, 2)}, "skeleton": "a"}]


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("options", SELECTIONS, ids=str)
def test_a_selection_is_certified_and_a_graph_too_few_or_too_many_fails(options, connected):
    legs = "f fbar" if "furry" in options else "a a"
    whole, graphs = (MIXED.graphs(legs, loops=2, connected=connected, **each) for each in ({}, options))
    assert graphs.check().complete
    kept = {graph.canonical() for graph in graphs}
    stranger = next(graph for graph in reversed(whole) if graph.canonical() not in kept)
    assert not graphs[1:].check() and not graphs[:-1].check()
    report = changed(graphs, [*graphs.terms(), (stranger, stranger.weight)]).check()
    assert "graphs that belong to the request" in failures(report) and f"graph {len(graphs) + 1} breaks" in str(report)


@pytest.mark.parametrize("legs", ["", "a", "a a", "a a a"])
def test_the_plain_definitions_agree_with_networkx(legs):
    graphs = [*theory("a+", "a, a a, a a a, a a a a").graphs(legs, loops=1, vertices=(0, 3))]
    graphs += theory("f/fbar- a+", "fbar f a").graphs(legs, loops=2)
    for graph in graphs:
        request = Request(graph.theory, graph.legs, graph.loops)
        assert [n for n in FILTERS if DEFINITIONS[n](Network(graph), request)] == [
            n for n in FILTERS if passes(graph, n)
        ]


@pytest.mark.parametrize("keyword", ["notadpole", "external"])
def test_a_keyword_of_a_field_is_certified(keyword):
    lines, vertices = "a+ b+", "a a a, a a b, a b b"
    graphs = theory(lines, vertices, **{keyword: "b"}).graphs("a b", loops=1)
    assert graphs.check().complete and not graphs[1:].check()
    whole = [
        hq.Graph(graphs[0].theory, "a b", g.kinds, g.edges) for g in theory(lines, vertices).graphs("a b", loops=1)
    ]
    assert f"breaks {keyword}" in str(changed(graphs, [(graph, graph.weight) for graph in whole]).check())


def test_orders_that_alone_keep_an_expansion_finite_are_certified():
    massive = theory("a+", [hq.Vertex("a a", coupling=m), hq.Vertex("a a a a", coupling=g)])
    graphs = massive.graphs("a a", loops=2, orders={"m": (0, 2)})
    assert graphs.check().complete and not graphs[:-1].check()


@pytest.mark.parametrize("options", [{"fermion_loops": 1}, {"vertices": 1}, {"orders": {"e": 2}}])
def test_the_bare_propagator_has_no_fermion_loop_vertex_or_coupling(options):
    qed = named("qed")
    none, bare = qed.graphs("psi psibar", loops=0, **options), qed.graphs("psi psibar", loops=0, fermion_loops=0)
    assert len(none) == 0 and none.check().complete and not changed(none, bare.terms()).check()
    assert len(bare) == 1 and bare.check().complete and not bare[:0].check() and not flipped(bare).check()


def test_graphs_of_another_request_and_weights_that_are_no_numbers_fail():
    qed = named("qed")
    graphs = qed.graphs("A A", loops=2, where=lambda graph: True)
    apart = hq.Graph(qed, "A A", [0, 0], [(0, 4), (1, 7), (3, 2), (6, 5)])
    strangers = {
        "theory": named("scalar_qed").graphs("A A", loops=2)[0],
        "legs": qed.graphs("psi psibar", loops=2)[0],
        "labelled": qed.graphs("A A", loops=2, labelled=False)[0],
        "loops": qed.graphs("A A", loops=1)[0],
        "connected": apart,
    }
    for request in (graphs.request, replace(graphs.request, where=False)):
        for name, graph in strangers.items():
            assert Conditions(request).broken_by(Network(graph)) == name
            assert not hq.GraphSum([(graph, graph.weight)], request=request).check()
        for weight in (e, sp.I, sp.Rational(1, 2**61 - 1)):
            assert not hq.GraphSum([(graphs[0], weight)], request=request).check()


@pytest.mark.parametrize("options", [{"where": lambda graph: graph.bridges}, {"shard": (1, 2)}])
def test_what_has_no_definition_is_said_to_be_unchecked(options):
    graphs = named("phi3").graphs("phi phi", loops=2, **options)
    report = graphs.check()
    assert report and not report.complete and next(iter(options)) in str(report)
    assert not flipped(graphs).check()


@pytest.mark.parametrize("options", [{}, {"no_snails": True}])
def test_what_the_size_leaves_unchecked_is_said(options):
    graphs = named("qed").graphs("psi psibar", loops=2, **options)
    report = graphs.check(limit=10)
    assert report and report.unchecked and all("size" in reason and "limit=" in reason for reason in report.unchecked)
    assert not flipped(graphs).check(limit=10) and graphs.check(limit=None).complete


def related(graphs):
    lifted = [name for name in Conditions(graphs.request).names if name in ("orders", "lines", *FORBIDDEN_BRIDGES)]
    assert has_relation(graphs.request, lifted)
    return selected_weight_sum(graphs.request, lifted, 10**8)


@pytest.mark.parametrize("seed", range(12))
def test_the_relations_for_bridges_give_the_weights_of_the_graphs(seed):
    model, legs, loops = random_theory(seed)
    legs, loops = legs or ["a", "a", "a", "a"], min(loops, 2 if 0 < len(legs) < 3 else 1)
    marked = hq.Theory(model.space, model.vertices, notadpole="a")
    for each, options in product(
        (model, marked),
        [{"one_pi": True}, {"no_tadpoles": True}, {"on_shell": True, "vertices": (2, 3)}, {"labelled": False}],
    ):
        graphs = each.graphs(legs, loops=loops, **options)
        assert related(graphs) == sum(abs(graph.weight) for graph in graphs), options


@pytest.mark.parametrize(("legs", "loops"), [("a", 3), ("a a", 0), ("a a", 2), ("f a fbar a a", 1), ("", 3)])
@pytest.mark.parametrize("orders", [{"e": (-2, 1)}, {"g": (1, 3), "DIM": (None, 8)}, {"loops": 1}], ids=str)
def test_the_relations_for_orders_give_the_weights_of_the_graphs(legs, loops, orders):
    for options in [{}, {"on_shell": True, "no_tadpoles": True}, {"one_pi": True, "internal": "a f"}][
        : 3 if legs else 1
    ]:
        graphs = MIXED.graphs(legs, loops=loops, orders=orders, **options)
        assert related(graphs) == sum(abs(graph.weight) for graph in graphs), options


@pytest.mark.parametrize(("legs", "loops"), [("a a", 0), ("a a", 2), ("f a fbar", 2), ("", 3)])
@pytest.mark.parametrize("lines", [{"a": (0, 2)}, {"fbar": (3, None), "b": 0}, {"b": 1}], ids=str)
def test_the_relations_for_lines_give_the_weights_of_the_graphs(legs, loops, lines):
    for options in [{}, {"one_pi": True, "orders": {"e": (0, 4)}}][: 2 if legs else 1]:
        graphs = MIXED.graphs(legs, loops=loops, lines=lines, **options)
        assert related(graphs) == sum(abs(graph.weight) for graph in graphs), options


@pytest.mark.parametrize("options", [{"bridges": {"g": 1}}, {"skeleton": "q"}, {"connected": False}], ids=str)
def test_the_relations_do_not_vouch_for_what_they_do_not_know(options):
    graphs = named("qcd").graphs("g g", loops=2, no_tadpoles=True, **options)
    report = graphs.check(limit=10**4)
    assert report and "whether a graph is missing" in str(report) and "sum of 1/S:" not in str(report)


PRODUCTS = [
    ("qed", "psi psi psibar psibar", 1, {}),
    ("qed", "psi psibar " * 3, 0, {}),
    ("qed", "psi psibar psi psibar", 1, {"labelled": False}),
    ("qed", "psi psi psibar A psibar", 1, {"vertices": (1, 3)}),
    ("majorana", "chi chi chi chi", 1, {"no_tadpoles": True}),
    ("gross_neveu", "psi psi psibar psibar", 2, {"lines": {"psi": (0, 2)}}),
    ("four_majorana", "chi chi chi chi", 1, {}),
]


@pytest.mark.parametrize(("name", "legs", "loops", "options"), PRODUCTS, ids=str)
def test_products_are_certified_and_every_mutation_of_them_fails(name, legs, loops, options, monkeypatch):
    graphs = named(name).graphs(legs, loops=loops, connected=False, **options)
    assert graphs.check().complete
    connected = named(name).graphs(legs, loops=loops, **options)
    for mutation, terms in mutations(graphs[len(connected) :], random.Random(0)):
        assert not changed(graphs, connected.terms() + terms).check(), mutation
    assert not changed(graphs, connected.terms()).check() and not changed(connected, graphs.terms()).check()

    def between_parts(graph, sign):
        return sign * (-1) ** (Network(graph).components - 1)

    assert damaged_rule_is_noticed(graphs, between_parts, monkeypatch)


def test_a_generator_that_forgets_the_sign_between_parts_or_their_exchange_is_noticed(monkeypatch):
    with monkeypatch.context() as patch:
        placement = products._Family._nth_placement
        patch.setattr(products._Family, "_nth_placement", lambda *arguments: (placement(*arguments)[0], 1))
        assert "signed sum" in failures(named("qed").graphs("psi psibar " * 2, loops=1, connected=False).check())
    choice = products._Family._nth_choice
    monkeypatch.setattr(products._Family, "_nth_choice", lambda *arguments: (choice(*arguments)[0], 1))
    assert "sum of 1/S" in failures(named("phi3").graphs("phi phi", loops=2, connected=False, labelled=False).check())


def test_a_vacuum_part_does_not_belong_to_a_complete_function():
    graphs = named("phi4").graphs("phi phi", loops=2, connected=False)
    bubble = hq.Graph(graphs[0].theory, "phi phi", [0], [(0, 1), (2, 3), (4, 5)])
    assert "breaks connected" in str(changed(graphs, [*graphs.terms(), (bubble, bubble.weight)]).check())


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize(("loops", "options"), [(1, {"lines": {"a": (0, 3)}}), (0, {"bridges": {"a": (1, 2)}})])
def test_lines_that_alone_keep_an_expansion_finite_are_certified(loops, options, connected):
    graphs = theory("a+", "a a, a a a a").graphs("a a a a", loops=loops, connected=connected, **options)
    assert graphs.check().complete and not graphs[:-1].check()


def test_a_missing_graph_is_noticed_where_the_whole_expansion_is_too_large():
    graphs = named("qcd").graphs("g g", loops=3, one_pi=True)
    report = graphs.check(limit=10**5)
    assert report and [reason.split(",")[0] for reason in report.unchecked] == ["the signed sum"]
    assert failures(graphs[1:].check(limit=10**5)) == {"sum of 1/S"}


def test_no_limit_makes_a_damaged_expansion_complete():
    graphs = named("qed").graphs("psi psibar", loops=2, no_tadpoles=True)
    for limit in (2**n for n in range(2, 16)):
        assert graphs.check(limit=limit) and not graphs[1:].check(limit=limit).complete


@pytest.mark.parametrize(("name", "legs", "loops"), [("gross_neveu", "psi psibar", 2), ("qed", "", 2)])
def test_a_zero_that_the_components_force_certifies_nothing(name, legs, loops, monkeypatch):
    # With one component the four-fermion vertex vanishes, and QED's two vacuum graphs cancel.
    monkeypatch.setattr(certificate.Components, "_dimension", lambda *_: 1)
    report = named(name).graphs(legs, loops=loops).check()
    assert report and not report.complete and "vanish" in str(report)


@pytest.mark.parametrize(
    ("name", "legs", "options"), [("sm_gosam", "Z em ep", {}), ("symanzik_qcd", "gluon gluon", {"one_pi": True})]
)
def test_a_model_with_over_a_hundred_vertices_is_certified_in_a_tenth_of_the_default_steps(name, legs, options):
    model, limit = hq.load_theory(real_model(name)), 2 * 10**6
    graphs = model.graphs(legs, loops=1, **options)
    assert len(model.vertices) > 100 and graphs.check(limit=limit).complete
    assert not graphs[1:].check(limit=limit) and not flipped(graphs).check(limit=limit)


def command(*arguments):
    run = subprocess.run([sys.executable, "-m", "hopfqft", "graphs", *arguments], capture_output=True, check=True)
    return run.stderr.decode()


def test_a_process_of_the_standard_model_is_certified_from_the_command_line():
    options = ["--legs", "em ep -> mum mup", "--loops", "1", "--on-shell", "--no-tadpoles", "--check"]
    assert "Check passed" in command(real_model("sm_gosam"), *options)


def test_the_command_takes_a_limit_for_the_check():
    assert "Check incomplete" in command("qed", "--loops", "3", "--check", "--check-limit", "10")
