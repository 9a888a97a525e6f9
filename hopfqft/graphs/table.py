"""Graphs as rows."""

from collections.abc import Iterable
from typing import Any

from hopfqft.foundations.display import mime_bundle
from hopfqft.graphs.process import Process

_SHOWN = 20


class Table(list[dict[str, Any]]):
    """What :meth:`GraphSum.table` returns: a list of dictionaries that prints in columns."""

    def __init__(self, columns: Iterable[str], rows: Iterable[Iterable[Any]], request: Any = None) -> None:
        self.request = request
        self.columns = tuple(columns)
        super().__init__(dict(zip(self.columns, row, strict=True)) for row in rows)

    def __repr__(self) -> str:
        cells = [list(self.columns), *([str(value) for value in row.values()] for row in self[:_SHOWN])]
        widths = [max(map(len, column)) for column in zip(*cells, strict=False)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join(
            process_heading(self.request) + lines + [f"… and {len(self) - _SHOWN} more"] * (len(self) > _SHOWN)
        )

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


def process_heading(request: Any) -> list[str]:
    """The line above graphs as text, if they are those of a process: their edges do not tell which legs come in."""
    return [request.description()] if request is not None and isinstance(request.legs, Process) else []
