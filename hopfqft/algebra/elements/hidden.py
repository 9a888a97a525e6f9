"""Writing out formal edges and sums over labels, where an operation on the coefficients needs to see inside them.

An edge depends on the symbols of the propagator, which no coefficient shows. A sum holds one formula for all values of
its label, of which some may be special.
"""

from collections.abc import Callable
from functools import partial

import sympy as sp

from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.edges import inverse_entries
from hopfqft.algebra.arithmetic.terms import Terms, has_edges, has_sums
from hopfqft.algebra.elements.special_labels import UNKNOWN, Doubts, labelled, stay_poles
from hopfqft.foundations.binders import piece_by_piece
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.lines import unknowns_in

OnCoefficient = Callable[[sp.Expr], sp.Expr]
Judge = Callable[[sp.Expr], Doubts]

_MOST_ORDERS = 32


# Edges


def with_edges_seen(arithmetic: Arithmetic, terms: Terms, touches: Callable[[sp.Expr], bool]) -> Terms:
    """The terms with their edges written out, if an operation touches what they hide. Sums may be left uncanonical."""
    if arithmetic.edges is None:
        return terms
    space, is_formal = arithmetic.edges.space, has_edges(terms)
    for function, values in arithmetic.edges.implicit_inverses.items():
        is_present = is_formal or any(symbolic(value).has(function) for value in terms.values())
        if is_present and any(map(touches, unknowns_in(values))):
            raise InputError(
                f"{function} is the inverse of the propagator {values[0]}, and no formula for it is known, so the "
                "symbols of that propagator cannot be changed in an edge. Give the space another propagator, or first "
                "apply a vertex function, which joins the edges."
            )
    if not is_formal or not any(map(touches, inverse_entries(space))):
        return terms
    return arithmetic.sums.edges_as_sums(arithmetic.edges.written_out(terms))


# Sums


def for_each_label(
    arithmetic: Arithmetic, terms: Terms, change: OnCoefficient, judge: Judge, refusal: str
) -> tuple[Terms, OnCoefficient]:
    """The terms, and a change of their coefficients that is right for every value of their summed labels.

    Where the ``judge`` has doubts about the generic result, finite sums are written out, and other sums may be refused.
    """
    coefficients = [symbolic(value) for value in terms.values()]
    if not has_sums(terms) and not any(each.has(sp.Sum) for each in coefficients):
        return terms, change
    if not any(judge(labelled(each)) for each in coefficients):
        return terms, change
    terms = arithmetic.sums.written_out(arithmetic.sums.rebound(terms))

    def checked(coefficient: sp.Expr) -> sp.Expr:
        if not refusal or not (doubts := judge(labelled(coefficient))):
            return change(coefficient)
        if UNKNOWN in doubts or not stay_poles(doubts, result := change(coefficient)):
            raise InputError(
                f"{refusal} may be different for some values of a summed label than for the others, as the limit of "
                "m/(k² + m) is for k = 0, and the range cannot be written out. Put numbers for the ends of the range "
                "first, or do this to the summand, and treat the special values apart."
            )
        return result

    return terms, checked


def _by_powers(t: sp.Symbol, *pieces: sp.Tuple) -> sp.Expr:
    """A ``Piecewise`` of series in t, as one series."""
    tables = [sp.collect(sp.expand(piece), t, evaluate=False) for piece, _ in pieces]
    cases = list(zip(tables, (condition for _, condition in pieces), strict=True))
    powers = dict.fromkeys(power for table in tables for power in table)
    return sp.Add(
        *(power * sp.Piecewise(*((x.get(power, 0), condition) for x, condition in cases)) for power in powers)
    )


def through_scalar_sums(arithmetic: Arithmetic, change: OnCoefficient, x: sp.Symbol, point: sp.Expr) -> OnCoefficient:
    """SymPy cannot expand a ``Sum``, so for a limit or a series a finite one is replaced by its Taylor polynomial."""
    t = sp.Dummy(positive=True)
    there, back = (sp.sign(point) / t, sp.sign(point) / x) if point.is_infinite else (point + t, x - point)

    def taylor(order: int, rest: sp.Symbol, total: sp.Sum) -> sp.Expr:
        series = piece_by_piece(lambda each: each.series(t, 0, order), t, total.function.subs(x, there)).removeO()
        terms = sp.Add.make_args(series.replace(sp.Piecewise, partial(_by_powers, t)).expand())
        pairs = (term.as_independent(t, as_Add=False) for term in terms)
        known = (arithmetic.sums.scalar(sp.Sum(own, *total.limits)) * power.subs(t, back) for own, power in pairs)
        return sp.Add(*known) + rest * back**order

    def changed(coefficient: sp.Expr) -> sp.Expr:
        sums = [each for each in coefficient.atoms(sp.Sum) if x in each.free_symbols]
        if any(sp.Tuple(*each.limits).has(x, sp.oo, -sp.oo) for each in sums):
            raise InputError(
                f"A limit or a series in {x} cannot be taken term by term in a sum whose range is infinite or depends "
                f"on {x}. Do the sum first, with doit()."
            )
        if not sums:
            return change(coefficient)
        rests, order = [sp.Dummy() for _ in sums], 2
        while order <= _MOST_ORDERS:
            result = change(
                coefficient.xreplace(dict(zip(sums, map(partial(taylor, order), rests, sums), strict=True)))
            )
            if not result.has(*rests):
                return result
            order *= 2
        raise InputError(f"The sums in {coefficient} would have to be expanded beyond the order {_MOST_ORDERS} in {x}.")

    return changed
