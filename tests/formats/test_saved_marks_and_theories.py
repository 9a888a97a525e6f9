"""Marked graphs in saved expansions, and theories as JSON Lines."""

import gc
import json
from pathlib import Path

import pytest
import sympy as sp

import hopfqft as hq

DATA = Path(__file__).parent / "data"
PHI4 = hq.load_theory("phi4")
H = hq.ConnesKreimer(PHI4, masses=True)
STRANGE = hq.Theory(
    hq.BosonicSpace("W+", conjugate="W-"),
    [hq.Vertex("W+ W- W+ W-", coupling=sp.I * sp.sqrt(2) + sp.Symbol("g", positive=True))],
    name="strange",
)


def marked_sum():
    """The two-loop scoop's mass part, its subgraphs, and what they leave."""
    scoop = H(hq.from_nickel("ee11|1|", theory=PHI4), part="mass")
    graphs = [graph for term, _ in H.coproduct(scoop).terms() for key in term.key for graph in key]
    return hq.GraphSum((graph, weight) for weight, graph in enumerate(dict.fromkeys(graphs), 1))


def described(graphs):
    return [(type(graph), graph.part, graph.marks, graph.unmarked, weight) for graph, weight in graphs.terms()]


def test_marked_graphs_come_back_with_their_parts_and_marks(tmp_path):
    graphs = marked_sum()
    graphs.save(path := tmp_path / "marked.jsonl")
    loaded = hq.load_graphs(path)
    assert described(loaded) == described(hq.stream_graphs(path)) == described(graphs)
    assert H(loaded) == H(graphs) != 0
    assert H(loaded + graphs) == 2 * H(graphs)
    with pytest.raises(hq.HopfQFTError, match="no place for parts and marks"):
        hq.stream_graphs(path).export("form")
    lines = path.read_text().splitlines()
    path.write_text("\r\n".join(json.dumps(json.loads(line), separators=(",", ":")) for line in lines))
    assert described(hq.load_graphs(path)) == described(graphs)


def test_only_marked_graphs_need_version_2():
    sums = marked_sum(), 2 * PHI4.graphs("phi phi", loops=1)
    assert [json.loads(each.export("jsonl").splitlines()[0])["version"] for each in sums] == [2, 1]


def test_a_file_of_version_2_loads_for_good():
    loaded = hq.load_graphs(DATA / "version2-marked.jsonl")
    assert {(graph.loops, graph.part, sum(graph.marks.values(), ())) for graph in loaded} == {
        (2, "mass", ()),
        (1, "kinetic", ()),
        (1, "mass", ()),
        (1, None, ()),
        (1, "mass", ("kinetic",)),
        (1, "mass", ("mass",)),
    }
    assert H(loaded) == H(marked_sum())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"part": "mass"', '"part": "heavy"', "part is 'heavy'"),
        ('"marked": 2', '"marked": 1', "marked vertices"),
        ('"mark": "mass"', '"mark": "kinetic"', "marked vertices"),
    ],
)
def test_a_mark_that_does_not_exist_is_refused(old, new, message, tmp_path):
    *lines, _ = (DATA / "version2-marked.jsonl").read_text().replace(old, new, 1).splitlines()
    (path := tmp_path / "edited.jsonl").write_text("\n".join([*lines, json.dumps({"count": len(lines) - 1})]))
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.load_graphs(path)


@pytest.mark.parametrize("name", ["copy.jsonl", "copy.JSON.gz"])
@pytest.mark.parametrize("theory", [STRANGE, hq.load_theory("hubbard"), hq.load_theory("qcd")], ids=lambda t: t.name)
def test_json_lines_hold_any_theory(theory, name, tmp_path):
    hq.save_theory(theory, tmp_path / name)
    again = hq.load_theory(tmp_path / name)
    assert (again, again.name) == (theory, theory.name)


def test_a_saved_theory_of_version_1_loads_for_good():
    assert hq.load_theory(DATA / "theory-version1.jsonl") == STRANGE


def test_a_cut_or_edited_theory_is_refused(tmp_path):
    text, path = (DATA / "theory-version1.jsonl").read_text(), tmp_path / "theory"
    for damaged in [text.replace('"loops": 0', '"loops": 1'), *(text[:end] for end in range(1, len(text) - 1, 7))]:
        path.write_text(damaged)
        with pytest.raises(hq.HopfQFTError, match=r"theory, lines? \d"):
            hq.load_theory(path)


def test_a_file_of_another_kind_names_the_call_that_opens_it():
    with pytest.raises(hq.HopfQFTError, match="Open it with load_graphs"):
        hq.load_theory(DATA / "version1.jsonl")
    with pytest.raises(hq.HopfQFTError, match="Open it with load_theory"):
        hq.load_graphs(DATA / "theory-version1.jsonl")


def test_a_theory_does_not_take_its_latex_from_another_space_with_the_same_fields(tmp_path):
    def theory(**latex):
        return hq.Theory(hq.BosonicSpace("dilaton", **latex), [hq.Vertex("dilaton dilaton dilaton")])

    hq.save_theory(theory(), tmp_path / "plain.jsonl")
    gc.collect()
    shown = theory(latex="D")
    assert dict(shown.fields[0].attributes) == {"latex": "D"}
    assert dict(theory().fields[0].attributes) == {}
    assert hq.load_theory(tmp_path / "plain.jsonl") == theory() != shown
