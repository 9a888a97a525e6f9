"""Graphs as rows."""

from collections.abc import Iterable
from typing import Any

from hopfqft.foundations.display import mime_bundle

_SHOWN = 20


class Table(list[dict[str, Any]]):
    """What :meth:`GraphSum.table` returns: a list of dictionaries that prints in columns."""

    def __init__(self, columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
        self.columns = tuple(columns)
        super().__init__(dict(zip(self.columns, row, strict=True)) for row in rows)

    def __repr__(self) -> str:
        cells = [list(self.columns), *([str(value) for value in row.values()] for row in self[:_SHOWN])]
        widths = [max(map(len, column)) for column in zip(*cells, strict=False)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join(lines + [f"… and {len(self) - _SHOWN} more"] * (len(self) > _SHOWN))

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")
