"""Oversized requests, and sizes that would overflow a C integer or buffer."""

import json
import random
import subprocess
import sys
from itertools import count, islice
from math import factorial

import pytest
from support.theories import named, random_theory, theory

import hopfqft as hq
from hopfqft.foundations import memory
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import Request
from hopfqft.theories.running import estimates, limits
from hopfqft.theories.running.tree_counts import count_trees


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


FLAVOURS = theory("A+ " + " ".join(f"f{n}/g{n}-" for n in range(12)), ",".join(f"g{n} f{n} A" for n in range(12)))


@pytest.mark.parametrize(
    ("model", "legs", "loops", "options"),
    [
        ("sm_gosam", "Z " * 16, 0, {}),
        ("sm_gosam", "em ep -> " + "Wp Wm " * 6, 0, {"on_shell": True}),
        ("sm_gosam", "Z " * 16, 1, {"one_pi": True}),
        ("qcd", "g " * 12, 0, {}),
        ("qcd", "g " * 16, 0, {"orders": {"g": 14}}),
        ("qed", "psi psibar " + "A " * 12, 0, {"no_tadpoles": True}),
        (FLAVOURS, " ".join(f"f{n} g{n}" for n in range(12)), 0, {}),
    ],
)
def test_many_legs_are_refused_before_any_graph_is_given(model, legs, loops, options):
    model = named(model) if isinstance(model, str) else model
    with pytest.raises(hq.LimitError, match="beyond reach"):
        model.iter_graphs(legs, loops=loops, limit=2 * 10**7, **options)


def test_trees_are_refused_in_advance_only_above_the_limit():
    trees = 17 * 15 * 13 * 11 * 9 * 7 * 5 * 3
    named("phi3").iter_graphs("phi " * 11, loops=0, limit=trees)
    with pytest.raises(hq.LimitError, match="beyond reach"):
        named("phi3").iter_graphs("phi " * 11, loops=0, limit=trees - 1)
    assert named("phi3").count_graphs("phi " * 14, loops=0, one_pi=True) == 0
    assert named("phi3").count_graphs("phi " * 14, loops=0, labelled=False) == 135  # OEIS A000672


@pytest.mark.parametrize("seed", range(30))
def test_the_count_of_trees_is_the_engines_and_never_more(seed):
    rng, (model, _, _) = random.Random(seed), random_theory(seed)
    model = hq.Theory(model.space, [*model.vertices, rng.choice(model.vertices)])
    legs = list(rng.choice(model.vertices).fields)
    while len(legs) < 6:  # a vertex that grows on a leg keeps the request from being empty
        leg = legs.pop(rng.randrange(len(legs)))
        fields = list(rng.choice([each for each in model.vertices if model.field(leg).conjugate in each.fields]).fields)
        fields.remove(model.field(leg).conjugate)
        legs += fields
    for internal in None, [field.name for field in model.fields[:2]]:
        problem = Problem(Request.of(model, legs, 0, internal=internal))
        expected = model.count_graphs(legs, loops=0, internal=internal, limit=None)
        assert count_trees(problem, 10**8) == (expected, True) and (expected or internal)
        assert count_trees(problem, 1000).trees <= expected


@pytest.mark.parametrize(("growth", "free", "limit"), [(0, 0, 706), (1 << 30, 1 << 30, 706), (1 << 30, 0, None)])
def test_a_run_stops_only_if_it_has_grown_and_memory_is_short_and_it_has_a_limit(growth, free, limit, monkeypatch):
    def run(growth, free, limit):
        monkeypatch.setattr(limits, "used_memory", count(0, growth).__next__)
        monkeypatch.setattr(limits, "free_memory", lambda: free)
        return list(named("qed").iter_graphs("psi psibar", loops=4, limit=limit))

    monkeypatch.setattr(limits, "_SECONDS_BETWEEN_LOOKS", 0)
    assert len(run(growth, free, limit)) == 706
    with pytest.raises(hq.LimitError, match=r"do not fit in memory.*iter_graphs.*limit=None"):
        run(1 << 30, 0, 706)


