"""BPHZ renormalisation, as the Birkhoff decomposition of a character."""

import warnings
from collections.abc import Callable
from functools import reduce
from math import inf
from operator import mul
from typing import Any, cast

import sympy as sp

from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.algebra.arithmetic.terms import SCALAR, Terms
from hopfqft.algebra.maps.linear_map import TermMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.graphs.graph import Graph
from hopfqft.recursion.vertex_functions import ScalarMap
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.laurent import ONE, Series, Truncated, combination, series_of
from hopfqft.renormalization.schemes import Scheme


class UnsubtractedWarning(UserWarning):
    """:class:`BPHZ` met a graph with subgraphs that diverge, or mix species, and that the rule does not contract.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", hq.UnsubtractedWarning)  # to stop rather than warn
    """


class BPHZ:
    r"""The Birkhoff decomposition :math:`\phi_+ = \phi_- * \phi` of Feynman rules with values in Laurent series.

    .. math::
        \bar\phi(\Gamma) = \phi(\Gamma) + \sum_\gamma \phi_-(\gamma)\, \phi(\Gamma/\gamma), \qquad
        \phi_- = -K \bar\phi, \qquad \phi_+ = \bar\phi - K \bar\phi

    ``rules(graph)`` gives a generator's value, without its sign and 1/S: a Laurent polynomial in ``epsilon``, one with
    an ``O`` term, or a closed form. Values are dimensionless, with a self-energy divided by its inverse propagator.
    That covers massless and zero-dimensional rules. **Masses are not renormalised, and massive rules give wrong
    poles.**

    K takes the poles, unless ``scheme`` is another linear function of a Laurent polynomial. The maps below take
    elements, graphs and sums of graphs. They are right through :math:`\varepsilon^\text{order}`; if the rules are too
    short for that, they raise an error.

    >>> phi4, eps = hq.load_theory("phi4"), sp.Symbol("eps")
    >>> bphz = hq.BPHZ(hq.ConnesKreimer(phi4), lambda graph: (1 / eps + x) ** graph.loops, epsilon=eps)
    >>> bubble = phi4.graphs("phi phi phi phi", loops=1, one_pi=True)[0]
    >>> bphz.counterterm(bubble), bphz.renormalized(bubble)
    (-1/eps, x)
    """

    def __init__(
        self,
        algebra: ConnesKreimer,
        rules: Callable[[Graph], Any],
        *,
        epsilon: sp.Symbol,
        scheme: Callable[[sp.Expr], Any] | None = None,
        order: int = 0,
    ) -> None:
        self._algebra = instance(algebra, ConnesKreimer, "The algebra")
        self._epsilon = instance(epsilon, sp.Symbol, "epsilon")
        if not callable(rules) or not (scheme is None or callable(scheme)):
            raise KindError("The rules must be a function of a graph, and a scheme a function of a Laurent polynomial.")
        self._rules, self._scheme = rules, None if scheme is None else Scheme(scheme, epsilon)
        self._values, self._prepared = Memo(self._value), Memo(self._preparation)
        self._counterterms: Memo[Graph, Series] = Memo(lambda graph: combination([(-1, self._subtracted(graph))]))
        renormalized = Memo[Graph, Series](
            lambda graph: combination([(1, self._prepared[graph]), (1, self._counterterms[graph])])
        )
        precision = whole_number(order, "order") + 1

        def character(values: Memo[Graph, Series], text: str, latex: str) -> ScalarMap:
            return cast(ScalarMap, _Character(self, values, precision, text, latex))

        #: :math:`\phi_-`, the counterterms.
        self.counterterm: ScalarMap = character(self._counterterms, "φ₋", r"\phi_-")
        #: :math:`\phi_+`, the renormalised values.
        self.renormalized: ScalarMap = character(renormalized, "φ₊", r"\phi_+")

    def prepared(self, graph: Graph) -> sp.Expr:
        r""":math:`\bar\phi`: a graph with its subdivergences subtracted, and nothing else."""
        return self.renormalized(instance(graph, Graph, "The graph")) - self.counterterm(graph)

    def _value(self, graph: Graph) -> Series:
        what = f"The value of [{graph}]"
        value = symbolic(exact(self._rules(graph), what))
        if self._scheme:
            self._scheme.expect(value)
        return series_of(value, self._epsilon, what)

    def _preparation(self, graph: Graph) -> Series:
        if left := self._algebra.unsubtracted(graph):
            legs = "; ".join(sorted({" ".join(part.graph.legs) for part in left}))
            message = (
                f"Subgraphs with the legs {legs} diverge or mix species, and are not subtracted. See H.unsubtracted."
            )
            warnings.warn(message, UnsubtractedWarning, stacklevel=1)
        terms = self._algebra.coproduct_on_basis((graph,)).items()
        return combination(
            (each, _on_product(self._counterterms, left) * self._values[right[0]])
            for (left, right), each in terms
            if right
        )

    def _subtracted(self, graph: Graph) -> Series:
        """K applied to the prepared value."""

        def work_out(precision: int) -> Truncated:
            needed = 0 if self._scheme is None else max(precision, 1)
            known = self._prepared[graph].up_to(needed)
            _require(known, 0, f"the poles of [{graph}]", self._epsilon)
            if self._scheme is None:
                return Truncated.of(known.terms, 0)._replace(precision=inf)
            result = self._scheme(known, needed)
            if result.precision < needed <= known.precision:  # the scheme lowers orders, so it needs that many more
                result = self._scheme(self._prepared[graph].up_to(2 * needed - int(result.precision)), needed)
            return result

        return Series(work_out)


def _on_product(values: Memo[Graph, Series], monomial: Monomial) -> Series:
    return reduce(mul, map(values.__getitem__, monomial)) if monomial else ONE


def _require(known: Truncated, precision: int, what: str, epsilon: sp.Symbol) -> None:
    if known.precision < precision:
        missing = int(precision - known.precision)
        raise InputError(
            f"The Feynman rules are too short a series for {what}: that is known only up to "
            f"O({epsilon}**{known.precision}). Give {missing} more order{'s' * (missing > 1)} in {epsilon}."
        )


class _Character(TermMap):
    is_uniform = False

    def __init__(self, bphz: BPHZ, values: Memo[Graph, Series], precision: int, text: str, latex: str) -> None:
        super().__init__(bphz._algebra, bphz._algebra.tensor_power(0))
        self._values, self._precision, self._epsilon = values, precision, bphz._epsilon
        self.notation = Name(text, latex)

    def raw_image(self, terms: Terms) -> Terms:
        parts = [
            (1, series_of(symbolic(each), self._epsilon, "A coefficient") * _on_product(self._values, factors[0]))
            for (factors, _), each in terms.items()
        ]
        known = combination(parts).up_to(self._precision)
        _require(known, self._precision, f"{self} through order {self._precision - 1}", self._epsilon)
        if known.precision < inf:  # how much more is known depends on what was asked before
            known = Truncated.of(known.terms, self._precision)
        return {SCALAR: value} if (value := known.as_expr(self._epsilon)) != 0 else {}
