"""The class ``Graph``: legs, vertices, and the Wick contractions between their fields."""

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
from hopfqft.graphs.kinematics.momenta import slot_momenta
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

    A *slot* is one field of the graph, at a leg or at a vertex: a half-edge. Slots are numbered from 0: first the legs,
    then the fields of each vertex in the order in which the theory declares them. An edge ``(a, b)`` is the Wick
    contraction :math:`\langle a\, b \rangle` of two slots, with the field first and its conjugate second.

    Write the edges one after another, and keep only the slots of fermions. The ``sign`` is that of the permutation
    which sorts this list. The ``weight`` is :math:`\text{sign}/S`, where :math:`S` is the symmetry factor.

    Graphs come from :meth:`Theory.graphs` and :func:`graphs_of`. To build one, give the theory, the legs, the *kind* of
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
        """The number of permutations of the vertices that map the graph to itself (Definition 6)."""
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
        r"""The graph's term of the connected function :math:`\sigma`, in position space.

        .. math:: \frac{\text{sign}}{S} \int \prod_\text{vertices} dz\; \text{coupling} \prod_\text{edges} G(x, y)

        The legs are at the positions ``labels``, by default ``x1``, ``x2``, …. To use your own Feynman rules, give
        ``propagator(name, x, y)``, which replaces ``G_name(x, y)``, and ``vertex(vertex, z, indices)``, which replaces
        the coupling and the tensor of the vertex at ``z``.

        With a ``domain``, a pair (lowest, highest), every vertex is integrated over it, even if no rule depends on the
        position of that vertex. With ``N``, the tensors of the vertices are replaced by the :meth:`index_factor` for
        the legs' ``indices``. ``legs`` is another name for ``indices``.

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
        r"""The graph's term of :math:`\sigma` for fields with finitely many components: an array with an axis for each
        leg.

        .. math:: \frac{\text{sign}}{S} \sum_\text{components} \prod_\text{vertices} V_{i_1 \ldots}
            \prod_\text{edges} G_{ij}

        ``propagators`` maps the name of each field to the matrix Gᵢⱼ = ⟨fieldᵢ conjugateⱼ⟩. The legs are not amputated.
        ``vertices`` maps each position in ``theory.vertices`` to the array V, which has an axis for each field and
        includes the coupling. V must be symmetric in equal bosons and antisymmetric in equal fermions; an array of
        floats may deviate by ``tolerance`` times its largest entry.

        The result is exact unless an array holds floats. ``limit`` bounds the number of entries of each intermediate
        array. This method needs the extra ``hopfqft[arrays]``.

        >>> tadpole = hq.load_theory("qed").graphs("A", loops=1)[0]
        >>> tadpole.contract(propagators={"psi": [[1, 0], [0, 2]], "A": [[3]]}, vertices={0: [[[e], [0]], [[0], [e]]]})
        array([-9*e], dtype=object)
        """
        from hopfqft.graphs.indices.contraction import contract

        return contract(self.theory, self.legs, [(self, self.weight)], propagators, vertices, tolerance, limit)

    # Its indices

    def flows(self, *, limit: float | None = 10**5) -> tuple["Flow", ...]:
        """All *flows*: the ways to join the indices of the fields through the vertices of the graph.

        The ``pairs`` of a :class:`Vertex` say which of its fields share an index. Exchanging equal fields gives further
        pairings, and a flow chooses one pairing at each vertex.

        A flow has a ``coefficient``, and a ``weight``, which is the coefficient times the graph's weight. Its open
        ``lines`` and closed ``loops`` have the form of :attr:`fermion_lines`, and its ``explain_sign()`` explains the
        sign of its weight. ``limit`` bounds the number of flows.

        >>> [graph] = hq.load_theory("hubbard").graphs("psi psibar", loops=1)
        >>> [(flow.coefficient, len(flow.loops)) for flow in graph.flows()]
        [(1/2, 1), (-1/2, 0)]
        """
        from hopfqft.graphs.indices.flows import flows

        return flows(self, limit)

    def index_factor(self, N: Value, *, indices: Indices = None, legs: Indices = None) -> sp.Expr:
        r"""The sum over all internal indices, each from 1 to ``N``, without the graph's weight and coupling.

        .. math:: \sum_\text{flows} \text{coefficient} \cdot N^\text{loops} \prod_\text{lines} \delta_{ij}

        The sum runs over the :meth:`flows`, and i and j are the indices of the two legs that an open line joins.
        ``indices`` gives these: a number or a symbol for each leg whose field has an index. By default all are 1.
        ``legs`` is another name for ``indices``.

        >>> hq.load_theory("o_n").graphs("phi phi", loops=1)[0].index_factor(sp.Symbol("N"))
        N/3 + 2/3
        """
        return index_sum([(self, 1)], N, given_indices(indices, legs))

    # Its fermions

    @property
    def fermion_lines(self) -> tuple[FermionLine, ...]:
        """The open fermion lines, each from one leg to another.

        A line lists its ``edges`` and ``vertices`` in the order in which their spinor matrices are multiplied, which is
        against the arrows. Each edge ``(a, b)`` is written so that the line passes ``a`` first. Ghosts and Majorana
        fields count as fermions. With more than two fermions at a vertex the lines are ambiguous, and this raises an
        error: use :meth:`flows` instead.

        >>> hq.load_theory("qed").graphs("psi psibar", loops=1, one_pi=True)[0].fermion_lines
        (FermionLine(edges=((0, 2), (3, 5), (6, 1)), vertices=(0, 1)),)
        """
        return follow_fermions(self)[0]

    @property
    def fermion_loops(self) -> tuple[FermionLine, ...]:
        """The closed fermion loops, in the form of :attr:`fermion_lines`: each lists the factors of its trace in order.

        >>> hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)[0].fermion_loops
        (FermionLine(edges=((3, 5), (6, 2)), vertices=(1, 0)),)
        """
        return follow_fermions(self)[1]

    def explain_sign(self) -> "SignExplanation":
        r"""The :attr:`sign` as a product of ``factors``, which prints as text and shows as a table in a notebook.

        .. math:: \text{sign} = (-1)^\text{closed loops} \cdot \operatorname{sgn}(\text{legs, as the lines pair them})
            \cdot (-1)^\text{vertices and propagators passed backwards}

        With more than two fermions at a vertex the graph has no definite lines, and the only factor is the sign of the
        permutation of its fermions' slots. Each of its :meth:`flows` has lines, and an ``explain_sign()`` of its own.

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
        arriving, _ = slot_momenta(self, external, loop_momenta)
        return {edge: arriving[edge[0]] for edge in self.edges}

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

        T is a spanning tree in U. In F it is a spanning forest of two trees, and :math:`p_T` is the total momentum that
        enters one of them. The ``external`` momenta are given as in :meth:`momenta`.

        The Feynman ``parameters`` :math:`x_e`, by default ``x1``, ``x2``, …, belong to the :attr:`internal_edges` in
        order. The mass of a field is taken from the dictionary ``masses``, or else from its ``mass`` attribute, or else
        is 0. ``limit`` bounds the number of spanning trees.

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
        including the coupling; its momenta flow in, and are in the order of the vertex's fields. Each rule returns one
        component, as a commuting expression. If a rule is not given, an undefined function takes its place.

        Leg n has the free index ``i<n>``. Every other index occurs twice, and is meant to be summed over.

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

        With ``labelled=False``, graphs that differ by a permutation of legs of the same field count as isomorphic too.
        The representative numbers its slots anew, so its sign can differ from this graph's.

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
    """The representative of a graph's isomorphism class, with its sign and symmetry factor.

    ``classes`` has a value for each leg, and legs with equal values may be permuted to reach the representative. Such
    permutations are not counted in the symmetry factor if the legs are labelled.
    """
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
