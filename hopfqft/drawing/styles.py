"""How each field's line looks: as its ``style`` attribute says, or else as its spin or its name suggests."""

import re
from collections import Counter
from typing import NamedTuple

from hopfqft.foundations.cache import lru_cache
from hopfqft.graphs.model import ANY_FIELD, Model, Species

#: The values of ``style``, each with other words that mean it.
STYLES = {
    "plain": ("solid", "straight", "fermion", "swavy", "scurly"),
    "dashed": ("scalar",),
    "dotted": ("ghost",),
    "wavy": ("photon", "boson", "double"),
    "curly": ("gluon",),
}
_GHOST = re.compile(r"(a|anti)?gh(?!i).*", re.IGNORECASE)
_GLUON = re.compile(r"g|gl|glu|gluon\w*", re.IGNORECASE)
_VECTOR = re.compile(r"A|a|B|V|γ|(?i:ga|gam|gamma|ph|photon\w*|z0?|zboson|w(m|p|minus|plus|bar|boson|[+-])?)")


class Pen(NamedTuple):
    """How a field's line is drawn. It is ``named``, that is labelled, if another field has the same style."""

    style: str
    arrow: bool
    named: bool


@lru_cache(maxsize=64)
def pens(model: Model) -> dict[str, Pen]:
    if is_generic(model):
        return {field.name: Pen("plain", False, False) for field in model.fields}
    lines = [field for field in model.fields if not field.barred]
    styles = {field.name: _declared(field) or _guessed(field) for field in lines}
    scalars = [name for name, style in styles.items() if style is None]
    # A scalar is dashed to tell it from fermions, or from the first scalar.
    solid = scalars[:1] if "plain" not in styles.values() else []
    looks = {f: (styles[f.name] or ("plain" if f.name in solid else "dashed"), f.charged) for f in lines}
    counts = Counter(look[0] for field, look in looks.items() if "external" not in field.keywords)
    return {name: Pen(*look, counts[look[0]] > 1) for f, look in looks.items() for name in (f.name, f.conjugate)}


def is_generic(model: Model) -> bool:
    """Whether the edges stand for a sum over all fields, as in the graphs of Ω."""
    return any(field.name == ANY_FIELD for field in model.fields)


def _declared(field: Species) -> str | None:
    word = (field.attribute("style") or "").strip().casefold()
    return next((style for style, synonyms in STYLES.items() if word == style or word in synonyms), None)


def _guessed(field: Species) -> str | None:
    """``None`` for a scalar. Files written for GoSam give twice the spin, and the colour representation."""
    spin = field.attribute("twospin")
    if field.odd:
        return "dotted" if spin == "0" or (spin is None and _GHOST.fullmatch(field.name)) else "plain"
    if spin == "0":
        return None
    if _GLUON.fullmatch(field.name) or (spin == "2" and field.attribute("color") == "8"):
        return "curly"
    return "wavy" if spin is not None or _VECTOR.fullmatch(field.name) else None
