"""Graphs as tensor networks. opt_einsum finds the order of the products, and NumPy's ``tensordot`` does each.

``einsum`` itself is not used: it has 52 names for indices, and turns an exact scalar on the way into 64 bits.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import lcm, prod
from typing import Any, NamedTuple

import sympy as sp

from hopfqft.algebra.arithmetic.coefficients import coefficient
from hopfqft.foundations.arguments import size_limit
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import KindError, LimitError, MissingPackageError
from hopfqft.foundations.scalars import native
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model

try:
    import numpy as np
    import opt_einsum

    from hopfqft.graphs.indices.arrays import Array, Arrays, as_expressions, as_floats, mapped
except ImportError as error:
    raise MissingPackageError(
        f"contract needs NumPy and opt_einsum ({error}). Install them with: pip install 'hopfqft[arrays]'"
    ) from None

#: NumPy's bound.
_MOST_AXES = 64


class _Tensor(NamedTuple):
    """Each axis has the number of a slot. Two tensors are summed over the slots that they share."""

    array: Array
    slots: tuple[int, ...]


def contract(
    theory: Model,
    legs: Sequence[str],
    terms: Sequence[tuple[Graph, sp.Expr]],
    propagators: Any,
    vertices: Any,
    tolerance: float,
    limit: float | None,
) -> Array:
    """The sum of the graphs' networks, each times its weight."""
    if not hasattr(theory, "space"):
        raise KindError("A graph of Ω has no species on its edges, and so no arrays. Apply a vertex function to Ω.")
    arrays, most = Arrays(theory, propagators, vertices, tolerance), size_limit(limit)
    shape = [arrays.components(name) for name in legs]
    _require_room(shape, most)
    denominators = [prod(arrays[key].denominator for key in _keys(graph)) for graph, _ in terms]
    weights = mapped(coefficient, np.array([w / d for (_, w), d in zip(terms, denominators, strict=True)], object))
    if arrays.is_exact:
        common = lcm(*(getattr(weight, "denominator", 1) for weight in weights))
        weights = mapped(lambda weight: native(weight * Fraction(common)), weights)
    else:
        weights = as_floats(weights, "A weight")
    total = np.zeros(prod(shape), weights.dtype)
    for number, (graph, _) in enumerate(terms):
        total = total + weights[number : number + 1] * _network(graph, arrays, most).reshape(-1)
    return (as_expressions(total, common) if arrays.is_exact else total).reshape(shape)


def _keys(graph: Graph) -> list[str | int]:
    """Which array each vertex gets, and then each edge."""
    fields = graph.slot_fields
    return [*graph.kinds, *(fields[a] for a, _ in graph.edges)]


def _network(graph: Graph, arrays: Arrays, limit: float) -> Array:
    owner, count = graph.slot_vertices, len(graph.kinds)
    slots = [*(tuple(s for s, each in enumerate(owner) if each == vertex) for vertex in range(count)), *graph.edges]
    given = [_Tensor(arrays[key].array, own) for key, own in zip(_keys(graph), slots, strict=True)]
    tensors = given[:count]
    # A propagator goes into a vertex, which makes no array larger, and leaves few enough tensors for a good search.
    for line in given[count:]:
        if (vertex := owner[max(line.slots)]) is None:
            tensors.append(line)
        else:
            tensors[vertex] = _joined(tensors[vertex], line, limit)
    if not tensors:
        return np.ones((), object if arrays.is_exact else float)
    for step in _path(
        tuple(each.slots for each in tensors), tuple(each.array.shape for each in tensors), len(graph.legs)
    ):
        taken = [tensors.pop(position) for position in sorted(step, reverse=True)]
        tensors.append(reduce(lambda first, second: _joined(first, second, limit), taken))
    [(array, legs)] = tensors
    return array.transpose([legs.index(leg) for leg in range(len(legs))])


@lru_cache(maxsize=4096)
def _path(slots: tuple[tuple[int, ...], ...], shapes: tuple[tuple[int, ...], ...], legs: int) -> list[tuple[int, ...]]:
    """Each step takes the tensors at some positions, and puts their product last."""
    *inputs, output = ("".join(map(opt_einsum.get_symbol, each)) for each in (*slots, range(legs)))
    return list(opt_einsum.contract_path(f"{','.join(inputs)}->{output}", *shapes, shapes=True)[0])


def _joined(first: _Tensor, second: _Tensor, limit: float) -> _Tensor:
    shared = [slot for slot in first.slots if slot in second.slots]
    sizes = dict(zip(first.slots + second.slots, first.array.shape + second.array.shape, strict=True))
    kept = tuple(slot for slot in sizes if slot not in shared)
    _require_room([sizes[slot] for slot in kept], limit)
    left, right = ([tensor.slots.index(slot) for slot in shared] for tensor in (first, second))
    return _Tensor(np.tensordot(first.array, second.array, (left, right)), kept)


def _require_room(shape: Sequence[int], limit: float) -> None:
    if prod(shape) > limit:
        raise LimitError(
            f"The contraction needs an array of {prod(shape):,} entries, more than the limit of {limit:,}. "
            "Raise limit=, or take fewer components."
        )
    if len(shape) > _MOST_AXES:
        raise LimitError(f"The contraction needs an array with {len(shape)} axes, and NumPy allows {_MOST_AXES}.")
