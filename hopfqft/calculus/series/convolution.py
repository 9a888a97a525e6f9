"""Power series of maps under convolution, from a connected Hopf algebra to any algebra."""

from collections import Counter
from collections.abc import Callable, Mapping
from math import comb, prod
from typing import Any

from hopfqft.algebra.abstract.bases import other_of_degree_zero
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap, RawMap, are_alike
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.pickling import MadeByCall
from hopfqft.algebra.raw import (
    Coefficient,
    Element,
    Key,
    Terms,
    accumulate,
    cleaned,
    combination,
    multiplied,
    normalised,
    value_of,
)
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.sizes import check_steps


def require_connected_algebra(algebra: HopfAlgebra, what: str) -> None:
    """Only 1 may have degree 0."""
    if (other := other_of_degree_zero(algebra)) is not None:
        raise _not_connected(what, other)


def _not_connected(what: str, element: Element) -> InputError:
    return InputError(
        f"{what} needs a connected Hopf algebra, where only 1 has degree 0. In {element.algebra}, so has {element!r}."
    )


class ConvolutionSeries:
    """Σ_k coefficient(k) f^{*k}, where f is the sum of the ``orders`` with its value on 1 taken as 0.

    Each factor of a power then uses up some degree, so the sum ends on every element.
    """

    def __init__(self, orders: Mapping[int, LinearMap], coefficient: Callable[[int], Coefficient]) -> None:
        self._domain: Any = orders[0].domain
        self._codomain, self._orders, self._coefficient = orders[0].codomain, orders, coefficient
        self._one = self._domain.term_arithmetic.unit(self._domain.power)
        self._values = Memo[tuple[int, Key], Terms](lambda request: orders[request[0]].raw_image({request[1]: 1}))
        self._degrees, self._splittings, self._powers = Memo(self._degree), Memo(self._split), Memo(self._power)

    def value(self, order: int, key: Key) -> Terms:
        powers = range(self._degrees[key] + 1)
        if len(powers) > 12 and self._domain.base.field_space:  # each part of the monomial is split in two again
            counts = Counter((k, each) for k, monomial in enumerate(key[0]) for each in monomial).values()
            steps = prod(comb(n + 2, 2) for n in counts) * (1 + len(powers) // 50)
            check_steps("A series of convolutions", steps, "Use fewer fields.")
        terms = combination([(self._coefficient(k), self._powers[k, order, key]) for k in powers])
        return cleaned({key: normalised(each) for key, each in terms.items()})

    def _degree(self, key: Key) -> int:
        if not (degree := sum(self._domain.term_arithmetic.degrees(key))) and key != self._one:
            raise _not_connected("A series of convolutions", value_of(self._domain, {key: 1}))
        return degree

    def _split(self, key: Key) -> list[tuple[Key, Key, Coefficient]]:
        """The terms of the coproduct that do not have 1 on the left."""
        half, found = self._domain.power, list[tuple[Key, Key, Coefficient]]()
        for (factors, _, _), value in self._domain.coproduct.raw_image({key: 1}).items():
            left, right = (factors[:half], (), ()), (factors[half:], (), ())
            if self._degrees[left] + self._degrees[right] > self._degrees[key]:
                raise InputError(
                    f"A series of convolutions need not end, since the coproduct of {self._domain} raises the degree "
                    f"of {value_of(self._domain, {key: 1})!r}."
                )
            if self._domain.filtered:
                self._require_no_counit(left, right)
            found += [(left, right, value)] * (left != self._one)
        return found

    def _require_no_counit(self, *keys: Key) -> None:
        """The series takes the coefficient of 1 for the counit."""
        for key in keys:
            if key != self._one and self._domain.counit.raw_image({key: 1}):
                raise InputError(
                    f"A series of convolutions in the filtered algebra {self._domain} needs a counit that is 0 on all "
                    f"basis elements but 1, unlike that of {value_of(self._domain, {key: 1})!r}. Shift the generators."
                )

    def _power(self, request: tuple[int, int, Key]) -> Terms:
        (exponent, order, key), target = request, self._codomain.term_arithmetic
        if not exponent:
            return {target.unit(self._codomain.power): 1} if not order and key == self._one else {}
        total: Terms = {}
        for left, right, value in self._splittings[key]:
            for own in self._orders if self._degrees[right] >= exponent - 1 else ():
                rest = self._powers[exponent - 1, order - own, right] if own <= order else {}
                if rest and (first := self._values[own, left]):
                    accumulate(total, multiplied(target, first, self._moved_past(left, right, rest)).items(), value)
        return cleaned(total)

    def _moved_past(self, left: Key, right: Key, image: Terms) -> Terms:
        """The second map moves past the left factor. It has the grade of its value and its argument together."""
        source, target = self._domain.term_arithmetic, self._codomain.term_arithmetic
        if (passed := source.grade(left[0])) == source.rule.neutral:
            return image
        sign = source.rule.sign
        own = sign(passed, source.grade(right[0]))
        return {key: (own * sign(passed, target.grade(key[0])) if key[0] else own) * x for key, x in image.items()}


class SeriesMap(MadeByCall, RawMap):
    """A series in one map, which remembers its values."""

    def __init__(self, function: LinearMap, coefficient: Callable[[int], Coefficient], name: Name) -> None:
        super().__init__(function.domain, function.codomain)
        series = ConvolutionSeries({0: function}, coefficient)
        self._values = Memo[Key, Terms](lambda key: series.value(0, key), 100_000)
        self.built_from, self.labels_alike, self.notation = [function], are_alike([function]), name

    def raw_value(self, key: Key) -> Terms:
        return self._values[key]
