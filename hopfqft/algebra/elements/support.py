"""The first argument of an element: its basis monomials, which SymPy cannot reorder."""

from collections.abc import Iterable, Mapping
from math import prod
from typing import TYPE_CHECKING, Any

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.terms import Key, Terms, add_to, cleaned
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.scalars import is_scalar
from hopfqft.spaces.fields import as_label

if TYPE_CHECKING:
    from hopfqft.algebra.abstract.graded import GradedAlgebra


def as_coefficient(value: Any) -> Coefficient:
    """What SymPy has made of a coefficient."""
    value = sp.sympify(value, strict=True)
    if not is_scalar(value):
        raise KindError("A coefficient must stay a scalar. Multiply by an element rather than substitute one.")
    return renewed(value)


def labels_in(algebra: "GradedAlgebra", keys: Iterable[Key]) -> tuple[sp.Basic, ...]:
    """The labels of the fields, each once."""
    if algebra.base.field_space is None:
        return ()
    fields = dict.fromkeys(field for factors, _ in keys for basis in factors for field in basis)
    return tuple(dict.fromkeys(label for field in fields for label in field.labels))


def relabelled(algebra: "GradedAlgebra", terms: Terms, renaming: Mapping[sp.Basic, sp.Basic]) -> Terms:
    """The terms with other labels. The fields are sorted again, with their signs."""
    if all(old == new for old, new in renaming.items()):
        return terms
    base: Any = algebra.base
    renamed = Memo[Any, Any](lambda basis: base.monomial([g.at(*map(renaming.__getitem__, g.labels)) for g in basis]))
    total: Terms = {}
    for (factors, edges), value in terms.items():
        signs, monomials = zip(*map(renamed.__getitem__, factors), strict=True)
        add_to(total, (monomials, edges), prod(signs) * value)
    return cleaned(total)


class Support(sp.Basic):  # type: ignore[misc]
    """SymPy sees only the labels, as ``args``."""

    __slots__ = ("algebra", "labels", "monomials")

    def __new__(cls, algebra: "GradedAlgebra", monomials: tuple[Key, ...]) -> Any:
        labels = labels_in(algebra, monomials)
        return cls._with(algebra, monomials, labels, labels)

    @classmethod
    def _with(cls, algebra: "GradedAlgebra", monomials: tuple[Key, ...], old: tuple[Any, ...], new: Any) -> Any:
        support = sp.Basic.__new__(cls, *new)
        support.algebra, support.monomials, support.labels = algebra, monomials, old
        return support

    @property
    def func(self) -> Any:
        return self._relabelled

    def _relabelled(self, *labels: Any) -> Any:
        return self._with(self.algebra, self.monomials, self.labels, map(as_label, labels))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Support._with, (self.algebra, self.monomials, self.labels, self.args)

    def terms(self, coefficients: list[Coefficient]) -> Terms:
        """The monomials with their present labels, times the coefficients."""
        terms = {key: value for key, value in zip(self.monomials, coefficients, strict=True) if value}
        return relabelled(self.algebra, terms, dict(zip(self.labels, self.args, strict=True)))

    def matches(self, other: Any, *arguments: Any, **options: Any) -> Any:
        same = isinstance(other, Support) and (self.algebra, self.monomials) == (other.algebra, other.monomials)
        return super().matches(other, *arguments, **options) if same else None

    def as_numer_denom(self) -> Any:
        raise NotImplementedError  # which tells SymPy's partial fractions, and so its sums, to pass this by

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Support):
            return False
        return bool((self.algebra, self.monomials, self.args) == (other.algebra, other.monomials, other.args))

    def __hash__(self) -> int:
        return hash((self.monomials, self.args))

    def _hashable_content(self) -> tuple[Any, ...]:
        return len(self.monomials), repr(self.monomials), *self.args

    def _sympystr(self, printer: Any) -> str:
        return f"<{len(self.monomials)} monomials>"

    _sympyrepr = _sympystr
