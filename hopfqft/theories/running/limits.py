"""Refusing a request that is clearly beyond reach, and stopping any other when it reaches its limit."""

from fractions import Fraction
from math import inf, log2
from time import monotonic

from hopfqft.foundations.display import magnitude
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.memory import free_memory, used_memory
from hopfqft.theories.engine.problem import Problem
from hopfqft.theories.request import Request
from hopfqft.theories.running.estimates import estimates

#: A request that does not look large gets estimates as it proves to be, with an effort that is small against the
#: graphs found so far.
_FIRST_ESTIMATE, _FULL_EFFORT = 2 * 10**6, 2 * 10**8
#: A run stops when less than so many bytes are free, if the process has grown by half as many during it.
_RESERVE, _SECONDS_BETWEEN_LOOKS = 256 << 20, 0.05

_WAY_OUT = "Raise it with limit= (--limit N), or lift it with limit=None (--limit none)."


class GraphLimit:
    """The most graphs that a run may give, and the memory that they may take."""

    def __init__(self, request: Request, problem: Problem, limit: float) -> None:
        """The ``problem`` is that of the request's connected graphs."""
        self._request, self._problem, self._limit, self._count = request, problem, limit, 0
        self._next_estimate = _FIRST_ESTIMATE if limit < inf else inf
        self._next_look, self._least_used = monotonic() + _SECONDS_BETWEEN_LOOKS if limit < inf else inf, inf
        if limit < inf and _looks_large(request, problem):
            self._refuse_if_hopeless(1)

    def admit(self, count: int) -> None:
        """The run has found so many graphs."""
        if count > self._limit:
            raise LimitError(f"There are more graphs than the limit of {self._limit:,.0f}. {_WAY_OUT}")
        if count > self._next_estimate:
            self._refuse_if_hopeless(self._next_estimate / _FULL_EFFORT)
        self._count = count
        self.watch_memory()

    def watch_memory(self) -> None:
        """Now and then, refuse to go on if memory is short."""
        if monotonic() < self._next_look:
            return
        self._next_look, used = monotonic() + _SECONDS_BETWEEN_LOOKS, used_memory()
        self._least_used = min(self._least_used, used)
        if used - self._least_used > _RESERVE // 2 and free_memory() < _RESERVE:
            raise LimitError(
                f"The graphs do not fit in memory: after {self._count:,} of them, less than the limit of "
                f"{_RESERVE >> 20} MiB is free. Take them one at a time from iter_graphs, or save that stream to a "
                "file. To go on regardless, pass limit=None (--limit none)."
            )

    def _refuse_if_hopeless(self, effort: float) -> None:
        self._next_estimate = inf if effort >= 1 else 10 * self._next_estimate
        shard = self._request.shard
        for graphs, margin, final in estimates(self._request, self._problem, self._limit, effort):
            if graphs > Fraction(self._limit) * margin * (shard[1] if shard else 1):
                raise LimitError(
                    f"This request is beyond reach: it has at least about {magnitude(int(graphs))} graphs"
                    f"{' before its selections' * (margin > 10)}, and the limit is {self._limit:,.0f}. {_WAY_OUT}"
                )
            if final and graphs <= self._limit:
                self._next_estimate = inf
                return


def _looks_large(request: Request, problem: Problem) -> bool:
    """Many vertices, many legs, or many ways to choose the vertices' kinds."""
    size, legs = problem.most_vertices, len(problem.legs)
    many_legs = legs > (14 if request.loops else 8)
    return size > 14 or (many_legs and (size > 0 or not request.connected)) or size * log2(1 + len(problem.kinds)) > 55
