"""One term as JSON: a coefficient, a basis element for each tensor factor, its edges and its sums over labels."""

import json
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import ALL, Edge, Element, Terms, accumulate, cleaned, edge, presuming, renewed
from hopfqft.formats.saved.elements.algebras import description_of
from hopfqft.formats.saved.elements.growth import require_small_when_summed
from hopfqft.formats.saved.elements.scalars import Scalars
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.spaces.bound import checked_span

_MOST_LABELS = 64


def terms_data(element: Element, scalars: Scalars) -> Iterator[dict[str, Any]]:
    """One JSON object for each term. A coefficient keeps any factor ``Within``, which a summed δ has left in it."""
    algebra = element.algebra
    factors = [(factor, description_of(factor)) for factor in algebra.tensor_factors]
    keys = Memo[Any, Any](lambda each: factors[each[0]][1].key_data(factors[each[0]][0], each[1], scalars))
    space = algebra.base.field_space
    names = list(space.generators_by_name) if space else []
    for (bases, edges, summed), value in element.exact_terms.items():
        data = {"coefficient": scalars.tree(symbolic(value)), "factors": [keys[each] for each in enumerate(bases)]}
        if edges:
            data["edges"] = [[i, j] if a == ALL else [i, j, names[a], names[b]] for i, a, j, b in edges]
        if summed:
            ranges = {label.number: label.span for label in summed}
            data["sums"] = [list(map(scalars.tree, ranges[number])) for number in range(len(summed))]
        yield data


class TermReader:
    """Adds up the terms of one element. Each is brought to the canonical form of the version that reads it."""

    def __init__(self, algebra: GradedAlgebra, scalars: Scalars) -> None:
        self._algebra, self._scalars, self._total = algebra, scalars, Terms()
        self._known: dict[tuple[int, str, int], list[tuple[Any, Any]]] = {}

    def element(self) -> Element:
        """The sum of the terms so far."""
        return presuming(self._algebra, cleaned(self._total))

    def add(self, data: dict[str, Any]) -> None:
        """Read one more term."""
        scalars, ranges = self._scalars, data.get("sums", [])
        if len(data["factors"]) != self._algebra.power or len(ranges) > _MOST_LABELS:
            raise InputError(f"It must have {self._algebra.power} factors, and at most {_MOST_LABELS} sums.")
        scalars.summed = 0
        spans = [checked_span(*map(scalars.scalar, ends)) if ends else () for ends in ranges]
        scalars.summed = len(spans)
        value, edges = scalars.scalar(data["coefficient"]), tuple(sorted(map(self._edge, data.get("edges", []))))
        choices = list(product(*(self._factor(*each) for each in enumerate(data["factors"]))))
        scalars.summed, own = 0, renewed(value)
        terms = {(tuple(key for key, _ in each), edges, ()): prod(c for _, c in each) * own for each in choices}
        if spans:
            limits = [(scalars.labels[number], span) for number, span in enumerate(spans)]
            require_small_when_summed(sp.Tuple(value, *self._labels(terms)), [(x, *span) for x, span in limits])
            terms = self._algebra.term_arithmetic.sums.over(cleaned(terms), limits)
        accumulate(self._total, terms.items())

    def _factor(self, place: int, data: Any) -> list[tuple[Any, Any]]:
        """The basis keys that a factor stands for, each with its coefficient."""
        if (name := (place, json.dumps(data), self._scalars.summed)) not in self._known:
            factor = self._algebra.tensor_factors[place]
            terms = description_of(factor).read_key(factor, data, self._scalars).raw_terms
            self._known[name] = [(key[0][0], value) for key, value in terms.items()]
        return self._known[name]

    def _labels(self, terms: Terms) -> list[sp.Basic]:
        if self._algebra.base.field_space is None:
            raise InputError(f"{self._algebra} has no labels to sum over.")
        return [label for key in terms for basis in key[0] for field in basis for label in field.labels]

    def _edge(self, data: Any) -> Edge:
        space = self._algebra.base.field_space
        match data:
            case [int(i), int(j), *ends] if space and min(i, j) >= 0 and max(i, j) < self._algebra.power:
                if not ends:
                    return edge(i, ALL, j, ALL)
                for a, b in space.conjugate_pairs:
                    if [a.name, b.name] == ends:
                        return edge(i, a.index, j, b.index)
        raise InputError(f"{data!s:.60} is no edge of {self._algebra}.")
