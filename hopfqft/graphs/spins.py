"""The spins of a UFO model's fields, and which of its massive vector bosons are in Feynman gauge."""

from hopfqft.foundations.cache import lru_cache
from hopfqft.graphs.model import Model, Species

#: The attribute ``spin`` is 2s + 1, or this.
GHOST = -1
VECTOR = 3
GOLDSTONE_CODES = ("250", "251")


@lru_cache(maxsize=64)
def spins_of(theory: Model) -> dict[str, int]:
    """The attribute ``spin`` by field. It is empty for a theory that is not from a UFO model."""
    if not any(vertex.terms for vertex in theory.vertices):
        return {}
    texts = {field.name: field.attribute("spin") or "" for field in theory.fields}
    return {name: int(text) for name, text in texts.items() if text.removeprefix("-").isdecimal()}


def is_massless(field: Species) -> bool:
    return field.attribute("mass") in (None, "0")


@lru_cache(maxsize=64)
def gauge_fixed_masses(theory: Model) -> frozenset[str | None]:
    """The masses of the Goldstone bosons and ghosts that have vertices. A vector of such a mass is in Feynman gauge."""
    spins, used = spins_of(theory), {name for vertex in theory.vertices for name in vertex.fields}
    return frozenset(
        field.attribute("mass")
        for field in map(theory.field, used)
        if spins.get(field.name) == GHOST
        or field.attribute("goldstone") == "1"
        or field.attribute("pdg_code") in GOLDSTONE_CODES
    )
