"""Catching a user's function that singles out a label, when it is about to act on the end of an edge.

An edge sums its ends over all labels, and the function sees only a symbol in their place. A function that asks whether
that symbol is 1 would be told no, and the term with the label 1 would be lost. So it is tried on particular labels too:
small integers, the others of the same monomial, and those that its code and its variables mention.
"""

from collections.abc import Callable, Iterator
from itertools import chain, islice, product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from hopfqft.algebra.arithmetic.terms import Key, Terms, combination, extended
from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.elements.support import fields_in, labels_in, space_of
from hopfqft.algebra.elements.vanishing import terms_vanish
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import mentioned
from hopfqft.foundations.notices import warn_caller
from hopfqft.foundations.scalars import Deferred, symbolic
from hopfqft.spaces.bound import bound_in
from hopfqft.spaces.fields import as_label

_MOST_MENTIONED, _MOST_LOOKED_AT = 20, 500
_SMALL = (0, 1, 2, 3, 4, -1, -2)


class Probe:
    """For one map, made of the given ``code``. It tries each mix of fields once."""

    def __init__(self, name: str, domain: GradedAlgebra, codomain: GradedAlgebra, code: list[Any]) -> None:
        self._name, self._domain, self._codomain, self._code = name, domain, codomain, code
        self._tried: set[Any] = set()

    def checked(self, function: Callable[[Key], Terms], key: Key) -> Terms:
        """The function's value, unless a particular label in the place of a summed one shows it to be wrong."""
        value = function(key)
        summed = {each for label in labels_in(self._domain, [key]) for each in bound_in(label)}
        if not summed or any(isinstance(each, Deferred) for each in value.values()):
            return value
        mix = tuple((field.name, any(map(bound_in, field.labels))) for field in fields_in(self._domain, [key]))
        if mix not in self._tried:
            named = islice(dict.fromkeys(islice(_mentioned(self._code), _MOST_LOOKED_AT)), _MOST_MENTIONED)
            labels = dict.fromkeys(chain(map(sp.Integer, _SMALL), labels_in(self._domain, [key]), named))
            for olds, new in product([*((each,) for each in summed), tuple(summed)], labels):
                if not new.has(*olds):
                    self._compare(function, key, value, tuple((old, new) for old in olds))
            self._tried.add(mix)
        return value

    def _compare(self, function: Callable[[Key], Terms], key: Key, value: Terms, renaming: Any) -> None:
        source, target = self._domain.term_arithmetic.sums, self._codomain.term_arithmetic.sums
        if not (argument := source.rebound({key: 1}, renaming)):
            return
        label = renaming[0][1]
        try:
            particular, generic = extended(argument, function), target.rebound(value, renaming)
        except Exception as error:  # a function need not take such a label, but then nothing is known of it
            message = f"It could not be checked that {self._name} treats all labels alike, since it raised {error!r}."
            return warn_caller(message)
        # An unknown function of the labels may be meant as a symmetric one, whatever order they are given to it in.
        if particular.keys() == generic.keys() and any(symbolic(each).has(AppliedUndef) for each in generic.values()):
            return
        difference = combination([(1, particular), (-1, generic)])
        if terms_vanish(self._codomain, difference, space_of(self._domain, self._codomain)) is False:
            which = "labels that coincide" if bound_in(label) else f"the label {label}"
            raise InputError(
                f"The map {self._name} singles out {which}, so it cannot act on an edge, which has a summed label "
                "at each end. Give its values in a dictionary, or write them with KroneckerDelta and give it "
                "labels_alike=True."
            )


def _mentioned(code: list[Any]) -> Iterator[sp.Basic]:
    for each in mentioned(code):
        if isinstance(each, Element):
            yield from labels_in(each.algebra, each.raw_terms)
        elif isinstance(each, int | str | sp.Symbol | sp.Number):
            yield as_label(each)
