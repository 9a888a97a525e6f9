"""From a model's particles to fields: a particle and its antiparticle give one propagator.

As in UFO, a spin s is given as 2s + 1, and a ghost has the spin −1.
"""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from hopfqft.formats.ufo.declarations import NUMBERS, Declaration, Unread, is_a, is_list
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.notation import is_plain_math, name_latex
from hopfqft.graphs.model import Attributes, Species
from hopfqft.graphs.spins import GHOST
from hopfqft.graphs.vertex_terms import meant_number
from hopfqft.spaces.fields import Field

_LINES = ("straight", "dashed", "dotted", "wavy", "curly", "double", "swavy", "scurly")
_GOLDSTONE = ("goldstone", "goldstoneboson")
_STANDARD = "pdg_code name antiname spin color mass width texname antitexname charge line propagating propagator"
_OF_COUNTERTERMS = "loop_particles counterterm perturbation"
_LETTERS = str.maketrans({"+": "p", "-": "m", "~": "bar"})


class Side(NamedTuple):
    """One of the two fields of a propagator. It annihilates the particle of its name."""

    name: str
    spin: int
    barred: bool


class Particles:
    """The fields of a model. ``lines`` maps the unbarred field of each propagator to the particle's declaration."""

    def __init__(self, declarations: list[Declaration]) -> None:
        self.lines: dict[Species, Declaration] = {}
        self._sides: dict[str, Side] = {}
        first: dict[str, Declaration] = {}
        for particle in declarations:
            name, antiname = _name(particle, "name"), _name(particle, "antiname")
            if earlier := first.get(name) or first.get(antiname):
                _require_antiparticle(particle, earlier)
                continue
            first[name] = first[antiname] = particle
            line, spin = _line(particle), particle.integer("spin")
            self.lines[line] = particle
            self._sides[line.conjugate] = Side(line.conjugate, spin, True)
            self._sides[line.name] = Side(line.name, spin, False)

    def creating(self, particle: Declaration) -> Side:
        """The field that creates this particle. A UFO vertex lists outgoing particles, so it holds this field."""
        return self._sides[particle.anti.arguments["name"] if particle.anti else particle.arguments["antiname"]]


def is_goldstone(line: Species) -> bool:
    return line.attributes.get("goldstone") == "1"


def is_massive_ghost(line: Species) -> bool:
    return line.attributes["spin"] == str(GHOST) and line.attributes["mass"] != "0"


def _name(particle: Declaration, argument: str) -> str:
    name = particle.text(argument)
    try:
        Field(name, grade=0)
    except InputError as error:
        raise particle.error(argument, error) from None
    if "->" in name or "→" in name or not name.isprintable():
        raise particle.error(argument, f"{name!r} cannot name a field: it holds an arrow or a control character.")
    return name


def _require_antiparticle(particle: Declaration, earlier: Declaration) -> None:
    """A model may write an antiparticle out, instead of calling ``anti()``."""
    own, other = ([each.text("name"), each.text("antiname")] for each in (particle, earlier))
    if own != other[::-1] or own == other:
        raise particle.error("name", f"{own[0]} or its antiparticle is already declared, in line {earlier.place.line}.")
    if particle.integer("spin") != earlier.integer("spin") or _mass(particle, "mass") != _mass(earlier, "mass"):
        raise particle.error("name", f"{own[0]} must have the spin and the mass of its antiparticle, {other[0]}.")


