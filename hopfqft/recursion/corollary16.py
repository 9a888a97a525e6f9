"""Corollary 16: the connected functions from each other, with no graphs.

    σ^{l,v} = (σ^{l−1,v} ∘ T + Σ_{a,b} (σ^{a,b} ⊗ σ^{l−a,v−b}) ∘ Q) / e,    e = l + v − 1

Values are series in the number of edges, whose arithmetic supplies the 1/e and the ½ of T and Q. So where a loop order
has finitely many graphs, all vertex numbers are done at once, and the sum over b is the product of two series. A third
index counts the loop orders that the vertices themselves carry.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple, TypeAlias, TypeVar

from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.scalars import Scalar
from hopfqft.recursion.edge_series import EDGES, Series, add_product
from hopfqft.recursion.feynman_rules import EdgeTerm, Rules

#: The default limit on the terms that one evaluation adds up.
STEP_LIMIT = 10**8
#: Forgetting values in the middle of an evaluation would make it exponential, so they go only between evaluations.
_KEPT_MONOMIALS, _UNBOUNDED = 100_000, 1 << 62
#: In place of a number of vertices: the sum over all of them.
_ALL = 0

#: For each term of R, what stands beside its two ends.
_Sums: TypeAlias = dict[EdgeTerm, Series]
#: A term of R, and the sign and the value that its first end gives.
_End: TypeAlias = tuple[EdgeTerm, int, Series]
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Size(NamedTuple):
    loops: int
    vertices: int
    order: int = 0

    @property
    def edges(self) -> int:
        return self.loops + self.vertices - 1


_Table: TypeAlias = Memo[_Key, Memo[Size, _Value]]


def _table(function: Callable[[_Key, Size], _Value]) -> _Table[_Key, _Value]:
    """``table[key][size]``: a monomial is slow to look up, and serves many sizes."""
    return Memo(lambda key: Memo(partial(function, key), _UNBOUNDED), _UNBOUNDED)


class Corollary16:
    def __init__(self, rules: Rules, limit: float) -> None:
        self.rules, self.algebra, self.limit = rules, rules.algebra, limit
        self.steps = 0
        self._values: _Table[Monomial, Series] = _table(self._value)
        self._open_ends: _Table[tuple[Monomial, int], list[_End]] = _table(self._with_open_end)
        self._sizes = Memo(self._sizes_by_loops)
        self._halves = Memo(self._halves_of)
        self._vertex_numbers = Memo(self._possible_vertex_numbers)
        self._edges = Memo(self._edges_by_charge)

    def sigma(self, sizes: list[Size], monomial: Monomial) -> Scalar:
        """The sum of σ over the sizes, in normal form. It counts ``steps`` on from where they stand."""
        rules, terms = self.rules, []
        if len(self._values) > _KEPT_MONOMIALS:
            self._values.clear()
            self._open_ends.clear()
        arguments = [(argument, factor) for argument, factor in rules.legs(monomial) if not rules.charge(argument)]
        try:
            with collector_paused(not rules.labelled):  # only then no user's function runs
                for (size, edges), (argument, factor) in product(self._grouped(sizes, len(monomial)), arguments):
                    value = self._values[argument][size]
                    terms.append((factor, {key: entry for key, entry in value.items() if key & EDGES in edges}))
        except RecursionError:
            raise LimitError(
                "The graphs have too many edges for Python's stack. Raise sys.setrecursionlimit."
            ) from None
        return rules.combination(terms)

    # The recursion

    def _value(self, monomial: Monomial, size: Size) -> Series:
        rules = self.rules
        if (standard := rules.standard(monomial)) != monomial:
            return {key: rules.restored(entry, monomial) for key, entry in self._values[standard][size].items()}
        total: Series = defaultdict(int)
        if not size.loops and size.vertices in (1, _ALL):
            total.update(rules.vertex(size.order, monomial))
        sums: _Sums = defaultdict(lambda: defaultdict(int))
        name = self._edge_name(size, len(monomial))
        if size.loops:
            self._close(sums, size, monomial, name)
        if size.vertices != 1:
            self._join(sums, size, monomial, name)
        for edge, series in sums.items():
            rules.add_with_edge(total, series, edge)
        return {key: tidied for key, entry in total.items() if (tidied := rules.tidy(entry))}

    def _close(self, sums: _Sums, size: Size, monomial: Monomial, name: int) -> None:
        """σ^{l−1,v} ∘ T. Within one factor a term of R equals its mirror image, so one of the two counts twice."""
        smaller, multiply = size._replace(loops=size.loops - 1), self.algebra.product_on_basis
        for edge in self.rules.edges(name):
            times = (edge[0].index < edge[1].index) + (edge[0].index <= edge[1].index)
            for pair, sign in multiply(edge[:1], edge[1:2]).items() if times else ():
                for argument, other in multiply(pair, monomial).items():
                    self.spend(1 + len(value := self._values[argument][smaller]))
                    for key, entry in value.items():
                        sums[edge][key] += times * sign * other * entry

    def _join(self, sums: _Sums, size: Size, monomial: Monomial, name: int) -> None:
        """Σ (σ ⊗ σ) ∘ Q. R commutes with everything, so R·(m' ⊗ m'') = Σ m'·φ_a ⊗ φ_b·m''."""
        self.spend(len(coproduct := self.algebra.coproduct_on_basis(monomial)))
        for (left, right), coefficient in coproduct.items():
            if not (halves := self._halves[size, len(left) + 1, len(right) + 1]):
                continue
            open_ends, last, steps = self._open_ends[left, name], None, len(halves)
            for one, two, times in halves:
                for edge, sign, near in open_ends[one]:
                    if edge is not last:
                        last, terms = edge, self.algebra.product_on_basis(edge[1:2], right)
                        closings = [(other, self._values[argument]) for argument, other in terms.items()]
                    for other, values in closings:
                        if far := values[two]:
                            add_product(sums[edge], near, far, coefficient * times * sign * other)
                        steps += 1 + len(near) * len(far)
            self.spend(steps)

    def _with_open_end(self, index: tuple[Monomial, int], size: Size) -> list[_End]:
        """σ(m'·φ_a), for those terms of R at which it is not zero. With many fields they are few."""
        left, name = index
        edges = self._edges[name].get(self.rules.charge(left), ())
        self.spend(len(edges))
        return [
            (edge, sign, value)
            for edge in edges
            for argument, sign in self.algebra.product_on_basis(left, edge[:1]).items()
            if (value := self._values[argument][size])
        ]

    # Which terms can be non-zero

    def possible(self, size: Size, legs: int) -> bool:
        """Whether the valences of the vertices can add up to the ends of the edges and legs."""
        if size.vertices == _ALL:
            return bool(self._vertex_numbers[size.loops, size.order, legs])
        return self.rules.shapes.allow(size.vertices, 2 * size.edges + legs, size.order)

    def _possible_vertex_numbers(self, index: tuple[int, int, int]) -> list[int]:
        """There are none to list if they have no end."""
        loops, order, legs = index
        most = self.rules.shapes.most_vertices(legs, loops + order) or 0
        return [vertices for vertices in range(1, most + 1) if self.possible(Size(loops, vertices, order), legs)]

    def _grouped(self, sizes: list[Size], legs: int) -> Iterator[tuple[Size, set[int]]]:
        """What to evaluate, with the numbers of edges to keep: all vertex numbers at once, if most are asked for."""
        groups = defaultdict(list)
        for size in sizes:
            if self.possible(size, legs):
                groups[size._replace(vertices=_ALL)].append(size)
        for whole, group in groups.items():
            if 0 < len(self._vertex_numbers[whole.loops, whole.order, legs]) < 2 * len(group):
                yield whole, {size.edges for size in group}
            else:
                yield from ((size, {size.edges}) for size in group)

    def _halves_of(self, index: tuple[Size, int, int]) -> list[tuple[Size, Size, int]]:
        """The sizes of the two graphs that an edge can join, given their numbers of legs, and how often each counts.

        Where exchanging the two changes nothing, the smaller one is taken first and the pair counts twice.
        """
        (loops, vertices, order), near_legs, far_legs = index
        shares = [_ALL] if vertices == _ALL else range(1, vertices)
        self.spend(len(shares) * (order + 1))
        halves, symmetric = [], self.rules.symmetric
        for b, c in product(shares, range(order + 1)):
            others = self._sizes[loops, vertices - b, order - c, far_legs]
            for a, one in self._sizes[loops, b, c, near_legs].items():
                if two := others.get(loops - a):
                    near, far = (2 * a + near_legs, one), (2 * two.loops + far_legs, two)
                    if near <= far or not symmetric:
                        halves.append((one, two, 2 if symmetric and near < far else 1))
        return halves

    def _sizes_by_loops(self, index: tuple[int, int, int, int]) -> dict[int, Size]:
        """The possible sizes up to a number of loops, with given numbers of vertices, their order, and legs."""
        most, vertices, order, legs = index
        sizes = (Size(loops, vertices, order) for loops in range(most + 1))
        return {size.loops: size for size in sizes if self.possible(size, legs)}

    def _edge_name(self, size: Size, legs: int) -> int:
        """A number for the labels of the new edge that no edge of its two halves has: the most edges there can be."""
        if not self.rules.labelled:
            return 0
        vertices = size.vertices or max(self._vertex_numbers[size.loops, size.order, legs], default=1)
        return size.loops + vertices - 1

    def _edges_by_charge(self, name: int) -> dict[Hashable, list[EdgeTerm]]:
        """The terms of R by the charge that their first end cancels, which is that of the second."""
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
