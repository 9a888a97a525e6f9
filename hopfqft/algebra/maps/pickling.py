"""Pickling of maps that hold caches or local functions. What is stored is the call that made the map."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class MadeByCall:
    """A map whose maker is decorated with :func:`pickled_as_call`."""

    _call: Callable[[], Any] | None = None

    def __reduce_ex__(self, protocol: Any) -> Any:
        return super().__reduce_ex__(protocol) if self._call is None else (self._call, ())


def pickled_as_call(maker: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """The function, whose result remembers the call. A map that it only passes on stays as it is."""

    @wraps(maker)
    def wrapped(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        result = maker(*arguments, **options)
        if isinstance(result, MadeByCall) and result._call is None and all(each is not result for each in arguments):
            kept: list[Any] = [*map(_as_it_is_now, arguments)]
            result._call = partial(wrapped, *kept, **{name: _as_it_is_now(each) for name, each in options.items()})
        return result

    return wrapped


def _as_it_is_now(argument: Any) -> Any:
    return dict(argument) if isinstance(argument, dict) else argument
