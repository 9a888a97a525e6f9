"""Refusing a request that is clearly beyond reach, and stopping any other when it reaches its limit."""

from fractions import Fraction
from math import inf, log2
from time import monotonic

from hopfqft.foundations.display import magnitude
from hopfqft.foundations.errors import LimitError
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.running.estimates import Estimate, by_counts, by_weights, count_before

#: The best estimates take a second each. A request that does not look large gets estimates as it proves to be, each
#: with an effort that is small against the graphs found so far.
_MOST_STEPS, _SECONDS = 400_000, 1.0
_FIRST_ESTIMATE, _FULL_EFFORT = 2 * 10**6, 2 * 10**8
#: How much a filter, or a sharper selection, is taken to be able to shrink a count.
_MILD, _STRONG = 10**3, 10**6

_WAY_OUT = "Raise it with limit= (--limit N), or lift it with limit=None (--limit none)."


class Reach:
    def __init__(self, problem: Problem, limit: float) -> None:
        self._problem, self._limit = problem, limit
        self._next_estimate = _FIRST_ESTIMATE if limit < inf else inf
        if limit < inf and _looks_large(problem):
            self._refuse_if_hopeless(1)

    def admit(self, count: int) -> None:
        """The run has found so many graphs."""
        if count > self._limit:
            raise LimitError(f"There are more graphs than the limit of {self._limit:,.0f}. {_WAY_OUT}")
        if count > self._next_estimate:
            self._refuse_if_hopeless(self._next_estimate / _FULL_EFFORT)

    def _refuse_if_hopeless(self, effort: float) -> None:
        request = self._problem.request
        self._next_estimate = inf if effort >= 1 else 10 * self._next_estimate
        # Neither estimate knows the sharp selections, and only the counts know the filters.
        sharp = _STRONG if request.orders or request.fermion_loops.bounded or request.where else 1
        filtered = _STRONG if request.filters & {"simple", "bipartite"} else _MILD
        margin = max(sharp, filtered if request.filters or self._problem.has_notadpole else 1)
        estimate = by_weights(request, int(effort * _MOST_STEPS))
        if not self._exceeds(estimate, margin):
            if not estimate.extrapolated and estimate.graphs < self._limit:
                self._next_estimate = inf
                return
            estimate, margin = by_counts(request, effort * _SECONDS), sharp
        if self._exceeds(estimate, margin) and not (margin > 1 and self._finishes_at_once()):
            raise LimitError(
                f"This request is beyond reach: it has at least about {magnitude(int(estimate.graphs))} graphs"
                f"{' before its selections' * (margin > 1)}, and the limit is {self._limit:,.0f}. {_WAY_OUT}"
            )

    def _exceeds(self, estimate: Estimate, margin: int) -> bool:
        shard = self._problem.request.shard
        slack = margin * (shard[1] if shard else 1) * (10 if estimate.extrapolated else 1)
        return estimate.graphs > Fraction(self._limit) * slack

    def _finishes_at_once(self) -> bool:
        """Selections may leave next to nothing, and then the search itself says so."""
        try:
            count_before(self._problem, monotonic() + _SECONDS)
        except LimitError:
            return False
        return True


def _looks_large(problem: Problem) -> bool:
    """Many vertices, many legs, or many ways to choose the vertices' kinds."""
    size = problem.most_vertices
    return size > 14 or (size > 0 and len(problem.legs) > 14) or size * log2(1 + len(problem.kinds)) > 55
