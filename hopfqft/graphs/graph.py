"""The one ``Graph``: legs, vertices and Wick contractions between their slots."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import sympy as sp

from hopfqft.foundations.arguments import instance, names, whole_number
from hopfqft.foundations.display import mime_bundle
from hopfqft.foundations.errors import InputError
from hopfqft.graphs.fermions.lines import FermionLine, follow_fermions
from hopfqft.graphs.indices.factor import Indices, given_indices, index_sum
from hopfqft.graphs.kinematics.integrands import integrand
from hopfqft.graphs.kinematics.momenta import edge_momenta
from hopfqft.graphs.kinematics.symanzik import symanzik
from hopfqft.graphs.model import Model
from hopfqft.graphs.process import Process
from hopfqft.graphs.record import MOST_SLOTS, record_of
from hopfqft.graphs.slots import (
    AnyModel,
    Frame,
    Wiring,
    wick_sign,
)
from hopfqft.graphs.symmetry.isomorphism import Incidence

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from hopfqft.graphs.fermions.explanation import SignExplanation
    from hopfqft.graphs.indices.flows import Flow

#: The defaults of ``contract``: the most entries of an array, and how far one of floats may be from symmetric.
ENTRY_LIMIT = 2 * 10**7
TOLERANCE = 1e-10

#: What users give as a label, a momentum, a mass or the value of a Feynman rule.
Value: TypeAlias = sp.Expr | int | Fraction


class Graph(Wiring[AnyModel]):
    r"""A Feynman graph: immutable, hashable and compared by value.

    The *slots* are numbered from 0: the legs first, then each vertex's fields in declared order. An edge ``(a, b)``
    is the Wick contraction :math:`\langle a\, b \rangle`, field first and conjugate second. The sign is the parity of
    the odd slots in the concatenated edges, and the weight is :math:`\text{sign}/S`.

    Graphs come from :meth:`Theory.graphs` and :func:`graphs_of`. To build one, give the theory, the legs, the kind of
    each vertex (its position in ``theory.vertices``) and the edges.

    >>> tadpole = hq.Graph(hq.load_theory("qed"), "A", [0], [(0, 3), (2, 1)])
    >>> tadpole.vertices, tadpole.sign, tadpole.symmetry_factor
    ((('psibar', 'psi', 'A'),), -1, 1)
    """

    __slots__ = ()

    def __init__(
        self,
        theory: AnyModel,
        legs: str | Sequence[str],
        kinds: Sequence[int],
        edges: Iterable[Sequence[int]],
        *,
        labelled: bool = True,
    ) -> None:
        fields = legs if isinstance(legs, Process) else names(legs, "legs")
        frame = Frame(instance(theory, Model, "theory"), fields, bool(labelled))
        self._fill(frame, _checked_record(frame, list(kinds), edges), 1, 0)
        self._signed = wick_sign(self) * Incidence(self).symmetries()

    # Its weight

    @property
    def vertex_symmetry_factor(self) -> int:
        """The number of permutations of the vertices that keep the graph (Definition 6)."""
        return abs(self._signed) // self.edge_symmetry_factor

    @property
    def edge_symmetry_factor(self) -> int:
        """The number of symmetries that fix every vertex (Definition 7 and Lemma 9)."""
        return Incidence(self).edge_symmetries()

    def value(
        self,
        *labels: Value,
        propagator: Callable[..., Value] | None = None,
        vertex: Callable[..., Value] | None = None,
        domain: tuple[Value, Value] | None = None,
        N: Value | None = None,
        indices: Indices = None,
        legs: Indices = None,
    ) -> sp.Expr:
        r"""The graph's term of :math:`\sigma` in position space: weight, couplings and propagators, integrated.

        The legs get the ``labels``, or ``x1``, ``x2``, …. For Feynman rules of one's own, ``propagator(name, x, y)``
        replaces ``G_name(x, y)``, and ``vertex(vertex, z, indices)`` the coupling and tensor of the vertex at ``z``.

        Every position is integrated over the ``domain``, a pair (lowest, highest), whether or not a rule uses it.
        With ``N``, the :meth:`index_factor` for these ``indices`` takes the place of the vertices' tensors.
        ``legs`` is another name for ``indices``.

        >>> hq.load_theory("phi4").graphs("phi phi", loops=1)[0].value(x, y)
        g*Integral(G_phi(x, z1)*G_phi(y, z1)*G_phi(z1, z1), (z1, -oo, oo))/2
        >>> hq.load_theory("o_n").graphs("", loops=2)[0].value(propagator=lambda *_: 1, domain=(0, x), N=3)
        5*g*x/8
        """
        from hopfqft.graphs.kinematics.position_space import graph_value

        return graph_value(self, labels, propagator, vertex, domain, N, given_indices(indices, legs))

    def contract(
        self,
        *,
        propagators: Mapping[str, "ArrayLike"],
        vertices: Mapping[int, "ArrayLike"],
        tolerance: float = TOLERANCE,
        limit: float | None = ENTRY_LIMIT,
    ) -> "NDArray[Any]":
        r"""The graph's term of :math:`\sigma` for fields with finitely many components: an array over the legs.

        .. math:: \frac{\text{sign}}{S} \sum_\text{components} \prod_\text{vertices} V_{i_1 \ldots}
            \prod_\text{edges} G_{ij}

        ``propagators`` has the matrix ⟨fieldᵢ conjugateⱼ⟩ by field, which the legs get too. ``vertices`` has an array
        by kind, with an axis for each field. It is the whole vertex, coupling included, and must be graded symmetric in
        equal fields: for floats, within ``tolerance`` times its largest entry. The result is exact unless an array
        holds floats. ``limit`` bounds the entries of each array on the way. It needs the extra ``hopfqft[arrays]``.

        >>> tadpole = hq.load_theory("qed").graphs("A", loops=1)[0]
        >>> tadpole.contract(propagators={"psi": [[1, 0], [0, 2]], "A": [[3]]}, vertices={0: [[[e], [0]], [[0], [e]]]})
        array([-9*e], dtype=object)
        """
        from hopfqft.graphs.indices.contraction import contract

        return contract(self.theory, self.legs, [(self, self.weight)], propagators, vertices, tolerance, limit)

    # Its indices

    def flows(self, *, limit: float | None = 10**5) -> tuple["Flow", ...]:
        """Each way for the indices to pass the vertices, whose ``pairs`` hold up to exchanges of equal fields.

        A flow has a ``coefficient``, which leaves out the graph's weight, and a ``weight``, which includes it. Its open
        ``lines`` and closed ``loops`` have the form of :attr:`fermion_lines`, and its ``explain_sign()`` gives the sign
        of its weight. ``limit`` bounds the number of flows.

        >>> [graph] = hq.load_theory("hubbard").graphs("psi psibar", loops=1)
        >>> [(flow.coefficient, len(flow.loops)) for flow in graph.flows()]
        [(1/2, 1), (-1/2, 0)]
        """
        from hopfqft.graphs.indices.flows import flows

        return flows(self, limit)

    def index_factor(self, N: Value, *, indices: Indices = None, legs: Indices = None) -> sp.Expr:
        r"""The sum over the indices, each from 1 to ``N``. It leaves out the weight and the coupling.

        .. math:: \sum_\text{flows} \text{coefficient} \cdot N^\text{loops} \prod_\text{lines} \delta_{ij}

        ``indices`` has a number or a symbol for each leg whose field has an index. By default all are 1. ``legs`` is
        another name for it.

        >>> hq.load_theory("o_n").graphs("phi phi", loops=1)[0].index_factor(sp.Symbol("N"))
        N/3 + 2/3
        """
        return index_sum([(self, 1)], N, given_indices(indices, legs))

    # Its fermions

    @property
    def fermion_lines(self) -> tuple[FermionLine, ...]:
        """The open lines from leg to leg, each with its ``edges`` and ``vertices`` in the order of its spinor matrices.

        That is against the arrows, and each edge is turned to point along the line. Ghosts and Majorana fields count
        too. A graph with more than two fermions at a vertex raises an error: take its :meth:`flows`.

        >>> hq.load_theory("qed").graphs("psi psibar", loops=1, one_pi=True)[0].fermion_lines
        (FermionLine(edges=((0, 2), (3, 5), (6, 1)), vertices=(0, 1)),)
        """
        return follow_fermions(self)[0]

    @property
    def fermion_loops(self) -> tuple[FermionLine, ...]:
        """The closed lines, in the order of their traces and the form of :attr:`fermion_lines`.

        >>> hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)[0].fermion_loops
        (FermionLine(edges=((3, 5), (6, 2)), vertices=(1, 0)),)
        """
        return follow_fermions(self)[1]

    def explain_sign(self) -> "SignExplanation":
        r"""The :attr:`sign` as a product of ``factors``, which prints as text and shows as a table in a notebook.

        .. math:: \text{sign} = (-1)^\text{closed loops} \cdot \operatorname{sgn}(\text{legs, as the lines pair them})
            \cdot (-1)^\text{vertices and propagators passed backwards}

        With more than two fermions at a vertex, the one factor is the permutation of the slots, and it is each of
        the :meth:`flows` that has lines.

        >>> hq.load_theory("qed").graphs("psi psibar", loops=1)[0].explain_sign()
        sign -1 of psi(x1,1) psi(1,x2) psi(2,2) A(1,2)
          -1  1 closed fermion loop: through 2
          +1  the open lines pair the legs as (x1 x2), an even permutation (0 inversions)
          +1  no vertex passed against the declared order
        """
        from hopfqft.graphs.fermions.explanation import explain_sign

        return explain_sign(self)

    # Its kinematics

    def momenta(
        self, *external: Value, loop_momenta: Sequence[sp.Expr] | None = None
    ) -> dict[tuple[int, int], sp.Expr]:
        """The momentum on each edge ``(a, b)``. It flows from ``b`` to ``a``, which is along a charged line's arrow.

        The ``external`` momenta, ``p1``, ``p2``, … unless given, flow in through the legs; the last is minus the sum
        of the others, and may be left out. The ``loop_momenta`` are ``k1``, ``k2``, … unless given.

        >>> hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)[0].momenta()
        {(3, 5): k1, (6, 2): k1 + p1, (0, 4): -p1, (1, 7): p1}
        """
        return edge_momenta(self, external, loop_momenta)

    def symanzik(
        self,
        *external: Value,
        parameters: Sequence[sp.Expr] | None = None,
        masses: Mapping[str, Value] | None = None,
        limit: float | None = 10**5,
    ) -> tuple[sp.Expr, sp.Expr]:
        r"""The Euclidean Symanzik polynomials (U, F). A product of two momenta stands for their scalar product.

        .. math:: U = \sum_\text{trees} \prod_{e \notin T} x_e, \qquad
            F = \sum_\text{2-forests} p_T^2 \prod_{e \notin T} x_e + U \sum_e x_e m_e^2

        The ``parameters``, ``x1``, ``x2``, … unless given, belong to the :attr:`internal_edges` in order. A field has
        the mass in ``masses``, else that of its ``mass`` attribute, else 0. ``limit`` bounds the number of trees.

        >>> hq.load_theory("phi3").graphs("phi phi", loops=1, one_pi=True)[0].symanzik()
        (x1 + x2, p1**2*x1*x2 + (x1 + x2)*(m**2*x1 + m**2*x2))
        """
        return symanzik(self, external, parameters, masses, limit)

    def integrand(
        self,
        *external: Value,
        propagator: Callable[..., Value] | None = None,
        vertex: Callable[..., Value] | None = None,
        loop_momenta: Sequence[sp.Expr] | None = None,
    ) -> sp.Expr:
        r"""The amputated integrand in momentum space, with the weight and the :meth:`momenta` of the graph.

        .. math:: \frac{\text{sign}}{S} \prod_\text{vertices} V(q_1, \ldots)_{i_1 \ldots}
            \prod_\text{internal edges} G(q)_{ij}

        ``propagator(name, momentum, indices)`` gives :math:`G`. ``vertex(vertex, momenta, indices)`` gives :math:`V`,
        coupling included, for incoming momenta in declared order. Leg n has the open index ``i<n>``; the others occur
        twice, to be summed. Rules give commuting components. Without a rule, an undefined function stands in.

        >>> bubble = hq.load_theory("phi3").graphs("phi phi", loops=1, one_pi=True)[0]
        >>> bubble.integrand(propagator=lambda name, q, indices: 1 / q**2, vertex=lambda v, qs, indices: v.coupling)
        g**2/(2*k1**2*(-k1 - p1)**2)
        """
        return integrand(self, external, loop_momenta, propagator, vertex)

    def markings(self) -> tuple[str | None, dict[int, str]]:
        """The part and the marked vertices that a ``MarkedGraph`` adds.

        :meta private:
        """
        return None, {}

    # Up to isomorphism

    def canonical(self, *, labelled: bool | None = None) -> "Graph":
        """The representative of this graph's isomorphism class: two graphs are isomorphic when these are equal.

        ``labelled=False`` forgets which leg of a field is which. The result has the sign of its own slots.

        >>> graphs = hq.load_theory("phi4").graphs("phi phi phi phi", loops=1, one_pi=True)
        >>> len({graph.canonical(labelled=False) for graph in graphs})
        1
        """
        frame = self._frame if labelled is None else self._frame._replace(labelled=bool(labelled))
        return canonical_form(assemble(frame, self._record, 1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and self._record == other._record and self._frame == other._frame

    def __hash__(self) -> int:
        return hash((self._record, self._frame.legs))

    def __reduce__(self) -> tuple[Any, ...]:
        return assemble, (self._frame, self._record, self._signed, self._unit)

    def __repr__(self) -> str:
        return f"<Graph {self}>"

    def _repr_svg_(self) -> str | None:
        return mime_bundle(self).get("image/svg+xml")

    def _repr_html_(self) -> str | None:
        return mime_bundle(self).get("text/html")


def assemble(frame: Frame, record: bytes, signed: int, unit: int = 0) -> Graph:
    """A graph from parts that are known to be right."""
    graph = Graph.__new__(Graph)
    graph._fill(frame, record, signed, unit)
    return graph


def canonical_form(graph: Graph, classes: Sequence[Hashable] | None = None) -> Graph:
    """Legs of equal ``classes`` may change places, although the symmetry factor still tells them apart."""
    incidence = Incidence(graph, classes)
    form = assemble(graph._frame, incidence.canonical_record(), 1)
    merges = classes is not None and len(set(classes)) < len(classes)
    form._signed = wick_sign(form) * (Incidence(form) if merges else incidence).symmetries()
    return form


def _checked_record(frame: Frame, kinds: list[int], edges: Iterable[Sequence[int]]) -> bytes:
    declared = frame.model.vertices
    for kind in kinds:
        if whole_number(kind, "The kind of a vertex") >= len(declared):
            raise InputError(f"There is no vertex of kind {kind}: the theory has {len(declared)}, counted from 0.")
    species = [frame.model.field(name) for name in (*frame.legs, *(f for k in kinds for f in declared[k].fields))]
    if max([len(species), len(kinds), *kinds]) > MOST_SLOTS:
        raise InputError(f"A graph can have at most {MOST_SLOTS} slots, vertices and kinds of vertices.")
    try:
        pairs = [(whole_number(a, "A slot"), whole_number(b, "A slot")) for a, b in edges]
    except (TypeError, ValueError):
        raise InputError("Each edge must be a pair of slots, which are whole numbers.") from None
    if sorted(slot for pair in pairs for slot in pair) != list(range(len(species))):
        raise InputError(f"The edges must use each of the slots 0 to {len(species) - 1} exactly once.")
    partner = [0] * len(species)
    for a, b in pairs:
        if species[a].conjugate != species[b].name:
            raise InputError(f"The edge ({a}, {b}) joins {species[a].name} to {species[b].name}, not to its conjugate.")
        partner[a], partner[b] = b, a
    return record_of(kinds, partner)
