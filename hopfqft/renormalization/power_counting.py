"""The superficial degree of divergence."""

import re
from collections.abc import Iterable
from fractions import Fraction

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.model import Attributes, Model, Species, Vertex
from hopfqft.graphs.spins import GHOST, VECTOR, gauge_fixed_masses, is_massless, spins_of
from hopfqft.graphs.vertex_terms import momentum_degree
from hopfqft.renormalization.marks import MarkedTheory


class PowerCounting:
    """dimension × loops + Σ vertex weights − Σ edge weights.

    A ``weight`` attribute overrides the default, which in a UFO model comes from spins and Lorentz structures.
    """

    def __init__(self, theory: Model, dimension: Fraction) -> None:
        self._theory, self._dimension = theory, dimension
        edges = {each.name: _edge_weight(theory, each) for each in theory.fields}
        vertices = {kind: _vertex_weight(theory, each) for kind, each in enumerate(theory.vertices)}
        for kind in theory.marks if isinstance(theory, MarkedTheory) else ():  # a mark makes up for the edge it adds
            vertices[kind] = edges[theory.vertices[kind].fields[0]]
        # A weight that is not known matters only to the graphs that have it.
        self._edge = {name: weight for name, weight in edges.items() if weight is not None}
        self._vertex = {kind: weight for kind, weight in vertices.items() if weight is not None}
        #: Whether leaving an edge out, which takes a loop away, can never make a subgraph more divergent.
        self.is_monotone = all(weight <= dimension for weight in self._edge.values())

    def degree(self, kinds: Iterable[int], lines: Iterable[str]) -> Fraction:
        """For a connected graph with these kinds of vertices, and these fields on its internal edges."""
        try:
            vertices = sum(self._vertex[kind] - self._dimension for kind in kinds)
            return self._dimension + vertices + sum(self._dimension - self._edge[name] for name in lines)
        except KeyError as error:
            raise self._unknown(*error.args) from None

    def _unknown(self, key: int | str) -> InputError:
        if isinstance(key, str):
            return InputError(
                f"Power counting needs the weight of {key}, which has a custom propagator. Give that Particle an "
                "argument such as weight='2', for a propagator that falls as 1/p², or leave it out with internal=."
            )
        return InputError(
            f"Power counting needs the weight of {self._theory.vertices[key]}, whose Lorentz structure holds a form "
            "factor. Write that out in the momenta P, or leave the vertex out with orders=."
        )


def _edge_weight(theory: Model, field: Species) -> Fraction | int | None:
    """A propagator falls as 1/p², or 1/p for a spinor. Each vector index of a massive field brings p p/m²."""
    if (declared := _declared(field.attributes, field.name)) is not None:
        return declared
    if (spin := spins_of(theory).get(field.name)) is None:
        return 1 if field.odd else 2
    if field.attribute("propagator") is not None:
        return None
    if field.attribute("propagating") == "0":
        return 0
    weight = 1 if spin % 2 == 0 else 2
    is_gauge_fixed = is_massless(field) or (spin == VECTOR and field.attribute("mass") in gauge_fixed_masses(theory))
    return weight if is_gauge_fixed or spin == GHOST else weight - 2 * ((spin - 1) // 2)


def _vertex_weight(theory: Model, vertex: Vertex) -> Fraction | int | None:
    if (declared := _declared(vertex.attributes, vertex)) is not None:
        return declared
    degrees = {momentum_degree(term, theory.constants) for term in vertex.terms}
    return None if None in degrees else max((each for each in degrees if each is not None), default=0)


def _declared(attributes: Attributes, owner: object) -> Fraction | None:
    value = attributes.find("weight")
    if value is None:
        return None
    if not isinstance(value, str) or not re.fullmatch(r"[+-]?[0-9]{1,18}(/[1-9][0-9]{0,17})?", value.strip()):
        raise InputError(f"The power-counting weight of {owner} must be an integer or a fraction, not {value!r}.")
    return Fraction(value)
