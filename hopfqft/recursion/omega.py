"""Ω, the weighted sum of all connected graphs, by the paper's two recursions."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from math import inf
from typing import Any

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap, Sum
from hopfqft.algebra.maps.notation import MULTIPLE, SCRIPT, Name
from hopfqft.algebra.maps.pickling import MadeByCall
from hopfqft.algebra.maps.structure import Projection
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Key, Terms, has_edges
from hopfqft.foundations.arguments import size_limit, unknown, whole_number
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.display import magnitude
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import pulse
from hopfqft.identities.forms.evaluation import Compiled
from hopfqft.identities.forms.exponentials import Exponentials
from hopfqft.identities.forms.walk import Step
from hopfqft.identities.trust import is_symmetric_algebra
from hopfqft.recursion import size
from hopfqft.recursion.operators import Q, T, split, with_edges

#: The default limit on the number of terms.
OMEGA_LIMIT = 2_000_000
#: Each edge takes a few frames of Python's stack.
_MOST_EDGES = 80
#: With more graphs than this, pruning on the way gains more than compiling does.
_MOST_UNPRUNED = 50_000


class _Recursion:
    """The maps Ω^{l,v} on the way to one of them, which has ``top`` loops and valences of at least ``least``."""

    def __init__(self, algebra: HopfAlgebra, name: str, top: int, least: int, limit: float) -> None:
        self.algebra, self.name, self.top, self.least, self.limit = algebra, name, top, least, limit
        self.step = {"splitting": self.splitting, "gluing": self.gluing}[name]
        #: What the maps depend on, apart from their size and the algebra.
        self.key = name, least, top if least else None
        #: ``omega[l, v]`` is Ω^{l,v}.
        self.omega = Memo[tuple[int, int], _Remembered](lambda size: _Remembered(self, *size))

    def splitting(self, loops: int, vertices: int) -> LinearMap:
        """Ω from the graphs with one edge fewer: split a vertex, or add a self-loop."""
        algebra, omega, terms = self.algebra, self.omega, []
        if vertices > 1:
            splits = [split(self.coproduct(loops), i, vertices - 1) for i in range(1, vertices)]
            terms.append(_sum(splits) @ omega[loops, vertices - 1])
        if loops > 0:
            closings = [T(algebra, i, vertices=vertices) for i in range(1, vertices + 1)]
            terms.append(_sum(closings) @ omega[loops - 1, vertices])
        total = _sum(terms) / (loops + vertices - 1) if terms else algebra.identity
        return self.pruned(total, self.top - loops)

    def gluing(self, loops: int, vertices: int) -> LinearMap:
        """Proposition 15: add an edge to one graph, or join two graphs by one."""
        algebra, omega, terms = self.algebra, self.omega, []
        if loops > 0:
            terms.append(omega[loops - 1, vertices] @ T(algebra))
        if vertices > 1:
            pairs = [
                tensor(omega[a, b], omega[loops - a, vertices - b])
                for a in range(loops + 1)
                for b in range(1, vertices)
            ]
            terms.append(_sum(pairs) @ Q(algebra))
        # The edges are all in place before a vertex is reached, so its valence is final there.
        return _sum(terms) / (loops + vertices - 1) if terms else self.pruned(algebra.identity, 0)

    def coproduct(self, loops: int) -> LinearMap:
        """The truncated coproduct is valid only at the last loop order, where no T can raise a valence any more."""
        if loops == self.top and self.least > 1:
            return self.algebra.truncated_coproduct(self.least - 1)
        return self.algebra.coproduct

    def pruned(self, omega: LinearMap, closings: int) -> LinearMap:
        """The map without the graphs that ``closings`` more self-loops cannot bring to the least valence everywhere."""
        if not self.least:
            return omega

        def reachable(valences: Sequence[int]) -> bool:
            return sum((self.least - valence + 1) // 2 for valence in valences if valence < self.least) <= closings

        return Projection(omega.codomain, reachable, self.least) @ omega


def _sum(maps: list[LinearMap]) -> LinearMap:
    return Sum([(1, each) for each in maps])


class _Remembered(Step):
    """One Ω^{l,v} of the recursion. It computes its value on each monomial once, and refuses one beyond the limit."""

    def __init__(self, recursion: _Recursion, loops: int, vertices: int) -> None:
        algebra, define = recursion.algebra, partial(recursion.step, loops, vertices)
        super().__init__(algebra, algebra.tensor_power(vertices), (loops, vertices, *recursion.key), define)
        self._limit = recursion.limit
        self.values: Memo[Key, Terms] = Memo(lambda key: self.built_from[0].raw_image({key: 1}), 2 * OMEGA_LIMIT)

    def raw_value(self, key: Key) -> Terms:
        pulse()
        if len(value := self.values[key]) > self._limit:
            raise _beyond_limit("Ω has more terms", self._limit)
        return value


def _beyond_limit(finding: str, limit: float) -> LimitError:
    return LimitError(
        f"{finding} than the limit of {limit:,.0f}. Raise it with limit= (--limit), or lift it with limit=None. "
        "Theory.graphs reaches much further, since it keeps no order of vertices."
    )


class Omega(MadeByCall, Defined):
    r"""The sum of all connected graphs with l ``loops`` and v ``vertices``, each divided by its symmetry factor.

    It is a map from S(V) to its v-th tensor power. The fields of the argument are the legs, and each tensor factor of
    the value is a vertex. With :math:`\Omega^{0,1} = \mathrm{id}` and :math:`e = l + v - 1` edges, the two choices of
    ``recursion`` give equal tensors:

    .. math::
        \text{splitting:}\quad e\,\Omega^{l,v} &= \sum_i Q_i\,\Omega^{l,v-1} + \sum_i T_i\,\Omega^{l-1,v} \\
        \text{gluing:}\quad e\,\Omega^{l,v} &= \Omega^{l-1,v}\,T + \sum_{a,b} (\Omega^{a,b} \otimes \Omega^{l-a,v-b})\,Q

    ``min_valence`` keeps only the graphs whose vertices all have that valence or more, and prunes the recursion. A
    value with more than ``limit`` terms raises a :class:`LimitError`.

    >>> hq.Omega(S, loops=1, vertices=2)(S.one)
    R_11*R_12/4 + R_12**2/4 + R_12*R_22/4
    """

    def __init__(
        self,
        algebra: HopfAlgebra,
        *,
        loops: int,
        vertices: int,
        recursion: str = "splitting",
        min_valence: int = 0,
        limit: float | None = OMEGA_LIMIT,
    ) -> None:
        #: The loop number l.
        self.loops = whole_number(loops, "loops")
        #: The vertex number v.
        self.vertices = whole_number(vertices, "vertices", minimum=1)
        if recursion not in ("splitting", "gluing"):
            raise unknown("recursion", str(recursion), ["splitting", "gluing"], "Recursions")
        self._limit = size_limit(limit)
        # Every vertex of a graph with an edge has valence 1 or more, and asking for it on the way would lose graphs.
        self._least = whole_number(min_valence, "min_valence")
        if self._least == 1 and self.loops + self.vertices > 1:
            self._least = 0
        self._recursion = _Recursion(with_edges(algebra), recursion, self.loops, self._least, self._limit)
        name = f"Ω^{{{loops},{vertices}}}"
        if self.loops + self.vertices - 1 > _MOST_EDGES:
            raise LimitError(
                f"{name} is too large: it is computed for at most {_MOST_EDGES} edges, whatever the limit= on its "
                f"terms ({self._limit:,.0f}). Theory.graphs reaches further."
            )
        marks = [(f"≥{self._least}", rf"\geq {self._least}")] * bool(self._least)
        marks += [("gluing", r"\mathrm{gluing}")] * (recursion == "gluing")
        text = "".join(f"_{mark}" for mark, _ in marks)
        latex = f"_{{{','.join(mark for _, mark in marks)}}}" if marks else ""
        notation = Name(name + text, rf"\Omega^{{{loops},{vertices}}}{latex}", SCRIPT)
        super().__init__(self._recursion.omega[self.loops, self.vertices], notation)
        self._check_size([])
        self._call = partial(
            Omega, algebra, loops=loops, vertices=vertices, recursion=recursion, min_valence=min_valence, limit=limit
        )

    def _check_size(self, powers: Any) -> None:
        if self._limit < inf:
            count = size.omega_terms(self.loops, self.vertices, powers, self._least)
            if count > self._limit:
                raise _beyond_limit(f"{self} has {magnitude(count)} terms or so here, more", self._limit)

    @cached_property
    def _compiled(self) -> Compiled | None:
        """The recursion without pruning, run once on normal forms."""
        too_many = self._least and size.omega_terms(self.loops, self.vertices, [], 0) > _MOST_UNPRUNED
        if too_many or not is_symmetric_algebra(self.domain):
            return None
        whole = _Recursion(self._recursion.algebra, self._recursion.name, self.loops, 0, self._limit)
        form = Exponentials(self.domain, inf).form(whole.omega[self.loops, self.vertices])
        return Compiled(form, self.domain.term_arithmetic)

    def raw_image(self, terms: Terms) -> Terms:
        for powers in {tuple(sorted(Counter(factors[0]).values())) for factors, _, _ in terms}:
            self._check_size(powers)
        if not (self._least and has_edges(terms)) and self._compiled is not None:
            value = self._compiled(terms, self._least)
            if self._least and len(value) > self._limit:
                raise _beyond_limit("Ω has more terms", self._limit)
            return value
        # By Lemma 2 too few ends cannot give every vertex its valence.
        needed = self._least * self.vertices - 2 * (self.loops + self.vertices - 1)
        try:
            degrees = self.domain.term_arithmetic.degrees
            return self.definition.raw_image({k: c for k, c in terms.items() if sum(degrees(k)) >= needed})
        finally:
            for each in self._recursion.omega.values():
                each.values.clear()

    def factorized(self) -> LinearMap:
        r"""The same map by Lemma 12: the graphs without legs, times all placements of the legs.

        .. math:: \Omega^{l,v}(m) = \Omega^{l,v}(1) \cdot \Delta^{v-1}(m)

        >>> omega = hq.Omega(S, loops=1, vertices=2)
        >>> omega.factorized()(c * d) == omega(c * d)
        True
        """
        algebra = self._recursion.algebra
        vacuum = Omega(algebra, loops=self.loops, vertices=self.vertices, limit=self._limit)(algebra.one)
        placed = self._recursion.pruned(vacuum * algebra.iterated_coproduct(self.vertices - 1), 0)
        times = self.vertices - 1
        return Defined(
            placed, Name(f"{self}(1)·Δ^{times}", rf"{self.notation.latex}(1) \cdot \Delta^{{{times}}}", MULTIPLE)
        )
