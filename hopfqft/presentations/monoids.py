"""The words of which a presented algebra is made: free ones, or the monomials of a polynomial algebra.

A *word* is a sequence, and a *letter* a word of length 1. A *polynomial* is ``{word: coefficient}``. A *rule* replaces
one word, its *lead*, by a polynomial, its *tail*. A word in which no lead occurs is *normal*.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.raw import SCALAR, Exact, Terms, basis_terms
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.notation import name_latex
from hopfqft.spaces.signs import Grade, KoszulRule, SignRule

Word: TypeAlias = Any
Polynomial: TypeAlias = dict[Word, Exact]
Rules: TypeAlias = dict[Word, Polynomial]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def letters_of(word: Word) -> list[Word]:
    return [word[k : k + 1] for k in range(len(word))]


class Monoid(ABC):
    """Words with their order, which multiplication respects, and with the Hopf structure that they have by default."""

    empty: Word
    sign_rule: SignRule
    is_even: bool
    #: All letters in order, or ``None`` if there are infinitely many.
    letters: Sequence[Word] | None
    #: The inverse of each letter that has one.
    inverses: dict[Word, Word]

    @abstractmethod
    def degree(self, word: Word) -> int: ...

    @abstractmethod
    def grade(self, word: Word) -> Grade: ...

    @abstractmethod
    def order(self, word: Word) -> Any:
        """What words are sorted by: the degree, and then the letters."""

    @abstractmethod
    def text(self, word: Word, *, latex: bool = False) -> str: ...

    @abstractmethod
    def joined(self, first: Word, second: Word) -> tuple[int, Word]:
        """The product, as a sign and a word."""

    @abstractmethod
    def lead_in(self, word: Word, leads: Collection[Word]) -> Word | None:
        """One of the leads that occurs in the word."""

    @abstractmethod
    def replaced(self, word: Word, lead: Word, tail: Polynomial) -> list[tuple[Word, Exact]]:
        """The word after one use of a rule."""

    @abstractmethod
    def overlaps(self, first: Word, second: Word) -> Iterator[Word]:
        """The least words to which two rules apply, and which may thus get two values."""

    @abstractmethod
    def ambiguity(self, word: Word, first: Word, second: Word, rules: Rules) -> list[tuple[Word, Exact]]:
        """The difference of those two values."""

    @abstractmethod
    def normal_words(self, degree: int, leads: Collection[Word]) -> Iterator[Word]: ...

    @abstractmethod
    def highest_degree(self, leads: Collection[Word]) -> int | None:
        """That of a normal word, if there are finitely many."""

    @abstractmethod
    def default(self, name: str, letter: Word) -> Terms:
        """The ``"coproduct"``, ``"counit"`` or ``"antipode"`` of a letter."""


@dataclass(frozen=True)
class FreeWords(Monoid):
    """A word is a string, with one character for each generator, and the next one for its inverse."""

    names: tuple[str, ...]
    degrees: tuple[int, ...]
    odd: frozenset[str]
    invertible: frozenset[str]

    empty = ""
    sign_rule = KoszulRule()

    def letter(self, name: str, *, inverse: bool = False) -> str:
        return chr(2 * self.names.index(name) + inverse)

    def powers(self, word: str) -> list[tuple[str, int]]:
        """The name and the exponent of each run of one letter."""
        return [(self.names[ord(x) // 2], len(list(run)) * (-1) ** ord(x)) for x, run in groupby(word)]

    @cached_property
    def letters(self) -> list[str]:  # type: ignore[override]
        return [self.letter(x, inverse=bool(k)) for x in self.names for k in range(1 + (x in self.invertible))]

    @cached_property
    def inverses(self) -> dict[str, str]:  # type: ignore[override]
        return {x: chr(ord(x) ^ 1) for x in self.letters if self.names[ord(x) // 2] in self.invertible}

    @property
    def is_even(self) -> bool:  # type: ignore[override]
        return not self.odd

    @cached_property
    def _extra_degrees(self) -> list[tuple[str, int]]:
        return [(x, extra) for x in self.letters if (extra := self.degrees[ord(x) // 2] - 1)]

    def degree(self, word: str) -> int:
        extra = self._extra_degrees
        return len(word) + sum(n * word.count(x) for x, n in extra) if extra else len(word)

    def grade(self, word: str) -> int:
        return sum(word.count(self.letter(name)) for name in self.odd) % 2

    def order(self, word: str) -> tuple[int, str]:
        return self.degree(word), word

    def text(self, word: str, *, latex: bool = False) -> str:
        def power(name: str, n: int) -> str:
            if latex:
                return name_latex(name) if n == 1 else f"{{{name_latex(name)}}}^{{{n}}}"
            return name if n == 1 else f"{name}**{n}" if n > 0 else name + str(n).translate(_RAISED)

        return (r"\," if latex else "*").join(power(*each) for each in self.powers(word)) or "1"

    def joined(self, first: str, second: str) -> tuple[int, str]:
        return 1, first + second

    def lead_in(self, word: str, leads: Collection[str]) -> str | None:
        return next(filter(word.__contains__, leads), None)

    def replaced(self, word: str, lead: str, tail: Polynomial) -> list[tuple[str, Exact]]:
        before, _, after = word.partition(lead)
        return [(before + each + after, value) for each, value in tail.items()]

    def overlaps(self, first: str, second: str) -> Iterator[str]:
        k = first.find(second[0], max(1, len(first) - len(second) + 1))
        while k > 0:
            if second.startswith(first[k:]):
                yield first[:k] + second
            k = first.find(second[0], k + 1)

    def ambiguity(self, word: str, first: str, second: str, rules: Rules) -> list[tuple[str, Exact]]:
        """If a third rule applies in between, the difference is that of two shorter overlaps, and needs no look."""
        if self.lead_in(word[1:-1], rules) is not None:
            return []
        before = word[: -len(second)]
        return self.replaced(word, first, rules[first]) + [(before + each, -x) for each, x in rules[second].items()]

    def normal_words(self, degree: int, leads: Collection[str]) -> Iterator[str]:
        endings, pending = tuple(leads), [("", degree)]
        steps = [(x, self.degree(x)) for x in reversed(self.letters)]
        while pending:
            word, left = pending.pop()
            if not left:
                yield word
            pending += [(word + x, left - n) for x, n in steps if n <= left and not (word + x).endswith(endings)]

    def highest_degree(self, leads: Collection[str]) -> int | None:
        """Which letters may follow depends only on the longest ending of a word with which a lead begins. So normal
        words are paths among these beginnings, and there are finitely many if no path is closed."""
        beginnings, endings = {lead[:k] for lead in leads for k in range(len(lead))} | {""}, tuple(leads)
        steps: dict[str, list[tuple[str, int]]] = {}
        for start in beginnings:
            words = [start + x for x in self.letters if not (start + x).endswith(endings)]
            ends = (next(word[k:] for k in range(len(word) + 1) if word[k:] in beginnings) for word in words)
            steps[start] = [(end, self.degree(word[-1])) for end, word in zip(ends, words, strict=True)]
        longest: dict[str, int] = {}
        try:
            for start in TopologicalSorter({x: [end for end, _ in steps[x]] for x in steps}).static_order():
                longest[start] = max((longest[end] + n for end, n in steps[start]), default=0)
        except CycleError:
            return None
        return longest[""]

    def default(self, name: str, letter: str) -> Terms:
        """A letter is primitive, or group-like if it is invertible."""
        inverse = self.inverses.get(letter)
        if name == "coproduct":
            return basis_terms(letter, letter) if inverse else basis_terms(letter, "") | basis_terms("", letter)
        if name == "counit":
            return {SCALAR: 1} if inverse else {}
        return basis_terms(inverse) if inverse else {((letter,), (), ()): -1}


class Monomials(Monoid):
    """A word is a basis key of a polynomial Hopf algebra: a sorted tuple of generators that commute up to signs."""

    empty = ()

    def __init__(self, algebra: PolynomialHopfAlgebra) -> None:
        self.algebra, self.sign_rule, self.is_even, self.inverses = algebra, algebra.sign_rule, algebra.is_even, {}
        top, self.letters = None if algebra.basis_scope else algebra.top_degree, None
        if top is not None:
            letters = [(each,) for n in range(1, top + 1) for each in algebra.generators(n)]
            self.letters = sorted(letters, key=lambda x: algebra.order_on_generator(x[0]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Monomials) and self.algebra == other.algebra

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return Monomials, (self.algebra,)

    def degree(self, word: Word) -> int:
        return self.algebra.degree_on_basis(word)

    def grade(self, word: Word) -> Grade:
        return self.algebra.grade_on_basis(word)

    def order(self, word: Word) -> Any:
        return PolynomialHopfAlgebra.order_on_basis(self.algebra, word)

    def text(self, word: Word, *, latex: bool = False) -> str:
        return self.algebra.latex_on_basis(word) if latex else self.algebra.text_on_basis(word)

    def joined(self, first: Word, second: Word) -> tuple[int, Word]:
        return self.algebra.monomial(first + second)

    def lead_in(self, word: Word, leads: Collection[Word]) -> Word | None:
        return next((lead for lead in leads if all(word.count(each) >= lead.count(each) for each in lead)), None)

    def _times(self, tail: Polynomial, word: Word, sign: int) -> list[tuple[Word, Exact]]:
        products = ((*self.joined(each, word), value) for each, value in tail.items())
        return [(product, sign * own * value) for own, product, value in products if own]

    def replaced(self, word: Word, lead: Word, tail: Polynomial) -> list[tuple[Word, Exact]]:
        rest: Word = tuple((Counter(word) - Counter(lead)).elements())
        return self._times(tail, rest, self.joined(lead, rest)[0])

    def overlaps(self, first: Word, second: Word) -> Iterator[Word]:
        """A lead times one of its odd letters is 0, which overlaps with the lead's own rule."""
        if first == second:
            yield from (first + x for x in letters_of(first) if not self.joined(x, x)[0])
        elif self.order(first) < self.order(second) and set(first) & set(second):
            yield self.joined(first, tuple((Counter(second) - Counter(first)).elements()))[1]

    def ambiguity(self, word: Word, first: Word, second: Word, rules: Rules) -> list[tuple[Word, Exact]]:
        if first == second:
            return self._times(rules[first], word[-1:], 1)
        other = self.replaced(word, second, rules[second])
        return self.replaced(word, first, rules[first]) + [(each, -value) for each, value in other]

    def normal_words(self, degree: int, leads: Collection[Word]) -> Iterator[Word]:
        return (word for word in self.algebra.basis_keys(degree) if self.lead_in(word, leads) is None)

    def highest_degree(self, leads: Collection[Word]) -> int | None:
        """There are finitely many normal words if each letter is odd, or has a power that is a lead."""
        bounded = {lead[:1] for lead in leads if len(set(lead)) == 1}
        if self.letters is None or any(x not in bounded and self.joined(x, x)[0] for x in self.letters):
            return None
        highest, words = 0, {self.empty}
        while words:
            highest = max(highest, *map(self.degree, words))
            products = {self.joined(word, x) for word in words for x in self.letters}
            words = {word for sign, word in products if sign and self.lead_in(word, leads) is None}
        return highest

    def default(self, name: str, letter: Word) -> Terms:
        arithmetic = self.algebra.term_arithmetic
        return (
            {} if name == "counit" else (arithmetic.coproducts if name == "coproduct" else arithmetic.antipodes)[letter]
        )
