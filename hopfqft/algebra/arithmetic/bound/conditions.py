"""The conditions that contracted δ's leave behind.

Σᵢ δ(i, j) φ(i), with i from 1 to N, is φ(j) if j lies in that range, and otherwise 0. The arithmetic is exact, and
keeps that condition as the factor ``Within(j, 1, N)``. By the manual's convention, users see the terms with such
conditions taken to hold.
"""

import sympy as sp

from hopfqft.algebra.arithmetic.bound.renaming import split
from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.indeterminates import FACTORS
from hopfqft.algebra.arithmetic.polynomials import Polynomial
from hopfqft.algebra.arithmetic.terms import Terms, add_to, cleaned
from hopfqft.foundations.cache import lru_cache
from hopfqft.spaces.bound import Within


@lru_cache(maxsize=65536)
def _is_conditional(expression: sp.Expr) -> bool:
    return bool(expression.has(Within))


def conditions_of(terms: Terms) -> set[Within]:
    """All that the terms hold."""
    if not Within.is_in_use:
        return set()
    monomials = {each for value in terms.values() if type(value) is Polynomial for each in value.terms}
    scalars = {symbol.expression for each in monomials for symbol, _ in FACTORS[each]}
    scalars.update(value for value in terms.values() if isinstance(value, sp.Expr))
    return {condition for each in filter(_is_conditional, scalars) for condition in each.atoms(Within)}


def presumed(terms: Terms) -> Terms:
    """The terms where all their conditions hold."""
    if not conditions_of(terms):
        return terms
    total: Terms = {}
    for key, value in terms.items():
        for condition, rest in split(value, _is_conditional):
            add_to(total, key, _with_conditions_true(condition) * rest)
    return cleaned(total)


@lru_cache(maxsize=4096)
def _with_conditions_true(product: sp.Expr) -> Coefficient:
    return renewed(product.xreplace(dict.fromkeys(product.atoms(Within), sp.S.One)))
