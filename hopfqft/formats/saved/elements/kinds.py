"""How each built-in algebra is written in a file of elements: one subclass of ``Description`` for each."""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import mul
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.raw import Element
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.catalog.faa_di_bruno import FaaDiBruno
from hopfqft.catalog.quasi_shuffle import QuasiShuffleAlgebra
from hopfqft.catalog.shuffle import ShuffleAlgebra
from hopfqft.catalog.trees import RootedTrees
from hopfqft.formats.saved.elements.algebras import Algebras, Description, plain_attributes, plain_data
from hopfqft.formats.saved.elements.scalars import Scalars
from hopfqft.formats.saved.header import model_data, read_model
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.graphs.graph import Graph
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.marks import MarkedGraph, MarkedTheory
from hopfqft.spaces.fields import as_label
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.space import FieldSpace, MissingPropagatorError
from hopfqft.spaces.sums import DirectSum
from hopfqft.theories.engine.problem import MOST_VERTICES

_LABELLED = {"bosonic": BosonicSpace, "fermionic": FermionicSpace}


class _Symmetric(Description):
    """A key is a product of fields, each as its name followed by its labels."""

    kind, algebra_class = "symmetric", SymmetricAlgebra

    def data(self, algebra: SymmetricAlgebra, table: Algebras) -> dict[str, Any]:
        spaces = algebra.space.summands if type(algebra.space) is DirectSum else [algebra.space]
        return {"spaces": [_space_data(space, table.scalars) for space in spaces]}

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra | None:
        if any("class" in each for each in data["spaces"]):
            return None
        spaces = [_read_space(each, table.scalars) for each in data["spaces"]]
        return SymmetricAlgebra(spaces[0] if len(spaces) == 1 else DirectSum(*spaces))

    def key_data(self, algebra: SymmetricAlgebra, key: Any, scalars: Scalars) -> Any:
        return [[field.name, *map(scalars.tree, field.labels)] for field in key]

    def read_key(self, algebra: SymmetricAlgebra, data: Any, scalars: Scalars) -> Element:
        named = algebra.space.generators_by_name
        fields = (named[name].at(*(as_label(scalars.read(each)) for each in labels)) for name, *labels in data)
        return algebra.element({tuple(fields): 1})


def _space_data(space: FieldSpace, scalars: Scalars) -> dict[str, Any]:
    fields = space.fields
    if kind := next((kind for kind, own in _LABELLED.items() if type(space) is own), None):
        latex = [field.latex for field in fields] if fields[0].latex else None
        return {"space": kind, "name": fields[0].name, "conjugate": fields[0].conjugate, "latex": latex}
    single = [each for each in space.generators_by_name.values() if not each.field.labelled]
    try:
        matrix = [[scalars.tree(symbolic(space.propagator(a, b))) for b in single] for a in single]
    except MissingPropagatorError:
        matrix = None
    if type(space) is FiniteSpace:
        even, odd = ([field.name for field in fields if field.grade == grade] for grade in (0, 1))
        return {"space": "finite", "even": even, "odd": odd, "propagator": matrix}
    return {
        "space": "plug-in",
        "class": type(space).__name__,
        "fields": [[field.name, plain_data(field.grade, scalars), field.conjugate] for field in fields],
        "signs": [int(space.sign_rule.sign(a.grade, b.grade)) for a, b in product(fields, fields)],
        "propagator": matrix,
        "lines": plain_attributes({name: line.formula for name, line in space.lines.items()}, scalars),
    }


def _read_space(data: dict[str, Any], scalars: Scalars) -> FieldSpace:
    if data["space"] != "finite":
        return _LABELLED[data["space"]](data["name"], conjugate=data["conjugate"], latex=data["latex"])
    matrix = data["propagator"] and [list(map(scalars.scalar, row)) for row in data["propagator"]]
    return FiniteSpace(even=data["even"], odd=data["odd"], propagator=matrix)


class _RootedTrees(Description):
    kind, algebra_class, arguments = "rooted trees", RootedTrees, ("decorations",)

    def read_key(self, algebra: RootedTrees, data: Any, scalars: Scalars) -> Element:
        return reduce(mul, map(algebra, data), algebra.one)


class _Shuffle(Description):
    kind, algebra_class, arguments = "shuffle", ShuffleAlgebra, ("letters", "odd")


class _QuasiShuffle(Description):
    kind, algebra_class = "quasi-shuffle", QuasiShuffleAlgebra


class _FaaDiBruno(Description):
    kind, algebra_class = "Faa di Bruno", FaaDiBruno


class _Generic(Description):
    """Its only elements are the multiples of 1."""

    kind, algebra_class, arguments = "generic", GenericHopfAlgebra, ("commutative", "cocommutative")

    def read_key(self, algebra: GenericHopfAlgebra, data: Any, scalars: Scalars) -> Element:
        return {algebra.one_basis: algebra.one}[data]


class _ConnesKreimer(Description):
    """A key is a list of graphs. Each is read as ``H(graph)``, which renumbers it to the reader's canonical form."""

    kind, algebra_class = "Connes-Kreimer", ConnesKreimer

    def data(self, algebra: ConnesKreimer, table: Algebras) -> dict[str, Any]:
        return {
            "theory": model_data(algebra.theory),
            "dimension": table.scalars.tree(symbolic(algebra.dimension)),
            "rule": None if callable(algebra._rule) else algebra._rule,
            "masses": algebra.masses,
        }

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra | None:
        if data["rule"] is None:
            return None
        theory: Any = read_model(data["theory"])
        dimension = table.scalars.scalar(data["dimension"])
        return ConnesKreimer(theory, dimension=dimension, rule=data["rule"], masses=data["masses"])

    def key_data(self, algebra: ConnesKreimer, key: Sequence[Graph], scalars: Scalars) -> Any:
        return list(map(_graph_data, key))

    def read_key(self, algebra: ConnesKreimer, data: Any, scalars: Scalars) -> Element:
        graphs = (algebra(_read_graph(algebra._marked or algebra.theory, each), part=each.get("part")) for each in data)
        return reduce(mul, graphs, algebra.one)


def _graph_data(graph: Graph) -> dict[str, Any]:
    """A vertex is its position in the theory or, if it is marked, its mark followed by its fields."""
    part, marks = graph.markings()
    vertices = [[marks[k], *graph.vertices[k]] if k in marks else kind for k, kind in enumerate(graph.kinds)]
    data = {"legs": graph.legs, "vertices": vertices, "edges": graph.edges}
    return data | ({"part": part} if isinstance(graph, MarkedGraph) else {})


def _read_graph(theory: Any, data: dict[str, Any]) -> Graph:
    if len(data["vertices"]) > MOST_VERTICES:  # its symmetries would take gigabytes
        raise InputError(f"A graph has more than {MOST_VERTICES} vertices.")
    marks = theory.marks if isinstance(theory, MarkedTheory) else {}
    marked = {(mark, *theory.vertices[kind].fields): kind for kind, mark in marks.items()}
    kinds = [marked[tuple(each)] if isinstance(each, list) else each for each in data["vertices"]]
    return Graph(theory, data["legs"], kinds, data["edges"], labelled=False)
