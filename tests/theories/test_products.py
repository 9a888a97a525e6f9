"""Complete n-point functions: the products of connected graphs in which each part has a leg."""

import random
import tracemalloc
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice
from math import factorial, prod

import networkx as nx
import pytest
import sympy as sp
from berezin import ComponentModel
from support.definitions import bridges, fermion_loops, parity, passes, symmetries, topology
from support.theories import named, random_theory, theory

import hopfqft as hq
from hopfqft.theories.request import FILTERS, Request
from hopfqft.theories.running.products import ProductSearch

g, m = sp.symbols("g m")


def complete(model, legs, loops, **options):
    return (named(model) if isinstance(model, str) else model).graphs(legs, loops=loops, connected=False, **options)


def parts(graph):
    """The connected parts as graphs of their own, bare propagators included."""
    owner, legs = graph.slot_vertices, len(graph.legs)
    node = [("leg", slot) if vertex is None else vertex for slot, vertex in enumerate(owner)]
    for nodes in nx.connected_components(nx.Graph([(node[a], node[b]) for a, b in graph.edges])):
        slots = [slot for slot in range(len(owner)) if node[slot] in nodes]
        kinds = [kind for vertex, kind in enumerate(graph.kinds) if vertex in nodes]
        edges = [(slots.index(a), slots.index(b)) for a, b in graph.edges if a in slots]
        yield hq.Graph(graph.theory, [graph.legs[slot] for slot in slots if slot < legs], kinds, edges)


def excess(graph):
    vertices = [graph.theory.vertices[kind] for kind in graph.kinds]
    return sum(len(vertex.fields) - 2 + 2 * vertex.loops for vertex in vertices)


