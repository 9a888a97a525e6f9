"""The Hopf algebra of a theory's 1PI graphs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any, cast

import sympy as sp

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import algebra_map
from hopfqft.algebra.raw import Element, Monomial, Terms, accumulate, cleaned, make
from hopfqft.foundations.arguments import instance, whole_number
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.errors import InputError, KindError, LimitError
from hopfqft.foundations.notation import text_latex
from hopfqft.foundations.scalars import native, symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.slots import parts_of
from hopfqft.graphs.sums import GraphSum
from hopfqft.renormalization.marks import KINETIC, MarkedGraph, MarkedTheory, marked
from hopfqft.renormalization.power_counting import PowerCounting
from hopfqft.renormalization.residues import Legs, Residues
from hopfqft.renormalization.subgraphs import Anatomy, Edge, Subgraph, disjoint_families
from hopfqft.theories.counterterms import checked_dimension
from hopfqft.theories.request import Bounds, Request, read_legs
from hopfqft.theories.running.stream import Run
from hopfqft.theories.theory import Names, Theory
from hopfqft.theories.weight_sums import identical_orders

_MOST_GENERATORS = 200_000


class ConnesKreimer(PolynomialHopfAlgebra):
    r"""The Hopf algebra whose generators are a theory's 1PI graphs with loops and unlabelled legs, graded by loop
    order.

    .. math:: \Delta\Gamma = \Gamma \otimes 1 + 1 \otimes \Gamma + \sum_{\gamma} \pm\, \gamma \otimes \Gamma/\gamma

    The sum runs over the proper subgraphs γ whose components are 1PI and are accepted by the ``rule``. In Γ/γ each
    component is shrunk to a point. The default rule accepts a component that has the legs of a vertex or a propagator
    of the theory. ``rule="power_counting"`` accepts one that is superficially divergent in the given ``dimension``. The
    rule may also be a function that takes the component as a :class:`Graph` and returns true or false.

    ``H(graph)`` is the element of a graph, and ``H(graphs)`` that of a :class:`GraphSum`, with its weights.

    With ``masses=True`` a generator is a :class:`MarkedGraph`. A self-energy then gives two generators, its
    :meth:`parts` ``H(graph, part="kinetic")`` and ``H(graph, part="mass")``, and the sum runs over the parts of each
    subgraph too. Shrinking a part leaves a two-point vertex that is marked "kinetic" or "mass".

    Each loop order has infinitely many generators, since a graph may have any legs. :meth:`generators` lists only those
    with the legs of a vertex or a propagator and with no marked vertex. :func:`check_axioms` and :func:`verify` test
    those.

    >>> phi4 = hq.load_theory("phi4")
    >>> H = hq.ConnesKreimer(phi4, dimension=4)
    >>> tadpole = H(phi4.graphs("phi phi", loops=1)[0])
    >>> H.reduced_coproduct(H(phi4.graphs("phi phi", loops=2, one_pi=True))).coeff(hq.tensor(tadpole, tadpole))
    1/4
    """

    basis_scope = ", on graphs with the legs of a vertex or a propagator"

    def __init__(
        self,
        theory: Theory,
        *,
        dimension: Any = 4,
        rule: str | Callable[[Graph], Any] = "residues",
        masses: bool = False,
    ) -> None:
        #: The theory of the graphs.
        self.theory = instance(theory, Theory, "The theory")
        #: The dimension of space-time, for power counting.
        self.dimension = native(checked_dimension(dimension))
        if not callable(rule) and rule not in ("residues", "power_counting"):
            raise InputError(f"The rule must be 'residues', 'power_counting' or a function of a graph, not {rule!r}.")
        self._rule = rule
        #: Whether a self-energy has parts, which leave marked vertices.
        self.masses = instance(masses, bool, "masses")
        self._marked = MarkedTheory(theory) if masses else None
        self.basis_scope += " and no marked vertex" * masses

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        """Only the default rule is known to give a Hopf algebra."""
        return self._rule == "residues"

    @cached_property
    def _residues(self) -> Residues:
        return Residues(self.theory)

    @cached_property
    def _power_counting(self) -> PowerCounting:
        return PowerCounting(self._marked or self.theory, cast(Fraction, self.dimension))

    # Graphs as elements

    def __call__(self, graphs: Graph | GraphSum, *, part: str | None = None) -> Element:
        if not isinstance(graphs, Graph | GraphSum):
            raise KindError(f"The elements of {self} are made from a Graph or a GraphSum, not from {graphs!r}.")
        return make(self, self._graph_terms(graphs, part))

    def parts(self, legs: Names) -> tuple[str, ...]:
        """The parts of a graph with these legs. Only a self-energy has any, and only with ``masses=True``.

        A field has a mass part if its ``mass`` attribute is not 0, or if the theory gives no field that attribute.

        >>> H = hq.ConnesKreimer(hq.load_theory("qed"), masses=True)
        >>> H.parts("psi psibar"), H.parts("A A"), H.parts("psi psibar A")
        (('kinetic', 'mass'), ('kinetic',), ())
        """
        return tuple(self._marks(self._residues.in_order(read_legs(self.theory, legs))))

    def _marks(self, legs: Legs) -> Mapping[str, int]:
        return self._marked.parts.get(legs, {}) if self._marked else {}

    def _choices(self, legs: Legs) -> Sequence[str | None]:
        """One for each generator that a graph with these legs gives."""
        return [*self._marks(legs)] or [None]

    def _chosen(self, legs: Legs, part: str | None) -> str | None:
        choices = self._choices(legs)
        if part in choices or (part is None and len(choices) == 1):
            return part or choices[0]
        if part is None:
            problem = "has two parts. Give part='kinetic' or part='mass' to H(…), green_function or forest_formula"
        elif not self.masses:
            problem = "has parts only in ConnesKreimer(theory, masses=True)"
        elif choices == [None]:
            problem = "is no self-energy, and has no parts"
        else:
            problem = f"has no part {part!r}, but only {' and '.join(map(repr, choices))}"
            problem += f", since {legs[0]} is massless" * (choices == [KINETIC])
        raise InputError(f"A graph with the legs {' '.join(legs)} {problem}.")

    def _with_part(self, graph: Graph, part: str | None) -> Graph:
        return marked(graph, self._marked, part) if self._marked else graph

    def coerce_to_element(self, value: Any, /) -> Any:
        """A graph, or a sum of graphs, stands for its element."""
        return self(value) if isinstance(value, Graph | GraphSum) else value

    def is_generator(self, generator: Any, /) -> bool:
        """Whether this is the canonical graph by which a generator is stored. ``H(graph)`` converts any other graph."""
        kind = MarkedGraph if self.masses else Graph
        return isinstance(generator, kind) and list(self._graph_terms(generator)) == [(((generator,),), (), ())]

    def _graph_terms(self, value: Graph | GraphSum, part: str | None = None) -> Terms:
        total: Terms = {}
        for graph, weight in value.terms() if isinstance(value, GraphSum) else [(value, 1)]:
            # Its sign times a graph does not depend on how slots and legs are numbered.
            reordering, generator = self._residues.representative(self._checked(graph))
            own = generator.sign if generator.loops else self._residues.tree_sign(generator.legs)
            own_part = graph.part if isinstance(graph, MarkedGraph) and part is None else part
            if generator.loops or own_part:  # a bare propagator is 1 in either part
                own_part = self._chosen(generator.legs, own_part)
            key = (self._with_part(generator, own_part),) if generator.loops else ()
            accumulate(total, [(((key,), (), ()), native(weight) * graph.sign * reordering * own)])
        return cleaned(total)

    def _checked(self, graph: Graph) -> Graph:
        if instance(graph, Graph, "The graph").theory not in (self.theory, self._marked):
            problem = f"is not of {self.theory.name or 'this theory'}. Take it from H.theory.graphs"
            if isinstance(graph, MarkedGraph) and not self.masses:
                problem = "is of an algebra with masses=True. Take its unmarked graph"
        elif not graph.legs:
            problem = "has no legs. Vacuum graphs are no generators; ask for graphs with legs"
        elif len(parts_of(graph)) > 1 or graph.bridges:
            problem = "is not 1PI. Ask for graphs with one_pi=True"
        elif any(graph.theory.vertices[kind].loops for kind in graph.kinds):
            problem = "holds a counterterm, which the antipode supplies here. Ask for graphs with orders={'loops': 0}"
        else:
            return graph
        raise InputError(f"The graph [{graph}] {problem}.")

    def _signed(self, graph: Graph) -> tuple[int, Graph]:
        """A graph's generator, with that generator's sign relative to the tree graph."""
        generator = self._representatives[graph]
        return generator.sign * self._residues.tree_sign(generator.legs), generator

    @cached_property
    def _representatives(self) -> Mapping[Graph, Graph]:
        return Memo(lambda graph: self._residues.representative(graph)[1], 200_000)

    def _run(self, legs: Legs, loops: int) -> Run:
        bare = (("loops", Bounds(0, 0)),) if any(vertex.loops for vertex in self.theory.vertices) else ()
        request = Request(self.theory, legs, loops, frozenset({"one_pi"}), orders=bare, labelled=False)
        return Run(request, limit=_MOST_GENERATORS)

    def _require_few(self, all_legs: Sequence[Legs], loops: int) -> None:
        """Counting graphs is far quicker than making generators of them, so too many are refused before any is made."""
        total = 0
        for legs in all_legs:
            try:
                total += self._run(legs, loops).count()
            except LimitError:
                raise LimitError(
                    f"{self} has more than {_MOST_GENERATORS:,} generators with the legs {' '.join(legs)} at {loops} "
                    "loops, which is the most that it lists. Ask for fewer loops, or take the graphs one at a time "
                    "from H.theory.iter_graphs(…, one_pi=True, labelled=False)."
                ) from None
            check_size(f"The list of generators at {loops} loops", total, 6 * loops)

    # What the abstract class asks for

    def generators(self, degree: int, /) -> list[Graph]:
        """The generators of a loop order that have the legs of a vertex or a propagator, and no marked vertex."""
        return list(self._generators[whole_number(degree, "The loop order", minimum=1)])

    @cached_property
    def _generators(self) -> Mapping[int, list[Graph]]:
        def listed(loops: int) -> list[Graph]:
            self._require_few(self._residues.all, loops)
            graphs = (graph for legs in self._residues.all for graph in self._run(legs, loops).collect())
            found = (self._with_part(graph.canonical(), part) for graph in graphs for part in self._choices(graph.legs))
            return sorted(found, key=self.order_on_generator)

        return Memo(listed)

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        if degree:
            self.generators(degree)  # a loop order beyond reach is refused before the lower ones are listed
        return super().basis_keys(degree)

    def degree_on_generator(self, generator: Graph, /) -> int:
        return self._loops[generator]

    @cached_property
    def _loops(self) -> Mapping[Graph, int]:
        return Memo(lambda graph: graph.loops)

    def order_on_generator(self, generator: Graph, /) -> Any:
        return self._loops[generator], len(generator.legs), generator.legs, generator._record, _part_of(generator) or ""

    def text_on_generator(self, generator: Graph, /) -> str:
        return f"[{generator}]"

    def coproduct_on_generator(self, generator: Graph, /) -> dict[tuple[Monomial, Monomial], int]:
        total = {((generator,), ()): 1}
        anatomy = Anatomy(generator)
        for family in disjoint_families(self._contracted(anatomy)):
            for parts in self._assignments(family):
                rest = self._quotient(anatomy, range(len(anatomy.kinds)), anatomy.edges, parts)
                pieces = [(rest, _part_of(generator)), *((each.graph, part) for each, part in parts.items())]
                sign, [right, *left] = self._product_of(generator, pieces)
                accumulate(total, [((self.monomial(left)[1], (right,)), sign)])
        return total

    def _assignments(self, family: Sequence[Subgraph]) -> Iterator[dict[Subgraph, str | None]]:
        """All ways to take one part of each subgraph."""
        for parts in product(*(self._choices(each.graph.legs) for each in family)):
            yield dict(zip(family, parts, strict=True))

    def _product_of(self, whole: Graph, pieces: Sequence[tuple[Graph, str | None]]) -> tuple[int, list[Graph]]:
        """The pieces' generators, and the sign of the cut: relative signs multiply, as Wick contractions do."""
        signed = [(*self._signed(graph), part) for graph, part in pieces]
        sign = self._signed(whole)[0] * prod(sign for sign, _, _ in signed)
        return sign, [self._with_part(graph, part) for _, graph, part in signed]

    # Subgraphs

    def _contracted(self, anatomy: Anatomy) -> list[Subgraph]:
        """The proper 1PI subgraphs that the rule contracts."""
        if self._rule == "power_counting":
            return self._divergent(anatomy)
        if callable(self._rule):
            every = self._finished(anatomy.proper_subgraphs(lambda *_: True))
            return [part for part in every if self._rule(self._unmarked(part.graph))]
        most = max(map(len, self._residues.all))
        parts = anatomy.proper_subgraphs(lambda vertices, edges: len(anatomy.open_slots(vertices, edges)) <= most)
        return self._finished(part for part in parts if self._residues.in_order(part.graph.legs) in self._residues.all)

    def _unmarked(self, graph: Graph) -> Graph:
        """A rule sees no marks. It must treat both parts alike, or the coproduct would not be coassociative."""
        if not self._marked:
            return graph
        return self._representatives[marked(graph, self._marked, None).unmarked]

    def _divergent(self, anatomy: Anatomy) -> list[Subgraph]:
        def diverges(vertices: Sequence[int], edges: Sequence[Edge]) -> bool:
            kinds, lines = (anatomy.kinds[vertex] for vertex in vertices), (anatomy.fields[a] for a, _ in edges)
            return self._power_counting.degree(kinds, lines) >= 0

        parts = anatomy.proper_subgraphs(diverges if self._power_counting.is_monotone else lambda *_: True)
        return self._finished(part for part in parts if diverges(part.vertices, part.edges))

    def _finished(self, parts: Iterator[Subgraph]) -> list[Subgraph]:
        return [
            Subgraph(part.vertices, part.edges, self._with_part(self._representatives[part.graph], None))
            for part in parts
        ]

    def _quotient(
        self, anatomy: Anatomy, vertices: Sequence[int], edges: Sequence[Edge], parts: Mapping[Subgraph, str | None]
    ) -> Graph:
        kinds = {
            each: self._marks(each.graph.legs)[part] if part else self._residue(anatomy.graph, each.graph)
            for each, part in parts.items()
        }
        return anatomy.quotient(vertices, edges, kinds)

    def _residue(self, whole: Graph, part: Graph) -> int | None:
        """The kind of vertex that a subgraph contracts to, or ``None`` for a self-energy, which leaves none."""
        if part.legs in self._residues.propagators:
            return None
        kinds = self._residues.vertices.get(part.legs, [])
        if len(kinds) == 1:
            return kinds[0]
        fields = " ".join(self.theory.field(name).conjugate for name in part.legs)
        if kinds:
            way_out = (
                "declares that vertex more than once. Merge the declarations into one, or give a rule= that skips it"
            )
        else:
            way_out = f"lacks that vertex. Add Vertex({fields!r}) to it, or give a rule= that skips it"
        raise InputError(
            f"In the graph [{whole}], [{part}] contracts to the vertex {fields}, but the theory {way_out}."
        )

    def subgraphs(self, graph: Graph) -> list[Subgraph]:
        """The proper 1PI subgraphs that the coproduct contracts, each with ``vertices``, ``edges`` and ``graph``."""
        return self._contracted(Anatomy(self._checked(graph)))

    def unsubtracted(self, graph: Graph) -> list[Subgraph]:
        """The proper 1PI subgraphs that the rule does not contract, although they diverge or mix two different fields.

        >>> qed = hq.load_theory("qed")
        >>> H = hq.ConnesKreimer(qed)
        >>> graphs = qed.graphs("A A", loops=2, one_pi=True)
        >>> {part.graph.legs for graph in graphs for part in H.unsubtracted(graph)}
        {('A', 'A', 'A', 'A')}
        """
        anatomy = Anatomy(self._checked(graph))
        two_legs = anatomy.proper_subgraphs(lambda vertices, edges: len(anatomy.open_slots(vertices, edges)) <= 2)
        mixing = [part for part in self._finished(two_legs) if part.graph.legs not in self._residues.propagators]
        contracted = set(self._contracted(anatomy))
        return [part for part in dict.fromkeys([*self._divergent(anatomy), *mixing]) if part not in contracted]

    def degree_of_divergence(self, graph: Graph) -> sp.Rational:
        r"""The superficial degree of divergence ω. The graph is superficially divergent if ω ≥ 0.

        .. math:: \omega = \text{dimension} \cdot \text{loops} + \sum_{\text{vertices}} w - \sum_{\text{edges}} w

        A vertex grows as :math:`p^w`, and the propagator on an internal edge falls as :math:`p^{-w}`. By default w is 2
        for a boson, 1 for a fermion and 0 for a vertex; in a UFO model it follows from the spins and the Lorentz
        structures. The attribute ``weight`` of a field or a vertex overrides it. Masses count as momenta do, so marked
        vertices do not change ω.
        """
        fields = self._checked(graph).slot_fields
        return symbolic(native(self._power_counting.degree(graph.kinds, (fields[a] for a, _ in graph.internal_edges))))

    def is_primitive(self, graph: Graph) -> bool:
        r"""Whether :math:`\Delta\Gamma = \Gamma \otimes 1 + 1 \otimes \Gamma`: it has loops and nothing to contract."""
        return not self.subgraphs(graph) and graph.loops > 0

    def forests(self, graph: Graph) -> list[tuple[Subgraph, ...]]:
        """Zimmermann's forests: the sets of :meth:`subgraphs` that are nested or disjoint, the empty one included."""
        return list(disjoint_families(self.subgraphs(graph), nested=True))

    def forest_formula(self, graph: Graph, *, part: str | None = None) -> Element:
        r"""The antipode of a graph, by Zimmermann's forest formula instead of by recursion.

        .. math:: S(\Gamma) = -\sum_F (-1)^{|F|} \prod_{\gamma \in F \cup \{\Gamma\}} \gamma / F

        The sum runs over the :meth:`forests` F. In γ/F, the maximal members of F that lie strictly within γ are shrunk
        to points.
        """
        [(((key,), _, _), coefficient)] = self._graph_terms(instance(graph, Graph, "The graph"), part).items()
        if not key:
            return self(graph)
        anatomy = Anatomy(key[0])
        whole = Subgraph(tuple(range(len(anatomy.kinds))), anatomy.edges, key[0])
        total: Terms = {}
        for forest in self.forests(key[0]):
            largest = {outer: outer.largest_within(forest) for outer in (whole, *forest)}
            for assignment in self._assignments(forest):
                parts = assignment | {whole: _part_of(key[0])}
                pieces = [
                    (
                        self._quotient(anatomy, outer.vertices, outer.edges, {each: parts[each] for each in inner}),
                        parts[outer],
                    )
                    for outer, inner in largest.items()
                ]
                sign, generators = self._product_of(key[0], pieces)
                accumulate(
                    total, [(((self.monomial(generators)[1],), (), ()), (-1) ** len(pieces) * sign)], coefficient
                )
        return make(self, cleaned(total))

    # Sums of graphs and their values

    def green_function(self, legs: Names, *, loops: int, part: str | None = None) -> Element:
        r"""The combinatorial Green's function up to a loop order; ``projection(n)`` picks one order.

        .. math:: X^r = 1 \pm \sum_\Gamma \frac{\text{sign}(\Gamma)}{S^\Gamma}\, \Gamma

        Here r is the vertex or the propagator with these ``legs``, and ± is + for a vertex and − for a propagator. The
        sum runs over the 1PI graphs with these legs, labelled, and sign(Γ) is relative to the sign of the tree graph.
        With ``masses=True`` a propagator has one such function for each ``part``.

        >>> hq.ConnesKreimer(hq.load_theory("phi4")).green_function("phi phi", loops=1)
        1 - [phi(x1,1) phi(x2,1) phi(1,1)]/2
        """
        ordered = self._residues.in_order(read_legs(self.theory, legs))
        if ordered not in self._residues.all:
            raise InputError(
                f"No vertex or propagator has the legs {legs!r}. For a plain sum, use H(theory.graphs(…))."
            )
        part = self._chosen(ordered, part)
        sign = -1 if ordered in self._residues.propagators else self._residues.tree_sign(ordered)
        # A graph with unlabelled legs stands for all its labellings, whose 1/S add up to Π multiplicity! times its own.
        labellings = identical_orders(ordered)
        total: Terms = {self.term_arithmetic.unit(1): 1}
        for order in range(whole_number(loops, "loops"), 0, -1):  # an order beyond reach is refused first
            self._require_few([ordered], order)
            accumulate(total, self._graph_terms(self._run(ordered, order).collect(), part).items(), sign * labellings)
        return make(self, cleaned(total))

    def character(self, rules: Callable[[Graph], Any]) -> LinearMap:
        r"""The algebra map to the scalars that takes each generator, a :class:`Graph`, to ``rules(graph)``.

        >>> H = hq.ConnesKreimer(hq.load_theory("phi4"))
        >>> H.character(lambda graph: x**graph.loops)(H.antipode(H.green_function("phi phi", loops=2)))
        -7*x**2/12 + x/2 + 1
        """
        if not callable(rules):
            raise KindError(f"Feynman rules are a function of a graph, not {rules!r}.")
        return algebra_map(self, self.tensor_power(0), lambda generator: rules(generator.key[0]), name="phi")

    def text_of_algebra(self) -> str:
        return f"H({self.theory.name or 'theory'}{', masses' * self.masses})"

    def latex_of_algebra(self) -> str:
        return rf"\mathcal{{H}}_{{{text_latex(self.theory.name or '')}}}" + "^{m}" * self.masses


def _part_of(generator: Graph) -> str | None:
    return generator.part if isinstance(generator, MarkedGraph) else None
