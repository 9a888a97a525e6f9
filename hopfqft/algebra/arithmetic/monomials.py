"""Monomials of graded-commuting generators as sorted tuples: their products and splittings, with signs.

Generators of one grade have the same *kind*, a small number. A set of kinds is a bit mask, so the sign of moving a
generator past many is the parity of one masked bit count. The masks come from the sign rule, so any rule works.
"""

import threading
from collections.abc import Callable, Container, Sequence
from itertools import groupby
from math import comb
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic.terms import Terms, add_to, cleaned, joined, watch
from hopfqft.spaces.signs import CheckedRule, Grade, SignRule

Monomial: TypeAlias = tuple[Any, ...]

_MOST_REMEMBERED = 200_000
_lock = threading.RLock()


class Alphabet:
    """``flips[k]`` holds the kinds that give −1 when they stand before kind k and change places with it.

    It grows whenever ``traits`` meets a new grade, so it is read only after that has seen the generators.
    """

    def __init__(self, rule: SignRule, order: Callable[[Any], Any], grade: Callable[[Any], Grade]) -> None:
        self.rule = CheckedRule(rule)
        self.order = order
        self.grade = grade
        self.flips: list[int] = []
        self.kinds: dict[Grade, int] = {}
        self.known: dict[Any, tuple[Any, int]] = {}

    def traits(self, generator: Any) -> tuple[Any, int]:
        """What a generator is sorted by, and its kind."""
        found = self.known.get(generator)
        if found is None:
            if len(self.known) > _MOST_REMEMBERED:
                self.known.clear()
            with _lock:  # or two new kinds could get one number
                found = self.known[generator] = self.order(generator), self.kind(self.grade(generator))
        return found

    def kind(self, grade: Grade) -> int:
        if grade not in self.kinds:
            new, grades = len(self.kinds), [*self.kinds, self.rule.admitted(grade)]
            before, after = [self.is_odd(g, grade) for g in grades], [self.is_odd(grade, g) for g in grades]
            self.flips.append(sum(odd << k for k, odd in enumerate(before)))
            for k, odd in enumerate(after):
                self.flips[k] |= odd << new
            self.kinds[grade] = new
        return self.kinds[grade]

    def is_odd(self, first: Grade, second: Grade) -> bool:
        return self.rule.sign(first, second) < 0

    def squares_to_zero(self, generator: Any) -> bool:
        kind = self.traits(generator)[1]
        return bool(self.flips[kind] >> kind & 1)

    def parities(self, monomial: Monomial) -> int:
        """The kinds that occur an odd number of times."""
        mask = 0
        for generator in monomial:
            mask ^= 1 << self.traits(generator)[1]
        return mask

    def merged(self, first: Monomial, second: Monomial) -> tuple[int, Monomial]:
        """The product as a sign and a monomial. The sign is 0 if it vanishes."""
        if not first or not second:
            return 1, first + second
        tail, swaps, passed, staying = [], 0, 0, len(first)
        for k in range(len(second) - 1, -1, -1):  # each generator moves left to its place, the last one first
            order, kind = self.traits(second[k])
            while staying:
                other_order, other_kind = self.traits(first[staying - 1])
                if not order < other_order:
                    if self.flips[kind] >> kind & 1 and not other_order < order:
                        return 0, ()
                    break
                staying -= 1
                tail.append(first[staying])
                passed ^= 1 << other_kind
            tail.append(second[k])
            if passed:
                swaps += (passed & self.flips[kind]).bit_count()
        if staying == len(first):
            return 1, first + second
        tail.reverse()
        return -1 if swaps & 1 else 1, first[:staying] + tuple(tail)

    def merged_factors(self, left: tuple[Monomial, ...], right: tuple[Monomial, ...]) -> tuple[int, Any]:
        """The same in a tensor power: each left factor moves past the right factors before its own."""
        factors, sign, passed = [], 1, 0
        for k in range(len(left)):
            own, monomial = self.merged(left[k], right[k])
            if not own:
                return 0, ()
            factors.append(monomial)
            sign *= own
            if k:
                passed ^= self.parities(right[k - 1])
            if passed:
                for generator in left[k]:
                    if (passed & self.flips[self.traits(generator)[1]]).bit_count() & 1:
                        sign = -sign
        return sign, tuple(factors)

    def sorted_product(self, generators: Sequence[Any]) -> tuple[int, Monomial]:
        """A product of generators in any order, as a sign and a monomial. The sign is 0 if it vanishes."""
        if len(generators) < 2:
            return 1, tuple(generators)
        half = len(generators) // 2
        (left_sign, left), (right_sign, right) = map(self.sorted_product, (generators[:half], generators[half:]))
        sign, monomial = self.merged(left, right)
        if sign and left_sign and right_sign:
            return sign * left_sign * right_sign, monomial
        return 0, tuple(sorted(generators, key=self.order))

    def derivatives(self, monomial: Monomial, wanted: Container[Any]) -> list[tuple[Any, Monomial, int]]:
        """The left derivatives by the generators that are wanted: (generator, rest, coefficient)."""
        found, passed, start = [], 0, 0
        while start < len(monomial):
            generator, stop = monomial[start], start + 1
            while stop < len(monomial) and monomial[stop] == generator:
                stop += 1
            kind = self.traits(generator)[1]
            if generator in wanted:
                is_odd = (passed & self.flips[kind]).bit_count() & 1
                rest = monomial[:start] + monomial[start + 1 :]
                found.append((generator, rest, start - stop if is_odd else stop - start))
            if stop - start & 1:
                passed ^= 1 << kind
            start = stop
        return found

    def splittings(self, monomial: Monomial) -> tuple[list[Monomial], list[int]]:
        """The left parts of all splittings, and their coefficients. The right parts are the left ones in reverse."""
        lefts: list[Monomial] = [()]
        weights, passed = [1], [0]  # the second holds the parities of what has gone to the right so far
        for generator, group in groupby(monomial):
            power, kind = tuple(group), self.traits(generator)[1]
            flips, signed = self.flips[kind], weights
            if flips:
                signed = [-n if (mask & flips).bit_count() & 1 else n for n, mask in zip(weights, passed, strict=True)]
            with_it = [mask ^ 1 << kind for mask in passed]
            new_lefts, new_weights, new_passed = [], [], []
            for taken in range(len(power) + 1):
                part, ways, signs = power[:taken], comb(len(power), taken), signed if taken & 1 else weights
                new_lefts += [left + part for left in lefts] if taken else lefts
                new_weights += signs if ways == 1 else [ways * n for n in signs]
                new_passed += with_it if len(power) - taken & 1 else passed
            lefts, weights, passed = new_lefts, new_weights, new_passed
        return lefts, weights


def merged_product(alphabet: Alphabet, first: Terms, second: Terms) -> Terms:
    """The product term by term, which needs no preparation."""
    total: Terms = {}
    for (left, edges, summed), x in first.items():
        length = len(total)
        for (right, more, others), y in second.items():
            sign, factors = alphabet.merged_factors(left, right)
            if sign:
                value = x if type(y) is int and y == 1 else y if type(x) is int and x == 1 else x * y
                add_to(total, (factors, joined(edges, more), summed + others), value if sign > 0 else -1 * value)
        watch(total, length)
    return cleaned(total)