def terms_of_a_moment(model_theory, legs, top, seed):
    """The graphs' values by the power of t, and the moment. A graph with k parts has t^(legs + 2 loops − 2k)."""
    model, terms = ComponentModel(model_theory, seed), [[] for _ in range(top + 1)]
    for loops in range((top + len(legs)) // 2 + 1):
        for graph in complete(model_theory, legs, loops, vertices=(0, top), where=lambda graph: excess(graph) <= top):
            terms[excess(graph)].append(Fraction(graph.sign, graph.symmetry_factor) * model.value(graph))
    return terms, model.integral.series(model.legs(legs), top, connected=False)


MOMENTS = [
    ("qed", "psi psibar psi psibar", 2),
    ("qed", "psi A psi psibar psibar", 3),
    ("ghosts", "g cbar g c", 2),
    ("phi34", "phi phi phi", 3),
    ("majorana", "chi chi phi chi chi", 3),
    ("gross_neveu", "psi psi psibar psibar", 4),
    ("four_majorana", "chi chi chi chi", 4),
    ("fermi", "u nbar n ubar", 2),
    ("gaugino", "q lam qbar lam", 2),
]


@pytest.mark.parametrize(("name", "legs", "top"), MOMENTS)
def test_the_products_sum_to_the_moments_of_the_berezin_integral(name, legs, top):
    terms, moment = terms_of_a_moment(named(name), legs.split(), top, seed=3)
    assert [sum(each) for each in terms] == moment and terms[top]
    assert all(term for each in terms for term in each)  # so that any flipped sign would show


def test_counterterms_in_products_sum_to_the_moments():
    terms, moment = terms_of_a_moment(named("yukawa").with_counterterms(loops=1), ["psi", "phi", "psibar"], 3, seed=1)
    assert [sum(each) for each in terms] == moment and moment[3]


def random_request(seed, **options):
    """A theory and legs with between 2 and 300 graphs, some of them products."""
    rng = random.Random(seed)
    while True:
        model, _, _ = random_theory(rng.random(), **options)
        first, second = rng.choices(model.fields, k=2)
        pair, other = [first.name, first.conjugate], [second.name, second.conjugate]
        legs = rng.choice([[*pair, "a"], pair * 2, [*pair, *other], [*pair, *other, "a"], pair * 3, ["a", "a"]])
        rng.shuffle(legs)
        loops = rng.randint(0, (6 - len(legs)) // 2) + (len(legs) == 4) * rng.randrange(2)
        if model.count_graphs(legs, loops=loops) < model.count_graphs(legs, loops=loops, connected=False) <= 300:
            return model, legs, loops


@pytest.mark.parametrize("seed", range(10))
def test_each_product_comes_once_with_the_weight_of_its_edges(seed):
    model, legs, loops = random_request(seed)
    labelled, unlabelled = complete(model, legs, loops), complete(model, legs, loops, labelled=False)
    for graphs in labelled, unlabelled:
        assert len({graph.canonical() for graph in graphs}) == len(graphs)
        assert all(graph.sign == parity(graph) and graph.loops == loops for graph in graphs)
        assert all(graph.symmetry_factor == symmetries(graph)[0] for graph in graphs[-6:])
    merged = Counter()
    for graph in labelled:
        merged[graph.canonical(labelled=False)] += abs(graph.weight) / prod(map(factorial, Counter(legs).values()))
    assert merged == {graph.canonical(): abs(graph.weight) for graph in unlabelled}


def test_equal_parts_with_unlabelled_legs_can_be_exchanged():
    # From exp(J G J / 2), exp(ηbar G η) and exp(η G η / 2), and the square of the tadpoles' ½ and −1.
    for name, legs, loops, vertices, factors in [
        ("phi4", "phi " * 6, 0, 0, [48]),
        ("qed", "psi psibar " * 3, 0, 0, [6]),
        ("majorana", "chi " * 4, 0, 0, [8]),
        ("phi3", "phi " * 3, 3, 3, [48]),
        ("qed", "A A", 2, 2, [2]),
    ]:
        graphs = complete(name, legs, loops, vertices=vertices, labelled=False)
        assert [graph.symmetry_factor for graph in graphs] == factors


def test_free_fermions_give_a_determinant_and_a_pfaffian():
    x = sp.symbols("x1:7")
    G = sp.Function("G_psi")
    value = complete("qed", "psi psibar " * 3, 0, vertices=0).value(*x)
    assert value == sp.Matrix(3, 3, lambda i, j: G(x[2 * i], x[2 * j + 1])).det().expand()
    signs = {graph.edges: graph.sign for graph in complete("majorana", "chi " * 4, 0, vertices=0)}
    assert signs == {((0, 1), (2, 3)): 1, ((0, 2), (1, 3)): -1, ((0, 3), (1, 2)): 1}


@pytest.mark.parametrize(
    ("name", "legs", "loops"),
    [
        ("qed", "psi psi psibar psibar", 1),
        ("qed", "psibar A psi", 1),
        ("majorana", "chi phi chi", 1),
        ("majorana", "chi chi chi chi", 0),
        ("gross_neveu", "psi psibar psi psibar", 0),
        ("phi3", "phi phi", 2),
    ],
)
def test_the_value_is_the_convolution_exponential_of_sigma(name, legs, loops):
    model = named(name)
    S = hq.SymmetricAlgebra(model.space)
    labels = sp.symbols("u4 u3 u2 u1")[: len(legs.split())]
    fields = {field.name: field for field in S.fields}
    argument = prod((fields[field](label) for field, label in zip(legs.split(), labels, strict=True)), start=S.one)
    rho = hq.convolution_exp(hq.connected_functions(model, loops=loops).without_vacuum())
    assert rho.at(loops)(argument) == complete(model, legs, loops).value(*labels) != 0


def of_field(graph, edges, name):
    return sum(graph.slot_fields[a] in (name, graph.theory.field(name).conjugate) for a, _ in edges)


def random_span(rng, values):
    value = rng.choice(values)
    return rng.choice([(value, value), (value, None), (None, value), (value, value + 1)])


def allows(span, value):
    return (span[0] is None or span[0] <= value) and (span[1] is None or value <= span[1])


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(n, marks=pytest.mark.slow) for n in range(8, 150))])
def test_filters_hold_for_each_part_and_spans_for_the_total(seed):
    model, legs, loops = random_request(seed, fermion_lines=True)
    rng = random.Random(seed)
    couplings = [hq.Vertex(v.fields, coupling=g ** rng.randint(-1, 2) * m ** rng.randint(1, 2)) for v in model.vertices]
    model = hq.Theory(model.space, [*couplings, hq.Vertex("a a", coupling=g, loops=1)])
    field, labelled = rng.choice(model.fields).name, bool(seed % 2)
    whole = {graph.canonical(): list(parts(graph)) for graph in complete(model, legs, loops, labelled=labelled)}

    def selected(**options):
        return Counter(graph.canonical() for graph in complete(model, legs, loops, labelled=labelled, **options))

    for name in rng.sample(list(FILTERS), 3):
        assert selected(**{name: True}) == Counter(k for k in whole if all(passes(p, name) for p in whole[k])), name
    measures = {
        ("vertices", None): lambda part: len(part.kinds),
        ("fermion_loops", None): lambda part: len(fermion_loops(part)),
        ("orders", "g"): lambda part: part.coupling.as_powers_dict()[g],
        ("orders", "m"): lambda part: part.coupling.as_powers_dict()[m],
        ("lines", field): lambda part: of_field(part, part.internal_edges, field),
        ("bridges", field): lambda part: of_field(part, [edge[2] for edge in bridges(topology(part))], field),
    }
    totals = {key: {k: int(sum(map(measure, whole[k]))) for k in whole} for key, measure in measures.items()}
    for keys in [*([key] for key in measures), *(rng.sample(list(measures), 3) for _ in range(3))]:
        spans, options = {key: random_span(rng, list(totals[key].values())) for key in keys}, {}
        for (option, name), span in spans.items():
            options[option] = span if name is None else options.get(option, {}) | {name: span}
        expected = [k for k in whole if all(allows(span, totals[key][k]) for key, span in spans.items())]
        assert selected(**options) == Counter(expected), options


