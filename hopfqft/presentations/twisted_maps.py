"""Algebra maps and derivations of a twisted algebra. They are those of the algebra before the twist."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.own_maps import Homomorphism, Images, new_algebra_map, new_derivation
from hopfqft.algebra.raw import Element, Terms, make


class _SameKeys(Homomorphism):
    """The identity of the underlying algebra."""

    def plain_image(self, terms: Terms) -> Terms:
        return terms


def _untwisted(twisted: Any, value: Any) -> Any:
    is_own = isinstance(value, Element) and value.algebra == twisted and twisted.algebra.power == 1
    return make(twisted.algebra, value.raw_terms) if is_own else value


def _on_untwisted(twisted: Any, function: Any, generator: Element) -> Any:
    return _untwisted(twisted, function(twisted(generator)))


def _transported(twisted: Any, codomain: GradedAlgebra, images: Images, name: str | None, maker: Any) -> LinearMap:
    """``maker`` gives the map from the codomain, the images and the name that belong to the untwisted algebra."""
    own, source, stays = partial(_untwisted, twisted), twisted.algebra, codomain == twisted
    if isinstance(images, Mapping):
        images = {own(generator): own(value) for generator, value in images.items()}
    elif callable(images):
        images = partial(_on_untwisted, twisted, images)
    inner = maker(source if stays else codomain, images, name)
    whole = inner @ _SameKeys(twisted, source)
    return Defined(_SameKeys(source, twisted) @ whole if stays else whole, inner.notation)


def twisted_algebra_map(
    domain: Any, codomain: GradedAlgebra, images: Images, name: str | None, alike: bool
) -> LinearMap:
    """What ``algebra_map`` gives."""
    return _transported(domain, codomain, images, name, partial(new_algebra_map, domain.algebra, alike=alike))


def twisted_derivation(algebra: Any, images: Images, name: str | None, alike: bool) -> LinearMap:
    """What ``derivation`` gives."""
    return _transported(algebra, algebra, images, name, partial(new_derivation, alike=alike))
