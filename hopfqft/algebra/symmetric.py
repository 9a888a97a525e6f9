"""S(V), the graded symmetric algebra of a field space."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import groupby
from math import comb
from typing import Any

from hopfqft.algebra.element import Element, make
from hopfqft.algebra.fields import FieldAlgebra
from hopfqft.algebra.polynomial import Monomial
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import Scalar
from hopfqft.spaces.fields import Generator, as_label


class SymmetricAlgebra(FieldAlgebra):
    r"""The Hopf algebra :math:`\mathsf S(V)` of time-ordered field operators.

    .. math:: \Delta(\phi_1 \cdots \phi_n) = \sum_{I \sqcup J} \pm\, \phi_I \otimes \phi_J

    The fields in a monomial stand in declared order, then in the order of their labels. Its elements and maps are
    those of any :class:`GradedAlgebra` and :class:`HopfAlgebra`.

    >>> S.coproduct(c * d)
    1⊗c*d + c⊗d - d⊗c + c*d⊗1
    """

    cocommutative = True

    @cached_property
    def fields(self) -> tuple[Any, ...]:
        """The fields in declared order: a function of labels for each that takes them, or else the generator."""
        return tuple(
            FieldOperator(self, each) if each.field.labelled else make(self, {(((each,),), ()): 1})
            for each in self._species
        )

    def coproduct_on_generator(self, generator: Generator, /) -> dict[tuple[Monomial, Monomial], int]:
        return {((generator,), ()): 1, ((), (generator,)): 1}

    def coproduct_on_basis(self, basis: Monomial, /) -> Mapping[tuple[Monomial, Monomial], Scalar]:
        """The product of the generators' coproducts. They come in order, so that nothing needs sorting."""
        rule = self.sign_rule
        by_right_grade: dict[Any, list[tuple[Monomial, Monomial, int]]] = {rule.neutral: [((), (), 1)]}
        for generator, group in groupby(basis):
            power = tuple(group)
            extended: dict[Any, list[tuple[Monomial, Monomial, int]]] = defaultdict(list)
            for grade, splittings in by_right_grade.items():
                for taken in range(len(power) + 1):
                    left, right = power[:taken], power[taken:]
                    factor = comb(len(power), taken) * rule.sign(grade, generator.grade) ** taken
                    extended[rule.total([grade, *[generator.grade] * len(right)])] += [
                        (first + left, second + right, factor * each) for first, second, each in splittings
                    ]
            by_right_grade = extended
        return {(left, right): each for splittings in by_right_grade.values() for left, right, each in splittings}

    def _text(self) -> str:
        return f"S({self.space})"

    def _tex(self) -> str:
        return rf"\mathsf{{S}}({', '.join(map(self.latex_on_generator, self._species))})"


class FieldOperator(Displayed):
    """A field that is still to be given its labels."""

    def __init__(self, algebra: FieldAlgebra, generator: Generator) -> None:
        self._algebra, self._generator = algebra, generator
        self.name = generator.name

    def __call__(self, *labels: Any) -> Element:
        if not labels:
            raise InputError(f"{self.name} needs at least one label, as in {self.name}(x).")
        return make(self._algebra, {(((self._generator.at(*map(as_label, labels)),),), ()): 1})

    def _unlabelled(self, other: Any) -> Any:
        raise KindError(f"{self.name} needs a label before it is an element, as in {self.name}(x).")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __pow__ = _unlabelled

    def _text(self) -> str:
        return self.name

    def _tex(self) -> str:
        return self._algebra.latex_on_generator(self._generator)
