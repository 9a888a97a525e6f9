"""What the public names gain as they are exported: errors that show the right call, and a short list for Tab.

The package calls its own functions as they are defined, and so pays nothing for this.
"""

import inspect
from typing import Any

import sympy as sp

from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import Element
from hopfqft.algebra.symmetric import FieldOperator
from hopfqft.foundations.calls import Roles, explained
from hopfqft.foundations.members import public_members
from hopfqft.theories.theory import Theory


def _is_generator(value: Any) -> bool:
    if not isinstance(value, Element) or len(terms := value.terms()) != 1 or terms[0][1] != 1:
        return False
    try:
        return len(terms[0][0].generators) == 1
    except (TypeError, ValueError):  # its algebra is not free on generators
        return False


def _are_fields(value: Any) -> bool:
    fields = value if isinstance(value, list | tuple) else [value]
    return all(isinstance(each, FieldOperator | str) or _is_generator(each) for each in fields)


def _is_value(value: Any) -> bool:
    """An element, or a scalar."""
    return isinstance(value, Element) or not isinstance(value, str | list | tuple | dict | Theory | LinearMap)


def _is_range(value: Any) -> bool:
    """A label, or (label, first, last)."""
    label, *ends = value if isinstance(value, list | tuple) and value else [value]
    return isinstance(label, str | sp.Symbol | sp.Idx) and len(ends) in (0, 2)


def _are_unknowns(value: Any) -> bool:
    unknowns = value if isinstance(value, list | tuple | set) else [value]
    return all(getattr(each, "_diff_wrt", False) and not isinstance(each, Element) for each in unknowns)


#: What a parameter of this name takes, in any public function.
_ROLES: Roles = {
    **dict.fromkeys(["x", "summand", "element", "interaction"], _is_value),
    **dict.fromkeys(["generator", "generators"], _is_generator),
    "fields": _are_fields,
    "limits": _is_range,
    "unknowns": _are_unknowns,
    "nu": lambda value: not isinstance(value, int),
}


def export(namespace: dict[str, Any]) -> None:
    """Equip the functions and classes in the ``__all__`` of the package."""
    public = {name: namespace[name] for name in namespace["__all__"]}
    for name, function in public.items():
        if inspect.isfunction(function):
            namespace[name] = explained(function, name, _ROLES)
            namespace[name].__module__ = namespace["__name__"]  # where pickle must look for it
    classes: list[Any] = [
        each for each in public.values() if isinstance(each, type) and not issubclass(each, Exception)
    ]
    for kind in {base for each in classes for base in each.__mro__ if base.__module__.startswith("hopfqft.")}:
        for name, method in list(vars(kind).items()):
            if not name.startswith("_") and _has_keywords(method) and ":meta private:" not in (method.__doc__ or ""):
                setattr(kind, name, explained(method, name, _ROLES, is_method=True))
    constructors = {kind: kind.__init__ for kind in classes if not inspect.isabstract(kind)}
    for kind, constructor in constructors.items():
        if inspect.isfunction(constructor):
            kind.__init__ = explained(constructor, kind.__name__, _ROLES, is_method=True)
    for kind in classes:
        if kind.__dir__ is object.__dir__ and not any(base in classes for base in kind.__mro__[1:]):
            kind.__dir__ = public_members


def _has_keywords(method: Any) -> bool:
    """Whether it has arguments that need a keyword. No inner loop calls such a method."""
    return inspect.isfunction(method) and inspect.unwrap(method).__code__.co_kwonlyargcount > 0
