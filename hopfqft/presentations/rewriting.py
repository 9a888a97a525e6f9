"""Normal forms and products of polynomials, from one table: the product of a normal word and a letter."""

from collections.abc import Sequence
from contextlib import suppress
from math import inf

from hopfqft.algebra.raw import cleaned
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import pulse
from hopfqft.foundations.sizes import check_growth
from hopfqft.presentations.completion import Completion
from hopfqft.presentations.monoids import FreeWords, Monoid, Polynomial, Word, letters_of

#: The table starts afresh when it has so many terms. An entry that needs so long a chain of others is found directly.
_MOST_TERMS, _MOST_DEPTH = 2_000_000, 100
#: The share of the limit that homogeneous relations get to show that they have a finite completion.
_TRIAL = 1 / 4


class Rewriting:
    """It completes homogeneous relations as far as each request needs, and all others at once."""

    def __init__(self, monoid: Monoid, relations: Sequence[Polynomial], limit: float) -> None:
        self.monoid, self._limit = monoid, limit
        self.is_homogeneous = all(len(set(map(monoid.degree, each))) <= 1 for each in relations)
        self._table: dict[Word, dict[Word, Polynomial]] = {}
        self._stored = 0
        self._adopt(Completion(monoid, relations).continued(0 if self.is_homogeneous else inf, limit))

    def _adopt(self, completion: Completion) -> None:
        order, rules = self.monoid.order, completion.rules
        descends = all(order(word) < order(lead) for lead, tail in rules.items() for word in tail)
        #: Whether an entry of the table follows from entries for smaller words.
        self._is_recursive = descends and isinstance(self.monoid, FreeWords)
        self._lengths = sorted({len(lead) for lead in rules})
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
        words = sorted(second, key=None if isinstance(self.monoid, FreeWords) else self.monoid.order)
        shared = [first]  # the products with the beginnings that this word shares with the one before
        for place, word in enumerate(words):
            keep = _common_length(word, words[place + 1]) if place + 1 < len(words) else 0
            current = shared[-1]
            for k in range(len(shared) - 1, len(word)):
                current = self._times(current, word[k : k + 1], 0)
                if k < keep:
                    shared.append(current)
            del shared[keep + 1 :]
            _add(total, current, second[word])
            if len(total) > 1000:
                check_growth(len(total), len(word))
                pulse()
        return cleaned(total)

    def normal_form(self, polynomial: Polynomial) -> Polynomial:
        return self.product({self.monoid.empty: 1}, polynomial)

    def _times(self, polynomial: Polynomial, letter: Word, depth: int) -> Polynomial:
        if (row := self._table.get(letter)) is None:
            row = self._table[letter] = {}
        total: Polynomial = {}
        for word, factor in polynomial.items():
            if (entry := row.get(word)) is None:
                entry = row[word] = self._entry(word, letter, depth)
            if len(polynomial) == 1 and factor == 1:
                return entry
            for each, value in entry.items():
                if each in total:
                    total[each] += factor * value
                else:
                    total[each] = factor * value
        return total if all(total.values()) else {word: value for word, value in total.items() if value}

    def _entry(self, word: Word, letter: Word, depth: int) -> Polynomial:
        """The word is normal, so a lead can occur only at the end of the product."""
        rules, entry = self._completion.rules, Polynomial()
        if not self._is_recursive or depth > _MOST_DEPTH:
            sign, product = self.monoid.joined(word, letter)
            entry = self._completion.reduced([(product, sign)] if sign else [])
        else:
            product = word + letter
            for length in self._lengths:
                if (tail := rules.get(product[-length:])) is not None:
                    break
            else:
                tail, entry = {}, {product: 1}
            for rest, value in tail.items():
                current = {product[:-length]: 1}
                for each in letters_of(rest):
                    current = self._times(current, each, depth + 1)
                _add(entry, current, value)
            entry = cleaned(entry)
        self._stored += 2 + len(entry) * (1 + len(word) // 64)
        if self._stored > _MOST_TERMS:
            self._table, self._stored = {}, 0
        return entry


def _add(total: Polynomial, polynomial: Polynomial, factor: object) -> None:
    for word, value in polynomial.items():
        if word in total:
            total[word] += factor * value
        else:
            total[word] = factor * value


def _common_length(first: Word, second: Word) -> int:
    return next(
        (k for k, (x, y) in enumerate(zip(first, second, strict=False)) if x != y), min(len(first), len(second))
    )
