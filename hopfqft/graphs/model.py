"""The ingredients of graphs: fields (``Species``), vertices (``Vertex``), and the ``Model`` that lists both."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self, TypeAlias

import sympy as sp

from hopfqft.foundations.arguments import names, unknown, whole_number
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.notation import is_plain_math, name_latex
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.graphs.vertex_terms import Term
from hopfqft.spaces.space import FieldSpace

#: The value of an attribute: text, or several texts in parentheses.
AttributeValue: TypeAlias = str | tuple[str, ...]

#: The field on the edges of the paper's graphs, which stand for a sum over all species.
ANY_FIELD = "*"
#: The constant of a theory that names coupling orders, which then exist even if no vertex has them.
DECLARED_ORDERS = "coupling orders"
#: The attribute of a counterterm that gives the orders of the graphs it cancels, as in "g=3". A "?" stands for several.
CANCELS = "cancels"


class Attributes(Mapping[str, AttributeValue]):
    """The ``name = value`` pairs of a field, a vertex or a theory: an immutable mapping whose values are text."""

    def __init__(self, pairs: Mapping[str, Any] | None = None) -> None:
        if not isinstance(pairs, Mapping | None) or not all(isinstance(name, str) for name in pairs or {}):
            raise KindError(f"Attributes must be a dictionary from names to values, not {pairs!r}.")
        self._pairs: dict[str, AttributeValue] = {
            name: tuple(map(_text, value)) if isinstance(value, tuple | list) else _text(value)
            for name, value in (pairs or {}).items()
        }

    def __getitem__(self, name: str) -> AttributeValue:
        return self._pairs[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self._pairs.items()))

    def __repr__(self) -> str:
        return repr(self._pairs)

    def find(self, name: str) -> AttributeValue | None:
        """The value of an attribute whose name may be written in any letter case."""
        if name in self._pairs:
            return self._pairs[name]
        return next((value for key, value in self._pairs.items() if key.casefold() == name.casefold()), None)


def _text(value: Any) -> str:
    if not isinstance(value, str | int | Fraction | sp.Expr):
        raise KindError(f"The value of an attribute must be text or an exact number, not {value!r}.")
    return str(value)


@dataclass(frozen=True)
class Species:
    """A field of a theory.

    ``barred`` marks the second field of a charged pair. A pair shares its ``keywords`` (``external``, ``internal``,
    ``notadpole``) and its ``attributes``.
    """

    name: str
    conjugate: str
    odd: bool = False
    barred: bool = False
    keywords: frozenset[str] = frozenset()
    attributes: Attributes = Attributes()  # noqa: RUF009 (immutable)

    @property
    def charged(self) -> bool:
        """Whether the field differs from its conjugate."""
        return self.name != self.conjugate

    def attribute(self, name: str) -> str | None:
        """This field's value of an attribute in any letter case: of a pair of values, the one for its side."""
        value = self.attributes.find(name)
        values = (value,) if isinstance(value, str) else value
        return values[-1 if self.barred else 0] if values else None

    @property
    def latex(self) -> str:
        """The field's symbol. A ``latex`` attribute is used only if it holds nothing but harmless notation."""
        symbol = self.attribute("latex")
        if symbol is None or not is_plain_math(symbol):
            return name_latex(self.name)
        paired = isinstance(value := self.attributes.find("latex"), tuple) and len(value) > 1
        return rf"\overline{{{symbol}}}" if self.barred and not paired else symbol


