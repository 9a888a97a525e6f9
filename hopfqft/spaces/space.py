"""The abstract field space: fields, a sign rule and a propagator."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.heads import Heads
from hopfqft.foundations.plugins import Abstract, dispatch
from hopfqft.foundations.scalars import Scalar, exact, normal, symbolic
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.spaces.fields import Field, Generator
from hopfqft.spaces.lines import PropagatorLine, line_from
from hopfqft.spaces.signs import KoszulRule, SignRule


class MissingPropagatorError(InputError):
    """A space was declared without a propagator, and now one is needed."""


class FieldSpace(Abstract):
    r"""A graded vector space :math:`V` of field operators, with an even, graded-symmetric propagator.

    .. math:: G(a, b) = \langle \phi_a \phi_b \rangle = \chi(|a|, |b|)\, G(b, a)

    A subclass gives :attr:`fields` and :meth:`propagator`, and a ``sign_rule`` unless it is the Koszul rule.
    ``V + W`` is the direct sum.

    >>> class Chain(hq.FieldSpace):
    ...     fields = (hq.Field("u1", grade=0), hq.Field("u2", grade=0))
    ...     def propagator(self, a, b):
    ...         return 2 if a.name == b.name else 1
    >>> hq.R(hq.SymmetricAlgebra(Chain()), 1, 1).doit()
    2*u1**2/3 - 2*u1*u2/3 + 2*u2**2/3
    """

    sign_rule: SignRule = KoszulRule()
    #: Whether :meth:`propagator` is one formula in the labels, which stays true when others are substituted for them.
    #: Only then can it be summed over a range that is not written out.
    labels_alike = False

    @property
    @abstractmethod
    def fields(self) -> Sequence[Field]:
        """The fields, in the order in which they stand in a monomial."""

    @abstractmethod
    def propagator(self, a: Generator, b: Generator, /) -> Scalar:
        """G(a, b) for two generators, each of which has a ``name``, a ``grade`` and a tuple of ``labels``."""

    def __add__(self, other: "FieldSpace") -> "FieldSpace":
        return instance(dispatch("direct_sum", self, other), FieldSpace, "A direct sum")  # type: ignore[type-abstract]

    def __radd__(self, other: Any) -> "FieldSpace":
        return self if other == 0 else NotImplemented

    @cached_property
    def generators_by_name(self) -> dict[str, Generator]:
        """One generator for each field, without labels.

        :meta private:
        """
        fields = [instance(field, Field, f"Each field of {type(self).__name__}") for field in self.fields]
        for name, count in Counter(field.name for field in fields).items():
            if count > 1:
                raise InputError(f"The field {name!r} is declared twice. Give each field its own name.")
        generators = {field.name: Generator(field, index) for index, field in enumerate(fields)}
        for field in fields:
            if field.conjugate is None:
                continue
            partner = generators.get(field.conjugate)
            if partner is None or partner.field.conjugate != field.name:
                raise InputError(f"{field.name} and {field.conjugate} must both be declared, each naming the other.")
            if self.sign_rule.add(field.grade, partner.grade) != self.sign_rule.neutral:
                raise InputError(f"The propagator must be even: {field.name} and {partner.name} have unequal grades.")
        return generators

    @cached_property
    def inverse_entries(self) -> list[tuple[Generator, Generator, Scalar]]:
        """The entries of G⁻¹ that are not zero, between the fields without labels.

        :meta private:
        """
        basis = [generator for generator in self.generators_by_name.values() if not generator.field.labelled]
        entries = {(a, b): symbolic(exact(self.propagator(a, b), "A propagator")) for a, b in product(basis, basis)}
        for (a, b), entry in entries.items():
            is_even = self.sign_rule.add(a.grade, b.grade) == self.sign_rule.neutral
            if not is_even and not decided_zero(entry, "The propagator"):
                raise InputError(f"The propagator must be even, but G({a}, {b}) = {entry} joins different grades.")
            sign = self.sign_rule.sign(a.grade, b.grade)
            if not decided_zero(entry - sign * entries[b, a], "The propagator's symmetry"):
                raise InputError(
                    f"The propagator must be {'symmetric' if sign > 0 else 'antisymmetric'} in {a} and {b}, "
                    f"but G({a}, {b}) = {entry} and G({b}, {a}) = {entries[b, a]}."
                )
        if not basis:
            return []
        inverse = _inverted(sp.Matrix(len(basis), len(basis), list(entries.values())))
        return [(a, b, normal(entry)) for (a, b), entry in zip(entries, inverse, strict=True) if entry != 0]

    @cached_property
    def conjugate_pairs(self) -> list[tuple[Generator, Generator]]:
        """Each field that takes labels, with its conjugate.

        :meta private:
        """
        generators = self.generators_by_name
        return [(a, generators[a.field.conjugate]) for a in generators.values() if a.field.conjugate is not None]

    @cached_property
    def lines(self) -> dict[str, PropagatorLine]:
        """For each field with labels that does not come after its conjugate, its propagator and the inverse.

        :meta private:
        """
        pairs = (pair for pair in self.conjugate_pairs if pair[0].index <= pair[1].index)
        return {pair[0].name: line_from(self.propagator, pair, self.sign_rule, self.labels_alike) for pair in pairs}

    @cached_property
    def heads(self) -> Heads:
        """The functions G and G⁻¹, with their symmetries.

        :meta private:
        """
        heads = (head for line in self.lines.values() for head in (line.head, line.inverse_head) if head)
        return Heads(sorted(heads, key=lambda head: len(head.symmetries)))  # two lines may share a function

    @cached_property
    def _value(self) -> tuple[Any, ...]:
        """What makes two spaces the same: their sign rule, fields and propagator."""
        point = sp.Symbol("x"), sp.Symbol("y")
        lines = tuple(self.propagator(a.at(point[0]), b.at(point[1])) for a, b in self.conjugate_pairs)
        try:
            inverse = self.inverse_entries
        except MissingPropagatorError:
            inverse = None
        return self.sign_rule, tuple(self.fields), inverse, lines

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, FieldSpace) and self._value == other._value)

    def __hash__(self) -> int:
        return hash(tuple(self.generators_by_name))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({' '.join(self.generators_by_name)!r})"


def _inverted(matrix: sp.Matrix) -> sp.Matrix:
    singular = InputError("The propagator is singular, and an edge needs its inverse. Its determinant is 0.")
    exact_matrix = DomainMatrix.from_Matrix(matrix).to_field()
    # Entries such as sin(x) or sqrt(2) are related in ways that rational arithmetic does not see.
    if not all(entry.is_rational_function() and not entry.has(sp.Function, sp.Pow) for entry in matrix):
        for divisor in (each.base for each in matrix.atoms(sp.Pow) if each.exp.is_negative):
            if decided_zero(divisor, "The propagator"):
                raise InputError(f"The propagator divides by {divisor!s:.200}, which is zero.")
        if decided_zero(exact_matrix.domain.to_sympy(exact_matrix.det()), "The propagator's inverse"):
            raise singular
    try:
        return exact_matrix.inv().to_Matrix()
    except DMNonInvertibleMatrixError:
        raise singular from None
