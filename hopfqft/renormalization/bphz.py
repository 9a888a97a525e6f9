"""BPHZ renormalisation, as the Birkhoff decomposition of a character."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice
from math import inf
from typing import Any, cast

import sympy as sp

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.maps.functionals import ScalarMap
from hopfqft.algebra.maps.linear_map import RawMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.raw import SCALAR, Element, Monomial, Terms
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import HopfQFTError, InputError, KindError, LimitError
from hopfqft.foundations.scalars import Scalar, cancels, symbolic
from hopfqft.graphs.graph import Graph
from hopfqft.renormalization.closed_forms import laurent_series_of
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.laurent import LaurentSeries, Truncated, series_product, series_sum
from hopfqft.renormalization.omissions import check_counterterm, check_locality, check_subgraphs, check_value
from hopfqft.renormalization.rules import LaurentRules
from hopfqft.renormalization.schemes import Scheme

_HIGHEST_ORDER = 1000


class BPHZ:
    r"""The Birkhoff decomposition :math:`\phi_+ = \phi_- * \phi` of Feynman rules with values in Laurent series.

    .. math::
        \bar\phi(\Gamma) = \phi(\Gamma) + \sum_\gamma \phi_-(\gamma)\, \phi(\Gamma/\gamma), \qquad
        \phi_- = -K \bar\phi, \qquad \phi_+ = \bar\phi - K \bar\phi

    Here :math:`\phi` stands for the ``rules``, and the sum runs over the terms :math:`\gamma \otimes \Gamma/\gamma` of
    the reduced coproduct. K takes the pole part, unless ``scheme`` gives another linear function of a Laurent
    polynomial.

    The ``algebra`` is any connected :class:`PolynomialHopfAlgebra`. The ``rules`` are a character, or a function of a
    generator. In :class:`ConnesKreimer` the function gets a :class:`Graph`, and otherwise an element. It returns a
    Laurent polynomial in ``epsilon``, with or without an ``O`` term, or a closed form, such as a product of Γ
    functions.

    The value of a graph must leave out its sign and 1/S, and be dimensionless: divide a self-energy by the inverse
    propagator. Rules with masses need ``ConnesKreimer(theory, masses=True)``. There, divide the kinetic part and the
    mass part of a self-energy by the corresponding term of the inverse propagator, such as p² or m².

    The maps ``counterterm``, ``renormalized`` and ``prepared`` take elements, graphs and sums of graphs. Their values
    are correct up to and including :math:`\varepsilon^\text{order}`. If the rules give too few orders for that, they
    raise an error.

    ``scales`` are the symbols of the momenta and other scales on which no counterterm may depend. If one does, there is
    an :class:`UnsubtractedWarning`.

    >>> T, eps = hq.RootedTrees(), sp.Symbol("eps")
    >>> ladders = {T("[]"): sp.gamma(eps), T("[[]]"): sp.gamma(eps) * sp.gamma(2 * eps)}
    >>> bphz = hq.BPHZ(T, lambda tree: sp.exp(-eps * x * tree.degree) * ladders[tree], epsilon=eps)
    >>> bphz.counterterm(T("[[]]")), bphz.renormalized(T("[]"))
    (EulerGamma/(2*eps) + 1/(2*eps**2), -EulerGamma - x + O(eps))
    """

    def __init__(
        self,
        algebra: PolynomialHopfAlgebra,
        rules: Callable[[Any], Any],
        *,
        epsilon: sp.Symbol,
        scheme: Callable[[sp.Expr], Any] | None = None,
        order: int = 0,
        scales: sp.Symbol | Iterable[sp.Symbol] = (),
    ) -> None:
        if not isinstance(algebra, PolynomialHopfAlgebra):
            raise KindError(
                f"BPHZ works generator by generator, so it needs a PolynomialHopfAlgebra, such as ConnesKreimer or "
                f"RootedTrees, not {algebra!r}."
            )
        self._algebra, self._epsilon = algebra, instance(epsilon, sp.Symbol, "epsilon")
        self._graphs = algebra if isinstance(algebra, ConnesKreimer) else None
        self._scales = _scale_names(scales, epsilon)
        if not (scheme is None or callable(scheme)):
            raise KindError(f"A scheme must be a function of a Laurent polynomial, not {scheme!r}.")
        for generator in () if self._graphs else _first_generators(algebra):  # the others are checked when they are met
            _cuts(algebra, generator)
        self._scheme = None if scheme is None else Scheme(scheme, epsilon)
        self._rules, self._prepared = LaurentRules(algebra, rules, epsilon, self._notice), Memo(self._preparation)
        self._counterterms: Memo[Any, LaurentSeries] = Memo(lambda each: series_sum([(-1, self._subtracted(each))]))
        renormalized = Memo[Any, LaurentSeries](
            lambda each: series_sum([(1, self._prepared[each]), (1, self._counterterms[each])])
        )
        precision = whole_number(order, "order") + 1
        if precision > _HIGHEST_ORDER + 1:
            raise LimitError(f"The limit on the order in {epsilon} is {_HIGHEST_ORDER:,}. Ask for a lower one.")

        def character(values: Memo[Any, LaurentSeries], text: str, latex: str) -> ScalarMap:
            return cast(ScalarMap, _Character(self, values, precision, text, latex))

        #: :math:`\phi_-`, the counterterms.
        self.counterterm: ScalarMap = character(self._counterterms, "φ₋", r"\phi_-")
        #: :math:`\phi_+`, the renormalised values.
        self.renormalized: ScalarMap = character(renormalized, "φ₊", r"\phi_+")

    def prepared(self, graph: Graph | Element) -> sp.Expr:
        r""":math:`\bar\phi`: a graph or an element with its subdivergences subtracted, and nothing else."""
        return self.renormalized(graph) - self.counterterm(graph)

    def _notice(self, generator: Any, value: sp.Expr) -> None:
        if self._scheme:
            self._scheme.expect(value)
        if self._graphs:
            check_value(self._graphs, value)

    def _preparation(self, generator: Any) -> LaurentSeries:
        if self._graphs:
            check_subgraphs(self._graphs, generator)
        return series_sum(
            (each, self._on_product(self._counterterms, left) * self._rules(right))
            for each, left, right in _cuts(self._algebra, generator)
        )

    def _on_product(self, values: Memo[Any, LaurentSeries], monomial: Monomial) -> LaurentSeries:
        return self._rules.checking(monomial, series_product([values[each] for each in monomial]))

    def _subtracted(self, generator: Any) -> LaurentSeries:
        """K applied to the prepared value."""

        def work_out(precision: int) -> Truncated:
            needed = 0 if self._scheme is None else max(precision, 1)
            known = self._prepared[generator].up_to(needed)
            _require(known, 0, f"the poles of {self._algebra.text_on_generator(generator)}", self._epsilon)
            if self._scheme is None:
                poles = Truncated.of(known.terms, 0)._replace(precision=inf)
                if self._graphs:
                    check_counterterm(self._graphs, generator, poles, self._epsilon)
                return poles
            result = self._scheme(known, needed)
            if result.precision < needed <= known.precision:  # the scheme lowers orders, so it needs that many more
                result = self._scheme(self._prepared[generator].up_to(2 * needed - int(result.precision)), needed)
            return result

        def checked(precision: int) -> Truncated:
            result = work_out(precision)
            check_locality(self._algebra.text_on_generator(generator), result, self._scales)
            return result

        return LaurentSeries(checked if self._scales else work_out)


def _scale_names(scales: Any, epsilon: sp.Symbol) -> frozenset[str]:
    symbols = list(scales) if isinstance(scales, Iterable) else [scales]
    if not all(isinstance(each, sp.Symbol) and each != epsilon for each in symbols):
        raise KindError(f"scales must be a SymPy symbol other than {epsilon}, or a list of such, not {scales!r}.")
    return frozenset(map(str, symbols))


def _first_generators(algebra: PolynomialHopfAlgebra) -> list[Any]:
    with suppress(HopfQFTError):  # fields that take labels cannot be listed
        return list(islice(algebra.generators(1), 10))
    return []


def _cuts(algebra: PolynomialHopfAlgebra, generator: Any) -> list[tuple[Scalar, Monomial, Monomial]]:
    """The terms of Δx − x ⊗ 1. The recursion ends because all but 1 ⊗ x have lower degrees on both sides."""
    whole, degree = (generator,), algebra.degree_on_generator(generator)
    terms = {sides: each for sides, each in algebra.coproduct_on_basis(whole).items() if not cancels(each)}
    outer = {
        sides: each for sides, each in terms.items() if not all(0 < algebra.degree_on_basis(x) < degree for x in sides)
    }
    if degree < 1 or outer != {(whole, ()): 1, ((), whole): 1}:
        raise InputError(
            f"BPHZ needs a connected graded algebra, and {algebra} is not: x = {algebra.text_on_generator(generator)} "
            "must have a positive degree, and Δx must be x⊗1 + 1⊗x plus terms of lower positive degree on each side."
        )
    cuts = [(each, left, right) for (left, right), each in terms.items() if right]
    # With the lowest first, each counterterm finds those that it needs worked out, and the calls do not nest deeply.
    return sorted(cuts, key=lambda cut: algebra.degree_on_basis(cut[1]))


def _require(known: Truncated, precision: int, what: str, epsilon: sp.Symbol) -> None:
    if known.precision < precision:
        missing = int(precision - known.precision)
        raise InputError(
            f"The Feynman rules are too short a series for {what}: that is known only up to "
            f"O({epsilon}**{known.precision}). Give {missing} more order{'s' * (missing > 1)} in {epsilon}."
        )


class _Character(RawMap):
    def __init__(self, bphz: BPHZ, values: Memo[Any, LaurentSeries], precision: int, text: str, latex: str) -> None:
        super().__init__(bphz._algebra, bphz._algebra.tensor_power(0))
        self._on_product, self._precision, self._epsilon = partial(bphz._on_product, values), precision, bphz._epsilon
        self.notation = Name(text, latex)

    def plain_image(self, terms: Terms) -> Terms:
        parts = [
            (1, laurent_series_of(symbolic(each), self._epsilon, "A coefficient") * self._on_product(factors[0]))
            for (factors, _, _), each in terms.items()
        ]
        try:
            known = series_sum(parts).up_to(self._precision)
        except RecursionError as error:
            raise LimitError(
                f"{self} went beyond Python's limit on nested calls. If the rules call themselves, give them "
                "functools.cache and call them on the smaller generators first, or use sys.setrecursionlimit."
            ) from error
        _require(known, self._precision, f"{self} through order {self._precision - 1}", self._epsilon)
        if known.precision < inf:  # how much more is known depends on what was asked before
            known = Truncated.of(known.terms, self._precision)
        return {SCALAR: value} if (value := known.as_expr(self._epsilon)) != 0 else {}
