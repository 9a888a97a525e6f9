"""A user's own maps: on basis elements, or on generators as algebra maps and graded derivations."""

from collections.abc import Callable, Mapping
from functools import partial, singledispatch
from typing import Any, TypeAlias

from hopfqft.algebra.arithmetic.bound.products import with_images
from hopfqft.algebra.arithmetic.generators import derived
from hopfqft.algebra.arithmetic.terms import Terms
from hopfqft.algebra.elements.element import Element, make, terms_of, value_of
from hopfqft.algebra.elements.substitution import keeping_grades, single_generator
from hopfqft.algebra.elements.support import labels_in
from hopfqft.algebra.maps.linear_map import LinearMap, RawMap
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.spaces.bound import bound_in
from hopfqft.spaces.fields import delta

Images: TypeAlias = Callable[[Element], Any] | Mapping[Element, Any]


class _FromFunction(LinearMap):
    def __init__(
        self, domain: GradedAlgebra, codomain: GradedAlgebra, function: Any, name: str | None, alike: bool
    ) -> None:
        if not callable(function):
            raise KindError(f"A map is given by a function of one element, not by {function!r}.")
        own_name = getattr(function, "__name__", "")
        super().__init__(domain, codomain, name=name or (own_name if own_name.isidentifier() else "f"))
        self._function, self.built_from, self.labels_alike = function, [function], instance(alike, bool, "labels_alike")

    def on_basis(self, monomial: Element, /) -> Any:
        return self._function(monomial)


def linear_map(
    domain: GradedAlgebra,
    codomain: GradedAlgebra,
    function: Callable[[Element], Any],
    *,
    name: str | None = None,
    labels_alike: bool = False,
) -> LinearMap:
    r"""The linear map with the given values on basis elements. It may be odd.

    .. math:: f\Bigl(\sum_k c_k m_k\Bigr) = \sum_k c_k\, \text{function}(m_k)

    ``labels_alike`` promises that the function :attr:`singles out no label <LinearMap.labels_alike>`.

    >>> times_c = hq.linear_map(S, S, lambda monomial: c * monomial)
    >>> hq.tensor(S.identity, times_c)(hq.tensor(d, a))
    -d⊗a*c
    """
    return _FromFunction(domain, codomain, function, name, labels_alike)


class Homomorphism(RawMap):
    """A map that is an even algebra map by construction, whatever its algebras are."""


class _FromGenerators(RawMap):
    """A map that follows from its values on generators. A dictionary leaves the others to ``_default``."""

    def __init__(
        self, domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, name: str | None, alike: bool
    ) -> None:
        if getattr(domain, "power", 0) != 1 or domain.term_arithmetic.alphabet is None:
            raise KindError(f"{domain} is not free on generators, so their values define no map. Use linear_map.")
        function: Any = images
        self._known = None
        if isinstance(images, Mapping):
            for generator in images:
                if not isinstance(generator, Element) or single_generator(terms_of(domain, generator)) is None:
                    raise InputError(f"{generator!r} is not a generator. For fields that take labels, give a function.")
            table = {make(domain, generator.raw_terms): image for generator, image in images.items()}
            has_labels = any(labels_in(domain, generator.raw_terms) for generator in table)
            if alike and has_labels:
                raise InputError("A dictionary singles out the labels of its keys. For labels_alike, give a function.")
            alike = not has_labels
            function = partial(_looked_up, table, self._default)
            self._known = Memo(self._on_generator, 100_000)
        self._values = _FromFunction(domain, codomain, function, name, alike or isinstance(images, Mapping))
        super().__init__(domain, codomain, name=str(self._values))
        self.labels_alike = alike
        self.built_from = [*images, *images.values()] if isinstance(images, Mapping) else [images]

    @property
    def takes_summed_labels(self) -> bool:
        return self._values.labels_alike

    def plain_image(self, terms: Terms) -> Terms:
        images = Memo(self._on_generator) if self._known is None else self._known  # a function's values may change
        with collector_paused(len(terms) > 100):
            return self._on_terms(images, terms)

    def _on_generator(self, generator: Any) -> Terms:
        return self._values.raw_value((((generator,),), (), ()))

    @staticmethod
    def _default(generator: Element) -> Any:
        raise NotImplementedError

    def _on_terms(self, images: Mapping[Any, Terms], terms: Terms) -> Terms:
        raise NotImplementedError


