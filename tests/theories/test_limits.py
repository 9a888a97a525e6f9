"""Oversized requests, and sizes that would overflow a C integer or buffer."""

import json
from itertools import islice
from math import factorial

import pytest
from support.theories import named, theory

import hopfqft as hq


@pytest.mark.parametrize(
    ("name", "legs", "loops", "options"),
    [("phi4", "phi phi", 40, {}), ("phi4", "phi phi", 40, {"one_pi": True}), ("phi3", "phi " * 30, 0, {})],
)
def test_a_request_far_beyond_reach_is_refused_with_an_estimate_the_limit_and_the_way_out(name, legs, loops, options):
    with pytest.raises(hq.LimitError, match=r"about \d\.\de\d\d graphs.*10,000,000,000.*limit=None"):
        named(name).iter_graphs(legs, loops=loops, **options)


def test_a_selection_that_leaves_few_graphs_is_not_refused_in_advance():
    assert named("phi34").count_graphs("phi phi", loops=30, vertices=(1, 29)) == 0
    assert named("qed").count_graphs("psi psibar", loops=30, orders={"e": 2}) == 0
    assert named("phi4").count_graphs(loops=9, simple=True, limit=10) == 6  # the quartic graphs on eight vertices


def test_a_run_stops_on_reaching_its_limit():
    assert len(named("qed").graphs("psi psibar", loops=3, limit=74)) == 74
    for run in (named("qed").graphs, named("qed").count_graphs):
        with pytest.raises(hq.LimitError, match="limit of 73"):
            run("psi psibar", loops=3, limit=73)


def test_twenty_legs_on_one_vertex():
    model = theory("a+", "a " * 20)
    assert [graph.weight for graph in model.graphs("a " * 20, loops=0, limit=None)] == [1]
    assert model.graphs("a " * 20, loops=0, labelled=False)[0].symmetry_factor == factorial(20)
    names = [f"f{n}" for n in range(20)]
    fermions = theory(" ".join(f"{name}-" for name in names), " ".join(names))
    # Nested contractions do not cross, and swapping two legs makes one pair cross.
    assert [fermions.graphs(legs, loops=0)[0].sign for legs in (names[::-1], [*names[:1:-1], "f0", "f1"])] == [1, -1]


def test_twenty_five_parallel_edges():
    graphs = theory("a+", "a " * 25).graphs(loops=24, limit=None)
    loops_at_each_end = range(13)
    expected = {2 * factorial(25 - 2 * k) * (2**k * factorial(k)) ** 2 for k in loops_at_each_end}
    assert {graph.symmetry_factor for graph in graphs} == expected and len(graphs) == 13
    assert {json.loads(line).get("symmetry_factor") for line in graphs.export("jsonl").splitlines()} == {
        None,
        *expected,
    }


def test_three_hundred_fields():
    model = theory("A+ " + " ".join(f"f{n}/g{n}-" for n in range(300)), ",".join(f"g{n} f{n} A" for n in range(300)))
    graphs = model.graphs("A A", loops=2, one_pi=True)
    assert len(graphs) == 3 * 300 and graphs[-1].vertices[0] == ("g299", "f299", "A")


@pytest.mark.parametrize(
    ("name", "legs", "loops", "options"),
    [
        ("phi4", "phi phi", 70, {}),
        ("phi3", "", 40, {}),
        ("qed", "psi psibar", 35, {"one_pi": True}),
        ("phi3", "phi " * 70, 0, {}),
    ],
)
def test_the_first_graphs_of_a_stream_with_more_than_64_vertices(name, legs, loops, options):
    graphs = list(islice(named(name).iter_graphs(legs, loops=loops, limit=None, **options), 5))
    assert len({graph.canonical() for graph in graphs}) == 5
    for graph in graphs:
        rebuilt = hq.Graph(graph.theory, graph.legs, graph.kinds, graph.edges)
        assert len(graph.vertices) > 64 and graph.loops == loops and rebuilt.weight == graph.weight


def test_a_symmetry_group_too_large_to_list():
    star = theory("a+", [hq.Vertex("a " * 30), hq.Vertex("a", coupling="source")])
    [graph] = star.graphs(loops=0, orders={"source": 30}, limit=None)
    assert graph.symmetry_factor == graph.vertex_symmetry_factor == factorial(30)


def test_too_many_connes_kreimer_generators_are_refused_with_a_way_out_that_exists():
    with pytest.raises(hq.LimitError, match=r"200,000 generators with the legs phi phi at 30 loops") as refusal:
        hq.ConnesKreimer(named("phi4")).green_function("phi phi", loops=30)
    assert "limit=" not in str(refusal.value) and "iter_graphs" in str(refusal.value)
