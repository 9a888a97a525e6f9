"""The graph lines of a saved expansion, written straight from the records. ``json.dumps`` would be ten times slower."""

import json
from array import array
from itertools import accumulate
from typing import Any

from hopfqft.foundations.arrays import integers, listed
from hopfqft.graphs.batch import Batch
from hopfqft.graphs.graph import Frame

# The texts that every line has. One text for each kind of vertex follows them.
OPENING = 0
KINDS = 1
EDGES = 2
POSITIVE = 3
NEGATIVE = 4
UNIT = 5
CLOSING = 6
VERTEX = 7


class LineWriter:
    """Turns a batch into lines. ``kinds`` is written only where the fields do not identify a vertex."""

    def __init__(self, frame: Frame, with_units: bool) -> None:
        self.frame = frame
        self.with_units = with_units
        vertices = [vertex.fields for vertex in frame.model.vertices]
        self.with_kinds = len(set(vertices)) < len(vertices)
        texts = [f'{{"legs": {json.dumps(frame.legs)}, "vertices": [', '], "kinds": [', '], "edges": [']
        texts += ['], "sign": 1, "symmetry_factor": ', '], "sign": -1, "symmetry_factor": ', ', "unit": ', "}\n"]
        texts += [json.dumps(fields) + ", " for fields in vertices]
        self.text = listed(list("".join(texts).encode() + bytes(16)), "B")
        self.text_start = listed([0, *accumulate(map(len, texts))])
        self.longest_text = max(map(len, texts))

        # A role says which end of an edge is written first, and in which of the two groups of edges it stands.
        role = {field.name: 2 * (not field.odd) + field.barred for field in frame.model.fields}
        self.legs = len(frame.legs)
        self.roles = listed([role[name] for fields in [frame.legs, *vertices] for name in fields])
        self.role_start = listed([self.legs + start for start in [0, *accumulate(map(len, vertices))]])
        self.role = self.record = integers(0)
        self.slots = 0
        self.buffer = self.output = array("B", [0])
        self.length = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return LineWriter, (self.frame, self.with_units)

    def __call__(self, batch: Batch) -> bytes:
        self.length = 0
        for k in range(len(batch.records)):
            self.unpack(batch.records[k])
            self.write_vertices()
            self.write_edges()
            self.write_weight(batch.inverse_weights[k])
            if self.with_units:
                self.put(UNIT)
                self.put_number(batch.units[k])
            self.put(CLOSING)
        return bytes(memoryview(self.buffer)[: self.length])

    def reserve(self, more: int) -> None:
        if self.length + more > len(self.output):
            larger = array("B", bytes(2 * (self.length + more)))
            larger[: self.length] = self.buffer[: self.length]
            self.output = self.buffer = larger

    def unpack(self, record: bytes) -> None:
        size = len(record) // 2
        if size > len(self.record):
            self.record = integers(size)
            self.role = integers(size)
        for k in range(size):
            self.record[k] = record[2 * k] + 256 * record[2 * k + 1]
        self.slots = size - 1 - self.record[0]
        self.reserve((self.record[0] + VERTEX) * (self.longest_text + 16) + 16 * self.slots + 64)

    def write_vertices(self) -> None:
        vertices = self.record[0]
        self.put(OPENING)
        slot = self.legs
        for k in range(slot):
            self.role[k] = self.roles[k]
        for vertex in range(1, vertices + 1):
            kind = self.record[vertex]
            self.put(VERTEX + kind)
            for k in range(self.role_start[kind], self.role_start[kind + 1]):
                self.role[slot] = self.roles[k]
                slot += 1
        self.end_list(vertices)
        if self.with_kinds:
            self.put(KINDS)
            for vertex in range(1, vertices + 1):
                self.put_number(self.record[vertex])
                self.put_pair(44, 32)  # ", "
            self.end_list(vertices)

    def write_edges(self) -> None:
        self.put(EDGES)
        partner = 1 + self.record[0]
        for group in range(0, 4, 2):
            for a in range(self.slots):
                b = self.record[partner + a]
                if self.role[a] == group and (a < b or self.role[b] > group):
                    self.output[self.length] = 91  # "["
                    self.length += 1
                    self.put_number(a)
                    self.put_pair(44, 32)
                    self.put_number(b)
                    self.output[self.length] = 93  # "]"
                    self.length += 1
                    self.put_pair(44, 32)
        self.end_list(self.slots)

    def write_weight(self, inverse_weight: int) -> None:
        self.put(POSITIVE if inverse_weight > 0 else NEGATIVE)
        factor = abs(inverse_weight)
        if factor < 1000000000:
            self.put_number(factor)
        else:
            digits = str(factor).encode()
            self.reserve(len(digits) + 64)
            for digit in digits:
                self.output[self.length] = digit
                self.length += 1

    def end_list(self, items: int) -> None:
        """Take back the separator after the last item."""
        if items:
            self.length -= 2

    def put(self, text: int) -> None:
        start = self.text_start[text]
        size = self.text_start[text + 1] - start
        for k in range(size):
            self.output[self.length + k] = self.text[start + k]
        self.length += size

    def put_pair(self, first: int, second: int) -> None:
        self.output[self.length] = first
        self.output[self.length + 1] = second
        self.length += 2

    def put_number(self, number: int) -> None:
        if number >= 10:
            self.put_number(number // 10)
        self.output[self.length] = 48 + number % 10
        self.length += 1
