"""The kinetic part and the mass part of a self-energy, which Connes and Kreimer call *external structures*.

A massive self-energy needs two counterterms, one for each term of the inverse propagator, such as p² and m². So it
gives two generators, its *parts*. Contracting a part leaves a two-point vertex, whose *mark* names that part.
"""

from typing import Any

from hopfqft.foundations.cache import cached_property
from hopfqft.graphs.graph import Graph, assemble
from hopfqft.graphs.kinematics.masses import mass_of
from hopfqft.graphs.slots import partners_of
from hopfqft.renormalization.residues import Legs, Residues
from hopfqft.theories.counterterms import two_point_vertex
from hopfqft.theories.theory import Theory

PARTS = KINETIC, MASS = "kinetic", "mass"


class MarkedTheory(Theory):
    """A theory with further two-point vertices after its own: one for each term of each inverse propagator."""

    def __init__(self, plain: Theory) -> None:
        self.__dict__ = plain.__getstate__()
        self.plain = plain
        declares_masses = any(field.attributes.find("mass") is not None for field in plain.fields)
        #: For the legs of each propagator, the kind of the vertex that each part leaves.
        self.parts: dict[Legs, dict[str, int]] = {}
        for legs in Residues(plain).propagators:
            parts = (KINETIC,) if declares_masses and mass_of(plain.field(legs[0])) == 0 else PARTS
            self.parts[legs] = {part: kind for kind, part in enumerate(parts, len(self._vertices))}
            self._vertices += tuple(two_point_vertex(plain, legs[0], mark=part) for part in parts)
        #: The mark of each such kind.
        self.marks = {kind: part for kinds in self.parts.values() for part, kind in kinds.items()}


class MarkedGraph(Graph):
    """A generator of ``ConnesKreimer(theory, masses=True)``, as the Feynman rules get it.

    Its ``theory`` has further two-point vertices, whose attribute ``mark`` is ``"kinetic"`` or ``"mass"``. They stand
    for the two terms of an inverse propagator, such as p² and m². Such graphs come from the algebra's ``generators``
    and from the keys of its elements.

    >>> phi4 = hq.load_theory("phi4")
    >>> H = hq.ConnesKreimer(phi4, masses=True)
    >>> scoop = H(hq.from_nickel("ee11|1|", theory=phi4), part="mass")
    >>> for term, _ in H.reduced_coproduct(scoop).terms():
    ...     (inner,), (outer,) = term.key
    ...     print(inner.part, outer.part, outer.marks)
    kinetic mass {(4, 5): ('kinetic',)}
    mass mass {(4, 5): ('mass',)}
    None mass {(4, 5): ()}
    """

    _part: str | None

    def __init__(self, graph: Graph, part: str | None) -> None:
        self._fill(graph._frame, graph._record, graph._signed, 0)
        self._part = part

    @property
    def part(self) -> str | None:
        """The part of a self-energy that this is, ``"kinetic"`` or ``"mass"``. For any other graph it is ``None``."""
        return self._part

    @property
    def unmarked(self) -> Graph:
        """The graph of the original theory that is left when the marked vertices are erased."""
        return self._erased[0]

    @property
    def marks(self) -> dict[tuple[int, int], tuple[str, ...]]:
        """For each internal edge ``(a, b)`` of :attr:`unmarked`, the marks that lie on it, from ``a`` to ``b``."""
        return {(a, b): self._erased[1][a] for a, b in self.unmarked.internal_edges}

    @cached_property
    def _erased(self) -> tuple[Graph, list[tuple[str, ...]]]:
        theory: Any = self.theory
        owner, kinds, partner = self.slot_vertices, self.kinds, partners_of(self)
        mark = [None if vertex is None else theory.marks.get(kinds[vertex]) for vertex in owner]
        number = {slot: new for new, slot in enumerate(slot for slot, each in enumerate(mark) if not each)}
        edges, passed = [], []
        for slot in number:
            other, marks = partner[slot], []
            while each := mark[other]:
                marks.append(each)
                other = partner[other - 1 if owner[other - 1] == owner[other] else other + 1]
            passed.append(tuple(marks))
            edges += [(number[slot], number[other])] * (slot < other)
        kept = [kind for kind in kinds if kind not in theory.marks]
        return Graph(theory.plain, self.legs, kept, edges, labelled=self.labelled), passed

    def markings(self) -> tuple[str | None, dict[int, str]]:
        """:meta private:"""
        return self._part, vertex_marks(self)

    def canonical(self, *, labelled: bool | None = None) -> "MarkedGraph":
        """:meta private:"""
        return MarkedGraph(super().canonical(labelled=labelled), self._part)

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and self._part == (other.part if isinstance(other, MarkedGraph) else None)

    __hash__ = Graph.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return MarkedGraph, (assemble(self._frame, self._record, self._signed), self._part)

    def __str__(self) -> str:
        marks = "".join(f" {mark}({vertex + 1})" for vertex, mark in vertex_marks(self).items())
        return f"{self._part} part of " * bool(self._part) + super().__str__() + marks


def marked(graph: Graph, theory: MarkedTheory, part: str | None) -> MarkedGraph:
    """A graph of the plain theory or of the marked one, as one of the latter."""
    return MarkedGraph(assemble(graph._frame._replace(model=theory), graph._record, graph._signed), part)


def vertex_marks(graph: Graph) -> dict[int, str]:
    """The marked vertices of any graph."""
    marks = graph.theory.marks if isinstance(graph.theory, MarkedTheory) else {}
    return {vertex: marks[kind] for vertex, kind in enumerate(graph.kinds) if kind in marks}
