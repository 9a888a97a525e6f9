"""Tensor products of elements and of maps, and the convolution."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any, overload

from hopfqft.algebra.arithmetic.blocks import Block, on_blocks
from hopfqft.algebra.arithmetic.bound.products import tensored
from hopfqft.algebra.arithmetic.mixed import without_sums
from hopfqft.algebra.arithmetic.terms import Terms
from hopfqft.algebra.elements.element import SCALAR_TYPES, Element, as_scalar, make, presuming, terms_of
from hopfqft.algebra.maps.linear_map import Defined, LinearMap, TermMap, check_parallel
from hopfqft.algebra.maps.notation import CONVOLUTION, TENSOR, Name, joined
from hopfqft.algebra.maps.structure import Identity
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import KindError, MismatchError
from hopfqft.foundations.plugins import dispatch, register


@overload
def tensor(*factors: LinearMap) -> LinearMap: ...
@overload
def tensor(*factors: GradedAlgebra) -> GradedAlgebra: ...
@overload
def tensor(*factors: Any) -> Element: ...
def tensor(*factors: Any) -> Any:
    r"""The tensor product of elements, of maps or of algebras. A scalar stands for that multiple of 1.

    .. math:: (a \otimes b)(a' \otimes b') = \chi(|b|, |a'|)\; a a' \otimes b b'

    It is associative. The algebras may differ, if they have the same sign rule.

    >>> hq.tensor(S.one, c) * hq.tensor(d, S.one)
    -d⊗c
    >>> hq.tensor(S.antipode, S.identity)(hq.tensor(c, d))
    -c⊗d
    """
    if not factors:
        raise KindError("tensor needs at least one factor.")
    bases = [each for factor in factors if isinstance(factor, Element) for each in factor.algebra.tensor_factors]
    if bases and any(map(_is_scalar, factors)):
        base = bases[0]
        if any(each != base for each in bases):
            raise MismatchError("Among different algebras, a scalar does not tell which is meant. Write it as H.one.")
        factors = tuple(make(base, terms_of(base, each)) if _is_scalar(each) else each for each in factors)
    return reduce(partial(dispatch, "tensor"), factors)


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, Element) and isinstance(as_scalar(value), SCALAR_TYPES)


def product_of(algebras: Sequence[GradedAlgebra]) -> GradedAlgebra:
    """The tensor product of algebras."""
    bases = [algebra.base for algebra in algebras if algebra.power] or [algebras[0].base]
    if all((base is bases[0] or base == bases[0]) and base.power == 1 for base in bases):
        return bases[0].tensor_power(sum(algebra.power for algebra in algebras))
    factors = tuple(each for algebra in algebras for each in algebra.tensor_factors)
    return factors[0].mixed_products[factors]


@register("tensor", Element, Element)
def _tensor_of_elements(first: Element, second: Element) -> Element:
    algebra, powers = product_of([first.algebra, second.algebra]), (first.algebra.power, second.algebra.power)
    left, right = first.exact_terms, second.exact_terms
    if algebra.term_arithmetic.is_mixed:
        left, right = (without_sums(each.algebra.term_arithmetic, each.exact_terms) for each in (first, second))
    is_plain = left is first.raw_terms and right is second.raw_terms
    return (make if is_plain else presuming)(algebra, tensored(algebra.term_arithmetic, left, right, powers))


@register("tensor", LinearMap, LinearMap)
def _tensor_of_maps(first: LinearMap, second: LinearMap) -> LinearMap:
    return TensorMap([first, second])


class TensorMap(TermMap):
    """The tensor product of the maps that it is built from."""

    def __init__(self, maps: Sequence[LinearMap]) -> None:
        super().__init__(product_of([f.domain for f in maps]), product_of([f.codomain for f in maps]))
        self.built_from = [g for f in maps for g in (f.built_from if type(f) is TensorMap else [f])]
        self._mixes = self.codomain.term_arithmetic.is_mixed
        if self._mixes:
            self.is_uniform = False

    @cached_property
    def _blocks(self) -> list[Block]:
        blocks, stop = [], 0
        for f in self.built_from:
            start, stop = stop, stop + f.domain.power
            if type(f) is not Identity:
                action = partial(_written_out, f) if self._mixes else f.raw_image
                sides = f.domain.term_arithmetic, f.codomain.term_arithmetic
                blocks.append(Block(action, start, stop, f.codomain.power - f.domain.power, f.is_uniform, *sides))
        return blocks

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_blocks"}

    def raw_image(self, terms: Terms) -> Terms:
        source = self.domain.term_arithmetic
        target = self.codomain.term_arithmetic if self.codomain.power else source
        terms = without_sums(source, terms) if self._mixes else terms
        return on_blocks(terms, self._blocks, source, target, self.takes_summed_labels)

    @cached_property
    def notation(self) -> Name:
        return joined([f.notation.with_arguments(f.domain.power) for f in self.built_from], TENSOR)


def _written_out(f: LinearMap, terms: Terms) -> Terms:
    return without_sums(f.codomain.term_arithmetic, f.raw_image(terms))


def convolve(first: LinearMap, second: LinearMap, /, *more: LinearMap) -> LinearMap:
    r"""The convolution of maps from a Hopf algebra to an algebra, or to the scalars.

    .. math:: f * g = m \circ (f \otimes g) \circ \Delta

    >>> hq.convolve(S.antipode, S.identity)(1 + a * c * d)
    1
    """
    maps = [instance(each, LinearMap, "What is convolved") for each in (first, second, *more)]  # type: ignore[type-abstract]
    if not first.domain.is_hopf:
        raise KindError(f"A convolution needs a coproduct, but the domain of {first}, {first.domain}, has none.")
    for each in maps[1:]:
        check_parallel(first, each, "convolve")
    return Defined(_convolved(maps, in_halves=len(maps) > 64), joined([each.notation for each in maps], CONVOLUTION))


def _convolved(maps: Sequence[LinearMap], *, in_halves: bool) -> LinearMap:
    """From the left. Many are taken in halves, since Python's stack would not hold them one within the other."""
    if in_halves and (half := len(maps) // 2):
        maps = [_convolved(part, in_halves=True) for part in (maps[:half], maps[half:])]
    domain: Any = maps[0].domain
    return reduce(lambda f, g: maps[0].codomain.product @ TensorMap([f, g]) @ domain.coproduct, maps)
