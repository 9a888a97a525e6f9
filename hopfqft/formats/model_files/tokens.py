"""The words and punctuation of a model file or a control file, each with its line."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from hopfqft.foundations.errors import InputError
from hopfqft.foundations.products import NAME

LINE_END = re.compile(r"\r\n|\r|\n")
# Editors leave byte-order marks where files were joined, and Ctrl-Z at the end.
_BLANK = r"[\s\ufeff\x1a]"
#: Matches a line that is a comment, or blank.
COMMENT = re.compile(rf"{_BLANK}*+(?:[%#*]|$)")
_TOKEN = re.compile(
    rf"{_BLANK}*+(?:(?P<end>[%#]|$)|(?P<mark>::|;;|[\[\](),;=])|'(?P<string>(?:[^']|'')*+)'"
    r"|(?P<word>[^\s\ufeff\x1a\[\](),;:='%#]+|.))"
)
_WORDS = {"name": re.compile(NAME), "number": re.compile(r"[+-]?[0-9]+(/0*[1-9][0-9]*)?"), "sign": re.compile("[+-]")}
# Bytes that are not UTF-8 have been decoded to these surrogates.
_UNDECODED = re.compile("[\udc80-\udcff]")
_SHOWN = 40


class ModelError(InputError):
    """A fault in a model, control or style file. Whoever knows the file's name puts it in front."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause


class Token(NamedTuple):
    """``kind`` is ``name``, ``number``, ``sign``, ``string``, ``word`` for anything else, or the punctuation itself."""

    kind: str
    text: str
    line: int

    def __str__(self) -> str:
        shown = repr(self.text if len(self.text) <= _SHOWN else self.text[:_SHOWN] + "…")
        strange = next((each for each in self.text if not each.isascii() and not each.isalnum()), None)
        if self.kind == "word" and strange:
            return f"{shown}, with the character U+{ord(strange):04X} {unicodedata.name(strange, '')}".rstrip()
        return f"the string {shown}" if self.kind == "string" else shown


def tokens(text: str) -> Iterator[Token]:
    """The tokens outside comments. No token spans lines."""
    for number, line in enumerate(LINE_END.split(text), 1):
        if COMMENT.match(line):
            continue
        for match in _TOKEN.finditer(line):
            kind = str(match.lastgroup)
            if kind == "end":
                break
            yield _token(kind, match[kind], number)


def _token(kind: str, text: str, line: int) -> Token:
    if kind == "mark":
        return Token(text, text, line)
    if "\0" in text:
        raise ModelError(line, "there is a zero byte. The file must be plain text.")
    if undecoded := _UNDECODED.search(text):
        raise ModelError(
            line,
            f"the byte 0x{ord(undecoded[0]) & 0xFF:X} is not UTF-8, and outside a comment its code page matters. "
            "Save the file as UTF-8.",
        )
    if kind == "string":
        return Token(kind, text.replace("''", "'"), line)
    if text == "'":
        raise ModelError(line, "a string has no closing quote. To go on in the next line, close it and open another.")
    return Token(next((name for name, pattern in _WORDS.items() if pattern.fullmatch(text)), "word"), text, line)
