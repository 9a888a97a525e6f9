"""Evaluating a map of S(V) through its normal form, which is faster than following its definition."""

from collections import Counter, defaultdict
from functools import partial
from itertools import repeat
from operator import add
from typing import Any

from hopfqft.algebra.raw import (
    Arithmetic,
    Edges,
    Key,
    Terms,
    accumulate,
    cleaned,
    combination,
    divided,
    edge,
    extended,
    has_edges,
    scaled,
)
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.sizes import check_size
from hopfqft.identities.forms.exponentials import ExponentialForm, Matrix, ends_under


class Compiled:
    """Σ p_M(R)·M, for a form without projections: each M acts on the argument, and the edges are multiplied on."""

    def __init__(self, form: ExponentialForm, arithmetic: Arithmetic) -> None:
        self._form, self._arithmetic, self._ones = form, arithmetic, ((),) * form.gives
        self._edges = {matrix: form.numbering.edges(polynomial) for matrix, polynomial in form.terms.items()}

    def __call__(self, terms: Terms, least: int = 0) -> Terms:
        """Only the part of the value with a degree of at least ``least`` in every factor."""
        return combination([(1, self._term(matrix, terms, least)) for matrix in self._edges])

    def _term(self, matrix: Matrix, terms: Terms, least: int) -> Terms:
        arithmetic, below = self._arithmetic, self._form.denominator
        spread = extended(terms, partial(self._spread, matrix))
        edges, values = self._edges[matrix], list(self._form.terms[matrix].values())
        if has_edges(spread) or set(map(type, values)) != {int}:
            product = arithmetic.multiply(
                dict(zip(zip(repeat(self._ones), edges, repeat(())), values, strict=True)), spread
            )
            return divided(
                {k: x for k, x in product.items() if not least or min(arithmetic.degrees(k)) >= least}, below
            )
        by_valences = defaultdict[tuple[int, ...], list[int]](list)
        for number, each in enumerate(edges if least else ()):
            by_valences[tuple(arithmetic.degrees((self._ones, each, ())))].append(number)

        def fitting(legs: tuple[int, ...]) -> tuple[list[Edges], list[int]]:
            numbers = [n for own, group in by_valences.items() if min(map(add, own, legs)) >= least for n in group]
            return [edges[n] for n in numbers], [values[n] for n in numbers]

        kept, distinct = Memo(fitting), divided({each: each for each in set(values)}, below)
        chosen = [kept[tuple(map(len, factors))] if least else (edges, values) for factors, _, _ in spread]
        check_size("The value", sum(len(own) for own, _ in chosen), self._form.gives)
        total: Terms = {}
        for ((factors, _, _), factor), (own, numbers) in zip(spread.items(), chosen, strict=True):
            products: dict[Any, Any] = scaled(distinct, factor) if own else {}
            total.update(zip(zip(repeat(factors), own, repeat(())), map(products.__getitem__, numbers), strict=True))
        return total

    def _spread(self, matrix: Matrix, key: Key) -> Terms:
        """The algebra map M: a field, or the end of an edge, goes from factor j to Σ M_ij (the same in factor i)."""
        ends, ones = ends_under(matrix), self._ones
        product: Terms = {(ones, (), ()): 1}
        images: list[tuple[Terms, int]] = [
            ({((*ones[:i], (field,), *ones[i + 1 :]), (), ()): x for i, x in ends(j)}, count)
            for j, monomial in enumerate(key[0])
            for field, count in Counter(monomial).items()
        ]
        for (j, a, k, b), count in Counter(key[1]).items():
            total: Terms = {}
            accumulate(total, [((ones, (edge(u, a, w, b),), ()), x * y) for u, x in ends(j) for w, y in ends(k)])
            images.append((cleaned(total), count))
        for image, count in images:
            product = self._arithmetic.multiply(product, self._arithmetic.power(image, count))
        return product
