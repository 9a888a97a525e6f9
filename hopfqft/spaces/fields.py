"""Fields, and the generators that they give: a field with its labels."""

import re
from collections.abc import Hashable
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import sympy as sp

from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.labels import Point, label_order, labels_of
from hopfqft.foundations.notation import name_latex
from hopfqft.spaces.bound import Bound


@dataclass(frozen=True)
class Field:
    r"""One species of field in a :class:`FieldSpace`: its name, its grade under the sign rule, and its conjugate.

    A field with a ``conjugate`` takes labels, as in :math:`\psi(x)`, and has a propagator only to that conjugate. A
    real field with labels names itself as its conjugate. A field with ``conjugate=None`` takes no labels: it is a
    single generator, as in a :class:`FiniteSpace`.

    >>> hq.FermionicSpace("psi", conjugate="psibar").fields[0]
    Field(name='psi', grade=1, conjugate='psibar')
    """

    name: str
    _: KW_ONLY
    grade: Hashable
    conjugate: str | None = None
    latex: str | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not re.fullmatch(r"(~+\w|[^\W\d])[^\s,;()\[\]']*", self.name):
            raise InputError(
                f"{self.name!r} cannot name a field: start with a letter, and use no space, comma, quote or bracket."
            )

    @property
    def labelled(self) -> bool:
        """Whether the field takes labels."""
        return self.conjugate is not None


def delta(first: "sp.Basic | Generator", second: "sp.Basic | Generator") -> sp.Expr:
    """δ of two points, or ∂first/∂second of two generators.

    A label that is summed over all labels may stand for several. Otherwise different numbers of labels give 0.
    """
    if isinstance(first, Generator) or isinstance(second, Generator):
        if first.at() is not second.at():
            return sp.S.Zero
        first, second = first.point, second.point
    own, other = labels_of(first), labels_of(second)
    if isinstance(first, Point) and isinstance(second, Point):
        return sp.Mul(*map(delta, own, other)) if len(own) == len(other) else sp.S.Zero
    fits = len(own) == len(other) or any(type(each) is Bound and not each.span for each in (first, second))
    symbols = () if fits else (first if len(own) == 1 else second).free_symbols
    if any(type(each) is Bound and not each.span for each in symbols):
        raise InputError(
            f"The summed label in {first} or {second} would have to stand for several labels, and these have no "
            "arithmetic. Sum over each label apart, as in sum_over(phi(-x, mu) * phi(x, mu), x, mu)."
        )
    return sp.KroneckerDelta(first, second) if fits else sp.S.Zero


def as_label(label: Any) -> sp.Basic:
    """A label as a SymPy object. A string names a symbol; it is not parsed."""
    if type(label) is int:
        return sp.Integer(label)
    if isinstance(label, str):
        return sp.Symbol(label)
    if isinstance(label, tuple | sp.Tuple):
        return Point(*map(as_label, label))
    try:
        converted = sp.sympify(label, strict=True)
    except sp.SympifyError:
        converted = None
    if not isinstance(converted, sp.Basic) or converted.is_commutative is False:
        raise KindError(f"A label must be a symbol, a number, a string or a commutative expression, not {label!r}.")
    return converted


class Generator:
    """A basis vector of a field space, with its ``name``, ``grade`` and ``labels``.

    Equal generators are one object, so that monomials hash and compare at the speed of pointers.
    """

    __slots__ = ("__weakref__", "field", "grade", "index", "key", "labels", "name")
    _interned: ClassVar["WeakValueDictionary[Any, Generator]"] = WeakValueDictionary()

    field: Field
    index: int
    labels: tuple[sp.Basic, ...]
    name: str
    grade: Any
    key: tuple[Any, ...]

    def __new__(cls, field: Field, index: int, labels: tuple[sp.Basic, ...] = ()) -> "Generator":
        generator = cls._interned.get((field, index, labels))
        if generator is None:
            generator = object.__new__(cls)
            generator.field, generator.index, generator.labels = field, index, labels
            generator.name, generator.grade = field.name, field.grade
            generator.key = (index, *(zip(*map(label_order, labels), strict=True) if labels else ((), ())))
            generator = cls._interned.setdefault((field, index, labels), generator)
        return generator

    def __reduce__(self) -> tuple[Any, ...]:
        return Generator, (self.field, self.index, self.labels)

    def at(self, *labels: sp.Basic) -> "Generator":
        """The same field with other labels."""
        return Generator(self.field, self.index, labels)

    @property
    def point(self) -> sp.Basic:
        """The labels as one argument of a propagator."""
        return self.labels[0] if len(self.labels) == 1 else Point(*self.labels)

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.labels))})" if self.labels else self.name

    def latex(self, symbol: str | None = None) -> str:
        """The generator in LaTeX, with the given symbol for its field."""
        symbol = symbol or name_latex(self.name)
        return f"{symbol}({', '.join(map(sp.latex, self.labels))})" if self.labels else symbol
