"""Graphs as the arguments of pySecDec's ``LoopIntegralFromPropagators``."""

import builtins
import json
import keyword
import re
from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from hopfqft.formats.exports.names import Dialect, Names, momentum_text
from hopfqft.foundations.arguments import instance
from hopfqft.graphs.expansion import Expansion, require_connected_stream
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.masses import edge_masses
from hopfqft.graphs.kinematics.momenta import require_one_part, route

#: pySecDec writes C and C++, and refuses their keywords, some functions, and the names of the library Cuba.
_BANNED = frozenset(
    """alignas alignof and asm auto bitand bitor bool break case catch char class compl complex concept const constexpr
    continue decltype default delete do double else enum explicit export extern false float for friend goto if imaginary
    import inline int long module mutable namespace new noexcept noreturn not nullptr operator or private protected
    public register requires restrict return short signed sizeof static std struct switch synchronized template this
    throw true try typedef typeid typename union unsigned using virtual void volatile while xor
    exp imag log real sqrt Cuhre Divonne Suave Vegas llCuhre llDivonne llSuave llVegas""".split()  # noqa: SIM905
)
_OWN = re.compile("[kpx][0-9]+|eps|U|F|(?i:atomic|cuba|secdecinternal).*")


def _reserves(name: str) -> bool:
    """pySecDec passes strings to ``sympify``, and has its own names for momenta, parameters and polynomials."""
    known = keyword.iskeyword(name) or name in sp.__all__ or hasattr(builtins, name)
    return known or name in _BANNED or bool(_OWN.fullmatch(name))


_PYSECDEC = Dialect("**", {sp.I: "I", sp.pi: "pi"}, _reserves)


def to_pysecdec(graph: Graph, *, masses: Mapping[str, Any] | None = None) -> dict[str, list[str]]:
    r"""The keyword arguments of pySecDec's ``LoopIntegralFromPropagators`` for the graph's scalar integral.

    Each of the graph's ``internal_edges``, in order, has a momentum :math:`q_e`, a mass :math:`m_e` and the denominator

    .. math:: D_e = q_e^2 - m_e^2

    ``masses`` maps names of fields to masses that replace the theory's. The metric is Minkowski's, so pySecDec's
    polynomial F is that of :meth:`Graph.symanzik` with :math:`p \cdot q \to -p \cdot q`.

    >>> hq.to_pysecdec(hq.load_theory("qed").graphs("A A", loops=1, one_pi=True)[0])
    {'propagators': ['(k1)**2-m**2', '(k1+p1)**2-m**2'], 'loop_momenta': ['k1'], 'external_momenta': ['p1']}
    """
    return _integral(instance(graph, Graph, "The argument of to_pysecdec"), masses, Names(_PYSECDEC))


def _integral(graph: Graph, masses: Mapping[str, Any] | None, names: Names) -> dict[str, list[str]]:
    require_one_part(graph, "An integral for pySecDec")
    names.enter(graph.theory, fields=False)
    routing = route(graph)
    basis = routing.names
    propagators = [
        f"({momentum_text(routing.flows[a], basis)})**2" + ("" if mass == 0 else f"-{names.raised(mass, 2)}")
        for (a, _), mass in zip(graph.internal_edges, edge_masses(graph, masses), strict=True)
    ]
    loops = routing.loops
    return {"propagators": propagators, "loop_momenta": basis[:loops], "external_momenta": basis[loops:]}


def write(expansion: Expansion) -> Iterator[str]:
    require_connected_stream(expansion, "The format pysecdec")
    names = Names(_PYSECDEC)
    for graph, weight in expansion.weighted():
        line: dict[str, Any] = {"integral": _integral(graph, None, names)}
        line |= {"weight": names.text(weight), "coupling": names.text(graph.coupling)}
        line["names"] = {name: str(thing) for thing, name in names.given.items() if name != str(thing)}
        yield json.dumps(line) + "\n"
