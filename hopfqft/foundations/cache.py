"""Caches whose values do not depend on SymPy's global switches, such as ``evaluate``.

Inside ``with sympy.evaluate(False)`` the product g·g stays as it is, and a plain cache would keep it so for good. These
caches compute each value with the switches at their defaults. The package therefore takes ``cache``, ``lru_cache`` and
``cached_property`` from here, and never from ``functools``.
"""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from sympy.core.parameters import global_parameters

__all__ = ["Memo", "cache", "cached_property", "is_cached_property", "lru_cache", "with_default_switches"]

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_Arguments = ParamSpec("_Arguments")

_DEFAULTS = {"evaluate": True, "distribute": True, "exp_is_pow": False}


def with_default_switches(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """The function, run with SymPy's switches at their defaults. It is for any whose result is kept."""

    @functools.wraps(function)
    def wrapped(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        if global_parameters.__dict__ == _DEFAULTS:
            return function(*arguments, **options)
        before = dict(global_parameters.__dict__)
        try:
            _set_switches(_DEFAULTS)
            return function(*arguments, **options)
        finally:
            _set_switches(before)

    return wrapped


def _set_switches(values: dict[str, bool]) -> None:
    for name, value in values.items():
        setattr(global_parameters, name, value)  # which empties SymPy's own cache, if the value is new


if TYPE_CHECKING:
    from functools import cache, cached_property, lru_cache
else:

    def lru_cache(maxsize):
        return lambda function: functools.lru_cache(maxsize)(with_default_switches(function))

    def cache(function):
        return lru_cache(None)(function)

    def cached_property(function):
        return functools.cached_property(with_default_switches(function))


def is_cached_property(member: object) -> bool:
    """Whether a member of a class is one of ours, or a plug-in's from ``functools``."""
    return isinstance(member, functools.cached_property)


class Memo(dict[_Key, _Value]):
    """``memo[key]`` is ``function(key)``. It starts afresh when the values that it holds have too many terms."""

    def __init__(self, function: Callable[[_Key], _Value], capacity: int = 1_000_000) -> None:
        self._function = function
        self._capacity = capacity
        self._load = 0

    def __missing__(self, key: _Key) -> _Value:
        is_default = global_parameters.__dict__ == _DEFAULTS  # asked here, to save a call for each entry
        value = self._function(key) if is_default else with_default_switches(self._function)(key)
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
