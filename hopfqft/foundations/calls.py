"""Error messages that show the right call when a function's arguments are swapped or misplaced.

Nothing is checked until a call has failed. Then its arguments are compared with the signature and the annotations. If
they do not fit, but would in another arrangement, the error shows that arrangement. It is never run.
"""

import difflib
import inspect
import operator
import typing
from collections.abc import Callable, Iterator, Mapping
from functools import wraps
from inspect import Parameter, Signature
from itertools import combinations, permutations
from types import UnionType
from typing import Any, NamedTuple, TypeVar, cast

from hopfqft.foundations.errors import HopfQFTError, KindError, LimitError, MismatchError

_Function = TypeVar("_Function", bound=Callable[..., Any])
#: Tests of arguments by the parameter's name, where an annotation does not say enough.
Roles = Mapping[str, Callable[[Any], bool]]

_MOST_PERMUTED, _LONGEST_VALUE = 5, 40
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
#: What stands for an argument that was not given, and for a parameter that ``**options`` takes.
_MISSING, _OPTION = object(), Parameter("option", Parameter.KEYWORD_ONLY)


class _Call(NamedTuple):
    arguments: tuple[Any, ...]
    options: dict[str, Any]


def explained(function: _Function, name: str, roles: Roles, *, is_method: bool = False) -> _Function:
    """The function, with errors that show the right call of ``name``, and with all its options in its signature."""

    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except LimitError:
            raise
        except (HopfQFTError, TypeError, ValueError, AttributeError) as error:
            parameters = list(inspect.signature(function).parameters.values())[is_method:]
            usage = _Usage(name, Signature(parameters), roles)
            if (better := usage.explain(_Call(arguments[is_method:], options), error)) is None:
                raise
        raise better

    if typing.Unpack in list[Any](map(typing.get_origin, function.__annotations__.values())):
        call.__signature__ = _with_options(inspect.signature(function))  # type: ignore[attr-defined]
    return cast(_Function, call)


def _with_options(signature: Signature) -> Signature:
    """With the keys of ``**options: Unpack[Options]`` written out, which is where a notebook's Tab looks for them."""
    *parameters, options = signature.parameters.values()
    keys = typing.get_args(options.annotation)[0].__annotations__
    written = [Parameter(key, Parameter.KEYWORD_ONLY, default=_Optional()) for key in keys]
    return signature.replace(parameters=[*parameters, *written, options])


class _Optional:
    def __repr__(self) -> str:
        return "..."


