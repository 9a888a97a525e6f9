"""MadGraph's names for the particles of the Standard Model, which it uses whatever a UFO model calls them."""

from typing import Any

from hopfqft.foundations.arguments import names
from hopfqft.graphs.model import Model
from hopfqft.graphs.spins import spins_of

#: By PDG code, the particle and any antiparticle, which has the negative code.
_NAMES = {1: "d d~", 2: "u u~", 3: "s s~", 4: "c c~", 5: "b b~", 6: "t t~"}
_NAMES |= {11: "e- e+", 12: "ve ve~", 13: "mu- mu+", 14: "vm vm~", 15: "ta- ta+", 16: "vt vt~"}
_NAMES |= {21: "g", 22: "a", 23: "z", 24: "w+ w-", 25: "h"}
_CODES = {name: (-1) ** side * code for code, pair in _NAMES.items() for side, name in enumerate(pair.split())}


def field_names(theory: Model, given: Any, what: str) -> tuple[str, ...]:
    """The declared names of the given fields. The model's own name for a field comes before MadGraph's for another."""
    return tuple(declared_name(theory, name) for name in names(given, what))


def declared_name(theory: Model, name: str) -> str:
    if name in _CODES and all(field.name != name for field in theory.fields) and spins_of(theory):
        found = [field.name for field in theory.fields if field.attribute("pdg_code") == str(_CODES[name])]
        name = found[0] if len(found) == 1 else name
    return theory.field(name).name
