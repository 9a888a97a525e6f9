"""Writing an expansion as JSON Lines."""

import json
from collections.abc import Iterable, Iterator
from typing import cast

from hopfqft.formats.saved.checksums import Checksums, header_checksum
from hopfqft.formats.saved.graph_lines import GraphLines
from hopfqft.formats.saved.header import Header
from hopfqft.formats.saved.source import entries_of, line_excess
from hopfqft.foundations.errors import InputError
from hopfqft.graphs.expansion import Chunk, Expansion
from hopfqft.graphs.model import Model
from hopfqft.renormalization.marks import MarkedGraph, MarkedTheory
from hopfqft.theories.request import Request


def write(expansion: Expansion) -> Iterator[Chunk]:
    request, weighted = cast("Request | None", expansion.request), not expansion.is_plain()
    models = [] if request is None else [request.theory]
    has_parts = False
    for graph, _ in expansion.weighted() if weighted else ():
        models.append(graph.theory)
        has_parts |= isinstance(graph, MarkedGraph)
    # A marked theory equals the plain one that has the same vertices, and must stand for both.
    marked: dict[Model, Model] = {model: model for model in models if isinstance(model, MarkedTheory)}
    distinct = tuple(marked.get(model, model) for model in dict.fromkeys(models))
    header = Header(expansion.made_by, distinct, request, weighted, has_parts or bool(marked))
    data, lines = header.data(), GraphLines(header)
    first = json.dumps(data).encode()
    if excess := line_excess(len(first), entries_of(first)):
        raise InputError(f"The theory is too large to save with its graphs: its line would have {excess}.")
    yield first + b"\n"
    pieces: Iterable[tuple[int, bytes | memoryview]]
    if weighted or request is None:
        pieces = ((1, lines.line(graph, weight)) for graph, weight in expansion.weighted())
    else:
        pieces = expansion.rendered(lines.writer(request.frame))
    total, checksums = 0, Checksums()
    for count, text in pieces:
        total += count
        checksums.add(text)
        yield text
    yield json.dumps({"count": total, "checksums": [header_checksum(data), *checksums.values()]}) + "\n"
