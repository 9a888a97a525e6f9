"""Tab completion: hiding from ``dir`` the members of a class that are marked as private to the package."""

import inspect
import re
from typing import Any

from hopfqft.foundations.cache import lru_cache

_MARK = ":meta private:"


def public_members(thing: Any) -> list[str]:
    """A ``__dir__`` without the members that are marked as private to the package."""
    hidden = hidden_members(type(thing))
    return [name for name in object.__dir__(thing) if name not in hidden]


def hidden_members(kind: type) -> frozenset[str]:
    """Those of a class and its bases that are marked as private to the package."""
    return frozenset[str]().union(*map(_marked, kind.__mro__))


@lru_cache(maxsize=256)
def _marked(kind: type) -> frozenset[str]:
    """A method has the mark in its docstring, and an attribute in the comment above it."""
    if not kind.__module__.startswith("hopfqft."):
        return frozenset()
    members = {name: each for name, each in vars(kind).items() if callable(each) or hasattr(each, "__get__")}
    found = {name for name, each in members.items() if _MARK in (each.__doc__ or "")}
    try:
        source = inspect.getsource(kind)
    except (OSError, TypeError):  # it is installed without its source
        return frozenset(found)
    return frozenset(found.union(re.findall(rf"#: {_MARK}\s+(?:self\.)?(\w+)", source)))
