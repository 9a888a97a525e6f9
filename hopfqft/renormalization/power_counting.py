"""The superficial degree of divergence."""

import re
from collections.abc import Iterable
from fractions import Fraction

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.model import Attributes, Model
from hopfqft.renormalization.marks import MarkedTheory


class PowerCounting:
    """dimension × loops + Σ vertex weights − Σ edge weights. A ``weight`` attribute overrides the default."""

    def __init__(self, theory: Model, dimension: Fraction) -> None:
        self._dimension = dimension
        self._edge = {each.name: _weight(each.attributes, each.name, 1 if each.odd else 2) for each in theory.fields}
        self._vertex = [_weight(each.attributes, str(each), 0) for each in theory.vertices]
        for kind in theory.marks if isinstance(theory, MarkedTheory) else ():  # a mark makes up for the edge it adds
            self._vertex[kind] = self._edge[theory.vertices[kind].fields[0]]
        #: Whether leaving an edge out, which takes a loop away, can never make a subgraph more divergent.
        self.is_monotone = all(weight <= dimension for weight in self._edge.values())

    def degree(self, kinds: Iterable[int], lines: Iterable[str]) -> Fraction:
        """For a connected graph with these kinds of vertices, and these fields on its internal edges."""
        vertices = sum(self._vertex[kind] - self._dimension for kind in kinds)
        return self._dimension + vertices + sum(self._dimension - self._edge[name] for name in lines)


def _weight(attributes: Attributes, owner: str, default: int) -> Fraction | int:
    value = attributes.find("weight")
    if value is None:
        return default
    if not isinstance(value, str) or not re.fullmatch(r"[+-]?[0-9]{1,18}(/[1-9][0-9]{0,17})?", value.strip()):
        raise InputError(f"The power-counting weight of {owner} must be an integer or a fraction, not {value!r}.")
    return Fraction(value)