@pytest.mark.parametrize("options", [{"skeleton": "psi"}, {"internal": "psi"}, {"no_snails": True}], ids=str)
def test_the_parts_are_the_connected_graphs_of_the_same_selection(options):
    qed, graphs = named("qed"), complete("qed", "psi psibar A A", 2, **options)

    def is_selected(part):
        return part.canonical() in {each.canonical() for each in qed.graphs(part.legs, loops=part.loops, **options)}

    products = [graph for graph in complete("qed", "psi psibar A A", 2) if len(list(parts(graph))) > 1]
    expected = {graph.canonical() for graph in products if all(map(is_selected, parts(graph)))}
    connected = qed.graphs("psi psibar A A", loops=2, **options)
    assert graphs[: len(connected)].terms() == connected.terms()
    assert {graph.canonical() for graph in graphs[len(connected) :]} == expected != set()


def test_a_part_with_one_leg_is_a_tadpole_only_if_it_has_an_internal_bridge():
    # As in the connected graphs with one leg: a leg is no bridge.
    marked = theory("a+", "a a a", notadpole="a")
    assert len(complete(marked, "a a", 2)) == len(marked.graphs("a a", loops=2)) + 1
    assert complete(marked, "a a", 3).check().complete


def test_an_external_field_has_its_bare_propagator():
    graphs = complete(theory("a+ b+", "a a b", external="b"), "b b b b", 1)
    assert Counter(len(graph.kinds) for graph in graphs) == {4: 3, 2: 6} and graphs.check().complete


@pytest.mark.parametrize(
    ("vertices", "options"),
    [
        ([("a a", m), ("a a a a", g)], {"orders": {"m": 2}}),
        ([("a", m), ("a a a", g)], {"orders": {"m": (1, 2)}}),
        ([("a", m), ("a a a", g)], {"orders": {"g": (0, 2)}}),
        ([("a a", m), ("a a a a", 1 / m)], {"orders": {"m": 0}}),
        ([("a", m), ("a a a", g / m**2)], {"orders": {"m": (2, 3)}}),
    ],
)
def test_orders_that_alone_keep_the_products_finite(vertices, options):
    model = theory("a+", [hq.Vertex(fields, coupling=coupling) for fields, coupling in vertices])
    [(name, span)] = options["orders"].items()
    span = span if isinstance(span, tuple) else (span, span)
    graphs = complete(model, "a a a a", 0, **options)
    larger = complete(model, "a a a a", 0, vertices=(0, max(len(graph.kinds) for graph in graphs) + 2))
    expected = [each for each in larger if allows(span, each.coupling.as_powers_dict()[sp.Symbol(name)])]
    assert Counter(each.canonical() for each in graphs) == Counter(each.canonical() for each in expected)
    assert graphs.check().complete and not graphs[:-1].check()
    with pytest.raises(hq.HopfQFTError, match="infinitely many"):
        model.iter_graphs("a a a a", loops=0, connected=False)


