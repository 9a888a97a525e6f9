"""The reduced echelon form of a sparse matrix of scalars, in which no pivot is a hidden zero.

The matrix falls into blocks that share no column. Each is reduced over the smallest field that holds its entries.
Where SymPy has none with an exact test for zero, each pivot must be shown to have a value that is not 0.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import gcd, lcm, prod
from typing import Any, TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import sdm_irref
from sympy.polys.rings import PolyElement

from hopfqft.algebra.raw import Ring, accumulate, cleaned, common_ring, constant_term, inverse_of, scalar
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import pulse
from hopfqft.foundations.scalars import common_denominator, native, symbolic
from hopfqft.foundations.vanishing.decision import is_zero, undecided
from hopfqft.foundations.vanishing.exact_fields import ExactField, field_of
from hopfqft.spaces.space import FieldSpace

#: {column: entry}
#: The entries are coefficients at first, and then whatever the elimination works in.
Row: TypeAlias = dict[int, Any]

#: Functions that can be zero on a whole region and not on another, so that no value of them is the generic one.
JUMPS = (sp.KroneckerDelta, sp.LeviCivita, sp.Piecewise, sp.DiracDelta, sp.Heaviside, sp.sign, sp.floor, sp.ceiling)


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


def echelon(rows: Iterable[Row], space: FieldSpace | None, ring: Ring | None = None) -> Echelon:
    """The space says which propagators are symmetric. The ring is that of an algebra with relations."""
    result, doubtful = Echelon(), _Doubtful(space)
    for block in _blocks([row for row in rows if row]):
        if all(type(entry) is int or type(entry) is Fraction for row in block for entry in row.values()):
            result.rows |= _over_rationals(block)
            continue
        if ring is not None and (part := _over_ring(block, ring)):
            result.rows |= part.rows
            result.divisors += part.divisors
            continue
        block = [{column: symbolic(entry) for column, entry in row.items()} for row in block]
        if scalars := field_of({entry for row in block for entry in row.values()}, space):
            part = _over_field(block, scalars)
        else:
            reduced, pivots = doubtful.reduced(block)
            part = Echelon(_by_pivot(reduced, native), pivots)
        result.rows |= part.rows
        result.divisors += part.divisors
    doubtful.check_together()
    return result


def _blocks(rows: list[Row]) -> Iterator[list[Row]]:
    """Each has its short rows last, since pivots are taken from the end."""
    first: dict[int, int] = {}  # each row is linked to the first that has the same column
    links = [(first.setdefault(column, number), number) for number, row in enumerate(rows) for column in row]
    for block in connected_parts(range(len(rows)), links):
        yield sorted((rows[number] for number in block), key=len, reverse=True)


def _width(block: list[Row]) -> int:
    return len(set[int]().union(*block))


def _is_dense(block: list[Row]) -> bool:
    return 2 * sum(map(len, block)) > len(block) * _width(block)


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
    """In a dense matrix of integers a row's common factor is mostly a minor, which SymPy's method knows in advance."""
    if _width(block) > 8 and _is_dense(block) and all(type(n) is int for row in block for n in row.values()):
        reduced, minor, _ = _matrix(block, sp.ZZ, sp.ZZ).rref_den(method="FF")
        return _by_pivot(reduced.to_dod().values(), lambda n: native(Fraction(int(n), int(minor))))
    return _with_coprime_rows(block)


def _with_coprime_rows(block: list[Row]) -> dict[int, Row]:
    """Gauss–Jordan elimination on rows of coprime integers, which spares cancelling a fraction at every step."""
    reduced: dict[int, Row] = {}
    holding: dict[int, set[int]] = defaultdict(set)  # the pivots of the rows that may have an entry in a column
    for row in sorted(block, key=lambda row: (-min(row), len(row))):
        scale = common_denominator(row.values())
        row = {column: entry.numerator * (scale // entry.denominator) for column, entry in row.items()}
        if row := _cleared(row, {column: reduced[column] for column in row if column in reduced}):
            pivot = min(row)
            changed = [each for each in holding.pop(pivot, ()) if pivot in reduced[each]]
            for each in changed:
                reduced[each] = _cleared(reduced[each], {pivot: row})
            reduced[pivot] = row
            for column in row:
                holding[column].update(changed, [pivot])
    return {
        pivot: {column: Fraction(n, lead) if n % lead else n // lead for column, n in row.items()}
        for pivot, row in reduced.items()
        for lead in [row.pop(pivot)]
    }


def _cleared(row: Row, pivot_rows: dict[int, Row]) -> Row:
    """A multiple of the row, less those of the pivots' rows that make it 0 in their columns."""
    scale = lcm(*[other[pivot] // gcd(other[pivot], row[pivot]) for pivot, other in pivot_rows.items()])
    total = row.copy() if scale == 1 else {column: scale * n for column, n in row.items()}
    for pivot, other in pivot_rows.items():
        factor = total[pivot] // other[pivot]
        for column, n in other.items():
            total[column] = total.get(column, 0) - factor * n
    common = gcd(*total.values())
    return {column: n // common for column, n in total.items() if n}


def _over_ring(block: list[Row], ring: Ring) -> Echelon | None:
    """For series and for algebraic numbers, and otherwise ``None``. A pivot must have a constant term."""
    ring = common_ring(ring, [entry for row in block for entry in row.values()])
    if ring.contents.generic and not ring.modulus:
        return None
    ring.require_independent()
    reduced, waiting, minor = dict[int, Row](), list[Row](), 1

    def cleared(row: Row, pivots: Iterable[int]) -> Row:
        total = dict(row)
        for pivot in pivots:
            accumulate(total, reduced[pivot].items(), -total.pop(pivot))
        return cleaned(total)

    for row in map(ring.settled, reversed(block)):
        pulse()
        row = cleared(row, row.keys() & reduced.keys())
        if (pivot := min((column for column, entry in row.items() if constant_term(entry)), default=None)) is None:
            waiting.append(row)
            continue
        minor, factor = minor * row[pivot], inverse_of(row.pop(pivot))
        reduced[pivot] = {column: entry * factor for column, entry in row.items()}
        reduced |= {other: cleared(each, [pivot]) for other, each in reduced.items() if pivot in each}
    for row in waiting:
        for entry in cleared(row, row.keys() & reduced.keys()).values():
            raise InputError(
                f"Modulo {sp.Pow(*ring.modulus)} there is no basis, since the elimination would have to divide by "  # type: ignore[misc]
                f"{symbolic(entry)}. Take one order at a time, with coeff and solve_for."
            )
    rows = {pivot: {column: scalar(entry) for column, entry in row.items()} for pivot, row in reduced.items()}
    return Echelon(rows, [sp.numer(sp.together(symbolic(constant_term(minor))))] if ring.contents.generic else [])


def _over_field(block: list[Row], scalars: ExactField) -> Echelon:
    """The divisor is the determinant of the pivots' rows and columns."""
    domain, matrix = scalars.domain, _matrix(block, scalars.domain, scalars.convert)
    if not domain.is_FractionField:
        return Echelon(_by_pivot(matrix.rref(method="GJ")[0].to_dod().values(), domain.to_sympy))
    has_many_symbols = len(domain.gens) >= min(len(block), _width(block))
    # With many symbols, or in a dense matrix of polynomials, to cancel each fraction would take longest.
    if has_many_symbols or (len(block) <= _width(block) and _is_dense(block) and _little_cancels(matrix)):
        reduced, minor, leading = matrix.clear_denoms_rowwise(convert=True)[1].rref_den(method="FF")
        if has_many_symbols or len(leading) == len(block):  # else the minor depends on a choice of rows
            rests = _by_pivot(reduced.to_dod().values(), lambda entry: domain.to_sympy(domain.field.new(entry, minor)))
            return Echelon(rests, [minor.as_expr()])
    rows, pivots = _Elimination().reduced(matrix.to_dod().values())
    return Echelon(_by_pivot(rows, domain.to_sympy), [prod(pivots, start=domain.one).numer.as_expr()])


def _little_cancels(matrix: DomainMatrix) -> bool:
    """Whether it holds rational polynomials, and no row or column has a factor that would pile up in the minors."""
    lines = [line.values() for each in (matrix, matrix.transpose()) for line in each.to_dod().values()]
    return matrix.domain.domain.is_ZZ and all(
        all(entry.denom.is_ground for entry in line) and reduce(PolyElement.gcd, (x.numer for x in line)).is_ground
        for line in lines
    )


# Watching the pivots


class _Elimination:
    """SymPy's sparse Gauss–Jordan elimination, which also tells what it divided by."""

    def __init__(self) -> None:
        self.pivots: list[Any] = []

    def reduced(self, block: Iterable[Row]) -> tuple[list[Row], list[Any]]:
        start = len(self.pivots)
        rows = ({column: each for column, value in row.items() if (each := _Entry(value, self))} for row in block)
        reduced = sdm_irref(dict(enumerate(filter(None, rows))))[0].values()
        return [{column: entry.value for column, entry in row.items()} for row in reduced], self.pivots[start:]

    def normal(self, value: Any) -> Any:
        return value

    def vanishes(self, value: Any) -> bool:
        return not value

    def inverse(self, pivot: Any) -> Any:
        self.pivots.append(pivot)
        return 1 / pivot


class _Doubtful(_Elimination):
    """For expressions with relations of any kind. It divides only by what is known not to be zero."""

    def __init__(self, space: FieldSpace | None) -> None:
        super().__init__()
        self._is_zero = Memo[sp.Expr, bool | None](lambda value: is_zero(value, space))

    def normal(self, value: sp.Expr) -> sp.Expr:
        return value if value.is_Atom else sp.cancel(value)

    def vanishes(self, value: sp.Expr) -> bool:
        return bool(self._is_zero[value])

    def inverse(self, pivot: sp.Expr) -> sp.Expr:
        self._check(pivot)
        return super().inverse(pivot)

    def check_together(self) -> None:
        """|x| + x and |x| − x each have a value, but never both at once."""
        if len(pivots := {each for each in self.pivots if each.free_symbols}) > 1:
            self._check(sp.Mul(*pivots))

    def _check(self, value: sp.Expr) -> None:
        if any(each.free_symbols for each in value.atoms(*JUMPS)):
            raise InputError(
                f"The rank depends on {value!s:.200}, which jumps, and so has no generic value. Give its symbols "
                "values, and take one case at a time."
            )
        if self._is_zero[value] is not False:
            raise undecided(value, "The rank")


@dataclass(eq=False, slots=True)
class _Entry:
    """It has the operations that ``sdm_irref`` asks of a field. The only power is the inverse, of a pivot."""

    value: Any
    owner: _Elimination

    def __bool__(self) -> bool:
        return not self.owner.vanishes(self.value)

    def __neg__(self) -> "_Entry":
        return _Entry(-self.value, self.owner)

    def __sub__(self, other: "_Entry") -> "_Entry":
        return _Entry(self.owner.normal(self.value - other.value), self.owner)

    def __mul__(self, other: "_Entry") -> "_Entry":
        return _Entry(self.owner.normal(self.value * other.value), self.owner)

    def __pow__(self, exponent: int) -> "_Entry":
        return _Entry(self.owner.inverse(self.value), self.owner)
