"""The stored data of a graph. This class is compiled, so that millions of graphs are quick to make and to read."""

from typing import Any


class Packed:
    # _record has the vertices and edges, as graphs/record.py describes. _signed is sign × symmetry factor.
    # _unit is the work unit that made the graph in a shard, by which shards are merged; it is no part of the value.
    __slots__ = ("_frame", "_record", "_signed", "_unit")

    def _fill(self, frame: Any, record: bytes, inverse_weight: int, unit: int) -> None:
        self._frame = frame
        self._record = record
        self._signed = inverse_weight
        self._unit = unit

    @property
    def sign(self) -> int:
        """+1 or −1: the sign of the permutation that sorts the fermions' slots, when the edges are written in a row."""
        return 1 if self._signed > 0 else -1

    @property
    def symmetry_factor(self) -> int:
        """The order S of the group of symmetries (Definition 5): the vertex factor times the edge factor (Lemma 8)."""
        return abs(self._signed)
