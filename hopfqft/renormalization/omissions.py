"""Warnings about divergences that stay unsubtracted, because the theory or its Hopf algebra has no counterterm."""

import warnings
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from hopfqft.algebra.raw import scalar
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.vanishing.decision import is_zero
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.masses import mass_of
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.laurent import Truncated
from hopfqft.renormalization.marks import KINETIC, MarkedGraph


class UnsubtractedWarning(UserWarning):
    """:class:`BPHZ` or :meth:`Theory.with_counterterms` met a divergence that is not subtracted.

    It is given in four cases:

    * The rule does not contract a subgraph that diverges, or a self-energy that mixes two different fields.
    * A mass occurs that is not renormalised.
    * A counterterm depends on one of the ``scales``, and so is not local.
    * Power counting requires a counterterm vertex that the theory lacks.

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


def check_locality(generator: str, counterterm: Truncated, scales: Collection[str]) -> None:
    """Warn if a counterterm depends on one of the ``scales``, given by name. In log(2p) − log(p), p does not count."""
    values = [symbolic(scalar(each)) for each in counterterm.terms.values()]
    held = {
        str(symbol)
        for value in values
        for symbol in value.free_symbols
        if str(symbol) in scales and is_zero(value.diff(symbol)) is not True
    }
    if held:
        _warn(
            f"The counterterm of {generator} depends on the scale {', '.join(sorted(held))}, so it is not local. The "
            "values of a graph and of its subgraphs do not fit together, or a subdivergence is not subtracted."
        )


def warn_of_counterterms(missing: Sequence[Sequence[str]], dimension: Fraction, doubt: str | None) -> None:
    """``doubt`` is the reason why the list may be incomplete."""
    sentences = []
    if missing:
        sentences.append(
            f"In {dimension} dimensions, power counting also asks for the counterterms "
            f"{', '.join(repr(' '.join(fields)) for fields in missing)}, unless a symmetry makes them vanish. Add them "
            "all with missing='add', or those that are needed with a list, which may be empty: missing=[…]."
        )
    if doubt:
        sentences.append(f"Further counterterms may be missing. {doubt}")
    if sentences:
        _warn(" ".join(sentences))


def _masses_in(value: sp.Expr, algebra: ConnesKreimer) -> str:
    """They are known by name, since the user's symbols may have assumptions."""
    masses: set[str] = set()
    for field in algebra.theory.fields:
        with suppress(InputError):  # an attribute that is no formula names no symbol
            masses.update(map(str, mass_of(field).free_symbols))
    return ", ".join(sorted(masses.intersection(map(str, value.free_symbols))))


def _warn(message: str) -> None:
    warnings.warn(message, UnsubtractedWarning, stacklevel=1)
