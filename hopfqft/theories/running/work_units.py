"""Choosing how to divide a search into work units, for workers and shards.

The search is a tree. A *cut* is one level of that tree, and a *work unit* is the subtree below one node of that level.
Every process walks the whole tree above the cut, so that part must be cheap. But units differ in size by orders of
magnitude, so an even load needs many of them. The cost of each level is measured on a sample of the search.

Any change here renumbers the units. Shards merge only within one version of the package, so raise the version too.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from math import inf
from time import monotonic
from typing import NamedTuple

from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.engine.search import Search
from hopfqft.theories.engine.stage import Gate

_FEWEST_UNITS = 1 << 13
_SAMPLED_SHARE, _SAMPLED_GRAPHS, _SAMPLED_SECONDS = 64, 1 << 19, 0.5
#: The rough cost of a node of each stage, and of packing and writing a graph.
_NODE_COST, _GRAPH_COST = (12, 2, 2), 30
#: The walk may add one part in so many to the work of a process.
_PARTS_TO_ONE = 20
_GRAPHS_A_BLOCK, _COUNTED_A_BLOCK = 400, 10_000


class Cut(NamedTuple):
    """The level ``height`` levels above the end of a ``stage`` (0, 1 or 2; −1 means no cut).

    Workers get ``block`` consecutive units at a time, which hold enough graphs to be worth the communication.
    """

    stage: int = -1
    height: int = 0
    block: int = 1


def start_search(problem: Problem, cut: Cut, pulse: Callable[[], object]) -> Search:
    """A search of the request's shard, or of everything."""
    index, count = problem.request.shard or (1, 1)
    return Search(problem, Gate(index - 1, count), cut[:2], pulse)


def choose_cut(problem: Problem, processes: int, pulse: Callable[[], object], *, counting: bool) -> Cut:
    """The lowest cut that is cheap to walk to, and that has at least a fair number of nodes."""
    cut = _highest_wide_cut(problem, pulse)
    sample = Search(problem, Gate(_SAMPLED_SHARE // 2, _SAMPLED_SHARE), cut, pulse)
    # Shards must agree on the cut wherever they run. Any other cut may depend on the clock, since no result does.
    graphs, deadline = 0, inf if problem.request.shard else monotonic() + _SAMPLED_SECONDS
    while graphs < _SAMPLED_GRAPHS and not sample.finished and (not graphs or monotonic() < deadline):
        graphs += sample.count(512)
    costs: Counter[tuple[int, int]] = Counter()  # by stage and minus the height, which sorts from the top down
    for stages in sample.visits:
        for stage, visits in enumerate(stages):
            for level, nodes in enumerate(visits):
                place = stage, level + 1 - len(visits)
                if place > (cut[0], -cut[1]) and (level or stage > cut[0]):
                    costs[place] += _NODE_COST[stage] * nodes
    allowed = (costs.total() + (0 if counting else _GRAPH_COST * graphs)) // (_PARTS_TO_ONE * processes)
    units = sample.gate.seen // _SAMPLED_SHARE
    for (stage, depth), cost in sorted(costs.items()):
        if not graphs or (allowed := allowed - cost) < 0:
            break
        cut, units = (stage, -depth), max(units, cost // _NODE_COST[stage])
    shards = problem.request.shard[1] if problem.request.shard else 1
    block = (_COUNTED_A_BLOCK if counting else _GRAPHS_A_BLOCK) * units * shards // max(graphs, 1)
    return Cut(*cut, max(1, min(block, units // processes)))


def _highest_wide_cut(problem: Problem, pulse: Callable[[], object]) -> tuple[int, int]:
    def is_narrow(cut: tuple[int, int]) -> bool:
        gate = Gate(0, 1)
        gate.start = gate.stop = _FEWEST_UNITS
        search = Search(problem, gate, cut, pulse)
        search.count(1)
        return search.finished

    stage = next((stage for stage in range(3) if not is_narrow((stage, 0))), None)
    if stage is None:
        return 2, 0
    heights = range(1, 2 * problem.most_vertices + problem.request.loops + len(problem.legs))
    return stage, bisect_left(heights, True, key=lambda height: is_narrow((stage, height)))
