"""How other code plugs in: abstract classes to subclass, and operations to register with."""

import inspect
from abc import ABCMeta
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar

from multipledispatch import Dispatcher

from hopfqft.foundations.arguments import unknown
from hopfqft.foundations.cache import lru_cache
from hopfqft.foundations.errors import KindError

_Function = TypeVar("_Function", bound=Callable[..., Any])

OPERATIONS = {name: Dispatcher(name) for name in ("product", "tensor", "direct_sum", "vertex_function", "display")}


class _AbstractType(ABCMeta):
    @property
    def __signature__(cls) -> inspect.Signature:
        """Help and the manual show the arguments of ``__init__``, which ``Abstract.__new__`` would hide."""
        initialiser = cls.__init__  # type: ignore[misc]
        parameters = [] if initialiser is object.__init__ else list(inspect.signature(initialiser).parameters.values())
        return inspect.Signature(parameters[1:])


class Abstract(metaclass=_AbstractType):
    """A base class that names the methods which a subclass still lacks."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        if cls.__abstractmethods__:
            missing = ", ".join(sorted(cls.__abstractmethods__))
            raise KindError(f"{cls.__name__} is abstract: a subclass must define {missing}.")
        return super().__new__(cls)


def overrides(thing: Any, base: type, names: Iterable[str]) -> bool:
    """Whether an object has its own version of any of these members of a base class."""
    return any(inspect.getattr_static(thing, name) is not inspect.getattr_static(base, name) for name in names)


def register(operation: str, *types: type) -> Callable[[_Function], _Function]:
    """A decorator that teaches an operation a new combination of types.

    The operations are ``"product"`` (``a * b`` with an element), ``"tensor"``, ``"direct_sum"`` (``V + W``),
    ``"vertex_function"`` and ``"display"``. The most specific registration wins.

    >>> class Quartic:
    ...     coupling = g
    >>> @hq.register("vertex_function", Quartic)
    ... def _(model):
    ...     return hq.vertex_function(model.coupling * a**4 / 24)
    >>> hq.vertex_function(Quartic())(a**4)
    g
    """
    if operation not in OPERATIONS:
        raise unknown("operation", operation, OPERATIONS, "Operations")
    if not types or not all(isinstance(kind, type) for kind in types):
        raise KindError(f"register takes the classes of the operation's arguments, not {types!r}.")

    def decorate(function: _Function) -> _Function:
        OPERATIONS[operation].add(types, function)
        implementation_for.cache_clear()
        return function

    return decorate


@lru_cache(maxsize=1024)
def implementation_for(operation: str, *types: type) -> Any:
    """What is registered for arguments of these types, or ``None``."""
    return OPERATIONS[operation].dispatch(*types)


def dispatch(operation: str, *arguments: Any, **options: Any) -> Any:
    """Apply the implementation that is registered for the types of the arguments."""
    if implementation := implementation_for(operation, *map(type, arguments)):
        return implementation(*arguments, **options)
    kinds = ", ".join(type(argument).__name__ for argument in arguments)
    raise KindError(
        f"No {operation} is registered for ({kinds}). If there should be one, "
        f'add it with @hopfqft.register("{operation}", {kinds}).'
    )
