"""What QGRAF 3.6 adds to model files, resolved into plain constants, propagators and vertices.

A *sector* is a named block of propagators (``p_sector``) or of vertices (``v_sector``). A *submodel* is a block that
includes or excludes sectors, so that one file can hold several theories. A *function* is QGRAF's word for an attribute:
of a field (``f_function``), a propagator (``p_function``) or a vertex (``v_function``). Its *default* is the value for
the statements that give none.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from hopfqft.formats.model_files.statements import (
    Boundary,
    Constant,
    Declaration,
    Default,
    Interaction,
    Propagator,
    Statement,
)
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.graphs.model import AttributeValue

Plain: TypeAlias = Constant | Propagator | Interaction

_DECLARATION = re.compile(r"(submodel|[pv]_sector|constant)s?|(integer )?([fpv]_function)s?")
_FUNCTIONS = {Propagator: ("f_function", "p_function"), Interaction: ("v_function",)}
_ALL_FUNCTIONS = ("f_function", "p_function", "v_function")
_HELD = {"p_sector": (Propagator, Default), "v_sector": (Interaction, Default), "submodel": (Constant, Declaration)}
_HELD_TEXT = {
    "p_sector": "propagators and defaults",
    "v_sector": "vertices and defaults",
    "submodel": "constants and one include or exclude",
}


@dataclass
class _Block:
    """A sector, a submodel, or the file outside all blocks."""

    line: int
    name: str
    kind: str
    # By kind, name, and the number of fields that a default is for: 1 or 2 for a field function, else 0.
    defaults: dict[tuple[str, str, int], AttributeValue] = field(default_factory=dict)
    selection: Declaration | None = None


def resolved(statements: Iterable[Statement], submodel: str | None) -> list[Plain]:
    """The constants, propagators and vertices of the chosen submodel, with defaults filled in."""
    outline = _Outline()
    for statement in statements:
        outline.add(statement)
    outline.close()
    return list(outline.select(submodel))


class _Outline:
    """The blocks and declarations of a file. ``add`` takes each statement, and ``select`` gives those of a submodel."""

    def __init__(self) -> None:
        self._top = self._open = _Block(0, "", "file")
        self._blocks: dict[str, _Block] = {}
        self._declared: dict[str, dict[str, int]] = {}  # by kind, the line of each name
        self._integers: set[str] = set()
        self._plain: list[tuple[_Block, Plain]] = []

    def _names(self, *kinds: str) -> list[str]:
        return [name for kind in kinds for name in self._declared.get(kind, ())]

    def _kind(self, name: str, line: int, *kinds: str) -> str:
        """Which of these kinds of things the name was declared as."""
        for kind in kinds:
            if name in self._declared.get(kind, ()):
                return kind
        ways = " or ".join(f"[{kind}s :: {name}]" for kind in kinds)
        raise ModelError(line, f"{name!r} is not declared. Declare it above, as in {ways}.")

    # Reading

    def add(self, statement: Statement) -> None:
        block = self._open
        if isinstance(statement, Boundary):
            self._cross(statement)
        elif block is not self._top and not isinstance(statement, _HELD[block.kind]):
            raise ModelError(statement.line, f"the {block.kind} {block.name} can hold only {_HELD_TEXT[block.kind]}.")
        elif isinstance(statement, Default):
            self._add_default(statement)
        elif not isinstance(statement, Declaration):
            self._plain.append((block, statement))
        elif block is self._top:
            self._declare(statement)
        elif statement.words not in ("include", "exclude") or block.selection:
            raise ModelError(statement.line, f"the submodel {block.name} can hold only {_HELD_TEXT[block.kind]}.")
        else:
            for name in statement.names:
                self._kind(name, statement.line, "p_sector", "v_sector")
            block.selection = statement

    def _declare(self, declaration: Declaration) -> None:
        if not (match := _DECLARATION.fullmatch(declaration.words)):
            raise ModelError(
                declaration.line,
                f"the declaration '{declaration.words} ::' is not supported here. Outside a submodel there are "
                "submodels, p_sectors, v_sectors, constants, and [integer] f_functions, p_functions and v_functions.",
            )
        kind = match[1] or match[3]
        rivals = next((group for group in (tuple(_HELD), _ALL_FUNCTIONS) if kind in group), (kind,))
        for name in declaration.names:
            if any(name in self._declared.get(rival, ()) for rival in rivals):
                raise ModelError(declaration.line, f"{name!r} is declared twice. Keep one.")
            self._declared.setdefault(kind, {})[name] = declaration.line
            if match[2]:
                self._integers.add(name)

    def _cross(self, boundary: Boundary) -> None:
        line, word, name = boundary.line, boundary.word, boundary.name
        if self._open is not self._top:
            if (word, name) != ("end", self._open.name):
                raise ModelError(line, f"found {word}[{name}], but blocks cannot nest: end[{self._open.name}] is due.")
            if self._open.kind == "submodel" and not self._open.selection:
                raise ModelError(line, f"the submodel {name} needs [include :: sectors] or [exclude :: sectors].")
            self._open = self._top
        elif word == "end":
            raise ModelError(line, f"end[{name}] closes nothing: no block is open.")
        elif name in self._blocks:
            raise ModelError(line, f"{name} is already defined in line {self._blocks[name].line}. Keep one block.")
        else:
            kind = self._kind(name, line, *(["submodel"] if word == "submodel" else ["p_sector", "v_sector"]))
            self._open = self._blocks[name] = _Block(line, name, kind)

    def _add_default(self, default: Default) -> None:
        block, line, name = self._open, default.line, default.name
        if block is not self._top and default.mark == ";;":
            raise ModelError(line, "a sector's default has one semicolon, as in [; name = value].")
        if block is self._top:
            kinds: tuple[str, ...] = ("constant",) if default.mark == ";" else _ALL_FUNCTIONS
        else:
            kinds = _FUNCTIONS[Propagator if block.kind == "p_sector" else Interaction]
        kind = self._kind(name, line, *kinds)
        for value in default.values:
            size = len(value) if isinstance(value, tuple) else 0
            if size not in ((1, 2) if kind == "f_function" else (0,)):
                form = "(value), (value, value) or both" if kind == "f_function" else "one value without parentheses"
                raise ModelError(line, f"the default of the {kind} {name} must be {form}.")
            key = kind, name, size
            if key in block.defaults:
                raise ModelError(line, f"{name} has a second default. Keep one.")
            block.defaults[key] = value

    def close(self) -> None:
        if self._open is not self._top:
            raise ModelError(self._open.line, f"the block {self._open.name} is not closed. Add end[{self._open.name}].")
        for name, line in self._declared.get("submodel", {}).items():  # a sector without a block is just empty
            if name not in self._blocks:
                raise ModelError(line, f"the submodel {name} is declared, but no block defines it.")

    # Resolving

    def select(self, submodel: str | None) -> Iterator[Plain]:
        active = self._active(submodel)
        given = set()
        for block, statement in self._plain:
            if block.name not in active:
                continue
            if isinstance(statement, Constant):
                if "constant" in self._declared:
                    self._kind(statement.name, statement.line, "constant")
                given.add(statement.name)
                yield statement
            else:
                yield replace(statement, attributes=self._attributes(statement, block))
        for name, line in self._declared.get("constant", {}).items():
            if name not in given:
                if (default := self._top.defaults.get(("constant", name, 0))) is None:
                    raise ModelError(line, f"the constant {name} has no value. Give it one, as in [{name} = value].")
                yield Constant(line, name, default)

    def _active(self, submodel: str | None) -> set[str]:
        """The names of the blocks whose statements count."""
        submodels, sectors = self._names("submodel"), set(self._names("p_sector", "v_sector"))
        if submodel is None and not submodels:
            return {self._top.name, *sectors}
        if not submodels:
            raise ModelError(None, f"there is no submodel {submodel!r}: the file declares none.")
        if submodel not in submodels:
            fault = "no submodel is chosen" if submodel is None else f"there is no submodel {submodel!r}"
            raise ModelError(
                self._declared["submodel"][submodels[0]],
                f"{fault}. Choose among {', '.join(submodels)}, as in '{submodels[0]} // FILE'.",
            )
        selection = self._blocks[submodel].selection
        assert selection is not None
        named = set(selection.names)
        return {self._top.name, submodel, *(named if selection.words == "include" else sectors - named)}

    def _attributes(self, statement: Propagator | Interaction, block: _Block) -> dict[str, AttributeValue]:
        kinds, attributes = _FUNCTIONS[type(statement)], dict(statement.attributes)
        if any(kind in self._declared for kind in _ALL_FUNCTIONS):
            for name in attributes:  # or a misspelt name would silently leave the default in force
                self._kind(name, statement.line, *kinds)
        for kind in kinds:
            size = len(set(statement.fields)) if kind == "f_function" else 0
            for name in self._names(kind):
                key = kind, name, size
                value = attributes.get(name, block.defaults.get(key, self._top.defaults.get(key)))
                if value is None:
                    raise ModelError(statement.line, f"the {kind} {name} has neither a value here nor a default.")
                texts = value if isinstance(value, tuple) else [value]
                if name in self._integers and not all(re.fullmatch("[+-]?[0-9]+", text) for text in texts):
                    raise ModelError(statement.line, f"{name} is declared integer, but its value is {value!r}.")
                attributes[name] = value
        return attributes
