"""The reduced echelon form of a sparse matrix of scalars, in which no pivot is a hidden zero.

The matrix falls into blocks that share no column. SymPy reduces each over the smallest field that holds its entries.
Where it has none with an exact test for zero, each pivot must be shown to have a value that is not 0.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import sdm_irref

from hopfqft.algebra.arithmetic.coefficients import Coefficient
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.vanishing import is_zero

#: {column: entry}
Row: TypeAlias = dict[int, Coefficient]

#: Functions that can be zero on a whole region and not on another, so that no value of them is the generic one.
JUMPS = (sp.KroneckerDelta, sp.LeviCivita, sp.Piecewise, sp.DiracDelta, sp.Heaviside, sp.sign, sp.floor, sp.ceiling)
#: A number field's degree may double with each further algebraic number.
_MOST_ALGEBRAIC = 4


@dataclass
class Echelon:
    """``rows`` has, for each pivot column, the rest of its row. That holds wherever none of the ``divisors`` is 0."""

    rows: dict[int, Row] = field(default_factory=dict)
    divisors: list[sp.Expr] = field(default_factory=list)

    def null_vectors(self, columns: Iterable[int]) -> list[Row]:
        """A solution for each column that has no pivot, which is 1 there and 0 in the other such columns."""
        vectors: dict[int, Row] = {column: {column: 1} for column in columns if column not in self.rows}
        for pivot, row in self.rows.items():
            for column, entry in row.items():
                vectors[column][pivot] = -entry
        return list(vectors.values())


def echelon(rows: Iterable[Row], space: FieldSpace | None) -> Echelon:
    """The space says which propagators are symmetric."""
    result, doubtful = Echelon(), _Doubtful(space)
    for block in _blocks([row for row in rows if row]):
        if all(type(entry) is int or type(entry) is Fraction for row in block for entry in row.values()):
            result.rows |= _over_rationals(block)
            continue
        block = [{column: symbolic(entry) for column, entry in row.items()} for row in block]
        entries = {entry for row in block for entry in row.values()}
        found = _field_of({leaf for entry in entries for leaf in _leaves(entry)})
        part = _over_field(block, *found) if found else doubtful.reduced(block)
        result.rows |= part.rows
        result.divisors += part.divisors
    doubtful.check_together()
    return result


def _blocks(rows: list[Row]) -> Iterator[list[Row]]:
    meeting: dict[int, list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        for column in row:
            meeting[column].append(number)
    seen = set[int]()
    for start in range(len(rows)):
        if start not in seen:
            seen.add(start)
            block = [start]
            for number in block:
                for column in meeting.keys() & rows[number].keys():
                    block += (new := [each for each in meeting.pop(column) if each not in seen])
                    seen.update(new)
            yield [rows[number] for number in block]


def _matrix(block: list[Row], domain: Any, convert: Callable[[Any], Any]) -> DomainMatrix:
    converted = Memo(convert)
    rows = ({column: value for column, entry in row.items() if (value := converted[entry])} for row in block)
    return DomainMatrix(dict(enumerate(filter(None, rows))), (len(block), 1 + max(map(max, block))), domain)


def _by_pivot(rows: Iterable[Row], convert: Callable[[Any], Any]) -> dict[int, Row]:
    converted = Memo(convert)
    return {
        pivot: {column: converted[entry] for column, entry in row.items() if column != pivot}
        for row in rows
        for pivot in [min(row)]
    }


# Fields with an exact test for zero


def _over_rationals(block: list[Row]) -> dict[int, Row]:
    reduced, _ = _matrix(block, sp.QQ, lambda n: sp.QQ(n.numerator, n.denominator)).rref(method=METHOD)
    return _by_pivot(reduced.to_dod().values(), lambda n: Fraction(int(n.numerator), int(n.denominator)))

METHOD = "GJ"

def _over_field(block: list[Row], domain: Any, leaves: dict[sp.Expr, Any]) -> Echelon:
    """Elimination without fractions ends on the determinant of the pivots' rows and columns."""

    def convert(entry: sp.Expr) -> Any:
        if entry in leaves or entry.is_Rational:
            return leaves[entry] if entry in leaves else domain.from_sympy(entry)
        if entry.is_Pow:
            power = convert(entry.base) ** abs(entry.exp.p)
            return power if entry.exp > 0 else domain.one / power
        return reduce(add if entry.is_Add else mul, map(convert, entry.args))

    matrix = _matrix(block, domain, convert)
    if not domain.is_FractionField:
        return Echelon(_by_pivot(matrix.rref(method="GJ")[0].to_dod().values(), domain.to_sympy))
    reduced, minor, _ = matrix.clear_denoms_rowwise(convert=True)[1].rref_den(method="FF")
    rows = _by_pivot(reduced.to_dod().values(), lambda entry: domain.to_sympy(domain.field.new(entry, minor)))
    return Echelon(rows, [minor.as_expr()])


