"""A theory with its *functions*, which is QGRAF's word for the attributes of fields, propagators and vertices.

A style prints them, and a condition may sum them. To QGRAF each is only text, whatever its name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hopfqft.formats.model_files.reader import plain_statements, theory_of
from hopfqft.formats.model_files.statements import Interaction
from hopfqft.formats.model_files.text import faults_of, read_model
from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.graphs.model import AttributeValue
from hopfqft.theories.theory import Theory


class DeclaredTheory(NamedTuple):
    """A theory, and the functions of each of its vertices. Those of a field are its attributes."""

    theory: Theory
    vertex_functions: Sequence[Mapping[str, AttributeValue]]

    @classmethod
    def read(cls, path: str, submodel: str | None) -> "DeclaredTheory":
        """Read a model file. A vertex's ``coupling``, ``loops`` and ``pairs`` stay text, and affect no graph."""
        with faults_of(path):
            plain = plain_statements(read_model(path), submodel)
            bare = [replace(each, attributes={}) if isinstance(each, Interaction) else each for each in plain]
            theory = theory_of(bare, Path(path).stem)
            vertices = [each for each in plain if isinstance(each, Interaction)]
            for vertex in vertices:
                if len(vertex.fields) < 3:
                    raise ModelError(
                        vertex.line,
                        "a control file needs three fields or more at a vertex. hopfqft graphs --style takes any.",
                    )
        return cls(theory, [vertex.attributes for vertex in vertices])

    @classmethod
    def of(cls, theory: Theory) -> "DeclaredTheory":
        """Wrap an existing theory. Each vertex has its attributes as functions, and also ``coupling`` and ``loops``."""
        return cls(
            theory, [{"coupling": str(v.coupling), "loops": str(v.loops), **v.attributes} for v in theory.vertices]
        )

    def names(self, kind: str) -> list[str]:
        """The names of the functions that some ``field`` or ``vertex`` has."""
        return list(dict.fromkeys(name for _, functions in self._owners(kind) for name in functions))

    def is_by_side(self, name: str) -> bool:
        """Whether it is a field function: written in parentheses, it can differ between a field and its conjugate."""
        return any(isinstance(field.attributes.get(name), tuple) for field in self.theory.fields)

    def values(self, kind: str, name: str, line: int) -> list[str]:
        """The function's value for each ``field`` or each ``vertex``. An error names the ``line`` that uses it."""
        found = []
        for number, (owner, functions) in enumerate(self._owners(kind)):
            value = functions.get(name)
            if isinstance(value, tuple) and kind == "field":
                value = value[-1 if self.theory.fields[number].barred else 0]
            if not isinstance(value, str):
                lack = "no value" if value is None else "a list, and not one value,"
                raise ModelError(line, f"the model has {lack} of {name} for the {kind} {owner}. Give it one.")
            found.append(value)
        return found

    def _owners(self, kind: str) -> list[tuple[str, Mapping[str, AttributeValue]]]:
        if kind == "field":
            return [(field.name, field.attributes) for field in self.theory.fields]
        names = [f"[{', '.join(vertex.fields)}]" for vertex in self.theory.vertices]
        return list(zip(names, self.vertex_functions, strict=True))
