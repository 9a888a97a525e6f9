"""Maps from a presented algebra that follow from their values on the generators."""

from collections.abc import Mapping
from functools import partial
from itertools import combinations_with_replacement
from typing import Any, Self

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap, RawMap
from hopfqft.algebra.maps.own_maps import Homomorphism, Images, linear_map
from hopfqft.algebra.raw import (
    Element,
    Key,
    Terms,
    basis_terms,
    combination,
    make,
    multiplied,
    space_of,
    terms_of,
    terms_vanish,
    value_of,
)
from hopfqft.calculus.series.functions import inverse as series_inverse
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.errors import HopfQFTError, InputError, KindError, MismatchError
from hopfqft.presentations.arithmetic import Extension, PresentedArithmetic, as_polynomial, as_terms
from hopfqft.presentations.monoids import Monomials, Word, letters_of


class QuotientMap(Homomorphism):
    """The projection on a quotient. It also stands in for the method ``projection(degree)`` that each algebra has."""

    def __init__(self, source: GradedAlgebra, quotient: GradedAlgebra) -> None:
        super().__init__(source, quotient, name="π")

    def __call__(self, argument: Any = None, *more: Any, degree: int | None = None) -> Any:
        if isinstance(self.domain.coerce_to_element(argument), Element):
            return super().__call__(argument, *more)
        return GradedAlgebra.projection(self.codomain, argument if degree is None else degree)

    def plain_image(self, terms: Terms) -> Terms:
        return self.codomain.term_arithmetic.normal(terms)  # type: ignore[attr-defined, no-any-return]


class _OnLetters(RawMap):
    """A map that follows from a user's values on the generators, provided that they respect the relations."""

    def __init__(self, domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, name: str | None) -> None:
        self._table = dict(images) if isinstance(images, Mapping) else None
        self._given = linear_map(domain, codomain, images if self._table is None else self._default, name=name)  # type: ignore[arg-type]
        super().__init__(domain, codomain, name=name or ("f" if self._table is not None else str(self._given)))
        self.built_from = [images] if self._table is None else [*self._table, *self._table.values()]
        for key in self._table or ():
            if not self._is_generator(key):
                raise InputError(f"{key!r:.200} is not a generator of {domain}.")
        own, target = self._arithmetic.scalars.modulus, codomain.term_arithmetic.scalars
        if own and (target is None or target.exact(own[0] ** own[1])):
            raise MismatchError(
                f"{own[0] ** own[1]} vanishes in {domain}, but not in {codomain}, so no map joins them."
            )

    @property
    def _arithmetic(self) -> PresentedArithmetic:
        return self.domain.term_arithmetic  # type: ignore[return-value]

    def _class_of(self, letter: Word) -> Element:
        return make(self.domain, self._arithmetic.normal(basis_terms(letter)))

    def _is_generator(self, key: Any) -> bool:
        if not isinstance(key, Element):
            return False
        words = as_polynomial(terms_of(self.domain, key))
        return any(key == self._class_of(x) for x in self._arithmetic.monoid.letters or words if len(x) == 1)

    def _on_letter(self, letter: Word) -> Terms:
        """A letter that the relations express by others, or an inverse, needs no value of its own."""
        element, other = self._class_of(letter), self._arithmetic.monoid.inverses.get(letter)
        if self._table is not None and element in self._table:
            return terms_of(self.codomain, self._table[element])
        if element.raw_terms != basis_terms(letter):
            return self.plain_image(element.raw_terms)
        if other is not None and (other < letter or self._class_of(other) in (self._table or ())):
            return self._on_inverse(other, element)
        return self._given.raw_image(element.raw_terms)

    def _require_vanishing(self, terms: Terms, what: str) -> None:
        if (vanishes := terms_vanish(self.codomain, terms, space_of(self.codomain))) is not True:
            raise InputError(
                f"The values on the generators {'break' if vanishes is False else 'may break'} {what}: they leave "
                f"{value_of(self.codomain, terms)!r:.600}. So they define no map of this kind; see linear_map."
            )

    def require_relations(self) -> Self:
        for relation in self._arithmetic.relations:
            self._require_vanishing(self.plain_image(as_terms(relation.polynomial)), relation.text(self.domain))
        return self

    def _default(self, generator: Element) -> Any:
        raise NotImplementedError

    def _on_inverse(self, letter: Word, inverse: Element) -> Terms:
        raise NotImplementedError


