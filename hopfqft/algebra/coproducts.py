"""The abstract coproduct, and the coproduct, counit and antipode of a Hopf algebra as maps."""

from collections import Counter
from functools import lru_cache
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import TYPE_CHECKING

from hopfqft.algebra.maps import LinearMap, TermMap
from hopfqft.algebra.structure import Projection
from hopfqft.algebra.terms import SCALAR, Edge, Edges, Key, Terms, accumulate, edge, joined
from hopfqft.foundations.arguments import whole_number

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra
    from hopfqft.algebra.hopf import HopfAlgebra


class Coproduct(LinearMap):
    r"""A linear map :math:`\Delta\colon A \to A \otimes A`, with the maps that derive from one.

    A subclass gives :meth:`~LinearMap.on_basis`. The coproduct of a :class:`HopfAlgebra` is made for it.

    >>> class Diagonal(hq.Coproduct):
    ...     def on_basis(self, monomial):
    ...         return hq.tensor(monomial, monomial)
    >>> Diagonal(S).iterated(2)(a)
    a⊗a⊗a
    """

    def __init__(self, algebra: "GradedAlgebra", *, name: str | None = None) -> None:
        super().__init__(algebra, algebra.tensor_power(2), name=name)

    def iterated(self, times: int) -> LinearMap:
        r""":math:`\Delta^k`, into k + 1 factors."""
        total = self.domain.identity
        for done in range(whole_number(times, "The number of iterations")):
            total = self.on_factor(1, factors=done + 1) @ total
        return total._named(f"{self}^{times}", f"{{{self._tex()}}}^{{{times}}}") if times else total

    def truncated(self, least: int) -> LinearMap:
        r""":math:`\Delta_{\ge k}`: only the terms of degree k or more on each side."""
        least = whole_number(least, "The least degree")
        kept = Projection(self.codomain, lambda degrees: min(degrees) >= least, "", "") @ self
        return kept._named(f"{self}_≥{least}", rf"{{{self._tex()}}}_{{\geq {least}}}")


class HopfCoproduct(TermMap, Coproduct):
    domain: "HopfAlgebra"

    def __init__(self, algebra: "HopfAlgebra") -> None:
        Coproduct.__init__(self, algebra)
        self._multiplicative = algebra._is_constructed()
        self._named("Δ", r"\Delta")

    def _on_key(self, key: Key) -> Terms:
        splittings = self.domain.coproduct_on_basis(key[0][0]).items()
        if not key[1]:
            return {(pair, ()): coefficient for pair, coefficient in splittings}
        shares = [_shares(*each) for each in Counter(key[1]).items()]
        spread: dict[Edges, int] = shares[0]
        for share in shares[1:]:
            pairs = [(joined(edges, more), m * n) for edges, m in spread.items() for more, n in share.items()]
            accumulate(spread := {}, pairs)
        return {(pair, edges): coefficient * n for pair, coefficient in splittings for edges, n in spread.items()}


@lru_cache(maxsize=1024)
def _shares(each: Edge, power: int) -> dict[Edges, int]:
    """The coproduct of a power of an edge: each end goes left or right, as in R₁₁ + 2R₁₂ + R₂₂."""
    i, a, _, b = each
    single = Counter(edge(u, a, w, b) for u in ((0, 1) if i == 0 else (i,)) for w in (0, 1))
    return {
        edges: factorial(power) * prod(map(single.__getitem__, edges)) // prod(map(factorial, Counter(edges).values()))
        for edges in combinations_with_replacement(sorted(single), power)
    }


class Counit(TermMap):
    domain: "HopfAlgebra"

    def __init__(self, algebra: "HopfAlgebra") -> None:
        super().__init__(algebra, algebra.tensor_power(0))
        self._multiplicative = algebra._is_constructed()
        self._named("ε", r"\varepsilon")

    def _on_key(self, key: Key) -> Terms:
        return {} if key[1] else {SCALAR: self.domain.counit_on_basis(key[0][0])}


class Antipode(TermMap):
    domain: "HopfAlgebra"

    def __init__(self, algebra: "HopfAlgebra") -> None:
        super().__init__(algebra, algebra)
        self._multiplicative = algebra._is_constructed()
        self._named("S", "S")

    def _on_key(self, key: Key) -> Terms:
        (basis,), edges = key
        sign = -1 if sum(each[0] < 0 for each in edges) & 1 else 1  # −1 an end, and only a port leaves one over
        return {((image,), edges): sign * each for image, each in self.domain._antipodes[basis].items()}
