"""S(V), the graded symmetric algebra of a field space."""

from typing import TYPE_CHECKING, Any

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.arithmetic.monomials import Monomial
from hopfqft.algebra.arithmetic.terms import basis_terms
from hopfqft.algebra.elements.element import Element, make
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.spaces.fields import Generator, as_label

if TYPE_CHECKING:

    class FieldOrElement(Element):
        """To an editor, a field both multiplies and takes labels. Which it does depends on its space."""

        name: str

        def __call__(self, *labels: Any) -> Element: ...


class SymmetricAlgebra(FieldAlgebra):
    r"""The Hopf algebra :math:`\mathsf S(V)` of time-ordered field operators.

    .. math:: \Delta(\phi_1 \cdots \phi_n) = \sum_{I \sqcup J} \pm\, \phi_I \otimes \phi_J

    The fields in a monomial stand in declared order, then in the order of their labels. Its elements and maps are
    those of any :class:`GradedAlgebra` and :class:`HopfAlgebra`.

    >>> S.coproduct(c * d)
    1⊗c*d + c⊗d - d⊗c + c*d⊗1
    """

    cocommutative = axioms_proved = True

    @cached_property
    def fields(self) -> "tuple[FieldOrElement, ...]":
        """The fields in declared order: a function of labels for each that takes them, or else the generator."""
        return tuple(
            FieldOperator(self, each) if each.field.labelled else make(self, basis_terms((each,)))
            for each in self.generators(1)
        )

    def coproduct_on_generator(self, generator: Generator, /) -> dict[tuple[Monomial, Monomial], int]:
        return {((generator,), ()): 1, ((), (generator,)): 1}

    def text_of_algebra(self) -> str:
        return f"S({self.space})"

    def latex_of_algebra(self) -> str:
        return rf"\mathsf{{S}}({', '.join(map(self.latex_on_generator, self.generators(1)))})"


class FieldOperator(Displayed):
    """A field that is still to be given its labels."""

    def __init__(self, algebra: FieldAlgebra, generator: Generator) -> None:
        self._algebra, self._generator = algebra, generator
        self.name = generator.name

    def __call__(self, *labels: Any) -> Element:
        if not labels:
            raise InputError(f"{self.name} needs at least one label, as in {self.name}(x).")
        return make(self._algebra, basis_terms((self._generator.at(*map(as_label, labels)),)))

    def _unlabelled(self, other: Any) -> Any:
        raise KindError(f"{self.name} needs a label before it is an element, as in {self.name}(x).")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __pow__ = _unlabelled

    def _text(self) -> str:
        return self.name

    def _tex(self) -> str:
        return self._algebra.latex_on_generator(self._generator)
