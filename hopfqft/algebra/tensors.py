"""Tensor products of elements and of maps, and the convolution."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import prod
from typing import TYPE_CHECKING, Any

from hopfqft.algebra.element import SCALAR_TYPES, Element, make
from hopfqft.algebra.maps import COMPOSITION, TENSOR, LinearMap, Name, TermMap, check_parallel
from hopfqft.algebra.terms import Edge, Edges, Key, Terms, edge, moved
from hopfqft.foundations.arguments import factor_index, instance, whole_number
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import KindError, MismatchError
from hopfqft.foundations.plugins import dispatch, register
from hopfqft.foundations.scalars import Scalar

if TYPE_CHECKING:
    from hopfqft.algebra.graded import GradedAlgebra


def tensor(*factors: Any) -> Any:
    r"""The tensor product of elements, or of maps. It is associative, and a scalar stands for that multiple of 1.

    .. math:: (a \otimes b)(a' \otimes b') = \chi(|b|, |a'|)\; a a' \otimes b b'

    >>> hq.tensor(S.one, c) * hq.tensor(d, S.one)
    -d⊗c
    >>> hq.tensor(S.antipode, S.identity)(hq.tensor(c, d))
    -c⊗d
    """
    if not factors:
        raise KindError("tensor needs at least one factor.")
    elements = [factor for factor in factors if isinstance(factor, Element)]
    if elements:
        factors = tuple(elements[0].algebra.base._coerce(f) if _is_scalar(f) else f for f in factors)
    return reduce(lambda first, second: dispatch("tensor", first, second), factors)


def _is_scalar(value: Any) -> bool:
    return isinstance(value, SCALAR_TYPES) and not isinstance(value, Element)


def _product_of(algebras: Sequence["GradedAlgebra"]) -> "GradedAlgebra":
    bases = [algebra.base for algebra in algebras if algebra.power] or [algebras[0]]
    for base in bases:
        if base != bases[0]:
            raise MismatchError(f"Cannot take a tensor product of different algebras, {bases[0]} and {base}.")
    return bases[0].tensor_power(sum(algebra.power for algebra in algebras))


@register("tensor", Element, Element)
def _tensor_of_elements(first: Element, second: Element) -> Element:
    algebra = _product_of([first.algebra, second.algebra])
    places = list(range(first.algebra.power, algebra.power))
    shifted = [(factors, moved(edges, places), each) for (factors, edges), each in second._terms.items()]
    return make(
        algebra,
        {
            (left + right, edges + more): coefficient * other
            for (left, edges), coefficient in first._terms.items()
            for right, more, other in shifted
        },
    )


@register("tensor", LinearMap, LinearMap)
def _tensor_of_maps(first: LinearMap, second: LinearMap) -> LinearMap:
    return TensorMap([first, second])


class TensorMap(TermMap):
    """f ⊗ g = (f ⊗ id) ∘ (id ⊗ g): the maps act one at a time, from the right."""

    def __init__(self, maps: Sequence[LinearMap]) -> None:
        super().__init__(_product_of([f.domain for f in maps]), _product_of([f.codomain for f in maps]))
        self._maps: list[LinearMap] = [g for f in maps for g in (f._maps if isinstance(f, TensorMap) else [f])]
        self._ingredients = self._maps
        self._scale = prod((f._scale for f in maps), start=Fraction(1))
        self._uniform = all(f._uniform for f in maps)
        self._multiplicative = all(f._multiplicative for f in maps)
        self._name = Name.join(maps, " ⊗ ", r" \otimes ", TENSOR)

    def _apply(self, terms: Terms) -> Terms:
        opening = self.domain.base._opening()
        if self.codomain.power and self.codomain.base != self.domain.base:
            terms = opening.open(terms, 0, self.domain.power)
        start = self.domain.power
        for linear_map in reversed(self._maps):
            start -= linear_map.domain.power
            if linear_map is linear_map.domain.identity:
                continue
            if not linear_map._uniform:
                terms = opening.open(terms, start, start + linear_map.domain.power)
            terms = _Block(linear_map, start, self.domain.base).apply(terms)
        return opening.close(terms, self.codomain)


class _Block:
    """One map, acting on the factors from ``start`` on. An edge that leaves them shows it a port."""

    def __init__(self, linear_map: LinearMap, start: int, base: "GradedAlgebra") -> None:
        self.map, self.base = linear_map, base
        self.start, self.stop = start, start + linear_map.domain.power
        self.growth = linear_map.codomain.power - linear_map.domain.power

    def apply(self, terms: Terms) -> Terms:
        start, stop = self.start, self.stop
        seen, images = Memo(self.classify), Memo(self.image)
        signed = start > 0 and not self.map._uniform
        total: Terms = {}
        get = total.get
        for (factors, edges), coefficient in terms.items():
            inside: list[Edge] = []
            outside: list[Edge] = []
            for each in edges:
                touches, translated = seen[each]
                (inside if touches else outside).append(translated)
            before, own, after = factors[:start], factors[start:stop], factors[stop:]
            for middle, more, factor in images[own, tuple(inside)]:
                if signed:
                    factor = factor * self.sign(before, own, middle)
                key = before + middle + after, tuple(sorted(outside + more)) if outside or more else ()
                total[key] = get(key, 0) + coefficient * factor
        return total

    def sign(self, before: tuple[Any, ...], argument: tuple[Any, ...], value: tuple[Any, ...]) -> int:
        """The cost of moving the map past the factors before it. Its grade is that of value and argument together."""
        rule, passed = self.base.sign_rule, self.base._grade((before, ()))
        sign = rule.sign(self.base._grade((argument, ())), passed)
        return sign * rule.sign(self.map.codomain._grade((value, ())), passed) if value else sign

    def classify(self, each: Edge) -> tuple[bool, Edge]:
        """Whether an edge touches the block, and how the map sees it, or where it ends up if it does not."""
        i, a, j, b = each
        if self.start <= i < self.stop or self.start <= j < self.stop:
            return True, edge(self.inward(i), a, self.inward(j), b)
        return False, (self.shifted(i), a, self.shifted(j), b)

    def image(self, key: Key) -> list[tuple[tuple[Any, ...], list[Edge], Scalar]]:
        terms = self.map._apply({(key[0], tuple(sorted(key[1]))): 1})
        return [(factors, self.outward(edges), each) for (factors, edges), each in terms.items() if each]

    def shifted(self, factor: int) -> int:
        return factor + self.growth if factor >= self.stop else factor

    def inward(self, factor: int) -> int:
        """Other factors become the odd ports, and ports from further out the even ones."""
        if self.start <= factor < self.stop:
            return factor - self.start
        return -2 * self.shifted(factor) - 1 if factor >= 0 else 2 * factor

    def outward(self, edges: Edges) -> list[Edge]:
        def place(end: int) -> int:
            return end + self.start if end >= 0 else -(end + 1) // 2 if end & 1 else end // 2

        return [edge(place(i), a, place(j), b) for i, a, j, b in edges]


def on_factor(linear_map: LinearMap, index: int, factors: int) -> LinearMap:
    others = whole_number(factors, "factors", minimum=linear_map.domain.power) - linear_map.domain.power
    before = factor_index(index, others + 1)
    identity = (linear_map.domain if linear_map.domain.power else linear_map.codomain).base.identity
    if not others:
        return linear_map
    name = linear_map._name.within(COMPOSITION + 1)
    placed = TensorMap([identity] * before + [linear_map] + [identity] * (others - before))
    return placed._named(f"{name.text}_{index}", f"{{{name.latex}}}_{{{index}}}")


def convolve(first: LinearMap, second: LinearMap, /, *more: LinearMap) -> LinearMap:
    r"""The convolution of maps from a Hopf algebra to an algebra, or to the scalars.

    .. math:: f * g = m \circ (f \otimes g) \circ \Delta

    >>> hq.convolve(S.antipode, S.identity)(1 + a * c * d)
    1
    """
    maps = [instance(each, LinearMap, "What is convolved") for each in (first, second, *more)]  # type: ignore[type-abstract]
    if not hasattr(first.domain, "coproduct"):
        raise KindError(f"A convolution needs a coproduct, but the domain of {first}, {first.domain}, has none.")
    total = first
    for each in maps[1:]:
        check_parallel(first, each, "convolve")
        total = first.codomain.product @ TensorMap([total, each]) @ first.domain.coproduct
    return total._named(*Name.join(maps, " * ", r" \ast ", TENSOR - 1))
