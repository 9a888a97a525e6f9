"""A theory: fields and vertices, and the graphs that they give."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from itertools import groupby
from typing import Any, TypeAlias, TypedDict, Unpack

import sympy as sp

from hopfqft.algebra.raw import Element
from hopfqft.foundations.arguments import instance, names, size_limit, unknown, whole_number
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.display import Displayed, signed_sum
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.notation import name_latex, untrusted_latex
from hopfqft.foundations.scalars import symbolic
from hopfqft.graphs.graph import Graph, Value
from hopfqft.graphs.model import Attributes, Model, Species, Vertex, index_names
from hopfqft.graphs.sums import CERTIFIERS, GraphSum
from hopfqft.recursion.corollary16 import STEP_LIMIT
from hopfqft.spaces.signs import KoszulRule
from hopfqft.spaces.space import FieldSpace
from hopfqft.theories.certificates.certificate import certify
from hopfqft.theories.counterterm_orders import with_definite_orders
from hopfqft.theories.counterterms import counterterms
from hopfqft.theories.ghosts import warn_of_missing_ghosts
from hopfqft.theories.interaction import interaction_of, local_interaction, vertices_of
from hopfqft.theories.request import Request
from hopfqft.theories.running.stream import GraphStream, Run
from hopfqft.theories.weight_sums import identical_orders, weight_sum

#: The default limits on the number of graphs.
HELD_LIMIT = 2 * 10**7
STREAMED_LIMIT = 10**10
_SHOWN, _ADVICE = 12, "see .vertices"

CERTIFIERS[Request] = certify

Span: TypeAlias = int | tuple[int | None, int | None] | range | None
Names: TypeAlias = str | Sequence[str]
#: The value of an attribute or a constant.
Setting: TypeAlias = str | Value | Sequence[str | Value]


class Options(TypedDict, total=False):
    """The keyword arguments of :meth:`Theory.graphs`."""

    one_pi: bool
    no_tadpoles: bool
    on_shell: bool
    no_snails: bool
    no_self_energies: bool
    no_self_loops: bool
    simple: bool
    bipartite: bool
    vertex_irreducible: bool
    furry: bool
    vertices: Span
    orders: Mapping[str, Span] | Mapping[sp.Symbol, Span] | None
    internal: Names | None
    fermion_loops: Span
    lines: Mapping[str, Span] | None
    bridges: Mapping[str, Span] | None
    skeleton: Names | None
    connected: bool
    labelled: bool
    shard: tuple[int, int] | None
    where: Callable[[Graph], object] | None
    workers: int | None
    executor: Executor | None
    progress: bool | None
    limit: float | None


class Theory(Model, Displayed):
    """Fields with their propagators, and an interaction :math:`L` that enters the path integral as :math:`e^{+L}`.

    ``space`` is a sum of :class:`BosonicSpace` and :class:`FermionicSpace`, and ``vertices`` are the terms of
    :math:`L`.

    Three options name fields, as the keywords of a model file do. An ``external`` field occurs only on legs, an
    ``internal`` one never on a leg, and a ``notadpole`` one is never the line on which a tadpole hangs. ``attributes``
    maps a field's name to a dictionary such as ``{"mass": "m"}``, and ``constants`` are a model file's
    ``[name = value]`` statements.

    Theories are immutable and compared by value. The ``name`` is ignored in comparisons.

    >>> V = hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("A")
    >>> qed = hq.Theory(V, [hq.Vertex("psibar psi A", coupling=e)])
    >>> len(qed.graphs("psi psibar", loops=2))
    10
    """

    def __init__(
        self,
        space: FieldSpace,
        vertices: Sequence[Vertex],
        *,
        name: str | None = None,
        external: Names = (),
        internal: Names = (),
        notadpole: Names = (),
        attributes: Mapping[str, Mapping[str, Setting]] | None = None,
        constants: Mapping[str, Setting] | None = None,
    ) -> None:
        self._space = instance(space, FieldSpace, "The space of a theory")  # type: ignore[type-abstract]
        self._name = name
        self._constants = Attributes(constants)
        keywords = {"external": external, "internal": internal, "notadpole": notadpole}
        species = _species(space, {key: names(value, key) for key, value in keywords.items()}, attributes or {})
        if not isinstance(vertices, Iterable) or isinstance(vertices, str):
            raise KindError(f"The vertices of a theory must be a list of Vertex, not {vertices!r}.")
        super().__init__(species, [instance(vertex, Vertex, "Each vertex") for vertex in vertices])
        for vertex in self.vertices:
            if not vertex.fields:
                raise InputError("A vertex needs at least one field.")
            if sum(self.field(name).odd for name in vertex.fields) % 2:
                raise InputError(f"{vertex} is odd: a vertex needs an even number of fermions.")

    @classmethod
    def from_interaction(cls, L: Element | Mapping[int, Element], /, **options: Any) -> "Theory":
        r"""The theory whose interaction is ``L``: one integral over a point, with constant couplings.

        .. math:: L = \sum_\text{vertices} \text{coupling} \int dz\, \frac{\phi_1(z) \cdots \phi_n(z)}
            {\prod \text{multiplicity}!}

        For counterterms give ``{loop order: L}``, as to :func:`sigma`. The ``options``, such as ``name``, are those of
        :class:`Theory`. A term with the same fermion twice is already 0 in ``L``: declare it as a :class:`Vertex`.

        >>> V = hq.FermionicSpace("psi", conjugate="psibar") + hq.BosonicSpace("phi")
        >>> psi, psibar, phi = hq.SymmetricAlgebra(V).fields
        >>> hq.Theory.from_interaction(hq.sum_over(e * psibar(x) * psi(x) * phi(x) - g * phi(x) ** 4, x)).vertices
        (Vertex('psibar psi phi', coupling=e), Vertex('phi phi phi phi', coupling=-24*g))
        """
        local = local_interaction(L)
        return cls(local.algebra.space, vertices_of(local), **options)

    def interaction(self, *, loops: int | None = None) -> Any:
        """L, as an element of ``SymmetricAlgebra(theory.space)``: the inverse of :meth:`from_interaction`.

        With counterterms it is the dictionary ``{loop order: L}``, and ``loops`` picks one order. A vertex that such an
        element cannot hold is refused: one with the same fermion twice, with ``pairs``, or of a UFO model.

        >>> hq.load_theory("phi4").interaction()
        g*∫[z1] phi(z1)**4/24
        """
        return interaction_of(self.space, self.vertices, loops)

    def _value(self) -> tuple[Any, ...]:
        return *super()._value(), self._constants

    def graphs(self, legs: Names = (), *, loops: int, **options: Unpack[Options]) -> GraphSum["Theory"]:
        r"""The connected graphs with these legs and loops, each once, with its weight sign/S.

        .. math:: \sigma^l(\phi_1 \cdots \phi_n) = \sum_\gamma \frac{\text{sign}(\gamma)}{S^\gamma}\, \gamma

        ``legs`` are the fields of the correlator, or a process such as ``"psi A -> psi A"``. A *span* below is a
        number, or a pair (lowest, highest) in which ``None`` leaves a side open.

        The filters, all off unless ``True``, are ``one_pi``, ``no_tadpoles``, ``on_shell``, ``no_snails``,
        ``no_self_energies``, ``no_self_loops``, ``simple``, ``bipartite``, ``vertex_irreducible`` and ``furry``.

        :param vertices: A span for the number of vertices.
        :param orders: A span for each named coupling's power, or for the sum of an integer vertex attribute.
        :param internal: The fields, with their conjugates, that may run on internal lines.
        :param fermion_loops: A span for the number of closed fermion loops.
        :param lines: For each named field, a span for the number of its internal lines.
        :param bridges: For each named field, a span for the number of its internal lines that are bridges.
        :param skeleton: The fields of which no two internal lines may cut off a legless part.
        :param connected: ``False`` gives the complete function: also all products in which each part has a leg.
            Filters and ``skeleton`` then hold for each part, and ``loops`` and the spans for the total.
        :param where: Keeps the graphs for which this function is true.
        :param labelled: ``False`` makes legs of one field interchangeable, which enlarges symmetry factors.
        :param workers: The number of local processes. The graphs and their order do not depend on it.
        :param executor: Any :class:`concurrent.futures.Executor` to run on.
        :param shard: ``(I, N)`` for part I of N, counted from 1.
        :param limit: The most graphs to give, or ``None``. A larger request raises :class:`LimitError`, and so does
            one that is about to run out of memory.
        :param progress: Whether a long run shows a count. By default it does in a terminal or a notebook.

        >>> hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)
        1 graph
            -1  psi(1,2) psi(2,1) A(x1,1) A(x2,2)
        """
        return self._run(legs, loops, HELD_LIMIT, options).collect()

    def iter_graphs(self, legs: Names = (), *, loops: int, **options: Unpack[Options]) -> GraphStream["Theory"]:
        """The same graphs as :meth:`graphs`, in the same order, one at a time in bounded memory.

        >>> sum(graph.weight for graph in hq.load_theory("phi4").iter_graphs("phi phi", loops=3))
        11/8
        """
        return GraphStream(self._run(legs, loops, STREAMED_LIMIT, options))

    def count_graphs(self, legs: Names = (), *, loops: int, **options: Unpack[Options]) -> int:
        """How many graphs :meth:`graphs` would give. No :class:`Graph` is built, unless ``where`` needs it.

        >>> hq.load_theory("qed").count_graphs("psi psibar", loops=4)
        706
        """
        return self._run(legs, loops, STREAMED_LIMIT, options).count()

    def weight_sum(
        self, legs: Names = (), *, loops: int, vertices: Span = None, limit: float | None = STEP_LIMIT
    ) -> sp.Rational:
        r"""The sum of 1/S over the connected graphs, without signs, from Corollary 16. No graph is generated.

        .. math:: \sum_\gamma \frac{1}{S^\gamma}

        The cost is polynomial in ``loops``. No filter can be applied, so the keyword ``notadpole`` of a field is
        ignored. An ``external`` field is kept off the internal edges, as in :meth:`graphs`. ``limit`` bounds the steps
        of the recursion.

        >>> hq.load_theory("phi4").weight_sum("phi phi", loops=8)
        108386/81
        """
        return symbolic(weight_sum(Request.of(self, legs, loops, vertices=vertices), size_limit(limit)))

    def with_counterterms(
        self,
        *,
        loops: int,
        coupling: Callable[[tuple[str, ...], int], Value | str] | None = None,
        missing: str | Sequence[Names] = "warn",
        dimension: Value = 4,
    ) -> "Theory":
        """This theory with a counterterm for each propagator and each vertex, at each loop order up to ``loops``.

        ``coupling(fields, order)`` gives their couplings; by default each is a symbol such as ``delta1_phi_phi``.
        Counterterms that the theory already has are kept, and not repeated. When graphs are selected with ``orders=``,
        a counterterm counts with the same powers of the couplings as the graphs whose divergence it cancels.

        Power counting in the given ``dimension`` may require counterterms for vertices that the theory lacks. By
        default a warning lists them. ``missing="add"`` adds them all, and a list such as
        ``missing=["phi phi phi phi"]`` adds just those.

        >>> graphs = hq.load_theory("phi4").with_counterterms(loops=1).graphs("phi phi", loops=1)
        >>> [graph.coupling for graph in graphs]
        [g, delta1_phi_phi]
        """
        added = counterterms(self, whole_number(loops, "loops"), coupling, missing, dimension)
        return self.with_vertices(self.vertices + added)

    def _run(self, legs: Names, loops: int, limit: int, options: Mapping[str, Any]) -> Run:
        selections = dict(options)
        running = {key: selections.pop(key) for key in ("workers", "executor", "progress") if key in options}
        running |= {"limit": selections.pop("limit", limit), "where": options.get("where")}
        run = Run(with_definite_orders(Request.of(self, legs, loops, **selections)), **running)
        warn_of_missing_ghosts(run.request)
        return run

    def _terms(self) -> list[tuple[sp.Expr, Vertex]]:
        """L as (coefficient, vertex) pairs."""
        return [(vertex.coupling / identical_orders(vertex.fields), vertex) for vertex in self.vertices]

    def _text(self) -> str:
        terms = [(factor, "*".join(_powers(vertex, "{}**{}", self))) for factor, vertex in self._terms()[:_SHOWN]]
        interaction = signed_sum(terms, len(self.vertices), latex=False, advice=_ADVICE)
        return f"{self.name or 'Theory'}: L = {interaction}"

    def _tex(self) -> str:
        terms = [
            (factor, r"\,".join(_powers(vertex, "{{{}}}^{{{}}}", self, latex=True)))
            for factor, vertex in self._terms()[:_SHOWN]
        ]
        return "L = " + signed_sum(terms, len(self.vertices), latex=True, show=untrusted_latex, advice=_ADVICE)


@lru_cache(maxsize=64)
def namesakes(model: Model) -> frozenset[str]:
    """The fields that read like a symbol in a coupling, as the gluon ``g`` does. They are shown with an argument."""
    symbols = {str(symbol) for vertex in model.vertices for symbol in vertex.coupling.free_symbols}
    looks = {name_latex(symbol, is_scalar=True) for symbol in symbols}
    return frozenset(field.name for field in model.fields if field.name in symbols or field.latex in looks)


def _powers(vertex: Vertex, power: str, theory: Model, *, latex: bool = False) -> Iterator[str]:
    """The fields of a vertex in order, with equal bosons that stand together as a power."""
    argument = "(x)" if namesakes(theory) else ""
    for (name, index), group in groupby(zip(vertex.fields, index_names(vertex), strict=True)):
        field, count = theory.field(name), len(list(group))
        symbol = field.latex if latex else name
        symbol = (f"{{{symbol}}}_{{{index}}}" if latex else f"{symbol}[{index}]") if index else symbol
        symbol += argument
        yield from [symbol] * count if field.odd or count == 1 else [power.format(symbol, count)]


def _species(
    space: FieldSpace, keywords: dict[str, tuple[str, ...]], attributes: Mapping[str, Mapping[str, Any]]
) -> list[Species]:
    generators = space.generators_by_name
    if space.sign_rule != KoszulRule() or not all(field.labelled for field in space.fields):
        raise KindError(
            f"A Theory needs bosons and fermions that take labels, as in BosonicSpace and FermionicSpace, not {space}. "
            "For other spaces, give the interaction to vertex_function."
        )
    for name in [*attributes, *(name for group in keywords.values() for name in group)]:
        if name not in generators:
            raise unknown("field", name, generators, "Declared fields")
    species = []
    for own, other in space.conjugate_pairs:
        first, second = sorted([own, other], key=lambda generator: generator.index)
        marked = frozenset(key for key, group in keywords.items() if own.name in group or other.name in group)
        if {"external", "internal"} <= marked:
            raise InputError(f"{own.name} cannot be both external and internal.")
        given = {**attributes.get(first.name, {}), **attributes.get(second.name, {})}
        # Not from the generators, which are shared with any space that differs only in how its fields are shown.
        latex = tuple(space.fields[each.index].latex or "" for each in (first, second))
        if latex[0] and Attributes(given).find("latex") is None:
            given["latex"] = latex[0] if first is second else latex
        species.append(Species(own.name, other.name, own.grade == 1, own is not first, marked, Attributes(given)))
    return species
