"""The first argument of an element: its basis monomials, which SymPy cannot reorder."""

from typing import TYPE_CHECKING, Any

import sympy as sp

from hopfqft.algebra.terms import Key, Terms, accumulate
from hopfqft.foundations.scalars import Scalar
from hopfqft.spaces.fields import as_label

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra


class Support(sp.Basic):  # type: ignore[misc]
    """SymPy sees only the labels, as ``args``. When it changes them, the fields are sorted again, with their signs."""

    __slots__ = ("algebra", "labels", "monomials")

    def __new__(cls, algebra: "GradedAlgebra", monomials: tuple[Key, ...]) -> Any:
        found = (label for factors, _ in monomials for basis in factors for label in algebra.base._labels(basis))
        labels = tuple(dict.fromkeys(found))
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

    def terms(self, coefficients: list[Scalar]) -> Terms:
        """The monomials with their present labels, times the coefficients."""
        pairs = zip(self.monomials, coefficients, strict=True)
        if self.labels == self.args:
            return dict(pairs)
        renaming = dict(zip(self.labels, self.args, strict=True))
        terms: Terms = {}
        for (factors, edges), coefficient in pairs:
            renamed = [self.algebra.base._relabelled(basis, renaming) for basis in factors]
            for sign, _ in renamed:
                coefficient = sign * coefficient
            accumulate(terms, [((tuple(basis for _, basis in renamed), edges), coefficient)])
        return terms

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
