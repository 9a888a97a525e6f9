"""An algebra in terms of chosen generators: the relations among them, and each basis element as a polynomial in them.

A *word* is a tuple of the generators' numbers, and a *polynomial* is ``{word: coefficient}``.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.degrees import all_degrees
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.raw import Coefficient, Element, Key, basis_terms, make, renewed, space_of
from hopfqft.calculus.linear_algebra.elimination import Echelon, Row, echelon
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.progress import Progress
from hopfqft.identities.samples import samples
from hopfqft.presentations.algebras import PresentedAlgebra
from hopfqft.presentations.monoids import Monomials, letters_of
from hopfqft.presentations.quotients import quotient

Word: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Word, Coefficient]


@dataclass
class Spelling:
    """The first ``generators`` are the chosen ones."""

    generators: list[Element]
    #: The polynomial of a basis key.
    of_key: Callable[[Key], Polynomial]
    #: Polynomials that vanish, and from which all others that do follow, each after the words that name it.
    relations: list[tuple[str, Polynomial]] = field(default_factory=list)
    #: For each further generator that is an inverse, the number of the one that it inverts.
    inverses: dict[int, int] = field(default_factory=dict)


def spelling_of(algebra: GradedAlgebra, chosen: Sequence[Element]) -> Spelling:
    """From the algebra's own relations if it has any, and otherwise by linear algebra in finite dimension."""
    own: Any = quotient(algebra, []) if isinstance(algebra, PolynomialHopfAlgebra) else algebra
    if isinstance(own, PresentedAlgebra) and own.presentation.monoid.letters is not None:
        try:
            return _from_relations(own, [own(each) for each in chosen])
        except InputError:
            if algebra.highest_degree is None:
                raise
    elif algebra.highest_degree is None:
        raise KindError(
            f"Matrices can be held only to finitely many relations or to a finite basis, and {algebra} has neither. "
            "Define it with FreeAlgebra and quotient."
        )
    return _from_products(algebra, chosen)


def _from_relations(algebra: PresentedAlgebra, chosen: list[Element]) -> Spelling:
    monoid, arithmetic = algebra.presentation.monoid, algebra.term_arithmetic
    classes = {x: make(algebra, arithmetic.normal(basis_terms(x))) for x in monoid.letters or ()}
    if others := [each for each in chosen if each not in classes.values()]:
        raise InputError(f"Matrices are given for generators of {algebra}, and {others[0]!r:.200} is none.")
    values: dict[Any, Polynomial] = {x: {(chosen.index(each),): 1} for x, each in classes.items() if each in chosen}

    def written(polynomial: dict[Any, Coefficient]) -> Polynomial:
        total: Polynomial = defaultdict(int)
        for word, value in polynomial.items():
            part: Polynomial = {(): value}
            for letter in letters_of(word):
                part = {u + w: x * y for u, x in part.items() for w, y in values[letter].items()}
            for each, x in part.items():
                total[each] += x
        return total

    spelling = Spelling(list(chosen), lambda key: written({key[0][0]: 1}))
    for letter in (x for x in classes if x not in values):
        normal = {key[0][0]: value for key, value in classes[letter].raw_terms.items()}
        if all(x in values for word in normal for x in letters_of(word)):
            values[letter] = written(normal)
        elif (other := monoid.inverses.get(letter)) is not None and classes[other] in chosen:
            spelling.inverses[len(spelling.generators)] = chosen.index(classes[other])
            values[letter] = {(len(spelling.generators),): 1}
            spelling.generators.append(classes[letter])
        else:
            raise InputError(f"The generator {monoid.text(letter)} of {algebra} has no matrix. Give one for each.")
    spelling.relations = [(each.text(algebra), written(each.polynomial)) for each in arithmetic.relations]
    for n, each in enumerate(chosen):
        if (first := chosen.index(each)) != n:
            spelling.relations.append((f"the rule that two generators are both {each!r:.200}", {(n,): 1, (first,): -1}))
    for x, y in combinations_with_replacement(classes, 2) if isinstance(monoid, Monomials) else ():
        sign = arithmetic.rule.sign(monoid.grade(x), monoid.grade(y))
        name = f"the rule that {monoid.text(x)} and {monoid.text(y)} {'commute' if sign > 0 else 'anticommute'}"
        spelling.relations.append((name, written({x + y: 1, y + x: -sign} if x != y else {x + x: 1 - sign})))
    return spelling


def _from_products(algebra: GradedAlgebra, chosen: Sequence[Element]) -> Spelling:
    """Words that are linearly independent are lengthened by each generator. Each other word gives a relation."""
    words: dict[Word, Element] = {(): algebra.one}
    newest, relations = [*words], list[tuple[str, Polynomial]]()

    def solved(values: list[Element]) -> Echelon:
        rows: dict[Key, Row] = defaultdict(dict)
        for column, value in enumerate(values):
            for key, entry in value.raw_terms.items():
                rows[key][column] = entry
        return echelon(rows.values(), space_of(algebra), algebra.term_arithmetic.scalars)

    def combined(form: Echelon, columns: list[Word], column: int) -> Polynomial:
        return {columns[pivot]: renewed(row[column]) for pivot, row in form.rows.items() if column in row}

    with Progress("representation", "words") as progress:
        while newest:
            longer = {(*word, n): words[word] * each for word in newest for n, each in enumerate(chosen)}
            columns, form = [*words, *longer], solved([*words.values(), *longer.values()])
            for column in (n for n in range(len(columns)) if n not in form.rows):
                name = "*".join(
                    f"({chosen[n]})" if len(chosen[n].raw_terms) > 1 else str(chosen[n]) for n in columns[column]
                )
                relation = combined(form, columns, column) | {columns[column]: -1}
                relations.append((f"the relation {name} = {(words | longer)[columns[column]]!r:.300}", relation))
            newest = [columns[n] for n in form.rows if columns[n] not in words]
            words |= {word: longer[word] for word in newest}
            progress.advance(len(longer))
    keys = samples(algebra, all_degrees(algebra)[-1], None)
    form = solved([*words.values(), *(make(algebra, {key: 1}) for key in keys)])
    if missing := [keys[n - len(words)] for n in sorted(form.rows) if n >= len(words)]:
        raise InputError(
            f"The elements that have matrices do not generate {make(algebra, {missing[0]: 1})!r} in {algebra}. Give a "
            "matrix for that too."
        )
    table = {key: combined(form, [*words], len(words) + n) for n, key in enumerate(keys)}
    return Spelling(list(chosen), table.__getitem__, relations)
