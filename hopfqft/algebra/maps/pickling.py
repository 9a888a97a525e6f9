"""Maps that hold the state of a calculation. They are pickled as the call that made them, and start afresh."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class MadeByCall:
    """What comes from a function that is decorated with :func:`pickled_as_call`, or has such an ``__init__``."""

    _call: Callable[[], Any] | None = None

    def __reduce_ex__(self, protocol: Any) -> Any:
        return super().__reduce_ex__(protocol) if self._call is None else (self._call, ())


def pickled_as_call(maker: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """The function, whose result remembers the call. A map that it only passes on stays as it is."""

    @wraps(maker)
    def wrapped(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        result = maker(*arguments, **options)
        made: Any = result
        call: Any = wrapped
        given: Sequence[Any] = arguments
        if maker.__name__ == "__init__" and type(given[0]).__init__.__qualname__ == maker.__qualname__:
            made, call, given = given[0], type(given[0]), given[1:]
        if isinstance(made, MadeByCall) and made._call is None and all(each is not made for each in given):
            named = {name: _as_it_is_now(each) for name, each in options.items()}
            made._call = partial(call, *map(_as_it_is_now, given), **named)
        return result

    return wrapped


def _as_it_is_now(argument: Any) -> Any:
    return dict(argument) if isinstance(argument, dict) else argument
