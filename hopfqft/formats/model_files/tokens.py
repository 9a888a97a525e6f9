"""The words and punctuation of a model file or a control file, each with its line."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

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
_T = TypeVar("_T")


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


class Parser:
    """Reads the tokens of a text one by one, with the ``next`` one in view. A subclass adds a grammar."""

    def __init__(self, text: str) -> None:
        self._source = _tokens(text)
        self.next = next(self._source, None)
        #: The line in which the present statement began, and that of the last token that was read.
        self.line = self.last_line = 0

    def sees(self, kind: str) -> bool:
        return self.next is not None and self.next.kind == kind

    def accept(self, *kinds: str) -> Token | None:
        token = self.next
        if token is None or token.kind not in kinds:
            return None
        self.next, self.last_line = next(self._source, None), token.line
        return token

    def expect(self, wanted: str, *kinds: str) -> Token:
        if token := self.accept(*kinds):
            return token
        raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> ModelError:
        if self.next is None:
            return ModelError(self.line, f"expected {wanted}, but the file ends.")
        began = f", in the statement that begins in line {self.line}" if self.next.line > self.line else ""
        return ModelError(self.next.line, f"expected {wanted}, but found {self.next}{began}.")

    def separated(self, item: Callable[[], _T]) -> list[_T]:
        """One or more items, with commas between them."""
        found = [item()]
        while self.accept(","):
            found.append(item())
        return found

    def text(self, wanted: str, *kinds: str) -> str:
        """The text of the next token. Adjacent strings are joined."""
        token = self.expect(wanted, *kinds)
        parts = [token.text]
        while token.kind == "string" and (adjacent := self.accept("string")):
            parts.append(adjacent.text)
        return "".join(parts)


def _tokens(text: str) -> Iterator[Token]:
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
