"""The objects that a model's files would construct, found by reading their statements without running them.

In a UFO model each ``Particle(…)``, ``Vertex(…)`` and so on adds itself to a global list. So the model is the list of
all calls of these constructors, in order, and each call is kept as a ``Declaration``. Only imports, assignments of
plain values, and branches on such values are understood. Any other statement might change the model, and is refused.
"""

import ast
import builtins
import operator
import os
import reprlib
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hopfqft.formats.ufo.sources import MOST_BYTES, UNDECODED, Place, read_statements
from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.formulas import MOST_CHARACTERS, Formula, read_formula
from hopfqft.foundations.products import MOST_NESTING

REQUIRED = ("particles", "parameters", "couplings", "lorentz", "vertices")
_OPTIONAL = ("coupling_orders", "function_library")
#: Code, and data on which no graph depends. Files whose names begin with ``CT_`` hold counterterms, and are not read.
_UNREAD = ("object_library", "write_param_card", "build_restrict", "propagators", "decays", "form_factors", "running")
#: The arguments of each constructor, in order.
_SIGNATURES = {
    "Particle": "pdg_code name antiname spin color mass width texname antitexname charge line propagating "
    "goldstoneboson",
    "Parameter": "name nature type value texname lhablock lhacode",
    "Coupling": "name value order",
    "Lorentz": "name spins structure",
    "Vertex": "name particles color lorentz couplings",
    "CouplingOrder": "name expansion_order hierarchy perturbative_expansion",
    "Function": "name arguments expression",
}
_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda a, b: (Fraction(a) if type(a) is int else a) / b,
}
_COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
}
NUMBERS = (int, Fraction, float, complex)
_LARGEST = 10**300
_NO_DEFAULT: Any = object()
_NEVER_RUN = (
    "A model is read and never run, so it may hold only imports, assignments of plain values and objects, and "
    "conditions on plain values."
)


@dataclass(eq=False, repr=False, slots=True)
class Declaration:
    """One call of the constructor ``kind``, with its ``arguments`` and the line in which each stands.

    The call ``x.anti()`` gives a Particle without arguments, whose ``anti`` is the declaration of x.
    """

    kind: str
    place: Place
    arguments: dict[str, Any] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    anti: "Declaration | None" = None

    def __repr__(self) -> str:
        return f"a {self.kind}"

    def error(self, argument: str, cause: object) -> InputError:
        return Place(self.place.path, self.lines.get(argument, self.place.line)).error(cause)

    def get(self, argument: str, fits: Callable[[Any], object], wanted: str, default: Any = _NO_DEFAULT) -> Any:
        """The value of an argument, which must pass the test ``fits``. ``wanted`` describes that test for the error."""
        value = self.arguments.get(argument)
        if value is None and default is not _NO_DEFAULT:
            return default
        if argument not in self.arguments:
            raise self.place.error(f"this {self.kind} needs the argument {argument}.")
        if not fits(value):
            raise self.error(argument, f"{argument} must be {wanted}, not {reprlib.repr(value)}.")
        return value

    def text(self, argument: str, default: Any = _NO_DEFAULT) -> str:
        text: str = self.get(argument, lambda value: type(value) is str, "a string", default)
        if UNDECODED in text:
            raise self.error(argument, f"{argument} has a byte of an unknown code page. Save the file as UTF-8.")
        return text

    def integer(self, argument: str, default: Any = _NO_DEFAULT) -> Any:
        return self.get(argument, lambda value: type(value) is int, "an integer", default)

    def listed(self, argument: str, kind: str | type) -> list[Any]:
        """An argument that is a list of objects of one kind, or of values of one type."""
        wanted = f"a list of {kind.__name__ if isinstance(kind, type) else kind}"
        return list(self.get(argument, lambda value: is_list(value, kind), wanted))

    def formula(self, argument: str, text: str | None = None) -> Formula:
        """An argument parsed as a formula. If ``text`` is given, that is parsed, and errors point at the argument."""
        text = self.text(argument) if text is None else text
        try:
            return read_formula(text)
        except InputError as error:
            raise self.error(argument, f"the {argument} {reprlib.repr(text)} is not understood: {error}") from None


