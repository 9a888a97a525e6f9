"""Each selection that prunes the search keeps what a direct test of every graph keeps."""

import random
from collections import Counter
from itertools import combinations

import pytest
import sympy as sp
from support.algebras import e, g
from support.definitions import bridges, fermion_loops, line_names, passes, self_energies, topology
from support.theories import named, random_theory, theory

import hopfqft as hq
from hopfqft.foundations.arrays import pulse
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import FILTERS, Request
from hopfqft.theories.running.work_units import Cut, start_search

CASES = [("phi34", "", 3), ("phi34", "phi", 2), ("phi34", "phi phi", 2), ("phi34", "phi phi phi", 1), ("qcd", "g g", 2)]
CASES += [("phi3", "phi phi phi", 2), ("phi4", "phi phi", 3), ("majorana", "chi chi", 2), ("phi3", "phi phi", 0)]


@pytest.mark.parametrize(("name", "legs", "loops"), CASES)
def test_each_filter_equals_its_definition(name, legs, loops):
    model = named(name)
    graphs = model.graphs(legs, loops=loops)
    kept = {option: {graph for graph in graphs if passes(graph, option)} for option in FILTERS}
    for options in [
        *([option] for option in FILTERS),
        ["no_snails", "on_shell"],
        ["furry", "bipartite", "no_tadpoles"],
    ]:
        expected = [graph for graph in graphs if all(graph in kept[option] for option in options)]
        assert list(model.graphs(legs, loops=loops, **dict.fromkeys(options, True))) == expected, options


@pytest.mark.parametrize("legs", ["", "a", "a a", "a a a"])
def test_filters_equal_their_definitions_with_vertices_of_one_and_two_fields(legs):
    model = theory("a+", "a, a a, a a a, a a a a")
    graphs = model.graphs(legs, loops=1, vertices=(1, 3))
    for option in FILTERS:
        found = model.graphs(legs, loops=1, vertices=(1, 3), **{option: True})
        assert list(found) == [graph for graph in graphs if passes(graph, option)], option


@pytest.mark.parametrize("seed", range(10))
def test_fermion_loops_and_internal_fields_equal_a_direct_test(seed):
    model, legs, loops = random_theory(seed, fermion_lines=True)
    loops = min(loops, 2 if len(legs) < 3 else 1)
    graphs = model.graphs(legs, loops=loops)
    counts = [len(fermion_loops(graph)) for graph in graphs]
    for span, wanted in [(0, {0}), (1, {1}), ((1, None), {1, 2, 3}), (range(2), {0, 1})]:
        expected = [graph for graph, count in zip(graphs, counts, strict=True) if count in wanted]
        assert list(model.graphs(legs, loops=loops, fermion_loops=span)) == expected
    last = model.fields[-1]
    allowed = {"a", last.name, last.conjugate}
    expected = [graph for graph in graphs if all(graph.slot_fields[a] in allowed for a, _ in graph.internal_edges)]
    assert list(model.graphs(legs, loops=loops, internal=["a", last.name])) == expected


