"""One output file: the prologue, a text for each diagram, and the epilogue."""

import re
from collections.abc import Generator, Iterator, Sequence
from datetime import datetime
from itertools import islice

from hopfqft.formats.model_files.text import faults_of
from hopfqft.formats.qgraf.declarations import DeclaredTheory
from hopfqft.formats.qgraf.diagram import Diagram
from hopfqft.formats.qgraf.keywords import Program, constant, encoded
from hopfqft.formats.qgraf.printer import MOST_PRINTED, Printer, nothing_to_delete, too_much_text
from hopfqft.formats.qgraf.style import Function, Piece, Style, load_style
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath
from hopfqft.foundations.version import VERSION
from hopfqft.graphs.batch import Batch, batch_of
from hopfqft.graphs.expansion import Expansion
from hopfqft.graphs.process import Process
from hopfqft.theories.request import Request
from hopfqft.theories.theory import Theory

PROGRAM = f"hopfqft-{VERSION}"

_TIMES = {"full_time": "%Y/%m/%d %H:%M:%S.%f %z", "raw_time": "%Y%m%d %H%M%S.%f %z"}
_CHUNK, _BATCH = 1 << 18, 512


def default_momenta(process: Process) -> list[str]:
    return [f"{letter}{n + 1}" for letter, side in zip("pq", process.sides(), strict=True) for n in range(len(side))]


class Listing:
    """The text of one output file, in a ``style``.

    ``momenta`` holds the prefix of the loop momenta, and then the name of each leg's momentum. ``statements`` are those
    of the control file, each as its lines, for ``<command_loop>``. The diagrams are numbered from ``offset`` + 1.
    """

    def __init__(
        self,
        style: Style,
        model: DeclaredTheory,
        process: Process,
        momenta: Sequence[str],
        statements: Sequence[Sequence[str]],
        offset: int = 0,
    ) -> None:
        self._style, self._model, self._statements, self._count = style, model, statements, 0
        self._diagram = Diagram(model.theory, process)
        with faults_of(style.path):
            program = Program(style.diagram, model, momenta)
        self._printer = Printer(self._diagram, program.code, program.texts, offset, program.compares)
        self.epilogue()  # so that a fault in it does not wait for the end of a long run

    def prologue(self) -> bytes:
        return self._section(self._style.prologue)

    def epilogue(self) -> bytes:
        return self._section(self._style.epilogue)

    def diagrams(self, batch: Batch) -> Iterator[bytes]:
        load, add = self._diagram.load, self._printer.add
        self._count += len(batch)
        with faults_of(self._style.path):
            for record, inverse_weight in zip(batch.records, batch.inverse_weights, strict=True):
                load(record, inverse_weight)
                if add() > _CHUNK:
                    yield self._printer.take()
        yield self._printer.take()

    def _section(self, pieces: list[Piece]) -> bytes:
        characters: list[str] = []
        with faults_of(self._style.path):
            self._print(pieces, [], characters, iter(range(MOST_PRINTED)))
        return encoded("".join(characters))

    def _print(self, pieces: list[Piece], lines: Sequence[str], characters: list[str], steps: Iterator[int]) -> None:
        """Append a prologue's or an epilogue's text to ``characters``. ``<command_data>`` prints the ``lines``."""
        for piece in pieces:
            if len(characters) > MOST_PRINTED or next(steps, None) is None:
                raise too_much_text()
            if isinstance(piece, str):
                characters += piece
            elif isinstance(piece, Function):
                characters += constant(piece, self._model)
            elif piece.body is not None:
                for each in self._statements if piece.name == "command_loop" else [[line] for line in lines]:
                    self._print(piece.body, each, characters, steps)
            elif piece.name != "back":
                characters += self._value(piece.name, lines)
            elif characters:
                characters.pop()
            else:
                raise nothing_to_delete(piece.line)

    def _value(self, name: str, lines: Sequence[str]) -> str:
        if name == "command_data":
            return "".join(line + "\n" for line in lines)
        if name in _TIMES:
            return re.sub(r"(\.\d{3})\d+", r"\1", datetime.now().astimezone().strftime(_TIMES[name]))
        return PROGRAM if name == "program" else str(self._count)


def styled(expansion: Expansion, path: FilePath) -> Generator[bytes, None, None]:
    """The text of a theory's graphs in the style of a file. Legs that are not given as a process all go out."""
    request = expansion.request
    assert isinstance(request, Request) and isinstance(request.theory, Theory)
    if not request.connected:
        raise InputError("A style describes connected graphs, so --style does not go with --disconnected.")
    if request.has_bare_propagator:
        raise InputError("A style has no way to describe the bare propagator. Leave it out with --vertices 1:")
    process = request.legs if isinstance(request.legs, Process) else Process(request.legs, 0)
    momenta = ["k", *default_momenta(process)]
    listing = Listing(load_style(path), DeclaredTheory.of(request.theory), process, momenta, [[request.description()]])
    yield listing.prologue()
    graphs = (graph for graph, _ in expansion.weighted())
    while batch := batch_of(list(islice(graphs, _BATCH))):
        yield from listing.diagrams(batch)
    yield listing.epilogue()
