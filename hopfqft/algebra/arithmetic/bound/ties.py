"""Applying a linear action that knows only plain fields to terms with sums over labels or formal edges.

They are *opened* before it acts, and *closed* afterwards. An opened sum leaves its labels in the term as if they were
free, and an opened edge leaves two fields with new labels. The term goes on listing what is still to be summed: these
are its *ties*, which the action never sees.
"""

import heapq
import threading
from collections import defaultdict
from collections.abc import Callable
from itertools import count
from typing import NamedTuple, Self

from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.bound.contraction import kernel
from hopfqft.algebra.arithmetic.bound.renaming import parts
from hopfqft.algebra.arithmetic.bound.sums import summand
from hopfqft.algebra.arithmetic.coefficients import Coefficient, definite, renewed
from hopfqft.algebra.arithmetic.terms import (
    SCALAR,
    Key,
    Summed,
    Terms,
    accumulate,
    cleaned,
    combination,
    extended,
    has_edges,
    has_sums,
)
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import Deferred
from hopfqft.spaces.bound import Bound, Span
from hopfqft.spaces.fields import Generator

Action = Callable[[Terms], Terms]

#: The numbers of open labels are used again, since what is remembered of a label then serves again.
_returned: list[int] = []
_unused = count(1)
_lock = threading.Lock()


def new_label(span: Span = ()) -> Bound:
    """An open label that is not in use."""
    with _lock:
        return Bound(-(heapq.heappop(_returned) if _returned else next(_unused)), span)


def through_sums(action: Action, terms: Terms, source: Arithmetic, target: Arithmetic) -> Terms:
    """The value of a linear action that knows no sums, and treats all labels alike."""
    with Ties(source, target) as ties:
        return ties.close(_beside_ties(action, ties.sum_opener(source)(terms)))


def with_edges_written_out(
    action: Action, terms: Terms, source: Arithmetic, target: Arithmetic, *, labels_alike: bool = False
) -> Terms:
    """The value of a linear action that knows no edges."""
    if source.edges is None or not has_edges(terms):
        return action(terms)
    with Ties(source, target) as ties:
        opened = ties.open_edges(terms, 0, len(next(iter(terms))[0]))
        return ties.close(_beside_ties(action, opened), labels_alike=labels_alike)


def _beside_ties(action: Action, terms: Terms) -> Terms:
    groups: dict[Summed, Terms] = defaultdict(dict)
    for key, value in terms.items():
        groups[key[2]][summand(key)] = value
    return combination([(1, _tied(action(group), ties)) for ties, group in groups.items()])


def _tied(terms: Terms, ties: Summed) -> Terms:
    return {(factors, edges, own + ties): each for (factors, edges, own), each in terms.items()} if ties else terms


class OpenEdge(NamedTuple):
    """An edge whose ends stand in a term as two fields, with open labels. Its number is that of the first."""

    number: int
    conjugate: Generator
    field: Generator


class Ties:
    """Opens and closes sums and edges for one action. Its labels are free again when its ``with`` block ends."""

    def __init__(self, source: Arithmetic, target: Arithmetic) -> None:
        self._source, self._target = source, target
        self._taken: list[Bound] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with _lock:
            for label in self._taken:
                heapq.heappush(_returned, -label.number)

    def _label(self, span: Span = ()) -> Bound:
        self._taken.append(label := new_label(span))
        return label

    def sum_opener(self, arithmetic: Arithmetic) -> Action:
        """It opens the sums of terms. Terms that are going to be multiplied need an opener each."""
        labels = Memo[Bound, Bound](lambda label: self._label(label.span))

        def opened(terms: Terms) -> Terms:
            if not has_sums(terms):
                return terms
            total: Terms = {}
            for (factors, edges, summed), value in terms.items():
                renaming = tuple((each, labels[each]) for each in summed if each.number >= 0)
                key = factors, edges, tuple(labels[each] if each.number >= 0 else each for each in summed)
                accumulate(total, arithmetic.sums.renamer.term(key, value, renaming) if renaming else [(key, value)])
            return cleaned(total)

        return opened

    def _open_edge(self, line: tuple[int, Generator, Generator]) -> OpenEdge:
        first, second = self._label(), self._label()
        return OpenEdge(first.number, line[1].at(first), line[2].at(second))

    def open_edges(self, terms: Terms, start: int, stop: int) -> Terms:
        """The terms with the edges that touch the factors from ``start`` up to ``stop`` written as fields."""
        edges, multiply = self._source.edges, self._source.multiply
        assert edges is not None
        ties = Memo(self._open_edge)

        def fields_of(key: Key, position: int) -> Terms:
            if not key[1]:
                return {key: 1}
            (i, first), (j, second) = edges.oriented(key[1][0])
            tie = ties[position, first, second]
            return _tied(edges.pair(len(key[0]), i, tie.conjugate, j, tie.field), (tie,))

        def on_key(key: Key) -> Terms:
            touching = [each for each in key[1] if start <= each[0] < stop or start <= each[2] < stop]
            product: Terms = {(key[0], tuple(each for each in key[1] if each not in touching), key[2]): 1}
            for position, each in enumerate(touching):
                lines = edges.by_species[each, len(key[0])].items()
                product = multiply(combination([(n, fields_of(line, position)) for line, n in lines]), product)
            return product

        return extended(terms, on_key)

    def close(self, terms: Terms, *, labels_alike: bool = True) -> Terms:
        """The terms, now of the target algebra, with each tie's sum done."""
        if not self._taken:
            return terms
        total: Terms = {}
        for (factors, edges, ties), value in self.sum_opener(self._target)(terms).items():
            key: Key = factors, edges, ()
            labels = [each for each in ties if type(each) is Bound]
            for _, conjugate, field in (each for each in ties if type(each) is OpenEdge):
                key, value, left = self._with_edge_closed(key, value, conjugate, field, labels_alike)
                labels += left
            if not self._source.has_labels or not self._target.sums.held_by(key).isdisjoint(labels):
                self._target.sums.add_bound(total, key, value, tuple(labels))
            else:  # a scalar, in the source's propagators
                summed = self._source.sums.bound([(SCALAR, value)], tuple(labels))
                accumulate(total, [(key, each) for each in summed.values()])
        return cleaned(total)

    def _with_edge_closed(
        self, key: Key, value: Coefficient, conjugate: Generator, field: Generator, labels_alike: bool
    ) -> tuple[Key, Coefficient, list[Bound]]:
        """The term with its edge again if the ends are as they were, or else with G⁻¹ and the labels to sum over."""
        source, target, labels = self._source.edges, self._target.edges, [conjugate.point, field.point]
        if not self._target.sums.held_by(key).isdisjoint(labels):
            if source is None or target is None or source.space != target.space:
                raise _changed_end(conjugate, field)
            if all(part == 1 for part, _ in parts(value, labels)) and (closed := target.closed(key, conjugate, field)):
                return closed[1], closed[0] * value, []
            if not labels_alike:
                raise _changed_end(conjugate, field)
        elif isinstance(value, Deferred):
            return key, value.sum_over_edge(conjugate, field), []
        assert source is not None
        return key, renewed(definite(value) * renewed(kernel(source.space, conjugate, field))), labels


def _changed_end(first: Generator, second: Generator) -> InputError:
    return InputError(
        f"A map changed the field {first.name} or {second.name} at an edge's end, or used its summed label. If it "
        "treats all labels alike and keeps the algebra, give it labels_alike=True. Otherwise use a FiniteSpace, on "
        "which edges are written out in full."
    )