class Direct:
    """The graphs of a request, from which the selections by fields choose one graph at a time."""

    def __init__(self, model, legs, **options):
        self.model, self.legs, self.options = model, legs, options
        self.facts = {}
        for graph in model.graphs(legs, **options):
            whole = topology(graph)
            lines, cut = ([line_names(graph, edge) for edge in edges] for edges in (whole.edges, bridges(whole)))
            self.facts[graph] = {"lines": lines, "bridges": cut, "skeleton": self_energies(graph)}

    def expected(self, skeleton=(), **spans):
        def keeps(facts):
            return not any(all(names & set(skeleton) for names in pair) for pair in facts["skeleton"]) and all(
                lower <= sum(name in names for names in facts[what]) <= (99 if upper is None else upper)
                for what, by_field in spans.items()
                for name, (lower, upper) in by_field.items()
            )

        return [graph for graph, facts in self.facts.items() if keeps(facts)]

    def found(self, **selections):
        return list(self.model.graphs(self.legs, **self.options, **selections))

    def compare(self, **selections):
        """Graphs, their order and their weights must agree. Says whether some were kept and some were not."""
        found, expected = self.found(**selections), self.expected(**selections)
        assert [(graph, graph.weight) for graph in found] == [(graph, graph.weight) for graph in expected], selections
        return 0 < len(found) < len(self.facts)

    def compare_all(self, rng):
        """Each selection alone, then random combinations. Says how many made a proper choice."""
        names = [rng.choice([field.name, field.conjugate]) for field in self.model.fields if not field.barred]
        spans = [(0, 0), (1, 1), (2, 2), (1, None), (2, None), (0, 1), (0, 2), (2, 4)]
        choices = {what: [{name: span} for name in names for span in spans] for what in ("lines", "bridges")}
        choices["skeleton"] = [list(some) for size in range(len(names)) for some in combinations(names, size + 1)]
        tried = [{what: choice} for what in choices for choice in choices[what]]
        for _ in range(8):
            tried.append({what: rng.choice(choices[what]) for what in rng.sample(list(choices), rng.randint(2, 3))})
            tried.append({rng.choice(["lines", "bridges"]): {name: rng.choice(spans[3:]) for name in names[:2]}})
        return sum(self.compare(**selections) for selections in tried)


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 150))])
def test_lines_bridges_and_skeletons_equal_a_direct_test_in_random_theories(seed):
    rng = random.Random(seed)
    model, legs, loops = random_theory(seed)
    if seed % 3 == 0:
        model = model.with_counterterms(loops=1)
    filters = dict.fromkeys(rng.choice([[], [], ["one_pi"], ["no_tadpoles"], ["on_shell"], ["no_snails"]]), True)
    while model.count_graphs(legs, loops=loops, **filters) > 400:
        loops -= 1
    Direct(model, legs, loops=loops, labelled=seed % 2 == 0, **filters).compare_all(rng)


@pytest.mark.parametrize(
    ("name", "legs", "loops"),
    [
        ("phi3", "", 4),
        ("phi3", "phi", 3),
        ("phi34", "phi phi", 2),
        ("qed", "", 4),
        ("qed", "psi psibar", 3),
        ("qcd", "g", 2),
        ("qcd", "q qbar g g g", 0),
    ],
)
def test_lines_bridges_and_skeletons_equal_a_direct_test(name, legs, loops):
    assert Direct(named(name), legs, loops=loops).compare_all(random.Random(0)) > 1


@pytest.mark.parametrize("legs", ["", "a", "a b"])
def test_lines_bridges_and_skeletons_with_vertices_of_one_and_two_fields(legs):
    direct = Direct(theory("a+ b+", "a, a b, b b, a a b"), legs, loops=1, vertices=(1, 4))
    assert direct.compare_all(random.Random(0)) > 20


@pytest.mark.parametrize(
    "selections",
    [{"lines": {"q": (1, None)}}, {"bridges": {"g": (1, 1)}}, {"skeleton": ["g"]}, {"skeleton": ["g", "qbar", "c"]}],
)
def test_workers_and_shards_share_a_selection(selections):
    direct = Direct(named("qcd"), "g g", loops=2)
    expected = direct.expected(**selections)
    assert expected and direct.found(workers=2, **selections) == expected
    shards = [direct.found(shard=(index, 3), **selections) for index in (1, 2, 3)]
    assert Counter(graph for shard in shards for graph in shard) == Counter(expected)


def test_skeletons_of_the_electron_self_energy():
    """Hedin's expansions: in G and the bare interaction, and in G and W."""
    qed = named("qed")
    for fields, counts in [("psi", [1, 2, 10, 82, 898]), ("psi A", [1, 1, 6, 49, 542])]:
        assert [qed.count_graphs("psi psibar", loops=n, one_pi=True, skeleton=fields) for n in range(1, 6)] == counts


def test_hartree_and_fock_are_the_skeletons_of_one_loop():
    graphs = named("qed").graphs("psi psibar", loops=1, skeleton="psi A")
    assert sorted(len(graph.bridges) for graph in graphs) == [0, 1]


@pytest.mark.parametrize(("name", "legs", "loops"), [*CASES, ("phi3", "", 5), ("qed", "psi psibar A", 3)])
def test_no_self_energies_is_a_skeleton_on_shell_without_tadpoles(name, legs, loops):
    model = named(name)
    everything = [field.name for field in model.fields]
    expected = model.graphs(legs, loops=loops, on_shell=True, no_tadpoles=True)
    expected = [graph for graph in expected if passes(graph, "no_self_energies")]
    assert list(model.graphs(legs, loops=loops, skeleton=everything, on_shell=True, no_tadpoles=True)) == expected
    assert list(model.graphs(legs, loops=loops, no_self_energies=True)) == expected


