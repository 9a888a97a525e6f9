"""A request remembers its process, and all that shows graphs tells it."""

import html
import json
import pickle
from itertools import pairwise

import networkx as nx
import pytest
import sympy as sp
from support.pictures import pictures, texts
from support.tools import hopfqft

import hopfqft as hq
from hopfqft.drawing.diagram import diagram

LEPTONS = hq.Theory(
    hq.FermionicSpace("em", conjugate="ep") + hq.FermionicSpace("mum", conjugate="mup") + hq.BosonicSpace("A"),
    [hq.Vertex("ep em A", coupling="e"), hq.Vertex("mup mum A", coupling="e")],
    name="leptons",
)
PROCESS, CORRELATOR = "em ep -> mum mup", "mum mup em ep"
OPTIONS = {"loops": 1, "on_shell": True, "no_tadpoles": True}
HEADING = "leptons, loop order 1, process: em(x4) ep(x3) -> mum(x1) mup(x2), no_tadpoles, on_shell"


def corners(graph):
    """The names of the legs at the upper left, the lower left, the upper right and the lower right."""
    [picture] = pictures(hq.draw(graph))
    legs = picture.findall(".//{*}text")[:4]
    legs.sort(key=lambda text: float(text.get("x")))
    return [
        "".join(t.itertext()) for side in (legs[:2], legs[2:]) for t in sorted(side, key=lambda t: float(t.get("y")))
    ]


def assert_remembered(graphs):
    assert graphs.export("table").startswith(HEADING)
    assert len(graphs) and all(corners(graph) == ["em", "ep", "mum", "mup"] for graph in graphs)


def test_every_view_has_the_process_and_its_filters():
    graphs = LEPTONS.graphs(PROCESS, **OPTIONS)
    assert_remembered(graphs)
    assert all(text.startswith(HEADING + "\n") for text in (repr(graphs), repr(graphs.table())))
    for page in (graphs._repr_html_(), graphs.table()._repr_html_(), graphs.export("html")):
        assert HEADING in html.unescape(page)
    assert " ".join(texts(pictures(graphs.export("svg"))[0])).startswith(HEADING)
    tikz = graphs.export("tikz")
    assert r"$\mathrm{em(x4)}$ $\mathrm{ep(x3)}$ $\to$" in tikz and r"on\_shell" in tikz


def test_a_heading_names_every_selection():
    options = {"vertices": (2, 4), "orders": {"e": (None, 4)}, "fermion_loops": 0, "internal": "A em"}
    graphs = LEPTONS.graphs("em ep", loops=1, labelled=False, where=bool, shard=(1, 2), **options)
    assert graphs.export("table").splitlines()[0] == (
        "leptons, loop order 1, legs: em(x1) ep(x2), vertices from 2 to 4, fermion_loops = 0, order of e <= 4, "
        "internal: A em, unlabelled, chosen by a function, shard 1/2"
    )


def test_a_process_is_no_part_of_the_value():
    process, correlator = (LEPTONS.graphs(legs, **OPTIONS) for legs in (PROCESS, CORRELATOR))
    assert (process, process.request, process[0].legs) == (correlator, correlator.request, tuple(CORRELATOR.split()))
    assert set(process) == set(correlator) and hash(process.request) == hash(correlator.request)
    assert "process" not in correlator.export("table")


def test_a_process_survives_slices_pickles_and_workers():
    graphs = LEPTONS.graphs(PROCESS, **OPTIONS)
    copies = [graphs[2:4], graphs.filter(lambda graph: graph.bridges), pickle.loads(pickle.dumps(graphs))]
    for copy in (*copies, LEPTONS.graphs(PROCESS, workers=2, **OPTIONS)):
        assert_remembered(copy)
    assert corners(graphs[0].canonical()) == corners(graphs[0])


def test_a_process_survives_files_and_shards(tmp_path):
    paths = [tmp_path / f"{part}.jsonl" for part in (1, 2)]
    for part, path in enumerate(paths, 1):
        LEPTONS.iter_graphs(PROCESS, shard=(part, 2), **OPTIONS).save(path)
    assert_remembered(hq.load_graphs(paths))
    whole = tmp_path / "whole.jsonl"
    hq.load_graphs(paths).save(whole)
    assert_remembered(hq.load_graphs(whole))
    assert hopfqft("convert", whole).stdout.startswith(HEADING)
    whole.write_bytes(whole.read_bytes().replace(b"\n", b"\r\n"))  # each graph is now built again
    assert_remembered(hq.load_graphs(whole))


@pytest.mark.parametrize("incoming", [5, -1, "2", None, True])
def test_a_file_with_a_wrong_number_of_incoming_legs_is_refused(incoming, tmp_path):
    header, *lines, _ = LEPTONS.graphs(PROCESS, loops=0).export("jsonl").splitlines()
    path = tmp_path / "graphs.jsonl"
    path.write_text("\n".join([json.dumps(json.loads(header) | {"incoming": incoming}), *lines, '{"count": 1}\n']))
    with pytest.raises(hq.HopfQFTError, match="incoming legs"):
        hq.load_graphs(path)


@pytest.mark.parametrize(("field", "latex", "coupling"), [("g", "g", "g"), ("s", r"\lambda", "lambda")])
def test_a_field_that_reads_like_a_coupling_has_an_argument(field, latex, coupling):
    vertex = hq.Vertex([field] * 3, coupling=coupling)
    theory = hq.Theory(hq.BosonicSpace(field), [vertex], attributes={field: {"latex": latex}})
    assert str(theory) == f"Theory: L = {coupling}*{field}(x)**3/6"
    assert f"{{{latex}(x)}}^{{3}}" in sp.latex(theory)
    [picture] = pictures(theory.graphs([field] * 3, loops=0, labelled=False)._repr_html_())
    factor, six, *legs = texts(picture)
    assert (six, legs) == ("6", [f"{factor}(x)"] * 3)


def test_the_command_tells_the_gluon_from_its_coupling():
    assert " g*g(x)**3/6 " in hopfqft("theories").stdout


def test_the_parts_of_a_product_stand_one_under_another_with_their_legs_pointing_their_way():
    qed = hq.load_theory("qed")
    graphs = qed.graphs("psi A -> psi A A", loops=1, connected=False, vertices=(0, 3))
    assert len(graphs) > 20
    for graph in graphs:
        drawn = diagram(graph)
        lines = [(stroke.start, stroke.end) for stroke in drawn.strokes]
        heights = []
        for part in nx.connected_components(nx.Graph(lines)):
            arcs = [arc for stroke in drawn.strokes if stroke.start in part for arc in stroke.path]
            ys = [arc.at(k / 8).imag for arc in arcs for k in range(9)]
            heights.append((min(ys), max(ys)))
        heights.sort()
        assert len(heights) > 1 and all(low[1] + 0.3 < high[0] for low, high in pairwise(heights))
        assert drawn.bottom < heights[0][0] and heights[-1][1] < drawn.top
        for stroke in drawn.strokes:
            for leg, inwards in (stroke.start, stroke.path[0].heading(0)), (stroke.end, -stroke.path[-1].heading(1)):
                assert leg >= 5 or (inwards.real > 0) == (leg >= 3)
