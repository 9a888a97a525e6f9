"""What a release promises, as plain data, and the ways in which a later version breaks it.

``python tests/support/releases.py FOLDER`` records the installed version in those files that the folder lacks.
"""

import inspect
import json
import sys
from pathlib import Path

import click
import sympy as sp

import hopfqft as hq
from hopfqft.cli.program import program
from hopfqft.formats.model_files import bundled_theories

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
KEYWORD = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")
INTERNAL_CONSTRUCTORS = ("Certificate", "Element", "GraphStream", "TensorPower", "Verdict", "VertexFunction")


def instances():
    """An object of each class that sets attributes in its constructor, where the class does not show them."""
    S = hq.SymmetricAlgebra(hq.FiniteSpace(even="a", propagator=[[1]]))
    phi4 = hq.load_theory("phi4")
    H, graphs = hq.ConnesKreimer(phi4, dimension=4), phi4.graphs("phi phi", loops=1)
    return {
        "BPHZ": hq.BPHZ(H, lambda graph: 1, epsilon=sp.Symbol("epsilon")),
        "Certificate": graphs.check(),
        "ConnesKreimer": H,
        "Coproduct": S.coproduct,
        "Element": S.one,
        "Field": hq.Field("a", grade=0),
        "Graph": graphs[0],
        "GraphStream": phi4.iter_graphs("phi phi", loops=1),
        "GraphSum": graphs,
        "LinearMap": S.identity,
        "Omega": hq.Omega(S, loops=0, vertices=1),
        "SymmetricAlgebra": S,
        "TensorPower": S.tensor_power(2),
        "Verdict": hq.verify(S.identity, S.identity, degree=1),
        "Vertex": phi4.vertices[0],
        "VertexFunction": hq.vertex_function(S.fields[0] ** 3),
    }


def public(names):
    return sorted(name for name in names if not name.startswith("_"))


def parameters(function):
    """The name and kind of each parameter, and whether it lacks a default."""
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, each.default is each.empty] for each in found]


def broken_calls(old, new):
    """Why some call that fits the ``old`` parameters does not mean the same with the ``new`` ones."""
    places = [each for each in new if each[1] in POSITIONAL]
    keywords = {each[0]: each for each in new if each[1] in KEYWORD}
    supplied = set()
    for place, (name, kind, required) in enumerate(old):
        if kind in VARIADIC:
            if kind not in (each[1] for each in new):
                yield f"no longer takes any number of {name}"
            elif kind == "VAR_POSITIONAL" and len(places) != place:
                yield f"{name} start at another place"
            continue
        heir = keywords.get(name) if kind == "KEYWORD_ONLY" else places[place] if place < len(places) else None
        if heir is None or (kind in KEYWORD and name != "self" and keywords.get(name) is not heir):
            yield f"{name} is gone, renamed or moved"
        elif required:
            supplied.add(heir[0])
    for name, kind, required in new:
        if required and kind not in VARIADIC and name not in supplied:
            yield f"{name} is now required"


def broken_names(names, package, objects):
    """What is amiss with each name or ``Class.member``. ``names`` gives its parameters, or None if it has none."""
    for name, old in names.items():
        top, _, member = name.partition(".")
        if top not in package.__all__ or not hasattr(package, top):
            yield f"{name} is not exported"
            continue
        owner = getattr(package, top)
        if member and not hasattr(owner, member) and not hasattr(objects.get(top), member):
            yield f"{name} is gone"
        elif old is not None:
            function = getattr(owner, member, None) if member else owner
            reasons = broken_calls(old, parameters(function)) if callable(function) else ["cannot be called"]
            yield from (f"{name}: {reason}" for reason in reasons)
        elif member and inspect.isfunction(getattr(owner, member, None)):
            yield f"{name} has become a method"


