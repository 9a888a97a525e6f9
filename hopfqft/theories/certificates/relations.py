"""Σ 1/S for a request with selections, computed without graphs. It is used if the unselected expansion is too large.

To select by an order, or by the number of vertices or lines, each vertex is multiplied by a power of a formal variable.
The terms of the wanted degrees are then read off.

Forbidden bridges are removed by inclusion and exclusion. The sum of the graphs without such a bridge equals a sum over
trees, whose vertices are connected functions and whose edges are forbidden bridges, with a factor −1 for each edge. For
``one_pi`` this is the Legendre transform.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any, TypeAlias, cast

import sympy as sp

from hopfqft.foundations.cache import cache
from hopfqft.foundations.scalars import native, symbolic
from hopfqft.theories.certificates.definitions import FORBIDDEN_BRIDGES, order_of
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.vertex_bounds import excess
from hopfqft.theories.weight_sums import WeightSums, identical_orders, subsets

#: Fields in sorted order.
_Fields: TypeAlias = tuple[str, ...]


def has_relation(request: Request, conditions: list[str]) -> bool:
    """Whether ``selected_weight_sum`` applies to these conditions.

    The graphs must be connected, and every vertex must have a positive excess, so that there are finitely many trees.
    To forbid bridges there must be a leg, which serves as the root of the trees.
    """
    known = {"orders", "lines", *(FORBIDDEN_BRIDGES if request.legs else ())}
    finite = all(excess(request.theory.vertices[kind]) > 0 for kind in request.usable_kinds())
    return request.connected and finite and known.issuperset(conditions)


def selected_weight_sum(request: Request, conditions: list[str], limit: float) -> Fraction:
    """For a request that ``has_relation``, with the conditions that the recursion does not know."""
    theory = request.theory
    kinds = [kind for kind, vertex in enumerate(theory.vertices) if excess(vertex) > 0]
    gradings = [({kind: order_of(theory, name, kind) for kind in kinds}, span) for name, span in request.orders]
    gradings += [(dict.fromkeys(kinds, 1), request.vertices)] * request.vertices.bounded
    for name, span in request.lines:  # at the vertices, each line has two ends and each leg one
        ends = {name, theory.field(name).conjugate}
        legs = sum(leg in ends for leg in request.legs)
        powers = {kind: sum(field in ends for field in theory.vertices[kind].fields) for kind in kinds}
        gradings.append((powers, Bounds(*(None if side is None else 2 * side + legs for side in span))))
    # Every graph has the same total excess, so a multiple of it makes the powers positive and changes nothing else.
    shift = max([0, *(-power for powers, _ in gradings for power in powers.values())])
    variables = [sp.Dummy() for _ in gradings]
    couplings = {
        kind: prod(
            t ** (powers[kind] + shift * excess(theory.vertices[kind]))
            for t, (powers, _) in zip(variables, gradings, strict=True)
        )
        for kind in kinds
    }
    trees = _Trees(request, conditions, WeightSums(request, limit, couplings), sp.ring(variables, sp.QQ)[0])
    offset = shift * (len(request.legs) + 2 * request.loops - 2)
    total = sum(
        native(sp.QQ.to_sympy(coefficient))
        for powers, coefficient in trees.total().terms()
        if all(span.allows(power - offset) for power, (_, span) in zip(powers, gradings, strict=True))
    )
    return Fraction(
        cast(Fraction, total) + request.has_bare_propagator, 1 if request.labelled else identical_orders(request.legs)
    )


class _Trees:
    """Sums over trees, as polynomials in the gradings."""

    def __init__(self, request: Request, conditions: list[str], sums: WeightSums, ring: Any) -> None:
        self._request, self._sums, self._ring = request, sums, ring
        self._rules = [FORBIDDEN_BRIDGES[name] for name in conditions if name in FORBIDDEN_BRIDGES]
        self._connected, self._rooted = cache(self._connected_function), cache(self._rooted_trees)
        self._branches = cache(self._branches_with)

    def total(self) -> Any:
        legs = self._request.legs
        return self._rooted(self._request.loops, legs[:1], tuple(sorted(legs[1:])), 0)

    def _connected_function(self, loops: int, legs: _Fields) -> Any:
        request = replace(self._request, legs=legs, loops=loops, vertices=Bounds())
        return self._ring(symbolic(self._sums.with_vertices(request)))

    def _rooted_trees(self, loops: int, fixed: _Fields, legs: _Fields, legless: int) -> Any:
        """The trees whose root has the lines ``fixed``, and with the ``legs`` anywhere.

        The first leg is at the root or in a branch. Branches without legs come last, and have no order: the root has
        ``legless`` of them so far.
        """
        self._sums.spend(10)
        total = self._rooted(loops, _with(fixed, legs[0]), legs[1:], 0) if legs else self._connected(loops, fixed)
        for (taken, others, ways), own in product(subsets(legs[1:]), range(loops + 1)):
            for field, other in self._branches(own, legs[:1] + taken):
                # The rest comes first. Where it is zero, the branch may be as large as this tree.
                if rest := self._rooted(loops - own, _with(fixed, other), others, 0 if legs else legless + 1):
                    branch = self._rooted(own, (field,), legs[:1] + taken, 0)
                    self._sums.spend(1 + len(rest) * len(branch))
                    total = total - rest * branch * sp.QQ(ways, legless + 1)
        return total

    def _branches_with(self, loops: int, legs: _Fields) -> list[tuple[str, str]]:
        """The two ends of each forbidden bridge on which a graph with these legs can hang."""
        request = self._request
        sides = [len(legs), len(request.legs) - len(legs)]
        return [
            (field.name, field.conjugate)
            for field in request.theory.fields
            if request.propagates(field)
            and any(rule(field, sides) for rule in self._rules)
            and self._connected(loops, _with(legs, field.name))
        ]


def _with(fields: _Fields, field: str) -> _Fields:
    return tuple(sorted((*fields, field)))