@dataclass(frozen=True, init=False, repr=False)
class Vertex:
    r"""A term of the interaction :math:`L`, which enters the path integral as :math:`e^{+L}`.

    .. math:: L \ni \text{coupling} \cdot \frac{\phi_1 \cdots \phi_n}{\prod \text{multiplicity}!}

    The multiplicity of a field is the number of times that it occurs among the ``fields``. The order of the fermions
    fixes the sign. A ``coupling`` given as a string is a symbol of that name. A vertex with ``loops`` above 0 is a
    counterterm, and adds that number to the loop order of a graph.

    ``pairs`` lists pairs of positions among the fields, counted from 0. The two fields of a pair share an index that is
    summed from 1 to N; see :meth:`Graph.flows`. So the second vertex below is :math:`g\, (\bar\psi \cdot \psi)^2 / 4`.

    A vertex of a UFO model also has the ``terms`` of its Feynman rule. Their formulas refer to the fields by number,
    and ``places`` gives that number for each field.

    >>> hq.Vertex("psibar psi A", coupling=e)
    Vertex('psibar psi A', coupling=e)
    >>> hq.Vertex("psibar psi psibar psi", coupling=g, pairs=[(0, 1), (2, 3)]).pairs
    ((0, 1), (2, 3))
    """

    fields: tuple[str, ...]
    coupling: sp.Expr
    loops: int
    attributes: Attributes
    pairs: tuple[tuple[int, int], ...]
    places: tuple[int, ...]
    terms: tuple[Term, ...]

    def __init__(
        self,
        fields: str | Sequence[str],
        *,
        coupling: Any = 1,
        loops: int = 0,
        attributes: Mapping[str, Any] | None = None,
        pairs: Iterable[Sequence[int]] = (),
        places: Sequence[int] = (),
        terms: Sequence[Term] = (),
    ) -> None:
        if isinstance(coupling, str):
            if not coupling.isidentifier():
                raise InputError(f"The coupling {coupling!r} is not a name. Pass it as a SymPy expression.")
            coupling = sp.Symbol(coupling)
        object.__setattr__(self, "fields", names(fields, "The fields of a vertex"))
        object.__setattr__(self, "coupling", symbolic(exact(coupling, "A coupling")))
        object.__setattr__(self, "loops", whole_number(loops, "The loop order of a vertex"))
        object.__setattr__(self, "attributes", Attributes(attributes))
        object.__setattr__(self, "pairs", _checked_pairs(pairs, self.fields))
        object.__setattr__(self, "places", _all_of(int, places, "places"))
        object.__setattr__(self, "terms", _all_of(Term, terms, "terms"))
        if (places or terms) and sorted(places) != list(range(1, len(self.fields) + 1)):
            raise InputError(f"places must number the {len(self.fields)} fields from 1, in any order, not {places!r}.")
        for reserved in ("coupling", "loops"):
            if self.attributes.find(reserved) is not None:
                raise InputError(f"Give a vertex its {reserved} as {reserved}=, not among its attributes.")

    def __repr__(self) -> str:
        options = {
            "coupling": self.coupling != 1,
            "loops": self.loops,
            "pairs": self.pairs,
            "attributes": self.attributes,
        }
        shown = "".join(f", {name}={getattr(self, name)!r}" for name, given in options.items() if given)
        return f"Vertex({' '.join(self.fields)!r}{shown})"


def _all_of(kind: type, given: Any, what: str) -> tuple[Any, ...]:
    if not isinstance(given, tuple | list) or not all(type(each) is kind for each in given):
        raise KindError(f"{what} must be a list like the {what} of a UFO model's vertex, not {given!r}.")
    return tuple(given)


def _checked_pairs(given: Any, fields: tuple[str, ...]) -> tuple[tuple[int, int], ...]:
    """In order, since a Kronecker δ is symmetric and commutes."""
    try:
        listed = [(a, b) for a, b in given]
    except (TypeError, ValueError):
        raise InputError(
            f"pairs must be a list of pairs of positions, such as [(0, 1), (2, 3)], not {given!r}."
        ) from None
    places = [whole_number(place, "A position in pairs") for pair in listed for place in pair]
    seen = set()
    for place in places:
        if place >= len(fields):
            raise InputError(
                f"There is no position {place} for a pair: [{', '.join(fields)}] has {len(fields)}, counted from 0."
            )
        if place in seen:
            raise InputError(f"The pairs of [{', '.join(fields)}] overlap at position {place}. Use each at most once.")
        seen.add(place)
    return tuple(sorted((min(pair), max(pair)) for pair in zip(places[::2], places[1::2], strict=True)))


