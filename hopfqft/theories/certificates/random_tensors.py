"""Random Feynman rules in zero dimensions, with which the signs of an expansion are checked.

Each field gets a few components, and each vertex a random graded-symmetric tensor, with entries modulo a prime. The sum
Σ weight × value over the graphs must then equal the result of Corollary 16 for the same rules.

Each leg ends in an extra component of its own, which no internal line carries. The tensors are random in it too. That
amounts to contracting each leg with an independent random vector, however many legs have the same field. For the other
components, a change of basis turns any propagator into one that joins each component to a single partner. So the
propagators are chosen in that form, and each line is a sum over one index.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, combinations_with_replacement, permutations, product
from math import prod
from operator import itemgetter
from typing import cast

from hopfqft.algebra.raw import Monomial
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import LimitError
from hopfqft.graphs.evaluation import Factor, evaluate, vertex_by_vertex
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Species
from hopfqft.recursion.corollary16 import Corollary16
from hopfqft.recursion.feynman_rules import PolynomialRules
from hopfqft.recursion.vertex_series import VertexSeries
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.theories.request import Request
from hopfqft.theories.weight_sums import identical_orders, n_point_function

PRIME = 2**61 - 1

#: One term of an edge: the components at its two ends, and their propagator.
_Term = tuple[Generator, Generator, int]
#: A sum over some vertices: the slots at the far ends of their edges, and its entries by the components there.
_Partial = tuple[list[int], dict[tuple[Generator, ...], int]]


def modulo_prime(number: int | Fraction) -> int:
    """A rational modulo the prime."""
    return number.numerator * pow(number.denominator, -1, PRIME) % PRIME


class _ModularRules(PolynomialRules):
    def tidy(self, series: VertexSeries) -> VertexSeries:
        inverse = pow(series.denominator, -1, PRIME)
        return VertexSeries(
            {key: reduced for key, entry in series.terms.items() if (reduced := entry * inverse % PRIME)}
        )


class Components:
    """Tensors for the vertices of some ``kinds``, with ``spare`` more components a field than these need."""

    def __init__(self, request: Request, kinds: Iterable[int], seed: int, *, spare: int, limit: float) -> None:
        self._request, self._limit, self._steps = request, limit, 0
        self._random = random.Random(seed)
        theory = request.theory
        self._vertices = {kind: theory.vertices[kind] for kind in sorted(kinds)}
        used = {name for vertex in self._vertices.values() for name in vertex.fields}
        fields = [f for f in theory.fields if {f.name, f.conjugate} <= used and request.propagates(f)]
        self.dimension = {field.name: self._dimension(field, spare) for field in fields}

        # Unlabelled bosons of one field share a vector, which does the sum over their labellings.
        legs = [theory.field(name) for name in request.legs]
        vectors = [n if request.labelled or leg.odd else legs.index(leg) for n, leg in enumerate(legs)]
        odd = {f"f{n}_{i}": f.odd for n, f in enumerate(fields) for i in range(self.dimension[f.name])}
        odd |= {f"{side}{n}": legs[n].odd for n in vectors for side in ("leg", "end")}
        space = FiniteSpace(even=[name for name in odd if not odd[name]], odd=[name for name in odd if odd[name]])
        self._algebra = SymmetricAlgebra(space)
        named = {generator.name: generator for generator in self._algebra.generators(1)}
        self._legs, self._ends = ([named[f"{side}{n}"] for n in vectors] for side in ("leg", "end"))
        self._parts = {
            f.name: [named[f"f{n}_{i}"] for i in range(self.dimension[f.name])] for n, f in enumerate(fields)
        }

        self._propagator: dict[Generator, dict[Generator, int]] = defaultdict(dict)
        for leg, end in zip(self._legs, self._ends, strict=True):
            self._pair(leg, end)
        for a, b in combinations(range(len(legs)), 2) if len(legs) == 2 or not request.connected else ():
            if legs[a].conjugate == legs[b].name:
                self._pair(self._legs[a], self._legs[b])
        for field in (field for field in fields if not field.barred):
            parts, others = self._parts[field.name], self._parts[field.conjugate]
            for part, other in zip(parts, others[::-1], strict=True):
                self._pair(part, other)
        self._lines = {
            name: [(a, b, g) for a in parts for b, g in self._propagator[a].items()]
            for name, parts in self._parts.items()
        }
        self._drawn = {kind: {key: self._number() for key in self._monomials(kind)} for kind in self._vertices}
        self._entries = Memo(self._entry)

    def _dimension(self, field: Species, spare: int) -> int:
        if not field.odd:
            return 1 + spare
        repeats = max(v.fields.count(name) for v in self._vertices.values() for name in (field.name, field.conjugate))
        needed = repeats + spare
        return needed if field.charged else max(needed + needed % 2, 2 + 2 * spare)

    def _number(self) -> int:
        return self._random.randrange(1, PRIME)

    def _pair(self, first: Generator, second: Generator) -> None:
        self._propagator[first][second] = number = self._number()
        self._propagator[second][first] = self._algebra.sign_rule.sign(first.grade, second.grade) * number

    def _monomials(self, kind: int) -> Iterator[Monomial]:
        """The products of components that can meet at a vertex. No leg ends there twice."""
        theory, choices = self._request.theory, []
        for name, count in Counter(self._vertices[kind].fields).items():
            field = theory.field(name)
            ends = [end for end, leg in zip(self._ends, self._request.legs, strict=True) if leg == field.conjugate]
            choose = combinations if field.odd else combinations_with_replacement
            pairs = (
                (outer, inner)
                for taken in range(count + 1)
                for outer in dict.fromkeys(combinations(ends, taken))
                for inner in choose(self._parts.get(name, ()), count - taken)
            )
            choices.append([outer + inner for outer, inner in pairs if self._spend(10)])
        self._spend(10 * prod(map(len, choices)))
        return (self._algebra.monomial([*chain(*choice)])[1] for choice in product(*choices))

    def _entry(self, index: tuple[int, tuple[Generator, ...]]) -> int:
        """An entry of a graded-symmetric tensor."""
        sign, monomial = self._algebra.monomial(index[1])
        return sign and sign * self._drawn[index[0]][monomial]

    def _spend(self, steps: int) -> int:
        self._steps += steps
        if self._steps > self._limit:
            raise LimitError("The check is too large.")
        return steps

    def expected(self) -> int:
        """The connected function by Corollary 16, or the complete one by its exponential."""
        request = self._request
        interaction: dict[tuple[int, Monomial], int] = defaultdict(int)
        for kind, entries in self._drawn.items():
            for monomial, entry in entries.items():
                interaction[self._vertices[kind].loops, monomial] += modulo_prime(
                    Fraction(entry, identical_orders(monomial))
                )
        rules = _ModularRules(self._algebra, interaction, self._propagator.__getitem__, external=self._ends)
        total = n_point_function(request, Corollary16(rules, self._limit), self._algebra, self._legs, self._propagator)
        return modulo_prime(Fraction(cast(Fraction, total), identical_orders(self._legs)))

    def value(self, graph: Graph) -> int:
        """Π propagators · Π vertices, without sign or 1/S. Unlabelled fermions are summed over their labellings."""
        return sum(sign * self._contracted(graph, order) for sign, order in self._labellings()) % PRIME

    def _labellings(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Which leg stands in each slot, and the sign of that order."""
        request, grades = self._request, [leg.grade for leg in self._legs]
        groups = defaultdict(list)
        for slot, name in enumerate(request.legs):
            if not request.labelled and request.theory.field(name).odd:
                groups[name].append(slot)
        self._spend(identical_orders(tuple(name for name, slots in groups.items() for _ in slots)))
        for images in product(*map(permutations, groups.values())):
            moved = dict(zip(chain(*groups.values()), chain(*images), strict=True))
            order = [moved.get(slot, slot) for slot in range(len(grades))]
            yield self._algebra.sign_rule.reordering(grades, order) if groups else 1, order

    def _contracted(self, graph: Graph, order: Sequence[int]) -> int:
        """The sum over components, one vertex at a time."""
        legs = len(order)

        def on_edge(field: str, a: int, b: int) -> list[_Term]:
            if min(a, b) >= legs:
                return self._lines[field]
            first, second = (self._legs[order[s]] if s < legs else self._ends[order[t]] for s, t in ((a, b), (b, a)))
            return [(first, second, self._propagator[first][second])]

        return evaluate(graph, lambda kind, _: kind, on_edge, vertex_by_vertex(graph, _bare, self._absorb))[1][()]

    def _absorb(self, total: _Partial, vertex: Factor[int], edges: list[Factor[list[_Term]]]) -> _Partial:
        (slots, partial), (kind, own) = total, vertex
        terms: list[tuple[tuple[Generator, ...], int]] = [((), 1)]
        for line, edge in edges:
            slots = [*slots, *edge]
            self._spend(len(terms) * len(line))
            terms = [((*ends, a, b), factor * g) for ends, factor in terms for a, b, g in line]
        self._spend(len(partial) * len(terms))
        kept = [k for k, slot in enumerate(slots) if slot >= len(self._legs) and slot not in own]
        here, onward, entries = _picker(list(map(slots.index, own))), _picker(kept), self._entries
        summed: dict[tuple[Generator, ...], int] = defaultdict(int)
        for known, value in partial.items():
            for ends, factor in terms:
                parts = known + ends
                summed[onward(parts)] += value * factor * entries[kind, here(parts)]
        return [slots[k] for k in kept], {key: each % PRIME for key, each in summed.items()}


def _bare(edges: list[Factor[list[_Term]]]) -> _Partial:
    """An edge between two legs has a single term."""
    return [], {(): prod(g for [(_, _, g)], _ in edges)}


def _picker(positions: list[int]) -> Callable[[tuple[Generator, ...]], tuple[Generator, ...]]:
    """What takes these entries of a tuple, as a tuple even if they are fewer than two."""
    if len(positions) > 1:
        return itemgetter(*positions)
    return itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))
