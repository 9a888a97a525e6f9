"""The warning that a UFO model lacks the ghosts which the loops of its gauge fields need."""

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.notices import warn_caller
from hopfqft.graphs.model import Model, Species
from hopfqft.graphs.spins import GHOST, VECTOR, gauge_fixed_masses, is_massless, spins_of
from hopfqft.theories.exclusions import kinds_within_orders
from hopfqft.theories.request import Request


def warn_of_missing_ghosts(request: Request) -> None:
    """Warn if a gauge field without ghosts may run in a loop of the request."""
    theory = request.theory
    if not request.loops or not (lacking := _without_ghosts(theory)):
        return
    # Colour that no leg brings in needs a loop of its own.
    has_colour = request.loops > 1 or any(map(_is_coloured, map(theory.field, request.legs)))
    kinds = kinds_within_orders(request, request.usable_kinds())
    fields = {field for kind in kinds for field in lacking.get(kind, ()) if request.propagates(field)}
    if names := sorted(field.name for field in fields if has_colour or not _is_coloured(field)):
        warn_caller(
            f"The model has no vertex of ghosts with {', '.join(names)}. So wherever such a field closes a loop, the "
            "ghost loops that cancel its unphysical polarisations are missing. Use a model with ghosts, or a gauge "
            "that needs none: an axial one, or unitary_gauge=True for a massive field."
        )


def _is_coloured(field: Species) -> bool:
    return field.attribute("color") not in (None, "1")


@lru_cache(maxsize=64)
def _without_ghosts(theory: Model) -> dict[int, list[Species]]:
    """By kind, for the vertices of three vectors: those that need ghosts and have no vertex with any.

    Three massless vectors need them, and so does a massive one unless it is in unitary gauge.
    """
    if not (spins := spins_of(theory)):
        return {}
    haunted = {name for each in theory.vertices if GHOST in map(spins.get, each.fields) for name in each.fields}
    found = {}
    for kind, vertex in enumerate(theory.vertices):
        if len(vertex.fields) == 3 and all(spins.get(name) == VECTOR for name in vertex.fields):
            fields = [theory.field(name) for name in vertex.fields]
            if massive := [field for field in fields if not is_massless(field)]:
                fields = [field for field in massive if field.attribute("mass") in gauge_fixed_masses(theory)]
            if lacking := [field for field in fields if field.name not in haunted]:
                found[kind] = lacking
    return found
