"""The checks behind ``GraphSum.check``.

Suppose that each graph of an expansion belongs to the request, that no two are isomorphic, and that each has the right
symmetry factor S. Then no graph is missing if and only if Σ 1/S equals the *weight sum*, which Corollary 16 gives
without graphs. The signs are checked by a second sum, with random Feynman rules (see ``random_tensors.py``).

Corollary 16 can apply only a few selections. Any others are *lifted*: the expansion is generated without them and
checked, and is then filtered by ``definitions.py``. The result must be the expansion at hand. If the unselected
expansion is too large for that, ``relations.py`` can give the weight sum for some selections.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, cast

import sympy as sp

from hopfqft.foundations.arguments import size_limit, whole_number
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import Progress, tracked
from hopfqft.foundations.scalars import native, symbolic
from hopfqft.graphs.certificate import Certificate, Comparison
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Model
from hopfqft.graphs.sums import CHECK_LIMIT, GraphSum
from hopfqft.graphs.symmetry.isomorphism import Incidence
from hopfqft.theories.certificates.definitions import Conditions, Network
from hopfqft.theories.certificates.random_tensors import PRIME, Components, modulo_prime
from hopfqft.theories.certificates.relations import has_relation, selected_weight_sum
from hopfqft.theories.request import Bounds, Request
from hopfqft.theories.running.stream import Run
from hopfqft.theories.vertex_bounds import excess, most_selected_vertices
from hopfqft.theories.weight_sums import weight_sum

#: The conditions that the recursion honours itself.
_KNOWN = ("connected", "loops", "external", "vertices", "internal")
#: Making a graph and holding it to the definitions takes about as long as so many steps of a sum.
_STEPS_A_GRAPH = 200
_MOST_SPARE = 3
_LARGER = "Raise limit= (--check-limit) to check it"


class _Term(NamedTuple):
    """A graph with its weight, and what its edges say of it."""

    graph: Graph
    weight: Any
    #: The same for isomorphic graphs of one request.
    form: bytes
    #: Why it does not belong to the request, if so.
    broken: str | None
    #: Whether it also meets the conditions of a narrower request.
    selected: bool
    weighed_right: bool


def certify(graphs: GraphSum, seed: int, limit: float | None = CHECK_LIMIT) -> Certificate:
    """Everything that can be checked of an expansion, in about ``limit`` steps for each sum."""
    seed, steps = whole_number(seed, "seed", minimum=None), size_limit(limit)
    request = cast(Request, graphs.request)
    certificate, conditions = Certificate(), Conditions(request)
    lifted = [name for name in conditions.names if name not in _KNOWN]
    with Progress("check", "graphs"):
        terms = _examined(graphs, conditions)
        if undefined := [name for name in ("where", "shard") if getattr(request, name)]:
            certificate.unchecked.append(
                f"the sums, and so whether a graph is missing: no definition says what {' or '.join(undefined)} keeps"
            )
        elif lifted:
            _compare_selected(certificate, request, terms, lifted, seed, steps)
        else:
            _compare_sums(certificate, request, terms, "", seed, steps)
    _compare_singly(certificate, terms, "")
    return certificate


def _examined(graphs: GraphSum, conditions: Conditions, narrower: Conditions | None = None) -> list[_Term]:
    terms = []
    for graph, weight in tracked(graphs.terms(), "definitions", "graphs"):
        net, incidence, weight = Network(graph), Incidence(graph), native(weight)
        own = Fraction(net.sign, incidence.symmetries())
        right = weight == own and graph.sign * graph.symmetry_factor * own == 1
        selected = narrower is not None and narrower.unmet(net) is None
        terms.append(_Term(graph, weight, incidence.canonical_record(), conditions.broken_by(net), selected, right))
    return terms


def _compare_singly(certificate: Certificate, terms: list[_Term], scope: str) -> None:
    first: dict[bytes, int] = {}
    numbered = list(enumerate(terms, 1))
    faults = {
        "graphs that belong to the request": [f"graph {n} breaks {t.broken}" for n, t in numbered if t.broken],
        "distinct graphs": [
            f"graph {n} is graph {first[t.form]} again" for n, t in numbered if first.setdefault(t.form, n) != n
        ],
        "weights that follow from the edges": [f"not that of graph {n}" for n, t in numbered if not t.weighed_right],
    }
    for name, found in faults.items():
        if found or not scope:
            source = f"{found[0]}, counted from 1" if found else "by the definitions"
            certificate.comparisons.append(Comparison(name + scope, len(terms) - len(found), len(terms), source))


def _compare_selected(
    certificate: Certificate, request: Request, terms: list[_Term], lifted: list[str], seed: int, steps: float
) -> None:
    most, names = max(steps / _STEPS_A_GRAPH, 1), ", ".join(lifted)
    try:
        whole = _without_selections(request)
        graphs = Run(whole, limit=most).collect()
    except LimitError:
        reason = f"because of the size: without {names} there are more than {most:,.0f} graphs. {_LARGER}"
        relation = partial(selected_weight_sum, request, lifted, steps)
        if has_relation(request, lifted):
            _compare_weights(certificate, terms, relation, "", f"Corollary 16 and the relations for {names}")
            certificate.unchecked.append(f"the signed sum, {reason}")
        else:
            certificate.unchecked.append(f"the sums, and so whether a graph is missing, {reason}")
        return
    everything = _examined(graphs, Conditions(whole), Conditions(request))
    _compare_sums(certificate, whole, everything, " before selection", seed, steps)
    _compare_singly(certificate, everything, " before selection")
    wanted = {term.form for term in everything if term.selected}
    found = len(wanted.intersection(term.form for term in terms if not term.broken))
    source = f"of {len(everything)}, by the definition of {names}"
    certificate.comparisons.append(Comparison("selected graphs", found, len(wanted), source))


def _without_selections(request: Request) -> Request:
    """The request with only the conditions that the recursion knows."""
    theory, vertices = request.theory, request.vertices
    spans = request.orders + request.lines + request.bridges
    if spans and any(excess(each) <= 0 for each in theory.vertices):  # they may be all that keeps it finite
        vertices = Bounds(vertices.lower, most_selected_vertices(request))
    plain = Model([replace(each, keywords=each.keywords - {"notadpole"}) for each in theory.fields], theory.vertices)
    return Request(
        plain,
        request.legs,
        request.loops,
        vertices=vertices,
        internal=request.internal,
        labelled=request.labelled,
        connected=request.connected,
    )


def _compare_sums(
    certificate: Certificate, request: Request, terms: list[_Term], scope: str, seed: int, steps: float
) -> None:
    _compare_weights(certificate, terms, partial(weight_sum, request, steps), scope, "weight_sum")
    # What has no value here fails as a single graph.
    if valued := [t for t in terms if not t.broken and _has_residue(t.weight)]:
        _compare_signed(certificate, request, valued, scope, seed, steps)


def _compare_weights(
    certificate: Certificate, terms: list[_Term], expected: Callable[[], Fraction], scope: str, source: str
) -> None:
    found = sp.Add(*(times * abs(symbolic(weight)) for weight, times in Counter(t.weight for t in terms).items()))
    try:
        certificate.comparisons.append(Comparison("sum of 1/S" + scope, found, symbolic(expected()), source))
    except LimitError:
        certificate.unchecked.append(
            f"the sum of 1/S, and so whether a graph is missing, because of the size of the recursion. {_LARGER}"
        )


def _has_residue(weight: Any) -> bool:
    return isinstance(weight, int | Fraction) and weight.denominator % PRIME != 0


def _compare_signed(
    certificate: Certificate, request: Request, terms: list[_Term], scope: str, seed: int, steps: float
) -> None:
    """Compare Σ weight × value, for random tensors, with Corollary 16.

    With too few components a graph can vanish, which would hide its sign. The number of ``spare`` components is then
    raised. If the first attempt exceeds the limit on steps, it is lowered to 0.
    """
    # The other vertices get the tensor 0. If they can occur, the sum of 1/S says so.
    kinds = {kind for term in terms for kind in term.graph.kinds}
    comparison, spare, gap = None, 1, f"the signed sum, because of the size. {_LARGER}"
    while 0 <= spare <= _MOST_SPARE:
        try:
            components = Components(request, kinds, seed, spare=spare, limit=steps)
            expected = components.expected()
            values = [components.value(term.graph) for term in tracked(terms, "signed sum", "graphs")]
        except LimitError:
            if comparison:
                break
            spare -= 1
            continue
        found = sum(modulo_prime(term.weight) * value for term, value in zip(terms, values, strict=True)) % PRIME
        most = max(components.dimension.values(), default=1)
        source = f"Corollary 16 modulo 2⁶¹ − 1, on up to {most} random component{'s' * (most > 1)} a line, seed {seed}"
        comparison = Comparison("signed sum" + scope, symbolic(found), symbolic(expected), source)
        if not expected or not all(values):
            gap = f"the signed sum, in which the components make {'a graph' if expected else 'the total'} vanish"
        elif not spare and any(request.theory.field(name).odd for name in components.dimension):
            gap = f"wrong signs that cancel in the signed sum, whose size allowed only the fewest components. {_LARGER}"
        else:
            gap = ""
        if not gap or not spare or found != expected:
            break
        spare += 1
    certificate.comparisons += [comparison] if comparison else []
    certificate.unchecked += [gap] if gap else []
