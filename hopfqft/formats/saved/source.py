"""The text of a file as UTF-8 lines, whatever its compression, encoding and line ends. It can be read many times."""

import codecs
import os
import stat
import weakref
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import IO

from hopfqft.formats.encodings import GZIP_MARK, encoding_of
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.files import GZIP_WRAPPER, file_errors

#: Parsing costs up to 200 bytes for each entry of a line, so their number has a limit as well as its length.
_MOST_LINE_BYTES, _MOST_LINE_ENTRIES = 2**26, 2**22
_BLOCK = 2**16
_BEFORE_TEXT = codecs.BOM_UTF8 + codecs.BOM_UTF32 + b" \t"


class UnreadableError(InputError):
    """The bytes cannot be unpacked or decoded, or a line is too long. Whoever catches it adds the file and the line."""


class Source:
    """A file that is open only while a block is read, so that thousands of shards can be merged.

    What can be read only once, such as a pipe, is first copied to a temporary file.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._copy: IO[bytes] | None = None
        with file_errors("read", name), open(0 if name == "-" else name, "rb", closefd=name != "-") as file:
            self._path, self._state = os.path.realpath(name), _state(file)
            if name == "-" or not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                self._copy = self._copied(file)

    def _copied(self, file: IO[bytes]) -> IO[bytes]:
        import tempfile  # it is slow to import, and rarely needed

        copy = tempfile.TemporaryFile()  # noqa: SIM115 (it is closed with this object)
        weakref.finalize(self, copy.close)
        block = file.read(_BLOCK)
        # A device may have no end, so what begins like no saved expansion is left for the reader to refuse.
        promising = block.lstrip(_BEFORE_TEXT).startswith((GZIP_MARK, b"{"))
        while block:
            copy.write(block)
            block = file.read(_BLOCK) if promising else b""
        return copy

    def _read(self, offset: int) -> bytes:
        with file_errors("read", self.name):
            if self._copy is not None:
                self._copy.seek(offset)
                return self._copy.read(_BLOCK)
            with open(self._path, "rb", buffering=0) as file:
                if _state(file) != self._state:
                    raise InputError(f"{self.name} has changed while it was being read. Load it again.")
                file.seek(offset)
                return file.read(_BLOCK)

    def _bytes(self) -> Iterator[bytes]:
        offset = 0
        while block := self._read(offset):
            offset += len(block)
            yield block

    def begins_with_object(self) -> bool:
        """Whether the text begins with the brace of a JSON object."""
        return next(filter(None, map(bytes.lstrip, _as_utf8(_unpacked(self._bytes())))), b"").startswith(b"{")

    def blocks(self) -> Iterator[bytes]:
        """The text as UTF-8, in blocks of whole lines that each end in a line feed."""
        pending: list[bytes] = []
        size = entries = 0
        for block in _with_line_feeds(_as_utf8(_unpacked(self._bytes()))):
            if end := block.rfind(b"\n") + 1:
                yield b"".join([*pending, block[:end]])
                pending, size, entries = [], 0, 0
            pending.append(block[end:])
            size, entries = size + len(pending[-1]), entries + entries_of(pending[-1])
            if excess := line_excess(size, entries):
                raise UnreadableError(f"The line has {excess}, which no saved file does.")
        if size:
            yield b"".join([*pending, b"\n"])


def entries_of(text: bytes) -> int:
    """An estimate of the number of values in a piece of JSON: its commas, colons and opening brackets."""
    return len(text) - len(text.translate(None, b",:[{"))


def line_excess(size: int, entries: int) -> str | None:
    """For a line of ``size`` bytes and ``entries`` values, the limit that it exceeds, as text; or else ``None``."""
    if size > _MOST_LINE_BYTES:
        return f"more than {_MOST_LINE_BYTES >> 20} MiB"
    return f"more than {_MOST_LINE_ENTRIES:,} entries" if entries > _MOST_LINE_ENTRIES else None


def _state(file: IO[bytes]) -> tuple[int, ...]:
    status = os.fstat(file.fileno())
    return status.st_ino, status.st_size, status.st_mtime_ns


def _unpacked(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks, b"")
    if not first.startswith(GZIP_MARK):
        yield from chain([first], blocks)
        return
    member = zlib.decompressobj(GZIP_WRAPPER)
    for block in chain([first], blocks):
        while block:
            if member.eof:
                member = zlib.decompressobj(GZIP_WRAPPER)
            try:
                yield member.decompress(block, _BLOCK)
            except zlib.error as error:
                raise UnreadableError(f"The gzip data is damaged ({error}).") from None
            block = member.unused_data if member.eof else member.unconsumed_tail
    if not member.eof:
        raise UnreadableError("The file is cut off: its gzip data ends early.")


def _as_utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks)
    encoding = encoding_of(first)
    if encoding.startswith("utf-8"):
        yield from chain([first.removeprefix(codecs.BOM_UTF8)], blocks)
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(chain([first], blocks), encoding))
    except UnicodeError:
        raise UnreadableError(f"The file begins as {encoding.upper()}, but is cut off or damaged.") from None


def _with_line_feeds(blocks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for block in filter(None, blocks):
        text = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
