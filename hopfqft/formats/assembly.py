"""Building a ``Theory`` from the fields and vertices that a file declares. The readers of all formats end here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hopfqft.graphs.model import AttributeValue, Species, Vertex
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.space import FieldSpace
from hopfqft.spaces.sums import DirectSum
from hopfqft.theories.theory import Theory

KEYWORDS = ("external", "internal", "notadpole")


def assemble_theory(
    lines: Sequence[Species], vertices: Sequence[Vertex], constants: Mapping[str, AttributeValue], name: str | None
) -> Theory:
    """The theory with one propagator for each of the ``lines``.

    A line is given by one field: a real field, or the unbarred field of a charged pair, such as ψ for ⟨ψ ψ̄⟩.
    """
    spaces = [_space(line) for line in lines]
    marked = {keyword: [line.name for line in lines if keyword in line.keywords] for keyword in KEYWORDS}
    return Theory(
        spaces[0] if len(spaces) == 1 else DirectSum(*spaces),
        vertices,
        name=name,
        attributes={line.name: line.attributes for line in lines},
        constants=constants,
        **marked,
    )


def _space(line: Species) -> FieldSpace:
    sides = [line, replace(line, name=line.conjugate, conjugate=line.name, barred=True)][: 1 + line.charged]
    latex = None if line.attributes.find("latex") is None else [side.latex for side in sides]
    return (FermionicSpace if line.odd else BosonicSpace)(line.name, conjugate=line.conjugate, latex=latex)