def _looked_up(table: Mapping[Element, Any], default: Callable[[Element], Any], generator: Element) -> Any:
    """A summed label, as at the end of an edge, meets each key in turn: that is what the δ's say."""
    if generator in table:
        return table[generator]
    [field] = generator.generators
    if not any(map(bound_in, getattr(field, "labels", ()))):
        return default(generator)
    others = ((delta(field, key.generators[0]), key, image) for key, image in table.items())
    return sum((own * (image - default(key)) for own, key, image in others if own != 0), default(generator))


class AlgebraMap(_FromGenerators):
    @staticmethod
    def _default(generator: Element) -> Any:
        return generator

    def _on_generator(self, generator: Any) -> Terms:
        image = super()._on_generator(generator)
        return keeping_grades(self.domain, self.codomain, generator, image, partial(value_of, self.codomain))

    def _on_terms(self, images: Mapping[Any, Terms], terms: Terms) -> Terms:
        return with_images(terms, images, self.codomain.term_arithmetic, self.codomain.power)


def algebra_map(
    domain: GradedAlgebra,
    codomain: GradedAlgebra,
    images: Images,
    *,
    name: str | None = None,
    labels_alike: bool = False,
) -> LinearMap:
    r"""The algebra map with the given values on generators, which must keep their grades.

    .. math:: f(ab) = f(a)\,f(b), \qquad f(1) = 1

    ``images`` is a function of a generator, or a dictionary that leaves the other generators as they are.
    From a :func:`quotient`, values that break a relation are refused.
    ``labels_alike`` promises that the function :attr:`singles out no label <LinearMap.labels_alike>`.

    >>> hq.algebra_map(S, S, {a: a + 1, c: d, d: c})(a * c * d)
    -c*d - a*c*d
    """
    return new_algebra_map(domain, codomain, images, name, labels_alike)


@singledispatch
def new_algebra_map(
    domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, name: str | None, alike: bool
) -> LinearMap:
    """For commuting generators. An algebra with relations registers its own way, and so it does for derivations."""
    result = AlgebraMap(domain, codomain, images, name, alike)
    if not codomain.commutative:
        raise KindError(f"The generators commute, so their values must. {codomain} is not commutative; use linear_map.")
    return result


class _Derivation(_FromGenerators):
    @staticmethod
    def _default(generator: Element) -> Any:
        return 0

    def _on_terms(self, images: Mapping[Any, Terms], terms: Terms) -> Terms:
        arithmetic = self.domain.term_arithmetic
        assert arithmetic.alphabet is not None
        return derived(arithmetic, arithmetic.alphabet, terms, images)


def derivation(
    algebra: GradedAlgebra, images: Images, *, name: str | None = None, labels_alike: bool = False
) -> LinearMap:
    r"""The graded derivation with the given values on generators. It is odd where it changes the grade.

    .. math:: D(ab) = D(a)\,b + \chi(|D|, |a|)\; a\,D(b)

    ``images`` is a function of a generator, or a dictionary that sends the other generators to 0.
    ``labels_alike`` promises that the function :attr:`singles out no label <LinearMap.labels_alike>`.

    >>> hq.derivation(S, {d: 1})(a * c * d)
    -a*c
    """
    return new_derivation(algebra, images, name, labels_alike)


@singledispatch
def new_derivation(algebra: GradedAlgebra, images: Images, name: str | None, alike: bool) -> LinearMap:
    return _Derivation(algebra, algebra, images, name, alike)
