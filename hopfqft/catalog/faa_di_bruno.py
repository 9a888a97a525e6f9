"""The Faà di Bruno Hopf algebra, whose characters are power series under composition."""

from collections.abc import Iterator
from math import factorial, prod
from typing import Any

import sympy as sp
from sympy.utilities.iterables import partitions

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.raw import Element, Monomial
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.sizes import check_size


class FaaDiBruno(PolynomialHopfAlgebra):
    r"""The polynomials in the coefficients of :math:`f(x) = x + \sum_{n \ge 1} a_n x^{n+1}`, where aₙ has degree n.

    .. math:: \Delta a_n = \sum_{k=0}^n \bigl([x^{n+1}]\, f(x)^{k+1}\bigr) \otimes a_k, \qquad a_0 = 1

    So a character is a series, the convolution φ∗ψ is the series ψ∘φ, and the antipode inverts a series.

    >>> F = hq.FaaDiBruno()
    >>> F.coproduct(F(2)), F.antipode(F(2))
    (1⊗a2 + 2*a1⊗a1 + a2⊗1, 2*a1**2 - a2)
    """

    axioms_proved = True

    def __call__(self, n: int) -> Element:
        """The coefficient aₙ."""
        n = whole_number(n, "The index of a coefficient")
        return self.element({(n,): 1}) if n else self.one

    def generators(self, degree: int, /) -> list[int]:
        return [degree]

    def is_generator(self, n: Any, /) -> bool:
        return type(n) is int and n > 0

    def degree_on_generator(self, n: int, /) -> int:
        return n

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        return (parts for parts, _ in _partitions(degree, "The basis"))

    def coproduct_on_generator(self, n: int, /) -> dict[tuple[Monomial, Monomial], int]:
        """Each of the k + 1 factors f(x) gives a power of x, and these add up to n + 1."""
        return {
            (_monomial(*(power - 1 for power in powers)), _monomial(len(powers) - 1)): factorial(len(powers)) // ties
            for powers, ties in _partitions(n + 1, "The coproduct")
        }

    def antipode_on_generator(self, n: int, /) -> dict[Monomial, int]:
        """Lagrange's inversion formula."""
        return {
            parts: (-1) ** len(parts) * (factorial(n + len(parts)) // (factorial(n + 1) * ties))
            for parts, ties in _partitions(n, "The antipode")
        }

    def text_on_generator(self, n: int, /) -> str:
        return f"a{n}"

    def latex_on_generator(self, n: int, /) -> str:
        return f"a_{{{n}}}"

    def text_of_algebra(self) -> str:
        return "FaaDiBruno()"


def _monomial(*indices: int) -> Monomial:
    return tuple(filter(None, indices))  # since a₀ = 1


def _partitions(total: int, what: str) -> Iterator[tuple[tuple[int, ...], int]]:
    """The partitions of ``total``, each as its sorted parts and the number of permutations of equal parts."""
    check_size(what, int(sp.partition(min(total, 1000))), 1)
    for counts in partitions(total):
        yield tuple(part for part in sorted(counts) for _ in range(counts[part])), prod(map(factorial, counts.values()))
