"""The abstract coproduct, and the coproduct, counit and antipode of a Hopf algebra as maps."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations_with_replacement
from math import comb, factorial, prod

from hopfqft.algebra.arithmetic.terms import SCALAR, Edge, Edges, Key, Terms, accumulate, cleaned, edge, joined
from hopfqft.algebra.maps.functionals import ScalarMap
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, TermMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.structure import Projection
from hopfqft.algebra.maps.tensors import TensorMap
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.sizes import check_size

_MOST_ITERATIONS = 1000
#: Into more factors than this, the first steps of an iterated coproduct are taken ahead to learn its size.
_FEW_FACTORS = 8


class Coproduct(LinearMap):
    r"""A linear map :math:`\Delta\colon A \to A \otimes A`, with its iterated and truncated versions.

    To define one, write a subclass with the method :meth:`~LinearMap.on_basis`. A :class:`HopfAlgebra` makes its own
    ``coproduct``.

    >>> class Diagonal(hq.Coproduct):
    ...     def on_basis(self, monomial):
    ...         return hq.tensor(monomial, monomial)
    >>> Diagonal(S).iterated(2)(a)
    a⊗a⊗a
    """

    def __init__(self, algebra: GradedAlgebra, *, name: str | None = None) -> None:
        super().__init__(algebra, algebra.tensor_power(2), name=name)

    def iterated(self, times: int) -> LinearMap:
        r""":math:`\Delta^k`, into k + 1 factors."""
        if (times := whole_number(times, "The number of iterations")) > _MOST_ITERATIONS:
            raise LimitError(f"A coproduct is iterated at most {_MOST_ITERATIONS:,} times, not {times:,}.")
        return _Iterated(self, times) if times else self.domain.identity

    def truncated(self, least: int) -> LinearMap:
        r""":math:`\Delta_{\ge k}`: only the terms of degree k or more on each side."""
        least, half = whole_number(least, "The least degree"), self.domain.power
        kept = Projection(self.codomain, partial(_each_side_has, least, half), least)
        return Defined(kept @ self, self.notation.script(f"_≥{least}", rf"_{{\geq {least}}}"))


def _each_side_has(least: int, half: int, degrees: Sequence[int]) -> bool:
    return min(sum(degrees[:half]), sum(degrees[half:])) >= least


class _Iterated(Defined):
    def __init__(self, coproduct: Coproduct, times: int) -> None:
        steps = [TensorMap([coproduct, coproduct.domain.tensor_power(k).identity]) for k in range(times - 1, 0, -1)]
        super().__init__(Composition([*steps, coproduct]), coproduct.notation.script(f"^{times}", f"^{{{times}}}"))
        self._is_hopf = type(coproduct) is HopfCoproduct
        self._is_of_monomials = self._is_hopf and bool(self.domain.term_arithmetic.alphabet)

    def raw_image(self, terms: Terms) -> Terms:
        factors = self.codomain.power
        for (monomial,), _, _ in terms if self._is_of_monomials else ():
            ways = prod(comb(count + factors - 1, count) for count in Counter(monomial).values())
            check_size("The iterated coproduct", ways, factors + len(monomial))
        if self._is_hopf and factors > _FEW_FACTORS and self.domain.term_arithmetic.is_connected:
            self._check_spread(terms)
        return super().raw_image(terms)

    def _check_spread(self, terms: Terms) -> None:
        """Each term of Δ^(j−1) that has 1 in no factor occurs once for each choice of j factors out of all."""
        degrees = self.domain.term_arithmetic.degrees
        for j, step in zip(range(2, _FEW_FACTORS), reversed(self.definition.built_from), strict=False):
            terms = {key: value for key, value in step.raw_image(terms).items() if all(degrees(key))}
            check_size("The iterated coproduct", comb(self.codomain.power, j) * len(terms), self.codomain.power)


class HopfCoproduct(TermMap, Coproduct):
    def __init__(self, algebra: GradedAlgebra) -> None:
        Coproduct.__init__(self, algebra)
        self.notation = Name("Δ", r"\Delta")

    def raw_value(self, key: Key) -> Terms:
        splittings = self.domain.term_arithmetic.coproducts[key[0][0]]
        if not key[1]:
            return splittings
        shares = [_shares(*each) for each in Counter(key[1]).items()]
        check_size("The coproduct", len(splittings) * max(map(len, shares)), len(key[1]))
        spread: dict[Edges, int] = shares[0]
        for share in shares[1:]:
            earlier, spread = spread, {}
            for more, n in share.items():
                accumulate(spread, [(joined(edges, more), m) for edges, m in earlier.items()], n)
        return cleaned(
            {(pair, edges, ()): n * each for (pair, _, _), each in splittings.items() for edges, n in spread.items()}
        )


@lru_cache(maxsize=1024)
def _shares(each: Edge, power: int) -> dict[Edges, int]:
    """The coproduct of a power of an edge: each end goes left or right, as in R₁₁ + 2R₁₂ + R₂₂."""
    i, a, _, b = each
    single = Counter(edge(u, a, w, b) for u in ((0, 1) if i == 0 else (i,)) for w in (0, 1))
    check_size("The coproduct", comb(power + len(single) - 1, power), power)
    return {
        edges: factorial(power) * prod(map(single.__getitem__, edges)) // prod(map(factorial, Counter(edges).values()))
        for edges in combinations_with_replacement(sorted(single), power)
    }


class Counit(TermMap, ScalarMap):
    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra, algebra.tensor_power(0))
        self.notation = Name("ε", r"\varepsilon")

    def raw_value(self, key: Key) -> Terms:
        value = 0 if key[1] else self.domain.term_arithmetic.counit(key[0][0])
        return {SCALAR: value} if value else {}


class Antipode(TermMap):
    def __init__(self, algebra: GradedAlgebra) -> None:
        super().__init__(algebra, algebra)
        self.notation = Name("S", "S")

    def raw_value(self, key: Key) -> Terms:
        (basis,), edges, _ = key
        image = self.domain.term_arithmetic.antipodes[basis]
        if not edges:
            return image
        sign = -1 if sum(each[0] < 0 for each in edges) & 1 else 1  # −1 an end, and only a port leaves one over
        return {(factors, edges, ()): sign * each for (factors, _, _), each in image.items()}
