"""Finding the counterterms that power counting requires, but for which a theory has no vertex.

Let D be the dimension of space-time, and w the power-counting weight of a line or a vertex (see ``power_counting.py``).
A field has the mass dimension d = (D − w)/2, and a vertex has the *surplus* s = w + Σ d − D, summed over its fields.
The superficial degree of divergence of a graph is then

    ω = D − Σ d (over its legs) + Σ s (over its vertices).

The loop order bounds Σ s, so only a few sets of legs can have ω ≥ 0. For each of them, the graph generator is asked
whether such a 1PI graph exists.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from math import ceil

from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.lattice import Lattice
from hopfqft.foundations.scalars import common_denominator
from hopfqft.graphs.model import Model, Vertex
from hopfqft.renormalization.omissions import warn_of_counterterms
from hopfqft.renormalization.power_counting import PowerCounting
from hopfqft.theories.counterterm_orders import first_graph, without_counterterms
from hopfqft.theories.counterterms import FieldNames, missing_counterterms
from hopfqft.theories.request import Bounds
from hopfqft.theories.vertex_bounds import excess

#: Graphs are looked for with at most so many loops and legs.
_MOST_LOOPS, _MOST_LEGS = 3, 8
#: The steps for a list that is only shown, and for one that is used. A step takes some ten microseconds.
_STEPS_TO_WARN, _STEPS_TO_ADD = 300_000, 30_000_000


@missing_counterterms.register
def _missing(theory: Model, loops: int, dimension: Fraction, adds: bool) -> dict[FieldNames, int]:
    found: dict[FieldNames, int] = {}
    present = {tuple(sorted(vertex.fields)) for vertex in theory.vertices}
    doubt = None
    try:
        search = _Search(without_counterterms(theory), loops, dimension, _STEPS_TO_ADD if adds else _STEPS_TO_WARN)
        for fields, order in search.divergent(present):
            found[fields] = order
    except InputError as error:  # also a LimitError of the search
        doubt = str(error)
    warn_of_counterterms([] if adds else list(found), dimension, doubt)
    return found if adds else {}


class _Search:
    def __init__(self, bare: Model, loops: int, dimension: Fraction, steps: int) -> None:
        counting = PowerCounting(bare, dimension)
        self._loops, self._dimension, self._steps = min(loops, _MOST_LOOPS), dimension, steps
        self._fields = sorted(bare.fields, key=lambda field: (not field.odd, not field.barred))
        self._d = {field.name: Fraction(counting.degree([], [field.name]) - dimension, 2) for field in bare.fields}
        # Two-point vertices, such as mass insertions, could be repeated without end.
        kept = {kind: vertex for kind, vertex in enumerate(bare.vertices) if excess(vertex) > 0}
        surplus = {
            kind: counting.degree([kind], []) + sum(map(self._d.__getitem__, vertex.fields)) - dimension
            for kind, vertex in kept.items()
        }
        #: By Lemma 2, Σ s is at most this times legs + 2 × loops − 2.
        self._rate = max((surplus[kind] / excess(vertex) for kind, vertex in kept.items()), default=Fraction(0))
        self._scale = common_denominator(surplus.values())
        vertices = [Vertex(each.fields, attributes={"s": surplus[kind] * self._scale}) for kind, each in kept.items()]
        self._model = Model(bare.fields, vertices)
        self._number = number = {field.name: index for index, field in enumerate(bare.fields)}
        lines = [(field.name, field.conjugate) for field in bare.fields]
        self._lattice = Lattice(map(number.__getitem__, each) for each in [*lines, *(v.fields for v in vertices)])
        self._propagators = {tuple(sorted(line)) for line in lines}

    def divergent(self, present: Collection[FieldNames]) -> Iterator[tuple[FieldNames, int]]:
        """The fields of each further vertex that is needed, with the lowest loop order that needs it."""
        if not (self._model.vertices and self._loops):
            return
        for size in range(1, _MOST_LEGS + 2):
            room = max(self._room(size, 1), self._room(size, self._loops))
            for fields in self._candidates(size, 0, room):
                if size > _MOST_LEGS:
                    raise LimitError(f"Those with more than {_MOST_LEGS} fields were not looked for.")
                self._spend(3, size)
                if (key := tuple(sorted(fields))) in present or key in self._propagators:
                    continue
                if not self._lattice.charge(map(self._number.__getitem__, fields)) and (order := self._order(fields)):
                    yield fields, order

    def _room(self, legs: int, loops: int) -> Fraction:
        """No graph diverges whose legs have a larger Σ d."""
        return self._dimension + self._rate * (legs + 2 * loops - 2)

    def _candidates(self, size: int, start: int, room: Fraction) -> Iterator[FieldNames]:
        if not size:
            yield ()
            return
        rest = (size - 1) * min(self._d.values())
        for index, field in enumerate(self._fields[start:], start):
            if self._d[field.name] + rest <= room:
                yield from (
                    (field.name, *more) for more in self._candidates(size - 1, index, room - self._d[field.name])
                )

    def _order(self, fields: FieldNames) -> int | None:
        legs = sum(map(self._d.__getitem__, fields))
        diverges = (("s", Bounds(ceil((legs - self._dimension) * self._scale), None)),)
        for loops in range(1, self._loops + 1):
            if legs <= self._room(len(fields), loops):
                self._spend(50 + len(self._model.vertices), len(fields))
                if first_graph(self._model, fields, loops, diverges) is not None:
                    return loops
        return None

    def _spend(self, steps: int, size: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise LimitError(f"Of those with {size} or more fields, there were too many to look at all.")
