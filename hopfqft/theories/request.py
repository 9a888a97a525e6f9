"""A *request*: the theory, legs, loop order and selections that define an expansion.

It is validated once, when it is made from a user's arguments. It is compared by value, and can be sent to workers and
saved in files.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from hopfqft.foundations.arguments import unknown, whole_number
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model, Species
from hopfqft.graphs.process import Process
from hopfqft.graphs.slots import Frame
from hopfqft.theories.particle_names import declared_name, field_names

#: Each filter, with what the graphs that it keeps have.
FILTERS = {
    "one_pi": "no internal edge that is a bridge",
    "no_tadpoles": "no internal bridge with a legless side",
    "on_shell": "no internal bridge with exactly one leg on a side",
    "no_snails": "no self-loop, and no legless part that hangs on one vertex",
    "no_self_energies": "no tadpole, no correction to a leg, and no self-energy on an edge",
    "no_self_loops": "no self-loop",
    "simple": "no self-loop and no parallel edges",
    "bipartite": "no circuit of odd length",
    "vertex_irreducible": "no split of the internal edges into two sets that share only one vertex",
    "furry": "no fermion loop with an odd number of vertices",
}
#: The selections that give a span for each of some fields.
BY_FIELD = ("lines", "bridges")
_SWITCHES = ("connected", "labelled")
_SELECTIONS = ("vertices", "orders", "internal", "fermion_loops", *BY_FIELD, "skeleton", *_SWITCHES, "shard", "where")


class Bounds(NamedTuple):
    """The integers from ``lower`` to ``upper``, both included. ``None`` leaves a side open."""

    lower: int | None = None
    upper: int | None = None

    @classmethod
    def of(cls, value: Any, name: str, *, minimum: int | None = 0) -> "Bounds":
        """From an exact number, a pair (lower, upper), a ``range``, or ``None``."""
        if isinstance(value, range) and value.step == 1:
            value = (value.start, value.stop - 1)
        pair = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
        bounds = cls(*(None if side is None else whole_number(side, name, minimum=minimum) for side in pair))
        if bounds.lower is not None and bounds.upper is not None and bounds.lower > bounds.upper:
            raise InputError(f"{name} has its lower bound, {bounds.lower}, above its upper bound, {bounds.upper}.")
        return bounds

    @property
    def bounded(self) -> bool:
        return self != (None, None)

    def text(self) -> str:
        if self.lower == self.upper:
            return f"= {self.lower}"
        if self.lower is None or self.upper is None:
            return f"<= {self.upper}" if self.lower is None else f">= {self.lower}"
        return f"from {self.lower} to {self.upper}"

    def clamped(self, least: int, most: int) -> tuple[int, int]:
        lower = least if self.lower is None else min(max(self.lower, least), most)
        return lower, most if self.upper is None else max(min(self.upper, most), least)

    def allows(self, number: int) -> bool:
        return (self.lower is None or self.lower <= number) and (self.upper is None or number <= self.upper)


@dataclass(frozen=True)
class Request:
    """The graphs of a theory with given legs and loops, and the selections among them."""

    theory: Model
    legs: tuple[str, ...]
    loops: int
    filters: frozenset[str] = frozenset()
    vertices: Bounds = Bounds()  # noqa: RUF009 (immutable)
    orders: tuple[tuple[str, Bounds], ...] = ()
    internal: tuple[str, ...] | None = None
    fermion_loops: Bounds = Bounds()  # noqa: RUF009
    labelled: bool = True
    shard: tuple[int, int] | None = None
    #: Whether a user's predicate chose among the graphs. The predicate itself cannot be stored.
    where: bool = False
    #: Spans for the internal lines of some fields, and for those of them that are bridges.
    lines: tuple[tuple[str, Bounds], ...] = ()
    bridges: tuple[tuple[str, Bounds], ...] = ()
    #: The fields of which no two lines may cut off a legless part.
    skeleton: tuple[str, ...] = ()
    connected: bool = True

    @classmethod
    def of(cls, theory: Model, legs: Any, loops: Any, **options: Any) -> "Request":
        """Check the arguments of ``Theory.graphs``. ``Request.of(theory, **request.arguments())`` is the request."""
        for name, value in options.items():
            if name not in FILTERS and name not in _SELECTIONS:
                message = str(unknown("option", name, [*FILTERS, *_SELECTIONS], "Selections"))
                raise KindError(message)
            if (name in FILTERS or name in _SWITCHES) and value not in (True, False):
                raise KindError(f"{name} must be True or False, not {value!r}.")
        orders = options.get("orders") or {}
        if not isinstance(orders, Mapping):
            raise KindError(f"orders must be a dictionary, such as {{'e': 4}} or {{'e': (0, 4)}}, not {orders!r}.")
        internal, skeleton = options.get("internal"), options.get("skeleton")
        request = cls(
            theory,
            read_legs(theory, legs),
            whole_number(loops, "loops"),
            frozenset(name for name in FILTERS if options.get(name)),
            Bounds.of(options.get("vertices"), "vertices"),
            tuple((str(key), Bounds.of(value, f"The order of {key}", minimum=None)) for key, value in orders.items()),
            None if internal is None else field_names(theory, internal, "internal"),
            Bounds.of(options.get("fermion_loops"), "fermion_loops"),
            bool(options.get("labelled", True)),
            _shard(options.get("shard")),
            options.get("where") not in (None, False),
            _by_field(theory, options.get("lines"), "lines"),
            _by_field(theory, options.get("bridges"), "bridges"),
            () if skeleton is None else field_names(theory, skeleton, "skeleton"),
            bool(options.get("connected", True)),
        )
        if not request.connected and not request.legs:
            raise InputError(
                "connected=False (--disconnected) needs legs, since each part of a graph must have one. The complete "
                "vacuum function is the exponential of the connected vacuum graphs."
            )
        return request

    def arguments(self) -> dict[str, Any]:
        """The arguments that make this request, as JSON can hold them. Defaults are left out."""
        given: dict[str, Any] = {"legs": list(self.legs), "loops": self.loops}
        given |= {name: True for name in FILTERS if name in self.filters}
        given |= {
            name: list(bounds) for name in ("vertices", "fermion_loops") if (bounds := getattr(self, name)).bounded
        }
        for selection in ("orders", *BY_FIELD):
            if spans := getattr(self, selection):
                given[selection] = {name: list(bounds) for name, bounds in spans}
        if self.skeleton:
            given["skeleton"] = list(self.skeleton)
        if self.internal is not None:
            given["internal"] = list(self.internal)
        given |= {name: False for name in _SWITCHES if not getattr(self, name)}
        if self.shard:
            given["shard"] = list(self.shard)
        if self.where:
            given["where"] = True
        return given

    def description(self) -> str:
        """The request in one line, as the heading of a table or a sheet."""
        process = self.legs if isinstance(self.legs, Process) else None
        fields = self.legs if process is None else process.particles(self.theory)
        ends = [f"{name}(x{leg})" for leg, name in enumerate(fields, 1)]
        if process is None:
            legs = f"legs: {' '.join(ends) or 'none'}"
        else:
            incoming, outgoing = ([ends[leg] for leg in side] for side in process.sides())
            legs = " ".join(["process:", *incoming, "->", *outgoing])
        parts = [self.theory.name or "Theory", f"loop order {self.loops}", legs]
        parts += [name for name in FILTERS if name in self.filters]
        spans = [("vertices", self.vertices), ("fermion_loops", self.fermion_loops)]
        spans += [(f"order of {name}", bounds) for name, bounds in self.orders]
        spans += [(f"{each} of {name}", bounds) for each in BY_FIELD for name, bounds in getattr(self, each)]
        parts += [f"{name} {bounds.text()}" for name, bounds in spans if bounds.bounded]
        if self.internal is not None:
            parts.append(f"internal: {' '.join(self.internal) or 'none'}")
        if self.skeleton:
            parts.append(f"skeleton: {' '.join(self.skeleton)}")
        if marked := [field.name for field in self.theory.fields if "notadpole" in field.keywords and not field.barred]:
            parts.append(f"notadpole: {' '.join(marked)}")
        parts += ["connected or not"] * (not self.connected)
        parts += ["unlabelled"] * (not self.labelled) + ["chosen by a function"] * self.where
        return ", ".join(parts + (["shard {}/{}".format(*self.shard)] if self.shard else []))

    @property
    def frame(self) -> Frame:
        return Frame(self.theory, self.legs, self.labelled)

    def propagates(self, field: Species) -> bool:
        """Whether the field may run on internal lines."""
        allowed = self.internal is None or field.name in self.internal or field.conjugate in self.internal
        return allowed and "external" not in field.keywords

    def usable_kinds(self) -> list[int]:
        """The vertices that are not of too high an order, and whose fields can all be lines or legs."""
        stubs = Counter(self.theory.field(name).conjugate for name in self.legs)
        confined = {field.name for field in self.theory.fields if not self.propagates(field)}
        return [
            kind
            for kind, vertex in enumerate(self.theory.vertices)
            if vertex.loops <= self.loops
            and all(vertex.fields.count(name) <= stubs[name] for name in confined.intersection(vertex.fields))
        ]

    @property
    def has_bare_propagator(self) -> bool:
        """Whether the graph with no vertices belongs to the expansion. It comes first, in the first shard."""
        if self.loops or len(self.legs) != 2 or self.theory.field(self.legs[0]).conjugate != self.legs[1]:
            return False
        bounds = [self.vertices, self.fermion_loops, *(bounds for _, bounds in self.orders + self.lines + self.bridges)]
        return all(each.allows(0) for each in bounds) and (self.shard is None or self.shard[0] == 1)

    def bare_propagator(self) -> Batch:
        """That graph, for a request that has it."""
        return batch_of([Graph(self.theory, self.legs, [], [(0, 1)], labelled=self.labelled)])


def read_legs(theory: Model, legs: Any) -> tuple[str, ...]:
    """The fields of a correlator, from their names or from a process: ``a b -> c d`` is ``c d bbar abar``."""
    if isinstance(legs, str) and len(sides := legs.replace("→", "->").split("->")) > 1:
        if len(sides) > 2:
            raise InputError(f"A process has one arrow, as in 'a b -> c d', but {legs!r} has {len(sides) - 1}.")
        legs = Process.of(theory, *(field_names(theory, side, "legs") for side in sides))
    elif isinstance(legs, str) and ">" in legs.split():
        raise InputError(f"The arrow of a process is '->', as in 'a b -> c d', but {legs!r} has '>'.")
    fields = [theory.field(name) for name in field_names(theory, legs, "legs")]
    for field in fields:
        if "internal" in field.keywords:
            raise InputError(f"{field.name} cannot be a leg: its propagator is declared internal.")
    found = tuple(field.name for field in fields)
    return Process(found, legs.incoming) if isinstance(legs, Process) else found


def _by_field(theory: Model, spans: Any, what: str) -> tuple[tuple[str, Bounds], ...]:
    if not isinstance(spans, Mapping | None):
        raise KindError(f"{what} must be a dictionary, such as {{'t': 2}} or {{'t': (1, None)}}, not {spans!r}.")
    fields = [theory.field(declared_name(theory, name)) for name in spans or {}]
    spans = dict(zip((field.name for field in fields), (spans or {}).values(), strict=True))
    for field in fields:
        if fields.count(field) > 1:
            raise InputError(f"{what} has {field.name} under two names. Keep one.")
        if field.charged and field.conjugate in spans:
            raise InputError(f"{field.name} and {field.conjugate} are the ends of the same {what}. Name one of them.")
    return tuple((field.name, Bounds.of(spans[field.name], f"The {what} of {field.name}")) for field in fields)


def _shard(value: Any) -> tuple[int, int] | None:
    if value is None:
        return None
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise KindError(f"shard must be a pair (I, N), not {value!r}.")
    index, count = (whole_number(number, "Each number of a shard I/N", minimum=1) for number in value)
    if not index <= count <= 10**9:
        raise InputError(f"There is no shard {index}/{count}: I runs from 1 to N, and N is at most 10⁹.")
    return index, count