class PresentedAlgebraMap(_OnLetters, Homomorphism):
    """A dictionary leaves the other generators as they are."""

    def _default(self, generator: Element) -> Any:
        if self.codomain != self.domain:
            raise InputError(f"The dictionary has no value for the generator {generator}.")
        return generator

    @cached_property
    def _on_words(self) -> Extension:
        def on_letter(letter: Word) -> Terms:
            image = self._on_letter(letter)
            if any(target.grade(key[0]) != self._arithmetic.grades[letter] for key in image):
                raise InputError(
                    f"An algebra map must keep the grade of {self.domain.text_on_basis(letter)}, but its value is "
                    f"{value_of(self.codomain, image)!r:.300}."
                )
            return image

        target = self.codomain.term_arithmetic
        return Extension(on_letter, partial(multiplied, target), target.unit(self.codomain.power))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_on_words"}

    def raw_value(self, key: Key) -> Terms:
        return self._on_words(key[0][0])

    def _on_inverse(self, letter: Word, inverse: Element) -> Terms:
        image = value_of(self.codomain, self._on_words(letter))
        try:
            found = self.codomain.term_arithmetic.inverse(self._on_words(letter)) if self.codomain.power else None
            return found or terms_of(self.codomain, series_inverse(image))
        except HopfQFTError:
            raise InputError(
                f"{self.domain.text_on_basis(letter)} is invertible, but no inverse of its value {image!r:.200} was "
                f"found. If there is one, give it as the value of {inverse}."
            ) from None

    def require_relations(self) -> Self:
        monoid = self._arithmetic.monoid
        for letter in monoid.letters or ():
            self._on_words(letter)
        if isinstance(monoid, Monomials) and not self.codomain.commutative:
            if monoid.letters is None:
                raise KindError(f"The generators commute, so their values must. {self.codomain} is not commutative.")
            for x, y in combinations_with_replacement(monoid.letters, 2):
                sign = self.domain.sign_rule.sign(monoid.grade(x), monoid.grade(y))
                rest = combination([(1, self._on_words(x + y)), (-sign, self._on_words(y + x))])
                self._require_vanishing(rest, f"the commutation of {monoid.text(x)} and {monoid.text(y)}")
        return super().require_relations()


class _Derivation(_OnLetters):
    """A dictionary sends the other generators to 0."""

    def _default(self, generator: Element) -> Any:
        return 0

    @cached_property
    def _on_letters(self) -> Memo[Word, Terms]:
        return Memo(self._on_letter)

    def raw_value(self, key: Key) -> Terms:
        """Each term of D(x) passes the letters before x, with the sign of its grade less that of x."""
        arithmetic, [word], parts = self._arithmetic, key[0], list[tuple[Any, Terms]]()
        sign, grades = arithmetic.rule.sign, arithmetic.grades
        for k, letter in enumerate(letters_of(word)):
            before = grades[word[:k]]
            image = {term: sign(grades[term[0][0]], before) * value for term, value in self._on_letters[letter].items()}
            start = arithmetic.multiply(arithmetic.normal(basis_terms(word[:k])), image)
            parts.append((sign(grades[letter], before), arithmetic.multiply(start, basis_terms(word[k + 1 :]))))
        return combination(parts)

    def _on_inverse(self, letter: Word, inverse: Element) -> Terms:
        return (-inverse * make(self.domain, self._on_letters[letter]) * inverse).raw_terms


def algebra_map_from(
    domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, name: str | None, alike: bool
) -> LinearMap:
    return PresentedAlgebraMap(domain, codomain, images, name).require_relations()


def derivation_of(algebra: GradedAlgebra, images: Images, name: str | None, alike: bool) -> LinearMap:
    return _Derivation(algebra, algebra, images, name).require_relations()
