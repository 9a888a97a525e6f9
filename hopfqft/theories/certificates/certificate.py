"""An expansion checks itself against the recursion that makes no graphs."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.scalars import native, symbolic
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.sums import GraphSum
from hopfqft.theories.certificates.random_tensors import Components
from hopfqft.theories.request import Request
from hopfqft.theories.weight_sums import weight_sum

#: Each comparison gives up after about this many steps, which take some seconds.
_STEPS = 4_000_000
_MOST_REWEIGHED = 20_000


class Comparison(NamedTuple):
    """What the expansion gives, and what an independent calculation does."""

    name: str
    found: Any
    expected: Any
    source: str


@dataclass(repr=False)
class Certificate:
    r"""The result of :meth:`GraphSum.check`. It is false if a comparison failed.

    .. math:: \sum_\gamma \frac{1}{S} = \text{weight\_sum}, \qquad \sum_\gamma \frac{\text{sign}}{S}\, \gamma = \sigma

    ``comparisons`` holds the (name, found, expected, source) that were compared, and ``unchecked`` says what was not,
    and why. It is ``complete`` if all agreed and nothing stayed unchecked.

    >>> hq.load_theory("qed").graphs("psi psibar", loops=2, one_pi=True).check().complete
    False
    """

    comparisons: list[Comparison] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return all(each.found == each.expected for each in self.comparisons)

    @property
    def complete(self) -> bool:
        """Whether the expansion is certified in full."""
        return bool(self) and not self.unchecked

    def __repr__(self) -> str:
        verdict = "Check passed." if self.complete else "Check incomplete: nothing failed." if self else "Check FAILED."
        lines = [
            f"  {name}: {found} {'=' if found == expected else '≠'} {expected} ({source})"
            for name, found, expected, source in self.comparisons
        ]
        return "\n".join([verdict, *lines, *(f"  Unchecked: {reason}." for reason in self.unchecked)])


def certify(graphs: GraphSum, seed: int) -> Certificate:
    request: Request = graphs.request
    seed = whole_number(seed, "seed", minimum=None)
    certificate = Certificate()
    terms = graphs.terms()
    if selections := _selections(request):
        certificate.unchecked.append(
            f"the sums, and so whether a graph is missing: the recursion knows no filter ({', '.join(selections)})"
        )
    else:
        _compare_weights(certificate, request, terms)
        _compare_signed(certificate, request, terms, seed)
    if certificate.unchecked:
        _reweigh(certificate, terms)
    return certificate


def _selections(request: Request) -> list[str]:
    given = [name for name in request.arguments() if name not in ("legs", "loops", "vertices", "internal", "labelled")]
    # A legless side has a loop, or ends in a vertex with one field.
    can_have_tadpoles = request.loops or any(len(vertex.fields) == 1 for vertex in request.theory.vertices)
    marked = any("notadpole" in each.keywords and request.propagates(each) for each in request.theory.fields)
    return given + ["notadpole"] * bool(can_have_tadpoles and marked)


def _compare_weights(certificate: Certificate, request: Request, terms: list[tuple[Graph, sp.Expr]]) -> None:
    try:
        expected = symbolic(weight_sum(request, _STEPS))
    except LimitError:
        certificate.unchecked.append("the sum of 1/S, because of the size of the recursion")
        return
    found = sp.Add(*(times * abs(weight) for weight, times in Counter(weight for _, weight in terms).items()))
    certificate.comparisons.append(Comparison("sum of 1/S", found, expected, "weight_sum"))


def _compare_signed(certificate: Certificate, request: Request, terms: list[tuple[Graph, sp.Expr]], seed: int) -> None:
    if not request.labelled:
        certificate.unchecked.append("the signed sum, which needs labelled legs")
        return
    for rich in (True, False):
        try:
            components = Components(request, seed, rich=rich, limit=_STEPS)
            expected = symbolic(components.cumulant())
            values = [components.value(graph) for graph, _ in terms]
        except LimitError:
            continue
        found = symbolic(sum(native(weight) * value for (_, weight), value in zip(terms, values, strict=True)))
        most = max(components.dimension.values())
        source = f"Corollary 16, on up to {most} random component{'s' * (most > 1)} a field, seed {seed}"
        certificate.comparisons.append(Comparison("signed sum", found, expected, source))
        if zero := [str(number) for number, value in enumerate(values, 1) if not value]:
            listing = ", ".join(zero[:20]) + (f", … ({len(zero)} in all)" if len(zero) > 20 else "")
            certificate.unchecked.append(f"the sign of each graph whose value is zero, counted from 1: {listing}")
        if not rich:
            certificate.unchecked.append(
                "errors that cancel between graphs of equal value, since the size allowed only the fewest components"
            )
        return
    certificate.unchecked.append("the signed sum, because of the size of the expansion or the recursion")


def _reweigh(certificate: Certificate, terms: list[tuple[Graph, sp.Expr]]) -> None:
    """What can still be checked: that no two graphs are isomorphic, and that each weight follows from the edges."""
    if len(terms) > _MOST_REWEIGHED:
        certificate.unchecked.append(f"the single graphs after the first {_MOST_REWEIGHED:,}, because of the size")
    terms = terms[:_MOST_REWEIGHED]
    forms = [graph.canonical() for graph, _ in terms]
    right = sum(
        weight * form.symmetry_factor == graph._wick_sign() for (graph, weight), form in zip(terms, forms, strict=True)
    )
    certificate.comparisons.append(Comparison("distinct graphs", len(set(forms)), len(terms), "all of them"))
    certificate.comparisons.append(Comparison("weights that follow from the edges", right, len(terms), "all of them"))
