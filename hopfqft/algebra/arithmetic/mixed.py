"""Terms whose tensor factors are of different algebras. They hold no formal edges and no sums over labels."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from hopfqft.algebra.arithmetic.algebras import Arithmetic, Structure
from hopfqft.algebra.arithmetic.bound.sums import LabelSums
from hopfqft.algebra.arithmetic.ratios import joined
from hopfqft.algebra.arithmetic.terms import Basis, Key, Terms, is_explicit
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.spaces.bound import Bound, Span
from hopfqft.spaces.signs import Grade


class MixedArithmetic(Arithmetic):
    """Each factor is asked of its own arithmetic. Where fewer factors are given, they are the first ones."""

    is_mixed = True

    def __init__(self, structure: Structure, parts: Sequence[Arithmetic]) -> None:
        super().__init__(structure)
        self.parts, self.sums = parts, _NoSums(parts)
        if rings := [part.scalars for part in parts if part.scalars]:
            self.scalars, self.parameters = reduce(joined, rings), [x for part in parts for x in part.parameters]

    def unit(self, power: int) -> Key:
        return tuple(part.one for part in self.parts), (), ()

    def grade(self, factors: Iterable[Basis]) -> Grade:
        return self.rule.total(part.grades[basis] for part, basis in zip(self.parts, factors, strict=False))

    def degrees(self, key: Key) -> list[int]:
        return [part.structure.degree_on_basis(basis) for part, basis in zip(self.parts, key[0], strict=True)]

    def ordering(self) -> Callable[[Key], Any]:
        orders = [Memo(part.structure.order_on_basis) for part in self.parts]
        return lambda key: [order[basis] for order, basis in zip(orders, key[0], strict=True)]


class _NoSums(LabelSums):
    def __init__(self, parts: Sequence[Arithmetic]) -> None:
        super().__init__(None)
        self._parts = parts

    def over(self, terms: Terms, limits: Sequence[tuple[sp.Symbol, Span]]) -> Terms:
        places = [k for k, part in enumerate(self._parts) if part.has_labels]
        labels = {label for factors, _, _ in terms for k in places for field in factors[k] for label in field.labels}
        if sp.Tuple(*labels).has(*dict(limits)):
            raise _summed_label()
        return super().over(terms, limits)

    def held_by(self, key: Key) -> set[Bound]:
        if any(part.sums.held_by(((basis,), (), ())) for part, basis in zip(self._parts, key[0], strict=False)):
            raise _summed_label()
        return set()


def without_sums(arithmetic: Arithmetic, terms: Terms) -> Terms:
    """The terms of one algebra, written out so that they can be joined to those of another."""
    if arithmetic.edges and not is_explicit(terms):
        terms = arithmetic.edges.written_out(arithmetic.sums.written_out(terms))
        if not is_explicit(terms):
            raise _summed_label()
    return terms


def _summed_label() -> InputError:
    return InputError(
        "In a tensor product of different algebras no field's label can be summed over, as those of an edge are. Write "
        "the sum out, or take the fields from one algebra, of a sum V + W."
    )
