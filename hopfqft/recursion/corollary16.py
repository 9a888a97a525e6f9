"""Corollary 16: the connected functions from each other, with no graphs.

    σ^{l,v} = (σ^{l−1,v} ∘ T + Σ_{a,b} (σ^{a,b} ⊗ σ^{l−a,v−b}) ∘ Q) / e,    e = l + v − 1

What is remembered is 2ᵉ e! σ^{l,v}, for which the ½ of T and Q and the 1/e become a binomial coefficient, so that
integers stay integers. A third index counts the loop orders that the vertices themselves carry.
"""

from collections import defaultdict
from collections.abc import Hashable, Sized
from fractions import Fraction
from math import comb, factorial
from typing import NamedTuple, TypeVar

from hopfqft.algebra.polynomial import Monomial
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.scalars import Scalar
from hopfqft.recursion.feynman_rules import EdgeTerm, Rules

#: The default limit on the terms that one evaluation adds up.
STEP_LIMIT = 10**8
#: Forgetting values in the middle of an evaluation would make it exponential, so they go only between evaluations.
_KEPT_MONOMIALS, _UNBOUNDED = 100_000, 1 << 62

_Terms = TypeVar("_Terms", bound=Sized)


class Size(NamedTuple):
    loops: int
    vertices: int
    order: int = 0

    @property
    def edges(self) -> int:
        return self.loops + self.vertices - 1


class Corollary16:
    def __init__(self, rules: Rules, limit: float) -> None:
        self.rules, self.algebra, self.limit = rules, rules.algebra, limit
        self.steps = 0
        self._values: Memo[Monomial, Memo[Size, Scalar]] = Memo(self._table, _UNBOUNDED)
        self._halves = Memo(self._halves_of)
        self._sizes, self._most_loops = Memo(self._sizes_by_loops), 0
        self._edges = Memo(self._edges_by_charge)

    def possible(self, size: Size, legs: int) -> bool:
        """Whether the valences of the vertices can add up to the ends of the edges and legs."""
        return self.rules.shapes.allow(size.vertices, 2 * size.edges + legs, size.order)

    def sigma(self, sizes: list[Size], monomial: Monomial) -> Scalar:
        """The sum of σ over the sizes. It counts ``steps`` on from where they stand."""
        rules, total = self.rules, 0
        if len(self._values) > _KEPT_MONOMIALS:
            self._values.clear()
        arguments = [(argument, factor) for argument, factor in rules.legs(monomial) if not rules.charge(argument)]
        try:
            for size in (size for size in sizes if self.possible(size, len(monomial))):
                if size.loops > self._most_loops:
                    self._most_loops = 2 * size.loops
                    self._sizes.clear()
                scale = Fraction(1, 2**size.edges * factorial(size.edges))
                for argument, factor in arguments:
                    if value := self._values[argument][size]:
                        total += scale * factor * rules.result(value)
        except RecursionError:
            raise LimitError(
                "The graphs have too many edges for Python's stack. Raise sys.setrecursionlimit."
            ) from None
        return total

    def _table(self, monomial: Monomial) -> "Memo[Size, Scalar]":
        """The values on one monomial, by size."""
        rules, standard = self.rules, self.rules.standard(monomial)

        def value(size: Size) -> Scalar:
            if standard != monomial:
                return rules.restored(self._values[standard][size], monomial)
            if not size.edges:
                return rules.vertex(size.order, monomial)
            return rules.tidy(self._closed(size, monomial) + self._joined(size, monomial))

        return Memo(value)

    def _closed(self, size: Size, monomial: Monomial) -> Scalar:
        """σ^{l−1,v} ∘ 2T."""
        total: Scalar = 0
        if size.loops:
            smaller, product = size._replace(loops=size.loops - 1), self.algebra.product_on_basis
            for first, second, inverse in self._spend(self.rules.edges(size.edges)):
                for pair, sign in product((first,), (second,)).items():
                    for argument, other in product(pair, monomial).items():
                        if value := self._values[argument][smaller]:
                            total += self.rules.summed(inverse * value * (sign * other), first, second)
        return total

    def _joined(self, size: Size, monomial: Monomial) -> Scalar:
        """Σ (σ ⊗ σ) ∘ 2Q. R commutes with everything, so R·(m' ⊗ m'') = Σ m'·φ_a ⊗ φ_b·m''."""
        total: Scalar = 0
        if size.vertices == 1:
            return total
        values, product, edges = self._values, self.algebra.product_on_basis, self._edges[size.edges]
        for (left, right), coefficient in self._spend(self.algebra.coproduct_on_basis(monomial).items()):
            halves = self._halves[size, len(left) + 1, len(right) + 1]
            for first, second, inverse in edges.get(self.rules.charge(left), ()) if halves else ():
                for near, sign in product(left, (first,)).items():
                    for far, other in product((second,), right).items():
                        pairs: Scalar = 0
                        firsts, seconds = values[near], values[far]
                        for one, two, binomial in self._spend(halves):
                            if (half := firsts[one]) and (rest := seconds[two]):
                                pairs += binomial * half * rest
                        if pairs:
                            total += self.rules.summed(inverse * pairs * (coefficient * sign * other), first, second)
        return total

    def _halves_of(self, request: tuple[Size, int, int]) -> list[tuple[Size, Size, int]]:
        """The sizes of the two graphs that an edge can join, given their numbers of legs."""
        size, near_legs, far_legs = request
        halves, sizes, others = [], self._sizes, size.edges - 1
        for vertices in self._spend(range(1, size.vertices)):
            for order in range(size.order + 1):
                far = sizes[size.vertices - vertices, size.order - order, far_legs]
                for loops, one in sizes[vertices, order, near_legs].items() if far else ():
                    if two := far.get(size.loops - loops):
                        halves.append((one, two, comb(others, loops + vertices - 1)))
        return halves

    def _sizes_by_loops(self, request: tuple[int, int, int]) -> dict[int, Size]:
        """The possible sizes with a given number of vertices, order of the vertices, and number of legs."""
        vertices, order, legs = request
        tree = 2 * (vertices - 1) + legs  # the ends of a tree; each loop adds two
        spare = self.rules.shapes.ends(vertices, order, tree + 2 * self._most_loops) >> tree
        return {n // 2: Size(n // 2, vertices, order) for n in range(0, spare.bit_length(), 2) if spare >> n & 1}

    def _edges_by_charge(self, number: int) -> dict[Hashable, list[EdgeTerm]]:
        """The terms of R by the charge that their first end cancels, which is that of the second."""
        grouped = defaultdict(list)
        for term in self.rules.edges(number):
            grouped[self.rules.charge((term[1],))].append(term)
        return grouped

    def _spend(self, terms: _Terms) -> _Terms:
        self.steps += len(terms)
        if self.steps > self.limit:
            raise LimitError(
                f"The recursion needs more than {self.limit:,.0f} steps, which is the limit. "
                "Raise it with limit=, or lift it with limit=None."
            )
        return terms
