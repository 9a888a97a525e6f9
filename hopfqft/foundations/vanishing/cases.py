"""Deciding a question about Kronecker's δ's case by case: two labels are equal, or they differ."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Generic, TypeAlias, TypeVar

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.facts import InconsistentAssumptions
from sympy.core.logic import fuzzy_and

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import Point, labels_of
from hopfqft.foundations.scalars import obeys

Thing = TypeVar("Thing")
#: Pairs of labels that are taken to differ.
Distinct: TypeAlias = tuple[tuple[sp.Basic, sp.Basic], ...]

_MOST_CASES = 5000


class Cases(Generic[Thing]):
    """For a kind of thing that has ``scalars``, in which something can be ``substituted``.

    ``vanishes`` decides a thing without δ's, given the labels that differ.
    """

    def __init__(
        self,
        scalars: Callable[[Thing], sp.Basic],
        substituted: Callable[[Thing, Mapping[sp.Basic, sp.Basic]], Thing],
        vanishes: Callable[[Thing, Distinct], bool | None],
    ) -> None:
        self._scalars, self._substituted, self._vanishes = scalars, substituted, vanishes
        self._count = 0

    def all_vanish(self, thing: Thing, distinct: Distinct = ()) -> bool | None:
        if any(_are_equal(*pair) for pair in distinct):
            return True  # this case does not occur
        self._count += 1
        if self._count > _MOST_CASES:
            return None
        for delta in _free_deltas(self._scalars(thing)):
            if (solution := _solution(*delta.args[:2])) is not None:
                with suppress(InputError):  # a coefficient is infinite where the labels coincide
                    return fuzzy_and(self._both(thing, distinct, delta, solution))  # type: ignore[no-any-return]
                return None
        return self._vanishes(thing, distinct)

    def _both(
        self, thing: Thing, distinct: Distinct, delta: sp.Basic, solution: Mapping[sp.Basic, sp.Basic]
    ) -> Iterator[bool | None]:
        a, b = delta.args[:2]
        conditions = {
            relation(*pair, evaluate=False): truth
            for relation, truth in ((sp.Eq, sp.false), (sp.Ne, sp.true))
            for pair in ((a, b), (b, a))
        }
        apart = self.all_vanish(self._substituted(thing, {delta: sp.S.Zero, **conditions}), (*distinct, (a, b)))
        yield None if delta.has(sp.Idx) and not apart else apart  # a short range may leave them no room to differ
        if solution:
            still = tuple((x.xreplace(solution), y.xreplace(solution)) for x, y in distinct)
            yield self.all_vanish(self._substituted(self._substituted(thing, {delta: sp.S.One}), solution), still)


def _are_equal(first: sp.Basic, second: sp.Basic) -> bool:
    if isinstance(first, Point) or isinstance(second, Point):
        own, other = labels_of(first), labels_of(second)
        return len(own) == len(other) and all(map(_are_equal, own, other))
    return bool(first == second or sp.expand(first - second) == 0)


def _free_deltas(scalars: sp.Basic) -> list[sp.Basic]:
    """Those that hold no variable of a sum or an integral that they stand in."""
    found, waiting = set(), [(scalars, frozenset[sp.Basic]())]
    while waiting:
        each, bound = waiting.pop()
        if isinstance(each, sp.KroneckerDelta) and bound.isdisjoint(each.free_symbols):
            found.add(each)
        if isinstance(each, ExprWithLimits):
            bound = bound.union(each.variables)
        waiting += [(part, bound) for part in each.args]
    return sorted(found, key=sp.default_sort_key)


def _is_a_value_of(index: sp.Idx, label: sp.Basic) -> bool:
    if isinstance(label, sp.Idx):
        return bool((label.lower, label.upper) == (index.lower, index.upper))
    return bool(label.is_Integer) and (
        index.lower is None or (index.lower <= label) & (label <= index.upper) is sp.true
    )


def _solution(first: sp.Basic, second: sp.Basic) -> dict[sp.Basic, sp.Basic] | None:
    """What to substitute so that two labels become equal. It is empty if they cannot, and ``None`` if that is unknown.

    A symbol gives way only to what obeys all of its assumptions.
    """
    for old, new in ((first, second), (second, first)):
        if isinstance(old, sp.Idx) and _is_a_value_of(old, new):
            return {old: new}
    if isinstance(first, Point) or isinstance(second, Point):
        candidates = [(first, second), (second, first)]
    else:
        difference = sp.expand(first - second)
        slopes = ((x, difference.coeff(x)) for x in sorted(difference.free_symbols, key=sp.default_sort_key))
        candidates = [(x, sp.expand(x - difference / slope)) for x, slope in slopes if slope.is_Rational and slope]
    candidates = [(old, new) for old, new in candidates if old.is_Symbol and not new.has(old)]
    for old, new in candidates:
        if obeys(new, old):
            return {old: new}
    for old, new in candidates:
        if new.is_number:
            is_excluded = any(
                getattr(new, f"is_{fact}", None) is (not holds) for fact, holds in old.assumptions0.items()
            )
            return {} if is_excluded else None
        if new.is_Symbol:
            if any(new.assumptions0.get(fact, holds) != holds for fact, holds in old.assumptions0.items()):
                return {}
            try:
                return dict.fromkeys((old, new), sp.Dummy(**old.assumptions0 | new.assumptions0))
            except InconsistentAssumptions:
                return {}
    return None
