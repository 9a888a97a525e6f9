"""Dividing a request's spans among the connected parts of a disconnected graph.

A span, such as ``vertices=(2, 4)``, bounds the total over all parts. A part's *tally* is what it contributes to each
such total. From the tallies of the other parts follow the spans that the last part must meet.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Species
from hopfqft.theories.request import BY_FIELD, Bounds, Request
from hopfqft.theories.vertex_bounds import most_selected_vertices, order_budget

#: What a part adds to each span.
Tally: TypeAlias = tuple[int, ...]


class _Span(NamedTuple):
    """One span of a request. ``name`` is its key if the ``option`` is a dictionary, such as ``orders``.

    ``measure`` gives the contribution of a part. ``adds`` says whether that can be positive, and ``takes`` whether it
    can be negative.
    """

    option: str
    name: str | None
    bounds: Bounds
    measure: Callable[[Graph], int]
    adds: bool = True
    takes: bool = False


class SharedSpans:
    """``for_any_part`` is the request with spans that every part of each of its graphs meets."""

    def __init__(self, request: Request) -> None:
        self._request = request
        spans = [
            _Span("vertices", None, request.vertices, lambda graph: len(graph.kinds)),
            _Span("fermion_loops", None, request.fermion_loops, lambda graph: len(graph.fermion_loops)),
        ]
        kinds = request.usable_kinds()
        for name, bounds in request.orders:
            costs = order_budget(request.theory, name, bounds).costs
            adds, takes = any(costs[kind] > 0 for kind in kinds), any(costs[kind] < 0 for kind in kinds)
            spans.append(_Span("orders", name, bounds, partial(_order, costs), adds, takes))
        for option, edges in zip(BY_FIELD, ("internal_edges", "bridges"), strict=True):
            for name, bounds in getattr(request, option):
                spans.append(_Span(option, name, bounds, partial(_edges_of, request.theory.field(name), edges)))
        self._spans = [span for span in spans if span.bounds.bounded]
        self.for_any_part = self._with(
            [Bounds(None if s.adds else s.bounds.lower, None if s.takes else s.bounds.upper) for s in self._spans]
        )
        if any(span.adds and span.takes for span in self._spans):  # that order may be all that keeps it finite
            self.for_any_part = replace(self.for_any_part, vertices=Bounds(None, most_selected_vertices(request)))

    def tally(self, graph: Graph) -> Tally:
        return tuple([span.measure(graph) for span in self._spans])

    def allow(self, tallies: Sequence[Tally]) -> bool:
        """Whether the parts with these tallies make a graph of the request."""
        return all(bounds.allows(0) for bounds in self._rest(tallies))

    def left_by(self, tallies: Sequence[Tally]) -> Request | None:
        """The request with the spans for one more part, which completes the graph. ``None`` if no part can."""
        spans = []
        for span, (lower, upper) in zip(self._spans, self._rest(tallies), strict=True):
            if not span.takes and upper is not None and upper < 0:
                return None
            spans.append(Bounds(lower if span.takes or lower is None else max(lower, 0), upper))
        return self._with(spans)

    def _rest(self, tallies: Sequence[Tally]) -> list[Bounds]:
        return [
            Bounds(*(None if side is None else side - sum(used) for side in span.bounds))
            for span, used in zip(self._spans, zip(*tallies, strict=True), strict=True)
        ]

    def _with(self, bounds: Sequence[Bounds]) -> Request:
        request = self._request
        for span, new in zip(self._spans, bounds, strict=True):
            value: Any = new
            if span.name is not None:
                value = tuple((name, new if name == span.name else old) for name, old in getattr(request, span.option))
            request = replace(request, **{span.option: value})
        return request


def _order(costs: dict[int, int], graph: Graph) -> int:
    return sum(costs[kind] for kind in graph.kinds)


def _edges_of(field: Species, edges: str, graph: Graph) -> int:
    fields = graph.slot_fields
    return sum(fields[a] in (field.name, field.conjugate) for a, _ in getattr(graph, edges))
