"""From a model's vertices to ``Vertex`` objects, with the fields in the order that gives the model's signs.

A UFO vertex lists outgoing particles, at the *places* 1, 2, …. A ``Vertex`` lists the fields that create them, which
are their conjugates.

Each term of the Feynman rule is the coefficient of a product of fermion bilinears ψ̄_row Γ ψ_column, one for each chain
of ``chains.py``. The usual chains have the rows 2, 4 and the columns 1, 3. So the spinors are declared in the order 2,
1, 4, 3, and a term with other chains gets the sign of the permutation that leads to its own order.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import sympy as sp

from hopfqft.formats.ufo.chains import chains_of, places_in
from hopfqft.formats.ufo.declarations import Declaration, is_a, is_list
from hopfqft.formats.ufo.particles import Particles, Side
from hopfqft.foundations.cache import cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.formulas import Tree
from hopfqft.graphs.model import Vertex
from hopfqft.graphs.spins import GHOST
from hopfqft.graphs.vertex_terms import Term

Orders = tuple[tuple[str, int], ...]

MOST_PARTICLES = 64
MOST_ORDER = 1000
_ARGUMENTS = {"name", "particles", "color", "lorentz", "couplings", "type"}


def orders_of(coupling: Declaration) -> dict[str, int]:
    def fits(orders: Any) -> bool:
        return type(orders) is dict and all(
            type(name) is str and name and type(power) is int and abs(power) <= MOST_ORDER
            for name, power in orders.items()
        )

    return dict(coupling.get("order", fits, f"a dictionary from names to integers of at most {MOST_ORDER}"))


class Vertices:
    """Makes the vertices of one model. They share most couplings and structures, so each of those is read once.

    ``hierarchy`` is the weight of each coupling order in the attribute ``WEIGHTED``, and ``vanishing`` has the
    couplings that a restriction card makes zero.
    """

    def __init__(self, particles: Particles, hierarchy: Mapping[str, int], vanishing: set[Declaration]) -> None:
        self._particles, self._hierarchy, self._vanishing = particles, hierarchy, vanishing
        self._colors: set[tuple[str, int]] = set()
        self._warned = False
        self._coupling, self._structure = cache(_coupling), cache(self._read_structure)
        self._monomial = cache(lambda orders: sp.Mul(*(sp.Symbol(name) ** power for name, power in orders)))

    def of(self, vertex: Declaration) -> Iterator[Vertex]:
        """One ``Vertex`` for each combination of coupling orders, such as QCD¹ QED², among the nonzero terms."""
        if strange := vertex.arguments.keys() - _ARGUMENTS:
            raise vertex.error(min(strange), f"a Vertex has no argument {min(strange)}.")
        if _is_counterterm(vertex):
            return
        sides = [self._particles.creating(each) for each in vertex.listed("particles", "Particle")]
        places, name = _places(sides, vertex), vertex.text("name")
        spinors = tuple(place for place in places if sides[place - 1].spin % 2 == 0)
        by_orders: dict[Orders, list[Term]] = defaultdict(list)
        for color, lorentz, coupling in _entries(vertex):
            self._check_color(color, len(places), vertex)
            structure, sign, chains = self._structure(lorentz, len(places), spinors)
            orders, symbol, value = self._coupling(coupling)
            if coupling not in self._vanishing:
                by_orders[orders].append(Term(color, structure, symbol, value, sign, chains))
        fields = [sides[place - 1].name for place in places]
        for orders, terms in by_orders.items():
            attributes: dict[str, Any] = {"name": name}
            if self._hierarchy:
                attributes["WEIGHTED"] = sum(self._hierarchy[order] * power for order, power in orders)
            yield Vertex(fields, coupling=self._monomial(orders), attributes=attributes, places=places, terms=terms)

    def _check_color(self, color: str, size: int, vertex: Declaration) -> None:
        if (color, size) not in self._colors:
            tree = vertex.formula("color", color).tree
            try:
                _check_places(tree, size)
            except InputError as error:
                raise vertex.error("color", f"the color {color[:60]!r} does not fit the vertex: {error}") from None
            self._colors.add((color, size))

    def _read_structure(
        self, lorentz: Declaration, size: int, spinors: tuple[int, ...]
    ) -> tuple[str, int, tuple[tuple[int, int], ...]]:
        """Its text, its sign and its chains, for a vertex whose first fields are the spinors of these places."""
        tree = lorentz.formula("structure").tree
        try:
            _check_places(tree, size)
            links = chains_of(tree, tuple(sorted(spinors))) if spinors else []
        except InputError as error:
            raise lorentz.error("structure", f"the structure does not fit a vertex that has it: {error}") from None
        chains = tuple((spinors.index(row), spinors.index(column)) for row, column in links)
        if chains == ((1, 0),) and not self._warned:
            self._warned = True
            lorentz.place.warn(
                "This chain has its row at the first fermion, against the UFO convention. The graphs are right. But "
                "terms are taken as written, for outgoing particles, which is wrong if the model means incoming ones."
            )
        inversions = sum(a > b for a, b in combinations([end for chain in chains for end in chain], 2))
        return lorentz.text("structure"), (-1) ** inversions, chains


def _coupling(coupling: Declaration) -> tuple[Orders, str, str]:
    orders = tuple(sorted((name, power) for name, power in orders_of(coupling).items() if power))
    return orders, coupling.text("name"), coupling.text("value")


def _is_counterterm(vertex: Declaration) -> bool:
    """Early models for loops give each vertex a type."""
    kinds = ("base", "R2", "UV", "UVmass", "UVloop", "UVtree")
    given = vertex.get("type", lambda v: type(v) is tuple and v and v[0] in kinds, "as in ['base', ()]", kinds)
    return bool(given[0] != "base")


def _places(sides: list[Side], vertex: Declaration) -> tuple[int, ...]:
    """The place of each of our fields: first the spinors, then an antighost and a ghost, then the bosons."""
    if not 0 < len(sides) <= MOST_PARTICLES:
        raise vertex.error("particles", f"a vertex needs from 1 to {MOST_PARTICLES} particles, not {len(sides)}.")
    numbered = list(enumerate(sides, 1))
    spinors = [place for place, side in numbered if side.spin % 2 == 0]
    ghosts = sorted((not side.barred, place) for place, side in numbered if side.spin == GHOST)
    if len(spinors) % 2:
        raise vertex.error("particles", "the vertex is odd: it needs an even number of fermions.")
    if [plain for plain, _ in ghosts] not in ([], [False, True]):
        raise vertex.error(
            "particles", "a vertex with ghosts needs one ghost and one antighost. UFO gives no other a sign."
        )
    odd = [spinors[k ^ 1] for k in range(len(spinors))] + [place for _, place in ghosts]
    return *odd, *(place for place, _ in numbered if place not in odd)


def _entries(vertex: Declaration) -> Iterator[tuple[str, Declaration, Declaration]]:
    """Each colour, structure and coupling that belong together. A list of couplings is their sum."""
    colors, structures = vertex.listed("color", str), vertex.listed("lorentz", "Lorentz")
    couplings = vertex.get("couplings", lambda value: type(value) is dict and value, "a dictionary with some entry")
    for key in couplings:
        if not (is_list(key, int) and len(key) == 2 and 0 <= key[0] < len(colors) and 0 <= key[1] < len(structures)):
            raise vertex.error("couplings", f"the key {key!r:.60} must be the positions of a color and a structure.")
    for key in sorted(couplings):
        summands = [couplings[key]] if is_a(couplings[key], "Coupling") else couplings[key]
        if not summands or not is_list(summands, "Coupling"):
            raise vertex.error("couplings", f"the entry {key} must be a Coupling, or a list of them.")
        yield from ((colors[key[0]], structures[key[1]], each) for each in summands)


def _check_places(tree: Tree, size: int) -> None:
    for place in places_in(tree):
        if not 0 < place <= size:
            raise InputError(f"there is no place {place} among its {size} particles.")
