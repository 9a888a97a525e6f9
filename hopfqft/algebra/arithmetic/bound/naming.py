"""The canonical order of the labels of a term, which is that of a graph.

Each label is a vertex. A field, or a factor of the coefficient, has a *shape*: what is left of it when its labels are
taken out. With one label it colours that vertex, and with more it is a vertex itself. If its labels fit the shape in
several orders, as in a symmetric function, it has one further vertex for each.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.algebra.arithmetic.bound.renaming import Renamer, Renaming
from hopfqft.algebra.arithmetic.terms import Basis
from hopfqft.foundations.cache import Memo, lru_cache
from hopfqft.foundations.labelling.canonical import order_and_symmetries
from hopfqft.spaces.bound import Bound, bound_in
from hopfqft.spaces.fields import Point

#: A factor with more labels is taken to have no symmetry. Equal sums may then look different, but none is wrong.
_MOST_PERMUTED = 5

Shape = tuple[str, list[tuple[Bound, ...]]]


@lru_cache(maxsize=64)
def _places(count: int) -> tuple[sp.Symbol, ...]:
    return tuple(sp.Symbol(f"#{n}") for n in range(count))


class Naming:
    def __init__(self, renamer: Renamer) -> None:
        self._renamer = renamer
        self._shapes = Memo[Any, Shape](lambda pair: self._shape(*pair), 100_000)

    def _shape(self, thing: sp.Expr, labels: frozenset[Bound]) -> Shape:
        met = tuple(dict.fromkeys(each for each in sp.preorder_traversal(thing) if each in labels))
        fits: dict[str, list[tuple[Bound, ...]]] = {}
        is_rigid = len(met) > _MOST_PERMUTED or (_is_plain(thing) and not self._renamer.is_symmetric(thing))
        for order in [met] if is_rigid else permutations(met):
            shape = self._renamer.scalar(thing, tuple(zip(order, _places(len(met)), strict=True)))
            fits.setdefault(sp.srepr(shape.as_coeff_Mul()[1]), []).append(order)
        return min(fits.items(), key=lambda each: each[0])

    def order(
        self, factors: tuple[Basis, ...], part: sp.Expr, labels: Sequence[Bound]
    ) -> tuple[list[Bound], list[Renaming]]:
        """The labels in canonical order, and renamings that generate all that change the term by a sign at most."""
        if len(labels) == 1:
            return list(labels), []
        fields = [((k, each.index), _point(each.labels)) for k, basis in enumerate(factors) for each in basis]
        scalars = [((len(factors), 0), each) for each in sp.Mul.make_args(part)]
        colours, bundles = self._graph([*fields, *scalars], labels)
        order, symmetries = order_and_symmetries(colours, bundles)
        places = sorted((p for p, vertex in enumerate(order) if vertex < len(labels)), key=lambda p: colours[order[p]])
        renamings = (
            tuple((labels[order[p]], labels[order[image[p]]]) for p in places if image[p] != p) for image in symmetries
        )
        return [labels[order[p]] for p in places], list(filter(None, renamings))

    def _graph(
        self, things: Iterable[tuple[tuple[int, int], sp.Expr]], labels: Sequence[Bound]
    ) -> tuple[list[Any], dict[tuple[int, int], int]]:
        vertex = {label: n for n, label in enumerate(labels)}
        marks: list[list[Any]] = [[] for _ in labels]
        others: list[Any] = []
        bundles: dict[tuple[int, int], int] = {}

        def joined(colour: Any, neighbours: Iterable[int]) -> int:
            new = len(labels) + len(others)
            others.append(colour)
            for place, other in enumerate(neighbours):
                bundles[new, other] = bundles[other, new] = place
            return new

        for (kind, thing), power in Counter(things).items():
            if own := bound_in(thing).intersection(labels):
                text, fits = self._shapes[thing, own]
                for label in own:
                    marks[vertex[label]].append((kind, len(own), text, power))
                if len(own) > 1:
                    centre = [joined((1, kind, text, power), [])] if len(fits) > 1 else []
                    for fit in fits:
                        joined((2, kind, text, power), [*map(vertex.__getitem__, fit), *centre])
        colours = [(0, tuple(sorted(own)), sp.srepr(label.span)) for label, own in zip(labels, marks, strict=True)]
        return [*colours, *others], bundles


@lru_cache(maxsize=65536)
def _point(labels: tuple[sp.Basic, ...]) -> sp.Expr:
    return Point(*labels)


def _is_plain(thing: sp.Basic) -> bool:
    """Whether SymPy keeps all that it holds in the order in which it was given."""
    return thing.is_Atom or (isinstance(thing, AppliedUndef | Point) and all(map(_is_plain, thing.args)))
