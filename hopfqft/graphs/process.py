"""The legs of a scattering process, which record which particles are incoming."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

from hopfqft.graphs.model import Model


class Process(tuple[str, ...]):
    """The legs ``c d bbar abar`` of the process ``a b -> c d``, of which the last ``incoming`` come in.

    It equals the plain tuple: a process changes how graphs are shown, and never what they are.
    """

    incoming: int

    def __new__(cls, legs: Iterable[str], incoming: int) -> Self:
        process = super().__new__(cls, legs)
        process.incoming = incoming
        return process

    @classmethod
    def of(cls, model: Model, incoming: Sequence[str], outgoing: Sequence[str]) -> Self:
        """The legs for these particles."""
        return cls([*outgoing, *(model.field(name).conjugate for name in reversed(incoming))], len(incoming))

    def __reduce__(self) -> tuple[Any, ...]:
        return Process, (tuple(self), self.incoming)

    def sides(self) -> tuple[range, range]:
        """The positions of the incoming legs and of the outgoing ones, each in the order of the process."""
        outgoing = len(self) - self.incoming
        return range(outgoing, len(self))[::-1], range(outgoing)

    def particles(self, model: Model) -> list[str]:
        """For each leg, the particle that comes in or goes out there."""
        incoming, _ = self.sides()
        return [model.field(name).conjugate if leg in incoming else name for leg, name in enumerate(self)]
