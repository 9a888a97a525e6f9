"""A cache of bounded size."""

from collections.abc import Callable
from typing import Any, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Memo(dict[_Key, _Value]):
    """``memo[key]`` is ``function(key)``. It starts afresh when the values that it holds have too many terms."""

    def __init__(self, function: Callable[[_Key], _Value], capacity: int = 1_000_000) -> None:
        self._function = function
        self._capacity = capacity
        self._load = 0

    def __missing__(self, key: _Key) -> _Value:
        value = self._function(key)
        size = 1 + len(value) if isinstance(value, dict | list) else 1
        if size > self._capacity:
            return value
        if self._load + size > self._capacity:
            self.clear()
        self._load += size
        self[key] = value
        return value

    def clear(self) -> None:
        super().clear()
        self._load = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Memo, (self._function, self._capacity)
