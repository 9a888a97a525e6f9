"""Expansions as a file for FORM to include: one expression a graph."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

import sympy as sp

from hopfqft.formats.exports.names import Dialect, Names, momentum_text
from hopfqft.graphs.evaluation import evaluate, in_order
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.integrands import index_numbers
from hopfqft.graphs.kinematics.masses import mass_of
from hopfqft.graphs.kinematics.momenta import Routing, route
from hopfqft.graphs.slots import partners_of, species_of

_OWN_NAMES = re.compile("leg|vx|prop|bare|zero|[dikp][0-9]+")
_FORM = Dialect("^", {sp.I: "i_", sp.pi: "pi_"}, lambda name: bool(_OWN_NAMES.fullmatch(name)))
_OPENING = """\
* Feynman graphs from hopfqft. Each of d1, d2, ... is weight * coupling * factors:
*   leg(field, p, i)                  p flows in; the leg's propagator is amputated
*   vx(kind, field, p, i, field, ...) in declared order, all momenta flowing in
*   prop(field, p, mass, i, j)        <field(i) conjugate(j)>, p flowing from j to i
*   bare(field, p, mass, i, j)        the same between two legs, with no vertex
* A vanishing momentum is the vector zero, since 0 would match no vector wildcard.
* After the rules: id zero = 0; Argument; id zero = 0; EndArgument;
CFunctions leg,vx,prop,bare;
Vectors zero;
"""
#: The name has brackets, which no name from a model has.
_CONSERVE = "[conserve]"
_FOR_PRODUCTS = f"""\
* {_CONSERVE}(p) is the delta function of the total momentum p of a connected part.
* That of the part with the last leg is left out, as in a connected graph.
CFunctions {_CONSERVE};
"""
_A_LINE = 8


def write(expansion: Expansion) -> Iterator[str]:
    names = Names(_FORM)
    declarations = _Declarations(names)
    yield _OPENING
    if expansion.request is not None:
        names.enter(expansion.request.frame.model, fields=True)
    number = 0
    for number, (graph, weight) in enumerate(expansion.weighted(), 1):
        names.enter(graph.theory, fields=True)
        routing, indices = route(graph), index_numbers(graph)
        factors = "\n  *".join(_factors(graph, weight, routing, indices, names))
        needed = {"k": routing.loops, "p": routing.external, "i": max(indices, default=0)}
        if new := declarations.new(needed, product=bool(routing.conserved)):
            yield ".sort\n" * (number > 1) + new  # FORM takes declarations only at the start of a module
        yield f"*--#[ d{number}:\nLocal d{number} = {factors};\n*--#] d{number}:\n"
    yield declarations.new({}) + f'.sort\n#define GRAPHS "{number}"\n'


def _factors(graph: Graph, weight: sp.Expr, routing: Routing, indices: list[int], names: Names) -> Iterator[str]:
    species, partner, basis, legs = species_of(graph), partners_of(graph), routing.names, len(graph.legs)
    fields = [names.name(field.name) for field in species]
    momenta = [momentum_text(flow, basis) if any(flow) else "zero" for flow in routing.flows]
    yield f"{names.text(weight)}*{names.text(graph.coupling)}"
    yield from (f"{_CONSERVE}({momentum_text(flow, basis)})" for flow in routing.conserved)
    for leg in range(legs):
        yield f"leg({fields[leg]},{momenta[partner[leg]]},i{indices[leg]})"

    def at_vertex(kind: int, slots: range) -> str:
        return f"vx({kind}{''.join([f',{fields[s]},{momenta[s]},i{indices[s]}' for s in slots])})"

    def on_edge(_: str, a: int, b: int) -> str:
        function = "bare" if a < legs else "prop"
        return f"{function}({fields[a]},{momenta[a]},{names.text(mass_of(species[a]))},i{indices[a]},i{indices[b]})"

    edges = sorted([(a, b) for a, b in graph.edges if (a < legs) == (b < legs)], key=lambda edge: edge[0] < legs)
    yield from evaluate(graph, at_vertex, on_edge, in_order, edges=edges)


class _Declarations:
    """A stream does not say in advance how many indices it needs, so each name is declared when it first occurs."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._symbols, self._products = 0, False
        self._numbered = dict.fromkeys("kpi", 0)

    def new(self, needed: dict[str, int], *, product: bool = False) -> str:
        text = _FOR_PRODUCTS * (product and not self._products)
        self._products |= product
        if len(self._names.given) > self._symbols:
            fresh = list(islice(self._names.given.items(), self._symbols, None))
            self._symbols += len(fresh)
            text += "".join(_legend(thing, name) for thing, name in fresh if name != str(thing))
            text += _statements("Symbols", (name for _, name in fresh))
        for stem, count in needed.items():
            if count > (known := self._numbered[stem]):
                self._numbered[stem] = count
                kind = "Indices" if stem == "i" else "Vectors"
                text += _statements(kind, (f"{stem}{number + 1}" for number in range(known, count)))
        return text


def _statements(kind: str, names: Iterable[str]) -> str:
    listed = list(names)
    return "".join(f"{kind} {','.join(listed[k : k + _A_LINE])};\n" for k in range(0, len(listed), _A_LINE))


def _legend(thing: object, name: str) -> str:
    """A comment. Even there, nothing is left that could end the line or that the preprocessor could act on."""
    text = re.sub(r"[^A-Za-z0-9_ ()*/+.,~^-]", lambda match: f"<U+{ord(match[0]):04X}>", str(thing))
    return f"* {name} stands for {'the field ' * isinstance(thing, str)}{text}\n"
