"""Two even algebra maps that agree on a generating set are equal, and so are two that both reverse products."""

from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.coproducts import Antipode, Counit, HopfCoproduct
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, Sum, contents
from hopfqft.algebra.maps.own_maps import AlgebraMap, Homomorphism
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


def _is_presented(algebra: GradedAlgebra) -> bool:
    """Whether its structure maps are extended from generators, and were checked on the relations."""
    return algebra.term_arithmetic.scalars is not None and algebra.power == 1 and axioms_are_proved(algebra)


def _has_generators(algebra: GradedAlgebra) -> bool:
    return all(_is_free(each) or _is_presented(each) for each in algebra.tensor_factors)


def _commutes(algebra: GradedAlgebra) -> bool:
    return _has_generators(algebra) and all(_is_free(each) or each.commutative for each in algebra.tensor_factors)


def directions(f: LinearMap) -> set[int]:
    """It holds 1 if the map is an even algebra map by construction, and −1 if it is one that reverses products."""
    if not type(f).__module__.startswith("hopfqft."):
        return set()
    found = set[int]()
    match f:
        case Identity() | Unit() | Permutation():
            found = {1}
        case Product() if _commutes(f.domain):
            found = {1}
        case Counit() if _has_generators(f.domain):
            found = {1}
        case HopfCoproduct() | Antipode() if _has_generators(f.domain) and _keeps_grades(f.domain):
            found = {-1 if isinstance(f, Antipode) else 1}
        case AlgebraMap() | Homomorphism() if _has_generators(f.domain) and _has_generators(f.codomain):
            found = {1}
        case Composition() | TensorMap() | Defined():
            parts = {id(part): part for part in f.built_from}
            own = {key: directions(part) for key, part in parts.items()}
            found = {1, -1} if isinstance(f, TensorMap) else {1}
            for each in (own[id(part)] for part in f.built_from):
                found = found & each if isinstance(f, TensorMap) else {m * n for m in found for n in each}
        case Sum(parts=[(1, part)]):
            found = directions(part)
    return {1, -1} if found and (_commutes(f.domain) or _commutes(f.codomain)) else found


def is_multiplicative(f: LinearMap) -> bool:
    """Whether a map is an even algebra map by construction."""
    return 1 in directions(f)


def generating_degree(algebra: GradedAlgebra) -> int | None:
    """The highest degree of a generator, if there is known to be one."""
    base = algebra.base
    return getattr(base, "top_degree", base.term_arithmetic.generated_up_to)


def generators_decide(lhs: LinearMap, rhs: LinearMap, degree: int) -> bool:
    """Whether two maps that agree on the samples up to this degree are equal."""
    base = lhs.domain.base
    top = generating_degree(base)
    if top is None or degree < top or not _has_generators(base) or base.basis_scope:
        return False
    # A subclass may treat one label unlike the others.
    sees_all = (lhs.is_uniform and rhs.is_uniform and axioms_are_proved(base)) or not takes_labels(base)
    if not (sees_all and directions(lhs) & directions(rhs)):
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
