"""Spaces of bosons and fermions that carry labels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import sympy as sp

from hopfqft.foundations.arguments import names
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.heads import Head, given_out
from hopfqft.foundations.plugins import overrides
from hopfqft.spaces.fields import Field, Generator
from hopfqft.spaces.lines import PropagatorLine, unknown_line
from hopfqft.spaces.space import FieldSpace


class _LabelledSpace(FieldSpace):
    _grade: ClassVar[int]

    def __init__(self, name: str, *, conjugate: str | None = None, latex: str | Sequence[str] | None = None) -> None:
        declared = list(dict.fromkeys([name, name if conjugate is None else conjugate]))
        for each in declared:
            if len(names(each, "A field")) != 1:
                raise InputError(f"{each!r} is not one name. Add one space for each field: V + W.")
        if isinstance(latex, str):
            latex = [latex, rf"\overline{{{latex}}}"][: len(declared)]
        if latex is not None and len(latex) != len(declared):
            raise InputError(f"latex must give one symbol for each of {', '.join(declared)}, not {latex!r}.")
        self._fields = tuple(
            Field(each, grade=self._grade, conjugate=declared[-1 - index], latex=latex[index] if latex else None)
            for index, each in enumerate(declared)
        )

    @property
    def fields(self) -> tuple[Field, ...]:
        return self._fields

    @property
    def labels_alike(self) -> bool:  # type: ignore[override]
        return not overrides(self, _LabelledSpace, ["propagator"])

    def propagator(self, a: Generator, b: Generator, /) -> sp.Expr:
        if a.field.conjugate != b.name:
            return sp.S.Zero
        if a.name != self._fields[0].name:
            return self.sign_rule.sign(a.grade, b.grade) * given_out(self._head)(b.point, a.point)
        return given_out(self._head)(a.point, b.point)

    @cached_property
    def _line(self) -> PropagatorLine:
        return unknown_line(self.generators_by_name[self._fields[0].name], self.sign_rule)

    @property
    def _head(self) -> Head:
        assert self._line.head is not None
        return self._line.head

    @cached_property
    def lines(self) -> dict[str, PropagatorLine]:
        """A subclass's own propagator may still be made of G.

        :meta private:
        """
        name = self._fields[0].name
        if not overrides(self, _LabelledSpace, ["propagator"]):
            return {name: self._line}
        own = super().lines[name]
        return {name: replace(own, head=own.head or self._head)}

    def __repr__(self) -> str:
        conjugate = f", conjugate={self._fields[1].name!r}" if len(self._fields) > 1 else ""
        return f"{type(self).__name__}({self._fields[0].name!r}{conjugate})"


class BosonicSpace(_LabelledSpace):
    r"""A commuting field with any labels: real, or charged if it has a ``conjugate``.

    .. math:: \langle \phi(x)\, \bar\phi(y) \rangle = G_\phi(x, y)

    ``latex`` is the field's symbol, or a pair with its conjugate's.

    >>> (phi,) = hq.SymmetricAlgebra(hq.BosonicSpace("phi")).fields
    >>> phi(y) * phi(x)
    phi(x)*phi(y)
    """

    _grade = 0


class FermionicSpace(_LabelledSpace):
    r"""An anticommuting field with any labels: Majorana, or Dirac if it has a ``conjugate``.

    .. math:: \langle \psi(x)\, \bar\psi(y) \rangle = G_\psi(x, y) = -\langle \bar\psi(y)\, \psi(x) \rangle

    ``latex`` is the field's symbol, or a pair with its conjugate's.

    >>> psi, psibar = hq.SymmetricAlgebra(hq.FermionicSpace("psi", conjugate="psibar")).fields
    >>> psibar(y) * psi(x)
    -psi(x)*psibar(y)
    """

    _grade = 1
