"""The sum over the labels of an edge, where G·G⁻¹ cancels."""

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.spaces.fields import Generator
from hopfqft.spaces.space import FieldSpace


def sum_over_edge(space: FieldSpace, expression: sp.Expr, conjugate: Generator, field: Generator) -> sp.Expr:
    """∫∫ G⁻¹(y, y') expression, for the ends conjugate(y) and field(y').

    A term G(u, y) G(y', w) becomes G(u, w). Any other term keeps its integral.
    """
    y, z = conjugate.point, field.point
    total = []
    for term in sp.Add.make_args(sp.expand(expression)):
        rest, bound = term.as_independent(y, z, as_Add=False)
        points = [point for call in bound.atoms(AppliedUndef) for point in call.args if point not in (y, z)]
        for u, w in ((u, w) for u in points for w in points):
            chain = space.propagator(field.at(u), conjugate) * space.propagator(field, conjugate.at(w))
            if not (ratio := bound / chain).has(y, z):
                total.append(rest * ratio * space.propagator(field.at(u), conjugate.at(w)))
                break
        else:
            kernel = sp.Function(f"Ginv_{field.name}")(y, z)
            total.append(rest * sp.Integral(kernel * bound, (y, -sp.oo, sp.oo), (z, -sp.oo, sp.oo)).as_dummy())
    return sp.Add(*total)
