"""The *support* of an element: its basis monomials and their labels.

It is the first of the element's ``args``, and one opaque object to SymPy, which therefore cannot reorder the fields.
"""

from collections.abc import Iterable, Mapping
from functools import partial
from math import prod
from operator import getitem
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.bound.renaming import parts
from hopfqft.algebra.arithmetic.coefficients import Coefficient, renewed
from hopfqft.algebra.arithmetic.terms import Basis, Key, Terms, add_to, cleaned, extended, has_edges, has_sums
from hopfqft.algebra.elements.hidden import with_edges_seen
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import KindError
from hopfqft.foundations.scalars import is_scalar, symbolic
from hopfqft.spaces.bound import Bound, bound_in, checked_span
from hopfqft.spaces.fields import Generator, as_label
from hopfqft.spaces.space import FieldSpace


def as_coefficient(value: Any) -> Coefficient:
    """What SymPy has made of a coefficient."""
    value = sp.sympify(value, strict=True)
    if not is_scalar(value):
        raise KindError("A coefficient must stay a scalar. Multiply by an element rather than substitute one.")
    return renewed(value)


def space_of(*algebras: GradedAlgebra) -> FieldSpace | None:
    """The space whose propagators may stand in coefficients."""
    bases = (base for each in algebras for base in (each.base, *each.tensor_factors))
    return next((base.field_space for base in bases if base.field_space), None)


def fields_in(algebra: GradedAlgebra, keys: Iterable[Key]) -> list[Generator]:
    """The fields in the factors that are of a field space, each once."""
    places = [k for k, base in enumerate(algebra.tensor_factors) if base.field_space]
    return (
        list(dict.fromkeys(field for factors, _, _ in keys for k in places for field in factors[k])) if places else []
    )


def labels_in(algebra: GradedAlgebra, keys: Iterable[Key]) -> tuple[sp.Basic, ...]:
    """The labels of the fields, each once, and the symbolic ends of the ranges that they are summed over."""
    labels = dict.fromkeys(label for field in fields_in(algebra, keys) for label in field.labels)
    ends = {end for label in labels for each in bound_in(label) for end in each.span if not end.is_number}
    return tuple(labels | dict.fromkeys(sorted(ends, key=sp.default_sort_key)))


def symbols_in_edges(algebra: GradedAlgebra, keys: Iterable[Key]) -> tuple[sp.Basic, ...]:
    edges = algebra.term_arithmetic.edges
    return edges.symbols if edges and has_edges(keys) else ()


def relabelled(algebra: GradedAlgebra, terms: Terms, renaming: Mapping[sp.Basic, sp.Basic]) -> Terms:
    """The terms with other labels. The fields are sorted again, with their signs, and sums are made canonical again."""
    changes = {old: new for old, new in renaming.items() if old != new}
    if changes:
        renamed = [Memo(partial(_renamed, base, changes)) for base in algebra.tensor_factors]
        total: Terms = {}
        for (factors, edges, summed), value in terms.items():
            signs, monomials = zip(*map(getitem, renamed, factors), strict=True)
            add_to(total, (monomials, edges, summed), prod(signs) * value)
        terms = cleaned(total)
    if not has_sums(terms):
        return terms
    ranged = {label for key in terms for label in key[2] if label.span}
    spans = {x: checked_span(*(end if end.is_number else changes.get(end, end) for end in x.span)) for x in ranged}
    return algebra.term_arithmetic.sums.rebound(
        terms, tuple((x, Bound(x.number, span)) for x, span in spans.items() if span != x.span)
    )


def _renamed(base: Any, changes: Mapping[sp.Basic, sp.Basic], basis: Basis) -> Any:
    if base.field_space is None:
        return 1, basis
    return base.monomial([each.at(*map(changes.get, each.labels, each.labels)) for each in basis])


def separated(terms: Iterable[tuple[Key, Coefficient]]) -> list[tuple[Terms, Coefficient]]:
    """Each term as basis elements times coefficients. What depends on a bound label belongs to the basis element."""
    return [
        ({key: renewed(part)}, factor)
        for key, value in terms
        for part, factor in (sorted(parts(value, key[2]), key=_first) if key[2] else [(1, value)])
    ]


def _first(pair: tuple[sp.Expr, Coefficient]) -> Any:
    return sp.default_sort_key(pair[0])


class Support(sp.Basic):  # type: ignore[misc]
    """SymPy sees only its ``args``: the labels, and then the symbols that formal edges depend on."""

    __slots__ = ("algebra", "labels", "monomials")

    def __new__(cls, algebra: GradedAlgebra, monomials: tuple[Key, ...]) -> Any:
        labels = labels_in(algebra, monomials)
        return cls._with(algebra, monomials, labels, (*labels, *symbols_in_edges(algebra, monomials)))

    @classmethod
    def _with(cls, algebra: GradedAlgebra, monomials: tuple[Key, ...], old: tuple[Any, ...], new: Any) -> Any:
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
        symbols = zip(symbols_in_edges(self.algebra, self.monomials), self.args[len(self.labels) :], strict=True)
        if rule := {old: new for old, new in symbols if old != new}:
            terms = extended(terms, partial(self._with_edges_changed, rule))
        return relabelled(self.algebra, terms, dict(zip(self.labels, self.args, strict=False)))

    def _with_edges_changed(self, rule: dict[sp.Basic, sp.Basic], key: Key) -> Terms:
        terms = with_edges_seen(self.algebra.term_arithmetic, {key: 1}, lambda each: each.has(*rule))
        return cleaned({own: as_coefficient(symbolic(value).xreplace(rule)) for own, value in terms.items()})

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
