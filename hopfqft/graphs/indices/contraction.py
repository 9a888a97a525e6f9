"""Graphs as tensor networks. opt_einsum finds the order of the products, and NumPy's ``tensordot`` does each.

``einsum`` itself is not used: it has 52 names for indices, and turns an exact scalar on the way into 64 bits.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from math import prod
from typing import Any

import sympy as sp

from hopfqft.algebra.raw import coefficient
from hopfqft.foundations.arguments import size_limit
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import LimitError, MissingPackageError
from hopfqft.foundations.scalars import common_denominator, native
from hopfqft.graphs.evaluation import Factor, evaluate, in_order
from hopfqft.graphs.model import Model
from hopfqft.graphs.slots import Wiring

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


def contract(
    theory: Model,
    legs: Sequence[str],
    terms: Sequence[tuple[Wiring, sp.Expr]],
    propagators: Any,
    vertices: Any,
    tolerance: float,
    limit: float | None,
) -> Array:
    """The sum of the graphs' networks, each times its weight."""
    theory.require_space("arrays")
    arrays, most = Arrays(theory, propagators, vertices, tolerance), size_limit(limit)
    shape = [arrays.components(name) for name in legs]
    _require_room(shape, most)

    def denominator(key: str | int, *_: Any) -> int:
        return arrays[key].denominator

    denominators = [prod(evaluate(graph, denominator, denominator, in_order)) for graph, _ in terms]
    weights = mapped(coefficient, np.array([w / d for (_, w), d in zip(terms, denominators, strict=True)], object))
    if arrays.is_exact:
        common = common_denominator(weights)
        weights = mapped(lambda weight: native(weight * Fraction(common)), weights)
    else:
        weights = as_floats(weights, "A weight")
    total = np.zeros(prod(shape), weights.dtype)
    product = partial(_contracted, np.ones((), object if arrays.is_exact else float), len(legs), most)
    for number, (graph, _) in enumerate(terms):
        network = evaluate(graph, lambda kind, _: arrays[kind].array, lambda field, *_: arrays[field].array, product)
        total = total + weights[number : number + 1] * network.reshape(-1)
    return (as_expressions(total, common) if arrays.is_exact else total).reshape(shape)


def _contracted(one: Array, legs: int, limit: float, tensors: list[Factor[Array]], edges: list[Factor[Array]]) -> Array:
    """The product of arrays, with an axis for each leg."""
    owner = {slot: vertex for vertex, (_, slots) in enumerate(tensors) for slot in slots}
    # A propagator goes into a vertex, which makes no array larger, and leaves few enough tensors for a good search.
    for line in edges:
        if (vertex := owner.get(max(line[1]))) is None:
            tensors.append(line)
        else:
            tensors[vertex] = _joined(tensors[vertex], line, limit)
    for step in _path(tuple(tuple(s) for _, s in tensors), tuple(a.shape for a, _ in tensors), legs) if tensors else ():
        taken = [tensors.pop(position) for position in sorted(step, reverse=True)]
        tensors.append(reduce(lambda first, second: _joined(first, second, limit), taken))
    [(array, slots)] = tensors or [(one, ())]
    return array.transpose([slots.index(leg) for leg in range(legs)])


@lru_cache(maxsize=4096)
def _path(slots: tuple[tuple[int, ...], ...], shapes: tuple[tuple[int, ...], ...], legs: int) -> list[tuple[int, ...]]:
    """Each step takes the tensors at some positions, and puts their product last."""
    *inputs, output = ("".join(map(opt_einsum.get_symbol, each)) for each in (*slots, range(legs)))
    return list(opt_einsum.contract_path(f"{','.join(inputs)}->{output}", *shapes, shapes=True)[0])


def _joined(first: Factor[Array], second: Factor[Array], limit: float) -> Factor[Array]:
    """Two tensors, summed over the slots that they share."""
    (left, left_slots), (right, right_slots) = first, second
    shared = [slot for slot in left_slots if slot in right_slots]
    sizes = dict(zip((*left_slots, *right_slots), left.shape + right.shape, strict=True))
    kept = tuple(slot for slot in sizes if slot not in shared)
    _require_room([sizes[slot] for slot in kept], limit)
    return np.tensordot(left, right, ([*map(left_slots.index, shared)], [*map(right_slots.index, shared)])), kept


def _require_room(shape: Sequence[int], limit: float) -> None:
    if prod(shape) > limit:
        raise LimitError(
            f"The contraction needs an array of {prod(shape):,} entries, more than the limit of {limit:,}. "
            "Raise limit=, or take fewer components."
        )
    if len(shape) > _MOST_AXES:
        raise LimitError(f"The contraction needs an array with {len(shape)} axes, and NumPy allows {_MOST_AXES}.")
