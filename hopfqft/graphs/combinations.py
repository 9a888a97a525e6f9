"""Linear combinations of graphs, in which isomorphic graphs are one term.

A graph stands for the product of its vertices and propagators, without its sign. Renumbering its slots can reverse a
fermion's propagator or permute a vertex's fermions, and the sign changes just as that product does. So sign·graph is
the same for all graphs of an isomorphism class, and w·γ' = w·sign(γ')·sign(γ)·γ.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.scalars import as_sympy, cancels, exact, native, symbolic
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import ANY_FIELD, Model

WeightedGraphs: TypeAlias = Iterable[tuple[Graph, sp.Expr]]


@lru_cache(maxsize=2**16)  # a sum of many expansions meets each graph many times
def _class_of(graph: Graph) -> Graph:
    """Labels on the legs make no difference unless a field has two legs."""
    return graph.canonical(labelled=graph.labelled or len(set(graph.legs)) == len(graph.legs))


def _by_class(terms: WeightedGraphs) -> dict[Graph, tuple[Graph, sp.Expr]]:
    """For each isomorphism class whose terms do not cancel, its first graph and the total weight of that."""
    first: dict[Graph, Graph] = {}
    totals: dict[Graph, Any] = {}
    for graph, weight in terms:
        form = _class_of(graph)
        sign = first.setdefault(form, graph).sign * graph.sign
        totals[form] = totals.get(form, 0) + sign * native(weight)
    return {form: (first[form], symbolic(total)) for form, total in totals.items() if not cancels(total)}


def outline(terms: WeightedGraphs) -> frozenset[tuple[tuple[str, ...], int]]:
    """An invariant of a sum that is cheap to compute, and is the same for equal sums.

    It is the set of pairs (legs, S) for which Σ sign·weight, over the graphs with those legs and that symmetry factor
    S, is not 0. Merging isomorphic graphs does not change it.
    """
    totals: dict[tuple[tuple[str, ...], int], Any] = {}
    counts = Counter((graph.legs, graph.symmetry_factor, graph.sign, weight) for graph, weight in terms)
    for (legs, factor, sign, weight), count in counts.items():
        totals[legs, factor] = totals.get((legs, factor), 0) + count * sign * native(weight)
    return frozenset(kind for kind, total in totals.items() if not cancels(total))


def are_equal(first: Mapping[Graph, sp.Expr], second: Mapping[Graph, sp.Expr]) -> bool:
    """Whether the difference of two sums is empty. Canonical forms are computed only if ``outline`` cannot decide."""
    difference = [(graph, weight) for graph, weight in first.items() if second.get(graph) != weight]
    difference += [(graph, -weight) for graph, weight in second.items() if first.get(graph) != weight]
    return not outline(difference) and not _by_class(difference)


def added(terms: WeightedGraphs, models: Iterable[Model]) -> list[tuple[Graph, sp.Expr]]:
    """The terms, merged. They must be of one theory, which is also that of the ``models``."""
    terms = list(terms)
    models = dict.fromkeys([*models, *(graph.theory for graph, _ in terms)])
    # Each graph of Ω has a model of its own, with just its legs and vertices. Together they count as one theory.
    if len({None if ANY_FIELD in (field.name for field in each.fields) else each for each in models}) > 1:
        raise MismatchError(
            "Cannot add the graphs of different theories, or those of a theory and those of graphs_of. Take them all "
            "from one theory; with_counterterms gives another theory, and so does ConnesKreimer(masses=True)."
        )
    frames = {(graph.legs, graph.labelled) for graph, _ in terms}
    if both := [legs for legs, labelled in frames if len(set(legs)) < len(legs) and (legs, not labelled) in frames]:
        raise MismatchError(
            f"Cannot add graphs with the labelled legs {' '.join(min(both))} to graphs with the same legs unlabelled: "
            "their weights count different things. Give both requests the same labelled=."
        )
    return list(_by_class(terms).values())


def rescaled(terms: WeightedGraphs, scalar: Any, *, divide: bool = False) -> list[tuple[Graph, sp.Expr]]:
    """The terms, with each weight multiplied or divided by an exact scalar."""
    if isinstance(scalar, Graph | Iterable) and not isinstance(scalar, str):
        raise KindError(
            f"An expansion is multiplied or divided by a scalar, not by a {type(scalar).__name__}. For products of "
            "graphs, use ConnesKreimer or connected=False."
        )
    factor = symbolic(exact(scalar, f"The {'divisor' if divide else 'factor'} of an expansion"))
    if divide and decided_zero(factor, "The quotient"):
        raise InputError("Cannot divide an expansion by zero.")
    if cancels(factor):
        return []
    factor = 1 / factor if divide else factor
    return [(graph, factor * weight) for graph, weight in terms]


def require_zero(summand: Any) -> None:
    """Besides other expansions, only 0 can be added to one. Python's ``sum`` starts with it."""
    if isinstance(summand, Graph):
        raise KindError(
            f"A single graph has no weight in a sum until it is given one: add GraphSum([(graph, graph.weight)]) for "
            f"[{summand}], or a slice such as graphs[:1]."
        )
    if as_sympy(summand) is not sp.S.Zero:
        raise KindError(f"Only a GraphSum can be added to a GraphSum or subtracted from it, not {summand!r:.100}.")
