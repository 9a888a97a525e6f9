"""Deciding which axioms of an algebra a proof by normal forms may take for granted."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.coproducts import Antipode, Counit, HopfCoproduct
from hopfqft.algebra.maps.structure import Identity, Product, Unit
from hopfqft.algebra.raw import FreeArithmetic
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.foundations.cache import cached_property
from hopfqft.identities.forms.walk import NoNormalFormError
from hopfqft.spaces.signs import Grade, SignRule, fault_of

PROPERTIES = ("commutative", "cocommutative")
Assumptions = tuple[str, ...]

#: A sign rule is checked on all sums of the grades in use or, if there are more, on so many of the shortest.
MOST_GRADES = 128
#: An algebra remembers these maps as attributes, where they can be replaced.
_MAPS = {
    "identity": Identity,
    "unit": Unit,
    "product": Product,
    "counit": Counit,
    "coproduct": HopfCoproduct,
    "antipode": Antipode,
}


def claims(algebra: GradedAlgebra | type) -> Assumptions:
    return tuple(name for name in PROPERTIES if getattr(algebra, name, False))


def _voucher(algebra: GradedAlgebra) -> type:
    return next(kind for kind in type(algebra).__mro__ if "axioms_proved" in vars(kind))


def axioms_are_proved(algebra: GradedAlgebra) -> bool:
    """Whether a class vouches for the axioms, and nothing that it relies on has been overridden since."""
    kinds, voucher = type(algebra).__mro__, _voucher(algebra)
    later = [name for kind in kinds if kind not in voucher.__mro__ for name in vars(kind)]
    later += [name for name in vars(algebra) if callable(getattr(voucher, name, None))]
    later += [name for name, f in vars(algebra).items() if name in _MAPS and type(f) is not _MAPS[name]]
    harmless = ("__", "_abc", "text_", "latex_")
    if any(hasattr(voucher, name) and not name.startswith(harmless) for name in later):
        return False
    if isinstance(algebra, PolynomialHopfAlgebra) and not isinstance(algebra.term_arithmetic, FreeArithmetic):
        return False  # a class may have been patched
    if voucher is not GenericHopfAlgebra and any(
        getattr(algebra, name) != getattr(voucher, name, False) for name in PROPERTIES if name in vars(algebra)
    ):
        return False  # an instance may have been given other claims
    return bool(algebra.axioms_proved)


def is_symmetric_algebra(algebra: GradedAlgebra) -> bool:
    """Whether it is S(V) as the package has it."""
    return _voucher(algebra) is SymmetricAlgebra and axioms_are_proved(algebra)


class SignCheck:
    """Whether a sign rule is an abelian group with a symmetric bicharacter, on the grades that some generate."""

    def __init__(self, rule: SignRule, grades: Iterable[Grade]) -> None:
        self._rule, self._generators = rule, list(dict.fromkeys(grades))
        self._grades: list[Grade] = list(dict.fromkeys([rule.neutral, *self._generators]))
        for grade in self._grades:  # which grows
            if len(self._grades) > MOST_GRADES:
                break
            sums = dict.fromkeys(rule.add(grade, each) for each in self._generators)
            self._grades += [each for each in sums if each not in self._grades]
        #: Whether all sums of the grades were reached.
        self.is_complete = len(self._grades) <= MOST_GRADES

    @cached_property
    def fault(self) -> str | None:
        faults = (fault_of(self._rule, g, h, self._generators) for g, h in product(self._grades, repeat=2))
        return next(filter(None, faults), None)

    def require(self) -> None:
        if self.fault:
            raise NoNormalFormError(f"{self._rule} is no sign rule, and gives no normal forms: {self.fault}.")


def sign_check(algebra: GradedAlgebra) -> SignCheck:
    """On the grades of the generators, where the algebra says that it has finitely many."""
    base: Any = algebra.base
    top = getattr(base, "top_degree", None) or 0
    grades = (base.grade_on_generator(each) for degree in range(1, top + 1) for each in base.generators(degree))
    return SignCheck(base.sign_rule, grades)
