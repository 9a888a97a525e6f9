"""R, T and Q: an edge, a new self-loop, and a vertex split in two."""

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import SCRIPT, Name
from hopfqft.algebra.raw import ALL, Element, edge, make
from hopfqft.foundations.arguments import factor_index, whole_number
from hopfqft.foundations.errors import KindError


def with_edges(algebra: object) -> FieldAlgebra:
    """The algebra, which must have a propagator."""
    if not isinstance(algebra, FieldAlgebra):
        raise KindError(f"Edges need the algebra of a field space, which has a propagator. {algebra!r} is not one.")
    return algebra


def R(algebra: HopfAlgebra, i: int, j: int, *, vertices: int = 1) -> Element:
    r"""The edge between the vertices i and j, as an element of a tensor power with one factor for each of ``vertices``.

    .. math:: R_{ij} = \sum_{ab} (G^{-1})^{ab}\, (\phi_a \text{ in factor } i)(\phi_b \text{ in factor } j)

    G is the propagator, and vertices count from 1. The sum is written out only by ``doit()``. :math:`R_{ij} = R_{ji}`,
    and it commutes with everything.

    >>> S.coproduct(hq.R(S, 1, 1))
    R_11 + 2*R_12 + R_22
    >>> hq.R(S, 1, 1).doit()
    a**2 - 2*c*d
    """
    power = with_edges(algebra).tensor_power(whole_number(vertices, "vertices", minimum=1))
    line = edge(factor_index(i, vertices), ALL, factor_index(j, vertices), ALL)
    return make(power, {((algebra.one_basis,) * power.power, (line,), ()): 1})


class _Operator(Defined):
    """Half an edge times a map, under the paper's name."""

    def __init__(self, line: Element, linear_map: LinearMap, letter: str, i: int) -> None:
        super().__init__(line / 2 * linear_map, Name(f"{letter}_{i}", f"{letter}_{{{i}}}", SCRIPT, placed=True))
        self._call = f"{letter}(S, {i}"

    def advice(self, factors: int) -> str:
        return f" Use {self._call}, vertices={factors})." if factors else ""


def T(algebra: HopfAlgebra, i: int = 1, *, vertices: int = 1) -> LinearMap:
    r"""The map that gives vertex i a self-loop, in a graph with the given number of ``vertices``.

    .. math:: T_i = \tfrac12 R_{ii}

    >>> hq.T(S)(a)
    R_11*a/2
    """
    return _Operator(R(algebra, i, i, vertices=vertices), algebra.tensor_power(vertices).identity, "T", i)


def Q(algebra: HopfAlgebra, i: int = 1, *, vertices: int = 1) -> LinearMap:
    r"""The map that splits vertex i in two, shares its fields out in all ways, and joins the two by an edge.

    .. math:: Q_i = \tfrac12 R_{i,i+1}\, \Delta_i

    ``vertices`` is the number of vertices before the split.

    >>> hq.Q(S)(c)
    (1/2)*R_12*(1⊗c) + (1/2)*R_12*(c⊗1)
    """
    return split(with_edges(algebra).coproduct, i, whole_number(vertices, "vertices", minimum=1))


def split(coproduct: LinearMap, i: int, vertices: int) -> LinearMap:
    """Q with the given coproduct, which may be a truncated one."""
    halves = coproduct.on_factor(i, factors=vertices)
    return _Operator(R(with_edges(coproduct.domain), i, i + 1, vertices=vertices + 1), halves, "Q", i)
