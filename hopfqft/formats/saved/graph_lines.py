"""Writing and reading the line of one graph in a saved expansion.

There are two ways to read. If the file's checksums are right, ``batch`` trusts the lines and only splits their text.
Otherwise ``checked`` parses each line as JSON, and recomputes its sign and symmetry factor from its edges.
"""

import json
from typing import Any

import sympy as sp

from hopfqft.formats.lines import LineWriter
from hopfqft.formats.saved.expressions import expression_data, read_expression
from hopfqft.formats.saved.header import Header, read_process
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.cache import cached_property, lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import exact
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model
from hopfqft.graphs.process import Process
from hopfqft.graphs.record import record_of
from hopfqft.graphs.slots import Frame
from hopfqft.renormalization.marks import PARTS, MarkedGraph
from hopfqft.theories.certificates.definitions import Conditions, Network
from hopfqft.theories.engine.problem import MOST_VERTICES

_CACHED = 4096
_MOST_UNIT = 2**62


class GraphLines:
    """The writer and reader of graph lines, for the theory and the request of one header."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._with_units = header.request is not None and header.request.shard is not None
        # Lines differ mostly in their edges. What stands before and after those is parsed once.
        self._opening = lru_cache(_CACHED)(self._read_opening)
        self._closing = lru_cache(_CACHED)(self._read_closing)
        self._kinds = lru_cache(_CACHED)(_kinds_by_fields)
        self.writer = lru_cache(_CACHED)(lambda frame: LineWriter(frame, self._with_units))

    @cached_property
    def _positions(self) -> dict[Model, int]:
        return {model: position for position, model in enumerate(self._header.models)}

    def line(self, graph: Graph, weight: sp.Expr) -> bytes:
        """The line of one term, as it is written and as its checksum is taken."""
        line: bytes = self.writer(graph._frame)(batch_of([graph]))
        if not self._header.weighted:
            return line
        more = {"weight": expression_data(weight), "labelled": graph.labelled, "theory": self._positions[graph.theory]}
        more |= {"incoming": graph.legs.incoming} if isinstance(graph.legs, Process) else {}
        more |= {"part": graph.part} if isinstance(graph, MarkedGraph) else {}
        return line.removesuffix(b"}\n") + b", " + json.dumps(more).encode().removeprefix(b"{") + b"\n"

    def checked(self, line: bytes) -> tuple[Graph, sp.Expr]:
        """The graph and the weight of a line, however it is spaced. Its sign and symmetry factor are verified."""
        data = json.loads(line)
        if not isinstance(data, dict) or "edges" not in data:
            raise InputError("This is not a graph line. To merge files, load them together instead of joining them.")
        model, legs, labelled = self._frame(data)
        graph = Graph(model, legs, self._read_kinds(model, data), data["edges"], labelled=labelled)
        if sorted(map(tuple, data["edges"])) != sorted(graph.edges):
            raise InputError("An edge is reversed: the field comes before its conjugate, or else the lower slot first.")
        for key in ("sign", "symmetry_factor"):
            if data[key] != getattr(graph, key):
                raise InputError(f"The {key} is {data[key]!r}, but the edges give {getattr(graph, key)}.")
        if self._with_units:
            graph._unit = _unit(data)
        if not self._header.weighted:
            return graph, graph.weight
        exact(weight := read_expression(data["weight"]), "A weight")
        if self._header.marked and "part" in data:
            if data["part"] not in (None, *PARTS):
                raise InputError(f"The part is {data['part']!r}, not {' or '.join(PARTS)}.")
            graph = MarkedGraph(graph, data["part"])
        return graph, weight

    @cached_property
    def _conditions(self) -> Conditions | None:
        return Conditions(self._header.request) if self._header.request else None

    def require_belonging(self, graph: Graph) -> None:
        """Refuse a graph that the header's request does not give."""
        if self._conditions and (broken := self._conditions.broken_by(Network(graph))):
            raise InputError(f"It does not belong to the request in the header: it breaks the condition {broken}.")

    def _frame(self, data: dict[str, Any]) -> Frame:
        request = self._header.request
        if request is None or self._header.weighted:
            model = self._header.models[whole_number(data["theory"], "The theory")]
            legs = read_process(data["legs"], data["incoming"]) if "incoming" in data else data["legs"]
            return Frame(model, legs, data["labelled"])
        if data["legs"] != list(request.legs):
            raise InputError(f"The legs are not those of the request, {list(request.legs)}.")
        return request.frame

    def _read_kinds(self, model: Model, data: dict[str, Any]) -> list[int]:
        if len(data["vertices"]) > MOST_VERTICES and not self._header.weighted:  # its symmetries would take gigabytes
            raise InputError(f"It has more than {MOST_VERTICES} vertices, which no request gives.")
        by_fields = self._kinds(model)
        choices = [by_fields.get(tuple(fields), []) for fields in data["vertices"]]
        kinds = data["kinds"] if "kinds" in data else [choice[0] for choice in choices if len(choice) == 1]
        if len(kinds) != len(choices) or any(kind not in choice for kind, choice in zip(kinds, choices, strict=True)):
            raise InputError("The vertices are not those of the theory.")
        return list(kinds)

    def batch(self, lines: list[bytes]) -> Batch:
        """The graphs of lines that are byte for byte as ``LineWriter`` wrote them, with no weights of their own."""
        records, signed, units = [], [], []
        opening, closing, parse = self._opening, self._closing, json.JSONDecoder().raw_decode
        for line in lines:
            before, _, rest = line.partition(b', "edges": ')
            edges, _, after = rest.partition(b', "sign": ')
            kinds, size = opening(before)
            slots, _ = parse(f"[{edges.translate(None, b'[]').decode()}]")
            if len(slots) != size:
                raise InputError("The edges do not use each slot once.")
            partner = [-1] * size  # which no record can hold, should a slot be missed
            ends = iter(slots)
            for a in ends:
                partner[a] = b = next(ends)
                partner[b] = a
            records.append(record_of(kinds, partner))
            inverse_weight, unit = closing(after)
            signed.append(inverse_weight)
            units.append(unit)
        return Batch(records, signed, units)

    def _read_opening(self, text: bytes) -> tuple[list[int], int]:
        data = json.loads(text + b"}")
        model, legs, _ = self._frame(data)
        kinds = self._read_kinds(model, data)
        size = len(legs) + sum(map(len, data["vertices"]))
        if size % 2:
            raise InputError("The number of slots is odd.")
        return kinds, size

    def _read_closing(self, text: bytes) -> tuple[int, int]:
        data = json.loads(b'{"sign": ' + text)
        factor = whole_number(data["symmetry_factor"], "The symmetry factor", minimum=1)
        return {1: factor, -1: -factor}[data["sign"]], _unit(data) if self._with_units else 0


def _unit(data: dict[str, Any]) -> int:
    if (unit := whole_number(data["unit"], "The unit")) > _MOST_UNIT:
        raise InputError(f"The unit is above {_MOST_UNIT}.")
    return unit


def _kinds_by_fields(model: Model) -> dict[tuple[str, ...], list[int]]:
    kinds: dict[tuple[str, ...], list[int]] = {}
    for kind, vertex in enumerate(model.vertices):
        kinds.setdefault(vertex.fields, []).append(kind)
    return kinds
