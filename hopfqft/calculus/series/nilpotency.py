"""Whether an element x is nilpotent, and a bound on the highest n for which xⁿ is not 0."""

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element, FreeArithmetic, Key, constant_term, is_explicit, make
from hopfqft.calculus.linear_algebra.inverses import is_too_long

#: In an algebra that is not free, the search gives up at a power beyond this exponent or degree, or number of terms.
MOST_DEGREE, MOST_TERMS = 64, 1000


def as_nilpotent(x: Element) -> tuple[Element, int] | None:
    """The element in a form that shows it to be nilpotent, and a number n with xⁿ⁺¹ = 0; or else ``None``."""
    arithmetic = x.algebra.term_arithmetic
    if not isinstance(arithmetic, FreeArithmetic):
        return None if (most := _searched(x)) is None else (x, most)
    found = _in_free_algebra(x, arithmetic)
    if found is None and not is_explicit(x.raw_terms):  # a sum over finitely many fermions
        return _in_free_algebra(x.doit(deep=False), arithmetic)
    return found


def null_generator(arithmetic: FreeArithmetic, key: Key) -> tuple[int, object] | None:
    """The first generator that squares to zero in a key without edges, after the number of its tensor factor."""
    squares_to_zero = arithmetic.alphabet.squares_to_zero
    return next(((k, each) for k, monomial in enumerate(key[0]) for each in monomial if squares_to_zero(each)), None)


def _in_free_algebra(x: Element, arithmetic: FreeArithmetic) -> tuple[Element, int] | None:
    """Under any sign rule, a sum is nilpotent exactly if each of its terms squares to zero.

    Such terms commute with all others up to a sign, so none occurs twice in a product. The other monomials multiply
    to monomials that are not zero, so the leading one among them survives in every power.
    """
    null, causes = {}, set[object]()
    for key, value in x.raw_terms.items():
        if not is_explicit([key]):
            cause: object = None if make(x.algebra, {key: value}) ** 2 else key
        else:
            cause = null_generator(arithmetic, key)
        if cause:
            null[key] = value
            causes.add(cause)
    nilpotent = make(x.algebra, null)
    return (nilpotent, len(causes)) if len(null) == len(x.raw_terms) or x.equals(nilpotent) else None


def is_decided(algebra: GradedAlgebra) -> bool:
    """Whether what is not found to be nilpotent is known not to be."""
    is_free = isinstance(algebra.term_arithmetic, FreeArithmetic)
    return is_free or algebra.term_arithmetic.has_no_zero_divisors


def _searched(x: Element) -> int | None:
    """Only the product is known, so only a power that vanishes tells. Nilpotent terms that commute promise one."""
    if x.equals(0):
        return 0
    ring = x.algebra.term_arithmetic.scalars
    if ring is not None and ring.modulus and not any(map(constant_term, x.raw_terms.values())):
        return ring.modulus[1] - 1
    if x.algebra.term_arithmetic.has_no_zero_divisors:
        return None
    if x.algebra.commutative and len(x.raw_terms) > 1:
        promised = 0
        for key in x.raw_terms:
            if (most := _last_power(make(x.algebra, {key: 1}))) is None:
                break
            promised += most
        else:
            return _last_power(x, promised)
    return _last_power(x)


def _last_power(x: Element, promised: int = 0) -> int | None:
    """A power that is promised is reached, whatever it costs."""
    power, degrees = x, x.algebra.term_arithmetic.degrees
    for exponent in range(1, (promised or MOST_DEGREE) + 1):
        if (power := x * power).equals(0):
            return exponent
        terms = power.raw_terms
        if not promised and (
            is_too_long(x.algebra, terms, MOST_TERMS) or min(sum(degrees(key)) for key in terms) > MOST_DEGREE
        ):
            break
    return None
