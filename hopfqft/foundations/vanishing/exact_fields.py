"""A field of SymPy's that holds some scalars and knows all their relations, so that no zero is hidden in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from random import Random
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.heads import Declaring, Heads
from hopfqft.foundations.labels import as_component
from hopfqft.foundations.scalars import exact

#: A number field's degree may double with each further algebraic number.
_MOST_ALGEBRAIC = 4
_RESIDUES = sp.GF(2**61 - 1)


@dataclass
class ExactField:
    """Rational functions over a number field. ``leaves`` has its elements for the symbols and irrational numbers."""

    domain: Any
    leaves: dict[sp.Expr, Any]

    def convert(self, value: sp.Expr) -> Any:
        if value in self.leaves:
            return self.leaves[value]
        if value.is_Rational:
            return _RESIDUES(value.p) / value.q if self.domain is _RESIDUES else self.domain.from_sympy(value)
        if value.is_Pow:
            power = self.convert(value.base) ** abs(value.exp.p)
            if value.exp < 0 and not power:
                raise InputError(f"A coefficient divides by {value.base!s:.200}, which is zero.")
            return power if value.exp > 0 else self.domain.one / power
        return reduce(add if value.is_Add else mul, map(self.convert, value.args))


def field_of(values: Iterable[sp.Expr], space: Declaring | None = None) -> ExactField | None:
    """The field, or ``None`` if there is no such one. There is none for G(x, y), if that may be ±G(y, x)."""
    leaves = frozenset(leaf for value in values for leaf in leaves_of(value))
    readings = (space.heads if space else Heads()).readings(sp.Tuple(*leaves))
    is_rigid = readings and not any(heads.is_symmetric(leaf) for heads in readings for leaf in leaves)
    return _generated_by(leaves) if is_rigid else None


def residue_of(value: sp.Expr, leaves: Iterable[sp.Expr]) -> int:
    """A rational function at one point, modulo a large prime. Even for a huge power that takes no time."""
    random = Random(0)
    return int(ExactField(_RESIDUES, {x: _RESIDUES(random.getrandbits(60)) for x in leaves}).convert(value))


def leaves_of(value: sp.Expr) -> Iterator[sp.Expr]:
    """What it is a rational function of."""
    if value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer):
        for each in value.args:
            yield from leaves_of(each)
    elif not value.is_Rational:
        yield exact(value, "An entry of a matrix")


@lru_cache(maxsize=256)
def _generated_by(leaves: frozenset[sp.Expr]) -> ExactField | None:
    free, numbers = sp.sift(sp.ordered(leaves), is_generic, binary=True)
    if len(numbers) > _MOST_ALGEBRAIC or not all(each.is_number and each.is_algebraic for each in numbers):
        return None
    try:
        ground, values = sp.construct_domain(numbers, extension=True, field=True) if numbers else (sp.QQ, [])
    except (sp.polys.BasePolynomialError, NotImplementedError):  # it finds no minimal polynomial
        return None
    if not ground.is_Numerical:
        return None
    if not free:
        return ExactField(ground, dict(zip(numbers, values, strict=True)))
    domain = (ground if numbers else sp.ZZ).frac_field(*free)
    values = [*map(domain.field.ground_new, values), *domain.gens]
    return ExactField(domain, dict(zip([*numbers, *free], values, strict=True)))


def is_generic(leaf: sp.Expr) -> bool:
    """Whether no polynomial relation ties it to the others of its kind."""
    if component := as_component(leaf):
        is_plain = all(each.is_Symbol or each.is_Rational for each in component.labels)
        return is_plain and not leaf.is_zero
    return leaf is sp.pi or (isinstance(leaf, sp.Symbol) and not leaf.is_zero)
