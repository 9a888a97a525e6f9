"""A program that was written against a release keeps working. Each folder here records one release."""

import inspect
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import click
import pytest
from support import releases
from support.releases import broken_calls, broken_names, broken_values, parameters

import hopfqft as hq

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def recorded(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def test_the_releases_are_on_record():
    assert {"3574793", "554d89f"} <= {folder.name for folder in FOLDERS}


@each_release
@pytest.mark.parametrize("record", ["names", "attributes"])
def test_public_names_stay_and_take_the_same_calls(folder, record):
    assert list(broken_names(recorded(folder, record), hq, releases.instances())) == []


@each_release
@pytest.mark.parametrize("record", ["defaults", "classes", "command"])
def test_defaults_classes_and_options_stay(folder, record):
    assert list(broken_values(recorded(folder, record), getattr(releases, record)())) == []


@pytest.mark.parametrize("method", ["graphs", "iter_graphs", "count_graphs"])
def test_the_options_that_no_signature_shows_stay(method):
    """The one-loop photon self-energy passes every selection but ``simple``."""
    filters = "one_pi no_tadpoles on_shell no_snails no_self_energies no_self_loops bipartite vertex_irreducible furry"
    options = dict.fromkeys(filters.split(), True) | {"vertices": (1, None), "orders": {"e": 2}, "internal": "psi"}
    options |= {"fermion_loops": 1, "labelled": True, "shard": (1, 1), "where": lambda graph: graph.loops == 1}

    def count(**more):
        found = getattr(hq.load_theory("qed"), method)("A A", loops=1, progress=False, limit=10, **options, **more)
        return found if method == "count_graphs" else len(list(found))

    with ThreadPoolExecutor(1) as executor:
        assert (count(workers=1), count(executor=executor), count(simple=True)) == (1, 1, 0)


SIGNATURES = [
    "",
    "a",
    "b",
    "a=0",
    "a, /",
    "b, /",
    "a, b",
    "b, a",
    "a, b=0",
    "a, /, b=0",
    "a, *, b",
    "a, *, b=0",
    "a, *, c=0",
    "a, c=0, b=0",
    "a, b=0, c=0",
    "*, a",
    "a, *rest",
    "a, b=0, *rest",
    "a, **options",
]
CALLS = [(range(count), keys) for count in range(5) for keys in ("", "a", "b", "c", "ab", "ac", "bc", "abc", "z", "az")]


def binds(function, arguments, keys):
    try:
        return inspect.signature(function).bind(*arguments, **{key: key for key in keys}).arguments
    except TypeError:
        return None


@pytest.mark.parametrize("before", SIGNATURES)
def test_a_signature_is_refused_if_python_would_refuse_or_misread_an_old_call(before):
    old = eval(f"lambda {before}: None")
    assert not list(broken_calls(parameters(old), parameters(old)))
    for after in SIGNATURES:
        new = eval(f"lambda {after}: None")
        pairs = [(was, binds(new, *call)) for call in CALLS if (was := binds(old, *call)) is not None]
        # Only a parameter that has no keyword may change its name.
        if any(
            now is None or (list(now.values()) != list(was.values()) if "/" in before else now != was)
            for was, now in pairs
        ):
            assert list(broken_calls(parameters(old), parameters(new))), after


@pytest.mark.parametrize(
    ("before", "after"), [("a", "a=0"), ("a", "a, b=0"), ("a, /", "b"), ("a, *, b", "a, b=0"), ("a", "a, **options")]
)
def test_a_signature_may_grow(before, after):
    old, new = (parameters(eval(f"lambda {text}: None")) for text in (before, after))
    assert not list(broken_calls(old, new))


@pytest.mark.parametrize(
    ("name", "damaged", "message"),
    [
        ("sigma", None, "sigma is not exported"),
        ("sigma", lambda nu, *, loop: None, "sigma: loops is gone, renamed or moved"),
        ("sigma", 1, "sigma: cannot be called"),
        ("Graph", type("Graph", (), {}), "Graph.weight is gone"),
        ("Graph", type("Graph", (hq.Graph,), {"weight": lambda self: 1}), "Graph.weight has become a method"),
        ("Graph", type("Graph", (hq.Graph,), {"canonical": property()}), "Graph.canonical: cannot be called"),
    ],
)
def test_a_damaged_package_is_noticed(name, damaged, message):
    members = {key: getattr(hq, key) for key in hq.__all__} | {name: damaged}
    package = SimpleNamespace(__all__=[key for key, value in members.items() if value is not None], **members)
    assert message in broken_names(recorded(FOLDERS[0], "names"), package, {})


@pytest.mark.parametrize(
    ("option", "change"),
    [
        ("output", {"opts": ["--output"]}),
        ("legs", {"required": True}),
        ("legs", {"default": "phi"}),
        ("count", {"is_flag": False}),
        ("orders", {"multiple": False}),
        ("format", {"type": click.Choice(["table"])}),
    ],
)
def test_a_damaged_command_is_noticed(option, change, monkeypatch):
    [parameter] = [each for each in releases.program.commands["graphs"].params if each.name == option]
    for name, value in change.items():
        monkeypatch.setattr(parameter, name, value)
    found = list(broken_values(recorded(FOLDERS[0], "command"), releases.command()))
    assert found and all(line.startswith("/graphs/") for line in found)


def test_a_lost_base_a_new_abstract_method_and_a_changed_default_are_noticed(monkeypatch):
    classes, defaults = (recorded(FOLDERS[0], name) for name in ("classes", "defaults"))
    monkeypatch.setattr(hq, "LimitError", type("LimitError", (hq.HopfQFTError,), {}))
    monkeypatch.setattr(hq.SignRule, "__abstractmethods__", hq.SignRule.__abstractmethods__ | {"total"})
    monkeypatch.setattr(hq, "draw", lambda graph, *, format="png": None)
    found = [*broken_values(classes, releases.classes()), *broken_values(defaults, releases.defaults())]
    assert [line.split()[0] for line in found] == [
        "/LimitError/bases/ValueError",
        "/SignRule/required",
        "/draw(format)",
    ]
