"""Warnings of divergences that an algebra of graphs has no way to subtract."""

import warnings
from contextlib import suppress

import sympy as sp

from hopfqft.foundations.errors import InputError
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.masses import mass_of
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.laurent import Truncated
from hopfqft.renormalization.marks import KINETIC, MarkedGraph


class UnsubtractedWarning(UserWarning):
    """:class:`BPHZ` met a divergence that the algebra does not subtract.

    That is a subgraph which diverges or mixes species, and which the rule does not contract, or a mass that is not
    renormalised.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", hq.UnsubtractedWarning)  # to stop rather than warn
    """


def check_subgraphs(algebra: ConnesKreimer, graph: Graph) -> None:
    if left := algebra.unsubtracted(graph):
        legs = "; ".join(sorted({" ".join(part.graph.legs) for part in left}))
        _warn(f"Subgraphs with the legs {legs} diverge or mix species, and are not subtracted. See H.unsubtracted.")


def check_value(algebra: ConnesKreimer, value: sp.Expr) -> None:
    if not algebra.masses and (masses := _masses_in(value, algebra)):
        _warn(
            f"The Feynman rules hold the mass {masses}, which this algebra does not renormalise, so poles may be "
            "wrong. Use ConnesKreimer(theory, masses=True)."
        )


def check_counterterm(algebra: ConnesKreimer, graph: Graph, poles: Truncated, epsilon: sp.Symbol) -> None:
    """Other fields' masses can give a massless one a mass, whose poles then turn up in its only part."""
    is_only_part = isinstance(graph, MarkedGraph) and algebra.parts(graph.legs) == (KINETIC,)
    if is_only_part and (masses := _masses_in(poles.polynomial(epsilon), algebra)):
        _warn(
            f"{graph.legs[0]} is massless, but a counterterm of its self-energy holds the mass {masses}. If it needs "
            "a mass counterterm, give it a mass attribute other than 0."
        )


def _masses_in(value: sp.Expr, algebra: ConnesKreimer) -> str:
    """They are known by name, since the user's symbols may have assumptions."""
    masses: set[str] = set()
    for field in algebra.theory.fields:
        with suppress(InputError):  # an attribute that is no formula names no symbol
            masses.update(map(str, mass_of(field).free_symbols))
    return ", ".join(sorted(masses.intersection(map(str, value.free_symbols))))


def _warn(message: str) -> None:
    warnings.warn(message, UnsubtractedWarning, stacklevel=1)
