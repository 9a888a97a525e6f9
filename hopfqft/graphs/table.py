"""The printable tables that ``GraphSum.table`` and ``GraphSum.by_topology`` return."""

from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any, SupportsIndex, TypeVar, overload

import sympy as sp

from hopfqft.foundations.abridging import abridged, more_rows
from hopfqft.foundations.display import mime_bundle
from hopfqft.graphs.expansion import Origin
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.process import Process

_Group = TypeVar("_Group", bound=Sized)

#: How many rows are printed.
SHOWN_ROWS = 20


class Table(list[dict[str, Any]]):
    """What :meth:`GraphSum.table` returns: a list of dictionaries that prints in columns."""

    def __init__(self, columns: Iterable[str], rows: Iterable[Iterable[Any]], request: Origin | None = None) -> None:
        self.request = request
        self.columns = tuple(columns)
        super().__init__(dict(zip(self.columns, row, strict=True)) for row in rows)

    @overload
    def __getitem__(self, index: SupportsIndex) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, index: slice) -> "Table": ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if not isinstance(index, slice):
            return super().__getitem__(index)
        page = Table(self.columns, (), self.request)
        page += super().__getitem__(index)
        return page

    def __repr__(self) -> str:
        lines = _in_columns(self.columns, (row.values() for row in self))
        return "\n".join(process_heading(self.request) + lines + more_rows(len(self), SHOWN_ROWS))

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


class Topologies(dict[Graph, _Group]):
    """What :meth:`GraphSum.by_topology` returns: a dictionary that prints the size of each group."""

    def __repr__(self) -> str:
        lines = _in_columns(("graphs", "topology"), ((len(group), shape) for shape, group in self.items()))
        more = f"… and {len(self) - SHOWN_ROWS} more. {next_topologies(SHOWN_ROWS)}"
        return "\n".join(lines + [more] * (len(self) > SHOWN_ROWS))

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


def next_topologies(shown: int) -> str:
    """How to see the groups that follow the first."""
    return f"It is a dictionary: list(groups.values())[{shown}] is the next group."


def cell_text(value: Any) -> str:
    """An entry of a table, with its long sums cut."""
    return abridged(value, latex=False) if isinstance(value, sp.Basic) else str(value)


def _in_columns(heads: Iterable[str], rows: Iterable[Iterable[Any]]) -> list[str]:
    cells = [list(heads), *(list(map(cell_text, row)) for row in islice(rows, SHOWN_ROWS))]
    widths = [max(map(len, column)) for column in zip(*cells, strict=False)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def process_heading(request: Origin | None) -> list[str]:
    """The line above graphs as text, if they are those of a process: their edges do not tell which legs come in."""
    return [request.description()] if request is not None and isinstance(request.frame.legs, Process) else []
