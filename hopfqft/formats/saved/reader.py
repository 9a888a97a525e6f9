"""Reading one saved expansion. The file is checked from end to end before its first graph is handed over.

A file with right checksums is *intact*, and is read quickly. Any other is *audited*: each graph is recomputed and
written again, and the checksums must hold for that text. So a file whose JSON was only reformatted still loads.
"""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from hopfqft.formats.saved.checksums import WINDOW, Checksums
from hopfqft.formats.saved.documents import GRAPHS, MALFORMED, REMEDY, LineFile
from hopfqft.formats.saved.graph_lines import GraphLines
from hopfqft.formats.saved.header import Header
from hopfqft.graphs.graph import Graph

#: Right checksums do not show that the writer was right. So this many graphs are also tested against the request.
_TRIED = 500


class SavedFile(LineFile):
    """The header and the graphs of one file. The constructor refuses a file that is cut off or damaged."""

    def __init__(self, name: str, known: "SavedFile | None" = None) -> None:
        """``known`` is another shard. If it has the same theory, that is taken over instead of being built again."""
        super().__init__(name, GRAPHS)
        count, found, self._end, last = self._survey()
        self.count, stored = self.last_line(last, self._end)
        with self.reading(1, "header"):
            alike = known is not None and known.first_line["theory"] == self.first_line["theory"] is not None
            self.header: Header = Header.of(self.first_line, known.header.models[0] if known and alike else None)
        self._lines = GraphLines(self.header)
        self._intact = stored == found
        if not self._intact:
            self._audit(found, stored)
        elif count != self.count:
            raise self.error(self._end, f"The count is {self.count}, but the file has {count} graphs. {REMEDY}")
        elif not self.header.weighted:
            for number, graph in enumerate(islice(self.graphs(), _TRIED), 2):
                with self.reading(number, "graph"):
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
            except MALFORMED:  # another program wrote the file, with right checksums
                yield from (self._checked(number, line)[0] for number, line in enumerate(lines, first))
            else:
                yield from batch.graphs(frame)

    # Lines

    def _graph_lines(self) -> Iterator[tuple[int, list[bytes]]]:
        """The lines between the first and the last, in lists, each with the number of its first."""
        for number, block in self.blocks():
            first = max(number, 2)
            yield first, block.split(b"\n")[first - number : -1][: max(self._end - first, 0)]

    def _numbered(self) -> Iterator[tuple[int, bytes]]:
        return (pair for first, lines in self._graph_lines() for pair in enumerate(lines, first))

    def _checked(self, number: int, line: bytes) -> tuple[Graph, sp.Expr]:
        with self.reading(number, "graph"):
            return self._lines.checked(line)

    # Checks

    def _survey(self) -> tuple[int, list[int], int, bytes]:
        """One pass over the bytes: the number of graph lines, their checksums, the last line's number, and its text."""
        checksums, last, following = Checksums(), b"", 2
        for number, block in self.blocks():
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

    def _audit(self, found: list[int], stored: list[int] | None) -> None:
        """Verify each graph, beginning at the first window whose checksum is not the ``stored`` one."""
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
                    raise self.error(number, f"The graph of line {seen[form]} is repeated. {REMEDY}")
                with self.reading(number, "graph"):
                    if stored is None or not self.header.weighted:  # a user's own sum may hold any graph
                        self._lines.require_belonging(graph)
                    checksums.add(self._lines.line(graph, weight))
            if stored is not None and len(checksums.complete) > windows:
                if checksums.complete[windows:] != stored[windows : len(checksums.complete)]:
                    raise self.mismatch(first, number)
                first, seen = number, {}
        if count != self.count:
            cause = f"The count is {self.count}, but the file has {count} graphs: lines were dropped or added."
            raise self.error(self._end, f"{cause} {REMEDY}")
        if stored is not None and checksums.values() != stored:
            raise self.mismatch(first, self._end)
