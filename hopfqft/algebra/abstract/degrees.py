"""What an algebra says about its degrees: whether they are a grading, and whether they end."""

from hopfqft.algebra.arithmetic.terms import Basis
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.sizes import check_size


def require_grading(algebra: GradedAlgebra, what: str, advice: str) -> None:
    """Refuse an algebra whose degree is only a filtration."""
    if algebra.filtered:
        raise InputError(f"{what} needs a graded algebra, but the degree of {algebra} is only a filtration. {advice}")


def all_degrees(algebra: GradedAlgebra, what: str = "This", advice: str = "") -> range:
    """The degrees of a finite-dimensional algebra. What it claims is held to its basis, as far as products reach."""
    if algebra.highest_degree is None:
        advice = advice or "A plug-in says that it is with the attribute highest_degree."
        raise InputError(f"{what} needs a finite-dimensional algebra, and {algebra} is not known to be one. {advice}")
    for factor in dict.fromkeys(algebra.tensor_factors):
        highest = whole_number(factor.highest_degree, f"The highest_degree of {factor}")
        for degree in range(highest + 1, 2 * highest + 2):
            for key in factor.basis_keys(degree):
                raise InputError(
                    f"{factor} has highest_degree = {highest}, but its basis_keys lists {factor.text_on_basis(key)} in "
                    f"degree {degree}. Correct one of the two."
                )
    return range(algebra.highest_degree + 1)


def all_keys(algebra: GradedAlgebra) -> list[Basis]:
    """The basis keys of a finite-dimensional algebra, in order."""
    keys: list[Basis] = []
    for degree in all_degrees(algebra):
        check_size("The basis", len(keys) + algebra.least_dimension(degree), 1)
        keys += sorted(algebra.basis_keys(degree), key=algebra.order_on_basis)
    return keys


def dimension_of(algebra: GradedAlgebra) -> int:
    """The dimension of a finite-dimensional algebra."""
    return len(all_keys(algebra))