def _leaves(entry: sp.Expr) -> Iterator[sp.Expr]:
    """What an entry is a rational function of."""
    if entry.is_Add or entry.is_Mul or (entry.is_Pow and entry.exp.is_Integer):
        for each in entry.args:
            yield from _leaves(each)
    elif not entry.is_Rational:
        yield exact(entry, "An entry of a matrix")


def _field_of(leaves: set[sp.Expr]) -> tuple[Any, dict[sp.Expr, Any]] | None:
    """A field of rational functions over a number field, and the leaves in it, if it knows all their relations."""
    free, numbers = sp.sift(sp.ordered(leaves), _is_free, binary=True)
    if len(numbers) > _MOST_ALGEBRAIC or not all(each.is_number and each.is_algebraic for each in numbers):
        return None
    ground, values = sp.construct_domain(numbers, extension=True, field=True) if numbers else (sp.QQ, [])
    if not free:
        return ground, dict(zip(numbers, values, strict=True))
    domain = (ground if numbers else sp.ZZ).frac_field(*free)
    return domain, dict(zip([*numbers, *free], [*map(domain.field.ground_new, values), *domain.gens], strict=True))


def _is_free(leaf: sp.Expr) -> bool:
    """Whether no polynomial relation ties it to the others of its kind. G(x, y) may be ±G(y, x), so it is not."""
    if isinstance(leaf, AppliedUndef | sp.Indexed):
        labels = leaf.indices if isinstance(leaf, sp.Indexed) else leaf.args
        is_plain = all(each.is_Symbol or each.is_Rational for each in labels)
        return is_plain and not leaf.is_zero and not leaf.name.startswith(("G_", "Ginv_"))
    return leaf is sp.pi or (isinstance(leaf, sp.Symbol) and not leaf.is_zero)


# Entries with relations of any kind


class _Doubtful:
    """Elimination that asks of each new entry whether it is zero, and divides only by what is known not to be."""

    def __init__(self, space: FieldSpace | None) -> None:
        self.is_zero = Memo[sp.Expr, bool | None](lambda value: is_zero(value, space))
        self.pivots: list[sp.Expr] = []

    def reduced(self, block: list[Row]) -> Echelon:
        start = len(self.pivots)
        rows = ({column: each for column, value in row.items() if (each := _Entry(value, self))} for row in block)
        reduced, _, _ = sdm_irref(dict(enumerate(filter(None, rows))))
        return Echelon(_by_pivot(reduced.values(), lambda entry: entry.value), self.pivots[start:])

    def check(self, value: sp.Expr) -> None:
        if any(each.free_symbols for each in value.atoms(*JUMPS)):
            raise InputError(
                f"The rank depends on {str(value):.200}, which jumps, and so has no generic value. Give its symbols "
                "values, and take one case at a time."
            )
        if self.is_zero[value] is not False:
            raise InputError(
                f"The rank depends on whether {str(value):.200} is zero, which cannot be decided for all values of its "
                "symbols. Simplify the coefficients, give the symbols values, or put new symbols for the functions."
            )

    def check_together(self) -> None:
        """|x| + x and |x| − x each have a value, but never both at once."""
        if len(pivots := {each for each in self.pivots if each.free_symbols}) > 1:
            self.check(sp.Mul(*pivots))


@dataclass(eq=False)
class _Entry:
    """It has the operations that ``sdm_irref`` asks of a field. The only power is the inverse, of a pivot."""

    value: sp.Expr
    owner: _Doubtful

    def __bool__(self) -> bool:
        return not self.owner.is_zero[self.value]

    def __neg__(self) -> "_Entry":
        return _Entry(-self.value, self.owner)

    def __sub__(self, other: "_Entry") -> "_Entry":
        return _Entry(sp.cancel(self.value - other.value), self.owner)

    def __mul__(self, other: "_Entry") -> "_Entry":
        return _Entry(sp.cancel(self.value * other.value), self.owner)

    def __pow__(self, exponent: int) -> "_Entry":
        self.owner.check(self.value)
        self.owner.pivots.append(self.value)
        return _Entry(self.value**exponent, self.owner)
