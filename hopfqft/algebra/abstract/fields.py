"""The abstract algebra of field operators: a polynomial Hopf algebra on a field space, which has edges."""

from collections.abc import Iterator
from itertools import combinations
from operator import attrgetter
from typing import Any

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.foundations.arguments import instance
from hopfqft.spaces.fields import Generator
from hopfqft.spaces.signs import CheckedRule
from hopfqft.spaces.space import FieldSpace


class FieldAlgebra(PolynomialHopfAlgebra):
    """A polynomial Hopf algebra whose generators are the fields of a space, so that edges R can be formed in it."""

    top_degree = 1

    def __init__(self, space: FieldSpace) -> None:
        #: The space of the fields.
        self.space = self.field_space = instance(space, FieldSpace, "The space of an algebra")  # type: ignore[type-abstract]
        self.sign_rule = space.sign_rule
        rule = CheckedRule(self.sign_rule)  # fields that do not fit together, or do not fit the rule, are refused here
        for grades in combinations({rule.admitted(each.grade): None for each in space.generators_by_name.values()}, 2):
            rule.sign(*grades)

    degree_on_basis = staticmethod(len)
    grade_on_generator = staticmethod(attrgetter("grade"))
    order_on_generator = staticmethod(attrgetter("key"))

    def generators(self, degree: int, /) -> list[Generator]:
        return list(self.space.generators_by_name.values()) if degree == 1 else []

    def is_generator(self, generator: Any, /) -> bool:
        if not isinstance(generator, Generator) or bool(generator.labels) != generator.field.labelled:
            return False
        return generator.at() is self.space.generators_by_name.get(generator.name)

    def degree_on_generator(self, generator: Generator, /) -> int:
        return 1

    def latex_on_generator(self, generator: Generator, /) -> str:
        return generator.latex(self.space.fields[generator.index].latex)

    def basis_keys(self, degree: int, /) -> Iterator[Monomial]:
        return (key[0][0] for key in dict.fromkeys(sample_keys(self, degree, repeats=False)) if key)
