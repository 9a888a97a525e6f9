"""Saved expansions: round trips, damage and shards."""

import gzip
import json
import tracemalloc
import zlib
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.shared import real_model

import hopfqft as hq

DATA = Path(__file__).parent / "data"
QED, QCD = hq.load_theory("qed"), hq.load_theory("qcd")
ELECTRON = QED.graphs("psi psibar", loops=2)
LINES = ELECTRON.export("jsonl").splitlines(keepends=True)


def facts(graphs):
    return [(graph, weight, graph.sign, graph.symmetry_factor, graph.coupling) for graph, weight in graphs.terms()]


@pytest.fixture
def written(tmp_path):
    def written(content):
        path = tmp_path / "saved.jsonl"
        path.write_bytes(content if isinstance(content, bytes) else "".join(content).encode())
        return path

    return written


def duplicated_vertices():
    vertices = [hq.Vertex("a a a", coupling="g"), hq.Vertex("a a a", coupling="h"), hq.Vertex("a a", loops=1)]
    return hq.Theory(hq.BosonicSpace("a"), vertices).graphs("a a", loops=2)


def omega_graphs():
    algebra = hq.SymmetricAlgebra(QED.space)
    psi, psibar, _ = algebra.fields
    return hq.graphs_of(hq.Omega(algebra, loops=1, vertices=2)(sp.Symbol("c") * psibar("y") * psi("x")))


EXPANSIONS = {
    "qcd": lambda: QCD.graphs("q qbar g", loops=2, no_tadpoles=True, orders={"g": (None, 5)}, internal="q g"),
    "four fermions": lambda: hq.load_theory("gross_neveu").graphs("psi psibar", loops=3),
    "vacuum": lambda: hq.load_theory("phi4").graphs(loops=5),
    "unlabelled": lambda: QCD.graphs("g g g", loops=1, labelled=False),
    "bare propagator": lambda: QED.graphs("psi psibar", loops=0),
    "no graphs": lambda: QED.graphs("psi A", loops=1),
    "no request and no graphs": hq.GraphSum,
    "equal vertices": duplicated_vertices,
    "huge symmetry factor": lambda: hq.Theory(hq.BosonicSpace("a"), [hq.Vertex(["a"] * 50)]).graphs(loops=25),
    "standard model": lambda: hq.load_theory(real_model("sm_gosam")).graphs("em ep -> mum mup", loops=1, one_pi=True),
    "slice": lambda: ELECTRON[::-3],
    "one shard": lambda: QED.graphs("psi psibar", loops=3, shard=(2, 3)),
    "own weights": lambda: hq.GraphSum([(ELECTRON[0], sp.I / 3), (ELECTRON[4], -2)], request=ELECTRON.request),
    "mixed": lambda: hq.GraphSum([(ELECTRON[0], 1), (QCD.graphs("g g", loops=1, labelled=False)[1], sp.Symbol("N"))]),
    "omega": omega_graphs,
}


@pytest.mark.parametrize("name", EXPANSIONS)
def test_a_round_trip_keeps_graphs_order_weights_and_request(name, tmp_path):
    graphs = EXPANSIONS[name]()
    graphs.save(tmp_path / "plain")
    graphs.save(tmp_path / "packed.gz")
    loaded, stream = hq.load_graphs(tmp_path / "plain"), hq.stream_graphs(tmp_path / "packed.gz")
    assert facts(loaded) == facts(stream) == facts(graphs)
    assert list(stream) == list(graphs)
    assert loaded.request == graphs.request
    assert loaded.export("jsonl") == stream.export("jsonl") == graphs.export("jsonl")


def test_the_file_is_json_lines_in_which_only_graphs_have_edges():
    header, *graphs, last = map(json.loads, LINES)
    assert (header["format"], header["version"]) == ("hopfqft-graphs", 1)
    assert header["request"] == {"legs": ["psi", "psibar"], "loops": 2}
    assert "edges" not in header and "edges" not in last
    assert [line["edges"] for line in graphs] == [list(map(list, graph.edges)) for graph in ELECTRON]
    header_sum = zlib.crc32(json.dumps(header, sort_keys=True).encode())
    assert last == {"count": 10, "checksums": [header_sum, zlib.crc32("".join(LINES[1:-1]).encode())]}


def test_gzip_is_ordinary_gzip(tmp_path):
    ELECTRON.save(tmp_path / "graphs.jsonl.gz")
    assert gzip.decompress((tmp_path / "graphs.jsonl.gz").read_bytes()).decode() == "".join(LINES)


