"""A theory with a few components a field and random integers for its tensors, in which signs can be seen."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import sympy as sp

from hopfqft.algebra.polynomial import Monomial
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.algebra.terms import accumulate
from hopfqft.foundations.errors import LimitError
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Species
from hopfqft.recursion.corollary16 import Corollary16
from hopfqft.recursion.feynman_rules import PolynomialRules
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.theories.request import Request
from hopfqft.theories.weight_sums import identical_orders, sizes

_LARGEST = 10**6


class Components:
    """``rich`` gives every field at least two components, so that different graphs get different values."""

    def __init__(self, request: Request, seed: int, *, rich: bool, limit: int) -> None:
        self.request, self._limit, self._steps = request, limit, 0
        self._random = random.Random(seed)
        theory = request.theory
        self.dimension = {field.name: self._dimension(field, rich) for field in theory.fields}
        names = {f.name: [f"f{n}_{i}" for i in range(self.dimension[f.name])] for n, f in enumerate(theory.fields)}
        even, odd = ([n for f in theory.fields if f.odd == odd for n in names[f.name]] for odd in (False, True))
        self._algebra = SymmetricAlgebra(FiniteSpace(even=even, odd=odd))
        self._parts = {name: [self._algebra.space._generators[n] for n in group] for name, group in names.items()}
        self._propagator: dict[Generator, dict[Generator, int]] = defaultdict(dict)
        for field in theory.fields:
            if not field.barred:
                self._draw_propagator(field)
        self._interaction: dict[tuple[int, Monomial], Fraction] = {}
        self._tensors = {kind: self._draw_vertex(kind) for kind in request.usable_kinds()}
        # Legs of the same field take different components, as far as there are any.
        self._legs = [
            self._parts[name][request.legs[:leg].count(name) % self.dimension[name]]
            for leg, name in enumerate(request.legs)
        ]

    def _dimension(self, field: Species, rich: bool) -> int:
        if not field.odd:
            return 1 + rich
        vertices = self.request.theory.vertices
        repeats = max((v.fields.count(name) for v in vertices for name in (field.name, field.conjugate)), default=1)
        needed = max(repeats, 1) + rich
        return needed if field.charged else max(needed + needed % 2, 4 if rich else 2)

    def _number(self) -> int:
        return self._random.choice((-1, 1)) * self._random.randint(1, _LARGEST)

    def _draw_propagator(self, field: Species) -> None:
        rows, columns = self._parts[field.name], self._parts[field.conjugate]
        while True:
            for a, b in product(rows, columns):
                sign = self._algebra.sign_rule.sign(a.grade, b.grade)
                self._propagator[a][b] = 0 if a is b and sign < 0 else self._number()
                self._propagator[b][a] = sign * self._propagator[a][b]
            if sp.Matrix([[self._propagator[a][b] for b in columns] for a in rows]).to_DM().det():
                return

    def _draw_vertex(self, kind: int) -> list[tuple[tuple[Generator, ...], int]]:
        """The entries of a graded-symmetric tensor. Its term of L is added to the interaction."""
        vertex = self.request.theory.vertices[kind]
        self._spend(10 * prod(self.dimension[name] for name in vertex.fields))
        drawn: dict[Monomial, int] = defaultdict(self._number)
        entries = []
        for indices in product(*(self._parts[name] for name in vertex.fields)):
            sign, monomial = self._algebra.monomial(indices)
            if sign:
                entries.append((indices, sign * drawn[monomial]))
        terms = (((vertex.loops, m), Fraction(each, identical_orders(m))) for m, each in drawn.items())
        accumulate(self._interaction, terms)
        return entries

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._limit:
            raise LimitError("The check is too large.")

    def cumulant(self) -> Fraction:
        """The connected function by Corollary 16."""
        request = self.request
        external = {part for f in request.theory.fields if not request.propagates(f) for part in self._parts[f.name]}
        rules = PolynomialRules(self._algebra, self._interaction, self._propagator.__getitem__, external=external)
        sign, monomial = self._algebra.monomial(self._legs)
        total = sign and sign * Corollary16(rules, self._limit).sigma(sizes(request, rules), monomial)
        return Fraction(total + (self._propagator[self._legs[0]][self._legs[1]] if request.has_bare_propagator else 0))

    def value(self, graph: Graph) -> int:
        """Π propagators · Π vertices, summed over components one vertex at a time. It has no sign and no 1/S."""
        pending = list(graph.edges)
        slots: list[int] = []  # those whose edges are still open; `partial` is keyed by their components
        partial: dict[tuple[Generator, ...], int] = {(): 1}
        start = 0
        for entries in [[(tuple(self._legs), 1)], *(self._tensors.get(kind, []) for kind in graph.kinds)]:
            if not entries:
                return 0
            self._spend(len(partial) * len(entries))
            slots += range(start, start := start + len(entries[0][0]))
            closing = [(slots.index(a), slots.index(b)) for a, b in pending if max(a, b) < start]
            pending = [edge for edge in pending if max(edge) >= start]
            kept = [k for k in range(len(slots)) if not any(k in pair for pair in closing)]
            summed: dict[tuple[Generator, ...], int] = defaultdict(int)
            for (known, value), (indices, entry) in product(partial.items(), entries):
                parts, term = known + indices, value * entry
                for a, b in closing:
                    term *= self._propagator[parts[a]][parts[b]]
                summed[tuple([parts[k] for k in kept])] += term
            slots, partial = [slots[k] for k in kept], summed
        return partial[()]
