"""A *batch*: many graphs of one expansion, stored as three parallel lists instead of as ``Graph`` objects.

The lists are cheap to build, to send between processes and to write to a file.
"""

from typing import Any

from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import Frame


class Batch:
    """For each graph: its record (see ``record.py``), its inverse weight sign·S, and the work unit that found it."""

    def __init__(self, records: list[bytes], inverse_weights: list[int], units: list[int]) -> None:
        self.records = records
        self.inverse_weights = inverse_weights
        self.units = units

    def __len__(self) -> int:
        return len(self.records)

    def __reduce__(self) -> tuple[Any, ...]:
        return Batch, (self.records, self.inverse_weights, self.units)

    def graphs(self, frame: Frame) -> list[Graph]:
        kind = Graph
        graphs = []
        for k in range(len(self.records)):
            graph = kind.__new__(kind)
            graph._frame = frame
            graph._record = self.records[k]
            graph._signed = self.inverse_weights[k]
            graph._unit = self.units[k]
            graphs.append(graph)
        return graphs


def batch_of(graphs: list[Graph]) -> Batch:
    return Batch([g._record for g in graphs], [g._signed for g in graphs], [g._unit for g in graphs])
