"""The text and the syntax tree of a model's file, whatever its encoding and whichever Python it was written for."""

import ast
import re
import warnings
from contextlib import suppress
from typing import NamedTuple

from hopfqft.formats.encodings import encoding_of, read_bytes
from hopfqft.foundations.errors import InputError

MOST_BYTES = 16 * 2**20
#: What a byte of an unknown code page is decoded to. It does no harm in a comment.
UNDECODED = "\ufffd"

_CODING = re.compile(rb"(?:[^\r\n]*(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)")
# What Python 2 allowed and Python 3 does not. No replacement moves a line.
_PYTHON_2 = {
    r"(?m)^[ \t]+": lambda indent: indent[0].expandtabs(8),
    r"(?m)^( *)print\b[^;\n]*$": r"\1pass",
    r"(?m)^( *except +\w+) *, *\w+ *:": r"\1:",
    r"\\(\\|(?=[uUN]))": r"\\\\",  # as in '\upsilon'
}


class Place(NamedTuple):
    """A line of a file."""

    path: str
    line: int

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}"

    def error(self, cause: object) -> InputError:
        return InputError(f"{self}: {cause}")

    def warn(self, message: str) -> None:
        warnings.warn_explicit(message, UserWarning, self.path, self.line)


def read_text(path: str) -> str:
    """The text, with line feeds as its line ends."""
    content = read_bytes(path, MOST_BYTES, "file of a UFO model")
    text = _decoded(content).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        raise Place(path, text.count("\n", 0, text.index("\0")) + 1).error("there is a zero byte. This is no text.")
    return text.replace("\ufeff", "")


def _decoded(content: bytes) -> str:
    encoding = encoding_of(content)
    with suppress(UnicodeError):
        return content.decode(encoding)
    if encoding == "utf-8" and (declared := _CODING.match(content[:1000])):
        with suppress(LookupError, ValueError):
            return content.decode(declared[1].decode()).encode().decode()
    return content.decode(encoding, "replace")


def read_statements(path: str) -> list[ast.stmt]:
    text = read_text(path)
    with suppress(InputError):
        return _parsed(text, path)
    for pattern, replacement in _PYTHON_2.items():
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return _parsed(text, path)


def _parsed(text: str, path: str) -> list[ast.stmt]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of the backslashes in TeX names
            return ast.parse(text).body
    except SyntaxError as error:
        raise Place(path, error.lineno or 1).error(f"this is not Python: {error.msg}.") from None
    except (RecursionError, MemoryError):
        longest = max(enumerate(text.split("\n"), 1), key=lambda line: len(line[1]))[0]
        raise Place(path, longest).error("an expression, probably this one, is too long or nests too deep.") from None
