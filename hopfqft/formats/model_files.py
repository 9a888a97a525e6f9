"""Reading theories from QGRAF model files."""

import re
from pathlib import Path

import sympy as sp

from hopfqft.graphs.model import Vertex
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.theories.theory import Theory


def bundled_theories() -> list[str]:
    return sorted(path.stem for path in Path(__file__).with_name("models").glob("*.qgraf"))


def load_theory(source: str) -> Theory:
    path = Path(__file__).with_name("models") / f"{source}.qgraf" if source in bundled_theories() else Path(source)
    text = re.sub(r"(?m)^\s*[%#*].*$", "", path.read_text())
    spaces, vertices = [], []
    keywords: dict[str, list[str]] = {"external": [], "internal": [], "notadpole": []}
    attributes = {}
    for statement in re.findall(r"\[(.*?)\]", text, re.S):
        head, _, tail = statement.partition(";")
        if "=" in head:
            continue
        words = re.findall(r"[^\s,]+", head)
        given = dict(re.findall(r"(\w+)\s*=\s*'([^']*)'", tail))
        if len(words) > 2 and words[2][0] in "+-":
            spaces.append((BosonicSpace if words[2][0] == "+" else FermionicSpace)(words[0], conjugate=words[1]))
            attributes[words[0]] = given
            for keyword in words[3:]:
                keywords[keyword].append(words[0])
        else:
            coupling = sp.S.One
            for sign, name, power in re.findall(r"(-)|(\w+)(?:\^(\d+))?", given.pop("coupling", "")):
                coupling *= -1 if sign else sp.Symbol(name) ** int(power or 1)
            vertices.append(Vertex(words, coupling=coupling, loops=int(given.pop("loops", 0)), attributes=given))
    return Theory(sum(spaces), vertices, name=path.stem, attributes=attributes, **keywords)
