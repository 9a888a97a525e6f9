"""The diagrams that a control file asks for at one loop order.

As many conditions as possible go into the ``Request``, so that the generator never builds the graphs that fail them. A
bound on a sum over vertices becomes a bound on a coupling order: each vertex of the theory gets its weight as an
attribute ``sum0``, ``sum1``, …. So does a sum over propagators, since the vertices and the legs determine the number of
lines of each field. The remaining conditions are tested graph by graph.
"""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import reduce
from itertools import compress
from operator import or_

from hopfqft.formats.assembly import assemble_theory
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.qgraf.conditions import (
    ANY_LINE,
    BRIDGE,
    CHORD,
    LARGEST_VALUE,
    REGULAR,
    SINGULAR,
    BridgeLink,
    Check,
    SumCondition,
)
from hopfqft.formats.qgraf.control import Control, not_among
from hopfqft.formats.qgraf.diagram import Diagram
from hopfqft.formats.qgraf.options import meaning
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Vertex
from hopfqft.graphs.process import Process
from hopfqft.theories.certificates.definitions import Network
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.running.stream import Run
from hopfqft.theories.theory import Theory
from hopfqft.theories.vertex_bounds import line_budget


def process_of(control: Control, theory: Theory) -> Process:
    """The legs, if they and the options suit the model. Faults raise :class:`ModelError`."""
    known = [field.name for field in theory.fields]
    for line, name, _ in control.incoming + control.outgoing:
        if name not in known:
            raise not_among(line, "field", name, known)
        if "internal" in theory.field(name).keywords:
            raise ModelError(line, f"{name} cannot be a leg: its propagator is declared internal.")
    if "topol" in control.options and len(known) > 1:
        raise ModelError(control.line["options"], "topol is for models of one neutral field.")
    for option in sorted({"floop", "notfloop"}.intersection(control.options)):
        fermions = {sum(theory.field(name).odd for name in vertex.fields) for vertex in theory.vertices}
        if not any(field.odd for field in theory.fields) or not fermions <= {0, 2}:
            cause = f"{option} needs a model with an anticommuting field, and with none or two of them at each vertex."
            raise ModelError(control.line["options"], cause)
    return Process.of(theory, [leg.field for leg in control.incoming], [leg.field for leg in control.outgoing])


