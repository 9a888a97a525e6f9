"""The sum over the labels of an edge, where G·G⁻¹ cancels."""

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.foundations.scalars import Deferred, Scalar, symbolic
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.space import FieldSpace


def sum_over_edge(space: FieldSpace, value: Scalar, conjugate: Generator, field: Generator) -> Scalar:
    """∫∫ G⁻¹(y, y') value, for the ends conjugate(y) and field(y').

    A term G(u, y) G(y', w) becomes G(u, w). Any other term keeps its integral.
    """
    if isinstance(value, Deferred):
        return value.sum_over_edge(conjugate, field)
    y, z = conjugate.point, field.point
    total = []
    for term in sp.Add.make_args(sp.expand(symbolic(value))):
        rest, bound = term.as_independent(y, z, as_Add=False)
        points = [point for call in bound.atoms(AppliedUndef) for point in call.args if point not in (y, z)]
        for u, w in ((u, w) for u in points for w in points):
            chain = space.propagator(field.at(u), conjugate) * space.propagator(field, conjugate.at(w))
            if not (ratio := bound / chain).has(y, z):
                total.append(rest * ratio * space.propagator(field.at(u), conjugate.at(w)))
                break
        else:
            total.append(rest * _integral(space, bound, conjugate, field))
    return sp.Add(*total)


def _integral(space: FieldSpace, integrand: sp.Expr, conjugate: Generator, field: Generator) -> sp.Expr:
    """The G⁻¹ of a real field is graded symmetric, so of the two ways to name the ends one is chosen."""
    y, z = conjugate.point, field.point
    kernel = sp.Function(f"Ginv_{field.name}")(y, z)
    ways = [(1, integrand)]
    if field.field == conjugate.field:
        ways.append((space.sign_rule.sign(field.grade, field.grade), integrand.xreplace({y: z, z: y})))
    written = [
        (sign, sp.Integral(kernel * each, (y, -sp.oo, sp.oo), (z, -sp.oo, sp.oo)).as_dummy()) for sign, each in ways
    ]
    sign, integral = min(written, key=lambda way: sp.default_sort_key(way[1]))
    return sp.S.Zero if (-sign, integral) in written else sign * integral