def is_a(value: Any, kind: str | type) -> bool:
    return type(value) is kind or (type(value) is Declaration and value.kind == kind)


def is_list(value: Any, kind: str | type) -> bool:
    return type(value) in (list, tuple) and all(is_a(each, kind) for each in value)


@dataclass(frozen=True)
class Unread:
    """A stand-in for what is known only by name: a module that is not read, a member of one, or a Python built-in."""

    name: str


@dataclass(eq=False, repr=False)
class _Module:
    path: str
    names: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return "a module"


class _MissingModuleError(InputError):
    """An import of a file that does not exist. A ``try`` statement in the model may catch it, as an ImportError."""


class Declarations:
    """All that a folder declares: its ``objects`` by kind, and the ``settings`` of its ``__init__.py``."""

    def __init__(self, folder: str) -> None:
        self.objects: dict[str, list[Declaration]] = {kind: [] for kind in _SIGNATURES}
        self._folder = folder
        self._modules: dict[str, _Module] = {}
        self._depth = self._size = 0
        for name in (*REQUIRED, *_OPTIONAL, "__init__"):
            if os.path.isfile(self._path(name)):
                self._read(name)
        self.settings = self._modules["__init__"].names if "__init__" in self._modules else {}

    def _path(self, name: str) -> str:
        return os.path.join(self._folder, f"{name}.py")

    def _read(self, name: str) -> _Module:
        if name not in self._modules:
            module = self._modules[name] = _Module(self._path(name))
            statements = read_statements(module.path)
            self._size += os.path.getsize(module.path)
            if self._size > 4 * MOST_BYTES:
                raise LimitError(f"{self._folder} has more than {4 * MOST_BYTES >> 20} MiB, the limit for a UFO model.")
            try:
                self._follow(statements, module)
            except _MissingModuleError as error:  # whoever imports this file must not go on without the rest of it
                raise InputError(str(error)) from None
        return self._modules[name]

    def _imported(self, name: str, place: Place) -> _Module | Unread:
        if name in _UNREAD or name.lower().startswith("ct_"):
            return Unread(name)
        if name.isidentifier() and os.path.isfile(self._path(name)):
            return self._read(name)
        if name in _OPTIONAL or name.partition(".")[0] in sys.stdlib_module_names:
            return Unread(name)
        raise _MissingModuleError(f"{place}: {name} is imported, but the model has no file {name}.py.")

    # Statements

    def _follow(self, statements: list[ast.stmt], module: _Module) -> None:
        self._depth += 1
        try:
            for statement in statements:
                place = Place(module.path, statement.lineno)
                if self._depth > MOST_NESTING:
                    raise place.error(f"imports and blocks nest deeper than the limit of {MOST_NESTING}.")
                self._statement(statement, module, place)
        finally:
            self._depth -= 1

    def _statement(self, statement: ast.stmt, module: _Module, place: Place) -> None:
        match statement:
            case ast.Assign([ast.Name(name)], node):
                value = module.names[name] = self._value(node, module, 0)
                if name.startswith("all_") and value != Unread(name):
                    raise place.error(f"{name} is replaced. {_NEVER_RUN}")
            case ast.Assign([ast.Attribute(_, "loop_particles" | "counterterm")]):
                pass
            case ast.Assign([ast.Attribute(owner, "propagator")], node):
                if not is_a(particle := self._value(owner, module, 0), "Particle"):
                    raise place.error("only a Particle has a propagator.")
                particle.arguments["propagator"] = self._value(node, module, 0)
            case ast.Pass() | ast.Expr(ast.Constant() | ast.Call(ast.Name("print"))):
                pass
            case ast.Expr(ast.Call() as call):
                self._value(call, module, 0)
            case ast.Import(aliases) | ast.ImportFrom(None, aliases):
                module.names |= {each.asname or each.name: self._imported(each.name, place) for each in aliases}
            case ast.ImportFrom(str(name), [ast.alias("*")]):
                source = self._imported(name, place)
                module.names |= source.names if isinstance(source, _Module) else {}
            case ast.ImportFrom(str(name), aliases):
                source = self._imported(name, place)
                for each in aliases:  # the functions that a file imports serve only its formulas
                    found = Unread(each.name) if name == "function_library" else _member(source, each.name, place)
                    module.names[each.asname or each.name] = found
            case ast.If(test, body, otherwise):
                self._follow(body if self._holds(test, module, 0) else otherwise, module)
            case ast.Try(body, [handler], otherwise, []):
                try:
                    self._follow(body, module)
                except _MissingModuleError:
                    otherwise = handler.body
                self._follow(otherwise, module)
            case _:
                raise place.error(f"this statement is not understood. {_NEVER_RUN}")

    # Values

    def _value(self, node: Any, module: _Module, depth: int) -> Any:
        kind, depth = type(node), depth + 1
        if kind is ast.Constant and type(node.value) is str:
            return node.value
        place = Place(module.path, node.lineno)
        if depth > MOST_NESTING:
            raise place.error(f"this expression nests deeper than the limit of {MOST_NESTING}.")
        if kind is ast.Constant:
            return _bounded(node.value, place) if type(node.value) in NUMBERS else node.value
        if kind is ast.Name:
            return module.names[node.id] if node.id in module.names else self._unassigned(node.id, module, place)
        if kind is ast.Attribute:
            return _member(self._value(node.value, module, depth), node.attr, place)
        if kind is ast.List or kind is ast.Tuple:
            return tuple([self._value(each, module, depth) for each in node.elts])
        if kind is ast.Dict and None not in node.keys:
            keys = [self._value(each, module, depth) for each in node.keys]
            return _dictionary(keys, [self._value(each, module, depth) for each in node.values], place)
        if kind is ast.Call:
            return self._called(node, module, depth, place)
        if kind is ast.UnaryOp and type(node.op) in (ast.USub, ast.UAdd):
            sign = -1 if type(node.op) is ast.USub else 1
            return _calculated(ast.Mult, sign, self._value(node.operand, module, depth), place)
        if kind is ast.BinOp and type(node.op) in _ARITHMETIC:
            left, right = self._value(node.left, module, depth), self._value(node.right, module, depth)
            return _calculated(type(node.op), left, right, place)
        return self._logical(node, module, depth, place)

    def _unassigned(self, name: str, module: _Module, place: Place) -> Any:
        if name in self._modules:  # a package knows its modules unasked
            return self._modules[name]
        if name == "__name__":
            return os.path.basename(module.path).removesuffix(".py")
        return Unread(name) if name in vars(builtins) else _member(module, name, place)

    def _holds(self, node: ast.expr, module: _Module, depth: int) -> bool:
        return bool(_plain(self._value(node, module, depth), Place(module.path, node.lineno)))

    def _logical(self, node: ast.expr, module: _Module, depth: int, place: Place) -> Any:
        """As in Python, what cannot change the value is not evaluated."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return not self._holds(operand, module, depth)
            case ast.IfExp(test, body, otherwise):
                return self._value(body if self._holds(test, module, depth) else otherwise, module, depth)
            case ast.BoolOp(word, [*first, last]):
                values = (_plain(self._value(each, module, depth), place) for each in first)
                for value in values:
                    if bool(value) == isinstance(word, ast.Or):
                        return value
                return self._value(last, module, depth)
            case ast.Compare(left, relations, rights):
                values = (_plain(self._value(each, module, depth), place) for each in (left, *rights))
                return all(
                    _compared(type(r), *pair, place) for r, pair in zip(relations, pairwise(values), strict=True)
                )
        raise place.error(f"this expression is not understood. {_NEVER_RUN}")

    def _called(self, call: ast.Call, module: _Module, depth: int, place: Place) -> Any:
        if isinstance(call.func, ast.Attribute) and call.func.attr == "anti" and not call.args and not call.keywords:
            if not is_a(particle := self._value(call.func.value, module, depth), "Particle"):
                raise place.error("only a Particle has an antiparticle.")
            return particle.anti or Declaration("Particle", place, anti=particle)
        function = self._value(call.func, module, depth)
        name = function.name if isinstance(function, Unread) else ""
        if name in ("CTVertex", "CTParameter"):
            return Unread(name)
        if name == "Fraction" and len(call.args) == 2 and not call.keywords:
            above, below = (self._value(each, module, depth) for each in call.args)
            return _calculated(ast.Div, above, below, place)
        if name not in _SIGNATURES:
            raise place.error(f"this call is not understood. {_NEVER_RUN}")
        positions = _SIGNATURES[name].split() if call.args else []
        given = [*zip(positions, call.args, strict=False), *((each.arg, each.value) for each in call.keywords)]
        declaration = Declaration(name, place)
        for argument, node in given:
            if argument is None or argument in declaration.arguments:
                raise place.error(f"{argument} is given twice." if argument else f"** is not understood. {_NEVER_RUN}")
            declaration.arguments[argument] = self._value(node, module, depth)
            declaration.lines[argument] = node.lineno
        if len(call.args) > len(positions):
            raise place.error(f"a {name} takes at most {len(positions)} arguments without names.")
        self.objects[name].append(declaration)
        return declaration


def _member(owner: Any, name: str, place: Place) -> Any:
    if type(owner) is _Module and name in owner.names:
        return owner.names[name]
    if type(owner) is Unread or (type(owner) is _Module and (name in _SIGNATURES or name.startswith("all_"))):
        return Unread(name)
    if type(owner) is _Module:
        raise place.error(unknown("name", name[:60], owner.names, f"Names in {os.path.basename(owner.path)}"))
    raise place.error(f"the attribute {name} is not understood. {_NEVER_RUN}")


def _plain(value: Any, place: Place) -> Any:
    """A value on which a condition may rest: a number, a string, a truth value or None, or a list of those."""
    for each in value if type(value) is tuple else [value]:
        if type(each) not in (*NUMBERS, str, bool, type(None)):
            what = each.name if type(each) is Unread else reprlib.repr(each)
            raise place.error(f"this condition rests on {what}, whose value is not known. {_NEVER_RUN}")
    return value


def _compared(relation: type, left: Any, right: Any, place: Place) -> bool:
    if relation not in (ast.Is, ast.IsNot) or {type(left), type(right)} & {bool, type(None)}:
        with suppress(TypeError):
            return bool(_COMPARISONS[relation](left, right))
    raise place.error(f"{reprlib.repr(left)} and {reprlib.repr(right)} cannot be compared in this way.")


def _dictionary(keys: list[Any], values: list[Any], place: Place) -> dict[Any, Any]:
    if not all(type(key) in (str, int) or is_list(key, int) for key in keys):
        raise place.error("a key must be a string, an integer or a tuple of integers.")
    if len(found := dict(zip(keys, values, strict=True))) < len(keys):
        raise place.error("a key occurs twice, so that one of its values would be lost. Keep one.")
    return found


def _calculated(operation: type, left: Any, right: Any, place: Place) -> Any:
    if operation is ast.Add and type(left) is type(right) is str:
        if len(left) + len(right) > MOST_CHARACTERS:
            raise place.error(f"this string is longer than the limit of {MOST_CHARACTERS:,} characters.")
        return left + right
    if type(left) not in NUMBERS or type(right) not in NUMBERS:
        raise place.error(f"arithmetic is understood only on numbers. {_NEVER_RUN}")
    if operation is ast.Div and not right:
        raise place.error("this divides by zero.")
    return _bounded(_ARITHMETIC[operation](left, right), place)


def _bounded(number: Any, place: Place) -> Any:
    if not (abs(number.real) < _LARGEST > abs(number.imag) and getattr(number, "denominator", 1) < _LARGEST):
        raise place.error("this number is beyond the limit of 300 digits.")
    return number
