"""An operation of SymPy's, applied to the coefficients and labels of raw terms."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.bound.conditions import conditions_of
from hopfqft.algebra.arithmetic.terms import Terms, has_sums
from hopfqft.algebra.elements import special_labels
from hopfqft.algebra.elements.hidden import Judge, for_each_label, through_scalar_sums, with_edges_seen
from hopfqft.algebra.elements.substitution import replaced, showing
from hopfqft.algebra.elements.support import as_coefficient, labels_in, relabelled
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.binders import apart_from, piece_by_piece
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import components_in
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import length
from hopfqft.spaces.fields import as_label
from hopfqft.spaces.lines import ENDS

Function = Callable[[Any], Any]


@dataclass(frozen=True)
class Change:
    """A function to apply to each coefficient, and perhaps one to apply to each label.

    An operation that keeps the value of every coefficient, as ``simplify`` does, needs only ``on_coefficient``. The
    other attributes tell when edges and sums over labels must be written out first.
    """

    on_coefficient: Function
    on_label: Function | None = None
    _: KW_ONLY
    #: A shorter way for the raw coefficients of which it does not give ``None``.
    on_raw: Function | None = None
    #: Whether it would change a scalar that an edge hides.
    touches: Callable[[sp.Expr], bool] | None = None
    #: Its doubts about the generic result in a sum over labels, and its name in a refusal. Without one, none is made.
    judge: Judge | None = None
    name: str = ""
    #: What it replaces, if it is a substitution.
    olds: tuple[Any, ...] | None = None
    #: What it varies, which a sum may hide as Σₖ f(k) hides f(1).
    variables: tuple[sp.Basic, ...] = ()
    #: Whether it only reads a part of the coefficients off, so that it need not respect the algebra's product.
    only_reads: bool = False

    def prepared(self, algebra: GradedAlgebra, terms: Terms) -> tuple[Terms, Function]:
        """The terms with all that it must see written out, and what to do to their coefficients."""
        arithmetic, function = algebra.term_arithmetic, self.on_coefficient
        if arithmetic.scalars and self.touches and not self.only_reads:
            require_same_algebra(algebra, self.touches, function, (*(self.olds or ()), *self.variables))
        terms = with_edges_seen(arithmetic, terms, self.touches) if self.touches else terms
        terms = showing(algebra, showing(algebra, terms, self.olds or ()), self.variables, in_scalars=True)
        if self.judge is None:
            return terms, function
        return for_each_label(arithmetic, terms, function, self.judge, self.name)

    def applied(self, algebra: GradedAlgebra, terms: Terms) -> Terms:
        """SymPy's cache is kept out of this: it takes equal elements for the same, whatever their form."""
        terms, function = self.prepared(algebra, terms)
        done = Memo[sp.Expr, Any](lambda each: as_coefficient(function(each)))
        changed = {}
        for key, each in terms.items():
            value = self.on_raw(each) if self.on_raw else None
            if value := done[symbolic(each)] if value is None else value:
                changed[key] = value
        is_finite = has_sums(changed) and any(length(label.span) for key in changed for label in key[2])
        if is_finite and any(special_labels.gains_a_pole(*pair) for pair in done.items()):
            return self.applied(algebra, algebra.term_arithmetic.sums.written_out(terms))
        labels = labels_in(algebra, changed) if self.on_label else ()
        return relabelled(algebra, changed, {label: as_label(self.on_label(label)) for label in labels})  # type: ignore[misc]

    def beside_conditions(self, algebra: GradedAlgebra, terms: Terms) -> Terms:
        """Applied with the conditions in the terms as constants."""
        masks = {each: sp.Dummy() for each in conditions_of(terms)}
        back = {mask: each for each, mask in masks.items()}

        def function(each: sp.Expr) -> sp.Expr:
            return self.on_coefficient(each.xreplace(masks)).xreplace(back)

        return replace(self, on_coefficient=function).applied(algebra, terms)