@pytest.mark.parametrize(
    ("files", "free"),
    [
        ({}, float("inf")),
        ({"/proc/meminfo": "MemTotal: 9 kB\nMemAvailable:   5 kB\n"}, 5120),
        ({"/proc/self/limits": "Max address space   4096   unlimited", "/proc/self/status": "VmSize:\t 1 kB"}, 3072),
        ({"/proc/self/limits": "Max address space   unlimited   unlimited", "/sys/fs/cgroup/memory.max": "max"}, 1e999),
        (
            {
                "/proc/self/cgroup": "0::/job/step\n",
                "/sys/fs/cgroup/job/memory.max": "1000\n",
                "/sys/fs/cgroup/job/memory.current": "900\n",
                "/sys/fs/cgroup/job/memory.stat": "anon 600\nfile_mapped 7\nfile 300\n",
            },
            400,
        ),
        ({"/proc/self/cgroup": "4:memory:/job\n", "/sys/fs/cgroup/memory/job/memory.limit_in_bytes": "77"}, 77),
    ],
)
def test_free_memory_is_the_least_that_the_system_allows(files, free, monkeypatch):
    monkeypatch.setattr(memory, "_text", lambda path: files.get(str(path), ""))
    assert memory.free_memory() == free


CAPPED = """
import resource
import hopfqft as hq

resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
try:
    hq.load_theory("qcd").graphs("g g g g g", loops=3)
except hq.LimitError as error:
    print(error)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells how much memory is free")
def test_a_request_within_its_limit_is_refused_before_a_cap_on_memory_is_reached():
    run = subprocess.run([sys.executable, "-P", "-c", CAPPED], capture_output=True, text=True, timeout=300)
    assert "do not fit in memory" in run.stdout, run.stderr


@pytest.mark.parametrize(
    ("name", "legs", "loops", "options"),
    [
        ("qed", "A A", 30, {"lines": {"A": (0, 3)}}),
        ("qcd", "g g", 25, {"lines": {"g": 2}, "connected": False}),
        ("qed", "A " * 16, 0, {"bridges": {"A": 0}}),
    ],
)
def test_a_request_that_lines_make_empty_is_not_refused(name, legs, loops, options):
    assert hq.load_theory(name).count_graphs(legs, loops=loops, **options) == 0


def test_a_request_that_a_selection_makes_small_is_not_refused_however_slow_its_search(monkeypatch):
    monkeypatch.setattr(estimates, "_by_search", lambda *_: estimates.Estimate(0))
    qcd = hq.load_theory("qcd")
    for options in {"lines": {"g": (0, 2)}}, {"bridges": {"q": 3}}:
        qcd.iter_graphs("g g", loops=20, **options).close()
    hq.load_theory("phi3").iter_graphs("phi", loops=25, one_pi=True, skeleton="phi").close()
    # The same selections where the search ends, with a limit that only just holds the graphs that they leave.
    monkeypatch.setattr(limits, "_looks_large", lambda *_: True)
    for name, legs, loops, options, expected in [
        # A bubble and a tadpole for each of the three fields, and the loop on a four-gluon vertex.
        ("qcd", "g g", 1, {"lines": {"g": (0, 2)}}, 7),
        # Each power of the coupling takes an end of a gluon. There are 40 of the former, and 6 of the latter.
        ("qcd", "g g", 20, {"lines": {"g": (0, 2)}}, 0),
        # A quark bridge would carry quark number to a side with none.
        ("qcd", "g g", 4, {"bridges": {"q": 3}}, 0),
        # Four one-loop self-energies in a row.
        ("qcd", "q qbar", 4, {"bridges": {"q": 3}, "no_tadpoles": True}, 1),
        # The two lines at the leg's vertex cut off all the rest, unless they are one self-loop.
        ("phi3", "phi", 1, {"one_pi": True, "skeleton": "phi"}, 1),
        ("phi3", "phi", 6, {"one_pi": True, "skeleton": "phi"}, 0),
    ]:
        assert named(name).count_graphs(legs, loops=loops, limit=max(expected, 1), **options) == expected


@pytest.mark.parametrize(
    "options",
    [{"lines": {"psi": (1, None)}}, {"bridges": {"A": 0}}, {"skeleton": "psi"}, {"connected": False}],
    ids=str,
)
def test_a_request_that_a_selection_leaves_hopeless_is_refused(options):
    with pytest.raises(hq.HopfQFTError, match="beyond reach"):
        hq.load_theory("qed").iter_graphs("psi psibar", loops=30, **options)
