"""Fast JSON for a saved expansion: one line of text for each graph.

A graph is held as a *record*: bytes that give the kind of each vertex, and for each slot (half-edge) the slot that it
is joined to. This compiled module copies prepared pieces of text straight from records into a buffer, since
``json.dumps`` would be ten times slower.
"""

import json
from array import array
from itertools import accumulate
from typing import Any

from hopfqft.foundations.arrays import integers, listed
from hopfqft.graphs.batch import Batch
from hopfqft.graphs.record import OpenRecord
from hopfqft.graphs.slots import Frame

# The texts that every line has. One text for each kind of vertex follows them.
OPENING = 0
KINDS = 1
EDGES = 2
POSITIVE = 3
NEGATIVE = 4
UNIT = 5
CLOSING = 6
SEPARATOR = 7
VERTEX = 8


class LineWriter:
    """Turns a batch of graphs into their lines.

    ``kinds``, the positions of a graph's vertices in the theory, is written only if two vertices of the theory have the
    same fields. ``with_units`` adds the number of the work unit that made each graph, by which shards are merged.
    """

    def __init__(self, frame: Frame, with_units: bool) -> None:
        self.frame = frame
        self.with_units = with_units
        vertices = [vertex.fields for vertex in frame.model.vertices]
        self.with_kinds = len(set(vertices)) < len(vertices)
        texts = [f'{{"legs": {json.dumps(frame.legs)}, "vertices": [', '], "kinds": [', '], "edges": [']
        texts += ['], "sign": 1, "symmetry_factor": ', '], "sign": -1, "symmetry_factor": ', ', "unit": ', "}\n", ", "]
        texts += [json.dumps(fields) + ", " for fields in vertices]
        self.text = listed(list("".join(texts).encode() + bytes(16)), "B")
        self.text_start = listed([0, *accumulate(map(len, texts))])
        self.longest_text = max(map(len, texts))

        # A field's role is 0 for a fermion or 2 for a boson, plus 1 if it is barred. The fermions' edges are written
        # first, and each edge begins at its unbarred end, or else at its lower slot.
        role = {field.name: 2 * (not field.odd) + field.barred for field in frame.model.fields}
        self.legs = len(frame.legs)
        self.roles = listed([role[name] for fields in [frame.legs, *vertices] for name in fields])
        self.role_start = listed([self.legs + start for start in [0, *accumulate(map(len, vertices))]])
        self.record = OpenRecord(0, 0)
        self.role = self.firsts = self.half_length = integers(0)
        self.halves = self.text
        self.buffer = self.output = array("B", [0])

    def __reduce__(self) -> tuple[Any, ...]:
        return LineWriter, (self.frame, self.with_units)

    def __call__(self, batch: Batch) -> bytes:
        return self.write(batch)

    def write(self, batch: Batch) -> bytes:
        at = 0
        for k in range(len(batch.records)):
            self.unpack(batch.records[k])
            self.reserve(at, (self.record.vertices + VERTEX) * (self.longest_text + 16) + 16 * self.record.slots + 64)
            at = self.write_weight(self.write_edges(self.write_vertices(at)), batch.inverse_weights[k])
            if self.with_units:
                at = self.put_number(self.put(at, UNIT), batch.units[k])
            at = self.put(at, CLOSING)
        return bytes(memoryview(self.buffer)[:at])

    def reserve(self, at: int, more: int) -> None:
        if at + more > len(self.output):
            larger = array("B", bytes(2 * (at + more)))
            larger[:at] = self.buffer[:at]
            self.output = self.buffer = larger

    def unpack(self, record: bytes) -> None:
        self.record.load(record)
        size = self.record.slots
        if size >= len(self.role):
            self.role, self.firsts = integers(size + 1), integers(size + 1)
            # Each slot as the start of an edge, "[12, ", and as its end, "12], ", padded to one width.
            halves = [text for slot in range(size + 1) for text in (f"[{slot}, ", f"{slot}], ")]
            self.halves = listed(list("".join([text.ljust(8) for text in halves]).encode()), "B")
            self.half_length = listed([len(text) for text in halves])

    # Each of the methods below writes at a position in the output, and returns the position after what it wrote.

    def write_vertices(self, at: int) -> int:
        vertices = self.record.vertices
        at = self.put(at, OPENING)
        slot = self.legs
        for k in range(slot):
            self.role[k] = self.roles[k]
        for vertex in range(vertices):
            kind = self.record.kinds[vertex]
            at = self.put(at, VERTEX + kind)
            for k in range(self.role_start[kind], self.role_start[kind + 1]):
                self.role[slot] = self.roles[k]
                slot += 1
        separator = 2 if vertices else 0  # the last one is taken back
        if self.with_kinds:
            at = self.put(at - separator, KINDS)
            for vertex in range(vertices):
                at = self.put(self.put_number(at, self.record.kinds[vertex]), SEPARATOR)
        return at - separator

    def write_edges(self, at: int) -> int:
        at = self.put(at, EDGES)
        count = 0
        for group in range(0, 4, 2):
            for a in range(self.record.slots):
                b = self.record.partner[a]
                self.firsts[count] = a
                count += (self.role[a] == group) & ((a < b) | (self.role[b] > group))
        for k in range(count):
            a = self.firsts[k]
            at = self.put_half(self.put_half(at, 2 * a), 2 * self.record.partner[a] + 1)
        return at - 2 if count else at

    def write_weight(self, at: int, inverse_weight: int) -> int:
        at = self.put(at, POSITIVE if inverse_weight > 0 else NEGATIVE)
        factor = abs(inverse_weight)
        if factor < 1000000000:
            return self.put_number(at, factor)
        digits = str(factor).encode()
        self.reserve(at, len(digits) + 64)
        for k in range(len(digits)):
            self.output[at + k] = digits[k]
        return at + len(digits)

    def put(self, at: int, text: int) -> int:
        start = self.text_start[text]
        size = self.text_start[text + 1] - start
        for offset in range(0, size, 8):
            copy_eight(self.output, at + offset, self.text, start + offset)
        return at + size

    def put_half(self, at: int, half: int) -> int:
        copy_eight(self.output, at, self.halves, 8 * half)
        return at + self.half_length[half]

    def put_number(self, at: int, number: int) -> int:
        if number >= 10:
            at = self.put_number(at, number // 10)
        self.output[at] = 48 + number % 10
        return at + 1


def copy_eight(target: "array[int]", at: int, source: "array[int]", start: int) -> None:
    """Reading all eight bytes before writing any lets a C compiler move them as one word."""
    a, b, c, d = source[start], source[start + 1], source[start + 2], source[start + 3]
    e, f, g, h = source[start + 4], source[start + 5], source[start + 6], source[start + 7]
    target[at], target[at + 1], target[at + 2], target[at + 3] = a, b, c, d
    target[at + 4], target[at + 5], target[at + 6], target[at + 7] = e, f, g, h