class Selection:
    """A request for graphs, and the tests for those options and conditions that a request cannot express."""

    def __init__(
        self, control: Control, theory: Theory, legs: Process, checks: Sequence[Check], loops: int, limit: float
    ) -> None:
        """The ``limit`` is on the graphs of the request. One that is far beyond it is refused here."""
        self._whole = Request(theory, legs, loops, skeleton=tuple(field.name for field in theory.fields))
        self._lines = [field for field in theory.fields if not field.barred]
        self._filters, self._options = meaning(control.options, len(legs))
        self._orders: list[tuple[Sequence[int], Bounds]] = []
        self._bridges: dict[str, Bounds] = {}
        # In QGRAF, a field's notadpole also removes its one-point function.
        self._is_empty = len(legs) == 1 and "notadpole" in theory.field(legs[0]).keywords
        for degree, span in control.partition.items():
            self._orders.append(([int(len(vertex.fields) == degree) for vertex in theory.vertices], span))
        checks = self._without_leg_corrections(checks)
        self._read_vetoes([check for check in checks if isinstance(check, SumCondition) and check.is_veto])
        checks = [check for check in checks if not (isinstance(check, SumCondition) and self._take(check))]
        self._tests: list[Callable[[Diagram], bool]] = [check.holds for check in checks]
        self._tests += [Diagram.has_odd_fermion_loop] * ("notfloop" in control.options)
        self._once_each = "topol" in control.options
        # One placement of the legs is enough for a topology, unless a condition tells them apart.
        labelled = not self._once_each or not all(isinstance(check, SumCondition) for check in checks)
        self._request = self._assembled(theory, labelled)
        self._run = None if self._is_empty else Run(self._request, limit=limit)
        self._diagram = Diagram(theory, legs)
        self._topology, self._is_wanted = b"", False

    # Into the request

    def _without_leg_corrections(self, checks: Sequence[Check]) -> Sequence[Check]:
        """If ``false = plink[leg]`` is given for every leg, replace those conditions by the filter ``on_shell``."""
        singles = [c for c in checks if isinstance(c, BridgeLink) and not c.wanted and sum(c.side) == 1]
        if len({check.side.index(1) for check in singles}) < len(self._whole.legs):
            return checks
        self._filters.add("on_shell")
        return [check for check in checks if check not in singles]

    def _weights(self, check: SumCondition) -> dict[str, int]:
        """The nonzero weights of a sum over propagators, by the name of each propagator's unbarred field."""
        fields = self._whole.theory.fields
        return {f.name: weight for f, weight in zip(fields, check.weights, strict=True) if weight and not f.barred}

    def _read_vetoes(self, vetoes: list[SumCondition]) -> None:
        """Set ``_cuts``: for each field, whether its lines can be chords, regular bridges or singular bridges.

        A *veto* forbids some fields' lines of some types. Only several together may amount to what a request can
        forbid.
        """
        possible = ANY_LINE if self._whole.loops else REGULAR
        if "one_pi" in self._filters:
            possible &= CHORD
        if self._filters & {"no_tadpoles", "no_snails"}:
            possible &= ~SINGULAR
        self._cuts = {line.name: possible * ("external" not in line.keywords) for line in self._lines}
        for line in self._lines:
            self._cuts[line.name] &= ~(SINGULAR * ("notadpole" in line.keywords))
        allowed = dict(self._cuts)
        for veto in vetoes:
            for name in self._weights(veto):
                allowed[name] &= ~(veto.cuts or 0)
        for name, cuts in allowed.items():
            # A request can forbid a field's lines, its bridges, or its singular bridges.
            self._cuts[name] &= next(each for each in (0, CHORD, CHORD | REGULAR, ANY_LINE) if not cuts & ~each)
        if not any(cuts & BRIDGE for cuts in self._cuts.values()):
            self._filters.add("one_pi")
        if not any(cuts & SINGULAR for cuts in self._cuts.values()):
            self._filters.add("no_tadpoles")

    def _take(self, check: SumCondition) -> bool:
        """Add to the request whatever the check implies. True means that no graph needs to be tested for it."""
        span = check.span()
        if check.cuts is None:
            self._orders += [(check.weights, span)] if span else []
            return span is not None
        weights = {name: weight for name, weight in self._weights(check).items() if check.cuts & self._cuts[name]}
        if not weights:
            self._is_empty |= (check.lower <= 0 <= check.upper) != check.wanted
            return True
        if span is None:
            return False
        possible = reduce(or_, (self._cuts[name] for name in weights))
        if not possible & ~check.cuts:
            return self._take_lines(weights, span)
        if span.lower:  # only counts of propagators get here, so no weight is negative
            self._take_lines(weights, Bounds(span.lower, None))
        return possible & check.cuts == possible & BRIDGE and self._take_bridges(weights, span)

    def _take_lines(self, weights: dict[str, int], span: Bounds) -> bool:
        """Bound a sum over all lines, as a sum over vertices. False means that its weights would be too large."""
        costs, lower, upper, _ = line_budget(self._whole, weights, span)
        if fits := max(map(abs, costs.values())) <= LARGEST_VALUE:
            self._orders.append((list(costs.values()), Bounds(lower, upper)))
        return fits

    def _take_bridges(self, weights: dict[str, int], span: Bounds) -> bool:
        """Bound a sum over bridges. A request bounds each field alone, so the result is false if there are several."""
        for name, weight in weights.items():
            old = self._bridges.get(name, Bounds(0, None))
            lower = max(old.lower or 0, -(-(span.lower or 0) // weight) if len(weights) == 1 else 0)
            uppers = [old.upper, None if span.upper is None else span.upper // weight]
            self._bridges[name] = Bounds(lower, min((each for each in uppers if each is not None), default=None))
            self._is_empty |= not self._bridges[name].allows(lower)
        return len(weights) == 1

    def _assembled(self, theory: Theory, labelled: bool) -> Request:
        lines = []
        for line in self._lines:
            cuts = self._cuts[line.name]
            keywords = {"external": not cuts, "notadpole": not cuts & SINGULAR and "no_tadpoles" not in self._filters}
            lines.append(replace(line, keywords=frozenset(compress(keywords, keywords.values()))))
            if cuts == CHORD and "one_pi" not in self._filters:
                self._bridges[line.name] = Bounds(0, 0)
        vertices = [
            Vertex(vertex.fields, attributes={f"sum{n}": costs[kind] for n, (costs, _) in enumerate(self._orders)})
            for kind, vertex in enumerate(theory.vertices)
        ]
        return replace(
            self._whole,
            theory=assemble_theory(lines, vertices, {}, theory.name),
            filters=frozenset(self._filters - {"skeleton"}),
            skeleton=self._whole.skeleton if "skeleton" in self._filters else (),
            orders=tuple((f"sum{n}", span) for n, (_, span) in enumerate(self._orders)),
            bridges=tuple(self._bridges.items()),
            labelled=labelled,
        )

    # Graph by graph

    def batches(self) -> Generator[Batch, None, None]:
        """The diagrams."""
        if self._run is not None:
            with closing(self._run.pieces(self._kept)) as pieces:
                yield from (batch for _, batch in pieces if len(batch))

    def _kept(self, batch: Batch) -> Batch:
        if not (self._options or self._tests or self._once_each):
            return batch
        graphs = batch.graphs(self._request.frame)
        kept = list(compress(graphs, map(self._keeps, graphs, batch.records)))
        if not self._request.labelled:
            kept = [Graph(graph.theory, graph.legs, graph.kinds, graph.edges) for graph in kept]
        return batch_of(kept)

    def _keeps(self, graph: Graph, record: bytes) -> bool:
        diagram = self._diagram
        diagram.load(record, 1)
        for test in self._tests:
            if not test(diagram):
                return False
        if not self._options and not self._once_each:
            return True
        if (topology := diagram.topology()) == self._topology:  # the graphs of one topology come together
            return self._is_wanted and not self._once_each
        net = Network(graph)
        self._topology, self._is_wanted = topology, all(option.keeps(net, self._whole) for option in self._options)
        return self._is_wanted
