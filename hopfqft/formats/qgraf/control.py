"""Parsing a control file: statements ``keyword = value;`` in a fixed order.

Only their order and form are checked here. ``selection`` and ``conditions`` check them against the model.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from hopfqft.formats.model_files.text import read_text
from hopfqft.formats.model_files.tokens import COMMENT, LINE_END, ModelError, Parser
from hopfqft.formats.qgraf.options import OPTIONS
from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.products import NAME
from hopfqft.theories.request import Bounds

#: The version of QGRAF whose files these are.
VERSION_READ = "3.6.10"
MOST_BYTES = 2**20
MOST_OUTPUTS = 4
MOST_CONDITIONS = 1000
MOST_LEGS = MOST_LOOPS = 100

#: The statements in their order. Those of one group may come in any order.
_ORDER = (
    "config",
    "messages",
    "output_dir style_dir model_dir",
    "output style",
    "model",
    "in",
    "out",
    "loops",
    "loop_momentum",
    "options",
    "index_offset partition",
    "true false",
)
_RANK = {keyword: rank for rank, group in enumerate(_ORDER) for keyword in group.split()}
_REQUIRED = ("model", "in", "out", "loops", "loop_momentum", "options")
_REPEATED = ("output", "style", "true", "false")
_DISPLAYS = ("noinfo", "info", "verbose")
_CONFIG = (*_DISPLAYS, "nolist", "noblanks", "lf", "flush", "delete")
_UNCONFIRMED = ("zero_momentum", "nobridge", "nosbridge")
_INTEGER = re.compile("[+-]?[0-9]{1,18}")
_FACTOR = re.compile(r" ?([0-9]{1,9}) ?\^ ?(?:([0-9]{1,9})|\( ?([0-9]{1,9}) ?([+-]?) ?\))(?= |$)")
_BEFORE_COMMENT = re.compile(r"(?:[^'%#]|'[^']*')*+")
_SHOWN = 60

_T = TypeVar("_T")


class Statement(NamedTuple):
    """A statement's ``lines`` as typed. For ``output`` and ``style``, ``output`` is the number of the output file."""

    lines: list[str]
    output: int | None = None


class Leg(NamedTuple):
    line: int
    field: str
    momentum: str | None


class Condition(NamedTuple):
    """``true = operator[arguments];``, or ``false``."""

    line: int
    wanted: bool
    operator: str
    arguments: list[str | int]


@dataclass
class Control:
    """What a control file says.

    ``read`` fills it statement by statement. So if it fails, the file for ``messages`` may be known already, and can
    take the error.
    """

    path: str
    statements: list[Statement] = field(default_factory=list)
    #: Where each keyword last occurred.
    line: dict[str, int] = field(default_factory=dict)
    config: list[str] = field(default_factory=list)
    messages: str = ""
    outputs: list[str] = field(default_factory=list)
    styles: list[str] = field(default_factory=list)
    model: str = ""
    submodel: str | None = None
    incoming: list[Leg] = field(default_factory=list)
    outgoing: list[Leg] = field(default_factory=list)
    loops: range = range(0)
    loop_momentum: str = ""
    options: list[str] = field(default_factory=list)
    index_offset: int = 0
    partition: dict[int, Bounds] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)

    def read(self) -> None:
        """Parse the file at ``path`` into this object. Faults raise :class:`ModelError`."""
        _Parser(read_text(self.path, MOST_BYTES, "control file"), self).read()
        legs = self.incoming + self.outgoing
        if not 1 <= len(legs) <= MOST_LEGS:
            raise ModelError(self.line["in"], f"a process needs from 1 to {MOST_LEGS} legs, and this has {len(legs)}.")
        if len({leg.momentum is None for leg in legs}) > 1:
            bare = next(leg for leg in legs if leg.momentum is None)
            raise ModelError(bare.line, f"{bare.field} has no momentum. Name the momenta of all legs, or of none.")
        if len(legs) + 2 * min(self.loops) < 3:
            raise ModelError(self.line["loops"], "legs + 2 * loops must be at least 3. Begin with one loop.")

    @property
    def listed(self) -> list[int]:
        """The numbers of the outputs that are written."""
        return [] if "nolist" in self.config else [number for number, name in enumerate(self.outputs) if name]


