"""The table of the products of a normal word and a letter, from which all other products follow.

An entry never changes, and may be shared. It is stored only once it is whole, so an interrupt leaves no trace.
"""

from collections.abc import Callable

from hopfqft.presentations.monoids import Polynomial, Rules, Word

#: The table starts afresh when it has so many terms. An entry that needs so long a chain of others is found directly.
_MOST_TERMS, _MOST_DEPTH = 3_000_000, 100


class Table:
    """``direct`` gives an entry by plain rewriting. With ``rules``, whose tails must be smaller than their leads and
    whose words must be strings, an entry is put together from those for smaller words instead."""

    def __init__(self, direct: Callable[[Word, Word], Polynomial], rules: Rules | None) -> None:
        self.direct, self.rules = direct, rules
        self.lengths = sorted(set(map(len, rules or ())))
        #: The letters with which no lead begins. At the start of a word they take no part in any rewriting.
        self.inert = "".join(set("".join(rules or ())) - {lead[0] for lead in rules or ()})
        self.rows: dict[Word, dict[Word, Polynomial]] = {}
        self.stored = 0

    def times(self, polynomial: Polynomial, letter: Word, depth: int) -> Polynomial:
        """The product of a normal polynomial and a letter."""
        row, total = self.row(letter), {}  # type: ignore[var-annotated]
        for word, factor in polynomial.items():
            entry = row.get(word)
            if entry is None:
                entry = row[word] = self.new_entry(word, letter, depth)
            if len(polynomial) == 1 and type(factor) is int and factor == 1:
                return entry
            add_multiple(total, entry, factor)
        return without_zeros(total)

    def row(self, letter: Word) -> dict[Word, Polynomial]:
        row = self.rows.get(letter)
        if row is None:
            row = self.rows[letter] = {}
        return row

    def entry(self, word: Word, letter: Word, depth: int) -> Polynomial:
        row = self.row(letter)
        entry = row.get(word)
        if entry is None:
            entry = row[word] = self.new_entry(word, letter, depth)
        return entry

    def new_entry(self, word: Word, letter: Word, depth: int) -> Polynomial:
        if self.rules is None or depth > _MOST_DEPTH:
            entry = self.direct(word, letter)
        elif word and word[0] in self.inert:
            rest = word.lstrip(self.inert)
            start = word[: len(word) - len(rest)]
            entry = {start + each: value for each, value in self.entry(rest, letter, depth + 1).items()}
        else:
            entry = self.from_smaller(word + letter, self.rules, depth + 1)
        self.stored += 2 + len(entry) * (1 + len(word) // 64)
        if self.stored > _MOST_TERMS:
            self.rows, self.stored = {}, 0
        return entry

    def from_smaller(self, product: str, rules: Rules, depth: int) -> Polynomial:
        """All but the last letter is normal, so a lead can occur only at the end."""
        for length in self.lengths:
            start = len(product) - length
            if start < 0:
                break
            tail = rules.get(product[start:])
            if tail is not None:
                return self.times_tail(product[:start], tail, depth)
        return {product: 1}

    def times_tail(self, start: str, tail: Polynomial, depth: int) -> Polynomial:
        total: Polynomial = {}
        for word, value in tail.items():
            current = self.entry(start, word[0], depth) if word else {start: 1}
            for k in range(1, len(word)):
                current = self.times(current, word[k], depth)
            if len(tail) == 1 and type(value) is int and value == 1:
                return current
            add_multiple(total, current, value)
        return without_zeros(total)


def add_multiple(total: Polynomial, polynomial: Polynomial, factor: object) -> None:
    is_plain = type(factor) is int and factor == 1
    for word, value in polynomial.items():
        if not is_plain:
            value = factor if type(value) is int and value == 1 else factor * value
        known = total.get(word)
        total[word] = value if known is None else known + value


def without_zeros(total: Polynomial) -> Polynomial:
    for value in total.values():
        if not value:
            return {word: each for word, each in total.items() if each}
    return total
