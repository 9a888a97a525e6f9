"""A canonical order of the summed labels of a term, so that sums which differ only in their names become equal.

The term is turned into a coloured graph, whose vertices are then ordered canonically. Each label is a vertex. A field,
or a factor of the coefficient, has a *shape*: what is left of it when its labels are taken out. With one label it
colours that vertex, and with more it is a vertex itself. If its labels fit the shape in several orders, as in a
symmetric function, it has one further vertex for each. The labels in one block of a declared head need no order: they
are joined to the shape alike.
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
from hopfqft.foundations.heads import Head, Heads
from hopfqft.foundations.labelling.canonical import order_and_symmetries
from hopfqft.foundations.labels import Point
from hopfqft.spaces.bound import Bound, bound_in

#: A factor with more labels, and no declared head, is taken to have no symmetry. Equal sums may then look different,
#: but none is wrong.
_MOST_PERMUTED = 5

#: One way for labels to fit a shape: the place that each takes.
Fit = dict[Bound, int]
Shape = tuple[str, list[Fit]]


@lru_cache(maxsize=64)
def _places(count: int) -> tuple[sp.Symbol, ...]:
    return tuple(sp.Symbol(f"#{n}") for n in range(count))


class Naming:
    def __init__(self, renamer: Renamer) -> None:
        self._renamer = renamer
        self._shapes = Memo[Any, Shape](lambda pair: self._shape(*pair), 100_000)

    def _shape(self, thing: sp.Expr, labels: frozenset[Bound]) -> Shape:
        heads, fits = self._renamer.heads, dict[str, list[Fit]]()
        met = tuple(dict.fromkeys(each for each in sp.preorder_traversal(thing) if each in labels))
        if (found := heads.of(thing)) and all(x in labels or labels.isdisjoint(x.free_symbols) for x in found[1]):
            return _declared_shape(*found, labels)
        is_rigid = len(met) > _MOST_PERMUTED or _is_plain(thing, heads)
        for order in [met] if is_rigid else permutations(met):
            shape = self._renamer.scalar(thing, tuple(zip(order, _places(len(met)), strict=True)))
            fits.setdefault(sp.srepr(shape.as_coeff_Mul()[1]), []).append({x: n for n, x in enumerate(order)})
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

        def joined(colour: Any, neighbours: dict[int, int]) -> int:
            new = len(labels) + len(others)
            others.append(colour)
            for other, place in neighbours.items():
                bundles[new, other] = bundles[other, new] = place
            return new

        for (kind, thing), power in Counter(things).items():
            if own := bound_in(thing).intersection(labels):
                text, fits = self._shapes[thing, own]
                for label in own:
                    marks[vertex[label]].append((kind, len(own), text, power))
                if len(own) > 1:
                    centre = {joined((1, kind, text, power), {}): -1} if len(fits) > 1 else {}
                    for fit in fits:
                        joined((2, kind, text, power), {vertex[label]: place for label, place in fit.items()} | centre)
        colours = [(0, tuple(sorted(own)), _span_text(label.span)) for label, own in zip(labels, marks, strict=True)]
        return [*colours, *others], bundles


_span_text = lru_cache(maxsize=1024)(sp.srepr)


@lru_cache(maxsize=65536)
def _point(labels: tuple[sp.Basic, ...]) -> sp.Expr:
    return Point(*labels)


def _declared_shape(head: Head, arguments: tuple[sp.Basic, ...], labels: frozenset[Bound]) -> Shape:
    """A label's place tells how often it stands in each block of the head."""
    fits: dict[str, list[Fit]] = {}
    for arrangement in head.arrangements(arguments):
        blocks = [[arrangement[slot] for slot in slots] for slots, _ in head.blocks]
        fit = {x: sum(block.count(x) * (head.slots + 1) ** n for n, block in enumerate(blocks)) for x in labels}
        text = repr([sorted(f"#{fit[x]}" if x in labels else sp.srepr(x) for x in block) for block in blocks])
        fits.setdefault(f"{head.name}{text}", []).append(fit)
    return min(fits.items(), key=lambda each: each[0])


def _is_plain(thing: sp.Basic, heads: Heads) -> bool:
    """Whether all that it holds stays in the order in which it was given."""
    keeps_order = isinstance(thing, AppliedUndef | Point | sp.Indexed) and not heads.is_symmetric(thing)
    return (
        thing.is_Atom
        or isinstance(thing, sp.IndexedBase)
        or (keeps_order and all(_is_plain(x, heads) for x in thing.args))
    )
