"""Basis elements that generate an algebra whose axioms are known to hold."""

from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.raw import Key
from hopfqft.identities.exhaustion import generators_and_steps
from hopfqft.identities.samples import samples, takes_labels
from hopfqft.identities.trust import axioms_are_proved
from hopfqft.presentations.twists import TwistedAlgebra


def generating_keys(algebra: GradedAlgebra) -> list[Key] | None:
    """Their keys, or ``None`` if no finite set is known."""
    factors, ones = algebra.tensor_factors, algebra.term_arithmetic.unit(algebra.power)[0]
    found = [_of_factor(each) if axioms_are_proved(each) else None for each in factors]
    if any(each is None for each in found):
        return None
    return [((*ones[:k], *key[0], *ones[k + 1 :]), (), ()) for k, keys in enumerate(found) for key in keys or ()]


def _of_factor(algebra: Any) -> list[Key] | None:
    if isinstance(algebra, TwistedAlgebra):
        keys = generating_keys(algebra.algebra)
        return keys if keys is None or algebra.algebra.power == 1 else [((key[0],), (), ()) for key in keys]
    if isinstance(algebra, PolynomialHopfAlgebra) and algebra.top_degree is not None and not takes_labels(algebra):
        generators = (each for n in range(1, algebra.top_degree + 1) for each in algebra.generators(n))
        return None if algebra.basis_scope else [(((each,),), (), ()) for each in generators]
    degree = algebra.term_arithmetic.generated_up_to or algebra.highest_degree
    return None if degree is None else generators_and_steps(algebra, samples(algebra, degree, None))[0]
