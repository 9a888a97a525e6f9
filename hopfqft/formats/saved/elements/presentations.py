"""The descriptions of free algebras and their quotients."""

from collections.abc import Sequence
from itertools import product
from math import inf, prod
from typing import Any, ClassVar

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element, Terms, accumulate, cleaned, make, renewed
from hopfqft.formats.saved.elements.algebras import Algebras, Description, description_of
from hopfqft.formats.saved.elements.scalars import Scalars
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.presentations.algebras import FreeAlgebra, PresentedAlgebra, PresentedHopfAlgebra
from hopfqft.presentations.arithmetic import MAPS, as_polynomial, as_terms
from hopfqft.presentations.monoids import FreeWords, Monomials, Polynomial, Word
from hopfqft.presentations.quotients import presentation_of, presented, with_relations

_LONGEST_WORD = 10**7


def _word_data(monoid: Any, word: Word, scalars: Scalars) -> Any:
    """Pairs of a generator's name and its exponent, or a key of the polynomial algebra."""
    if isinstance(monoid, Monomials):
        return description_of(monoid.algebra).key_data(monoid.algebra, word, scalars)
    return monoid.powers(word)


def _read_word(monoid: Any, data: Any, scalars: Scalars) -> Polynomial:
    if isinstance(monoid, Monomials):
        return as_polynomial(description_of(monoid.algebra).read_key(monoid.algebra, data, scalars).raw_terms)
    if sum(abs(n) for _, n in data) > _LONGEST_WORD or any(n < 0 and x not in monoid.invertible for x, n in data):
        raise InputError(f"{data!s:.60} is no word in the generators, of at most {_LONGEST_WORD:,} letters.")
    return {"".join(monoid.letter(name, inverse=n < 0) * abs(n) for name, n in data): 1}


def _terms_data(monoid: Any, terms: Terms, scalars: Scalars) -> list[Any]:
    """Each term is its coefficient, followed by a word for each tensor factor."""
    return [
        [scalars.tree(symbolic(value)), *(_word_data(monoid, word, scalars) for word in key[0])]
        for key, value in terms.items()
    ]


def _read_terms(monoid: Any, data: list[Any], scalars: Scalars, factors: int) -> Terms:
    total: Terms = {}
    for value, *words in data:
        if len(words) != factors:
            raise InputError(f"{words!s:.60} must have {factors} factors.")
        choices = product(*(_read_word(monoid, each, scalars).items() for each in words))
        terms = (((tuple(word for word, _ in each), (), ()), prod(n for _, n in each)) for each in choices)
        accumulate(total, terms, renewed(scalars.scalar(value)))
    return cleaned(total)


class _Quotient(Description):
    """It lists its own relations, and the three maps on letters unless it inherits them. All is checked on loading."""

    kind = "quotient"
    algebra_class: ClassVar[type] = PresentedAlgebra

    def data(self, algebra: PresentedAlgebra, table: Algebras) -> dict[str, Any]:
        own, scalars, [source] = algebra.presentation, table.scalars, self.parts(algebra)
        inherited = presentation_of(source)
        relations = [as_terms(each.polynomial) for each in own.relations[len(inherited.relations) :]]
        data = {
            "of": table.positions(source),
            "relations": [_terms_data(own.monoid, each, scalars) for each in relations],
            "limit": None if own.limit == inf else int(own.limit),
        }
        for name, values in own.values.items() if own.values != inherited.values else ():
            data[name] = [
                [_word_data(own.monoid, x, scalars), _terms_data(own.monoid, each, scalars)]
                for x, each in values.items()
            ]
        return data

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra:
        source, scalars = table.product(data["of"]), table.scalars
        monoid = presentation_of(source).monoid
        relations = [make(source, _read_terms(monoid, each, scalars, 1)) for each in data["relations"]]
        own = with_relations(source, relations, data["limit"])
        given = {
            name: {
                letter: _read_terms(monoid, each, scalars, factors)
                for word, each in data.get(name, ())
                for letter in _read_word(monoid, word, scalars)
            }
            for name, factors in MAPS.items()
        }
        return presented(own, given)

    def parts(self, algebra: PresentedAlgebra) -> Sequence[GradedAlgebra]:
        return [algebra.presentation.source] if algebra.presentation.source else []

    def key_data(self, algebra: PresentedAlgebra, key: Word, scalars: Scalars) -> Any:
        return _word_data(algebra.presentation.monoid, key, scalars)

    def read_key(self, algebra: PresentedAlgebra, data: Any, scalars: Scalars) -> Element:
        words = _read_word(algebra.presentation.monoid, data, scalars)
        return make(algebra, algebra.term_arithmetic.normal(as_terms(words)))


class _HopfQuotient(_Quotient):
    kind, algebra_class = "Hopf quotient", PresentedHopfAlgebra


class _Free(_Quotient):
    kind, algebra_class = "free", FreeAlgebra

    def data(self, algebra: PresentedAlgebra, table: Algebras) -> dict[str, Any]:
        words, modulus = algebra.presentation.monoid, algebra.presentation.modulus
        assert isinstance(words, FreeWords)
        return {
            "generators": words.names,
            "degrees": words.degrees,
            "odd": sorted(words.odd),
            "invertible": sorted(words.invertible),
            "modulo": modulus and table.scalars.tree(sp.Pow(*modulus)),
        }

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra:
        return FreeAlgebra(
            data["generators"],
            degrees=dict(zip(data["generators"], data["degrees"], strict=True)),
            odd=data["odd"],
            invertible=data["invertible"],
            modulo=data["modulo"] and table.scalars.scalar(data["modulo"]),
        )
