"""Feynman rules on a connected polynomial Hopf algebra, as Laurent series."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import AlgebraMap
from hopfqft.algebra.raw import Monomial, basis_terms, make, scalar
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.renormalization.closed_forms import laurent_series_of
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.laurent import LaurentSeries, Truncated, series_product, series_sum


class LaurentRules:
    """A user's Feynman rules, as a map from monomials to Laurent series in ε.

    The rules are a function of a generator, or a linear map. A map that is not multiplicative by construction is tested
    for that on each product that is used. ``notice(generator, value)`` is called with the value of each generator.
    """

    def __init__(
        self, algebra: PolynomialHopfAlgebra, rules: Any, epsilon: sp.Symbol, notice: Callable[[Any, sp.Expr], None]
    ) -> None:
        if not callable(rules):
            raise KindError(f"The rules must be a function of a generator, or a character, not {rules!r}.")
        self._algebra, self._rules, self._epsilon, self._notice = algebra, rules, epsilon, notice
        self._is_doubted = isinstance(rules, LinearMap) and not isinstance(rules, AlgebraMap)
        if isinstance(rules, LinearMap) and (rules.domain != algebra or rules.codomain.power):
            raise MismatchError(
                f"A character goes from {algebra} to the scalars, but {rules} goes from {rules.domain} to "
                f"{rules.codomain}."
            )
        self._generators, self._products = Memo(self._on_generator), Memo(self._on_product)
        if self._is_doubted:
            self._products[()].up_to(1)

    def __call__(self, monomial: Monomial) -> LaurentSeries:
        if len(monomial) != 1:
            return self._products[monomial]
        sign, square = self._algebra.monomial(monomial * 2)
        return self.checking(square if sign else (), self._generators[monomial[0]])

    def checking(self, monomial: Monomial, series: LaurentSeries) -> LaurentSeries:
        """The series, which is right only if the rules are multiplicative on this monomial."""
        if not self._is_doubted or len(monomial) < 2:
            return series

        def work_out(precision: int) -> Truncated:
            self._products[monomial].up_to(precision)
            return series.up_to(precision)

        return LaurentSeries(work_out)

    def _asked(self, monomial: Monomial) -> tuple[sp.Expr, LaurentSeries]:
        takes_graphs = isinstance(self._algebra, ConnesKreimer) and not isinstance(self._rules, LinearMap)
        argument = monomial[0] if takes_graphs else make(self._algebra, basis_terms(monomial))
        what = f"The value of {self._algebra.text_on_basis(monomial)}"
        value = symbolic(exact(self._rules(argument), what))
        return value, laurent_series_of(value, self._epsilon, what)

    def _on_generator(self, generator: Any) -> LaurentSeries:
        value, series = self._asked((generator,))
        if value != 0 and self._algebra.grade_on_generator(generator) != self._algebra.sign_rule.neutral:
            raise InputError(
                f"The generator {self._algebra.text_on_generator(generator)} is not even, so a character takes it "
                f"to 0, not to {value}."
            )
        self._notice(generator, value)
        return series

    def _on_product(self, monomial: Monomial) -> LaurentSeries:
        """A map is held to the product of its values on the factors, as far as that is ever needed."""
        expected = series_product([self._generators[each] for each in monomial])
        if not self._is_doubted:
            return expected
        value, found = self._asked(monomial)
        difference = series_sum([(1, found), (-1, expected)])

        def work_out(precision: int) -> Truncated:
            for power, each in difference.up_to(max(precision, 1)).terms.items():
                if (verdict := is_zero(symbolic(scalar(each)))) is not True:
                    is_not, differs = ("is not", "differs") if verdict is False else ("may not be", "may differ")
                    raise InputError(
                        f"The map {self._rules} {is_not} a character: it takes {self._algebra.text_on_basis(monomial)} "
                        f"to {value}, which {differs} from the product of its values on the factors at order "
                        f"{power} in {self._epsilon}. To use only its values on generators, give lambda x: rules(x)."
                    )
            return expected.up_to(precision)

        return LaurentSeries(work_out)
