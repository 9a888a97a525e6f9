"""Derivations and algebra maps of terms without edges, from their values on the generators."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from hopfqft.algebra.arithmetic.algebras import Arithmetic
from hopfqft.algebra.arithmetic.layout import gather
from hopfqft.algebra.arithmetic.monomials import Alphabet, Monomial
from hopfqft.algebra.arithmetic.packing import Packed, Packing
from hopfqft.algebra.arithmetic.terms import Terms, accumulate, cleaned, divided, over_denominator, scaled

#: Packed terms are searched once for each generator, which pays only if there are few of those.
_MOST_SEARCHES = 64


def _images_of(terms: Terms, images: Mapping[Any, Terms]) -> dict[Any, Terms]:
    generators: dict[Any, None] = {}
    gather(generators, [key[0][0] for key in terms])
    return {each: images[each] for each in generators}


def derived(arithmetic: Arithmetic, alphabet: Alphabet, terms: Terms, images: Mapping[Any, Terms]) -> Terms:
    """Σ D(g)·∂x/∂g. The derivative brings g to the front, where D has nothing to pass."""
    terms, below = over_denominator(terms)
    present = _images_of(terms, images)
    images = {generator: image for generator, image in present.items() if image}
    keys = dict.fromkeys(chain.from_iterable(images.values()))
    if len(images) == 1 and list(keys) == [unit := arithmetic.unit(1)]:  # nothing to multiply, so packing cannot pay
        [(generator, image)] = images.items()
        return divided(scaled(_partial(alphabet, terms, generator, present), image[unit]), below)
    packing = arithmetic.packing([(terms, 1), (keys, 1)], len(terms) * len(keys) * (len(images) <= _MOST_SEARCHES))
    if isinstance(packing, Packing):
        return divided(packing.unpack(packing.derived(packing.pack(terms), images)), below)
    partials: dict[Any, Terms] = defaultdict(dict)
    for ((monomial,), _, _), value in terms.items():
        for generator, rest, factor in alphabet.derivatives(monomial, images):
            partials[generator][(rest,), (), ()] = factor * value
    total: Terms = {}
    for generator, partial in partials.items():
        accumulate(total, arithmetic.multiply(images[generator], partial).items())
    return divided(cleaned(total), below)


def _partial(alphabet: Alphabet, terms: Terms, generator: Any, present: Iterable[Any]) -> Terms:
    """The left derivative by one of the generators that are present. It keeps different terms apart."""
    opposed = {each for each in present if alphabet.is_odd(alphabet.grade(each), alphabet.grade(generator))}
    total: Terms = {}
    for ((monomial,), _, _), value in terms.items():
        if count := monomial.count(generator):
            place = monomial.index(generator)
            if opposed and sum(map(opposed.__contains__, monomial[:place])) & 1:
                count = -count
            total[(monomial[:place] + monomial[place + 1 :],), (), ()] = value if count == 1 else count * value
    return cleaned(total)


def substituted(terms: Terms, images: Mapping[Any, Terms], target: Arithmetic, factors: int) -> Terms:
    """Each generator replaced by its image in a tensor power, by Horner's scheme.

    Monomials that begin alike share the product with that beginning. So ``sums[n]`` holds, for each beginning of n
    generators, the sum of the images of what follows it.
    """
    terms, below = over_denominator(terms)
    images, longest = _images_of(terms, images), max((len(key[0][0]) for key in terms), default=0)
    keys = dict.fromkeys(chain.from_iterable(images.values()))
    packing = target.packing([(keys, longest)], len(terms) * longest * max(map(len, images.values()), default=0) // 4)
    times = {generator: packing.multiplier(image) for generator, image in images.items()}
    [one] = packing.pack({target.unit(factors): 1})
    sums: dict[int, dict[Monomial, Packed]] = defaultdict(dict)
    for ((monomial,), _, _), value in terms.items():
        sums[len(monomial)][monomial] = {one: value}
    for length in range(longest, 0, -1):
        for beginning, total in sums.pop(length).items():
            product = times[beginning[-1]](cleaned(total))
            accumulate(sums[length - 1].setdefault(beginning[:-1], {}), product.items())
    return divided(packing.unpack(cleaned(sums[0].get((), {}))), below)
