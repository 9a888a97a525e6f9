"""The identities that the paper states or uses, for checking on any algebra of fields."""

from collections.abc import Iterator

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import Defined
from hopfqft.algebra.maps.notation import SCRIPT, Name
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.identities.axioms import Identity
from hopfqft.recursion.omega import Omega
from hopfqft.recursion.operators import Q, T

#: Pruning is checked for this least valence, up to so many edges: its normal forms grow much faster than Ω.
_LEAST, _MOST_PRUNED = 3, 5
_AT_LEAST = Name(f"π_≥{_LEAST}", rf"\pi_{{\geq {_LEAST}}}", SCRIPT)


def paper_identities(algebra: HopfAlgebra, edges: int) -> Iterator[Identity]:
    """Each identity as (name, left side, right side). Those about Ω are given for all graphs with up to ``edges``
    edges.
    """
    delta = algebra.coproduct
    closings = T(algebra, 1, vertices=2) + T(algebra, 2, vertices=2)
    yield "a split self-loop", delta @ T(algebra), closings @ delta + 2 * Q(algebra)
    yield "an edge has no direction", algebra.braiding @ Q(algebra), Q(algebra)
    enough = Defined(algebra.identity - sum(map(algebra.projection, range(_LEAST))), _AT_LEAST)
    for vertices in range(1, edges + 2):
        for loops in range(vertices == 1, edges + 2 - vertices):
            omega = Omega(algebra, loops=loops, vertices=vertices)
            glued = Omega(algebra, loops=loops, vertices=vertices, recursion="gluing")
            yield (
                "Proposition 15",
                omega,
                Defined(glued, Name(f"{omega} by gluing", rf"{omega.notation.latex}_{{\mathrm{{glued}}}}")),
            )
            yield "Lemma 12", omega, omega.factorized()
            if loops + vertices - 1 <= _MOST_PRUNED:
                pruned = Omega(algebra, loops=loops, vertices=vertices, min_valence=_LEAST)
                yield "pruning", pruned, tensor(*[enough] * vertices) @ omega