def _line(particle: Declaration) -> Species:
    names = particle.text("name"), particle.text("antiname")
    spin = particle.get("spin", lambda s: type(s) is int and (s > 0 or s == GHOST), "2s + 1, or -1 for a ghost")
    color, real = particle.integer("color"), names[0] == names[1]
    if spin == GHOST and real:
        raise particle.error("antiname", f"the ghost {names[0]} must differ from its antighost.")
    numbers = {"pdg_code": particle.integer("pdg_code"), "charge": _number(particle, "charge")}
    flags = [name for name in particle.arguments if name.lower() in _GOLDSTONE]
    known = {*_STANDARD.split(), *_OF_COUNTERTERMS.split(), *flags}
    others = {name: value for name, value in particle.arguments.items() if name not in known and value is not None}
    words = {name: _word(particle, name) for name, value in others.items() if type(value) in (str, Declaration)}
    numbers |= {name: _number(particle, name) for name in others if name not in words}
    texnames = particle.text("texname", names[0]), particle.text("antitexname", names[1])
    pairs: dict[str, Any] = {name: (str(value), str(0 - value)) for name, value in numbers.items()}
    pairs |= {
        "color": (color, color if color in (1, 8) else -color),
        "texname": texnames,
        "latex": _latex(names, texnames),
        "spelling": tuple(name.translate(_LETTERS) for name in names),
    }
    # The propagator is ⟨particle antiparticle⟩, whichever of them the file constructs.
    order = -1 if not real and ((spin == GHOST and numbers.get("GhostNumber")) or numbers["pdg_code"]) < 0 else 1
    attributes = words | {name: pair[0] if real else pair[::order] for name, pair in pairs.items()}
    attributes |= {"spin": spin, "mass": _mass(particle, "mass"), "width": _mass(particle, "width")}
    attributes["style"] = particle.get("line", _LINES.__contains__, " or ".join(_LINES), _style(spin, color, real))
    if any(_flag(particle, name, False) for name in flags):
        attributes["goldstone"] = 1
    if not _flag(particle, "propagating", True):
        attributes["propagating"] = 0
    if custom := particle.get("propagator", _is_propagator, "one of propagators.py", None):
        attributes["propagator"] = [each.name for each in custom.values()] if type(custom) is dict else custom.name
    name, conjugate = names[::order]
    return Species(name, conjugate, spin == GHOST or spin % 2 == 0, attributes=Attributes(attributes))


def _is_propagator(value: Any) -> bool:
    """A dictionary has one for each gauge."""
    return is_list(list(value.values()) if type(value) is dict else [value], Unread)


def _number(particle: Declaration, argument: str) -> Any:
    number = particle.get(argument, lambda value: type(value) in (*NUMBERS, bool), "a number") + 0
    if type(number) is float and (meant := meant_number(decimal := Fraction(repr(number)))) != decimal:
        return meant
    return number


def _flag(particle: Declaration, argument: str, default: bool) -> bool:
    return bool(particle.get(argument, lambda value: type(value) in (bool, int), "True or False", default))


def _word(particle: Declaration, argument: str) -> str:
    """A string, or the name of a parameter."""
    value = particle.get(argument, lambda value: is_a(value, "Parameter") or type(value) is str, "a Parameter")
    return particle.text(argument) if type(value) is str else str(value.text("name"))


def _mass(particle: Declaration, argument: str) -> str:
    """The name of a mass or a width. Old models give it as a string."""
    if not (name := _word(particle, argument)).isidentifier():
        raise particle.error(argument, f"{argument} must be a Parameter, not {name[:60]!r}.")
    return "0" if name.upper() == "ZERO" else name


def _style(spin: int, color: int, real: bool) -> str:
    if spin % 2 == 0:
        return "straight" if not real else "swavy" if color == 1 else "scurly"
    return {GHOST: "dotted", 1: "dashed", 3: "wavy" if color == 1 else "curly"}.get(spin, "double")


def _latex(names: tuple[str, str], texnames: tuple[str, str]) -> tuple[str, ...]:
    """The TeX names, if they are harmless TeX and tell the two fields apart. Most only repeat the names."""
    usable = all(map(is_plain_math, texnames)) and len(set(texnames)) == len(set(names))
    pairs = zip(names, texnames, strict=True)
    return tuple(tex if usable and tex != name else _typeset(name) for name, tex in pairs)


def _typeset(name: str) -> str:
    """A tilde behind a name marks an antiparticle. One in front is CalcHEP's mark, as for a sparticle."""
    tildes, stem, charge, bar = re.fullmatch(r"(~*)(.+?)([+-]*)(~?)", name).groups()  # type: ignore[union-attr]
    symbol = r"\tilde{" * len(tildes) + name_latex(stem) + "}" * len(tildes)
    symbol = rf"\overline{{{symbol}}}" if bar else symbol
    return f"{{{symbol}}}^{{{charge}}}" if charge else symbol
