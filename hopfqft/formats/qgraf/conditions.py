"""The conditions of a control file, such as ``true = iprop[A, 0, 2];``, as tests of a diagram.

That one keeps the diagrams with 0 to 2 propagators of A, and with ``false`` it would keep all others. Each test holds
that choice as ``wanted``.

In QGRAF's words, a *bridge* is a propagator whose removal disconnects the diagram, and a *chord* is any other. A bridge
is *regular* if it has legs on both sides, and *singular* if not. These three types are the bits of ``cuts``.
"""

import re
from array import array
from collections import Counter
from dataclasses import dataclass

from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.qgraf.control import Condition, Control, not_among
from hopfqft.formats.qgraf.declarations import DeclaredTheory
from hopfqft.formats.qgraf.diagram import CUT_BITS, Diagram
from hopfqft.foundations.arrays import listed
from hopfqft.theories.request import Bounds

CHORD, REGULAR, SINGULAR = CUT_BITS
BRIDGE = REGULAR | SINGULAR
ANY_LINE = CHORD | BRIDGE
#: The size of an integer function's values.
LARGEST_VALUE = 10**9

_COUNTS = {"iprop": ANY_LINE, "bridge": BRIDGE, "chord": CHORD, "sbridge": SINGULAR, "rbridge": REGULAR}
_OPERATORS = [*_COUNTS, "vsum", "psum", "elink", "plink"]


@dataclass
class SumCondition:
    """The condition ``lower`` ≤ Σ weight ≤ ``upper``.

    The sum runs over the propagators whose type is among the ``cuts``, and ``weights`` has an entry for each field of
    the model. If ``cuts`` is ``None``, it runs over the vertices, and ``weights`` has an entry for each vertex of the
    model.
    """

    wanted: bool
    weights: "array[int]"
    cuts: int | None
    lower: int
    upper: int

    def holds(self, diagram: Diagram) -> bool:
        total = diagram.vertex_sum(self.weights) if self.cuts is None else diagram.line_sum(self.weights, self.cuts)
        return (self.lower <= total <= self.upper) == self.wanted

    @property
    def is_veto(self) -> bool:
        """Whether the sum must be 0 and no weight is negative, so that each line with a weight is forbidden."""
        return self.cuts is not None and self.wanted and self.upper == 0 and min(self.weights) >= 0

    def span(self) -> Bounds | None:
        """The interval of values that the sum may have, or ``None`` if those could form two intervals."""
        if self.wanted:
            return Bounds(self.lower, self.upper)
        return Bounds(self.upper + 1, None) if self.lower <= 0 <= min(self.weights) else None


@dataclass
class VertexLink:
    """``elink``: the ``legs`` end at ``lower`` to ``upper`` distinct vertices, with no other legs if ``exclusive``."""

    wanted: bool
    legs: list[int]
    exclusive: bool
    lower: int
    upper: int

    def holds(self, diagram: Diagram) -> bool:
        places = diagram.leg_vertices()
        used = {places[leg] for leg in self.legs}
        alone = not self.exclusive or sum(place in used for place in places) == len(self.legs)
        return (alone and self.lower <= len(used) <= self.upper) == self.wanted


@dataclass
class BridgeLink:
    """``plink``: some bridge separates the listed legs from the others. ``side`` has 1 for each listed leg, else 0."""

    wanted: bool
    side: "array[int]"

    def holds(self, diagram: Diagram) -> bool:
        return diagram.has_bridge(self.side) == self.wanted


Check = SumCondition | VertexLink | BridgeLink


def checked(condition: Condition, control: Control, model: DeclaredTheory) -> Check:
    """The test for a condition. Names or legs that the model or the process lacks raise :class:`ModelError`."""
    line, wanted, operator, arguments = condition
    if operator not in _OPERATORS:
        raise not_among(line, "operator", operator, _OPERATORS)
    total = len(control.incoming) + len(control.outgoing)
    if operator == "plink":
        legs = _legs(line, arguments, control)
        if len(legs) == total:
            raise ModelError(line, "plink cannot list all the legs. For a bridge with no leg on a side, use sbridge.")
        return BridgeLink(wanted, listed([int(leg in legs) for leg in range(total)]))
    subjects, (lower, upper) = arguments[:-2], arguments[-2:] if len(arguments) > 1 else ("", "")
    if isinstance(lower, str) or isinstance(upper, str) or lower > upper:
        raise ModelError(line, f"{operator}[…, a, b] must end in two whole numbers, the lower one first.")
    if operator == "elink":
        if subjects[-1:] not in (["incl"], ["excl"]):
            raise ModelError(line, "elink needs incl or excl after its legs, as in elink[-1, -3, excl, 1, 1].")
        legs = _legs(line, subjects[:-1], control)
        if lower < 1 or upper > len(legs):
            raise ModelError(line, f"the bounds of this elink must lie from 1 to {len(legs)}, the legs that it lists.")
        return VertexLink(wanted, legs, subjects[-1] == "excl", lower, upper)
    if operator in _COUNTS:
        if lower < 0:
            raise ModelError(line, f"{operator} counts propagators, so its bounds cannot be negative.")
        return SumCondition(wanted, listed(_mentions(line, subjects, model)), _COUNTS[operator], lower, upper)
    if len(subjects) != 1:
        raise ModelError(line, f"{operator} takes one function, as in {operator}[f, 0, 2].")
    weights = _integers(line, "vertex" if operator == "vsum" else "field", str(subjects[0]), model)
    return SumCondition(wanted, listed(weights), None if operator == "vsum" else ANY_LINE, lower, upper)


def _legs(line: int, indices: list[str | int], control: Control) -> list[int]:
    """The positions of legs, the incoming first. QGRAF numbers those −1, −3, …, and the outgoing −2, −4, …."""
    known: list[str | int] = [-1 - 2 * j for j in range(len(control.incoming))]
    known += [-2 - 2 * j for j in range(len(control.outgoing))]
    if not indices or len(set(indices)) < len(indices) or not set(indices) <= set(known):
        listing = ", ".join(map(str, known))
        raise ModelError(line, f"list legs by their indices, each at most once. Those of this process are {listing}.")
    return [known.index(index) for index in indices]


def _mentions(line: int, names: list[str | int], model: DeclaredTheory) -> list[int]:
    """For each field, how often it or its conjugate is named. With no name, each counts once."""
    fields, times = model.theory.fields, Counter(map(str, names))
    known = dict.fromkeys(field.name for field in fields)
    for name in times:
        if name not in known:
            raise not_among(line, "field", name, list(known))
    return [times[field.name] + field.charged * times[field.conjugate] if names else 1 for field in fields]


def _integers(line: int, kind: str, name: str, model: DeclaredTheory) -> list[int]:
    what = "vertex function" if kind == "vertex" else "propagator function"
    known = [each for each in model.names(kind) if kind == "vertex" or not model.is_by_side(each)]
    if name not in known:
        raise not_among(line, what, name, known)
    values = model.values(kind, name, line)
    for value in values:
        if not re.fullmatch(r"\s*[+-]?[0-9]{1,18}\s*", value) or abs(int(value)) > LARGEST_VALUE:
            raise ModelError(line, f"the {what} {name} must be an integer up to 10^9 in size, but is {value!r:.60}.")
    return list(map(int, values))
