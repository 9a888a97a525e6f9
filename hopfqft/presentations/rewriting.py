"""Normal forms and products of polynomials, with the rules completed as far as they need."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import inf

from hopfqft.algebra.raw import cleaned
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import pulse
from hopfqft.foundations.sizes import check_growth
from hopfqft.presentations.completion import Completion
from hopfqft.presentations.monoids import FreeWords, Monoid, Polynomial, Word
from hopfqft.presentations.table import Table, add_multiple

#: The share of the limit that homogeneous relations get to show that they have a finite completion.
_TRIAL = 1 / 4


class Rewriting:
    """It completes homogeneous relations as far as each request needs, and all others at once."""

    def __init__(self, monoid: Monoid, relations: Sequence[Polynomial], limit: float) -> None:
        self.monoid, self._limit = monoid, limit
        self.is_homogeneous = all(len(set(map(monoid.degree, each))) <= 1 for each in relations)
        self._adopt(Completion(monoid, relations).continued(0 if self.is_homogeneous else inf, limit))

    def _adopt(self, completion: Completion) -> None:
        order, rules = self.monoid.order, completion.rules
        descends = all(order(word) < order(lead) for lead, tail in rules.items() for word in tail)
        is_recursive = descends and isinstance(self.monoid, FreeWords)
        self._table = Table(partial(_directly, completion), rules if is_recursive else None)
        self._completion = completion

    def _reach(self, degree: int) -> None:
        if self._completion.reached < degree:
            self._adopt(self._completion.continued(degree, self._limit))

    def normal_words(self, degree: int) -> Sequence[Word]:
        self._reach(degree)
        return self.monoid.normal_words(degree, self._completion.rules)  # type: ignore[return-value]

    @cached_property
    def highest_degree(self) -> int | None:
        """Of a normal word, if there are known to be finitely many."""
        if self._completion.reached < inf:
            with suppress(LimitError):
                self._adopt(self._completion.continued(inf, _TRIAL * min(self._limit, 10**8)))
        completion = self._completion
        return self.monoid.highest_degree(completion.rules) if completion.reached == inf else None

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        """The normal form, if the first is normal. Words that begin alike share the product with that beginning."""
        if self._completion.reached < inf and first and second:
            self._reach(max(map(self.monoid.degree, first)) + max(map(self.monoid.degree, second)))
        total: Polynomial = {}
        table = self._table
        words = sorted(second, key=None if isinstance(self.monoid, FreeWords) else self.monoid.order)
        shared = [first]  # the products with the beginnings that this word shares with the one before
        for place, word in enumerate(words):
            keep = _common_length(word, words[place + 1]) if place + 1 < len(words) else 0
            current = shared[-1]
            for k in range(len(shared) - 1, len(word)):
                current = table.times(current, word[k : k + 1], 0)
                if len(current) > 1000:
                    check_growth(len(current), len(word))
                    pulse()
                if k < keep:
                    shared.append(current)
            del shared[keep + 1 :]
            add_multiple(total, current, second[word])
            check_growth(len(total), len(word))
        return cleaned(total)

    def normal_form(self, polynomial: Polynomial) -> Polynomial:
        return self.product({self.monoid.empty: 1}, polynomial)


def _directly(completion: Completion, word: Word, letter: Word) -> Polynomial:
    sign, product = completion.monoid.joined(word, letter)
    return completion.reduced([(product, sign)] if sign else [])


def _common_length(first: Word, second: Word) -> int:
    return next(
        (k for k, (x, y) in enumerate(zip(first, second, strict=False)) if x != y), min(len(first), len(second))
    )
