"""The base class of *expansions*, which are sequences of graphs with weights, and the table of export formats."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import NamedTuple, Protocol

import sympy as sp

from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import FilePath, file_name, write_atomically
from hopfqft.foundations.version import VERSION
from hopfqft.graphs.batch import Batch
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.kinematics.momenta import PART_BY_PART
from hopfqft.graphs.slots import Frame

#: A piece of output. A ``memoryview`` is valid only until the next piece is asked for.
Chunk = str | bytes | memoryview


class Origin(Protocol):
    """The part of a request for graphs that this layer uses. ``Request``, in ``theories/``, implements it."""

    @property
    def frame(self) -> Frame: ...
    @property
    def connected(self) -> bool: ...
    def description(self) -> str: ...


class Format(NamedTuple):
    """How to write an expansion, and the file suffixes that ask for it."""

    write: Callable[["Expansion"], Iterator[Chunk]]
    suffixes: tuple[str, ...] = ()
    #: Whether it shows the parts and marked vertices of a ``MarkedGraph``.
    shows_marks: bool = False


#: Filled by the layers that make text and pictures.
FORMATS: dict[str, Format] = {}
#: Suffixes that promise a format which cannot be written, by the way out.
_UNWRITTEN = {
    "For a picture, save as .svg and convert that, or as .tex and compile it.": (
        ".avif .bmp .dvi .emf .eps .gif .ico .jpeg .jpg .pdf .pgf .png .ps .svgz .tif .tiff .webp .wmf"
    ),
    "For a table, give graphs.table() to pandas.DataFrame, or save as .txt.": (
        ".csv .doc .docx .md .ods .odt .parquet .pptx .rtf .tsv .xls .xlsx"
    ),
    "To compress, end the name in .gz.": ".7z .bz2 .lzma .rar .tar .tgz .xz .zip .zst",
    "For other programs, see to_networkx and the exports of the manual.": (
        ".g6 .gexf .gml .graphml .h5 .hdf5 .ipynb .m .mat .nb .npy .npz .pickle .pkl .py .toml .wl .xml .yaml .yml"
    ),
}


class Expansion(ABC):
    """Graphs with weights that can be exported and saved: a :class:`GraphSum` in memory, or a stream."""

    #: What was asked of a theory to get these graphs, or ``None`` if they come from elsewhere.
    request: Origin | None
    #: The release that generated the graphs. Only its own shards merge.
    #:
    #: :meta private:
    made_by = VERSION

    def is_plain(self) -> bool:
        """Whether every graph has the request's theory and legs, and the weight sign/S.

        :meta private:
        """
        return self.request is not None

    def marked_graph(self) -> Graph | None:
        """The first graph with a part or a marked vertex.

        :meta private:
        """
        return None

    @abstractmethod
    def weighted(self) -> Iterator[tuple[Graph, sp.Expr]]:
        """The graphs with their weights.

        :meta private:
        """

    @abstractmethod
    def rendered(self, render: Callable[[Batch], bytes]) -> Iterator[tuple[int, bytes | memoryview]]:
        """Each batch's size and text. ``render`` must pickle, since it runs where the batch is made.

        :meta private:
        """

    def counted(self, title: str) -> AbstractContextManager["Expansion"]:
        """The same graphs, to go through with a bar of progress. A stream has its own.

        :meta private:
        """
        return nullcontext(self)

    def export(self, format: str) -> str:
        """The graphs as text in one of the formats of ``hopfqft graphs --format``.

        >>> print(hq.load_theory("qed").graphs("A", loops=1).export("jsonl").splitlines()[1])  # doctest: +ELLIPSIS
        {"legs": ["A"], "vertices": [["psibar", "psi", "A"]], "edges": [[2, 1], [0, 3]], "sign": -1, ...}
        """
        with self.counted("export") as graphs:
            return b"".join(map(bytes, chunks_of(graphs, format))).decode()

    def save(self, path: FilePath, *, format: str | None = None) -> None:
        """Write the graphs to a file. An existing file is replaced only once the new one is complete.

        Unless ``format`` is given, the suffix of the path chooses it. An unknown suffix means JSON Lines, which
        :func:`load_graphs` reads. The suffix of a well-known format that hopfqft cannot write, such as ``.png``, is
        refused. A further ``.gz`` compresses the file.

        >>> hq.load_theory("qed").graphs("psi psibar", loops=2).save("electron.jsonl.gz")
        >>> len(hq.load_graphs("electron.jsonl.gz"))
        10
        """
        # Closing the chunks makes an error stop the workers too.
        with self.counted("save") as graphs, closing(chunks_of(graphs, format or format_of(path))) as chunks:
            write_atomically(path, chunks)


def chunks_of(expansion: Expansion, format: str) -> Generator[bytes | memoryview, None, None]:
    """The text of an expansion in a format, piece by piece."""
    if not isinstance(format, str) or format not in FORMATS:
        raise unknown("format", str(format), FORMATS, "Formats")
    if not FORMATS[format].shows_marks and (graph := expansion.marked_graph()) is not None:
        others = ", ".join(name for name, each in FORMATS.items() if each.shows_marks)
        raise InputError(
            f"The format {format} has no place for parts and marks, as in [{graph}]. Use one of the formats "
            f"{others}, or each graph's unmarked graph."
        )
    return (chunk.encode() if isinstance(chunk, str) else chunk for chunk in FORMATS[format].write(expansion))


def format_of(path: FilePath) -> str:
    """The format that a file's name asks for."""
    suffix = Path(file_name(path).lower().removesuffix(".gz")).suffix
    if found := next((name for name, format in FORMATS.items() if suffix in format.suffixes), None):
        return found
    if advice := next((advice for advice, suffixes in _UNWRITTEN.items() if suffix in suffixes.split()), None):
        known = ", ".join(sorted(each.suffixes[0] for each in FORMATS.values() if each.suffixes))
        raise InputError(
            f"Cannot write {file_name(path)}: there is no format for {suffix}. {advice} The suffixes with a format are "
            f"{known}, and format= (--format) overrides any suffix."
        )
    return "jsonl"


def require_connected_stream(expansion: Expansion, purpose: str) -> None:
    """Refuse a stream that includes disconnected graphs at once, since those come only after all the connected ones."""
    if expansion.request is not None and not expansion.request.connected and not isinstance(expansion, Sequence):
        raise InputError(f"{purpose} needs connected graphs, but this request has products too. {PART_BY_PART}")