def test_files_of_version_1_load_for_good():
    graphs = hq.load_graphs(DATA / "version1.jsonl")
    assert [(graph.edges, weight) for graph, weight in graphs.terms()] == [
        (((0, 2), (3, 1), (6, 5), (4, 7)), -1),
        (((0, 2), (3, 5), (6, 1), (4, 7)), 1),
    ]
    assert graphs[0].coupling == sp.Symbol("e") ** 2
    assert graphs[0].theory.field("psibar").attribute("mass") == "m"
    weighted = hq.load_graphs(DATA / "version1-weighted.jsonl").terms()
    assert [weight for _, weight in weighted] == [sp.sqrt(2), 2 * sp.sqrt(2)]
    assert {graph.coupling for graph, _ in weighted} == {sp.Symbol("Z"), -sp.I * sp.Symbol("e", positive=True) ** 3}


def test_lines_with_only_the_required_keys_and_no_checksums_are_checked_and_accepted(written):
    graphs = hq.load_graphs(written([LINES[0], LINES[3], LINES[1], '{"count": 2}']))
    assert facts(graphs) == [facts(ELECTRON)[2], facts(ELECTRON)[0]]


LAYOUTS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: text.replace("\n", "\n \n").encode(),
    "gzip in two members": lambda text: gzip.compress(text[:999].encode()) + gzip.compress(text[999:].encode()),
    "other JSON writer": lambda text: "\n".join(
        json.dumps(json.loads(line), sort_keys=True, separators=",:") for line in text.splitlines()
    ).encode(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_change_of_layout_is_no_damage(written, layout):
    assert facts(hq.load_graphs(written(LAYOUTS[layout]("".join(LINES))))) == facts(ELECTRON)


def edited(number, **changes):
    lines = list(LINES)
    line = json.loads(lines[number - 1])
    lines[number - 1] = json.dumps(line | {key: change(line[key]) for key, change in changes.items()}) + "\n"
    return lines


DAMAGE = {
    "sign": (edited(4, sign=lambda sign: -sign), "line 4: .*The sign is"),
    "symmetry factor": (edited(5, symmetry_factor=lambda _: 2), "line 5: .*The symmetry_factor is 2"),
    "slot used twice": (edited(3, edges=lambda edges: [edges[1], *edges[1:]]), "line 3: .*exactly once"),
    "edge reversed": (edited(3, edges=lambda edges: [edges[0][::-1], *edges[1:]]), "line 3: .*reversed"),
    "vertex": (edited(6, vertices=lambda vertices: [["A"], *vertices[1:]]), "line 6: .*not those of the theory"),
    "too many vertices": (edited(6, vertices=lambda vertices: vertices * 5000), "line 6: .*more than 800 vertices"),
    "legs": (edited(6, legs=lambda legs: legs[::-1]), "line 6: .*not those of the request"),
    "wrong form": (edited(6, vertices=lambda _: 5), "line 6: .*wrong form"),
    "broken line": ([*LINES[:6], LINES[6][:50] + "\n", *LINES[7:]], "line 7: .*not JSON"),
    "dropped line": (LINES[:3] + LINES[4:], "line 11: The count is 10, but the file has 9"),
    "repeated line": (LINES[:4] + LINES[3:], "line 5: The graph of line 4 is repeated"),
    "overwritten line": ([*LINES[:4], LINES[2], *LINES[5:]], "line 5: The graph of line 3 is repeated"),
    "moved line": ([LINES[0], LINES[2], LINES[1], *LINES[3:]], "lines 2 to 12: the checksum is wrong"),
    "count": (edited(12, count=lambda _: 11), "line 12: The count is 11"),
    "coupling": ([LINES[0].replace('"e"', '"-e"'), *LINES[1:]], "line 1: The header does not have the checksum"),
    "cut after a line": (LINES[:-1], "line 11: The file is cut off"),
    "cut within a line": ([*LINES[:5], LINES[5][:30]], "line 6: The file is cut off"),
    "header alone": (LINES[:1], "line 1: The file is cut off"),
    "no header": (LINES[1:], "line 1: This is not the header"),
    "empty": ([], "line 1: .*empty"),
    "a table": ([ELECTRON.export("table")], "line 1: .*no JSON object"),
    "joined files": (LINES + LINES, "line 12: .*instead of joining"),
    "newer version": (edited(1, version=lambda _: 3), "line 1: .*version 3 is newer"),
    "deep nesting": (['{"a": ' + "[" * 10**5], "line 1: The header is damaged"),
    "cut gzip": (gzip.compress("".join(LINES).encode())[:-20], r"line \d+: The file is cut off"),
    "damaged gzip": (gzip.compress("".join(LINES).encode())[:-8] + bytes(8), r"line \d+: The gzip data is damaged"),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_is_refused_with_its_line_before_any_graph_is_given(written, name):
    content, message = DAMAGE[name]
    with pytest.raises(hq.HopfQFTError, match=rf"saved\.jsonl, {message}"):
        hq.stream_graphs(written(content))


FOREIGN = {
    "loops": ({"loops": 1, "one_pi": True}, {"loops": 2, "one_pi": True}),
    "one_pi": ({"loops": 2}, {"loops": 2, "one_pi": True}),
    "vertices": ({"loops": 2}, {"loops": 2, "vertices": 2}),
    "orders": ({"loops": 2}, {"loops": 2, "orders": {"e": 2}}),
    "internal": ({"loops": 2}, {"loops": 2, "internal": "psi"}),
    "fermion_loops": ({"loops": 0}, {"loops": 0, "fermion_loops": 1}),
    "furry": ({"loops": 2}, {"loops": 2, "furry": True}),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_graphs_under_the_header_of_another_request_are_refused_with_or_without_checksums(written, name):
    made, asked = (QED.graphs("psi psibar", **options) for options in FOREIGN[name])
    header, graphs = asked.export("jsonl").splitlines(keepends=True)[0], made.export("jsonl").splitlines(True)[1:-1]
    sums = [zlib.crc32(text.encode()) for text in (json.dumps(json.loads(header), sort_keys=True), "".join(graphs))]
    weighted = hq.GraphSum(made.terms(), request=asked.request).export("jsonl").splitlines(keepends=True)
    count = {"count": len(made)}
    for lines, last in [
        ([header, *graphs], count),
        ([header, *graphs], count | {"checksums": sums}),
        (weighted[:-1], count),
    ]:
        with pytest.raises(hq.HopfQFTError, match=rf"line \d+: .*does not belong to the request.* {name}\."):
            hq.stream_graphs(written([*lines, json.dumps(last)]))
    assert not hq.load_graphs(written(weighted)).check()


def test_a_graph_that_is_repeated_with_other_slots_is_refused(written):
    header, line, _ = hq.load_theory("phi3").graphs("phi", loops=1).export("jsonl").splitlines(keepends=True)
    twins = [json.dumps(json.loads(line) | {"edges": edges}) + "\n" for edges in ([[0, 1], [2, 3]], [[0, 2], [1, 3]])]
    with pytest.raises(hq.HopfQFTError, match="line 3: The graph of line 2 is repeated"):
        hq.load_graphs(written([header, *twins, '{"count": 2}']))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("before", "entry"), [("", b"[],"), (LINES[0], b'{"a":{}},'), ("".join(LINES[:-1]), b"xxxx")])
def test_a_line_of_99_megabytes_is_refused_before_it_is_parsed(written, before, entry, packed):
    content = before.encode() + b'{"edges": [' + entry * (99 * 10**6 // len(entry)) + b"0]}"
    path = written(gzip.compress(content, 1) if packed else content)
    del content
    tracemalloc.start()
    try:
        with pytest.raises(hq.HopfQFTError, match=rf"line {before.count(chr(10)) + 1}: The line has more than"):
            hq.load_graphs(path)
        assert tracemalloc.get_traced_memory()[1] < 80 * 10**6
    finally:
        tracemalloc.stop()
        path.unlink()


def test_a_header_that_could_not_be_read_is_not_written():
    theory = hq.Theory(hq.BosonicSpace("a"), [], constants={"note": "," * 2**22})
    with pytest.raises(hq.HopfQFTError, match="too large to save"):
        theory.graphs(loops=1).export("jsonl")


def test_a_refusal_does_not_quote_a_long_entry_in_full(written):
    with pytest.raises(hq.HopfQFTError, match="version of the format") as refusal:
        hq.load_graphs(written(edited(1, version=lambda _: "x" * 10**6)))
    assert len(str(refusal.value)) < 2000


@settings(max_examples=150)
@given(st.data())
def test_no_changed_byte_changes_the_result(tmp_path_factory, data):
    content = bytearray("".join(LINES).encode())
    start = data.draw(st.integers(0, len(content) - 1))
    content[start : start + data.draw(st.integers(0, 2))] = data.draw(
        st.sampled_from([b"", *map(str.encode, '01-,"[\n')])
    )
    path = tmp_path_factory.getbasetemp() / "changed.jsonl"
    path.write_bytes(content)
    try:
        loaded = hq.load_graphs(path)
    except hq.HopfQFTError as error:
        assert str(error).startswith(f"{path}, line")
    else:
        assert facts(loaded) == facts(ELECTRON)


def test_damage_deep_in_a_large_file_is_located(written):
    graphs = QCD.graphs("q qbar g g", loops=2)
    lines = graphs.export("jsonl").splitlines(keepends=True)
    assert len(json.loads(lines[-1])["checksums"]) > 2
    assert len(hq.load_graphs(written("".join(lines).replace("\n", "\r\n")))) == len(graphs)
    number = "".join(lines)[: 2**20].count("\n") + 50
    lines[number - 1] = lines[number - 1].replace('"symmetry_factor": ', '"symmetry_factor": 1')
    with pytest.raises(hq.HopfQFTError, match=f"line {number}: .*symmetry_factor"):
        hq.load_graphs(written(lines))


@pytest.mark.parametrize(
    "coupling", ["open('touched', 'w')", ["sympify", "open('touched', 'w')"], ["Pow", "9", "9" * 99]]
)
def test_loading_runs_no_code(written, coupling, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = written([LINES[0].replace('"e"', json.dumps(coupling)), '{"count": 0}'])
    if coupling[0] == "sympify":
        with pytest.raises(hq.HopfQFTError, match=r"line 1: .*not an expression"):
            hq.load_graphs(path)
    else:
        assert not hq.load_graphs(path).request.theory.vertices[0].coupling.is_Number
    assert not Path("touched").exists()


def test_a_file_that_is_replaced_while_streaming_is_noticed(written):
    stream = hq.stream_graphs(written(LINES))
    written(LINES[:-1])
    with pytest.raises(hq.HopfQFTError, match="has changed"):
        next(stream)


def shards(folder, count, theory=QED, legs="psi psibar", loops=3, **options):
    folder.mkdir(exist_ok=True)
    paths = [folder / f"{index}.jsonl" for index in range(1, count + 1)]
    for index, path in enumerate(paths, 1):
        theory.iter_graphs(legs, loops=loops, shard=(index, count), **options).save(path)
    return paths


@pytest.mark.parametrize(
    ("theory", "legs", "loops", "count"),
    [(QED, "psi psibar", 3, 1), (QED, "psi psibar", 3, 7), (QED, "psi psibar", 0, 3), (QCD, "g g", 4, 3)],
)
def test_shards_in_any_order_merge_into_the_file_of_one_run(tmp_path, theory, legs, loops, count):
    merged = hq.stream_graphs(shards(tmp_path, count, theory, legs, loops)[::-1])
    assert merged.export("jsonl") == theory.iter_graphs(legs, loops=loops).export("jsonl")


def test_a_missing_or_repeated_shard_is_noticed(tmp_path):
    first, second, third = shards(tmp_path, 3)
    for paths, message in [
        ([first, third], "Missing 1 of 3 shards: 2/3"),
        ([second], "Missing 2 of 3 shards: 1/3, 3/3"),
        ([first, second, second], "Shard 2/3 is repeated"),
        ([first, second, third, first], "Shard 1/3 is repeated"),
        ([], "no file"),
    ]:
        with pytest.raises(hq.HopfQFTError, match=message):
            hq.load_graphs(paths)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"count": 2, "one_pi": True}, "different requests"),
        ({"count": 3}, "different numbers of shards"),
        ({"count": 2, "theory": hq.load_theory("yukawa")}, "different theories"),
    ],
)
def test_shards_of_different_runs_do_not_merge(tmp_path, other, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.load_graphs([shards(tmp_path / "a", 2)[0], shards(tmp_path / "b", **other)[1]])


def test_shards_of_different_releases_do_not_merge_even_after_saving_again(tmp_path):
    first, second = shards(tmp_path, 2)
    header, *graphs, _ = second.read_text().splitlines(keepends=True)
    second.write_text("".join([header.replace(hq.__version__, "0.0.1"), *graphs, json.dumps({"count": len(graphs)})]))
    hq.load_graphs(second).save(second)
    with pytest.raises(hq.HopfQFTError, match="different versions"):
        hq.load_graphs([first, second])


def test_only_shards_in_their_own_order_merge(tmp_path):
    first, second = shards(tmp_path, 2)
    hq.load_graphs(second)[::-1].save(second)
    with pytest.raises(hq.HopfQFTError, match="reordered"):
        hq.load_graphs([first, second])
    ELECTRON.save(second)
    with pytest.raises(hq.HopfQFTError, match="not a shard"):
        hq.load_graphs([first, second])
