"""Corollary 16: the connected functions with l loops and v vertices from those with one edge fewer, without graphs.

    σ^{l,v} = (σ^{l−1,v} ∘ T + Σ_{a,b} (σ^{a,b} ⊗ σ^{l−a,v−b}) ∘ Q) / e,    e = l + v − 1

The first term *closes* a loop. The second *joins* two graphs, the *halves*, by an edge; it splits the monomial m of the
legs as Δm = Σ m' ⊗ m''. The edge is R = Σ (G⁻¹)^{ab} φ_a ⊗ φ_b, and φ_a and φ_b are the *ends* of one of its terms.

A value is a series Σ_v tᵛ σ^{l,v}(m). So where a loop order has finitely many graphs, all vertex numbers are done at
once, and the sum over b is the product of two series.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import chain, product
from typing import NamedTuple, TypeAlias, TypeVar

from hopfqft.algebra.raw import Monomial
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import Progress, advance
from hopfqft.foundations.scalars import Scalar
from hopfqft.recursion.feynman_rules import EdgeTerm, VertexRules
from hopfqft.recursion.vertex_series import (
    ONE,
    ZERO,
    Product,
    VertexSeries,
    denominator_of_sum,
    over,
    per_end,
    sum_of_products,
    summed_over,
)
from hopfqft.spaces.fields import Generator

#: The default limit on the terms that one evaluation adds up.
STEP_LIMIT = 10**8
#: Forgetting values in the middle of an evaluation would make it exponential, so they go only between evaluations.
_KEPT_MONOMIALS, _UNBOUNDED = 100_000, 1 << 62
#: The capacities of the other caches, whose entries are cheap to recompute and would take more memory than the values.
_KEPT_SPLITS, _KEPT_CLOSINGS, _KEPT_SIZES = 200_000, 10_000, 300
#: In place of a number of vertices: the sum over all of them.
_ALL = 0

#: For each term of R, the products of values of σ that its entry of G⁻¹ multiplies.
_Sums: TypeAlias = dict[EdgeTerm, list[Product]]
#: A term of R, and the sign and the value that its first end gives.
_End: TypeAlias = tuple[EdgeTerm, Scalar, VertexSeries]
_Key = TypeVar("_Key")
_Other = TypeVar("_Other")
_Value = TypeVar("_Value")


class Size(NamedTuple):
    """The loops and vertices of a graph, and the total loop ``order`` that its vertices carry, as counterterms do."""

    loops: int
    vertices: int
    order: int = 0

    @property
    def edges(self) -> int:
        return self.loops + self.vertices - 1


_Values: TypeAlias = Memo[Size, VertexSeries]
#: A term m' ⊗ m'' of a coproduct: the degree of m', the coefficient, σ(m'·φ_a) by size, and m''.
_Split: TypeAlias = tuple[int, Scalar, Memo[Size, list[_End]], Monomial]
#: The sizes of the two graphs that an edge can join, and how often each pair counts.
_Halves: TypeAlias = list[tuple[Size, Size, int]]


def _table(function: Callable[[_Key, _Other], _Value], kept: int = _UNBOUNDED) -> Memo[_Key, Memo[_Other, _Value]]:
    """A cache with ``table[key][other] == function(key, other)``.

    The key holds a monomial, which is slow to hash. With two levels, one look-up of it serves for many values of
    ``other``.
    """
    return Memo(lambda key: Memo(partial(function, key), _UNBOUNDED), kept)


class Corollary16:
    """The recursion for one set of Feynman rules. It remembers its values, and refuses more than ``limit`` steps."""

    def __init__(self, rules: VertexRules, limit: float) -> None:
        self.rules, self.algebra, self.limit = rules, rules.algebra, limit
        self.steps = 0
        self._values = _table(self._value)
        self._open_ends = _table(self._with_open_end)
        self._closings = _table(self._with_field, _KEPT_CLOSINGS)
        self._splits = Memo(self._splits_of, _KEPT_SPLITS)
        self._sizes = _table(self._size_if_possible)
        self._halves = Memo(self._halves_by_degree, _KEPT_SIZES)
        self._edges = Memo(self._edges_by_charge)

    def sigma(self, sizes: list[Size], monomial: Monomial) -> Scalar:
        """The sum of σ over the sizes, in normal form. It counts ``steps`` on from where they stand."""
        rules, terms = self.rules, []
        if len(self._values) > _KEPT_MONOMIALS:
            for table in (self._values, self._open_ends, self._closings, self._splits):
                table.clear()
        arguments = [(argument, factor) for argument, factor in rules.legs(monomial) if not rules.charge(argument)]
        try:
            # Only without labels does no user's function run.
            with collector_paused(not rules.labelled), Progress("Corollary 16", "values"):
                for (size, numbers), (argument, factor) in product(self._grouped(sizes, len(monomial)), arguments):
                    terms.append((factor, summed_over(self._values[argument][size], numbers)))
        except RecursionError:
            raise LimitError(
                "The graphs have too many edges for Python's stack. Raise sys.setrecursionlimit."
            ) from None
        return rules.combination(terms)

    # The recursion

    def _value(self, monomial: Monomial, size: Size) -> VertexSeries:
        rules = self.rules
        advance()
        if (standard := rules.standard(monomial)) != monomial:
            return rules.restored(self._values[standard][size], monomial)
        vertex = rules.vertex(size.order, monomial) if not size.loops and size.vertices in (1, _ALL) else ZERO
        sums: _Sums = defaultdict(list)
        name = self._edge_name(size, len(monomial))
        if size.loops:
            self._close(sums, size, monomial, name)
        if size.vertices != 1:
            self._join(sums, size, monomial, name)
        if not sums:
            return vertex
        below = vertex.denominator * denominator_of_sum(chain(*sums.values()))
        total = VertexSeries(over(vertex, below * rules.edge_denominator), below * rules.edge_denominator)
        for edge, products in sums.items():
            rules.add_with_edge(total.terms, sum_of_products(products, below), edge)
        return rules.tidy(per_end(total, size.loops))  # the 1/e, and the ½ of T and Q

    def _close(self, sums: _Sums, size: Size, monomial: Monomial, name: int) -> None:
        """σ^{l−1,v} ∘ T. Within one factor a term of R equals its mirror image, so one of the two counts twice."""
        smaller, multiply = size._replace(loops=size.loops - 1), self.algebra.product_on_basis
        for edge in self.rules.edges(name):
            times = (edge[0].index < edge[1].index) + (edge[0].index <= edge[1].index)
            for pair, sign in multiply(edge[:1], edge[1:2]).items() if times else ():
                for argument, other in multiply(pair, monomial).items():
                    if (value := self._values[argument][smaller]).terms:
                        sums[edge].append((times * sign * other, value, ONE))
                    self.spend(1 + len(value.terms))

    def _join(self, sums: _Sums, size: Size, monomial: Monomial, name: int) -> None:
        """Σ (σ ⊗ σ) ∘ Q. R commutes with everything, so R·(m' ⊗ m'') = Σ m'·φ_a ⊗ φ_b·m''.

        Moving the second σ past m'·φ_a needs no sign: the terms where it is −1 cancel their mirror images.
        """
        degrees, halves = self._halves[size, len(monomial)]
        for degree, coefficient, open_ends, right in self._splits[monomial, name, degrees]:
            steps = len(halves[degree])
            for one, two, times in halves[degree]:
                for edge, sign, near in open_ends[one]:
                    for other, values in self._closings[right][edge[1]]:
                        if (far := values[two]).terms:
                            sums[edge].append((coefficient * times * sign * other, near, far))
                        steps += 1 + len(near.terms) * len(far.terms)
            self.spend(steps)

    def _splits_of(self, index: tuple[Monomial, int, frozenset[int]]) -> list[_Split]:
        """The terms of Δm in which m' has one of some degrees, and a charge that an edge can carry."""
        monomial, name, degrees = index
        self.spend(len(coproduct := self.algebra.coproduct_on_basis(monomial)))
        edges, charge = self._edges[name], self.rules.charge
        return [
            (len(left), coefficient, self._open_ends[left, name], right)
            for (left, right), coefficient in coproduct.items()
            if len(left) in degrees and charge(left) in edges
        ]

    def _with_field(self, right: Monomial, field: Generator) -> list[tuple[Scalar, _Values]]:
        """σ(φ_b·m''), for all sizes."""
        return [(sign, self._values[each]) for each, sign in self.algebra.product_on_basis((field,), right).items()]

    def _with_open_end(self, index: tuple[Monomial, int], size: Size) -> list[_End]:
        """σ(m'·φ_a), for those terms of R at which it is not zero. With many fields they are few."""
        left, name = index
        edges = self._edges[name][self.rules.charge(left)]
        self.spend(len(edges))
        return [
            (edge, sign, value)
            for edge in edges
            for argument, sign in self.algebra.product_on_basis(left, edge[:1]).items()
            if (value := self._values[argument][size]).terms
        ]

    # Which terms can be non-zero

    def possible(self, size: Size, legs: int) -> bool:
        """Whether the valences of the vertices can add up to the ends of the edges and legs."""
        if size.vertices == _ALL:
            return any(self._vertex_numbers(size, legs))
        return self.rules.shapes.allow(size.vertices, 2 * size.edges + legs, size.order)

    def _vertex_numbers(self, size: Size, legs: int) -> Iterator[int]:
        """The possible numbers of vertices, from the highest down, or none at all if there are infinitely many."""
        numbers = self.rules.shapes.vertex_numbers(legs, size.loops + size.order)
        return (v for v in reversed(numbers) if self.possible(Size(size.loops, v, size.order), legs))

    def _grouped(self, sizes: list[Size], legs: int) -> Iterator[tuple[Size, set[int]]]:
        """The sizes to evaluate, each with the vertex numbers to keep of its series.

        If more than half of the possible vertex numbers are asked for, one series for all of them is cheaper.
        """
        groups = defaultdict(list)
        for size in sizes:
            if self.possible(size, legs):
                groups[size._replace(vertices=_ALL)].append(size)
        for whole, group in groups.items():
            if 0 < len(list(self._vertex_numbers(whole, legs))) < 2 * len(group):
                yield whole, {size.vertices for size in group}
            else:
                yield from ((size, {size.vertices}) for size in group)

    def _halves_by_degree(self, index: tuple[Size, int]) -> tuple[frozenset[int], list[_Halves]]:
        """For a size and a number of legs: the degrees that m' can have, and for each the sizes of the halves."""
        size, legs = index
        self.spend((legs + 1) * max(size.vertices - 1, 1) * (size.order + 1))
        shares = list(product([_ALL] if size.vertices == _ALL else range(1, size.vertices), range(size.order + 1)))
        halves = [self._halves_of(size, shares, degree + 1, legs - degree + 1) for degree in range(legs + 1)]
        return frozenset(degree for degree, each in enumerate(halves) if each), halves

    def _halves_of(self, size: Size, shares: list[tuple[int, int]], near_legs: int, far_legs: int) -> _Halves:
        """The pairs of sizes that add up to ``size``, for halves with ``near_legs`` and ``far_legs`` legs.

        ``shares`` lists the pairs (vertices, order) that the first half may have. If the rules are symmetric, a pair
        and its mirror image give the same value. Then only the one with the smaller half first is listed, and counts
        twice.
        """
        (loops, vertices, order), symmetric = size, self.rules.symmetric
        middle = 2 * loops + far_legs - near_legs  # by 2 × loops + legs, the first is the smaller while 4a < middle
        halves, first_loops = [], range(1 + (min(loops, middle // 4) if symmetric else loops))
        for b, c in shares if first_loops else ():
            ones, twos = self._sizes[b, c, near_legs], self._sizes[vertices - b, order - c, far_legs]
            for a in first_loops:
                if (one := ones[a]) and (two := twos[loops - a]):
                    times = 1 if not symmetric else 2 if 4 * a < middle else (one < two) + (one <= two)
                    if times:
                        halves.append((one, two, times))
        return halves

    def _size_if_possible(self, index: tuple[int, int, int], loops: int) -> Size | None:
        vertices, order, legs = index
        return size if self.possible(size := Size(loops, vertices, order), legs) else None

    def _edge_name(self, size: Size, legs: int) -> int:
        """The number by which the summed labels of the new edge are named.

        It is the most edges that a graph of this size can have. The halves have fewer, so their labels have other
        names.
        """
        if not self.rules.labelled:
            return 0
        vertices = size.vertices or next(self._vertex_numbers(size, legs), 1)
        return size.loops + vertices - 1

    def _edges_by_charge(self, name: int) -> dict[Hashable, list[EdgeTerm]]:
        """The terms φ_a ⊗ φ_b of R, grouped by the charge of φ_b. σ(m'·φ_a) vanishes unless m' has that charge too."""
        grouped = defaultdict(list)
        for term in self.rules.edges(name):
            grouped[self.rules.charge((term[1],))].append(term)
        return grouped

    def spend(self, steps: int) -> None:
        """Count work towards the limit."""
        self.steps += steps
        if self.steps > self.limit:
            raise LimitError(
                f"The recursion needs more than {self.limit:,.0f} steps, which is the limit. "
                "Raise it with limit=, or lift it with limit=None."
            )
