"""Summing a power series Σ cₙxⁿ degree by degree, for an element x without a constant term.

No product above the highest degree is ever formed. All steps share one packing of the keys (see
``arithmetic/packing.py``), and work with integers.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import factorial, gcd
from typing import TypeAlias

from hopfqft.algebra.raw import (
    Element,
    FreeArithmetic,
    Key,
    Terms,
    accumulate,
    cleaned,
    divided,
    is_explicit,
    make,
    over_denominator,
    scaled,
    weight,
)
from hopfqft.algebra.raw.packed import Packed, Packing, Unpacked
from hopfqft.calculus.series.nilpotency import null_generator
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import common_denominator
from hopfqft.foundations.sizes import check_size

#: A number times packed terms.
_Part: TypeAlias = tuple[Fraction, Packed]
#: The parts of an element, by their degree.
_Parts: TypeAlias = dict[int, _Part]
#: For each degree of an element, a number and the multiplication by the rest of that part.
_Multipliers: TypeAlias = dict[int, tuple[Fraction, Callable[[Packed], Packed]]]

_ONE = Fraction(1)


class PowerSeries:
    """Series in x through a ``degree``, or in full, given that no power of x beyond ``most`` contributes."""

    def __init__(self, x: Element, most: int, degree: int | None) -> None:
        self._algebra, self._arithmetic, self._terms = x.algebra, x.algebra.term_arithmetic, x.raw_terms
        self._most, self._is_cut = most, degree is not None
        self._is_free = isinstance(self._arithmetic, FreeArithmetic)
        self._top = most * max(map(self._degree, self._terms), default=0) if degree is None else degree
        self._packing: Packing | Unpacked
        if not is_explicit(self._terms) or not self._terms:  # only the product of elements keeps bound labels apart
            self._packing = Unpacked(lambda u, w: (make(x.algebra, u) * make(x.algebra, w)).raw_terms)
        else:
            self._packing = self._arithmetic.packing([(self._terms, most + 1)], (weight(self._terms) * most) ** 2)
        if degree is None and most > 16:
            check_size("The series", 2 ** min(_disjoint(self._central), 100), 0)
        self._one: _Parts = {0: (_ONE, self._packing.pack(x.algebra.one.raw_terms))}

    # The series. Y multiplies each term by its degree, and is a derivation.

    def exp(self) -> Element:
        """exp(u + w) = exp(w)·exp(u), where the terms of u commute with all; and Y exp(u) = Y(u)·exp(u)."""
        central = self._central
        if not central:
            start = self._one
        elif self._is_cut or not is_explicit(central):
            steps = {k: (k * number, times) for k, (number, times) in self._multipliers(central).items()}
            start = self._solution(self._one, steps, lambda n: Fraction(1, n or 1))
        else:
            start = {0: self._exp_of_null_terms(central)}
        others = {key: value for key, value in self._terms.items() if key not in central}
        return self._element(self._by_powers(others, lambda n: Fraction(1, factorial(n)), start))

    def log(self) -> Element:
        """Of 1 + x. If the terms commute, y = Y log(1 + x) obeys y = Y(x) − x·y."""
        if len(self._central) < len(self._terms):
            return self._element(self._by_powers(self._terms, _log_coefficient, self._one))
        source = {k: (k * number, self._packing.pack(part)) for k, (number, part) in self._split(self._terms).items()}
        y = self._solution(source, self._multipliers(scaled(self._terms, -1)))
        return self._element({n: (number / n, packed) for n, (number, packed) in y.items()})

    def inverse(self) -> Element:
        """Of 1 + x, which obeys y = 1 − x·y."""
        if not self._is_free or self._anticommute(self._terms):
            return self._element(self._by_powers(self._terms, lambda n: Fraction((-1) ** n), self._one))
        return self._element(self._solution(self._one, self._multipliers(scaled(self._terms, -1))))

    # What the sign rule tells

    def _anticommute(self, terms: Terms) -> bool:
        """Whether all terms are known to, so that their sum squares to zero."""
        grades, sign = {self._arithmetic.grade(key[0]) for key in terms}, self._arithmetic.rule.sign
        return self._is_free and all(sign(first, second) == -1 for first in grades for second in grades)

    @cached_property
    def _central(self) -> Terms:
        """The terms that are known to commute with all the others, and with themselves."""
        if not self._is_free:
            return {}
        grades, sign = {key: self._arithmetic.grade(key[0]) for key in self._terms}, self._arithmetic.rule.sign
        distinct = set(grades.values())
        central = {grade for grade in distinct if all(sign(grade, other) == 1 for other in distinct)}
        return {key: value for key, value in self._terms.items() if grades[key] in central}

    # Three ways to sum them

    def _by_powers(self, terms: Terms, coefficient: Callable[[int], Fraction], start: _Parts) -> _Parts:
        """Σ coefficient(n)·termsⁿ·start, in any algebra."""
        steps, power, total, size = self._multipliers(terms), start, defaultdict(list), 0
        most = 1 if self._anticommute(terms) else self._most
        for n in range(most + 1):
            products, factor = defaultdict[int, list[_Part]](list), coefficient(n)
            for degree, (number, packed) in power.items():
                total[degree].append((factor * number, packed))
                self._add_products(products, steps if n < most else {}, degree, (number, packed))
                check_size("The series", size := size + len(packed), n)
            if not (power := _sums(products)):
                break
        return _sums(total)

    def _solution(self, source: _Parts, steps: _Multipliers, factor: Callable[[int], Fraction] | None = None) -> _Parts:
        """The y with yₙ = factor(n)·(sourceₙ + Σₖ stepₖ·yₙ₋ₖ). It costs as much as one product."""
        waiting, y, size = defaultdict(list, {n: [part] for n, part in source.items()}), {}, 0
        while waiting:
            number, packed = _sum(waiting.pop(n := min(waiting)))
            if packed:
                y[n] = number * factor(n) if factor else number, packed
                self._add_products(waiting, steps, n, y[n])
                check_size("The series", size := size + len(packed), len(y))
        return y

    def _exp_of_null_terms(self, terms: Terms) -> _Part:
        """Π (1 + u), where each u is the sum of the terms that share one generator of square zero."""
        groups: dict[object, Terms] = defaultdict(dict)
        for key, value in terms.items():
            groups[null_generator(self._arithmetic, key)][key] = value  # type: ignore[arg-type]
        number, packed = self._one[0]
        for group in reversed(groups.values()):
            whole, below = over_denominator(group)
            product = self._packing.multiplier(whole)(packed)
            accumulate(product, packed.items(), below)
            number, packed = number / below, cleaned(product)
        return number, packed

    # Parts

    def _degree(self, key: Key) -> int:
        """Where nothing is cut, an algebra that is not free need not keep degrees."""
        return sum(self._arithmetic.degrees(key)) if self._is_cut or self._is_free else 0

    def _split(self, terms: Terms) -> dict[int, tuple[Fraction, Terms]]:
        parts: dict[int, Terms] = defaultdict(dict)
        for key, value in terms.items():
            parts[self._degree(key)][key] = value
        whole = {k: over_denominator(part) for k, part in parts.items()}
        return {k: (Fraction(1, below), part) for k, (part, below) in whole.items()}

    def _multipliers(self, terms: Terms) -> _Multipliers:
        return {k: (number, self._packing.multiplier(part)) for k, (number, part) in self._split(terms).items()}

    def _add_products(self, total: dict[int, list[_Part]], steps: _Multipliers, degree: int, part: _Part) -> None:
        for k, (number, times) in steps.items():
            if degree + k <= self._top and (product := times(part[1])):
                if not self._is_free and any(self._degree(key) != degree + k for key in product):
                    raise InputError(
                        f"A series in {self._algebra} cannot be cut at a degree, since its product does not add "
                        "degrees. Write the powers that you need out."
                    )
                total[degree + k].append((number * part[0], product))

    def _element(self, parts: _Parts) -> Element:
        pieces = [
            self._packing.unpack(divided(scaled(packed, number.numerator), number.denominator))
            for number, packed in parts.values()
        ]
        total = pieces.pop() if len(pieces) == 1 else {}
        for piece in pieces:
            accumulate(total, piece.items())
        return make(self._algebra, cleaned(total) if pieces else total)


def _disjoint(terms: Terms) -> int:
    """A number of monomials that share no generator, so that all their products differ."""
    seen, count = set[object](), 0
    for factors, _, _ in terms:
        letters = {(k, each) for k, monomial in enumerate(factors) for each in monomial}
        if seen.isdisjoint(letters):
            seen, count = seen | letters, count + 1
    return count


def _log_coefficient(n: int) -> Fraction:
    return Fraction((-1) ** (n - 1), n) if n else Fraction(0)


def _sums(parts: dict[int, list[_Part]]) -> _Parts:
    return {degree: total for degree, each in parts.items() if (total := _sum(each))[1]}


def _sum(parts: Iterable[_Part]) -> _Part:
    """Whole coefficients stay whole, and as small as they can be."""
    parts = [part for part in parts if part[0]]
    if len(parts) == 1:
        [(number, packed)] = parts
    else:
        number = Fraction(gcd(*(n.numerator for n, _ in parts)), common_denominator(n for n, _ in parts))
        total: Packed = {}
        for own, each in parts:
            accumulate(total, each.items(), int(own / number))
        packed = cleaned(total)
    if set(map(type, packed.values())) == {int} and (common := gcd(*packed.values())) > 1:
        return number * common, {key: value // common for key, value in packed.items()}
    return number, packed
