"""Running control files, and reading lists of diagrams with no code of the package."""

import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, groupby, permutations, product
from pathlib import Path
from typing import NamedTuple

from hopfqft.formats.qgraf import run_control_file

MODELS = {
    "phi3": "[phi, phi, +]\n[phi, phi, phi]",
    "phi345": "[phi, phi, +]\n[phi, phi, phi]\n[phi, phi, phi, phi]\n[phi, phi, phi, phi, phi]",
    "qed": "[psi, psibar, -]\n[A, A, +]\n[psibar, psi, A]",
    "qcd": "[q, qbar, -]\n[c, cbar, -]\n[g, g, +]\n[qbar, q, g]\n[cbar, c, g]\n[g, g, g]\n[g, g, g, g]",
    "mixed": """[f, F, -; w = 1, m = mf, Q = ('-1', '+1')]
[s, s, +; w = -2, m = 'm''s', Q = ('0')]
[A, A, +; w = 0, m = 0, Q = ('0')]
[F, f, A; g = 1, tag = e]
[F, s, f; g = -1, tag = y]
[s, s, s; g = 2, tag = h]
[s, s, A, A; g = 0, tag = seagull]
[s, s, s, s; g = 3, tag = l]
[s, s, s, s; g = 1, tag = l2]""",
    "exotic": "[q, Q, -] [x, x, -] [s, S, +] [Q, x, s] [x, q, S] [Q, q, q, Q] [x, x, s, S] [q, q, S] [Q, Q, s]",
}

#: Every field of every vertex, with its index and momentum.
RAYS = """<prologue>
<diagram>
(<sign><symmetry_factor>)<vertex_loop> v(<ray_loop><field>(<field_index>,<momentum>),<end><back>)<end>
<epilogue>
<exit>
"""


def control(incoming, outgoing, loops, options="", more="", head="output = 'out';\nstyle = 'style';"):
    """The text of a control file. Its statement ``in`` is in line 4, and ``more`` begins in line 9."""
    statements = ["model = 'model'", f"in = {incoming}", f"out = {outgoing}", f"loops = {loops}"]
    return "\n".join([head, *(f"{each};" for each in [*statements, "loop_momentum = k", f"options = {options}"]), more])


def write(**files):
    for name, text in files.items():
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())


def run(model, text, style=RAYS):
    """The output of a control file, which is run in the working directory."""
    write(model=MODELS.get(model, model), style=style, control=text)
    Path("out").unlink(missing_ok=True)
    run_control_file("control", lambda line: None)
    return Path("out").read_bytes().decode(errors="surrogateescape")


class Ray(NamedTuple):
    field: str
    index: int
    momentum: str = ""


class Listed(NamedTuple):
    """A diagram as it is printed."""

    weight: Fraction
    vertices: tuple[tuple[Ray, ...], ...]

    @property
    def owner(self):
        """The vertex of each field index."""
        return {ray.index: number for number, rays in enumerate(self.vertices) for ray in rays}

    @property
    def rays(self):
        return {ray.index: ray for rays in self.vertices for ray in rays}


_WEIGHT = re.compile(r"\(([+-][0-9/]+)\)(?:\*\(([0-9/]+)\))?")
_RAY = r"(\w+)\((-?\d+),([^()]+)\)"
_VERTEX = re.compile(rf"(?:\bv\d*|vrtx|Vertex)\(((?:{_RAY},? ?)+)\)")


def diagrams_in(text):
    """From a text in which a weight in parentheses is followed by vertices, as in ``RAYS``."""
    _, *parts = _WEIGHT.split(text)
    return [
        Listed(Fraction(sign) * Fraction(factor or 1), tuple(_rays(match[1]) for match in _VERTEX.finditer(rest)))
        for sign, factor, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
    ]


def _rays(text):
    return tuple(Ray(field, int(index), momentum) for field, index, momentum in re.findall(_RAY, text))


