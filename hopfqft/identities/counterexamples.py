"""Looking for a smallest counterexample, degree by degree, for as long as a budget lasts."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice, product
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.bases import multisets, sample_keys
from hopfqft.algebra.abstract.degrees import all_degrees
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, Sum, image_of
from hopfqft.algebra.maps.tensors import TensorMap
from hopfqft.algebra.raw import Key, Terms
from hopfqft.identities.comparison import Evidence, compare_maps
from hopfqft.identities.samples import takes_labels
from hopfqft.identities.verdict import Verdict

#: So many keys of a degree are put in order, so that the first counterexample is the one that a full check finds.
#: They are fewer where they would have a higher degree in all.
_SORTED, _SORTED_DEGREE = 2000, 20_000
_MOST_DEGREES = 12
#: For each unit of the budget, so many terms may pass through the steps of the two maps.
_TERMS_PER_UNIT = 20


class _OverBudgetError(Exception):
    """An evaluation was broken off."""


class _Metered(Composition):
    def __init__(self, maps: Sequence[LinearMap], spend: Callable[[int], None]) -> None:
        super().__init__(maps)
        self._spend = spend

    def raw_image(self, terms: Terms) -> Terms:
        for step in reversed(self.built_from):
            self._spend(1 + len(terms))
            terms = image_of(step, terms)
        return terms


def _metered(f: LinearMap, spend: Callable[[int], None], known: dict[int, LinearMap]) -> LinearMap:
    """The same map, which tells how many terms pass through it. One basis element alone may take hours."""
    if id(f) not in known and type(f) in (Composition, Defined, Sum, TensorMap):
        parts = [_metered(part, spend, known) for part in f.built_from]
        if isinstance(f, Sum):
            known[id(f)] = Sum([(factor, part) for (factor, _), part in zip(f.parts, parts, strict=True)])
        else:
            known[id(f)] = TensorMap(parts) if isinstance(f, TensorMap) else _Metered(parts, spend)
    return known.get(id(f), f)


class CounterexampleSearch:
    """``degree`` is the last that was looked at. If the search is ``exhaustive``, there is no basis element beyond."""

    def __init__(self, lhs: LinearMap, rhs: LinearMap, lowest: int, budget: float) -> None:
        self._algebra, self._sides, self._budget, self._left = lhs.domain, (lhs, rhs), budget, budget
        self.evidence: Evidence = {}
        self.degree, self.exhaustive = lowest - 1, False
        top = None if lhs.domain.highest_degree is None else all_degrees(lhs.domain)[-1]
        self._terms_left = budget * _TERMS_PER_UNIT
        lhs, rhs = (_metered(f, self._spend, {}) for f in self._sides)
        for degree in islice(count(lowest), _MOST_DEGREES):
            if top is not None and degree > top:
                self.exhaustive = not self.evidence
                break
            try:
                found = compare_maps(lhs, rhs, self._keys(degree))
            except _OverBudgetError:
                break
            if found.get("decided") or not self.evidence:
                self.evidence = found
            if found.get("decided") or self._left >= 0:
                self.degree = degree
            # Listing the next degree may cost much more than all so far, and cannot be interrupted.
            if found.get("decided") or self._left < self._budget / 2:
                break

    def verdict(self) -> Verdict:
        """For a search that has found evidence, or is exhaustive."""
        if self.exhaustive:
            reason = "on every basis element of this algebra, although the normal forms differ"
            return Verdict(holds=True, proved=True, sides=self._sides, reason=reason)
        return Verdict(holds=False, degree=self.degree, sides=self._sides, **self.evidence)

    def _spend(self, terms: int) -> None:
        self._terms_left -= terms
        if self._terms_left < 0:
            raise _OverBudgetError

    def _keys(self, degree: int) -> Iterator[Key]:
        algebra, arithmetic = self._algebra, self._algebra.term_arithmetic
        attempts, most = sample_keys(algebra, degree), min(_SORTED, _SORTED_DEGREE // (degree or 1))
        first = list(islice(attempts, most))
        keys: Any = sorted(set(filter(None, first)), key=arithmetic.ordering())
        if len(first) == most:  # then begin with what is cheapest
            keys = chain(_with_one_label(algebra, degree) if takes_labels(algebra) else (), keys, attempts)
        for key in keys:
            self._left -= 1 + (degree + arithmetic.work(key) if key else 0)
            if self._left < 0:
                return
            if key:
                yield key


def _with_one_label(algebra: GradedAlgebra, degree: int) -> Iterator[Key]:
    base: Any = algebra.base
    fields = [each.at(sp.Symbol("x1")) if each.field.labelled else each for each in base.generators(1)]
    pool, alphabet = [(1, each) for each in product(range(algebra.power), fields)], base.term_arithmetic.alphabet
    for placed in multisets(pool, degree, lambda each: not alphabet.squares_to_zero(each[1])):
        factors = [base.monomial([field for i, field in placed if i == j]) for j in range(algebra.power)]
        if all(sign for sign, _ in factors):
            yield tuple(basis for _, basis in factors), (), ()
