"""Spaces with finitely many generators and a propagator matrix."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from hopfqft.foundations.arguments import names
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Scalar, exact
from hopfqft.spaces.fields import Field, Generator
from hopfqft.spaces.space import FieldSpace, MissingPropagatorError


class FiniteSpace(FieldSpace):
    r"""Finitely many even and odd generators, with a matrix :math:`G_{ab} = \langle \phi_a \phi_b \rangle`.

    The matrix lists the even generators first. It must be invertible, symmetric on the even generators,
    antisymmetric on the odd ones and zero between the two; its entries may be symbolic. Without a matrix the space
    still has its Hopf algebra, but no edges to write out.

    >>> W = hq.FiniteSpace(even="a", odd="c d", propagator=[[1, 0, 0], [0, 0, 1], [0, -1, 0]])
    >>> a, c, d = hq.SymmetricAlgebra(W).fields
    >>> d * a * c
    -a*c*d
    """

    def __init__(self, *, even: str | Sequence[str] = (), odd: str | Sequence[str] = (), propagator: Any = None):
        self._even, self._odd = names(even, "even"), names(odd, "odd")
        self._fields = tuple(
            Field(name, grade=grade) for grade, group in enumerate([self._even, self._odd]) for name in group
        )
        if not self.generators_by_name:
            raise InputError("A FiniteSpace needs at least one generator, in even= or odd=.")
        self._matrix = None if propagator is None else _square(propagator, len(self._fields))
        if self._matrix is not None:
            self.inverse_entries  # noqa: B018 (a singular or wrongly symmetric matrix is refused here)

    @property
    def fields(self) -> tuple[Field, ...]:
        return self._fields

    def propagator(self, a: Generator, b: Generator, /) -> Scalar:
        if self._matrix is None:
            raise MissingPropagatorError(f"{self} has no propagator. Give it one with propagator=.")
        return self._matrix[self.generators_by_name[a.name].index][self.generators_by_name[b.name].index]

    def __repr__(self) -> str:
        parts = [f"{key}={' '.join(group)!r}" for key, group in [("even", self._even), ("odd", self._odd)] if group]
        return f"FiniteSpace({', '.join(parts)})"


def _square(matrix: Any, size: int) -> list[list[Scalar]]:
    try:
        rows = [_in_order(row) for row in _in_order(matrix.tolist() if isinstance(matrix, sp.MatrixBase) else matrix)]
    except TypeError:
        rows = []
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(f"The propagator must be a {size}×{size} matrix, with a row for each generator.")
    return [[exact(entry, "An entry of the propagator") for entry in row] for row in rows]


def _in_order(items: Any) -> list[Any]:
    """A dictionary or a set is no matrix and no row."""
    return [] if isinstance(items, Mapping | set | frozenset) else list(items)