def index_names(vertex: Vertex) -> list[str]:
    """For each field, the index with which it is shown: i, j, … for the pairs, and nothing outside them."""
    shown = {place: "ijkl"[n % 4] + "'" * (n // 4) for n, pair in enumerate(vertex.pairs) for place in pair}
    return [shown.get(place, "") for place in range(len(vertex.fields))]


def cancelled_orders(vertex: Vertex) -> dict[str, int | None]:
    """The orders, such as powers of couplings, of the graphs that a counterterm cancels.

    They are read from its attribute ``cancels``. An order is ``None`` if it differs among those graphs.
    """
    text = vertex.attributes.get(CANCELS) if vertex.loops else None
    stated = re.findall(r"\s*(.+?)\s*=\s*(-?[0-9]{1,18}|\?)\s*(?:,|$)", text) if isinstance(text, str) else []
    return {name: None if value == "?" else int(value) for name, value in stated}


def with_cancelled_orders(vertex: Vertex, orders: Mapping[str, int | None]) -> Vertex:
    """The counterterm with these :func:`cancelled_orders`."""
    text = ", ".join(f"{name}={'?' if value is None else value}" for name, value in orders.items())
    return replace(vertex, attributes=Attributes({**vertex.attributes, CANCELS: text})) if orders else vertex


class PairsError(InputError):
    """The pairs of a vertex do not fit the theory. A reader of files finds the line from the vertex's ``kind``."""

    kind: int


class _NoTheoryError(KindError, AttributeError):
    """A model lacks something that a theory has."""


class Model:
    """A list of fields and a list of vertices, compared by value. A vertex's position in the list is its *kind*."""

    # A theory has these. The model of a graph of Ω, or of a topology, does not.
    _space: FieldSpace | None = None
    _name: str | None = None
    _constants = Attributes()

    def __init__(self, species: Sequence[Species], vertices: Sequence[Vertex]) -> None:
        self._species = {each.name: each for each in species}
        self._vertices = tuple(vertices)
        for kind, vertex in enumerate(self._vertices if self.indexed else ()):
            if fault := self.fault_in_pairs(vertex):
                error = PairsError(f"The vertex [{', '.join(vertex.fields)}] {fault}")
                error.kind = kind
                raise error

    @property
    def fields(self) -> tuple[Species, ...]:
        """The fields in declared order, each with ``name``, ``conjugate``, ``odd``, ``keywords``, ``attributes``."""
        return tuple(self._species.values())

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The vertices in declared order."""
        return self._vertices

    @property
    def space(self) -> FieldSpace:
        """The space of the fields, from which :class:`SymmetricAlgebra` makes their algebra."""
        return self.require_space("space of fields")

    @property
    def name(self) -> str | None:
        """What the theory is called in messages."""
        return self._name

    @property
    def constants(self) -> Mapping[str, str | tuple[str, ...]]:
        """The constants of the model file."""
        return self._constants

    @property
    def has_space(self) -> bool:
        """Whether the edges carry fields of a space, and so have propagators.

        :meta private:
        """
        return self._space is not None

    def require_space(self, wanted: str) -> FieldSpace:
        """The space of the fields. If the model has none, the error says that it has no ``wanted`` either.

        :meta private:
        """
        if self._space is None:
            raise _NoTheoryError(
                f"A graph of Ω or a topology has no species on its edges, and so no {wanted}. Use the graphs of a "
                "Theory, or apply a vertex function to Ω."
            )
        return self._space

    def field(self, name: str) -> Species:
        """The field of that name."""
        try:
            return self._species[name]
        except KeyError:
            raise unknown("field", str(name), self._species, "Declared fields") from None

    @cached_property
    def indexed(self) -> frozenset[str]:
        """The fields that carry an index: those in the pairs of any vertex, and their conjugates.

        :meta private:
        """
        paired = {vertex.fields[place] for vertex in self._vertices for pair in vertex.pairs for place in pair}
        return frozenset(paired | {self.field(name).conjugate for name in sorted(paired)})

    @cached_property
    def coupling_names(self) -> frozenset[str]:
        """The names whose powers in the vertices' couplings are orders.

        :meta private:
        """
        couplings = {vertex.coupling for vertex in self._vertices}
        declared = self._constants.get(DECLARED_ORDERS, ())
        return frozenset([*declared, *(symbol.name for coupling in couplings for symbol in coupling.free_symbols)])

    def order_name(self, name: str) -> str:
        """An order as the counterterms spell it. An attribute, unlike a coupling, may be named in any letter case.

        :meta private:
        """
        attributes = (key for key in self._cancelled if key not in self.coupling_names)
        is_coupling = name in self.coupling_names
        return name if is_coupling else next((key for key in attributes if key.casefold() == name.casefold()), name)

    def cancelled_orders(self, name: str) -> Mapping[int, int | None]:
        """By kind, the value of an order at the counterterms that state it. ``None`` stands for several values.

        :meta private:
        """
        return self._cancelled.get(self.order_name(name), {})

    @cached_property
    def _cancelled(self) -> dict[str, dict[int, int | None]]:
        orders: dict[str, dict[int, int | None]] = {}
        for kind, vertex in enumerate(self._vertices):
            for name, value in cancelled_orders(vertex).items():
                orders.setdefault(name, {})[kind] = value
        return orders

    @cached_property
    def vertex_tags(self) -> Mapping[int, str]:
        """By kind, the tag in ``str(graph)`` of a counterterm, or of a vertex with the same fields as another.

        :meta private:
        """
        shapes = [(vertex.loops, vertex.attributes.get("mark"), *sorted(vertex.fields)) for vertex in self._vertices]
        counts, tags = Counter(shapes), {}
        for kind, shape in enumerate(shapes):
            is_repeated = counts[shape] > 1
            if shape[0] or is_repeated:
                tags[kind] = (f"counterterm{shape[0]}" if shape[0] else "vertex") + f"[{kind}]" * is_repeated
        return tags

    def with_vertices(self, vertices: Sequence[Vertex]) -> Self:
        """The same fields, with other vertices that are known to fit them.

        :meta private:
        """
        changed = copy(self)
        changed._vertices = tuple(vertices)
        return changed

    def fault_in_pairs(self, vertex: Vertex) -> str | None:
        """What is wrong with the ``pairs`` of a vertex, as words that follow "The vertex […]"; or ``None``.

        :meta private:
        """
        for a, b in vertex.pairs:
            first, second = self.field(vertex.fields[a]), self.field(vertex.fields[b])
            if first.odd != second.odd:
                return f"pairs {first.name} with {second.name}, an odd with an even field. Pair like with like."
            if first.odd and first == second:
                return f"pairs the fermion {first.name} with itself, which vanishes. Pair it with another field."
        paired = {place for pair in vertex.pairs for place in pair}
        for place, name in enumerate(vertex.fields):
            if name in self.indexed and place not in paired:
                return (
                    f"leaves {name} at position {place} out of its pairs, but that field has an index elsewhere. "
                    "A field and its conjugate have an index at all their vertices or at none."
                )
        return None

    def _value(self) -> tuple[Any, ...]:
        return self.fields, self._vertices

    @cached_property
    def _hash(self) -> int:
        return hash(self._value())

    @cached_property
    def _identity(self) -> object:
        """Models that were found equal share this, since every comparison of two graphs compares their models."""
        return object()

    def __getstate__(self) -> dict[str, Any]:
        derived = ("_hash", "_identity", "_cancelled", "coupling_names", "vertex_tags")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model) or self._identity is other._identity:
            return isinstance(other, Model)
        if self._hash != other._hash or self._value() != other._value():
            return False
        self._identity = other._identity
        return True

    def __hash__(self) -> int:
        return self._hash


class BareModel(Model):
    """The model of a graph of Ω or of a topology. Asked for a method of ``Theory``, it says why it has none."""

    def __getattr__(self, name: str) -> Any:
        return self.require_space(f"theory with .{name}")
