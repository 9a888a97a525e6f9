"""Spelling a theory's fields, symbols and couplings for programs such as FORM, whose names are letters and digits.

All text from a model goes through here, so that no name in a model can act as code in an exported file.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, count
from typing import NamedTuple

import sympy as sp

from hopfqft.graphs.kinematics.masses import mass_of
from hopfqft.graphs.model import Model

_LONGEST = 40
_PLAIN = re.compile(rf"[A-Za-z][A-Za-z0-9]{{0,{_LONGEST - 1}}}")


class Dialect(NamedTuple):
    """The notation of a target program: its power operator, its names for I and π, and a test for reserved names."""

    power: str
    constants: dict[sp.Expr, str]
    reserves: Callable[[str], bool]


class Names:
    """A one-to-one map from fields (given as strings) and SymPy symbols to names that a target program accepts.

    An expression that the target cannot spell, such as ``sqrt(2)``, gets a name too. ``given`` holds the map. The names
    of a theory's fields and symbols do not depend on which of its graphs are exported.
    """

    def __init__(self, dialect: Dialect) -> None:
        self.given: dict[Hashable, str] = {}
        self._dialect = dialect
        self._used: set[str] = set()
        self._spellings: dict[Hashable, str | None] = {}
        self._models: set[Model] = set()
        self._texts: dict[sp.Expr, str] = {}

    def enter(self, model: Model, *, fields: bool) -> None:
        """Give names to the symbols in a theory's couplings and masses, and to its ``fields`` if asked.

        Whatever has an acceptable name already keeps it. If a symbol and a field have the same name, the symbol keeps
        it.
        """
        if model in self._models:
            return
        self._models.add(model)
        self._spellings |= {field.name: field.attribute("spelling") for field in model.fields}
        expressions = dict.fromkeys([*(vertex.coupling for vertex in model.vertices), *map(mass_of, model.fields)])
        things: list[Hashable] = [each for whole in expressions for each in sorted(whole.free_symbols, key=sp.srepr)]
        things += [field.name for field in model.fields if fields]
        for thing in things:
            if self._is_free(str(thing)):
                self.name(thing)
        for thing in things:
            self.name(thing)
        for expression in expressions:
            self.text(expression)

    def _is_free(self, name: str) -> bool:
        return bool(_PLAIN.fullmatch(name)) and name not in self._used and not self._dialect.reserves(name)

    def name(self, thing: Hashable) -> str:
        if thing not in self.given:
            stem = _letters(self._spellings.get(thing) or str(thing))
            if self._dialect.reserves(stem + "x"):  # the target keeps all names that begin so
                stem = "n" + stem
            candidates = chain([stem, stem + "x"], (f"{stem}x{number}" for number in count(2)))
            self.given[thing] = str(thing) if self._is_free(str(thing)) else next(filter(self._is_free, candidates))
            self._used.add(self.given[thing])
        return self.given[thing]

    def text(self, expression: sp.Expr) -> str:
        """An expression, in parentheses unless it can stand in a product as it is."""
        if expression not in self._texts:
            self._texts[expression] = self._spelled(expression)
        return self._texts[expression]

    def _spelled(self, expression: sp.Expr) -> str:
        if expression.is_Rational:
            return str(expression) if expression.is_Integer and expression >= 0 else f"({expression})"
        if expression.is_Mul:
            return "*".join(map(self.text, expression.as_ordered_factors()))
        if expression.is_Add:
            return "(" + "+".join(map(self.text, expression.as_ordered_terms())) + ")"
        if expression.is_Pow and expression.exp.is_Integer:
            return self.raised(expression.base, int(expression.exp))
        return self._dialect.constants.get(expression) or self.name(expression)

    def raised(self, base: sp.Expr, exponent: int) -> str:
        text = f"({self.text(base)})" if base.is_Mul or base.is_Pow else self.text(base)
        return text + self._dialect.power + self.text(sp.Integer(exponent))


def _letters(text: str) -> str:
    """What is left of a text in ASCII letters and digits. Greek letters are spelled out."""
    spelled = (_greek(character) or character for character in unicodedata.normalize("NFKD", text))
    stem = re.sub("[^A-Za-z0-9]", "", "".join(spelled))[: _LONGEST - 10]
    return stem if stem[:1].isalpha() else "n" + stem


def _greek(character: str) -> str | None:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    return match and (match[2].lower() if match[1] == "SMALL" else match[2].capitalize())


def momentum_text(flow: Iterable[int], names: Sequence[str]) -> str:
    """The text of Σ flow[i]·names[i], such as ``k1-p2``. Each coefficient is 0 or ±1."""
    terms = (("+" if times > 0 else "-") + name for times, name in zip(flow, names, strict=True) if times)
    return "".join(terms).removeprefix("+") or "0"
