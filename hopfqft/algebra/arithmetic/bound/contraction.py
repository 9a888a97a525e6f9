"""The sums that can be done: over a δ, and over the label at which G meets G⁻¹."""

from collections.abc import Collection, Iterator
from math import prod

import sympy as sp

from hopfqft.algebra.arithmetic.bound.renaming import Renamer, symbols_in
from hopfqft.foundations.labels import Point, components_in
from hopfqft.spaces.bound import Bound, Within, is_presumed_in, lies_in
from hopfqft.spaces.fields import Generator, delta
from hopfqft.spaces.space import FieldSpace


def fixed_by_delta(part: sp.Expr, labels: Collection[Bound]) -> tuple[Bound, sp.Basic, sp.Expr] | None:
    """A label that a δ among the factors fixes, its value, and whether that lies in its range: 1, 0 or a ``Within``."""
    presumed = None
    for factor in sp.Mul.make_args(part):
        if isinstance(factor, sp.KroneckerDelta) and len(factor.args) == 2:
            for label in (each for each in labels if each in symbols_in(factor)):
                if (value := _solved(factor.args[0], factor.args[1], label)) is None:
                    continue
                if (is_inside := lies_in(value, label.span)) is not None:
                    return label, value, sp.Integer(is_inside)
                if not presumed and is_presumed_in(value, label.span):
                    presumed = label, value, Within(value, *label.span)
    return presumed


def _solved(first: sp.Basic, second: sp.Basic, label: Bound) -> sp.Basic | None:
    for own, other in ((first, second), (second, first)):
        if own == label and not other.has(label):
            return other
    shifted = (sp.expand(label + sign * (first - second)) for sign in (1, -1))
    return next((each for each in shifted if not each.has(label, Point)), None)


def kernel(space: FieldSpace, conjugate: Generator, field: Generator) -> sp.Expr:
    """The G⁻¹ of the edge with these ends."""
    return space.lines[field.name].inverse(conjugate.point, field.point)


def kernels(part: sp.Expr, space: FieldSpace) -> Iterator[tuple[Generator, Generator, sp.Expr]]:
    """For each G⁻¹ among the factors: the ends of its edge, and the other factors."""
    for factor in sp.Mul.make_args(part):
        if (found := space.heads.of(factor)) and found[0].inverse_of is not None:
            head, (first, second) = found
            field = space.generators_by_name[next(x for x, line in space.lines.items() if line.inverse_head == head)]
            yield space.generators_by_name[str(field.field.conjugate)].at(first), field.at(second), part / factor


def cancelled(part: sp.Expr, labels: Collection[Bound], renamer: Renamer) -> tuple[Bound, sp.Expr] | None:
    """One of the labels, which no field may have, and the sum over it by ∫ G(x, y) G⁻¹(y, z) dy = δ(x, z).

    The trace of G·G⁻¹ stays as it is.
    """
    space = renamer.space
    assert space is not None
    for conjugate, field, rest in kernels(part, space):
        for near, far in ((conjugate, field), (field, conjugate)):
            if (label := near.point) not in labels or label.span or far.point.has(label):
                continue
            own = prod((each for each in sp.Mul.make_args(rest) if label in symbols_in(each)), start=sp.S.One)
            for point in sorted(_other_ends(own, label) - {far.point}, key=sp.default_sort_key):
                ends = (field.at(point), conjugate) if near is conjugate else (field, conjugate.at(point))
                line = renamer.in_order(sp.sympify(space.propagator(*ends)))
                if line != 0 and label not in symbols_in(rest / line):
                    return label, rest / line * delta(point, far.point)
    return None


def _other_ends(product: sp.Expr, label: Bound) -> set[sp.Basic]:
    """What may be the x of a factor G(x, label), T[x, label] or f(x − label)."""
    labels = {each for _, component in components_in(product) for each in component.labels}
    shifts = (_solved(each, sp.S.Zero, label) for each in labels if each.is_Add and each.has(label))
    return {each for each in (*labels, *shifts) if each is not None and not each.has(label)}
