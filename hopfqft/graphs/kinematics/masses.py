"""The masses of a theory's fields."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.products import read_product
from hopfqft.foundations.scalars import exact, symbolic
from hopfqft.graphs.model import Species
from hopfqft.graphs.slots import Wiring, species_of


@lru_cache(maxsize=1024)
def mass_of(field: Species) -> sp.Expr:
    """The ``mass`` attribute, read like a coupling. Without one, or with an empty one, the field is massless."""
    value = field.attributes.find("mass")
    try:
        masses = {read_product(text.strip() or "0") for text in (value if isinstance(value, tuple) else [value or ""])}
    except InputError as error:
        raise InputError(f"The mass of {field.name} cannot be used: {error}") from None
    if len(masses) != 1:
        raise InputError(f"A propagator has one mass, but that of {field.name} is {value}. Give it one.")
    return masses.pop()


def edge_masses(graph: Wiring, masses: Mapping[str, Any] | None) -> list[sp.Expr]:
    """The mass on each internal edge. ``masses`` replaces the theory's, by the name of a field or its conjugate."""
    if not isinstance(masses, Mapping | None):
        raise KindError(f"masses must be a dictionary from names of fields to masses, not {masses!r}.")
    given: dict[str, sp.Expr] = {}
    for name, value in (masses or {}).items():
        mass = symbolic(exact(value, f"The mass of {name}"))
        if given.setdefault(name, mass) != mass:
            raise InputError(f"{name} and its conjugate are given different masses. Give one.")
        given[graph.theory.field(name).conjugate] = mass
    species = species_of(graph)
    fields = [species[a] for a, _ in graph.internal_edges]
    return [given[field.name] if field.name in given else mass_of(field) for field in fields]
