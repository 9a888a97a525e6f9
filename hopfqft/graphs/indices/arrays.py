"""The arrays that a user gives to ``contract``: checks of their shapes and symmetries, and conversion of entries."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from math import inf
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from hopfqft.algebra.raw import coefficient, renewed, scalar
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, KindError, OutOfRangeError
from hopfqft.foundations.scalars import common_denominator, native, symbolic
from hopfqft.graphs.model import Model
from hopfqft.spaces.signs import KoszulRule

Array: TypeAlias = NDArray[Any]


class Scaled(NamedTuple):
    """An array over a common denominator, so that exact sums see only integers."""

    array: Array
    denominator: int


class Arrays:
    """The arrays of a theory. All hold exact coefficients, or else all hold floats of one ``dtype``."""

    def __init__(self, theory: Model, propagators: Any, vertices: Any, tolerance: Any) -> None:
        if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 <= float(tolerance) < inf:
            raise InputError(f"The tolerance must be a number of at least 0, not {tolerance!r}.")
        self._theory, self._tolerance = theory, float(tolerance)
        given: dict[str | int, Any] = {}
        given |= {self._field(name): value for name, value in _items(propagators, "propagators", "{'psi': G}")}
        given |= {self._kind(kind): value for kind, value in _items(vertices, "vertices", "{0: V}")}
        self._given = {key: _read(value, self._name(key)) for key, value in given.items()}
        for key, array in self._given.items():
            if isinstance(key, str):
                self._check_propagator(key, array)
            else:
                self._check_vertex(key, array)
        floats = [array.dtype for array in self._given.values() if array.dtype != object]
        self.is_exact = not floats
        self._scaled = {
            key: _over_denominator(array) if self.is_exact else Scaled(as_floats(array, self._name(key)), 1)
            for key, array in self._given.items()
        }

    def __getitem__(self, key: str | int) -> Scaled:
        """The propagator of a field, or the vertex of a kind."""
        if key not in self._scaled:
            argument = "propagators" if isinstance(key, str) else "vertices"
            raise InputError(f"{self._name(key)} is missing. Add {key!r} to {argument}.")
        return self._scaled[key]

    def components(self, name: str) -> int:
        """How many a field has."""
        return len(self[self._line(name)].array)

    def _line(self, name: str) -> str:
        field = self._theory.field(name)
        return field.conjugate if field.barred else field.name

    def _name(self, key: str | int) -> str:
        if isinstance(key, str):
            return f"The propagator of {key}"
        return f"The array of vertex {key}, [{', '.join(self._theory.vertices[key].fields)}],"

    def _field(self, name: Any) -> str:
        if (line := self._line(name)) != name:
            raise InputError(f"Give the propagator under {line!r}, not {name!r}: it is the matrix ⟨{line} {name}⟩.")
        return line

    def _kind(self, kind: Any) -> int:
        number = whole_number(kind, "A key of vertices, which is a position in theory.vertices,")
        if number >= (count := len(self._theory.vertices)):
            raise OutOfRangeError(f"There is no vertex of kind {number}: the theory has {count}, counted from 0.")
        return number

    def _check_propagator(self, name: str, array: Array) -> None:
        if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
            raise InputError(f"{self._name(name)} must be a square matrix with entries, not of shape {array.shape}.")
        if not self._theory.field(name).charged:
            self._check_symmetry(name, array, name, 0, 1)

    def _check_vertex(self, kind: int, array: Array) -> None:
        fields = self._theory.vertices[kind].fields
        if array.ndim != len(fields) or not array.size:
            raise InputError(
                f"{self._name(kind)} must have {len(fields)} axes with entries, not the shape {array.shape}."
            )
        # A field without a propagator is in none of the graphs, or is missed there.
        sizes = {self._line(name): size for name, size in zip(fields, array.shape, strict=True)}
        sizes |= {name: len(self._given[name]) for name in sizes if name in self._given}
        if array.shape != (shape := tuple(sizes[self._line(name)] for name in fields)):
            raise InputError(
                f"{self._name(kind)} must have the shape {shape} to fit the propagators, not {array.shape}."
            )
        for a, b in combinations(range(len(fields)), 2):
            if fields[a] == fields[b]:
                self._check_symmetry(kind, array, fields[a], a, b)

    def _check_symmetry(self, key: str | int, array: Array, name: str, a: int, b: int) -> None:
        grade = int(self._theory.field(name).odd)
        sign = KoszulRule().sign(grade, grade)
        exchanged = sign * array.swapaxes(a, b)
        difference = array - exchanged
        if array.dtype == object:
            faults, remark = mapped(lambda entry: bool(renewed(scalar(entry))), difference).astype(bool), ""
            faults &= array != exchanged  # a series does not cancel against itself
        else:
            faults = abs(difference) > self._tolerance * abs(array).max()
            remark = f", beyond tolerance={self._tolerance:g} times its largest entry"
        if faults.any():
            place = np.argwhere(faults)[0].tolist()
            other = [place[{a: b, b: a}.get(axis, axis)] for axis in range(array.ndim)]
            entries = {f"{each} is {array[tuple(each)]}": None for each in (place, other)}
            raise InputError(
                f"{self._name(key)} must be {'anti' * (sign < 0)}symmetric in the axes {a} and {b}, which both belong "
                f"to {name}. But the entry {' and '.join(entries)}{remark}."
            )


def mapped(function: Callable[[Any], Any], array: Array) -> Array:
    """An array of objects, whatever NumPy would make of the values. ``flat`` would allow only 32 axes."""
    return np.fromiter(map(function, array.ravel()), object, array.size).reshape(array.shape)


def as_floats(array: Array, what: str) -> Array:
    """Real numbers if they all are, and otherwise complex ones."""
    if array.dtype != object:
        return array
    try:
        numbers = mapped(scalar, array).astype(complex)
    except (TypeError, OverflowError):
        raise KindError(
            f"{what} holds a symbol or a huge number, which cannot be mixed with floats. Substitute numbers, or make "
            "all arrays exact."
        ) from None
    return numbers if numbers.imag.any() else numbers.real


def _items(value: Any, name: str, example: str) -> Iterator[tuple[Any, Any]]:
    if not isinstance(value, Mapping):
        raise KindError(f"{name} must be a dictionary of arrays, such as {example}, not a {type(value).__name__}.")
    return iter(value.items())


def _read(value: Any, what: str) -> Array:
    """Floats of at least double precision, or exact coefficients. Integers become Python's, which do not overflow."""
    if np.ma.is_masked(value):
        raise InputError(f"{what} has masked entries. Fill them in.")
    try:
        # Left to itself, NumPy would round a list of large integers.
        array = np.asarray(value, dtype=None if isinstance(value, np.ndarray) else object)
    except ValueError:
        raise InputError(f"{what} must be an array, whose rows are equally long.") from None
    if array.dtype.kind in "biu":
        return (array.view(np.uint8) if array.dtype == bool else array).astype(object)
    if array.dtype.kind not in "fcO":
        raise KindError(f"{what} must hold numbers or SymPy expressions, not {array.dtype}.")
    if array.dtype == object:
        array = mapped(
            lambda entry: entry if _is_float(entry) else coefficient(entry, f"{what} has an entry that"), array
        )
        if not any(map(_is_float, array.ravel())):
            return array
    array = as_floats(array, what)
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite, but it holds {array[~np.isfinite(array)][0]}.")
    return array.astype(np.promote_types(array.dtype, float), copy=False)


def _is_float(entry: Any) -> bool:
    if isinstance(entry, sp.Expr):
        return bool(entry.is_number and entry.has(sp.Float))
    return isinstance(entry, float | complex | np.inexact)


def _over_denominator(array: Array) -> Scaled:
    denominator = common_denominator(array.ravel())
    return Scaled(mapped(lambda entry: native(entry * denominator), array) if denominator > 1 else array, denominator)


def as_expressions(array: Array, denominator: int) -> Array:
    """Exact entries as users get them."""
    return mapped(lambda entry: symbolic(scalar(renewed(scalar(entry * Fraction(1, denominator))))), array)