def diagrams(model, *arguments, **options):
    return diagrams_in(run(model, control(*arguments, **options)))


def other_end(index):
    return index + 1 if index % 2 else index - 1


def parity(word):
    return (-1) ** sum(a > b for a, b in combinations(word, 2))


def defined_sign(diagram, fermions):
    """From the vertices' fermions to: outgoing legs ascending, incoming legs descending, and the propagators."""
    word = [ray.index for rays in diagram.vertices for ray in rays if ray.field in fermions]
    target = sorted(word, key=lambda index: (2, index) if index > 0 else (1, index) if index % 2 else (0, -index))
    return parity([target.index(index) for index in word])


def walks(diagram):
    """The least description of a walk from one leg through all fields, and the walks that have it.

    Each walk is an order of the field indices. There is one for each symmetry of the diagram.
    """
    rays, owner = diagram.rays, diagram.owner

    def entering(index):
        rest = sorted(ray for ray in diagram.vertices[owner[index]] if ray.index != index)
        alike = [permutations([ray.index for ray in group]) for _, group in groupby(rest, lambda ray: ray.field)]
        return [(index, *(each for group in choice for each in group)) for choice in product(*alike)]

    found, description = entering(min(rays)), []
    for step in range(len(rays)):
        options = []
        for walk in found:
            index = walk[step]
            new = index > 0 and other_end(index) not in walk
            for longer in [walk + more for more in entering(other_end(index))] if new else [walk]:
                options.append(
                    ((rays[index].field, index if index < 0 else longer.index(other_end(index)), len(longer)), longer)
                )
        description.append(min(options)[0])
        found = [walk for entry, walk in options if entry == description[-1]]
    return tuple(description), found


def census(listing, fermions=()):
    """What two equivalent lists share: the graphs with their weights.

    The sign is that for the walk's order of equal fermions at a vertex, which each generator is free to choose.
    """
    counted = Counter()
    for diagram in listing:
        description, [walk, *_] = walks(diagram)
        weight = diagram.weight
        for rays in diagram.vertices:
            for field in {ray.field for ray in rays} & set(fermions):
                weight *= parity([walk.index(ray.index) for ray in rays if ray.field == field])
        counted[description, weight] += 1
    return counted


def terms(momentum):
    """The coefficient of each name."""
    return {name: -1 if sign == "-" else 1 for sign, name in re.findall(r"([+-]?)([a-z]\d+)", momentum)}


def check_momenta(diagram):
    """What holds for the momenta in QGRAF's own outputs, with the names k, p and q."""
    rays = diagram.rays
    legs = {f"p{(1 - n) // 2}" if n % 2 else f"q{-n // 2}": (n, 1 if n % 2 else -1) for n in rays if n < 0}
    inner = [ray for ray in rays.values() if ray.index > 0]
    for name, (index, sign) in legs.items():
        assert rays[index].momentum == "-" * (sign < 0) + name
    for ray in inner:
        own = terms(ray.momentum)
        ordered = sorted(own, key=lambda name: (name[0], int(name[1:])))
        assert ray.momentum == ("".join("+-"[own[name] < 0] + name for name in ordered).lstrip("+") or "0")
        assert terms(rays[other_end(ray.index)].momentum) == {name: -sign for name, sign in own.items()}
        assert 2 * len(own.keys() & legs) <= len(legs)
    loops = {f"k{n + 1}" for n in range(len(inner) // 2 - len(diagram.vertices) + 1)}
    assert loops <= {ray.momentum for ray in inner} and all(terms(r.momentum).keys() <= {*loops, *legs} for r in inner)
    sums = [Counter() for _ in diagram.vertices]
    for total, vertex in zip(sums, diagram.vertices, strict=True):
        for ray in vertex:
            total.update(terms(ray.momentum))
    unbalanced = [{name: n for name, n in total.items() if n} for total in sums if any(total.values())]
    assert unbalanced == [{name: sign for name, (_, sign) in legs.items()}]