def require_same_algebra(
    algebra: GradedAlgebra, touches: Callable[[sp.Expr], bool], function: Function, varied: Iterable[Any] = ()
) -> None:
    """Refuse to vary a parameter of the relations, or to bring back an order of a series that was cut off."""
    arithmetic = algebra.term_arithmetic
    for parameter in filter(touches, arithmetic.parameters):
        raise InputError(
            f"The relations of {algebra.base} depend on {parameter}, so it cannot be varied in an element alone. "
            "Build the algebra for the value that you want, or work on the coefficients that terms() gives."
        )
    if not (ring := arithmetic.scalars) or not ring.modulus:
        return
    h = ring.modulus[0]
    for each in varied:
        if isinstance(each, sp.Expr) and each != h and (value := sp.sympify(function(each))).has(h):
            ring.exact(value.removeO())  # which refuses a value such as 1/h
    if touches(h):
        zero = h ** ring.modulus[1]
        if ring.exact(sp.sympify(function(zero)).removeO()):
            raise InputError(
                f"In {algebra.base}, {zero} is 0, and to vary {h} in this way would need the orders that "
                f"were cut off. Read off each order with coeff({h}, n)."
            )


def require_known_order(algebra: GradedAlgebra, factor: Any, n: int) -> None:
    """Refuse to read off the n-th power of a factor if that order of a series was cut off, since 0 would be a guess."""
    if not (ring := algebra.term_arithmetic.scalars) or not ring.modulus or not isinstance(factor, sp.Expr):
        return
    h, known = ring.modulus
    if ((order := factor.as_coeff_exponent(h)[1] * n) - known).is_nonnegative:
        raise InputError(
            f"In {algebra.base}, the orders from {h**known} on were cut off, so the coefficient of {h**order} is not "
            f"known. Build the algebra with modulo={h ** (order + 1)}."
        )


def substitution(algebra: GradedAlgebra, olds: Iterable[Any], function: Function, on_label: Function) -> Change:
    olds = tuple(olds)

    def on_coefficient(each: sp.Expr) -> sp.Expr:
        value = function(each)
        is_new = isinstance(value, sp.Expr) and value != each and each.has(sp.Sum)
        return algebra.term_arithmetic.sums.short_sums_done(value) if is_new else value

    return Change(
        on_coefficient,
        on_label,
        touches=lambda each: function(each) != each or _runs_through(each, olds),
        judge=lambda each: special_labels.of_substitution(each, function),
        name="The substitution",
        olds=olds,
    )


def exact_substitution(algebra: GradedAlgebra, rule: Mapping[Any, Any]) -> Change:
    """That of ``xreplace``."""
    olds = rule if isinstance(rule, Mapping) else ()  # SymPy also passes rules that can only be asked
    return substitution(algebra, olds, *(partial(replaced, rule=rule, is_label=flag) for flag in (False, True)))


def in_variables(function: Function, variables: Iterable[Any], *arguments: Any, judge: Judge | None = None) -> Change:
    """An operation such as ``diff``. No sum may capture a symbol of its variables, or of its other arguments."""
    own = tuple(each for each in sp.flatten(list(variables)) if isinstance(each, sp.Basic) and not each.is_number)
    things = [*own, *sp.flatten(arguments)]
    return Change(
        lambda each: function(apart_from(each, *things)),
        touches=lambda each: each.has(*own) or _runs_through(each, own),
        judge=judge,
        variables=own,
    )


def _runs_through(scalar: sp.Expr, things: Iterable[Any]) -> bool:
    """Whether a scalar in an edge may hold a value such as T[1], because it has T at the labels of the edge's ends."""
    functions = {x.function for each in things if isinstance(each, sp.Basic) for _, x in components_in(each)}
    return bool(functions) and any(x.function in functions and call.has(*ENDS) for call, x in components_in(scalar))


def expansion(algebra: GradedAlgebra, function: Function, x: sp.Symbol, point: Any, side: str | None = None) -> Change:
    """A series about a point or, from a ``side``, the limit there."""
    point = sp.sympify(point)
    expanded = through_scalar_sums(algebra.term_arithmetic, partial(piece_by_piece, function, x), x, point)

    def direct(each: sp.Expr) -> sp.Expr | None:
        return None if side is None else special_labels.continuous_limit(each, x, point, side)

    def judge(each: sp.Expr) -> special_labels.Doubts:
        return set() if direct(each) is not None else special_labels.of_series(each, x, point, side)

    change = in_variables(lambda each: expanded(each) if (value := direct(each)) is None else value, [x], point)
    return replace(change, judge=judge, name="The limit" if side else "The series")
