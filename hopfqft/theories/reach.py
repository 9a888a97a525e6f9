"""Keeping a request within its limit."""

from hopfqft.foundations.errors import LimitError
from hopfqft.theories.engine.problem import Problem


class Reach:
    def __init__(self, problem: Problem, limit: float, *, selective: bool) -> None:
        self._limit = limit

    def admit(self, count: int) -> None:
        if count > self._limit:
            raise LimitError(
                f"There are more than {self._limit:,.0f} graphs, which is the limit. Raise it with limit=."
            )
