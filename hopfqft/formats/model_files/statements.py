"""The grammar of a model file: from tokens to statements."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from hopfqft.formats.model_files.tokens import ModelError, Parser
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
    """``[; name = value]`` or ``[;; name = value]``: the value for whatever gives none of its own.

    The ``mark`` is the semicolons. A field function can have two ``values``: for real fields, and for charged ones.
    """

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
    parser = _Parser(text)
    while parser.next is not None:
        yield parser.statement()


class _Parser(Parser):
    """Recursive descent with one token of lookahead. Nothing in the grammar nests. Keywords may be in any case."""

    def unexpected(self, wanted: str) -> ModelError:
        if self.next is None or (self.next.kind == "[" and self.next.line > self.line):
            return ModelError(self.line, "the statement that begins here is not closed. End it with ']'.")
        return super().unexpected(wanted)

    def statement(self) -> Statement:
        assert self.next is not None
        self.line = self.next.line
        if self.next.kind == "name" and self.next.text.lower() in ("sector", "submodel", "end"):
            word = self.text("a block", "name").lower()
            self.expect(f"'[' after {word}", "[")
            statement: Statement = Boundary(self.line, word, self.text("a name", "name"))
        else:
            self.expect("a statement in square brackets, or a comment that begins with %", "[")
            statement = self._body()
        self.expect("',' or ']'" if isinstance(statement, Propagator | Interaction | Declaration) else "']'", "]")
        return statement

    def _body(self) -> Statement:
        if mark := self.accept(";", ";;"):
            return Default(self.line, mark.text, self._assigned(), tuple(self.separated(self._value)))
        first = self.text("a name", "name")
        if self.accept("="):
            return Constant(self.line, first, self._value())
        if first.lower() == "integer" and (second := self.accept("name")):
            self.expect("'::'", "::")
            return Declaration(self.line, f"{first} {second.text}".lower(), self._names())
        if self.accept("::"):
            return Declaration(self.line, first.lower(), self._names())
        return self._fields(first)

    def _names(self) -> tuple[str, ...]:
        return tuple(self.separated(lambda: self.text("a name", "name"))) if self.sees("name") else ()

    def _fields(self, first: str) -> Propagator | Interaction:
        fields = [first]
        while self.accept(","):
            if len(fields) == 2 and self.next and self.next.text in _SIGNS:
                odd = _SIGNS[self.text("a sign without quotes", "sign", "number")]
                keywords = self.separated(lambda: self.text("a keyword", "name").lower()) if self.accept(",") else []
                return Propagator(self.line, tuple(fields), self._attributes(), odd, tuple(keywords))
            sign = ", or the sign + or - of a propagator" if len(fields) == 2 else ""
            fields.append(self.text(f"the name of a field (letters, digits and _){sign}", "name"))
        return Interaction(self.line, tuple(fields), self._attributes())

    def _attributes(self) -> dict[str, AttributeValue]:
        attributes: dict[str, AttributeValue] = {}
        more = bool(self.accept(";")) and not self.sees("]")
        while more:
            name = self._assigned()
            if name in attributes:
                raise ModelError(self.line, f"the attribute {name!r} is given twice. Keep one.")
            attributes[name] = self._value()
            more = bool(self.accept(","))
        return attributes

    def _assigned(self) -> str:
        name = self.text("the name of an attribute, as in name = value", "name")
        self.expect(f"'=' after {name}", "=")
        return name

    def _value(self) -> AttributeValue:
        if not self.accept("("):
            return self.text(_VALUE, "name", "number", "string")
        values = self.separated(self._member)
        self.expect("',' or ')'", ")")
        return tuple(values)

    def _member(self) -> str:
        if nested := self.accept("("):
            raise ModelError(nested.line, "lists of values cannot nest: the limit is one pair of parentheses.")
        return self.text(_VALUE, "name", "number", "string")
