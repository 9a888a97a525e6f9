"""Rough lower bounds on the number of graphs of a request, by which a hopeless one is refused early.

Where the requested loop order is out of reach, the ratio of the last two orders that could be computed is extrapolated.
The true growth is factorial, so this underestimates.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

from hopfqft.foundations.cache import cache
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.running.products import ProductSearch
from hopfqft.theories.running.tree_counts import count_trees
from hopfqft.theories.running.work_units import Cut, start_search
from hopfqft.theories.weight_sums import WeightSums, identical_orders

#: At full effort, each estimate takes about a second.
_WEIGHT_STEPS, _TREE_STEPS, _SECONDS = 400_000, 4_000_000, 1.0
#: Margins: the factors by which an estimate may be too high if it ignores a filter, if it ignores a more restrictive
#: selection, or if it is extrapolated.
_MILD, _STRONG, _EXTRAPOLATED = 10**3, 10**6, 10
#: With fewer labellings of the legs, the first graphs of a search say little.
_MANY_LABELLINGS = 1000


class Estimate(NamedTuple):
    """There are at least about ``graphs / margin`` graphs. ``final`` means that no later estimate is much higher."""

    graphs: Fraction
    margin: int = 1
    final: bool = False


def estimates(request: Request, problem: Problem, limit: float, effort: float) -> Iterator[Estimate]:
    """Each is worked out only when it is asked for. The ``problem`` is that of the request's connected graphs."""
    if request.connected:
        yield from _of_connected(problem, limit, effort)
        return
    for estimate in _of_connected(problem, limit, effort):
        yield estimate._replace(final=False)
        if estimate.final and estimate.graphs <= limit:
            break
    yield _of_products(request, effort * _SECONDS)


def _of_products(request: Request, seconds: float) -> Estimate:
    """As many as can be counted in the time."""
    total, search = 0, ProductSearch(replace(request, shard=None), _timer(seconds))
    with suppress(InputError):
        for count in search.counts():
            total += count
    return Estimate(Fraction(total), _STRONG if request.where else 1)


def _of_connected(problem: Problem, limit: float, effort: float) -> Iterator[Estimate]:
    request = problem.request
    sharp = _STRONG if request.orders or request.fermion_loops.bounded or request.where else 1
    if request.lines or request.bridges or (request.skeleton and request.loops):
        margin, graph_free = 1, Estimate(Fraction(0))  # no margin would do: these can leave any part of the graphs
    elif request.loops or request.vertices.bounded:
        filtered = _STRONG if request.filters & {"simple", "bipartite"} else _MILD
        margin = max(sharp, filtered if request.filters or problem.has_notadpole else 1)
        graph_free = _by_weights(request, int(effort * _WEIGHT_STEPS), margin)
    else:
        margin, graph_free = sharp, _by_trees(problem, int(effort * _TREE_STEPS), sharp)
    search = cache(lambda: _by_search(request, effort * _SECONDS))

    def guarded(estimate: Estimate, unknown_selections: int) -> Iterator[Estimate]:
        if unknown_selections > 1 and estimate.graphs > Fraction(limit) * estimate.margin:
            yield search()  # the selections may leave next to nothing, and then the search itself says so
        yield estimate

    yield from guarded(graph_free, margin)
    if request.labelled and identical_orders(request.legs) > _MANY_LABELLINGS:
        yield search()
    if steady := _steady(request):
        margin = _STRONG if request.lines or request.bridges else sharp
        yield from guarded(_by_counts(steady, effort * _SECONDS, margin), margin)


def _steady(request: Request) -> Request | None:
    """A part of the request whose spans of lines and bridges do not run out as the loop order grows."""
    spans = request.lines + request.bridges
    if any(bounds.lower and bounds.upper is not None for _, bounds in spans):
        return None
    lines, bridges = (
        tuple((name, bounds if bounds.upper is None else Bounds(0, 0)) for name, bounds in each)
        for each in (request.lines, request.bridges)
    )
    return replace(request, lines=lines, bridges=bridges)


def _unbounded(request: Request) -> Request:
    """Without the selections that mean something else at another loop order."""
    return replace(request, orders=(), fermion_loops=Bounds(), shard=None)


def _extrapolated(values: list[Fraction], loops: int, margin: int) -> Estimate:
    if len(values) > loops:
        return Estimate(values[loops], margin, final=True)
    if len(values) < 2 or not values[-2]:
        return Estimate(Fraction(0))
    growth = int(values[-1] / values[-2]) ** min(loops + 1 - len(values), 1000)
    return Estimate(values[-1] * growth, margin * _EXTRAPOLATED)


def _by_trees(problem: Problem, steps: int, margin: int) -> Estimate:
    """Only two filters reject a tree whose vertices have three fields or more, and they leave next to none."""
    request = problem.request
    if request.filters & {"one_pi", "vertex_irreducible"}:
        return Estimate(Fraction(0))
    trees, complete = count_trees(problem, steps)
    return Estimate(Fraction(trees, 1 if request.labelled else identical_orders(request.legs)), margin, complete)


def _by_weights(request: Request, steps: int, margin: int) -> Estimate:
    """An estimate from Σ 1/S, which is at most the number of graphs. It ignores filters, and suits few fields."""
    request, sums = _unbounded(request), list[Fraction]()
    with suppress(InputError):  # too many steps, or finite only through the orders that are left out here
        weight_sums = WeightSums(request, steps)
        if request.vertices.bounded:
            return Estimate(weight_sums(request), margin, final=True)
        while len(sums) <= request.loops:
            sums.append(weight_sums(replace(request, loops=len(sums))))
    return _extrapolated(sums, request.loops, margin)


def _by_search(request: Request, seconds: float) -> Estimate:
    """An estimate from the first graphs with unlabelled legs. It applies the selections, and suits many equal legs.

    A graph with the symmetry factor S stands for at least Π multiplicity!/S graphs with labelled legs, since that is
    the sum of their 1/S.
    """
    labellings = identical_orders(request.legs) if request.labelled else 1
    search = start_search(Problem(replace(request, labelled=False, shard=None)), Cut(), _timer(seconds))
    total, size = Fraction(0), 1
    with suppress(InputError):
        while not search.finished:
            total += sum(labellings // abs(each) or 1 for each in search.graphs(size).inverse_weights)
            size = min(2 * size, 512)
    return Estimate(total, _STRONG if request.where else 1, search.finished)


def _by_counts(request: Request, seconds: float, margin: int) -> Estimate:
    """An estimate from the engine's counts at lower loop orders. It applies the filters, and suits many fields."""
    request, counts, timer = _unbounded(request), list[Fraction](), _timer(seconds)
    with suppress(InputError):
        while len(counts) < request.loops and not request.vertices.bounded:
            timer()
            search = start_search(Problem(replace(request, loops=len(counts))), Cut(), timer)
            counts.append(Fraction(search.count(sys.maxsize)))
    return _extrapolated(counts, request.loops, margin)


def _timer(seconds: float) -> Callable[[], None]:
    """A pulse that ends a search when the time is up."""
    deadline = monotonic() + seconds

    def pulse() -> None:
        if monotonic() > deadline:
            raise LimitError("The time is up.")

    return pulse
