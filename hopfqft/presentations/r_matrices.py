"""Whether an element of H⊗H is a universal R-matrix."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import linear_map
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Element, Key
from hopfqft.calculus.linear_algebra.inverses import NoInverseError
from hopfqft.calculus.series.functions import inverse
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.progress import Progress
from hopfqft.identities.samples import CHECK_LIMIT, named_labels, samples
from hopfqft.identities.sampling import verify_on
from hopfqft.identities.verdict import Verdict, combined_verdict
from hopfqft.presentations.generating_sets import generating_keys
from hopfqft.presentations.two_tensors import Formula, equation, even_part, require_hopf, two_tensor


def check_r_matrix(algebra: HopfAlgebra, r_matrix: Any, *, degree: int | None = None) -> Verdict:
    r"""Whether an element R of H⊗H makes the Hopf algebra H quasitriangular.

    The verdict has five ``parts``: that R is invertible, that it turns the coproduct into the opposite one, the two
    hexagons, and the Yang–Baxter equation, which follows from those.

    .. math::

        R\,\Delta(x) = \Delta^{\mathrm{op}}(x)\,R, \qquad (\Delta \otimes \mathrm{id}) R = R_{13} R_{23}, \qquad
        (\mathrm{id} \otimes \Delta) R = R_{13} R_{12}, \qquad R_{12} R_{13} R_{23} = R_{23} R_{13} R_{12}

    An R that is not even fails a further part. The first equation is proved on generators, or on a finite basis. An
    algebra that has neither, such as an infinite-dimensional plug-in, needs a ``degree`` up to which x is tried.

    >>> print(hq.check_r_matrix(S, hq.exp(g * hq.tensor(c, d))))
    invertible: R·R⁻¹ = 1: proved
    quasi-cocommutativity: R·Δ = Δᵒᵖ·R: proved on all generators
    hexagon: (Δ⊗id)R = R₁₃R₂₃: proved
    hexagon: (id⊗Δ)R = R₁₃R₁₂: proved
    Yang–Baxter: R₁₂R₁₃R₂₃ = R₂₃R₁₃R₁₂: proved
    """
    algebra, degree = require_hopf(algebra, "check_r_matrix"), degree and whole_number(degree, "degree")
    r = two_tensor(algebra, r_matrix)
    with Progress("check_r_matrix", "equations", 5) as progress:
        parts = list(progress.over(_equations(algebra, r, degree)))
        parts.insert(0, _invertible(algebra, r, hexagon_holds=parts[1].holds))
    if not (even := equation("even", r, even_part(r), "R = its even part", r"R = R_{\mathrm{even}}")):
        parts.append(even)
    return combined_verdict(parts, parts[1].degree)


def _equations(algebra: HopfAlgebra, r: Element, degree: int | None) -> Iterator[Verdict]:
    yield _quasi_cocommutative(algebra, r, degree)
    one, delta, identity = algebra.one, algebra.coproduct, algebra.identity
    r12, r23 = tensor(r, one), tensor(one, r)
    r13 = algebra.permutation(1, 3, 2)(r12)
    first, second = r13 * r23, r13 * r12
    left, right = tensor(delta, identity)(r), tensor(identity, delta)(r)
    yield equation("hexagon", left, first, "(Δ⊗id)R = R₁₃R₂₃", r"(\Delta \otimes \mathrm{id})R = R_{13}R_{23}")
    yield equation("hexagon", right, second, "(id⊗Δ)R = R₁₃R₁₂", r"(\mathrm{id} \otimes \Delta)R = R_{13}R_{12}")
    texts = "R₁₂R₁₃R₂₃ = R₂₃R₁₃R₁₂", "R_{12}R_{13}R_{23} = R_{23}R_{13}R_{12}"
    yield equation("Yang–Baxter", r12 * first, r23 * second, *texts)


def _quasi_cocommutative(algebra: HopfAlgebra, r: Element, degree: int | None) -> Verdict:
    """The x for which it holds form a subalgebra, since Δ and Δᵒᵖ are algebra maps."""
    square = algebra.tensor_power(2)
    lhs: LinearMap = r * algebra.coproduct
    rhs = linear_map(algebra, square, lambda x: algebra.braiding(algebra.coproduct(x)) * r)
    keys: list[Key] | None = generating_keys(algebra)
    if keys is not None:
        verdict = replace(verify_on(lhs, rhs, keys, 0), degree=None)
        verdict = verdict and replace(verdict, proved=True, reason="on all generators")
    elif (highest := algebra.highest_degree if degree is None else degree) is not None:
        verdict = verify_on(lhs, rhs, samples(algebra, highest, CHECK_LIMIT, named_labels(lhs)), highest)
    else:
        raise InputError(
            f"{algebra} has neither known generators nor a finite basis on which to prove R·Δ = Δᵒᵖ·R. Give a degree "
            "to check up to, as in check_r_matrix(H, R, degree=4)."
        )
    sides = Formula("R·Δ", r"R \cdot \Delta"), Formula("Δᵒᵖ·R", r"\Delta^{\mathrm{op}} \cdot R")
    return replace(verdict, name="quasi-cocommutativity", sides=sides)


def _invertible(algebra: HopfAlgebra, r: Element, *, hexagon_holds: bool) -> Verdict:
    """If the first hexagon holds, then (S⊗id)R is the inverse or there is none."""

    def tried(other: Element) -> Verdict:
        verdict = equation("invertible", r * other, 1, "R·R⁻¹ = 1", r"R \cdot R^{-1} = 1")
        return verdict and replace(equation("invertible", other * r, 1, "", ""), sides=verdict.sides)

    if verdict := tried(tensor(algebra.antipode, algebra.identity)(r)):
        return verdict
    failure = Verdict(holds=False, name=verdict.name, sides=verdict.sides)
    if hexagon_holds and verdict.decided:
        return failure
    try:
        return tried(inverse(r))
    except NoInverseError:
        return failure
    except LimitError:
        raise
    except InputError:
        return replace(failure, decided=False, reason="undecided, since no inverse was found")
