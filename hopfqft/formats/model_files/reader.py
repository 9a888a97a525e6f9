"""From the statements of a model file to a ``Theory``, with the checks that its fields and vertices make sense."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from hopfqft.formats.assembly import KEYWORDS, assemble_theory
from hopfqft.formats.model_files.statements import Constant, Interaction, Propagator, Statement, statements
from hopfqft.formats.model_files.submodels import Plain, resolved
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.products import read_product
from hopfqft.graphs.model import Attributes, AttributeValue, PairsError, Species, Vertex
from hopfqft.graphs.record import MOST_SLOTS
from hopfqft.theories.theory import Theory

_LISTED = 60
_PAIR = re.compile(r"\s*[0-9]{1,9}\s+[0-9]{1,9}\s*")


def read_theory(text: str, name: str | None = None, submodel: str | None = None) -> Theory:
    """The theory that the text of a model file describes. Faults raise :class:`ModelError`."""
    return theory_of(plain_statements(text, submodel), name)


def plain_statements(text: str, submodel: str | None) -> list[Plain]:
    """The constants, propagators and vertices, with their attributes as they are written."""
    return resolved(_within_limit(statements(text)), submodel)


def theory_of(plain: Sequence[Plain], name: str | None) -> Theory:
    """The theory that plain statements describe."""
    constants: dict[str, AttributeValue] = {}
    declared: dict[str, Propagator] = {}
    lines = []
    for statement in plain:
        if isinstance(statement, Constant):
            if statement.name in constants:
                raise ModelError(statement.line, f"the constant {statement.name} is given twice. Keep one.")
            constants[statement.name] = statement.value
        elif isinstance(statement, Propagator):
            lines.append(_line(statement, declared))
            declared |= dict.fromkeys(statement.fields, statement)
    interactions = [statement for statement in plain if isinstance(statement, Interaction)]
    if not interactions:
        raise ModelError(None, "no vertex is recognised. A vertex is a list of fields, as in [psibar, psi, A].")
    try:
        return assemble_theory(lines, [_vertex(statement, declared) for statement in interactions], constants, name)
    except PairsError as error:
        raise _in_line(interactions[error.kind].line, error) from None


def _in_line(line: int, error: InputError) -> ModelError:
    return ModelError(line, str(error)[0].lower() + str(error)[1:])


def _within_limit(source: Iterator[Statement]) -> Iterator[Statement]:
    vertices = 0
    for statement in source:
        vertices += isinstance(statement, Interaction)
        if vertices > MOST_SLOTS:
            raise ModelError(statement.line, f"there are more vertices than the limit of {MOST_SLOTS}. Leave some out.")
        yield statement


def _line(statement: Propagator, declared: Mapping[str, Propagator]) -> Species:
    line = statement.line
    for name in statement.fields:
        if name in declared:
            raise ModelError(
                line,
                f"{name!r} already has a propagator, in line {declared[name].line}. "
                "Propagator mixing is not supported: give each field one propagator.",
            )
    for keyword in statement.keywords:
        if keyword not in KEYWORDS:
            raise ModelError(line, str(unknown("keyword", keyword[:_LISTED], KEYWORDS, "Keywords")))
    if {"external", "internal"} <= set(statement.keywords):
        raise ModelError(line, f"{statement.fields[0]} cannot be both external and internal. Keep one keyword.")
    for name, value in statement.attributes.items():
        if isinstance(value, tuple) and len(value) > 2:
            raise ModelError(line, f"{name} has {len(value)} values, but a propagator has at most two fields.")
    for meaning in ("latex", "style", "mass"):
        _spelling(statement, meaning)
    name, conjugate = statement.fields
    return Species(
        name, conjugate, statement.odd, False, frozenset(statement.keywords), Attributes(statement.attributes)
    )


def _vertex(statement: Interaction, declared: Mapping[str, Propagator]) -> Vertex:
    line, fields = statement.line, statement.fields
    for name in fields:
        if name not in declared:
            hint = f" A propagator needs a sign, as in [{', '.join(fields)}, +]." if len(fields) == 2 else ""
            raise ModelError(
                line,
                f"the vertex [{_listing(fields)}] uses {name!r}, which has no propagator. "
                f"Declared fields: {_listing(list(declared)) or 'none'}.{hint}",
            )
    if sum(declared[name].odd for name in fields) % 2:
        raise ModelError(line, f"the vertex [{_listing(fields)}] is odd: a vertex needs an even number of fermions.")
    attributes = dict(statement.attributes)
    options: dict[str, Any] = {}
    for key, read in {"coupling": _coupling, "loops": _loops, "pairs": _pairs}.items():
        value = attributes.pop(_spelling(statement, key), "")
        if isinstance(value, tuple) or value.strip():  # a blank value leaves the default
            options[key] = read(value, line)
    try:
        return Vertex(fields, attributes=attributes, **options)
    except InputError as error:
        raise _in_line(line, error) from None


def _spelling(statement: Propagator | Interaction, meaning: str) -> str:
    """The attribute ``meaning``, such as ``mass``, in the letter case in which the statement writes it."""
    spellings = [name for name in statement.attributes if name.casefold() == meaning]
    if len(spellings) > 1:
        raise ModelError(statement.line, f"{' and '.join(spellings)} both give the {meaning}. Keep one.")
    return spellings[0] if spellings else meaning


def _coupling(value: AttributeValue, line: int) -> sp.Expr:
    if isinstance(value, tuple):
        raise ModelError(line, "a coupling is one value, not a list. Put a product in quotes, as in coupling='e*g'.")
    try:
        return read_product(value.strip())
    except InputError as error:
        raise ModelError(line, f"the coupling cannot be used: {error}") from None


def _loops(value: AttributeValue, line: int) -> int:
    if not isinstance(value, str) or not re.fullmatch(r"\+?[0-9]{1,9}", value.strip()):
        raise ModelError(line, f"loops, the order of a counterterm, must be a whole number from 0, not {value!r}.")
    return int(value.strip())


def _pairs(value: AttributeValue, line: int) -> list[list[int]]:
    if not isinstance(value, str) or not all(map(_PAIR.fullmatch, value.split(","))):
        raise ModelError(
            line, f"pairs must be positions from 0, two by two, as in pairs = '0 1, 2 3', not {value!r:.{_LISTED}}."
        )
    return [list(map(int, pair.split())) for pair in value.split(",")]


def _listing(names: Sequence[str]) -> str:
    return ", ".join(names[:_LISTED]) + (", …" if len(names) > _LISTED else "")
