"""A file that a release saved keeps opening whole. What it holds is read here with nothing but ``json``."""

import gzip
import json
from dataclasses import astuple
from importlib.resources import files
from pathlib import Path

import pytest
import sympy as sp
from support.releases import broken_values, theories, theory_value
from support.tools import hopfqft

import hopfqft as hq

HERE = Path(__file__).parent
FIRST = HERE / "3574793"
SAVED = sorted(HERE.glob("*/*.jsonl*"))
FIELD = ("name", "conjugate", "odd", "barred", "keywords", "attributes")


def short(path):
    return f"{path.parent.name}/{path.name}"


def lines(path):
    data = path.read_bytes()
    return [json.loads(line) for line in (gzip.decompress(data) if path.suffix == ".gz" else data).splitlines()]


def expression(data):
    """Text is a product of symbols and numbers. A list is the name of a SymPy class and its arguments."""
    if not isinstance(data, list):
        return sp.sympify(data)
    head, *arguments = data
    if head == "Symbol":
        return sp.Symbol(arguments[0], **(arguments[1] if arguments[1:] else {}))
    return getattr(sp, head)(*map(expression, arguments)) if arguments else getattr(sp, head)


def written(header, *rest):
    """What the lines say of each graph and its theory."""
    for row in rest[:-1]:
        theory = [header["theory"], *header.get("other_theories", [])][row.get("theory", 0)]
        kinds = [each["fields"] for each in theory["vertices"]]
        yield {key: row[key] for key in ("legs", "edges", "sign", "symmetry_factor")} | {
            "kinds": row["kinds"] if "kinds" in row else [kinds.index(each) for each in row["vertices"]],
            "weight": expression(row["weight"])
            if "weight" in row
            else sp.Rational(row["sign"], row["symmetry_factor"]),
            "labelled": row.get("labelled", (header["request"] or {}).get("labelled", True)),
            "fields": [[each[key] for key in FIELD] for each in theory["fields"]],
            "vertices": [
                [each["fields"], expression(each["coupling"]), each["loops"], each["attributes"]]
                + [each.get("pairs", []), each.get("places", [])]
                + [[theory["texts"][k] for k in term[:4]] + term[4:] for term in each.get("terms", [])]
                for each in theory["vertices"]
            ],
        }


def plain(value):
    """With lists for tuples, as JSON has them."""
    return json.loads(json.dumps(value))


def held(graphs):
    """The same, from an expansion."""
    for graph, weight in graphs.terms():
        yield {
            "legs": list(graph.legs),
            "edges": [list(edge) for edge in graph.edges],
            "sign": graph.sign,
            "symmetry_factor": graph.symmetry_factor,
            "kinds": list(graph.kinds),
            "weight": weight,
            "labelled": graph.labelled,
            "fields": [
                [each.name, each.conjugate, each.odd, each.barred, sorted(each.keywords), plain(dict(each.attributes))]
                for each in graph.theory.fields
            ],
            "vertices": [
                [
                    list(each.fields),
                    each.coupling,
                    each.loops,
                    *plain([dict(each.attributes), each.pairs, each.places, *map(astuple, each.terms)]),
                ]
                for each in graph.theory.vertices
            ],
        }


@pytest.mark.parametrize("path", SAVED, ids=short)
def test_a_saved_file_opens_whole_and_can_be_saved_again(path, tmp_path):
    content = lines(path)
    expected = list(written(*content))
    assert len(expected) == content[-1]["count"] > 0
    graphs = hq.load_graphs(path)
    assert list(held(graphs)) == list(held(hq.stream_graphs(path))) == expected
    graphs.save(tmp_path / "again.jsonl")
    assert list(held(hq.load_graphs(tmp_path / "again.jsonl"))) == expected
    assert lines(tmp_path / "again.jsonl")[0]["request"] == content[0]["request"]


def is_whole_request(path):
    request = lines(path)[0]["request"]
    return request is not None and "shard" not in request


@pytest.mark.parametrize("path", list(filter(is_whole_request, SAVED)), ids=short)
def test_saved_graphs_equal_those_that_are_made_today(path):
    header, saved = lines(path)[0], hq.load_graphs(path)
    theory = saved[0].theory
    if theory.name in theories() and not any(vertex.loops for vertex in theory.vertices):
        theory = hq.load_theory(theory.name)
    assert dict(saved.terms()) == dict(theory.graphs(**header["request"]).terms())


@pytest.mark.parametrize("whole", sorted(HERE.glob("*/electron.jsonl")), ids=short)
def test_the_shards_of_a_release_still_merge(whole, tmp_path):
    shards = sorted(whole.parent.glob("electron-*"), reverse=True)
    expected = list(written(*lines(whole)))
    assert list(held(hq.load_graphs(shards))) == expected
    hopfqft("convert", *shards, "-o", tmp_path / "merged.jsonl", check=True)
    assert list(written(*lines(tmp_path / "merged.jsonl"))) == expected


@pytest.mark.parametrize("path", sorted(HERE.glob("*/theories.json")), ids=short)
def test_the_bundled_theories_keep_their_values(path):
    assert list(broken_values(json.loads(path.read_text("utf-8")), theories())) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"sign": 1', '"sign": -1'),
        ('"symmetry_factor": 2', '"symmetry_factor": 1'),
        ('"kinds": [2]', '"kinds": [0]'),
        ("[[0, 2], [1, 3], [4, 5]]", "[[0, 2], [1, 4], [3, 5]]"),
        ('"coupling": "g"', '"coupling": "-g"'),
        ('"mass": "m"', '"mass": "0"'),
        ('"loops": 1', '"loops": 0'),
    ],
)
def test_a_file_that_is_read_otherwise_than_it_was_written_is_noticed(old, new, tmp_path):
    path = FIRST / "counterterms.jsonl"
    (tmp_path / path.name).write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    assert list(held(hq.load_graphs(path))) != list(written(*lines(tmp_path / path.name)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("coupling='e'", "coupling='-e'"),
        ("style='wavy'", "style='wavy', latex='A'"),
        ("[psibar, psi, A;", "[psi, psibar, A;"),
        ("[A, A, +;", "[A, A, +, notadpole;"),
    ],
)
def test_a_changed_theory_is_noticed(old, new, tmp_path):
    path, text = tmp_path / "qed.qgraf", (files("hopfqft.formats") / "models" / "qed.qgraf").read_text("utf-8")
    path.write_text(text.replace(old, new), "utf-8")
    recorded = json.loads((FIRST / "theories.json").read_text("utf-8"))
    [found] = broken_values(recorded, theories() | {"qed": theory_value(hq.load_theory(path))})
    assert found.startswith("/qed was")
