"""Low estimates of how many graphs a request has. Growth with the loop order is factorial, so carrying on the last
ratio that could be measured errs on the low side."""

import sys
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.running.work_units import Cut, start_search
from hopfqft.theories.weight_sums import WeightSums


class Estimate(NamedTuple):
    graphs: Fraction = Fraction(0)
    extrapolated: bool = True


def _unbounded(request: Request) -> Request:
    """Without the selections that mean something else at another loop order."""
    return replace(request, orders=(), fermion_loops=Bounds(), shard=None)


def _extrapolated(values: list[Fraction], loops: int) -> Estimate:
    if len(values) > loops:
        return Estimate(values[loops], extrapolated=False)
    if len(values) < 2 or not values[-2]:
        return Estimate()
    return Estimate(values[-1] * int(values[-1] / values[-2]) ** min(loops + 1 - len(values), 1000))


def by_weights(request: Request, steps: int) -> Estimate:
    """Σ 1/S, which no count is below. It knows no filters, and reaches far if there are few fields."""
    request, sums = _unbounded(request), list[Fraction]()
    try:
        weight_sums = WeightSums(request, steps)
        if request.vertices.bounded:
            return Estimate(weight_sums(request), extrapolated=False)
        while len(sums) <= request.loops:
            sums.append(weight_sums(replace(request, loops=len(sums))))
    except InputError:  # too many steps, or finite only through the orders that are left out here
        pass
    return _extrapolated(sums, request.loops)


def by_counts(request: Request, seconds: float) -> Estimate:
    """From the engine's own counts with fewer loops. It knows the filters, and does not mind many fields."""
    request, counts, deadline = _unbounded(request), list[Fraction](), monotonic() + seconds
    try:
        while len(counts) < request.loops and not request.vertices.bounded:
            counts.append(Fraction(count_before(Problem(replace(request, loops=len(counts))), deadline)))
    except InputError:
        pass
    return _extrapolated(counts, request.loops)


def count_before(problem: Problem, deadline: float) -> int:
    """The number of graphs with vertices, if they can be counted in time."""

    def pulse() -> None:
        if monotonic() > deadline:
            raise LimitError("The time is up.")

    pulse()
    return start_search(problem, Cut(), pulse).count(sys.maxsize)
