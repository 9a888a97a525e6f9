"""One saved file. It is checked from end to end before its first graph is handed over."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import sympy as sp

from hopfqft.formats.saved.checksums import WINDOW, Checksums, header_checksum
from hopfqft.formats.saved.graph_lines import GraphLines
from hopfqft.formats.saved.header import FORMAT, FORMAT_VERSION, Header
from hopfqft.formats.saved.source import Source, UnreadableError
from hopfqft.foundations.errors import HopfQFTError, InputError
from hopfqft.graphs.graph import Graph

# What data of the wrong shape raises, wherever it is used.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_REMEDY = "Restore the file, or generate it again."
#: Right checksums show that nothing changed, and not that the writer was right. So many graphs are tried for that.
_TRIED = 500
_LONGEST_CAUSE = 1000


class SavedFile:
    """The header and the graphs of a file that is whole."""

    header: Header

    def __init__(self, name: str, known: "SavedFile | None" = None) -> None:
        """Shards have one theory, which is taken over from a ``known`` one instead of being built again."""
        self.name = name
        self._source = Source(name)
        self._data = self._first_line()
        count, found, number, last = self._survey()
        self.count, stored = self._last_line(last, number)
        self._end = number
        if stored is not None and stored[0] != header_checksum(self._data):
            raise self._error(1, f"The header does not have the checksum that the last line gives. {_REMEDY}")
        with self._reading(1, "header"):
            alike = known is not None and known._data["theory"] == self._data["theory"] is not None
            self.header = Header.of(self._data, known.header.models[0] if known and alike else None)
        self._lines = GraphLines(self.header)
        self._intact = stored is not None and stored[1:] == found
        if not self._intact:
            self._audit(found, stored and stored[1:])
        elif count != self.count:
            raise self._error(number, f"The count is {self.count}, but the file has {count} graphs. {_REMEDY}")
        elif not self.header.weighted:
            for number, graph in enumerate(islice(self.graphs(), _TRIED), 2):
                with self._reading(number, "graph"):
                    self._lines.require_belonging(graph)

    def terms(self) -> Iterator[tuple[Graph, sp.Expr]]:
        """The graphs with their weights."""
        if self._intact and not self.header.weighted:
            return ((graph, graph.weight) for graph in self.graphs())
        return (self._checked(number, line) for number, line in self._numbered() if line.strip())

    def graphs(self) -> Iterator[Graph]:
        if not self._intact or self.header.weighted or self.header.request is None:
            yield from (graph for graph, _ in self.terms())
            return
        frame = self.header.request.frame
        for first, lines in self._graph_lines():
            try:
                batch = self._lines.batch(lines)
            except _MALFORMED:  # another program wrote the file, with right checksums
                yield from (self._checked(number, line)[0] for number, line in enumerate(lines, first))
            else:
                yield from batch.graphs(frame)

    # Lines

    def _blocks(self) -> Iterator[tuple[int, bytes]]:
        """Each block with the number of its first line."""
        number = 1
        try:
            for block in self._source.blocks():
                yield number, block
                number += block.count(b"\n")
        except UnreadableError as error:
            raise self._error(number, f"{error} {_REMEDY}") from None

    def _graph_lines(self) -> Iterator[tuple[int, list[bytes]]]:
        """The lines between the first and the last, in lists, each with the number of its first."""
        for number, block in self._blocks():
            first = max(number, 2)
            yield first, block.split(b"\n")[first - number : -1][: max(self._end - first, 0)]

    def _numbered(self) -> Iterator[tuple[int, bytes]]:
        return (pair for first, lines in self._graph_lines() for pair in enumerate(lines, first))

    def _checked(self, number: int, line: bytes) -> tuple[Graph, sp.Expr]:
        with self._reading(number, "graph"):
            return self._lines.checked(line)

    # Checks

    def _first_line(self) -> dict[str, Any]:
        _, block = next(self._blocks(), (1, b""))
        line = block.partition(b"\n")[0]
        if not line.lstrip().startswith(b"{"):
            found = "this is no JSON object" if block else "the file is empty"
            raise self._error(1, f"A saved expansion begins with its header, but {found}. Save it as jsonl.")
        with self._reading(1, "header"):
            data: dict[str, Any] = json.loads(line)
        if data.get("format") != FORMAT:
            raise self._error(1, f'This is not the header of a saved expansion: it lacks "format": "{FORMAT}".')
        version = data.get("version")
        if type(version) is not int or version < 1:
            raise self._error(1, f"The version of the format is {version!r}, which does not exist. {_REMEDY}")
        if version > FORMAT_VERSION:
            raise self._error(1, f"The format's version {version} is newer than {FORMAT_VERSION}. Upgrade hopfqft.")
        return data

    def _survey(self) -> tuple[int, list[int], int, bytes]:
        """The number of lines between the first and the last, their checksums, and the last with its number."""
        checksums, last, following = Checksums(), b"", 2
        for number, block in self._blocks():
            if number == 1:
                block = block.partition(b"\n")[2]
            if content := block.rstrip():
                start = content.rfind(b"\n") + 1
                checksums.add(last)
                checksums.add(memoryview(block)[:start])
                last, following = block[start:], max(number, 2) + block.count(b"\n", 0, start)
            else:
                last += block[:1]  # blank lines count as a change of layout, unless they end the file
        return following - 2, checksums.values(), following, last

    def _last_line(self, line: bytes, number: int) -> tuple[int, list[int] | None]:
        try:
            data = json.loads(line)
        except (ValueError, RecursionError):
            data = None
        match data:
            case {"count": int(count), "checksums": [int(), int(), *_] as checksums}:
                return count, checksums
            case {"count": int(count), **others} if not others:
                return count, None
        where = number if line else 1
        raise self._error(where, f"The file is cut off or damaged: its last line does not give the count. {_REMEDY}")

    def _audit(self, found: list[int], stored: list[int] | None) -> None:
        """Check graph after graph, from the first window that differs. Only a change of layout passes."""
        sound = WINDOW * next(
            (k for k, pair in enumerate(zip(found, stored or [], strict=False)) if pair[0] != pair[1]), 0
        )
        checksums, seen, count, first = Checksums(), dict[Graph, int](), 0, 2
        for number, line in self._numbered():
            if not line.strip():
                continue
            count += 1
            windows = len(checksums.complete)
            if checksums.size + len(line) < sound:
                checksums.add(line + b"\n")
            else:
                graph, weight = self._checked(number, line)
                form = graph if self.header.weighted else graph.canonical()
                if seen.setdefault(form, number) != number:
                    raise self._error(number, f"The graph of line {seen[form]} is repeated. {_REMEDY}")
                with self._reading(number, "graph"):
                    if stored is None or not self.header.weighted:  # a user's own sum may hold any graph
                        self._lines.require_belonging(graph)
                    checksums.add(self._lines.line(graph, weight))
            if stored is not None and len(checksums.complete) > windows:
                if checksums.complete[windows:] != stored[windows : len(checksums.complete)]:
                    raise self._mismatch(first, number)
                first, seen = number, {}
        if count != self.count:
            cause = f"The count is {self.count}, but the file has {count} graphs: lines were dropped or added."
            raise self._error(self._end, f"{cause} {_REMEDY}")
        if stored is not None and checksums.values() != stored:
            raise self._mismatch(first, self._end)

    def _mismatch(self, first: int, last: int) -> InputError:
        return InputError(
            f"{self.name}, lines {first} to {last}: the checksum is wrong, so a line here was changed, dropped, added "
            f"or moved. {_REMEDY}"
        )

    def _error(self, number: int, cause: str) -> InputError:
        if len(cause) > _LONGEST_CAUSE:  # it quotes the file
            cause = f"{cause[: _LONGEST_CAUSE // 2]} … {cause[-_LONGEST_CAUSE // 2 :]}"
        return InputError(f"{self.name}, line {number}: {cause}")

    @contextmanager
    def _reading(self, number: int, what: str) -> Iterator[None]:
        try:
            yield
        except _MALFORMED as error:
            if isinstance(error, HopfQFTError):
                cause = str(error)
            elif isinstance(error, json.JSONDecodeError):
                cause = f"It is not JSON: {error.msg.removesuffix(' at')} at column {error.colno}."
            else:
                cause = f"It lacks {error}." if isinstance(error, KeyError) else "An entry has the wrong form."
            raise self._error(number, f"The {what} is damaged. {cause} {_REMEDY}") from None
