"""Expansions as JSON Lines."""

import json
from collections.abc import Iterator

from hopfqft.formats.lines import LineWriter
from hopfqft.graphs.expansion import FORMATS, Chunk, Expansion, Format


def write(expansion: Expansion) -> Iterator[Chunk]:
    request = expansion.request
    header = {"format": "hopfqft-graphs", "version": 1, "theory": request.theory.name, "request": request.arguments()}
    yield json.dumps(header) + "\n"
    total = 0
    for count, lines in expansion._rendered(LineWriter(request.frame, request.shard is not None)):
        total += count
        yield lines
    yield json.dumps({"count": total}) + "\n"


FORMATS["jsonl"] = Format(write, (".jsonl",))
