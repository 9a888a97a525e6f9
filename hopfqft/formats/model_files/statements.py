"""The grammar of a model file: from tokens to statements."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from hopfqft.formats.model_files.tokens import ModelError, Token, tokens
from hopfqft.graphs.model import AttributeValue

_SIGNS = {"+": False, "+1": False, "-": True, "-1": True}
_VALUE = "a value (a name, an integer, a fraction, or any other text in 'single quotes')"


@dataclass(frozen=True)
class Constant:
    """``[name = value]``"""

    line: int
    name: str
    value: AttributeValue


@dataclass(frozen=True)
class Propagator:
    """``[a, b, sign, keyword; attributes]``"""

    line: int
    fields: tuple[str, ...]
    attributes: dict[str, AttributeValue]
    odd: bool
    keywords: tuple[str, ...]


@dataclass(frozen=True)
class Interaction:
    """``[a, b, c; attributes]``"""

    line: int
    fields: tuple[str, ...]
    attributes: dict[str, AttributeValue]


@dataclass(frozen=True)
class Declaration:
    """``[words :: names]``"""

    line: int
    words: str
    names: tuple[str, ...]


@dataclass(frozen=True)
class Default:
    """``[; name = value]`` or ``[;; name = value]``. A field function has a value for real and for charged fields."""

    line: int
    mark: str
    name: str
    values: tuple[AttributeValue, ...]


@dataclass(frozen=True)
class Boundary:
    """``sector[name]``, ``submodel[name]`` or ``end[name]``"""

    line: int
    word: str
    name: str


Statement: TypeAlias = Constant | Propagator | Interaction | Declaration | Default | Boundary


def statements(text: str) -> Iterator[Statement]:
    """The statements in order. Text that is neither a statement nor a comment is an error."""
    parser = _Parser(tokens(text))
    while parser.next is not None:
        yield parser.statement()


class _Parser:
    """Recursive descent with one token of lookahead. Nothing in the grammar nests. Keywords may be in any case."""

    def __init__(self, source: Iterator[Token]) -> None:
        self._source = source
        self.next = next(source, None)
        self._line = 0  # where the present statement began

    def _accept(self, *kinds: str) -> Token | None:
        token = self.next
        if token is None or token.kind not in kinds:
            return None
        self.next = next(self._source, None)
        return token

    def _expect(self, wanted: str, *kinds: str) -> Token:
        if token := self._accept(*kinds):
            return token
        if self.next is None or (self.next.kind == "[" and self.next.line > self._line):
            raise ModelError(self._line, "the statement that begins here is not closed. End it with ']'.")
        began = f", in the statement that begins in line {self._line}" if self.next.line > self._line else ""
        raise ModelError(self.next.line, f"expected {wanted}, but found {self.next}{began}.")

    def statement(self) -> Statement:
        assert self.next is not None
        self._line = self.next.line
        if self.next.kind == "name" and self.next.text.lower() in ("sector", "submodel", "end"):
            word = self._expect("a block", "name").text.lower()
            self._expect(f"'[' after {word}", "[")
            statement: Statement = Boundary(self._line, word, self._expect("a name", "name").text)
        else:
            self._expect("a statement in square brackets, or a comment that begins with %", "[")
            statement = self._body()
        self._expect("',' or ']'" if isinstance(statement, Propagator | Interaction | Declaration) else "']'", "]")
        return statement

    def _body(self) -> Statement:
        if mark := self._accept(";", ";;"):
            name = self._assigned()
            values = [self._value()]
            while self._accept(","):
                values.append(self._value())
            return Default(self._line, mark.text, name, tuple(values))
        first = self._expect("a name", "name").text
        if self._accept("="):
            return Constant(self._line, first, self._value())
        if first.lower() == "integer" and (second := self._accept("name")):
            self._expect("'::'", "::")
            return Declaration(self._line, f"{first} {second.text}".lower(), self._names())
        if self._accept("::"):
            return Declaration(self._line, first.lower(), self._names())
        return self._fields(first)

    def _names(self) -> tuple[str, ...]:
        found = [token.text] if (token := self._accept("name")) else []
        while found and self._accept(","):
            found.append(self._expect("a name", "name").text)
        return tuple(found)

    def _fields(self, first: str) -> Propagator | Interaction:
        fields = [first]
        while self._accept(","):
            if len(fields) == 2 and self.next and self.next.text in _SIGNS:
                odd = _SIGNS[self._expect("a sign without quotes", "sign", "number").text]
                keywords = []
                while self._accept(","):
                    keywords.append(self._expect("a keyword", "name").text.lower())
                return Propagator(self._line, tuple(fields), self._attributes(), odd, tuple(keywords))
            sign = ", or the sign + or - of a propagator" if len(fields) == 2 else ""
            fields.append(self._expect(f"the name of a field (letters, digits and _){sign}", "name").text)
        return Interaction(self._line, tuple(fields), self._attributes())

    def _attributes(self) -> dict[str, AttributeValue]:
        attributes: dict[str, AttributeValue] = {}
        more = bool(self._accept(";")) and not (self.next and self.next.kind == "]")
        while more:
            name = self._assigned()
            if name in attributes:
                raise ModelError(self._line, f"the attribute {name!r} is given twice. Keep one.")
            attributes[name] = self._value()
            more = bool(self._accept(","))
        return attributes

    def _assigned(self) -> str:
        name = self._expect("the name of an attribute, as in name = value", "name").text
        self._expect(f"'=' after {name}", "=")
        return name

    def _value(self) -> AttributeValue:
        if not self._accept("("):
            return self._text()
        values: list[str] = []
        while not values or self._accept(","):
            if nested := self._accept("("):
                raise ModelError(nested.line, "lists of values cannot nest: the limit is one pair of parentheses.")
            values.append(self._text())
        self._expect("',' or ')'", ")")
        return tuple(values)

    def _text(self) -> str:
        token = self._expect(_VALUE, "name", "number", "string")
        parts = [token.text]
        while token.kind == "string" and (adjacent := self._accept("string")):
            parts.append(adjacent.text)
        return "".join(parts)