def broken_values(old, new, path=""):
    """Where ``new`` departs from ``old``. A dictionary may gain keys, and a list of what is required may shrink."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from broken_values(value, new[key], f"{path}/{key}") if key in new else [f"{path}/{key} is gone"]
    elif not (set(new) <= set(old) if path.endswith("/required") else new == old):
        yield f"{path} was {old!r}, and is {new!r}"


def names():
    found = {}
    for name in hq.__all__:
        value = getattr(hq, name)
        is_class = isinstance(value, type)
        internal = name in INTERNAL_CONSTRUCTORS or (is_class and issubclass(value, Exception))
        found[name] = parameters(value) if callable(value) and not internal else None
        own = [base for base in value.__mro__ if base.__module__.startswith("hopfqft")] if is_class else []
        for member in public({member for base in own for member in vars(base)}):
            function = getattr(value, member)
            found[f"{name}.{member}"] = parameters(function) if inspect.isfunction(function) else None
    return found


def defaults():
    """The defaults that are plain values. Limits on sizes follow the speed, and are not promised."""
    found = {}
    for name, known in names().items():
        top, _, member = name.partition(".")
        function = getattr(getattr(hq, top), member) if member else getattr(hq, top)
        for each in inspect.signature(function).parameters.values() if known else ():
            if each.name != "limit" and isinstance(each.default, int | str | tuple | None):
                found[f"{name}({each.name})"] = repr(each.default)
    return found


def classes():
    """What ``isinstance`` and ``except`` match, and the members that a subclass must write."""
    found = {name: value for name in hq.__all__ if isinstance(value := getattr(hq, name), type)}
    bases = found | {base.__name__: base for base in (Exception, ValueError, Warning, UserWarning, sp.Expr)}
    return {
        name: {
            "bases": {key: True for key, base in bases.items() if key != name and issubclass(value, base)},
            "required": sorted(getattr(value, "__abstractmethods__", ())),
        }
        for name, value in found.items()
    }


def attributes():
    return {
        f"{name}.{key}": None for name, each in instances().items() for key in public(getattr(each, "__dict__", ()))
    }


def command(group=program):
    """Each command's options under all their spellings, its arguments by place, and what it cannot do without."""
    context = group.make_context("hopfqft", [], resilient_parsing=True)
    found = {}
    for name, each in {"": group, **group.commands}.items():
        entry = found[name] = {"required": []}
        arguments = [parameter for parameter in each.params if isinstance(parameter, click.Argument)]
        # Click's own help option is cached, with the spellings of whichever context came first.
        helps = list(each.get_help_option_names(click.Context(each, parent=context)))
        for parameter in [*each.params, click.Option(helps, is_flag=True)]:
            info = parameter.to_info_dict()
            spellings = [f"argument {arguments.index(parameter) + 1}"] if parameter in arguments else info["opts"]
            entry["required"] += spellings[:1] * info["required"]
            for spelling in spellings:
                entry[spelling] = {
                    "values": 0 if info.get("is_flag") else info["nargs"],
                    "repeats": info["multiple"],
                    "choices": dict.fromkeys(info["type"].get("choices", ()), True),
                    "default": None if info.get("is_flag") else info["default"],
                }
    return found


def theory_value(theory):
    """All by which theories compare. It is a list, since an attribute more would make another theory."""
    fields = [
        [each.name, each.conjugate, each.odd, each.barred, sorted(each.keywords), dict(each.attributes)]
        for each in theory.fields
    ]
    vertices = [[each.fields, sp.srepr(each.coupling), each.loops, dict(each.attributes)] for each in theory.vertices]
    return json.loads(json.dumps([fields, vertices, dict(theory.constants)]))


def theories():
    return {name: theory_value(hq.load_theory(name)) for name in bundled_theories()}


if __name__ == "__main__":
    for record in (names, attributes, defaults, classes, command, theories):
        if not (path := Path(sys.argv[1], f"{record.__name__}.json")).exists():
            lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record().items())
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