class _Usage:
    """How a function is called."""

    def __init__(self, name: str, signature: Signature, roles: Roles) -> None:
        self._name, self._signature, self._roles = name, signature, roles
        self._parameters = list(signature.parameters.values())

    def explain(self, call: _Call, error: Exception) -> HopfQFTError | None:
        """An error to raise in place of this one, unless the arguments are in their places."""
        binds = self._bound(call) is not None
        if binds and self._fits(call):
            return None
        right = next(filter(self._fits, self._arrangements(call)), None)
        if not binds:
            advice = f"The call is {self}." if right is None else f"Write {self._written(right)}. The call is {self}."
            return KindError(f"{self._fault(call)} {advice}")
        if right is None:
            return None
        given = f" As it was given: {error}" if isinstance(error, HopfQFTError) else ""
        return MismatchError(
            f"The arguments of {self._name} seem out of place. Write {self._written(right)}. The call is {self}.{given}"
        )

    # What fits

    def _bound(self, call: _Call) -> list[tuple[Parameter, Any]] | None:
        """Each value with its parameter, those without a keyword first."""
        try:
            self._signature.bind(*call.arguments, **call.options)
        except TypeError:
            return None
        places = [each for each in self._parameters if each.kind in (*_POSITIONAL, Parameter.VAR_POSITIONAL)]
        bound = [(places[min(k, len(places) - 1)], value) for k, value in enumerate(call.arguments)]
        return bound + [(self._signature.parameters.get(key, _OPTION), value) for key, value in call.options.items()]

    def _fits(self, call: _Call) -> bool:
        bound = self._bound(call)
        return bound is not None and all(self._takes(parameter, value) for parameter, value in bound)

    def _takes(self, parameter: Parameter, value: Any) -> bool:
        if value is _MISSING or value is parameter.default:
            return True
        role = self._roles.get(parameter.name)
        return _is_of(value, parameter.annotation) and (role is None or role(value))

    # Other arrangements, the nearest first

    def _arrangements(self, call: _Call) -> Iterator[_Call]:
        call = self._respelt(call)
        groupings = list(_regrouped(call.arguments))
        for values in groupings:
            for order in permutations(values) if len(values) <= _MOST_PERMUTED else _rotations(values):
                yield self._placed(order, call.options)
        for key, value in call.options.items():
            for k, other in enumerate(call.arguments):
                yield self._placed((*call.arguments[:k], value, *call.arguments[k + 1 :]), call.options | {key: other})
        for one, two in combinations(call.options, 2):
            yield self._placed(call.arguments, call.options | {one: call.options[two], two: call.options[one]})
        for values in groupings[:1]:  # something is missing, in any place
            for k in range(len(values) + 1):
                yield self._completed(self._placed((*values[:k], _MISSING, *values[k:]), call.options))
            yield self._completed(self._placed(values, call.options))

    def _respelt(self, call: _Call) -> _Call:
        """With each unknown keyword changed to the nearest that is not given."""
        free = [each.name for each in self._parameters if each.kind not in _VARIADIC and each.name not in call.options]
        if any(each.kind is Parameter.VAR_KEYWORD for each in self._parameters):
            free = [name for name in free if self._signature.parameters[name].default is Parameter.empty]
        options = {}
        for key, value in call.options.items():
            near = [] if key in self._signature.parameters else difflib.get_close_matches(key, free, 1, 0.75)
            options[near[0] if near else key] = value
        return _Call(call.arguments, options)

    def _placed(self, values: tuple[Any, ...], options: dict[str, Any]) -> _Call:
        """Values for which there is no position get the keywords that are not given, the required ones first."""
        places = [each for each in self._parameters if each.kind in _POSITIONAL]
        rest, options, arguments = list(values), dict(options), []
        for place in places:
            if place.name in options and (rest or place.kind is Parameter.POSITIONAL_ONLY):
                arguments.append(options.pop(place.name))
            elif rest:
                arguments.append(rest.pop(0))
        if not any(each.kind is Parameter.VAR_POSITIONAL for each in self._parameters):
            free = [each for each in self._keywords() if each.name not in options]
            options = {each.name: rest.pop(0) for each in free[: len(rest)]} | options
        return _Call((*arguments, *rest), options)

    def _completed(self, call: _Call) -> _Call:
        required = (each.name for each in self._keywords() if each.default is Parameter.empty)
        return _Call(call.arguments, dict.fromkeys(required, _MISSING) | call.options)

    def _keywords(self) -> list[Parameter]:
        keywords = [each for each in self._parameters if each.kind is Parameter.KEYWORD_ONLY]
        return sorted(keywords, key=lambda each: each.default is not Parameter.empty)

    # Text

    def _fault(self, call: _Call) -> str:
        """Why Python refuses the call."""
        try:
            self._signature.bind(*call.arguments, **call.options)
        except TypeError as error:
            reason = str(error).removeprefix("got ").replace("positional arguments", "arguments without a keyword")
        return f"Cannot call {self._name} like this: {reason}."

    def _written(self, call: _Call) -> str:
        bound = self._bound(call) or []
        values = [_shown(value, each.name) for each, value in bound]
        keys = [""] * len(call.arguments) + [f"{key}=" for key in call.options]
        return f"{self._name}({', '.join(map(operator.add, keys, values))})"

    def __str__(self) -> str:
        """The call with the parameters' names. Those that need a keyword have ``=…``."""
        marks = {"VAR_POSITIONAL": "*{}", "KEYWORD_ONLY": "{}=…", "VAR_KEYWORD": "**{}"}
        written = (marks.get(each.kind.name, "{}").format(each.name) for each in self._parameters)
        return f"{self._name}({', '.join(written)})"


def _regrouped(values: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """The values as they are, with a list among them unpacked, and with some neighbours packed into a tuple."""
    yield values
    for k, value in enumerate(values):
        if isinstance(value, list | tuple):
            yield *values[:k], *value, *values[k + 1 :]
    for length in range(min(len(values), 2 * _MOST_PERMUTED), 1, -1):
        for k in range(len(values) - length + 1):
            yield *values[:k], values[k : k + length], *values[k + length :]


def _rotations(values: tuple[Any, ...]) -> list[tuple[Any, ...]]:
    return [values, values[-1:] + values[:-1], values[1:] + values[:1]]


def _shown(value: Any, name: str) -> str:
    """The value as one would type it, or else the name of its parameter."""
    text = repr(value)
    is_code = len(text) <= _LONGEST_VALUE and text.isascii() and text.isprintable() and not text.startswith("<")
    is_plain = type(value).__module__ == "builtins" or hasattr(value, "free_symbols")
    return text if is_code and is_plain else f"<{name}>"


def _is_of(value: Any, annotation: Any) -> bool:
    """Whether a value can be of the annotated type. What is not understood admits everything."""
    origin, parts = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if origin in (typing.Union, UnionType):
        return any(_is_of(value, part) for part in parts)
    if origin is typing.Literal:
        return isinstance(value, tuple(map(type, parts)))
    if isinstance(origin, typing.ForwardRef | str):
        name = origin if isinstance(origin, str) else origin.__forward_arg__
        return not name.isidentifier() or any(base.__name__ == name for base in type(value).__mro__)
    if origin in (int, float):
        return hasattr(value, "__index__") or isinstance(value, origin)
    if origin in (Any, Parameter.empty) or not isinstance(origin, type) or vars(origin).get("_is_protocol"):
        return origin is not None or value is None
    if len(parts) == 1 and isinstance(value, list | tuple) and isinstance(value, origin):
        return all(_is_of(each, parts[0]) for each in value)
    return isinstance(value, origin)