@pytest.mark.parametrize("labelled", [True, False])
def test_counts_streams_workers_and_shards_give_the_same_graphs(labelled, tmp_path):
    qcd, request = named("qcd"), {"legs": "q g -> q g g", "loops": 2, "connected": False, "labelled": labelled}
    request |= {"vertices": (0, 5)}
    graphs = qcd.graphs(**request)
    assert len(graphs) - qcd.count_graphs(**request | {"connected": True}) > 600
    assert qcd.count_graphs(**request) == qcd.count_graphs(**request, workers=2) == len(graphs)
    assert list(qcd.iter_graphs(**request)) == list(graphs)
    assert qcd.graphs(**request, workers=2).terms() == graphs.terms()
    with ThreadPoolExecutor(3) as pool:
        assert qcd.graphs(**request, executor=pool).terms() == graphs.terms()
    assert qcd.graphs(**request, where=lambda graph: graph.sign < 0) == graphs.filter(lambda graph: graph.sign < 0)
    files = [tmp_path / f"{n}.jsonl" for n in (1, 2, 3)]
    for n, file in enumerate(files, 1):
        qcd.iter_graphs(**request, shard=(n, 3), workers=n).save(file)
        assert len(hq.load_graphs(file)) == qcd.count_graphs(**request, shard=(n, 3)) > 0
    merged = hq.load_graphs(files)
    assert merged.terms() == graphs.terms() and merged.request == graphs.request


def test_products_are_counted_without_being_made_and_streamed_in_bounded_memory():
    request = {"legs": ["phi"] * 40, "loops": 0, "vertices": 0, "connected": False}
    assert named("phi4").count_graphs(**request, limit=None) == sp.factorial2(39)
    assert len(set(islice(named("phi4").iter_graphs(**request, limit=None), 100))) == 100
    with pytest.raises(hq.HopfQFTError, match="beyond reach"):
        named("phi4").iter_graphs(**request)
    assert len(named("phi4").graphs(**request, labelled=False)) == 1

    # The large part is not held: the first of its products come from a sector that has over 10¹² graphs.
    search = ProductSearch(Request.of(theory("a+ b+", "a a a a"), "a a b b", 16, connected=False), lambda: None)
    tracemalloc.start()
    assert len(search.graphs(200)) == 200
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 << 20


def test_the_limit_counts_the_products():
    assert len(complete("phi4", "phi " * 4, 0, limit=4)) == 4
    with pytest.raises(hq.HopfQFTError, match="limit of 3"):
        complete("phi4", "phi " * 4, 0, limit=3)


def test_products_need_legs():
    with pytest.raises(hq.HopfQFTError, match="needs legs"):
        complete("phi4", "", 2)
    with pytest.raises(hq.HopfQFTError, match="True or False"):
        named("phi4").graphs("phi phi", loops=1, connected="no")


def test_what_needs_a_connected_graph_refuses_a_product():
    H = hq.ConnesKreimer(named("phi4"), dimension=4)
    methods = [hq.Graph.momenta, hq.Graph.symanzik, hq.Graph.integrand, hq.to_nickel, hq.to_pysecdec]
    for graph in complete("phi4", "phi " * 4, 0)[-1], complete("phi4", "phi " * 4, 1)[-1]:
        for method in methods:
            with pytest.raises(hq.HopfQFTError, match="has 2 parts"):
                method(graph)
        with pytest.raises(hq.HopfQFTError, match="not 1PI"):
            H(graph)
    for format in "nickel", "pysecdec":
        with pytest.raises(hq.HopfQFTError, match="has products too"):
            named("phi4").iter_graphs("phi " * 4, loops=9, connected=False).export(format)
