"""What all saved files share: a header that names the format, lines of JSON, and a last line with checksums.

A *document* is such a file that is read whole: a theory, or some elements. Its checksums are taken of the JSON values,
each written in a standard way. So a document whose spacing or order of keys was changed still loads.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from hopfqft.formats.saved.checksums import Checksums, header_checksum
from hopfqft.formats.saved.source import Source, UnreadableError, entries_of, line_excess
from hopfqft.foundations.errors import HopfQFTError, InputError, LimitError
from hopfqft.foundations.files import FilePath, file_name, write_atomically
from hopfqft.foundations.version import VERSION

#: What data of the wrong shape raises, wherever it is used.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
REMEDY = "Restore the file, or generate it again."
#: The limits of a document, once it is unpacked.
MOST_BYTES, MOST_LINES = 2**29, 2**23
_LONGEST_CAUSE = 1000


class FileFormat(NamedTuple):
    """One kind of saved file.

    ``name`` stands in the header, and ``version`` is the newest that can be read. The rest is text for error messages:
    what such a file holds, how to write one, and which function opens it.
    """

    name: str
    version: int
    content: str
    writer: str
    reader: str


GRAPHS = FileFormat("hopfqft-graphs", 2, "a saved expansion", "Save it as jsonl", "load_graphs")
THEORY = FileFormat("hopfqft-theory", 1, "a saved theory", "Write it with save_theory", "load_theory")
ELEMENTS = FileFormat("hopfqft-elements", 1, "a file of elements", "Write it with save_elements", "load_elements")


class LineFile:
    """A file whose ``first_line`` names a format and a version that can be read. Errors give the file and the line."""

    def __init__(self, name: str, format: FileFormat) -> None:
        self.name = name
        self._source = Source(name)
        self.first_line = self._first_line(format)

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """The text in blocks of whole lines, each block with the line number at which it begins."""
        number = 1
        try:
            for block in self._source.blocks():
                yield number, block
                number += block.count(b"\n")
        except UnreadableError as error:
            raise self.error(number, f"{error} {REMEDY}") from None

    def _first_line(self, format: FileFormat) -> dict[str, Any]:
        _, block = next(self.blocks(), (1, b""))
        line, content = block.partition(b"\n")[0], format.content
        if not line.lstrip().startswith(b"{"):
            found = "this is no JSON object" if block else "the file is empty"
            raise self.error(1, f"{content.capitalize()} begins with its header, but {found}. {format.writer}.")
        with self.reading(1, "header"):
            data: dict[str, Any] = json.loads(line)
        for other in (GRAPHS, THEORY, ELEMENTS):
            if data.get("format") == other.name != format.name:
                raise self.error(1, f"This is {other.content}, not {content}. Open it with {other.reader}.")
        if data.get("format") != format.name:
            raise self.error(1, f'This is not the header of {content}: it lacks "format": "{format.name}".')
        version = data.get("version")
        if type(version) is not int or version < 1:
            raise self.error(1, f"The version of the format is {version!r}, which does not exist. {REMEDY}")
        if version > format.version:
            raise self.error(1, f"The format's version {version} is newer than {format.version}. Upgrade hopfqft.")
        return data

    def last_line(self, line: bytes, number: int) -> tuple[int, list[int] | None]:
        """The count of lines that the last line states, and the checksums of the content if it has any.

        The header's checksum is verified here, and is not among those returned.
        """
        try:
            data = json.loads(line)
        except (ValueError, RecursionError):
            data = None
        match data:
            case {"count": int(count), "checksums": [int(), int(), *_] as checksums}:
                if checksums[0] != header_checksum(self.first_line):
                    raise self.error(1, f"The header does not have the checksum that the last line gives. {REMEDY}")
                return count, checksums[1:]
            case {"count": int(count), **others} if not others:
                return count, None
        where = number if line else 1
        raise self.error(where, f"The file is cut off or damaged: its last line does not give the count. {REMEDY}")

    def mismatch(self, first: int, last: int) -> InputError:
        """The error for a wrong checksum of these lines."""
        return InputError(
            f"{self.name}, lines {first} to {last}: the checksum is wrong, so a line here was changed, dropped, added "
            f"or moved. {REMEDY}"
        )

    def error(self, number: int, cause: str) -> InputError:
        """The error for a fault in a line."""
        if len(cause) > _LONGEST_CAUSE:  # it quotes the file
            cause = f"{cause[: _LONGEST_CAUSE // 2]} … {cause[-_LONGEST_CAUSE // 2 :]}"
        return InputError(f"{self.name}, line {number}: {cause}")

    @contextmanager
    def reading(self, number: int, what: str) -> Iterator[None]:
        """Turn an exception from malformed data into an error that names the line ``number``, and ``what`` it holds."""
        try:
            yield
        except MALFORMED as error:
            if isinstance(error, HopfQFTError):
                cause = str(error)
            elif isinstance(error, json.JSONDecodeError):
                cause = f"It is not JSON: {error.msg.removesuffix(' at')} at column {error.colno}."
            else:
                cause = f"It lacks {error}." if isinstance(error, KeyError) else "An entry has the wrong form."
            raise self.error(number, f"The {what} is damaged. {cause} {REMEDY}") from None


class Document(LineFile):
    """A file that is read whole. Its size, count and checksums are verified before any line is interpreted."""

    def __init__(self, path: FilePath, format: FileFormat) -> None:
        super().__init__(file_name(path), format)
        size = 0
        for number, block in self.blocks():
            if excess := _excess(size := size + len(block), number):
                raise LimitError(f"{self.name} has {excess}, the limit for {format.content}. {REMEDY}")
        checksums, count, self._end, last = Checksums(), 0, 1, b""
        for number, line in self._lines():
            if last:
                with self.reading(self._end, "line"):
                    checksums.add(_line(json.loads(last), sort_keys=True))
                count += 1
            self._end, last = number, line
        stated, stored = self.last_line(last, self._end)
        if stored is None:
            raise self.error(self._end, f"The last line has no checksums. {REMEDY}")
        if stated != count or stored != checksums.values():
            raise self.mismatch(2, self._end)

    def _lines(self) -> Iterator[tuple[int, bytes]]:
        for first, block in self.blocks():
            yield from ((n, line) for n, line in enumerate(block.split(b"\n"), first) if n > 1 and line.strip())

    def entries(self) -> Iterator[tuple[int, Any]]:
        """The value of each line between the first and the last, with its number."""
        return ((number, json.loads(line)) for number, line in self._lines() if number < self._end)


def write_document(path: FilePath, format: FileFormat, entries: Iterable[dict[str, Any]]) -> None:
    """Write one line for each entry. What could not be read again is refused before the file is touched."""
    header = {"format": format.name, "version": format.version, "made_by": VERSION}
    lines, checksums = [_line(header)], Checksums()
    for entry in entries:
        lines.append(_line(entry))
        checksums.add(_line(entry, sort_keys=True))
    lines.append(_line({"count": len(lines) - 1, "checksums": [header_checksum(header), *checksums.values()]}))
    if excess := next(filter(None, (line_excess(len(line), entries_of(line)) for line in lines)), None):
        raise LimitError(f"Cannot write {file_name(path)}: a line would have {excess}. Save it in smaller parts.")
    if excess := _excess(sum(map(len, lines)), len(lines)):
        raise LimitError(f"Cannot write {file_name(path)}: it would have {excess}. Divide it among several files.")
    write_atomically(path, lines)


def _line(data: Any, *, sort_keys: bool = False) -> bytes:
    return json.dumps(data, sort_keys=sort_keys).encode() + b"\n"


def _excess(size: int, lines: int) -> str | None:
    if size > MOST_BYTES:
        return f"more than {MOST_BYTES >> 20} MiB"
    return f"more than {MOST_LINES:,} lines" if lines > MOST_LINES else None
