"""From an interaction L that is one integral over a point to the vertices of a theory, and back.

A vertex with the fields φ₁ … φₙ is the term coupling·∫ φ₁(z)⋯φₙ(z) dz / Π multiplicity! of L.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import zip_longest
from operator import mul
from typing import Any

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Element, make, terms_of
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.calculus.derivatives.label_sums import sum_over
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.graphs.model import Vertex
from hopfqft.recursion.summed_rules import LocalInteraction, as_local
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.sums import DirectSum
from hopfqft.theories.weight_sums import identical_orders


def has_plain_fields(algebra: GradedAlgebra) -> bool:
    """Whether it is S(V) for a sum of bosons and fermions with the propagators G_name, which a theory's graphs have."""
    if type(algebra) is not SymmetricAlgebra:
        return False
    parts = algebra.space.summands if isinstance(algebra.space, DirectSum) else [algebra.space]
    return all(type(part) in (BosonicSpace, FermionicSpace) for part in parts)


def local_interaction(interaction: Any) -> LocalInteraction:
    """The couplings of a user's L, or of {loop order: L}. What is no theory is refused."""
    given = interaction if isinstance(interaction, Mapping) else {0: interaction}
    orders = {whole_number(order, "A loop order"): each for order, each in given.items()}
    algebra: Any = next((each.algebra for each in orders.values() if isinstance(each, Element)), None)
    if algebra is None:
        raise KindError(
            "The interaction must be an element such as sum_over(g * phi(z)**4 / 24, z), or a dictionary from loop "
            f"orders to such elements, not {interaction!r:.100}."
        )
    if not has_plain_fields(algebra):
        raise KindError(
            f"A Theory has the fields of a sum of BosonicSpace and FermionicSpace, but L is an element of {algebra}. "
            "Give that L to sigma or vertex_function as it is."
        )
    terms = {order: terms_of(algebra, (algebra.zero + each).doit(deep=False)) for order, each in orders.items()}
    if not any(terms.values()):
        raise InputError(
            "The interaction is 0. A term with the same fermion twice at one point, such as (psibar*psi)**2, vanishes "
            "in S(V). Declare it as Vertex('psibar psi psibar psi') in Theory(space, vertices)."
        )
    if local := as_local(algebra, terms):
        return local
    single = ({key: value} for own in terms.values() for key, value in own.items())
    culprit = make(algebra, next(term for term in single if not as_local(algebra, {0: term})))
    raise InputError(
        f"The term {culprit!r} of L is no vertex: a vertex is a constant times sum_over(…, z) of fields that all have "
        "the one label z. Leave out a constant term, and give any other such L to sigma or vertex_function."
    )


def vertices_of(local: LocalInteraction) -> list[Vertex]:
    """One vertex for each term, by loop order and then by its number of fields and their declared order."""
    space, vertices = local.algebra.space, []
    generators = space.generators_by_name
    for loops, names in sorted(local.couplings, key=lambda k: (k[0], len(k[1]), [generators[n].index for n in k[1]])):
        order = _customary_order(space, names)
        sign = space.sign_rule.reordering([generators[name].grade for name in names], order)
        vertices.append(Vertex([names[k] for k in order], coupling=sign * local.couplings[loops, names], loops=loops))
    return vertices


def _customary_order(space: FieldSpace, names: Sequence[str]) -> list[int]:
    """The positions of the fields as written: bilinears such as psibar psi, then the bosons as in phibar phi."""
    own = [space.generators_by_name[name] for name in names]
    partner = [space.generators_by_name[str(each.field.conjugate)].index for each in own]
    places = sorted(range(len(own)), key=lambda k: (min(own[k].index, partner[k]), -own[k].index))
    fermions = [k for k in places if own[k].grade]
    bilinears = [k for k in fermions if own[k].index != partner[k] and own[k].field.conjugate in names]
    barred = [k for k in fermions if k not in bilinears and own[k].index > partner[k]]
    plain = [k for k in fermions if k not in bilinears and k not in barred]
    mixed = [k for pair in zip_longest(barred, plain) for k in pair if k is not None]
    return [*bilinears, *mixed, *(k for k in places if not own[k].grade)]


def interaction_of(space: FieldSpace, vertices: Sequence[Vertex], loops: int | None) -> Element | dict[int, Element]:
    """The terms of one loop order. For ``None`` it is all of L, by loop order if there are counterterms."""
    algebra, point = SymmetricAlgebra(space), sp.Dummy("z")
    wanted = None if loops is None else whole_number(loops, "loops")
    orders = {wanted or 0: algebra.zero}
    for vertex in vertices:
        if wanted not in (None, vertex.loops):
            continue
        factors = (algebra.element({(space.generators_by_name[name].at(point),): 1}) for name in vertex.fields)
        if fault := _fault(vertex, monomial := reduce(mul, factors, algebra.one)):
            raise InputError(
                f"The vertex [{', '.join(vertex.fields)}] {fault}, so an L with fields at one point would lose it. "
                "Give the theory itself to sigma or vertex_function."
            )
        term = sum_over(vertex.coupling / identical_orders(vertex.fields) * monomial, point)
        orders[vertex.loops] = orders.get(vertex.loops, algebra.zero) + term
    return dict(sorted(orders.items())) if len(orders) > 1 else orders[wanted or 0]


def _fault(vertex: Vertex, monomial: Element) -> str | None:
    if vertex.terms:
        return "has the colour and Lorentz structures of a UFO model"
    if vertex.pairs:
        return "has indices, in its pairs"
    return None if monomial else "has the same fermion twice, whose square vanishes"