@pytest.mark.parametrize(
    "selections",
    [
        {"lines": {"q": 0}},
        {"lines": {"q": (9, None)}},
        {"bridges": {"g": 0}},
        {"bridges": {"g": (4, None)}},
        {"skeleton": "g"},
        {"skeleton": "g q c"},
    ],
)
def test_a_selection_prunes_the_search(selections):
    def nodes(**options):
        search = start_search(Problem(Request.of(named("qcd"), "g g", 4, **options)), Cut(), pulse)
        search.count(10**9)
        return sum(sum(visits[:-1]) for stages in search.visits for visits in stages)

    assert nodes(**selections) < nodes() / 2


def test_lines_bound_the_mass_insertions():
    massive = theory("a+", "a a, a a a a")
    assert list(massive.graphs("a a", loops=1, lines={"a": 3})) == list(massive.graphs("a a", loops=1, vertices=3))
    assert [len(graph.vertices) for graph in massive.graphs("a a", loops=0, bridges={"a": (0, 1)})] == [0, 1, 2]
    assert not massive.graphs("a a", loops=1, lines={"a": 0})
    for selection in ("lines", "bridges"):
        assert not named("qed").graphs("A A", loops=2, **{selection: {"A": (10**30, None)}})
        assert len(named("qed").graphs("A A", loops=1, **{selection: {"A": (0, 10**30)}})) == 1


EFFECTIVE = theory(
    "f/fbar- a+",
    [
        hq.Vertex("fbar f a", coupling=e, attributes={"QED": 1}),
        hq.Vertex("fbar f a", coupling=-2 * e / g**2, attributes={"QED": "+1", "dim": 6}),
        hq.Vertex("fbar f a a", coupling=e**2 / g, attributes={"QED": 2, "dim": 5}),
        hq.Vertex("a a a", coupling=g),
    ],
)


@pytest.mark.parametrize(
    ("orders", "test"),
    [
        ({"e": 4}, lambda power: power(e) == 4),
        ({g: -2}, lambda power: power(g) == -2),
        ({"g": (-3, 0), "e": (None, 3)}, lambda power: -3 <= power(g) <= 0 and power(e) <= 3),
        ({"qed": (3, None), "g": range(-1, 2)}, lambda power: power(e) >= 3 and -1 <= power(g) <= 1),
    ],
)
def test_orders_equal_a_direct_test_of_the_coupling(orders, test):
    graphs = EFFECTIVE.graphs("f fbar", loops=2)
    expected = [graph for graph in graphs if test(lambda s, c=graph.coupling: c.as_coeff_exponent(s)[1])]
    assert expected and list(EFFECTIVE.graphs("f fbar", loops=2, orders=orders)) == expected


def test_a_vertex_that_is_declared_twice_is_two_vertices():
    graphs = EFFECTIVE.graphs("f fbar a", loops=0)
    assert Counter(graph.coupling for graph in graphs) == {e: 1, -2 * e / g**2: 1}
    assert EFFECTIVE.graphs("a a", loops=2).check().complete


def test_vertices_and_where_select_and_count_agrees():
    qcd = named("qcd")
    graphs = qcd.graphs("g g", loops=2)
    expected = [graph for graph in graphs if len(graph.vertices) == 3]
    assert list(qcd.graphs("g g", loops=2, vertices=3)) == expected
    assert list(qcd.iter_graphs("g g", loops=2, where=lambda graph: len(graph.vertices) == 3)) == expected
    assert qcd.count_graphs("g g", loops=2, vertices=3) == len(expected)
    assert qcd.count_graphs("g g", loops=2, where=lambda graph: graph.sign < 0) == sum(g.sign < 0 for g in graphs)
    assert qcd.weight_sum("g g", loops=2, vertices=3) == sum(abs(graph.weight) for graph in expected)


