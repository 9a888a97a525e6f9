"""The Hopf structure of a quotient: solving for the counit and the antipode, and checking all three maps.

Both are solved for at h = 0, if the scalars are series in h, and then corrected order by order. However they were
found, they are accepted only if they respect each relation and obey the axioms on each letter. Then they obey the
axioms everywhere, since the elements on which an axiom holds are closed under products.
"""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, TypeAlias

from hopfqft.algebra.raw import SCALAR, Terms, add_to, basis_terms, cleaned, combination, tensor_product, value_of
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import Progress
from hopfqft.presentations.arithmetic import MAPS, Extension, PresentedArithmetic, Relation
from hopfqft.presentations.monoids import Word, letters_of
from hopfqft.presentations.spans import Span, lowest_order

Values: TypeAlias = dict[Word, Terms]
OnWord: TypeAlias = Callable[[Word], Terms]

#: The search for an antipode ends after so many steps, or if it has to solve for so many words at once.
_SEARCH, _MOST_WORDS = 1_500_000, 2000


class HopfStructure:
    """The three maps in an algebra that does not have them yet. ``values`` holds those on letters that are known."""

    def __init__(self, arithmetic: PresentedArithmetic, values: dict[str, Values]) -> None:
        self.arithmetic, self.monoid, self.values = arithmetic, arithmetic.monoid, values
        self.coproduct, self.counit, self.antipode = (self._extended(name, values[name]) for name in MAPS)

    def _extended(self, name: str, values: Values) -> Extension:
        def on_letter(letter: Word) -> Terms:
            return self.arithmetic.normal(values[letter] if letter in values else self.monoid.default(name, letter))

        return self.arithmetic.extension(name, on_letter)

    def element(self, terms: Terms) -> Any:
        return value_of(self.arithmetic.structure.tensor_power(len(next(iter(terms))[0])), terms) if terms else 0

    def first_broken(self, name: str, relations: Sequence[Relation]) -> tuple[Relation, Terms] | None:
        """The first relation that one of the maps does not take to 0, and what is left of it."""
        with Progress(f"Checking the {name}", "relations") as progress:
            for relation in progress.over(relations):
                if rest := self.arithmetic.scalars.settled(getattr(self, name).of(relation.polynomial)):
                    return relation, rest
        return None

    def broken_relation(self, name: str) -> str | None:
        """The words that say which relation a map breaks, if any."""
        if found := self.first_broken(name, self.arithmetic.relations):
            relation = found[0].text(self.arithmetic.structure)
            return f"{name} breaks {relation}: it leaves {self.element(found[1])!r:.600}, which is not 0"
        return None

    def solve(self, given: dict[str, Values]) -> None:
        """Check the coproduct, and then find the two other maps where they are not ``given``, and check them."""
        letters = list(self.monoid.letters or ())
        self._require_even("coproduct", letters)
        self._require_relations("coproduct")
        for letter in letters:
            left, right = (_on_side(self.coproduct, self.coproduct(letter), side) for side in (0, 1))
            self._require(left, right, f"The coproduct is not coassociative on {self.monoid.text(letter)}")
        normal = [x for x in letters if self.arithmetic.normal(basis_terms(x)) == basis_terms(x)]
        for name, start, error in (
            ("counit", self._first_counit, self._counit_error),
            ("antipode", self._first_antipode, self._antipode_error),
        ):
            values = start(normal, {x: self.arithmetic.normal(each) for x, each in given[name].items()})
            modulus = self.arithmetic.scalars.modulus
            for _ in range((modulus[1] - 1).bit_length() if modulus else 0):
                known = self._extended(name, values)
                values = {x: combination([(1, values[x]), (-1, error(known, x))]) for x in normal}
            known = self._extended(name, values)
            values = {x: known.of(self.arithmetic.rewriting.normal_form({x: 1})) for x in letters}
            self.values[name] = values | {x: self.arithmetic.normal(each) for x, each in given[name].items()}
            setattr(self, name, self._extended(name, self.values[name]))
            self._require_even(name, letters)
            self._require_axiom(name, letters)
            self._require_relations(name)

    # Checks

    def _require(self, left: Terms, right: Terms, fault: str) -> None:
        if difference := self.arithmetic.scalars.settled(combination([(1, left), (-1, right)])):
            raise InputError(f"{fault}: the two sides differ by {self.element(difference)!r:.600}.")

    def _require_relations(self, name: str) -> None:
        if fault := self.broken_relation(name):
            raise InputError(f"The {fault}. Correct the relation or the {name}.")

    def _require_even(self, name: str, letters: list[Word]) -> None:
        for letter in letters:
            image = getattr(self, name)(letter)
            if any(self.arithmetic.grade(key[0]) != self.monoid.grade(letter) for key in image):
                raise InputError(
                    f"The {name} must keep the grade of {self.monoid.text(letter)}, but gives "
                    f"{self.element(image)!r:.300}. Check which generators are declared odd."
                )

    def _require_axiom(self, name: str, letters: list[Word]) -> None:
        for letter in letters:
            fault = f"The {name} does not obey its axiom on {self.monoid.text(letter)}"
            for side in (0, 1):
                if name == "counit":
                    own = self.arithmetic.normal(basis_terms(letter))
                    self._require(_on_side(self.counit, self.coproduct(letter), side), own, fault)
                else:
                    maps = (self.antipode, basis_terms)[:: 1 - 2 * side]
                    self._require(self._convolved(maps[0], maps[1], letter), self._unit_counit(letter), fault)

    def _convolved(self, first: OnWord, second: OnWord, word: Word) -> Terms:
        multiply = self.arithmetic.multiply
        return combination([(n, multiply(first(x), second(y))) for ((x, y), _, _), n in self.coproduct(word).items()])

    def _unit_counit(self, word: Word) -> Terms:
        return {self.arithmetic.unit(1): value for value in self.counit(word).values()}

    # Solving

    def _coideal(self, words: list[Word], is_known: Callable[[Word], bool]) -> list[Word]:
        """The words, and the left factors of all their coproducts that are not known, and so on."""
        words, seen = list(words), set(words)
        for word in words:  # which grows
            lefts = dict.fromkeys(key[0][0] for key in lowest_order(self.coproduct(word)))
            words += [x for x in lefts if x not in seen and not is_known(x)]
            seen.update(lefts)
            if len(words) > _MOST_WORDS:
                raise InputError("The coproduct is too involved to solve for the rest. Give counit= and antipode=.")
        return words

    def _first_counit(self, letters: list[Word], given: Values) -> Values:
        """Σ ε(x')·x'' = x is linear in the values of ε on the words of a coideal."""
        if given.keys() >= set(letters):
            return given
        words, span = self._coideal(letters, lambda word: False), Span()
        columns: dict[Word, dict[Any, Any]] = {word: {} for word in words}
        for word in words:
            for ((left, right), _, _), value in lowest_order(self.coproduct(word)).items():
                columns[left][word, right] = value
        for word, column in columns.items():
            span.add(word, column)
        if (found := span.combination({(word, word): 1 for word in words})) is None:
            raise InputError(
                "The coproduct has no counit: (ε⊗id)Δx = x has no solution ε. Check that each generator x occurs on "
                "both sides of its own coproduct, as in x⊗1 + 1⊗x."
            )
        return {x: {SCALAR: found[x]} if x in found else {} for x in letters}

    def _counit_error(self, counit: Extension, letter: Word) -> Terms:
        once = _on_side(counit, self.coproduct(letter), 0)
        return combination([(1, _on_side(counit, once, 0)), (-1, counit(letter))])

    def _antipode_error(self, antipode: Extension, letter: Word) -> Terms:
        """S∗id∗S − S, by which Newton's step corrects S."""
        thrice = self._convolved(lambda word: self._convolved(antipode, basis_terms, word), antipode, letter)
        return combination([(1, thrice), (-1, antipode(letter))])

    def _first_antipode(self, letters: list[Word], given: Values) -> Values:
        """If Δx = x⊗u + Σ y⊗z and each S(y) is known, then S(x) = (ε(x) − Σ S(y)·z)·u⁻¹."""
        values, arithmetic = dict(given), self.arithmetic
        antipode = self._extended("antipode", values)

        def is_known(word: Word) -> bool:
            return all(x in values for x in letters_of(word))

        def known_part(word: Word) -> Terms:
            rest = self._convolved(lambda x: antipode(x) if is_known(x) else {}, basis_terms, word)
            return lowest_order(combination([(1, self._unit_counit(word)), (-1, rest)]))

        while pending := [x for x in letters if x not in values]:
            for letter in pending:
                terms = {
                    key[0]: n for key, n in lowest_order(self.coproduct(letter)).items() if not is_known(key[0][0])
                }
                factor: Terms = {((right,), (), ()): n for (left, right), n in terms.items() if left == letter}
                if len(factor) == len(terms) and (inverse := arithmetic.inverse(factor)):
                    values[letter] = arithmetic.multiply(known_part(letter), inverse)
            if all(x not in values for x in pending):
                words = min((self._coideal([x], is_known) for x in pending), key=len)
                found = self._by_ansatz(words, {word: known_part(word) for word in words})
                values.update({x: found[x] for x in pending if x in found})
        return values

    def _by_ansatz(self, words: list[Word], targets: Values) -> Values:
        """Solve Σ S(x')·x'' = target for all x in a coideal, with each S(x') a sum of words of ever higher degree."""
        span, rewriting = Span(), self.arithmetic.rewriting
        target = {(word, key[0][0]): value for word in words for key, value in targets[word].items()}
        uses: dict[Word, list[tuple[Word, Word, Any]]] = {word: [] for word in words}
        for word in words:
            for ((left, right), _, _), value in self.coproduct(word).items():
                uses.get(left, []).append((word, right, value))
        with Progress("Solving for the antipode", "words") as progress:
            for degree in count():
                for trial in rewriting.normal_words(degree):
                    for left in words:
                        column: dict[Any, Any] = {}
                        for word, right, value in uses[left]:
                            for each, factor in self.arithmetic.on_basis(trial, right):
                                add_to(column, (word, each), value * factor)
                        span.add((left, trial), cleaned(column))
                        span.steps += 20 * (len(column) + 1)
                    progress.advance()
                    if span.steps > _SEARCH:
                        break
                if (found := span.combination(target)) is not None:
                    return {x: {((y,), (), ()): n for (left, y), n in found.items() if left == x} for x in words}
                is_all = degree == rewriting.highest_degree
                if is_all or span.steps > _SEARCH or (rewriting.highest_degree is None and degree >= 40):
                    break
        name = self.monoid.text(words[0])
        raise InputError(
            f"There is no antipode{f' up to degree {degree}' * (not is_all)}: with Δ{name} = "
            f"{self.element(self.coproduct(words[0]))!r:.300}, no S({name}) solves m(S⊗id)Δ = ηε. A group-like "
            "generator needs an inverse: declare it with invertible=. If you know the antipode, give it as antipode=."
        )


def _on_side(function: OnWord, terms: Terms, side: int) -> Terms:
    """An even map, applied to the first or the last tensor factor."""
    parts = []
    for (factors, _, _), value in terms.items():
        image, rest = function(factors[-side]), basis_terms(*(factors[:-1] if side else factors[1:]))
        parts.append((value, tensor_product(*((rest, image) if side else (image, rest)), (1, 1))))
    return combination(parts)
