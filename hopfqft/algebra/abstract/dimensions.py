"""How many basis elements a degree has at least, so that a basis which is far too long need not be listed."""

from collections import Counter
from collections.abc import Callable
from itertools import islice
from math import comb
from typing import Any

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.arithmetic.terms import Key
from hopfqft.algebra.parent import GradedAlgebra

#: For a degree and a number of different labels, how many basis elements have them.
_Counts = Counter[tuple[int, int]]

#: A basis of a low degree is counted only once so many keys have been listed, since most are far shorter.
LOW_DEGREE, _SHORT = 20, 10_000
#: The highest degree that is counted, without labels and with them, and the most generators that are read.
_TOP, _TOP_WITH_LABELS, _MOST_GENERATORS = 200, 44, 2000
#: No memory holds so many, so counting further would change nothing.
_ENOUGH = 10**15


def listed_keys(algebra: GradedAlgebra, degree: int, check: Callable[[int], None]) -> list[Key]:
    """The keys of a degree, in order. ``check`` is given numbers of keys that there are at least, and may refuse."""
    found: dict[Key, None] = {}
    if is_high := degree + algebra.power > LOW_DEGREE:
        check(least_dimension(algebra, degree))
    for key in filter(None, sample_keys(algebra, degree, repeats=False)):
        found[key] = None
        check(least_dimension(algebra, degree) if len(found) == _SHORT and not is_high else len(found))
    return sorted(found, key=algebra.term_arithmetic.ordering())


def least_dimension(algebra: GradedAlgebra, degree: int) -> int:
    """A lower bound on the length of ``algebra.basis(degree)``."""
    factors = Counter(algebra.tensor_factors)
    generators = {each: _generators(each, degree) for each in factors}
    kinds = [kind for each in generators.values() for kind in each or ()]
    top = min(degree, _TOP_WITH_LABELS if any(labelled for *_, labelled in kinds) else _TOP)
    own = max((each.least_dimension(degree) for each in factors), default=0)
    if top < degree and not any(n == 1 and (labelled or not odd) for n, odd, labelled in kinds):
        return own  # otherwise multiplying by that generator shows that a higher degree has no fewer
    counts = _Counts({(0, 0): 1})
    for factor in algebra.tensor_factors[:_MOST_GENERATORS]:
        if (known := generators[factor]) is None:
            counts = _times(counts, [factor.least_dimension(n) for n in range(top + 1)])
        for (n, odd, labelled), number in Counter(known or ()).items():
            for _ in range(number if labelled else 1):
                counts = _with_field(counts, top, odd) if labelled else _times(counts, _products(top, n, odd, number))
                if (least := _of_degree(counts, top)) > _ENOUGH:
                    return max(own, least)
    even = sum(times * (generators[each] or []).count((1, False, False)) for each, times in factors.items())
    return max(own, _of_degree(counts, top), comb(degree + even - 1, min(even - 1, degree, 100)) if even else 0)


def _generators(algebra: Any, degree: int) -> list[tuple[int, bool, bool]] | None:
    """Of the first generators, if it is free on any: the degree, and whether it squares to zero and takes labels."""
    if (alphabet := algebra.term_arithmetic.alphabet) is None or algebra.basis_scope:
        return None
    degrees = range(1, min(degree, algebra.top_degree or degree, _TOP) + 1)
    pool = islice(((n, each) for n in degrees for each in algebra.generators(n)), _MOST_GENERATORS)
    return [(n, alphabet.squares_to_zero(x), bool(algebra.field_space and x.field.labelled)) for n, x in pool]


def _of_degree(counts: _Counts, degree: int) -> int:
    return sum(count for (n, _), count in counts.items() if n == degree)


def _times(counts: _Counts, dimensions: list[int]) -> _Counts:
    total = _Counts()
    for n, dimension in enumerate(dimensions):
        for (degree, labels), count in counts.items() if dimension else ():
            if degree + n < len(dimensions):
                total[degree + n, labels] += count * dimension
    return total


def _products(top: int, own: int, odd: bool, number: int) -> list[int]:
    """For each degree up to the top, how many products there are of a number of generators of their ``own`` degree."""
    return [0 if n % own else comb(number if odd else number + n // own - 1, n // own) for n in range(top + 1)]


def _with_field(counts: _Counts, top: int, odd: bool) -> _Counts:
    """A field that occurs r times takes ``new`` further labels, each at least once, and otherwise the earlier ones."""
    total = counts.copy()
    for (degree, labels), count in counts.items():
        for r in range(1, top - degree + 1):
            for new in range(not labels, r + 1):
                total[degree + r, labels + new] += count * (
                    comb(labels, r - new) if odd else comb(r + labels - 1, r - new)
                )
    return +total