@pytest.mark.parametrize(
    ("name", "legs", "loops", "labellings"),
    [
        ("phi34", "phi phi phi phi", 1, 24),
        ("qcd", "g q g qbar", 1, 2),
        ("qed", "psi psibar psi psibar", 1, 4),
        ("phi3", "phi phi", 0, 2),
    ],
)
def test_an_unlabelled_graph_stands_for_all_its_labellings(name, legs, loops, labellings):
    merged = Counter()
    for graph in named(name).graphs(legs, loops=loops):
        merged[graph.canonical(labelled=False)] += abs(graph.weight) / labellings
    graphs = named(name).graphs(legs, loops=loops, labelled=False)
    assert len(graphs) == len(merged) and {graph.canonical(): abs(graph.weight) for graph in graphs} == merged


def test_keywords_of_fields_equal_a_direct_test():
    lines, vertices = "a+ b+", "a a a, a a b, a b b"
    graphs = theory(lines, vertices).graphs("a b", loops=2)

    def is_tadpole(graph):
        return any(
            graph.slot_fields[edge[2][0]] == "b" and 0 in legs for edge, legs in bridges(topology(graph)).items()
        )

    kept = theory(lines, vertices, notadpole="b")
    assert list(map(str, kept.graphs("a b", loops=2))) == [str(graph) for graph in graphs if not is_tadpole(graph)]
    assert kept.weight_sum("a b", loops=2) == sum(graph.weight for graph in graphs)

    outside = theory(lines, vertices, external="b")
    expected = [graph for graph in graphs if all(graph.slot_fields[a] == "a" for a, _ in graph.internal_edges)]
    assert list(map(str, outside.graphs("a b", loops=2))) == list(map(str, expected))
    assert outside.weight_sum("a b", loops=2) == sum(graph.weight for graph in expected)
    a, b = hq.SymmetricAlgebra(outside.space).fields
    for method in ("recursion", "graphs"):
        assert hq.sigma(outside, loops=1, method=method)(a(1) * b(2)) == outside.graphs("a b", loops=1).value(1, 2)


def test_a_mass_insertion_needs_a_bound():
    massive = theory("a+", [hq.Vertex("a a", coupling="m"), hq.Vertex("a a a a", coupling=g)])
    for options in ({}, {"orders": {"g": 1}}, {"orders": {"m": (2, None)}}, {"vertices": (1, None)}):
        with pytest.raises(hq.HopfQFTError, match=r"infinitely many graphs: Vertex\('a a'"):
            massive.graphs("a a", loops=1, **options)
    with pytest.raises(hq.HopfQFTError, match="infinitely many"):
        massive.weight_sum("a a", loops=1)
    # Two insertions on the three lines of the tadpole: six ways, each with 1/2.
    by_order = massive.graphs("a a", loops=1, orders={"m": 2})
    assert by_order == massive.graphs("a a", loops=1, vertices=3) and sum(graph.weight for graph in by_order) == 3
    assert [graph.coupling for graph in massive.graphs("a a", loops=0, orders={"m": (0, 1)})] == [1, sp.Symbol("m")]


def test_counterterms_count_towards_the_loop_order():
    model = theory("a+", [hq.Vertex("a a a a"), hq.Vertex("a a", loops=1)])
    graphs = model.graphs("a a", loops=2)
    assert (len(graphs), sum(graph.weight for graph in graphs)) == (7, sp.Rational(19, 6))
    assert model.weight_sum("a a", loops=2) == sp.Rational(19, 6) and {graph.loops for graph in graphs} == {2}
    (a,) = hq.SymmetricAlgebra(model.space).fields
    for method in ("recursion", "graphs"):
        assert hq.sigma(model, loops=2, method=method)(a(1) * a(2)) == graphs.value(1, 2)


def test_derived_counterterms_cover_each_propagator_and_vertex_at_each_order():
    qed = hq.load_theory("qed")
    dressed = qed.with_counterterms(loops=2)
    shapes = [("psibar", "psi"), ("A", "A"), ("psibar", "psi", "A")]
    assert [(v.fields, v.loops) for v in dressed.vertices[1:]] == [(fields, n) for n in (1, 2) for fields in shapes]
    assert len({vertex.coupling for vertex in dressed.vertices}) == 7 and len(qed.vertices) == 1
    assert qed.with_counterterms(loops=1).with_counterterms(loops=2) == dressed != qed
    assert dressed.graphs("psi psibar A", loops=2).check().complete
