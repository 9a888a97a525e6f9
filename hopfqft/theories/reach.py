"""Refusing a request that is clearly beyond reach, and stopping any other when it reaches its limit."""

import sys
from dataclasses import replace
from fractions import Fraction
from time import monotonic

from hopfqft.foundations.display import magnitude
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.theories.cutting import Cut, start_search
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.weights import WeightSums

#: An estimate takes up to about a second. A request with few vertices and legs gets it only if it proves large.
_ESTIMATE_STEPS = 400_000
_SMALL_SIZE = 14
_PROVEN_LARGE = 1_000_000
#: How much a selection is taken to be able to shrink a count.
_MILD, _STRONG = 10**3, 10**6
_TRIAL_SECONDS = 1.0

_WAY_OUT = "Raise it with limit= (--limit N), or lift it with limit=None (--limit none)."


class _TrialOverError(Exception):
    pass


class Reach:
    def __init__(self, problem: Problem, limit: float) -> None:
        self._problem, self._limit = problem, limit
        self._estimated = limit == float("inf") or not problem.most_vertices
        if max(problem.most_vertices, len(problem.legs)) > _SMALL_SIZE:
            self._refuse_if_hopeless()

    def admit(self, count: int) -> None:
        """The run has found so many graphs."""
        if count > self._limit:
            raise LimitError(f"There are more graphs than the limit of {self._limit:,.0f}. {_WAY_OUT}")
        if count > _PROVEN_LARGE:
            self._refuse_if_hopeless()

    def _refuse_if_hopeless(self) -> None:
        if self._estimated:
            return
        self._estimated = True
        request = self._problem.request
        estimate, exact = _estimate(request)
        margin = _margin(self._problem)
        share = request.shard[1] if request.shard else 1
        if estimate <= Fraction(self._limit) * margin * share * (1 if exact else 10):
            return
        if margin > 1 and self._finishes_at_once():
            return
        raise LimitError(
            f"This request is beyond reach: it has at least about {magnitude(int(estimate))} graphs"
            f"{' before its selections' * (margin > 1)}, and the limit is {self._limit:,.0f}. {_WAY_OUT}"
        )

    def _finishes_at_once(self) -> bool:
        """Selections may leave next to nothing, and then the search itself says so."""
        deadline = monotonic() + _TRIAL_SECONDS

        def pulse() -> None:
            if monotonic() > deadline:
                raise _TrialOverError

        search = start_search(self._problem, Cut(), pulse)
        try:
            search.count(sys.maxsize)
        except _TrialOverError:
            return False
        return True


def _margin(problem: Problem) -> int:
    request = problem.request
    if request.orders or request.fermion_loops.bounded or request.where or request.filters & {"simple", "bipartite"}:
        return _STRONG
    return _MILD if request.filters or problem.has_notadpole else 1


def _estimate(request: Request) -> tuple[Fraction, bool]:
    """Σ 1/S, which no count is below, and whether it is exact.

    If it is out of reach too, the growth between the last two orders that are in reach is carried on. That errs on
    the low side, since the growth is factorial.
    """
    request = replace(request, orders=(), fermion_loops=Bounds(), shard=None)
    sums: list[Fraction] = []
    try:
        weight_sums = WeightSums(request, _ESTIMATE_STEPS)
        if request.vertices.bounded:
            return weight_sums(request), True
        while len(sums) <= request.loops:
            sums.append(weight_sums(replace(request, loops=len(sums))))
    except InputError:  # too many steps, or finite only through the orders that are left out here
        if len(sums) < 2 or not sums[-2]:
            return Fraction(0), False
        return sums[-1] * int(sums[-1] / sums[-2]) ** min(request.loops + 1 - len(sums), 1000), False
    return sums[-1], True
