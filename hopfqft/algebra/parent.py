"""The type of the algebra that an element or a map belongs to.

An algebra makes its elements and maps, and each of those names its algebra. So the annotations below ``abstract/`` need
a class that is defined above them. This is the one place where they get it, and nothing is imported at run time.
"""

from typing import TYPE_CHECKING, ForwardRef

__all__ = ["GradedAlgebra", "Parent"]

if TYPE_CHECKING:
    from hopfqft.algebra.abstract.graded import GradedAlgebra
else:
    GradedAlgebra = ForwardRef("GradedAlgebra")


class Parent:
    """The base of ``GradedAlgebra`` by which these lower layers know one at run time."""