def unconfirmed(line: int, name: str) -> ModelError:
    return ModelError(line, f"{name} is not part of QGRAF {VERSION_READ}, and its meaning is unconfirmed. Remove it.")


def not_among(line: int, what: str, name: str, known: list[str]) -> ModelError:
    if name in _UNCONFIRMED:
        return unconfirmed(line, name)
    message = str(unknown(what, name[:_SHOWN], known, "The choices are"))
    return ModelError(line, "u" + message[1:])


class _Parser(Parser):
    """One token of lookahead. Nothing in the grammar nests."""

    def __init__(self, text: str, control: Control) -> None:
        super().__init__(text)
        self._lines = LINE_END.split(text)
        self._control = control
        self._folders: dict[str, str] = {}
        self._keyword = ""

    def read(self) -> None:
        control = self._control
        while self.next is not None:
            if self.next.line == self.last_line:
                raise ModelError(self.last_line, f"found {self.next} after ';'. Begin each statement on a new line.")
            self.line = self.next.line
            self._begin(self.text("a statement, as in loops = 1;", "name"))
            self.expect(f"'=' after {self._keyword}", "=")
            output = self._value()
            self.expect(f"the ';' that ends the statement {self._keyword}", ";")
            control.statements.append(Statement(list(self._typed()), output))
        self._check_before(len(_ORDER), None)

    def _typed(self) -> Iterator[str]:
        for line in self._lines[self.line - 1 : self.last_line]:
            if not COMMENT.match(line) and (code := _BEFORE_COMMENT.match(line)):
                yield re.sub("[\ufeff\x1a]", "", code[0]).rstrip()

    def _begin(self, keyword: str) -> None:
        if keyword not in _RANK:
            raise not_among(self.line, "statement", keyword, list(_RANK))
        seen = self._control.line
        if keyword in seen and keyword not in _REPEATED:
            raise ModelError(self.line, f"{keyword} is already given in line {seen[keyword]}. Keep one.")
        if _RANK[keyword] < _RANK.get(self._keyword, 0):
            raise ModelError(self.line, f"the statement {keyword} must come before {self._keyword}.")
        self._check_before(_RANK[keyword], self.line)
        self._keyword, seen[keyword] = keyword, self.line

    def _check_before(self, rank: int, line: int | None) -> None:
        """Refuse a file that lacks a required statement which must come before those of this ``rank`` in ``_ORDER``."""
        control = self._control
        if rank > _RANK["output"] and len(control.outputs) != len(control.styles):
            raise ModelError(self.line, "each output statement needs one style statement beside it.")
        for keyword in _REQUIRED:
            if _RANK[keyword] < rank and keyword not in control.line:
                order = ", ".join(_REQUIRED)
                raise ModelError(line, f"the statement {keyword} is due. These are needed, in this order: {order}.")

    def _value(self) -> int | None:
        """Read what follows the '=', and give the number of the output that it is about."""
        control, keyword = self._control, self._keyword
        match keyword:
            case "config":
                control.config = self._words("configuration", list(_CONFIG))
                if len(set(_DISPLAYS).intersection(control.config)) > 1:
                    raise ModelError(self.line, f"config takes only one of {', '.join(_DISPLAYS)}.")
            case "messages":
                control.messages = self._file()
            case "output_dir" | "style_dir" | "model_dir":
                self._folders[keyword.removesuffix("_dir")] = self._file()
            case "output" | "style":
                return self._pair_member()
            case "model":
                self._model()
            case "in":
                control.incoming = self._list(self._leg)
            case "out":
                control.outgoing = self._list(self._leg)
            case "loops":
                control.loops = self._loops()
            case "loop_momentum":
                control.loop_momentum = token.text if (token := self.accept("name")) else ""
            case "options":
                control.options = self._words("option", list(OPTIONS))
            case "index_offset":
                control.index_offset = self._count()
            case "partition":
                control.partition = self._partition()
            case _:
                self._condition()
        return None

    def _list(self, item: Callable[[], _T]) -> list[_T]:
        return [] if self.sees(";") else self.separated(item)

    def _words(self, what: str, known: list[str]) -> list[str]:
        def word() -> str:
            token = self.expect("a name", "name")
            if token.text not in known:
                raise not_among(token.line, what, token.text, known)
            return token.text

        return list(dict.fromkeys(self._list(word)))

    def _integer(self, wanted: str) -> int:
        token = self.expect(wanted, "number")
        if not _INTEGER.fullmatch(token.text):
            raise ModelError(token.line, f"expected a whole number of at most 18 digits, but found {token}.")
        return int(token.text)

    def _count(self) -> int:
        if (number := self._integer("a whole number")) < 0:
            raise ModelError(self.last_line, f"{self._keyword} cannot be negative.")
        return number

    def _file(self) -> str:
        """Adjacent strings, joined. The name may be empty."""
        name = "" if self.sees(";") else self.text("a 'file name'", "string").strip()
        name = name.replace(" ", "") if "noblanks" in self._control.config else name
        folder = self._folders.get(self._keyword)
        return f"{folder.removesuffix('/')}/{name}" if folder and name else name

    def _pair_member(self) -> int:
        """Read an ``output`` or a ``style`` statement. They come in pairs, and the number of the pair is returned."""
        control = self._control
        own, other = (control.outputs, control.styles)[:: 1 if self._keyword == "output" else -1]
        if len(own) > len(other):
            raise ModelError(self.line, "each output statement needs one style statement beside it.")
        if len(own) == MOST_OUTPUTS:
            raise ModelError(self.line, f"there can be at most {MOST_OUTPUTS} outputs.")
        own.append(self._file())
        if len(own) == len(other) and control.outputs[-1] and not control.styles[-1] and "nolist" not in control.config:
            raise ModelError(self.line, f"the output {control.outputs[-1]} needs a style file.")
        return len(own) - 1

    def _model(self) -> None:
        words: list[str] = []
        while len(words) < 2 and (token := self.accept("name", "word")):
            words.append(token.text)
        match = re.fullmatch(rf"({NAME}) ?//", " ".join(words))
        if words and not match:
            raise ModelError(self.line, "the model is given as model = 'file'; or as model = submodel // 'file';")
        self._control.submodel = match[1] if match else None
        self._control.model = self._file()
        if not self._control.model:
            raise ModelError(self.line, "the model needs the name of a file.")

    def _leg(self) -> Leg:
        token, momentum = self.expect("the name of a field", "name"), None
        if self.accept("["):
            momentum = self.text("the name of a momentum (letters, digits and _)", "name")
            self.expect("']'", "]")
        return Leg(token.line, token.text, momentum)

    def _loops(self) -> range:
        first = last = self._count()
        if self.next and self.next.text in ("to", "thru"):
            self.expect("to or thru, without quotes", "name")
            last = self._count()
        if max(first, last) > MOST_LOOPS:
            raise ModelError(self.line, f"there can be at most {MOST_LOOPS} loops.")
        return range(first, last + 1) if first <= last else range(first, last - 1, -1)

    def _partition(self) -> dict[int, Bounds]:
        words = []
        while token := self.accept("word", "number", "sign", "(", ")"):
            words.append(token.text)
        text, at, spans = " ".join(words), 0, dict[int, Bounds]()
        while at < len(text) or not spans:
            if not (match := _FACTOR.match(text, at)) or int(match[1]) < 3 or int(match[1]) in spans:
                raise ModelError(
                    self.line, "a partition names degrees from 3, each once, as in partition = 3^2 4^(1+) 5^(1-);"
                )
            number, side, at = int(match[2] or match[3]), match[4], match.end()
            spans[int(match[1])] = Bounds(None if side == "-" else number, None if side == "+" else number)
        return spans

    def _condition(self) -> None:
        def argument() -> str | int:
            return token.text if (token := self.accept("name")) else self._integer("a name or a whole number")

        conditions = self._control.conditions
        if len(conditions) == MOST_CONDITIONS:
            raise ModelError(self.line, f"there are more conditions than the limit of {MOST_CONDITIONS}.")
        operator = self.text("an operator, as in iprop[A, 0, 0]", "name")
        self.expect(f"'[' after {operator}", "[")
        conditions.append(Condition(self.line, self._keyword == "true", operator, self._list(argument)))
        self.expect("',' or ']'", "]")
