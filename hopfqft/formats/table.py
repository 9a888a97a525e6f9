"""Expansions as a table to read, with a total."""

from collections import Counter
from collections.abc import Iterator

import sympy as sp

from hopfqft.graphs.expansion import Expansion

_ROW = "{:>6}  {:>4}  {:>6}  {:<12}  {}\n"


def write(expansion: Expansion) -> Iterator[str]:
    """The columns have fixed widths, so that rows can be written as the graphs come."""
    if expansion.request is not None:
        yield expansion.request.description() + "\n"
    yield _ROW.format("graph", "sign", "weight", "coupling", "edges: field(from, to)")
    weights: Counter[tuple[sp.Expr, sp.Expr]] = Counter()
    factors: Counter[int] = Counter()
    texts: dict[tuple[sp.Expr, sp.Expr], tuple[str, str]] = {}
    for number, (graph, weight) in enumerate(expansion.weighted(), 1):
        key = weight, graph.coupling
        weights[key] += 1
        factors[graph.symmetry_factor] += 1
        if key not in texts:
            texts[key] = str(weight), str(key[1])
        yield _ROW.format(number, "-1" if weight.could_extract_minus_sign() else "+1", *texts[key], graph)
    count = factors.total()
    unsigned = sp.Add(*(sp.Rational(times, factor) for factor, times in factors.items()))
    signed = sp.Add(*(times * weight * coupling for (weight, coupling), times in weights.items()))
    yield f"Total: {count} graph{'s' * (count != 1)}, sum of 1/S = {unsigned}, sum of weight * coupling = {signed}\n"
