"""A Hopf algebra about which nothing is known but its axioms."""

from typing import Any, NoReturn

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined, LinearMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import KindError


class GenericHopfAlgebra(HopfAlgebra):
    r"""Any Hopf algebra, with any sign rule. It has maps and no basis, so :func:`verify` argues from the axioms alone.

    .. math:: S \circ m = m \circ \tau \circ (S \otimes S)

    ``commutative`` and ``cocommutative`` add those assumptions, in the graded sense.

    >>> H = hq.GenericHopfAlgebra()
    >>> hq.verify(H.antipode @ H.product, H.product @ H.braiding @ hq.tensor(H.antipode, H.antipode))
    S∘m = m∘τ∘(S ⊗ S): proved in every Hopf algebra
    >>> H = hq.GenericHopfAlgebra(commutative=True)
    >>> hq.verify(H.antipode**2, H.identity).assumptions
    ('commutative',)
    """

    one_basis = "1"
    axioms_proved = True

    def __init__(self, *, commutative: bool = False, cocommutative: bool = False) -> None:
        for name, value in (("commutative", commutative), ("cocommutative", cocommutative)):
            if value not in (True, False):
                raise KindError(f"{name} must be True or False, not {value!r}.")
        self.commutative, self.cocommutative = bool(commutative), bool(cocommutative)

    def _refuse(self, *arguments: Any) -> NoReturn:
        raise KindError(
            f"{self} has no basis to compute with. Compare its maps with verify, or read one with sweedler."
        )

    product_on_basis = coproduct_on_basis = degree_on_basis = basis_keys = _refuse

    @cached_property
    def reduced_coproduct(self) -> LinearMap:
        r""":math:`(\mathrm{id} - \eta\varepsilon)^{\otimes 2} \circ \Delta`, since there are no degrees to go by."""
        rest = self.identity - self.unit @ self.counit
        return Defined(tensor(rest, rest) @ self.coproduct, Name("Δ'", r"\tilde{\Delta}"))

    def text_of_algebra(self) -> str:
        properties = [f"{name}=True" for name in ("commutative", "cocommutative") if getattr(self, name)]
        return f"GenericHopfAlgebra({', '.join(properties)})"
