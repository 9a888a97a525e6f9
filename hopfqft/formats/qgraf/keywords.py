"""Compiling the diagram section of a style into instructions for a ``Printer``.

A *keyword*, such as ``<field>``, prints something of the diagram. A *function*, such as ``[mass]``, prints an attribute
or a constant of the model. With ``dual-`` in front, either refers to the conjugate field or to the other end of the
line.
"""

from collections.abc import Callable, Sequence

from hopfqft.formats.model_files.tokens import ModelError
from hopfqft.formats.qgraf.control import not_among
from hopfqft.formats.qgraf.declarations import DeclaredTheory
from hopfqft.formats.qgraf.diagram import COLUMN_NUMBERS
from hopfqft.formats.qgraf.printer import CHANGES, COUNTS, LOOPS, MOST_PRINTED, OPERATIONS, too_much_text
from hopfqft.formats.qgraf.style import OVER_FIELDS, Function, Keyword, Piece

_CONSTANT, _FIELD, _VERTEX = "constant", "field", "vertex"


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def constant(function: Function, model: DeclaredTheory) -> str:
    """The value of ``[name]`` as a constant of the model. If it is none, the error says where the name may stand."""
    line, name = function
    value = model.theory.constants.get(name)
    if isinstance(value, tuple):
        raise ModelError(line, f"the constant {name} is a list. Give it one value.")
    if value is not None:
        return value
    known = [*model.theory.constants, *model.names(_FIELD), *model.names(_VERTEX)]
    if name.removeprefix("dual-") not in known:
        raise not_among(line, "function or constant", name, known)
    raise ModelError(
        line,
        f"[{name}] cannot stand here. The function of a field or a propagator needs a loop over legs, propagators or "
        "rays, and that of a vertex any loop. dual- is for field functions, and for vertex functions of propagators.",
    )


class Program:
    """A compiled diagram section: the instructions in ``code``, and the ``texts`` that they refer to by position.

    ``compares`` is true if a keyword such as ``<new_topology>`` needs each diagram compared with the one before.
    """

    def __init__(self, section: list[Piece], model: DeclaredTheory, momenta: Sequence[str]) -> None:
        """``momenta`` holds the prefix of the loop momenta, such as k, and then the name of each leg's momentum."""
        self.code: list[int] = []
        self.texts = [encoded(name) for name in momenta]
        self.compares = False
        self._model = model
        self._functions = {kind: set(model.names(kind)) for kind in (_FIELD, _VERTEX)}
        self._tables: dict[tuple[str, bool], int] = {}
        self._size = 0
        self._add(section, "diagram")

    def _add(self, pieces: list[Piece], place: str) -> None:
        """Compile the section or loop named ``place``. Fixed text goes with the instruction before it."""
        last, text = self._instruction("text"), list[str]()
        for piece in pieces:
            if isinstance(piece, str):
                text.append(piece)
            elif isinstance(piece, Function) and self._kind(piece, place) == _CONSTANT:
                text.append(constant(piece, self._model))
            elif isinstance(piece, Keyword) and piece.name == "back" and text and text[-1][-1:].isascii() and text[-1]:
                text[-1:] = [text[-1][:-1]] if len(text[-1]) > 1 else []  # most only join two lines of the style
            else:
                self.code[last + 4], text = self._store(text), []
                last = self._keyword(piece, place) if isinstance(piece, Keyword) else self._function(piece, place)
        self.code[last + 4] = self._store(text)

    def _instruction(self, operation: str, first: int = 0, second: int = 0, other_end: bool = False) -> int:
        self.code += [OPERATIONS.index(operation), first, second, int(other_end), 0]
        return len(self.code) - 5

    def _store(self, parts: list[str]) -> int:
        self._size += sum(map(len, parts))
        if self._size > MOST_PRINTED:
            raise too_much_text()
        self.texts.append(encoded("".join(parts)))
        return len(self.texts) - 1

    def _table(self, name: str, values: Callable[[], Sequence[str]], conjugated: bool = False) -> int:
        """Store the ``values`` as consecutive texts, once for each ``name``, and give the position of the first.

        If ``conjugated``, there is one value for each field, and each field gets that of its conjugate.
        """
        if (name, conjugated) not in self._tables:
            self._tables[name, conjugated], texts = len(self.texts), values()
            if conjugated:
                by_name = dict(zip((field.name for field in self._model.theory.fields), texts, strict=True))
                texts = [by_name[field.conjugate] for field in self._model.theory.fields]
            for text in texts:
                self._store([text])
        return self._tables[name, conjugated]

    def _keyword(self, keyword: Keyword, place: str) -> int:
        name, fields = keyword.name.removeprefix("dual-"), self._model.theory.fields
        dual = name != keyword.name
        turned = dual != (place == "out_loop")  # at its vertex, an outgoing leg is an incoming conjugate
        if keyword.body is not None:
            at = self._instruction("loop", LOOPS.index(name))
            self._add(keyword.body, name)
            self.code[at + 2] = len(self.code)
            return at
        match name:
            case "back":
                return self._instruction("back", keyword.line)
            case "diagram_index":
                return self._instruction("index")
            case "sign" | "minus":
                return self._instruction("sign", self._table(name, lambda: ["+" * (name == "sign"), "-"]))
            case "symmetry_factor" | "symmetry_number":
                return self._instruction("symmetry", self._table(name, lambda: ["1/" * (name == "symmetry_factor")]))
            case "momentum":
                return self._instruction("momentum", -1 if turned else 1)
            case "field":
                table = self._table(name, lambda: [field.name for field in fields], turned)
                return self._instruction("value", COLUMN_NUMBERS["field"], table)
            case "field_sign":
                table = self._table(name, lambda: ["+-"[field.odd] for field in fields])
                return self._instruction("value", COLUMN_NUMBERS["field"], table)
        if name in COLUMN_NUMBERS:
            return self._instruction("number", COLUMN_NUMBERS[name], 0, dual)
        self.compares |= name in CHANGES
        return self._instruction("count", (COUNTS + CHANGES).index(name))

    def _kind(self, function: Function, place: str) -> str:
        """Whether ``[name]`` in this place belongs to a field or to a vertex. Anything else is taken for a constant."""
        name = function.name.removeprefix("dual-")
        dual, kinds = name != function.name, []
        if name in self._model.theory.constants and not dual:
            kinds.append(_CONSTANT)
        if name in self._functions[_FIELD] and place in OVER_FIELDS and (not dual or self._model.is_by_side(name)):
            kinds.append(_FIELD)
        if name in self._functions[_VERTEX] and (place == "propagator_loop" if dual else place != "diagram"):
            kinds.append(_VERTEX)
        if len(kinds) > 1:
            raise ModelError(function.line, f"the model gives {name} to a {' and to a '.join(kinds)}. Rename one.")
        return kinds[0] if kinds else _CONSTANT

    def _function(self, function: Function, place: str) -> int:
        name, kind = function.name.removeprefix("dual-"), self._kind(function, place)
        dual = name != function.name
        turned = kind == _FIELD and dual != (place == "out_loop")
        table = self._table(f"{kind} {name}", lambda: self._model.values(kind, name, function.line), turned)
        column = COLUMN_NUMBERS["field" if kind == _FIELD else "kind"]
        return self._instruction("value", column, table, dual and kind == _VERTEX)
