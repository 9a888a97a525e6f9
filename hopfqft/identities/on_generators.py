"""Two even algebra maps that agree on a generating set are equal."""

from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.coproducts import Antipode, Counit, HopfCoproduct
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, Sum, contents
from hopfqft.algebra.maps.own_maps import AlgebraMap
from hopfqft.algebra.maps.structure import Identity, Permutation, Product, Unit
from hopfqft.algebra.maps.tensors import TensorMap
from hopfqft.algebra.raw import FreeArithmetic
from hopfqft.identities.samples import takes_labels
from hopfqft.identities.trust import axioms_are_proved, sign_check


def _is_free(algebra: GradedAlgebra) -> bool:
    """Whether it is graded commutative, and its coproduct, counit and antipode multiplicative, by construction."""
    return all(isinstance(each.term_arithmetic, FreeArithmetic) for each in algebra.tensor_factors)


def _keeps_grades(algebra: Any) -> bool:
    """Whether the coproduct of a free algebra is known to be even, without which it is not multiplicative."""
    if axioms_are_proved(algebra):
        return True
    if algebra.top_degree is None or takes_labels(algebra):  # then not all generators can be looked at
        return False
    arithmetic = algebra.term_arithmetic
    return all(
        arithmetic.grade(pair) == algebra.grade_on_generator(generator)
        for degree in range(1, algebra.top_degree + 1)
        for generator in algebra.generators(degree)
        for pair, _, _ in arithmetic.coproducts[generator,]
    )


def is_multiplicative(f: LinearMap) -> bool:
    """Whether a map is an even algebra map by construction."""
    if not type(f).__module__.startswith("hopfqft."):
        return False
    match f:
        case Identity() | Unit() | Permutation():
            return True
        case Product() | Counit():
            return _is_free(f.domain)
        case HopfCoproduct() | Antipode():
            return _is_free(f.domain) and _keeps_grades(f.domain)
        case AlgebraMap():
            return _is_free(f.domain) and _is_free(f.codomain)
        case Composition() | TensorMap() | Defined():
            return all(map(is_multiplicative, {id(part): part for part in f.built_from}.values()))
        case Sum(parts=[(1, part)]):
            return is_multiplicative(part)
    return False


def generators_decide(lhs: LinearMap, rhs: LinearMap, degree: int) -> bool:
    """Whether two maps that agree on the samples up to this degree are equal."""
    base = lhs.domain.base
    top = getattr(base, "top_degree", None)
    if top is None or degree < top or not _is_free(base) or base.basis_scope:
        return False
    # A subclass may treat one label unlike the others.
    sees_all = (lhs.is_uniform and rhs.is_uniform and axioms_are_proved(base)) or not takes_labels(base)
    if not (sees_all and is_multiplicative(lhs) and is_multiplicative(rhs)):
        return False
    algebras = {
        id(each): each
        for f in (lhs, rhs)
        for part in contents(f)
        if isinstance(part, LinearMap)
        for side in (part.domain, part.codomain)
        for each in side.tensor_factors or [side.base]
    }
    return not any(sign_check(each).fault for each in algebras.values())
